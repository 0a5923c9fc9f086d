//! Cached firings and the next-reaction method make the same run as the general rule, bit for bit.

use rand::{RngExt, SeedableRng};

use super::random_net::for_random_nets;
use super::{net, start, steps};
use crate::engine::{Advance, Limits, PlaceIx, RunObserver, Simulation, TransitionIx};
use crate::lang::Random;

/// All that can be seen of a run, with every digit.
fn snapshot(run: &Simulation) -> String {
    let places = run.model.place_indices().map(|p| (run.contents(p, 99), run.place_stats(p, 1e9)));
    let transitions = (run.model.transition_indices())
        .map(|t| (run.activities(t, 99), run.transition_stats(t, 1e9)));
    let (places, transitions): (Vec<_>, Vec<_>) = (places.collect(), transitions.collect());
    format!("{} {} {places:?} {transitions:?} {:?}", run.time(), run.steps(), run.choices(99))
}

#[derive(Default)]
struct Reactions(u64);

impl RunObserver for Reactions {
    fn reacted(
        &mut self,
        _: f64,
        _: TransitionIx,
        _: u64,
        _: impl Iterator<Item = (PlaceIx, u64)>,
    ) {
        self.0 += 1;
    }
}

/// Compares batches with a run that records its events, and so takes no fast path. Returns the
/// number of firings made by the next-reaction method.
fn compare(mut batched: Simulation, batches: &[u64]) -> u64 {
    let (mut stepped, mut reactions) = (batched.clone(), Reactions::default());
    stepped.record_events(true);
    for &moves in batches {
        let _ = batched.run_batch(Limits::default(), &mut { moves }, &mut reactions);
        for _ in 0..moves {
            if !matches!(stepped.advance(f64::INFINITY), Ok(Advance::Stepped(_) | Advance::Waited))
            {
                break;
            }
        }
        assert_eq!(snapshot(&batched), snapshot(&stepped));
    }
    reactions.0
}

#[test]
fn cached_firings_make_the_same_run() {
    for_random_nets(300, |description| {
        compare(start(&description.net()), &[7, 50, 150]);
    });
}

#[test]
fn the_next_reaction_method_makes_the_same_run() {
    let mut reactions = 0;
    for seed in 0..120 {
        let mut choices = Random::seed_from_u64(seed);
        let mut pick = |options: &[&'static str]| options[choices.random_range(0..options.len())];
        let places = ["A", "B", "C"];
        let mut fields = String::from("places: [");
        for place in places {
            let more = pick(&["", "", "capacity: 9"]);
            fields += &format!("(name: {place:?}, initial: {:?}, {more}),", pick(&["0", "3", "8"]));
        }
        fields += "], transitions: [";
        let mut arcs = String::new();
        for t in 0..5 {
            // The largest rate makes the clock stand still.
            let rate = pick(&["0.3", "1", "2.5", "7", "7", "7", "7", "0", "1e30"]);
            let servers = pick(&["Count(1)", "Count(3)", "Infinite"]);
            let timing = pick(&["Rate", "MassAction"]);
            fields += &format!("(name: \"t{t}\", timing: {timing}({rate:?}), servers: {servers}),");
            for _ in 0..t.min(2) {
                let kind = pick(&["Normal", "Normal", "Normal", "Read", "Inhibitor"]);
                arcs += &format!("{}>t{t} {kind}: {} |", pick(&places), pick(&["1", "1", "2"]));
            }
            arcs += &format!("t{t}>{}: {} |", pick(&places), pick(&["1", "2"]));
        }
        reactions += compare(start(&net(&(fields + "]"), &arcs)), &[3, 201, 400]);
    }
    assert!(reactions > 5000, "{reactions}");
}

#[test]
fn an_inscription_fails_only_for_tokens_that_are_there_together() {
    let net = |second: &str| {
        let fields = r#"declarations: "colset C = int with 0..1; var a, b : C;",
            places: [(name: "A", colour: "C", initial: "1`0"), (name: "B", colour: "C"),
                     (name: "Gone", initial: "0"), (name: "Once", initial: "1")],
            transitions: [(name: "leave"), (name: "come"), (name: "meet", guard: "b div a > 5")]"#;
        net(
            fields,
            &format!(
                "A>leave: a | Once>leave | leave>Gone | Gone>come | A>meet: a | B>meet: b | come>B: 1`1 {second}"
            ),
        )
    };
    assert_eq!(steps(&net(""), 9).run.steps(), 2);
    let limits = Limits { until: None, steps: Some(9) };
    let error = super::try_run(&net("| come>A: 1`0"), limits).err().unwrap();
    assert!(error.message().contains("meet with a = 0, b = 1 fails in its guard"), "{error}");
}
