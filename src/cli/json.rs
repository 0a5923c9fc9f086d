//! Writes a report as JSON. The keys are promises; docs/commands.md lists them.
//!
//! The statistics are written straight from the report, since a large net has millions.

use rustc_hash::FxHashSet;
use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::{Value, json};

use crate::experiment::{Kind, Plan, Report, Row, Sample, Statistic, Stops, Trajectory};

/// Returns the seed that reproduces this report, with `--first` if it has several replications.
pub fn seed(report: &Report, plan: &Plan) -> u64 {
    if report.replications == 1 { plan.seed_of(plan.replications.start) } else { plan.seed }
}

pub fn report<'a>(report: &'a Report, plan: &Plan) -> impl Serialize + use<'a> {
    let (is_single, Stops { time, steps, dead }) = (report.replications == 1, report.stops);
    let reasons = [("dead", dead), ("steps", steps), ("time", time)];
    let head = json!({
        "seed": seed(report, plan),
        "replications": report.replications,
        "time": report.time,
        "span": report.span,
        "steps": if is_single { json!(report.steps as u64) } else { json!(report.steps) },
        "stopped": reasons.iter().max_by_key(|(_, count)| count).map(|(reason, _)| reason),
        "stops": { "time": time, "steps": steps, "dead": dead },
    });
    let [mut remarks, mut sampled_intervals, mut tail] = [(); 3].map(|()| json!({}));
    for row in &report.rows {
        if let Some(bins) = row.tally.as_ref().and_then(|tally| tally.histogram()) {
            remarks["histograms"][&row.name] =
                json!({ "start": bins.start, "width": bins.width, "counts": bins.counts });
        }
        if let Err(why) = &row.statistics {
            remarks["problems"][plural(row.kind)][&row.name] = json!(why);
        }
    }
    if let Some(samples) = &report.samples {
        tail["samples"] = json!({ "time": samples.time, "places": {} });
        for Trajectory { name, samples } in &samples.places {
            let each =
                |pick: fn(&Sample) -> Option<f64>| samples.iter().map(pick).collect::<Value>();
            tail["samples"]["places"][name] =
                json!({ "mean": each(|s| Some(s.mean)), "sd": each(|s| s.sd) });
            if !is_single {
                sampled_intervals["samples"]["places"][name]["mean"] = each(|s| s.ci95);
            }
        }
    }
    if !report.notes.is_empty() {
        tail["notes"] = json!(report.notes);
    }
    let statistics = |shown| Statistics { rows: &report.rows, shown };
    JsonReport {
        head,
        statistics: Joined(
            statistics(if is_single { Shown::OneRun } else { Shown::Means }),
            remarks,
        ),
        ci95: (!is_single).then(|| Joined(statistics(Shown::Intervals), sampled_intervals)),
        tail,
    }
}

#[derive(serde::Serialize)]
struct JsonReport<'a> {
    #[serde(flatten)]
    head: Value,
    #[serde(flatten)]
    statistics: Joined<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    ci95: Option<Joined<'a>>,
    #[serde(flatten)]
    tail: Value,
}

/// One object: the elements of each kind, then the fields of another object.
struct Joined<'a>(Statistics<'a>, Value);

#[derive(Clone, Copy)]
struct Statistics<'a> {
    rows: &'a [Row],
    shown: Shown,
}

#[derive(Clone, Copy)]
enum Shown {
    /// The values of a single run, in which counts are whole numbers.
    OneRun,
    Means,
    Intervals,
}

/// The elements of one kind, by name.
struct Section<'a>(Statistics<'a>, Kind);

/// One row, and the rows of its breakdown.
struct Element<'a>(&'a Row, Statistics<'a>);

/// The rows of an element's colours, bindings or groups, by label.
struct BreakdownRows<'a>(Statistics<'a>);

fn plural(kind: Kind) -> String {
    format!("{}s", kind.name())
}

impl Shown {
    fn number(self, row: &Row, statistic: Statistic) -> Value {
        row.get(statistic).ok().flatten().map_or(Value::Null, |estimate| match self {
            Self::OneRun if statistic.is_count(row.kind) => (estimate.mean as u64).into(),
            Self::OneRun | Self::Means => estimate.mean.into(),
            Self::Intervals => estimate.ci95.into(),
        })
    }
}

impl Serialize for Joined<'_> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let mut map = to.serialize_map(None)?;
        for kind in Kind::ALL {
            map.serialize_entry(&plural(kind), &Section(self.0, kind))?;
        }
        for (key, value) in self.1.as_object().into_iter().flatten() {
            map.serialize_entry(key, value)?;
        }
        map.end()
    }
}

impl Serialize for Section<'_> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let Self(Statistics { rows, shown }, kind) = *self;
        // Of two monitors or measures with one name, the second is set aside.
        let may_repeat = matches!(kind, Kind::Monitor | Kind::Measure);
        let mut seen = FxHashSet::default();
        let elements = (rows.chunk_by(|_, next| next.part.is_some()))
            .filter_map(<[Row]>::split_first)
            .filter(|(row, _)| row.kind == kind && (!may_repeat || seen.insert(&row.name)));
        to.collect_map(
            elements.map(|(row, rows)| (&row.name, Element(row, Statistics { rows, shown }))),
        )
    }
}

impl Serialize for Element<'_> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let Self(row, breakdown) = *self;
        if row.kind == Kind::Measure {
            return breakdown.shown.number(row, Statistic::Value).serialize(to);
        }
        let mut map = to.serialize_map(None)?;
        for &statistic in row.kind.statistics() {
            map.serialize_entry(statistic.name(), &breakdown.shown.number(row, statistic))?;
        }
        if !breakdown.rows.is_empty() {
            map.serialize_entry(&format!("{}s", row.part_noun()), &BreakdownRows(breakdown))?;
        }
        map.end()
    }
}

impl Serialize for BreakdownRows<'_> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let none = Statistics { rows: &[], ..self.0 };
        let breakdown = self.0.rows.iter();
        to.collect_map(breakdown.filter_map(|row| Some((row.part.as_ref()?, Element(row, none)))))
    }
}
