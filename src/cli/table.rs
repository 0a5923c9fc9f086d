//! Plain-text tables.

use std::fmt::Write;
use std::iter::repeat_n;

use crate::experiment::{Cell, Table};

#[derive(Default)]
struct Column {
    is_interval: bool,
    has_text: bool,
    width: usize,
}

impl Column {
    fn is_to_left(&self) -> bool {
        self.is_interval || self.has_text
    }

    fn write(&self, cell: &Cell, out: &mut String) {
        match cell {
            Cell::Text(text) => out.push_str(text),
            Cell::Count(count) => drop(write!(out, "{count}")),
            Cell::Number(x) if self.is_interval => {
                out.push_str("± ");
                write_figure(format!("{x:.1e}").parse().unwrap_or(*x), out);
            }
            Cell::Number(x) => write_figure(*x, out),
            Cell::Empty if self.is_to_left() => {}
            Cell::Empty => out.push_str(&figure(None)),
        }
    }
}

/// Text to the left and figures to the right, each followed by its interval. Cells beyond the last
/// heading are left out.
pub fn table(table: &Table) -> String {
    let (mut columns, mut headings) = (Vec::new(), Vec::new());
    for heading in &table.columns {
        let is_interval = heading.ends_with(Table::INTERVAL);
        columns.push(Column { is_interval, ..Column::default() });
        headings.push(if is_interval { Cell::Empty } else { Cell::Text(heading.clone()) });
    }
    for row in &table.rows {
        for (column, cell) in columns.iter_mut().zip(row) {
            column.has_text |= matches!(cell, Cell::Text(_));
        }
    }

    // All cells are written end to end, since a string for each would be slow in a large net.
    let (mut texts, mut ends) = (String::new(), Vec::new());
    for row in [&headings].into_iter().chain(&table.rows) {
        for (column, cell) in columns.iter_mut().zip(row) {
            let start = texts.len();
            column.write(cell, &mut texts);
            column.width = column.width.max(texts[start..].chars().count());
            ends.push(texts.len());
        }
    }

    let (mut out, mut start) = (String::new(), 0);
    for ends in ends.chunks(columns.len().max(1)) {
        let line = out.len();
        for (i, (column, &end)) in columns.iter().zip(ends).enumerate() {
            let text = &texts[std::mem::replace(&mut start, end)..end];
            let gap = if i == 0 { 0 } else { 2 - usize::from(column.is_interval) };
            let padding = column.width - text.chars().count();
            let (before, after) = if column.is_to_left() { (0, padding) } else { (padding, 0) };
            out.extend(repeat_n(' ', gap + before));
            out.push_str(text);
            out.extend(repeat_n(' ', after));
        }
        out.truncate(line + out[line..].trim_end().len());
        out.push('\n');
    }
    out.pop();
    out
}

/// Six significant digits, but never fewer than the whole part has; a dash if there is no value.
pub fn figure(value: impl Into<Option<f64>>) -> String {
    let Some(x) = value.into() else { return "-".into() };
    let mut text = String::new();
    write_figure(x, &mut text);
    text
}

fn write_figure(x: f64, out: &mut String) {
    // Writing to a string cannot fail.
    let _ = match x.abs() {
        0.0 => write!(out, "{x}"),
        size if !(1e-5..1e15).contains(&size) => write!(out, "{x:.5e}"),
        size if size >= 1e5 => write!(out, "{x:.0}"),
        size => {
            let decimals = (5.0 - size.log10().floor()).max(1.0) as usize;
            let written = write!(out, "{x:.decimals$}");
            out.truncate(out.trim_end_matches('0').trim_end_matches('.').len());
            written
        }
    };
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn figures_are_rounded_as_in_scientific_notation() {
        for power in -5..5 {
            for digits in [1.0, 1.0000004, 1.2345678, -2.5, 9.999994, 9.999996, 9.999999999999998] {
                let x: f64 = format!("{digits}e{power}").parse().unwrap();
                assert_eq!(figure(x), format!("{x:.5e}").parse::<f64>().unwrap().to_string());
            }
        }
    }

    #[test]
    fn figures_keep_six_digits() {
        let shown = [0.0, 2.0 / 3.0, 12.5, 1234567.8, 1e-9].map(figure);
        assert_eq!(shown, ["0", "0.666667", "12.5", "1234568", "1.00000e-9"]);
    }
}
