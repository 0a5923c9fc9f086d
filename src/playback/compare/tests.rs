//! Tests comparisons on small nets whose first differences can be worked out on paper.

use super::Semantics::*;
use super::*;
use crate::engine::tests::net;
use crate::net::PageId;

fn compare(net: &Net, semantics: [Semantics; 2], scope: Scope) -> Comparison {
    Comparison::new(net, ComparisonSpec { semantics, scope, seed: 1 }, &Progress::default())
        .unwrap()
}

fn diverges_at(net: &Net, semantics: [Semantics; 2]) -> Option<f64> {
    compare(net, semantics, None).divergence.map(|divergence| divergence.time)
}

fn one_delay(tokens: u32, timing: &str) -> Net {
    let fields = format!(
        r#"places: [(name: "A", initial: "{tokens}"), (name: "B")],
        transitions: [(name: "t", timing: {timing})]"#
    );
    net(&fields, "A>t | t>B")
}

/// `slow` has priority, so it gets the token if taking comes first.
fn rivals() -> Net {
    net(
        r#"places: [(name: "P", initial: "1"), (name: "Q")],
        transitions: [(name: "slow", timing: Hold("5"), priority: 1), (name: "fast", timing: Hold("2"))]"#,
        "P>slow | P>fast | slow>Q | fast>Q",
    )
}

#[test]
fn without_a_conflict_hold_race_and_stamp_are_the_same() {
    for semantics in [[Hold, Race], [Hold, Stamp], [Stamp, Race]] {
        let comparison = compare(&one_delay(3, r#"Hold("2")"#), semantics, None);
        let (headline, detail) = comparison.verdict();
        assert_eq!(headline, "The runs never part: both are dead by t = 2");
        assert!(detail.contains("already looks different at t = 0"), "{detail}");
    }
    assert_eq!(diverges_at(&one_delay(3, r#"Race("uniform(1.0, 2.0)")"#), [Hold, Race]), None);
}

#[test]
fn the_faster_rival_wins_a_race_but_not_a_hold() {
    let (headline, detail) = compare(&rivals(), [Hold, Race], None).verdict();
    assert_eq!(headline, "The runs part at t = 2 (step 1)");
    assert!(detail.starts_with("Only under “Race”: fast finishes."), "{detail}");
}

#[test]
fn a_semantics_can_apply_to_one_transition() {
    let net = rivals();
    let only = |index| net.top.transitions.keys().nth(index).map(|id| (PageId::Top, *id));
    let parts =
        |scope| compare(&net, [Hold, Race], scope).divergence.map(|divergence| divergence.time);
    assert_eq!((parts(only(0)), parts(only(1))), (Some(2.0), None));
}

#[test]
fn servers_matter_once_there_are_two_tokens() {
    let semantics = [OneServer, InfiniteServers];
    assert_eq!(diverges_at(&one_delay(1, r#"Hold("3")"#), semantics), None);
    let comparison = compare(&one_delay(2, r#"Hold("3")"#), semantics, None);
    assert_eq!(comparison.instants, [0.0, 3.0, 6.0]);
    assert!(comparison.verdict().1.contains("t finishes once more"));
}

#[test]
fn an_ageing_timer_runs_out_where_a_restarted_one_never_does() {
    let net = net(
        r#"places: [(name: "P", initial: "1")],
        transitions: [(name: "tick", timing: Race("1")), (name: "slow", timing: Race("2.5"))]"#,
        "P>tick | tick>P | P>slow",
    );
    assert_eq!(diverges_at(&net, [Restart, Age]), Some(2.5));
}

#[test]
fn semantics_that_cannot_differ_are_told_apart_from_runs_that_do_not() {
    let headline = |net: &Net, semantics| compare(net, semantics, None).verdict().0;
    assert!(headline(&rivals(), [Restart, Age]).contains("cannot differ"));
    let cycle = net(
        r#"places: [(name: "P", initial: "1")], transitions: [(name: "t", timing: Race("1"))]"#,
        "P>t | t>P",
    );
    assert_eq!(headline(&cycle, [Hold, Race]), "The runs do not part before t = 5000 (5000 steps)");
}

#[test]
fn a_random_choice_is_the_same_under_both_semantics() {
    let net = net(
        r#"places: [(name: "A", initial: "1"), (name: "Toss"), (name: "Heads"), (name: "B", initial: "1")],
        transitions: [
            (name: "flip", timing: Hold("2")), (name: "heads"), (name: "tails"),
            (name: "bystander", timing: Hold("3")),
        ]"#,
        "A>flip | flip>Toss | Toss>heads | Toss>tails | heads>Heads | heads>A | tails>A \
        | B>bystander | bystander>B",
    );
    assert_eq!(diverges_at(&net, [Hold, Race]), None);
}
