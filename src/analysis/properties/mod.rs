//! What the reachable markings say about a net's behaviour. An answer is `None` where the search was
//! cut short before proving it either way.

mod bounds;
mod findings;
mod future;
mod question;
#[cfg(test)]
mod tests;
mod witness;

use std::sync::{Mutex, PoisonError};

pub use self::bounds::Bound;
pub use self::findings::{Finding, Property, extent, verdict};
pub use self::future::Fate;
use self::future::Future;
pub use self::question::{Quantifier, Question};
pub use self::witness::Witness;
use super::coverability::Tree;
use super::{Budget, Ending, Failure, Space, StateId, Subject};
use crate::engine::Describer;
use crate::task::Progress;

/// Above this, liveness is worked out only on request: it needs the edges in memory.
const CASUAL_STATES: usize = 1_000_000;
/// How far an unbounded net is searched for deadlocks and the like.
const UNBOUNDED_STATES: usize = 20_000;

#[derive(Debug)]
pub struct Report {
    /// One for each of [`Property`]'s questions about the whole net.
    pub findings: Vec<Finding>,
    /// For each place: its bound, and the nearest state with the most tokens seen in it.
    pub bounds: Vec<(Bound, StateId)>,
    pub fates: Vec<Fate>,
    pub ending: Ending,
    /// How far the search went, in a sentence.
    pub extent: String,
    /// Kept for the witnesses of single places and transitions, which are too many to work out unasked.
    space: Mutex<Space>,
}

impl Report {
    pub fn new(
        subject: &Subject,
        names: &Describer,
        budget: Budget,
        progress: &Progress,
    ) -> Result<Self, Failure> {
        let mut space = Space::new(subject, progress)?;
        let mut ending = space.explore(budget, progress)?;
        if ending == Ending::Unbounded {
            let states = budget.states.min(space.states() + UNBOUNDED_STATES);
            ending = space.explore(Budget { states, past_unbounded: true, ..budget }, progress)?;
        }
        let tree = if space.is_complete() { None } else { tree(subject, budget, progress)? };
        let (bounds, crowded) = bounds::of(&space, tree.as_ref(), progress)?;
        let mut future = Future::of(&mut space, budget, progress)?;
        for t in tree.iter().filter_map(Tree::dead_transitions).flatten() {
            future.fates[t] = Fate::Dead;
        }
        let extent = extent(&space, ending);
        let mut writer = findings::Writer { space: &mut space, names };
        let findings = vec![
            writer.bounded(&bounds, progress)?,
            writer.safe(&bounds, crowded)?,
            writer.deadlock_free()?,
            writer.quasi_live(&future),
            writer.live(&future)?,
            writer.reversible(&future)?,
            writer.home(&future)?,
        ];
        Ok(Self { findings, bounds, fates: future.fates, ending, extent, space: Mutex::new(space) })
    }

    pub fn holds(&self, property: Property) -> Option<bool> {
        self.findings.iter().find(|finding| finding.property == property)?.holds
    }

    /// A shortest way to a state that this report names.
    pub fn witness(&self, state: StateId) -> Result<Witness, Failure> {
        Witness::to(&mut self.space.lock().unwrap_or_else(PoisonError::into_inner), state)
    }

    pub fn into_space(self) -> Space {
        self.space.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}

/// It settles bounds and dead transitions where the markings never end. Not every net has one.
fn tree(subject: &Subject, budget: Budget, progress: &Progress) -> Result<Option<Tree>, Failure> {
    let budget = Budget { states: budget.states.min(Tree::USUAL_LIMIT), ..budget };
    match Tree::whole(subject, budget, progress) {
        Err(Failure::Cancelled) => Err(Failure::Cancelled),
        tree => Ok(tree.ok()),
    }
}

pub fn is_bounded(space: &Space) -> Option<bool> {
    if space.pump().is_some() { Some(false) } else { space.is_complete().then_some(true) }
}

/// Whether the net is live, where that is cheap to tell.
pub fn is_live(
    space: &mut Space,
    budget: Budget,
    progress: &Progress,
) -> Result<Option<bool>, Failure> {
    if space.dead() > 0 {
        return Ok(Some(false));
    }
    if !space.is_complete() || space.states() > CASUAL_STATES {
        return Ok(None);
    }
    Ok(Future::of(space, budget, progress)?.is_live())
}
