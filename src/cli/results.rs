//! Writes a report as text and as files, for `simulate` and `merge`.

use std::path::PathBuf;

use super::plot::{self, PlotFile};
use super::table::{number, table};
use super::{Failure, json, usage_error};
use crate::drawing::chart::Chart;
use crate::engine::{Histogram, Model};
use crate::experiment::{Kind, Plan, Report, Stops, Table, sample_step};
use crate::lang::nearest;
use crate::net::{Band, Net, NodeKind, Study};

#[derive(Clone, clap::Args)]
pub struct Outputs {
    /// Write every figure to a CSV file
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Print the histogram of this monitor
    #[arg(long, value_name = "MONITOR")]
    histogram: Option<String>,
    /// Write that histogram, or else the samples, to a .svg, .png or .csv file
    #[arg(long, value_name = "FILE", value_parser = PlotFile::parse)]
    plot: Option<PlotFile>,
    /// Print and plot the samples of this place only; may be repeated
    #[arg(long = "place", value_name = "NAME")]
    places: Vec<String>,
    #[arg(skip)]
    band: Band,
}

impl Outputs {
    /// Takes from a study whatever the options leave open. The marking is sampled as in the window
    /// if there are places to show, or a plot to draw.
    pub fn apply_study(&mut self, study: &Study, model: &Model, plan: &mut Plan) {
        self.band = study.band;
        let step = plan.sample.or(sample_step(plan.limits, model));
        if self.places.is_empty() && step.is_some() {
            // A port or a fusion place has several names, and the samples use only one.
            let own_name = |name| model.place_named(name).map(|p| &model.places[p].name);
            let places = study.places.iter().flatten();
            self.places = places.map(|name| own_name(name).unwrap_or(name).clone()).collect();
        }
        if !self.places.is_empty() || self.plot.is_some() && self.histogram.is_none() {
            plan.sample = step;
        }
    }

    pub fn reject_labels(&self, net: &Net) -> Result<(), Failure> {
        for name in &self.places {
            net.reject_label(name, NodeKind::Place)?;
        }
        Ok(())
    }

    /// Checks, before the run, that its results can be shown as the options ask.
    pub fn check(
        &self,
        plan: &Plan,
        places: Vec<&str>,
        monitors: Vec<&str>,
    ) -> Result<(), Failure> {
        if self.plot.is_some() && self.histogram.is_none() && plan.sample.is_none() {
            usage_error("--plot needs something to draw; add --sample DT or --histogram MONITOR");
        }
        if !self.places.is_empty() && plan.sample.is_none() {
            usage_error("--place picks among the samples; add --sample DT");
        }
        let wanted = self.places.iter().map(|name| ("place", name, &places));
        for (kind, name, known) in
            wanted.chain(self.histogram.iter().map(|name| ("monitor", name, &monitors)))
        {
            if !known.contains(&name.as_str()) {
                let near = nearest(name, known.iter().copied());
                let help = near.map_or(String::new(), |near| format!("; did you mean {near}?"));
                return Err(Failure(format!("there is no {kind} named {name}{help}")));
            }
        }
        Ok(())
    }

    fn histogram(&self, report: &Report) -> Option<(&str, Option<Histogram>)> {
        let name = self.histogram.as_ref()?;
        let row = report.rows.iter().find(|row| row.kind == Kind::Monitor && row.name == *name)?;
        Some((name, row.tally.as_ref().and_then(|tally| tally.histogram())))
    }

    fn samples(&self, report: &Report) -> Option<crate::experiment::Samples> {
        let mut samples = report.samples.clone()?;
        samples.places.retain(|place| self.places.is_empty() || self.places.contains(&place.name));
        Some(samples)
    }

    pub fn text(&self, report: &Report, plan: &Plan) -> String {
        let mut tables = report.tables();
        tables.extend(
            self.histogram(report).and_then(|(name, bins)| Some(Table::of_histogram(name, &bins?))),
        );
        tables.extend(self.samples(report).map(|samples| samples.table()));
        let paragraphs = [summary(report, plan)].into_iter().chain(tables.iter().map(table));
        let glossary = "`tokenplay simulate --help` explains the headings.".to_owned();
        paragraphs.chain(report.notes.clone()).chain([glossary]).collect::<Vec<_>>().join("\n\n")
    }

    pub fn write(&self, report: &Report) -> Result<(), Failure> {
        if let Some(path) = &self.csv {
            plot::write_csv(&report.long_table(), path)?;
        }
        let Some(file) = &self.plot else { return Ok(()) };
        match (self.histogram(report), self.samples(report)) {
            (Some((name, Some(bins))), _) => {
                file.write(&Chart::histogram(name, &bins), &Table::of_histogram(name, &bins))
            }
            (Some((name, None)), _) => {
                Err(Failure(format!("the monitor {name} observed nothing, so there is no plot")))
            }
            (None, Some(samples)) => file
                .write(&plot::samples(&samples, report.replications, self.band), &samples.table()),
            (None, None) => Ok(()),
        }
    }
}

fn summary(report: &Report, plan: &Plan) -> String {
    let (seed, Stops { time, steps, dead }) = (json::seed(report, plan), report.stops);
    let reached = format!("time {}, step {}", number(report.time), number(report.steps));
    let end = report.span + plan.warm_up;
    let mut words = if report.replications == 1 {
        let ending = match (time, steps) {
            (1, _) => "The time limit was reached",
            (_, 1) => "The step limit was reached",
            _ => "The net died",
        };
        format!("{ending} at {reached} (seed {seed}).")
    } else {
        let endings =
            [(time, "reached the time limit"), (steps, "reached the step limit"), (dead, "died")];
        let endings = endings.iter().filter(|(count, _)| *count > 0);
        let endings: Vec<_> = endings.map(|(count, ending)| format!("{count} {ending}")).collect();
        format!(
            "Of {} replications (seed {seed}), {}, on average at {reached}.\nEach figure is their mean ± the half-width of its 95 % interval.",
            report.replications,
            endings.join(" and ")
        )
    };
    if plan.warm_up > 0.0 {
        words += &format!(" The figures count from time {}.", number(plan.warm_up));
    }
    if dead == 1 && report.replications == 1 && end > report.time && plan.limits.until.is_some() {
        words += &format!(" The figures keep its last marking up to time {}.", number(end));
    }
    words
}
