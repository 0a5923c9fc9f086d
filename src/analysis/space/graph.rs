//! The edges of a space written out, and its strongly connected components.

use super::{Rule, Space, StateId, Successors};
use crate::analysis::Failure;
use crate::engine::TransitionIx;
use crate::task::Progress;

/// What a state takes in the graph and in the search for components, at most.
const STATE_BYTES: usize = 48;

/// A state that has not been expanded is *open*: it has no edges here, and might lead anywhere.
#[derive(Debug)]
pub struct Graph {
    /// Where the edges of each expanded state begin, and then where the last ones end.
    starts: Vec<usize>,
    edges: Vec<(TransitionIx, u32)>,
    states: usize,
}

/// Numbered so that an edge never leads to a higher component.
#[derive(Debug)]
pub struct Components {
    of: Vec<u32>,
    members: Vec<u32>,
    starts: Vec<usize>,
}

impl Space {
    /// The states whose edges do not fit in so many `bytes` are left open.
    pub fn graph(&mut self, bytes: usize, progress: &Progress) -> Result<Graph, Failure> {
        let room = bytes.saturating_sub(STATE_BYTES * self.states()) / 8;
        let (mut starts, mut edges) = (vec![0], Vec::with_capacity(room.min(self.edges as usize)));
        let mut batch = Successors::default();
        while starts.len() <= self.expanded && edges.len() <= room {
            progress.report(starts.len())?;
            self.generate(starts.len() - 1..self.expanded, &mut batch)?;
            starts.extend(batch.ends.iter().map(|end| edges.len() + end));
            for (state, &label) in batch.words.chunks_exact(self.store.width()).zip(&batch.labels) {
                let (Ok(to) | Err(to)) = self.store.find(state, super::Store::hash(state));
                debug_assert!(to < self.states(), "an expanded state has all its successors");
                let transition = match &self.rule {
                    Rule::Packed(packed) => packed.transition(label),
                    Rule::Probed(probed) => probed.step(label).transition,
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

    /// The components that are proved to have no way out.
    pub fn terminal(&self, components: &Components) -> Vec<usize> {
        let stays =
            |id, c| !self.is_open(id) && self.edges(id).all(|(_, to)| components.of(to) == c);
        (0..components.count()).filter(|&c| components.members(c).all(|id| stays(id, c))).collect()
    }
}

impl Components {
    /// Tarjan's algorithm, with a stack of its own.
    pub fn new(
        states: usize,
        successor: impl Fn(StateId, usize) -> Option<u32>,
        progress: &Progress,
    ) -> Result<Self, Failure> {
        const NONE: u32 = u32::MAX;
        let (mut of, mut members, mut starts) = (vec![NONE; states], Vec::new(), vec![0]);
        // A state's height on `pending` serves as its number in the search.
        let (mut height, mut pending) = (vec![NONE; states], Vec::new());
        // The state, its next edge, and the least height that it is known to reach.
        let (mut calls, mut roots) = (Vec::<(u32, u32, u32)>::new(), 0..states);
        loop {
            let Some((id, next, low)) = calls.last_mut() else {
                // A state found from an open one has no edge that leads to it.
                let Some(root) = roots.find(|&id| height[id] == NONE) else { break };
                height[root] = 0;
                calls.push((root as u32, 0, 0));
                pending.push(root as u32);
                continue;
            };
            if let Some(to) = successor(*id as usize, *next as usize) {
                *next += 1;
                if height[to as usize] == NONE {
                    height[to as usize] = pending.len() as u32;
                    calls.push((to, 0, pending.len() as u32));
                    pending.push(to);
                } else if of[to as usize] == NONE {
                    *low = height[to as usize].min(*low);
                }
                continue;
            }
            let (is_root, low) = (*low == height[*id as usize], *low);
            calls.pop();
            if is_root {
                progress.report(members.len())?;
                for member in pending.drain(low as usize..) {
                    of[member as usize] = starts.len() as u32 - 1;
                    members.push(member);
                }
                starts.push(members.len());
            } else if let Some((.., above)) = calls.last_mut() {
                *above = low.min(*above);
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
