//! Tests rewinding, branches, goals and saved runs.

use std::sync::Arc;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::playing::{endless, everything, workshop};
use crate::engine::tests::{model, net};
use crate::engine::{Model, PlaceIx, TransitionIx};
use crate::formats;
use crate::net::Net;
use crate::playback::branch::CHECKPOINT_BYTES;
use crate::playback::saved::Restoration;
use crate::playback::snapshot::Snapshot;
use crate::playback::{BranchAction, Goal, Outcome, Pick, Point, Quantity, Run, State};

fn example(text: &str) -> (Net, Arc<Model>) {
    let net = formats::read(text.as_bytes()).unwrap().net;
    let model = model(&net);
    (net, model)
}

fn philosophers() -> (Net, Arc<Model>) {
    example(include_str!("../../../nets/philosophers.ron"))
}

fn examples() -> [(Net, Arc<Model>); 5] {
    [
        philosophers(),
        example(include_str!("../../../nets/queue.ron")),
        example(include_str!("../../../nets/alternating-bit.ron")),
        example(include_str!("../../../nets/job-classes.ron")),
        example(include_str!("../../../nets/timeout-interrupt.ron")),
    ]
}

fn run_towards(run: &mut Run, goal: Goal) -> Outcome {
    std::iter::repeat_with(|| goal.run_towards(run, 100)).flatten().next().unwrap()
}

/// Makes steps and occasional picks, and returns the state before and after each.
fn step_and_pick(run: &mut Run, random: &mut Xoshiro256PlusPlus, turns: usize) -> Vec<State> {
    let mut states = vec![run.state()];
    for _ in 0..turns {
        let choices = run.simulation().choices(4);
        if choices.is_empty() || random.random_bool(0.8) {
            run.step();
        } else {
            let choice = &choices[random.random_range(0..choices.len())];
            run.fire(choice.transition, Some(choice.binding.clone()));
        }
        states.push(run.state());
    }
    states.dedup();
    states
}

#[test]
fn going_back_and_forward_again_meets_the_same_states_across_picks_and_branches() {
    let mut branched = 0;
    for (seed, (_, model)) in (0..).zip(examples()) {
        let random = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut run = Run::new(model, seed).unwrap();
        let first = step_and_pick(&mut run, random, 300);
        for state in first.iter().rev().skip(1).take(40) {
            run.step_back();
            assert_eq!(&run.state(), state);
        }
        run.seek(Point::Move(0));
        for state in &first[1..] {
            run.step();
            assert_eq!(&run.state(), state);
        }
        run.seek(Point::Move(first[first.len() / 2].moves));
        let second = step_and_pick(&mut run, random, 200);
        let number = run.branch_info().number;
        branched += run.inactive_branches().len();
        for (number, states) in [(1, &first), (number, &second)] {
            run.act_on_branch(number, BranchAction::Switch);
            for state in states.iter().rev().step_by(23) {
                run.seek(Point::Move(state.moves));
                assert_eq!(&run.state(), state);
            }
        }
    }
    assert!(branched >= 3);
}

#[test]
fn a_step_or_a_time_is_found_wherever_the_search_starts() {
    let mut run = Run::new(examples()[1].1.clone(), 3).unwrap();
    let mut marks = vec![run.position()];
    marks.extend((0..900).map(|_| (run.advance(), run.position()).1));
    for mark in marks.iter().rev().step_by(37).chain(marks.iter().step_by(41)) {
        run.seek(Point::Step(mark.steps));
        assert_eq!(Some(&run.position()), marks.iter().find(|each| each.steps == mark.steps));
        run.seek(Point::Time(mark.time));
        assert_eq!(Some(&run.position()), marks.iter().rfind(|each| each.time <= mark.time));
    }
}

#[test]
fn only_firing_something_else_starts_a_branch_whose_curves_forget_the_old_future() {
    let model = model(&net(
        r#"places: [(name: "P", initial: "9"), (name: "A"), (name: "B")],
        transitions: [(name: "a", weight: "1e12"), (name: "b")]"#,
        "P>a | a>A | P>b | b>B",
    ));
    let a = TransitionIx::new(0);
    let b = TransitionIx::new(1);
    let mut run = Run::new(model, 1).unwrap();
    run.set_plotted(vec![Quantity::Tokens(PlaceIx::new(1))]);
    while run.advance() {}
    run.seek(Point::Step(3));
    run.fire(a, None);
    assert_eq!((run.moves(), run.length(), run.inactive_branches().len()), (4, 9, 0));
    run.fire(b, None);
    assert_eq!((run.branch_info().number, run.moves(), run.length()), (2, 5, 5));
    assert_eq!(run.curves()[0].track.value_at(9.0), 4.0);
    assert_eq!(run.inactive_branches()[0].curves[0].track.value_at(9.0), 9.0);

    run.act_on_branch(1, BranchAction::Switch);
    run.seek(Point::Step(4));
    run.fire(b, None);
    assert_eq!(
        (run.branch_info().number, run.inactive_branches().len()),
        (2, 1),
        "the same pick again"
    );
    run.act_on_branch(2, BranchAction::Delete);
    run.act_on_branch(1, BranchAction::Delete);
    assert_eq!((run.branch_info().number, run.length(), run.inactive_branches().len()), (1, 9, 0));
}

#[test]
fn a_colour_chosen_in_the_past_is_filled_in_to_the_end_of_the_branch() {
    let mut run = Run::new(workshop(), 1).unwrap();
    while run.advance() {}
    run.seek(Point::Step(5));
    run.set_plotted(vec![Quantity::TokensOf(PlaceIx::new(2), crate::lang::Value::Int(1))]);
    while run.backfill_one_move() {}
    assert_eq!((run.curves()[0].track.value_at(1e9), run.steps()), (20.0, 5));
}

#[test]
fn checkpoints_keep_to_their_budget_and_stay_evenly_spread() {
    let mut run = Run::new(endless(), 1).unwrap();
    let size = size_of::<crate::playback::Cursor>() + run.simulation().footprint();
    run.checkpoints().set_budget(32 * size);
    while run.moves() < 100_000 {
        run.advance();
        assert!(run.checkpoints().bytes() <= 32 * size);
    }
    let replayed = |moves| moves - run.nearest(Point::Move(moves)).moves;
    assert!((0..100_000).step_by(97).all(|moves| replayed(moves) <= 2 * 100_000 / 32));

    // With the checkpoints that fit, replaying 50,000 moves of two microseconds reaches any point.
    let size = Run::new(philosophers().1, 1).unwrap().simulation().footprint();
    assert!(2 * 20_000_000 / (CHECKPOINT_BYTES / size).min(2048) < 50_000);
}

#[test]
fn each_kind_of_goal_stops_where_it_says() {
    let model = examples()[1].1.clone();
    let mut run = Run::new(model.clone(), 1).unwrap();
    for time in [50.0, 20.0] {
        assert_eq!(run_towards(&mut run, Goal::Time(time)), Outcome::Reached);
        assert!(run.position().time <= time && run.next_time().unwrap() > time);
    }
    run_towards(&mut run, Goal::Steps(400));
    assert_eq!(run.steps(), 400);
    let finish = model.transition_named("finish").unwrap();
    let before = run.simulation().firings(finish);
    run_towards(&mut run, Goal::Firing(finish));
    assert_eq!(run.simulation().firings(finish), before + 1);
    run_towards(&mut run, Goal::Condition(model.condition("tokens(Waiting) >= 25").unwrap()));
    assert_eq!(run.state().places[0].count, 25);
    let faulty = model.condition("1 div (0 * tokens(Busy)) = 1").unwrap();
    assert!(matches!(run_towards(&mut run, Goal::Condition(faulty)), Outcome::Failed(_)));
    let mut run = Run::new(workshop(), 1).unwrap();
    assert_eq!(run_towards(&mut run, Goal::Steps(1000)), Outcome::Halted);
}

#[test]
fn a_loop_that_stops_the_clock_is_reported() {
    let outcome = run_towards(&mut Run::new(endless(), 1).unwrap(), Goal::Time(1.0));
    assert!(matches!(outcome, Outcome::Failed(why) if why.contains("in a loop of t")));
}

fn saved_text(net: &Net, model: &Model, run: &Run, seed: u64) -> String {
    let snapshot = Snapshot {
        conflict: Vec::new(),
        run: 1,
        version: 0,
        answered: 0,
        axis: run.axis(),
        state: Arc::new(run.state()),
        events: None,
        curves: Vec::new(),
        plotted_values: Vec::new(),
        halt: None,
        branch: run.branch_info().clone(),
        inactive: run.inactive_branches(),
        outcome: None,
        records: Vec::new(),
    };
    formats::run::to_text(net, snapshot.saved(model, seed)).unwrap()
}

fn replay(text: &str) -> Result<Run, String> {
    let (net, saved) = formats::run::read(text).map_err(|error| error.to_string())?;
    let mut restoration = Restoration::new(Run::new(model(&net), saved.seed).unwrap(), saved);
    match std::iter::repeat_with(|| restoration.proceed(100)).flatten().next() {
        Some(Outcome::Failed(reason)) => Err(reason),
        _ => Ok(restoration.run),
    }
}

#[test]
fn a_saved_run_comes_back_with_every_branch() {
    for (seed, (net, model)) in (0..).zip(examples()) {
        let random = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut run = Run::new(model.clone(), seed).unwrap();
        run.set_plotted(everything(&model));
        step_and_pick(&mut run, random, 80);
        run.seek(Point::Step(20));
        step_and_pick(&mut run, random, 80);
        run.step_back();
        let text = saved_text(&net, &model, &run, seed);
        let again = replay(&text).unwrap();
        assert_eq!(again.state(), run.state());
        assert_eq!(saved_text(&net, &model, &again, seed), text);
    }
}

#[test]
fn a_file_that_does_not_fit_says_where_and_why() {
    let net = net(
        r#"places: [(name: "P", initial: "3"), (name: "Q", initial: "1")],
        transitions: [(name: "a"), (name: "b"), (name: "never", guard: "false")]"#,
        "P>a | Q>b",
    );
    let model = model(&net);
    let mut run = Run::new(model.clone(), 1).unwrap();
    run.pick(Pick::Together(
        model.transition_indices().take(2).map(|t| (t, [].into_iter().collect())).collect(),
    ));
    let text = saved_text(&net, &model, &run, 1);
    assert_eq!(replay(&text).unwrap().state(), run.state());
    for (old, new, complaint) in [
        ("format: 2", "format: 3, novelty: 1", "format 3, from a newer Tokenplay"),
        ("seed:", "sede:", "line 3"),
        ("transition: \"b\"", "transition: \"c\"", "after move 0, the net has no transition c"),
        ("transition: \"b\"", "transition: \"never\"", "never cannot fire"),
        ("steps: 2", "steps: 3", "saved at step 3"),
        ("moves: 2", "moves: 99", "the net is dead"),
        ("after: 0", "after: 2", "not in order"),
        ("branch: 1", "branch: 7", "no branch 7"),
        ("places:", "plaices:", "within `net`"),
    ] {
        let error = replay(&text.replacen(old, new, 1)).err().expect(new);
        assert!(error.contains(complaint), "{error}");
    }
}
