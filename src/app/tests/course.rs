//! The built-in course, worked through with a wrong answer before each right one.

use std::collections::BTreeSet;
use std::fs;
use std::path::PathBuf;

use egui::{Key, Modifiers};
use egui_kittest::kittest::Queryable;

use super::harness::User;
use crate::drawing;
use crate::formats;
use crate::lesson::course::attempts::{Attempt, attempts, edited};
use crate::lesson::course::{LESSONS, Lesson};
use crate::lesson::{self, AnswerForm};
use crate::net::{Answer, Exercise, Net, Task};

impl User {
    fn told(&mut self, text: &str) {
        self.wait_until(|user| user.sees(text) && !user.window().workspace.exercise_is_animating());
        // The panel scrolls to what it has to say.
        self.harness.run_steps(12);
    }

    /// Presses a control of the panel, even if it has been scrolled out of view.
    fn activate(&mut self, name: &str) {
        self.find(name).click_accesskit();
        self.settle();
    }

    fn retype(&mut self, field: &str, text: &str) {
        self.find(field).focus();
        self.settle();
        self.press_with(Modifiers::COMMAND, Key::A);
        self.press(Key::Backspace);
        self.type_text(text);
    }

    /// The transitions that the canvas shows as enabled, once the engine's thread has answered.
    fn shown_enabled(&mut self) -> Vec<String> {
        self.wait_until(|user| !user.window().workspace.exercise_is_animating());
        self.window().workspace.exercise_state().0
    }

    fn answer(&self, exercise: &Exercise) -> Option<Answer> {
        lesson::answer_in(self.net(), exercise).cloned()
    }

    fn attempt(&mut self, lesson: &Lesson, exercise: &Exercise, attempt: &Attempt) {
        let earlier = self.answer(exercise);
        let answer = match attempt {
            Attempt::Say(answer) => answer,
            Attempt::Edit(edits) => {
                let mut net = edited(lesson, edits);
                drawing::layout::complete(&mut net);
                net.worksheet = self.net().worksheet.clone();
                self.harness.state_mut().workspace.editor.edit(|sheet| *sheet.net = net);
                return self.settle();
            }
        };
        let to_toggle = |wanted: &[String]| {
            let ticked = match &earlier {
                Some(Answer::Enabled(ticked) | Answer::Bindings(ticked)) => &ticked[..],
                _ => &[],
            };
            let [wanted, ticked] = [wanted, ticked].map(|all| BTreeSet::from_iter(all.to_vec()));
            Vec::from_iter(wanted.symmetric_difference(&ticked).cloned())
        };
        match answer {
            Answer::Enabled(names) => {
                to_toggle(names).iter().for_each(|name| self.click(&format!("Transition {name}")));
            }
            Answer::Bindings(all) => to_toggle(all).iter().for_each(|each| self.activate(each)),
            Answer::Clock(time) => self.retype("The clock", &time.to_string()),
            Answer::Marking(marking) => {
                let AnswerForm::Places(blanks) =
                    lesson::pose(&lesson.net(), exercise).unwrap().form
                else {
                    panic!("{} asks for no marking", exercise.title);
                };
                for blank in blanks {
                    let tokens_in = |marking: &[crate::net::PlaceTokens]| {
                        let holding = marking.iter().find(|each| each.place == blank.name);
                        holding.map_or(String::new(), |each| each.tokens.clone())
                    };
                    let now = match &earlier {
                        Some(Answer::Marking(earlier)) => tokens_in(earlier),
                        _ => blank.now.clone(),
                    };
                    let (wanted, field) =
                        (tokens_in(marking), format!("Tokens in {}", blank.title));
                    if blank.colour.is_some() {
                        self.retype(&field, &wanted);
                        continue;
                    }
                    let [now, wanted] = [now, wanted].map(|count| count.parse().unwrap_or(0));
                    (now..wanted).for_each(|_| self.activate(&format!("Raise {field}")));
                    (wanted..now).for_each(|_| self.activate(&format!("Lower {field}")));
                }
            }
            Answer::Played(moves) => {
                if earlier.is_some() {
                    self.click("Start again");
                }
                for step in moves {
                    self.click(&format!("Transition {}", step.transition));
                    if !step.binding.is_empty()
                        && self.harness.query_by_label(&step.binding).is_some()
                    {
                        self.click(&step.binding);
                    }
                }
            }
        }
    }
}

/// The numbers that solve an exercise and are not in the net already.
fn telltale_numbers(set: &Net, attempt: &Attempt) -> BTreeSet<String> {
    let answer = match attempt {
        Attempt::Say(Answer::Clock(time)) => time.to_string(),
        Attempt::Edit(edits) => edits.iter().map(|(_, to)| to.as_str()).collect(),
        Attempt::Say(_) => String::new(),
    };
    let places = set.top.places.values().map(|place| place.initial.clone());
    let arcs = set.top.arcs.values().map(|arc| arc.inscription.clone());
    let transitions = set.top.transitions.values().map(|t| format!("{} {:?}", t.guard, t.timing));
    let given = numbers(&places.chain(arcs).chain(transitions).collect::<Vec<_>>().join(" "));
    // A task cannot be put without saying that a weight or a count is to be one or two.
    let is_telltale = |number: &String| !given.contains(number) && number != "1" && number != "2";
    numbers(&answer).into_iter().filter(is_telltale).collect()
}

fn numbers(text: &str) -> BTreeSet<String> {
    let words = text.split(|c: char| !c.is_alphanumeric() && c != '.');
    let words = words.map(|word| word.trim_end_matches('.'));
    words.filter(|word| word.parse::<f64>().is_ok()).map(String::from).collect()
}

fn assert_nothing_is_given_away(user: &User, set: &Net, exercise: &Exercise, right: &Attempt) {
    let title = &exercise.title;
    let mut shown = format!("{} {}", exercise.text, lesson::question(exercise, set));
    if let Task::Build(all) = &exercise.task {
        shown.extend(all.iter().map(|each| format!(" {}", lesson::requirement(each, set))));
    }
    assert!(numbers(&shown).is_disjoint(&telltale_numbers(set, right)), "{title}: {shown}");
    for hidden in [&exercise.hint, &exercise.remark].into_iter().filter(|text| !text.is_empty()) {
        assert!(!user.sees(hidden), "{title}");
    }
    if let Task::Predict { after, .. } = &exercise.task {
        assert_eq!(
            user.window().workspace.exercise_state(),
            (Vec::new(), after.clone()),
            "{title}"
        );
        assert!(!user.sees("Dead:") && !user.sees("What can fire"), "{title}");
    }
}

/// Whatever the panel says can or cannot fire is drawn so, and no click fires anything.
fn assert_canvas_agrees_with_feedback(user: &mut User, set: &Net, exercise: &Exercise) {
    let title = &exercise.title;
    let firings = user.window().workspace.exercise_state().1;
    for transition in set.top.transitions.values() {
        let name = &transition.name;
        let is_enabled = user.shown_enabled().contains(name);
        assert!(!(is_enabled && user.sees(&format!("{name} cannot fire"))), "{title}: {name}");
        if let Some(Answer::Enabled(ticked)) = user.answer(exercise) {
            let is_explained = user.sees(&format!("{name} can"));
            assert_eq!(is_explained, ticked.contains(name) != is_enabled, "{title}: {name}");
        }
    }
    for transition in set.top.transitions.values() {
        let node = format!("Transition {}", transition.name);
        user.click(&node);
        assert_eq!(user.window().workspace.exercise_state().1, firings, "{title}: {node} fired");
        if let Some(Answer::Enabled(_)) = user.answer(exercise) {
            assert!(
                user.shown_enabled().is_empty() && !user.sees("Not yet"),
                "{title}: a tick starts again"
            );
            user.click(&node);
        }
    }
}

fn work_through(lessons: std::ops::Range<usize>) {
    let mut user = User::new();
    for index in lessons {
        let (lesson, set) = (&LESSONS[index], LESSONS[index].net());
        user.harness.state_mut().course.open(index);
        user.settle();
        let exercises = set.worksheet.exercises.iter().zip(attempts(lesson));
        for (position, (exercise, (right, wrong))) in exercises.enumerate() {
            println!("{}.{}", index + 1, position + 1);
            user.click(&format!("Exercise {}", position + 1));
            user.told(&exercise.title);
            assert_nothing_is_given_away(&user, &set, exercise, &right);

            user.attempt(lesson, exercise, &wrong);
            user.click("Check");
            user.told("Not yet");
            assert!(!user.sees(&exercise.remark), "{}", exercise.title);
            if let Task::Predict { .. } = exercise.task {
                assert_canvas_agrees_with_feedback(&mut user, &set, exercise);
                user.click("Try again");
                assert_nothing_is_given_away(&user, &set, exercise, &right);
            }

            user.attempt(lesson, exercise, &right);
            if !matches!(exercise.task, Task::Reach { .. }) {
                user.click("Check");
            }
            user.told("That is right");
        }
        assert!(user.sees(&format!("{0} of {0} solved", set.worksheet.exercises.len())));
    }
}

#[test]
fn the_first_lessons_are_solved_after_wrong_answers() {
    work_through(0..6);
}

#[test]
fn the_other_lessons_are_solved_after_wrong_answers() {
    work_through(6..LESSONS.len());
}

#[test]
fn a_remark_is_not_shown_beside_a_canvas_that_has_played_on() {
    let mut user = User::new();
    user.click("Start the course");
    user.click("Transition boil");
    user.click("Check");
    user.told("Teabags alone make no tea.");
    user.click("Transition boil");
    user.told("You have played on");
    assert!(user.shown_enabled() == ["brew"] && !user.sees("Teabags alone make no tea."));
    user.click("Start again");
    assert!(user.shown_enabled() == ["boil"] && user.sees("Teabags alone make no tea."));
}

fn course_file(user: &User, name: &str) -> PathBuf {
    let folder = user.recovery_folder().with_file_name("course");
    fs::create_dir_all(&folder).unwrap();
    folder.join(name)
}

fn add_water(user: &mut User) {
    user.click("Exercise 5");
    user.click("Place Water");
    user.press(Key::Plus);
}

fn water_in(file: PathBuf) -> String {
    formats::open(&file).unwrap().net.top.places.values().next().unwrap().initial.clone()
}

#[test]
fn work_that_cannot_be_read_is_kept() {
    let mut user = User::new();
    let file = course_file(&user, "lesson-tokens.ron");
    let unreadable = ["Net(format: 1, places: [(name: \"Mine\"", "Net(format: 99, more: 1)"];
    for (text, number) in unreadable.into_iter().zip(1..) {
        fs::write(&file, text).unwrap();
        user = user.restart();
        user.click("Lesson 1");
        let copy = format!("lesson-tokens.backup-{number}.ron");
        assert!(user.sees("could not be read") && user.sees(&copy));
        assert_eq!(fs::read_to_string(&file).unwrap(), text, "looking changes nothing");
        add_water(&mut user);
        assert_eq!(fs::read_to_string(course_file(&user, &copy)).unwrap(), text);
        assert_eq!(water_in(file.clone()), "2");
    }
}

#[test]
fn progress_that_cannot_be_read_in_full_is_kept() {
    let newer = r#"(solved: {"tokens": ["Firing"]}, stars: 3)"#;
    for (text, solved) in [("(solved: {\"tok", "0 of 5 solved"), (newer, "1 of 5 solved")] {
        let user = User::new();
        fs::write(course_file(&user, "progress.ron"), text).unwrap();
        let mut user = user.restart();
        assert!(user.sees("Your progress in the course could not be read"));
        user.click("Lesson 1");
        assert!(user.sees(solved));
        assert_eq!(fs::read_to_string(course_file(&user, "progress.backup-1.ron")).unwrap(), text);
        assert!(!course_file(&user, "progress.backup-2.ron").exists());
        assert!(!user.restart().sees("could not be read"));
    }
}

#[test]
fn two_windows_on_one_lesson_do_not_overwrite_each_other() {
    let mut first = User::new();
    let mut second = first.second_window(None);
    first.click("Lesson 1");
    second.click("Lesson 1");
    add_water(&mut first);
    first.press(Key::Plus);
    add_water(&mut second);
    assert!(second.sees("Another window has changed this lesson") && second.sees("Unsaved"));
    assert_eq!(water_in(course_file(&first, "lesson-tokens.ron")), "3");
}

#[test]
fn a_lesson_that_is_saved_as_a_file_is_still_kept_by_the_course() {
    let mut user = User::new();
    user.click("Lesson 1");
    user.press_with(Modifiers::COMMAND, Key::S);
    user.click("Save");
    add_water(&mut user);
    assert!(user.sees("Unsaved"), "its own file is behind");
    assert_eq!(water_in(course_file(&user, "lesson-tokens.ron")), "2");
}
