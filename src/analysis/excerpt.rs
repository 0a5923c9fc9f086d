//! A part of the reachability graph that is small enough to look at. Unlike a [`super::Space`] it
//! keeps its edges, starts from any marking, and is expanded in any order.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{Failure, Marking, Step, Subject, initial_marking};
use crate::engine::{Model, Probe};
use crate::task::Progress;

/// How many steps ahead a neighbourhood looks.
const LEVELS: usize = 3;

#[derive(Clone, Debug)]
pub struct Excerpt {
    model: Arc<Model>,
    probe: Probe,
    markings: IndexSet<Marking, FxBuildHasher>,
    states: Vec<State>,
}

#[derive(Clone, Debug, Default)]
pub struct State {
    pub edges: Vec<(Step, usize)>,
    /// Whether those are all its edges.
    pub is_expanded: bool,
    /// The edge by which it was found, and where that comes from.
    origin: Option<(Step, usize)>,
}

impl Excerpt {
    /// Holds only the initial marking.
    pub fn new(subject: &Subject) -> Result<Self, Failure> {
        let model = Arc::clone(&subject.timeless);
        subject.require_foreseeable()?;
        let markings = IndexSet::from_iter([initial_marking(&model)]);
        let probe = Probe::new(Arc::clone(&model))?;
        Ok(Self { model, probe, markings, states: vec![State::default()] })
    }

    /// The first so many states, breadth first.
    pub fn first(subject: &Subject, most: usize, progress: &Progress) -> Result<Self, Failure> {
        let (mut excerpt, mut next) = (Self::new(subject)?, 0);
        while next < excerpt.states.len() {
            progress.report(next)?;
            excerpt.expand(next, most)?;
            next += 1;
        }
        Ok(excerpt)
    }

    /// The marking before the last of these steps, the one after it, and a few whole levels of
    /// what follows, if they fit in `most` states. Of the first level, as much as fits.
    pub fn around(
        subject: &Subject,
        trail: &[Step],
        most: usize,
        progress: &Progress,
    ) -> Result<Self, Failure> {
        let (mut excerpt, mut present) = (Self::new(subject)?, 0);
        for (done, step) in trail.iter().enumerate() {
            progress.report(done)?;
            let before = excerpt.markings[present].clone();
            let after = excerpt.successors(present)?.find(|(edge, _)| edge == step);
            let lost = || Failure::Refused("the firings on the canvas cannot be repeated".into());
            let (step, after) = after.ok_or_else(lost)?;
            (excerpt.markings, excerpt.states) =
                (IndexSet::from_iter([before]), vec![State::default()]);
            present = excerpt.link(0, step, after);
        }
        let mut level = present..present + 1;
        for _ in 0..LEVELS {
            let mut wider = excerpt.clone();
            level.clone().try_for_each(|state| wider.expand(state, most))?;
            if level.start > present && level.clone().any(|state| !wider.states[state].is_expanded)
            {
                break;
            }
            (level, excerpt) = (level.end..wider.states.len(), wider);
        }
        Ok(excerpt)
    }

    /// Adds the edges from a state, except those that would make more than `most` states.
    pub fn expand(&mut self, state: usize, most: usize) -> Result<(), Failure> {
        let mut is_whole = true;
        self.states[state].edges.clear();
        for (step, marking) in self.successors(state)? {
            if self.states.len() < most || self.markings.contains(&marking) {
                self.link(state, step, marking);
            } else {
                is_whole = false;
            }
        }
        self.states[state].is_expanded = is_whole;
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

    fn link(&mut self, from: usize, step: Step, marking: Marking) -> usize {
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

    /// The steps by which a state was found from the first.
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
    use crate::analysis::{Budget, Space};
    use crate::engine::Options;

    fn subject(ron: &str) -> Subject {
        let net = crate::formats::read(ron.as_bytes()).unwrap().net;
        Subject::new(&net, &Options::default()).unwrap()
    }

    #[test]
    fn a_whole_excerpt_is_the_state_space() {
        let progress = Progress::default();
        for ron in [
            include_str!("../../nets/philosophers.ron"),
            include_str!("../../nets/mutual-exclusion.ron"),
            include_str!("../../nets/traffic-light.ron"),
        ] {
            let subject = subject(ron);
            let mut space = Space::new(&subject, &progress).unwrap();
            space.explore(Budget::default(), &progress).unwrap();
            let excerpt = Excerpt::first(&subject, space.states(), &progress).unwrap();
            let edges: usize = excerpt.states().iter().map(|state| state.edges.len()).sum();
            assert_eq!((excerpt.states().len(), edges as u64), (space.states(), space.edges()));
            for (index, state) in excerpt.states().iter().enumerate() {
                let id = (0..space.states())
                    .find(|&id| space.marking(id) == *excerpt.marking(index))
                    .unwrap();
                assert!(state.is_expanded);
                assert_eq!(excerpt.path(index).len(), space.path(id).unwrap().len());
            }
        }
    }

    #[test]
    fn a_neighbourhood_has_one_state_behind_and_whole_levels_ahead() {
        let subject = subject(
            r#"Net(format: 1, places: [(name: "A"), (name: "B")],
            transitions: [(name: "a"), (name: "b")],
            arcs: [(from: "a", to: "A"), (from: "b", to: "B")])"#,
        );
        let progress = Progress::default();
        let step = Excerpt::first(&subject, 2, &progress).unwrap().path(1).remove(0);
        let excerpt = Excerpt::around(&subject, &vec![step; 50], 10, &progress).unwrap();
        // Levels of 1, 2 and 3 states fit, and the next has 4.
        assert_eq!(excerpt.states().len(), 1 + 6);
        assert_eq!([0, 1].map(|state| excerpt.marking(state)[0][0].1), [49, 50]);
    }
}
