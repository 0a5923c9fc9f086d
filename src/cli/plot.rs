//! Plots of results, written to files.

use std::path::{Path, PathBuf};

use super::Failure;
use crate::drawing::chart::{Chart, Series, Style};
use crate::drawing::{Hue, Palette};
use crate::experiment::{Point, Samples, StatisticKey, Table};
use crate::formats::{csv, png, svg, write_atomically};
use crate::net::Band;

/// A file to write a plot to, in the format that its extension names.
#[derive(Clone)]
pub struct PlotFile {
    path: PathBuf,
    format: PlotFormat,
}

#[derive(Clone, Copy)]
enum PlotFormat {
    Svg,
    Png,
    Csv,
}

impl PlotFile {
    pub fn parse(text: &str) -> Result<Self, &'static str> {
        let format = match text.rsplit_once('.').map(|(_, end)| end.to_lowercase()).as_deref() {
            Some("svg") => PlotFormat::Svg,
            Some("png") => PlotFormat::Png,
            Some("csv") => PlotFormat::Csv,
            _ => return Err("end the name with .svg, .png or .csv"),
        };
        Ok(Self { path: text.into(), format })
    }

    pub fn write(&self, chart: &Chart, numbers: &Table) -> Result<(), Failure> {
        let bytes = match self.format {
            PlotFormat::Svg => svg::write(&chart.picture(), Palette::Light).into_bytes(),
            PlotFormat::Png => png::write(&chart.picture(), Palette::Light)?,
            PlotFormat::Csv => return write_csv(numbers, &self.path),
        };
        Ok(write_atomically(&self.path, &bytes)?)
    }
}

pub fn write_csv(table: &Table, path: &Path) -> Result<(), Failure> {
    Ok(write_atomically(path, csv::write(table).as_bytes())?)
}

pub fn samples(samples: &Samples, replications: u64, band: Band) -> Chart {
    let series = samples.places.iter().enumerate().map(|(i, place)| {
        Series::of_samples(&place.name, Hue::nth(i), &samples.time, &place.samples, |s| {
            s.half_width(band)
        })
    });
    let title = match replications {
        1 => "Samples of the marking".into(),
        _ if band == Band::Interval => {
            format!("Mean of {replications} replications, with 95 % bands")
        }
        _ => format!("Mean of {replications} replications, with the standard deviation"),
    };
    Chart::new(title, "time", "tokens", series.collect())
}

pub fn sweep(name: &str, points: &[Point], keys: &[StatisticKey]) -> Chart {
    let mut points: Vec<_> = points.iter().collect();
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    let series = keys.iter().enumerate().map(|(i, key)| {
        let estimate = |(value, report): &&Point| {
            (*value, report.as_ref().ok().and_then(|report| report.get(key).ok()?))
        };
        let estimates: Vec<_> = points.iter().map(estimate).collect();
        Series::of_estimates(&key.title(), Hue::nth(i), Style::Joined, &estimates)
    });
    let y_label = if let [only] = keys { only.title() } else { "value".into() };
    Chart::new(format!("Sweep of {name}"), name, y_label, series.collect())
}
