//! The engine's answer to the exercise being written, and its faults, kept up to date.

use egui::text::LayoutJob;
use egui::{Context, FontId, Ui};

use crate::app::classroom::style::{self, READING};
use crate::app::theme::{self, colours};
use crate::app::{icons, widgets};
use crate::engine::Simulation;
use crate::lesson;
use crate::net::{Answer, Exercise, Move, Net, Severity, Task};
use crate::playback::Sequence;
use crate::task;
use crate::text::short_time;

#[derive(Default)]
pub struct Review {
    /// The net last sent, with just the one exercise.
    asked: Option<Net>,
    task: Option<task::Task<Findings>>,
    findings: Findings,
}

#[derive(Default)]
struct Findings {
    answer: Option<Answer>,
    flaws: Vec<String>,
    /// What can fire where a prediction is asked.
    next: Vec<Move>,
}

impl Findings {
    fn of(net: &Net) -> Self {
        let exercise = &net.worksheet.exercises[0];
        let next = |after: &[Move]| {
            let model = lesson::compile(net, false).ok()?;
            let start = Simulation::new(model, Simulation::DEFAULT_SEED).ok()?;
            Some(
                Sequence::resolve(&start, after, false)
                    .next
                    .into_iter()
                    .map(|(_, step)| step)
                    .collect(),
            )
        };
        Self {
            answer: lesson::pose(net, exercise).ok().and_then(|posed| posed.right),
            flaws: lesson::check(net).into_iter().map(|flaw| flaw.message).collect(),
            next: match &exercise.task {
                Task::Predict { after, .. } => next(after).unwrap_or_default(),
                _ => Vec::new(),
            },
        }
    }
}

impl Review {
    /// The checks cannot be cancelled, so at most one is under way.
    pub fn update(&mut self, ctx: &Context, net: &Net, exercise: &Exercise) {
        if let Some(outcome) = task::Task::poll_slot(&mut self.task) {
            let flaws = |cause| vec![format!("Tokenplay failed ({cause}). Please report the net.")];
            let crashed = |cause| Findings { flaws: flaws(cause), ..Findings::default() };
            self.findings = outcome.unwrap_or_else(crashed);
        }
        let is_same =
            |asked: &Net| asked.same_meaning(net) && asked.worksheet.exercises[0] == *exercise;
        if self.task.is_none() && !self.asked.as_ref().is_some_and(is_same) {
            let mut net = net.clone();
            net.worksheet.exercises = vec![exercise.clone()];
            self.asked = Some(net.clone());
            self.task = Some(task::Task::spawn(widgets::waker(ctx), move |_| Findings::of(&net)));
        }
    }

    pub fn next(&self) -> &[Move] {
        &self.findings.next
    }

    pub fn show(&self, ui: &mut Ui, net: &Net, exercise: &Exercise) {
        let colours = colours(ui);
        style::boxed(ui, colours.accent, |ui| {
            ui.spacing_mut().item_spacing.y = 4.0;
            brief(ui, lesson::question(exercise, net), theme::semibold(READING));
            for flaw in self.findings.flaws.iter().take(2) {
                widgets::problem_message(ui, Severity::Warning, flaw, None);
            }
            let good = match &self.findings.answer {
                Some(answer) => format!("The answer: {}", in_words(answer)),
                None if self.findings.flaws.is_empty() => "No fault found in the question.".into(),
                None => return,
            };
            style::signed(ui, icons::TICK, colours.success, |ui| {
                brief(ui, good, theme::regular(READING))
            });
        });
    }
}

/// Cut short, so that a large net's marking leaves room for the form. The pointer shows the rest.
fn brief(ui: &mut Ui, text: String, font: FontId) {
    let mut job = LayoutJob::simple(text, font, colours(ui).text, ui.available_width());
    job.wrap.max_rows = 3;
    ui.label(ui.painter().layout_job(job));
}

fn in_words(answer: &Answer) -> String {
    let words = match answer {
        Answer::Enabled(names) => names.join(", "),
        Answer::Bindings(bindings) => bindings.join("; "),
        Answer::Marking(marking) => {
            let each = marking.iter().map(|each| format!("{}: {}", each.place, each.tokens));
            each.collect::<Vec<_>>().join(", ")
        }
        Answer::Clock(time) => format!("t = {}", short_time(*time)),
        Answer::Played(moves) => Move::sequence(moves),
    };
    if words.is_empty() { "none".into() } else { words }
}
