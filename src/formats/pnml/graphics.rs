//! Imports the file's drawing, scaled to suit our nodes, with its pages side by side.

use rustc_hash::{FxHashMap, FxHashSet};

use super::arcs::DrawnArc;
use super::labels::{label, title};
use super::shapes::{bends, centre, is_curved, notes, rotation};
use super::structure::Structure;
use super::{Dialect, NodeId};
use crate::formats::orientation::orient_transitions;
use crate::formats::xml::Element;
use crate::formats::{COORDINATE_LIMIT, Omissions};
use crate::net::{Frame, Net, Note, Point};

/// Close neighbours are brought within this range of distances between centres.
const SPACING: (f32, f32) = (80.0, 200.0);
/// A point this near a node's centre is on the node.
const NODE_RADIUS: f32 = 24.0;
/// The space between a page's nodes and its frame, and between frames.
const MARGIN: f32 = 70.0;

/// What is drawn on one page, in the file's coordinates until [`Sheet::map`] changes them.
#[derive(Default)]
struct PageDrawing {
    /// How many nodes the page has, placed or not.
    size: usize,
    nodes: Vec<(usize, Point)>,
    /// The bends by index of the drawn arc, from the file's source to its target.
    bends: Vec<(usize, Vec<Point>)>,
    notes: Vec<Note>,
}

pub fn draw(
    structure: &Structure,
    node_ids: &[NodeId],
    drawn_arcs: &[DrawnArc],
    dialect: Dialect,
    net: &mut Net,
    omissions: &mut Omissions,
) {
    let mut drawings = drawings(structure, drawn_arcs, dialect);
    let scale = scale(&drawings);
    let several = drawings.iter().filter(|drawing| drawing.size > 0).count() > 1;
    let mut left = 0.0;
    for (drawing, page) in drawings.iter_mut().zip(&structure.pages) {
        let title = match page.tag() {
            "net" => label(*page, "name").unwrap_or_else(|| "Main".into()),
            _ => title(*page).unwrap_or_else(|| "Page".into()),
        };
        if several && drawing.size > 0 {
            omissions.add("Pages were joined into one", &title);
        }
        drawing.map(|point| point * scale);
        drawing.separate_nodes();
        if several && let Some((low, high)) = drawing.bounding_box() {
            let at = Point::new(left, 0.0);
            let margin = Point::new(MARGIN, MARGIN);
            drawing.map(|point| point - low + at + margin);
            let size = rounded(high - low + margin * 2.0);
            let id = net.fresh_id();
            net.top.frames.insert(id, Frame { title, at, size });
            left += size.x + MARGIN;
        }
        drawing.map(rounded);
    }
    for drawing in drawings {
        for (index, at) in drawing.nodes {
            match node_ids[index] {
                NodeId::Place(id) => net.top.places[&id].at = Some(at),
                NodeId::Transition(id) => net.top.transitions[&id].at = Some(at),
            }
        }
        for (index, mut bends) in drawing.bends {
            let drawn_arc = &drawn_arcs[index];
            if drawn_arc.reversed {
                bends.reverse();
            }
            let arc = &mut net.top.arcs[&drawn_arc.id];
            arc.curved = is_curved(drawn_arc.source, dialect);
            arc.bends = bends;
        }
        for mut note in drawing.notes {
            note.width = note.width.map(|width| (width * scale).round().clamp(SPACING.0, 1000.0));
            let id = net.fresh_id();
            net.top.notes.insert(id, note);
        }
    }
    orient(structure, node_ids, net);
}

/// Turns each bar as the file says, or else across the way its arcs mostly run.
fn orient(structure: &Structure, node_ids: &[NodeId], net: &mut Net) {
    orient_transitions(&mut net.top);
    for (node, node_ids) in structure.nodes.iter().zip(node_ids) {
        let NodeId::Transition(id) = node_ids else { continue };
        let transition = &mut net.top.transitions[id];
        if transition.at.is_some() {
            transition.rotation = rotation(node.source).unwrap_or(transition.rotation);
        }
    }
}

fn drawings(structure: &Structure, drawn_arcs: &[DrawnArc], dialect: Dialect) -> Vec<PageDrawing> {
    let mut drawings: Vec<_> = structure
        .pages
        .iter()
        .map(|page| PageDrawing { notes: notes(*page), ..PageDrawing::default() })
        .collect();
    let centres: Vec<_> = structure.nodes.iter().map(|node| centre(node, dialect)).collect();
    for (index, node) in structure.nodes.iter().enumerate() {
        drawings[node.page].size += 1;
        drawings[node.page].nodes.extend(centres[index].map(|at| (index, at)));
    }
    for drawing in &mut drawings {
        // Tools that have no drawing put every node, or nearly every one, on the same spot.
        if drawing.size > 1 && drawing.positions().len() * 2 <= drawing.size {
            drawing.nodes.clear();
        }
    }
    for (index, drawn_arc) in drawn_arcs.iter().enumerate() {
        let drawing = &mut drawings[drawn_arc.page];
        // The bends of an arc to a reference lead to where the reference was.
        let direct = drawn_arc.ends.iter().zip(["source", "target"]).all(|(end, attribute)| {
            let node = &structure.nodes[*end];
            node.page == drawn_arc.page
                && node.source.attribute("id") == drawn_arc.source.attribute(attribute)
        });
        if let [Some(from), Some(to)] = drawn_arc.ends.map(|end| centres[end])
            && direct
            && !drawing.nodes.is_empty()
        {
            let bends = bends(drawn_arc.source, from, to, dialect);
            if !bends.is_empty() {
                drawing.bends.push((index, bends));
            }
        }
    }
    drawings
}

/// Chooses the scale from the distances between close neighbours, but not the very closest, which
/// may be an accident.
fn scale(drawings: &[PageDrawing]) -> f32 {
    const SAMPLE: usize = 200;
    let mut gaps = Vec::new();
    for positions in drawings.iter().map(PageDrawing::positions) {
        for &position in positions.iter().step_by(positions.len() / SAMPLE + 1) {
            let distances = positions.iter().map(|other| (*other - position).length());
            gaps.extend(distances.filter(|distance| *distance > 0.0).min_by(f32::total_cmp));
        }
    }
    gaps.sort_by(f32::total_cmp);
    let Some(gap) = gaps.get(gaps.len() / 5) else { return 1.0 };
    (gap.clamp(SPACING.0, SPACING.1) / gap).min(1e4)
}

impl PageDrawing {
    /// Returns the distinct positions of nodes.
    fn positions(&self) -> Vec<Point> {
        let mut seen = FxHashSet::default();
        let points = self.nodes.iter().map(|(_, at)| *at);
        points.filter(|at| seen.insert((at.x.to_bits(), at.y.to_bits()))).collect()
    }

    fn points(&mut self) -> impl Iterator<Item = &mut Point> {
        let nodes = self.nodes.iter_mut().map(|(_, at)| at);
        let bends = self.bends.iter_mut().flat_map(|(_, bends)| bends);
        nodes.chain(bends).chain(self.notes.iter_mut().map(|note| &mut note.at))
    }

    fn map(&mut self, change: impl Fn(Point) -> Point) {
        self.points().for_each(|point| *point = change(*point));
    }

    fn bounding_box(&mut self) -> Option<(Point, Point)> {
        let first = self.nodes.first()?.1;
        Some(self.points().fold((first, first), |(low, high), p| {
            (
                Point::new(low.x.min(p.x), low.y.min(p.y)),
                Point::new(high.x.max(p.x), high.y.max(p.y)),
            )
        }))
    }

    /// Moves a node that hides another to a free spot below. WoPeD, for one, stacks the
    /// transitions that make up a choice.
    fn separate_nodes(&mut self) {
        let cell = |at: Point| ((at.x / NODE_RADIUS) as i64, (at.y / NODE_RADIUS) as i64);
        let mut taken = FxHashSet::default();
        let hidden: Vec<_> =
            self.nodes.iter_mut().filter(|(_, at)| !taken.insert(cell(*at))).collect();
        let mut steps: FxHashMap<_, i64> = FxHashMap::default();
        for (_, at) in hidden {
            let (x, y) = cell(*at);
            let step = steps.entry((x, y)).or_default();
            let crowded =
                |y: i64| (-2..=2).any(|i| (-2..=2).any(|j| taken.contains(&(x + i, y + j))));
            while crowded(y + *step) {
                *step += 1;
            }
            taken.insert((x, y + *step));
            at.y += *step as f32 * NODE_RADIUS;
        }
    }
}

fn rounded(point: Point) -> Point {
    let round = |value: f32| value.round().clamp(-COORDINATE_LIMIT, COORDINATE_LIMIT);
    Point::new(round(point.x), round(point.y))
}
