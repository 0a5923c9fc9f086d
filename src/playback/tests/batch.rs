//! Tests that batches give the same states, positions and curves as single moves, bit for bit.

use std::sync::Arc;

use super::playing::{everything, workshop};
use crate::engine::tests::{model, net, random_net};
use crate::engine::{self, Model, Options, PlaceIx, TransitionIx};
use crate::lang::Value;
use crate::playback::branch::CHECKPOINT_BYTES;
use crate::playback::{
    Goal, Halt, Outcome, PhaseTrajectory, Point, Quantity, ReplayObserver, Run, Track,
};

/// A net that the engine runs as a reaction network.
fn predators() -> Arc<Model> {
    model(&net(
        r#"places: [(name: "Prey", initial: "50"), (name: "Hunters", initial: "5")],
        transitions: [(name: "come", timing: MassAction("10.0")), (name: "eat", timing: MassAction("0.02")),
            (name: "die", timing: MassAction("1.0")), (name: "stray", timing: Rate("0.5"))]"#,
        "come>Prey | Prey>eat | Hunters>eat | eat>Hunters:2 | Hunters>die | stray>Hunters",
    ))
}

fn pair(model: &Arc<Model>, seed: u64) -> Option<[Run; 2]> {
    let start = || {
        let mut run = Run::new(Arc::clone(model), seed).ok()?;
        run.set_plotted(everything(model));
        Some(run)
    };
    Some([start()?, start()?])
}

#[track_caller]
fn assert_same(batched: &Run, stepped: &Run) {
    assert_eq!(batched.halt(), stepped.halt());
    assert_eq!(batched.branch_info().end, stepped.branch_info().end);
    assert_eq!(batched.state(), stepped.state());
    assert!(batched.curves() == stepped.curves());
}

fn go_on([batched, stepped]: &mut [Run; 2], moves: u64) {
    assert_eq!(batched.run_steps(u64::MAX, moves), (0..moves).all(|_| stepped.advance()));
    assert_same(batched, stepped);
}

#[test]
fn random_nets_give_the_same_run_and_curves() {
    let mut moves = 0;
    for seed in 0..80 {
        let options = Options { ignore_time: seed % 4 == 0, ..Options::default() };
        let model = engine::compile(&random_net(seed), &options).model;
        let Some(mut runs) = model.and_then(|model| pair(&model, seed)) else { continue };
        [5, 300].into_iter().for_each(|moves| go_on(&mut runs, moves));
        moves += runs[0].moves();
    }
    assert!(moves > 3000, "{moves}");
}

#[test]
fn a_reaction_network_keeps_its_curves_and_rewinds_across_picks() {
    let mut runs = pair(&predators(), 1).unwrap();
    let mut states = Vec::new();
    for moves in [1000, 30_000, 778, 9001] {
        go_on(&mut runs, moves);
        states.push(runs[1].state());
        runs.iter_mut().for_each(|run| _ = run.fire(TransitionIx::new(0), None));
    }
    let [batched, stepped] = &mut runs;
    assert!(batched.script().picks().len() >= 3);
    for state in states.iter().rev() {
        batched.seek(Point::Move(state.moves));
        assert_eq!(&batched.state(), state);
    }
    // The batches go through the past, with its picks, and on beyond it.
    let end = stepped.moves() + 500;
    assert!(batched.run_steps(u64::MAX, end - batched.moves()));
    assert!((0..500).all(|_| stepped.advance()));
    assert_same(batched, stepped);

    // The engine sums the same means by itself.
    let time = batched.position().time;
    let prey = PlaceIx::new(0);
    let figures = batched.simulation().place_stats(prey, time);
    let track = &batched.curves()[0].track;
    assert!(figures.arrivals > Track::FINE as u64 && track.buckets() <= Track::FINE);
    assert!((track.mean_at(time) / figures.mean.unwrap() - 1.0).abs() < 1e-9);
    let heights = track.steps(0.0..=time, 100).into_iter().map(|[_, count]| count as u64);
    assert_eq!(heights.max(), Some(figures.max));
    assert!(batched.checkpoints().bytes() <= CHECKPOINT_BYTES);
}

#[test]
fn a_colour_is_plotted_alike() {
    let mut runs = pair(&workshop(), 1).unwrap();
    let colour = Quantity::TokensOf(PlaceIx::new(2), Value::Int(1));
    runs.iter_mut().for_each(|run| run.set_plotted(vec![colour.clone()]));
    go_on(&mut runs, 1000);
    assert_eq!(runs[0].curves()[0].track.value_at(1e9), 20.0);
}

#[test]
fn a_time_limit_leaves_no_trace() {
    for model in [predators(), workshop()] {
        let mut runs = pair(&model, 2).unwrap();
        for time in [0.0, 3.5, 12.0, 200.0] {
            let [batched, stepped] = &mut runs;
            Goal::Time(time).run_towards(batched, u64::MAX).unwrap();
            while stepped.next_time().is_some_and(|next| next <= time) {
                stepped.advance();
            }
            assert_same(batched, stepped);
        }
        go_on(&mut runs, 100);
    }
}

#[test]
fn a_clock_that_stops_late_is_still_reported() {
    let model = model(&net(
        r#"places: [(name: "A", initial: "1"), (name: "P")],
        transitions: [(name: "wait", timing: Hold("1.0")), (name: "spin", timing: Hold("0.0"))]"#,
        "A>wait | wait>P | P>spin | spin>P",
    ));
    let outcome = Goal::Time(2.0).run_towards(&mut Run::new(model, 1).unwrap(), u64::MAX);
    assert!(matches!(outcome, Some(Outcome::Failed(why)) if why.contains("in a loop of spin")));
}

#[test]
fn a_fault_ends_the_branch_at_the_last_whole_move() {
    let model = model(&net(
        r#"declarations: "colset C = int with 0..150; var n : C;",
        places: [(name: "P", colour: "C", initial: "1`0")], transitions: [(name: "t", timing: Rate("1.0"))]"#,
        "P>t:n | t>P:n+1",
    ));
    let mut runs = pair(&model, 1).unwrap();
    go_on(&mut runs, 1000);
    assert!(matches!(runs[0].halt(), Some(Halt::Fault(_))));
    runs.iter_mut().for_each(Run::step_back);
    assert_same(&runs[0], &runs[1]);
    assert_eq!((runs[0].halt(), runs[0].steps()), (None, 150));
}

#[test]
fn a_trajectory_is_the_same_in_batches() {
    let mut run = Run::new(predators(), 1).unwrap();
    run.run_steps(u64::MAX, 5000);
    run.fire(TransitionIx::new(0), None);
    run.run_steps(u64::MAX, 25_000);
    let orbit = |stride: u64| {
        let mut cursor = run.cursor_at(0);
        let mut orbit = PhaseTrajectory::start(&[0, 1].map(PlaceIx::new), &mut cursor.simulation);
        while cursor.moves < run.length() {
            let end = run.length().min(cursor.moves + stride);
            orbit.run_batch(&mut cursor, run.script(), end);
            if cursor.moves < run.length() {
                cursor.follow(run.script()).unwrap();
                orbit.observe(&cursor);
            }
        }
        orbit
    };
    assert!(orbit(0).stride > 1 && orbit(4000) == orbit(0));
}
