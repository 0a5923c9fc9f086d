//! Layered layout from left to right (Sugiyama, Tagawa and Toda, "Methods for Visual Understanding
//! of Hierarchical System Structures", 1981).
//!
//! It ranks the nodes, gives a long edge a dummy vertex in each column that it passes, orders each
//! column to reduce crossings, and then assigns coordinates.

use std::collections::VecDeque;

use super::component::Component;
use super::graph::Arrangement;
use super::{coordinates, rounded_up};
use crate::drawing::plane::Vector;
use crate::net::Point;

/// The largest number of nodes and dummy vertices for which this layout is tried.
const MAX_VERTICES: usize = 60_000;

/// A graph whose edges all join adjacent columns. Its vertices are the nodes, then the dummies.
pub struct LayeredGraph {
    pub columns: Vec<Vec<usize>>,
    /// Each vertex's neighbours to the left, and to the right.
    pub neighbours: [Vec<Vec<usize>>; 2],
    /// Each vertex's index in its column.
    pub row: Vec<usize>,
    pub heights: Vec<f32>,
    /// How many of the vertices are nodes.
    pub nodes: usize,
}

/// Returns one drawing for each of the best few roots.
pub fn drawings(component: &Component) -> Vec<Arrangement> {
    let mut roots = component.roots();
    let tries = if component.nodes.len() > 150 || component.is_source(roots[0]) { 1 } else { 3 };
    let attempt = |first: usize| {
        roots.swap(0, first);
        let (visit_order, postorder) = component.depth_first(&roots);
        draw(component, &ranks(component, &postorder), &visit_order, true)
    };
    (0..tries.min(component.nodes.len())).filter_map(attempt).collect()
}

/// Ranks each node by its breadth-first distance from the start.
pub fn levels(component: &Component) -> Option<Arrangement> {
    let mut roots = component.roots();
    roots.sort_by_key(|&node| !component.nodes[node].start);
    let (mut ranks, mut visit_order) = (vec![usize::MAX; component.nodes.len()], Vec::new());
    for root in roots {
        let mut queue = VecDeque::from([(root, 0)]);
        while let Some((node, rank)) = queue.pop_front() {
            if ranks[node] == usize::MAX {
                ranks[node] = rank;
                visit_order.push(node);
                queue.extend(component.successors(node).map(|(next, _)| (next, rank + 1)));
            }
        }
    }
    draw(component, &ranks, &visit_order, false)
}

/// Ranks each node just before its earliest successor, so that side branches stay short. Returns
/// `None` if the graph has a cycle or is too large.
pub fn order(component: &Component) -> Option<Arrangement> {
    let mut in_degree = vec![0; component.nodes.len()];
    component.links.iter().for_each(|link| in_degree[link.to] += 1);
    let sources: Vec<_> = (0..in_degree.len()).filter(|&node| in_degree[node] == 0).collect();
    let mut ranks = vec![0; in_degree.len()];
    let mut visit_order = Vec::new();
    let mut stack = sources;
    while let Some(node) = stack.pop() {
        visit_order.push(node);
        for (next, _) in component.successors(node) {
            ranks[next] = ranks[next].max(ranks[node] + 1);
            in_degree[next] -= 1;
            if in_degree[next] == 0 {
                stack.push(next);
            }
        }
    }
    if visit_order.len() < ranks.len() {
        return None;
    }
    for &node in visit_order.iter().rev() {
        let latest = component.successors(node).map(|(next, _)| ranks[next] - 1).min();
        ranks[node] = latest.unwrap_or(ranks[node]);
    }
    draw(component, &ranks, &visit_order, false)
}

/// Assigns ranks so that edges are short and point right, except those that close a cycle.
fn ranks(component: &Component, postorder: &[usize]) -> Vec<usize> {
    let mut finish = vec![0; postorder.len()];
    postorder.iter().enumerate().for_each(|(time, &node)| finish[node] = time);
    // A node that only leads back, as the "redo" of a loop, belongs beside the loop's body.
    let mut leads_back = vec![false; postorder.len()];
    for &node in postorder {
        let closes = |(next, _): (usize, usize)| finish[next] > finish[node] || leads_back[next];
        let onward: Vec<_> = component.successors(node).collect();
        leads_back[node] =
            component.adjacent[node].len() == 2 && onward.len() == 1 && closes(onward[0]);
    }
    let mut keys: Vec<(usize, usize)> = finish.iter().map(|&time| (time, usize::MAX)).collect();
    if component.is_flow {
        for &node in postorder.iter().filter(|&&node| leads_back[node]) {
            if let Some((next, _)) = component.successors(node).next() {
                keys[node] = (keys[next].0, keys[next].1 - 1);
            }
        }
    }
    let mut order = postorder.to_vec();
    order.sort_by_key(|&node| std::cmp::Reverse(keys[node]));
    order.iter().enumerate().for_each(|(index, &node)| finish[node] = index);
    let position = &finish;
    let neighbours = |node: usize, earlier: bool| {
        let all = component.adjacent[node].iter().map(|&(next, _)| next);
        all.filter(move |&next| (position[next] < position[node]) == earlier)
    };
    let mut ranks = vec![0; postorder.len()];
    for &node in &order {
        ranks[node] = neighbours(node, true).map(|before| ranks[before] + 1).max().unwrap_or(0);
    }
    // A chain that feeds a later node moves up to it, as far as its own beginning allows.
    let mut is_floating = vec![false; postorder.len()];
    for &node in &order {
        is_floating[node] = neighbours(node, true)
            .all(|before| is_floating[before] && neighbours(before, false).count() == 1);
    }
    for &node in order.iter().rev() {
        if is_floating[node] || neighbours(node, false).count() > neighbours(node, true).count() {
            ranks[node] =
                neighbours(node, false).map(|after| ranks[after] - 1).min().unwrap_or(ranks[node]);
        }
    }
    ranks
}

fn draw(
    component: &Component,
    ranks: &[usize],
    visit_order: &[usize],
    with_satellites: bool,
) -> Option<Arrangement> {
    let count = component.nodes.len();
    let span: usize =
        component.links.iter().map(|link| ranks[link.from].abs_diff(ranks[link.to])).sum();
    if count + span > MAX_VERTICES {
        return None;
    }
    let mut graph = LayeredGraph {
        columns: vec![Vec::new(); ranks.iter().max()? + 1],
        neighbours: [vec![Vec::new(); count], vec![Vec::new(); count]],
        row: Vec::new(),
        heights: component
            .nodes
            .iter()
            .map(|node| (node.outer.y + 20.0).max(component.spacing.y - 10.0))
            .collect(),
        nodes: count,
    };
    let mut column_of = ranks.to_vec();
    let mut dummies = vec![0..0; component.links.len()];
    let mut gaps = vec![0.0_f32; graph.columns.len()];
    let satellites = if with_satellites {
        find_satellites(component, &mut graph.heights)
    } else {
        vec![None; count]
    };
    for &node in visit_order.iter().filter(|&&node| satellites[node].is_none()) {
        graph.columns[ranks[node]].push(node);
        let onward = |next: usize| ranks[next] > ranks[node] && satellites[next].is_none();
        for &(next, link) in component.adjacent[node].iter().filter(|&&(next, _)| onward(next)) {
            let (first, mut last) = (column_of.len(), node);
            for column in ranks[node] + 1..ranks[next] {
                let dummy = column_of.len();
                column_of.push(column);
                graph.columns[column].push(dummy);
                graph.heights.push(component.links[link].label.y + 20.0);
                graph.neighbours.iter_mut().for_each(|side| side.push(Vec::new()));
                graph.add_edge(std::mem::replace(&mut last, dummy), dummy);
            }
            graph.add_edge(last, next);
            dummies[link] = first..column_of.len();
            let (a, b) = (component.nodes[node], component.nodes[next]);
            let labelled =
                (a.body.x + b.body.x) / 2.0 + (component.links[link].label.x + 24.0).max(40.0);
            if last == node {
                gaps[ranks[node]] =
                    gaps[ranks[node]].max(labelled).max((a.outer.x + b.outer.x) / 2.0 + 10.0);
            }
        }
    }
    graph.reduce_crossings();
    let ys = coordinates::y_coordinates(&graph);
    let widths: Vec<f32> = (graph.columns.iter())
        .map(|column| {
            column.iter().filter_map(|&v| Some(component.nodes.get(v)?.body.x)).fold(0.0, f32::max)
        })
        .collect();
    let mut xs = vec![0.0];
    for (index, column) in graph.columns.iter().enumerate() {
        // Steep edges need a wider gap to pass the nodes above and below their ends.
        let rises =
            column.iter().flat_map(|&a| graph.neighbours[1][a].iter().map(move |&b| (a, b)));
        let rise = rises.map(|(a, b)| (ys[a] - ys[b]).abs()).fold(0.0, f32::max);
        let bodies = (widths[index] + widths.get(index + 1).unwrap_or(&0.0)) / 2.0 + 40.0;
        xs.push(xs[index] + rounded_up(gaps[index].max(bodies).max((rise * 0.3).min(200.0))));
    }
    let at = |vertex: usize| {
        let (host, offset) = satellites.get(vertex).copied().flatten().unwrap_or((vertex, 0.0));
        Point::new(xs[column_of[host]], ys[host] + offset)
    };
    let bends = component.links.iter().zip(dummies).map(|(link, dummies)| {
        let mut points: Vec<Point> = dummies.map(at).collect();
        if ranks[link.from] > ranks[link.to] {
            points.reverse();
        }
        corners(at(link.from), &points, at(link.to))
    });
    Some(Arrangement { at: (0..count).map(at).collect(), bends: bends.collect() })
}

/// Finds the satellites: leaves that are joined both ways to their neighbour, as an idle server is.
/// They sit above or below it, which keeps the main line straight. Returns each one's host and
/// vertical offset.
fn find_satellites(component: &Component, heights: &mut [f32]) -> Vec<Option<(usize, f32)>> {
    let mut satellites = vec![None; component.nodes.len()];
    for (host, adjacent) in
        component.adjacent.iter().enumerate().filter(|(_, adjacent)| adjacent.len() > 2)
    {
        let leaves = adjacent.iter().filter(|&&(node, link)| {
            component.adjacent[node].len() == 1 && component.links[link].both_ways
        });
        for (&(leaf, _), side) in leaves.zip([-1.0, 1.0]) {
            let offset =
                component.spacing.y.max(100.0).max(rounded_up(component.nodes[host].outer.y));
            heights[host] = heights[host].max(2.0 * offset + heights[leaf]);
            satellites[leaf] = Some((host, side * offset));
        }
    }
    satellites
}

/// Returns the points at which the edge visibly turns.
fn corners(from: Point, points: &[Point], to: Point) -> Vec<Point> {
    let mut kept: Vec<Point> = Vec::new();
    for (index, &point) in points.iter().enumerate() {
        let (before, after) =
            (*kept.last().unwrap_or(&from), *points.get(index + 1).unwrap_or(&to));
        if point.distance_to_segment(before, after) > 6.0 {
            kept.push(point);
        }
    }
    kept
}

impl LayeredGraph {
    fn add_edge(&mut self, left: usize, right: usize) {
        self.neighbours[0][right].push(left);
        self.neighbours[1][left].push(right);
    }

    fn renumber(&mut self, column: usize) {
        self.columns[column].iter().enumerate().for_each(|(row, &vertex)| self.row[vertex] = row);
    }

    /// Reduces crossings with the barycentre heuristic, sweeping in both directions, and keeps the
    /// best order.
    fn reduce_crossings(&mut self) {
        let count = self.columns.len();
        self.row = vec![0; self.heights.len()];
        (0..count).for_each(|column| self.renumber(column));
        let mut best = (self.crossings(), self.columns.clone());
        for sweep in 0..(100_000 / self.row.len()).clamp(4, 24) {
            if best.0 == 0 {
                break;
            }
            let side = sweep % 2;
            for step in 0..count {
                let column = if side == 0 { step } else { count - 1 - step };
                let (row, neighbours) = (&self.row, &self.neighbours[side]);
                // A vertex with no neighbours on this side keeps its row.
                let mut movable = self.columns[column].clone();
                movable.retain(|&vertex| !neighbours[vertex].is_empty());
                let slots: Vec<usize> = movable.iter().map(|&vertex| row[vertex]).collect();
                movable.sort_by_cached_key(|&vertex| {
                    neighbours[vertex].iter().map(|&next| row[next] as u64 * 64).sum::<u64>()
                        / neighbours[vertex].len() as u64
                });
                for (slot, vertex) in slots.into_iter().zip(movable) {
                    self.columns[column][slot] = vertex;
                }
                self.renumber(column);
            }
            (0..count).for_each(|column| self.transpose(column, sweep % 4 >= 2));
            let crossings = self.crossings();
            if crossings < best.0 {
                best = (crossings, self.columns.clone());
            }
        }
        self.columns = best.1;
        (0..count).for_each(|column| self.renumber(column));
    }

    /// Swaps adjacent vertices where that removes crossings. With `ties`, it also makes neutral
    /// swaps, to leave a local minimum.
    fn transpose(&mut self, column: usize, ties: bool) {
        for index in 1..self.columns[column].len() {
            let (upper, lower) = (self.columns[column][index - 1], self.columns[column][index]);
            let (mut now, mut swapped) = (0, 0);
            for side in &self.neighbours {
                for &a in side[upper].iter().take(16) {
                    for &b in side[lower].iter().take(16) {
                        now += usize::from(self.row[a] > self.row[b]);
                        swapped += usize::from(self.row[a] < self.row[b]);
                    }
                }
            }
            if swapped < now || ties && swapped == now && now > 0 {
                self.columns[column].swap(index - 1, index);
                self.row.swap(upper, lower);
            }
        }
    }

    /// Counts the edge crossings as inversions, with a Fenwick tree.
    fn crossings(&self) -> usize {
        let mut total = 0;
        for pair in self.columns.windows(2) {
            let mut tree = vec![0; pair[1].len() + 1];
            for &vertex in &pair[0] {
                let from_below = |&next: &usize| pair[1].len() - self.row[next];
                for mut index in self.neighbours[1][vertex].iter().map(|next| from_below(next) - 1)
                {
                    while index > 0 {
                        total += tree[index];
                        index &= index - 1;
                    }
                }
                for mut index in self.neighbours[1][vertex].iter().map(from_below) {
                    while index < tree.len() {
                        tree[index] += 1;
                        index += 1 << index.trailing_zeros();
                    }
                }
            }
        }
        total
    }
}
