//! Results as rows and columns, for the screen and for CSV.

use super::report::part_noun;
use super::{Estimate, Heading, Report, Row, Samples};
use crate::engine::{Histogram, Kind};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Table {
    pub title: String,
    pub columns: Vec<String>,
    pub rows: Vec<Vec<Cell>>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Cell {
    Text(String),
    Count(u64),
    Number(f64),
    Empty,
}

impl From<Option<f64>> for Cell {
    fn from(number: Option<f64>) -> Self {
        number.map_or(Self::Empty, Self::Number)
    }
}

impl Table {
    /// The suffix of a column that holds the half-widths of the column before it.
    pub const INTERVAL: &str = " ci95";

    pub fn of_histogram(monitor: &str, histogram: &Histogram) -> Self {
        let edge = |i: usize| Cell::Number(histogram.start + i as f64 * histogram.width);
        let bins = histogram.counts.iter().enumerate();
        Self {
            title: format!("Histogram of {monitor}"),
            columns: ["from", "below", "count"].map(String::from).into(),
            rows: bins.map(|(i, &count)| vec![edge(i), edge(i + 1), Cell::Count(count)]).collect(),
        }
    }
}

pub(super) fn headings(figure: &str, intervals: bool) -> impl Iterator<Item = String> + use<> {
    [figure.into()].into_iter().chain(intervals.then(|| format!("{figure}{}", Table::INTERVAL)))
}

pub(super) fn cells(estimate: Option<Estimate>, intervals: bool) -> impl Iterator<Item = Cell> {
    let interval = intervals.then(|| estimate.and_then(|e| e.ci95).into());
    [estimate.map(|e| e.mean).into()].into_iter().chain(interval)
}

impl Report {
    /// The tables for people to read: one for each kind of element that the net has, then those per
    /// binding and per colour.
    pub fn tables(&self) -> Vec<Table> {
        let readable = |kind, parts| self.table(kind, parts).with_headings(&Heading::of_kind(kind));
        let tables = [false, true].map(|parts| Kind::ALL.map(|kind| readable(kind, parts)));
        tables.into_iter().flatten().filter(|table| !table.rows.is_empty()).collect()
    }

    /// One table with the column names of a CSV file. A monitor's groups stand beneath it, and not
    /// among the rows per binding.
    pub fn table(&self, kind: Kind, parts: bool) -> Table {
        let is_part = |row: &Row| row.part.is_some() && !row.is_grouped;
        let rows = self.rows.iter().filter(|row| row.kind == kind && is_part(row) == parts);
        let has_groups = rows.clone().any(|row| row.is_grouped);
        let (intervals, faults) =
            (self.replications > 1, rows.clone().any(|row| row.statistics.is_err()));
        let part = (parts || has_groups).then(|| part_noun(kind, has_groups));
        let mut columns: Vec<_> = [kind.name()].into_iter().chain(part).map(String::from).collect();
        columns
            .extend(kind.statistics().iter().flat_map(|figure| headings(figure.name(), intervals)));
        columns.extend(faults.then(|| "problem".into()));
        let line = |row: &Row| {
            let names = [&row.name].into_iter().chain(&row.part);
            let mut line = Vec::with_capacity(columns.len());
            line.extend(names.cloned().map(Cell::Text));
            if has_groups && row.part.is_none() {
                line.push(if row.is_grouped {
                    Cell::Text("all groups".into())
                } else {
                    Cell::Empty
                });
            }
            for &figure in kind.statistics() {
                match row.get(figure).ok().flatten() {
                    Some(only) if !intervals && figure.is_count(kind) => {
                        line.push(Cell::Count(only.mean as u64))
                    }
                    estimate => line.extend(cells(estimate, intervals)),
                }
            }
            line.extend(
                faults.then(|| row.statistics.clone().err().map_or(Cell::Empty, Cell::Text)),
            );
            line
        };
        let (initial, name) = kind.name().split_at(1);
        let per = if parts { format!(" per {}", part_noun(kind, false)) } else { String::new() };
        let title = format!("{}{name}s{per}", initial.to_uppercase());
        let rows = rows.map(line).collect();
        Table { title, columns, rows }
    }

    /// Every statistic in one table, a row for each.
    pub fn long_table(&self) -> Table {
        let columns = ["kind", "name", "part", "figure", "value", "ci95", "problem"];
        let text = |text: Option<String>| text.map_or(Cell::Empty, Cell::Text);
        let rows = self.statistics().into_iter().map(|(key, value)| {
            let names = [
                Some(key.kind.name().into()),
                Some(key.name),
                key.part,
                Some(key.figure.name().into()),
            ];
            let numbers = cells(value.clone().ok().flatten(), true);
            names.map(text).into_iter().chain(numbers).chain([text(value.err())]).collect()
        });
        Table {
            title: "Figures".into(),
            columns: columns.map(String::from).into(),
            rows: rows.collect(),
        }
    }
}

impl Samples {
    pub fn table(&self) -> Table {
        let spread = self.places.iter().flat_map(|place| &place.samples).any(|s| s.sd.is_some());
        let mut columns = vec!["time".into()];
        for place in &self.places {
            columns.extend(headings(&place.name, spread));
            columns.extend(spread.then(|| format!("{} sd", place.name)));
        }
        let line = |(i, &time): (usize, &f64)| {
            let samples = self.places.iter().map(|place| place.samples[i]);
            let numbers = samples.flat_map(|s| {
                [Some(s.mean), s.ci95, s.sd].into_iter().take(if spread { 3 } else { 1 })
            });
            [Some(time)].into_iter().chain(numbers).map(Cell::from).collect()
        };
        Table {
            title: "Samples".into(),
            columns,
            rows: self.time.iter().enumerate().map(line).collect(),
        }
    }
}
