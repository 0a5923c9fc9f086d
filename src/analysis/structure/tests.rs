//! Tests of the structural analysis against textbook nets, brute force and the reachable markings.

use std::collections::BTreeSet;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::*;
use crate::analysis::StateSpace;
use crate::engine::Options;
use crate::engine::tests::{net, random_net};
use crate::net::Net;

fn models(net: &Net) -> ModelPair {
    ModelPair::new(net, &Options::default()).unwrap()
}

fn with_work(net: &Net, work: usize) -> Result<Structure, Failure> {
    let budget = Budget { states: 300, ..Budget::default() };
    Structure::new(&models(net), work, budget, &Progress::default())
}

/// Builds a net from its arcs. Names that start with a capital are places, and `marked` lists their
/// tokens, as in `A=2`.
fn net_from_arcs(marked: &str, arcs: &str) -> Net {
    let ends =
        arcs.split('|').flat_map(|arc| arc.trim().split([' ', ':']).next().unwrap().split('>'));
    let (mut places, mut transitions) = (String::new(), String::new());
    for name in ends.collect::<BTreeSet<_>>() {
        let tokens = marked.split(' ').find_map(|entry| entry.strip_prefix(&format!("{name}=")));
        if name.starts_with(char::is_uppercase) {
            places += &format!("(name: {name:?}, initial: {:?}),", tokens.unwrap_or(""));
        } else {
            transitions += &format!("(name: {name:?}),");
        }
    }
    net(&format!("places: [{places}], transitions: [{transitions}]"), arcs)
}

fn analysed(marked: &str, arcs: &str) -> Structure {
    with_work(&net_from_arcs(marked, arcs), Structure::DEFAULT_WORK).unwrap()
}

fn headlines(structure: &Structure, topic: Topic) -> Vec<String> {
    structure.section(topic).results.iter().map(StructuralResult::headline).collect()
}

fn answers(structure: &Structure, topic: Topic) -> String {
    let sign =
        |result: &StructuralResult| result.holds().map_or('?', |yes| if yes { '+' } else { '-' });
    structure.section(topic).results.iter().map(sign).collect()
}

const READERS: &str = "Idle>r | Key>r | r>Read | Read>s | s>Idle | s>Key | \
    Idle>w | Key>w: 3 | w>Write | Write>x | x>Idle | x>Key: 3";

#[test]
fn readers_and_writers_have_the_textbook_invariants() {
    let structure = analysed("Idle=5 Key=3", READERS);
    assert_eq!(
        headlines(&structure, Topic::PlaceInvariants),
        ["Covered by place invariants: yes", "Idle + Read + Write = 5", "Key + Read + 3·Write = 3"]
    );
    assert_eq!(structure.invariants.bounds, [5, 3, 3, 1].map(Some));
    let meaning = &structure.section(Topic::PlaceInvariants).results[2].meaning;
    assert!(meaning.contains("while Write is marked, the others are empty"), "{meaning}");
    assert_eq!(
        headlines(&structure, Topic::TransitionInvariants)[1..],
        ["C·(r + s) = 0", "C·(w + x) = 0"]
    );
}

#[test]
fn a_coloured_net_has_an_invariant_for_each_colour() {
    let fields = r#"declarations: "var b : bool;", transitions: [(name: "t"), (name: "u")],
        places: [(name: "A", colour: "bool", initial: "2`true ++ 1`false"), (name: "B", colour: "bool")]"#;
    let structure = with_work(&net(fields, "A>t: b | t>B: b | B>u: b | u>A: b"), 10_000).unwrap();
    assert_eq!(
        headlines(&structure, Topic::PlaceInvariants)[1..],
        ["A[false] + B[false] = 1", "A[true] + B[true] = 2"]
    );
}

#[test]
fn classes_are_told_apart() {
    let classes = |arcs| answers(&analysed("", arcs), Topic::Class);
    assert_eq!(classes("A>t | t>B | B>u | u>A"), "++++++");
    assert_eq!(classes("A>t | t>B | A>u | u>B"), "+++-++");
    assert_eq!(classes("A>t | t>B | t>C | B>u | C>u | u>A"), "++-+++");
    assert_eq!(classes("A>t | B>t | A>u | B>u"), "++---+");
    assert_eq!(classes("A>t | A>u | B>u"), "++----");
    assert_eq!(classes("A>t Read"), "+-++++");
    assert_eq!(classes("A>t: 2 | t>B | B>u | u>A"), "-+----");
    assert_eq!(classes("A>t | t>B | B>u | u>A | B>t Inhibitor"), "-+----");
}

#[test]
fn commoner_claims_only_what_the_theorems_give() {
    let verdicts = |marked, arcs| {
        let Commoner { holds, live, deadlock_free } = analysed(marked, arcs).siphons.commoner;
        [holds, live, deadlock_free]
    };
    let (yes, no) = (Some(true), Some(false));
    assert_eq!(verdicts("A=1", "A>t | t>B | B>u | u>A"), [yes, yes, yes]);
    assert_eq!(verdicts("A=1", "A>t | t>B | B>u | u>A | A>leak"), [no, no, None]);
    assert_eq!(verdicts("A=1", "A>t | t>B | B>u | u>A | A>t Inhibitor"), [yes, None, None]);
    assert_eq!(verdicts("Idle=5 Key=2", READERS), [yes, None, None]);
}

#[test]
fn soundness_names_the_condition_that_fails_with_a_shortest_witness() {
    let sound = analysed("", "I>t | t>A | t>B | A>u | B>u | u>O");
    assert_eq!(answers(&sound, Topic::Workflow), "+++++");
    assert!(!sound.workflow.starts_with_one_token);
    let witness = |structure: &Structure, i: usize| {
        structure.workflow.checks[i].1.witness.as_ref().map(Vec::len)
    };
    let mismatched = analysed("I=1", "I>t | t>A | I>u | u>B | A>v | B>v | v>O | A>w | w>O");
    assert_eq!(
        (&*answers(&mismatched, Topic::Workflow), witness(&mismatched, 2)),
        ("+--+-", Some(1))
    );
    let unjoined = analysed("I=1", "I>t | t>A | t>B | A>u | B>v | u>O | v>O");
    assert_eq!((&*answers(&unjoined, Topic::Workflow), witness(&unjoined, 3)), ("+---+", Some(2)));
    let unbounded = "I>t | t>A | A>u | u>A | u>B | B>v | v>O | A>w | w>O";
    assert_eq!(&answers(&analysed("I=1", unbounded), Topic::Workflow)[..2], "+-");
    // Sound although unbounded, so a search can only say that it does not know.
    let cleared = "I>t | t>A | A>u | u>A | u>B | B>v | A>v | v>A | A>w | w>O | B>w Reset";
    assert_eq!(answers(&analysed("I=1", cleared), Topic::Workflow), "+???+");
    assert_eq!(answers(&analysed("", "I>t | t>O | A>u | u>A"), Topic::Workflow), "-");
}

#[test]
fn a_search_cut_short_says_so_and_decides_nothing() {
    let stage = |i| format!("t{i}>A{i} | t{i}>B{i} | A{i}>t{0} | B{i}>t{0}", (i + 1) % 8);
    let ring = net_from_arcs("A0=1 B0=1", &(0..8).map(stage).collect::<Vec<_>>().join(" | "));
    let whole = with_work(&ring, Structure::DEFAULT_WORK).unwrap();
    assert_eq!(
        (whole.invariants.of_places.found.len(), whole.siphons.traps.found.len()),
        (256, 256)
    );
    let cut = with_work(&ring, 500).unwrap();
    assert_eq!(
        (cut.invariants.of_places.truncation, cut.siphons.commoner.holds),
        (Some(Truncation::WorkLimit), None)
    );
    assert_eq!(cut.section(Topic::PlaceInvariants).results[0].holds(), None);

    let stage = |i| format!("P{i}>t{i}: 1000000 | t{i}>P{}", i + 1);
    let steep = analysed("", &(0..8).map(stage).collect::<Vec<_>>().join(" | "));
    assert_eq!(steep.invariants.of_places.truncation, Some(Truncation::Overflow));
}

fn random_plain_net(seed: u64) -> Net {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut arcs = BTreeSet::new();
    for t in 0..rng.random_range(2..7) {
        for _ in 0..rng.random_range(1..3) {
            let kind = match rng.random_range(0..24) {
                0 => " Read",
                1 => " Reset",
                2 => " Inhibitor",
                3 => ": 2",
                _ => "",
            };
            arcs.insert(format!("P{}>t{t}{kind}", rng.random_range(0..6)));
            arcs.insert(format!("t{t}>P{}", rng.random_range(0..6)));
        }
    }
    let marked =
        if seed.is_multiple_of(2) { "P0=1 P2=2 P3=1" } else { "P0=1 P1=1 P2=1 P3=1 P4=1 P5=1" };
    net_from_arcs(marked, &Vec::from_iter(arcs).join(" | "))
}

#[test]
fn every_claim_holds_in_the_reachable_markings_of_random_nets() {
    let (mut place_invariants, mut deadlock_free) = (0, 0);
    for (seed, drawn) in
        (0..250).flat_map(|seed| [(seed, random_net(seed)), (seed, random_plain_net(seed))])
    {
        let Ok(Structure { net, invariants, siphons, .. }) = with_work(&drawn, 100_000) else {
            continue;
        };
        let mut space = StateSpace::new(&models(&drawn), &Progress::default()).unwrap();
        let budget = Budget { states: 30, past_unbounded: true, ..Budget::default() };
        space.explore(budget, &Progress::default()).unwrap();
        for id in 0..space.states() {
            let marking = space.marking(id);
            let tokens = |p: usize| net.tokens(p, &marking);
            for invariant in &invariants.of_places.found {
                let sum: u64 =
                    invariant.weights.iter().map(|&(p, weight)| weight * tokens(p)).sum();
                assert_eq!(u128::from(sum), invariant.total, "net {seed}");
                place_invariants += 1;
            }
            let is_marked = |places: &[usize]| places.iter().any(|&p| tokens(p) > 0);
            for siphon in &siphons.siphons.found {
                assert!(net.is_marked(&siphon.places) || !is_marked(&siphon.places), "net {seed}");
                assert!(!net.is_marked(&siphon.trap) || is_marked(&siphon.trap), "net {seed}");
            }
            assert!(siphons.traps.found.iter().all(|trap| !net.is_marked(trap) || is_marked(trap)));
            let counts = net.firing_counts(space.path(id).unwrap().iter().map(|(step, _)| step));
            for (p, place) in net.places.iter().enumerate().filter(|(_, place)| !place.is_reset) {
                let expected = i128::from(place.initial) + net.token_change(p, &counts);
                assert_eq!(i128::from(tokens(p)), expected, "net {seed}");
            }
        }
        for cycle in &invariants.of_transitions.found {
            let counts = cycle.iter().copied().collect();
            assert!((0..net.places.len()).all(|p| net.token_change(p, &counts) == 0), "net {seed}");
        }
        if siphons.commoner.deadlock_free == Some(true) {
            assert_eq!(space.dead(), 0, "net {seed}");
            deadlock_free += 1;
        }
    }
    assert!(place_invariants > 200 && deadlock_free >= 5, "{place_invariants} {deadlock_free}");
}

/// Returns the minimal non-empty sets of places that pass the test, by brute force.
fn minimal_sets(
    places: usize,
    passes: impl Fn(&dyn Fn(&usize) -> bool) -> bool,
) -> Vec<Vec<usize>> {
    let all: Vec<u32> = (1..1 << places).filter(|set| passes(&|p| set >> p & 1 == 1)).collect();
    let minimal_sets =
        all.iter().filter(|&&set| all.iter().all(|&other| other == set || other & !set != 0));
    let sets = minimal_sets.map(|set| (0..places).filter(|p| set >> p & 1 == 1).collect());
    sets.collect::<BTreeSet<_>>().into_iter().collect()
}

#[test]
fn siphons_traps_and_invariants_agree_with_brute_force() {
    for seed in 0..200 {
        let Structure { net, siphons, invariants, .. } =
            with_work(&random_plain_net(seed), 1 << 20).unwrap();
        let (size, all) = (net.places.len(), || net.transitions.iter());
        let found: Vec<_> = siphons.siphons.found.into_iter().map(|siphon| siphon.places).collect();
        let expected = minimal_sets(size, |has| {
            all().all(|t| !t.post.keys().any(has) || t.pre.keys().any(has))
        });
        assert_eq!(found, expected, "net {seed}");
        let expected = minimal_sets(size, |has| {
            all().all(|t| !t.pre.keys().chain(&t.resets).any(has) || t.post.keys().any(has))
        });
        assert_eq!(siphons.traps.found, expected, "net {seed}");

        let place_invariants = &invariants.of_places.found;
        let within = |has: &dyn Fn(usize) -> bool| {
            place_invariants
                .iter()
                .filter(|invariant| invariant.weights.iter().all(|&(p, _)| has(p)))
                .count()
        };
        assert!(
            place_invariants.iter().all(|invariant| within(&|p| invariant
                .weights
                .iter()
                .any(|entry| entry.0 == p))
                == 1)
        );
        for code in 1..3_i128.pow(size as u32) {
            let weight = |p: usize| code / 3_i128.pow(p as u32) % 3;
            if all().all(|t| {
                t.resets.iter().all(|&p| weight(p) == 0)
                    && t.effect.iter().map(|&(p, n)| weight(p) * n).sum::<i128>() == 0
            }) {
                assert!(within(&|p| weight(p) > 0) > 0, "net {seed}");
            }
        }
    }
}
