//! The tokens, counted by place and value, with a note of every count that changes.

use std::collections::{BTreeMap, VecDeque};

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use slab::Slab;
use smallvec::SmallVec;

use super::agenda::{Agenda, Alarm};
use super::quantity::too_many_tokens;
use crate::engine::figures::Level;
use crate::engine::index::{CellId, Slot};
use crate::engine::model::{Arbiter, Model, PlaceModel};
use crate::engine::{PlaceIx, TransitionIx, limits};
use crate::lang::{Fault, Value};
use crate::net::Queue;

#[derive(Clone, Debug)]
pub struct Marking {
    /// Starts with the whole-place cells, which are never removed.
    pub cells: Slab<Cell>,
    pub places: Vec<Stock>,
    /// The cells whose counts changed since the last `settle`.
    pub changed: Vec<CellId>,
    /// The calm ones among them are here instead, perhaps more than once.
    pub stirred: Vec<CellId>,
    /// Cells that may have lost their last token or watcher.
    pub idle: Vec<CellId>,
    /// The first place to have held more than [`limits::CROWDED`] separate tokens.
    pub crowded: Option<PlaceIx>,
    /// When each cell's tokens became ready, earliest first. Kept only for the policy that asks.
    ages: Option<FxHashMap<CellId, VecDeque<(f64, u64)>>>,
}

#[derive(Clone, Debug)]
pub struct Cell {
    pub place: PlaceIx,
    pub value: Value,
    pub total: u64,
    /// Those that can be taken now: their time has come and, in a queue, they are within reach.
    pub ready: u64,
    /// Whether binding searches know of this value.
    pub known: bool,
    /// Whether it stays known for good.
    pub lingers: bool,
    pub is_calm: bool,
    /// Whether a routine puts tokens here.
    pub is_pinned: bool,
    pub changed: bool,
    pub watchers: SmallVec<[Watcher; 2]>,
}

#[derive(Clone, Copy, Debug)]
pub struct Watcher {
    pub transition: TransitionIx,
    /// `None` for the transition's gate.
    pub slot: Option<Slot>,
    /// Which of its needs.
    pub need: u32,
    /// With fewer ready tokens than this, that need is certainly not met.
    pub least: u32,
}

/// The tokens of one place.
#[derive(Clone, Debug, Default)]
pub struct Stock {
    pub level: Level,
    /// Outputs of running `Hold` firings, for which a capacity keeps room.
    pub promised: u64,
    /// Empty for a plain place.
    pub cells: IndexMap<Value, CellId, FxBuildHasher>,
    /// Head first; empty unless the place is a queue.
    pub line: VecDeque<Lot>,
    /// The part of `line` that counts as ready.
    pub front: SmallVec<[(CellId, u64); 1]>,
    /// Tokens whose time has not come, by time and order of arrival. Times are positive, so their
    /// bits sort as they do.
    pub stamped: BTreeMap<(u64, u64), Lot>,
    alarm: Option<Alarm>,
}

/// Equal tokens that arrived together.
#[derive(Clone, Copy, Debug)]
pub struct Lot {
    pub cell: CellId,
    pub count: u64,
    pub ready_at: f64,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Entry {
    Arrive,
    /// Back from an interrupted firing, and so to the head of a queue.
    Return,
}

impl Cell {
    fn new(place: PlaceIx, value: Value) -> Self {
        Self {
            place,
            value,
            total: 0,
            ready: 0,
            known: false,
            lingers: false,
            is_calm: false,
            is_pinned: false,
            changed: false,
            watchers: SmallVec::new(),
        }
    }
}

impl Marking {
    pub fn new(model: &Model) -> Self {
        let whole =
            |p: PlaceIx| Cell { is_calm: model.places[p].is_calm, ..Cell::new(p, Value::Unit) };
        Self {
            cells: model.place_indices().map(|p| (p.get(), whole(p))).collect(),
            places: vec![Stock::default(); model.places.len()],
            changed: Vec::new(),
            stirred: Vec::new(),
            idle: Vec::new(),
            crowded: None,
            ages: matches!(model.arbiter, Arbiter::OldestFirst).then(FxHashMap::default),
        }
    }

    pub fn find(&self, p: PlaceIx, value: &Value) -> Option<CellId> {
        self.places[p].cells.get(value).copied()
    }

    /// The cell for a value in a coloured place, made if need be.
    pub fn cell(&mut self, p: PlaceIx, value: &Value) -> CellId {
        self.find(p, value).unwrap_or_else(|| {
            let cell = CellId::new(self.cells.insert(Cell::new(p, value.clone())));
            self.places[p].cells.insert(value.clone(), cell);
            self.idle.push(cell);
            cell
        })
    }

    /// The cell that counts such tokens, in a place of either kind.
    pub fn cell_of(&mut self, place: &PlaceModel, p: PlaceIx, value: &Value) -> CellId {
        if place.colour.is_some() { self.cell(p, value) } else { CellId::whole(p) }
    }

    /// Puts ready tokens, if the cell is calm and they fit.
    #[inline(always)]
    pub fn put_calmly(&mut self, id: CellId, count: u64, now: f64) -> bool {
        let cell = &mut self.cells[id];
        let (p, level) = (cell.place, &mut self.places[cell.place].level);
        if !cell.is_calm || count > limits::TOKENS - level.count {
            return false;
        }
        (cell.total, cell.ready) = (cell.total + count, cell.ready + count);
        level.rise(now, count);
        self.cells[CellId::whole(p)].total = level.count;
        self.stirred.push(id);
        true
    }

    /// Puts tokens that can be taken from `lot.ready_at`.
    pub fn put(
        &mut self,
        place: &PlaceModel,
        lot: Lot,
        entry: Entry,
        now: f64,
        agenda: &mut Agenda,
    ) -> Result<(), Fault> {
        if lot.ready_at <= now && self.put_calmly(lot.cell, lot.count, now) {
            return Ok(());
        }
        let p = self.cells[lot.cell].place;
        let stock = &mut self.places[p];
        if lot.count > limits::TOKENS - stock.level.count {
            return Err(too_many_tokens(place));
        }
        let groups = stock.cells.len().max(stock.line.len()).max(stock.stamped.len());
        if groups > limits::CROWDED {
            self.crowded.get_or_insert(p);
        }
        if groups > limits::GROUPS {
            return Err(Fault::new(format!(
                "{} holds more than {} separate tokens; give it a capacity, or let a transition empty it",
                place.name,
                limits::GROUPS
            )));
        }
        stock.level.rise(now, lot.count);
        if let Some(ages) = &mut self.ages {
            let (times, since) = (ages.entry(lot.cell).or_default(), lot.ready_at.max(now));
            times.insert(times.partition_point(|(time, _)| *time <= since), (since, lot.count));
        }
        self.recount(p, lot.cell, |total| total + lot.count);
        let stock = &mut self.places[p];
        if lot.ready_at > now {
            stock.stamped.insert((lot.ready_at.to_bits(), agenda.serial()), lot);
            self.plan_readiness(p, agenda);
        }
        match (place.queue, entry) {
            (Queue::Any, _) if lot.ready_at > now => {}
            (Queue::Any, _) => self.cells[lot.cell].ready += lot.count,
            (Queue::Fifo, Entry::Arrive) => self.places[p].line.push_back(lot),
            (Queue::Lifo, _) | (_, Entry::Return) => self.places[p].line.push_front(lot),
        }
        self.renew_front(place, p, now);
        Ok(())
    }

    /// Takes ready tokens; in a queue, the foremost of that value.
    #[inline(always)]
    pub fn take(&mut self, model: &Model, id: CellId, count: u64, now: f64) {
        let cell = &mut self.cells[id];
        let p = cell.place;
        if !cell.is_calm {
            return self.take_noticeably(&model.places[p], id, count, now);
        }
        (cell.total, cell.ready) = (cell.total - count, cell.ready - count);
        let level = &mut self.places[p].level;
        level.fall(now, count);
        self.cells[CellId::whole(p)].total = level.count;
        self.stirred.push(id);
    }

    fn take_noticeably(&mut self, place: &PlaceModel, cell: CellId, count: u64, now: f64) {
        let p = self.cells[cell].place;
        self.places[p].level.fall(now, count);
        self.forget_ages(cell, count);
        self.recount(p, cell, |total| total - count);
        if place.queue == Queue::Any {
            self.cells[cell].ready -= count;
            return;
        }
        let line = &mut self.places[p].line;
        let (mut left, mut position) = (count, 0);
        while left > 0 {
            let lot = &mut line[position];
            let taken = if lot.cell == cell { left.min(lot.count) } else { 0 };
            (lot.count, left) = (lot.count - taken, left - taken);
            if lot.count == 0 { _ = line.remove(position) } else { position += 1 }
        }
        self.renew_front(place, p, now);
    }

    /// Empties a place, and tells what was in it.
    pub fn clear(&mut self, p: PlaceIx, now: f64, agenda: &mut Agenda) -> Vec<(Value, u64)> {
        let mut removed = Vec::new();
        // The order of a place's cells is an accident of their past, which a run must not depend on.
        let mut occupied: Vec<_> = self.occupied(p).collect();
        occupied.sort_unstable_by_key(|&id| &self.cells[id].value);
        for id in occupied {
            removed.push((self.cells[id].value.clone(), self.cells[id].total));
            self.places[p].level.fall(now, self.cells[id].total);
            self.forget_ages(id, u64::MAX);
            self.recount(p, id, |_| 0);
            self.cells[id].ready = 0;
        }
        let stock = &mut self.places[p];
        stock.line.clear();
        stock.front.clear();
        stock.stamped.clear();
        self.plan_readiness(p, agenda);
        removed
    }

    /// Sets the tokens of a plain place, all of them ready, together with their past.
    pub fn replace_level(&mut self, p: PlaceIx, level: Level) {
        let cell = &mut self.cells[CellId::whole(p)];
        (cell.total, cell.ready) = (level.count, level.count);
        self.places[p].level = level;
        self.touch(CellId::whole(p));
    }

    /// Copies a place that is empty here from another marking, for reading only.
    pub fn adopt(&mut self, other: &Marking, p: PlaceIx) {
        self.cells[CellId::whole(p)] = other.cells[CellId::whole(p)].clone();
        let mut stock = Stock { alarm: None, ..other.places[p].clone() };
        for id in stock.cells.values_mut() {
            *id = CellId::new(self.cells.insert(other.cells[*id].clone()));
        }
        for lot in stock.line.iter_mut().chain(stock.stamped.values_mut()) {
            lot.cell = stock.cells.get(&other.cells[lot.cell].value).copied().unwrap_or(lot.cell);
        }
        self.places[p] = stock;
    }

    /// Makes ready the tokens stamped for `now`; the place's alarm has just gone off.
    pub fn ripen(&mut self, place: &PlaceModel, p: PlaceIx, now: f64, agenda: &mut Agenda) {
        self.places[p].alarm = None;
        while let Some(first) =
            self.places[p].stamped.first_entry().filter(|e| e.get().ready_at <= now)
        {
            let lot = first.remove();
            if place.queue == Queue::Any {
                self.cells[lot.cell].ready += lot.count;
            }
            self.touch(lot.cell);
        }
        self.touch(CellId::whole(p));
        self.renew_front(place, p, now);
        self.plan_readiness(p, agenda);
    }

    /// The cells of a place that hold tokens.
    pub fn occupied(&self, p: PlaceIx) -> impl Iterator<Item = CellId> {
        let cells = &self.places[p].cells;
        let plain = cells.is_empty().then_some(CellId::whole(p));
        cells.values().copied().chain(plain).filter(|&cell| self.cells[cell].total > 0)
    }

    /// The values in a place with their counts: a queue's from its head, and any other's in
    /// ascending order. Equal neighbours are joined.
    pub fn counts(&self, p: PlaceIx) -> Vec<(Value, u64)> {
        let line = &self.places[p].line;
        let entry = |id: CellId, count| (self.cells[id].value.clone(), count);
        let mut counts: Vec<_> =
            line.iter().filter(|lot| lot.count > 0).map(|lot| entry(lot.cell, lot.count)).collect();
        if line.is_empty() {
            counts.extend(self.occupied(p).map(|id| entry(id, self.cells[id].total)));
            counts.sort_unstable();
        }
        counts.dedup_by(|next, kept| {
            let is_same = next.0 == kept.0;
            if is_same {
                kept.1 += next.1;
            }
            is_same
        });
        counts
    }

    /// Every token of a place, in the order of [`Self::counts`].
    pub fn values(&self, p: PlaceIx) -> Vec<Value> {
        let counts = self.counts(p).into_iter();
        counts.flat_map(|(value, count)| std::iter::repeat_n(value, count as usize)).collect()
    }

    /// Since when a cell's oldest token has been ready. Equal tokens leave oldest first.
    pub fn ready_since(&self, cell: CellId) -> Option<f64> {
        self.ages.as_ref()?.get(&cell)?.front().map(|(time, _)| *time)
    }

    fn forget_ages(&mut self, cell: CellId, mut count: u64) {
        let Some(ages) = &mut self.ages else { return };
        let Some(times) = ages.get_mut(&cell) else { return };
        while let Some((_, oldest)) = times.front_mut() {
            if *oldest > count {
                *oldest -= count;
                return;
            }
            count -= *oldest;
            times.pop_front();
        }
        ages.remove(&cell);
    }

    #[inline]
    pub fn touch(&mut self, id: CellId) {
        let cell = &mut self.cells[id];
        if cell.is_calm {
            self.stirred.push(id);
        } else if !std::mem::replace(&mut cell.changed, true) {
            self.changed.push(id);
        }
    }

    /// Frees the cells that nothing refers to any more.
    pub fn sweep(&mut self) {
        while let Some(id) = self.idle.pop() {
            let unused = |cell: &Cell| {
                cell.total == 0 && !cell.known && !cell.is_pinned && cell.watchers.is_empty()
            };
            if id.get() >= self.places.len() && self.cells.get(id.get()).is_some_and(unused) {
                let cell = self.cells.remove(id.get());
                self.places[cell.place].cells.swap_remove(&cell.value);
            }
        }
    }

    fn recount(&mut self, p: PlaceIx, id: CellId, change: impl FnOnce(u64) -> u64) {
        self.cells[id].total = change(self.cells[id].total);
        self.touch(id);
        if id != CellId::whole(p) {
            self.cells[CellId::whole(p)].total = self.places[p].level.count;
            self.touch(CellId::whole(p));
        }
    }

    fn plan_readiness(&mut self, p: PlaceIx, agenda: &mut Agenda) {
        let stock = &mut self.places[p];
        let next = stock.stamped.first_key_value().map(|(_, lot)| lot.ready_at);
        agenda.set_ready(&mut stock.alarm, next, p);
    }

    /// In a queue only the tokens within reach of the head are ready, up to the first whose time
    /// has not come.
    fn renew_front(&mut self, place: &PlaceModel, p: PlaceIx, now: f64) {
        if place.queue == Queue::Any {
            return;
        }
        let mut front = SmallVec::<[_; 1]>::new();
        let mut reach = place.reach;
        for lot in &self.places[p].line {
            if reach == 0 || lot.ready_at > now {
                break;
            }
            front.push((lot.cell, lot.count.min(reach)));
            reach -= lot.count.min(reach);
        }
        if front == self.places[p].front {
            return;
        }
        for (cell, count) in std::mem::take(&mut self.places[p].front) {
            self.cells[cell].ready -= count;
            self.touch(cell);
        }
        for &(cell, count) in &front {
            self.cells[cell].ready += count;
            self.touch(cell);
        }
        self.places[p].front = front;
    }
}
