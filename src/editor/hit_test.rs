//! Hit testing, and the cached geometry of the open page that it uses.

use std::rc::Rc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::{Editor, Node, Target};
use crate::drawing::{Geometry, Hit, Totals};
use crate::net::{Element, Net, PageId, Point};

/// How near the pointer must come to a line, in screen points.
const TOLERANCE: f32 = 5.0;
/// How far a node's rim reaches beyond its outline.
const RIM_WIDTH: f32 = 14.0;
/// Within this distance the rim wins over a label, which would otherwise block a whole side.
const INNER_RIM: f32 = 10.0;
/// Below this zoom a node is too small to have both a body and a rim.
const MIN_RIM_ZOOM: f32 = 0.3;

/// The geometry of one page at one revision of the document.
#[derive(Debug)]
pub(super) struct CachedGeometry {
    revision: u64,
    /// The net that the geometry shows, apart from the elements being dragged.
    net: Net,
    page: PageId,
    geometry: Rc<Geometry>,
    dragged: Vec<Element>,
    geometry_revision: GeometryRevision,
}

/// A cache key that changes whenever the geometry changes, except for the elements being dragged.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct GeometryRevision(u64);

impl GeometryRevision {
    fn fresh() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

impl Editor {
    /// Sets the totals that are shown in the transitions' labels.
    pub fn show_totals(&mut self, totals: &Totals) {
        if self.totals != *totals {
            self.totals.clone_from(totals);
            self.geometry_cache.take();
        }
    }

    /// The geometry of the open page. It is cached, and updated once after each change.
    pub fn geometry(&self) -> Rc<Geometry> {
        self.geometry_and_revision().0
    }

    pub fn geometry_and_revision(&self) -> (Rc<Geometry>, GeometryRevision) {
        let revision = self.document.revision();
        let (net, page) = (self.net(), self.page);
        let mut cache = self.geometry_cache.borrow_mut();
        cache.take_if(|cache| cache.page != page);
        let cache = cache.get_or_insert_with(|| CachedGeometry {
            revision,
            net: net.clone(),
            page,
            geometry: Geometry::with_totals(net, page, self.totals.clone()).into(),
            dragged: Vec::new(),
            geometry_revision: GeometryRevision::fresh(),
        });
        let previewing = self.document.is_previewing();
        if cache.revision != revision || !previewing && !cache.dragged.is_empty() {
            let geometry = Rc::make_mut(&mut cache.geometry);
            let is_dragging = previewing && geometry.preview_drag(&cache.net, net, page);
            if !is_dragging {
                geometry.update(&cache.net, net, page);
                cache.net = net.clone();
            }
            if !is_dragging || !geometry.dragged().eq(cache.dragged.iter().copied()) {
                cache.dragged = geometry.dragged().collect();
                cache.geometry_revision = GeometryRevision::fresh();
            }
            cache.revision = revision;
        }
        (Rc::clone(&cache.geometry), cache.geometry_revision)
    }

    /// Hit-tests a point, ignoring rims and handles.
    pub fn hit_test(&self, at: Point, zoom: f32) -> Target {
        let geometry = self.geometry();
        match geometry.hit(at, TOLERANCE / zoom) {
            None => Target::Empty,
            Some(Hit::Label(element)) => {
                match (geometry.label_rect(element), geometry.label_origin(element)) {
                    (Some(label), Some(origin)) => Target::Label(element, label.centre() - origin),
                    _ => Target::Body(element),
                }
            }
            Some(Hit::Arc { arc, segment }) => Target::Line(arc, segment),
            Some(Hit::Bend { arc, index }) => Target::Bend(arc, index),
            Some(Hit::Node(element)) => Target::Body(element),
        }
    }

    /// Hit-tests a point, including handles and the rims from which arcs are drawn.
    pub fn hit_test_with_handles(&self, at: Point, zoom: f32) -> Target {
        if let Some(handle) = self.handle_at(at, zoom) {
            return Target::Handle(handle);
        }
        let geometry = self.geometry();
        let target = self.hit_test(at, zoom);
        let Some(Hit::Node(element)) = geometry.hit(at, RIM_WIDTH) else { return target };
        if let Element::Instance(id) = element {
            return match self.instance_rim(id, at) {
                Some(rim) if zoom >= MIN_RIM_ZOOM => rim,
                _ => target,
            };
        }
        let (Some(node), Some(outline)) = (Node::of(element), geometry.outline(element)) else {
            return target;
        };
        // The rim starts inside a place's circle, but outside a transition's thin bar.
        let body = if matches!(node, Node::Place(_)) { -3.0 } else { 3.0 };
        let distance = outline.distance(at);
        match target {
            Target::Label(..) if distance > INNER_RIM => target,
            _ if zoom >= MIN_RIM_ZOOM && body < distance && distance <= RIM_WIDTH => {
                Target::Rim(node)
            }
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
            let revisions = [Point::new(-50.0, 0.0), Point::default(), end].map(|at| {
                editor.update_gesture(pointer(at));
                let (geometry, geometry_revision) = editor.geometry_and_revision();
                let outline = geometry.outline(place).unwrap();
                assert_eq!(outline.centre(), at);
                assert!(outline.distance(geometry.point_along(arc, 0.0).unwrap()).abs() < 0.1);
                assert!(geometry.label_rect(place).unwrap().centre().distance(label + at) < 0.01);
                assert!(geometry.dragged().eq([place, Element::Arc(arc)]));
                geometry_revision
            });
            assert_eq!(revisions, [revisions[0]; 3]);
            if keep {
                editor.finish_gesture(pointer(end));
            } else {
                editor.cancel_gesture();
            }
            assert_eq!(position(editor.page(), place) == Some(end), keep);
            let (geometry, geometry_revision) = editor.geometry_and_revision();
            assert!(*geometry == Geometry::new(editor.net(), PageId::Top));
            assert_ne!(geometry_revision, revisions[0]);
        }
    }
}
