//! Test nets and helpers for exercises, and tests of checking, wording and handouts.

mod building;
mod grading;
mod playing;
mod predicting;
mod recognising;

use super::*;
use crate::formats;

/// Two processes that take two locks in opposite orders.
const LOCKS: &str = r#"
    places: [(name: "A", initial: "1"), (name: "B", initial: "1"), (name: "L"), (name: "R")],
    transitions: [(name: "l1"), (name: "l2"), (name: "r1"), (name: "r2", label: "right ends")],
    arcs: [
        (from: "A", to: "l1"), (from: "l1", to: "L"), (from: "L", to: "l2"), (from: "B", to: "l2"),
        (from: "l2", to: "A"), (from: "l2", to: "B"),
        (from: "B", to: "r1"), (from: "r1", to: "R"), (from: "R", to: "r2"), (from: "A", to: "r2"),
        (from: "r2", to: "A"), (from: "r2", to: "B"),
    ],"#;

/// `pick` moves any number but 1, and `big` needs a 3 to have been moved.
const NUMBERS: &str = r#"
    declarations: "colset N = int with 1..4; var n : N; val least = 2;",
    places: [(name: "In", colour: "N", initial: "1`1 ++ 2`2 ++ 1`3"), (name: "Out", colour: "N")],
    transitions: [(name: "pick", guard: "n >= least"), (name: "big")],
    arcs: [
        (from: "In", to: "pick", inscription: "n"), (from: "pick", to: "Out", inscription: "n"),
        (from: "Out", to: "big", inscription: "3"),
    ],"#;

/// One token goes round `a` and `b`.
fn ring(a: &str, b: &str) -> String {
    format!(
        r#"places: [(name: "P", initial: "1"), (name: "Q")],
        transitions: [(name: "a", timing: {a}), (name: "b", timing: {b})],
        arcs: [(from: "P", to: "a"), (from: "a", to: "Q"), (from: "Q", to: "b"), (from: "b", to: "P")],"#
    )
}

/// `a` and `b` compete for one token.
fn rivals(a: &str, b: &str) -> String {
    ring(a, b).replace(r#"(from: "Q", to: "b"), (from: "b", to: "P")"#, r#"(from: "P", to: "b")"#)
}

fn net(fields: &str) -> Net {
    formats::read(format!("Net({fields})").as_bytes()).unwrap().net
}

fn with_task(fields: &str, task: &str) -> Net {
    net(&format!(r#"{fields} exercises: [(title: "Q", task: {task})],"#))
}

fn judged(set: &Net, work: &Net) -> Verdict {
    let (exercise, budget) = (&set.worksheet.exercises[0], Budget { states: 2_000, ..BUDGET });
    judge(set, exercise, work, answer_in(work, exercise), budget, &Progress::default())
}

fn answered(fields: &str, task: &str, answer: &str) -> Verdict {
    judged(&with_task(fields, task), &net(&format!(r#"answers: {{"Q": {answer}}}"#)))
}

#[track_caller]
fn assert_says(verdict: &Verdict, outcome: Outcome, words: &str) {
    let texts: Vec<_> = verdict.remarks.iter().map(|remark| remark.text.as_str()).collect();
    assert!(verdict.outcome == outcome && texts.join(" ").contains(words), "{verdict:#?}");
}

#[test]
fn a_teachers_mistakes_are_found() {
    let fixed = ring(r#"Hold("1")"#, r#"Hold("2")"#);
    let drawn = ring(r#"Hold("uniform(1.0, 2.0)")"#, r#"Hold("2")"#);
    let open = ring(r#"Interval("1", "2")"#, "Immediate");
    for (fields, task, words) in [
        (LOCKS, r#"Enabled(after: ["l1", "l1"])"#, "Firing 2 of the question"),
        (NUMBERS, r#"Bindings(of: "pik")"#, "It has pick, but"),
        (NUMBERS, r#"Bindings(of: "big")"#, "no variables"),
        (NUMBERS, r#"Marking(fire: "pick")"#, "several bindings"),
        (&drawn, r#"Clock(after: ["a"], fire: "b")"#, "depends on chance"),
        (&open, r#"Clock(fire: "a")"#, "several moments"),
        (LOCKS, r#"Reach(goal: Marking({"L": "2"}))"#, "cannot be reached."),
        (LOCKS, "Reach(goal: Deadlock, within: 1)", "cannot be reached in 1 firing"),
        (LOCKS, r#"Reach(goal: Marking({"A": "1"}))"#, "before anything has fired"),
        (&open, r#"Reach(goal: Condition("tokens(Q) = 2"))"#, "cannot be reached"),
        (NUMBERS, r#"Reach(goal: Marking({"Outt": "1`2"}))"#, "It has Out, but"),
        (NUMBERS, r#"Build([Always("tokens(Outt) = 0")])"#, "`Out`"),
        (NUMBERS, r#"Build([Possible(["pick(m = 1)"])])"#, "no variable m"),
        (NUMBERS, r#"Build([Live, Keep(["pik"])])"#, "It has pick, but"),
        (&fixed, "Build([Live, Safe])", "already"),
        (&fixed, "Build([])", "no requirement"),
    ] {
        let flaws = check(&with_task(fields, task));
        assert!(flaws.len() == 1 && flaws[0].message.contains(words), "{task}: {flaws:?}");
    }
    for task in ["Enabled()", "Reach(goal: Deadlock, within: 2)", "Build([Live, Keep([])])"] {
        assert_eq!(check(&with_task(LOCKS, task)), []);
    }
}

#[test]
fn a_requirement_may_name_what_the_text_asks_the_student_to_add() {
    let task = r#"Build([Possible(["undo"]), Reachable("tokens(Done) = 1")])"#;
    let mut set = with_task(LOCKS, task);
    assert_eq!(check(&set).len(), 2);
    set.worksheet.exercises[0].text = "Add a transition undo and a place Done.".into();
    assert_eq!(check(&set), []);
}

#[test]
fn questions_use_the_labels_on_the_canvas() {
    let asked = |task| {
        let set = with_task(LOCKS, task);
        question(&set.worksheet.exercises[0], &set)
    };
    assert_eq!(
        asked(r#"Marking(after: ["r1"], fire: "r2")"#),
        "r1 has fired. What is the marking just after right ends fires?"
    );
    assert_eq!(
        asked(r#"Reach(goal: Marking({"L": "1", "B": "0"}), within: 2)"#),
        "Play the net until L has 1 token and B is empty, in at most 2 firings."
    );
}

#[test]
fn a_handout_keeps_the_net_as_set_and_no_answers() {
    let mut teacher = with_task(LOCKS, "Enabled()");
    teacher.worksheet.answers.push(("Q".into(), Answer::Clock(1.0)));
    let mut copy = hand_out(&teacher);
    assert_eq!(copy.worksheet.exercises, teacher.worksheet.exercises);
    assert_eq!(copy.worksheet.answers, []);
    copy.top.arcs.clear();
    assert!(as_set(&copy).same_meaning(&teacher));
    assert_eq!(hand_out(&copy), hand_out(&teacher));
}
