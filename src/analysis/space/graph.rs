//! The explicit edges of a state space, and its strongly connected components.

use super::{FiringRule, StateId, StateSpace, Successors};
use crate::analysis::Failure;
use crate::engine::TransitionIx;
use crate::task::Progress;

/// An upper bound on the memory that one state needs in the graph and in the component search.
const STATE_BYTES: usize = 48;

/// A state that has not been expanded is *open*: it has no edges here, and might lead anywhere.
#[derive(Debug)]
pub struct Graph {
    /// The start of each expanded state's edges in `edges`, followed by the end of the last.
    starts: Vec<usize>,
    edges: Vec<(TransitionIx, u32)>,
    states: usize,
}

/// Strongly connected components, numbered so that no edge leads to a higher number.
#[derive(Debug)]
pub struct Components {
    of: Vec<u32>,
    members: Vec<u32>,
    starts: Vec<usize>,
}

impl StateSpace {
    /// Builds the explicit graph. States whose edges do not fit in `bytes` are left open.
    pub fn graph(&mut self, bytes: usize, progress: &Progress) -> Result<Graph, Failure> {
        let max_edges = bytes.saturating_sub(STATE_BYTES * self.states()) / 8;
        let (mut starts, mut edges) =
            (vec![0], Vec::with_capacity(max_edges.min(self.edges as usize)));
        let mut batch = Successors::default();
        while starts.len() <= self.expanded && edges.len() <= max_edges {
            progress.report(starts.len())?;
            self.generate(starts.len() - 1..self.expanded, &mut batch)?;
            starts.extend(batch.ends.iter().map(|end| edges.len() + end));
            for (state, &label) in batch.words.chunks_exact(self.store.width()).zip(&batch.labels) {
                let (Ok(to) | Err(to)) = self.store.find(state, super::StateStore::hash(state));
                debug_assert!(to < self.states(), "an expanded state has all its successors");
                let transition = match &self.rule {
                    FiringRule::Packed(packed) => packed.transition(label),
                    FiringRule::Probed(probed) => probed.step(label).transition,
                };
                edges.push((transition, to as u32));
            }
        }
        Ok(Graph { starts, edges, states: self.states() })
    }
}

impl Graph {
    pub fn is_open(&self, id: StateId) -> bool {
        id + 1 >= self.starts.len()
    }

    fn row(&self, id: StateId) -> &[(TransitionIx, u32)] {
        if self.is_open(id) { &[] } else { &self.edges[self.starts[id]..self.starts[id + 1]] }
    }

    pub fn edges(&self, id: StateId) -> impl Iterator<Item = (TransitionIx, StateId)> {
        self.row(id).iter().map(|&(transition, to)| (transition, to as usize))
    }

    pub fn components(&self, progress: &Progress) -> Result<Components, Failure> {
        Components::new(self.states, |id, nth| Some(self.row(id).get(nth)?.1), progress)
    }

    /// Returns the terminal components: those that provably have no edge out.
    pub fn terminal(&self, components: &Components) -> Vec<usize> {
        let stays =
            |id, c| !self.is_open(id) && self.edges(id).all(|(_, to)| components.of(to) == c);
        (0..components.count()).filter(|&c| components.members(c).all(|id| stays(id, c))).collect()
    }
}

impl Components {
    /// Finds the components (Tarjan, "Depth-First Search and Linear Graph Algorithms", 1972). The
    /// stack is explicit, so that a long path cannot overflow the thread's.
    pub fn new(
        states: usize,
        successor: impl Fn(StateId, usize) -> Option<u32>,
        progress: &Progress,
    ) -> Result<Self, Failure> {
        const NONE: u32 = u32::MAX;
        let mut of = vec![NONE; states];
        let mut members = Vec::new();
        let mut starts = vec![0];
        // A state's position on `pending` serves as its depth-first number.
        let mut number = vec![NONE; states];
        let mut pending = Vec::new();
        // Each call holds a state, the index of its next edge, and its lowlink.
        let mut calls = Vec::<(u32, u32, u32)>::new();
        let mut roots = 0..states;
        loop {
            let Some((id, next, low)) = calls.last_mut() else {
                // A state that was found from an open one has no incoming edge, so there may be
                // several roots.
                let Some(root) = roots.find(|&id| number[id] == NONE) else { break };
                number[root] = 0;
                calls.push((root as u32, 0, 0));
                pending.push(root as u32);
                continue;
            };
            if let Some(to) = successor(*id as usize, *next as usize) {
                *next += 1;
                if number[to as usize] == NONE {
                    number[to as usize] = pending.len() as u32;
                    calls.push((to, 0, pending.len() as u32));
                    pending.push(to);
                } else if of[to as usize] == NONE {
                    *low = number[to as usize].min(*low);
                }
                continue;
            }
            let (is_root, low) = (*low == number[*id as usize], *low);
            calls.pop();
            if is_root {
                progress.report(members.len())?;
                for member in pending.drain(low as usize..) {
                    of[member as usize] = starts.len() as u32 - 1;
                    members.push(member);
                }
                starts.push(members.len());
            } else if let Some((.., parent_low)) = calls.last_mut() {
                *parent_low = low.min(*parent_low);
            }
        }
        Ok(Self { of, members, starts })
    }

    pub fn count(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn of(&self, id: StateId) -> usize {
        self.of[id] as usize
    }

    pub fn members(&self, component: usize) -> impl ExactSizeIterator<Item = StateId> {
        self.members[self.starts[component]..self.starts[component + 1]]
            .iter()
            .map(|&id| id as usize)
    }
}
