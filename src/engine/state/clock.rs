//! Advances the clock and processes the events that are due.

use super::State;
use super::event_queue::QueuedEvent;
use crate::engine::RunError;
use crate::engine::index::Slot;
use crate::engine::model::Model;

impl State {
    /// Moves the clock to the next event: `Hold` firings end, tokens become ready, timers run out
    /// and interrupts act.
    #[inline]
    pub(in crate::engine) fn wait_until(
        &mut self,
        model: &Model,
        time: f64,
    ) -> Result<(), RunError> {
        self.process_due_events(model, time, false)?;
        self.propagate(model)
    }

    /// Moves the clock to a moment that the user picked, before any firing or timer has to end.
    /// Moments that were only drawn for a simulation and now lie behind are drawn anew.
    pub(in crate::engine) fn skip_to(&mut self, model: &Model, time: f64) -> Result<(), RunError> {
        self.process_due_events(model, time, true)?;
        for t in model.transition_indices() {
            let state = &self.transitions[t];
            if state.pool.rate > 0.0 && state.pool.due <= time {
                self.spend_pool(t);
            }
            let overdue =
                self.transitions[t].candidates.iter().filter(|(_, c)| !c.expired.is_empty());
            for slot in overdue.map(|(slot, _)| Slot::new(slot)).collect::<Vec<_>>() {
                self.redraw_overdue(model, t, slot);
            }
        }
        self.propagate(model)
    }

    /// Unless `all` is set, an exponential timer runs out alone, after whatever else is due.
    #[inline(always)]
    fn process_due_events(&mut self, model: &Model, time: f64, all: bool) -> Result<(), RunError> {
        self.world.now = time;
        for &t in &model.clock_readers {
            self.queue_everything(t);
        }
        let mut is_first = true;
        while let Some(due) = self
            .event_queue
            .pop(time, |due| all || is_first || !matches!(due, QueuedEvent::PooledTimer(_)))
        {
            is_first = false;
            match due {
                QueuedEvent::End(t, id) => self.finish(model, t, id)?,
                QueuedEvent::TokenMessage(key) => self.deliver_from_inbox(model, key)?,
                QueuedEvent::Ready(p) => {
                    self.world.marking.release_due(&model.places[p], p, time, &mut self.event_queue)
                }
                QueuedEvent::Timer(t, slot, serial) => self.expire_timer(t, slot, serial),
                QueuedEvent::PooledTimer(t) => self.expire_pool(t),
            }
        }
        if self.interrupts.is_empty() { Ok(()) } else { self.interrupt(model) }
    }
}
