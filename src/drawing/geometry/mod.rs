//! The geometry of a page: node outlines, arc paths and label positions.

mod drag;
mod labelling;
mod nodes;
mod routes;
#[cfg(test)]
mod tests;
mod update;

pub(super) use nodes::{Node, NodeKind, instance_box};
pub(super) use routes::{Link, Route};

use rustc_hash::FxHashMap;

use super::labels::Label;
use super::plane::Rect;
use super::spatial_hash::DirtyRegion;
use crate::net::{ArcId, Element, Net, Page, PageId, TransitionId};

/// The label scales to try for a presentation, largest first.
const PRESENTATION_SCALES: [f32; 3] = [1.4, 1.25, 1.12];

/// For some transitions, a label line that states their rate or servers summed over all bindings.
/// Only the compiled net can supply it.
pub type Totals = FxHashMap<TransitionId, String>;

/// The outlines, paths and labels of one page. It depends on the document alone, not on a run.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Geometry {
    /// In painting order: frames, notes, instances, places, transitions.
    pub(super) nodes: Vec<Node>,
    pub(super) arcs: Vec<Route>,
    pub(super) links: Vec<Link>,
    /// The position of each arc in `arcs`, and of every other element in `nodes`.
    index: FxHashMap<Element, usize>,
    pub(super) bounds: Option<Rect>,
    backup: Option<drag::DragBackup>,
    totals: Totals,
}

/// The geometry that an edit has invalidated.
struct Changes {
    /// For each node, whether its arcs must be routed again.
    touched: Vec<bool>,
    /// Where the nodes that arcs avoid have changed.
    for_arcs: DirtyRegion,
    /// Where anything that labels avoid has changed.
    for_labels: DirtyRegion,
}

impl Geometry {
    /// A page that does not exist is empty, and a node without a position lies at the origin.
    pub fn new(net: &Net, page: PageId) -> Self {
        Self::with_totals(net, page, Totals::default())
    }

    pub fn with_totals(net: &Net, page: PageId, totals: Totals) -> Self {
        Self::with_label_scale(net, page, 1.0, totals)
    }

    /// Uses the largest label scale at which no more labels overlap something than at normal size.
    pub fn for_presentation(net: &Net, page: PageId) -> Self {
        let overlaps = |geometry: &Self| {
            let of_nodes = geometry.nodes.iter().map(|node| &node.label);
            let labels = of_nodes.chain(geometry.arcs.iter().map(|arc| &arc.label));
            labels.flatten().filter(|label| !label.placement.clear).count()
        };
        let normal = Self::new(net, page);
        let mut larger = PRESENTATION_SCALES
            .into_iter()
            .map(|scale| Self::with_label_scale(net, page, scale, Totals::default()));
        larger.find(|geometry| overlaps(geometry) <= overlaps(&normal)).unwrap_or(normal)
    }

    fn with_label_scale(net: &Net, page: PageId, scale: f32, totals: Totals) -> Self {
        let mut geometry = Self { totals, ..Self::default() };
        let Some(page) = net.page(page) else { return geometry };
        geometry.add_nodes(net, page);
        geometry.add_arcs(page);
        let mut changes = Changes {
            touched: vec![true; geometry.nodes.len()],
            for_arcs: DirtyRegion::default(),
            for_labels: DirtyRegion::default(),
        };
        geometry.route_arcs(page, &mut changes);
        geometry.links = geometry.links_of(net, page);
        if scale > 1.0 {
            let beside = geometry.nodes.iter_mut().filter(|node| !node.kind.has_text_inside());
            let of_arcs = geometry.arcs.iter_mut().map(|arc| &mut arc.label);
            let labels = beside.map(|node| &mut node.label).chain(of_arcs).flatten();
            labels.for_each(|label: &mut Label| label.enlarge(scale));
        }
        geometry.place_labels(changes.for_labels);
        geometry
    }

    fn add_nodes(&mut self, net: &Net, page: &Page) {
        let frames = page.frames.iter().map(|(&id, frame)| Node::frame(id, frame));
        let notes = page.notes.iter().map(|(&id, note)| Node::note(id, note));
        let instances = page.instances.iter().map(|(&id, each)| Node::instance(id, each, net));
        let places = page.places.iter().map(|(&id, place)| Node::place(id, place));
        let transitions =
            page.transitions.iter().map(|(&id, each)| Node::transition(id, each, &self.totals));
        self.nodes =
            frames.chain(notes).chain(instances).chain(places).chain(transitions).collect();
        self.index.reserve(self.nodes.len() + page.arcs.len());
        self.index.extend(self.nodes.iter().enumerate().map(|(at, node)| (node.element, at)));
    }

    pub(super) fn node(&self, element: Element) -> Option<&Node> {
        self.nodes.get(*self.index.get(&element)?).filter(|node| node.element == element)
    }

    pub(super) fn route(&self, id: ArcId) -> Option<&Route> {
        self.arcs.get(*self.index.get(&Element::Arc(id))?)
    }
}
