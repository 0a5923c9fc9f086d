//! What can still happen after each marking: liveness, reversibility and home states.

use crate::analysis::{Budget, Components, Failure, Graph, Space, StateId};
use crate::task::Progress;

/// What becomes of a transition, whatever its binding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    /// It can fire again after every reachable marking.
    Live,
    /// It can fire, but never after this state, which is as near as any such.
    Mortal(StateId),
    /// It can never fire.
    Dead,
    /// It can fire, and no more is known.
    Fires,
    Unknown,
}

pub(super) struct Future {
    /// Whether every edge was looked at.
    pub is_complete: bool,
    pub fates: Vec<Fate>,
    /// The nearest state from which the initial one is proved out of reach.
    pub no_return: Option<StateId>,
    /// The sets of states that are never left, nearest first: the nearest state and size of each.
    pub ends: Vec<(StateId, usize)>,
}

impl Fate {
    pub fn words(self) -> &'static str {
        match self {
            Fate::Live => "live",
            Fate::Mortal(_) => "can fire, and can die",
            Fate::Dead => "dead",
            Fate::Fires => "can fire; unknown if live",
            Fate::Unknown => "unknown",
        }
    }
}

impl Future {
    pub fn of(space: &mut Space, budget: Budget, progress: &Progress) -> Result<Self, Failure> {
        let graph = space.graph(budget.bytes.saturating_sub(space.bytes()), progress)?;
        let components = graph.components(progress)?;
        let (states, transitions) = (space.states(), space.model().transitions.len());
        let is_complete = !graph.is_open(states - 1);

        let mut fates = Vec::new();
        // A word's worth of transitions at a time keeps the memory to a word for each component.
        for first in (0..transitions).step_by(64) {
            progress.report(states)?;
            let bit =
                |t: usize| if (first..first + 64).contains(&t) { 1 << (t - first) } else { 0 };
            let mut fired = 0;
            let ahead = ahead(&graph, &components, |id| {
                let here = graph.edges(id).fold(0, |bits, (t, _)| bits | bit(t.get()));
                fired |= here;
                here
            });
            let (mut alive, mut deaths) = (u64::MAX, [None; 64]);
            for id in 0..states {
                let dying = alive & !ahead[components.of(id)];
                if dying != 0 {
                    (0..64).filter(|i| dying >> i & 1 == 1).for_each(|i| deaths[i] = Some(id));
                    alive &= !dying;
                }
            }
            fates.extend((0..64.min(transitions - first)).map(|i| {
                match (deaths[i], fired >> i & 1 == 1) {
                    (Some(0), _) => Fate::Dead,
                    (_, false) => Fate::Unknown,
                    (Some(id), true) => Fate::Mortal(id),
                    (None, true) if is_complete => Fate::Live,
                    (None, true) => Fate::Fires,
                }
            }));
        }

        let returns = ahead(&graph, &components, |id| u64::from(id == 0));
        let end = |c| Some((components.members(c).min()?, components.members(c).len()));
        let mut ends: Vec<_> = graph.terminal(&components).into_iter().filter_map(end).collect();
        ends.sort_unstable();
        let no_return = (0..states).find(|&id| returns[components.of(id)] == 0);
        Ok(Self { is_complete, fates, no_return, ends })
    }

    pub fn is_live(&self) -> Option<bool> {
        let dies = self.fates.iter().any(|fate| matches!(fate, Fate::Dead | Fate::Mortal(_)));
        if dies { Some(false) } else { self.is_complete.then_some(true) }
    }
}

/// For each component, the bits of all the states it reaches. An open state might have any.
fn ahead(graph: &Graph, components: &Components, mut bits: impl FnMut(StateId) -> u64) -> Vec<u64> {
    let mut ahead = vec![0; components.count()];
    for c in 0..components.count() {
        for id in components.members(c) {
            let own = if graph.is_open(id) { u64::MAX } else { bits(id) };
            ahead[c] |= graph.edges(id).fold(own, |all, (_, to)| all | ahead[components.of(to)]);
        }
    }
    ahead
}
