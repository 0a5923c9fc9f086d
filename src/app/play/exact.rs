//! Computes the exact long-run values that the plots can draw, in the background.

use egui::Context;

use crate::analysis::markov::{self, Solution};
use crate::analysis::{Budget, Failure, ModelPair};
use crate::app::context::Checked;
use crate::app::widgets;
use crate::playback::{Player, Quantity};
use crate::task::Task;

/// The exact solution for one revision of the net.
#[derive(Default)]
pub struct ExactValues {
    subject: Option<ModelPair>,
    task: Option<Task<Result<Solution, Failure>>>,
    /// The exact solution, or why it could not be found.
    outcome: Option<Result<Solution, String>>,
}

impl ExactValues {
    pub fn new(checked: &Checked) -> Self {
        let models = checked.model.clone().zip(checked.untimed());
        let subject = models.map(|(timed, untimed)| ModelPair { timed, untimed });
        Self { subject, task: None, outcome: None }
    }

    /// Stops work that is under way. A solution is kept.
    pub fn cancel(&mut self) {
        self.task = None;
    }

    /// Starts the work if necessary. Returns the solution, or a sentence that says why there is
    /// none yet.
    pub fn solution(&mut self, ctx: &Context, player: &Player) -> Result<&Solution, String> {
        let subject = self.subject.as_ref().filter(|_| player.is_timed());
        let subject = subject.ok_or("There are no exact values for a run without time.")?;
        if self.outcome.is_none() {
            let task = self.task.get_or_insert_with(|| {
                let subject = subject.clone();
                Task::spawn(widgets::waker(ctx), move |progress| {
                    markov::solve(&subject, Budget::default(), progress)
                })
            });
            self.outcome = task.poll().map(|outcome| match outcome {
                Ok(outcome) => outcome.map_err(|f| {
                    widgets::sentence(format_args!(
                        "No exact values: {}",
                        f.message(&subject.timed)
                    ))
                }),
                Err(cause) => Err(format!("Tokenplay failed ({cause}); please report the net.")),
            });
        }
        match &self.outcome {
            Some(outcome) => outcome.as_ref().map_err(String::clone),
            None => Err("Solving the Markov chain…".into()),
        }
    }
}

/// The mean token count of a place or colour, or the throughput of a transition.
pub fn value(solution: &Solution, quantity: &Quantity) -> Option<f64> {
    Some(match quantity {
        Quantity::Firings(t) => solution.transitions.get(t.get())?.throughput,
        Quantity::Tokens(p) => solution.places.get(p.get())?.mean,
        Quantity::TokensOf(p, colour) => {
            solution.places.get(p.get())?.colours.get(colour).copied().unwrap_or(0.0)
        }
    })
}
