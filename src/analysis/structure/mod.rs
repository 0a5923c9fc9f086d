//! Structural analysis: what the arcs alone prove about a net. It works on the unfolding, so a
//! place here is one colour of a drawn place, and a transition is one binding of a drawn
//! transition.

mod class;
mod farkas;
mod invariants;
mod pt_net;
mod results;
mod siphons;
#[cfg(test)]
mod tests;
mod workflow;

pub use self::class::Class;
pub use self::invariants::Invariants;
pub use self::pt_net::PtNet;
pub use self::results::{Section, StructuralResult, Topic};
pub use self::siphons::{Commoner, Siphons};
pub use self::workflow::{Check, Workflow};
use super::{Budget, Failure, ModelPair};
use crate::task::Progress;

#[derive(Debug)]
pub struct Structure {
    pub net: PtNet,
    pub invariants: Invariants,
    pub siphons: Siphons,
    /// Each class, with what keeps the net out of it.
    pub classes: Vec<(Class, Option<StructuralResult>)>,
    pub workflow: Workflow,
}

/// The minimal invariants, siphons or traps. There can be exponentially many, so the search may
/// stop early. Those found by then are still correct and minimal.
#[derive(Debug)]
pub struct Minimal<T> {
    pub found: Vec<T>,
    pub truncation: Option<Truncation>,
}

/// Why a search stopped early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Truncation {
    WorkLimit,
    Overflow,
}

/// Counts and limits the elementary steps of one search.
struct WorkBudget<'a> {
    spent: usize,
    allowed: usize,
    progress: &'a Progress,
}

impl Structure {
    /// The default number of steps that each search may take.
    pub const DEFAULT_WORK: usize = 100_000_000;

    /// `max_work` limits each search for invariants, siphons or traps, and `budget` limits the
    /// soundness check.
    pub fn new(
        models: &ModelPair,
        max_work: usize,
        budget: Budget,
        progress: &Progress,
    ) -> Result<Self, Failure> {
        let model = &models.untimed;
        if let Some(place) = model.places.iter().find(|place| place.starts_at_random()) {
            let message = format!("{} starts with random tokens; give it fixed ones", place.name);
            return Err(Failure::Refused(message));
        }
        let unfolding = models.unfold(progress)?;
        let net = PtNet::new(models, &unfolding);
        let work = || WorkBudget { spent: 0, allowed: max_work, progress };
        let classes: Vec<_> = Class::ALL.map(|class| (class, class.violation(&net))).into();
        Ok(Self {
            invariants: Invariants::new(&net, work)?,
            siphons: Siphons::new(&net, work)?,
            workflow: Workflow::new(&net, unfolding, budget, progress)?,
            classes,
            net,
        })
    }
}

impl WorkBudget<'_> {
    fn is_exhausted(&self) -> Result<bool, Failure> {
        self.progress.report(self.spent)?;
        Ok(self.spent > self.allowed)
    }
}
