//! Unfolds a net with the engine's own binding search, by making colours known and never removing
//! them.

use std::collections::BTreeMap;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::State;
use super::preconditions::{Precondition, Test};
use crate::engine::index::{CellId, Slot};
use crate::engine::model::Model;
use crate::engine::unfold::{self, Occurrence, UnfoldError, Unfolding};
use crate::engine::{PlaceIx, RunError, TransitionIx, limits};
use crate::net::ArcKind;
use crate::task::Progress;

/// A value this long, written out, is taken for one that grows for ever.
const LONGEST_VALUE: usize = 2000;

struct Found {
    transition: TransitionIx,
    slot: Slot,
    puts: Result<Vec<(CellId, u64)>, RunError>,
}

impl State {
    pub(in crate::engine) fn unfold(
        mut self,
        model: &Model,
        progress: &Progress,
    ) -> Result<Unfolding, UnfoldError> {
        let found = self.close(model, progress)?;
        let marking = &self.world.marking;
        // Tokens behind the head of a queue are there without being known.
        let is_colour = |id: &CellId| {
            let cell = &marking.cells[*id];
            *id != CellId::whole(cell.place) && (cell.known || cell.total > 0)
        };
        let mut cells: Vec<_> =
            marking.cells.iter().map(|(id, _)| CellId::new(id)).filter(is_colour).collect();
        let mut totals: IndexSet<_, FxBuildHasher> =
            model.place_indices().filter(|&p| model.places[p].colour.is_none()).collect();
        for found in &found {
            let whole =
                self.preconditions_of(found).map(|pre| (pre.cell, marking.cells[pre.cell].place));
            totals.extend(whole.filter(|&(cell, p)| cell == CellId::whole(p)).map(|(_, p)| p));
        }
        cells.extend(totals.into_iter().map(CellId::whole));
        cells.sort_by_key(|&id| {
            (marking.cells[id].place, !is_colour(&id), &marking.cells[id].value)
        });

        let slots = cells.iter().map(|id| {
            let (cell, place) = (&marking.cells[*id], &model.places[marking.cells[*id].place]);
            unfold::Slot {
                place: cell.place,
                value: is_colour(id).then(|| cell.value.clone()),
                is_total: !is_colour(id) && place.colour.is_some(),
                initial: cell.total,
                capacity: place.capacity.filter(|_| !is_colour(id)),
            }
        });
        let slots: Vec<_> = slots.collect();
        let positions = cells.iter().enumerate().map(|(position, id)| (*id, position)).collect();
        let mut occurrences: Vec<_> = found
            .into_iter()
            .map(|found| self.occurrence(model, found, &positions, &slots))
            .collect();
        occurrences.sort_by(|a, b| (a.transition, &a.binding).cmp(&(b.transition, &b.binding)));
        Ok(Unfolding { slots, occurrences })
    }

    fn preconditions_of(&self, found: &Found) -> impl Iterator<Item = &Precondition> {
        let state = &self.transitions[found.transition];
        state.preconditions_of(found.slot)
    }

    /// Follows outputs until no new colour appears. Plain tokens are assumed to be always
    /// available.
    fn close(&mut self, model: &Model, progress: &Progress) -> Result<Vec<Found>, UnfoldError> {
        let each = |t: TransitionIx| {
            self.transitions[t].candidates.iter().map(move |(slot, _)| (t, Slot::new(slot)))
        };
        let mut open: Vec<_> = model.transition_indices().flat_map(each).collect();
        let mut waiting = FxHashMap::<CellId, Vec<_>>::default();
        let (mut all, mut candidates) = (Vec::new(), open.len());
        while let Some((t, slot)) = open.pop() {
            if progress.is_cancelled() {
                return Err(UnfoldError::Cancelled);
            }
            if all.len().max(self.world.marking.cells.len()).max(candidates / 4) > limits::UNFOLDING
            {
                return Err(UnfoldError::TooLarge);
            }
            let mut found = Found { transition: t, slot, puts: Ok(Vec::new()) };
            let lacks = |pre: &&Precondition| {
                let cell = &self.world.marking.cells[pre.cell];
                matches!(pre.test, Test::Tokens { .. })
                    && pre.cell != CellId::whole(cell.place)
                    && !cell.known
            };
            if let Some(pre) = self.preconditions_of(&found).find(lacks) {
                waiting.entry(pre.cell).or_default().push((t, slot));
                continue;
            }
            found.puts = self.planned_outputs(model, t, slot).map(|outputs| {
                let marking = &mut self.world.marking;
                let mut cell = |p: PlaceIx, value| marking.cell_of(&model.places[p], p, &value);
                outputs.into_iter().map(|(p, value, count)| (cell(p, value), count)).collect()
            });
            for &(id, _) in found.puts.iter().flatten() {
                let cell = &self.world.marking.cells[id];
                if id != CellId::whole(cell.place) && !cell.known {
                    if cell.value.to_string().len() > LONGEST_VALUE {
                        return Err(UnfoldError::TooLarge);
                    }
                    self.set_known(model, id, true, &mut 0).map_err(UnfoldError::Fault)?;
                    open.extend(waiting.remove(&id).into_iter().flatten());
                }
            }
            let admitted = self.take_admitted();
            candidates += admitted.len();
            open.extend(admitted);
            all.push(found);
        }
        Ok(all)
    }

    fn occurrence(
        &self,
        model: &Model,
        found: Found,
        positions: &FxHashMap<CellId, usize>,
        slots: &[unfold::Slot],
    ) -> Occurrence {
        let transition = &model.transitions[found.transition];
        let marking = &self.world.marking;
        // A colour's tokens count towards its place's total too, where there is one.
        let summed = |moves: Vec<(CellId, u64)>| {
            let mut sums = BTreeMap::<usize, u64>::new();
            for (cell, count) in moves {
                let whole =
                    Some(CellId::whole(marking.cells[cell].place)).filter(|whole| *whole != cell);
                for position in
                    [cell].into_iter().chain(whole).filter_map(|cell| positions.get(&cell))
                {
                    let sum = sums.entry(*position).or_default();
                    *sum = sum.saturating_add(count);
                }
            }
            Vec::from_iter(sums)
        };
        let (mut takes, mut reads, mut inhibitors) = (Vec::new(), Vec::new(), BTreeMap::new());
        for pre in self.preconditions_of(&found) {
            // A colour that never turns up cannot inhibit.
            let Some(&position) = positions.get(&pre.cell) else { continue };
            match pre.test {
                Test::Tokens { take, read } => {
                    takes.extend((take > 0).then_some((pre.cell, take)));
                    reads.extend((read > take).then_some((position, read)));
                }
                Test::Fewer(limit) => {
                    let entry = inhibitors.entry(position).or_insert((limit, false));
                    *entry = (
                        limit.min(entry.0),
                        entry.1 || transition.arcs[pre.arc].kind == ArcKind::Interrupt,
                    );
                }
                Test::Room { .. } | Test::Foremost { .. } => {}
            }
        }
        let mut emptied: Vec<_> = transition
            .arcs
            .iter()
            .filter(|arc| arc.kind == ArcKind::Reset)
            .map(|arc| arc.place)
            .collect();
        emptied.sort_unstable();
        emptied.dedup();
        let of_place = |p| {
            slots.partition_point(|slot| slot.place < p)
                ..slots.partition_point(|slot| slot.place <= p)
        };
        Occurrence {
            transition: found.transition,
            binding: self.transitions[found.transition].candidates[found.slot].values.clone(),
            takes: summed(takes),
            reads,
            inhibitors: inhibitors
                .into_iter()
                .map(|(slot, (limit, interrupts))| (slot, limit, interrupts))
                .collect(),
            resets: emptied.into_iter().flat_map(of_place).collect(),
            fault: found.puts.as_ref().err().cloned(),
            puts: summed(found.puts.unwrap_or_default()),
        }
    }
}
