//! Where arcs and the links of instances run.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::{Changes, Geometry, Node};
use crate::drawing::Way;
use crate::drawing::captions::Caption;
use crate::drawing::detour::Detours;
use crate::drawing::effort::Search;
use crate::drawing::labels::Label;
use crate::drawing::path::Path;
use crate::drawing::plane::{Rect, Vector};
use crate::net::{Arc, ArcId, ArcKind, Element, Net, Page, PageId, Point, Port};

/// Between the middles of arcs that join the same two nodes.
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
    pub carried: bool,
    /// Whether its inscription gives tokens a time.
    pub(super) stamps: bool,
    /// `None` for an arc with bends.
    lane: Option<Lane>,
    /// How far its whole bundle bows.
    bow: f32,
    /// How that was found, on the first arc of a bundle.
    search: Option<Search>,
}

/// An arc's position in the bundle of unbent arcs between two nodes.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Lane {
    /// The index of the bundle's first arc.
    first: usize,
    /// From the bundle's middle to its outermost arcs, and to this one.
    spread: f32,
    shift: f32,
}

/// The line from a socket place to an instance.
#[derive(Clone, Debug, PartialEq)]
pub struct Link {
    pub way: Way,
    pub port: Port,
    pub path: Path,
}

impl Route {
    pub fn bounds(&self) -> Rect {
        self.label.iter().fold(self.path.bounds, |bounds, label| bounds.union(label.spot.rect))
    }

    pub(super) fn place_and_transition(&self) -> [usize; 2] {
        let [tail, head] = self.ends;
        if self.kind == ArcKind::Output { [head, tail] } else { [tail, head] }
    }

    pub(super) fn follow(&mut self, arc: &Arc) {
        self.bends = arc.bends.iter().map(|bend| bend.tamed()).collect();
        self.stamps = arc.inscription.contains('@');
    }

    /// As it is carried: between its nodes where they now lie, with its label yet to be placed.
    pub(super) fn relaid(&self, nodes: &[Node], page: &Page) -> Self {
        let mut route =
            Self { path: Path::default(), bends: Vec::new(), label: None, carried: true, ..*self };
        route.follow(&page.arcs[&self.id]);
        route.lane = route.lane.filter(|_| route.bends.is_empty());
        (route.path, route.label) = route.path_and_label(nodes, page);
        route
    }

    fn path_and_label(&self, nodes: &[Node], page: &Page) -> (Path, Option<Label>) {
        let arc = &page.arcs[&self.id];
        let [tail, head] = self.ends.map(|end| &nodes[end].outline);
        let path = match self.lane {
            Some(lane) => Path::direct(tail, head, (self.bow + lane.shift) * self.sense()),
            None => Path::through(tail, head, &self.bends, arc.curved),
        };
        let span = path.bounds.size();
        let room = if span.x > 2.0 * span.y { span.x - 16.0 } else { f32::INFINITY };
        let caption = (!arc.inscription.is_empty())
            .then(|| Caption::arc(arc, &page.places[&arc.place], room));
        (path, caption.and_then(|caption| Label::new(caption, arc.label_offset)))
    }

    /// Bows are measured on the way from the place to the transition.
    fn sense(&self) -> f32 {
        if self.kind == ArcKind::Output { -1.0 } else { 1.0 }
    }
}

impl Geometry {
    /// As yet without their paths.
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
                carried: false,
                stamps: false,
                lane: None,
                bow: 0.0,
                search: None,
            };
            route.follow(arc);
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

    /// Lays the arcs of touched nodes, and those that now have to bow differently.
    pub(super) fn lay_arcs(&mut self, page: &Page, changes: &mut Changes) {
        let solid = self.nodes.iter().filter(|node| !node.look.is_panel());
        let outlines = solid.map(|node| node.outline).collect();
        let mut detours = Detours::round(outlines, &changes.for_arcs);
        for index in 0..self.arcs.len() {
            let arc = &self.arcs[index];
            let touched = arc.ends.iter().any(|&end| changes.touched[end]);
            let mut stands = |earlier| !touched && detours.repeats(earlier, &changes.for_arcs);
            let (bow, search) = match arc.lane {
                None => (0.0, None),
                Some(lane) if lane.first != index => (self.arcs[lane.first].bow, None),
                Some(_) if arc.search.is_some_and(&mut stands) => continue,
                Some(lane) => {
                    let [tail, head] = arc.ends.map(|end| &self.nodes[end].outline);
                    let (bulge, search) = detours.bulge(tail, head, lane.spread);
                    (bulge * arc.sense(), Some(search))
                }
            };
            let arc = &mut self.arcs[index];
            arc.search = search;
            if std::mem::replace(&mut arc.bow, bow) != bow || touched {
                self.lay_arc(index, page, changes);
            }
        }
    }

    fn lay_arc(&mut self, index: usize, page: &Page, changes: &mut Changes) {
        let route = &mut self.arcs[index];
        let (path, label) = route.path_and_label(&self.nodes, page);
        let disturbance = &mut changes.for_labels;
        if path != route.path {
            disturbance.add_path(&route.path);
            disturbance.add_path(&path);
            route.path = path;
        }
        // The side that a node's label prefers depends on where its arcs lead.
        for end in route.ends {
            self.nodes[end].label.iter_mut().for_each(|label| label.spot.give_up(disturbance));
        }
        route.label.iter_mut().for_each(|label| label.spot.give_up(disturbance));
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
                let way = Way::Link { instance: id, socket };
                links.extend(path.map(|path| Link { way, port, path }));
            }
        }
        links
    }
}
