//! Firing sequences that show an answer to be right.

use indexmap::IndexMap;

use crate::analysis::{Failure, Marking, Pump, Space, StateId, Step};
use crate::engine::PlaceIx;
use crate::task::Progress;

/// Edges followed in search of a shorter pump, which can take the square of the states.
const EFFORT: usize = 200_000;

#[derive(Clone, Debug, PartialEq)]
pub struct Witness {
    /// From the initial marking.
    pub stem: Vec<Step>,
    /// Follows the stem, and can be repeated for ever. Only unboundedness has one.
    pub cycle: Vec<Step>,
    /// After both.
    pub marking: Marking,
}

impl Witness {
    pub(super) fn to(space: &mut Space, state: StateId) -> Result<Self, Failure> {
        let stem = space.path(state)?.into_iter().map(|(step, _)| step).collect();
        Ok(Self { stem, cycle: Vec::new(), marking: space.marking(state) })
    }

    /// The search stumbles on some pump. This is one with the fewest firings in stem and loop
    /// together, and the places that it fills.
    pub(super) fn pumping(
        space: &mut Space,
        pump: Pump,
        progress: &Progress,
    ) -> Result<(Self, Vec<PlaceIx>), Failure> {
        let (mut best, mut growing) = (Self::to(space, pump.to)?, pump.growing);
        best.cycle = best.stem.split_off(depth(space, pump.from));
        let mut effort = 0;
        for from in 0..space.states() {
            let room = best.firings().saturating_sub(depth(space, from) + 1);
            if room == 0 || effort > EFFORT {
                break;
            }
            progress.report(from)?;
            if let Some((cycle, pump)) = shortest_loop(space, from, room, &mut effort)? {
                best = Self { cycle, marking: space.marking(pump.to), ..Self::to(space, from)? };
                growing = pump.growing;
            }
        }
        Ok((best, growing))
    }

    pub fn firings(&self) -> usize {
        self.stem.len() + self.cycle.len()
    }

    /// The stem, and the loop so many times.
    pub fn steps(&self, rounds: usize) -> Vec<Step> {
        let cycles = std::iter::repeat_n(&self.cycle, rounds).flatten();
        self.stem.iter().chain(cycles).cloned().collect()
    }
}

fn depth(space: &Space, state: StateId) -> usize {
    std::iter::successors(space.parent(state), |&id| space.parent(id)).count()
}

/// Of at most `room` firings.
fn shortest_loop(
    space: &mut Space,
    from: StateId,
    room: usize,
    effort: &mut usize,
) -> Result<Option<(Vec<Step>, Pump)>, Failure> {
    let smaller = space.marking(from);
    // For each state, its distance, and the entry and step that lead to it.
    let mut seen = IndexMap::from([(from, (0, None::<(usize, Step)>))]);
    let mut next = 0;
    while let Some((&id, &(distance, _))) = seen.get_index(next)
        && distance < room
        && *effort <= EFFORT
    {
        for (step, to) in space.successors(id)? {
            *effort += 1;
            let Some(to) = to.filter(|to| !seen.contains_key(to)) else { continue };
            seen.insert(to, (distance + 1, Some((next, step))));
            if let Some(growing) = space.growth(&smaller, &space.marking(to)) {
                let back = std::iter::successors(seen[seen.len() - 1].1.as_ref(), |(i, _)| {
                    seen[*i].1.as_ref()
                });
                let mut cycle: Vec<_> = back.map(|(_, step)| step.clone()).collect();
                cycle.reverse();
                return Ok(Some((cycle, Pump { from, to, growing })));
            }
        }
        next += 1;
    }
    Ok(None)
}
