//! Lays out any directed graph: chooses an algorithm for each component, and packs the results.

use super::component::Component;
use super::occupancy::Occupancy;
use super::{lattice, layered, rounded_up, score, snapped, stress};
use crate::drawing::plane::{ORIGIN, Rect};
use crate::net::Point;
use crate::task::{Cancelled, Progress};

/// The aspect ratio of the screen that a drawing should fill.
pub(super) const ASPECT: f32 = 1.6;
/// Above this many nodes only the cheapest method is tried.
const MAX_OPTIMISED_NODES: usize = 15_000;

#[derive(Clone, Debug, Default)]
pub struct Graph {
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
}

#[derive(Clone, Copy, Debug)]
pub struct Node {
    /// The size of the node's shape, which edges avoid.
    pub body: Point,
    /// The size including labels, which other nodes avoid where that costs little.
    pub outer: Point,
    /// Whether the drawing should start at this node.
    pub start: bool,
}

/// A directed edge between two indices into [`Graph::nodes`].
#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub from: usize,
    pub to: usize,
    /// The size of the edge's label, or zero if it has none.
    pub label: Point,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// Tries several algorithms, and keeps the most readable drawing.
    Best,
    /// Columns by distance from the start, as suits a state space.
    Levels,
    /// Columns such that every edge points right, as suits a partial order.
    Order,
}

/// Positions for a graph's nodes and bends for its edges, in their order.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Arrangement {
    pub at: Vec<Point>,
    /// Each edge's bends, from tail to head. Parallel edges share their bends, and a self-loop has
    /// none.
    pub bends: Vec<Vec<Point>>,
}

impl Graph {
    /// Lays out the graph. The drawing starts near the origin and extends right and down.
    pub fn arrange(&self, style: Style) -> Arrangement {
        self.try_arrange(style, &Progress::default()).expect("nobody can cancel it")
    }

    pub(super) fn try_arrange(
        &self,
        style: Style,
        progress: &Progress,
    ) -> Result<Arrangement, Cancelled> {
        let components = Component::split(self);
        let drawings = components.iter().map(|component| self.draw(component, style, progress));
        let drawings = drawings.collect::<Result<Vec<_>, _>>()?;
        let rects: Vec<_> = components.iter().zip(&drawings).map(|(c, d)| c.bounds(d)).collect();
        let mut whole = Arrangement {
            at: vec![ORIGIN; self.nodes.len()],
            bends: vec![Vec::new(); self.edges.len()],
        };
        for ((component, drawing), shift) in components.iter().zip(drawings).zip(pack(&rects)) {
            for (&node, &at) in component.members.iter().zip(&drawing.at) {
                whole.at[node] = at + shift;
            }
            for &(edge, link) in &component.edges {
                let bends = &mut whole.bends[edge];
                bends.extend(drawing.bends[link].iter().map(|&bend| bend + shift));
                if component.members[component.links[link].from] != self.edges[edge].from {
                    bends.reverse();
                }
            }
        }
        Ok(whole)
    }

    fn draw(
        &self,
        component: &Component,
        style: Style,
        progress: &Progress,
    ) -> Result<Arrangement, Cancelled> {
        progress.check()?;
        let size = self.nodes.len() + self.edges.len();
        // Each component may spend its share of a fixed amount of work.
        let share = (component.nodes.len() + component.links.len()) as f32 / size as f32;
        let mut drawing = if style == Style::Levels || component.nodes.len() <= 2 {
            layered::levels(component)
                .unwrap_or_else(|| component.straight(lattice::snake(component)))
        } else if style == Style::Order {
            layered::order(component)
                .unwrap_or_else(|| component.straight(lattice::snake(component)))
        } else if self.nodes.len() > MAX_OPTIMISED_NODES {
            component.straight(lattice::snake(component))
        } else {
            best_drawing(component, share, progress)?
        };
        let mut occupancy = Occupancy::for_nodes(component.nodes.len());
        component.nodes.iter().zip(&drawing.at).for_each(|(node, &at)| occupancy.occupy(at, node));
        for (link, bends) in component.links.iter().zip(&mut drawing.bends) {
            progress.check()?;
            let ends = [drawing.at[link.from], drawing.at[link.to]];
            *bends = occupancy.route(ends, bends, self.edges.len());
        }
        Ok(drawing)
    }
}

/// Tries the layered, stress, lattice and snake layouts, and returns the one with the lowest cost.
fn best_drawing(
    component: &Component,
    share: f32,
    progress: &Progress,
) -> Result<Arrangement, Cancelled> {
    if let Some(ring) = stress::ring(component) {
        return Ok(component.straight(ring));
    }
    let scored = |drawing: Arrangement| (score::cost(component, &drawing), drawing);
    // Readers expect a workflow in columns, so a layered drawing gets a discount unless it is
    // tangled.
    let favoured = |(cost, drawing): (f32, Arrangement)| {
        let tidy = component.is_flow && cost < 4.0 * component.links.len() as f32;
        (if tidy { cost * 0.6 } else { cost }, drawing)
    };
    let mut drawings: Vec<_> =
        layered::drawings(component).into_iter().map(scored).map(favoured).collect();
    let drawn =
        |draft: Vec<Point>| (scored(component.straight(stress::scaled(component, &draft))), draft);
    let mut drafts: Vec<_> =
        stress::drafts(component, share, progress)?.into_iter().map(drawn).collect();
    drafts.sort_by(|(a, _), (b, _)| a.0.total_cmp(&b.0));
    // Annealing is the slow part, and gains too little to overtake a drawing that is well ahead.
    let layered_wins = drafts.first().is_some_and(|(first, _)| {
        drawings.iter().any(|other| component.is_flow && other.0 < 0.6 * first.0)
    });
    let tries = if layered_wins {
        0
    } else {
        (120 / component.nodes.len()).clamp(3, if share > 0.1 { 12 } else { 3 })
    };
    for (seed, (_, draft)) in drafts.iter().cycle().take(tries).enumerate() {
        progress.check()?;
        let refined = lattice::annealed(component, draft, seed as u64, share);
        drawings.extend(refined.map(|at| scored(component.straight(at))));
    }
    drawings.extend(drafts.into_iter().map(|(drawing, _)| drawing));
    let snake = || component.straight(lattice::snake(component));
    // A snake suits a graph that is nearly a chain. It hides the structure of any other.
    if component.links.len() * 10 <= component.nodes.len() * 11 {
        drawings.push(scored(snake()));
    }
    Ok(drawings.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).map_or_else(snake, |best| best.1))
}

/// Packs the rectangles on shelves by next-fit decreasing height, and returns the offset of each.
fn pack(rects: &[Rect]) -> Vec<Point> {
    let size = |index: usize| {
        let size = rects[index].size();
        Point::new(rounded_up(size.x) + 60.0, rounded_up(size.y) + 40.0)
    };
    let mut order: Vec<usize> = (0..rects.len()).collect();
    order.sort_by(|&a, &b| size(b).y.total_cmp(&size(a).y));
    let area: f32 = order.iter().map(|&index| size(index).x * size(index).y).sum();
    let widest = order.iter().map(|&index| size(index).x).fold(0.0, f32::max);
    let pack_shelves = |stretch: f32| {
        let width = ((area * ASPECT).sqrt() * stretch).max(widest);
        let mut shifts = vec![ORIGIN; rects.len()];
        let (mut cursor, mut extent) = (ORIGIN, ORIGIN);
        for &index in &order {
            if cursor.x + size(index).x > width {
                cursor = Point::new(0.0, extent.y);
            }
            shifts[index] = snapped(cursor - rects[index].min);
            cursor.x += size(index).x;
            extent = Point::new(extent.x.max(cursor.x), extent.y.max(cursor.y + size(index).y));
        }
        (extent.x.max(extent.y * ASPECT), shifts)
    };
    let tries = [1.0, 1.15, 1.35, 0.85].map(pack_shelves);
    tries.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1).unwrap_or_default()
}
