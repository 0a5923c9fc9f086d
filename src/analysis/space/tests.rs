//! Tests of state space exploration, its limits and its two firing rules.

use super::*;
use crate::engine::Options;
use crate::engine::tests::{net, random_net};
use crate::net::Net;

fn explored(net: &Net, states: usize) -> (StateSpace, Termination) {
    let models = ModelPair::new(net, &Options::default()).unwrap();
    let mut space = StateSpace::new(&models, &Progress::default()).unwrap();
    let ending =
        space.explore(Budget { states, ..Budget::default() }, &Progress::default()).unwrap();
    (space, ending)
}

#[test]
fn tokens_on_a_ring_give_the_binomial_count() {
    let fields = r#"places: [(name: "A", initial: "20"), (name: "B"), (name: "C"), (name: "D")],
        transitions: [(name: "a"), (name: "b"), (name: "c"), (name: "d")]"#;
    let ring = net(fields, "A>a | a>B | B>b | b>C | C>c | c>D | D>d | d>A");
    // C(23, 3) markings, and each place is marked in C(22, 3) of them.
    let (mut space, ending) = explored(&ring, 1771);
    assert_eq!(
        (ending, space.states(), space.edges(), space.max_tokens()),
        (Termination::Complete, 1771, 4 * 1540, 20)
    );
    assert_eq!(space.path(1770).unwrap().len(), 60);

    assert_eq!(explored(&ring, 1770).1, Termination::StateLimit);
}

#[test]
fn packing_and_probing_find_the_same_graph() {
    let mut compared = 0;
    for seed in 0..1500 {
        let models = ModelPair::new(&random_net(seed), &Options::default()).unwrap();
        let mut packed = StateSpace::new(&models, &Progress::default()).unwrap();
        if !matches!(packed.rule, FiringRule::Packed(_)) {
            continue;
        }
        let probed = FiringRule::Probed(Box::new(Probed::new(&models.untimed).unwrap()));
        let mut probed = StateSpace::with(&models.untimed, probed);
        let budget = Budget { states: 60, past_unbounded: true, ..Budget::default() };
        let endings = [&mut packed, &mut probed]
            .map(|space| space.explore(budget, &Progress::default()).unwrap());
        assert_eq!(
            endings[0] == Termination::Complete,
            endings[1] == Termination::Complete,
            "net {seed}"
        );
        if endings[0] == Termination::Complete {
            compared += 1;
            let stats = |space: &StateSpace| {
                (space.states(), space.edges(), space.dead(), space.max_tokens())
            };
            assert_eq!(stats(&packed), stats(&probed), "net {seed}");
            assert!(
                packed.covering_pair().is_none() && probed.covering_pair().is_none(),
                "net {seed}"
            );
        }
    }
    assert!(compared > 20, "{compared}");
}

#[test]
fn unboundedness_is_claimed_only_for_monotone_places() {
    let ending = |place: &str, arcs: &str| {
        let fields = format!(
            r#"places: [(name: "P", {place})], transitions: [(name: "make"), (name: "use", priority: 1)]"#
        );
        explored(&net(&fields, arcs), 500).1
    };
    assert_eq!(
        explored(&net(r#"places: [(name: "P")], transitions: [(name: "t")]"#, "t>P"), 500).1,
        Termination::Unbounded
    );
    assert_eq!(ending("", "make>P | P>use: 9"), Termination::Complete);
    assert_eq!(ending("capacity: 7", "make>P | P>use: 9"), Termination::Complete);
    assert_eq!(ending("", "make>P | P>make Inhibitor: 5 | P>use: 9"), Termination::Complete);
}

#[test]
fn the_order_of_a_queue_is_part_of_the_state() {
    let states = |queue: &str| {
        let fields = format!(
            r#"declarations: "var b : bool;", places: [(name: "Q", colour: "bool", capacity: 3, queue: {queue})],
            transitions: [(name: "in"), (name: "out")]"#
        );
        explored(&net(&fields, "in>Q: b | Q>out: b"), 500).0.states()
    };
    assert_eq!([states("Any"), states("Fifo"), states("Lifo")], [1 + 2 + 3 + 4, 15, 15]);
}

#[test]
fn a_memory_limit_and_cancelling_stop_the_search_and_keep_it() {
    let models = ModelPair::new(
        &net(r#"places: [(name: "P")], transitions: [(name: "t")]"#, "t>P"),
        &Options::default(),
    )
    .unwrap();
    let (progress, budget) =
        (Progress::default(), Budget { bytes: 10_000, past_unbounded: true, ..Budget::default() });
    let mut space = StateSpace::new(&models, &progress).unwrap();
    assert_eq!(space.explore(budget, &progress), Ok(Termination::MemoryLimit));
    progress.cancel();
    assert_eq!(space.explore(Budget::default(), &progress), Err(Failure::Cancelled));
    assert!(space.states() > 100);
}
