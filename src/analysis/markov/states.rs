//! Numbers the states of the chain. The engine's [`MarkovStepper`] supplies the moves between them.
//!
//! A state is a row of indices: one for the contents of each place, and then one for each list of
//! running firings, among all the contents and lists that have been seen.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::analysis::{Contents, Failure, initial_marking};
use crate::engine::{Changes, MarkovError, MarkovStepper, Model, PlaceIx, TransitionIx};

pub type State = Box<[u32]>;
type Interner<T> = IndexSet<T, FxBuildHasher>;

pub struct Successor {
    pub to: State,
    /// The transition that fires, or `None` for the end of a `Hold` firing.
    pub step: Option<TransitionIx>,
    /// A rate, or a probability if the state is vanishing.
    pub rate: f64,
}

pub struct StateTable {
    model: Arc<Model>,
    stepper: MarkovStepper,
    contents: Vec<Interner<Contents>>,
    lists: Vec<Interner<Vec<(usize, u64)>>>,
    /// The state that the stepper is in.
    loaded: State,
    changes: Changes,
    bytes: usize,
}

impl StateTable {
    pub fn new(model: &Arc<Model>) -> Result<Self, Failure> {
        let stepper = MarkovStepper::new(model.clone()).map_err(|error| failure(model, error))?;
        Ok(Self {
            model: model.clone(),
            contents: initial_marking(model)
                .into_iter()
                .map(|c| Interner::from_iter([c]))
                .collect(),
            lists: vec![Interner::from_iter([Vec::new()]); stepper.list_count()],
            loaded: vec![0; model.places.len() + stepper.list_count()].into(),
            stepper,
            changes: Changes::default(),
            bytes: 0,
        })
    }

    pub fn initial(&self) -> State {
        vec![0; self.loaded.len()].into()
    }

    /// An estimate of the memory that the contents, lists and classes of firings take.
    pub fn bytes(&self) -> usize {
        self.bytes + 800 * self.stepper.class_count()
    }

    /// Everything that the place has held, in the order of the indices that states use.
    pub fn contents(&self, p: PlaceIx) -> impl ExactSizeIterator<Item = &Contents> {
        self.contents[p].iter()
    }

    /// The transitions with running firings, and how many. A transition may come several times.
    pub fn running(&self, state: &[u32]) -> impl Iterator<Item = (TransitionIx, u64)> {
        let lists = self.lists.iter().zip(&state[self.contents.len()..]);
        let groups = lists.flat_map(|(seen, &index)| &seen[index as usize]);
        groups.map(|&(class, count)| (self.stepper.transition_of(class), count))
    }

    /// Appends the successors of the state, and returns whether the state is tangible.
    pub fn successors(&mut self, state: &[u32], out: &mut Vec<Successor>) -> Result<bool, Failure> {
        self.expand(state, out).map_err(|error| failure(&self.model, error))
    }

    fn expand(&mut self, state: &[u32], out: &mut Vec<Successor>) -> Result<bool, MarkovError> {
        self.load(state)?;
        let (moves, is_tangible) = self.stepper.moves()?;
        for next in moves {
            self.load(state)?;
            self.stepper.make(next, &mut self.changes)?;
            self.intern_changes();
            out.push(Successor { to: self.loaded.clone(), step: next.step(), rate: next.rate });
        }
        Ok(is_tangible)
    }

    fn load(&mut self, state: &[u32]) -> Result<(), MarkovError> {
        for (i, (loaded, &wanted)) in self.loaded.iter_mut().zip(state).enumerate() {
            if std::mem::replace(loaded, wanted) == wanted {
                continue;
            }
            let wanted = wanted as usize;
            match i.checked_sub(self.contents.len()) {
                None => self.stepper.set_tokens(PlaceIx::new(i), &self.contents[i][wanted])?,
                Some(list) => self.stepper.set_running(list, &self.lists[list][wanted])?,
            }
        }
        Ok(())
    }

    fn intern_changes(&mut self) {
        for &p in &self.changes.places {
            let seen = &mut self.contents[p];
            let (index, is_new) = seen.insert_full(self.stepper.tokens(p));
            if is_new {
                self.bytes += added_bytes(&seen[self.loaded[p.get()] as usize], &seen[index]);
            }
            self.loaded[p.get()] = index as u32;
        }
        for &list in &self.changes.lists {
            let (index, is_new) = self.lists[list].insert_full(self.stepper.running(list));
            if is_new {
                self.bytes += 64 + 16 * self.lists[list][index].len();
            }
            self.loaded[self.contents.len() + list] = index as u32;
        }
    }

    /// For a chain that is too large: the place or transition that has varied most, with the fix.
    pub fn culprit(&self) -> Option<String> {
        let places = self.model.place_indices().map(|p| {
            let name = &self.model.places[p].name;
            let most = self.contents(p).map(tokens).max().unwrap_or(0);
            let has_grown = most > tokens(&self.contents[p][0]);
            let advice = if has_grown && self.model.places[p].capacity.is_none() {
                format!("{name} reaches {most} tokens, so if it is unbounded give it a capacity")
            } else {
                format!("{name} varies most, so give it fewer tokens or colours")
            };
            (self.contents[p].len(), advice)
        });
        let holds = self.model.transition_indices().filter_map(|t| {
            let list = self.stepper.list_of(t)?;
            let name = &self.model.transitions[t].name;
            let advice = format!("the firings of {name} pile up, so give it a number of servers");
            Some((self.lists[list].len(), advice))
        });
        holds.chain(places).max_by_key(|(seen, _)| *seen).map(|(_, advice)| advice)
    }
}

pub fn tokens(contents: &Contents) -> u64 {
    contents.iter().map(|(_, count)| *count).fold(0, u64::saturating_add)
}

/// An estimate of the memory of `new`, which shares the values at both its ends with `old`. A value
/// may be a list of any length, and its text is a fair measure of that.
fn added_bytes(old: &Contents, new: &Contents) -> usize {
    let prefix = old.iter().zip(new).take_while(|(a, b)| a.0 == b.0).count();
    let suffix = old.iter().rev().zip(new.iter().rev()).take_while(|(a, b)| a.0 == b.0).count();
    let added = new.iter().take(new.len() - suffix).skip(prefix);
    64 + 24 * new.len() + added.map(|(value, _)| 8 * value.to_string().len()).sum::<usize>()
}

fn failure(model: &Model, error: MarkovError) -> Failure {
    match error {
        MarkovError::Obstacles(obstacles) => Failure::Obstacles(obstacles),
        MarkovError::Fault(fault) => Failure::Fault(fault),
        MarkovError::InitialMarking(p) => Failure::Refused(format!(
            "the initial marking of {} is random or delayed; give it fixed tokens without timestamps",
            model.places[p].name
        )),
    }
}
