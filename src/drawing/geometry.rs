//! Where everything on a page lies.

use rustc_hash::{FxHashMap, FxHashSet};

use super::captions::Caption;
use super::detour::Detours;
use super::labels::{ABOVE_FIRST, BELOW_FIRST, CORNER_FIRST, Label, Obstacles, Spot};
use super::outline::Outline;
use super::path::Path;
use super::plane::{Rect, Vector};
use super::shape::Anchor;
use crate::net::{ArcId, ArcKind, Element, Instance, Net, Page, PageId, Point, Port, Timing};

const NOTE_WIDTH: f32 = 240.0;
const PADDING: f32 = 10.0;
/// Between the middles of arcs that join the same two nodes.
const ARC_SPACING: f32 = 22.0;
/// The room kept for a coloured place's tokens, and for one line about a time.
const TOKEN_LIST: Point = Point::new(64.0, 52.0);
const CLOCK: Point = Point::new(58.0, 17.0);
/// How much larger labels may be when a net is presented, in the order tried.
const HALL_TYPE: [f32; 3] = [1.4, 1.25, 1.12];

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
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Node {
    pub element: Element,
    pub look: Look,
    pub outline: Outline,
    pub label: Option<Label>,
    /// Kept clear for what a run shows beside the node: tokens' values, or a time.
    pub aside: Option<Spot>,
    /// The outline with its label.
    pub bounds: Rect,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Look {
    Frame,
    Note,
    Instance,
    Place,
    Port,
    Bar,
    Box,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Route {
    pub id: ArcId,
    pub kind: ArcKind,
    /// The tail and the head, as indices of nodes.
    pub ends: [usize; 2],
    pub path: Path,
    pub bends: Vec<Point>,
    pub label: Option<Label>,
}

/// The line from a socket place to an instance.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Link {
    pub way: super::Way,
    pub port: Port,
    pub path: Path,
}

/// What the labelling needs to know about a node or an arc.
struct Wish {
    element: Element,
    caption: Caption,
    offset: Option<Point>,
}

impl Wish {
    /// A label that the user has placed grows away from its element.
    fn enlarge(&mut self, scale: f32) {
        let before = self.caption.size;
        self.caption = self.caption.enlarged(scale);
        let growth = (self.caption.size - before) * 0.5;
        if let Some(offset) = &mut self.offset {
            let side = |offset: f32, size: f32| (2.0 * offset / size.max(1.0)).clamp(-1.0, 1.0);
            offset.x += growth.x * side(offset.x, before.x);
            offset.y += growth.y * side(offset.y, before.y);
        }
    }
}

impl Geometry {
    /// A page that does not exist is empty, and a node without a position lies at the origin.
    pub fn new(net: &Net, page: PageId) -> Self {
        Self::with_type(net, page, 1.0)
    }

    /// With the largest labels that cover no more than the usual ones do.
    pub fn for_a_hall(net: &Net, page: PageId) -> Self {
        let covering = |geometry: &Self| {
            let of_nodes = geometry.nodes.iter().map(|node| &node.label);
            let labels = of_nodes.chain(geometry.arcs.iter().map(|arc| &arc.label));
            labels.flatten().filter(|label| !label.spot.clear).count()
        };
        let usual = Self::new(net, page);
        let mut larger = HALL_TYPE.into_iter().map(|scale| Self::with_type(net, page, scale));
        larger.find(|geometry| covering(geometry) <= covering(&usual)).unwrap_or(usual)
    }

    fn with_type(net: &Net, page: PageId, scale: f32) -> Self {
        let mut geometry = Self::default();
        let Some(page) = net.page(page) else { return geometry };
        let count = page.places.len() + page.transitions.len();
        geometry.nodes.reserve(count);
        geometry.arcs.reserve(page.arcs.len());
        geometry.index.reserve(count + page.arcs.len());
        let mut wishes = Vec::with_capacity(count);
        geometry.add_panels(net, page);
        geometry.add_nodes(page, &mut wishes);
        geometry.add_arcs(page, &mut wishes);
        geometry.add_links(net, page);
        if scale > 1.0 {
            wishes.iter_mut().for_each(|wish| wish.enlarge(scale));
        }
        let mut obstacles = geometry.obstacles();
        geometry.add_labels(wishes, &mut obstacles);
        geometry.add_asides(page, &mut obstacles);
        let arcs = geometry.arcs.iter().map(Route::bounds);
        let asides = geometry.nodes.iter().filter_map(|node| Some(node.aside?.rect));
        let nodes = geometry.nodes.iter().map(|node| node.bounds);
        geometry.bounds = nodes.chain(arcs).chain(asides).reduce(Rect::union);
        geometry
    }

    pub(super) fn node(&self, element: Element) -> Option<&Node> {
        self.nodes.get(*self.index.get(&element)?).filter(|node| node.element == element)
    }

    pub(super) fn route(&self, id: ArcId) -> Option<&Route> {
        self.arcs.get(*self.index.get(&Element::Arc(id))?)
    }

    fn push(&mut self, element: Element, look: Look, outline: Outline, label: Option<Label>) {
        self.index.insert(element, self.nodes.len());
        let bounds = outline.bounds();
        self.nodes.push(Node { element, look, outline, label, aside: None, bounds });
    }

    /// The elements whose text is inside them.
    fn add_panels(&mut self, net: &Net, page: &Page) {
        let inset = |caption: Caption, corner: Point| {
            let min = corner + Point::new(PADDING, PADDING * 0.8);
            let rect = Rect { min, max: min + caption.size };
            Some(Label { caption, spot: Spot { rect, anchor: Anchor::Start, clear: true } })
        };
        for (&id, frame) in &page.frames {
            let rect = Rect::spanning(frame.at.tamed(), (frame.at + frame.size).tamed());
            let title =
                inset(Caption::frame(&frame.title, rect.size().x - 2.0 * PADDING), rect.min);
            self.push(Element::Frame(id), Look::Frame, Outline::upright(rect), title);
        }
        for (&id, note) in &page.notes {
            let width = note.width.filter(|width| width.is_finite()).map(|w| w.clamp(40.0, 1e4));
            let caption = Caption::note(&note.text, width.unwrap_or(NOTE_WIDTH) - 2.0 * PADDING);
            let width = width.unwrap_or(caption.size.x.max(40.0) + 2.0 * PADDING);
            let size = Point::new(width, caption.size.y.max(18.0) + 1.6 * PADDING);
            let min = note.at.tamed();
            let outline = Outline::upright(Rect { min, max: min + size });
            self.push(Element::Note(id), Look::Note, outline, inset(caption, min));
        }
        for (&id, instance) in &page.instances {
            let module = net.modules.get(&instance.module).map_or("", |module| &module.name);
            let (caption, size) = instance_box(instance, module);
            let centre = position(instance.at);
            let rect = Rect::centred(centre, caption.size);
            let label = Label { caption, spot: Spot { rect, anchor: Anchor::Middle, clear: true } };
            let outline = Outline::upright(Rect::centred(centre, size));
            self.push(Element::Instance(id), Look::Instance, outline, Some(label));
        }
    }

    fn add_nodes(&mut self, page: &Page, wishes: &mut Vec<Wish>) {
        for (&id, place) in &page.places {
            let element = Element::Place(id);
            let look = if place.port.is_some() { Look::Port } else { Look::Place };
            self.push(element, look, Outline::place(position(place.at)), None);
            wishes.push(Wish {
                element,
                caption: Caption::place(place),
                offset: place.label_offset,
            });
        }
        for (&id, transition) in &page.transitions {
            let element = Element::Transition(id);
            let look = if transition.timing == Timing::Immediate { Look::Bar } else { Look::Box };
            self.push(
                element,
                look,
                Outline::transition(transition, position(transition.at)),
                None,
            );
            let caption = Caption::transition(transition);
            wishes.push(Wish { element, caption, offset: transition.label_offset });
        }
    }

    fn add_arcs(&mut self, page: &Page, wishes: &mut Vec<Wish>) {
        // For each pair of nodes, the unbent arcs: how many, how many are drawn so far, and how
        // far they all bow.
        let mut bundles: FxHashMap<_, (u32, u32, f32)> = FxHashMap::default();
        bundles.reserve(page.arcs.len());
        for arc in page.arcs.values().filter(|arc| arc.bends.is_empty()) {
            bundles.entry((arc.place, arc.transition)).or_default().0 += 1;
        }
        let solid = self.nodes.iter().filter(|node| !matches!(node.look, Look::Frame | Look::Note));
        let detours = Detours::round(solid.map(|node| node.outline).collect());
        for (&id, arc) in &page.arcs {
            let place = self.index.get(&Element::Place(arc.place));
            let transition = self.index.get(&Element::Transition(arc.transition));
            let (Some(&place), Some(&transition)) = (place, transition) else { continue };
            let (ends, sense) = match arc.kind {
                ArcKind::Output => ([transition, place], -1.0),
                _ => ([place, transition], 1.0),
            };
            let [tail, head] = ends.map(|end| &self.nodes[end].outline);
            let bends: Vec<Point> = arc.bends.iter().map(|bend| bend.tamed()).collect();
            let path = match bundles.get_mut(&(arc.place, arc.transition)) {
                Some((count, drawn, bow)) if bends.is_empty() => {
                    let spread = (*count - 1) as f32 / 2.0 * ARC_SPACING;
                    if *drawn == 0 {
                        *bow = detours.bulge(tail, head, spread) * sense;
                    }
                    let lane = *drawn as f32 * ARC_SPACING - spread;
                    *drawn += 1;
                    Path::direct(tail, head, (*bow + lane) * sense)
                }
                _ => Path::through(tail, head, &bends, arc.curved),
            };
            let element = Element::Arc(id);
            let span = path.bounds.size();
            let room = if span.x > 2.0 * span.y { span.x - 16.0 } else { f32::INFINITY };
            self.index.insert(element, self.arcs.len());
            self.arcs.push(Route { id, kind: arc.kind, ends, path, bends, label: None });
            if !arc.inscription.is_empty() {
                let caption = Caption::arc(arc, &page.places[&arc.place], room);
                wishes.push(Wish { element, caption, offset: arc.label_offset });
            }
        }
    }

    fn add_links(&mut self, net: &Net, page: &Page) {
        for (&id, instance) in &page.instances {
            let inside = net.page(PageId::Module(instance.module));
            let mut ports = std::collections::BTreeMap::new();
            for (port, &socket) in &instance.sockets {
                let port =
                    inside.and_then(|page| page.places.get(port)?.port).unwrap_or(Port::InOut);
                let joined = ports.entry(socket).or_insert(port);
                *joined = if *joined == port { port } else { Port::InOut };
            }
            for (socket, port) in ports {
                let ends = self.node(Element::Place(socket)).zip(self.node(Element::Instance(id)));
                let path = ends.map(|(place, to)| Path::direct(&place.outline, &to.outline, 0.0));
                let way = super::Way::Link { instance: id, socket };
                self.links.extend(path.map(|path| Link { way, port, path }));
            }
        }
    }

    fn obstacles(&self) -> Obstacles {
        let mut obstacles = Obstacles::for_items(self.nodes.len() + self.arcs.len());
        for node in &self.nodes {
            if node.look == Look::Frame {
                let Rect { min, max } = node.bounds;
                for corner in [Point::new(min.x, max.y), Point::new(max.x, min.y)] {
                    obstacles.add_line(min, corner);
                    obstacles.add_line(max, corner);
                }
                node.label.iter().for_each(|title| obstacles.add_text(title.spot.rect));
            } else {
                obstacles.add_node(node.outline);
            }
        }
        let links = self.links.iter().map(|link| &link.path);
        self.arcs
            .iter()
            .map(|arc| &arc.path)
            .chain(links)
            .for_each(|path| obstacles.add_path(path));
        obstacles
    }

    fn add_labels(&mut self, mut wishes: Vec<Wish>, obstacles: &mut Obstacles) {
        wishes.retain(|wish| !wish.caption.lines.is_empty());
        // Those with least choice go first: an inscription is only understood beside its arc.
        wishes
            .sort_by_key(|wish| (wish.offset.is_none(), !matches!(wish.element, Element::Arc(_))));
        // A label belongs on the side that its node's arcs leave open.
        let mut downward = vec![0.0; self.nodes.len()];
        for arc in &self.arcs {
            let [tail, head] = arc.ends.map(|end| self.nodes[end].outline.centre());
            let slope = (head - tail).unit().y;
            downward[arc.ends[0]] += slope;
            downward[arc.ends[1]] -= slope;
        }
        for Wish { element, caption, offset } in wishes {
            let (index, size) = (self.index[&element], caption.size);
            let offset = offset.map(Vector::tamed);
            if let Element::Arc(_) = element {
                let arc = &mut self.arcs[index];
                let spot = match offset {
                    Some(offset) => obstacles.fixed(arc.middle() + offset, size),
                    None => obstacles.beside_path(&arc.path, size),
                };
                arc.label = Some(Label { caption, spot });
            } else {
                let node = &mut self.nodes[index];
                let spot = match offset {
                    Some(offset) => obstacles.fixed(node.outline.centre() + offset, size),
                    None if downward[index] > 0.3 => {
                        obstacles.beside_node(&node.outline, size, &ABOVE_FIRST)
                    }
                    None => obstacles.beside_node(&node.outline, size, &BELOW_FIRST),
                };
                node.bounds = node.bounds.union(spot.rect);
                node.label = Some(Label { caption, spot });
            }
        }
    }

    fn add_asides(&mut self, page: &Page, obstacles: &mut Obstacles) {
        let mut reserve = |element: Element, size: Point| {
            let node = &mut self.nodes[self.index[&element]];
            node.aside = Some(obstacles.beside_node(&node.outline, size, &CORNER_FIRST));
        };
        let mut stamping = FxHashSet::default();
        let mut clocks = Vec::new();
        for (&id, transition) in &page.transitions {
            match transition.timing {
                Timing::Stamp(_) => _ = stamping.insert(id),
                Timing::Hold(_) | Timing::Race(_) | Timing::Interval(..) => clocks.push(id),
                _ => {}
            }
        }
        let outputs = page.arcs.values().filter(|arc| arc.kind == ArcKind::Output);
        let delayed: FxHashSet<_> = outputs
            .filter(|arc| stamping.contains(&arc.transition) || arc.inscription.contains('@'))
            .map(|arc| arc.place)
            .collect();
        for (&id, place) in &page.places {
            if !place.colour.trim().is_empty() {
                reserve(Element::Place(id), TOKEN_LIST);
            } else if delayed.contains(&id) || place.initial.contains('@') {
                reserve(Element::Place(id), CLOCK);
            }
        }
        clocks.into_iter().for_each(|id| reserve(Element::Transition(id), CLOCK));
    }
}

impl Route {
    pub fn middle(&self) -> Point {
        self.path.at(self.path.length / 2.0).0
    }

    pub fn bounds(&self) -> Rect {
        self.label.iter().fold(self.path.bounds, |bounds, label| bounds.union(label.spot.rect))
    }
}

/// An instance's text, and the size of the box around it.
pub(super) fn instance_box(instance: &Instance, module: &str) -> (Caption, Point) {
    let caption = Caption::instance(instance, module);
    let size = Point::new((caption.size.x + 28.0).max(80.0), (caption.size.y + 22.0).max(56.0));
    (caption, size)
}

fn position(at: Option<Point>) -> Point {
    at.unwrap_or_default().tamed()
}
