//! The firing rule through the engine's probe, for nets that do not unfold: those with queues,
//! inscriptions that read the marking, or infinite colour sets.
//!
//! The contents of each place are interned, and a state holds their 32-bit indices.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{Marking, Step, Successors};
use crate::engine::{Effect, Model, PlaceIx, Probe, RunError};
use crate::lang::{Value, World};
use crate::net::Queue;

/// The tokens of one place. A queue lists its head first, with equal neighbours merged. Any other
/// place is sorted by value.
pub type Contents = Vec<(Value, u64)>;

#[derive(Debug)]
pub struct Probed {
    model: Arc<Model>,
    probe: Probe,
    seen: Vec<IndexSet<Contents, FxBuildHasher>>,
    /// For each place, the index of the contents that the probe currently holds.
    loaded: Vec<usize>,
    steps: IndexSet<Step, FxBuildHasher>,
    bytes: usize,
}

fn contents_index(state: &[u64], p: usize) -> usize {
    (state[p / 2] >> (32 * (p % 2))) as u32 as usize
}

fn set_contents_index(state: &mut [u64], p: usize, index: usize) {
    let shift = 32 * (p % 2);
    state[p / 2] = state[p / 2] & !(u64::from(u32::MAX) << shift) | (index as u64) << shift;
}

/// Adds tokens at the position that the place's queue discipline requires.
pub fn put(contents: &mut Contents, queue: Queue, value: &Value, count: u64) {
    let (position, neighbour) = match queue {
        Queue::Any => {
            let position = contents.partition_point(|(other, _)| other < value);
            (position, position)
        }
        Queue::Fifo => (contents.len(), contents.len().saturating_sub(1)),
        Queue::Lifo => (0, 0),
    };
    match contents.get_mut(neighbour) {
        Some((other, total)) if other == value => *total = total.saturating_add(count),
        _ => contents.insert(position, (value.clone(), count)),
    }
}

/// Removes the first `count` tokens of a value.
pub fn take(contents: &mut Contents, value: &Value, mut count: u64) {
    for (_, total) in contents.iter_mut().filter(|(other, _)| other == value) {
        let taken = count.min(*total);
        *total -= taken;
        count -= taken;
    }
    contents.retain(|(_, total)| *total > 0);
    contents.dedup_by(|next, kept| {
        let same = next.0 == kept.0;
        kept.1 += if same { next.1 } else { 0 };
        same
    });
}

pub fn initial_marking(model: &Model) -> Marking {
    let contents = |p: PlaceIx| {
        let mut contents = Contents::new();
        for batch in &model.places[p].initial {
            put(&mut contents, model.places[p].queue, &batch.value, batch.count);
        }
        contents
    };
    model.place_indices().map(contents).collect()
}

impl Probed {
    pub fn new(model: &Arc<Model>) -> Result<Self, RunError> {
        Ok(Self {
            model: model.clone(),
            probe: Probe::new(model.clone())?,
            seen: initial_marking(model)
                .into_iter()
                .map(|contents| IndexSet::from_iter([contents]))
                .collect(),
            loaded: vec![0; model.places.len()],
            steps: IndexSet::default(),
            bytes: 0,
        })
    }

    pub fn initial(&self) -> Vec<u64> {
        vec![0; self.seen.len().div_ceil(2).max(1)]
    }

    /// An estimate of the memory that the interned contents and steps use.
    pub fn bytes(&self) -> usize {
        self.bytes + 100 * self.steps.len()
    }

    pub fn successors(&mut self, state: &[u64], out: &mut Successors) -> Result<(), RunError> {
        for (p, loaded) in self.loaded.iter_mut().enumerate() {
            let index = contents_index(state, p);
            if index != *loaded {
                *loaded = index;
                self.probe.set_tokens(
                    PlaceIx::new(p),
                    self.seen[p][*loaded].iter().map(|(value, count)| (value, *count)),
                )?;
            }
        }
        for enabled in self.probe.enabled(false)? {
            let start = out.words.len();
            out.words.extend_from_slice(state);
            self.apply(&enabled.effect, &mut out.words[start..]);
            let step = Step { transition: enabled.transition, binding: enabled.binding };
            out.labels.push(self.steps.insert_full(step).0 as u32);
        }
        Ok(())
    }

    fn apply(&mut self, effect: &Effect, state: &mut [u64]) {
        let moved = effect.taken.iter().chain(&effect.put).map(|(p, ..)| *p);
        let mut places: Vec<_> = moved.chain(effect.resets.iter().copied()).collect();
        places.sort_unstable();
        places.dedup();
        for p in places {
            let mut contents = self.seen[p][contents_index(state, p.get())].clone();
            effect.apply(p, self.model.places[p].queue, &mut contents);
            let length = contents.len();
            let (index, is_new) = self.seen[p].insert_full(contents);
            if is_new {
                self.bytes += effect.footprint(p, length);
            }
            set_contents_index(state, p.get(), index);
        }
    }

    pub fn tokens(&self, state: &[u64]) -> u64 {
        let contents =
            self.seen.iter().enumerate().flat_map(|(p, seen)| &seen[contents_index(state, p)]);
        contents.map(|(_, count)| *count).fold(0, u64::saturating_add)
    }

    pub fn step(&self, label: u32) -> Step {
        self.steps[label as usize].clone()
    }

    pub fn marking(&self, state: &[u64]) -> Marking {
        self.seen
            .iter()
            .enumerate()
            .map(|(p, seen)| seen[contents_index(state, p)].clone())
            .collect()
    }
}

impl Effect {
    /// Estimates the bytes of the contents, with this many entries, that the firing leaves in a
    /// place.
    pub fn footprint(&self, p: PlaceIx, entries: usize) -> usize {
        // A value may be a list of any length, and its text is a fair measure of that.
        let put = self.put.iter().filter(|(place, ..)| *place == p);
        64 + 24 * entries + put.map(|(_, value, _)| 8 * value.to_string().len()).sum::<usize>()
    }

    /// Applies the firing to the contents of one place.
    pub fn apply(&self, p: PlaceIx, queue: Queue, contents: &mut Contents) {
        for (_, value, count) in self.taken.iter().filter(|(place, ..)| *place == p) {
            take(contents, value, *count);
        }
        if self.resets.contains(&p) {
            contents.clear();
        }
        for (_, value, count) in self.put.iter().filter(|(place, ..)| *place == p) {
            put(contents, queue, value, *count);
        }
    }
}

/// A marking as a `Condition` sees it, at time 0.
pub struct MarkingView<'a>(pub &'a Marking);

impl World for MarkingView<'_> {
    fn time(&self) -> f64 {
        0.0
    }

    fn tokens(&self, place: usize) -> u64 {
        self.0[place].iter().map(|(_, count)| *count).fold(0, u64::saturating_add)
    }

    fn marking(&self, place: usize) -> Vec<Value> {
        self.0[place].iter().flat_map(|(value, count)| (0..*count).map(|_| value.clone())).collect()
    }

    fn last(&self, _: usize) -> f64 {
        0.0
    }
}
