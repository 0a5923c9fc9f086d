//! Parameter sweeps: one experiment for each value of a `val`.

use super::plan::{refuse_ask_policy, round_off};
use super::runner::REPLICATION_UNITS;
use super::series::run_each;
use super::table::{cells, headings};
use super::{Cell, Failure, Plan, Report, StatisticKey, Table};
use crate::engine::{Compiled, Options, compile};
use crate::net::Net;
use crate::task::Progress;

const MAX_POINTS: f64 = 1001.0;

pub type Point = (f64, Result<Report, Failure>);

/// The values from `from` up or down to `to`, which is included if a step lands on it.
pub fn steps_between(from: f64, to: f64, step: f64) -> Result<Vec<f64>, &'static str> {
    if ![from, to, step].iter().all(|x| x.is_finite()) || step == 0.0 {
        return Err("give finite numbers, and a step that is not 0");
    }
    let count = ((to - from).abs() / step.abs() + 1e-9).floor() + 1.0;
    if count > MAX_POINTS {
        return Err("that is more than 1,000 steps; take longer ones");
    }
    let value = |i: u32| {
        let x = from + f64::from(i) * step.copysign(to - from);
        if i > 0 && x.abs() < step.abs() * 1e-9 { 0.0 } else { round_off(x) }
    };
    Ok((0..count as u32).map(value).collect())
}

/// Runs the plan for each value. Every point uses the same seeds, so that neighbours differ by the
/// value rather than by luck. A point that fails does not stop the others.
pub fn sweep(
    net: &Net,
    options: &Options,
    name: &str,
    values: &[f64],
    plan: &Plan,
    progress: &Progress,
) -> Vec<Point> {
    let replications = plan.count().saturating_mul(values.len() as u64);
    progress.expect(replications.saturating_mul(REPLICATION_UNITS));
    let model = |point: usize| {
        let value = values[point];
        if progress.is_cancelled() {
            return Err(Failure::Cancelled);
        }
        // An int serves where a real is expected, but not the other way round.
        let is_whole = value.fract() == 0.0 && value.abs() < 1e15;
        let text = if is_whole { (value as i64).to_string() } else { format!("{value:?}") };
        let mut options = options.clone();
        options.overrides.retain(|(other, _)| other != name);
        options.overrides.push((name.into(), text));
        let Compiled { model, diagnostics } = compile(net, &options);
        let model = model.ok_or_else(|| {
            let told = diagnostics.first().map(|first| {
                let help = first.help.as_ref().map_or(String::new(), |help| format!("; {help}"));
                format!("in {}: {}{help}", first.site.describe(net), first.message)
            });
            Failure::Refused(told.unwrap_or_default())
        })?;
        refuse_ask_policy(&model)?;
        Ok(model)
    };
    values.iter().copied().zip(run_each(values.len(), model, plan, progress)).collect()
}

/// A warning, if several points have results and all are the same. With equal seeds that means
/// that the constant `name` made no difference.
pub fn no_effect<'a>(name: &str, mut reports: impl Iterator<Item = &'a Report>) -> Option<String> {
    let (first, second) = (reports.next()?, reports.next()?);
    let is_flat = first.rows == second.rows && reports.all(|report| report.rows == first.rows);
    is_flat.then(|| {
        format!("`{name}` made no difference to any figure. Check that the net uses it, and not a number in its place")
    })
}

/// A row for each point and a column for each statistic, which `heading` names.
pub fn sweep_table(
    name: &str,
    points: &[Point],
    keys: &[StatisticKey],
    heading: fn(&StatisticKey) -> String,
) -> Table {
    let intervals =
        points.iter().any(|(_, report)| report.as_ref().is_ok_and(|r| r.replications > 1));
    let mut columns = vec![name.to_owned()];
    columns.extend(keys.iter().flat_map(|key| headings(&heading(key), intervals)));
    let line = |(value, report): &Point| {
        let mut problem = report.as_ref().err().map(Failure::to_string);
        let mut line = vec![Cell::Number(*value)];
        for key in keys {
            let estimate = report.as_ref().map_or(Ok(None), |report| report.get(key));
            problem = problem.or(estimate.as_ref().err().map(|why| format!("{key}: {why}")));
            line.extend(cells(estimate.ok().flatten(), intervals));
        }
        (line, problem)
    };
    let (mut rows, problems): (Vec<_>, Vec<_>) = points.iter().map(line).unzip();
    if problems.iter().any(Option::is_some) {
        columns.push("problem".into());
        for (row, problem) in rows.iter_mut().zip(problems) {
            row.push(problem.map_or(Cell::Empty, Cell::Text));
        }
    }
    Table { title: format!("Sweep of {name}"), columns, rows }
}
