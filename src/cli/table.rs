//! Lays out plain-text tables for a terminal.

use std::fmt::Write;
use std::iter::repeat_n;

use unicode_width::UnicodeWidthStr;

use crate::experiment::{Cell, Table};
use crate::text::{round_to_digits, significant, write_significant};

/// The significant digits of a number.
const DIGITS: usize = 6;

#[derive(Default)]
struct Column {
    is_interval: bool,
    has_text: bool,
    /// The width in terminal cells, of which a CJK character takes two and a combining mark none.
    width: usize,
}

impl Column {
    fn is_left_aligned(&self) -> bool {
        self.is_interval || self.has_text
    }

    fn write(&self, cell: &Cell, out: &mut String) {
        match cell {
            Cell::Text(text) => out.push_str(text),
            Cell::Count(count) => drop(write!(out, "{count}")),
            Cell::Number(x) if self.is_interval => {
                out.push_str("± ");
                write_significant(round_to_digits(*x, 2), DIGITS, out);
            }
            Cell::Number(x) => write_significant(*x, DIGITS, out),
            Cell::Empty if self.is_left_aligned() => {}
            Cell::Empty => out.push_str(&number(None)),
        }
    }
}

/// Aligns text to the left and numbers to the right, each followed by its interval. Cells beyond
/// the last heading are left out.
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
            column.width = column.width.max(texts[start..].width());
            ends.push(texts.len());
        }
    }

    let (mut out, mut start) = (String::new(), 0);
    for ends in ends.chunks(columns.len().max(1)) {
        let line = out.len();
        for (i, (column, &end)) in columns.iter().zip(ends).enumerate() {
            let text = &texts[std::mem::replace(&mut start, end)..end];
            let gap = if i == 0 { 0 } else { 2 - usize::from(column.is_interval) };
            let padding = column.width - text.width();
            let (before, after) =
                if column.is_left_aligned() { (0, padding) } else { (padding, 0) };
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

/// Writes a number as the tables do, or a dash if there is none.
pub fn number(value: impl Into<Option<f64>>) -> String {
    value.into().map_or("-".into(), |x| significant(x, DIGITS))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_line_up_with_wide_characters_and_combining_marks() {
        let row = |name: &str, count| vec![Cell::Text(name.into()), Cell::Count(count)];
        let rows = vec![row("待ち行列", 1), row("cafe\u{301}", 20), row("Queue", 300)];
        let columns = vec!["place".into(), "個数".into()];
        let text = table(&Table { title: String::new(), columns, rows });
        let lines = ["place     個数", "待ち行列     1", "cafe\u{301}        20", "Queue      300"];
        assert_eq!(text, lines.join("\n"));
    }
}
