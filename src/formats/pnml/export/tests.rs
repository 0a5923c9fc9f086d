//! Tests of writing PNML, both whole and unfolded.

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use super::unfold::unfold;
use super::{write, write_unfolded};
use crate::engine::tests::{model, net, random_net, start};
use crate::engine::{Limits, Options, Probe, compile};
use crate::examples;
use crate::formats::test_util::{omissions_text, with_omissions};
use crate::formats::{Omissions, Opened, read, renumbered};
use crate::net::Net;
use crate::task::Progress;

fn open(text: &str) -> Opened {
    read(text.as_bytes()).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

/// Returns the time and the transition of each of the first steps.
fn trace(net: &Net) -> Vec<String> {
    let mut steps = Vec::new();
    let stop = start(net).run(Limits { until: None, steps: Some(60) }, |run, progress| {
        steps.push(format!("{} {progress:?}", run.time()));
        ControlFlow::Continue(())
    });
    stop.unwrap();
    steps
}

fn assert_round_trip(net: &Net) -> Net {
    let opened = open(&write(net).unwrap().0);
    assert_eq!(opened.omissions, []);
    assert_eq!(renumbered(&opened.net), renumbered(net));
    opened.net
}

/// Returns the net that a tool finds if it ignores our element.
fn as_others_see(text: &str) -> Net {
    open(&text.replace("tool=\"Tokenplay\"", "tool=\"Other\"")).net
}

fn arcs(net: &Net) -> Vec<String> {
    let describe = |arc| {
        let (from, to) = net.top.arc_ends(arc).unwrap();
        format!("{from}>{to} {:?} {}", arc.kind, arc.inscription).trim().to_owned()
    };
    net.top.arcs.values().map(describe).collect()
}

fn sample() -> Net {
    net(
        r#"declarations: "val n = 3;",
        places: [(name: "A", initial: "n", at: (40, 40)), (name: "B", capacity: 9, at: (240, 40))],
        transitions: [(name: "t", timing: Rate("2"), at: (140, 40))]"#,
        "A>t: n - 1 | t>B",
    )
}

#[test]
fn every_example_survives_a_round_trip_and_runs_alike() {
    for example in examples::ALL {
        let net = example.net();
        assert_eq!(trace(&assert_round_trip(&net)), trace(&net), "{}", example.file);
    }
    let every_field = include_str!("../../../../tests/fixtures/format-1/every-field.ron");
    assert_round_trip(&open(every_field).net);
    assert_round_trip(&Net::default());
    (0..40).for_each(|seed| drop(assert_round_trip(&random_net(seed))));
}

#[test]
fn text_stays_text_even_in_an_unfinished_net() {
    let text = "]]></source> & <a b=\"c\"> \0\u{1b}\r\n\t\u{85}\u{ffff} é";
    let mut net = sample();
    (net.name, net.description, net.declarations) = (text.into(), text.into(), text.into());
    let place = *net.top.places.keys().next().unwrap();
    net.top.places[&place].label = text.into();
    net.top.places[&place].name = "µ待ち".into();
    assert_round_trip(&net);
    assert!(omissions_text(&write(&net).unwrap().1).contains("has errors"));
}

#[test]
fn others_see_numbers_and_one_arc_of_each_kind() {
    let net = net(
        r#"declarations: "val n = 3;", places: [(name: "A", initial: "n"), (name: "B"), (name: "C")],
        transitions: [(name: "t", timing: Hold("1"), priority: 1)]"#,
        "A>t | A>t Read: n | t>B | t>B: 2 | B>t Inhibitor: 4 | C>t Reset | C>t Read | t>C: tokens(A)",
    );
    let (text, omissions) = write(&net).unwrap();
    let seen = as_others_see(&text);
    assert_eq!(seen.top.places.values().next().unwrap().initial, "3");
    assert_eq!(
        arcs(&seen).join(", "),
        "A>t Input 3, t>A Output 2, t>B Output 3, B>t Inhibitor 4, C>t Input, t>C Output, C>t Reset"
    );
    insta::assert_snapshot!("every_arc_kind", with_omissions(&text, &omissions));
}

#[test]
fn others_see_modules_spelt_out() {
    for example in examples::ALL {
        let (model, seen) =
            (model(&example.net()), as_others_see(&write(&example.net()).unwrap().0));
        assert_eq!(seen.top.places.len(), model.places.len());
        assert_eq!(seen.top.transitions.len(), model.transitions.len());
    }
}

#[test]
fn another_tools_edit_wins_over_our_element() {
    let (text, _) = write(&sample()).unwrap();
    for (before, after) in [
        ("<text>3</text>", "<text>4</text>"),
        ("<text>2</text>", "<text>1</text>"),
        ("<text>9</text>", "<text>8</text>"),
        ("<text>B</text>", "<text>Done</text>"),
        ("source=\"t\" target=\"B\"", "source=\"B\" target=\"t\""),
        ("</page>", "<place id='new'/></page>"),
        ("</page>", "<arc source='B' target='t' type='stopwatch'/></page>"),
        ("format: 2", "format: 99"),
    ] {
        let edited = text.replace(before, after);
        let opened = open(&edited);
        assert_eq!(opened.net, as_others_see(&edited), "{after}");
        assert!(
            omissions_text(&opened.omissions).contains("Only the place/transition net"),
            "{after}"
        );
    }
}

#[test]
fn new_ids_and_positions_do_not_cost_the_timing() {
    let (text, _) = write(&sample()).unwrap();
    let opened = open(
        &text
            .replace("\"B\"/>", "\"n7\"/>")
            .replace("id=\"B\"", "id=\"n7\"")
            .replace("x=\"240\"", "x=\"300\""),
    );
    assert!(renumbered(&opened.net).same_meaning(&renumbered(&sample())));
    assert_eq!(opened.net.top.places.values().next_back().unwrap().at.unwrap().x, 300.0);
}

#[test]
fn an_unfolded_net_keeps_each_bindings_timing() {
    let coloured = net(
        r#"declarations: "colset N = int with 1..3 timed; var n : N; fun slow n = 2 * n;",
        places: [(name: "A", colour: "N", initial: "1`1"), (name: "B", colour: "N", capacity: 1), (name: "K", initial: "2")],
        transitions: [(name: "go", timing: Hold("slow n + tokens(K)"), weight: "n"), (name: "back")]"#,
        "A>go: n | go>B: n | B>back: n | back>A: N.succ n @+ n / 4",
    );
    let plain = open(&write_unfolded(&coloured, &Progress::default()).unwrap().0).net;
    let names: Vec<_> = plain.top.names().map(|(_, name)| name).collect();
    assert_eq!(
        names.join(" "),
        "A_1 A_2 A_3 B_1 B_2 B_3 B_total K go_1 go_2 go_3 back_1 back_2 back_3"
    );
    let times = |net| {
        trace(net).iter().map(|s| s.split(' ').next().unwrap().to_owned()).collect::<Vec<_>>()
    };
    assert_eq!(times(&plain), times(&coloured));
}

#[test]
fn an_unfolded_net_starts_with_the_same_choices() {
    let choices = |net: &Net| {
        let options = Options { ignore_time: true, ..Options::default() };
        let enabled =
            Probe::new(compile(net, &options).model.unwrap()).ok()?.enabled(false).ok()?;
        Some(enabled.len())
    };
    let mut compared = BTreeSet::new();
    for seed in 0..150 {
        let net = random_net(seed);
        let mut omissions = Omissions::default();
        let Ok(plain) = unfold(&net, &mut omissions, &Progress::default()) else { continue };
        let omissions = omissions.into_vec();
        if let Some(expected) =
            choices(&net).filter(|_| !omissions_text(&omissions).contains("stop a run"))
        {
            assert_eq!(choices(&plain), Some(expected), "net {seed}");
            compared.insert(expected);
        }
    }
    assert!(compared.len() > 2, "{compared:?}");
}

#[test]
fn transitions_that_prevent_unfolding_are_named() {
    let net = net(
        r#"places: [(name: "A", colour: "int")], transitions: [(name: "roll"), (name: "fine")]"#,
        "roll>A: discrete(1, 6) | fine>A: 1",
    );
    let error = write_unfolded(&net, &Progress::default()).unwrap_err().to_string();
    assert!(error.contains("roll draws tokens at random") && !error.contains("fine"), "{error}");
}
