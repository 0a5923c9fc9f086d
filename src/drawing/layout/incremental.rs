//! Incremental layout, which adds nodes to a drawing without moving the others.

use std::collections::VecDeque;

use super::component::Component;
use super::graph::{Arrangement, Graph, Style};
use super::occupancy::Occupancy;
use super::snapped;
use crate::drawing::plane::{ORIGIN, Rect, Vector};
use crate::net::Point;
use crate::task::{Cancelled, Progress};

impl Graph {
    /// Like [`Graph::arrange`], but keeps the `fixed` positions and avoids `occupied`. An edge
    /// between two fixed nodes gets no bends.
    pub(super) fn extend(
        &self,
        fixed: &[Option<Point>],
        occupied: Option<Rect>,
        progress: &Progress,
    ) -> Result<Arrangement, Cancelled> {
        let mut occupancy = Occupancy::for_nodes(self.nodes.len());
        let mut at = fixed.to_vec();
        for (node, at) in self.nodes.iter().zip(fixed) {
            at.iter().for_each(|&at| occupancy.occupy(at, node));
        }
        for component in Component::split(self) {
            self.place_neighbours(&component, &mut at, &mut occupancy);
        }
        let rooms = self
            .nodes
            .iter()
            .zip(&at)
            .filter_map(|(node, at)| Some(Rect::centred((*at)?, node.outer)));
        let corner = match rooms.chain(occupied).reduce(Rect::union) {
            Some(rect) => snapped(Point::new(rect.min.x, rect.max.y + 60.0)),
            None => Point::new(60.0, 60.0),
        };

        // Components without any fixed node go below everything else.
        let (rest, members, edges) = self.subgraph(|node| at[node].is_none());
        let rest_layout = rest.try_arrange(Style::Best, progress)?;
        let mut whole = Arrangement {
            at: at.iter().map(|at| at.unwrap_or_default()).collect(),
            bends: vec![Vec::new(); self.edges.len()],
        };
        members.into_iter().zip(rest_layout.at).for_each(|(node, at)| whole.at[node] = at + corner);
        for (edge, bends) in edges.into_iter().zip(rest_layout.bends) {
            whole.bends[edge] = bends.into_iter().map(|bend| bend + corner).collect();
        }
        for (edge, bends) in self.edges.iter().zip(&mut whole.bends) {
            let added = fixed[edge.from].is_none() || fixed[edge.to].is_none();
            if added && let (Some(from), Some(to)) = (at[edge.from], at[edge.to]) {
                *bends = occupancy.route([from, to], &[], self.edges.len());
            }
        }
        Ok(whole)
    }

    /// Returns the induced subgraph, and the index in `self` of each of its nodes and edges.
    fn subgraph(&self, keep: impl Fn(usize) -> bool) -> (Graph, Vec<usize>, Vec<usize>) {
        let members: Vec<usize> = (0..self.nodes.len()).filter(|&node| keep(node)).collect();
        let nodes = members.iter().map(|&node| self.nodes[node]).collect();
        let inner = self.edges.iter().enumerate().filter_map(|(index, &edge)| {
            let (from, to) =
                (members.binary_search(&edge.from).ok()?, members.binary_search(&edge.to).ok()?);
            Some((index, super::Edge { from, to, ..edge }))
        });
        let (indices, edges) = inner.unzip();
        (Graph { nodes, edges }, members, indices)
    }

    /// Places nodes breadth first from those that have a position, each near its neighbours.
    fn place_neighbours(
        &self,
        component: &Component,
        at: &mut [Option<Point>],
        occupancy: &mut Occupancy,
    ) {
        let mut queue: VecDeque<usize> =
            (0..component.nodes.len()).filter(|&n| at[component.members[n]].is_some()).collect();
        while let Some(parent) = queue.pop_front() {
            for &(node, link) in &component.adjacent[parent] {
                if at[component.members[node]].is_some() {
                    continue;
                }
                let placed: Vec<Point> = component.adjacent[node]
                    .iter()
                    .filter_map(|&(n, _)| at[component.members[n]])
                    .take(8)
                    .collect();
                let mut target = placed.iter().fold(ORIGIN, |sum, &point| sum + point)
                    * (1.0 / placed.len() as f32);
                if placed.len() == 1 {
                    target.x += if component.links[link].to == node {
                        component.spacing.x
                    } else {
                        -component.spacing.x
                    };
                }
                let cost = |position: Point| {
                    let blocked: usize = placed
                        .iter()
                        .map(|&end| occupancy.blocked_segments([position, end], &[]))
                        .sum();
                    position.distance(target) + 200.0 * blocked as f32
                };
                let candidates = occupancy
                    .free_positions(target, &component.nodes[node])
                    .take(16)
                    .map(|position| (cost(position), position));
                let position =
                    candidates.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(target, |best| best.1);
                occupancy.occupy(position, &component.nodes[node]);
                at[component.members[node]] = Some(position);
                queue.push_back(node);
            }
        }
    }
}
