//! Tests of the engine against the written rule, queueing theory and a naive interpreter.

mod differential;
mod explaining;
mod fast_paths;
mod faults;
mod game;
mod moves;
mod partition;
mod policies;
mod queueing;
mod random_net;
mod reference;
mod rule;
mod scaling;
mod sharing;
mod unfolding;
mod variables;

use std::ops::ControlFlow;
use std::sync::Arc;

pub(crate) use random_net::random_net;

use super::{
    Compiled, Limits, Model, Options, PlaceStats, RunError, Simulation, Stop, TransitionStats,
    compile,
};
use crate::formats;
use crate::net::Net;

/// A net from the fields of its file. Arcs may be written `A>t`, `A>t:inscription` or
/// `A>t Read:inscription`, separated by `|`.
pub(crate) fn net(fields: &str, arcs: &str) -> Net {
    let arc = |text: &str| {
        let (ends, inscription) = text.split_once(':').unwrap_or((text, ""));
        let (ends, kind) = ends.trim().split_once(' ').unwrap_or((ends.trim(), "Normal"));
        let (from, to) = ends.split_once('>').unwrap();
        format!(
            "(from: {from:?}, to: {to:?}, kind: {kind}, inscription: {:?}),",
            inscription.trim()
        )
    };
    let arcs: String = arcs.split('|').filter(|text| !text.trim().is_empty()).map(arc).collect();
    let text = format!("Net(format: 2, {fields}, arcs: [{arcs}])");
    formats::read(text.as_bytes()).unwrap_or_else(|error| panic!("{error}")).net
}

pub(crate) fn model(net: &Net) -> Arc<Model> {
    let Compiled { model, diagnostics } = compile(net, &Options::default());
    model.unwrap_or_else(|| panic!("{diagnostics:#?}"))
}

pub(crate) fn start(net: &Net) -> Simulation {
    Simulation::new(model(net), 1).unwrap()
}

struct Finished {
    run: Simulation,
    stop: Stop,
    end: f64,
}

fn try_run(net: &Net, limits: Limits) -> Result<Finished, RunError> {
    let mut run = Simulation::new(model(net), 1)?;
    let stop = run.run(limits, |_, _| ControlFlow::Continue(()))?;
    Ok(Finished { end: limits.until.unwrap_or(run.time()), run, stop })
}

fn until(net: &Net, time: f64) -> Finished {
    try_run(net, Limits { until: Some(time), steps: None }).unwrap()
}

fn steps(net: &Net, count: u64) -> Finished {
    try_run(net, Limits { until: None, steps: Some(count) }).unwrap()
}

impl Finished {
    fn place(&self, name: &str) -> PlaceStats {
        self.run.place_stats(self.run.model.place_named(name).unwrap(), self.end)
    }

    fn transition(&self, name: &str) -> TransitionStats {
        self.run.transition_stats(self.run.model.transition_named(name).unwrap(), self.end)
    }

    /// The tokens of a place as text, such as ``2`7 1`8@3``.
    fn tokens(&self, name: &str) -> String {
        let place = self.run.model.place_named(name).unwrap();
        let colour = self.run.model.places[place].colour.as_ref().unwrap();
        let groups = self.run.contents(place, 100).into_iter().map(|group| {
            let stamp = group.ready_at.map_or(String::new(), |time| format!("@{time}"));
            format!("{}`{}{stamp}", group.count, colour.show(&group.value))
        });
        groups.collect::<Vec<_>>().join(" ")
    }
}

#[track_caller]
fn assert_near(found: Option<f64>, expected: f64, tolerance: f64) {
    let found = found.unwrap();
    assert!((found - expected).abs() <= tolerance * expected, "{found} is not near {expected}");
}
