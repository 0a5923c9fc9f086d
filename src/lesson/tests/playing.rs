//! Tests of the goals that a student reaches by playing.

use super::Outcome::{Right, Wrong};
use super::*;

fn played(fields: &str, goal: &str, moves: &str) -> Verdict {
    answered(fields, &format!("Reach(goal: {goal})"), &format!("Played([{moves}])"))
}

#[test]
fn a_deadlock_is_reached_by_legal_moves_within_the_limit() {
    assert_says(&played(LOCKS, "Deadlock", r#""l1", "r1""#), Right, "in 2 firings");
    assert_says(&played(LOCKS, "Deadlock", r#""l1""#), Wrong, "l2 and r1 can still fire");
    assert_says(&played(LOCKS, "Deadlock", r#""l1", "l1""#), Wrong, "After l1: l1 cannot fire");
    assert_says(&played(LOCKS, "Deadlock", r#""l1", "x""#), Wrong, "no transition x");
    let long = r#""l1", "l2", "l1", "r1""#;
    assert_eq!(played(LOCKS, "Deadlock, within: 4", long).outcome, Right);
    assert_says(&played(LOCKS, "Deadlock, within: 3", long), Wrong, "the limit is 3");
}

#[test]
fn markings_and_conditions_are_goals() {
    let goal = r#"Marking({"Out": "2`2"})"#;
    assert_eq!(played(NUMBERS, goal, r#""pick(n = 2)", "pick(n = 2)""#).outcome, Right);
    let verdict = played(NUMBERS, goal, r#""pick(n = 2)", "pick(n = 3)""#);
    assert_says(&verdict, Wrong, "Out has 1`2 ++ 1`3 but should have 2`2");
    let goal = r#"Condition("tokens(R) = 1")"#;
    assert_eq!(played(LOCKS, goal, r#""r1""#).outcome, Right);
    assert_says(&played(LOCKS, goal, r#""l1""#), Wrong, "tokens(R) = 1 is still false");
}

#[test]
fn time_passes_after_the_last_move_and_forbids_moves_too() {
    let held = ring(r#"Hold("3")"#, "Immediate");
    assert_eq!(played(&held, r#"Marking({"Q": "1"})"#, r#""a""#).outcome, Right);
    assert_says(&played(&held, "Deadlock", r#""a""#), Wrong, "b can still fire");
    let race = rivals(r#"Race("1")"#, r#"Race("2")"#);
    assert_says(&played(&race, "Deadlock", r#""b""#), Wrong, "cannot fire yet");
}

#[test]
fn a_long_wrong_run_with_free_moments_is_wrong() {
    let open = ring(r#"Interval("1", "2")"#, r#"Interval("1", "2")"#);
    assert_says(&played(&open, "Deadlock", &r#""a", "b", "#.repeat(15)), Wrong, "After 30 firings");
}
