//! The state class graph of a time Petri net (Berthomieu and Diaz, "Modeling and Verification of
//! Time Dependent Systems Using Time Petri Nets", 1991). A class is a marking together with the
//! times at which its enabled transitions may fire.

mod domain;
mod intervals;
#[cfg(test)]
mod tests;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use self::domain::{Domain, TimerOrigin};
use self::intervals::Intervals;
use super::{Budget, Failure, Marking, ModelPair, StateId, Step, Termination};
use crate::engine::{Group, Occurrence, PlaceModel, Unfolding, limits};
use crate::lang::Stamp;
use crate::task::Progress;

#[derive(Debug)]
pub struct StateClassGraph {
    models: ModelPair,
    unfolding: Unfolding,
    intervals: Intervals,
    /// Each class's token counts and then its bounds, as variable-length integers.
    classes: IndexSet<Box<[u8]>, FxBuildHasher>,
    /// For each class, the class and the occurrence from which it was first reached.
    parents: Vec<(u32, u32)>,
    bytes: usize,
    expanded: usize,
    pub edges: u64,
    pub dead: u64,
    pub max_tokens: u64,
    pub termination: Termination,
}

/// When the enabled bindings of a class may fire, relative to the firing that led to it.
#[derive(Clone, Debug, PartialEq)]
pub struct FiringDomain {
    /// Each enabled binding, with its earliest and latest firing time.
    pub windows: Vec<(Step, f64, f64)>,
    /// Triples `(a, b, bound)`, which say that entry `a` of `windows` fires at most `bound` after
    /// entry `b`. Constraints that the windows imply are left out.
    pub gaps: Vec<(usize, usize, f64)>,
}

struct Class {
    counts: Vec<u64>,
    domain: Domain,
}

/// The limit on simultaneous timers, because a domain grows with the square of their number.
const MAX_TIMERS: usize = 1000;

impl StateClassGraph {
    pub fn explore(
        models: &ModelPair,
        budget: Budget,
        progress: &Progress,
    ) -> Result<Self, Failure> {
        let model = &models.timed;
        let obstacles = intervals::obstacles(model);
        if !obstacles.is_empty() {
            return Err(Failure::Obstacles(obstacles));
        }
        let is_random_or_stamped = |place: &&PlaceModel| {
            place.starts_at_random() || place.initial.iter().any(|batch| batch.stamp != Stamp::Now)
        };
        if let Some(place) = model.places.iter().find(is_random_or_stamped) {
            return Err(Failure::Refused(format!(
                "the initial tokens of {} are random or stamped; give it plain ones",
                place.name
            )));
        }
        let unfolding = models.unfold(progress)?;
        let mut classes = Self {
            models: models.clone(),
            intervals: Intervals::new(models, &unfolding)?,
            unfolding,
            classes: IndexSet::default(),
            parents: Vec::new(),
            bytes: 0,
            expanded: 0,
            edges: 0,
            dead: 0,
            max_tokens: 0,
            termination: Termination::Complete,
        };
        let counts: Vec<_> = classes.unfolding.slots.iter().map(|slot| slot.initial).collect();
        let initial = classes.class(counts, &Domain::of(vec![0]), 0, |_| None)?;
        classes.add(&initial, initial.encode(), (0, 0));
        classes.termination = classes.search(budget, progress)?;
        Ok(classes)
    }

    fn search(&mut self, budget: Budget, progress: &Progress) -> Result<Termination, Failure> {
        while self.expanded < self.states() {
            progress.report(self.states())?;
            if self.bytes > budget.bytes {
                return Ok(Termination::MemoryLimit);
            }
            let successors = self.successor_classes(self.expanded)?;
            for (occurrence, class) in &successors {
                let code = class.encode();
                if !self.classes.contains(&code) {
                    if self.states() >= budget.states.min(u32::MAX as usize) {
                        return Ok(Termination::StateLimit);
                    }
                    self.add(class, code, (self.expanded as u32, *occurrence as u32));
                }
            }
            self.edges += successors.len() as u64;
            self.dead += u64::from(successors.is_empty());
            self.expanded += 1;
        }
        Ok(Termination::Complete)
    }

    fn add(&mut self, class: &Class, code: Box<[u8]>, parent: (u32, u32)) {
        let counted =
            class.counts.iter().zip(&self.unfolding.slots).filter(|(_, slot)| !slot.is_total);
        self.max_tokens =
            self.max_tokens.max(counted.map(|(count, _)| *count).fold(0, u64::saturating_add));
        self.bytes += code.len() + 64;
        self.classes.insert(code);
        self.parents.push(parent);
    }

    /// Returns the enabled occurrences, in the order of their timers in the domain.
    fn enabled(&self, counts: &[u64]) -> Vec<usize> {
        let occurrences = self.unfolding.occurrences.iter().enumerate();
        occurrences
            .filter(|(_, occurrence)| self.unfolding.enables(occurrence, counts))
            .map(|(i, _)| i)
            .collect()
    }

    /// Returns the class reached by firing timer `fired` of `before`. For an occurrence whose timer
    /// persists, `kept` returns the timer's previous index.
    fn class(
        &self,
        counts: Vec<u64>,
        before: &Domain,
        fired: usize,
        kept: impl Fn(usize) -> Option<usize>,
    ) -> Result<Class, Failure> {
        let origin = |o: usize| match kept(o) {
            Some(timer) => TimerOrigin::Kept(timer),
            None => TimerOrigin::New(self.intervals.ticks[o].0, self.intervals.ticks[o].1),
        };
        let timers: Vec<_> = self.enabled(&counts).into_iter().map(origin).collect();
        if timers.len() > MAX_TIMERS || counts.iter().any(|count| *count > limits::TOKENS) {
            return Err(Failure::Refused(format!(
                "a class has more than {MAX_TIMERS} enabled bindings or {} tokens in a place; make the net smaller",
                limits::TOKENS
            )));
        }
        Ok(Class { counts, domain: before.after(fired, &timers) })
    }

    fn successor_classes(&self, id: StateId) -> Result<Vec<(usize, Class)>, Failure> {
        let Class { counts, domain } = self.decode(id);
        let enabled = self.enabled(&counts);
        let occurrences = &self.unfolding.occurrences;
        // Immediate transitions go before timers, and among themselves by priority.
        let rank = |&o: &usize| {
            let transition = &self.models.timed.transitions[occurrences[o].transition];
            (transition.group() == Group::Instant, transition.priority)
        };
        let top_rank = enabled.iter().map(rank).max();
        let mut successors = Vec::new();
        for (timer, &o) in enabled.iter().enumerate() {
            if Some(rank(&o)) != top_rank || !domain.can_be_first(timer) {
                continue;
            }
            let Occurrence { takes, resets, puts, fault, .. } = &occurrences[o];
            if let Some(fault) = fault {
                return Err(fault.clone().into());
            }
            let mut intermediate = counts.clone();
            takes.iter().for_each(|&(slot, count)| intermediate[slot] -= count);
            resets.iter().for_each(|&slot| intermediate[slot] = 0);
            let mut after = intermediate.clone();
            puts.iter().for_each(|&(slot, count)| after[slot] = after[slot].saturating_add(count));
            // A timer persists only if its occurrence stays enabled in the intermediate marking.
            let kept = |other: usize| {
                let timer = enabled.binary_search(&other).ok()?;
                let persists =
                    other != o && self.unfolding.enables(&occurrences[other], &intermediate);
                persists.then_some(timer)
            };
            successors.push((o, self.class(after, &domain, timer, kept)?));
        }
        Ok(successors)
    }

    fn decode(&self, id: StateId) -> Class {
        let mut numbers = self.classes[id].split_inclusive(|byte| byte & 0x80 == 0).map(|bytes| {
            bytes.iter().rev().fold(0, |number, byte| number << 7 | u64::from(byte & 0x7f))
        });
        let counts = numbers.by_ref().take(self.unfolding.slots.len()).collect();
        let bound = |code: u64| {
            code.checked_sub(1)
                .map_or(domain::UNBOUNDED, |zigzag| (zigzag >> 1) as i64 ^ -((zigzag & 1) as i64))
        };
        Class { counts, domain: Domain::of(numbers.map(bound).collect()) }
    }

    pub fn states(&self) -> usize {
        self.classes.len()
    }

    pub fn marking(&self, id: StateId) -> Marking {
        self.unfolding.marking(self.models.timed.places.len(), self.decode(id).counts)
    }

    pub fn domain(&self, id: StateId) -> FiringDomain {
        let Class { counts, domain } = self.decode(id);
        let enabled = self.enabled(&counts);
        let window = |(timer, &o)| {
            let (earliest, latest) = domain.window(timer);
            (self.step(o), self.intervals.time(earliest), self.intervals.time(latest))
        };
        let pairs = (0..enabled.len()).flat_map(|a| (0..enabled.len()).map(move |b| (a, b)));
        FiringDomain {
            windows: enabled.iter().enumerate().map(window).collect(),
            gaps: pairs
                .filter_map(|(a, b)| Some((a, b, self.intervals.time(domain.gap(a, b)?))))
                .collect(),
        }
    }

    /// Returns the edges from a class, each with its target if that has been found.
    pub fn successors(&self, id: StateId) -> Result<Vec<(Step, Option<StateId>)>, Failure> {
        let edge =
            |(o, class): (usize, Class)| (self.step(o), self.classes.get_index_of(&class.encode()));
        Ok(self.successor_classes(id)?.into_iter().map(edge).collect())
    }

    /// Returns a shortest firing sequence from the initial class.
    pub fn path(&self, id: StateId) -> Vec<Step> {
        let back = std::iter::successors(Some(id), |&id| Some(self.parents[id].0 as usize));
        let mut path: Vec<_> = back
            .take_while(|&id| id > 0)
            .map(|id| self.step(self.parents[id].1 as usize))
            .collect();
        path.reverse();
        path
    }

    fn step(&self, occurrence: usize) -> Step {
        Step::from(&self.unfolding.occurrences[occurrence])
    }
}

impl Class {
    fn encode(&self) -> Box<[u8]> {
        let code = |&bound: &i64| {
            if bound == domain::UNBOUNDED { 0 } else { (bound << 1 ^ bound >> 63) as u64 + 1 }
        };
        let mut bytes = Vec::with_capacity(self.counts.len() + self.domain.bounds.len());
        for mut number in self.counts.iter().copied().chain(self.domain.bounds.iter().map(code)) {
            while number >= 0x80 {
                bytes.push(number as u8 | 0x80);
                number >>= 7;
            }
            bytes.push(number as u8);
        }
        bytes.into()
    }
}
