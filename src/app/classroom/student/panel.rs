//! The panel that puts one exercise at a time.

use std::time::Duration;

use egui::{Align, Context, Label, Layout, RichText, Ui};

use super::marks::Standing;
use super::{Student, Visit, answers, feedback};
use crate::app::classroom::style::{self, READING};
use crate::app::classroom::{Enrolment, PanelContext};
use crate::app::context::{CommandId, Mode};
use crate::app::theme::{self, colours, size};
use crate::app::{icons, widgets};
use crate::lesson::{self, AnswerForm, answer_in, as_set, course::LESSONS};
use crate::net::{Exercise, Net, Severity, Task};
use crate::text::counted;

/// Seconds. Progress that is shown for less only flickers.
const PATIENCE: f64 = 0.2;

impl Student {
    pub(in crate::app::classroom) fn show(
        &mut self,
        ui: &mut Ui,
        mut context: PanelContext,
        mut lesson: Option<&mut Enrolment>,
    ) {
        let (net, before) = (context.editor.net().clone(), *context.index);
        let exercises = &net.worksheet.exercises;
        let news = self.marks.receive(&exercises[before]);
        let done = |each: &Exercise| {
            let right = self.marks.standing(each, &net).is_right();
            let Some(lesson) = &mut lesson else { return right };
            lesson.solved.extend(right.then(|| each.title.clone()));
            lesson.solved.contains(&each.title)
        };
        let done: Vec<_> = exercises.iter().map(done).collect();
        if !std::mem::replace(&mut self.placed, true) {
            *context.index = done.iter().position(|done| !done).unwrap_or(0);
        }
        if !std::mem::replace(&mut self.reviewed, true) {
            self.review(ui.ctx(), &net, |_| true);
        }
        let (index, number) = (*context.index, lesson.map(|lesson| lesson.index));
        let mut visit = self.visit(&mut context, &exercises[index], &net);
        if visit.form == Ok(AnswerForm::Play) {
            self.marks.review(ui.ctx(), &visit.exercise, &net);
        }

        style::header(ui, |ui| header(ui, &mut context, &done, number));
        style::footer(ui, |ui| self.footer(ui, &mut context, &mut visit, &done, number));
        style::body(ui, index, |ui| {
            if index == 0 && !net.description.trim().is_empty() {
                style::passage(ui, &net.description, colours(ui).muted);
            }
            self.body(ui, &mut context, &mut visit, number.is_none());
            if std::mem::take(&mut visit.scrolls) || news {
                ui.scroll_to_cursor(Some(Align::BOTTOM));
            }
        });
        self.visit = Some(visit);
        if *context.index != index {
            ui.ctx().request_repaint();
        }
    }

    /// Carries on with the exercise, or turns to it.
    fn visit(&mut self, context: &mut PanelContext, exercise: &Exercise, net: &Net) -> Visit {
        let building = matches!(exercise.task, Task::Build(_));
        let mut visit = match self.visit.take().filter(|visit| visit.exercise == *exercise) {
            Some(visit) if building || visit.set.same_meaning(as_set(net)) => visit,
            Some(_) => Visit::new(exercise, as_set(net)),
            None => {
                *context.mode = if building { Mode::Draw } else { Mode::Play };
                *context.board = None;
                Visit::new(exercise, as_set(net))
            }
        };
        visit.counterexample.take_if(|_| *context.mode != Mode::Play);
        if self.marks.standing(exercise, net).verdict().is_none() {
            visit.extra.clear();
        }
        visit
    }

    /// Finds out which exercises the work solves already.
    fn review(&mut self, ctx: &Context, net: &Net, wanted: impl Fn(&Exercise) -> bool) {
        let is_attempted = |exercise: &&Exercise| match exercise.task {
            Task::Build(_) => !net.same_meaning(as_set(net)),
            _ => answer_in(net, exercise).is_some(),
        };
        for exercise in net.worksheet.exercises.iter().filter(is_attempted).filter(|e| wanted(e)) {
            self.marks.review(ctx, exercise, net);
        }
    }

    fn body(
        &mut self,
        ui: &mut Ui,
        context: &mut PanelContext,
        visit: &mut Visit,
        with_points: bool,
    ) {
        let (net, exercise) = (context.editor.net().clone(), visit.exercise.clone());
        let (set, colours) = (as_set(&net), colours(ui));
        ui.add(
            Label::new(RichText::new(&exercise.title).font(theme::semibold(size::HEADING))).wrap(),
        );
        if with_points {
            widgets::help(ui, &counted(exercise.points, "point"));
        }
        style::passage(ui, &exercise.text, colours.text);
        let standing = self.marks.standing(&exercise, &net);
        let right = standing.is_right();
        // The board has no bottom panel to look them up in.
        if visit.form != Ok(AnswerForm::Edit) && !set.declarations.trim().is_empty() {
            let code = RichText::new(set.declarations.trim()).font(theme::code());
            let folding = egui::CollapsingHeader::new("Declarations")
                .default_open(set.declarations.lines().count() <= 4);
            folding.show_unindented(ui, |ui| ui.add(Label::new(code.color(colours.muted)).wrap()));
        }
        style::boxed(ui, colours.accent, |ui| {
            let question = RichText::new(lesson::question(&exercise, set));
            ui.add(Label::new(question.font(theme::semibold(READING))).wrap());
            if let Task::Build(all) = &exercise.task {
                if let Some(example) = feedback::checklist(ui, all, set, &standing) {
                    (*context.mode, visit.extra) = (Mode::Play, Vec::new());
                    context.board(&net, example.ignores_time).rewind();
                    visit.counterexample = Some(example);
                }
            } else if *context.mode != Mode::Play
                && style::raised_button(ui, "Show the question on the canvas").clicked()
            {
                *context.mode = Mode::Play;
            }
        });
        let judged = self.marks.moves_judged(&exercise);
        let has_played_on = judged.is_some_and(|count| visit.played(&net).len() > count)
            || !visit.extra.is_empty() && visit.counterexample.is_none();
        let before = visit.answer(&net);
        match &visit.form {
            Err(why) => {
                widgets::problem_message(ui, Severity::Error, why, Some("Tell your teacher"))
            }
            Ok(AnswerForm::Play) if !right => match visit.played(&net).len() {
                0 => widgets::help(ui, "Click transitions on the canvas to fire them."),
                count => widgets::help(
                    ui,
                    &format!(
                        "{} so far. The buttons beneath the canvas go back.",
                        counted(count, "firing")
                    ),
                ),
            },
            // Beside a canvas that has played on, the answer would read as if it were about that.
            Ok(_) if right && has_played_on => {}
            Ok(form) => {
                let mut answer = before.clone();
                ui.scope(|ui| answers::show(ui, form, &mut answer, &mut visit.typed));
                if answer != before {
                    answers::store(context.editor, widgets::field_key(ui.ctx()), &exercise, answer);
                }
            }
        }
        if with_points
            && !context.trial
            && net.worksheet.handout.is_some()
            && *context.index + 1 == net.worksheet.exercises.len()
        {
            widgets::help(
                ui,
                "To hand in, solved or not, save with File, Save and send that file.",
            );
        }
        if visit.hinted && !right {
            let hint = |ui: &mut Ui| style::passage(ui, &exercise.hint, colours.text);
            style::boxed(ui, colours.warning, |ui| {
                style::signed(ui, icons::INFO, colours.warning, hint)
            });
        }
        match standing {
            Standing::Judged(_) if right && has_played_on => feedback::played_on(ui),
            Standing::Judged(verdict) => feedback::verdict(ui, &exercise, verdict),
            Standing::Stale if visit.form == Ok(AnswerForm::Edit) => {
                widgets::help(ui, "The net has changed since it was checked.");
            }
            _ => {}
        }
        let changed = !net.same_meaning(set) && visit.form == Ok(AnswerForm::Edit) && !right;
        if changed
            && style::quiet_button(ui, "Start the net again")
                .on_hover_text(
                    "Also removes what you drew for other exercises. Undo brings it all back.",
                )
                .clicked()
        {
            context.editor.edit(|sheet| start_again(sheet.net));
        }
    }

    fn footer(
        &mut self,
        ui: &mut Ui,
        context: &mut PanelContext,
        visit: &mut Visit,
        done: &[bool],
        lesson: Option<usize>,
    ) {
        let (net, exercise) = (context.editor.net().clone(), visit.exercise.clone());
        let standing = self.marks.standing(&exercise, &net);
        let right = standing.is_right();
        let revealed =
            standing.verdict().is_some() && matches!(exercise.task, Task::Predict { .. });
        if let Standing::Checking(since) = standing {
            ui.ctx().request_repaint_after(Duration::from_secs_f64(PATIENCE));
            if ui.ctx().time() - since > PATIENCE {
                if ui.button("Cancel").clicked() {
                    self.marks.forget(&exercise);
                }
                ui.weak("Checking…");
                return;
            }
        }
        if visit.counterexample.is_some() {
            if widgets::primary_button(ui, "Back to drawing").clicked() {
                *context.mode = Mode::Draw;
            }
        } else if revealed && !right {
            if widgets::primary_button(ui, "Try again").clicked() {
                self.marks.forget(&exercise);
            }
        } else if !right && visit.form.is_ok() && widgets::primary_button(ui, "Check").clicked() {
            self.check(ui.ctx(), context, visit);
        }
        if !right && !exercise.hint.trim().is_empty() && !visit.hinted {
            visit.hinted = ui.button("Hint").clicked();
            visit.scrolls |= visit.hinted;
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            onward(ui, context, done, lesson)
        });
    }

    fn check(&mut self, ctx: &Context, context: &mut PanelContext, visit: &Visit) {
        if visit.form == Ok(AnswerForm::Edit) {
            // The one net answers all of these, so a change for one may undo another.
            let is_other = |other: &Exercise| {
                matches!(other.task, Task::Build(_)) && other.title != visit.exercise.title
            };
            self.review(ctx, context.editor.net(), is_other);
            // The verdict needs the room that the properties have.
            context.editor.select([]);
        } else {
            *context.mode = Mode::Play;
            let answer = visit.answer(context.editor.net());
            answers::store(context.editor, None, &visit.exercise, answer);
        }
        self.marks.check(ctx, &visit.exercise, context.editor.net());
    }
}

fn header(ui: &mut Ui, context: &mut PanelContext, done: &[bool], lesson: Option<usize>) {
    let net = context.editor.net();
    let name = Some(net.name.trim()).filter(|name| !name.is_empty()).unwrap_or("Exercises");
    let title = match lesson {
        Some(index) => format!("Lesson {}: {name}", index + 1),
        None => name.into(),
    };
    style::titled(ui, &title, |ui| {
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

/// To the next exercise; from the last, to one that is left or to whatever follows them all.
fn onward(ui: &mut Ui, context: &mut PanelContext, done: &[bool], lesson: Option<usize>) {
    let (here, is_handed_out) = (*context.index, context.editor.net().worksheet.handout.is_some());
    let left = done.iter().position(|done| !done).filter(|first| *first != here);
    let mut offer = |text, command| {
        context.app.commands.widget(ui, command, |ui| widgets::primary_button(ui, text));
    };
    let unfinished = done.contains(&false);
    match (Some(here + 1).filter(|next| *next < done.len() && unfinished).or(left), lesson) {
        (Some(next), _) => {
            let button =
                if done[here] { widgets::primary_button(ui, "Next") } else { ui.button("Next") };
            if button.clicked() {
                *context.index = next;
            }
        }
        _ if !done[here] => {}
        (None, Some(index)) if index + 1 < LESSONS.len() => {
            offer("Next lesson", CommandId::NextLesson)
        }
        (None, Some(_)) => offer("Finish the course", CommandId::LearnPetriNets),
        (None, None) if context.trial => offer("Back to writing", CommandId::WriteExercises),
        (None, None) if is_handed_out => offer("Save to hand in", CommandId::Save),
        (None, None) => {}
    }
}

/// The net as it was set, with the student's answers still in it.
fn start_again(net: &mut Net) {
    let worksheet = net.worksheet.clone();
    *net = lesson::hand_out(net);
    net.worksheet = worksheet;
    crate::drawing::layout::complete(net);
}
