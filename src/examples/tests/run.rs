//! Helpers that run an example with a seed and query it by name.

use std::ops::ControlFlow;

use crate::engine::{
    Advance, Limits, Options, PlaceStats, Simulation, Stop, TransitionIx, TransitionStats, compile,
};
use crate::examples::ALL;
use crate::net::Net;

pub fn example(file: &str) -> Net {
    ALL.iter().find(|example| example.file == file).unwrap().net()
}

pub fn start(net: &Net, overrides: &[(&str, &str)], seed: u64) -> Simulation {
    let overrides = overrides.iter().map(|&(name, value)| (name.into(), value.into())).collect();
    let compiled = compile(net, &Options { overrides, ..Options::default() });
    Simulation::new(compiled.model.unwrap(), seed).unwrap()
}

/// Runs up to `until`, calling `stepped` after each step with its transition's name.
pub fn play(run: &mut Simulation, until: f64, mut stepped: impl FnMut(&Simulation, &str)) -> Stop {
    let limits = Limits { until: Some(until), steps: None };
    let observe = |run: &Simulation, progress| {
        if let Advance::Stepped(transition) = progress {
            stepped(run, &run.model().transitions[transition].name);
        }
        ControlFlow::Continue(())
    };
    run.run(limits, observe).unwrap()
}

/// Runs the unchanged example, which must still be alive at `until`.
pub fn played(file: &str, until: f64, stepped: impl FnMut(&Simulation, &str)) -> Simulation {
    let mut run = start(&example(file), &[], 1);
    assert_eq!(play(&mut run, until, stepped), Stop::Time);
    run
}

pub trait ByName {
    fn place(&self, name: &str) -> PlaceStats;
    fn transition(&self, name: &str) -> TransitionStats;
    fn in_progress(&self, name: &str) -> u64;

    fn total(&self, places: &[&str]) -> u64 {
        places.iter().map(|name| self.place(name).last).sum()
    }

    fn mean(&self, place: &str) -> f64 {
        self.place(place).mean.unwrap()
    }

    fn average_wait(&self, place: &str) -> f64 {
        let figures = self.place(place);
        figures.waiting_time / figures.arrivals as f64
    }

    fn throughput(&self, transition: &str) -> f64 {
        self.transition(transition).throughput.unwrap()
    }
}

impl ByName for Simulation {
    fn place(&self, name: &str) -> PlaceStats {
        self.place_stats(self.model().place_named(name).unwrap(), self.time())
    }

    fn transition(&self, name: &str) -> TransitionStats {
        self.transition_stats(transition(self, name), self.time())
    }

    fn in_progress(&self, name: &str) -> u64 {
        self.running(transition(self, name)) as u64
    }
}

fn transition(run: &Simulation, name: &str) -> TransitionIx {
    run.model().transition_named(name).unwrap()
}

#[track_caller]
pub fn assert_near(found: f64, exact: f64, margin: f64) {
    assert!((found - exact).abs() <= margin, "{found} is not within {margin} of {exact}");
}
