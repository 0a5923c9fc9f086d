//! Tests of the coverability tree against worked examples and the reachable markings.

use super::*;
use crate::analysis::StateSpace;
use crate::engine::Describer;
use crate::engine::Options;
use crate::engine::tests::{net, random_net};
use crate::lang::Value;
use crate::net::Net;

fn built(net: &Net, states: usize) -> (Tree, ModelPair) {
    let models = ModelPair::new(net, &Options::default()).unwrap();
    let tree = Tree::build(&models, Budget { states, ..Budget::default() }, &Progress::default());
    (tree.unwrap(), models)
}

#[test]
fn a_producer_gets_its_omega_and_each_step_is_explained() {
    let fields = r#"places: [(name: "On", initial: "1"), (name: "Stock")],
        transitions: [(name: "make"), (name: "stop"), (name: "never")]"#;
    let arcs = "On>make | make>On | make>Stock | On>stop | On>never: 2";
    let (tree, models) = built(&net(fields, arcs), 99);
    let names = Describer::by_name(&models.untimed);
    let nodes: Vec<_> = (0..tree.nodes.len())
        .map(|i| (tree.marking(i, &names).join(", "), tree.nodes[i].kind))
        .collect();
    let expected = [
        ("On: 1", Kind::Inner),
        ("On: 1, Stock: ω", Kind::Inner),
        ("", Kind::Dead),
        ("On: 1, Stock: ω", Kind::Duplicate),
        ("Stock: ω", Kind::Dead),
    ];
    assert_eq!(nodes, expected.map(|(marking, kind)| (marking.to_string(), kind)));
    assert!(tree.explanation(1, &names).contains("all the tokens of M0 and more in Stock"));
    assert_eq!(tree.bounds(), [Bound::Exactly(1), Bound::Unbounded]);
    assert_eq!(tree.dead_transitions(), Some(vec![TransitionIx::new(2)]));
    assert_eq!(tree.caveat(&names), None);
}

#[test]
fn no_omega_is_written_in_a_place_that_is_not_monotone() {
    let bound = |place: &str, priority: i32, arcs: &str| {
        let fields = format!(
            r#"places: [(name: "P", {place})], transitions: [(name: "make"), (name: "use", priority: {priority})]"#
        );
        let (tree, models) = built(&net(&fields, arcs), 60);
        let names = Describer::by_name(&models.untimed);
        assert!(tree.caveat(&names).is_some(), "{arcs}");
        tree.bounds()[0]
    };
    assert_eq!(bound("", 0, "make>P | P>make Inhibitor: 5"), Bound::Exactly(5));
    assert_eq!(bound("capacity: 7", 0, "make>P"), Bound::Exactly(7));
    assert_eq!(bound("", 1, "make>P | P>use: 9"), Bound::Exactly(9));
    assert_eq!(bound("", 0, "make>P | P>make Reset"), Bound::Exactly(1));
    assert_eq!(bound("", 0, "make>P | P>use Reset"), Bound::Unbounded);
    assert!(matches!(bound("", 0, "make>P | P>use Inhibitor"), Bound::AtLeast(50..)));
}

#[test]
fn each_colour_has_its_own_omega() {
    let fields =
        r#"places: [(name: "P", colour: "bool", initial: "1`false")], transitions: [(name: "t")]"#;
    let (tree, models) = built(&net(fields, "t>P: true"), 9);
    let names = Describer::by_name(&models.untimed);
    assert_eq!(tree.marking(1, &names), ["P: 1`false ++ ω`true"]);
}

#[test]
fn a_complete_tree_agrees_with_the_reachable_markings() {
    let (progress, mut bounded, mut unbounded) = (Progress::default(), 0, 0);
    for seed in 0..1500 {
        let models = ModelPair::new(&random_net(seed), &Options::default()).unwrap();
        let budget = Budget { states: 150, past_unbounded: true, ..Budget::default() };
        let Some(tree) = Tree::build(&models, budget, &progress).ok().filter(Tree::is_complete)
        else {
            continue;
        };
        let mut space = StateSpace::new(&models, &progress).unwrap();
        space.explore(Budget { states: 400, ..budget }, &progress).unwrap();
        assert_eq!(tree.is_bounded(), Some(space.is_complete()), "net {seed}");
        *(if space.is_complete() { &mut bounded } else { &mut unbounded }) += 1;
        for marking in (0..space.states()).map(|id| space.marking(id)) {
            let slots =
                tree.rule.unfolding().slots.iter().enumerate().filter(|(_, slot)| !slot.is_total);
            let matches = |tokens: &OmegaMarking| {
                slots.clone().all(|(i, slot)| {
                    let value = slot.value.clone().unwrap_or(Value::Unit);
                    let held = marking[slot.place]
                        .iter()
                        .filter(|(other, _)| *other == value)
                        .map(|(_, n)| n);
                    [Count::Omega, Count::Finite(held.sum())].contains(&count(tokens, i))
                })
            };
            assert!(tree.markings.iter().any(matches), "net {seed}");
        }
    }
    assert!(bounded > 10 && unbounded > 3, "{bounded} {unbounded}");
}
