//! The token game: what the user may fire next, and when.

use super::index::Slot;

use super::state::QueuedEvent;
use super::{Advance, Binding, RunError, Simulation, TransitionIx};

/// A binding that may make the next step.
#[derive(Clone, Debug, PartialEq)]
pub struct Choice {
    pub transition: TransitionIx,
    pub binding: Binding,
    /// The binding's weight in the conflict, or its rate if it has an exponential timer.
    pub weight: f64,
    pub earliest: f64,
    pub latest: f64,
    /// Whether it may fire at `latest` itself, which it may not if something else goes first then.
    pub latest_allowed: bool,
    /// A permitted moment, as close as may be to the one a simulation would pick.
    pub moment: f64,
    pub(super) slot: Slot,
    pub(super) timer: Option<u64>,
}

impl Choice {
    pub fn allows(&self, moment: f64) -> bool {
        self.earliest <= moment
            && moment.is_finite()
            && (moment < self.latest || moment == self.latest && self.latest_allowed)
    }
}

/// The moment past which time cannot go without something happening.
struct Deadline {
    time: f64,
    /// Whether a firing ends or a token becomes ready then, which goes before any timer.
    completion: bool,
    /// The highest priority among the timers that must fire then.
    priority: i32,
}

impl Simulation {
    /// The bindings that may make the next step, at most `limit` of each transition.
    pub fn choices(&self, limit: usize) -> Vec<Choice> {
        self.choices_among(self.model.transition_indices(), limit)
    }

    /// Makes the chosen step at `moment`. Returns `None` if that is not, or no longer, permitted.
    pub fn fire(
        &mut self,
        transition: TransitionIx,
        binding: &Binding,
        moment: Option<f64>,
    ) -> Result<Option<Advance>, RunError> {
        let Some(mut choice) = self.choice(transition, binding, moment) else {
            return self.try_change(|_, _| Ok(None));
        };
        let moment = moment.unwrap_or(choice.moment);
        self.state.commitments.clear();
        if moment > self.time() {
            self.try_change(|state, model| state.skip_to(model, moment))?;
            // A guard that reads the clock may have changed what is enabled.
            match self.choice(transition, binding, Some(moment)) {
                Some(still) => choice = still,
                None => return Ok(Some(Advance::Waited)),
            }
        }
        self.try_change(|state, model| state.fire(model, transition, choice.slot, choice.timer))?;
        Ok(Some(Advance::Stepped(transition)))
    }

    /// The choice of this binding, if it may make the next step, and at `moment` if one is given.
    pub fn choice(
        &self,
        transition: TransitionIx,
        binding: &Binding,
        moment: Option<f64>,
    ) -> Option<Choice> {
        let slot = self.state.transitions[transition].slot_of(binding)?;
        let mut choices = self.choices_among([transition], usize::MAX).into_iter();
        choices.find(|choice| choice.slot == slot && moment.is_none_or(|m| choice.allows(m)))
    }

    /// The latest time at which something must happen.
    pub(super) fn deadline_time(&self) -> f64 {
        let instant = self.state.ranks.first().is_some_and(|rank| !self.model.is_timer_rank(rank));
        if instant { self.time() } else { self.deadline().time }
    }

    /// The time at which a firing next ends or a token becomes ready, if nothing has to fire
    /// before.
    pub fn next_completion(&self) -> Option<f64> {
        let turn = self.state.ranks.first();
        if self.has_failed() || turn.is_some_and(|rank| !self.model.is_timer_rank(rank)) {
            return None;
        }
        let deadline = self.deadline();
        let no_timer_due = deadline.priority == i32::MIN;
        (deadline.time.is_finite() && (deadline.completion || no_timer_due))
            .then_some(deadline.time)
    }

    /// As [`Self::choices`], for some transitions only.
    pub fn choices_among(
        &self,
        transitions: impl IntoIterator<Item = TransitionIx>,
        limit: usize,
    ) -> Vec<Choice> {
        let (model, now) = (&self.model, self.time());
        let mut choices = Vec::new();
        if self.has_failed() {
            return choices;
        }
        let turn = self.state.ranks.first();
        let Some(rank) = turn.filter(|&rank| !model.is_timer_rank(rank)) else {
            let deadline = self.deadline();
            for t in transitions {
                choices.extend(self.timed_choices(t, &deadline).take(limit));
            }
            return choices;
        };
        for t in transitions {
            let (transition, state) = (&model.transitions[t], &self.state.transitions[t]);
            if transition.rank == rank && self.state.ranks.trees[rank].weight(transition.leaf) > 0.0
            {
                choices.extend(state.weights.positive_indices().take(limit).map(|slot| Choice {
                    transition: t,
                    binding: state.candidates[slot].values.clone(),
                    weight: state.weights.weight(slot),
                    earliest: now,
                    latest: now,
                    latest_allowed: true,
                    moment: now,
                    slot: Slot::new(slot),
                    timer: None,
                }));
            }
        }
        choices
    }

    fn deadline(&self) -> Deadline {
        let completions = self
            .state
            .event_queue
            .entries()
            .filter(|(_, due)| matches!(due, QueuedEvent::End(..) | QueuedEvent::Ready(_)));
        let time = completions.map(|(time, _)| time).fold(f64::INFINITY, f64::min);
        // A firing that ends without time passing does so after the timers that are due.
        let mut deadline = Deadline { time, completion: time > self.time(), priority: i32::MIN };
        for (transition, state) in self.model.transitions.iter().zip(&self.state.transitions) {
            let candidates =
                transition.is_race().then(|| state.candidates.iter()).into_iter().flatten();
            for timer in candidates.flat_map(|(_, candidate)| candidate.timers.values()) {
                if timer.latest < deadline.time {
                    deadline = Deadline {
                        time: timer.latest,
                        completion: false,
                        priority: transition.priority,
                    };
                } else if timer.latest == deadline.time {
                    deadline.priority = deadline.priority.max(transition.priority);
                }
            }
        }
        deadline
    }

    fn timed_choices<'a>(
        &'a self,
        t: TransitionIx,
        deadline: &'a Deadline,
    ) -> impl Iterator<Item = Choice> + 'a {
        let (transition, state) = (&self.model.transitions[t], &self.state.transitions[t]);
        let next = self.next_time().unwrap_or(f64::INFINITY);
        let offer = move |slot: usize, timer: Option<u64>, earliest: f64, weight: f64| {
            let earliest = earliest.max(self.time());
            // An exponential timer is never due at a moment fixed beforehand.
            let latest_allowed =
                timer.is_some() && !deadline.completion && transition.priority >= deadline.priority;
            let mut choice = Choice {
                transition: t,
                binding: state.candidates[slot].values.clone(),
                weight,
                earliest,
                latest: deadline.time,
                latest_allowed: latest_allowed || timer.is_none() && state.pool.due <= self.time(),
                moment: next.max(earliest),
                slot: Slot::new(slot),
                timer,
            };
            if !choice.allows(choice.moment) {
                choice.moment = earliest.midpoint(deadline.time);
            }
            choice.allows(choice.moment).then_some(choice)
        };
        let pooled =
            (state.pool.rate > 0.0).then(|| state.weights.positive_indices()).into_iter().flatten();
        let pooled = pooled.filter_map(move |slot| {
            offer(
                slot,
                None,
                0.0,
                state.pool.rate * state.weights.weight(slot) / state.weights.total(),
            )
        });
        let races = transition.is_race().then(|| state.candidates.iter()).into_iter().flatten();
        pooled.chain(races.filter_map(move |(slot, candidate)| {
            let timers = candidate.timers.iter();
            let (&serial, timer) =
                timers.min_by(|(_, a), (_, b)| a.earliest.total_cmp(&b.earliest))?;
            offer(slot, Some(serial), timer.earliest, state.weights.weight(slot))
        }))
    }
}
