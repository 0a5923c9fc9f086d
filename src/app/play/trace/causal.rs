//! The causal net of the latest steps, lit by how each stands to a chosen one.

use egui::{
    Align2, Color32, Pos2, Rect, Role, Sense, Shape, Stroke, StrokeKind, Ui, UiBuilder, Vec2,
    WidgetInfo, vec2,
};

use super::{NOTHING_YET, Paced, Wish, caption, fitted, header, say};
use crate::app::theme::{self, colours};
use crate::drawing::layout::{Arrangement, Edge, Graph, Node, Style};
use crate::engine::Describer;
use crate::net::Point;
use crate::playback::Player;
use crate::text::brief;
use crate::trace::{CausalNet, Relation};

/// The most steps drawn, and the moves replayed to find them.
const STEPS: usize = 20;
const REACH: u64 = 400;
/// Fewer steps are drawn if they touch more tokens than this.
const CONDITIONS: usize = 200;
const EVENT: Vec2 = vec2(124.0, 38.0);
/// The layout leaves room that suits a page; a panel is wide and low.
const SQUEEZE: Vec2 = vec2(1.1, 0.62);
const RADIUS: f32 = 10.0;
/// Smaller text cannot be read, so a larger net is panned instead.
const LEAST_FIT: f32 = 0.7;

/// Its nodes are the events, then the conditions.
struct Drawn {
    net: CausalNet,
    /// With whether each is a read arc.
    arcs: Vec<(usize, usize, bool)>,
    arrangement: Arrangement,
}

impl Drawn {
    fn new(net: CausalNet) -> Self {
        let node = |body: Vec2, room: Vec2| Node {
            body: Point::new(body.x, body.y),
            room: Point::new(room.x, room.y),
            start: false,
        };
        let mut nodes = vec![node(EVENT, EVENT); net.events.len()];
        let mut arcs = Vec::new();
        for condition in &net.conditions {
            let own = nodes.len();
            nodes.push(node(Vec2::splat(2.0 * RADIUS), vec2(60.0, 36.0)));
            arcs.extend(condition.maker.map(|event| (event, own, false)));
            arcs.extend(condition.taker.map(|event| (own, event, false)));
            arcs.extend(condition.readers.iter().map(|&event| (own, event, true)));
        }
        let edges =
            arcs.iter().map(|&(from, to, _)| Edge { from, to, label: Point::new(0.0, 0.0) });
        let mut arrangement = Graph { nodes, edges: edges.collect() }.arrange(Style::Order);
        for at in arrangement.at.iter_mut().chain(arrangement.bends.iter_mut().flatten()) {
            *at = Point::new(at.x * SQUEEZE.x, at.y * SQUEEZE.y);
        }
        Self { net, arcs, arrangement }
    }
}

#[derive(Default)]
pub struct Diagram {
    drawn: Paced<(), Option<Drawn>>,
    /// By its step.
    chosen: Option<u64>,
    /// Where the user has put the origin, and the zoom.
    camera: Option<(Vec2, f32)>,
    /// Whether it fills the window.
    enlarged: bool,
}

impl Diagram {
    pub fn show(&mut self, ui: &mut Ui, wording: Describer, player: &mut Player) -> Option<Wish> {
        if !self.enlarged {
            return self.fill(ui, wording, player);
        }
        let size = ui.ctx().content_rect().size() * 0.9;
        let sheet = egui::Modal::new(ui.make_persistent_id("enlarged")).show(ui.ctx(), |ui| {
            let (_, rect) = ui.allocate_space(size);
            self.fill(&mut ui.new_child(UiBuilder::new().max_rect(rect)), wording, player)
        });
        if sheet.should_close() || sheet.inner.is_some() {
            (self.enlarged, self.camera) = (false, None);
        }
        sheet.inner
    }

    fn fill(&mut self, ui: &mut Ui, wording: Describer, player: &mut Player) -> Option<Wish> {
        let answer = self.drawn.ask(ui, player, (), |run| {
            let history = run.token_history(run.moves().saturating_sub(REACH)..run.moves());
            let mut nets = (1..=STEPS).rev().map(|steps| history.causal_net(steps));
            nets.find(|net| net.conditions.len() <= CONDITIONS).map(Drawn::new)
        })?;
        let Some(drawn) = &*answer else {
            say(ui, "The last step moved too many different tokens to draw.");
            return None;
        };
        let net = &drawn.net;
        let (Some(first), Some(last)) = (net.events.first(), net.events.last()) else {
            say(ui, NOTHING_YET);
            return None;
        };
        let chosen = net.events.iter().position(|event| Some(event.step) == self.chosen);
        let (mut strip, rest) = header(ui);
        if strip.button(if self.enlarged { "Close" } else { "Enlarge" }).clicked() {
            (self.enlarged, self.camera) = (!self.enlarged, None);
        }
        if self.camera.is_some() && strip.button("Follow").clicked() {
            self.camera = None;
        }
        let jump = chosen.filter(|_| strip.button("Go there").clicked());
        if let Some(chosen) = chosen {
            for (relation, name) in [
                (Relation::Concurrent, "Concurrent"),
                (Relation::Effect, "Effects"),
                (Relation::Cause, "Causes"),
            ] {
                let count =
                    (0..net.events.len()).filter(|&e| net.relation(e, chosen) == relation).count();
                strip.label(format!("{name}: {count}"));
                let (_, rect) = strip.allocate_space(vec2(20.0, 14.0));
                paint_event(&strip, rect, Some(relation));
            }
        }
        let extent = match first.step {
            1 => "The run so far.".to_owned(),
            step => format!("Too long to draw whole: steps {step} to {}.", last.step),
        };
        let help = if chosen.is_none() {
            " Click a firing to see what was concurrent. Drag to pan."
        } else {
            ""
        };
        caption(&mut strip, &(extent + help));

        let ui = &mut ui.new_child(UiBuilder::new().max_rect(rest));
        ui.shrink_clip_rect(rest);
        let (origin, zoom) = self.look(ui, rest, drawn);
        self.paint(
            ui,
            wording,
            drawn,
            chosen,
            |at| rest.min + origin + vec2(at.x, at.y) * zoom,
            zoom,
        );
        jump.map(|event| Wish::Jump(net.events[event].moves))
    }

    /// Follows the pointer, and gives the camera.
    fn look(&mut self, ui: &Ui, area: Rect, drawn: &Drawn) -> (Vec2, f32) {
        let points: Vec<_> = drawn.arrangement.at.iter().map(|at| Pos2::new(at.x, at.y)).collect();
        let bounds = Rect::from_points(&points).expand2(vec2(EVENT.x / 2.0 + 4.0, 30.0));
        let (mut origin, mut zoom) = self.camera.unwrap_or_else(|| {
            let zoom = (area.size() / bounds.size()).min_elem().clamp(LEAST_FIT, 1.1);
            let spare = area.size() - bounds.size() * zoom;
            // What does not fit is the past.
            (vec2(spare.x.min(spare.x / 2.0), spare.y / 2.0) - bounds.min.to_vec2() * zoom, zoom)
        });
        let response = ui.interact(area, ui.make_persistent_id("paper"), Sense::click_and_drag());
        if response.clicked() {
            self.chosen = None;
        }
        let before = (origin, zoom);
        origin += response.drag_delta();
        if let Some(pointer) = ui.pointer_hover_pos().filter(|_| response.contains_pointer()) {
            let (wheel, factor) = ui.input(|input| (input.smooth_scroll_delta, input.zoom_delta()));
            let zoomed = (zoom * factor).clamp(0.15, 2.5);
            origin += wheel + (pointer - area.min - origin) * (1.0 - zoomed / zoom);
            zoom = zoomed;
        }
        if before != (origin, zoom) {
            self.camera = Some((origin, zoom));
        }
        (origin, zoom)
    }

    fn paint(
        &mut self,
        ui: &Ui,
        wording: Describer,
        drawn: &Drawn,
        chosen: Option<usize>,
        place: impl Fn(Point) -> Pos2,
        zoom: f32,
    ) {
        let (Drawn { net, arcs, arrangement }, colours, painter) =
            (drawn, colours(ui), ui.painter());
        let events = net.events.len();
        let at = |node: usize| place(arrangement.at[node]);
        let side =
            |node: usize| vec2(if node < events { EVENT.x / 2.0 } else { RADIUS } * zoom, 0.0);
        let text = |centre: Pos2, text: &str, font: egui::FontId, ink: Color32| {
            let galley = fitted(ui, text, font, ink, (EVENT.x - 4.0) * zoom);
            painter.galley(
                Align2::CENTER_CENTER.anchor_size(centre, galley.size()).min,
                galley,
                ink,
            );
        };
        let size = |points: f32| (points * zoom).round().max(2.0);
        let stroke = Stroke::new(1.3, colours.faint);
        for (&(from, to, read), bends) in arcs.iter().zip(&arrangement.bends) {
            let (mut points, tip) = (vec![at(from) + side(from)], at(to) - side(to));
            points.extend(bends.iter().map(|&bend| place(bend)));
            let back = (points[points.len() - 1] - tip).normalized() * 8.0 * zoom;
            points.push(tip);
            if read {
                painter.extend(Shape::dashed_line(&points, stroke, 5.0, 4.0));
            } else {
                painter.line(points, stroke);
                let head =
                    vec![tip, tip + back + back.rot90() * 0.45, tip + back - back.rot90() * 0.45];
                painter.add(Shape::convex_polygon(head, colours.faint, Stroke::NONE));
            }
        }
        for (index, condition) in net.conditions.iter().enumerate() {
            let (centre, name) = (
                at(events + index),
                brief(&wording.tokens_at(condition.place, &condition.value, condition.count)),
            );
            painter.circle(centre, RADIUS * zoom, colours.surface, Stroke::new(1.5, colours.muted));
            text(centre + vec2(0.0, 20.0 * zoom), &name, theme::regular(size(14.0)), colours.muted);
            let rect = Rect::from_center_size(centre, Vec2::splat(3.0 * RADIUS * zoom));
            ui.interact(rect, ui.make_persistent_id(("condition", index)), Sense::hover())
                .on_hover_text(name);
        }
        for (index, event) in net.events.iter().enumerate() {
            let rect = Rect::from_center_size(at(index), EVENT * zoom);
            let ink = paint_event(ui, rect, chosen.map(|chosen| net.relation(index, chosen)));
            let title = wording.transition(event.transition);
            let binding = brief(&wording.model.transitions[event.transition].show(&event.binding));
            let lift = vec2(0.0, if binding.is_empty() { 0.0 } else { 9.0 * zoom });
            text(rect.center() - lift, &title, theme::semibold(size(16.0)), ink);
            text(rect.center() + lift, &binding, theme::regular(size(14.0)), ink);
            let name = format!("Step {}: {title} {binding}", event.step);
            let response = ui.interact(rect, ui.make_persistent_id(event.step), Sense::click());
            response.widget_info(|| {
                WidgetInfo::selected(Role::Button, true, chosen == Some(index), name.trim_end())
            });
            crate::app::widgets::focus_ring(ui, &response);
            if response.on_hover_text(name).clicked() {
                self.chosen = (chosen != Some(index)).then_some(event.step);
                ui.ctx().request_repaint();
            }
        }
    }
}

/// Gives the colour for its text.
fn paint_event(ui: &Ui, rect: Rect, relation: Option<Relation>) -> Color32 {
    let colours = colours(ui);
    let tinted = |edge: Color32| (colours.surface.lerp_to_gamma(edge, 0.22), edge, colours.text);
    let (fill, edge, ink) = match relation {
        None => (colours.field, colours.text, colours.text),
        Some(Relation::Same) => (colours.text, colours.text, colours.surface),
        Some(Relation::Cause) => tinted(colours.accent),
        Some(Relation::Effect) => tinted(colours.warning),
        Some(Relation::Concurrent) => (colours.success, colours.success, colours.surface),
    };
    ui.painter().rect(rect, 4, fill, Stroke::new(1.5, edge), StrokeKind::Inside);
    ink
}
