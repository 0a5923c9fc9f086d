//! Tests of the directives, some against published results.

use std::path::Path;

use super::output::Output;
use super::*;

fn outputs(text: &str) -> Result<Vec<Output>, String> {
    let file = Path::new("test.tpn");
    let script = Script::parse(file, text.into()).map_err(|error| error.to_string())?;
    let input = Input { file: file.into(), overrides: Vec::new(), json: false };
    let mut session = Session::new(&script, &input, 1);
    let each = script.statements.iter().filter_map(|s| session.execute(s).transpose());
    each.collect::<Result<_, _>>().map_err(|Failure(message)| message)
}

fn printed(text: &str) -> String {
    outputs(text).unwrap().iter().map(|output| format!("{output}\n")).collect()
}

fn assert_values(text: &str, expected: &[f64], tolerance: f64) {
    let outputs = outputs(text).unwrap();
    assert_eq!(outputs.len(), expected.len());
    for (output, expected) in outputs.iter().zip(expected) {
        let Output::Comp { formula, value } = output else { panic!("{output}") };
        assert!((value - expected).abs() <= tolerance * expected.abs(), "{formula} is {value}");
    }
}

/// Five philosophers who think for 5 and eat for 2 on average.
fn philosophers() -> String {
    let think: String = (0..5).map(|i| format!("{{k{i}=away:P{i}/hungry:P{i}}}")).collect();
    let eat = (0..5).map(|i| {
        let forks = format!("table:F{i},table:F{}", (i + 1) % 5);
        format!("{{k{i}=hungry:P{i},{forks}/away:P{i},{forks}}}")
    });
    let marking: Vec<_> = (0..5).map(|i| format!("away:P{i},table:F{i}")).collect();
    format!(
        "color(P0,P1,P2,P3,P4,F0,F1,F2,F3,F4); Mnet(#think*5{think}; #eat*2{}) mark({});",
        eat.collect::<String>(),
        marking.join(",")
    )
}

#[test]
fn simres_lists_what_was_active() {
    let text = "color(b,a); Dnet(#work*2{y=in:1a,cpu/out,cpu},{x*1/3=in:1b,gate/out}; #10=out;
                #2=idle) mark(in:3a,in:1b,cpu,gate); simulate(3); simres;";
    let expected = "Simulation Counts:\nfirings of #10 : 2\n\
        firings of #work.x : 1 total firing time 0.333333\n\
        firings of #work.y : 2 total firing time 3\n\n\
        tokens in cpu : 2\ntokens in gate : 1\ntokens in in:b : 1\n\
        tokens in in:a : 3 remaining 1, total waiting time 5\ntokens in out : 2\n";
    assert_eq!(printed(text), expected);
}

#[test]
fn a_timeout_gives_the_published_figures() {
    let protocol = "Dnet(#send=ready/out,armed; #carry*5=out/there; #lose,0.1=there;
        #answer,0.9=there/back; #return*5=back/ready,ack;";
    let blocked = "#wait*15=armed/late; #retry=late,ack:0/ready; #forget=late,ack) mark(ready);
        simulate(10000); comp(n(#send)); comp(t(ack)/n(ack)); comp(t(#wait));";
    assert_values(&format!("{protocol}{blocked}"), &[956.0, 5.0, 14340.0], 0.015);
    let stopped = "#wait*15=armed,ack-/ready; #forget=armed,ack) mark(ready);
        simulate(10000); comp(n(#send)); comp(t(#wait)); comp(n(armed));";
    assert_values(&format!("{protocol}{stopped}"), &[956.0, 10005.0, 1823.0], 0.025);
}

#[test]
fn the_philosophers_give_the_published_figures() {
    let script = "simulate(10000); comp(n(#eat)); comp(t(#eat.k2)/n(#eat.k2));
        comp(t(hungry)/n(hungry)); comp(1-t(table)/(5*STime));";
    assert_values(&(philosophers() + script), &[6132.0, 2.0, 1.145, 0.495], 0.08);
}

#[test]
fn formulas_know_parameters_variables_and_precedence() {
    let text = "color(a); Dnet(#1*2,1/4=1/2:2a; #2{u*3,[1]=3},{v*3=3}) mark(1:5); var x,t;
        x := 8-2-1; t := -x*2+12/3/2; comp(t); comp(f(#1)*p(#1)); comp(f(#2)); comp(p(#2.u));
        comp(m(1)); simulate(x); comp(m(1)); comp(m(2:a)); comp(t(2)/SimTime);
        mark(1); simulate(2); comp(n(2));";
    assert_values(text, &[-8.0, 0.5, 3.0, 5.0, 5.0, 0.0, 10.0, 6.0, 2.0], 0.0);
}

#[test]
fn occurrences_that_are_alike_are_counted_apart() {
    let text = "Dnet(#1*1{a=1/1},{b=1/1}) mark(1); simulate(2000); comp(n(#1.a)); comp(n(#1.b));";
    assert_values(text, &[1000.0, 1000.0], 0.08);
}

#[test]
fn decomp_shows_the_classes_met_and_conf_does_not_change_the_run() {
    let net = "Dnet(#a*9=1; #b*9=1; #c*9=2; #d*9=2; #e*9=3) mark(1,2,3);";
    let tree = printed(&format!("{net} conf; simulate(1); decomp;"));
    assert!(
        tree.contains("(#d[a, b + c, d]))") && tree.ends_with("#c(#d[c, d + NIL])\n"),
        "{tree}"
    );
    for off in ["", "conf; noconf;", "conf; dlimit=3;"] {
        assert_eq!(printed(&format!("{net} {off} simulate(1); decomp;")), "no decompositions\n");
    }
    let table = |conf: &str| printed(&format!("{} {conf} simulate(300); simres;", philosophers()));
    assert_eq!(table("conf;"), table(""));
    // Whoever stops eating frees both neighbours, who share no fork.
    let tree = printed(&format!("{} conf; simulate(2000); decomp;", philosophers()));
    assert!(tree.contains("[eat.k0 + eat.k2]") && !tree.contains("think"), "{tree}");
    assert_eq!(tree.matches('(').count(), tree.matches(')').count());
}

#[test]
fn faults_name_their_place() {
    for (script, column, words) in [
        ("simres;", 1, "not been simulated"),
        ("comp(1/n(#1));", 8, "not been simulated"),
        ("comp(1/0);", 7, "by zero"),
        ("var x; var y; x := 1;", 15, "not declared"),
        ("var x; comp(x);", 13, "no value"),
        ("comp(f(#1));", 6, "differ"),
        ("comp(f(#1.c));", 6, "no #1.c"),
        ("comp(m(9));", 6, "no place 9"),
        ("comp(m(1:z));", 6, "not a colour"),
        ("simulate(-1);", 1, "negative"),
    ] {
        let error = outputs(&format!("Dnet(#1{{a*1=1}},{{b*2=1}})\n{script}")).unwrap_err();
        let start = format!("test.tpn, line 2, column {column}:");
        assert!(error.starts_with(&start) && error.contains(words), "{error}");
    }
}
