//! The names of the statistics, and the measures: formulas over them that the user writes.

use serde::{Deserialize, Serialize};

use super::{MAX_KEYS, PlaceIx, PlaceStats, Simulation, Tally, TransitionIx, TransitionStats};
use crate::lang::{Env, Expr, Fault, Random, Value, World};
use rand::SeedableRng;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Statistic {
    Firings,
    Throughput,
    BusyTime,
    Final,
    Max,
    Arrivals,
    WaitingTime,
    Mean,
    MeanWait,
    Count,
    Min,
    Sd,
    /// The value of a measure.
    Value,
}

/// The kinds of element that have statistics.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Kind {
    Transition,
    Place,
    Monitor,
    Measure,
}

impl Statistic {
    /// The name that measures, JSON and CSV use.
    pub fn name(self) -> &'static str {
        match self {
            Self::Firings => "firings",
            Self::Throughput => "throughput",
            Self::BusyTime => "busy_time",
            Self::Final => "final",
            Self::Max => "max",
            Self::Arrivals => "arrivals",
            Self::WaitingTime => "waiting_time",
            Self::Mean => "mean",
            Self::MeanWait => "mean_wait",
            Self::Count => "count",
            Self::Min => "min",
            Self::Sd => "sd",
            Self::Value => "value",
        }
    }

    /// Whether it is a whole number in any one run.
    pub fn is_count(self, of: Kind) -> bool {
        matches!(self, Self::Firings | Self::Final | Self::Arrivals | Self::Count)
            || (self, of) == (Self::Max, Kind::Place)
    }
}

impl Kind {
    pub const ALL: [Self; 4] = [Self::Transition, Self::Place, Self::Monitor, Self::Measure];

    pub fn name(self) -> &'static str {
        match self {
            Self::Transition => "transition",
            Self::Place => "place",
            Self::Monitor => "monitor",
            Self::Measure => "measure",
        }
    }

    /// The statistics of this kind. Saved studies and CSV columns use this order, so a new one goes
    /// last.
    pub fn statistics(self) -> &'static [Statistic] {
        use Statistic::*;
        match self {
            Self::Transition => &[Firings, Throughput, BusyTime],
            Self::Place => &[Final, Max, Arrivals, WaitingTime, Mean, MeanWait],
            Self::Monitor => &[Count, Min, Mean, Max, Sd],
            Self::Measure => &[Value],
        }
    }
}

/// An element's statistics in the order of [`Kind::figures`].
pub type Values = smallvec::SmallVec<[Option<f64>; 6]>;

impl TransitionStats {
    pub fn values(self) -> Values {
        Values::from_iter([Some(self.firings as f64), self.throughput, Some(self.busy_time)])
    }
}

impl PlaceStats {
    pub fn values(self) -> Values {
        let [last, max, arrivals] = [self.last, self.max, self.arrivals].map(|n| Some(n as f64));
        Values::from_iter([last, max, arrivals, Some(self.waiting_time), self.mean, self.mean_wait])
    }
}

impl Tally {
    pub fn values(&self) -> Values {
        Values::from_iter([
            Some(self.count() as f64),
            self.min(),
            self.mean(),
            self.max(),
            self.sd(),
        ])
    }
}

/// An element by its position among those of its kind.
pub type ElementRef = (Kind, usize);

/// Finds the statistics of one colour of a place, or of one binding of a transition or monitor.
pub type PartFinder<'a> = &'a dyn Fn(ElementRef, &Value) -> Result<Values, String>;

#[derive(Debug)]
pub struct MeasureModel {
    pub name: String,
    /// The compiled formula, or the error for which the measure is disabled.
    pub(super) formula: Result<Expr, String>,
    /// The statistics that the formula refers to by index.
    pub(super) operands: Vec<Operand>,
}

#[derive(Debug)]
pub(super) struct Operand {
    pub subject: ElementRef,
    /// A position in [`Kind::statistics`].
    pub figure: usize,
    pub selection: Selection,
    pub text: String,
}

/// How much of an element a statistic covers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Selection {
    Whole,
    /// One colour or binding, which only a breakdown knows.
    Part,
    /// One group of a monitor, which the run itself keeps.
    Group,
}

impl MeasureModel {
    /// Whether it reads a statistic of one colour or binding.
    pub fn needs_breakdown(&self) -> bool {
        self.formula.is_ok()
            && self.operands.iter().any(|operand| operand.selection == Selection::Part)
    }
}

impl Simulation {
    /// The value of each measure up to `end`, or why it has none.
    pub fn measures(&self, end: f64, parts: PartFinder) -> Vec<Result<f64, String>> {
        let mut earlier = Vec::new();
        // A measure draws no random numbers, so any seed will do.
        let mut random = Random::seed_from_u64(0);
        for measure in &self.model.measures {
            let world = MeasureWorld { run: self, end, parts, measure, earlier: &earlier };
            let value = measure.formula.clone().and_then(|formula| {
                let mut env = Env { vars: &[], world: &world, random: &mut random };
                let x = formula.number(&mut env).map_err(|fault| fault.to_string())?;
                if x.is_finite() { Ok(x) } else { Err(format!("the value is {x}")) }
            });
            earlier.push(value);
        }
        earlier
    }
}

/// The run as a measure's formula sees it.
struct MeasureWorld<'a> {
    run: &'a Simulation,
    end: f64,
    parts: PartFinder<'a>,
    measure: &'a MeasureModel,
    earlier: &'a [Result<f64, String>],
}

impl World for MeasureWorld<'_> {
    fn time(&self) -> f64 {
        self.end - self.run.stats_since()
    }

    fn tokens(&self, place: usize) -> u64 {
        self.run.state.world.tokens(place)
    }

    fn marking(&self, place: usize) -> Vec<Value> {
        World::marking(&self.run.state.world, place)
    }

    fn last(&self, transition: usize) -> f64 {
        World::last(&self.run.state.world, transition)
    }

    fn statistic(&self, index: usize, part: Option<&Value>) -> Result<f64, Fault> {
        let Operand { subject, figure, selection, text } = &self.measure.operands[index];
        let none = |why: &str| Fault::new(format!("`{text}` has no value: {why}"));
        let values = match (*subject, part) {
            ((Kind::Measure, i), _) => return self.earlier[i].clone().map_err(|why| none(&why)),
            ((Kind::Monitor, i), _) if let Err(why) = self.run.monitor(i) => return Err(none(why)),
            ((_, i), Some(group)) if *selection == Selection::Group => {
                let tally = self.run.observations(i).map_err(none)?.groups.get(group);
                let lumped = || none(&format!("only the first {MAX_KEYS} groups are told apart"));
                tally.ok_or_else(lumped)?.values()
            }
            (subject, Some(part)) => (self.parts)(subject, part).map_err(|why| none(&why))?,
            ((Kind::Monitor, i), None) => self.run.monitor(i).map_err(none)?.values(),
            ((Kind::Place, p), None) => self.run.place_stats(PlaceIx::new(p), self.end).values(),
            ((Kind::Transition, t), None) => {
                self.run.transition_stats(TransitionIx::new(t), self.end).values()
            }
        };
        values[*figure].ok_or_else(|| match subject.0 {
            Kind::Monitor => none("too few firings were observed"),
            Kind::Place if self.time() > 0.0 => none("no token was there"),
            _ => none("no time has passed"),
        })
    }
}
