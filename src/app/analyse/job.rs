//! A background analysis, whose result is cached until the net's meaning changes.

use std::time::Duration;

use egui::{Context, Ui};

use super::ViewContext;
use crate::analysis::{Failure, ModelPair};
use crate::app::widgets;
use crate::drawing::Emphasis;
use crate::net::Severity;
use crate::task::{Progress, Task};

/// The interval at which the progress count is repainted.
const REPAINT_INTERVAL: Duration = Duration::from_millis(150);
/// The seconds before progress is shown, so that a short job does not flicker.
const PROGRESS_DELAY: f64 = 0.15;

/// A view's analysis. Call `start` if `is_due`, and then `show`, in every frame.
pub struct Job<T> {
    revision: u64,
    state: JobState<T>,
}

enum JobState<T> {
    Due,
    Running { task: Task<Result<T, Failure>>, started: f64 },
    Finished(Result<T, Failure>),
}

impl<T> Default for Job<T> {
    fn default() -> Self {
        Self { revision: 0, state: JobState::Due }
    }
}

impl<T: Send + 'static> Job<T> {
    /// Whether it has not been started for this meaning of the net, or is wanted again.
    pub fn is_due(&mut self, context: &ViewContext) -> bool {
        self.poll(context);
        matches!(self.state, JobState::Due)
    }

    /// Cancels the work, or drops its result, so that it is due again.
    pub fn reset(&mut self) {
        self.state = JobState::Due;
    }

    /// Starts `work`, and cancels any work under way.
    pub fn start(
        &mut self,
        ctx: &Context,
        context: &ViewContext,
        work: impl FnOnce(&ModelPair, &Progress) -> Result<T, Failure> + Send + 'static,
    ) {
        let models = context.models.clone();
        let task = Task::spawn(widgets::waker(ctx), move |progress| work(&models, progress));
        self.revision = context.revision;
        self.state = JobState::Running { task, started: ctx.time() };
    }

    fn poll(&mut self, context: &ViewContext) {
        if self.revision != context.revision {
            self.revision = context.revision;
            self.reset();
        }
        if let JobState::Running { task, .. } = &mut self.state
            && let Some(outcome) = task.poll()
        {
            self.state = JobState::Finished(outcome.unwrap_or_else(|cause| {
                Err(Failure::Refused(format!("Tokenplay failed ({cause}); please report the net")))
            }));
        }
    }

    pub fn result(&mut self, context: &ViewContext) -> Option<&mut T> {
        self.poll(context);
        if let JobState::Finished(Ok(result)) = &mut self.state { Some(result) } else { None }
    }

    /// Returns the result, or else shows the progress or the failure. `unit` is what the
    /// [`Progress`] counts, such as "states".
    pub fn show(&mut self, ui: &mut Ui, context: &mut ViewContext, unit: &str) -> Option<&mut T> {
        self.poll(context);
        match &self.state {
            JobState::Running { task, started } => {
                ui.ctx().request_repaint_after(REPAINT_INTERVAL);
                if ui.ctx().time() - started > PROGRESS_DELAY
                    && progress_row(ui, task.units_done(), unit)
                {
                    self.state = JobState::Finished(Err(Failure::Cancelled));
                }
            }
            JobState::Finished(Err(failure)) => {
                show_failure(ui, context, failure);
                if *failure == Failure::Cancelled && ui.button("Start again").clicked() {
                    self.reset();
                    ui.ctx().request_repaint();
                }
            }
            JobState::Due | JobState::Finished(Ok(_)) => {}
        }
        self.result(context)
    }
}

/// Shows the progress, and returns whether the user cancels.
fn progress_row(ui: &mut Ui, done: u64, unit: &str) -> bool {
    let row = |ui: &mut Ui| {
        let cancelled = ui.button("Cancel").clicked();
        ui.weak(format!("Working… {done} {unit} so far"));
        cancelled
    };
    ui.horizontal(row).inner
}

/// Shows a failure, and highlights the transitions that cause it.
fn show_failure(ui: &mut Ui, context: &mut ViewContext, failure: &Failure) {
    let is_fault = matches!(failure, Failure::Fault(_));
    let severity = if is_fault { Severity::Error } else { Severity::Warning };
    let message = format!("No answer: {}", failure.message(&context.models.timed));
    widgets::problem_message(ui, severity, &message, None);
    if let Failure::Obstacles(obstacles) = failure {
        context.highlight_as(Emphasis::Warning, [], obstacles.iter().map(|each| each.transition));
    }
}
