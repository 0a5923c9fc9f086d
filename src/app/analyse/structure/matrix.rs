//! The incidence matrix and the state equation, with the numbers of the token game. Only the
//! visible cells are painted, so a large matrix is as fast as a small one.

use std::collections::BTreeMap;
use std::ops::Range;

use egui::{Align, Align2, Color32, Layout, Rect, Role, ScrollArea, Sense, Stroke, Ui, WidgetInfo};
use egui::{Vec2, pos2, vec2};

use super::truncated_galley;
use crate::analysis::structure::PtNet;
use crate::app::analyse::ViewContext;
use crate::app::context::export;
use crate::app::theme::{self, colours, size};
use crate::app::widgets;
use crate::drawing::text_width;

const ROW_HEIGHT: f32 = 26.0;
/// The height of the transitions' names and of the row of σ beneath them.
const HEADER_HEIGHT: f32 = 2.0 * ROW_HEIGHT;
/// The width of each of M, M₀ and C·σ, with the sign before it.
const TERM_WIDTH: f32 = 54.0;
const MAX_EXPORTED_ENTRIES: usize = 2_000_000;

pub struct Matrix {
    name_width: f32,
    column_width: f32,
    place: Option<usize>,
    transition: Option<usize>,
    has_resets: bool,
}

/// The geometry of the matrix in this frame.
struct Grid {
    view: Rect,
    /// The area in which the entries scroll.
    body: Rect,
    offset: Vec2,
    cell: Vec2,
}

impl Grid {
    fn range(&self, axis: usize, count: usize) -> Range<usize> {
        let at = |distance: f32| (distance / self.cell[axis]) as usize;
        at(self.offset[axis])..count.min(at(self.offset[axis] + self.body.size()[axis]) + 1)
    }

    fn cell(&self, place: usize, transition: usize) -> Rect {
        let corner = vec2(transition as f32, place as f32) * self.cell - self.offset;
        Rect::from_min_size(self.body.min + corner, self.cell)
    }
}

impl Matrix {
    pub fn new(net: &PtNet) -> Self {
        let width = |name: &String| text_width(name, size::TEXT) + 22.0;
        let name_width = net.places.iter().map(|p| width(&p.name)).fold(60.0, f32::max);
        let column_width = net.transitions.iter().map(|t| width(&t.name)).fold(50.0, f32::max);
        Self {
            name_width: name_width.min(170.0),
            column_width: column_width.min(150.0),
            place: None,
            transition: None,
            has_resets: net.places.iter().any(|place| place.is_reset),
        }
    }

    pub fn show(&mut self, ui: &mut Ui, context: &mut ViewContext, net: &PtNet) {
        ui.horizontal(|ui| {
            widgets::heading(ui, "State equation: M = M₀ + C·σ");
            if net.entries() <= MAX_EXPORTED_ENTRIES {
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                    export::table_button(ui, context.app, "Incidence matrix", || net.table());
                });
            }
        });
        widgets::help(
            ui,
            "Each column of C is what one firing adds and takes, and σ counts the firings so far. Fire a transition on the canvas to see the numbers move. C ignores read and inhibitor arcs, capacities, priorities and the order of firings, so a solution need not be reachable.",
        );
        if self.has_resets {
            let help = "A reset takes more than C says, so such a place has only M ≤ M₀ + C·σ.";
            widgets::help(ui, help);
        }
        let counts = net.firing_counts(context.trail());
        let frozen = vec2(self.name_width + 3.0 * TERM_WIDTH + 8.0, HEADER_HEIGHT);
        let cell = vec2(self.column_width, ROW_HEIGHT);
        let extent = frozen + cell * vec2(net.transitions.len() as f32, net.places.len() as f32);
        ScrollArea::both().auto_shrink(false).show_viewport(ui, |ui, viewport| {
            let (_, content) = ui.allocate_space(extent + Vec2::splat(10.0));
            let view = viewport.translate(content.min.to_vec2());
            let view = view.intersect(Rect::from_min_size(content.min, extent));
            let body = Rect::from_min_max(view.min + frozen, view.max);
            let grid = Grid { view, body, offset: viewport.min.to_vec2(), cell };
            self.rows(ui, context, net, &grid, &counts);
            self.columns(ui, net, &grid, &counts);
            let rule = Stroke::new(1.0, colours(ui).faint);
            ui.painter().hline(view.x_range(), body.top(), rule);
            ui.painter().vline(body.left(), view.y_range(), rule);
        });
        context.highlight(
            self.place.map(|p| net.places[p].drawn),
            self.transition.map(|t| net.transitions[t].step.transition),
        );
    }

    fn rows(
        &mut self,
        ui: &Ui,
        context: &ViewContext,
        net: &PtNet,
        grid: &Grid,
        counts: &BTreeMap<usize, u64>,
    ) {
        let (colours, clip) = (colours(ui), grid.view.with_min_y(grid.body.top()));
        let term = |row: Rect, i: usize| {
            let left = row.left() + self.name_width + TERM_WIDTH * i as f32;
            Rect::from_x_y_ranges(left..=left + TERM_WIDTH, row.y_range())
        };
        let titles =
            Rect::from_min_size(grid.view.min + vec2(0.0, ROW_HEIGHT), vec2(0.0, ROW_HEIGHT));
        for (i, title) in ["M", "= M₀", "+ C·σ"].into_iter().enumerate() {
            paint_cell(ui, grid.view, term(titles, i), title, Align2::RIGHT_CENTER, colours.muted);
        }
        for p in grid.range(1, net.places.len()) {
            let place = &net.places[p];
            let row = Rect::from_x_y_ranges(grid.view.x_range(), grid.cell(p, 0).y_range());
            let change = net.token_change(p, counts);
            let tokens = context.marking().map(|marking| net.tokens(p, marking));
            let terms = [
                tokens.map_or(String::new(), |tokens| tokens.to_string()),
                format!("{} {}", if place.is_reset { "≤" } else { "=" }, place.initial),
                format!("{} {}", if change < 0 { "−" } else { "+" }, change.unsigned_abs()),
            ];
            let label = format!("{}: {}", place.name, terms.join(" "));
            if self.place == Some(p) || p % 2 == 1 {
                let fill = if self.place == Some(p) { colours.accent_wash } else { colours.field };
                ui.painter().with_clip_rect(clip).rect_filled(row, 0, fill);
            }
            selectable(ui, row.intersect(clip), ("place", p), &label, &mut self.place);
            let name = row.with_max_x(row.left() + self.name_width);
            paint_cell(ui, clip, name, &place.name, Align2::LEFT_CENTER, colours.text);
            for (i, text) in terms.iter().enumerate() {
                let colour = if i == 0 { colours.accent } else { colours.text };
                paint_cell(ui, clip, term(row, i), text, Align2::RIGHT_CENTER, colour);
            }
        }
    }

    fn columns(&mut self, ui: &Ui, net: &PtNet, grid: &Grid, counts: &BTreeMap<usize, u64>) {
        let (colours, clip) = (colours(ui), grid.view.with_min_x(grid.body.left()));
        for t in grid.range(0, net.transitions.len()) {
            let (name, count) = (&net.transitions[t].name, counts.get(&t).copied().unwrap_or(0));
            let head = Rect::from_min_size(pos2(grid.cell(0, t).left(), clip.top()), grid.cell);
            if self.transition == Some(t) {
                let column = head.with_max_y(clip.bottom()).intersect(clip);
                ui.painter().rect_filled(column, 0, colours.accent_wash);
            }
            let header = head.with_max_y(grid.body.top());
            let label = format!("{name}: σ = {count}");
            selectable(ui, header.intersect(clip), ("transition", t), &label, &mut self.transition);
            paint_cell(ui, clip, head, name, Align2::CENTER_CENTER, colours.text);
            let (beneath, sigma) = (head.translate(vec2(0.0, ROW_HEIGHT)), format!("σ = {count}"));
            let colour = if count > 0 { colours.accent } else { colours.muted };
            paint_cell(ui, clip, beneath, &sigma, Align2::CENTER_CENTER, colour);
            for p in grid.range(1, net.places.len()) {
                let (text, colour) = match net.incidence(p, t) {
                    0 if net.is_reset_by(p, t) => ("reset".into(), colours.warning),
                    n if net.is_reset_by(p, t) => (format!("reset, {n}"), colours.warning),
                    0 => ("0".into(), colours.faint),
                    n => (format!("{n:+}").replace('-', "−"), colours.text),
                };
                paint_cell(ui, grid.body, grid.cell(p, t), &text, Align2::CENTER_CENTER, colour);
            }
        }
    }
}

/// Makes a row or column clickable, so that a click selects or deselects it.
fn selectable(ui: &Ui, rect: Rect, key: (&str, usize), label: &str, selected: &mut Option<usize>) {
    let is_selected = *selected == Some(key.1);
    let response = ui.interact(rect, ui.make_persistent_id(key), Sense::click());
    response.widget_info(|| WidgetInfo::selected(Role::Button, true, is_selected, label));
    widgets::focus_ring(ui, &response);
    if response.on_hover_text_at_pointer(label).clicked() {
        *selected = (!is_selected).then_some(key.1);
        ui.ctx().request_repaint();
    }
}

fn paint_cell(ui: &Ui, clip: Rect, cell: Rect, text: &str, align: Align2, colour: Color32) {
    let inner = cell.shrink2(vec2(4.0, 0.0));
    let galley = truncated_galley(ui, text, (theme::regular(size::TEXT), colour), inner.width(), 1);
    let corner = align.align_size_within_rect(galley.size(), inner).min;
    ui.painter().with_clip_rect(clip).galley(corner, galley, colour);
}
