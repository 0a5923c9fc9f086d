//! Errors name the element, the binding and the fix.

use super::{net, try_run};
use crate::engine::{Limits, Options, compile};
use crate::net::Net;

pub fn complaints(net: &Net) -> String {
    let diagnostics = compile(net, &Options::default()).diagnostics;
    let line = |d: &crate::net::Diagnostic| {
        format!("{:?} in {}: {}\n", d.severity, d.site.describe(net), d.message)
    };
    diagnostics.iter().map(line).collect()
}

fn one_transition(transition: &str, arcs: &str) -> Net {
    let fields = format!(
        r#"declarations: "colset S = int with 0..3; var x, y : int; fun loop(n) = 1 + loop(n + 1);",
        places: [
            (name: "In", colour: "int", initial: "1`0"), (name: "Small", colour: "S"),
            (name: "Plain"), (name: "Tight", capacity: 2),
        ],
        transitions: [(name: "t", {transition})]"#
    );
    net(&fields, arcs)
}

#[test]
fn mistakes_are_found_before_the_run() {
    for (transition, arcs, expected) in [
        ("", "t>In: y", "Error in the arc from t to In: nothing gives y a value"),
        (
            r#"guard: "bernoulli(0.5) = 1""#,
            "",
            "Error in the guard of transition t: a random number",
        ),
        (r#"guard: "y > 1", action: "y = 2""#, "", "`y` has no value yet"),
        (
            r#"timing: Hold("-1")"#,
            "In>t: x",
            "Error in the timing of transition t: the delay is -1",
        ),
        (r#"timing: Interval("3", "2")"#, "", "from 3 to 2 is empty"),
        (r#"timing: Race("1"), servers: Count(0)"#, "", "no server"),
        (r#"timing: Race("1"), servers: Count("x")"#, "In>t: x", "cannot depend on a variable"),
        (r#"timing: Race("1"), servers: Count("tokens(In)")"#, "", "cannot depend on"),
        (r#"timing: Race("1"), servers: Count("5 / 2")"#, "", "comes to 2.5"),
        (r#"timing: Race("1"), servers: Count("")"#, "", "the number is missing"),
        (r#"timing: Rate("1"), weight: "x""#, "In>t: x", "the weight has no effect"),
        ("", "In>t: x @+ 1", "only an output arc can delay"),
        ("", "t>Tight: discrete(1, 2)", "only known after firing"),
        (
            r#"timing: Stamp("1")"#,
            "t>Small: 1",
            "Warning in the arc from t to Small: the delay is lost",
        ),
        (r#"timing: Hold("1")"#, "", "Warning in the servers of transition t"),
        ("", "Plain>t Interrupt", "acts as an inhibitor"),
    ] {
        let found = complaints(&one_transition(transition, arcs));
        assert!(found.contains(expected), "{expected} is not in {found}");
    }
}

#[test]
fn a_bad_initial_marking_is_an_error() {
    for (place, expected) in [
        (r#"initial: "3", capacity: 2"#, "more than the capacity"),
        (r#"capacity: "~1""#, "in the capacity of place P: this comes to -1"),
        (r#"capacity: "room""#, "in the capacity of place P: `room` is not declared"),
        (r#"colour: "S", initial: "1`9""#, "9 is not in S"),
        (r#"colour: "S", initial: "s""#, "has no value"),
    ] {
        let fields = format!(
            r#"declarations: "colset S = int with 0..3; var s : S;", places: [(name: "P", {place})]"#
        );
        let found = complaints(&net(&fields, ""));
        assert!(found.contains(expected), "{expected} is not in {found}");
    }
}

#[test]
fn faults_in_a_run_name_the_element_and_the_binding() {
    for (transition, arcs, expected) in [
        (
            r#"timing: Hold("x - 1")"#,
            "In>t: x",
            "t with x = 0 fails in its timing: the delay is -1",
        ),
        (r#"timing: Race("(x + inf) - inf")"#, "In>t: x", "t with x = 0 fails in its timing"),
        (r#"guard: "1 div x > 0""#, "In>t: x", "t with x = 0 fails in its guard: division by zero"),
        (r#"action: "y = loop(x)""#, "In>t: x", "t with x = 0 fails in its action"),
        (r#"weight: "x - 2""#, "In>t: x", "the weight is -2"),
        ("", "In>t: x | t>Small: x + 4", "on its arc to Small: the value 4 is not in S"),
        ("", "In>t: x | t>In: x @+ (x - 1)", "on its arc to In: the delay is -1"),
        ("", "t>Plain: 4000000000000000000", "Plain would hold more than"),
    ] {
        let limits = Limits { until: None, steps: Some(9) };
        let found = try_run(&one_transition(transition, arcs), limits).err().unwrap().to_string();
        assert!(found.contains(expected), "{expected} is not in {found}");
    }
}

#[test]
fn a_faulty_firing_moves_no_token() {
    let mut run = super::start(&one_transition("", "In>t: x | t>Plain | t>Small: 1 div x"));
    let error = run.advance(1.0).unwrap_err();
    let tokens: Vec<_> = run.model().place_indices().map(|p| run.tokens(p)).collect();
    assert_eq!(tokens, [1, 0, 0, 0]);
    assert_eq!(run.advance(1.0), Err(error));
}

#[test]
fn a_loop_that_stops_the_clock_is_named() {
    let fields = r#"places: [(name: "A", initial: "1"), (name: "B")], transitions: [(name: "begin"), (name: "spin")]"#;
    let limits = Limits { until: Some(1.0), steps: None };
    let found =
        try_run(&net(fields, "A>begin | begin>B | B>spin Read"), limits).err().unwrap().to_string();
    assert!(found.contains("in a loop of spin;"), "{found}");
}

#[test]
fn no_diagnostic_begins_with_a_name_that_a_capital_would_change() {
    let declarations = "colset zset = with za | zb; colset zsub = subset zset with [za]; \
        colset zindex = index zi with 1..2; var zx, zy : int; var zk : zset;";
    let (place, transition) = (r#"(name: "zp", colour: "zsub")"#, r#"(name: "zt")"#);
    for (more, places, transitions, arcs) in [
        ("val (za, zv) = (zb, 1);", place, transition, ""),
        ("val zv = zi(9999999999);", place, transition, ""),
        ("val zv = zsub.ord zb;", place, transition, ""),
        ("val zv = zb + 1;", place, transition, ""),
        ("", r#"(name: "zp", colour: "zsub", initial: "zb")"#, transition, ""),
        ("", r#"(name: "zp", initial: "zx")"#, transition, ""),
        ("", r#"(name: "zp", capacity: 1)"#, transition, "zt>zp: discrete(1, 2)"),
        (
            "",
            r#"(name: "zp", fusion: "f"), (name: "zq", fusion: "f", colour: "int")"#,
            transition,
            "",
        ),
        (
            "",
            r#"(name: "zp", fusion: "f"), (name: "zq", fusion: "f", initial: "1")"#,
            transition,
            "",
        ),
        ("", place, r#"(name: "zt", guard: "zy > 1", action: "zy = 2")"#, ""),
        ("", place, r#"(name: "zt", guard: "zx > 1")"#, ""),
        ("", place, transition, "zp>zt: zq"),
    ] {
        let fields = format!(
            r#"declarations: "{declarations} {more}", places: [{places}], transitions: [{transitions}]"#
        );
        let found = compile(&net(&fields, arcs), &Options::default()).diagnostics;
        assert!(!found.is_empty(), "{fields}");
        for each in found {
            let text = format!("{} {}", each.sentence(), each.help_sentence().unwrap_or_default());
            assert!(!text.contains('Z') && !text.starts_with(char::is_lowercase), "{text}");
        }
    }
}
