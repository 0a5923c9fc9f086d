//! `tokenplay sweep`: repeats an experiment for several values of a constant.

use std::fmt::Display;
use std::path::PathBuf;

use serde_json::{Value, json};

use super::input::Input;
use super::plan::PlanOptions;
use super::plot::{self, PlotFile};
use super::simulate::with_replay_hint;
use super::table::table;
use super::{Failure, help, print, print_json, progress};
use crate::engine::{Model, Options, compile};
use crate::experiment::{
    self, Kind, Plan, Point, Statistic, StatisticKey, steps_between, sweep_table,
};
use crate::lang::{nearest, parse_number};
use crate::net::{Measure, Net, Site, Study};
use crate::task::Progress;

#[derive(clap::Args)]
#[command(after_long_help = format!("{}\n\n{}", experiment::glossary(), help::SWEEP))]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    /// The `val` and its values: NAME=FROM:TO:STEP or NAME=A,B,C
    #[arg(long, value_name = "NAME=VALUES", value_parser = variation, required_unless_present = "study")]
    vary: Option<(String, Vec<f64>)>,
    /// What to show, written like a measure; may be repeated [default: the net's measures]
    #[arg(long = "figure", value_name = "FORMULA")]
    formulas: Vec<String>,
    #[command(flatten)]
    plan_options: PlanOptions,
    /// Write the chosen figures, or else all, to a CSV file
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Plot the figures shown to a .svg or .png file
    #[arg(long, value_name = "FILE", value_parser = PlotFile::parse)]
    plot: Option<PlotFile>,
}

/// Parses the value of `--vary` into the constant's name and its values.
fn variation(text: &str) -> Result<(String, Vec<f64>), &'static str> {
    const USAGE: &str = "write it like load=0.1:0.9:0.1 (from, to, step) or n=2,3,5";
    let (name, values) = text.split_once('=').ok_or(USAGE)?;
    let numbers = |separator| {
        values.split(separator).map(|text| parse_number(text).ok()).collect::<Option<Vec<_>>>()
    };
    let values = match numbers(':').as_deref() {
        Some(&[from, to, step]) => steps_between(from, to, step)?,
        _ => numbers(',').ok_or(USAGE)?,
    };
    Ok((name.trim().into(), values))
}

/// What to vary and what to show: the options, or else the study's choices.
struct Request {
    name: String,
    values: Vec<f64>,
    statistic: Option<StatisticKey>,
    formulas: Vec<String>,
}

impl Request {
    fn new(
        arguments: &Arguments,
        study: Option<&Study>,
        net: &Net,
        model: &Model,
    ) -> Result<Self, Failure> {
        let sweep = study.and_then(|study| study.sweep.as_ref());
        let refuse = |problem: &dyn Display, option: &str| {
            let study = study.map_or("", |study| &study.name);
            Failure(format!(
                "in study {study}: {problem}; set it in Experiment mode, or give {option}"
            ))
        };
        let (name, values) = match (&arguments.vary, sweep) {
            (Some(vary), _) => vary.clone(),
            (None, Some(sweep)) => {
                let declared = experiment::constants(&net.declarations);
                let constant =
                    sweep.constant_in(&declared).map_err(|why| refuse(&why, "--vary"))?;
                (sweep.constant.clone(), sweep.values(constant))
            }
            (None, None) => return Err(refuse(&"It has no sweep", "--vary")),
        };
        let mut request =
            Self { name, values, statistic: None, formulas: arguments.formulas.clone() };
        if let Some(sweep) = sweep
            && request.formulas.is_empty()
        {
            request.statistic = sweep.key(model).map_err(|why| refuse(&why, "--figure"))?;
            if !sweep.formula.trim().is_empty() {
                request.formulas.push(sweep.formula.trim().into());
            }
        }
        Ok(request)
    }
}

/// Whether a statistic needs a breakdown by colour or binding. A monitor's groups do not.
fn needs_breakdown(key: &StatisticKey, model: &Model) -> bool {
    let mut grouped = model.monitors.iter().filter(|monitor| monitor.group.is_some());
    let is_group = key.kind == Kind::Monitor && grouped.any(|monitor| monitor.name == key.name);
    key.part.is_some() && !is_group
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let Arguments { input, plan_options, .. } = arguments;
    let loaded = input.load()?;
    let model = loaded.model?;
    let study = plan_options.study(&loaded.net)?;
    let mut plan = plan_options.plan(study, 0);
    let request = Request::new(arguments, study, &loaded.net, &model)?;
    let Request { name, values, statistic, formulas } = &request;
    plan.breakdown |= statistic.as_ref().is_some_and(|key| needs_breakdown(key, &model));
    let constants = model.declarations.constants().into_iter();
    let numbers: Vec<_> =
        constants.filter_map(|(name, value)| value.as_f64().map(|_| name)).collect();
    if !numbers.contains(&name.as_str()) {
        let near = nearest(name, numbers);
        let help = near.map_or("declare one".into(), |near| format!("did you mean {near}?"));
        return Err(Failure(format!("there is no `val {name}` that is a number; {help}")));
    }
    let options = Options { overrides: input.overrides.clone(), ..Options::default() };
    let mut net = loaded.net;
    let origin = if arguments.formulas.is_empty() { "the study's formula" } else { "--figure" };
    let added = add_measures(&mut net, &options, formulas, origin)?;

    let progress = Progress::default();
    let work = || experiment::sweep(&net, &options, name, values, &plan, &progress);
    let mut points = progress::with_bar(&progress, true, work);
    for report in points.iter_mut().filter_map(|(_, report)| report.as_mut().ok()) {
        for (row, formula) in report.rows.iter_mut().rev().zip(added.iter().rev()) {
            row.name = formula.to_string();
        }
    }

    let reports = points.iter().filter_map(|(_, report)| report.as_ref().ok());
    if let Some(warning) = experiment::no_effect(name, reports) {
        super::print_stderr(&format!("warning: {warning}"));
    }
    let formulas = formulas.iter().map(|formula| measure_key(formula));
    let chosen: Vec<_> = statistic.iter().cloned().chain(formulas).collect();
    let (shown, all) = if statistic.is_some() || !arguments.formulas.is_empty() {
        (chosen.clone(), chosen)
    } else {
        default_keys(&points, &chosen)
    };
    if input.json {
        print_json(&to_json(name, &points, &plan))
    } else {
        print(&table(&sweep_table(name, &points, &shown, StatisticKey::title)))
    }?;
    if let Some(path) = &arguments.csv {
        plot::write_csv(&sweep_table(name, &points, &all, StatisticKey::to_string), path)?;
    }
    if let Some(file) = &arguments.plot {
        let numbers = sweep_table(name, &points, &shown, StatisticKey::to_string);
        file.write(&plot::sweep(name, &points, &shown), &numbers)?;
    }
    let failed = points.iter().find_map(|(value, report)| Some((value, report.as_ref().err()?)));
    failed.map_or(Ok(()), |(value, why)| {
        Err(Failure(format!("with --set {name}={value}, {}", with_replay_hint(why))))
    })
}

/// Appends each formula that is not a measure already, under a made-up name, and returns those.
fn add_measures<'a>(
    net: &mut Net,
    options: &Options,
    formulas: &'a [String],
    origin: &str,
) -> Result<Vec<&'a str>, Failure> {
    let (own, mut added) = (net.measures.len(), Vec::new());
    for formula in formulas {
        if net.measures[..own].iter().all(|measure| measure.name != *formula) {
            let mut name = format!("figure_{}", added.len());
            while net.declarations.contains(&name) || net.measures.iter().any(|m| m.name == name) {
                name.push('_');
            }
            net.measures.push(Measure { name, value: formula.clone() });
            added.push(formula.as_str());
        }
    }
    for diagnostic in compile(net, options).diagnostics {
        if let Site::Measure(i) = diagnostic.site
            && let Some(formula) = i.checked_sub(own).map(|i| added[i])
        {
            let help = diagnostic.help.map_or(String::new(), |help| format!("; {help}"));
            return Err(Failure(format!("in {origin} {formula}: {}{help}", diagnostic.message)));
        }
    }
    Ok(added)
}

fn measure_key(name: &str) -> StatisticKey {
    StatisticKey { kind: Kind::Measure, name: name.into(), part: None, figure: Statistic::Value }
}

/// Returns the statistics to show if none is chosen, and those for a CSV file. `formulas` were
/// added to the net's own measures.
fn default_keys(
    points: &[Point],
    formulas: &[StatisticKey],
) -> (Vec<StatisticKey>, Vec<StatisticKey>) {
    let reports = points.iter().filter_map(|(_, report)| report.as_ref().ok());
    let all: indexmap::IndexSet<_> =
        reports.flat_map(|report| report.statistics()).map(|(key, _)| key).collect();
    let has_measures = all.iter().any(|key| key.kind == Kind::Measure && !formulas.contains(key));
    let is_shown = |key: &&StatisticKey| match key.figure {
        Statistic::Value => true,
        Statistic::Mean | Statistic::Throughput => !has_measures && key.part.is_none(),
        _ => false,
    };
    let shown = all.iter().filter(is_shown).cloned().collect();
    // Mean waits come last, so that the columns of the first release keep their positions.
    let mut all: Vec<_> = all.into_iter().collect();
    all.sort_by_key(|key| key.figure == Statistic::MeanWait);
    (shown, all)
}

fn to_json(name: &str, points: &[Point], plan: &Plan) -> Value {
    let point = |(value, report): &Point| {
        let mut point = match report {
            Ok(report) => json!(super::json::report(report, plan)),
            Err(failure) => json!({ "error": failure.to_string() }),
        };
        point["value"] = json!(value);
        point
    };
    json!({ "vary": name, "points": points.iter().map(point).collect::<Value>() })
}
