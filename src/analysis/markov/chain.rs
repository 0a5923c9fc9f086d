//! The graph of a Markov chain whose vanishing states are still in it, and its long-run behaviour.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::balance::{self, Method, Node};
use super::states::{State, StateTable, Successor};
use crate::analysis::{Budget, Components, Failure};
use crate::engine::{Obstacle, TransitionIx};
use crate::net::Field;
use crate::task::Progress;

pub struct Edge {
    pub to: u32,
    pub step: Option<TransitionIx>,
    /// A rate, or a probability if the edge leaves a vanishing state.
    pub rate: f64,
}

/// The states and edges. State 0 is the initial one.
pub struct Chain {
    pub states: IndexSet<State, FxBuildHasher>,
    pub is_tangible: Vec<bool>,
    edges: Vec<Edge>,
    /// Where each state's edges begin, and where the last one's end.
    starts: Vec<usize>,
}

pub struct LongRun {
    /// The probability of each tangible state, and the visits per unit of time to each vanishing
    /// one.
    pub weights: Vec<f64>,
    pub closed_classes: usize,
    pub method: Method,
}

const NONE: u32 = u32::MAX;

impl Chain {
    pub fn explore(
        table: &mut StateTable,
        budget: Budget,
        progress: &Progress,
    ) -> Result<Self, Failure> {
        let mut chain = Self {
            states: IndexSet::from_iter([table.initial()]),
            is_tangible: Vec::new(),
            edges: Vec::new(),
            starts: vec![0],
        };
        let (mut moves, most) = (Vec::new(), budget.states.min(NONE as usize / 2));
        while let Some(state) = chain.states.get_index(chain.is_tangible.len()) {
            progress.report(chain.states.len())?;
            // Solving needs several times the room of the edges.
            let bytes = chain.states.len() * (200 + size_of_val(&**state)) + 80 * chain.edges.len();
            let excess = if chain.states.len() > most {
                Some(format!("has more than {most} states"))
            } else {
                (bytes + table.bytes() > budget.bytes)
                    .then(|| format!("needs more than {} MB", budget.bytes >> 20))
            };
            if let Some(excess) = excess {
                let fix = table.culprit().map_or(String::new(), |fix| format!("{fix}, or "));
                return Err(Failure::Refused(format!(
                    "the Markov chain {excess}: {fix}raise the limit"
                )));
            }
            chain.is_tangible.push(table.successors(state, &mut moves)?);
            for Successor { to, step, rate } in moves.drain(..).filter(|m| m.rate > 0.0) {
                chain.edges.push(Edge { to: chain.states.insert_full(to).0 as u32, step, rate });
            }
            chain.starts.push(chain.edges.len());
        }
        Ok(chain)
    }

    pub fn edges(&self, state: usize) -> &[Edge] {
        &self.edges[self.starts[state]..self.starts[state + 1]]
    }

    pub fn long_run(&self, progress: &Progress) -> Result<LongRun, Failure> {
        let classes = self.closed_classes(progress)?;
        if let Some(trap) = classes.iter().find(|c| c.iter().all(|&s| !self.is_tangible[s])) {
            return Err(self.zero_time_loop(trap));
        }
        let (probabilities, mut method) = self.absorption(&classes, progress)?;
        let (mut weights, mut local) =
            (vec![0.0; self.states.len()], vec![NONE; self.states.len()]);
        for (class, probability) in classes.iter().zip(probabilities) {
            class.iter().enumerate().for_each(|(i, &state)| local[state] = i as u32);
            let nodes =
                class.iter().map(|&state| self.node(state, &local, self.is_tangible[state]));
            let (within, used) = balance::solve(nodes.collect(), progress)?;
            class
                .iter()
                .zip(within)
                .for_each(|(&state, weight)| weights[state] = probability * weight);
            method = method.max(used);
        }
        Ok(LongRun { weights, closed_classes: classes.len(), method })
    }

    fn node(&self, state: usize, local: &[u32], counts: bool) -> Node {
        let edges = self.edges(state).iter().map(|edge| (local[edge.to as usize], edge.rate));
        Node { edges: edges.collect(), counts, is_vanishing: !self.is_tangible[state] }
    }

    /// The probability of ending in each class. If every class led straight back to the initial
    /// state, the classes would be visited in just these proportions.
    fn absorption(
        &self,
        classes: &[Vec<usize>],
        progress: &Progress,
    ) -> Result<(Vec<f64>, Method), Failure> {
        if classes.len() == 1 {
            return Ok((vec![1.0], Method::Elimination));
        }
        let mut local = vec![NONE; self.states.len()];
        for (c, class) in classes.iter().enumerate() {
            class.iter().for_each(|&state| local[state] = c as u32);
        }
        let transient: Vec<_> = (0..local.len()).filter(|&state| local[state] == NONE).collect();
        for (i, &state) in transient.iter().enumerate() {
            local[state] = (classes.len() + i) as u32;
        }
        let restart = |_| Node { edges: vec![(local[0], 1.0)], counts: true, is_vanishing: false };
        let passing = transient.iter().map(|&state| self.node(state, &local, false));
        balance::solve(classes.iter().map(restart).chain(passing).collect(), progress)
    }

    /// The error for a closed class in which no time passes.
    fn zero_time_loop(&self, trap: &[usize]) -> Failure {
        let edges = trap.iter().flat_map(|&state| self.edges(state));
        let looping: std::collections::BTreeSet<_> = edges.filter_map(|edge| edge.step).collect();
        let reason = "can come to fire for ever without time passing (give a transition of the loop a delay)";
        let obstacle = |transition| Obstacle { transition, field: Field::Timing, reason };
        Failure::Obstacles(looping.into_iter().map(obstacle).collect())
    }

    /// The strongly connected components that nothing leaves, each in order of discovery.
    fn closed_classes(&self, progress: &Progress) -> Result<Vec<Vec<usize>>, Failure> {
        let successor = |state, nth| self.edges(state).get(nth).map(|edge: &Edge| edge.to);
        let components = Components::new(self.states.len(), successor, progress)?;
        let stays = |state, c| self.edges(state).iter().all(|e| components.of(e.to as usize) == c);
        let closed =
            (0..components.count()).filter(|&c| components.members(c).all(|s| stays(s, c)));
        let mut classes: Vec<Vec<_>> = closed.map(|c| components.members(c).collect()).collect();
        classes.iter_mut().for_each(|class| class.sort_unstable());
        Ok(classes)
    }
}
