//! Variables that are undeclared, or cannot take the values that they stand for.

use super::{net, start};
use crate::engine::{Options, TransitionIx, compile};
use crate::net::{Diagnostic, Fix, Net};

const SETS: &str = "colset KIND = with a | b; colset CUSTOMER = product KIND * real;
    colset SMALL = int with 0..3; colset BIG = int with 0..9; colset LOW = subset BIG with [0, 1];
    colset JOB = record size : real * id : BIG; colset MESSAGE = union Data : JOB + Stop;
    colset LINE = list CUSTOMER; colset PH = index ph with 1..5; var k : KIND;";

fn taking(colour: &str, initial: &str, variables: &str, inscription: &str) -> Net {
    let fields = format!(
        r#"declarations: "{SETS} {variables}",
        places: [(name: "P", colour: "{colour}", initial: "{initial}"), (name: "Whole", colour: "int")],
        transitions: [(name: "serve")]"#
    );
    net(&fields, &format!("P>serve: {inscription}"))
}

fn diagnostics(net: &Net) -> Vec<Diagnostic> {
    compile(net, &Options::default()).diagnostics
}

#[track_caller]
fn assert_suggests(net: &Net, colour: &str) {
    let found = diagnostics(net);
    let [diagnostic] = &found[..] else { panic!("{found:#?}") };
    let fix = Fix::DeclareVariable { name: "x".into(), colour: colour.into() };
    assert_eq!(diagnostic.fix.as_deref(), Some(&fix));
    assert!(diagnostic.help.as_ref().unwrap().contains(&format!("`var x : {colour};`")));
}

#[test]
fn an_undeclared_variable_gets_the_colour_set_of_its_position() {
    for (colour, inscription, expected) in [
        ("CUSTOMER", "x", "CUSTOMER"),
        ("CUSTOMER", "(k, x)", "real"),
        ("CUSTOMER", "1`(a, 1.0) ++ 2`(x, 0.5)", "KIND"),
        ("JOB", "{id = 1, size = x}", "real"),
        ("JOB", "{id = x, size = 1.5}", "BIG"),
        ("MESSAGE", "Data(x)", "JOB"),
        ("MESSAGE", "Data({id = 1, size = x})", "real"),
        ("LINE", "(k, x) :: []", "real"),
        ("LINE", "(k, 1.0) :: x", "LINE"),
        ("PH", "ph(x)", "int"),
    ] {
        assert_suggests(&taking(colour, "", "", inscription), expected);
    }
}

#[test]
fn no_colour_set_is_guessed_where_the_position_does_not_tell() {
    let found = diagnostics(&taking("CUSTOMER", "", "", "(k, time() - x)"));
    assert_eq!(found[0].fix, None);
    assert!(found[0].help.as_ref().unwrap().contains("`var x : ...;`"));
}

#[test]
fn a_variable_that_misses_some_values_is_warned_of() {
    for (colour, variables, inscription, expected) in [
        ("CUSTOMER", "var x : int;", "(k, x)", "real"),
        ("JOB", "var x : int;", "{id = 1, size = x}", "real"),
        ("BIG", "var x : SMALL;", "x", "BIG"),
        ("int", "var x : BIG;", "2`x", "int"),
        ("CUSTOMER", "colset C = product KIND * int; var x : C;", "x", "CUSTOMER"),
        ("PH", "var x : SMALL;", "ph(x)", "int"),
    ] {
        assert_suggests(&taking(colour, "", variables, inscription), expected);
    }
    let mut guarded = taking("KIND", "", "var x : int;", "k");
    let id = *guarded.top.transitions.keys().next().unwrap();
    guarded.top.transitions[&id].guard = "x = time()".into();
    assert_suggests(&guarded, "real");
}

#[test]
fn a_variable_that_fits_or_selects_on_purpose_is_left_alone() {
    for (colour, variables, inscription) in [
        ("CUSTOMER", "var x : real;", "(k, x)"),
        ("SMALL", "var x : BIG;", "x"),
        ("LOW", "var x : SMALL;", "x"),
        ("BIG", "var x : LOW;", "x"),
        ("PH", "var x : BIG;", "ph(x)"),
        ("CUSTOMER", "var x : int;", "(k, x) | Whole>serve: x"),
    ] {
        assert_eq!(diagnostics(&taking(colour, "", variables, inscription)), [], "{variables}");
    }
}

#[test]
fn why_not_names_the_variable() {
    let why = |net: &Net| {
        let (mut run, t) = (start(net), TransitionIx::new(0));
        run.explain(t).unwrap().cases[0].sentence(run.model(), net, t)
    };
    assert_eq!(
        why(&taking("CUSTOMER", "1`(a, 0.5)", "var x : int;", "(k, x)")),
        "serve cannot fire: the variable x is declared as int, so it cannot take the value 0.5 from P."
    );
    let mut guarded = taking("KIND", "1`a", "var x : SMALL;", "k");
    let id = *guarded.top.transitions.keys().next().unwrap();
    guarded.top.transitions[&id].guard = "x = 7".into();
    assert!(why(&guarded).ends_with("x is declared as SMALL, so it cannot take the value 7."));
    // The token would not match whatever the variable's colour set.
    let other_kind = taking("CUSTOMER", "1`(a, 0.5)", "var x : int;", "(b, x)");
    assert!(why(&other_kind).ends_with("no token in P matches (b, x)."));
}
