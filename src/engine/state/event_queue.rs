//! The future event list: an indexed binary heap whose entries can be moved and cancelled.

use slab::Slab;

use super::running::FiringId;
use crate::engine::index::{PartitionIx, Slot};
use crate::engine::{PlaceIx, TransitionIx};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum QueuedEvent {
    /// A `Hold` firing ends.
    End(TransitionIx, FiringId),
    /// A `Hold` firing ends on another thread, and this message in the inbox holds its outputs.
    TokenMessage(usize),
    /// The earliest stamped tokens of a place become ready.
    Ready(PlaceIx),
    /// The timer with this serial number runs out.
    Timer(TransitionIx, Slot, u64),
    /// A transition's pooled exponential timer runs out.
    PooledTimer(TransitionIx),
}

/// Orders simultaneous events: the oldest first, then ready tokens, then exponential timers. It
/// does not depend on how the partitions take turns, so threads agree on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct TieBreak {
    /// The bits of the time at which the event was scheduled, which sort as times do.
    since: u64,
    part: PartitionIx,
    serial: u64,
}

/// A handle on one entry, valid until it is cancelled or popped.
#[derive(Clone, Copy, Debug)]
pub struct EventHandle(u32);

#[derive(Clone, Debug, Default)]
pub struct EventQueue {
    heap: Vec<Entry>,
    /// For each handle, the position of its entry in the heap.
    positions: Vec<u32>,
    events: Slab<(QueuedEvent, TieBreak)>,
    serial: u64,
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    time: f64,
    handle: u32,
}

impl EventQueue {
    /// Returns a number larger than any returned before.
    #[inline]
    pub fn serial(&mut self) -> u64 {
        self.serial += 1;
        self.serial
    }

    #[inline]
    pub fn tie_break(&mut self, now: f64, part: PartitionIx) -> TieBreak {
        TieBreak { since: now.to_bits(), part, serial: self.serial() }
    }

    #[inline]
    pub fn add(&mut self, time: f64, due: QueuedEvent, tie_break: TieBreak) -> EventHandle {
        let handle = self.events.insert((due, tie_break));
        if handle == self.positions.len() {
            self.positions.push(0);
        }
        let entry = Entry { time, handle: handle as u32 };
        self.heap.push(entry);
        self.sift_up(self.heap.len() - 1, entry);
        EventHandle(entry.handle)
    }

    pub fn set_ready(&mut self, handle: &mut Option<EventHandle>, time: Option<f64>, p: PlaceIx) {
        self.set(handle, time, QueuedEvent::Ready(p), (u64::MAX - 1, p.get()));
    }

    pub fn set_pool(
        &mut self,
        handle: &mut Option<EventHandle>,
        time: Option<f64>,
        t: TransitionIx,
    ) {
        self.set(handle, time, QueuedEvent::PooledTimer(t), (u64::MAX, t.get()));
    }

    /// Moves or adds the entry that `handle` tracks, or cancels it if there is no time.
    #[inline]
    fn set(
        &mut self,
        handle: &mut Option<EventHandle>,
        time: Option<f64>,
        due: QueuedEvent,
        order: (u64, usize),
    ) {
        match (*handle, time) {
            (Some(EventHandle(handle)), Some(time)) => {
                self.sift_down(self.positions[handle as usize] as usize, Entry { time, handle });
            }
            (None, Some(time)) => {
                let (since, serial) = (order.0, order.1 as u64);
                *handle =
                    Some(self.add(time, due, TieBreak { since, part: PartitionIx::FIRST, serial }));
            }
            (Some(old), None) => {
                self.cancel(old);
                *handle = None;
            }
            (None, None) => {}
        }
    }

    pub fn cancel(&mut self, EventHandle(handle): EventHandle) -> QueuedEvent {
        self.remove(self.positions[handle as usize] as usize, handle)
    }

    /// The time of the first event. One that is infinitely far away does not count.
    #[inline]
    pub fn next_time(&self) -> Option<f64> {
        self.heap.first().map(|entry| entry.time).filter(|time| *time < f64::INFINITY)
    }

    /// Removes the first event if it is due by `time` and is wanted.
    #[inline]
    pub fn pop(
        &mut self,
        time: f64,
        is_wanted: impl Fn(QueuedEvent) -> bool,
    ) -> Option<QueuedEvent> {
        let handle = self.heap.first().filter(|entry| entry.time <= time)?.handle;
        is_wanted(self.events[handle as usize].0).then(|| self.remove(0, handle))
    }

    pub fn len(&self) -> usize {
        self.heap.len()
    }

    /// All events, in no particular order.
    pub fn entries(&self) -> impl Iterator<Item = (f64, QueuedEvent)> {
        self.heap.iter().map(|entry| (entry.time, self.events[entry.handle as usize].0))
    }

    #[inline]
    fn remove(&mut self, position: usize, handle: u32) -> QueuedEvent {
        if let Some(last) = self.heap.pop()
            && position < self.heap.len()
        {
            self.sift_down(position, last);
        }
        self.events.remove(handle as usize).0
    }

    #[inline(always)]
    fn precedes(&self, a: Entry, b: Entry) -> bool {
        if a.time == b.time { self.wins_tie(a.handle, b.handle) } else { a.time < b.time }
    }

    #[cold]
    fn wins_tie(&self, a: u32, b: u32) -> bool {
        self.events[a as usize].1 < self.events[b as usize].1
    }

    /// Moves the hole down to a leaf and sifts the entry up from there. Most entries belong near
    /// the leaves, and the way down has no branch to mispredict.
    #[inline]
    fn sift_down(&mut self, mut hole: usize, entry: Entry) {
        while let Some(&left) = self.heap.get(2 * hole + 1) {
            let right = self.heap.get(2 * hole + 2);
            let child = 2 * hole + 1 + right.map_or(0, |&right| self.precedes(right, left).into());
            self.put(hole, self.heap[child]);
            hole = child;
        }
        self.sift_up(hole, entry);
    }

    #[inline(always)]
    fn sift_up(&mut self, mut hole: usize, entry: Entry) {
        while hole > 0 && self.precedes(entry, self.heap[(hole - 1) / 2]) {
            self.put(hole, self.heap[(hole - 1) / 2]);
            hole = (hole - 1) / 2;
        }
        self.put(hole, entry);
    }

    #[inline(always)]
    fn put(&mut self, position: usize, entry: Entry) {
        self.heap[position] = entry;
        self.positions[entry.handle as usize] = position as u32;
    }
}
