//! Behavioural properties, decided on the reachable markings. An answer is `None` if the search
//! stopped before proving it either way.

mod bounds;
mod liveness;
mod query;
mod results;
#[cfg(test)]
mod tests;
mod witness;

use std::sync::{Mutex, PoisonError};

pub use self::bounds::Bound;
pub use self::liveness::Liveness;
use self::liveness::LivenessAnalysis;
pub use self::query::{Quantifier, Query};
pub use self::results::{Property, PropertyResult, search_summary, verdict};
pub use self::witness::Witness;
use super::coverability::Tree;
use super::{Budget, Failure, ModelPair, StateId, StateSpace, Termination};
use crate::engine::Describer;
use crate::task::Progress;

/// Above this many states, liveness is computed only on request, because it needs the edges in
/// memory.
const MAX_LIVENESS_STATES: usize = 1_000_000;
/// How many more states of an unbounded net are searched, to find deadlocks and other witnesses.
const UNBOUNDED_STATES: usize = 20_000;

#[derive(Debug)]
pub struct Report {
    /// One result for each [`Property`] of the whole net.
    pub results: Vec<PropertyResult>,
    /// For each place: its bound, and the nearest state with the most tokens seen in it.
    pub bounds: Vec<(Bound, StateId)>,
    pub liveness: Vec<Liveness>,
    pub termination: Termination,
    /// How far the search went, in a sentence.
    pub search_summary: String,
    /// The state space, kept so that witnesses for single places and transitions can be found on
    /// request.
    space: Mutex<StateSpace>,
}

impl Report {
    pub fn new(
        models: &ModelPair,
        names: &Describer,
        budget: Budget,
        progress: &Progress,
    ) -> Result<Self, Failure> {
        let mut space = StateSpace::new(models, progress)?;
        let mut ending = space.explore(budget, progress)?;
        if ending == Termination::Unbounded {
            let states = budget.states.min(space.states() + UNBOUNDED_STATES);
            ending = space.explore(Budget { states, past_unbounded: true, ..budget }, progress)?;
        }
        let tree =
            if space.is_complete() { None } else { coverability_tree(models, budget, progress)? };
        let (bounds, unsafe_state) = bounds::place_bounds(&space, tree.as_ref(), progress)?;
        let mut analysis = LivenessAnalysis::new(&mut space, budget, progress)?;
        for t in tree.iter().filter_map(Tree::dead_transitions).flatten() {
            analysis.transitions[t] = Liveness::Dead;
        }
        let extent = search_summary(&space, ending);
        let mut builder = results::ResultBuilder { space: &mut space, names };
        let findings = vec![
            builder.bounded(&bounds, progress)?,
            builder.safe(&bounds, unsafe_state)?,
            builder.deadlock_free()?,
            builder.quasi_live(&analysis),
            builder.live(&analysis)?,
            builder.reversible(&analysis)?,
            builder.home(&analysis)?,
        ];
        Ok(Self {
            results: findings,
            bounds,
            liveness: analysis.transitions,
            termination: ending,
            search_summary: extent,
            space: Mutex::new(space),
        })
    }

    pub fn holds(&self, property: Property) -> Option<bool> {
        self.results.iter().find(|result| result.property == property)?.holds
    }

    /// Returns a shortest firing sequence to a state that this report names.
    pub fn witness(&self, state: StateId) -> Result<Witness, Failure> {
        Witness::to(&mut self.space.lock().unwrap_or_else(PoisonError::into_inner), state)
    }

    pub fn into_space(self) -> StateSpace {
        self.space.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Builds the coverability tree, which can decide bounds and dead transitions when the search is
/// incomplete. Returns `None` for a net that has none.
fn coverability_tree(
    models: &ModelPair,
    budget: Budget,
    progress: &Progress,
) -> Result<Option<Tree>, Failure> {
    let budget = Budget { states: budget.states.min(Tree::DEFAULT_LIMIT), ..budget };
    match Tree::build(models, budget, progress) {
        Err(Failure::Cancelled) => Err(Failure::Cancelled),
        tree => Ok(tree.ok()),
    }
}

pub fn is_bounded(space: &StateSpace) -> Option<bool> {
    if space.covering_pair().is_some() { Some(false) } else { space.is_complete().then_some(true) }
}

/// Whether the net is live, where that is cheap to tell.
pub fn is_live(
    space: &mut StateSpace,
    budget: Budget,
    progress: &Progress,
) -> Result<Option<bool>, Failure> {
    if space.dead() > 0 {
        return Ok(Some(false));
    }
    if !space.is_complete() || space.states() > MAX_LIVENESS_STATES {
        return Ok(None);
    }
    Ok(LivenessAnalysis::new(space, budget, progress)?.is_live())
}
