//! Shows a table, which a click on a heading sorts.

use std::cmp::Ordering;

use egui::text::{LayoutJob, TextWrapping};
use egui::{Align2, Color32, FontId, Rect, Role, ScrollArea, Sense, Stroke, Ui, WidgetInfo, vec2};

use crate::app::theme::{self, colours, size};
use crate::app::{icons, widgets};
use crate::drawing::text_width;
use crate::experiment::{Cell, Heading, Table, natural_order};
use crate::text::{significant, with_half_width};

const ROW_HEIGHT: f32 = 24.0;
const TEXT_SIZE: f32 = 14.0;
const PADDING: f32 = 8.0;
/// Columns are at least this wide, so that they keep still while a run goes on.
const MIN_COLUMN_WIDTH: f32 = 104.0;
const MAX_COLUMN_WIDTH: f32 = 260.0;
/// The widths of the columns are measured on this many rows.
const MEASURED_ROWS: usize = 200;

#[derive(Default)]
pub struct TableView {
    /// The heading to sort by, and whether the greatest comes first.
    sort: Option<(String, bool)>,
}

/// A column of the table, together with that of its intervals.
struct Column<'a> {
    heading: &'a str,
    index: usize,
    has_interval: bool,
    is_text: bool,
    width: f32,
}

impl TableView {
    /// Fills the space that is left with the columns that have a heading.
    pub fn show(&mut self, ui: &mut Ui, table: &Table, headings: &[Heading]) {
        let table = &table.with_headings(headings);
        let columns = columns(table, ui.available_width() - 12.0);
        let order = self.order(table);
        let width = columns.iter().map(|column| column.width).sum();
        ui.spacing_mut().item_spacing.y = 0.0;
        ScrollArea::horizontal().auto_shrink(false).show(ui, |ui| {
            let (_, rect) = ui.allocate_space(vec2(width, ROW_HEIGHT));
            cells(rect, &columns)
                .for_each(|(cell, column)| self.heading(ui, cell, column, headings));
            ui.painter().hline(rect.x_range(), rect.bottom(), Stroke::new(1.0, colours(ui).faint));
            let list = ScrollArea::vertical().id_salt(&table.title).auto_shrink([true, false]);
            list.min_scrolled_height(ROW_HEIGHT).show_rows(
                ui,
                ROW_HEIGHT,
                order.len(),
                |ui, visible| {
                    visible.for_each(|at| {
                        row(ui, width, &columns, &table.rows[order[at]], at % 2 == 1)
                    });
                },
            );
        });
    }

    /// Returns the table with all its columns, and its rows in the order shown.
    pub fn sorted(&self, table: &Table, headings: &[Heading]) -> Table {
        let order = self.order(&table.with_headings(headings));
        let rows = order.into_iter().map(|index| table.rows[index].clone()).collect();
        Table { title: table.title.clone(), columns: table.columns.clone(), rows }
    }

    fn order(&self, table: &Table) -> Vec<usize> {
        let mut order: Vec<_> = (0..table.rows.len()).collect();
        if let Some((heading, descending)) = &self.sort
            && let Some(column) = table.columns.iter().position(|own| own == heading)
        {
            let cell = |row: usize| table.rows[row].get(column).unwrap_or(&Cell::Empty);
            order.sort_by(|&a, &b| compare(cell(a), cell(b), *descending));
        }
        order
    }

    fn heading(&mut self, ui: &Ui, rect: Rect, column: &Column, headings: &[Heading]) {
        let response = ui.interact(rect, ui.make_persistent_id(column.index), Sense::click());
        let name = || format!("Sort by {}", column.heading);
        response.widget_info(|| WidgetInfo::labeled(Role::Button, true, name()));
        widgets::focus_ring(ui, &response);
        let sort = self.sort.as_ref().filter(|(heading, _)| heading == column.heading);
        let descending = sort.map(|(_, descending)| *descending);
        let is_highlighted = descending.is_some() || response.hovered();
        let ink = if is_highlighted { colours(ui).text } else { colours(ui).muted };
        let text = paint_cell(ui, rect, column, column.heading, theme::semibold(size::TEXT), ink);
        if let Some(descending) = descending {
            let beside = if column.is_text {
                text.right_center() + vec2(10.0, 0.0)
            } else {
                text.left_center() - vec2(10.0, 0.0)
            };
            let icon = if descending { icons::DOWN } else { icons::UP };
            icon.paint(ui.painter(), beside, size::ICON, colours(ui).accent);
        }
        let tooltip = |ui: &mut Ui| {
            if let Some(heading) = headings.iter().find(|each| each.title == column.heading) {
                heading_tooltip(ui, heading);
            }
            widgets::help(ui, "Click to sort.");
        };
        if response.on_hover_ui(tooltip).clicked() {
            // The first click sorts names from A and numbers from the greatest, the second reverses
            // that, and the third restores the order of the net.
            let first = !column.is_text;
            let next = match descending {
                None => Some(first),
                Some(now) if now == first => Some(!first),
                Some(_) => None,
            };
            self.sort = next.map(|descending| (column.heading.into(), descending));
            ui.ctx().request_repaint();
        }
    }
}

/// Fills the tooltip of a column heading.
pub fn heading_tooltip(ui: &mut Ui, heading: &Heading) {
    ui.set_max_width(320.0);
    widgets::heading(ui, heading.title);
    for line in heading.help.lines() {
        ui.label(widgets::prose(ui, line, size::TEXT, colours(ui).text));
    }
}

impl Column<'_> {
    fn is_problem(&self) -> bool {
        self.index > 0 && self.heading == Heading::PROBLEM
    }

    fn text(&self, row: &[Cell]) -> String {
        let interval = row.get(self.index + 1).filter(|_| self.has_interval);
        match (row.get(self.index).unwrap_or(&Cell::Empty), interval) {
            (Cell::Number(mean), Some(Cell::Number(half))) => with_half_width(*mean, *half),
            (Cell::Number(number), _) => significant(*number, 5),
            (Cell::Count(count), _) => count.to_string(),
            (Cell::Text(text), _) => text.replace(char::is_control, " "),
            (Cell::Empty, _) => if self.is_text { "" } else { "–" }.into(),
        }
    }
}

fn columns(table: &Table, room: f32) -> Vec<Column<'_>> {
    let is_interval = |index: usize| {
        let heading = table.columns.get(index).and_then(|own| own.strip_suffix(Table::INTERVAL));
        index > 0 && heading == Some(&table.columns[index - 1])
    };
    let mut columns: Vec<Column> = Vec::new();
    for (index, heading) in table.columns.iter().enumerate().filter(|(i, _)| !is_interval(*i)) {
        let is_text = table.rows.iter().any(|row| matches!(row.get(index), Some(Cell::Text(_))));
        let has_interval = is_interval(index + 1);
        let mut column = Column { heading, index, has_interval, is_text, width: 0.0 };
        let texts = table
            .rows
            .iter()
            .take(MEASURED_ROWS)
            .map(|row| text_width(&column.text(row), TEXT_SIZE));
        let widest = texts.fold(text_width(heading, TEXT_SIZE) + size::ICON, f32::max);
        column.width = (widest + 2.0 * PADDING + 4.0).clamp(MIN_COLUMN_WIDTH, MAX_COLUMN_WIDTH);
        if column.is_problem() {
            column.width = column.width.max(room - columns.iter().map(|c| c.width).sum::<f32>());
        }
        columns.push(column);
    }
    columns
}

fn cells<'a>(line: Rect, columns: &'a [Column]) -> impl Iterator<Item = (Rect, &'a Column<'a>)> {
    columns.iter().scan(line.left(), move |left, column| {
        let cell = Rect::from_x_y_ranges(*left..=*left + column.width, line.y_range());
        *left = cell.right();
        Some((cell, column))
    })
}

fn row(ui: &mut Ui, width: f32, columns: &[Column], row: &[Cell], shaded: bool) {
    let (rect, response) = ui.allocate_exact_size(vec2(width, ROW_HEIGHT), Sense::hover());
    let colours = colours(ui);
    if shaded || response.hovered() {
        let fill = if response.hovered() { colours.hover } else { colours.field };
        ui.painter().rect_filled(rect, 3, fill);
    }
    let texts: Vec<_> = columns.iter().map(|column| column.text(row)).collect();
    for ((cell, column), text) in cells(rect, columns).zip(&texts) {
        let ink = if column.is_problem() { colours.error } else { colours.text };
        paint_cell(ui, cell, column, text, theme::regular(TEXT_SIZE), ink);
    }
    let spoken = |between: &str| {
        let filled = columns.iter().zip(&texts).filter(|(_, text)| !text.is_empty());
        let parts = filled.map(|(column, text)| format!("{} {text}", column.heading));
        parts.collect::<Vec<_>>().join(between)
    };
    response.widget_info(|| WidgetInfo::labeled(Role::Label, true, spoken(", ")));
    response.on_hover_ui_at_pointer(|ui| _ = ui.label(spoken("\n")));
}

/// Paints text at the left of a cell and numbers at the right. Returns the space taken.
fn paint_cell(
    ui: &Ui,
    cell: Rect,
    column: &Column,
    text: &str,
    font: FontId,
    ink: Color32,
) -> Rect {
    let room = cell.shrink2(vec2(PADDING, 0.0));
    let mut job = LayoutJob::simple_singleline(text.into(), font, ink);
    job.wrap = TextWrapping::truncate_at_width(room.width());
    let galley = ui.painter().layout_job(job);
    let align = if column.is_text { Align2::LEFT_CENTER } else { Align2::RIGHT_CENTER };
    let rect = align.align_size_within_rect(galley.size(), room);
    ui.painter().galley(rect.min, galley, ink);
    rect
}

/// Orders numbers before text, and text before empty cells, in either direction.
fn compare(a: &Cell, b: &Cell, descending: bool) -> Ordering {
    let key = |cell: &Cell| match *cell {
        Cell::Count(count) => (0, count as f64),
        Cell::Number(number) => (0, number),
        Cell::Text(_) => (1, 0.0),
        Cell::Empty => (2, 0.0),
    };
    let within = match (a, b) {
        (Cell::Text(a), Cell::Text(b)) => {
            natural_order(&a.to_lowercase()).cmp(&natural_order(&b.to_lowercase()))
        }
        _ => key(a).1.total_cmp(&key(b).1),
    };
    key(a).0.cmp(&key(b).0).then(if descending { within.reverse() } else { within })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_interval_shares_the_column_of_its_mean() {
        let rows = vec![vec![Cell::Number(10.26), Cell::Number(1.5)]];
        let table =
            Table { title: String::new(), columns: vec!["mean".into(), "mean ci95".into()], rows };
        let texts: Vec<_> = columns(&table, 500.0).iter().map(|c| c.text(&table.rows[0])).collect();
        assert_eq!(texts, ["10.3 ± 1.5"]);
    }
}
