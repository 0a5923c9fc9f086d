//! The marking: the tokens counted by place and value, with lists of the counts that have changed.

use std::collections::{BTreeMap, VecDeque};

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use slab::Slab;
use smallvec::SmallVec;

use super::event_queue::{EventHandle, EventQueue};
use super::quantity::too_many_tokens;
use crate::engine::index::{CellId, Slot};
use crate::engine::model::{ConflictPolicy, Model, PlaceModel};
use crate::engine::stats::TimeWeightedCount;
use crate::engine::{PlaceIx, TransitionIx, limits};
use crate::lang::{Fault, Value};
use crate::net::Queue;

#[derive(Clone, Debug)]
pub struct Marking {
    /// All cells. The whole-place cells come first and are never removed.
    pub cells: Slab<Cell>,
    pub places: Vec<PlaceMarking>,
    /// The cells off the fast path whose counts changed since the last `propagate`.
    pub changed: Vec<CellId>,
    /// The cells on the fast path that changed, perhaps more than once each.
    pub changed_fast: Vec<CellId>,
    /// Cells that may have lost their last token or watcher.
    pub idle: Vec<CellId>,
    /// The first place to have held more than [`limits::CROWDED`] separate tokens.
    pub crowded: Option<PlaceIx>,
    /// The times at which each cell's tokens became ready, earliest first. Only `OldestFirst` needs
    /// them.
    ages: Option<FxHashMap<CellId, VecDeque<(f64, u64)>>>,
}

/// The tokens of one value in one place, or all tokens of a place.
#[derive(Clone, Debug)]
pub struct Cell {
    pub place: PlaceIx,
    pub value: Value,
    pub total: u64,
    /// The tokens that can be taken now: their time has come and, in a queue, they are within
    /// reach.
    pub ready: u64,
    /// Whether binding searches know of this value.
    pub known: bool,
    /// Whether it stays known for good.
    pub is_persistent: bool,
    pub has_fast_path: bool,
    /// Whether a cached firing puts tokens here, so that the cell must not be freed.
    pub is_pinned: bool,
    pub changed: bool,
    pub watchers: SmallVec<[Watcher; 2]>,
}

/// A precondition that is subscribed to a cell.
#[derive(Clone, Copy, Debug)]
pub struct Watcher {
    pub transition: TransitionIx,
    /// The binding, or `None` for the transition's own preconditions.
    pub slot: Option<Slot>,
    /// The position among its preconditions.
    pub precondition: u32,
    /// With fewer ready tokens than this, that precondition is certainly not met.
    pub least: u32,
}

/// The tokens of one place.
#[derive(Clone, Debug, Default)]
pub struct PlaceMarking {
    pub occupancy: TimeWeightedCount,
    /// Outputs of running `Hold` firings, for which a capacity keeps room.
    pub promised: u64,
    /// The cell of each value. It is empty for a plain place.
    pub cells: IndexMap<Value, CellId, FxBuildHasher>,
    /// The tokens of a queue, head first. It is empty for any other place.
    pub queue: VecDeque<TokenBatch>,
    /// The tokens at the head of `queue` that count as ready.
    pub front: SmallVec<[(CellId, u64); 1]>,
    /// Tokens whose time has not come, by time and order of arrival. Times are positive, so their
    /// bits sort as they do.
    pub stamped: BTreeMap<(u64, u64), TokenBatch>,
    handle: Option<EventHandle>,
}

/// Equal tokens that arrived together.
#[derive(Clone, Copy, Debug)]
pub struct TokenBatch {
    pub cell: CellId,
    pub count: u64,
    pub ready_at: f64,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Insertion {
    Arrival,
    /// The tokens return from an interrupted firing, and so go to the head of a queue.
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
            is_persistent: false,
            has_fast_path: false,
            is_pinned: false,
            changed: false,
            watchers: SmallVec::new(),
        }
    }
}

impl Marking {
    pub fn new(model: &Model) -> Self {
        let whole = |p: PlaceIx| Cell {
            has_fast_path: model.places[p].has_fast_path,
            ..Cell::new(p, Value::Unit)
        };
        Self {
            cells: model.place_indices().map(|p| (p.get(), whole(p))).collect(),
            places: vec![PlaceMarking::default(); model.places.len()],
            changed: Vec::new(),
            changed_fast: Vec::new(),
            idle: Vec::new(),
            crowded: None,
            ages: matches!(model.policy, ConflictPolicy::OldestFirst).then(FxHashMap::default),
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

    /// Puts ready tokens if the cell is on the fast path and they fit. Returns whether it did.
    #[inline(always)]
    pub fn put_fast(&mut self, id: CellId, count: u64, now: f64) -> bool {
        let cell = &mut self.cells[id];
        let (p, occupancy) = (cell.place, &mut self.places[cell.place].occupancy);
        if !cell.has_fast_path || count > limits::TOKENS - occupancy.count {
            return false;
        }
        (cell.total, cell.ready) = (cell.total + count, cell.ready + count);
        occupancy.increase(now, count);
        self.cells[CellId::whole(p)].total = occupancy.count;
        self.changed_fast.push(id);
        true
    }

    /// Puts tokens that can be taken from `batch.ready_at` on.
    pub fn put(
        &mut self,
        place: &PlaceModel,
        batch: TokenBatch,
        entry: Insertion,
        now: f64,
        event_queue: &mut EventQueue,
    ) -> Result<(), Fault> {
        if batch.ready_at <= now && self.put_fast(batch.cell, batch.count, now) {
            return Ok(());
        }
        let p = self.cells[batch.cell].place;
        let contents = &mut self.places[p];
        if batch.count > limits::TOKENS - contents.occupancy.count {
            return Err(too_many_tokens(place));
        }
        let groups = contents.cells.len().max(contents.queue.len()).max(contents.stamped.len());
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
        contents.occupancy.increase(now, batch.count);
        if let Some(ages) = &mut self.ages {
            let (times, since) = (ages.entry(batch.cell).or_default(), batch.ready_at.max(now));
            times.insert(times.partition_point(|(time, _)| *time <= since), (since, batch.count));
        }
        self.recount(p, batch.cell, |total| total + batch.count);
        let contents = &mut self.places[p];
        if batch.ready_at > now {
            contents.stamped.insert((batch.ready_at.to_bits(), event_queue.serial()), batch);
            self.plan_readiness(p, event_queue);
        }
        match (place.queue, entry) {
            (Queue::Any, _) if batch.ready_at > now => {}
            (Queue::Any, _) => self.cells[batch.cell].ready += batch.count,
            (Queue::Fifo, Insertion::Arrival) => self.places[p].queue.push_back(batch),
            (Queue::Lifo, _) | (_, Insertion::Return) => self.places[p].queue.push_front(batch),
        }
        self.renew_front(place, p, now);
        Ok(())
    }

    /// Takes ready tokens; in a queue, the foremost of that value.
    #[inline(always)]
    pub fn take(&mut self, model: &Model, id: CellId, count: u64, now: f64) {
        let cell = &mut self.cells[id];
        let p = cell.place;
        if !cell.has_fast_path {
            return self.take_slow(&model.places[p], id, count, now);
        }
        (cell.total, cell.ready) = (cell.total - count, cell.ready - count);
        let occupancy = &mut self.places[p].occupancy;
        occupancy.decrease(now, count);
        self.cells[CellId::whole(p)].total = occupancy.count;
        self.changed_fast.push(id);
    }

    fn take_slow(&mut self, place: &PlaceModel, cell: CellId, count: u64, now: f64) {
        let p = self.cells[cell].place;
        self.places[p].occupancy.decrease(now, count);
        self.forget_ages(cell, count);
        self.recount(p, cell, |total| total - count);
        if place.queue == Queue::Any {
            self.cells[cell].ready -= count;
            return;
        }
        let queue = &mut self.places[p].queue;
        let (mut left, mut position) = (count, 0);
        while left > 0 {
            let batch = &mut queue[position];
            let taken = if batch.cell == cell { left.min(batch.count) } else { 0 };
            (batch.count, left) = (batch.count - taken, left - taken);
            if batch.count == 0 { _ = queue.remove(position) } else { position += 1 }
        }
        self.renew_front(place, p, now);
    }

    /// Empties a place, and returns what was in it.
    pub fn clear(
        &mut self,
        p: PlaceIx,
        now: f64,
        event_queue: &mut EventQueue,
    ) -> Vec<(Value, u64)> {
        let mut removed = Vec::new();
        // The order of a place's cells depends on their history, and a run must not.
        let mut occupied: Vec<_> = self.occupied(p).collect();
        occupied.sort_unstable_by_key(|&id| &self.cells[id].value);
        for id in occupied {
            removed.push((self.cells[id].value.clone(), self.cells[id].total));
            self.places[p].occupancy.decrease(now, self.cells[id].total);
            self.forget_ages(id, u64::MAX);
            self.recount(p, id, |_| 0);
            self.cells[id].ready = 0;
        }
        let contents = &mut self.places[p];
        contents.queue.clear();
        contents.front.clear();
        contents.stamped.clear();
        self.plan_readiness(p, event_queue);
        removed
    }

    /// Sets the tokens of a plain place, all of them ready, together with their statistics.
    pub fn replace_occupancy(&mut self, p: PlaceIx, occupancy: TimeWeightedCount) {
        let cell = &mut self.cells[CellId::whole(p)];
        (cell.total, cell.ready) = (occupancy.count, occupancy.count);
        self.places[p].occupancy = occupancy;
        self.touch(CellId::whole(p));
    }

    /// Copies a place that is empty here from another marking, for reading only.
    pub fn adopt(&mut self, other: &Marking, p: PlaceIx) {
        self.cells[CellId::whole(p)] = other.cells[CellId::whole(p)].clone();
        let mut contents = PlaceMarking { handle: None, ..other.places[p].clone() };
        for id in contents.cells.values_mut() {
            *id = CellId::new(self.cells.insert(other.cells[*id].clone()));
        }
        for batch in contents.queue.iter_mut().chain(contents.stamped.values_mut()) {
            batch.cell =
                contents.cells.get(&other.cells[batch.cell].value).copied().unwrap_or(batch.cell);
        }
        self.places[p] = contents;
    }

    /// Makes ready the tokens stamped for `now`. The place's event has just been taken from the
    /// queue.
    pub fn release_due(
        &mut self,
        place: &PlaceModel,
        p: PlaceIx,
        now: f64,
        event_queue: &mut EventQueue,
    ) {
        self.places[p].handle = None;
        while let Some(first) =
            self.places[p].stamped.first_entry().filter(|e| e.get().ready_at <= now)
        {
            let batch = first.remove();
            if place.queue == Queue::Any {
                self.cells[batch.cell].ready += batch.count;
            }
            self.touch(batch.cell);
        }
        self.touch(CellId::whole(p));
        self.renew_front(place, p, now);
        self.plan_readiness(p, event_queue);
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
        let queue = &self.places[p].queue;
        let entry = |id: CellId, count| (self.cells[id].value.clone(), count);
        let mut counts: Vec<_> = queue
            .iter()
            .filter(|batch| batch.count > 0)
            .map(|batch| entry(batch.cell, batch.count))
            .collect();
        if queue.is_empty() {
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

    /// The time since which a cell's oldest token has been ready. Equal tokens leave oldest first.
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

    /// Marks a cell as changed.
    #[inline]
    pub fn touch(&mut self, id: CellId) {
        let cell = &mut self.cells[id];
        if cell.has_fast_path {
            self.changed_fast.push(id);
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
            self.cells[CellId::whole(p)].total = self.places[p].occupancy.count;
            self.touch(CellId::whole(p));
        }
    }

    fn plan_readiness(&mut self, p: PlaceIx, event_queue: &mut EventQueue) {
        let contents = &mut self.places[p];
        let next = contents.stamped.first_key_value().map(|(_, batch)| batch.ready_at);
        event_queue.set_ready(&mut contents.handle, next, p);
    }

    /// In a queue only the tokens within reach of the head are ready, up to the first whose time
    /// has not come.
    fn renew_front(&mut self, place: &PlaceModel, p: PlaceIx, now: f64) {
        if place.queue == Queue::Any {
            return;
        }
        let mut front = SmallVec::<[_; 1]>::new();
        let mut reach = place.reach;
        for batch in &self.places[p].queue {
            if reach == 0 || batch.ready_at > now {
                break;
            }
            front.push((batch.cell, batch.count.min(reach)));
            reach -= batch.count.min(reach);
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
