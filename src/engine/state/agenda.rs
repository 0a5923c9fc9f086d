//! Future events in order of time: a binary heap whose entries can be moved and cancelled.

use slab::Slab;

use super::running::FiringId;
use crate::engine::index::{PartIx, Slot};
use crate::engine::{PlaceIx, TransitionIx};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Due {
    /// A `Hold` firing ends.
    End(TransitionIx, FiringId),
    /// A `Hold` firing ends on another thread, and this letter of the inbox holds what it puts.
    Letter(usize),
    /// The earliest stamped tokens of a place become ready.
    Ready(PlaceIx),
    /// The timer with this serial number runs out.
    Timer(TransitionIx, Slot, u64),
    /// A transition's pooled exponential timer runs out.
    Pool(TransitionIx),
}

/// Orders events that are due together: the oldest first, then ready tokens, then exponential
/// timers. It does not depend on how the parts of a net take turns, so threads agree on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Seniority {
    /// The bits of the time at which it was planned, which sort as times do.
    since: u64,
    part: PartIx,
    serial: u64,
}

/// A handle on one entry, valid until it is cancelled or popped.
#[derive(Clone, Copy, Debug)]
pub struct Alarm(u32);

#[derive(Clone, Debug, Default)]
pub struct Agenda {
    heap: Vec<Entry>,
    /// By alarm, where its entry is in the heap.
    positions: Vec<u32>,
    events: Slab<(Due, Seniority)>,
    serial: u64,
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    time: f64,
    alarm: u32,
}

impl Agenda {
    /// A number larger than any given before.
    #[inline]
    pub fn serial(&mut self) -> u64 {
        self.serial += 1;
        self.serial
    }

    #[inline]
    pub fn seniority(&mut self, now: f64, part: PartIx) -> Seniority {
        Seniority { since: now.to_bits(), part, serial: self.serial() }
    }

    #[inline]
    pub fn add(&mut self, time: f64, due: Due, seniority: Seniority) -> Alarm {
        let alarm = self.events.insert((due, seniority));
        if alarm == self.positions.len() {
            self.positions.push(0);
        }
        let entry = Entry { time, alarm: alarm as u32 };
        self.heap.push(entry);
        self.rise(self.heap.len() - 1, entry);
        Alarm(entry.alarm)
    }

    pub fn set_ready(&mut self, alarm: &mut Option<Alarm>, time: Option<f64>, p: PlaceIx) {
        self.set(alarm, time, Due::Ready(p), (u64::MAX - 1, p.get()));
    }

    pub fn set_pool(&mut self, alarm: &mut Option<Alarm>, time: Option<f64>, t: TransitionIx) {
        self.set(alarm, time, Due::Pool(t), (u64::MAX, t.get()));
    }

    /// Moves, adds or (for no time) cancels the entry that `alarm` keeps track of.
    #[inline]
    fn set(&mut self, alarm: &mut Option<Alarm>, time: Option<f64>, due: Due, order: (u64, usize)) {
        match (*alarm, time) {
            (Some(Alarm(alarm)), Some(time)) => {
                self.fill(self.positions[alarm as usize] as usize, Entry { time, alarm });
            }
            (None, Some(time)) => {
                let (since, serial) = (order.0, order.1 as u64);
                *alarm =
                    Some(self.add(time, due, Seniority { since, part: PartIx::FIRST, serial }));
            }
            (_, None) => drop(alarm.take().map(|alarm| self.cancel(alarm))),
        }
    }

    pub fn cancel(&mut self, Alarm(alarm): Alarm) -> Due {
        self.remove(self.positions[alarm as usize] as usize, alarm)
    }

    /// An event infinitely far away never comes.
    #[inline]
    pub fn next_time(&self) -> Option<f64> {
        self.heap.first().map(|entry| entry.time).filter(|time| *time < f64::INFINITY)
    }

    /// Removes the first event if it is due by `time` and is wanted.
    #[inline]
    pub fn pop(&mut self, time: f64, is_wanted: impl Fn(Due) -> bool) -> Option<Due> {
        let alarm = self.heap.first().filter(|entry| entry.time <= time)?.alarm;
        is_wanted(self.events[alarm as usize].0).then(|| self.remove(0, alarm))
    }

    pub fn len(&self) -> usize {
        self.heap.len()
    }

    /// In no particular order.
    pub fn entries(&self) -> impl Iterator<Item = (f64, Due)> {
        self.heap.iter().map(|entry| (entry.time, self.events[entry.alarm as usize].0))
    }

    #[inline]
    fn remove(&mut self, position: usize, alarm: u32) -> Due {
        if let Some(last) = self.heap.pop().filter(|_| position < self.heap.len()) {
            self.fill(position, last);
        }
        self.events.remove(alarm as usize).0
    }

    #[inline(always)]
    fn precedes(&self, a: Entry, b: Entry) -> bool {
        if a.time == b.time { self.is_senior(a.alarm, b.alarm) } else { a.time < b.time }
    }

    #[cold]
    fn is_senior(&self, a: u32, b: u32) -> bool {
        self.events[a as usize].1 < self.events[b as usize].1
    }

    /// Sinks the hole to a leaf and lets the entry rise from there. Most entries belong near the
    /// leaves, and the way down has no branch to mispredict.
    #[inline]
    fn fill(&mut self, mut hole: usize, entry: Entry) {
        while let Some(&left) = self.heap.get(2 * hole + 1) {
            let right = self.heap.get(2 * hole + 2);
            let child = 2 * hole + 1 + right.map_or(0, |&right| self.precedes(right, left).into());
            self.put(hole, self.heap[child]);
            hole = child;
        }
        self.rise(hole, entry);
    }

    #[inline(always)]
    fn rise(&mut self, mut hole: usize, entry: Entry) {
        while hole > 0 && self.precedes(entry, self.heap[(hole - 1) / 2]) {
            self.put(hole, self.heap[(hole - 1) / 2]);
            hole = (hole - 1) / 2;
        }
        self.put(hole, entry);
    }

    #[inline(always)]
    fn put(&mut self, position: usize, entry: Entry) {
        self.heap[position] = entry;
        self.positions[entry.alarm as usize] = position as u32;
    }
}
