//! The basic edits of one page. None leaves a dangling reference or two equal names.

use std::collections::BTreeSet;
use std::ops::Range;

use crate::net::{
    Arc, ArcId, ArcKind, Element, NameAllocator, Net, Page, PageId, Place, PlaceId, Plots, Point,
    Transition, TransitionId,
};

/// The spacing that dragged and new nodes snap to.
pub const GRID: f32 = 20.0;

pub fn snap(point: Point) -> Point {
    // Adding zero turns -0 into 0, so that files do not say -0.
    let round = |x: f32| (x / GRID).round() * GRID + 0.0;
    Point::new(round(point.x), round(point.y))
}

/// A place or a transition: the elements that an arc can join.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Node {
    Place(PlaceId),
    Transition(TransitionId),
}

impl Node {
    pub fn of(element: Element) -> Option<Node> {
        match element {
            Element::Place(id) => Some(Node::Place(id)),
            Element::Transition(id) => Some(Node::Transition(id)),
            _ => None,
        }
    }
}

impl From<Node> for Element {
    fn from(node: Node) -> Self {
        match node {
            Node::Place(id) => Element::Place(id),
            Node::Transition(id) => Element::Transition(id),
        }
    }
}

/// Where an element stands: a node's centre, or a note's or frame's corner. Arcs have no position.
pub fn position(page: &Page, element: Element) -> Option<Point> {
    match element {
        Element::Place(id) => page.places.get(&id)?.at,
        Element::Transition(id) => page.transitions.get(&id)?.at,
        Element::Instance(id) => page.instances.get(&id)?.at,
        Element::Note(id) => Some(page.notes.get(&id)?.at),
        Element::Frame(id) => Some(page.frames.get(&id)?.at),
        Element::Arc(_) => None,
    }
}

pub fn elements(page: &Page) -> impl Iterator<Item = Element> {
    let named = page.names().map(|(element, _)| element);
    named
        .chain(page.arcs.keys().copied().map(Element::Arc))
        .chain(page.notes.keys().copied().map(Element::Note))
        .chain(page.frames.keys().copied().map(Element::Frame))
}

/// Parses a plain marking or weight that is a literal number. Returns `None` for other expressions.
pub fn count(text: &str, when_empty: u64) -> Option<u64> {
    if text.trim().is_empty() { Some(when_empty) } else { text.trim().parse().ok() }
}

/// A net opened for editing at one of its pages.
pub struct PageEdit<'a> {
    pub net: &'a mut Net,
    pub(super) id: PageId,
}

impl<'a> PageEdit<'a> {
    /// Opens page `id`, or the top page if there is no such page.
    pub fn new(net: &'a mut Net, id: PageId) -> Self {
        let id = if net.page(id).is_some() { id } else { PageId::Top };
        Self { net, id }
    }

    pub fn page(&mut self) -> &mut Page {
        if let PageId::Module(id) = self.id
            && let Some(module) = self.net.modules.get_mut(&id)
        {
            return &mut module.page;
        }
        &mut self.net.top
    }

    pub fn plots(&mut self) -> &mut Plots {
        &mut self.net.plots
    }

    /// Sets the initial markings of places on any pages.
    pub fn set_initial_markings(&mut self, markings: Vec<(PageId, PlaceId, String)>) {
        for (page, id, text) in markings {
            if let Some(place) = self.net.page_mut(page).and_then(|page| page.places.get_mut(&id)) {
                place.initial = text;
            }
        }
    }

    pub(super) fn names(&mut self) -> NameAllocator {
        self.page().names().map(|(_, name)| name).collect()
    }

    pub fn add_place(&mut self, at: Point) -> Node {
        let (id, name) = (self.net.fresh_id(), self.names().numbered("p"));
        self.page().places.insert(id, Place { at: Some(at), ..Place::named(name) });
        Node::Place(id)
    }

    pub fn add_transition(&mut self, at: Point) -> Node {
        let (id, name) = (self.net.fresh_id(), self.names().numbered("t"));
        self.page().transitions.insert(id, Transition { at: Some(at), ..Transition::named(name) });
        Node::Transition(id)
    }

    /// Adds a node of the other kind at `at`, with an arc to it from `from`.
    pub fn add_connected_node(&mut self, from: Node, at: Point) -> Node {
        let next = match from {
            Node::Place(_) => self.add_transition(at),
            Node::Transition(_) => self.add_place(at),
        };
        // A transition's bar is drawn at right angles to the arc.
        let direction = at - position(self.page(), from.into()).unwrap_or(at);
        if let Node::Transition(id) = next
            && direction.y.abs() > direction.x.abs()
            && let Some(transition) = self.page().transitions.get_mut(&id)
        {
            transition.rotation = 90;
        }
        self.connect(from, next);
        next
    }

    /// Joins two nodes, and returns the new element. Between two nodes of the same kind it adds a
    /// node of the other kind.
    pub fn connect(&mut self, from: Node, to: Node) -> Option<Element> {
        let tail = position(self.page(), from.into())?;
        let head = position(self.page(), to.into())?;
        Some(match (from, to) {
            (Node::Place(p), Node::Transition(t)) => {
                Element::Arc(self.add_arc(p, t, ArcKind::Input))
            }
            (Node::Transition(t), Node::Place(p)) => {
                Element::Arc(self.add_arc(p, t, ArcKind::Output))
            }
            _ if from == to => return None,
            _ => {
                let middle = self.free_position((tail + head) * 0.5, head - tail);
                let between = self.add_connected_node(from, middle);
                self.connect(between, to);
                between.into()
            }
        })
    }

    /// Returns `wanted`, or the first point sideways from `direction` that is clear of nodes.
    fn free_position(&mut self, wanted: Point, direction: Point) -> Point {
        let step = 4.0 * GRID;
        let aside = if direction.x.abs() >= direction.y.abs() {
            Point::new(0.0, -step * direction.x.signum())
        } else {
            Point::new(step * direction.y.signum(), 0.0)
        };
        let page = self.page();
        let taken: Vec<_> = page.names().filter_map(|(node, _)| position(page, node)).collect();
        (0..=2 * taken.len())
            .map(|steps| wanted + aside * steps as f32)
            .find(|spot| taken.iter().all(|at| (*at - *spot).length() >= step / 2.0))
            .unwrap_or(wanted)
    }

    /// Adds an arc. If it exists already and is plain, its weight increases instead.
    fn add_arc(&mut self, place: PlaceId, transition: TransitionId, kind: ArcKind) -> ArcId {
        let page = self.page();
        let plain = page.places.get(&place).is_some_and(|place| place.colour.is_empty());
        let same = |arc: &Arc| (arc.place, arc.transition, arc.kind) == (place, transition, kind);
        if let Some(id) = page.arcs.iter().find(|(_, arc)| same(arc)).map(|(id, _)| *id) {
            if plain
                && let Some(arc) = page.arcs.get_mut(&id)
                && let Some(weight) = count(&arc.inscription, 1)
            {
                arc.inscription = weight.saturating_add(1).to_string();
            }
            return id;
        }
        let id = self.net.fresh_id();
        self.page().arcs.insert(id, Arc::new(place, transition, kind));
        self.inscribe_new_arc(id);
        id
    }

    /// Changes the number of tokens in a plain place. Returns false if the place is coloured or its
    /// marking is not a literal number.
    pub fn add_tokens(&mut self, id: PlaceId, change: i64) -> bool {
        let place = self.page().places.get_mut(&id).filter(|place| place.colour.is_empty());
        let Some(place) = place else { return false };
        let Some(tokens) = count(&place.initial, 0) else { return false };
        place.initial = match tokens.saturating_add_signed(change) {
            0 => String::new(),
            tokens => tokens.to_string(),
        };
        true
    }

    /// Moves the elements, and the bends of arcs that move at both ends.
    pub fn translate(&mut self, elements: &BTreeSet<Element>, by: Point) {
        let page = self.page();
        for element in elements {
            let at = match element {
                Element::Place(id) => page.places.get_mut(id).and_then(|p| p.at.as_mut()),
                Element::Transition(id) => page.transitions.get_mut(id).and_then(|t| t.at.as_mut()),
                Element::Instance(id) => page.instances.get_mut(id).and_then(|i| i.at.as_mut()),
                Element::Note(id) => page.notes.get_mut(id).map(|note| &mut note.at),
                Element::Frame(id) => page.frames.get_mut(id).map(|frame| &mut frame.at),
                Element::Arc(_) => None,
            };
            if let Some(at) = at {
                *at = *at + by;
            }
        }
        for (id, arc) in &page.arcs.clone() {
            if !arc.bends.is_empty()
                && ends_among(arc, elements) == 2
                && let Some(arc) = page.arcs.get_mut(id)
            {
                arc.bends.iter_mut().for_each(|bend| *bend = *bend + by);
            }
        }
    }

    /// Sets the offset of a label. With `None`, the label is placed automatically.
    pub fn set_label_offset(&mut self, element: Element, offset: Option<Point>) {
        let page = self.page();
        let slot = match element {
            Element::Place(id) => page.places.get_mut(&id).map(|p| &mut p.label_offset),
            Element::Transition(id) => page.transitions.get_mut(&id).map(|t| &mut t.label_offset),
            Element::Arc(id) => page.arcs.get_mut(&id).map(|arc| &mut arc.label_offset),
            _ => None,
        };
        if let Some(slot) = slot {
            *slot = offset;
        }
    }

    pub fn replace_bends(&mut self, id: ArcId, old: Range<usize>, new: Option<Point>) {
        if let Some(arc) = self.page().arcs.get_mut(&id).filter(|arc| old.end <= arc.bends.len()) {
            arc.bends.splice(old, new);
        }
    }

    /// Changes an arc's kind. Reversing an arc also reverses its bends, so that it keeps its route.
    pub fn set_arc_kind(&mut self, id: ArcId, kind: ArcKind) {
        if let Some(arc) = self.page().arcs.get_mut(&id) {
            if (arc.kind == ArcKind::Output) != (kind == ArcKind::Output) {
                arc.bends.reverse();
            }
            if matches!(kind, ArcKind::Reset | ArcKind::Interrupt) {
                arc.inscription.clear();
            }
            arc.kind = kind;
        }
    }

    /// Removes the elements with their arcs, sockets and plotted curves.
    pub fn delete(&mut self, elements: &BTreeSet<Element>) {
        for element in elements {
            self.drop_references(*element);
            super::fragment::remove(self.page(), *element);
        }
        let page = self.page();
        for (id, arc) in &page.arcs.clone() {
            if ends_among(arc, elements) > 0 {
                page.arcs.remove(id);
            }
        }
        // A deleted place may be a socket here, or a port that other pages plug into.
        let gone = |place: &PlaceId| elements.contains(&Element::Place(*place));
        for page in self.net.pages().map(|(id, _)| id).collect::<Vec<_>>() {
            let Some(page) = self.net.page_mut(page) else { continue };
            for id in page.instances.clone().keys() {
                if let Some(instance) = page.instances.get_mut(id) {
                    instance.sockets.retain(|port, socket| !gone(port) && !gone(socket));
                }
            }
        }
    }
}

/// How many of an arc's two ends are in `elements`.
fn ends_among(arc: &Arc, elements: &BTreeSet<Element>) -> usize {
    let ends = [Element::Place(arc.place), Element::Transition(arc.transition)];
    ends.iter().filter(|end| elements.contains(end)).count()
}
