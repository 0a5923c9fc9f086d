//! The timers of races, intervals and rates.

use super::event_queue::{EventHandle, QueuedEvent};
use super::journal::record_timer;
use super::quantity::{Quantity, check_interval, later};
use super::{At, State};
use crate::engine::index::Slot;
use crate::engine::model::{Binding, Model};
use crate::engine::{RunError, TimerChange, TransitionIx, limits};
use crate::lang::{Fault, Random, sample};
use crate::net::{Field, Memory, Timing};

/// A running timer. For a `Race`, `earliest`, `due` and `latest` are equal.
#[derive(Clone, Debug)]
pub struct Timer {
    /// The start, moved forward by any time spent paused.
    pub started: f64,
    resumed: f64,
    pub earliest: f64,
    /// The moment drawn for a simulation.
    pub due: f64,
    pub latest: f64,
    /// Its entry in the event queue, or `None` once it has run out.
    pub(super) handle: Option<EventHandle>,
}

#[derive(Clone, Debug)]
pub struct Paused {
    timer: Timer,
    since: f64,
}

/// Draws uniformly, or without an upper bound adds an exponential of mean 1 to the lower.
fn draw_between(from: f64, to: f64, random: &mut Random) -> f64 {
    match to {
        _ if to <= from => from,
        f64::INFINITY => from + sample::exponential(random),
        _ => (from + (to - from) * sample::unit(random)).min(to),
    }
}

impl State {
    /// Drops the newest timers until at most `keep` are left.
    pub(super) fn trim_timers(
        &mut self,
        model: &Model,
        t: TransitionIx,
        slot: Slot,
        keep: u64,
        intermediate: bool,
    ) {
        let state = &mut self.transitions[t];
        let candidate = &mut state.candidates[slot];
        while candidate.timers.len() as u64 > keep
            && let Some((serial, mut timer)) = candidate.timers.pop_last()
        {
            if let Some(sharing) = &mut state.sharing {
                sharing.timers.remove(&serial);
            }
            match timer.handle.take() {
                Some(handle) => _ = self.event_queue.cancel(handle),
                None => _ = candidate.expired.remove(&serial),
            }
            let (now, ages) = (self.world.now, model.transitions[t].memory == Memory::Age);
            let change =
                TimerChange::Dropped { intermediate, kept: ages.then_some(timer.due - now) };
            record_timer(&mut self.journal, (t, &candidate.values), (timer.resumed, now), change);
            if ages {
                candidate.paused.push(Paused { timer, since: self.world.now });
            }
        }
    }

    pub(super) fn start_timers(
        &mut self,
        model: &Model,
        t: TransitionIx,
        slot: Slot,
        wanted: u64,
    ) -> Result<(), RunError> {
        let now = self.world.now;
        if wanted > limits::OVERLAP {
            let limit = limits::OVERLAP;
            let fault = Fault::new(format!(
                "it would run more than {limit} timers at once; give it fewer servers"
            ));
            let values = &self.transitions[t].candidates[slot].values;
            return Err(self.error(
                model,
                t,
                values,
                (model.transitions[t].site(Field::Servers), fault),
            ));
        }
        for _ in self.transitions[t].candidates[slot].timers.len() as u64..wanted {
            let timer = match self.transitions[t].candidates[slot].paused.pop() {
                Some(Paused { timer, since }) => {
                    let resumed = |moment: f64| later(now, (moment - since).max(0.0));
                    Timer {
                        started: now - (since - timer.started),
                        resumed: now,
                        earliest: resumed(timer.earliest),
                        due: resumed(timer.due),
                        latest: resumed(timer.latest),
                        handle: None,
                    }
                }
                None => self.new_timer(model, t, slot)?,
            };
            let serial = self.event_queue.serial();
            if let Some(sharing) = &mut self.transitions[t].sharing {
                sharing.timers.insert(serial, slot);
            }
            let candidate = &mut self.transitions[t].candidates[slot];
            candidate.timers.insert(serial, timer);
            record_timer(
                &mut self.journal,
                (t, &candidate.values),
                (now, now),
                TimerChange::Started,
            );
            self.arm(model, t, slot, serial);
        }
        Ok(())
    }

    fn new_timer(&mut self, model: &Model, t: TransitionIx, slot: Slot) -> Result<Timer, RunError> {
        let transition = &model.transitions[t];
        let started = self.world.now;
        let values = self.transitions[t].candidates[slot].values.clone();
        self.evaluate(model, t, &values, |e| {
            let mut delay =
                |expr, field| Quantity::Delay.of(expr, &mut e.env()).at(transition, field);
            let (from, to) = match &transition.timing {
                Timing::Interval(from, to) => {
                    let (from, to) = (delay(from, Field::Timing)?, delay(to, Field::UpperBound)?);
                    check_interval(from, to).at(transition, Field::Timing)?;
                    (from, to)
                }
                Timing::Race(exact) => delay(exact, Field::Timing).map(|exact| (exact, exact))?,
                _ => (0.0, 0.0),
            };
            let (earliest, latest) = (later(started, from), later(started, to));
            let due = draw_between(earliest, latest, e.random);
            Ok(Timer { started, resumed: started, earliest, due, latest, handle: None })
        })
    }

    /// Puts an unscheduled timer in the event queue, or among those that have run out.
    fn arm(&mut self, model: &Model, t: TransitionIx, slot: Slot, serial: u64) {
        let candidate = &mut self.transitions[t].candidates[slot];
        match candidate.timers.get_mut(&serial) {
            Some(timer) if timer.due > self.world.now => {
                let tie_break =
                    self.event_queue.tie_break(self.world.now, model.transitions[t].part);
                timer.handle = Some(self.event_queue.add(
                    timer.due,
                    QueuedEvent::Timer(t, slot, serial),
                    tie_break,
                ));
            }
            _ => _ = candidate.expired.insert(serial),
        }
    }

    /// Marks a timer as run out, after its event has been taken from the queue.
    pub(super) fn expire_timer(&mut self, t: TransitionIx, slot: Slot, serial: u64) {
        let candidate = &mut self.transitions[t].candidates[slot];
        if let Some(timer) = candidate.timers.get_mut(&serial) {
            timer.handle = None;
            candidate.expired.insert(serial);
        }
        self.queue_binding(t, slot);
    }

    /// Draws anew each timer of the binding whose drawn moment the user has let pass.
    pub(super) fn redraw_overdue(&mut self, model: &Model, t: TransitionIx, slot: Slot) {
        let now = self.world.now;
        for serial in std::mem::take(&mut self.transitions[t].candidates[slot].expired) {
            let state = &mut self.transitions[t];
            if let Some(timer) =
                state.candidates[slot].timers.get_mut(&serial).filter(|timer| timer.due < now)
            {
                timer.due = draw_between(now, timer.latest, &mut state.random);
            }
            self.arm(model, t, slot, serial);
        }
        self.queue_binding(t, slot);
    }

    /// Uses up the timer that fires: the one named, or else the oldest that has run out.
    pub(super) fn spend_timer(&mut self, t: TransitionIx, slot: Slot, serial: Option<u64>) {
        let state = &mut self.transitions[t];
        let candidate = &mut state.candidates[slot];
        if let Some(serial) = serial.or(candidate.expired.first().copied())
            && let Some(timer) = candidate.timers.remove(&serial)
        {
            if let Some(sharing) = &mut state.sharing {
                sharing.timers.remove(&serial);
            }
            let span = (timer.resumed, self.world.now);
            record_timer(&mut self.journal, (t, &candidate.values), span, TimerChange::Spent);
            match timer.handle {
                Some(handle) => _ = self.event_queue.cancel(handle),
                None => _ = candidate.expired.remove(&serial),
            }
        }
    }

    pub(super) fn end_pool_span(&mut self, t: TransitionIx, change: TimerChange) {
        if let Some(since) = self.transitions[t].pool.running_since.take() {
            record_timer(&mut self.journal, (t, &Binding::new()), (since, self.world.now), change);
        }
    }

    /// Stops the pooled timer, so that the next `propagate` draws a new one.
    pub(super) fn spend_pool(&mut self, t: TransitionIx) {
        let pool = &mut self.transitions[t].pool;
        pool.rate = 0.0;
        self.event_queue.set_pool(&mut pool.handle, None, t);
        self.queue_transition(t);
    }

    /// Marks a timer as run out, after its event has been taken from the queue.
    pub(super) fn expire_pool(&mut self, t: TransitionIx) {
        self.transitions[t].pool.handle = None;
        self.queue_transition(t);
    }

    /// Draws again after a change of rate, which is exact because the exponential has no memory.
    /// Returns whether the timer has run out.
    pub(super) fn set_rate(&mut self, t: TransitionIx, rate: f64) -> bool {
        let now = self.world.now;
        if rate == 0.0 {
            self.end_pool_span(t, TimerChange::Dropped { intermediate: false, kept: None });
        } else if self.transitions[t].pool.running_since.is_none() {
            self.transitions[t].pool.running_since = Some(now);
            record_timer(&mut self.journal, (t, &Binding::new()), (now, now), TimerChange::Started);
        }
        let state = &mut self.transitions[t];
        let pool = &mut state.pool;
        if rate != pool.rate {
            let due = (rate > 0.0)
                .then(|| self.world.now + sample::exponential(&mut state.random) / rate);
            (pool.rate, pool.started, pool.due) =
                (rate, self.world.now, due.unwrap_or(f64::INFINITY));
            self.event_queue.set_pool(&mut pool.handle, due, t);
        }
        rate > 0.0 && pool.handle.is_none()
    }
}
