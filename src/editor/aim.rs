//! The drawn page, and what a point on it aims at.

use std::rc::Rc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::{Editor, Node, Target};
use crate::drawing::{Geometry, Hit, Totals};
use crate::net::{Element, Net, PageId, Point};

/// How near the pointer must come to a line, in screen points.
const TOLERANCE: f32 = 5.0;
/// How far a node's rim reaches beyond its outline.
const RIM: f32 = 14.0;
/// This much of it also wins over a label, which would otherwise block a whole side.
const INNER_RIM: f32 = 10.0;
/// Below this zoom a node is too small to have both a body and a rim.
const RIM_ZOOM: f32 = 0.3;

/// The geometry of one page at one revision of the document.
#[derive(Debug)]
pub(super) struct Drawn {
    revision: u64,
    /// What the geometry shows exactly, once what is carried is put back.
    net: Net,
    page: PageId,
    geometry: Rc<Geometry>,
    carried: Vec<Element>,
    edition: Edition,
}

/// Stands for all of one geometry that is not being carried: a key for caches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edition(u64);

impl Edition {
    fn fresh() -> Self {
        static ISSUED: AtomicU64 = AtomicU64::new(0);
        Self(ISSUED.fetch_add(1, Ordering::Relaxed))
    }
}

impl Editor {
    /// Adds these lines to the transitions' labels, in place of the earlier ones.
    pub fn show_totals(&mut self, totals: &Totals) {
        if self.totals != *totals {
            self.totals.clone_from(totals);
            self.drawn.take();
        }
    }

    /// The current page as drawn, brought up to date once after each change.
    pub fn geometry(&self) -> Rc<Geometry> {
        self.geometry_and_edition().0
    }

    pub fn geometry_and_edition(&self) -> (Rc<Geometry>, Edition) {
        let (revision, net, page) = (self.document.revision(), self.net(), self.page);
        let mut drawn = self.drawn.borrow_mut();
        drawn.take_if(|drawn| drawn.page != page);
        let drawn = drawn.get_or_insert_with(|| Drawn {
            revision,
            net: net.clone(),
            page,
            geometry: Geometry::with_totals(net, page, self.totals.clone()).into(),
            carried: Vec::new(),
            edition: Edition::fresh(),
        });
        let previewing = self.document.is_previewing();
        if drawn.revision != revision || !previewing && !drawn.carried.is_empty() {
            let geometry = Rc::make_mut(&mut drawn.geometry);
            let carries = previewing && geometry.carry(&drawn.net, net, page);
            if !carries {
                geometry.update(&drawn.net, net, page);
                drawn.net = net.clone();
            }
            if !carries || !geometry.carried().eq(drawn.carried.iter().copied()) {
                (drawn.carried, drawn.edition) = (geometry.carried().collect(), Edition::fresh());
            }
            drawn.revision = revision;
        }
        (Rc::clone(&drawn.geometry), drawn.edition)
    }

    /// What is at a point, leaving rims aside.
    pub fn target_at(&self, at: Point, zoom: f32) -> Target {
        let geometry = self.geometry();
        match geometry.hit(at, TOLERANCE / zoom) {
            None => Target::Empty,
            Some(Hit::Label(element)) => {
                let drawn = geometry.label_rect(element).zip(geometry.label_origin(element));
                drawn.map_or(Target::Body(element), |(label, origin)| {
                    Target::Label(element, label.centre() - origin)
                })
            }
            Some(Hit::Arc { arc, segment }) => Target::Line(arc, segment),
            Some(Hit::Bend { arc, index }) => Target::Bend(arc, index),
            Some(Hit::Node(element)) => Target::Body(element),
        }
    }

    /// What is at a point when arcs can be drawn and handles dragged.
    pub fn target_or_rim_at(&self, at: Point, zoom: f32) -> Target {
        if let Some(grip) = self.grip_at(at, zoom) {
            return Target::Grip(grip);
        }
        let geometry = self.geometry();
        let target = self.target_at(at, zoom);
        let Some(Hit::Node(element)) = geometry.hit(at, RIM) else { return target };
        if let Element::Instance(id) = element {
            return self.instance_rim(id, at).filter(|_| zoom >= RIM_ZOOM).unwrap_or(target);
        }
        let (Some(node), Some(outline)) = (Node::of(element), geometry.outline(element)) else {
            return target;
        };
        // A circle has body to spare, and a bar has too little.
        let body = if matches!(node, Node::Place(_)) { -3.0 } else { 3.0 };
        let distance = outline.distance(at);
        match target {
            Target::Label(..) if distance > INNER_RIM => target,
            _ if zoom >= RIM_ZOOM && body < distance && distance <= RIM => Target::Rim(node),
            _ => target,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::drawing::Vector;
    use crate::editor::{Pointer, position};
    use crate::net::{Arc, ArcKind, Place, Transition};

    #[test]
    fn a_large_page_follows_a_drag_roughly_and_is_exact_when_it_ends() {
        let mut net = Net::default();
        for row in 0..200u8 {
            let at = |x: f32| Some(Point::new(x, f32::from(row) * 120.0));
            let from = net.add_place(Place { at: at(0.0), ..Place::named(format!("p{row}")) });
            let to = Transition { at: at(200.0), ..Transition::named(format!("t{row}")) };
            let to = net.add_transition(to);
            net.add_arc(Arc { inscription: "2".into(), ..Arc::new(from, to, ArcKind::Input) });
        }
        let (arc, first) = net.top.arcs.get_min().unwrap().clone();
        let place = Element::Place(first.place);
        let pointer = |at| Pointer { at, target: Target::Body(place), shift: false, free: true };
        for keep in [true, false] {
            let mut editor = Editor::new(net.clone());
            let label = editor.geometry().label_rect(place).unwrap().centre();
            editor.begin_gesture(pointer(Point::default()));
            let end = Point::new(10.0, 90.0);
            let editions = [Point::new(-50.0, 0.0), Point::default(), end].map(|at| {
                editor.update_gesture(pointer(at));
                let (geometry, edition) = editor.geometry_and_edition();
                let outline = geometry.outline(place).unwrap();
                assert_eq!(outline.centre(), at);
                assert!(outline.distance(geometry.point_along(arc, 0.0).unwrap()).abs() < 0.1);
                assert!(geometry.label_rect(place).unwrap().centre().distance(label + at) < 0.01);
                assert!(geometry.carried().eq([place, Element::Arc(arc)]));
                edition
            });
            assert_eq!(editions, [editions[0]; 3]);
            if keep {
                editor.finish_gesture(pointer(end));
            } else {
                editor.cancel_gesture();
            }
            assert_eq!(position(editor.page(), place) == Some(end), keep);
            let (geometry, edition) = editor.geometry_and_edition();
            assert!(*geometry == Geometry::new(editor.net(), PageId::Top));
            assert_ne!(edition, editions[0]);
        }
    }
}
