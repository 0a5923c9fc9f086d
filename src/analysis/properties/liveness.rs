//! Liveness, reversibility and home states, derived from the strongly connected components of the
//! reachability graph.

use crate::analysis::{Budget, Components, Failure, Graph, StateId, StateSpace};
use crate::task::Progress;

/// How live a transition is, counting all its bindings together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Liveness {
    /// The transition can fire again from every reachable marking.
    Live,
    /// The transition can fire, but is dead from this state on. No such state is nearer.
    DeadFrom(StateId),
    /// The transition can never fire.
    Dead,
    /// The transition can fire, but the search stopped before deciding whether it is live.
    QuasiLive,
    Unknown,
}

pub(super) struct LivenessAnalysis {
    /// Whether every edge of the reachability graph was examined.
    pub is_complete: bool,
    pub transitions: Vec<Liveness>,
    /// The nearest state from which the initial state is provably unreachable.
    pub irreversible_state: Option<StateId>,
    /// The nearest state and the size of each terminal component, nearest first.
    pub terminal_components: Vec<(StateId, usize)>,
}

impl Liveness {
    pub fn description(self) -> &'static str {
        match self {
            Liveness::Live => "live",
            Liveness::DeadFrom(_) => "can fire, and can die",
            Liveness::Dead => "dead",
            Liveness::QuasiLive => "can fire; unknown if live",
            Liveness::Unknown => "unknown",
        }
    }
}

impl LivenessAnalysis {
    pub fn new(
        space: &mut StateSpace,
        budget: Budget,
        progress: &Progress,
    ) -> Result<Self, Failure> {
        let graph = space.graph(budget.bytes.saturating_sub(space.bytes()), progress)?;
        let components = graph.components(progress)?;
        let (states, transitions) = (space.states(), space.model().transitions.len());
        let is_complete = !graph.is_open(states - 1);

        let mut levels = Vec::new();
        // Handling 64 transitions at a time needs only one word of memory for each component.
        for first in (0..transitions).step_by(64) {
            progress.report(states)?;
            let bit =
                |t: usize| if (first..first + 64).contains(&t) { 1 << (t - first) } else { 0 };
            let mut fired = 0;
            let reachable = reachable_bits(&graph, &components, |id| {
                let here = graph.edges(id).fold(0, |bits, (t, _)| bits | bit(t.get()));
                fired |= here;
                here
            });
            let (mut alive, mut dead_from) = (u64::MAX, [None; 64]);
            for id in 0..states {
                let dying = alive & !reachable[components.of(id)];
                if dying != 0 {
                    (0..64).filter(|i| dying >> i & 1 == 1).for_each(|i| dead_from[i] = Some(id));
                    alive &= !dying;
                }
            }
            levels.extend((0..64.min(transitions - first)).map(|i| {
                match (dead_from[i], fired >> i & 1 == 1) {
                    (Some(0), _) => Liveness::Dead,
                    (_, false) => Liveness::Unknown,
                    (Some(id), true) => Liveness::DeadFrom(id),
                    (None, true) if is_complete => Liveness::Live,
                    (None, true) => Liveness::QuasiLive,
                }
            }));
        }

        let reaches_initial = reachable_bits(&graph, &components, |id| u64::from(id == 0));
        let summarise = |c| Some((components.members(c).min()?, components.members(c).len()));
        let mut terminal_components: Vec<_> =
            graph.terminal(&components).into_iter().filter_map(summarise).collect();
        terminal_components.sort_unstable();
        let irreversible_state = (0..states).find(|&id| reaches_initial[components.of(id)] == 0);
        Ok(Self { is_complete, transitions: levels, irreversible_state, terminal_components })
    }

    pub fn is_live(&self) -> Option<bool> {
        let dies = self
            .transitions
            .iter()
            .any(|level| matches!(level, Liveness::Dead | Liveness::DeadFrom(_)));
        if dies { Some(false) } else { self.is_complete.then_some(true) }
    }
}

/// For each component, returns the union of `bits` over all the states that it reaches. An open
/// state counts as having every bit.
fn reachable_bits(
    graph: &Graph,
    components: &Components,
    mut bits: impl FnMut(StateId) -> u64,
) -> Vec<u64> {
    let mut reachable = vec![0; components.count()];
    for c in 0..components.count() {
        for id in components.members(c) {
            let own = if graph.is_open(id) { u64::MAX } else { bits(id) };
            reachable[c] |=
                graph.edges(id).fold(own, |all, (_, to)| all | reachable[components.of(to)]);
        }
    }
    reachable
}
