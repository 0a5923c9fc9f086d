//! Exercises, as a student solves them and a teacher writes and marks them.

use egui::{Key, Modifiers};

use super::CYCLE;
use super::harness::User;
use crate::app::context::Mode;
use crate::formats;
use crate::lesson::{self, course::LESSONS};
use crate::net::{Answer, Goal, Move, Net, PlaceTokens, Prediction, Requirement, Task};

const SET: &str = r#"exercises: [
    (title: "Who", hint: "Follow the token.", task: Enabled(after: ["start"])),
    (title: "Then", remark: "It only moves.", task: Marking(fire: "start")),
    (title: "Work", points: 2, task: Reach(goal: Marking({"Busy": "1"}), within: 1)),
    (title: "Two", task: Build([Bounded, Possible(["start", "start"]), Impossible(["start", "start", "start"])])),
],"#;

pub fn teachers() -> String {
    CYCLE.replace("format: 1,", &format!("format: 1, {SET}"))
}

pub fn handed_out(ron: &str) -> Net {
    lesson::hand_out(&formats::read(ron.as_bytes()).unwrap().net)
}

fn student() -> User {
    User::with_net(&formats::to_ron(&handed_out(&teachers())))
}

#[track_caller]
fn told(user: &mut User, text: &str) {
    user.wait_until(|user| user.sees(text));
    // The panel scrolls to what it has to say.
    user.harness.run_steps(15);
}

fn moves(text: &str) -> Vec<Move> {
    Move::parse_sequence(text).unwrap()
}

fn answers(user: &User) -> Vec<Answer> {
    user.net().worksheet.answers.iter().map(|(_, answer)| answer.clone()).collect()
}

#[test]
fn a_prediction_gives_nothing_away_until_it_is_checked() {
    let mut user = student();
    assert!(user.sees("Which transitions can fire next?") && !user.sees("Follow the token."));
    user.press(Key::S);
    user.click("Transition start");
    assert_eq!(answers(&user), [Answer::Enabled(vec!["start".into()])]);
    assert!(!user.sees("›") && !user.sees("cannot fire"));
    user.click("Check");
    told(&mut user, "Not yet");
    assert!(user.sees("Idle"));

    user.click("Try again");
    user.click("Hint");
    assert!(user.sees("Follow the token."));
    user.click("start");
    user.click("Transition stop");
    user.click("Check");
    told(&mut user, "That is right");
    user.click("Transition stop");
    assert!(user.sees("start  ›  stop") && user.sees("1 of 4 solved"));
}

#[test]
fn the_next_marking_is_filled_in_and_then_fired() {
    let mut user = student();
    user.click("Next");
    user.click("Lower Tokens in Idle");
    user.click("Raise Tokens in Busy");
    assert!(user.sees("The initial marking"));
    user.click("Check");
    told(&mut user, "It only moves.");
    assert!(!user.sees("The initial marking"));
    let busy = PlaceTokens { place: "Busy".into(), tokens: "1".into() };
    assert_eq!(answers(&user), [Answer::Marking(vec![busy])]);

    user.press_with(Modifiers::COMMAND, Key::S);
    user.click("Save");
    let handout = formats::open(&user.folder.path().join("net.ron")).unwrap().net;
    assert!(lesson::is_blank_handout(&handout), "the next student needs it blank");
    let file = user.folder.path().join("net-your-name.ron");
    let mut user = user.restart_on(Some(file));
    told(&mut user, "1 of 4 solved");
}

#[test]
fn a_clock_and_bindings_are_predicted() {
    let ron = r#"Net(format: 1, declarations: "var n : int;",
        places: [(name: "In", colour: "int", initial: "1`1 ++ 1`5", at: (100, 100))],
        transitions: [(name: "go", guard: "n > 2", timing: Race("2.5"), at: (240, 100))],
        arcs: [(from: "In", to: "go", inscription: "n")],
        exercises: [(title: "When", task: Clock(fire: "go")), (title: "How", task: Bindings(of: "go"))],
    )"#;
    let mut user = User::with_net(&formats::to_ron(&handed_out(ron)));
    user.fill("The clock", "2.5");
    assert!(user.sees("t = 0"));
    user.click("Check");
    told(&mut user, "t = 2.5");
    user.click("Next");
    user.click("n = 5");
    user.click("Check");
    told(&mut user, "2 of 2 solved");
}

#[test]
fn a_goal_is_noticed_in_the_net_as_it_was_set() {
    let mut user = student();
    user.click("Exercise 4");
    user.click("Transition start");
    user.press(Key::Delete);
    user.click("Exercise 3");
    user.click("Transition stop");
    assert!(answers(&user).is_empty() && user.sees("stop cannot fire: Busy is empty."));
    user.click("Transition start");
    told(&mut user, "That is right");
    assert_eq!(answers(&user), [Answer::Played(moves("start"))]);
    user.click("Undo the last firing");
    assert!(answers(&user).is_empty() && !user.sees("That is right"));

    user.click("Exercise 4");
    user.click("Start the net again");
    assert_eq!(user.net().top.transitions.len(), 2);
}

#[test]
fn a_net_is_repaired_after_its_counterexample() {
    let mut user = student();
    user.click("Exercise 4");
    assert_eq!(user.window().workspace.mode, Mode::Draw);
    user.click("Place Idle");
    user.type_text("++");
    user.click("Check");
    told(&mut user, "2 of 3 hold");
    user.click("Play the counterexample");
    assert!(user.sees("start  ›  start  ›  start"));
    user.click("Back to drawing");
    user.click("Place Idle");
    user.type_text("-");
    assert!(user.sees("The net has changed since it was checked."));
    user.click("Check");
    told(&mut user, "That is right");
}

#[test]
fn a_teacher_writes_tries_and_hands_out() {
    let mut user = User::with_net(CYCLE);
    user.choose("Teach", "Write exercises");
    user.click("Transition start");
    user.click("Add an exercise");
    told(&mut user, "The answer: stop");
    user.click("Add an exercise");
    user.choose("Kind", "Reach a goal");
    user.fill("Title", "Exercise 1");
    assert!(user.sees("Another exercise has this title"));
    user.fill("Title", "Get busy");
    user.click("Move it earlier");
    user.click("Add an exercise");
    user.choose("Kind", "Build or repair");
    told(&mut user, "There is no requirement.");
    user.choose("Add a requirement", "A sequence is impossible");
    told(&mut user, "No fault found in the question.");

    let tasks: Vec<_> = user.net().worksheet.exercises.iter().map(|e| e.task.clone()).collect();
    let holding =
        |place: &str, tokens: &str| PlaceTokens { place: place.into(), tokens: tokens.into() };
    let goal = Goal::Marking(vec![holding("Idle", ""), holding("Busy", "1")]);
    let expected = [
        Task::Reach { goal, within: None },
        Task::Predict { after: moves("start"), question: Prediction::Enabled },
        Task::Build(vec![Requirement::Impossible(moves("start"))]),
    ];
    assert_eq!(tasks, expected);
    let written = user.net().clone();
    user.click("Delete the exercise");
    user.press_with(Modifiers::COMMAND, Key::Z);
    assert_eq!(*user.net(), written);

    user.click("Exercise 3");
    user.click("Try it as a student");
    user.click("Place Idle");
    user.type_text("-");
    user.click("Check");
    told(&mut user, "That is right");
    user.click("Back to writing");
    user.click("Don’t save");
    user.press_with(Modifiers::COMMAND, Key::S);
    assert_eq!(*user.net(), written);
    let folder = user.folder.path().to_owned();
    assert_eq!(formats::open(&folder.join("net.ron")).unwrap().net.top, written.top);

    user.click("Hand out…");
    user.click("Save");
    let copy = formats::open(&folder.join("net-handout.ron")).unwrap().net.worksheet;
    assert!(copy.handout.is_some() && copy.exercises == written.worksheet.exercises);
}

#[test]
fn a_folder_is_marked_whatever_is_in_it() {
    let mut user = User::with_net(&teachers());
    let folder = user.folder.path().join("class");
    std::fs::create_dir(&folder).unwrap();
    for (name, played) in [("right", "start"), ("wrong", "stop")] {
        let mut work = handed_out(&teachers());
        work.worksheet.answers.push(("Work".into(), Answer::Played(moves(played))));
        formats::save(&work, &folder.join(format!("{name}.ron"))).unwrap();
    }
    std::fs::write(folder.join("corrupt.ron"), "Net(format: 1, places: [").unwrap();
    user.choose("Teach", "Grade submissions…");
    user.click("class");
    user.click("Grade this folder");
    told(&mut user, "3 submissions graded");
    assert!(user.sees("right.ron: 2 of 5") && user.sees("wrong.ron: 0 of 5"));
    user.click("corrupt.ron: 0 of 5, review");
    assert!(user.sees("The file does not open"));
    user.click("Save as CSV…");
    user.click("Save");
    let csv = std::fs::read_to_string(user.folder.path().join("net-grades.csv")).unwrap();
    assert!(csv.contains("right.ron,0,0,2,0,2,5"), "{csv}");
}

#[test]
fn the_course_remembers_and_leads_on() {
    let mut user = User::new();
    user.click("Start the course");
    user.click("Transition boil");
    user.click("Check");
    told(&mut user, "1 of 5 solved");
    user.click("Exercise 5");
    user.click("Place Water");
    user.type_text("+");
    user.press_with(Modifiers::COMMAND, Key::W);
    assert!(!user.sees("Save your changes?"));

    let mut user = user.restart();
    user.click("Continue");
    told(&mut user, "2 of 5 solved");
    assert_eq!(user.place("Water").initial, "2");
    for button in ["Lower Tokens in Hot water", "Lower Tokens in Teabags", "Raise Tokens in Tea"] {
        user.click(button);
    }
    user.click("Check");
    told(&mut user, "3 of 5 solved");
    for button in ["Next", "Transition boil", "Transition brew"] {
        user.click(button);
    }
    told(&mut user, "4 of 5 solved");
    user.click("Next");
    let rim = user.rim("Place Tea");
    user.drag(rim, rim + egui::vec2(10.0, 140.0));
    user.double_click("Transition t1");
    user.type_text("drink");
    user.press(Key::Enter);
    user.click("Check");
    told(&mut user, "5 of 5 solved");
    user.click("Next lesson");
    assert_eq!(user.net().name, LESSONS[1].net().name);
    user.choose("Teach", "Learn Petri nets…");
    assert!(user.sees("1 of 12 lessons done"));
    user.click("Start the course again…");
    user.click("Forget it all");
    assert!(user.sees("0 of 5 solved") && user.place("Water").initial == "1");

    user.click("Play freely");
    user.click("‹  Back to the exercises");
    user.choose("Teach", "Write exercises");
    user.click("Make it a teacher’s copy");
    user.click("Add an exercise");
    user.press_with(Modifiers::COMMAND, Key::W);
    assert!(user.sees("Save your changes?"));
}

#[test]
fn a_teacher_picks_a_transition_by_the_words_on_the_canvas() {
    let labelled = CYCLE.replace(r#"name: "start","#, r#"name: "start", label: "Off we go","#);
    let mut user = User::with_net(&labelled);
    user.choose("Teach", "Write exercises");
    user.click("Add an exercise");
    user.choose("Add a firing", "Off we go (start)");
    let task = Task::Predict { after: moves("start"), question: Prediction::Enabled };
    assert_eq!(user.net().worksheet.exercises[0].task, task);
}

#[test]
fn typing_names_an_exercise_that_has_just_been_added() {
    let mut user = User::with_net(CYCLE);
    user.choose("Teach", "Write exercises");
    for title in ["order a tea", "stop"] {
        user.click("Add an exercise");
        user.type_text(title);
        user.press(Key::Enter);
    }
    let titles: Vec<_> = user.net().worksheet.exercises.iter().map(|each| &each.title).collect();
    assert_eq!(titles, ["order a tea", "stop"]);
    assert!(user.window().workspace.mode == Mode::Play && user.net().declarations.is_empty());
}

#[test]
fn a_teachers_copy_opens_for_writing_and_is_answered_only_in_a_trial() {
    let mut user = User::with_net(&teachers());
    assert!(user.sees("Add an exercise") && !user.sees("0 of 4 solved"));
    user.choose("Teach", "Exercises");
    assert!(!user.sees("0 of 4 solved"));

    let answered =
        teachers().replace("exercises:", r#"answers: {"Who": Enabled(["stop"])}, exercises:"#);
    let mut user = User::with_net(&answered);
    user.choose("Teach", "Exercises");
    told(&mut user, "1 of 4 solved");
}

#[test]
fn a_sheet_that_changes_after_it_is_handed_out_warns_and_is_graded_as_it_was() {
    let mut user = User::with_net(&teachers());
    user.fill("Title", "Who first");
    user.click("Hand out…");
    user.click("Save");
    assert!(user.sees("Now save your own copy"));
    user.press_with(Modifiers::COMMAND, Key::Z);
    assert_eq!(user.net().worksheet.exercises[0].title, "Who");
    assert_eq!(user.net().worksheet.handed_out.len(), 1, "undo cannot take a handout back");

    let (file, folder) = (user.folder.path().join("net.ron"), user.folder.path().join("class"));
    let mut work = formats::open(&user.folder.path().join("net-handout.ron")).unwrap().net;
    assert!(work.worksheet.handed_out.is_empty());
    std::fs::create_dir(&folder).unwrap();
    formats::save(&work, &folder.join("blank.ron")).unwrap();
    work.worksheet.answers.push(("Who first".into(), Answer::Enabled(vec!["stop".into()])));
    formats::save(&work, &folder.join("ada.ron")).unwrap();
    std::fs::write(folder.join("stray.ron"), CYCLE.replace(r#"initial: "1""#, r#"initial: "2""#))
        .unwrap();

    user.press_with(Modifiers::COMMAND, Key::Num1);
    user.click("Place Idle");
    user.press(Key::Plus);
    told(&mut user, "The sheet has changed since it was handed out, in Idle.");
    user.press_with(Modifiers::COMMAND, Key::S);
    let mut user = user.restart_on(Some(file));
    told(&mut user, "has changed since it was handed out");
    user.choose("Teach", "Grade submissions…");
    user.click("class");
    user.click("Grade this folder");
    told(&mut user, "1 graded against an earlier handout. 2 to review.");
    assert!(user.sees("blank.ron: 0 of 5, review") && user.sees("stray.ron: 0 of 5, review"));
    user.click("ada.ron: 1 of 5");
    assert!(user.sees("Graded as it was handed out"));

    user.press(Key::Escape);
    user.click("Forget the old handouts");
    assert!(!user.sees("has changed since") && user.net().worksheet.handed_out.is_empty());
}

#[test]
fn the_warning_of_a_changed_sheet_does_not_interrupt_the_typing_that_causes_it() {
    let sheet = r#"exercises: [(title: "Go", task: Reach(goal: Condition("tokens(Busy) = 1")))],"#;
    let mut user = User::with_net(&CYCLE.replace("format: 1,", sheet));
    user.click("Hand out…");
    user.click("Save");
    user.fill("Condition", "1 <");
    told(&mut user, "has changed since it was handed out, in exercise “Go”.");
    user.type_text(" 2");
    let goal = Goal::Condition("1 < 2".into());
    assert_eq!(user.net().worksheet.exercises[0].task, Task::Reach { goal, within: None });
}

#[test]
fn a_saved_run_of_a_sheet_opens_at_the_run_and_not_at_the_exercises() {
    let mut user = student();
    user.click("Play freely");
    user.press(Key::S);
    user.wait_until(|user| user.window().workspace.play.player().is_some_and(|p| p.steps() == 1));
    user.choose("Run", "Save the run…");
    user.press(Key::Enter);
    let file = user.folder.path().join("net-run.ron");
    let mut user = user.restart_on(Some(file));
    told(&mut user, "has been replayed");
    assert!(user.window().workspace.shows_run());
}
