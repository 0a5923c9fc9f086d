//! The classroom's entries in the Teach menu.

use super::Command;
use crate::app::classroom::Showing;
use crate::app::context::{CommandId, Mode};
use crate::app::shell::Window;
use crate::app::shell::dock::Tab;
use crate::app::shell::file_flow::Request;
use crate::lesson::course::LESSONS;

pub static COURSE: Command =
    Command::new(CommandId::LearnPetriNets, "Learn Petri nets…", |w, _| w.course.list()).anywhere();

pub static NEXT_LESSON: Command =
    Command::new(CommandId::NextLesson, "Next lesson", |window, _| {
        if let Some(index) = next_lesson(window) {
            window.course.open(index);
        }
    })
    .when(|window| next_lesson(window).is_some());

pub static EXERCISES: Command =
    Command::new(CommandId::Exercises, "Exercises", |w, _| toggle(w, Showing::Exercises))
        .when(can_answer)
        .ticked(|window, _| window.workspace.classroom.showing == Showing::Exercises);

pub static PLAY_FREELY: Command =
    Command::new(CommandId::PlayFreely, "Play freely", |window, _| {
        window.workspace.show_classroom(Showing::Nothing);
        window.workspace.set_mode(Mode::Play);
        window.workspace.dock.suggest(Tab::Plots);
    })
    .when(|window| window.workspace.classroom.showing == Showing::Exercises);

pub static WRITE: Command =
    Command::new(CommandId::WriteExercises, "Write exercises", |window, _| {
        if is_trial(window) {
            window.request(Request::Close(window.workspace.serial));
        } else {
            toggle(window, Showing::Editor);
        }
    })
    .ticked(|window, _| window.workspace.classroom.showing == Showing::Editor);

pub static TRY: Command =
    Command::new(CommandId::TryAsStudent, "Try it as a student", |window, _| window.begin_trial())
        .when(|window| is_teacher_copy(window) && !is_trial(window));

pub static HAND_OUT: Command =
    Command::new(CommandId::HandOut, "Hand out…", |window, _| window.request(Request::HandOut))
        .when(is_teacher_copy);

pub static GRADE: Command =
    Command::new(CommandId::GradeSubmissions, "Grade submissions…", |window, _| {
        window.request(Request::Grade)
    })
    .when(|window| has_exercises(window) && !is_trial(window));

pub const LEARNING: &[&Command] = &[&COURSE, &NEXT_LESSON, &EXERCISES, &PLAY_FREELY];
pub const TEACHING: &[&Command] = &[&WRITE, &TRY, &HAND_OUT, &GRADE];

fn toggle(window: &mut Window, panel: Showing) {
    let workspace = &mut window.workspace;
    let is_visible = workspace.classroom.is_open(workspace.mode) && workspace.side_panel_open;
    let closing = is_visible && workspace.classroom.showing == panel;
    workspace.show_classroom(if closing { Showing::Nothing } else { panel });
}

fn next_lesson(window: &Window) -> Option<usize> {
    Some(window.workspace.classroom.lesson.as_ref()?.index + 1).filter(|next| *next < LESSONS.len())
}

fn has_exercises(window: &Window) -> bool {
    !window.workspace.editor.net().worksheet.exercises.is_empty()
}

fn is_teacher_copy(window: &Window) -> bool {
    has_exercises(window) && window.workspace.editor.net().worksheet.handout.is_none()
}

fn is_trial(window: &Window) -> bool {
    window.workspace.classroom.trial.is_some()
}

/// Whether the exercises can be answered in this tab. A teacher's copy needs a trial, since
/// building would change its net, unless it already holds answers and so serves as a handout.
fn can_answer(window: &Window) -> bool {
    let worksheet = &window.workspace.editor.net().worksheet;
    has_exercises(window) && (worksheet.handout.is_some() || !worksheet.answers.is_empty())
}
