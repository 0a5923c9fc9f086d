//! Everything that is kept of some replications, in a size that does not depend on their number.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::Breakdown;
use super::breakdown::listing;
use super::statistics::Moments;
use crate::engine::{Kind, Simulation, Statistic, Stop, Tally, Values};

/// How many replications ended for each reason.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Stops {
    pub time: u64,
    pub steps: u64,
    pub dead: u64,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Summary {
    pub count: u64,
    pub time: Moments,
    pub span: Moments,
    pub steps: Moments,
    pub stops: Stops,
    pub entries: Vec<Entry>,
    /// The tokens of every place at the first sample, then at the second, and so on.
    pub samples: Vec<Moments>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Entry {
    pub kind: Kind,
    pub name: String,
    /// The statistics, in the order of [`Kind::statistics`]. Studies saved in format 1 lack a
    /// place's mean wait.
    pub figures: Vec<Moments>,
    /// The first fault, after the number and the seed of its replication.
    pub fault: Option<(u64, u64, String)>,
    pub tally: Option<Tally>,
    pub parts: BTreeMap<String, Vec<Moments>>,
    /// The colours, bindings or groups beyond the limit, lumped together.
    pub rest: Option<Vec<Moments>>,
    /// Whether it is a monitor with groups.
    #[serde(default)]
    pub is_grouped: bool,
}

fn moments(values: Values) -> Vec<Moments> {
    values.into_iter().map(Moments::of).collect()
}

fn merge_each(into: &mut [Moments], from: &[Moments]) {
    into.iter_mut().zip(from).for_each(|(into, from)| into.merge(*from));
}

/// A statistic that one side was saved without is dropped, since it would cover only the other
/// side.
fn merge_statistics(into: &mut Vec<Moments>, from: &[Moments]) {
    into.truncate(from.len());
    merge_each(into, from);
}

/// A run at its end, with what is needed to summarise it.
pub struct RunEnd<'a> {
    pub run: &'a Simulation,
    pub end: f64,
    pub stop: Option<Stop>,
    pub breakdown: Option<&'a Breakdown>,
    pub lists_breakdown: bool,
    /// The replication's number and seed.
    pub origin: (u64, u64),
}

impl Summary {
    pub fn of(RunEnd { run, end, stop, breakdown, lists_breakdown, origin }: RunEnd) -> Self {
        let model = run.model();
        let entry = |kind: Kind, i: usize, name: &str, values: Result<Values, String>| {
            let group = match kind {
                Kind::Monitor => model.monitors[i].group.as_ref(),
                _ => None,
            };
            let listed = match (group, breakdown) {
                (Some(colour), _) => run.observations(i).ok().map(|observations| {
                    listing(&observations.groups, |value| colour.show(value), Tally::values)
                }),
                (None, Some(breakdown)) if lists_breakdown && values.is_ok() => {
                    Some(breakdown.list(model, (kind, i), end))
                }
                (None, _) => None,
            };
            let (parts, rest) = listed.unwrap_or_default();
            let blank = || vec![Moments::default(); kind.statistics().len()];
            Entry {
                kind,
                name: name.into(),
                fault: values.as_ref().err().map(|why| (origin.0, origin.1, why.clone())),
                figures: values.map_or_else(|_| blank(), moments),
                tally: (kind == Kind::Monitor).then(|| run.monitor(i).ok().cloned()).flatten(),
                parts: parts.into_iter().map(|(label, values)| (label, moments(values))).collect(),
                rest: rest.map(moments),
                is_grouped: group.is_some(),
            }
        };
        let transitions = model.transition_indices().map(|t| {
            let values = run.transition_stats(t, end).values();
            entry(Kind::Transition, t.get(), &model.transitions[t].name, Ok(values))
        });
        let places = model.place_indices().map(|p| {
            entry(Kind::Place, p.get(), &model.places[p].name, Ok(run.place_stats(p, end).values()))
        });
        let monitors = model.monitors.iter().enumerate().map(|(i, monitor)| {
            let values = run.monitor(i).map(Tally::values).map_err(String::from);
            entry(Kind::Monitor, i, &monitor.name, values)
        });
        let measured = run.measures(end, &|subject, part| {
            let breakdown =
                breakdown.ok_or("the figures per colour and binding were not gathered")?;
            breakdown.find(model, subject, part, end)
        });
        let measures = model.measures.iter().zip(measured).enumerate().map(|(i, (measure, x))| {
            entry(Kind::Measure, i, &measure.name, x.map(|x| Values::from_iter([Some(x)])))
        });
        Self {
            count: 1,
            time: Moments::of(run.time()),
            span: Moments::of(end - run.stats_since()),
            steps: Moments::of(run.steps() as f64),
            stops: Stops {
                time: (stop == Some(Stop::Time)).into(),
                steps: matches!(stop, Some(Stop::Steps | Stop::Observer)).into(),
                dead: (stop == Some(Stop::Dead)).into(),
            },
            entries: transitions.chain(places).chain(monitors).chain(measures).collect(),
            samples: Vec::new(),
        }
    }

    /// Adds later replications.
    pub fn merge(&mut self, later: &Self) {
        self.count += later.count;
        self.time.merge(later.time);
        self.span.merge(later.span);
        self.steps.merge(later.steps);
        self.stops.time += later.stops.time;
        self.stops.steps += later.stops.steps;
        self.stops.dead += later.stops.dead;
        self.entries.iter_mut().zip(&later.entries).for_each(|(own, later)| own.merge(later));
        // A step limit can end one replication sooner than another.
        self.samples.resize(self.samples.len().max(later.samples.len()), Moments::default());
        merge_each(&mut self.samples, &later.samples);
    }
}

impl Entry {
    /// The statistics of a colour, binding or group that these replications never met.
    fn absent(&self) -> Vec<Moments> {
        let figures = self.kind.statistics().iter().zip(&self.figures);
        let is_zero = |figure| match self.kind {
            Kind::Monitor => figure == Statistic::Count,
            _ => figure != Statistic::MeanWait,
        };
        figures
            .map(|(&f, all)| if is_zero(f) { all.zeroed() } else { Moments::default() })
            .collect()
    }

    fn merge(&mut self, later: &Self) {
        for label in later.parts.keys() {
            if !self.parts.contains_key(label) {
                self.parts.insert(label.clone(), self.absent());
            }
        }
        for (label, figures) in &mut self.parts {
            merge_statistics(
                figures,
                &later.parts.get(label).cloned().unwrap_or_else(|| later.absent()),
            );
        }
        merge_statistics(&mut self.figures, &later.figures);
        // One replication may lump what another tells apart, so no mean per colour or binding is
        // known.
        if self.rest.is_some() || later.rest.is_some() || self.parts.len() > Breakdown::LIMIT {
            self.parts.clear();
            self.rest = Some(self.figures.clone());
        }
        self.fault = self.fault.take().or_else(|| later.fault.clone());
        if let (Some(own), Some(later)) = (&mut self.tally, &later.tally) {
            own.merge(later);
        }
    }
}
