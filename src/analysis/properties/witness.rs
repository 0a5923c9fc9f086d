//! Witnesses: firing sequences that demonstrate an answer.

use indexmap::IndexMap;

use crate::analysis::{CoveringPair, Failure, Marking, StateId, StateSpace, Step};
use crate::engine::PlaceIx;
use crate::task::Progress;

/// The limit on edges followed in the search for a shorter loop, which can take quadratic time.
const MAX_EDGES: usize = 200_000;

#[derive(Clone, Debug, PartialEq)]
pub struct Witness {
    /// The firings from the initial marking.
    pub stem: Vec<Step>,
    /// The firings after the stem that can repeat for ever. Only a witness of unboundedness has
    /// any.
    pub cycle: Vec<Step>,
    /// The marking after the stem and one round of the cycle.
    pub marking: Marking,
}

impl Witness {
    pub(super) fn to(space: &mut StateSpace, state: StateId) -> Result<Self, Failure> {
        let stem = space.path(state)?.into_iter().map(|(step, _)| step).collect();
        Ok(Self { stem, cycle: Vec::new(), marking: space.marking(state) })
    }

    /// Returns a witness of unboundedness, and the places that it fills. The exploration found
    /// `pair` by chance, so this looks for one with fewer firings in stem and cycle together.
    pub(super) fn of_unboundedness(
        space: &mut StateSpace,
        pair: CoveringPair,
        progress: &Progress,
    ) -> Result<(Self, Vec<PlaceIx>), Failure> {
        let (mut best, mut growing) = (Self::to(space, pair.to)?, pair.growing);
        best.cycle = best.stem.split_off(depth(space, pair.from));
        let mut edges_followed = 0;
        for from in 0..space.states() {
            let max_length = best.firings().saturating_sub(depth(space, from) + 1);
            if max_length == 0 || edges_followed > MAX_EDGES {
                break;
            }
            progress.report(from)?;
            if let Some((cycle, pair)) =
                shortest_covering_path(space, from, max_length, &mut edges_followed)?
            {
                best = Self { cycle, marking: space.marking(pair.to), ..Self::to(space, from)? };
                growing = pair.growing;
            }
        }
        Ok((best, growing))
    }

    pub fn firings(&self) -> usize {
        self.stem.len() + self.cycle.len()
    }

    /// Returns the stem followed by `rounds` repetitions of the cycle.
    pub fn steps(&self, rounds: usize) -> Vec<Step> {
        let cycles = std::iter::repeat_n(&self.cycle, rounds).flatten();
        self.stem.iter().chain(cycles).cloned().collect()
    }
}

fn depth(space: &StateSpace, state: StateId) -> usize {
    std::iter::successors(space.parent(state), |&id| space.parent(id)).count()
}

/// Searches breadth first for at most `max_length` firings that lead from `from` to a marking that
/// strictly covers it.
fn shortest_covering_path(
    space: &mut StateSpace,
    from: StateId,
    max_length: usize,
    edges_followed: &mut usize,
) -> Result<Option<(Vec<Step>, CoveringPair)>, Failure> {
    let smaller = space.marking(from);
    // For each state, its distance, and the entry and step that lead to it.
    let mut seen = IndexMap::from([(from, (0, None::<(usize, Step)>))]);
    let mut next = 0;
    while let Some((&id, &(distance, _))) = seen.get_index(next)
        && distance < max_length
        && *edges_followed <= MAX_EDGES
    {
        for (step, to) in space.successors(id)? {
            *edges_followed += 1;
            let Some(to) = to.filter(|to| !seen.contains_key(to)) else { continue };
            seen.insert(to, (distance + 1, Some((next, step))));
            if let Some(growing) = space.growth(&smaller, &space.marking(to)) {
                let back = std::iter::successors(seen[seen.len() - 1].1.as_ref(), |(i, _)| {
                    seen[*i].1.as_ref()
                });
                let mut cycle: Vec<_> = back.map(|(_, step)| step.clone()).collect();
                cycle.reverse();
                return Ok(Some((cycle, CoveringPair { from, to, growing })));
            }
        }
        next += 1;
    }
    Ok(None)
}
