//! A causal net as a diagram, with its events as boxes and its conditions as circles.

use super::arrange::{Arrow, TextBox};
use super::picture::{CAUSAL_TEXT_SIZE, CAUSAL_TITLE_SIZE, CONDITION_RADIUS};
use super::{Diagram, DiagramLayout, Edge, Kind, Node};
use crate::drawing::layout::{self, Arrangement, Graph, Style};
use crate::drawing::path::Path;
use crate::drawing::{Outline, Rect, elide};
use crate::engine::Describer;
use crate::net::Point;
use crate::text::shorten_reals;
use crate::trace::CausalNet;

const EVENT_SIZE: Point = Point::new(124.0, 38.0);
const TEXT_WIDTH: f32 = EVENT_SIZE.x - 4.0;
/// The layout leaves gaps that suit a page, so it is scaled to suit a wide, low panel.
const LAYOUT_SCALE: Point = Point::new(1.1, 0.62);
const LEGIBLE_ZOOM: f32 = 0.7;

/// A causal net with the positions of its nodes: first the events, then the conditions.
pub struct CausalLayout {
    pub net: CausalNet,
    arcs: Vec<CausalArc>,
    arrangement: Arrangement,
}

struct CausalArc {
    from: usize,
    to: usize,
    is_read: bool,
}

impl CausalLayout {
    pub fn new(net: CausalNet) -> Self {
        let node = |body, room| layout::Node { body, outer: room, start: false };
        let mut nodes = vec![node(EVENT_SIZE, EVENT_SIZE); net.events.len()];
        let mut arcs = Vec::new();
        let arc = |from, to, is_read| CausalArc { from, to, is_read };
        for condition in &net.conditions {
            let index = nodes.len();
            nodes.push(node(Point::new(2.0, 2.0) * CONDITION_RADIUS, Point::new(60.0, 36.0)));
            arcs.extend(condition.producer.map(|event| arc(event, index, false)));
            arcs.extend(condition.consumer.map(|event| arc(index, event, false)));
            arcs.extend(condition.readers.iter().map(|&event| arc(index, event, true)));
        }
        let edge =
            |arc: &CausalArc| layout::Edge { from: arc.from, to: arc.to, label: Point::default() };
        let graph = Graph { nodes, edges: arcs.iter().map(edge).collect() };
        let mut arrangement = graph.arrange(Style::Order);
        for at in arrangement.at.iter_mut().chain(arrangement.bends.iter_mut().flatten()) {
            *at = Point::new(at.x * LAYOUT_SCALE.x, at.y * LAYOUT_SCALE.y);
        }
        Self { net, arcs, arrangement }
    }

    /// Labels the nodes, and colours each event by its relation to the `chosen` one.
    pub fn diagram(&self, describer: Describer, chosen: Option<usize>) -> DiagramLayout {
        let mut nodes = Vec::new();
        let mut boxes = Vec::new();
        let mut outlines = Vec::new();
        for (index, event) in self.net.events.iter().enumerate() {
            let title = describer.transition(event.transition);
            let binding =
                shorten_reals(&describer.model.transitions[event.transition].show(&event.binding));
            let mut lines = vec![elide(&title, CAUSAL_TITLE_SIZE, TEXT_WIDTH)];
            if !binding.is_empty() {
                lines.push(elide(&binding, CAUSAL_TEXT_SIZE, TEXT_WIDTH));
            }
            let rect = Rect::centred(self.arrangement.at[index], EVENT_SIZE);
            outlines.push(Outline::upright(rect));
            boxes.push(TextBox { rect, lines });
            nodes.push(Node {
                name: format!("Step {}", event.step),
                text: format!("{title} {binding}").trim_end().into(),
                kind: Kind::Event(chosen.map(|chosen| self.net.relation(index, chosen))),
            });
        }
        for condition in &self.net.conditions {
            let centre = self.arrangement.at[nodes.len()];
            let name = describer.tokens_at(condition.place, &condition.value, condition.count);
            let name = shorten_reals(&name);
            outlines.push(Outline::Circle { centre, radius: CONDITION_RADIUS });
            boxes.push(TextBox {
                rect: Rect::centred(centre, Point::new(3.0, 3.0) * CONDITION_RADIUS),
                lines: vec![elide(&name, CAUSAL_TEXT_SIZE, TEXT_WIDTH)],
            });
            nodes.push(Node { name, text: String::new(), kind: Kind::Condition });
        }

        let mut edges = Vec::new();
        let mut arrows = Vec::new();
        for (&CausalArc { from, to, is_read }, bends) in
            self.arcs.iter().zip(&self.arrangement.bends)
        {
            let path = Path::through(&outlines[from], &outlines[to], bends, false);
            let label = TextBox { rect: path.bounds, lines: Vec::new() };
            arrows.push(Arrow { from, to, path, label, is_read });
            edges.push(Edge { from, to, label: String::new() });
        }

        let centres = Rect::around(self.arrangement.at.iter().copied()).unwrap_or_default();
        let margin = Point::new(EVENT_SIZE.x / 2.0 + 4.0, 30.0);
        let bounds = Rect::spanning(centres.min - margin, centres.max + margin);
        DiagramLayout {
            diagram: Diagram { title: "Events and conditions".into(), nodes, edges },
            bounds,
            // The latest events are at the right, so what does not fit is the past.
            start: Point::new(bounds.max.x, bounds.centre().y),
            legible_zoom: LEGIBLE_ZOOM,
            boxes,
            arrows,
        }
    }
}
