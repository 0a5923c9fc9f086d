//! The connected components of a graph. Parallel edges are merged into one link.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::graph::{Arrangement, Graph, Node};
use super::rounded_up;
use crate::drawing::plane::Rect;
use crate::engine::UnionFind;
use crate::net::Point;

#[derive(Default)]
pub struct Component {
    /// The index of each node in the whole graph.
    pub members: Vec<usize>,
    pub nodes: Vec<Node>,
    pub links: Vec<Link>,
    /// The index of each edge in the whole graph, with the link that represents it.
    pub edges: Vec<(usize, usize)>,
    /// For each node, its neighbours and the links that lead to them.
    pub adjacent: Vec<Vec<(usize, usize)>>,
    /// The typical distance between neighbours in a row (x) and in a column (y).
    pub spacing: Point,
    /// Whether the component has a source and a sink, as a workflow does.
    pub is_flow: bool,
}

#[derive(Clone, Copy)]
pub struct Link {
    pub from: usize,
    pub to: usize,
    pub both_ways: bool,
    pub label: Point,
}

impl Component {
    pub fn split(graph: &Graph) -> Vec<Self> {
        let count = graph.nodes.len();
        let non_loops = graph.edges.iter().enumerate();
        let non_loops =
            non_loops.filter(|(_, edge)| edge.from != edge.to && edge.from.max(edge.to) < count);
        let mut connected = UnionFind::new(count);
        for (_, edge) in non_loops.clone() {
            connected.union(edge.from, edge.to);
        }
        let mut components: Vec<Self> = Vec::new();
        // Each node's component, and its index there.
        let mut locations: Vec<(usize, usize)> = Vec::with_capacity(count);
        for (index, &node) in graph.nodes.iter().enumerate() {
            let owner =
                locations.get(connected.find(index)).map_or(components.len(), |owner| owner.0);
            components.resize_with(components.len().max(owner + 1), Self::default);
            locations.push((owner, components[owner].nodes.len()));
            components[owner].members.push(index);
            components[owner].nodes.push(node);
            components[owner].adjacent.push(Vec::new());
        }
        let mut link_ids = FxHashMap::default();
        for (index, edge) in non_loops {
            let ((owner, from), (_, to)) = (locations[edge.from], locations[edge.to]);
            let component = &mut components[owner];
            let id = *link_ids.entry((owner, from.min(to), from.max(to))).or_insert_with(|| {
                component.adjacent[from].push((to, component.links.len()));
                component.adjacent[to].push((from, component.links.len()));
                component.links.push(Link { from, to, both_ways: false, label: edge.label });
                component.links.len() - 1
            });
            let link = &mut component.links[id];
            link.both_ways |= link.from != from;
            link.label = Point::new(link.label.x.max(edge.label.x), link.label.y.max(edge.label.y));
            component.edges.push((index, id));
        }
        for component in &mut components {
            component.spacing = component.typical_spacing();
            let nodes = || 0..component.nodes.len();
            component.is_flow = nodes().any(|node| component.is_source(node))
                && nodes().any(|node| component.successors(node).next().is_none());
        }
        components
    }

    fn typical_spacing(&self) -> Point {
        let spacing = |of: fn(Point) -> f32, gap: f32| {
            let body = self.nodes.iter().map(|node| of(node.body)).fold(0.0, f32::max);
            let room = typical_size(self.nodes.iter().map(|node| of(node.outer)).collect());
            let label = typical_size(self.links.iter().map(|link| of(link.label)).collect());
            rounded_up((body + 40.0).max(room + gap).max(body + label + 24.0))
        };
        let (x, y) = (spacing(|size| size.x, 12.0), spacing(|size| size.y, 22.0));
        Point::new(x.max(rounded_up(y * 0.9)).max(100.0), y.max(rounded_up(x * 0.65)))
    }

    pub fn successors(&self, node: usize) -> impl Iterator<Item = (usize, usize)> + '_ {
        let leaves = move |link: Link| link.from == node || link.both_ways;
        self.adjacent[node].iter().copied().filter(move |&(_, link)| leaves(self.links[link]))
    }

    pub fn is_source(&self, node: usize) -> bool {
        let leaves = |link: Link| link.from == node && !link.both_ways;
        self.adjacent[node].iter().all(|&(_, link)| leaves(self.links[link]))
    }

    /// Returns all nodes, ordered by how well they suit as the root of a drawing.
    pub fn roots(&self) -> Vec<usize> {
        let mut nodes: Vec<usize> = (0..self.nodes.len()).collect();
        nodes.sort_by_cached_key(|&node| {
            let (start, degree) = (self.nodes[node].start, self.adjacent[node].len());
            // A marked place with many arcs is a shared resource, so it makes a poor root.
            (!self.is_source(node), !start, if start { degree } else { 0 })
        });
        nodes
    }

    /// Returns the number of links from `origin` to each node, ignoring their direction.
    pub fn distances(&self, origin: usize) -> Vec<u32> {
        let mut distances = vec![u32::MAX; self.nodes.len()];
        distances[origin] = 0;
        let mut queue = VecDeque::from([origin]);
        while let Some(node) = queue.pop_front() {
            for &(next, _) in &self.adjacent[node] {
                if distances[next] == u32::MAX {
                    distances[next] = distances[node] + 1;
                    queue.push_back(next);
                }
            }
        }
        distances
    }

    /// Searches depth first along the edges, and returns the nodes in preorder and in postorder.
    pub fn depth_first(&self, roots: &[usize]) -> (Vec<usize>, Vec<usize>) {
        let mut seen = vec![false; self.nodes.len()];
        let (mut preorder, mut postorder, mut stack) = (Vec::new(), Vec::new(), Vec::new());
        for &root in roots {
            let mut next = Some(root).filter(|&node| !seen[node]);
            loop {
                if let Some(node) = next {
                    seen[node] = true;
                    preorder.push(node);
                    stack.push((node, self.successors(node)));
                }
                let Some((node, successors)) = stack.last_mut() else { break };
                next = successors.map(|(node, _)| node).find(|&node| !seen[node]);
                if next.is_none() {
                    postorder.push(*node);
                    stack.pop();
                }
            }
        }
        (preorder, postorder)
    }

    pub fn straight(&self, at: Vec<Point>) -> Arrangement {
        Arrangement { at, bends: vec![Vec::new(); self.links.len()] }
    }

    pub fn bounds(&self, drawing: &Arrangement) -> Rect {
        let rooms =
            self.nodes.iter().zip(&drawing.at).map(|(node, &at)| Rect::centred(at, node.outer));
        let bends = Rect::around(drawing.bends.iter().flatten().copied());
        rooms.chain(bends).reduce(Rect::union).unwrap_or_default()
    }
}

/// Returns the 80th percentile. The few larger labels use whatever space is free.
fn typical_size(mut sizes: Vec<f32>) -> f32 {
    sizes.sort_by(f32::total_cmp);
    sizes.get(sizes.len() * 4 / 5).copied().unwrap_or(0.0)
}
