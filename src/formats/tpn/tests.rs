//! Tests of reading the language of TPN-tools.

use std::ops::ControlFlow;

use rand::{RngExt, SeedableRng};

use crate::engine::{self, Limits, Simulation};
use crate::formats::{self, Format, Opened, mutate};
use crate::lang::Random;
use crate::net::{Net, Timing};

fn open(text: &str) -> Opened {
    let opened = formats::read(text.as_bytes()).unwrap_or_else(|error| panic!("{error}\n{text}"));
    assert_eq!(opened.format, Format::Tpn);
    opened
}

fn run(text: &str, until: f64) -> Simulation {
    let mut run = engine::tests::start(&open(text).net);
    run.run(Limits { until: Some(until), steps: None }, |_, _| ControlFlow::Continue(())).unwrap();
    run
}

fn firings(run: &Simulation, name: &str) -> f64 {
    run.firings(run.model().transition_named(name).unwrap()) as f64
}

fn tokens(run: &Simulation, name: &str) -> u64 {
    run.tokens(run.model().place_named(name).unwrap())
}

fn timings(net: &Net) -> Vec<Timing> {
    net.top.transitions.values().map(|t| t.timing.clone()).collect()
}

fn reports(text: &str) -> String {
    open(text).omissions.iter().map(|o| format!("{o}\n")).collect()
}

#[test]
fn firings_overlap_and_arcs_have_weights() {
    let run = run("(* three at once *) Dnet(#1*4=1:2/2:3,2) mark(1:7);", 4.0);
    assert_eq!((firings(&run, "t1"), tokens(&run, "p1"), tokens(&run, "p2")), (3.0, 1, 12));
}

#[test]
fn immediates_go_before_timed_transitions() {
    let run = run("net(#slow:D*1,1000=in/a; #quick=in/b) mark(in:20)", 5.0);
    assert_eq!((tokens(&run, "a"), tokens(&run, "b")), (0, 20));
}

#[test]
fn types_give_plain_delays() {
    let net = open("Mnet(#1*4=1; #2:D*2.5=1; #3*1/3=1; #4*0=1; #5{a*2=1},{b*0.5=2})").net;
    let hold = |text: &str| Timing::Hold(text.into());
    let expected = [hold("exponential(1 / 4)"), hold("2.5"), hold("exponential(3)")];
    assert_eq!(timings(&net)[..3], expected);
    assert_eq!(timings(&net)[3], Timing::Immediate);
    let model = engine::tests::model(&net);
    for t in [0, 2, 4] {
        let Timing::Hold(delay) = &model.transitions[t].timing else { panic!("not a hold") };
        assert!(delay.exponential_rate().is_some());
    }
}

#[test]
fn a_choice_follows_its_weights_whatever_else_is_enabled() {
    let run = run("Dnet(#1,1/4=1/2; #2,3/4=1/2; #3*1=2/1; #4,50=3/4; #5*1=4/3) mark(1,3)", 4000.0);
    assert!((firings(&run, "t1") / 4000.0 - 0.25).abs() < 0.025);
}

#[test]
fn a_weight_follows_the_marking() {
    let text = "color(a,b); Dnet(#x*1,[q:a]=cpu/cpu; #y*1,[q]=cpu/cpu) mark(cpu,q:1a,q:2b)";
    assert!((firings(&run(text, 4000.0), "x") / 4000.0 - 0.25).abs() < 0.025);
}

#[test]
fn conflict_free_immediates_bring_all_contenders_first() {
    // Without that order, the first request to arrive would often win unopposed.
    let text = "Dnet(#go*1=1/2,3; #a=2/4; #b=3/5; #x,1=4,6/7; #y,9=5,6/8;
                     #xx=7,5/1,6; #yy=8,4/1,6) mark(1,6)";
    assert!((firings(&run(text, 4000.0), "x") / 4000.0 - 0.1).abs() < 0.02);
    let plain = open("Dnet(#1=1/2; #2=2/3; #3=2/4)").net;
    assert!(plain.top.transitions.values().all(|t| t.priority == 0));
}

#[test]
fn an_inhibitor_or_interrupt_concerns_only_its_occurrence() {
    let run1 = run("Dnet(#1{a=1,9:0/3},{b=2/4}) mark(1,2,9)", 1.0);
    assert_eq!((tokens(&run1, "p3"), tokens(&run1, "p4")), (0, 1));
    let run2 = run("Dnet(#1*5{a=1,9-/3},{b=2/4}; #2*1=8/9) mark(1,2,8)", 9.0);
    assert_eq!(["p1", "p3", "p4"].map(|p| tokens(&run2, p)), [1, 0, 1]);
    let text = "color(r,g); Dnet(#1*5{a=1,9-r/3},{b=2,9-g/4}; #2*1=8/9:1g) mark(1,2,8)";
    assert_eq!(["p2", "p3", "p4"].map(|p| tokens(&run(text, 9.0), p)), [1, 1, 0]);
}

#[test]
fn occurrences_are_the_bindings_of_one_transition() {
    let net = open("color(E,o); Dnet(#move*1{U=1:1E/2:2o},{V*2.5=1:1o/2:1E,2:1o}) mark(1:2E)").net;
    let expected = "colset COLOUR = with E | o;\ncolset OCCURRENCE = with U | V;\n\
        var occ : OCCURRENCE;\nfun move_time(U) = 1\n  | move_time(V) = 2.5;\n\
        fun p1_to_move(U) = 1`E\n  | p1_to_move(V) = 1`o;\n\
        fun move_to_p2(U) = 2`o\n  | move_to_p2(V) = 1`E ++ 1`o;";
    assert_eq!(net.declarations, expected);
    assert_eq!(engine::tests::model(&net).transitions[0].name, "move");
    let named = open("color(A,B); Dnet(#1{A=1:1A/2:1A},{B=1:1B/2:1B})").net;
    assert!(named.top.arcs.values().all(|arc| arc.inscription == "occ"));
}

#[test]
fn what_is_left_out_or_changed_is_reported() {
    assert_eq!(reports("Dnet(#1=1/2) mark(1);"), "");
    let all = reports(
        "conf; color(if); net(#1{a=t1},{b*2=t1}) mark(t1); mark(2); simulate(5); Dnet(#1=1) mark(1)",
    );
    for phrase in
        ["script`: conf, mark, simulate.", "file's 2 nets", "split", "constant: #1", "if to if_"]
    {
        assert!(all.contains(phrase), "{phrase}: {all}");
    }
}

#[test]
fn errors_name_the_position_and_the_fix() {
    for (text, start, fix) in [
        ("Dnet(#1=1/2);\n #2=2/1)", "line 2, column 2", "Move the `)`"),
        ("Dnet(#1=1/2\nmark(1);", "line 2, column 1", "behind the last"),
        ("color(red); Dnet(#1=1:1rde)", "line 1, column 24", "write `red`"),
        ("Dnet(#1=1; #1=2)", "line 1, column 12", "another name"),
        ("Dnet(#1*-2=1)", "line 1, column 9", "0 or more"),
        ("Dnet(#1,1/0=1)", "line 1, column 11", "fraction"),
        ("Dnet(#1,[7]=1)", "line 1, column 10", "Name a place"),
        ("Dnet(#1=1/2:0)", "line 1, column 11", "before the `/`"),
        ("Dnet(#1:X*2=1)", "line 1, column 9", "`:M`"),
        ("Dnet(#1=1) (* oh", "line 1, column 12", "`*)`"),
        ("Dnet(#1=1) simulat(5);", "line 1, column 12", "`simulate`?"),
        ("Dnet(#1=1:99999999999)", "line 1, column 11", "Stay within"),
        ("color(a);", "line 1, column 10", "Begin with one"),
        (&format!("Dnet() comp({}", "(".repeat(100_000)), "line 1, column 114", "variables"),
    ] {
        let error = formats::read(text.as_bytes()).unwrap_err().to_string();
        assert!(error.starts_with(start) && error.contains(fix), "{error}");
    }
}

fn pick<'a>(random: &mut Random, from: &[&'a str]) -> &'a str {
    from[random.random_range(0..from.len())]
}

/// Returns a description with awkward names and every mixture of plain and coloured arcs.
fn random_description(random: &mut Random) -> String {
    let heading = |random: &mut Random| {
        let distribution = pick(random, &["", "", ":D", ":M"]);
        let time = pick(random, &["", "", "*2", "*0.5", "*1/3", "*1e30", "*1e-30"]);
        format!(
            "{distribution}{time}{}",
            pick(random, &["", ",2", ",0.5", ",1/3", ",[1]", ",[end:o]"])
        )
    };
    let arcs = |random: &mut Random| {
        let mut arc = |kinds: &[&str]| {
            let place = pick(random, &["1", "2", "p1", "end", "o", "occ", "true"]);
            format!("{place}{}", pick(random, kinds))
        };
        let moves = ["", "", ":2", ":1o", ":2empty", ":if", ":1E", ":1SOME"];
        let tests = ["", ":0", ":0o", "-", "-E"];
        format!("={},{},{}/{}", arc(&moves), arc(&tests), arc(&tests), arc(&moves))
    };
    let mut text = format!("color(o,E,empty,if,SOME); {}(", pick(random, &["Dnet", "Mnet", "net"]));
    for name in ["1", "t1", "end"] {
        text += &format!("#{name}{}", heading(random));
        let names = pick(random, &["", "U", "U V", "o E", "E 1 tokens", "V occ COLOUR", "o V"]);
        for name in names.split_whitespace() {
            text += &format!("{{{name}{}{}}}", heading(random), arcs(random));
        }
        text += &if names.is_empty() { arcs(random) + ";" } else { ";".into() };
    }
    text + ") mark(1:3,end:2o,2); var x; x := -(1 + n(#1.U)) * t(1:o); (* é *) dlimit=4;"
}

#[test]
fn every_description_gives_a_net_that_runs() {
    let mut random = Random::seed_from_u64(1);
    for _ in 0..150 {
        let text = random_description(&mut random);
        let compiled = engine::compile(&open(&text).net, &engine::Options::default());
        assert!(compiled.diagnostics.is_empty(), "{text}\n{:?}", compiled.diagnostics);
        let mut run = Simulation::new(compiled.model.unwrap(), 1).unwrap();
        let limits = Limits { until: None, steps: Some(20) };
        run.run(limits, |_, _| ControlFlow::Continue(())).unwrap();
    }
}

#[test]
fn damaged_texts_open_or_fail_with_a_position() {
    let mut random = Random::seed_from_u64(2);
    let signs: Vec<_> = "# ( ) { } [ ] * , ; : / = - . 0 9 e E".split(' ').collect();
    for _ in 0..2000 {
        let original = random_description(&mut random);
        let text = mutate(&mut random, &original, &signs);
        if let Err(error) = super::read(&text, &mut formats::Omissions::default()) {
            assert!(error.to_string().starts_with("line "), "{error}");
        }
    }
}
