//! Tests of predictions and of the explanations of wrong ones.

use super::Outcome::{Faulty, Right, Unanswered, Wrong};
use super::*;

#[test]
fn each_wrong_tick_and_each_missed_one_is_explained() {
    let task = r#"Enabled(after: ["l1"])"#;
    assert_eq!(answered(LOCKS, task, r#"Enabled(["r1", "l2", "r1"])"#).outcome, Right);
    let verdict = answered(LOCKS, task, r#"Enabled(["l1", "l2"])"#);
    assert_says(&verdict, Wrong, "l1 cannot fire: A is empty. r1 can fire: B has 1 token.");
    assert_eq!(verdict.remarks[1].elements, ["r1"]);
    assert_eq!(answered(LOCKS, task, "Clock(1)").outcome, Unanswered);
    assert_eq!(answered(LOCKS, r#"Enabled(after: ["l2"])"#, "Enabled([])").outcome, Faulty);
}

#[test]
fn what_fires_next_depends_on_time() {
    let race = rivals(r#"Race("1")"#, r#"Race("2")"#);
    assert_eq!(answered(&race, "Enabled()", r#"Enabled(["a"])"#).outcome, Right);
    assert_says(&answered(&race, "Enabled()", r#"Enabled(["a", "b"])"#), Wrong, "until t = 2");
    let held = ring(r#"Hold("3")"#, "Immediate");
    assert_eq!(answered(&held, r#"Enabled(after: ["a"])"#, r#"Enabled(["b"])"#).outcome, Right);
}

#[test]
fn bindings_are_compared_by_value_and_offered_among_near_misses() {
    let task = r#"Bindings(of: "pick")"#;
    assert_eq!(answered(NUMBERS, task, r#"Bindings(["n=3", "n = 1 + 1"])"#).outcome, Right);
    let verdict = answered(NUMBERS, task, r#"Bindings(["n = 1", "n = 2", "n = 4"])"#);
    assert_eq!(verdict.remarks.len(), 3);
    for words in ["n >= least fails", "In has no 4", "can fire with n = 3"] {
        assert_says(&verdict, Wrong, words);
    }
    assert_says(&answered(NUMBERS, task, r#"Bindings([""])"#), Wrong, "gives n no value");

    let set = with_task(NUMBERS, task);
    let AnswerForm::Bindings(options) = pose(&set, &set.worksheet.exercises[0]).unwrap().form
    else {
        panic!("bindings are asked for");
    };
    assert_eq!(options, ["n = 1", "n = 2", "n = 3", "n = 4"]);
}

#[test]
fn markings_are_compared_as_multisets() {
    let task = r#"Marking(fire: "pick(n = 2)")"#;
    let marking = |tokens: &str| answered(NUMBERS, task, &format!("Marking({{{tokens}}})"));
    assert_eq!(marking(r#""Out": "2", "In": "1`3 ++ 1`1++1`2""#).outcome, Right);
    assert_says(
        &marking(r#""In": "1`1 ++ 1`2 ++ 1`3""#),
        Wrong,
        "Out has no tokens before. pick puts 1`2, which leaves 1`2, not none.",
    );
    assert_says(&marking(r#""Out": "1`""#), Wrong, "cannot be read");
    assert_says(&marking(r#""Out": "n""#), Wrong, "not a fixed");

    let task = r#"Marking(after: ["l1"], fire: "l2")"#;
    assert_eq!(answered(LOCKS, task, r#"Marking({"A": "1", "B": "1", "L": "0"})"#).outcome, Right);
    let verdict = answered(LOCKS, task, r#"Marking({"A": "1", "B": "2"})"#);
    assert_says(&verdict, Wrong, "takes 1 token and puts 1 token, which leaves 1 token, not 2.");
}

#[test]
fn the_clock_is_right_to_two_decimals_and_tells_its_story() {
    let fields = ring(r#"Hold("10.0 / 3.0")"#, r#"Race("2")"#);
    let clock = |time| answered(&fields, r#"Clock(after: ["a"], fire: "b")"#, time);
    assert_eq!(clock("Clock(5.33)").outcome, Right);
    assert_eq!([clock("Clock(5.3)").outcome, clock("Clock(NaN)").outcome], [Wrong; 2]);
    assert_says(
        &clock("Clock(2)"),
        Wrong,
        "not 2. a starts at t = 0; a ends at t = 3.33. Just before",
    );
}

#[test]
fn the_engines_own_answer_is_right() {
    let signed = NUMBERS.replace("1..4", "~4..4").replace("1`1", "1`(~1)");
    for task in ["Enabled()", r#"Bindings(of: "pick")"#, r#"Marking(fire: "pick(n = 3)")"#] {
        let mut set = with_task(&signed, task);
        let right = pose(&set, &set.worksheet.exercises[0]).unwrap().right.unwrap();
        set.worksheet.answers.push(("Q".into(), right));
        assert_eq!(judged(&set, &set), Verdict::of(Vec::new()), "{task}");
    }
}

#[test]
fn a_reason_about_a_later_marking_says_when_that_is() {
    let holding = ring(r#"Hold("2")"#, "Immediate");
    let verdict = answered(&holding, r#"Enabled(after: ["a"])"#, "Enabled([])");
    assert_says(&verdict, Wrong, "At t = 2, b can fire: Q has 1 token");
    let set = with_task(&holding, r#"Enabled(after: ["a"])"#);
    assert!(question(&set.worksheet.exercises[0], &set).starts_with("a has started."));
}
