//! `tokenplay sweep`

use std::path::PathBuf;

use serde_json::{Value, json};

use super::input::Input;
use super::plan::Planning;
use super::plot::{self, PlotFile};
use super::simulate::worded;
use super::table::table;
use super::{Failure, print, print_json, progress};
use crate::engine::{Options, compile};
use crate::experiment::{
    self, Control, Figure, FigureKey, Kind, Plan, Point, steps_between, sweep_table,
};
use crate::lang::nearest;
use crate::lang::typed_number;
use crate::net::{Measure, Net, Site};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    /// The `val` and its values: NAME=FROM:TO:STEP or NAME=A,B,C
    #[arg(long, value_name = "NAME=VALUES", value_parser = variation)]
    vary: (String, Vec<f64>),
    /// What to show, written like a measure; may be repeated [default: the net's measures]
    #[arg(long = "figure", value_name = "FORMULA")]
    figures: Vec<String>,
    #[command(flatten)]
    planning: Planning,
    /// Write the chosen figures, or else all, to a CSV file
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Plot the figures shown to a .svg or .png file
    #[arg(long, value_name = "FILE", value_parser = PlotFile::parse)]
    plot: Option<PlotFile>,
}

fn variation(text: &str) -> Result<(String, Vec<f64>), &'static str> {
    const USAGE: &str = "write it like load=0.1:0.9:0.1 (from, to, step) or n=2,3,5";
    let (name, values) = text.split_once('=').ok_or(USAGE)?;
    let numbers = |separator| {
        values.split(separator).map(|text| typed_number(text).ok()).collect::<Option<Vec<_>>>()
    };
    let values = match numbers(':').as_deref() {
        Some(&[from, to, step]) => steps_between(from, to, step)?,
        _ => numbers(',').ok_or(USAGE)?,
    };
    Ok((name.trim().into(), values))
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let Arguments { input, vary: (name, values), figures, .. } = arguments;
    let plan = arguments.planning.plan(0, None);
    let loaded = input.load()?;
    let (model, mut net) = (loaded.model?, loaded.net);
    let constants = model.declarations.constants().into_iter();
    let numbers: Vec<_> =
        constants.filter_map(|(name, value)| value.as_f64().map(|_| name)).collect();
    if !numbers.contains(&name.as_str()) {
        let near = nearest(name, numbers);
        let help = near.map_or("declare one".into(), |near| format!("did you mean {near}?"));
        return Err(Failure(format!("there is no `val {name}` that is a number; {help}")));
    }
    let options = Options { overrides: input.overrides.clone(), ..Options::default() };
    let added = add_measures(&mut net, &options, figures)?;

    let control = Control::default();
    let work = || experiment::sweep(&net, &options, name, values, &plan, &control);
    let mut points = progress::during(&control, true, work);
    for report in points.iter_mut().filter_map(|(_, report)| report.as_mut().ok()) {
        for (row, formula) in report.rows.iter_mut().rev().zip(added.iter().rev()) {
            row.name = formula.to_string();
        }
    }

    let (shown, all) = keys(&points, figures);
    let numbers = sweep_table(name, &points, &shown);
    if input.json { print_json(&to_json(name, &points, &plan)) } else { print(&table(&numbers)) }?;
    if let Some(path) = &arguments.csv {
        plot::write_csv(&sweep_table(name, &points, &all), path)?;
    }
    if let Some(file) = &arguments.plot {
        file.write(&plot::sweep(name, &points, &shown), &numbers)?;
    }
    let failed = points.iter().find_map(|(value, report)| Some((value, report.as_ref().err()?)));
    failed.map_or(Ok(()), |(value, why)| {
        Err(Failure(format!("with --set {name}={value}, {}", worded(why))))
    })
}

/// Appends each formula that is not a measure already, under a made-up name, and returns those.
fn add_measures<'a>(
    net: &mut Net,
    options: &Options,
    formulas: &'a [String],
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
            return Err(Failure(format!("in --figure {formula}: {}{help}", diagnostic.message)));
        }
    }
    Ok(added)
}

/// The figures to show, and those for a CSV file.
fn keys(points: &[Point], formulas: &[String]) -> (Vec<FigureKey>, Vec<FigureKey>) {
    if !formulas.is_empty() {
        let key = |name: &String| FigureKey {
            kind: Kind::Measure,
            name: name.clone(),
            part: None,
            figure: Figure::Value,
        };
        let keys: Vec<_> = formulas.iter().map(key).collect();
        return (keys.clone(), keys);
    }
    let reports = points.iter().filter_map(|(_, report)| report.as_ref().ok());
    let all: indexmap::IndexSet<_> =
        reports.flat_map(|report| report.figures()).map(|(key, _)| key).collect();
    let has_measures = all.iter().any(|key| key.kind == Kind::Measure);
    let is_shown = |key: &&FigureKey| match key.figure {
        Figure::Value => true,
        Figure::Mean | Figure::Throughput => !has_measures && key.part.is_none(),
        _ => false,
    };
    (all.iter().filter(is_shown).cloned().collect(), all.into_iter().collect())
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
