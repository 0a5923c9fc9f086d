//! Previews a firing by making it in a copy of the run.

use super::{Advance, Binding, Event, EventKind, Simulation, TransitionIx};

/// How many moves the copy makes to see a `Hold` firing end.
const MAX_PREVIEW_MOVES: usize = 2000;

impl Simulation {
    /// Returns the firing's event, with the outputs that a `Hold` firing puts at its end, or `None`
    /// if the firing is not permitted.
    pub fn preview_firing(
        &self,
        t: TransitionIx,
        binding: &Binding,
        moment: Option<f64>,
    ) -> Option<Event> {
        let mut copy = self.clone();
        copy.record_events(true);
        copy.fire(t, binding, moment).ok()??;
        let begins =
            |event: &&Event| matches!(event.kind, EventKind::Fired | EventKind::Started { .. });
        let mut firing = copy.events().iter().filter(begins).find(|e| e.transition == t)?.clone();
        let EventKind::Started { ends } = firing.kind else { return Some(firing) };
        let kind = EventKind::Ended { started: firing.time };
        for _ in 0..MAX_PREVIEW_MOVES {
            let is_its_end = |event: &&Event| {
                (event.transition, event.kind, event.time) == (t, kind, ends)
                    && event.binding == firing.binding
            };
            if let Some(end) = copy.events().iter().find(is_its_end) {
                firing.put.clone_from(&end.put);
                break;
            }
            if !matches!(copy.advance(ends), Ok(Advance::Stepped(_) | Advance::Waited)) {
                break;
            }
        }
        Some(firing)
    }
}
