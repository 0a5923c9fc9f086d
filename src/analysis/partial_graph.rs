//! A subgraph of the reachability graph that is small enough to draw. Unlike a
//! [`super::StateSpace`], it stores its edges, can start from any marking, and can be expanded in
//! any order.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{Failure, Marking, ModelPair, Step, initial_marking};
use crate::engine::{Model, Probe};
use crate::task::Progress;

/// How many steps ahead a neighbourhood looks.
const NEIGHBOURHOOD_DEPTH: usize = 3;

#[derive(Clone, Debug)]
pub struct PartialGraph {
    model: Arc<Model>,
    probe: Probe,
    markings: IndexSet<Marking, FxBuildHasher>,
    states: Vec<State>,
}

#[derive(Clone, Debug, Default)]
pub struct State {
    pub edges: Vec<(Step, usize)>,
    /// Whether `edges` holds all of the state's edges.
    pub is_expanded: bool,
    /// The step by which the state was found, and the state that it came from.
    origin: Option<(Step, usize)>,
}

impl PartialGraph {
    /// Creates a graph that holds only the initial marking.
    pub fn new(models: &ModelPair) -> Result<Self, Failure> {
        let model = Arc::clone(&models.untimed);
        models.require_explorable()?;
        let markings = IndexSet::from_iter([initial_marking(&model)]);
        let probe = Probe::new(Arc::clone(&model))?;
        Ok(Self { model, probe, markings, states: vec![State::default()] })
    }

    /// Explores breadth first, up to `max_states` states.
    pub fn breadth_first(
        models: &ModelPair,
        max_states: usize,
        progress: &Progress,
    ) -> Result<Self, Failure> {
        let (mut graph, mut next) = (Self::new(models)?, 0);
        while next < graph.states.len() {
            progress.report(next)?;
            graph.expand(next, max_states)?;
            next += 1;
        }
        Ok(graph)
    }

    /// Returns the neighbourhood of the marking that `steps` lead to: its predecessor, itself, and
    /// the next few levels. A level is included only if it fits whole in `max_states`, except the
    /// first, which may be partial.
    pub fn neighbourhood(
        models: &ModelPair,
        steps: &[Step],
        max_states: usize,
        progress: &Progress,
    ) -> Result<Self, Failure> {
        let (mut graph, mut current) = (Self::new(models)?, 0);
        for (done, step) in steps.iter().enumerate() {
            progress.report(done)?;
            let before = graph.markings[current].clone();
            let after = graph.successors(current)?.find(|(edge, _)| edge == step);
            let not_enabled =
                || Failure::Refused("the firings on the canvas cannot be repeated".into());
            let (step, after) = after.ok_or_else(not_enabled)?;
            (graph.markings, graph.states) =
                (IndexSet::from_iter([before]), vec![State::default()]);
            current = graph.add_edge(0, step, after);
        }
        let mut level = current..current + 1;
        for _ in 0..NEIGHBOURHOOD_DEPTH {
            let mut wider = graph.clone();
            level.clone().try_for_each(|state| wider.expand(state, max_states))?;
            if level.start > current && level.clone().any(|state| !wider.states[state].is_expanded)
            {
                break;
            }
            (level, graph) = (level.end..wider.states.len(), wider);
        }
        Ok(graph)
    }

    /// Adds the edges from a state, except those that would exceed `max_states`.
    pub fn expand(&mut self, state: usize, max_states: usize) -> Result<(), Failure> {
        let mut is_complete = true;
        self.states[state].edges.clear();
        for (step, marking) in self.successors(state)? {
            if self.states.len() < max_states || self.markings.contains(&marking) {
                self.add_edge(state, step, marking);
            } else {
                is_complete = false;
            }
        }
        self.states[state].is_expanded = is_complete;
        Ok(())
    }

    fn successors(
        &mut self,
        state: usize,
    ) -> Result<impl Iterator<Item = (Step, Marking)> + use<>, Failure> {
        let (model, before) = (Arc::clone(&self.model), self.markings[state].clone());
        for p in model.place_indices() {
            self.probe.set_tokens(p, before[p].iter().map(|(value, count)| (value, *count)))?;
        }
        Ok(self.probe.enabled(false)?.into_iter().map(move |enabled| {
            let mut after = before.clone();
            for p in model.place_indices() {
                enabled.effect.apply(p, model.places[p].queue, &mut after[p]);
            }
            (Step { transition: enabled.transition, binding: enabled.binding }, after)
        }))
    }

    fn add_edge(&mut self, from: usize, step: Step, marking: Marking) -> usize {
        let (to, is_new) = self.markings.insert_full(marking);
        if is_new {
            self.states.push(State { origin: Some((step.clone(), from)), ..State::default() });
        }
        self.states[from].edges.push((step, to));
        to
    }

    pub fn model(&self) -> &Model {
        &self.model
    }

    pub fn states(&self) -> &[State] {
        &self.states
    }

    pub fn marking(&self, state: usize) -> &Marking {
        &self.markings[state]
    }

    pub fn find(&self, marking: &Marking) -> Option<usize> {
        self.markings.get_index_of(marking)
    }

    /// Returns the steps by which a state was found from the first state.
    pub fn path(&self, state: usize) -> Vec<Step> {
        let origin = |state: usize| self.states[state].origin.as_ref();
        let back = std::iter::successors(origin(state), |(_, from)| origin(*from));
        let mut path: Vec<_> = back.map(|(step, _)| step.clone()).collect();
        path.reverse();
        path
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::{Budget, StateSpace};
    use crate::engine::Options;

    fn models(ron: &str) -> ModelPair {
        let net = crate::formats::read(ron.as_bytes()).unwrap().net;
        ModelPair::new(&net, &Options::default()).unwrap()
    }

    #[test]
    fn a_fully_expanded_graph_is_the_state_space() {
        let progress = Progress::default();
        for ron in [
            include_str!("../../nets/philosophers.ron"),
            include_str!("../../nets/mutual-exclusion.ron"),
            include_str!("../../nets/traffic-light.ron"),
        ] {
            let models = models(ron);
            let mut space = StateSpace::new(&models, &progress).unwrap();
            space.explore(Budget::default(), &progress).unwrap();
            let graph = PartialGraph::breadth_first(&models, space.states(), &progress).unwrap();
            let edges: usize = graph.states().iter().map(|state| state.edges.len()).sum();
            assert_eq!((graph.states().len(), edges as u64), (space.states(), space.edges()));
            for (index, state) in graph.states().iter().enumerate() {
                let id = (0..space.states())
                    .find(|&id| space.marking(id) == *graph.marking(index))
                    .unwrap();
                assert!(state.is_expanded);
                assert_eq!(graph.path(index).len(), space.path(id).unwrap().len());
            }
        }
    }

    #[test]
    fn a_neighbourhood_has_one_state_behind_and_whole_levels_ahead() {
        let models = models(
            r#"Net(format: 1, places: [(name: "A"), (name: "B")],
            transitions: [(name: "a"), (name: "b")],
            arcs: [(from: "a", to: "A"), (from: "b", to: "B")])"#,
        );
        let progress = Progress::default();
        let step = PartialGraph::breadth_first(&models, 2, &progress).unwrap().path(1).remove(0);
        let graph = PartialGraph::neighbourhood(&models, &vec![step; 50], 10, &progress).unwrap();
        // Levels of 1, 2 and 3 states fit, and the next has 4.
        assert_eq!(graph.states().len(), 1 + 6);
        assert_eq!([0, 1].map(|state| graph.marking(state)[0][0].1), [49, 50]);
    }
}
