//! The reachable markings, found breadth first, with time ignored and priorities kept.
//!
//! Only the states are stored, each with the one it was first reached from. Edges are worked out
//! again when they are wanted, which is what keeps a state to a few bytes.

mod counts;
mod graph;
mod packed;
mod probed;
mod pump;
mod store;
#[cfg(test)]
mod tests;

use std::sync::Arc;

pub use self::counts::Counts;
pub use self::graph::{Components, Graph};
use self::packed::{Packed, Snag};
use self::probed::Probed;
pub use self::probed::{Contents, Frozen, initial_marking};
pub use self::pump::Pump;
use self::store::Store;
use super::{Failure, Subject};
use crate::engine::{Binding, Describer, Model, Occurrence, TransitionIx, limits};
use crate::net::Queue;
use crate::task::Progress;

/// In order of discovery, so of two states the lower is never further from the initial one, 0.
pub type StateId = usize;

/// For each place, its tokens: `Value::Unit` in a plain place, and no count of zero.
pub type Marking = Vec<Contents>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Step {
    pub transition: TransitionIx,
    pub binding: Binding,
}

impl Describer<'_> {
    pub fn step(&self, step: &Step) -> String {
        self.firing_name(step.transition, &step.binding)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Budget {
    pub states: usize,
    pub bytes: usize,
    /// Whether to go on once the net is known to be unbounded.
    pub past_unbounded: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Complete,
    Unbounded,
    StateLimit,
    MemoryLimit,
}

#[derive(Debug)]
pub struct Space {
    model: Arc<Model>,
    rule: Rule,
    store: Store,
    parents: Vec<u32>,
    /// The states below this number have had their successors added.
    expanded: usize,
    edges: u64,
    dead: u64,
    first_dead: Option<StateId>,
    max_tokens: u64,
    pumps: pump::Finder,
    repackings: u32,
}

#[derive(Debug)]
enum Rule {
    Packed(Packed),
    Probed(Box<Probed>),
}

/// Of several states in a row.
#[derive(Default)]
struct Successors {
    words: Vec<u64>,
    labels: Vec<u32>,
    /// For each of those states, how many labels there are up to its last.
    ends: Vec<usize>,
    hashes: Vec<u64>,
}

/// Successors looked up together, so that their cache misses overlap.
const BATCH: usize = 128;
/// After so many repackings, slots are widened before they must be.
const THRIFTY_REPACKINGS: u32 = 200;

impl From<&Occurrence> for Step {
    fn from(occurrence: &Occurrence) -> Self {
        Self { transition: occurrence.transition, binding: occurrence.binding.clone() }
    }
}

impl Default for Budget {
    fn default() -> Self {
        Self { states: 1_000_000, bytes: 4 << 30, past_unbounded: false }
    }
}

impl Space {
    /// Holds only the initial marking.
    pub fn new(subject: &Subject, progress: &Progress) -> Result<Self, Failure> {
        let model = &subject.timeless;
        subject.require_foreseeable()?;
        // An unfolding forgets the order even of a queue that is only filled.
        let is_ordered = model.places.iter().any(|place| place.queue != Queue::Any);
        Ok(match (!is_ordered).then(|| subject.unfold(progress)) {
            Some(Ok(unfolding)) => Self::with(model, Rule::Packed(Packed::new(model, unfolding))),
            Some(Err(Failure::Cancelled)) => return Err(Failure::Cancelled),
            _ => Self::with(model, Rule::Probed(Box::new(Probed::new(model)?))),
        })
    }

    /// Starts from the unfolding's own initial tokens, which need not be the model's.
    pub fn of_unfolding(model: &Arc<Model>, unfolding: crate::engine::Unfolding) -> Self {
        Self::with(model, Rule::Packed(Packed::new(model, unfolding)))
    }

    fn with(model: &Arc<Model>, rule: Rule) -> Self {
        let initial = match &rule {
            Rule::Packed(packed) => packed.initial(),
            Rule::Probed(probed) => probed.initial(),
        };
        Self {
            model: model.clone(),
            max_tokens: rule.tokens(&initial),
            store: Store::of(initial.len(), initial),
            rule,
            parents: vec![0],
            expanded: 0,
            edges: 0,
            dead: 0,
            first_dead: None,
            pumps: pump::Finder::new(model),
            repackings: 0,
        }
    }

    /// Goes on from where it stands. Whatever has been found is kept, even after a failure.
    pub fn explore(&mut self, budget: Budget, progress: &Progress) -> Result<Ending, Failure> {
        let mut batch = Successors::default();
        while !self.is_complete() {
            progress.report(self.states())?;
            if self.pump().is_some() && !budget.past_unbounded {
                return Ok(Ending::Unbounded);
            }
            if self.bytes() > budget.bytes {
                return Ok(Ending::MemoryLimit);
            }
            self.generate(self.expanded..self.states(), &mut batch)?;
            if !self.absorb(&mut batch, budget.states.min(Store::MOST)) {
                return Ok(if self.pump().is_some() {
                    Ending::Unbounded
                } else {
                    Ending::StateLimit
                });
            }
        }
        Ok(Ending::Complete)
    }

    /// The successors of the first few of these states.
    fn generate(
        &mut self,
        states: std::ops::Range<StateId>,
        batch: &mut Successors,
    ) -> Result<(), Failure> {
        'anew: loop {
            batch.words.clear();
            batch.labels.clear();
            batch.ends.clear();
            for id in states.clone().take(BATCH) {
                let state = self.store.get(id);
                let generated = match &mut self.rule {
                    Rule::Packed(packed) => packed.successors(state, batch),
                    Rule::Probed(probed) => probed.successors(state, batch).map_err(Snag::Fault),
                };
                match generated {
                    Ok(()) => batch.ends.push(batch.labels.len()),
                    Err(Snag::Fault(fault)) => return Err(fault.into()),
                    Err(Snag::Narrow(slot, count)) => {
                        self.repack(id, slot, count)?;
                        continue 'anew;
                    }
                }
                if batch.labels.len() >= BATCH {
                    break;
                }
            }
            return Ok(());
        }
    }

    /// False if it had to stop at the limit.
    fn absorb(&mut self, batch: &mut Successors, limit: usize) -> bool {
        let width = self.store.width();
        batch.hashes.clear();
        batch.hashes.extend(batch.words.chunks_exact(width).map(Store::hash));
        self.store.warm(&batch.hashes);
        let mut first = 0;
        for &end in &batch.ends {
            for i in first..end {
                let (state, hash) = (&batch.words[i * width..][..width], batch.hashes[i]);
                let Err(position) = self.store.find(state, hash) else { continue };
                let id = self.states();
                if id >= limit {
                    return false;
                }
                self.store.add(state, hash, position, id);
                self.parents.push(self.expanded as u32);
                let tokens = self.rule.tokens(state);
                if tokens > self.max_tokens {
                    self.max_tokens = tokens;
                    self.look_for_pump(id);
                }
            }
            if first == end {
                self.dead += 1;
                self.first_dead.get_or_insert(self.expanded);
            }
            self.edges += (end - first) as u64;
            (first, self.expanded) = (end, self.expanded + 1);
        }
        true
    }

    /// Makes room for `count` tokens in a slot, which a successor of state `id` needs.
    fn repack(&mut self, id: StateId, slot: usize, count: u128) -> Result<(), Failure> {
        let Rule::Packed(packed) = &mut self.rule else { return Ok(()) };
        let count = u64::try_from(count)
            .ok()
            .filter(|count| *count <= limits::TOKENS)
            .ok_or_else(Failure::too_many_tokens)?;
        self.repackings += 1;
        let old = packed.widen(
            slot,
            count,
            (self.repackings > THRIFTY_REPACKINGS).then(|| self.store.get(id)),
        );
        let (layout, mut words) = (packed.layout(), Vec::new());
        for state in
            std::mem::replace(&mut self.store, Store::new(1)).into_words().chunks_exact(old.words)
        {
            layout.pack(old.counts(state), &mut words);
        }
        self.store = Store::of(layout.words, words);
        Ok(())
    }

    pub fn model(&self) -> &Arc<Model> {
        &self.model
    }

    pub fn states(&self) -> usize {
        self.parents.len()
    }

    /// The states below this number have all their successors in the space.
    pub fn expanded(&self) -> usize {
        self.expanded
    }

    pub fn is_complete(&self) -> bool {
        self.expanded == self.states()
    }

    /// From the expanded states.
    pub fn edges(&self) -> u64 {
        self.edges
    }

    /// Among the expanded states.
    pub fn dead(&self) -> u64 {
        self.dead
    }

    /// A dead state that is as near as any.
    pub fn first_dead(&self) -> Option<StateId> {
        self.first_dead
    }

    /// In one marking.
    pub fn max_tokens(&self) -> u64 {
        self.max_tokens
    }

    pub fn bytes(&self) -> usize {
        let contents = if let Rule::Probed(probed) = &self.rule { probed.bytes() } else { 0 };
        self.store.bytes() + 4 * self.parents.len() + contents
    }

    pub fn marking(&self, id: StateId) -> Marking {
        match &self.rule {
            Rule::Packed(packed) => packed.marking(self.store.get(id)),
            Rule::Probed(probed) => probed.marking(self.store.get(id)),
        }
    }

    /// The edges from a state, each with its target if that has been found.
    pub fn successors(&mut self, id: StateId) -> Result<Vec<(Step, Option<StateId>)>, Failure> {
        let mut batch = Successors::default();
        self.generate(id..id + 1, &mut batch)?;
        let targets = batch
            .words
            .chunks_exact(self.store.width())
            .map(|state| self.store.find(state, Store::hash(state)).ok());
        Ok(batch.labels.iter().map(|&label| self.rule.step(label)).zip(targets).collect())
    }

    /// The state from which `id` was first reached.
    pub fn parent(&self, id: StateId) -> Option<StateId> {
        (id > 0).then(|| self.parents[id] as usize)
    }

    /// A shortest way from the initial marking: each step with the state it leads to.
    pub fn path(&mut self, id: StateId) -> Result<Vec<(Step, StateId)>, Failure> {
        let (mut path, mut to) = (Vec::new(), id);
        while let Some(from) = self.parent(to) {
            let edge = self.successors(from)?.into_iter().find(|(_, target)| *target == Some(to));
            path.extend(edge.map(|(step, _)| (step, to)));
            to = from;
        }
        path.reverse();
        Ok(path)
    }
}

impl Rule {
    #[inline]
    fn tokens(&self, state: &[u64]) -> u64 {
        match self {
            Rule::Packed(packed) => packed.tokens(state),
            Rule::Probed(probed) => probed.tokens(state),
        }
    }

    fn step(&self, label: u32) -> Step {
        match self {
            Rule::Packed(packed) => packed.step(label),
            Rule::Probed(probed) => probed.step(label),
        }
    }
}
