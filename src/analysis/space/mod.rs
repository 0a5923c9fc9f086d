//! The state space: the reachable markings, found breadth first, with time ignored and priorities
//! kept.
//!
//! Only the states are stored, each with its parent. Edges are recomputed on demand, which keeps a
//! state to a few bytes.

mod counts;
mod graph;
mod packed;
mod probed;
mod store;
#[cfg(test)]
mod tests;
mod unboundedness;

use std::sync::Arc;

pub use self::counts::CountRule;
pub use self::graph::{Components, Graph};
use self::packed::{Packed, SuccessorError};
use self::probed::Probed;
pub use self::probed::{Contents, MarkingView, initial_marking};
use self::store::StateStore;
pub use self::unboundedness::CoveringPair;
use super::{Failure, ModelPair};
use crate::engine::{Binding, Describer, Model, Occurrence, TransitionIx, limits};
use crate::net::Queue;
use crate::task::Progress;

/// A state's number in order of discovery. The initial state is 0, and a lower number is never
/// further from it.
pub type StateId = usize;

/// The tokens of each place. A plain place holds `Value::Unit`, and no count is zero.
pub type Marking = Vec<Contents>;

/// A firing of one transition with one binding.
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

/// The limits of a search.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Budget {
    pub states: usize,
    pub bytes: usize,
    /// Whether to go on once the net is known to be unbounded.
    pub past_unbounded: bool,
}

/// Why a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Termination {
    Complete,
    Unbounded,
    StateLimit,
    MemoryLimit,
}

#[derive(Debug)]
pub struct StateSpace {
    model: Arc<Model>,
    rule: FiringRule,
    store: StateStore,
    parents: Vec<u32>,
    /// The states below this number have had their successors added.
    expanded: usize,
    edges: u64,
    dead: u64,
    first_dead: Option<StateId>,
    max_tokens: u64,
    detector: unboundedness::Detector,
    repackings: u32,
}

#[derive(Debug)]
enum FiringRule {
    Packed(Packed),
    Probed(Box<Probed>),
}

/// The successors of a batch of consecutive states.
#[derive(Default)]
struct Successors {
    /// The encoded successors, end to end.
    words: Vec<u64>,
    /// For each successor, the firing rule's number for the step that leads to it.
    labels: Vec<u32>,
    /// For each state of the batch, the end of its range in `labels`.
    ends: Vec<usize>,
    hashes: Vec<u64>,
}

/// The number of successors that are looked up together, so that their cache misses overlap.
const BATCH_SIZE: usize = 128;
/// After this many repackings, slots are widened before they overflow.
const MAX_EXACT_REPACKINGS: u32 = 200;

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

impl StateSpace {
    /// Creates a state space that holds only the initial marking.
    pub fn new(models: &ModelPair, progress: &Progress) -> Result<Self, Failure> {
        let model = &models.untimed;
        models.require_explorable()?;
        // An unfolding loses the order of a queue, even of one that is only filled.
        let is_ordered = model.places.iter().any(|place| place.queue != Queue::Any);
        if !is_ordered {
            match models.unfold(progress) {
                Ok(unfolding) => return Ok(Self::of_unfolding(model, unfolding)),
                Err(Failure::Cancelled) => return Err(Failure::Cancelled),
                // The probe also handles nets that do not unfold.
                Err(_) => {}
            }
        }
        Ok(Self::with(model, FiringRule::Probed(Box::new(Probed::new(model)?))))
    }

    /// Starts from the unfolding's own initial tokens, which need not be the model's.
    pub fn of_unfolding(model: &Arc<Model>, unfolding: crate::engine::Unfolding) -> Self {
        Self::with(model, FiringRule::Packed(Packed::new(model, unfolding)))
    }

    fn with(model: &Arc<Model>, rule: FiringRule) -> Self {
        let initial = match &rule {
            FiringRule::Packed(packed) => packed.initial(),
            FiringRule::Probed(probed) => probed.initial(),
        };
        Self {
            model: model.clone(),
            max_tokens: rule.tokens(&initial),
            store: StateStore::of(initial.len(), initial),
            rule,
            parents: vec![0],
            expanded: 0,
            edges: 0,
            dead: 0,
            first_dead: None,
            detector: unboundedness::Detector::new(model),
            repackings: 0,
        }
    }

    /// Continues the search. The states found so far are kept, even after a failure.
    pub fn explore(&mut self, budget: Budget, progress: &Progress) -> Result<Termination, Failure> {
        let mut batch = Successors::default();
        while !self.is_complete() {
            progress.report(self.states())?;
            if self.covering_pair().is_some() && !budget.past_unbounded {
                return Ok(Termination::Unbounded);
            }
            if self.bytes() > budget.bytes {
                return Ok(Termination::MemoryLimit);
            }
            self.generate(self.expanded..self.states(), &mut batch)?;
            if !self.insert_batch(&mut batch, budget.states.min(StateStore::MAX_STATES)) {
                return Ok(if self.covering_pair().is_some() {
                    Termination::Unbounded
                } else {
                    Termination::StateLimit
                });
            }
        }
        Ok(Termination::Complete)
    }

    /// Fills `batch` with the successors of the first few of these states.
    fn generate(
        &mut self,
        states: std::ops::Range<StateId>,
        batch: &mut Successors,
    ) -> Result<(), Failure> {
        'retry: loop {
            batch.words.clear();
            batch.labels.clear();
            batch.ends.clear();
            for id in states.clone().take(BATCH_SIZE) {
                let state = self.store.get(id);
                let generated = match &mut self.rule {
                    FiringRule::Packed(packed) => packed.successors(state, batch),
                    FiringRule::Probed(probed) => {
                        probed.successors(state, batch).map_err(SuccessorError::Fault)
                    }
                };
                match generated {
                    Ok(()) => batch.ends.push(batch.labels.len()),
                    Err(SuccessorError::Fault(fault)) => return Err(fault.into()),
                    Err(SuccessorError::SlotOverflow(slot, count)) => {
                        self.repack(id, slot, count)?;
                        continue 'retry;
                    }
                }
                if batch.labels.len() >= BATCH_SIZE {
                    break;
                }
            }
            return Ok(());
        }
    }

    /// Adds the new states of a batch. Returns false if it stopped at the limit.
    fn insert_batch(&mut self, batch: &mut Successors, limit: usize) -> bool {
        let width = self.store.width();
        batch.hashes.clear();
        batch.hashes.extend(batch.words.chunks_exact(width).map(StateStore::hash));
        self.store.prefetch(&batch.hashes);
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
                    self.check_for_covering_pair(id);
                }
            }
            if first == end {
                self.dead += 1;
                self.first_dead.get_or_insert(self.expanded);
            }
            self.edges += (end - first) as u64;
            first = end;
            self.expanded += 1;
        }
        true
    }

    /// Widens a slot to hold `count` tokens, which a successor of state `id` needs, and repacks all
    /// states.
    fn repack(&mut self, id: StateId, slot: usize, count: u128) -> Result<(), Failure> {
        let FiringRule::Packed(packed) = &mut self.rule else { return Ok(()) };
        let count = u64::try_from(count)
            .ok()
            .filter(|count| *count <= limits::TOKENS)
            .ok_or_else(Failure::too_many_tokens)?;
        self.repackings += 1;
        let old = packed.widen(
            slot,
            count,
            (self.repackings > MAX_EXACT_REPACKINGS).then(|| self.store.get(id)),
        );
        let (layout, mut words) = (packed.layout(), Vec::new());
        for state in std::mem::replace(&mut self.store, StateStore::new(1))
            .into_words()
            .chunks_exact(old.words)
        {
            layout.pack(old.counts(state), &mut words);
        }
        self.store = StateStore::of(layout.words, words);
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

    /// The number of edges from the expanded states.
    pub fn edges(&self) -> u64 {
        self.edges
    }

    /// The number of dead markings among the expanded states.
    pub fn dead(&self) -> u64 {
        self.dead
    }

    /// A dead state that is nearest to the initial one.
    pub fn first_dead(&self) -> Option<StateId> {
        self.first_dead
    }

    /// The largest number of tokens in one marking.
    pub fn max_tokens(&self) -> u64 {
        self.max_tokens
    }

    pub fn bytes(&self) -> usize {
        let contents = if let FiringRule::Probed(probed) = &self.rule { probed.bytes() } else { 0 };
        self.store.bytes() + 4 * self.parents.len() + contents
    }

    pub fn marking(&self, id: StateId) -> Marking {
        match &self.rule {
            FiringRule::Packed(packed) => packed.marking(self.store.get(id)),
            FiringRule::Probed(probed) => probed.marking(self.store.get(id)),
        }
    }

    /// Returns the edges from a state, each with its target if that has been found.
    pub fn successors(&mut self, id: StateId) -> Result<Vec<(Step, Option<StateId>)>, Failure> {
        let mut batch = Successors::default();
        self.generate(id..id + 1, &mut batch)?;
        let targets = batch
            .words
            .chunks_exact(self.store.width())
            .map(|state| self.store.find(state, StateStore::hash(state)).ok());
        Ok(batch.labels.iter().map(|&label| self.rule.step(label)).zip(targets).collect())
    }

    /// The state from which `id` was first reached.
    pub fn parent(&self, id: StateId) -> Option<StateId> {
        (id > 0).then(|| self.parents[id] as usize)
    }

    /// Returns a shortest path from the initial marking: each step with the state that it leads to.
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

impl FiringRule {
    #[inline]
    fn tokens(&self, state: &[u64]) -> u64 {
        match self {
            FiringRule::Packed(packed) => packed.tokens(state),
            FiringRule::Probed(probed) => probed.tokens(state),
        }
    }

    fn step(&self, label: u32) -> Step {
        match self {
            FiringRule::Packed(packed) => packed.step(label),
            FiringRule::Probed(probed) => probed.step(label),
        }
    }
}
