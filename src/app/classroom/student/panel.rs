//! The student's panel, which shows one exercise at a time.

use std::time::Duration;

use egui::{Align, Context, Label, Layout, RichText, Ui};

use super::verdicts::CheckStatus;
use super::{Attempt, Student, answers, feedback};
use crate::app::classroom::style::{self, READING_SIZE};
use crate::app::classroom::{OpenLesson, PanelContext};
use crate::app::context::{CommandId, Mode};
use crate::app::theme::{self, colours, size};
use crate::app::{icons, widgets};
use crate::lesson::{self, AnswerForm, answer_in, as_set, course::LESSONS};
use crate::net::{Exercise, Net, Severity, Task};
use crate::text::counted;

/// The seconds before progress is shown, so that a short check does not flicker.
const PROGRESS_DELAY: f64 = 0.2;

impl Student {
    pub(in crate::app::classroom) fn show(
        &mut self,
        ui: &mut Ui,
        mut context: PanelContext,
        mut lesson: Option<&mut OpenLesson>,
    ) {
        let (net, before) = (context.editor.net().clone(), *context.index);
        let exercises = &net.worksheet.exercises;
        let has_new_verdict = self.verdicts.poll(&exercises[before]);
        let done = |each: &Exercise| {
            let right = self.verdicts.status(each, &net).is_right();
            let Some(lesson) = &mut lesson else { return right };
            lesson.solved.extend(right.then(|| each.title.clone()));
            lesson.solved.contains(&each.title)
        };
        let done: Vec<_> = exercises.iter().map(done).collect();
        if !std::mem::replace(&mut self.has_start_index, true) {
            *context.index = done.iter().position(|done| !done).unwrap_or(0);
        }
        if !std::mem::replace(&mut self.has_checked_work, true) {
            self.check_attempted(ui.ctx(), &net, |_| true);
        }
        let (index, lesson_index) = (*context.index, lesson.map(|lesson| lesson.index));
        let mut attempt = self.take_attempt(&mut context, &exercises[index], &net);
        if attempt.form == Ok(AnswerForm::Play) {
            self.verdicts.check_silently(ui.ctx(), &attempt.exercise, &net);
        }

        style::header(ui, |ui| header(ui, &mut context, &done, lesson_index));
        style::footer(ui, |ui| self.footer(ui, &mut context, &mut attempt, &done, lesson_index));
        style::body(ui, index, |ui| {
            if index == 0 && !net.description.trim().is_empty() {
                style::rich_text(ui, &net.description, colours(ui).muted);
            }
            self.body(ui, &mut context, &mut attempt, lesson_index.is_none());
            if std::mem::take(&mut attempt.scroll_to_end) || has_new_verdict {
                ui.scroll_to_cursor(Some(Align::BOTTOM));
            }
        });
        self.attempt = Some(attempt);
        if *context.index != index {
            ui.ctx().request_repaint();
        }
    }

    /// Takes the current attempt at `exercise`, or starts a new one.
    fn take_attempt(
        &mut self,
        context: &mut PanelContext,
        exercise: &Exercise,
        net: &Net,
    ) -> Attempt {
        let building = matches!(exercise.task, Task::Build(_));
        let mut attempt = match self.attempt.take().filter(|last| last.exercise == *exercise) {
            Some(attempt) if building || attempt.original.same_meaning(as_set(net)) => attempt,
            Some(_) => Attempt::new(exercise, as_set(net)),
            None => {
                *context.mode = if building { Mode::Draw } else { Mode::Play };
                *context.canvas = None;
                Attempt::new(exercise, as_set(net))
            }
        };
        attempt.counterexample.take_if(|_| *context.mode != Mode::Play);
        if self.verdicts.status(exercise, net).verdict().is_none() {
            attempt.extra_moves.clear();
        }
        attempt
    }

    /// Checks the attempted exercises that pass `filter`, to find those that are already solved.
    fn check_attempted(&mut self, ctx: &Context, net: &Net, filter: impl Fn(&Exercise) -> bool) {
        let is_attempted = |exercise: &&Exercise| match exercise.task {
            Task::Build(_) => !net.same_meaning(as_set(net)),
            _ => answer_in(net, exercise).is_some(),
        };
        for exercise in net.worksheet.exercises.iter().filter(is_attempted).filter(|e| filter(e)) {
            self.verdicts.check_silently(ctx, exercise, net);
        }
    }

    fn body(
        &mut self,
        ui: &mut Ui,
        context: &mut PanelContext,
        attempt: &mut Attempt,
        with_points: bool,
    ) {
        let (net, exercise) = (context.editor.net().clone(), attempt.exercise.clone());
        let (original, colours) = (as_set(&net), colours(ui));
        let title = RichText::new(&exercise.title).font(theme::semibold(size::HEADING));
        ui.add(Label::new(title).wrap());
        if with_points {
            widgets::help(ui, &counted(exercise.points, "point"));
        }
        style::rich_text(ui, &exercise.text, colours.text);
        let status = self.verdicts.status(&exercise, &net);
        let right = status.is_right();
        // The exercise canvas has no bottom panel in which to look up the declarations.
        if attempt.form != Ok(AnswerForm::Edit) && !original.declarations.trim().is_empty() {
            let code = RichText::new(original.declarations.trim()).font(theme::code());
            let section = egui::CollapsingHeader::new("Declarations")
                .default_open(original.declarations.lines().count() <= 4);
            section.show_unindented(ui, |ui| ui.add(Label::new(code.color(colours.muted)).wrap()));
        }
        style::tinted_box(ui, colours.accent, |ui| {
            let question = RichText::new(lesson::question(&exercise, original));
            ui.add(Label::new(question.font(theme::semibold(READING_SIZE))).wrap());
            if let Task::Build(requirements) = &exercise.task {
                if let Some(example) = feedback::checklist(ui, requirements, original, &status) {
                    (*context.mode, attempt.extra_moves) = (Mode::Play, Vec::new());
                    context.canvas(&net, example.ignores_time).rewind();
                    attempt.counterexample = Some(example);
                }
            } else if *context.mode != Mode::Play
                && style::raised_button(ui, "Show the question on the canvas").clicked()
            {
                *context.mode = Mode::Play;
            }
        });
        let judged = self.verdicts.moves_judged(&exercise);
        let has_played_on = judged.is_some_and(|count| attempt.played(&net).len() > count)
            || !attempt.extra_moves.is_empty() && attempt.counterexample.is_none();
        let before = attempt.answer(&net);
        match &attempt.form {
            Err(error) => {
                widgets::problem_message(ui, Severity::Error, error, Some("Tell your teacher"))
            }
            Ok(AnswerForm::Play) if !right => match attempt.played(&net).len() {
                0 => widgets::help(ui, "Click transitions on the canvas to fire them."),
                count => {
                    let firings = counted(count, "firing");
                    let help = format!("{firings} so far. The buttons beneath the canvas go back.");
                    widgets::help(ui, &help);
                }
            },
            // Beside a canvas that has played on, the answer would read as if it were about that.
            Ok(_) if right && has_played_on => {}
            Ok(form) => {
                let mut answer = before.clone();
                ui.scope(|ui| answers::show(ui, form, &mut answer, &mut attempt.clock_text));
                if answer != before {
                    answers::store(context.editor, widgets::field_key(ui.ctx()), &exercise, answer);
                }
            }
        }
        if with_points
            && !context.is_trial
            && net.worksheet.handout.is_some()
            && *context.index + 1 == net.worksheet.exercises.len()
        {
            let help = "To hand in, solved or not, save with File, Save and send that file.";
            widgets::help(ui, help);
        }
        if attempt.shows_hint && !right {
            let hint = |ui: &mut Ui| style::rich_text(ui, &exercise.hint, colours.text);
            style::tinted_box(ui, colours.warning, |ui| {
                style::with_icon(ui, icons::INFO, colours.warning, hint)
            });
        }
        match status {
            CheckStatus::Judged(_) if right && has_played_on => feedback::played_on(ui),
            CheckStatus::Judged(verdict) => feedback::verdict(ui, &exercise, verdict),
            CheckStatus::Stale if attempt.form == Ok(AnswerForm::Edit) => {
                widgets::help(ui, "The net has changed since it was checked.");
            }
            _ => {}
        }
        let changed = !net.same_meaning(original) && attempt.form == Ok(AnswerForm::Edit) && !right;
        let help = "Also removes what you drew for other exercises. Undo brings it all back.";
        if changed && style::quiet_button(ui, "Start the net again").on_hover_text(help).clicked() {
            context.editor.edit(|edit| reset_net(edit.net));
        }
    }

    fn footer(
        &mut self,
        ui: &mut Ui,
        context: &mut PanelContext,
        attempt: &mut Attempt,
        done: &[bool],
        lesson: Option<usize>,
    ) {
        let (net, exercise) = (context.editor.net().clone(), attempt.exercise.clone());
        let status = self.verdicts.status(&exercise, &net);
        let right = status.is_right();
        let revealed = status.verdict().is_some() && matches!(exercise.task, Task::Predict { .. });
        if let CheckStatus::Checking(since) = status {
            ui.ctx().request_repaint_after(Duration::from_secs_f64(PROGRESS_DELAY));
            if ui.ctx().time() - since > PROGRESS_DELAY {
                if ui.button("Cancel").clicked() {
                    self.verdicts.remove(&exercise);
                }
                ui.weak("Checking…");
                return;
            }
        }
        if attempt.counterexample.is_some() {
            if widgets::primary_button(ui, "Back to drawing").clicked() {
                *context.mode = Mode::Draw;
            }
        } else if revealed && !right {
            if widgets::primary_button(ui, "Try again").clicked() {
                self.verdicts.remove(&exercise);
            }
        } else if !right && attempt.form.is_ok() && widgets::primary_button(ui, "Check").clicked() {
            self.check(ui.ctx(), context, attempt);
        }
        if !right && !exercise.hint.trim().is_empty() && !attempt.shows_hint {
            attempt.shows_hint = ui.button("Hint").clicked();
            attempt.scroll_to_end |= attempt.shows_hint;
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            next_button(ui, context, done, lesson)
        });
    }

    fn check(&mut self, ctx: &Context, context: &mut PanelContext, attempt: &Attempt) {
        if attempt.form == Ok(AnswerForm::Edit) {
            // The one net answers all of these, so a change for one may undo another.
            let is_other = |other: &Exercise| {
                matches!(other.task, Task::Build(_)) && other.title != attempt.exercise.title
            };
            self.check_attempted(ctx, context.editor.net(), is_other);
            // Deselecting closes the properties, which makes space for the verdict.
            context.editor.select([]);
        } else {
            *context.mode = Mode::Play;
            let answer = attempt.answer(context.editor.net());
            answers::store(context.editor, None, &attempt.exercise, answer);
        }
        self.verdicts.check(ctx, &attempt.exercise, context.editor.net());
    }
}

fn header(ui: &mut Ui, context: &mut PanelContext, done: &[bool], lesson: Option<usize>) {
    let net = context.editor.net();
    let name = Some(net.name.trim()).filter(|name| !name.is_empty()).unwrap_or("Exercises");
    let title = match lesson {
        Some(index) => format!("Lesson {}: {name}", index + 1),
        None => name.into(),
    };
    style::title_row(ui, &title, |ui| {
        let (text, command) = match net.worksheet.handout {
            None => ("Edit the exercises", CommandId::WriteExercises),
            Some(_) => ("Play freely", CommandId::PlayFreely),
        };
        context.app.commands.widget(ui, command, |ui| style::quiet_button(ui, text));
    });
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        for (index, (exercise, done)) in net.worksheet.exercises.iter().zip(done).enumerate() {
            let name = format!("Exercise {}", index + 1);
            let dot = style::dot(ui, &name, index + 1, *done, index == *context.index);
            if dot.on_hover_text(&exercise.title).clicked() {
                *context.index = index;
            }
        }
        ui.add_space(6.0);
        let solved = done.iter().filter(|done| **done).count();
        ui.label(RichText::new(format!("{solved} of {} solved", done.len())).small().weak());
    });
}

/// Shows the button that leads to the next exercise, an unsolved one, or what follows them all.
fn next_button(ui: &mut Ui, context: &mut PanelContext, done: &[bool], lesson: Option<usize>) {
    let current = *context.index;
    let is_handed_out = context.editor.net().worksheet.handout.is_some();
    let unsolved = done.iter().position(|done| !done).filter(|first| *first != current);
    let mut button = |text, command| {
        context.app.commands.widget(ui, command, |ui| widgets::primary_button(ui, text));
    };
    let unfinished = done.contains(&false);
    let next = if unfinished && current + 1 < done.len() { Some(current + 1) } else { unsolved };
    match (next, lesson) {
        (Some(next), _) => {
            let response =
                if done[current] { widgets::primary_button(ui, "Next") } else { ui.button("Next") };
            if response.clicked() {
                *context.index = next;
            }
        }
        _ if !done[current] => {}
        (None, Some(index)) if index + 1 < LESSONS.len() => {
            button("Next lesson", CommandId::NextLesson)
        }
        (None, Some(_)) => button("Finish the course", CommandId::LearnPetriNets),
        (None, None) if context.is_trial => button("Back to writing", CommandId::WriteExercises),
        (None, None) if is_handed_out => button("Save to hand in", CommandId::Save),
        (None, None) => {}
    }
}

/// Restores the net as it was set, and keeps the student's answers.
fn reset_net(net: &mut Net) {
    let worksheet = net.worksheet.clone();
    *net = lesson::hand_out(net);
    net.worksheet = worksheet;
    crate::drawing::layout::complete(net);
}
