//! The teacher's panel, in which exercises are written.

mod fields;
mod task;
mod validation;

use egui::{Align, Layout, Ui};

use super::canvas::{Action, ExerciseScript};
use super::{PanelContext, style};
use crate::app::context::{Checked, CommandId, Mode};
use crate::app::{icons, widgets};
use crate::net::{Exercise, Move, Net, Severity};
use fields::FormData;
use validation::Validation;

#[derive(Default)]
pub struct Author {
    /// The firings on the exercise canvas.
    played: Vec<Move>,
    /// The title being typed, while another exercise has it.
    duplicate_title: Option<String>,
    /// Whether the exercise has just been added, so that typing is to replace its title.
    is_new: bool,
    validation: Validation,
    more_open: bool,
}

impl Author {
    pub fn script(&self) -> ExerciseScript {
        ExerciseScript::playing(self.played.clone())
    }

    pub fn handle_action(&mut self, action: Action) {
        action.apply(&mut self.played);
    }

    pub(super) fn show(&mut self, ui: &mut Ui, mut context: PanelContext, checked: &Checked) {
        let net = context.editor.net().clone();
        let mut exercises = net.worksheet.exercises.clone();
        let is_handout = net.worksheet.handout.is_some();
        let played = self.played.clone();
        let reached = context.canvas.as_ref().and_then(|canvas| canvas.simulation());
        let simulation = reached.filter(|_| *context.mode == Mode::Play).cloned();
        let next = self.validation.next().to_vec();
        let form = FormData::new(&net, checked.model.as_deref());
        let mut form =
            FormData { played: &played, simulation: simulation.as_ref(), next: &next, ..form };

        style::header(ui, |ui| {
            style::title_row(ui, "Write exercises", |ui| {
                let close = |ui: &mut Ui| style::quiet_button(ui, "Close");
                context.app.commands.widget(ui, CommandId::WriteExercises, close);
            });
            if !is_handout {
                self.is_new = list(ui, &mut exercises, context.index, &form);
            }
        });
        if is_handout {
            return style::body(ui, 0, |ui| offer_teacher_copy(ui, &mut context));
        }
        let index = *context.index;
        style::footer(ui, |ui| {
            context.app.commands.button(ui, CommandId::TryAsStudent);
            context.app.commands.button(ui, CommandId::HandOut);
        });
        if let Some(exercise) = exercises.get(index) {
            self.validation.update(ui.ctx(), &net, exercise);
            style::pinned(ui, |ui| self.validation.show(ui, &net, exercise));
        }
        style::body(ui, index, |ui| match exercises.get_mut(index) {
            Some(exercise) => self.editor(ui, exercise, &net, &mut form),
            None => style::rich_text(ui, INTRODUCTION, crate::app::theme::colours(ui).muted),
        });

        if let Some(moves) = form.to_play {
            (self.played, *context.mode) = (moves, Mode::Play);
            context.canvas(&net, false).rewind();
        }
        if exercises != net.worksheet.exercises {
            let field = widgets::field_key(ui.ctx());
            context.editor.edit_field(field, |edit| {
                let worksheet = &mut edit.net.worksheet;
                worksheet.answers.retain(|(title, _)| exercises.iter().any(|e| e.title == *title));
                worksheet.exercises = exercises;
            });
            ui.ctx().request_repaint();
        }
    }

    fn editor(&mut self, ui: &mut Ui, exercise: &mut Exercise, net: &Net, form: &mut FormData) {
        ui.spacing_mut().item_spacing.y = 5.0;
        let mut title = self.duplicate_title.take().unwrap_or_else(|| exercise.title.clone());
        let field = widgets::text_field(ui, "Title", &mut title, "Title");
        let typing = field.has_focus();
        if self.is_new {
            widgets::focus_and_select(&field, 0..title.chars().count());
            field.scroll_to_me(None);
        }
        // Answers are stored by title, and a file with duplicate titles does not open.
        if title == exercise.title || net.worksheet.exercises.iter().all(|e| e.title != title) {
            exercise.title = title;
        } else if typing {
            widgets::problem_message(ui, Severity::Error, "Another exercise has this title", None);
            self.duplicate_title = Some(title);
        }
        widgets::text_area(ui, "Text", &mut exercise.text, "What to know. *Stars* stress a word.");
        task::show(ui, &mut exercise.task, form);
        ui.add_space(4.0);
        if widgets::disclosure(ui, "Hint, remark and points", &mut self.more_open) {
            widgets::label(ui, "Hint");
            widgets::text_area(ui, "Hint", &mut exercise.hint, "Shown when the student asks");
            widgets::label(ui, "Remark");
            widgets::text_area(ui, "Remark", &mut exercise.remark, "Shown once it is solved");
            widgets::label(ui, "Points");
            widgets::stepper(ui, "Points", &mut exercise.points, 0..=1000);
        }
    }
}

const INTRODUCTION: &str = "An exercise asks the student to predict a firing, to reach a marking, \
    or to build or repair the net. The engine works out the answers.\n\nPlay the net on the canvas \
    to where the question starts, then press *Add*.";

/// Shows the list of exercises and its buttons, and returns whether one has been added.
fn list(ui: &mut Ui, exercises: &mut Vec<Exercise>, current: &mut usize, form: &FormData) -> bool {
    let before = exercises.len();
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        for (index, exercise) in exercises.iter().enumerate() {
            let name = format!("Exercise {}", index + 1);
            let dot = style::dot(ui, &name, index + 1, false, index == *current);
            if dot.on_hover_text(&exercise.title).clicked() {
                *current = index;
            }
        }
        if ui.button("Add").accessible_name("Add an exercise").clicked() {
            *current = exercises.len();
            exercises.push(new_exercise(exercises, form));
        }
        let (index, count) = (*current, exercises.len());
        if ui.available_size_before_wrap().x < 84.0 {
            ui.end_row();
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if style::small_button(ui, icons::CLOSE, "Delete the exercise", count > 0) {
                exercises.remove(index);
                *current = index.min(count.saturating_sub(2));
            }
            for (icon, name, to) in [
                (icons::DOWN, "Move it later", Some(index + 1).filter(|to| *to < count)),
                (icons::UP, "Move it earlier", index.checked_sub(1)),
            ] {
                if style::small_button(ui, icon, name, to.is_some())
                    && let Some(to) = to
                {
                    exercises.swap(index, to);
                    *current = to;
                }
            }
        });
    });
    exercises.len() > before
}

fn new_exercise(exercises: &[Exercise], form: &FormData) -> Exercise {
    let mut titles = (exercises.len() + 1..).map(|number| format!("Exercise {number}"));
    Exercise {
        title: titles.find(|title| exercises.iter().all(|e| e.title != *title)).unwrap_or_default(),
        text: String::new(),
        hint: String::new(),
        remark: String::new(),
        points: 1,
        task: task::default_task(form),
    }
}

/// Offers to convert a student's copy, whose exercises are about a net that is not on the canvas.
fn offer_teacher_copy(ui: &mut Ui, context: &mut PanelContext) {
    ui.label("This is a student’s copy. To change its exercises, go back to the net as it was set, without the answers.");
    if ui.button("Make it a teacher’s copy").clicked() {
        context.editor.edit(|edit| {
            *edit.net = crate::lesson::hand_out(edit.net);
            edit.net.worksheet.handout = None;
            crate::drawing::layout::complete(edit.net);
        });
    }
}
