//! The incidence matrix and the state equation, with the numbers of the token game. Only the cells
//! in view are touched, so its size costs nothing.

use std::collections::BTreeMap;
use std::ops::Range;

use egui::{Align, Align2, Color32, Layout, Rect, Role, ScrollArea, Sense, Stroke, Ui, WidgetInfo};
use egui::{Vec2, pos2, vec2};

use super::fitted;
use crate::analysis::structure::PtNet;
use crate::app::analyse::ViewContext;
use crate::app::context::export;
use crate::app::theme::{self, colours, size};
use crate::app::widgets;
use crate::drawing::text_width;

const LINE: f32 = 26.0;
/// The transitions' names, and σ beneath.
const HEADER: f32 = 2.0 * LINE;
/// Each of M, M₀ and C·σ with the sign before it.
const TERM: f32 = 54.0;
const MOST_EXPORTED: usize = 2_000_000;

pub struct Matrix {
    name_width: f32,
    column_width: f32,
    place: Option<usize>,
    transition: Option<usize>,
    has_resets: bool,
}

/// Where things are this frame.
struct Grid {
    view: Rect,
    /// The part in which the entries scroll.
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
            if net.entries() <= MOST_EXPORTED {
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
            widgets::help(
                ui,
                "A reset takes more than C says, so such a place has only M ≤ M₀ + C·σ.",
            );
        }
        let counts = net.firing_counts(context.trail());
        let (frozen, cell) =
            (vec2(self.name_width + 3.0 * TERM + 8.0, HEADER), vec2(self.column_width, LINE));
        let whole = frozen + cell * vec2(net.transitions.len() as f32, net.places.len() as f32);
        ScrollArea::both().auto_shrink(false).show_viewport(ui, |ui, viewport| {
            let (_, content) = ui.allocate_space(whole + Vec2::splat(10.0));
            let view = viewport.translate(content.min.to_vec2());
            let view = view.intersect(Rect::from_min_size(content.min, whole));
            let body = Rect::from_min_max(view.min + frozen, view.max);
            let grid = Grid { view, body, offset: viewport.min.to_vec2(), cell };
            self.rows(ui, context, net, &grid, &counts);
            self.columns(ui, net, &grid, &counts);
            let rule = Stroke::new(1.0, colours(ui).faint);
            ui.painter().hline(view.x_range(), body.top(), rule);
            ui.painter().vline(body.left(), view.y_range(), rule);
        });
        context.light(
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
        let term = |line: Rect, i: usize| {
            let left = line.left() + self.name_width + TERM * i as f32;
            Rect::from_x_y_ranges(left..=left + TERM, line.y_range())
        };
        let titles = Rect::from_min_size(grid.view.min + vec2(0.0, LINE), vec2(0.0, LINE));
        for (i, title) in ["M", "= M₀", "+ C·σ"].into_iter().enumerate() {
            write(ui, grid.view, term(titles, i), title, Align2::RIGHT_CENTER, colours.muted);
        }
        for p in grid.range(1, net.places.len()) {
            let place = &net.places[p];
            let line = Rect::from_x_y_ranges(grid.view.x_range(), grid.cell(p, 0).y_range());
            let (gain, now) =
                (net.token_change(p, counts), context.marking().map(|now| net.tokens(p, now)));
            let terms = [
                now.map_or(String::new(), |now| now.to_string()),
                format!("{} {}", if place.is_reset { "≤" } else { "=" }, place.initial),
                format!("{} {}", if gain < 0 { "−" } else { "+" }, gain.unsigned_abs()),
            ];
            let spoken = format!("{}: {}", place.name, terms.join(" "));
            if self.place == Some(p) || p % 2 == 1 {
                let fill = if self.place == Some(p) { colours.accent_wash } else { colours.field };
                ui.painter().with_clip_rect(clip).rect_filled(line, 0, fill);
            }
            choose(ui, line.intersect(clip), ("place", p), &spoken, &mut self.place);
            let name = line.with_max_x(line.left() + self.name_width);
            write(ui, clip, name, &place.name, Align2::LEFT_CENTER, colours.text);
            for (i, text) in terms.iter().enumerate() {
                let ink = if i == 0 { colours.accent } else { colours.text };
                write(ui, clip, term(line, i), text, Align2::RIGHT_CENTER, ink);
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
            let (both, spoken) = (head.with_max_y(grid.body.top()), format!("{name}: σ = {count}"));
            choose(ui, both.intersect(clip), ("transition", t), &spoken, &mut self.transition);
            write(ui, clip, head, name, Align2::CENTER_CENTER, colours.text);
            let (beneath, sigma) = (head.translate(vec2(0.0, LINE)), format!("σ = {count}"));
            let ink = if count > 0 { colours.accent } else { colours.muted };
            write(ui, clip, beneath, &sigma, Align2::CENTER_CENTER, ink);
            for p in grid.range(1, net.places.len()) {
                let (text, ink) = match net.incidence(p, t) {
                    0 if net.is_reset_by(p, t) => ("reset".into(), colours.warning),
                    n if net.is_reset_by(p, t) => (format!("reset, {n}"), colours.warning),
                    0 => ("0".into(), colours.faint),
                    n => (format!("{n:+}").replace('-', "−"), colours.text),
                };
                write(ui, grid.body, grid.cell(p, t), &text, Align2::CENTER_CENTER, ink);
            }
        }
    }
}

/// A click selects the row or column, or lets it go.
fn choose(ui: &Ui, rect: Rect, key: (&str, usize), spoken: &str, selected: &mut Option<usize>) {
    let is_selected = *selected == Some(key.1);
    let response = ui.interact(rect, ui.make_persistent_id(key), Sense::click());
    response.widget_info(|| WidgetInfo::selected(Role::Button, true, is_selected, spoken));
    widgets::focus_ring(ui, &response);
    if response.on_hover_text_at_pointer(spoken).clicked() {
        *selected = (!is_selected).then_some(key.1);
        ui.ctx().request_repaint();
    }
}

fn write(ui: &Ui, clip: Rect, cell: Rect, text: &str, align: Align2, ink: Color32) {
    let room = cell.shrink2(vec2(4.0, 0.0));
    let galley = fitted(ui, text, (theme::regular(size::TEXT), ink), room.width(), 1);
    let corner = align.align_size_within_rect(galley.size(), room).min;
    ui.painter().with_clip_rect(clip).galley(corner, galley, ink);
}
