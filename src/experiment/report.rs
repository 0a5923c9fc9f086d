//! The results of one run or of many.

use std::fmt;

use super::statistics::Moments;
use super::summary::{Entry, RunEnd, Summary};
use super::{Breakdown, Estimate, Stops};
use crate::engine::{Kind, Model, Simulation, Statistic, Tally};
use crate::lang::is_identifier;
use crate::net::Band;

/// The results of an experiment. With several replications, every number is the mean over them.
#[derive(Clone, Debug, PartialEq)]
pub struct Report {
    pub replications: u64,
    /// The time at which the clock stopped.
    pub time: f64,
    /// The time that the statistics cover.
    pub span: f64,
    pub steps: f64,
    pub stops: Stops,
    /// Transitions, places, monitors and measures in the model's order, each followed by the rows
    /// of its colours, bindings or groups.
    pub rows: Vec<Row>,
    pub samples: Option<Samples>,
    /// Notes for the reader, such as which rows were lumped together.
    pub notes: Vec<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    pub kind: Kind,
    pub name: String,
    /// A colour, a binding, a group or [`Row::REST`]; `None` for the whole element.
    pub part: Option<String>,
    /// Whether the element is a monitor with groups.
    pub is_grouped: bool,
    /// The estimates in the order of [`Kind::statistics`], or why there are none.
    pub statistics: Result<Vec<Option<Estimate>>, String>,
    /// For a whole monitor, the observations of all replications together.
    pub tally: Option<Tally>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Samples {
    pub time: Vec<f64>,
    /// The trajectory of each place, in the model's order.
    pub places: Vec<Trajectory>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Trajectory {
    pub name: String,
    pub samples: Vec<Sample>,
}

/// The tokens of a place at one time. `sd` and `ci95` need two replications.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sample {
    pub mean: f64,
    pub sd: Option<f64>,
    pub ci95: Option<f64>,
}

impl Sample {
    pub fn half_width(&self, band: Band) -> Option<f64> {
        match band {
            Band::Interval => self.ci95,
            Band::Deviation => self.sd,
        }
    }
}

/// Names one statistic in any report of a net. It is displayed like `mean(Waiting)`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct StatisticKey {
    pub kind: Kind,
    pub name: String,
    pub part: Option<String>,
    pub figure: Statistic,
}

impl fmt::Display for StatisticKey {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match (self.kind, &self.part) {
            (Kind::Measure, _) => f.write_str(&self.name),
            (_, None) => write!(f, "{}({})", self.figure.name(), self.name),
            (_, Some(part)) => write!(f, "{}({}, {part})", self.figure.name(), self.name),
        }
    }
}

/// Why a text names no statistic of a net.
#[derive(Debug, thiserror::Error)]
pub enum KeyError {
    #[error("it is not a single figure, such as `mean(P)` or a measure's name")]
    NotSingle,
    #[error("there is no figure called `{0}`")]
    UnknownStatistic(String),
    #[error("there is no {} named `{name}`", .kinds.join(" or "))]
    UnknownElement { kinds: Vec<&'static str>, name: String },
}

impl StatisticKey {
    /// Reads one statistic as a measure writes it: `mean(Waiting)`, or the name of a measure.
    pub fn parse(text: &str, part: Option<&str>, model: &Model) -> Result<Self, KeyError> {
        let call = text.trim().strip_suffix(')').and_then(|call| call.split_once('('));
        let (word, name) = call.unwrap_or((Statistic::Value.name(), text));
        let (word, name) = (word.trim(), name.trim());
        if !name.split('.').all(is_identifier) {
            return Err(KeyError::NotSingle);
        }
        let with_figure = |kind: Kind| {
            Some((kind, *kind.statistics().iter().find(|figure| figure.name() == word)?))
        };
        let kinds: Vec<_> = Kind::ALL.into_iter().filter_map(with_figure).collect();
        let found = kinds.iter().find_map(|&(kind, figure)| {
            // A port or a fusion place has several names, and a report uses only one.
            let name = match kind {
                Kind::Transition => &model.transitions[model.transition_named(name)?].name,
                Kind::Place => &model.places[model.place_named(name)?].name,
                Kind::Monitor => &model.monitors.iter().find(|each| each.name == name)?.name,
                Kind::Measure => &model.measures.iter().find(|each| each.name == name)?.name,
            };
            Some(Self { kind, name: name.clone(), part: part.map(String::from), figure })
        });
        found.ok_or_else(|| {
            let nouns: Vec<_> = kinds.iter().map(|(kind, _)| kind.name()).collect();
            if nouns.is_empty() {
                KeyError::UnknownStatistic(word.into())
            } else {
                KeyError::UnknownElement { kinds: nouns, name: name.into() }
            }
        })
    }
}

/// The word for what an element's rows are broken down by.
pub(super) fn part_noun(kind: Kind, is_grouped: bool) -> &'static str {
    match kind {
        Kind::Place => "colour",
        Kind::Monitor if is_grouped => "group",
        _ => "binding",
    }
}

impl Row {
    pub const REST: &str = "all others";

    pub fn part_noun(&self) -> &'static str {
        part_noun(self.kind, self.is_grouped)
    }

    pub fn get(&self, figure: Statistic) -> Result<Option<Estimate>, String> {
        let position = self.kind.statistics().iter().position(|own| *own == figure);
        let figures = self.statistics.as_ref().map_err(String::clone)?;
        Ok(position.and_then(|position| *figures.get(position)?))
    }
}

impl Report {
    /// The statistics of a run up to `end`, which may lie beyond the moment a dead net stopped.
    pub fn with_breakdown(run: &Simulation, end: f64, breakdown: Option<&Breakdown>) -> Self {
        let run_end =
            RunEnd { run, end, stop: None, breakdown, lists_breakdown: true, origin: (0, 0) };
        Self::from_summary(Summary::of(run_end), Vec::new())
    }

    pub(super) fn from_summary(summary: Summary, times: Vec<f64>) -> Self {
        let Summary { count, stops, entries, samples, .. } = summary;
        let mut report = Self {
            replications: count,
            time: summary.time.mean(),
            span: summary.span.mean(),
            steps: summary.steps.mean(),
            stops,
            rows: Vec::with_capacity(entries.len()),
            samples: (!times.is_empty()).then(|| trajectories(&entries, &samples, times)),
            notes: Vec::new(),
        };
        if entries.iter().any(|entry| entry.figures.len() < entry.kind.statistics().len()) {
            let note = "Parts saved in format 1 hold no mean waits. Run them again to get those.";
            report.notes.push(note.into());
        }
        entries.into_iter().for_each(|entry| report.add(entry));
        report
    }

    fn add(&mut self, entry: Entry) {
        let Entry { kind, name, figures, fault, tally, parts, rest, is_grouped } = entry;
        let row = |name, part, figures: Vec<Moments>| {
            let figures = Ok(figures.into_iter().map(Moments::estimate).collect());
            Row { kind, name, part, is_grouped, statistics: figures, tally: None }
        };
        if let Some((number, seed, mut why)) = fault {
            if self.replications > 1 {
                why = format!("{why} (first in replication {number}, seed {seed})");
            }
            return self.rows.push(Row { statistics: Err(why), ..row(name, None, figures) });
        }
        if rest.is_some() {
            let (what, limit) = (part_noun(kind, is_grouped), Breakdown::LIMIT);
            let lumped = if parts.is_empty() { "over replications all" } else { "the later ones" };
            let fix = match kind {
                Kind::Place => " For the wait of each kind of token, add a monitor with a group.",
                _ => "",
            };
            let kind = kind.name();
            self.notes.push(format!(
                "The {kind} {name} has more than {limit} {what}s, so {lumped} are lumped together.{fix}"
            ));
        }
        if parts.is_empty() && rest.is_none() {
            return self.rows.push(Row { tally, ..row(name, None, figures) });
        }
        self.rows.push(Row { tally, ..row(name.clone(), None, figures) });
        let mut parts: Vec<_> = parts.into_iter().collect();
        parts.sort_by_cached_key(|(label, _)| natural_order(label));
        let parts = parts.into_iter().chain(rest.map(|rest| (Row::REST.into(), rest)));
        self.rows.extend(parts.map(|(label, figures)| row(name.clone(), Some(label), figures)));
    }

    /// Every statistic, with its estimate, `None` for a mean over no time, or why it failed.
    pub fn statistics(&self) -> Vec<(StatisticKey, Result<Option<Estimate>, String>)> {
        let mut figures = Vec::new();
        for row in &self.rows {
            figures.extend(row.kind.statistics().iter().map(|&figure| {
                let (name, part) = (row.name.clone(), row.part.clone());
                (StatisticKey { kind: row.kind, name, part, figure }, row.get(figure))
            }));
        }
        figures
    }

    pub fn get(&self, key: &StatisticKey) -> Result<Option<Estimate>, String> {
        let is_it =
            |row: &&Row| (row.kind, &row.name, &row.part) == (key.kind, &key.name, &key.part);
        self.rows.iter().find(is_it).map_or(Ok(None), |row| row.get(key.figure))
    }
}

fn trajectories(entries: &[Entry], samples: &[Moments], mut time: Vec<f64>) -> Samples {
    let places: Vec<_> = entries.iter().filter(|entry| entry.kind == Kind::Place).collect();
    time.truncate(samples.len().checked_div(places.len()).unwrap_or(time.len()));
    let sample = |m: &Moments| Sample {
        mean: m.mean(),
        sd: m.sd(),
        ci95: m.estimate().and_then(|e| e.ci95),
    };
    let trajectory = |(p, place): (usize, &&Entry)| Trajectory {
        name: place.name.clone(),
        samples: samples.iter().skip(p).step_by(places.len()).map(sample).collect(),
    };
    Samples { time, places: places.iter().enumerate().map(trajectory).collect() }
}

/// A sort key that puts `ph(9)` before `ph(10)`: a run of digits counts by its length first, unless
/// it follows a point.
pub fn natural_order(label: &str) -> Vec<(usize, Vec<u8>)> {
    let runs = label.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    let mut is_fraction = false;
    let key = |run: &[u8]| {
        let is_whole = run[0].is_ascii_digit() && !is_fraction;
        is_fraction = run.ends_with(b".");
        (if is_whole { run.len() } else { 0 }, run.to_vec())
    };
    runs.map(key).collect()
}
