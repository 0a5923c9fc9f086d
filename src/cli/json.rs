//! A report as JSON. The keys are promises; docs/commands.md lists them.
//!
//! The figures are written straight from the report, since a large net has millions.

use rustc_hash::FxHashSet;
use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::{Value, json};

use crate::experiment::{Figure, Kind, Plan, Report, Row, Sample, Stops, Trajectory};

/// The seed that gives this report again, with `--first` if it has several replications.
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
        if let Err(why) = &row.figures {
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
    let figures = |shown| Figures { rows: &report.rows, shown };
    Whole {
        head,
        figures: Joined(figures(if is_single { Shown::OneRun } else { Shown::Means }), remarks),
        ci95: (!is_single).then(|| Joined(figures(Shown::Intervals), sampled_intervals)),
        tail,
    }
}

#[derive(serde::Serialize)]
struct Whole<'a> {
    #[serde(flatten)]
    head: Value,
    #[serde(flatten)]
    figures: Joined<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    ci95: Option<Joined<'a>>,
    #[serde(flatten)]
    tail: Value,
}

/// One object: the elements of each kind, then the fields of another object.
struct Joined<'a>(Figures<'a>, Value);

#[derive(Clone, Copy)]
struct Figures<'a> {
    rows: &'a [Row],
    shown: Shown,
}

#[derive(Clone, Copy)]
enum Shown {
    /// Counts are whole numbers.
    OneRun,
    Means,
    Intervals,
}

/// The elements of one kind, by name.
struct Section<'a>(Figures<'a>, Kind);

/// The row of an element or a part, and those of its parts.
struct Element<'a>(&'a Row, Figures<'a>);

/// Colours, bindings or groups, by label.
struct Parts<'a>(Figures<'a>);

fn plural(kind: Kind) -> String {
    format!("{}s", kind.name())
}

impl Shown {
    fn number(self, row: &Row, figure: Figure) -> Value {
        row.get(figure).ok().flatten().map_or(Value::Null, |estimate| match self {
            Self::OneRun if figure.is_count(row.kind) => (estimate.mean as u64).into(),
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
        let Self(Figures { rows, shown }, kind) = *self;
        // Of two monitors or measures with one name, the second is set aside.
        let (may_repeat, mut seen) =
            (matches!(kind, Kind::Monitor | Kind::Measure), FxHashSet::default());
        let elements = (rows.chunk_by(|_, next| next.part.is_some()))
            .filter_map(<[Row]>::split_first)
            .filter(|(row, _)| row.kind == kind && (!may_repeat || seen.insert(&row.name)));
        to.collect_map(
            elements.map(|(row, rows)| (&row.name, Element(row, Figures { rows, shown }))),
        )
    }
}

impl Serialize for Element<'_> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let Self(row, parts) = *self;
        if row.kind == Kind::Measure {
            return parts.shown.number(row, Figure::Value).serialize(to);
        }
        let mut map = to.serialize_map(None)?;
        for &figure in row.kind.figures() {
            map.serialize_entry(figure.name(), &parts.shown.number(row, figure))?;
        }
        if !parts.rows.is_empty() {
            map.serialize_entry(&format!("{}s", row.part_noun()), &Parts(parts))?;
        }
        map.end()
    }
}

impl Serialize for Parts<'_> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let none = Figures { rows: &[], ..self.0 };
        let parts = self.0.rows.iter();
        to.collect_map(parts.filter_map(|row| Some((row.part.as_ref()?, Element(row, none)))))
    }
}
