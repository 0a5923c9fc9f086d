//! Tests that every lesson of the course is sound and can be solved.

use super::attempts::{Attempt, attempts, edited};
use super::{LESSONS, Lesson};
use crate::engine::{Options, compile};
use crate::lesson::{BUDGET, Outcome, check, judge};
use crate::task::Progress;

fn outcome(lesson: &Lesson, exercise: usize, attempt: &Attempt) -> Result<Outcome, String> {
    let (answer, edits) = match attempt {
        Attempt::Say(answer) => (Some(answer), &[][..]),
        Attempt::Edit(edits) => (None, &edits[..]),
    };
    let (set, work) = (lesson.net(), edited(lesson, edits));
    let exercise = &set.worksheet.exercises[exercise];
    let verdict = judge(&set, exercise, &work, answer, BUDGET, &Progress::default());
    match verdict.outcome {
        Outcome::Right | Outcome::Wrong if !verdict.remarks.is_empty() => Ok(verdict.outcome),
        Outcome::Right => Ok(Outcome::Right),
        _ => Err(format!("{verdict:?}")),
    }
}

#[test]
fn every_exercise_takes_a_right_answer_and_refuses_a_plausible_wrong_one() {
    for lesson in LESSONS {
        let attempts = attempts(lesson);
        assert_eq!(attempts.len(), lesson.net().worksheet.exercises.len(), "{}", lesson.id);
        for (i, (right, wrong)) in attempts.iter().enumerate() {
            let outcomes = [right, wrong].map(|attempt| outcome(lesson, i, attempt));
            assert_eq!(outcomes, [Ok(Outcome::Right), Ok(Outcome::Wrong)], "{} {i}", lesson.id);
            if let Attempt::Edit(_) = right {
                let untouched = outcome(lesson, i, &Attempt::Edit(Vec::new()));
                assert_ne!(untouched, Ok(Outcome::Right), "{} {i}", lesson.id);
            }
        }
    }
}

#[test]
fn no_lesson_has_a_warning_or_a_faulty_question() {
    for lesson in LESSONS {
        let net = lesson.net();
        let warnings = compile(&net, &Options::default()).diagnostics;
        assert!(warnings.is_empty(), "{}: {warnings:?}", lesson.id);
        assert!(check(&net).is_empty(), "{}: {:?}", lesson.id, check(&net));
    }
}

/// With room for k, the queue is M/M/1/k at a load of 1, and serves 2k / (k + 1) a minute.
#[test]
fn only_the_least_room_that_is_enough_solves_the_last_exercise() {
    let queues = LESSONS.iter().find(|lesson| lesson.id == "queues").unwrap();
    let is_right = |room: &u32| {
        let attempt = Attempt::Edit(vec![(r#"initial: "3""#, format!(r#"initial: "{room}""#))]);
        outcome(queues, 2, &attempt) == Ok(Outcome::Right)
    };
    let least = (1..).find(|&k| 2.0 * f64::from(k) / f64::from(k + 1) > 1.7).unwrap();
    assert_eq!(Vec::from_iter((1..=12).filter(is_right)), [least]);
}
