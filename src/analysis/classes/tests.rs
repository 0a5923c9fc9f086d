//! Tests of state classes against worked examples and simulated runs.

use super::*;
use crate::engine::Options;
use crate::engine::tests::{net, start};
use crate::net::Net;

fn explored(net: &Net) -> Result<StateClassGraph, Failure> {
    StateClassGraph::explore(
        &ModelPair::new(net, &Options::default()).unwrap(),
        Budget::default(),
        &Progress::default(),
    )
}

/// Builds a net of three independent transitions that each fire once.
fn three_timers(a: &str, b: &str, c: &str) -> Net {
    let fields = format!(
        r#"places: [(name: "A", initial: "1"), (name: "B", initial: "1"), (name: "C", initial: "1")],
        transitions: [(name: "a", timing: {a}), (name: "b", timing: {b}), (name: "c", timing: {c})]"#
    );
    net(&fields, "A>a | B>b | C>c")
}

#[test]
fn a_firing_shifts_the_other_windows_and_ties_them_together() {
    let classes = explored(&three_timers(
        r#"Interval("0", "2")"#,
        r#"Interval("3", "4")"#,
        r#"Interval("4.5", "6")"#,
    ))
    .unwrap();
    assert_eq!((classes.states(), classes.edges, classes.dead), (4, 3, 1));
    let FiringDomain { windows, gaps } = classes.domain(1);
    assert_eq!(
        windows.iter().map(|(_, from, to)| (*from, *to)).collect::<Vec<_>>(),
        [(1.0, 4.0), (2.5, 6.0)]
    );
    assert_eq!(gaps, [(0, 1, -0.5), (1, 0, 3.0)]);
    assert_eq!(classes.path(3).len(), 3);
}

#[test]
fn open_intervals_give_the_reachability_graph_and_immediates_go_first() {
    let open = r#"Interval("0", "inf")"#;
    let size = |net| explored(&net).map(|classes| (classes.states(), classes.edges)).unwrap();
    assert_eq!(size(three_timers(open, open, open)), (8, 12));
    assert_eq!(size(three_timers(open, open, "Immediate")), (5, 5));
}

#[test]
fn every_simulated_run_stays_within_the_domains() {
    let fields = r#"places: [(name: "P", initial: "2"), (name: "Q"), (name: "R", initial: "1"), (name: "S", capacity: 2)],
        transitions: [
            (name: "a", timing: Interval("1", "3")), (name: "b", timing: Interval("0", "4")), (name: "c", timing: Race("2")),
            (name: "d", timing: Interval("2", "5")), (name: "e", timing: Interval("3", "6")),
        ]"#;
    let net = net(
        fields,
        "P>a | a>Q | Q>b | R>b | b>R | b>P | R>c | c>R | d>S | Q>d Inhibitor: 2 | S>e Reset | R>e Read",
    );
    let (classes, mut run) = (explored(&net).unwrap(), start(&net));
    let (mut class, mut since) = (0, 0.0);
    while run.steps() < 2000 {
        if let crate::engine::Advance::Stepped(t) = run.advance(f64::INFINITY).unwrap() {
            let (_, from, to) = classes
                .domain(class)
                .windows
                .into_iter()
                .find(|(step, ..)| step.transition == t)
                .unwrap();
            assert!((from - 1e-9..=to + 1e-9).contains(&(run.time() - since)));
            let edge = classes
                .successors(class)
                .unwrap()
                .into_iter()
                .find(|(step, _)| step.transition == t);
            (class, since) = (edge.unwrap().1.unwrap(), run.time());
        }
    }
}

#[test]
fn other_kinds_of_time_are_refused_by_name() {
    let net = three_timers(r#"Hold("1")"#, r#"Race("1")"#, r#"Race("uniform(0, 1)")"#);
    let message = explored(&net).unwrap_err().message(&crate::engine::tests::model(&net));
    assert!(
        message.ends_with("a has no firing interval; c has a delay that is not fixed"),
        "{message}"
    );
}
