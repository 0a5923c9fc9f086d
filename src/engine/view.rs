//! Read-only views of a run. Every list takes a limit, so a view costs little however large the
//! marking is.

use super::index::CellId;
use super::state::QueuedEvent;
use super::{Binding, PlaceIx, Simulation, TransitionIx};
use crate::lang::Value;
use crate::net::Queue;

/// Equal tokens in a place.
#[derive(Clone, Debug, PartialEq)]
pub struct TokenGroup {
    /// `Value::Unit` in a plain place.
    pub value: Value,
    pub count: u64,
    /// The time at which they become ready, or `None` if they are ready.
    pub ready_at: Option<f64>,
}

/// A running `Hold` firing or a timer.
#[derive(Clone, Debug, PartialEq)]
pub struct Activity {
    pub kind: ActivityKind,
    /// Empty for the timer of a `Rate` or `MassAction` transition, which serves all its bindings.
    pub binding: Binding,
    pub started: f64,
    /// The time at which a simulation would end it, which may be infinite.
    pub ends: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ActivityKind {
    /// A `Hold` firing, with the tokens that it holds and the places they came from.
    Firing { held: Vec<(PlaceIx, Value, u64)> },
    /// A timer, with the moments at which it may and must fire.
    Timer { earliest: f64, latest: f64 },
}

/// An event that the clock will reach unless a firing cancels it.
#[derive(Clone, Debug, PartialEq)]
pub enum Upcoming {
    End(TransitionIx, Binding),
    /// Tokens become ready: their place, value and number.
    Ready(PlaceIx, Value, u64),
    /// A timer runs out. The binding is empty for a `Rate` or `MassAction` transition.
    Timer(TransitionIx, Binding),
}

/// Up to this many values, a place's tokens are sorted before they are cut to a limit.
const SORTED_UP_TO: usize = 256;

impl Simulation {
    #[inline]
    pub fn tokens(&self, place: PlaceIx) -> u64 {
        self.state.world.marking.places[place].occupancy.count
    }

    /// The tokens of one value in a coloured place.
    pub fn tokens_of(&self, place: PlaceIx, value: &Value) -> u64 {
        let marking = &self.state.world.marking;
        marking.find(place, value).map_or(0, |cell| marking.cells[cell].total)
    }

    #[inline]
    pub fn firings(&self, transition: TransitionIx) -> u64 {
        self.state.transitions[transition].firings
    }

    /// The tokens of a place, in at most `limit` groups: a queue's from its head; otherwise the
    /// ready ones by value, then the others by time.
    pub fn contents(&self, place: PlaceIx, limit: usize) -> Vec<TokenGroup> {
        let marking = &self.state.world.marking;
        let contents = &marking.places[place];
        let group = |cell: CellId, count, ready_at: f64| TokenGroup {
            value: marking.cells[cell].value.clone(),
            count,
            ready_at: (ready_at > self.time()).then_some(ready_at),
        };
        if self.model.places[place].queue != Queue::Any {
            return contents
                .queue
                .iter()
                .take(limit)
                .map(|batch| group(batch.cell, batch.count, batch.ready_at))
                .collect();
        }
        let ready = marking.occupied(place).map(|cell| group(cell, marking.cells[cell].ready, 0.0));
        let mut groups: Vec<_> =
            ready.filter(|group| group.count > 0).take(limit.max(SORTED_UP_TO)).collect();
        groups.sort_unstable_by(|a, b| a.value.cmp(&b.value));
        groups.truncate(limit);
        for batch in contents.stamped.values().take(limit.max(SORTED_UP_TO)) {
            let (next, room) =
                (group(batch.cell, batch.count, batch.ready_at), groups.len() < limit);
            match groups.last_mut() {
                Some(last) if (&last.value, last.ready_at) == (&next.value, next.ready_at) => {
                    last.count += next.count
                }
                _ if room => groups.push(next),
                _ => break,
            }
        }
        groups
    }

    /// The first `limit` events to come, with their times.
    pub fn upcoming(&self, limit: usize) -> Vec<(f64, Upcoming)> {
        let mut entries: Vec<_> =
            self.state.event_queue.entries().filter(|(time, _)| time.is_finite()).collect();
        entries.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (marking, transitions) = (&self.state.world.marking, &self.state.transitions);
        let mut events = Vec::new();
        for (time, due) in entries.into_iter().take(limit) {
            match due {
                QueuedEvent::End(t, id) => {
                    let held_tokens =
                        self.state.held_tokens(&self.model, t, transitions[t].running.get(id));
                    events.push((time, Upcoming::End(t, held_tokens.values.clone())));
                }
                QueuedEvent::TokenMessage(_) => {}
                QueuedEvent::Timer(t, slot, _) => events.push((
                    time,
                    Upcoming::Timer(t, transitions[t].candidates[slot].values.clone()),
                )),
                QueuedEvent::PooledTimer(t) => {
                    events.push((time, Upcoming::Timer(t, Binding::new())))
                }
                QueuedEvent::Ready(p) => {
                    events.extend(marking.places[p].stamped.values().take(limit).map(|batch| {
                        (
                            batch.ready_at,
                            Upcoming::Ready(
                                p,
                                marking.cells[batch.cell].value.clone(),
                                batch.count,
                            ),
                        )
                    }))
                }
            }
        }
        events.sort_by(|a, b| a.0.total_cmp(&b.0));
        events.truncate(limit);
        events
    }

    /// For each place, an initial marking that starts a run where this one stands. Tokens that
    /// running firings hold go back to their places, and stamps count from now.
    pub fn as_initial_marking(&self) -> Vec<String> {
        let mut held = vec![Vec::new(); self.model.places.len()];
        for (t, transition) in self.model.transition_indices().zip(&self.model.transitions) {
            let firings = self.state.transitions[t].running.values();
            for moved in firings
                .flat_map(|firing| self.state.held_tokens(&self.model, t, firing).into_owned().held)
            {
                let group = TokenGroup { value: moved.value, count: moved.count, ready_at: None };
                held[transition.arcs[moved.arc].place].push(group);
            }
        }
        let text = |(p, mut groups): (PlaceIx, Vec<TokenGroup>)| {
            let place = &self.model.places[p];
            groups.extend(self.contents(p, usize::MAX));
            let stamped = groups.iter().any(|group| group.ready_at.is_some());
            if place.colour.is_none() && !stamped {
                let total = groups.iter().map(|group| group.count).fold(0, u64::saturating_add);
                return if total == 0 { String::new() } else { total.to_string() };
            }
            if place.queue == Queue::Lifo {
                groups.reverse();
            }
            let term = |group: &TokenGroup| {
                let value =
                    place.colour.as_ref().map_or("()".into(), |colour| colour.show(&group.value));
                let value = if value.starts_with('-') { format!("({value})") } else { value };
                let stamp =
                    group.ready_at.map_or(String::new(), |at| format!(" @ {:?}", at - self.time()));
                format!("{}`{value}{stamp}", group.count)
            };
            groups.iter().map(term).collect::<Vec<_>>().join(if stamped { " +++ " } else { " ++ " })
        };
        self.model.place_indices().zip(held).map(text).collect()
    }

    /// Roughly how many bytes a clone takes. Values are shared, and not counted.
    pub fn footprint(&self) -> usize {
        self.state.footprint()
    }

    /// How many `Hold` firings of the transition are in progress.
    pub fn running(&self, transition: TransitionIx) -> usize {
        self.state.transitions[transition].running.len()
    }

    /// At most `limit` running firings or timers of the transition.
    pub fn activities(&self, transition: TransitionIx, limit: usize) -> Vec<Activity> {
        let (model, state) =
            (&self.model.transitions[transition], &self.state.transitions[transition]);
        let firings = state.running.values().map(|firing| {
            let held_tokens = self.state.held_tokens(&self.model, transition, firing);
            let held = held_tokens
                .held
                .iter()
                .map(|p| (model.arcs[p.arc].place, p.value.clone(), p.count));
            Activity {
                kind: ActivityKind::Firing { held: held.collect() },
                binding: held_tokens.values.clone(),
                started: firing.started,
                ends: firing.ends,
            }
        });
        let races = model.is_race().then(|| state.candidates.iter()).into_iter().flatten();
        let timers = races.flat_map(|(_, candidate)| {
            candidate.timers.values().map(|timer| Activity {
                kind: ActivityKind::Timer { earliest: timer.earliest, latest: timer.latest },
                binding: candidate.values.clone(),
                started: timer.started,
                ends: timer.due,
            })
        });
        let pool = (state.pool.rate > 0.0).then(|| Activity {
            kind: ActivityKind::Timer { earliest: state.pool.started, latest: f64::INFINITY },
            binding: Binding::new(),
            started: state.pool.started,
            ends: state.pool.due,
        });
        firings.chain(timers).chain(pool).take(limit).collect()
    }
}
