//! The firing rule of an unfolding, on markings packed into as few bits as they have needed so far.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::{Marking, Step, Successors};
use crate::engine::{Model, Occurrence, RunError, TransitionIx, Unfolding};

#[derive(Debug)]
pub struct Packed {
    unfolding: Unfolding,
    priorities: Vec<i32>,
    places: usize,
    layout: Layout,
    /// The occurrences of each priority, highest first.
    levels: Vec<Vec<OccurrenceGroup>>,
}

/// Why a marking's successors could not be computed.
pub enum SuccessorError {
    /// The slot must be widened to hold this many tokens.
    SlotOverflow(usize, u128),
    Fault(RunError),
}

/// Where each slot's count lies in the words of a state.
#[derive(Clone, Debug)]
pub struct Layout {
    fields: Vec<Field>,
    pub words: usize,
    /// Bit planes for counting tokens: a word, a mask of its bits, and the power of two that each
    /// is worth.
    planes: Vec<(usize, u64, u32)>,
}

#[derive(Clone, Copy, Debug)]
struct Field {
    word: usize,
    shift: u32,
    /// The largest count that the field can hold.
    mask: u64,
}

/// Occurrences that all need a token in the same slot, so that one test can skip them all.
#[derive(Debug)]
struct OccurrenceGroup {
    /// The word that holds that slot, and the slot's bits in it.
    key: Option<(usize, u64)>,
    rules: Vec<PackedOccurrence>,
}

/// An occurrence as tests and updates on packed words.
#[derive(Debug)]
struct PackedOccurrence {
    occurrence: u32,
    /// Each field with the minimum and maximum count at which the occurrence is enabled.
    tests: Vec<(Field, u64, u64)>,
    /// The slots that grow, each with its field, the bits that are kept, and the tokens added.
    growth: Vec<(usize, Field, u64, u64)>,
    /// Each word that changes, with the bits that are kept and the amount then added.
    changes: Vec<(usize, u64, u64)>,
    faults: bool,
}

impl Field {
    #[inline]
    fn read(self, state: &[u64]) -> u64 {
        state[self.word] >> self.shift & self.mask
    }
}

impl Layout {
    fn new(unfolding: &Unfolding, largest: impl Iterator<Item = u64>) -> Self {
        let mut fields = Vec::new();
        let mut planes = BTreeMap::new();
        let (mut word, mut shift) = (0, 0);
        for (slot, largest) in unfolding.slots.iter().zip(largest) {
            let bits = largest.max(1).ilog2() + 1;
            if shift + bits > 64 {
                (word, shift) = (word + 1, 0);
            }
            fields.push(Field { word, shift, mask: u64::MAX >> (64 - bits) });
            if !slot.is_total {
                for bit in 0..bits {
                    *planes.entry((word, bit)).or_default() |= 1_u64 << (shift + bit);
                }
            }
            shift += bits;
        }
        Self {
            fields,
            words: word + 1,
            planes: planes.into_iter().map(|((word, bit), bits)| (word, bits, bit)).collect(),
        }
    }

    pub fn counts(&self, state: &[u64]) -> impl Iterator<Item = u64> {
        self.fields.iter().map(|field| field.read(state))
    }

    /// Appends the packed state to `out`. Every count must fit its field.
    pub fn pack(&self, counts: impl Iterator<Item = u64>, out: &mut Vec<u64>) {
        let start = out.len();
        out.resize(start + self.words, 0);
        for (field, count) in self.fields.iter().zip(counts) {
            out[start + field.word] |= count << field.shift;
        }
    }
}

impl Packed {
    pub fn new(model: &Model, unfolding: Unfolding) -> Self {
        let layout = Layout::new(&unfolding, unfolding.slots.iter().map(|slot| slot.initial));
        Self::with_layout(model, unfolding, layout)
    }

    /// Uses a whole word for each slot, so that a state is simply its counts.
    pub fn wide(model: &Model, unfolding: Unfolding) -> Self {
        let layout = Layout::new(&unfolding, std::iter::repeat(u64::MAX));
        Self::with_layout(model, unfolding, Layout { planes: Vec::new(), ..layout })
    }

    fn with_layout(model: &Model, unfolding: Unfolding, layout: Layout) -> Self {
        let priorities = model.transitions.iter().map(|transition| transition.priority).collect();
        let mut packed =
            Self { unfolding, priorities, places: model.places.len(), layout, levels: Vec::new() };
        packed.compile();
        packed
    }

    pub fn unfolding(&self) -> &Unfolding {
        &self.unfolding
    }

    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    pub fn initial(&self) -> Vec<u64> {
        let mut state = Vec::new();
        self.layout.pack(self.unfolding.slots.iter().map(|slot| slot.initial), &mut state);
        state
    }

    /// Widens a slot to hold `count` tokens, and returns the old layout. Every slot that is at
    /// least half full in `grow_ahead` also gains a bit, which saves repacking for each in turn.
    pub fn widen(&mut self, slot: usize, count: u64, grow_ahead: Option<&[u64]>) -> Layout {
        let largest =
            self.layout.fields.iter().enumerate().map(|(other, field)| match grow_ahead {
                _ if other == slot => count,
                Some(state) if field.read(state) > field.mask / 2 => field.mask.saturating_add(1),
                _ => field.mask,
            });
        let layout = Layout::new(&self.unfolding, largest);
        let old = std::mem::replace(&mut self.layout, layout);
        self.compile();
        old
    }

    fn compile(&mut self) {
        let mut levels = BTreeMap::<_, BTreeMap<_, Vec<_>>>::new();
        let mut consumers = vec![0_u32; self.unfolding.slots.len()];
        let needed = |o: &Occurrence| {
            o.takes.iter().chain(&o.reads).map(|(slot, _)| *slot).collect::<Vec<_>>()
        };
        self.unfolding.occurrences.iter().flat_map(needed).for_each(|slot| consumers[slot] += 1);
        for (i, occurrence) in self.unfolding.occurrences.iter().enumerate() {
            // A slot that starts empty is likely to be empty often.
            let key = needed(occurrence)
                .into_iter()
                .max_by_key(|&slot| (self.unfolding.slots[slot].initial == 0, consumers[slot]));
            let level = levels.entry(Reverse(self.priorities[occurrence.transition])).or_default();
            level.entry(key).or_default().extend(self.compile_occurrence(i as u32, occurrence));
        }
        let group = |(key, rules): (Option<usize>, _)| OccurrenceGroup {
            key: key
                .map(|slot| self.layout.fields[slot])
                .map(|field| (field.word, field.mask << field.shift)),
            rules,
        };
        self.levels =
            levels.into_values().map(|level| level.into_iter().map(group).collect()).collect();
    }

    /// Compiles one occurrence, or returns `None` if it can never be enabled.
    fn compile_occurrence(&self, index: u32, occurrence: &Occurrence) -> Option<PackedOccurrence> {
        #[derive(Default)]
        struct SlotArcs {
            take: u64,
            min: u64,
            below: Option<u64>,
            reset: bool,
            put: u64,
        }
        let mut arcs = BTreeMap::<usize, SlotArcs>::new();
        for &(slot, count) in &occurrence.takes {
            arcs.entry(slot).or_default().take = count;
        }
        for &(slot, count) in &occurrence.reads {
            arcs.entry(slot).or_default().min = count;
        }
        for &(slot, limit, _) in &occurrence.inhibitors {
            arcs.entry(slot).or_default().below = Some(limit);
        }
        for &slot in &occurrence.resets {
            arcs.entry(slot).or_default().reset = true;
        }
        for &(slot, count) in &occurrence.puts {
            arcs.entry(slot).or_default().put = count;
        }

        let (mut tests, mut growth, mut changes) = (Vec::new(), Vec::new(), BTreeMap::new());
        for (slot, SlotArcs { take, min, below, reset, put }) in arcs {
            let field = self.layout.fields[slot];
            let mut max = below.map_or(Some(u64::MAX), |limit| limit.checked_sub(1))?;
            if put > 0
                && let Some(capacity) = self.unfolding.slots[slot].capacity
            {
                if !reset {
                    max = max.min(capacity.saturating_add(take).checked_sub(put)?);
                } else if put > capacity {
                    return None;
                }
            }
            if take.max(min) > 0 || max < u64::MAX {
                tests.push((field, take.max(min), max));
            }
            let (kept, take) = if reset { (0, 0) } else { (u64::MAX, take) };
            if put > take {
                growth.push((slot, field, kept, put - take));
            }
            let (keep, add) = changes.entry(field.word).or_insert((u64::MAX, 0_u64));
            *keep &= !((field.mask & !kept) << field.shift);
            *add = add.wrapping_add(put.wrapping_sub(take) << field.shift);
        }
        let changes = changes.into_iter().map(|(word, (keep, add))| (word, keep, add)).collect();
        Some(PackedOccurrence {
            occurrence: index,
            tests,
            growth,
            changes,
            faults: occurrence.fault.is_some(),
        })
    }

    #[inline]
    pub fn successors(&self, state: &[u64], out: &mut Successors) -> Result<(), SuccessorError> {
        let before = out.labels.len();
        for level in &self.levels {
            for group in level
                .iter()
                .filter(|group| group.key.is_none_or(|(word, bits)| state[word] & bits != 0))
            {
                for rule in &group.rules {
                    if rule
                        .tests
                        .iter()
                        .all(|(field, min, max)| (*min..=*max).contains(&field.read(state)))
                    {
                        self.fire(rule, state, out)?;
                    }
                }
            }
            if out.labels.len() > before {
                break;
            }
        }
        Ok(())
    }

    #[inline]
    fn fire(
        &self,
        rule: &PackedOccurrence,
        state: &[u64],
        out: &mut Successors,
    ) -> Result<(), SuccessorError> {
        if rule.faults
            && let Some(fault) = &self.unfolding.occurrences[rule.occurrence as usize].fault
        {
            return Err(SuccessorError::Fault(fault.clone()));
        }
        for &(slot, field, kept, gain) in &rule.growth {
            let count = field.read(state) & kept;
            if gain > field.mask - count {
                return Err(SuccessorError::SlotOverflow(
                    slot,
                    u128::from(count) + u128::from(gain),
                ));
            }
        }
        let start = out.words.len();
        out.words.extend(state.iter().copied());
        for &(word, keep, add) in &rule.changes {
            out.words[start + word] = (state[word] & keep).wrapping_add(add);
        }
        out.labels.push(rule.occurrence);
        Ok(())
    }

    #[inline]
    pub fn tokens(&self, state: &[u64]) -> u64 {
        let worth = |&(word, bits, shift): &(usize, u64, u32)| {
            u64::from((state[word] & bits).count_ones()).saturating_mul(1 << shift)
        };
        self.layout.planes.iter().map(worth).fold(0, u64::saturating_add)
    }

    pub fn transition(&self, label: u32) -> TransitionIx {
        self.unfolding.occurrences[label as usize].transition
    }

    pub fn step(&self, label: u32) -> Step {
        Step::from(&self.unfolding.occurrences[label as usize])
    }

    pub fn marking(&self, state: &[u64]) -> Marking {
        self.unfolding.marking(self.places, self.layout.counts(state))
    }
}
