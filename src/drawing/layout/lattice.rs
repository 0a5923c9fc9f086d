//! Layouts with every node on a coarse lattice: serpentine rows, and simulated annealing
//! (Kirkpatrick, Gelatt and Vecchi, "Optimization by Simulated Annealing", 1983).

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::component::Component;
use super::graph::ASPECT;
use super::score::{BLOCKED_COST, CROSSING_COST};
use crate::drawing::plane::ORIGIN;
use crate::net::Point;

/// Roughly how many edge-against-edge tests one annealing run may make.
const MAX_TESTS: f32 = 12e6;
/// With fewer sweeps than this, annealing is not worth starting.
const MIN_SWEEPS: usize = 60;
const MAX_SWEEPS_PER_NODE: usize = 30;
/// Cells for each unit of the draft. Spreading the draft leaves free cells to move into.
const DRAFT_SCALE: f32 = 1.3;

/// The temperature falls linearly by `TEMPERATURE_RANGE` over the first `COOLING_SHARE` of the
/// sweeps, and then stays at `FINAL_TEMPERATURE`.
const FINAL_TEMPERATURE: f32 = 0.03;
const TEMPERATURE_RANGE: f32 = 0.75;
const COOLING_SHARE: f32 = 0.9;

const LENGTH_COST: f32 = 0.5;
const SQUARED_LENGTH_COST: f32 = 0.06;
const DIAGONAL_COST: f32 = 0.2;
/// The cost of an edge that is neither along an axis nor at 45 degrees.
const OBLIQUE_COST: f32 = 0.5;
const NARROW_ANGLE_COST: f32 = 0.5;
const BEND_COST: f32 = 0.2;
const CROWDING_COST: f32 = 0.8;
/// Two nodes are crowded if they have fewer cells than this between them for each edge.
const MIN_CELLS_PER_EDGE: f32 = 0.8;

type Cell = (i32, i32);

/// Places the nodes in depth-first order, in rows of alternating direction. It takes linear time.
pub fn snake(component: &Component) -> Vec<Point> {
    let (count, spacing) = (component.nodes.len(), component.spacing);
    let columns = ((count as f32 * ASPECT * spacing.y / spacing.x).sqrt().ceil() as usize).max(8);
    let mut at = vec![ORIGIN; count];
    for (index, node) in component.depth_first(&component.roots()).0.into_iter().enumerate() {
        let (row, step) = (index / columns, index % columns);
        let column = if row % 2 == 0 { step } else { columns - 1 - step };
        at[node] = Point::new(column as f32 * spacing.x, row as f32 * spacing.y);
    }
    at
}

/// Moves and swaps nodes, starting from the stress layout `draft`, to make the edges short,
/// axis-aligned and uncrossed. `share` is the component's fraction of the work limit. Returns
/// `None` if the component is too large for that.
pub fn annealed(
    component: &Component,
    draft: &[Point],
    seed: u64,
    share: f32,
) -> Option<Vec<Point>> {
    let (count, links) = (component.nodes.len(), component.links.len());
    let work_per_sweep = 2 * links * (links + count) + count * links;
    let sweeps =
        ((MAX_TESTS * share) as usize / work_per_sweep.max(2000)).min(MAX_SWEEPS_PER_NODE * count);
    if sweeps < MIN_SWEEPS {
        return None;
    }
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let ends = component.links.iter().map(|link| (link.from, link.to)).collect();
    let distances = (0..count).map(|node| component.distances(node)).collect();
    let mut lattice = Lattice { component, ends, distances, cells: Vec::with_capacity(count) };
    for point in draft {
        let mut cell =
            ((point.x * DRAFT_SCALE).round() as i32, (point.y * DRAFT_SCALE).round() as i32);
        while lattice.cells.contains(&cell) {
            cell = (cell.0 + random.random_range(-1..=1), cell.1 + random.random_range(-1..=1));
        }
        lattice.cells.push(cell);
    }
    for sweep in 0..sweeps {
        let remaining = (1.0 - sweep as f32 / (COOLING_SHARE * sweeps as f32)).max(0.0);
        let temperature = FINAL_TEMPERATURE + TEMPERATURE_RANGE * remaining;
        for node in 0..count {
            let adjacent = &component.adjacent[node];
            // Half the moves go beside a neighbour, which can undo a crossing in one move.
            let pick = random.random_range(0..2 * adjacent.len() as u32) as usize;
            let base = lattice.cells[adjacent.get(pick).map_or(node, |&(neighbour, _)| neighbour)];
            let cell = (base.0 + random.random_range(-1..=1), base.1 + random.random_range(-1..=1));
            // This is the Metropolis rule: a rise in cost is accepted with probability exp(-rise /
            // temperature).
            lattice.try_move(
                node,
                cell,
                -temperature * libm::logf(random.random::<f32>().max(1e-9)),
            );
        }
    }
    let extent = |of: fn(&Cell) -> i32| {
        let all = lattice.cells.iter().map(of);
        all.clone().max().unwrap_or(0) - all.min().unwrap_or(0)
    };
    if extent(|cell| cell.1) > extent(|cell| cell.0) {
        lattice.cells.iter_mut().for_each(|cell| *cell = (cell.1, cell.0));
    }
    let place =
        |&(x, y): &Cell| Point::new(x as f32 * component.spacing.x, y as f32 * component.spacing.y);
    Some(lattice.cells.iter().map(place).collect())
}

struct Lattice<'a> {
    component: &'a Component,
    ends: Vec<(usize, usize)>,
    /// The graph distance between every two nodes.
    distances: Vec<Vec<u32>>,
    cells: Vec<Cell>,
}

impl Lattice<'_> {
    /// Moves the node to `cell`, swapping with any node there, unless the cost rises by more than
    /// `max_increase`.
    fn try_move(&mut self, node: usize, cell: Cell, max_increase: f32) {
        let old_cell = self.cells[node];
        let other = self.cells.iter().position(|&taken| taken == cell);
        if other == Some(node) {
            return;
        }
        let cost = |lattice: &Self, limit: f32| {
            let own = lattice.cost(node, limit);
            own + other.map_or(0.0, |other| lattice.cost(other, limit - own))
        };
        let put = |lattice: &mut Self, mine: Cell, theirs: Cell| {
            lattice.cells[node] = mine;
            other.into_iter().for_each(|other| lattice.cells[other] = theirs);
        };
        let limit = cost(self, f32::INFINITY) + max_increase;
        put(self, cell, old_cell);
        if cost(self, limit) > limit {
            put(self, old_cell, cell);
        }
    }

    /// Returns the cost that depends on this node's position. Counting stops at `limit`. Each
    /// criterion adds to one running sum, so that its rounding does not depend on the grouping.
    fn cost(&self, node: usize, limit: f32) -> f32 {
        let mut cost = 0.0;
        self.add_edge_costs(node, &mut cost);
        self.add_bend_costs(node, &mut cost);
        self.add_crowding_costs(node, &mut cost);
        self.add_overlap_costs(node, limit, &mut cost);
        cost
    }

    /// Edges should be short, run along an axis, and leave the node at wide angles.
    fn add_edge_costs(&self, node: usize, cost: &mut f32) {
        let (here, adjacent) = (self.cells[node], &self.component.adjacent[node]);
        for (index, &(neighbour, _)) in adjacent.iter().enumerate() {
            let (x, y) = offset(here, self.cells[neighbour]);
            let length = ((x * x + y * y) as f32).sqrt();
            let slant = if x * y == 0 {
                0.0
            } else if x.abs() == y.abs() {
                DIAGONAL_COST
            } else {
                OBLIQUE_COST
            };
            *cost += LENGTH_COST * length + SQUARED_LENGTH_COST * length * length + slant;
            for &(second, _) in &adjacent[..index] {
                // Edges at a narrow angle leave no room for arrowheads and labels. The dot product
                // exceeds twice the cross product below about 27 degrees.
                let (u, v) = offset(here, self.cells[second]);
                if x * u + y * v > 2 * (x * v - y * u).abs() {
                    *cost += NARROW_ANGLE_COST;
                }
            }
        }
    }

    /// A bend at a node of degree two costs extra, since a straight chain is easier to read.
    fn add_bend_costs(&self, node: usize, cost: &mut f32) {
        let (cells, adjacent) = (&self.cells, &self.component.adjacent);
        for middle in adjacent[node].iter().map(|&(neighbour, _)| neighbour).chain([node]) {
            if let [(a, _), (b, _)] = adjacent[middle][..]
                && orientation(cells[a], cells[b], cells[middle]) != 0
            {
                *cost += BEND_COST;
            }
        }
    }

    /// Nodes that are much closer than their graph distance cost extra, so cycles do not collapse.
    fn add_crowding_costs(&self, node: usize, cost: &mut f32) {
        let here = self.cells[node];
        for (&cell, &steps) in self.cells.iter().zip(&self.distances[node]) {
            let (x, y) = offset(here, cell);
            let (square, wanted) = ((x * x + y * y) as f32, MIN_CELLS_PER_EDGE * steps as f32);
            if square < wanted * wanted {
                let shortfall = 1.0 - square.sqrt() / wanted;
                *cost += CROWDING_COST * shortfall * shortfall;
            }
        }
    }

    /// Edges should not cross or run through nodes. These tests are the slow ones, so they stop
    /// once `cost` exceeds `limit`.
    fn add_overlap_costs(&self, node: usize, limit: f32, cost: &mut f32) {
        let (cells, here) = (&self.cells[..], self.cells[node]);
        for &(neighbour, _) in &self.component.adjacent[node] {
            if *cost > limit {
                return;
            }
            let there = cells[neighbour];
            // Two adjacent cells have nothing between them.
            if (here.0 - there.0).abs() > 1 || (here.1 - there.1).abs() > 1 {
                let blocking = cells.iter().filter(|&&cell| passes_near(here, there, cell));
                *cost += BLOCKED_COST * blocking.count() as f32;
            }
            for &(from, to) in &self.ends {
                let (a, b) = (cells[from], cells[to]);
                if orientation(here, there, a) * orientation(here, there, b) < 0
                    && orientation(a, b, here) * orientation(a, b, there) < 0
                {
                    *cost += CROSSING_COST;
                }
            }
        }
        let through =
            self.ends.iter().filter(|&&(from, to)| passes_near(cells[from], cells[to], here));
        *cost += BLOCKED_COST * through.count() as f32;
    }
}

fn offset(from: Cell, to: Cell) -> Cell {
    (to.0 - from.0, to.1 - from.1)
}

/// Twice the signed area of a triangle.
fn orientation(a: Cell, b: Cell, c: Cell) -> i64 {
    i64::from((b.0 - a.0) * (c.1 - a.1) - (b.1 - a.1) * (c.0 - a.0))
}

/// Whether the edge passes within a third of a cell of a node between its ends.
fn passes_near(from: Cell, to: Cell, node: Cell) -> bool {
    let (x, y) = (to.0 - from.0, to.1 - from.1);
    let (along, square) = ((node.0 - from.0) * x + (node.1 - from.1) * y, x * x + y * y);
    along > 0 && along < square && 9 * orientation(from, to, node).pow(2) < i64::from(square)
}
