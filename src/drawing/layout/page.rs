//! Converts a page to a graph, lays it out, and writes the positions, rotations and bends back.

use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::{Arrangement, Edge, Graph, Node};
use super::occupancy::Occupancy;
use super::{rounded_up, snapped};
use crate::drawing::captions::Caption;
use crate::drawing::geometry::{Geometry, instance_box};
use crate::drawing::outline::{Outline, PLACE_RADIUS};
use crate::drawing::path::Path;
use crate::drawing::plane::{ORIGIN, Rect, Vector};
use crate::net::{
    ArcId, ArcKind, Element, Instance, Net, Note, Page, PageId, PlaceId, Point, Port, Timing,
};
use crate::task::{Cancelled, Progress};

const BODY_SIZE: Point = Point::new(2.0 * PLACE_RADIUS, 2.0 * PLACE_RADIUS);

/// Gives a position to every node that lacks one, on every page. The others stay as they are.
pub fn complete(net: &mut Net) {
    try_complete(net, &Progress::default()).expect("nobody can cancel it");
}

/// As [`complete`], but it can be cancelled, which leaves some nodes without a position.
pub fn try_complete(net: &mut Net, progress: &Progress) -> Result<(), Cancelled> {
    let before = net.clone();
    let port = |instance: &Instance, port: PlaceId| {
        before.page(PageId::Module(instance.module))?.places.get(&port)?.port
    };
    for (id, _) in before.pages() {
        if let Some(page) = net.page_mut(id) {
            complete_page(page, &port, progress)?;
        }
    }
    Ok(())
}

/// Lays out a page from scratch. Frames follow the nodes that they held, and notes line up on the
/// right. If it is cancelled, the page must be thrown away.
pub fn arrange(page: &mut Page, progress: &Progress) -> Result<(), Cancelled> {
    let before = geometry(page.clone());
    let (notes, frames) = (std::mem::take(&mut page.notes), std::mem::take(&mut page.frames));
    let nodes: Vec<Element> = page.names().map(|(element, _)| element).collect();
    for element in nodes {
        match element {
            Element::Place(id) => {
                (page.places[&id].at, page.places[&id].label_offset) = (None, None)
            }
            Element::Transition(id) => {
                let transition = &mut page.transitions[&id];
                (transition.at, transition.label_offset, transition.rotation) = (None, None, 0);
            }
            Element::Instance(id) => page.instances[&id].at = None,
            _ => {}
        }
    }
    for id in page.arcs.keys().copied().collect::<Vec<_>>() {
        let arc = &mut page.arcs[&id];
        (arc.bends, arc.curved, arc.label_offset) = (Vec::new(), false, None);
    }
    complete_page(page, &|_, _| None, progress)?;

    let after = geometry(page.clone());
    let mut cursor =
        after.bounds().map_or(ORIGIN, |rect| snapped(Point::new(rect.max.x + 60.0, rect.min.y)));
    let mut next_in_column = |element: Element| {
        let at = cursor;
        cursor.y += rounded_up(before.rect(element).unwrap_or_default().size().y + 10.0);
        at
    };
    for (id, note) in notes {
        page.notes.insert(id, Note { at: next_in_column(Element::Note(id)), ..note });
    }
    for (id, mut frame) in frames {
        let contained = before.within(before.rect(Element::Frame(id)).unwrap_or_default());
        match contained
            .into_iter()
            .filter_map(|element| Some(after.node(element)?.bounds))
            .reduce(Rect::union)
        {
            Some(rect) => {
                frame.at = snapped(rect.min - Point::new(24.0, 44.0));
                frame.size = snapped(rect.max + Point::new(24.0, 24.0)) - frame.at;
            }
            None => frame.at = next_in_column(Element::Frame(id)),
        }
        page.frames.insert(id, frame);
    }
    Ok(())
}

fn geometry(page: Page) -> Geometry {
    let mut net = Net::default();
    net.top = page;
    Geometry::new(&net, PageId::Top)
}

type Ports<'a> = &'a dyn Fn(&Instance, PlaceId) -> Option<Port>;

fn complete_page(page: &mut Page, ports: Ports, progress: &Progress) -> Result<(), Cancelled> {
    let places = page.places.values().map(|place| place.at);
    let transitions = page.transitions.values().map(|transition| transition.at);
    let instances = page.instances.values().map(|instance| instance.at);
    let fixed: Vec<_> =
        places.chain(transitions).chain(instances).map(|at| at.map(Vector::sanitized)).collect();
    if fixed.iter().all(Option::is_some) {
        return Ok(());
    }
    let elements: Vec<Element> = page.names().map(|(element, _)| element).collect();
    let (graph, arcs) = graph_of(page, &elements, ports);
    let drawing = graph.extend(&fixed, panel_bounds(page), progress)?;
    let edge_directions = edge_directions(&graph, &drawing);
    for (index, &element) in
        elements.iter().enumerate().filter(|&(index, _)| fixed[index].is_none())
    {
        let at = Some(drawing.at[index]);
        match element {
            Element::Place(id) => page.places[&id].at = at,
            Element::Transition(id) => {
                let transition = &mut page.transitions[&id];
                transition.at = at;
                if transition.rotation == 0 {
                    transition.rotation =
                        rotation(edge_directions[index], transition.timing == Timing::Immediate);
                }
            }
            Element::Instance(id) => page.instances[&id].at = at,
            _ => {}
        }
    }
    bend_arcs(page, &graph, drawing, &arcs);
    Ok(())
}

/// Returns the page's graph, and the arcs that correspond to its first edges.
fn graph_of(page: &Page, elements: &[Element], ports: Ports) -> (Graph, Vec<ArcId>) {
    let labelled = |label: Point| Point::new(label.x.max(BODY_SIZE.x), BODY_SIZE.y + label.y);
    let places = page.places.values().map(|place| {
        let token_list = if place.colour.is_empty() { ORIGIN } else { Point::new(40.0, 24.0) };
        let start = !matches!(place.initial.trim(), "" | "0") || place.port == Some(Port::In);
        Node { body: BODY_SIZE, outer: labelled(Caption::place(place).size) + token_list, start }
    });
    let transitions = page.transitions.values().map(|transition| Node {
        body: BODY_SIZE,
        outer: labelled(Caption::transition(transition, "").size),
        start: false,
    });
    let instances = page.instances.values().map(|instance| {
        // The module's name is not on this page, so allow for a long one.
        let body = instance_box(instance, &"m".repeat(12)).1;
        Node { body, outer: body, start: false }
    });
    let mut graph =
        Graph { nodes: places.chain(transitions).chain(instances).collect(), edges: Vec::new() };
    let index: FxHashMap<Element, usize> = elements.iter().copied().zip(0..).collect();
    let mut join = |place: PlaceId, other: Element, outward: bool, label: Point| {
        let (&place, &other) = index.get(&Element::Place(place)).zip(index.get(&other))?;
        let (from, to) = if outward { (other, place) } else { (place, other) };
        graph.edges.push(Edge { from, to, label });
        Some(())
    };
    let mut arcs = Vec::with_capacity(page.arcs.len());
    for (&id, arc) in &page.arcs {
        let label = page
            .places
            .get(&arc.place)
            .map_or(ORIGIN, |place| Caption::arc(arc, place, f32::INFINITY).size);
        let joined = join(
            arc.place,
            Element::Transition(arc.transition),
            arc.kind == ArcKind::Output,
            label,
        );
        arcs.extend(joined.map(|()| id));
    }
    // Where a port's direction is not known, a place that nothing else fills must be an output.
    let outputs = page.arcs.values().filter(|arc| arc.kind == ArcKind::Output).map(|arc| arc.place);
    let marked =
        page.places.iter().filter(|(_, place)| !place.initial.is_empty()).map(|(&id, _)| id);
    let mut filled: FxHashSet<PlaceId> = outputs.chain(marked).collect();
    for (&id, instance) in &page.instances {
        for (&port, &socket) in &instance.sockets {
            let outward = ports(instance, port)
                .map_or_else(|| filled.insert(socket), |port| port == Port::Out);
            join(socket, Element::Instance(id), outward, ORIGIN);
        }
    }
    (graph, arcs)
}

/// The bounding box of the notes and frames.
fn panel_bounds(page: &Page) -> Option<Rect> {
    geometry(Page { notes: page.notes.clone(), frames: page.frames.clone(), ..Page::default() })
        .bounds()
}

/// Returns the mean direction of each node's edges, with angles doubled so that opposite directions
/// agree. Its length, from 0 to 1, says how well the edges agree.
fn edge_directions(graph: &Graph, drawing: &Arrangement) -> Vec<Point> {
    let mut sums = vec![(ORIGIN, 0.0_f32); graph.nodes.len()];
    for (edge, bends) in graph.edges.iter().zip(&drawing.bends) {
        for (node, bend, other) in
            [(edge.from, bends.first(), edge.to), (edge.to, bends.last(), edge.from)]
        {
            let Point { x, y } = (*bend.unwrap_or(&drawing.at[other]) - drawing.at[node]).unit();
            sums[node] =
                (sums[node].0 + Point::new(x * x - y * y, 2.0 * x * y), sums[node].1 + 1.0);
        }
    }
    // A node whose edges all cross from left to right stands upright, however steep they are.
    let mut sides = vec![[true; 2]; graph.nodes.len()];
    for edge in &graph.edges {
        let run = drawing.at[edge.to].x - drawing.at[edge.from].x;
        for node in [edge.from, edge.to] {
            sides[node] = [sides[node][0] && run > 0.0, sides[node][1] && run < 0.0];
        }
    }
    let mean = |((sum, count), sides): ((Point, f32), [bool; 2])| {
        let mean = sum * (1.0 / count.max(1.0));
        let slanting_chain = count == 2.0 && mean.y.abs() > 0.75;
        if sides != [false; 2] && !slanting_chain { ORIGIN } else { mean }
    };
    sums.into_iter().zip(sides).map(mean).collect()
}

/// Returns a transition's rotation in degrees. Only a bar is slanted, because a slanted box looks
/// like a diamond.
fn rotation(facing: Point, bar: bool) -> i16 {
    if bar
        && facing.y.abs() > 0.4
        && facing.y.abs() > 1.6 * facing.x.abs()
        && facing.length() > 0.48
    {
        if facing.y > 0.0 { 45 } else { 135 }
    } else if facing.x < -0.15 {
        90
    } else {
        0
    }
}

fn bend_arcs(page: &mut Page, graph: &Graph, drawing: Arrangement, arcs: &[ArcId]) {
    let mut occupancy = Occupancy::for_nodes(graph.nodes.len());
    graph.nodes.iter().zip(&drawing.at).for_each(|(node, &at)| occupancy.occupy(at, node));
    let pair = |edge: &Edge| (edge.from.min(edge.to), edge.from.max(edge.to));
    let bent = || {
        graph.edges.iter().zip(&drawing.bends).zip(arcs).filter(|((_, bends), _)| !bends.is_empty())
    };
    // For each pair of nodes, the number of bent arcs and how many of them are done.
    let mut bundles: FxHashMap<_, (f32, f32)> = FxHashMap::default();
    bent().for_each(|((edge, _), _)| bundles.entry(pair(edge)).or_default().0 += 1.0);
    for ((edge, bends), id) in bent() {
        let (arc, ends) = (&mut page.arcs[id], [drawing.at[edge.from], drawing.at[edge.to]]);
        if !arc.bends.is_empty() {
            continue;
        }
        let (count, done) = bundles.entry(pair(edge)).or_default();
        let lane = (*done - (*count - 1.0) / 2.0) * if edge.from < edge.to { 10.0 } else { -10.0 };
        *done += 1.0;
        let shift = (ends[1] - ends[0]).unit().normal() * lane;
        arc.bends =
            bends.iter().map(|&bend| bend + Point::new(shift.x.round(), shift.y.round())).collect();
        // One bend near the middle of a short arc looks best as a curve, if the curve is clear too.
        if let [bend] = bends[..]
            && ends[0].distance(ends[1]) < 600.0
            && (0.4..2.5).contains(&(bend.distance(ends[0]) / bend.distance(ends[1])))
        {
            let curve =
                Path::through(&Outline::place(ends[0]), &Outline::place(ends[1]), &arc.bends, true);
            arc.curved =
                curve.segments().all(|(from, to)| occupancy.blocker(from, to, ends, 5.0).is_none());
        }
    }
}
