//! An analysis off the window's thread, and its result for as long as the net means the same.

use std::time::Duration;

use egui::{Context, Ui};

use super::ViewContext;
use crate::analysis::{Failure, ModelPair};
use crate::app::widgets;
use crate::drawing::Emphasis;
use crate::net::Severity;
use crate::task::{Progress, Task};

/// How often the count moves.
const PULSE: Duration = Duration::from_millis(150);
/// Seconds. Progress that is shown for less only flickers.
const PATIENCE: f64 = 0.15;

/// Each frame: `if job.is_due(context) { job.start(..) }`, then `job.show(..)`.
pub struct Job<T> {
    revision: u64,
    stage: Stage<T>,
}

enum Stage<T> {
    Due,
    Running { task: Task<Result<T, Failure>>, since: f64 },
    Ended(Result<T, Failure>),
}

impl<T> Default for Job<T> {
    fn default() -> Self {
        Self { revision: 0, stage: Stage::Due }
    }
}

impl<T: Send + 'static> Job<T> {
    /// Whether it has not been started for this meaning of the net, or is wanted again.
    pub fn is_due(&mut self, context: &ViewContext) -> bool {
        self.receive(context);
        matches!(self.stage, Stage::Due)
    }

    /// Cancels the work, or drops its result, so that it is due again.
    pub fn forget(&mut self) {
        self.stage = Stage::Due;
    }

    /// Replaces whatever was under way.
    pub fn start(
        &mut self,
        ctx: &Context,
        context: &ViewContext,
        work: impl FnOnce(&ModelPair, &Progress) -> Result<T, Failure> + Send + 'static,
    ) {
        let subject = context.subject.clone();
        let task = Task::spawn(widgets::waker(ctx), move |progress| work(&subject, progress));
        self.revision = context.revision;
        self.stage = Stage::Running { task, since: ctx.time() };
    }

    fn receive(&mut self, context: &ViewContext) {
        if std::mem::replace(&mut self.revision, context.revision) != context.revision {
            self.forget();
        }
        if let Stage::Running { task, .. } = &mut self.stage
            && let Some(outcome) = task.poll()
        {
            self.stage = Stage::Ended(outcome.unwrap_or_else(|cause| {
                Err(Failure::Refused(format!("Tokenplay failed ({cause}); please report the net")))
            }));
        }
    }

    /// The result, if it is there.
    pub fn result(&mut self, context: &ViewContext) -> Option<&mut T> {
        self.receive(context);
        if let Stage::Ended(Ok(result)) = &mut self.stage { Some(result) } else { None }
    }

    /// Gives the result, or else shows the progress or the failure. `unit` is what the [`Progress`]
    /// counts, such as "states".
    pub fn show(&mut self, ui: &mut Ui, context: &mut ViewContext, unit: &str) -> Option<&mut T> {
        self.receive(context);
        match &self.stage {
            Stage::Running { task, since } => {
                ui.ctx().request_repaint_after(PULSE);
                if ui.ctx().time() - since > PATIENCE && progress(ui, task.units_done(), unit) {
                    self.stage = Stage::Ended(Err(Failure::Cancelled));
                }
            }
            Stage::Ended(Err(failure)) => {
                complain(ui, context, failure);
                if *failure == Failure::Cancelled && ui.button("Start again").clicked() {
                    self.forget();
                    ui.ctx().request_repaint();
                }
            }
            Stage::Due | Stage::Ended(Ok(_)) => {}
        }
        self.result(context)
    }
}

/// Says whether the user cancels.
fn progress(ui: &mut Ui, done: u64, unit: &str) -> bool {
    let row = |ui: &mut Ui| {
        let cancelled = ui.button("Cancel").clicked();
        ui.weak(format!("Working… {done} {unit} so far"));
        cancelled
    };
    ui.horizontal(row).inner
}

/// Words a failure, and lights the transitions at fault.
pub fn complain(ui: &mut Ui, context: &mut ViewContext, failure: &Failure) {
    let is_fault = matches!(failure, Failure::Fault(_));
    let severity = if is_fault { Severity::Error } else { Severity::Warning };
    widgets::problem_message(
        ui,
        severity,
        &format!("No answer: {}", failure.message(&context.subject.timed)),
        None,
    );
    if let Failure::Obstacles(obstacles) = failure {
        context.light_as(Emphasis::Warning, [], obstacles.iter().map(|each| each.transition));
    }
}
