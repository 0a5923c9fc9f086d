//! Bowing arcs round the nodes in their way. An arc that ran through a node would read as two arcs
//! that meet there.

use super::effort::{Effort, Search};
use super::grid::{Disturbance, Grid, pieces};
use super::outline::Outline;
use super::path::Path;
use super::plane::Vector;
use crate::net::Point;

/// The bulges to try on either side, the gentlest first.
const BULGES: [f32; 7] = [20.0, 34.0, 48.0, 66.0, 90.0, 120.0, 160.0];
/// Between a bowed arc and the nodes that it passes.
pub const CLEARANCE: f32 = 7.0;
/// The stretches and nodes that a page may examine. Past that, as in a large tangle where no way
/// is clear, arcs stay straight.
const CREDIT: u32 = 100_000;

pub struct Detours {
    nodes: Vec<Outline>,
    grid: Grid,
    effort: Effort,
}

impl Detours {
    pub fn round(nodes: Vec<Outline>, disturbance: &Disturbance) -> Self {
        let grid = Grid::round(disturbance, nodes.len());
        let mut detours = Self { nodes, grid, effort: Effort::new(CREDIT) };
        detours.enter_nodes();
        detours
    }

    fn enter_nodes(&mut self) {
        for (index, node) in self.nodes.iter().enumerate() {
            self.grid.insert(node.bounds().grown(CLEARANCE), index);
        }
    }

    /// Whether [`Self::bulge`] would answer as it did in `earlier`, for the same two nodes.
    pub fn repeats(&mut self, earlier: Search, disturbance: &Disturbance) -> bool {
        self.effort.repeats(earlier, disturbance)
    }

    /// What to add to the bulge of each arc between two nodes, when the outermost have `±spread`.
    /// It is 0 if the straight way is free, or no other is.
    pub fn bulge(&mut self, from: &Outline, to: &Outline, spread: f32) -> (f32, Search) {
        self.effort.begin(0);
        let straight = (from.aim(to.centre()), to.aim(from.centre()));
        if !self.meets(straight, [from, to], 0.0) {
            return (0.0, self.effort.search());
        }
        let mut bulges = BULGES.into_iter().flat_map(|bulge| [bulge + spread, -bulge - spread]);
        let suits = |bulge: &f32| {
            self.effort.spend(1)
                && self.is_free(from, to, bulge - spread)
                && (spread == 0.0 || self.is_free(from, to, bulge + spread))
        };
        (bulges.find(suits).unwrap_or(0.0), self.effort.search())
    }

    fn is_free(&mut self, from: &Outline, to: &Outline, bulge: f32) -> bool {
        let path = Path::direct(from, to, bulge);
        !path.segments().any(|segment| self.meets(segment, [from, to], CLEARANCE))
    }

    fn meets(&mut self, (a, b): (Point, Point), ends: [&Outline; 2], margin: f32) -> bool {
        pieces(a, b).any(|piece| {
            if self.grid.widens_for(piece) {
                self.enter_nodes();
            }
            self.effort.look_at(piece);
            !self.effort.spend(1)
                || self.grid.any(piece, |index| {
                    let node = &self.nodes[index];
                    !self.effort.spend(1) || (!ends.contains(&node) && crosses(node, a, b, margin))
                })
        })
    }
}

/// Judged at the point of the segment that is nearest to the node's middle.
fn crosses(node: &Outline, a: Point, b: Point, margin: f32) -> bool {
    let heading = (b - a).unit();
    let along = (node.centre() - a).dot(heading).max(0.0).min(a.distance(b));
    node.distance(a + heading * along) < margin
}

#[cfg(test)]
mod tests {
    use crate::drawing::samples::{named, net, put};
    use crate::drawing::{Geometry, Way};
    use crate::net::PageId;

    #[test]
    fn arcs_bow_round_a_node_only_while_it_is_in_their_way() {
        for (chains, y) in [("P t; Q", 0.0), ("P t P; Q", 5.0), ("P t; Q", 60.0)] {
            let mut net = net(chains);
            put(&mut net, "P", 0.0, 0.0);
            put(&mut net, "Q", 120.0, y);
            put(&mut net, "t", 300.0, 0.0);
            let geometry = Geometry::new(&net, PageId::Top);
            let between = geometry.outline(named(&net, "Q")).unwrap();
            for &arc in net.top.arcs.keys() {
                let along = |step: u8| geometry.point_along(arc, f32::from(step) / 100.0).unwrap();
                assert!((0..100).all(|step| between.distance(along(step)) > 5.0), "{chains}");
                assert_eq!(geometry.course(Way::Arc(arc)).unwrap().points().len() == 2, y == 60.0);
            }
        }
    }
}
