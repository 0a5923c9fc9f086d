//! The trace as a table or in notation. Its scroll position is a move, not a pixel, so it scrolls
//! through a run of any length.

use std::ops::Range;

use egui::{CursorIcon, FontId, Rect, Role, Sense, Ui, UiBuilder, WidgetInfo, pos2, vec2};

use super::{
    LINE, NOTHING_YET, TEXT, TraceAction, View, body_font, caption, fitted, header, line,
    placeholder, present, write,
};
use crate::app::context::export::Target;
use crate::app::context::{AppContext, export};
use crate::app::theme::{self, colours, size};
use crate::app::widgets::paint;
use crate::drawing::{self, Hue};
use crate::engine::{Describer, EventKind, Transfer};
use crate::experiment::{Cell, Table};
use crate::playback::{Player, Run, RunQuery, TraceWindow};
use crate::text::{TimeFormat, shorten_reals};
use crate::trace::COLUMNS;
use crate::trace::{Row, TokenPick, TokenQuery};

/// The most moves that are copied or exported.
const COPIED: u64 = 20_000;
const SCROLL_BAR: f32 = 12.0;
/// The width that the buttons take in the header.
const BUTTONS: f32 = 235.0;

#[derive(Default)]
pub struct Rows {
    /// The move of the top row, and how many of that move's rows are above it. `None` follows the
    /// present.
    top: Option<(u64, usize)>,
    /// The present move before and after a click on a row. Any other present makes the list follow
    /// it again.
    jump: Option<[u64; 2]>,
    /// Scrolling that has yet to add up to a row.
    slack: f32,
    /// The query for the rows to export to a target, or else to copy as they are shown.
    copying: Option<(RunQuery<(), TraceWindow>, Option<Target>)>,
    /// The present move and the view when the trace was last copied.
    copied: Option<(u64, View)>,
}

impl Rows {
    pub fn anchor(&self) -> Option<u64> {
        self.top.map(|(moves, _)| moves)
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        wording: Describer,
        player: &mut Player,
        stretch: &TraceWindow,
        view: View,
        app: &mut AppContext,
    ) -> Option<TraceAction> {
        let now = present(player);
        if self.jump.is_some_and(|jump| !jump.contains(&now))
            || self.anchor() > Some(stretch.length)
        {
            self.top = None;
            self.jump = None;
        }
        if stretch.rows.is_empty() && stretch.moves.start == 0 {
            placeholder(ui, NOTHING_YET);
            return None;
        }
        let (mut strip, rest) = header(ui);
        self.buttons(&mut strip, wording, player, view, app);
        let (list, bar) = rest.split_left_right_at_x(rest.right() - SCROLL_BAR);
        let fit = ((list.height() / LINE) as usize).max(1);
        let first = self.scroll(ui, rest, bar, stretch, now, fit);
        let columns = columns(wording, stretch, first..first + fit, list.width());
        let cell = |rect: Rect, column: usize| {
            let left = rect.left() + columns[..column].iter().sum::<f32>();
            Rect::from_x_y_ranges(left..=left + columns[column], rect.y_range())
        };
        if view == View::Notation {
            caption(&mut strip, &wording.legend());
        }
        for (column, title) in COLUMNS.iter().enumerate() {
            if view == View::Table && columns[column] > 0.0 {
                write(
                    ui,
                    cell(strip.max_rect(), column),
                    title,
                    theme::semibold(size::TEXT),
                    colours(ui).muted,
                );
            }
        }

        let ui = &mut ui.new_child(UiBuilder::new().max_rect(list));
        let current = stretch.rows.partition_point(|row| row.moves <= now);
        let mut request = None;
        for (index, row) in stretch.rows.iter().enumerate().skip(first).take(fit) {
            let corner = list.min + vec2(0.0, (index - first) as f32 * LINE);
            let rect = Rect::from_min_size(corner, vec2(list.width(), LINE));
            let cells = wording.brief_cells(row, &stretch.times);
            let notation = shorten_reals(&wording.notation(row));
            let name = match view {
                View::Table => format!("Step {}: {} {}", cells[0], cells[2], cells[4]),
                _ => notation.clone(),
            };
            let response = line(ui, rect, index - first, &name, index + 1 == current);
            let ink = if row.moves <= now { colours(ui).text } else { colours(ui).faint };
            for column in (0..if view == View::Table { 5 } else { 2 }).filter(|&c| columns[c] > 0.0)
            {
                let (font, ink) = match (column, row.event.kind) {
                    (2, _) => (theme::semibold(TEXT), ink),
                    (4, EventKind::Interrupted { .. }) => (body_font(), colours(ui).error),
                    _ => (body_font(), ink),
                };
                write(ui, cell(rect, column), &cells[column], font, ink);
            }
            if view == View::Table {
                // A token that the row takes lay in its place one move earlier.
                let taken = chips(
                    ui,
                    cell(rect, 5),
                    wording,
                    row,
                    &row.event.taken,
                    &stretch.times,
                    (row.moves - 1, TokenPick::Behind(0)),
                );
                let put = chips(
                    ui,
                    cell(rect, 6),
                    wording,
                    row,
                    &row.event.put,
                    &stretch.times,
                    (row.moves, TokenPick::Newest),
                );
                request = request.or(taken.or(put).map(TraceAction::Follow));
            } else {
                write(
                    ui,
                    rect.with_min_x(cell(rect, 2).left()),
                    &notation,
                    FontId::monospace(TEXT),
                    ink,
                );
            }
            let details = |ui: &mut Ui| {
                let filled =
                    COLUMNS.iter().zip(&cells).skip(2).filter(|(_, text)| !text.is_empty());
                filled.for_each(|(title, text)| _ = ui.label(format!("{title}  {text}")));
                ui.weak("Click to go to this moment.");
            };
            if response.on_hover_ui_at_pointer(details).clicked() {
                self.top = position(&stretch.rows, first);
                self.jump = Some([now, row.moves]);
                request = Some(TraceAction::Jump(row.moves));
            }
        }
        request
    }

    fn buttons(
        &mut self,
        strip: &mut Ui,
        wording: Describer,
        player: &mut Player,
        view: View,
        app: &mut AppContext,
    ) {
        let now = present(player);
        let help = if now > COPIED {
            "Copies the latest part of this long run. The command “tokenplay simulate --trace” writes a run of any length."
        } else {
            "Copies the trace up to the present."
        };
        let name = if self.copied == Some((now, view)) { "Copied" } else { "Copy trace" };
        if let Some(target) = export::table_menu(strip, "the trace") {
            self.copying = Some((RunQuery::default(), Some(target)));
        }
        if strip.button(name).on_hover_text(help).clicked() {
            self.copying = Some((RunQuery::default(), None));
        }
        if self.top.is_some()
            && strip.button("Follow").on_hover_text("Keep the present in view.").clicked()
        {
            self.top = None;
        }
        let timed = player.is_timed();
        let Some((query, target)) = &mut self.copying else { return };
        let latest = move |run: &mut Run| run.trace_window(now.saturating_sub(COPIED)..now);
        let Some(stretch) = query.ask(player, (), latest) else { return };
        if let Some(target) = *target {
            export::send_table(strip.ctx(), app, target, table(wording, stretch));
            self.copying = None;
            return;
        }
        let mut lines = vec![match view {
            View::Table => COLUMNS.join("\t"),
            _ => wording.legend(),
        }];
        lines.extend(stretch.rows.iter().map(|row| match view {
            View::Table => wording.cells(row, |time| time.to_string()).join("\t"),
            _ => wording.line(row, |time| stretch.times.write(time), timed),
        }));
        strip.ctx().copy_text(lines.join("\n"));
        strip.ctx().request_repaint();
        self.copying = None;
        self.copied = Some((now, view));
    }

    /// Handles the wheel and the scroll bar, and returns the index of the top row.
    fn scroll(
        &mut self,
        ui: &Ui,
        area: Rect,
        bar: Rect,
        stretch: &TraceWindow,
        now: u64,
        fit: usize,
    ) -> usize {
        let rows = &stretch.rows;
        let last = rows.len().saturating_sub(fit);
        let mut first = match self.top {
            Some((moves, above)) => rows.partition_point(|row| row.moves < moves) + above,
            None => (rows.partition_point(|row| row.moves <= now) + fit / 3).saturating_sub(fit),
        }
        .min(last);
        if ui.rect_contains_pointer(area) {
            self.slack -= ui.input(|input| input.smooth_scroll_delta.y) / LINE;
            let by = self.slack.trunc();
            if by != 0.0 {
                self.slack -= by;
                first = first.saturating_add_signed(by as isize).min(last);
                let at_present = first == last && stretch.moves.end == now;
                self.top = position(rows, first).filter(|_| !at_present);
                self.jump = None;
                ui.ctx().request_repaint();
            }
        }
        if last == 0 && stretch.moves.start == 0 {
            return first;
        }
        let moves_of = |index: usize| rows.get(index).map_or(stretch.moves.end, |row| row.moves);
        let shown = moves_of(first + fit) - moves_of(first);
        let hidden = stretch.length.saturating_sub(shown).max(1) as f64;
        let height = (bar.height() * shown as f32 / stretch.length.max(1) as f32).max(24.0);
        let travel = (bar.height() - height).max(1.0);
        let response = ui.interact(bar, ui.make_persistent_id("scroll"), Sense::click_and_drag());
        response.widget_info(|| WidgetInfo::labeled(Role::ScrollBar, true, "Scroll the trace"));
        if let Some(pointer) = response.interact_pointer_pos() {
            let share = ((pointer.y - bar.top() - height / 2.0) / travel).clamp(0.0, 1.0);
            let moves =
                if share == 1.0 { stretch.length } else { (f64::from(share) * hidden) as u64 };
            self.top = Some((moves, 0));
            self.jump = None;
            ui.ctx().request_repaint();
        }
        let share = (self.anchor().unwrap_or(moves_of(first)) as f64 / hidden).min(1.0) as f32;
        let thumb = Rect::from_min_size(
            pos2(bar.left() + 4.0, bar.top() + share * travel),
            vec2(7.0, height),
        );
        let fill = if response.hovered() { colours(ui).muted } else { colours(ui).faint };
        ui.painter().rect_filled(thumb, 4, fill);
        first
    }
}

fn table(wording: Describer, stretch: &TraceWindow) -> Table {
    let cells = |row: &Row| {
        let words = wording.cells(row, |_| String::new()).into_iter().skip(2).map(Cell::Text);
        [Cell::Count(row.step), Cell::Number(row.event.time)].into_iter().chain(words).collect()
    };
    // The title becomes the file's name, so it says when the start of a long run is left out.
    let title = match stretch.rows.first().filter(|_| stretch.moves.start > 0) {
        Some(first) => format!("Trace from step {}", first.step),
        None => "Trace".into(),
    };
    let rows = stretch.rows.iter().map(cells).collect();
    Table { title, columns: COLUMNS.map(String::from).into(), rows }
}

fn position(rows: &[Row], index: usize) -> Option<(u64, usize)> {
    let moves = rows.get(index)?.moves;
    Some((moves, index - rows.partition_point(|row| row.moves < moves)))
}

/// The widths under [`COLUMNS`]; none for a column that this net has no use for.
fn columns(
    wording: Describer,
    stretch: &TraceWindow,
    visible: Range<usize>,
    width: f32,
) -> [f32; 7] {
    let timed = wording.model.is_timed();
    let bound = stretch.rows.iter().any(|row| !row.event.binding.is_empty());
    let held = stretch.rows.iter().any(|row| row.event.kind != EventKind::Fired);
    let digits = |number: f64| 9.0 * (number.max(1.0).log10().floor() as f32 + 1.0);
    let step = (digits(stretch.length as f64) + 14.0).max(44.0);
    let shown = stretch.rows.iter().take(visible.end).skip(visible.start);
    let longest = shown.map(|row| stretch.times.write(row.event.time).len()).max().unwrap_or(0);
    let time = (digits(stretch.span[1]) + 56.0).max(9.0 * longest as f32 + 12.0);
    let time = if timed { time } else { 0.0 };
    let binding = if bound { width * 0.15 } else { 0.0 };
    let event = if held { 88.0 } else { 0.0 };
    let transition = width * 0.15;
    let tokens = width - step - time - transition - binding - event;
    let taken = (tokens / 2.0).min((tokens - BUTTONS - 40.0).max(90.0)).max(0.0);
    [step, time, transition, binding, event, taken, (tokens - taken).max(0.0)]
}

/// Shows the tokens of a row, and returns the one that is clicked.
fn chips(
    ui: &Ui,
    mut cell: Rect,
    wording: Describer,
    row: &Row,
    tokens: &[Transfer],
    times: &TimeFormat,
    (moves, which): (u64, TokenPick),
) -> Option<TokenQuery> {
    let mut clicked = None;
    for (index, moved) in tokens.iter().enumerate() {
        if cell.width() < 56.0 {
            write(
                ui,
                cell.with_max_x(cell.left() + 48.0),
                &format!("+{}", tokens.len() - index),
                body_font(),
                colours(ui).muted,
            );
            break;
        }
        let mut text = shorten_reals(&wording.tokens_at(moved.place, &moved.value, moved.count));
        if moved.ready_at > row.event.time {
            text += &format!(" @ {}", times.write(moved.ready_at));
        }
        let room = cell.width() - if index + 1 < tokens.len() { 44.0 } else { 18.0 };
        let galley = fitted(ui, &text, theme::regular(size::TEXT), colours(ui).text, room);
        let rect = Rect::from_min_size(
            cell.min + vec2(0.0, 2.0),
            vec2(galley.size().x + 12.0, LINE - 4.0),
        );
        let id = ui.make_persistent_id((rect.left() as i32, rect.top() as i32));
        let response =
            ui.interact(rect, id, Sense::CLICK).on_hover_cursor(CursorIcon::PointingHand);
        response.widget_info(|| {
            WidgetInfo::labeled(Role::Button, true, format!("Follow {text} of step {}", row.step))
        });
        let tint = |value: String| paint::colour(ui, drawing::Role::TokenTint(Hue::of(&value)));
        let fill = wording.value(moved.place, &moved.value).map_or(colours(ui).hover, tint);
        ui.painter().rect_filled(rect, 10, fill);
        ui.painter().galley(rect.center() - galley.size() / 2.0, galley, colours(ui).text);
        if response.on_hover_text(format!("{text}\nClick to follow this token.")).clicked() {
            clicked =
                Some(TokenQuery { moves, place: moved.place, value: moved.value.clone(), which });
        }
        cell.min.x = rect.right() + 4.0;
    }
    clicked
}
