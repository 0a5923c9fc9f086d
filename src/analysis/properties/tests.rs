//! Tests of the behavioural properties against their definitions.

use std::collections::BTreeSet;

use rand::{RngExt, SeedableRng};

use super::*;
use crate::engine::Options;
use crate::engine::tests::net;
use crate::lang::Random;
use crate::net::Net;

const YES: Option<bool> = Some(true);
const NO: Option<bool> = Some(false);

/// Builds a net whose places and transitions have one-letter names. The first place has the tokens.
fn plain(tokens: u64, places: &str, transitions: &str, arcs: &str) -> Net {
    let place =
        |(i, name)| format!(r#"(name: "{name}", initial: "{}"),"#, if i == 0 { tokens } else { 0 });
    let places: String = places.chars().enumerate().map(place).collect();
    let transitions: String =
        transitions.chars().map(|name| format!(r#"(name: "{name}"),"#)).collect();
    net(&format!("places: [{places}], transitions: [{transitions}]"), arcs)
}

fn report(net: &Net, states: usize) -> Report {
    let models = ModelPair::new(net, &Options::default()).unwrap();
    let budget = Budget { states, ..Budget::default() };
    Report::new(&models, &Describer { model: &models.untimed, net }, budget, &Progress::default())
        .unwrap()
}

/// Returns the answers for: bounded, safe, deadlock-free, quasi-live, live, reversible, home state.
fn verdicts(report: &Report) -> Vec<Option<bool>> {
    report.results.iter().map(|result| result.holds).collect()
}

#[test]
fn a_ring_has_every_good_property() {
    assert_eq!(verdicts(&report(&plain(1, "AB", "ab", "A>a | a>B | B>b | b>A"), 9)), [YES; 7]);
}

#[test]
fn a_net_can_run_for_ever_and_not_be_live() {
    let arcs = "A>a | a>B | B>b | b>A | B>c | c>C | C>d | d>C";
    let report = report(&plain(1, "ABC", "abcd", arcs), 9);
    assert_eq!(verdicts(&report), [YES, YES, YES, YES, NO, NO, YES]);
    assert_eq!(report.results[4].sentence, "a, b and c can be dead for ever after 2 firings.");
    assert_eq!(
        report.liveness,
        [Liveness::DeadFrom(2), Liveness::DeadFrom(2), Liveness::DeadFrom(2), Liveness::Live]
    );
}

#[test]
fn a_search_cut_short_keeps_what_it_proved_and_guesses_nothing() {
    let ring = "A>a | a>B | B>b | b>A";
    assert_eq!(
        verdicts(&report(&plain(50, "AB", "ab", ring), 9)),
        [None, NO, None, YES, None, None, None]
    );
    let trapped = format!("{ring} | A>c: 50 | A>d: 50 | d>C");
    assert_eq!(
        verdicts(&report(&plain(50, "ABC", "abcd", &trapped), 9)),
        [None, NO, NO, YES, NO, NO, NO]
    );
}

#[test]
fn an_unbounded_net_gets_the_shortest_witness_and_the_bounds_of_its_other_places() {
    // The many tokens from `x` hide the short loop from a search that checks only markings with a
    // new maximum.
    let arcs = "A>x | x>D: 9 | A>a | a>B | B>b | b>B | b>C | A>n: 2";
    let report = report(&plain(1, "ABCD", "xabn", arcs), 500);
    let witness = &report.results[0].witnesses[0];
    assert_eq!((witness.stem.len(), witness.cycle.len()), (1, 1));
    let bounds: Vec<_> = report.bounds.iter().map(|(bound, _)| bound.to_string()).collect();
    assert_eq!(bounds, ["1", "1", "unbounded", "9"]);
    assert_eq!(report.liveness[3], Liveness::Dead);
}

#[test]
fn a_long_chain_needs_no_deep_stack() {
    let report = report(&plain(60_000, "A", "a", "A>a"), 100_000);
    assert_eq!(verdicts(&report), [YES, NO, NO, YES, NO, NO, YES]);
    assert_eq!(report.results[2].witnesses[0].stem.len(), 60_000);
}

#[test]
fn a_query_stops_at_its_first_witness_and_otherwise_needs_every_marking() {
    let ask = |arcs, quantifier, text| {
        let models = ModelPair::new(&plain(3, "AB", "a", arcs), &Options::default()).unwrap();
        let query = Query::new(&models.untimed, quantifier, text).ok()?;
        let budget = Budget { states: 1000, ..Budget::default() };
        let result = query.answer(&models, budget, &Progress::default()).ok()?;
        Some((result.holds, result.witnesses.first().map(Witness::firings)))
    };
    assert_eq!(ask("a>B", Quantifier::Ever, "tokens(B) = 700"), Some((YES, Some(700))));
    assert_eq!(ask("a>B", Quantifier::Always, "tokens(B) < 2"), Some((NO, Some(2))));
    assert_eq!(ask("a>B", Quantifier::Ever, "tokens(B) = 1000"), Some((None, None)));
    assert_eq!(ask("A>a | a>B", Quantifier::Ever, "tokens(B) = 4"), Some((NO, None)));
    assert_eq!(
        ask("A>a | a>B", Quantifier::Always, "tokens(A) + tokens(B) = 3"),
        Some((YES, None))
    );
    assert_eq!(ask("a>B", Quantifier::Ever, "time() > 1.0"), None);
    assert_eq!(ask("a>B", Quantifier::Ever, "1 div tokens(B) = 1"), None);
}

#[test]
fn the_answers_are_those_of_the_definitions_and_a_shorter_search_never_contradicts_them() {
    let mut seen = BTreeSet::new();
    for seed in 0..200 {
        let mut random = Random::seed_from_u64(seed);
        let mut place = || ["A", "B", "C"][random.random_range(0..3)];
        let arcs = ["a", "b", "c", "d"].map(|t| format!("{}>{t} | {t}>{}", place(), place()));
        let net = plain(1 + seed % 3, "ABC", "abcd", &arcs.join(" | "));
        let full = report(&net, 99);
        let (answers, fates) = (verdicts(&full), full.liveness.clone());
        let mut space = full.into_space();
        let states = 0..space.states();
        let edges: Vec<_> = states.clone().map(|id| space.successors(id).unwrap()).collect();
        let mut reach: Vec<_> = states.clone().map(|id| BTreeSet::from([id])).collect();
        for id in states.clone().cycle().take(states.len().pow(2)) {
            let further: Vec<_> =
                edges[id].iter().flat_map(|(_, to)| &reach[to.unwrap()]).copied().collect();
            reach[id].extend(further);
        }
        for (t, &level) in fates.iter().enumerate() {
            let fires =
                |id: &StateId| edges[*id].iter().any(|(step, _)| step.transition.get() == t);
            let death = reach.iter().position(|ahead| !ahead.iter().any(fires));
            let expected = death.map_or(Liveness::Live, |id| {
                if id == 0 { Liveness::Dead } else { Liveness::DeadFrom(id) }
            });
            assert_eq!(level, expected, "net {seed}");
        }
        let is_home = |id| reach.iter().all(|ahead| ahead.contains(&id));
        assert_eq!(
            answers[5..],
            [Some(is_home(0)), Some(states.clone().any(is_home))],
            "net {seed}"
        );
        for limit in states.skip(1) {
            let partial = verdicts(&report(&net, limit));
            assert!(partial.iter().zip(&answers).all(|(a, b)| a.is_none() || a == b), "net {seed}");
        }
        seen.insert(answers);
    }
    assert!(seen.len() > 8, "{}", seen.len());
}
