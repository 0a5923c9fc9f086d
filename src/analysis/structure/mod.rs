//! What the arcs alone say about a net. It is worked out on the unfolding, so a place here is one
//! colour of a drawn place, and a transition one binding of a drawn transition.

mod class;
mod farkas;
mod findings;
mod flat;
mod invariants;
mod siphons;
#[cfg(test)]
mod tests;
mod workflow;

pub use self::class::Class;
pub use self::findings::{Finding, Section, Topic};
pub use self::flat::Flat;
pub use self::invariants::Invariants;
pub use self::siphons::{Commoner, Siphons};
pub use self::workflow::{Check, Workflow};
use super::{Budget, Failure, Subject};
use crate::task::Progress;

#[derive(Debug)]
pub struct Structure {
    pub net: Flat,
    pub invariants: Invariants,
    pub siphons: Siphons,
    /// Each class, with what keeps the net out of it.
    pub classes: Vec<(Class, Option<Finding>)>,
    pub workflow: Workflow,
}

/// The minimal objects of some kind. There can be exponentially many, so the search may stop early;
/// what it has found by then is still right, and minimal.
#[derive(Debug)]
pub struct Minimal<T> {
    pub found: Vec<T>,
    pub cut: Option<Cut>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cut {
    Work,
    Overflow,
}

/// Counts the elementary steps of one search.
struct Effort<'a> {
    spent: usize,
    allowed: usize,
    progress: &'a Progress,
}

impl Structure {
    /// The steps that each search may take unless told otherwise.
    pub const WORK: usize = 100_000_000;

    /// `work` bounds each search for invariants, siphons or traps, and `budget` that for soundness.
    pub fn new(
        subject: &Subject,
        work: usize,
        budget: Budget,
        progress: &Progress,
    ) -> Result<Self, Failure> {
        let model = &subject.timeless;
        model.places.iter().find(|place| place.starts_at_random()).map_or(Ok(()), |place| {
            let name = &place.name;
            Err(Failure::Refused(format!("{name} starts with random tokens; give it fixed ones")))
        })?;
        let unfolding = subject.unfold(progress)?;
        let net = Flat::new(subject, &unfolding);
        let effort = || Effort { spent: 0, allowed: work, progress };
        let classes: Vec<_> = Class::ALL.map(|class| (class, class.breach(&net))).into();
        Ok(Self {
            invariants: Invariants::new(&net, effort)?,
            siphons: Siphons::new(&net, effort)?,
            workflow: Workflow::new(&net, unfolding, budget, progress)?,
            classes,
            net,
        })
    }
}

impl Effort<'_> {
    fn is_used_up(&self) -> Result<bool, Failure> {
        self.progress.report(self.spent)?;
        Ok(self.spent > self.allowed)
    }
}
