//! Writes tables as comma-separated values that a spreadsheet opens correctly.

use crate::experiment::{Cell, Table};

/// Numbers keep all their digits. Text outside ASCII is announced by a byte order mark, without
/// which some spreadsheets guess another encoding.
pub fn write(table: &Table) -> String {
    let heading = table.columns.iter().map(|column| text(column)).collect::<Vec<_>>().join(",");
    let rows = table.rows.iter().map(|row| row.iter().map(field).collect::<Vec<_>>().join(","));
    let lines: String = [heading].into_iter().chain(rows).map(|line| line + "\r\n").collect();
    if lines.is_ascii() { lines } else { format!("\u{feff}{lines}") }
}

fn field(cell: &Cell) -> String {
    match cell {
        Cell::Text(words) => text(words),
        Cell::Count(count) => count.to_string(),
        Cell::Number(x) if *x == 0.0 || (1e-5..1e15).contains(&x.abs()) => x.to_string(),
        Cell::Number(x) if x.is_finite() => format!("{x:e}"),
        Cell::Number(_) | Cell::Empty => String::new(),
    }
}

/// A leading apostrophe keeps a spreadsheet from taking text for a formula.
fn text(words: &str) -> String {
    let is_formula = words.trim_start().starts_with(['=', '+', '-', '@']);
    let words = if is_formula { format!("'{words}") } else { words.into() };
    // Excel takes a file that begins with `ID` for another format.
    if words.contains([',', ';', '"', '\t', '\r', '\n']) || words.starts_with("ID") {
        format!("\"{}\"", words.replace('"', "\"\""))
    } else {
        words
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_stays_text_and_numbers_keep_their_digits() {
        let texts = ["=1+1", "say \"a, b\"", "Köln"].map(|words| Cell::Text(words.into()));
        let numbers = [Cell::Number(-0.1 - 0.2), Cell::Empty, Cell::Count(7)];
        let columns = ["ID", "-b", "c"].map(String::from).into();
        let table =
            Table { title: String::new(), columns, rows: vec![texts.into(), numbers.into()] };
        assert_eq!(
            write(&table),
            "\u{feff}\"ID\",'-b,c\r\n'=1+1,\"say \"\"a, b\"\"\",Köln\r\n-0.30000000000000004,,7\r\n"
        );
    }
}
