//! The background validation of the exercise being written: its answer and its faults.

use egui::text::LayoutJob;
use egui::{Context, FontId, Ui};

use crate::app::classroom::style::{self, READING_SIZE};
use crate::app::theme::{self, colours};
use crate::app::{icons, widgets};
use crate::engine::Simulation;
use crate::lesson;
use crate::net::{Answer, Exercise, Move, Net, Severity, Task};
use crate::playback::Sequence;
use crate::task;
use crate::text::short_time;

#[derive(Default)]
pub struct Validation {
    /// The net last checked, with only the one exercise.
    checked: Option<Net>,
    task: Option<task::Task<Report>>,
    report: Report,
}

#[derive(Default)]
struct Report {
    answer: Option<Answer>,
    faults: Vec<String>,
    /// The firings that are possible in the state that a prediction is about.
    next: Vec<Move>,
}

impl Report {
    fn of(net: &Net) -> Self {
        let exercise = &net.worksheet.exercises[0];
        let next = |after: &[Move]| {
            let model = lesson::compile(net, false).ok()?;
            let start = Simulation::new(model, Simulation::DEFAULT_SEED).ok()?;
            let sequence = Sequence::resolve(&start, after, false);
            Some(sequence.next.into_iter().map(|(_, step)| step).collect())
        };
        Self {
            answer: lesson::pose(net, exercise).ok().and_then(|posed| posed.right),
            faults: lesson::check(net).into_iter().map(|fault| fault.message).collect(),
            next: match &exercise.task {
                Task::Predict { after, .. } => next(after).unwrap_or_default(),
                _ => Vec::new(),
            },
        }
    }
}

impl Validation {
    /// Starts a check if anything has changed. Checks cannot be cancelled, so only one runs at
    /// once.
    pub fn update(&mut self, ctx: &Context, net: &Net, exercise: &Exercise) {
        if let Some(outcome) = task::Task::poll_slot(&mut self.task) {
            self.report = outcome.unwrap_or_else(|cause| Report {
                faults: vec![format!("Tokenplay failed ({cause}). Please report the net.")],
                ..Report::default()
            });
        }
        let is_same =
            |last: &Net| last.same_meaning(net) && last.worksheet.exercises[0] == *exercise;
        if self.task.is_none() && !self.checked.as_ref().is_some_and(is_same) {
            let mut net = net.clone();
            net.worksheet.exercises = vec![exercise.clone()];
            self.checked = Some(net.clone());
            self.task = Some(task::Task::spawn(widgets::waker(ctx), move |_| Report::of(&net)));
        }
    }

    pub fn next(&self) -> &[Move] {
        &self.report.next
    }

    pub fn show(&self, ui: &mut Ui, net: &Net, exercise: &Exercise) {
        let colours = colours(ui);
        style::tinted_box(ui, colours.accent, |ui| {
            ui.spacing_mut().item_spacing.y = 4.0;
            truncated_label(ui, lesson::question(exercise, net), theme::semibold(READING_SIZE));
            for fault in self.report.faults.iter().take(2) {
                widgets::problem_message(ui, Severity::Warning, fault, None);
            }
            let summary = match &self.report.answer {
                Some(answer) => format!("The answer: {}", describe_answer(answer)),
                None if self.report.faults.is_empty() => "No fault found in the question.".into(),
                None => return,
            };
            style::with_icon(ui, icons::TICK, colours.success, |ui| {
                truncated_label(ui, summary, theme::regular(READING_SIZE))
            });
        });
    }
}

/// Shows at most three rows, to leave space for the form. A tooltip shows the rest.
fn truncated_label(ui: &mut Ui, text: String, font: FontId) {
    let mut job = LayoutJob::simple(text, font, colours(ui).text, ui.available_width());
    job.wrap.max_rows = 3;
    ui.label(ui.painter().layout_job(job));
}

fn describe_answer(answer: &Answer) -> String {
    let text = match answer {
        Answer::Enabled(names) => names.join(", "),
        Answer::Bindings(bindings) => bindings.join("; "),
        Answer::Marking(marking) => {
            let each = marking.iter().map(|each| format!("{}: {}", each.place, each.tokens));
            each.collect::<Vec<_>>().join(", ")
        }
        Answer::Clock(time) => format!("t = {}", short_time(*time)),
        Answer::Played(moves) => Move::sequence(moves),
    };
    if text.is_empty() { "none".into() } else { text }
}
