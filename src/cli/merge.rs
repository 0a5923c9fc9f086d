//! `tokenplay merge`: joins the saved parts of a study and reports on the whole.

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::results::Outputs;
use super::{Failure, json, print, print_json, print_stderr};
use crate::experiment::Kind;
use crate::formats::part::{self, Part};

#[derive(clap::Args)]
pub struct Arguments {
    /// Files from `tokenplay simulate --save`, in any order
    #[arg(value_name = "PART", required = true)]
    parts: Vec<PathBuf>,
    /// Print JSON instead of tables
    #[arg(long)]
    json: bool,
    /// Save the result as a part again
    #[arg(long, value_name = "PART")]
    save: Option<PathBuf>,
    #[command(flatten)]
    outputs: Outputs,
}

pub fn run(Arguments { parts, json, save, outputs }: &Arguments) -> Result<(), Failure> {
    let Some((first, others)) = parts.split_first() else { return Ok(()) };
    let mut whole = part::open(first)?;
    for path in others {
        add(&mut whole, part::open(path)?).map_err(|Failure(why)| {
            Failure(format!("{} cannot be merged with the parts before it: {why}", path.display()))
        })?;
    }
    let mut next = 0;
    for range in whole.study.ranges() {
        if next < range.start {
            print_stderr(&format!(
                "warning: no part holds replications {next} to {}",
                range.start - 1
            ));
        }
        next = range.end;
    }

    let (report, plan) = (whole.study.report(), whole.study.plan());
    let names =
        |kind| report.rows.iter().filter(|row| row.kind == kind).map(|row| &*row.name).collect();
    outputs.check(&plan, names(Kind::Place), names(Kind::Monitor))?;
    if *json {
        print_json(&json::report(&report, &plan))
    } else {
        print(&outputs.text(&report, &plan))
    }?;
    outputs.write(&report)?;
    Ok(save.as_ref().map_or(Ok(()), |path| part::save(whole, path))?)
}

fn add(whole: &mut Part, part: Part) -> Result<(), Failure> {
    let settings = |part: &Part| part.overrides.iter().cloned().collect::<BTreeMap<_, _>>();
    if !whole.net.same_meaning(&part.net) {
        return Err(Failure("their nets differ; run every part on the same file".into()));
    }
    if settings(whole) != settings(&part) {
        return Err(Failure("their --set values differ; give every part the same ones".into()));
    }
    Ok(whole.study.merge(part.study)?)
}
