//! The bound of each place: the largest number of tokens that it can hold.

use std::fmt;

use crate::analysis::coverability::Tree;
use crate::analysis::{Failure, MarkingView, StateId, StateSpace};
use crate::engine::PlaceIx;
use crate::lang::World;
use crate::task::Progress;

/// The bound of a place, counting all colours together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bound {
    Exactly(u64),
    /// The search stopped early, having seen this many tokens.
    AtLeast(u64),
    Unbounded,
}

impl fmt::Display for Bound {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Bound::Exactly(most) => write!(f, "{most}"),
            Bound::AtLeast(seen) => write!(f, "unknown, at least {seen}"),
            Bound::Unbounded => f.write_str("unbounded"),
        }
    }
}

/// Each place's bound, with the nearest state in which it had the most tokens.
type Bounds = Vec<(Bound, StateId)>;

/// Returns the bounds, and the nearest state with more than one token in some place.
pub(super) fn place_bounds(
    space: &StateSpace,
    tree: Option<&Tree>,
    progress: &Progress,
) -> Result<(Bounds, Option<StateId>), Failure> {
    let (mut most, mut unsafe_state) = (vec![(0, 0); space.model().places.len()], None);
    for id in 0..space.states() {
        progress.report(id)?;
        let marking = space.marking(id);
        for (p, most) in most.iter_mut().enumerate() {
            let tokens = MarkingView(&marking).tokens(p);
            if tokens > most.0 {
                *most = (tokens, id);
            }
            if tokens > 1 {
                unsafe_state.get_or_insert(id);
            }
        }
    }
    let tree_bounds = tree.map(Tree::bounds);
    let bound = |p: PlaceIx| {
        let ((seen, at), capacity) = (most[p], space.model().places[p].capacity);
        let bound = match tree_bounds.as_ref().map(|bounds| bounds[p]) {
            _ if space.is_complete() || capacity == Some(seen) => Bound::Exactly(seen),
            _ if space.covering_pair().is_some_and(|pair| pair.growing.contains(&p)) => {
                Bound::Unbounded
            }
            Some(Bound::AtLeast(_)) | None => Bound::AtLeast(seen),
            Some(known) => known,
        };
        (bound, at)
    };
    Ok((space.model().place_indices().map(bound).collect(), unsafe_state))
}
