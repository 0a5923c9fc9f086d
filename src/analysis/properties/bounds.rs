//! The most tokens that each place can hold.

use std::fmt;

use crate::analysis::coverability::Tree;
use crate::analysis::{Failure, Frozen, Space, StateId};
use crate::engine::PlaceIx;
use crate::lang::World;
use crate::task::Progress;

/// Of a place's tokens, all colours together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bound {
    Exactly(u64),
    /// So many were seen before the search was cut short.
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

/// Each with the nearest state that has the most tokens seen.
type Bounds = Vec<(Bound, StateId)>;

/// Also gives the nearest state with two tokens in a place.
pub(super) fn of(
    space: &Space,
    tree: Option<&Tree>,
    progress: &Progress,
) -> Result<(Bounds, Option<StateId>), Failure> {
    let (mut most, mut crowded) = (vec![(0, 0); space.model().places.len()], None);
    for id in 0..space.states() {
        progress.report(id)?;
        let marking = space.marking(id);
        for (p, most) in most.iter_mut().enumerate() {
            let tokens = Frozen(&marking).tokens(p);
            if tokens > most.0 {
                *most = (tokens, id);
            }
            crowded = crowded.or((tokens > 1).then_some(id));
        }
    }
    let covered = tree.map(Tree::bounds);
    let bound = |p: PlaceIx| {
        let ((seen, at), capacity) = (most[p], space.model().places[p].capacity);
        let bound = match covered.as_ref().map(|bounds| bounds[p]) {
            _ if space.is_complete() || capacity == Some(seen) => Bound::Exactly(seen),
            _ if space.pump().is_some_and(|pump| pump.growing.contains(&p)) => Bound::Unbounded,
            Some(Bound::AtLeast(_)) | None => Bound::AtLeast(seen),
            Some(settled) => settled,
        };
        (bound, at)
    };
    Ok((space.model().place_indices().map(bound).collect(), crowded))
}
