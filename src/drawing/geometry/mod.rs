//! Where everything on a page lies.

mod carry;
mod labelling;
mod nodes;
mod routes;
#[cfg(test)]
mod tests;
mod update;

pub(super) use nodes::{Look, Node, instance_box};
pub(super) use routes::{Link, Route};

use rustc_hash::FxHashMap;

use super::grid::Disturbance;
use super::labels::Label;
use super::plane::Rect;
use crate::net::{ArcId, Element, Net, Page, PageId, TransitionId};

/// How much larger labels may be when a net is presented, in the order tried.
const HALL_TYPE: [f32; 3] = [1.4, 1.25, 1.12];

/// For some transitions, a line of the label that tells what their rate or servers come to over
/// all bindings. Only the compiled net knows that.
pub type Totals = FxHashMap<TransitionId, String>;

/// The outlines, paths and labels of one page. It depends on the document alone, not on a run.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Geometry {
    /// In painting order: frames, notes, instances, places, transitions.
    pub(super) nodes: Vec<Node>,
    pub(super) arcs: Vec<Route>,
    pub(super) links: Vec<Link>,
    /// Into `arcs` for an arc, else into `nodes`.
    index: FxHashMap<Element, usize>,
    pub(super) bounds: Option<Rect>,
    lifted: Option<carry::Lifted>,
    totals: Totals,
}

/// What has yet to be worked out.
struct Changes {
    /// For each node, whether its arcs have to be laid again.
    touched: Vec<bool>,
    /// Of the nodes that arcs go round.
    for_arcs: Disturbance,
    /// Of everything that labels keep clear of.
    for_labels: Disturbance,
}

impl Geometry {
    /// A page that does not exist is empty, and a node without a position lies at the origin.
    pub fn new(net: &Net, page: PageId) -> Self {
        Self::with_totals(net, page, Totals::default())
    }

    pub fn with_totals(net: &Net, page: PageId, totals: Totals) -> Self {
        Self::with_type(net, page, 1.0, totals)
    }

    /// With the largest labels that cover no more than the usual ones do.
    pub fn for_a_hall(net: &Net, page: PageId) -> Self {
        let covering = |geometry: &Self| {
            let of_nodes = geometry.nodes.iter().map(|node| &node.label);
            let labels = of_nodes.chain(geometry.arcs.iter().map(|arc| &arc.label));
            labels.flatten().filter(|label| !label.spot.clear).count()
        };
        let usual = Self::new(net, page);
        let mut larger =
            HALL_TYPE.into_iter().map(|scale| Self::with_type(net, page, scale, Totals::default()));
        larger.find(|geometry| covering(geometry) <= covering(&usual)).unwrap_or(usual)
    }

    fn with_type(net: &Net, page: PageId, scale: f32, totals: Totals) -> Self {
        let mut geometry = Self { totals, ..Self::default() };
        let Some(page) = net.page(page) else { return geometry };
        geometry.add_nodes(net, page);
        geometry.add_arcs(page);
        let mut changes = Changes {
            touched: vec![true; geometry.nodes.len()],
            for_arcs: Disturbance::default(),
            for_labels: Disturbance::default(),
        };
        geometry.lay_arcs(page, &mut changes);
        geometry.links = geometry.links_of(net, page);
        if scale > 1.0 {
            let beside = geometry.nodes.iter_mut().filter(|node| !node.look.has_text_inside());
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
