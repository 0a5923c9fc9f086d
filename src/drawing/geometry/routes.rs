//! Routes arcs, and the links between instances and their socket places.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::{Changes, Geometry, Node};
use crate::drawing::Connector;
use crate::drawing::avoidance::NodeAvoider;
use crate::drawing::budget::SearchRecord;
use crate::drawing::captions::Caption;
use crate::drawing::labels::Label;
use crate::drawing::path::Path;
use crate::drawing::plane::{Rect, Vector};
use crate::net::{Arc, ArcId, ArcKind, Element, Net, Page, PageId, Point, Port};

/// The distance between the midpoints of parallel arcs.
const ARC_SPACING: f32 = 22.0;

#[derive(Clone, Debug, PartialEq)]
pub struct Route {
    pub id: ArcId,
    pub kind: ArcKind,
    /// The tail and the head, as indices of nodes.
    pub ends: [usize; 2],
    pub path: Path,
    pub bends: Vec<Point>,
    pub label: Option<Label>,
    pub dragged: bool,
    /// Whether the inscription stamps tokens with a time.
    pub(super) stamps: bool,
    /// The position among parallel arcs, or `None` for an arc with bends.
    lane: Option<Lane>,
    /// How far the whole bundle of parallel arcs curves sideways.
    bulge: f32,
    /// The search that found `bulge`. Only the first arc of a bundle has one.
    search: Option<SearchRecord>,
}

/// An arc's position in the bundle of unbent arcs between two nodes.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Lane {
    /// The index of the bundle's first arc.
    first: usize,
    /// The distance from the bundle's middle to its outermost arcs.
    spread: f32,
    /// The signed distance from the bundle's middle to this arc.
    shift: f32,
}

/// The line from a socket place to an instance.
#[derive(Clone, Debug, PartialEq)]
pub struct Link {
    pub connector: Connector,
    pub port: Port,
    pub path: Path,
}

impl Route {
    pub fn bounds(&self) -> Rect {
        self.label.iter().fold(self.path.bounds, |bounds, label| bounds.union(label.placement.rect))
    }

    pub(super) fn place_and_transition(&self) -> [usize; 2] {
        let [tail, head] = self.ends;
        if self.kind == ArcKind::Output { [head, tail] } else { [tail, head] }
    }

    pub(super) fn sync_with(&mut self, arc: &Arc) {
        self.bends = arc.bends.iter().map(|bend| bend.sanitized()).collect();
        self.stamps = arc.inscription.contains('@');
    }

    /// Returns this route between the nodes' new positions, with its label not yet placed.
    pub(super) fn drag_preview(&self, nodes: &[Node], page: &Page) -> Self {
        let mut route =
            Self { path: Path::default(), bends: Vec::new(), label: None, dragged: true, ..*self };
        route.sync_with(&page.arcs[&self.id]);
        if !route.bends.is_empty() {
            route.lane = None;
        }
        (route.path, route.label) = route.path_and_label(nodes, page);
        route
    }

    fn path_and_label(&self, nodes: &[Node], page: &Page) -> (Path, Option<Label>) {
        let arc = &page.arcs[&self.id];
        let [tail, head] = self.ends.map(|end| &nodes[end].outline);
        let path = match self.lane {
            Some(lane) => Path::direct(tail, head, (self.bulge + lane.shift) * self.bulge_sign()),
            None => Path::through(tail, head, &self.bends, arc.curved),
        };
        let span = path.bounds.size();
        let available_width = if span.x > 2.0 * span.y { span.x - 16.0 } else { f32::INFINITY };
        if arc.inscription.is_empty() {
            return (path, None);
        }
        let caption = Caption::arc(arc, &page.places[&arc.place], available_width);
        (path, Label::new(caption, arc.label_offset))
    }

    /// The sign of this arc's bulge, which is measured from the place towards the transition.
    fn bulge_sign(&self) -> f32 {
        if self.kind == ArcKind::Output { -1.0 } else { 1.0 }
    }
}

impl Geometry {
    /// Adds a route for each arc. [`Self::route_arcs`] computes the paths later.
    pub(super) fn add_arcs(&mut self, page: &Page) {
        self.arcs.reserve(page.arcs.len());
        for (&id, arc) in &page.arcs {
            let place = self.index.get(&Element::Place(arc.place));
            let transition = self.index.get(&Element::Transition(arc.transition));
            let (Some(&place), Some(&transition)) = (place, transition) else { continue };
            let mut route = Route {
                id,
                kind: arc.kind,
                ends: match arc.kind {
                    ArcKind::Output => [transition, place],
                    _ => [place, transition],
                },
                path: Path::default(),
                bends: Vec::new(),
                label: None,
                dragged: false,
                stamps: false,
                lane: None,
                bulge: 0.0,
                search: None,
            };
            route.sync_with(arc);
            self.index.insert(Element::Arc(id), self.arcs.len());
            self.arcs.push(route);
        }
        self.assign_lanes();
    }

    pub(super) fn assign_lanes(&mut self) {
        // For each pair of nodes, its first unbent arc and how many there are.
        let mut bundles: FxHashMap<_, (usize, u32)> = FxHashMap::default();
        bundles.reserve(self.arcs.len());
        for (index, arc) in self.arcs.iter_mut().enumerate() {
            arc.lane = arc.bends.is_empty().then(|| {
                let (first, count) =
                    bundles.entry(arc.place_and_transition()).or_insert((index, 0));
                *count += 1;
                Lane { first: *first, spread: 0.0, shift: (*count - 1) as f32 * ARC_SPACING }
            });
        }
        for arc in &mut self.arcs {
            let ends = arc.place_and_transition();
            if let Some(lane) = &mut arc.lane {
                lane.spread = (bundles[&ends].1 - 1) as f32 / 2.0 * ARC_SPACING;
                lane.shift -= lane.spread;
            }
        }
    }

    /// Routes the arcs of touched nodes, and any other arc whose bulge has changed.
    pub(super) fn route_arcs(&mut self, page: &Page, changes: &mut Changes) {
        let obstacles = self.nodes.iter().filter(|node| !node.kind.is_panel());
        let outlines = obstacles.map(|node| node.outline).collect();
        let mut avoider = NodeAvoider::new(outlines, &changes.for_arcs);
        for index in 0..self.arcs.len() {
            let arc = &self.arcs[index];
            let touched = arc.ends.iter().any(|&end| changes.touched[end]);
            let mut is_reusable =
                |earlier| !touched && avoider.try_reuse(earlier, &changes.for_arcs);
            let (bulge, search) = match arc.lane {
                None => (0.0, None),
                Some(lane) if lane.first != index => (self.arcs[lane.first].bulge, None),
                Some(_) if arc.search.is_some_and(&mut is_reusable) => continue,
                Some(lane) => {
                    let [tail, head] = arc.ends.map(|end| &self.nodes[end].outline);
                    let (bulge, search) = avoider.bulge(tail, head, lane.spread);
                    (bulge * arc.bulge_sign(), Some(search))
                }
            };
            let arc = &mut self.arcs[index];
            arc.search = search;
            let has_changed = arc.bulge != bulge;
            arc.bulge = bulge;
            if has_changed || touched {
                self.route_arc(index, page, changes);
            }
        }
    }

    fn route_arc(&mut self, index: usize, page: &Page, changes: &mut Changes) {
        let route = &mut self.arcs[index];
        let (path, label) = route.path_and_label(&self.nodes, page);
        let dirty = &mut changes.for_labels;
        if path != route.path {
            dirty.add_path(&route.path);
            dirty.add_path(&path);
            route.path = path;
        }
        // The side that a node's label prefers depends on where its arcs lead.
        for end in route.ends {
            self.nodes[end].label.iter_mut().for_each(|label| label.placement.invalidate(dirty));
        }
        route.label.iter_mut().for_each(|label| label.placement.invalidate(dirty));
        route.label = label;
    }

    pub(super) fn links_of(&self, net: &Net, page: &Page) -> Vec<Link> {
        let mut links = Vec::new();
        for (&id, instance) in &page.instances {
            let inside = net.page(PageId::Module(instance.module));
            let mut ports = BTreeMap::new();
            for (port, &socket) in &instance.sockets {
                let port =
                    inside.and_then(|page| page.places.get(port)?.port).unwrap_or(Port::InOut);
                let joined = ports.entry(socket).or_insert(port);
                *joined = if *joined == port { port } else { Port::InOut };
            }
            for (socket, port) in ports {
                let ends = self.node(Element::Place(socket)).zip(self.node(Element::Instance(id)));
                let path = ends.map(|(place, to)| Path::direct(&place.outline, &to.outline, 0.0));
                let connector = Connector::Link { instance: id, socket };
                links.extend(path.map(|path| Link { connector, port, path }));
            }
        }
        links
    }
}
