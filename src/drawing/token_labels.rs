//! Places token labels: the token list or clock that a run shows beside a node.
//!
//! A label's size is known only during a run, so it may outgrow the space reserved for it. It then
//! moves to the side where it hides the least.

use super::geometry::{Node, NodeKind, Route};
use super::labels::{CORNER_FIRST, candidates_around};
use super::plane::Rect;
use super::shape::Anchor;
use super::spatial_hash::SpatialHash;
use crate::net::Point;

/// Widths are rounded up to a multiple of this, so that a label does not jump as its digits change.
const WIDTH_STEP: f32 = 12.0;
/// The largest distance between a node and its token label.
const MAX_DISTANCE: f32 = 40.0;
/// The cost of crossing an arc, expressed as an area of hidden text.
const CROSSING_COST: f32 = 25.0;

/// Places token labels one at a time, avoiding the visible nodes, labels and arcs.
pub struct TokenLabelPlacer<'a> {
    obstacles: Vec<Rect>,
    /// A spatial index of `obstacles`.
    grid: SpatialHash,
    /// The visible arcs, each with its bounding box.
    arcs: Vec<(Rect, &'a Route)>,
}

impl<'a> TokenLabelPlacer<'a> {
    pub fn new(nodes: &[&Node], arcs: &[&'a Route]) -> Self {
        let bodies = nodes.iter().filter(|n| n.kind != NodeKind::Frame).map(|n| n.outline.bounds());
        let labels = nodes.iter().map(|node| &node.label).chain(arcs.iter().map(|arc| &arc.label));
        let mut placer = Self {
            obstacles: Vec::new(),
            grid: SpatialHash::for_items(nodes.len()),
            arcs: arcs.iter().map(|&arc| (arc.path.bounds, arc)).collect(),
        };
        bodies.chain(labels.flatten().map(|l| l.placement.rect)).for_each(|rect| placer.add(rect));
        placer
    }

    fn add(&mut self, rect: Rect) {
        self.grid.insert(rect, self.obstacles.len());
        self.obstacles.push(rect);
    }

    /// Chooses a rectangle of this size beside `node`, and adds it to the obstacles.
    pub fn place(&mut self, node: &Node, size: Point) -> Rect {
        let body = node.outline.bounds();
        let padded = Point::new((size.x / WIDTH_STEP).ceil() * WIDTH_STEP, size.y);
        let region = Rect::centred(body.centre(), body.size() + padded * 2.0).grown(MAX_DISTANCE);
        let near = |rect: &Rect| *rect != body && region.intersects(*rect);
        let obstacles: Vec<_> = self
            .grid
            .candidates(region)
            .into_iter()
            .map(|at| self.obstacles[at])
            .filter(near)
            .collect();
        let arcs: Vec<_> = self.arcs.iter().filter(|arc| near(&arc.0)).map(|arc| arc.1).collect();
        let cost = |rect: Rect| {
            let crosses = |arc: &Route| {
                rect.intersects(arc.path.bounds)
                    && arc.path.segments().any(|(a, b)| rect.intersects_segment(a, b))
            };
            let hidden: f32 = obstacles.iter().map(|other| rect.grown(1.0).overlap(*other)).sum();
            hidden + CROSSING_COST * arcs.iter().filter(|arc| crosses(arc)).count() as f32
        };
        let reserved = node.token_label.map(|placement| {
            (aligned_in(body, placement.rect, placement.anchor, padded), placement.anchor)
        });
        let others = candidates_around(&node.outline, padded, &CORNER_FIRST)
            .map(|(rect, side, _)| (rect, side));
        let mut best = (body, Anchor::Middle);
        let mut best_cost = f32::INFINITY;
        for candidate in reserved.into_iter().chain(others) {
            let cost = cost(candidate.0);
            if cost < best_cost {
                best = candidate;
                best_cost = cost;
            }
            if best_cost == 0.0 {
                break;
            }
        }
        let rect = aligned_in(body, best.0, best.1, size);
        self.add(rect);
        rect
    }
}

/// Returns a rectangle of `size`, aligned with the sides of `reserved` that face the node.
fn aligned_in(body: Rect, reserved: Rect, anchor: Anchor, size: Point) -> Rect {
    let top = match reserved.centre().y - body.centre().y {
        offset if offset < -1.0 => reserved.max.y - size.y,
        offset if offset > 1.0 => reserved.min.y,
        _ => reserved.centre().y - size.y / 2.0,
    };
    let min = Point::new(reserved.min.x + (reserved.size().x - size.x) * anchor.fraction(), top);
    Rect { min, max: min + size }
}

#[cfg(test)]
mod tests {
    use crate::drawing::{
        Activity, Geometry, Overlay, Picture, Running, Shape, TokenGroup, Tokens,
    };
    use crate::net::{Arc, ArcKind, Element, Net, PageId, Place, Point, Timing, Transition};

    #[test]
    fn a_wide_list_of_held_tokens_keeps_off_inscriptions() {
        for (x, y) in [(160.0, 0.0), (140.0, -80.0), (120.0, -120.0), (180.0, -50.0)] {
            let mut net = Net::default();
            let (timing, at) = (Timing::Hold("1".into()), Some(Point::default()));
            let serve = net.add_transition(Transition { timing, at, ..Transition::named("t") });
            let done = net.add_place(Place { at: Some(Point::new(x, y)), ..Place::named("p") });
            let inscription = "(job, size)".into();
            let arc = net.add_arc(Arc { inscription, ..Arc::new(done, serve, ArcKind::Output) });
            let groups = ["{born = 12.25, size = 3}", "{born = 13.5, size = 7}"];
            let held =
                Tokens { count: 2, groups: groups.map(|v| TokenGroup::coloured(1, v)).into() };
            let running = vec![Running { progress: 0.5, due: Some(14.0) }];
            let mut overlay = Overlay::default();
            overlay.transitions.insert(serve, Activity { running, held, ..Activity::default() });

            let geometry = Geometry::new(&net, PageId::Top);
            let label = geometry.label_rect(Element::Arc(arc)).unwrap();
            let shapes = Picture::whole(&geometry, &overlay).shapes;
            let is_chip = |shape: &&Shape| matches!(shape, Shape::Rect { rounding: 8.0, .. });
            let hidden: Vec<_> =
                shapes.iter().filter(is_chip).map(|c| c.bounds().overlap(label)).collect();
            assert_eq!(hidden, [0.0; 3], "towards {x}, {y}");
        }
    }
}
