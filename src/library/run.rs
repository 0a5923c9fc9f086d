//! Runs a model, at full speed or step by step.

use std::ops::ControlFlow;

use super::setup::find_place;
use super::{Binding, Error, Event, Tokens};
use crate::engine::{self, Advance, Limits, Simulation, TransitionIx};
use crate::experiment::Breakdown;

/// One run of a [`Model`](crate::Model). A clone is a checkpoint: it goes on exactly as the
/// original would.
#[derive(Clone, Debug)]
pub struct Run {
    pub(super) simulation: Simulation,
    /// The time limit up to which a dead net has kept its marking, while the engine's clock stood.
    dead_until: f64,
    /// The statistics per colour and binding, gathered only if a measure names one, since that
    /// costs speed.
    pub(super) breakdown: Option<Breakdown>,
}

/// How far to run.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Limit {
    /// Until the clock shows this time. Events at exactly this time happen.
    Time(f64),
    /// For this many further steps. A step is one firing, or the start of one that takes time.
    Steps(u64),
}

/// Why running stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Stop {
    /// The [`Limit`] was reached.
    Limit,
    /// Nothing can ever happen again.
    Dead,
    /// The observer asked to stop.
    Observer,
}

/// A binding that may make the next step.
#[derive(Clone, Debug)]
pub struct Choice {
    /// The transition and its variables.
    pub binding: Binding,
    /// The first moment at which the binding may fire.
    pub earliest: f64,
    /// The moment by which it must fire, or something else happens first. It may be infinite.
    pub latest: f64,
    transition: TransitionIx,
    values: engine::Binding,
}

impl Run {
    pub(super) fn new(simulation: Simulation) -> Self {
        let needs_breakdown = simulation.model().measures.iter().any(|m| m.needs_breakdown());
        Self {
            breakdown: needs_breakdown.then(|| Breakdown::new(&simulation)),
            simulation,
            dead_until: 0.0,
        }
    }

    /// The clock. After [`Limit::Time`] it shows that time, even if the net died earlier.
    pub fn time(&self) -> f64 {
        self.simulation.time().max(self.dead_until)
    }

    /// The number of steps so far.
    pub fn steps(&self) -> u64 {
        self.simulation.steps()
    }

    /// The number of tokens in a place, ready or not.
    pub fn tokens(&self, place_name: &str) -> Result<u64, Error> {
        Ok(self.simulation.tokens(find_place(self.simulation.model(), place_name)?))
    }

    /// The tokens in a place: a queue's from its head; otherwise the ready ones by value, then the
    /// others by time.
    pub fn marking(&self, place_name: &str) -> Result<Vec<Tokens>, Error> {
        let model = self.simulation.model();
        let p = find_place(model, place_name)?;
        let groups = self.simulation.contents(p, usize::MAX).into_iter();
        Ok(groups.map(|g| Tokens::new(model, p, &g.value, g.count, g.ready_at)).collect())
    }

    /// Runs at full speed.
    pub fn run(&mut self, limit: Limit) -> Result<Stop, Error> {
        let limits = self.limits(limit)?;
        self.simulation.record_events(self.breakdown.is_some());
        if self.breakdown.is_some() {
            return self.advance(limits, ControlFlow::Continue(()));
        }
        loop {
            let stop = self.simulation.run_batch(limits, &mut { u64::MAX }, &mut ());
            if let Some(stop) = stop.map_err(Error::run)? {
                return Ok(self.finish(stop, limits));
            }
        }
    }

    /// Runs as [`run`](Self::run) does, and shows `observer` each event and the run after it.
    ///
    /// Events that happen in one move, such as firings that end together, are all shown with the
    /// run after the last of them, even if `observer` asks to stop at the first.
    pub fn observe(
        &mut self,
        limit: Limit,
        mut observer: impl FnMut(&Event, &Run) -> ControlFlow<()>,
    ) -> Result<Stop, Error> {
        let limits = self.limits(limit)?;
        self.simulation.record_events(true);
        loop {
            let stop = self.advance(limits, ControlFlow::Break(()))?;
            if stop != Stop::Observer {
                return Ok(stop);
            }
            let events = self.events();
            if events.iter().filter(|event| observer(event, self).is_break()).count() > 0 {
                return Ok(stop);
            }
        }
    }

    /// Makes the next step, waiting for it if need be, and returns the events up to it. There are
    /// none once the net is dead.
    pub fn step(&mut self) -> Result<Vec<Event>, Error> {
        let mut events = Vec::new();
        self.observe(Limit::Steps(1), |event, _| {
            events.push(event.clone());
            ControlFlow::Continue(())
        })?;
        Ok(events)
    }

    /// The bindings that may make the next step. If there are none, [`wait`](Self::wait) may bring
    /// some.
    pub fn choices(&self) -> Vec<Choice> {
        let choice = |choice: engine::Choice| Choice {
            binding: Binding::chosen(self.simulation.model(), choice.transition, &choice.binding),
            earliest: choice.earliest,
            latest: choice.latest,
            transition: choice.transition,
            values: choice.binding,
        };
        self.simulation.choices(usize::MAX).into_iter().map(choice).collect()
    }

    /// Lets time pass until there is a choice or the net is dead, and returns the events on the
    /// way.
    pub fn wait(&mut self) -> Result<Vec<Event>, Error> {
        self.simulation.record_events(true);
        let mut events = Vec::new();
        while self.simulation.choices(1).is_empty() {
            let progress = self.simulation.advance(f64::INFINITY).map_err(Error::run)?;
            record_breakdown(&mut self.breakdown, &self.simulation);
            events.extend(self.events());
            if progress != Advance::Waited {
                break;
            }
        }
        Ok(events)
    }

    /// Fires one of the [`choices`](Self::choices), whatever the conflict policy, at the permitted
    /// moment nearest to the one a simulation would pick.
    pub fn fire(&mut self, choice: &Choice) -> Result<Vec<Event>, Error> {
        self.fire_choice(choice, None)
    }

    /// Fires one of the [`choices`](Self::choices) at a moment from its `earliest` to its `latest`.
    pub fn fire_at(&mut self, choice: &Choice, moment: f64) -> Result<Vec<Event>, Error> {
        self.fire_choice(choice, Some(moment))
    }

    fn fire_choice(&mut self, choice: &Choice, moment: Option<f64>) -> Result<Vec<Event>, Error> {
        let (name, t) = (choice.binding.transition(), choice.transition);
        // The choice may have come from a run of another net.
        let is_same_net = self.simulation.model().transition_named(name) == Some(t);
        self.simulation.record_events(true);
        let progress = if is_same_net {
            self.simulation.fire(t, &choice.values, moment).map_err(Error::run)?
        } else {
            None
        };
        record_breakdown(&mut self.breakdown, &self.simulation);
        match progress {
            Some(Advance::Stepped(_)) => Ok(self.events()),
            _ => Err(Error::usage(format!(
                "this binding of {name} cannot fire {}; ask for the choices again",
                moment.map_or("next".into(), |moment| format!("at time {moment}"))
            ))),
        }
    }

    fn limits(&self, limit: Limit) -> Result<Limits, Error> {
        match limit {
            Limit::Steps(more) => {
                Ok(Limits { until: None, steps: Some(self.steps().saturating_add(more)) })
            }
            Limit::Time(time) if time.is_finite() && time >= self.time() => {
                Ok(Limits { until: Some(time), steps: None })
            }
            Limit::Time(time) => Err(Error::usage(format!(
                "cannot run until {time}; give a finite time, {} or later",
                self.time()
            ))),
        }
    }

    fn advance(&mut self, limits: Limits, after_a_move: ControlFlow<()>) -> Result<Stop, Error> {
        let stop = self.simulation.run(limits, |simulation, _| {
            record_breakdown(&mut self.breakdown, simulation);
            after_a_move
        });
        Ok(self.finish(stop.map_err(Error::run)?, limits))
    }

    fn finish(&mut self, stop: engine::Stop, limits: Limits) -> Stop {
        match stop {
            engine::Stop::Time | engine::Stop::Steps => Stop::Limit,
            engine::Stop::Observer => Stop::Observer,
            engine::Stop::Dead => {
                self.dead_until = limits.until.unwrap_or(self.dead_until);
                Stop::Dead
            }
        }
    }

    fn events(&self) -> Vec<Event> {
        let model = self.simulation.model();
        self.simulation.events().iter().map(|event| Event::new(model, event)).collect()
    }
}

fn record_breakdown(breakdown: &mut Option<Breakdown>, simulation: &Simulation) {
    if let Some(breakdown) = breakdown {
        breakdown.record(simulation);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::tests::{net, start};

    #[test]
    fn running_takes_the_fast_path_and_makes_the_run_that_an_observer_sees() {
        let fields = r#"places: [(name: "P", initial: "50")],
            transitions: [(name: "birth", timing: Rate("50")), (name: "death", timing: Rate("1"), servers: Infinite)]"#;
        let mut fast = Run::new(start(&net(fields, "birth>P | P>death")));
        let mut observed = fast.clone();
        let summary = |run: &Run| (run.time(), run.steps(), run.tokens("P").unwrap());
        for limit in [Limit::Time(40.0), Limit::Steps(3001)] {
            assert_eq!(fast.run(limit).unwrap(), Stop::Limit);
            observed.observe(limit, |_, _| ControlFlow::Continue(())).unwrap();
            assert_eq!(summary(&fast), summary(&observed));
        }
        // The general rule reviews a binding after each step, and the next-reaction method none.
        assert!(observed.simulation.reviews() >= observed.steps());
        assert!(fast.simulation.reviews() < fast.steps() / 20);
    }
}
