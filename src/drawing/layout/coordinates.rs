//! Assigns y coordinates in a layered layout (Brandes and Köpf, "Fast and Simple Horizontal
//! Coordinate Assignment", 2001).
//!
//! Vertices are aligned with a median neighbour in each of four directions, and the four results
//! are balanced. Chains come out straight, and forks symmetric.

use rustc_hash::FxHashSet;

use super::layered::LayeredGraph;
use super::{GRID, rounded_up};

pub fn y_coordinates(graph: &LayeredGraph) -> Vec<f32> {
    let conflicts = conflicts(graph);
    let mut candidates = [(0, false), (0, true), (1, false), (1, true)].map(|(side, upward)| {
        (compact(graph, &align(graph, &conflicts, side, upward), upward), upward)
    });
    let range = |ys: &[f32]| {
        ys.iter().fold((f32::MAX, f32::MIN), |(low, high), &y| (low.min(y), high.max(y)))
    };
    let ranges = candidates.iter().map(|(ys, _)| range(ys));
    let tightest = ranges.min_by(|a, b| (a.1 - a.0).total_cmp(&(b.1 - b.0))).unwrap_or_default();
    for (ys, upward) in &mut candidates {
        let (low, high) = range(ys);
        let shift = if *upward { tightest.1 - high } else { tightest.0 - low };
        ys.iter_mut().for_each(|y| *y += shift);
    }
    let middle = |vertex: usize| {
        let mut ys = [0, 1, 2, 3].map(|index| candidates[index].0[vertex]);
        ys.sort_by(f32::total_cmp);
        ((ys[1] + ys[2]) / 2.0 / GRID).floor() * GRID
    };
    (0..graph.row.len()).map(middle).collect()
}

/// Returns the type 1 conflicts: the edges that cross an edge between two dummy vertices. They are
/// never aligned, so that long edges run straight.
fn conflicts(graph: &LayeredGraph) -> FxHashSet<(usize, usize)> {
    let mut found = FxHashSet::default();
    let inner_segment = |vertex: usize| {
        let left = graph.neighbours[0][vertex].first()?;
        (vertex >= graph.nodes && *left >= graph.nodes).then(|| graph.row[*left])
    };
    for column in &graph.columns {
        let mut low = 0;
        for run in column.split_inclusive(|&vertex| inner_segment(vertex).is_some()) {
            let high = run.last().and_then(|&vertex| inner_segment(vertex)).unwrap_or(usize::MAX);
            for &vertex in run {
                let crossing = graph.neighbours[0][vertex]
                    .iter()
                    .filter(|&&left| !(low..=high).contains(&graph.row[left]));
                found.extend(crossing.map(|&left| (left.min(vertex), left.max(vertex))));
            }
            low = high;
        }
    }
    found
}

/// Aligns the vertices into blocks that share a y coordinate, and returns the root of each vertex's
/// block.
fn align(
    graph: &LayeredGraph,
    conflicts: &FxHashSet<(usize, usize)>,
    side: usize,
    upward: bool,
) -> Vec<usize> {
    let mut roots: Vec<usize> = (0..graph.row.len()).collect();
    let rank =
        |vertex: usize| if upward { -(graph.row[vertex] as i64) } else { graph.row[vertex] as i64 };
    for column in in_direction(&graph.columns, side == 1) {
        let mut reached = i64::MIN;
        for &vertex in in_direction(column, upward) {
            let mut neighbours = graph.neighbours[side][vertex].clone();
            // A node prefers nodes to dummies, so that the main line stays straight past a bypass.
            if vertex < graph.nodes && neighbours.iter().any(|&next| next < graph.nodes) {
                neighbours.retain(|&next| next < graph.nodes);
            }
            neighbours.sort_by_key(|&next| rank(next));
            let medians = neighbours
                .get(neighbours.len().saturating_sub(1) / 2..=neighbours.len() / 2)
                .unwrap_or_default();
            let free = |&&next: &&usize| {
                rank(next) > reached && !conflicts.contains(&(next.min(vertex), next.max(vertex)))
            };
            if let Some(&next) = medians.iter().find(free) {
                (roots[vertex], reached) = (roots[next], rank(next));
            }
        }
    }
    roots
}

/// Stacks the blocks as tightly as their order in each column allows.
fn compact(graph: &LayeredGraph, roots: &[usize], upward: bool) -> Vec<f32> {
    let mut after: Vec<Vec<(usize, f32)>> = vec![Vec::new(); roots.len()];
    let mut in_degree = vec![0; roots.len()];
    for pair in graph.columns.iter().flat_map(|column| column.windows(2)) {
        let (first, second) = if upward { (pair[1], pair[0]) } else { (pair[0], pair[1]) };
        let gap = rounded_up((graph.heights[first] + graph.heights[second]) / 2.0);
        after[roots[first]].push((roots[second], gap));
        in_degree[roots[second]] += 1;
    }
    let mut order: Vec<usize> =
        (0..roots.len()).filter(|&v| roots[v] == v && in_degree[v] == 0).collect();
    let (mut depths, mut next) = (vec![0.0_f32; roots.len()], 0);
    while let Some(&block) = order.get(next) {
        next += 1;
        for &(other, gap) in &after[block] {
            depths[other] = depths[other].max(depths[block] + gap);
            in_degree[other] -= 1;
            if in_degree[other] == 0 {
                order.push(other);
            }
        }
    }
    for &block in order.iter().rev() {
        let closest = after[block].iter().map(|&(other, gap)| depths[other] - gap).reduce(f32::min);
        depths[block] = closest.unwrap_or(depths[block]);
    }
    roots.iter().map(|&root| if upward { -depths[root] } else { depths[root] }).collect()
}

fn in_direction<T>(items: &[T], backwards: bool) -> impl Iterator<Item = &T> {
    (0..items.len())
        .map(move |index| &items[if backwards { items.len() - 1 - index } else { index }])
}
