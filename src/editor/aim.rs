//! The drawn page, and what a point on it aims at.

use std::rc::Rc;

use super::{Editor, Node, Target};
use crate::drawing::{Geometry, Hit};
use crate::net::{Net, PageId, Point};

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
    net: Net,
    page: PageId,
    geometry: Rc<Geometry>,
}

impl Editor {
    /// The current page as drawn, brought up to date once after each change.
    pub fn geometry(&self) -> Rc<Geometry> {
        let (revision, net, page) = (self.document.revision(), self.net(), self.page);
        let mut drawn = self.drawn.borrow_mut();
        drawn.take_if(|drawn| drawn.page != page);
        let drawn = drawn.get_or_insert_with(|| Drawn {
            revision,
            net: net.clone(),
            page,
            geometry: Geometry::new(net, page).into(),
        });
        if drawn.revision != revision {
            Rc::make_mut(&mut drawn.geometry).update(&drawn.net, net, page);
            (drawn.revision, drawn.net) = (revision, net.clone());
        }
        Rc::clone(&drawn.geometry)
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
        if let crate::net::Element::Instance(id) = element {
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
