//! Grading a submission after the sheet, or the student's copy of it, has been changed.

use super::*;
use crate::lesson::grading::Provenance::{self, *};
use crate::lesson::grading::{Plan, submissions};

const NET: &str = r#"
    declarations: "val most = 2;",
    places: [(name: "Idle", initial: "1", at: (0, 0)), (name: "Busy")],
    transitions: [(name: "start", guard: "tokens(Busy) < most"), (name: "stop")],
    arcs: [
        (from: "Idle", to: "start"), (from: "start", to: "Busy"),
        (from: "Busy", to: "stop"), (from: "stop", to: "Idle"),
    ],"#;
const FIRST: &str = r#"(title: "First", task: Enabled()),"#;
const NEXT: &str = r#"(title: "Next", points: 2, task: Enabled(after: ["start"])),"#;
const TWO: &str = r#"(title: "Two", points: 4, task: Build([
    Reachable("tokens(Busy) = 2"), Keep(["start", "Busy"]),
])),"#;

/// Pairs of a piece of the sheet's text and what it becomes.
type Edits<'a> = &'a [(&'a str, &'a str)];

const TWO_TOKENS: (&str, &str) = (r#"initial: "1""#, r#"initial: "2""#);
const ALL_POINTS: [Option<u32>; 3] = [Some(1), Some(2), Some(4)];

fn sheet(edits: Edits) -> Net {
    let text = format!("{NET} exercises: [{FIRST} {NEXT} {TWO}],");
    net(&edits.iter().fold(text, |text, (from, to)| {
        assert!(text.contains(from), "{from}");
        text.replace(from, to)
    }))
}

/// A student's copy of `set` that has these ticks for the predictions, and a second token.
fn submission(set: &Net, ticks: [&[&str]; 2]) -> Net {
    let mut work = hand_out(set);
    for (exercise, names) in set.worksheet.exercises.iter().zip(ticks) {
        let names = names.iter().map(|&name| name.into()).collect();
        work.worksheet.answers.push((exercise.title.clone(), Answer::Enabled(names)));
    }
    let idle = *work.top.places.keys().next().unwrap();
    work.top.places[&idle].initial = "2".into();
    work
}

fn solved() -> Net {
    submission(&sheet(&[]), [&["start"], &["stop"]])
}

/// The teacher's copy after handing out these versions and then becoming `now`, saved and opened.
fn recorded(versions: &[Net], mut now: Net) -> Net {
    for version in versions {
        let mut version = version.clone();
        version.worksheet.handed_out = now.worksheet.handed_out;
        now.worksheet.handed_out = record_handout(&version);
    }
    formats::read(formats::to_ron(&now).as_bytes()).unwrap().net
}

#[derive(Debug)]
struct Graded {
    points: Vec<Option<u32>>,
    provenance: Provenance,
    review: bool,
    remarks: String,
}

fn grade(teacher: &Net, work: &Net) -> Graded {
    let folder = tempfile::tempdir().unwrap();
    formats::save(work, &folder.path().join("work.ron")).unwrap();
    let files = submissions(&[folder.path().into()], &[]);
    let grades =
        crate::lesson::grading::grade(teacher, &files, Plan::default(), &Progress::default());
    let row = &grades.rows[0];
    Graded {
        points: row.grades.iter().map(|grade| grade.points).collect(),
        provenance: row.provenance.unwrap(),
        review: row.needs_review(),
        remarks: grades.remarks(row).join("\n"),
    }
}

impl Graded {
    #[track_caller]
    fn is(&self, points: &[Option<u32>], provenance: Provenance, review: bool) -> &Self {
        let found = (&self.points[..], self.provenance, self.review);
        assert_eq!(found, (points, provenance, review), "{}", self.remarks);
        self
    }

    #[track_caller]
    fn says(&self, words: &str) {
        assert!(self.remarks.contains(words), "{}", self.remarks);
    }
}

#[test]
fn changes_that_mean_nothing_cost_nothing_and_raise_no_warning() {
    let swap = |a, b| [(a, "\0"), (b, a), ("\0", b)];
    let cases: [Edits; 10] = [
        &[],
        &[("First", "Warm up"), ("Two", "Both at once")],
        &swap("First", "Next"),
        &[("task: Enabled()", r#"text: "Look.", hint: "Left.", task: Enabled()"#)],
        &[("at: (0, 0)", r#"at: (80, 40), label: "At rest""#)],
        &[
            ("val most = 2;", "val most=2; (* the limit *)"),
            ("arcs:", r#"notes: [(text: "Hi")], arcs:"#),
        ],
        &[("Busy", "Working"), ("start", "begin")],
        &[("Busy", "Working"), ("start", "begin"), ("Next", "Then"), ("Two", "Both")],
        &swap("start", "stop"),
        &[
            (r#"(from: "Idle", to: "start"),"#, ""),
            ("\n    ],", r#"(from: "Idle", to: "start")],"#),
        ],
    ];
    let wrong = submission(&sheet(&[]), [&["stop"], &["start"]]);
    for edits in cases {
        println!("{edits:?}");
        for teacher in [sheet(edits), recorded(&[sheet(&[])], sheet(edits))] {
            grade(&teacher, &solved()).is(&ALL_POINTS, Current, false);
            grade(&teacher, &wrong).is(&[Some(0), Some(0), Some(4)], Current, false);
            assert_eq!(changed_since_handout(&teacher), None);
        }
    }
}

#[test]
fn order_and_points_are_those_of_the_teachers_copy() {
    let teacher =
        sheet(&[(FIRST, ""), (TWO, &format!("{TWO} {FIRST}")), ("points: 2", "points: 9")]);
    grade(&teacher, &solved()).is(&[Some(9), Some(4), Some(1)], Current, false);
}

#[test]
fn a_students_own_node_may_have_the_name_that_the_teacher_has_since_chosen() {
    let mut work = solved();
    work.add_place(crate::net::Place::named("Working"));
    grade(&sheet(&[("Busy", "Working")]), &work).is(&ALL_POINTS, Current, false);
}

#[test]
fn an_added_exercise_is_left_to_the_teacher() {
    let now =
        sheet(&[(FIRST, &format!(r#"(title: "New", task: Marking(fire: "start")), {FIRST}"#))]);
    let points = [None, Some(1), Some(2), Some(4)];
    grade(&now, &solved()).is(&points, Altered, true).says("not on this student’s sheet");
    grade(&recorded(&[sheet(&[])], now), &solved()).is(&points, Earlier, true);
}

#[test]
fn a_removed_exercise_does_not_count() {
    let now = sheet(&[(FIRST, "")]);
    grade(&now, &solved()).is(&[Some(2), Some(4)], Current, false).says("“First” is not on your");
    grade(&recorded(&[sheet(&[])], now), &solved()).is(&[Some(2), Some(4)], Earlier, false);
}

#[test]
fn a_changed_question_is_graded_as_it_was_handed_out_or_else_flagged() {
    let now = sheet(&[(r#"after: ["start"]"#, r#"after: ["start", "stop"]"#)]);
    let graded = grade(&now, &solved());
    graded.is(&[Some(1), None, Some(4)], Altered, true).says("in exercise “Next”");
    let teacher = recorded(&[sheet(&[])], now);
    grade(&teacher, &solved()).is(&ALL_POINTS, Earlier, false).says("Graded as it was handed out");
    assert!(changed_since_handout(&teacher).unwrap().contains("exercise “Next”"));
}

#[test]
fn a_requirement_that_has_been_eased_since_is_left_to_the_teacher() {
    let strict = sheet(&[("Keep([", r#"Safe, Keep(["#)]);
    let work = submission(&strict, [&["start"], &["stop"]]);
    let graded = grade(&recorded(&[strict], sheet(&[])), &work);
    graded.is(&[Some(1), Some(2), None], Earlier, true).says("right as it is set now");
}

#[test]
fn a_changed_net_is_graded_as_it_was_handed_out_or_else_flagged() {
    for edits in [&[TWO_TOKENS][..], &[TWO_TOKENS, ("stop", "finish"), ("Next", "Then")]] {
        let now = sheet(edits);
        let graded = grade(&now, &solved());
        graded.is(&[Some(1), None, Some(4)], Altered, true).says("differs from yours in Idle.");
        let teacher = recorded(&[sheet(&[])], now);
        grade(&teacher, &solved()).is(&ALL_POINTS, Earlier, false);
        assert!(changed_since_handout(&teacher).unwrap().ends_with("in Idle."));
    }
    // The way out that the flag names.
    grade(&hand_out(&sheet(&[])), &solved()).is(&ALL_POINTS, Current, false);
}

#[test]
fn each_of_two_handouts_in_one_class_is_graded_against_its_own() {
    let (first, second) = (sheet(&[]), sheet(&[TWO_TOKENS]));
    let teacher = recorded(&[first.clone(), second.clone(), second.clone()], second.clone());
    assert_eq!((teacher.worksheet.handed_out.len(), changed_since_handout(&teacher)), (2, None));
    let ticks: [[&[&str]; 2]; 2] = [[&["start"], &["stop"]], [&["start"], &["start", "stop"]]];
    let one_wrong = [Some(1), Some(0), Some(4)];
    grade(&teacher, &submission(&first, ticks[0])).is(&ALL_POINTS, Earlier, false);
    grade(&teacher, &submission(&first, ticks[1])).is(&one_wrong, Earlier, false);
    grade(&teacher, &submission(&second, ticks[0])).is(&one_wrong, Current, false);
    grade(&teacher, &submission(&second, ticks[1])).is(&ALL_POINTS, Current, false);
}

#[test]
fn a_student_gains_nothing_by_editing_the_sheet() {
    for teacher in [sheet(&[]), recorded(&[sheet(&[])], sheet(&[]))] {
        let own_net = submission(&sheet(&[TWO_TOKENS]), [&["start"], &["start", "stop"]]);
        grade(&teacher, &own_net).is(&[Some(1), None, Some(4)], Altered, true);

        let easy = sheet(&[(r#"after: ["start"]"#, ""), ("tokens(Busy) = 2", "true")]);
        let mut own_questions = submission(&easy, [&["start"], &["start"]]);
        own_questions.top = easy.top.clone();
        grade(&teacher, &own_questions).is(&[Some(1), None, None], Altered, true);

        // A record of handouts counts only in the teacher's own file.
        let mut own_record = own_net.clone();
        own_record.worksheet.handed_out = record_handout(&own_net);
        grade(&teacher, &own_record).is(&[Some(1), None, Some(4)], Altered, true);
    }
}

#[test]
fn files_that_are_nobodys_work_are_flagged() {
    let old = sheet(&[]);
    let new = recorded(std::slice::from_ref(&old), old.clone());
    for teacher in [&old, &new] {
        grade(teacher, &hand_out(&old)).is(&[Some(0); 3], Untouched, true);
        for copy in [&old, &new, &sheet(&[TWO_TOKENS])] {
            grade(teacher, copy).is(&[None; 3], TeachersCopy, true);
        }
    }
}

#[test]
fn another_sheet_earns_nothing_though_it_shares_a_title_and_a_task() {
    let exercises = r#"exercises: [(title: "Exercise 1", task: Build([NoDeadlock]))],"#;
    let teacher = net(&format!("{LOCKS} {exercises}"));
    let other = net(&format!("{NET} {exercises}"));
    let work = submission(&other, [&[], &[]]);
    grade(&teacher, &work).is(&[None], OtherSheet, true).says("another sheet");

    let same_net =
        net(&format!(r#"{NET} exercises: [(title: "Stuck", task: Reach(goal: Deadlock))],"#));
    grade(&sheet(&[]), &submission(&same_net, [&[], &[]])).is(&[None; 3], OtherSheet, true);
}

#[test]
fn a_net_without_a_sheet_earns_nothing() {
    let teacher = with_task(LOCKS, "Build([NoDeadlock])");
    grade(&teacher, &net(NET)).is(&[None], NoSheet, true).says("meets the requirements");
    grade(&teacher, &net(LOCKS)).is(&[Some(0)], NoSheet, true);

    let bare_answers = net(r#"answers: {"First": Enabled(["start"])}"#);
    grade(&sheet(&[]), &bare_answers).is(&[Some(1), Some(0), Some(0)], NoSheet, true);
}

#[test]
fn a_teachers_copy_that_was_passed_round_in_place_of_a_handout_counts() {
    let mut work = solved();
    work.worksheet.handout = None;
    grade(&sheet(&[]), &work).is(&ALL_POINTS, Current, false);
    grade(&sheet(&[("First", "Warm up")]), &work).is(&ALL_POINTS, Current, false);
}

#[test]
fn a_record_of_handouts_survives_saving_and_is_never_handed_out() {
    let teacher = recorded(&[sheet(&[]), sheet(&[TWO_TOKENS])], sheet(&[]));
    let texts: Vec<_> = teacher.worksheet.handed_out.iter().map(|v| formats::to_ron(v)).collect();
    assert_eq!(texts, [sheet(&[]), sheet(&[TWO_TOKENS])].map(|v| formats::to_ron(&v)));
    assert!(!formats::to_ron(&hand_out(&teacher)).contains("handed_out"));

    let nested = formats::read(b"Net(handed_out: [Net(handed_out: [Net()])])").unwrap_err();
    assert!(nested.to_string().contains("of its own"), "{nested}");
}

#[test]
fn a_net_that_has_replaced_the_one_that_was_set_is_left_to_the_teacher() {
    let teacher = net(&format!(r#"{NET} exercises: [(title: "Live", task: Build([Live]))],"#));
    let mut work = hand_out(&teacher);
    work.add_transition(crate::net::Transition::named("loose"));
    assert_eq!(grade(&teacher, &work).points, [Some(1)]);
    work.top = Default::default();
    work.add_transition(crate::net::Transition::named("loose"));
    let graded = grade(&teacher, &work);
    assert_eq!((graded.points, graded.review), (vec![None], true));
    assert!(graded.remarks.contains("kept almost nothing of yours"));
}
