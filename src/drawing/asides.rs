//! Where a node's token list or clock goes. Its size is only known during a run, so it may
//! outgrow the room kept for it; it then moves to the side where it hides least.

use super::geometry::{Look, Node, Route};
use super::grid::Grid;
use super::labels::{CORNER_FIRST, around};
use super::plane::Rect;
use super::shape::Anchor;
use crate::net::Point;

/// Widths are rounded up to this, so that a list does not hop about as its digits change.
const WIDTH_STEP: f32 = 12.0;
/// How far from its node a list can start.
const FURTHEST: f32 = 40.0;
/// Crossing a line counts as hiding this much text, by area.
const CROSSING: f32 = 25.0;

/// What is in view that a list should not cover.
pub struct Surroundings<'a> {
    solid: Vec<Rect>,
    /// Of `solid`.
    grid: Grid,
    /// Each with its bounds.
    arcs: Vec<(Rect, &'a Route)>,
}

impl<'a> Surroundings<'a> {
    pub fn new(nodes: &[&Node], arcs: &[&'a Route]) -> Self {
        let bodies = nodes.iter().filter(|n| n.look != Look::Frame).map(|n| n.outline.bounds());
        let labels = nodes.iter().map(|node| &node.label).chain(arcs.iter().map(|arc| &arc.label));
        let mut surroundings = Self {
            solid: Vec::new(),
            grid: Grid::for_items(nodes.len()),
            arcs: arcs.iter().map(|&arc| (arc.path.bounds, arc)).collect(),
        };
        bodies.chain(labels.flatten().map(|l| l.spot.rect)).for_each(|rect| surroundings.add(rect));
        surroundings
    }

    fn add(&mut self, rect: Rect) {
        self.grid.insert(rect, self.solid.len());
        self.solid.push(rect);
    }

    /// Takes room for a list of this size beside `node`.
    pub fn claim(&mut self, node: &Node, size: Point) -> Rect {
        let body = node.outline.bounds();
        let roomy = Point::new((size.x / WIDTH_STEP).ceil() * WIDTH_STEP, size.y);
        let region = Rect::centred(body.centre(), body.size() + roomy * 2.0).grown(FURTHEST);
        let near = |rect: &Rect| *rect != body && region.intersects(*rect);
        let solid: Vec<_> =
            self.grid.all(region).into_iter().map(|at| self.solid[at]).filter(near).collect();
        let arcs: Vec<_> = self.arcs.iter().filter(|arc| near(&arc.0)).map(|arc| arc.1).collect();
        let cost = |rect: Rect| {
            let crosses = |arc: &Route| {
                rect.intersects(arc.path.bounds)
                    && arc.path.segments().any(|(a, b)| rect.meets_segment(a, b))
            };
            let hidden: f32 = solid.iter().map(|other| rect.grown(1.0).overlap(*other)).sum();
            hidden + CROSSING * arcs.iter().filter(|arc| crosses(arc)).count() as f32
        };
        let kept =
            node.aside.map(|spot| (overflowing(body, spot.rect, spot.anchor, roomy), spot.anchor));
        let others =
            around(&node.outline, roomy, &CORNER_FIRST).map(|(rect, side, _)| (rect, side));
        let (mut best, mut least) = ((body, Anchor::Middle), f32::INFINITY);
        for spot in kept.into_iter().chain(others) {
            let cost = cost(spot.0);
            if cost < least {
                (best, least) = (spot, cost);
            }
            if least == 0.0 {
                break;
            }
        }
        let rect = overflowing(body, best.0, best.1, size);
        self.add(rect);
        rect
    }
}

/// `size`, flush with the sides of `room` that face the node.
fn overflowing(body: Rect, room: Rect, anchor: Anchor, size: Point) -> Rect {
    let top = match room.centre().y - body.centre().y {
        rise if rise < -1.0 => room.max.y - size.y,
        rise if rise > 1.0 => room.min.y,
        _ => room.centre().y - size.y / 2.0,
    };
    let min = Point::new(room.min.x + (room.size().x - size.x) * anchor.fraction(), top);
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
