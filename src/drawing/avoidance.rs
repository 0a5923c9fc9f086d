//! Curves arcs around the nodes in their way, because an arc that runs through a node looks like
//! two arcs that meet there.

use super::budget::{SearchBudget, SearchRecord};
use super::outline::Outline;
use super::path::Path;
use super::plane::Vector;
use super::spatial_hash::{DirtyRegion, SpatialHash, covering_rects};
use crate::net::Point;

/// The sideways offsets to try for the middle of an arc, smallest first.
const BULGES: [f32; 7] = [20.0, 34.0, 48.0, 66.0, 90.0, 120.0, 160.0];
/// The minimum distance between a curved arc and the nodes that it passes.
pub const CLEARANCE: f32 = 7.0;
/// How many segments and nodes one page may examine. Once that is spent, as in a large tangle with
/// no clear route, the remaining arcs stay straight.
const BUDGET: u32 = 100_000;

pub struct NodeAvoider {
    nodes: Vec<Outline>,
    grid: SpatialHash,
    budget: SearchBudget,
}

impl NodeAvoider {
    pub fn new(nodes: Vec<Outline>, dirty: &DirtyRegion) -> Self {
        let grid = SpatialHash::focused_on(dirty, nodes.len());
        let mut avoider = Self { nodes, grid, budget: SearchBudget::new(BUDGET) };
        avoider.index_nodes();
        avoider
    }

    fn index_nodes(&mut self) {
        for (index, node) in self.nodes.iter().enumerate() {
            self.grid.insert(node.bounds().grown(CLEARANCE), index);
        }
    }

    /// Whether [`Self::bulge`] would repeat the result of `earlier` for the same two nodes.
    pub fn try_reuse(&mut self, earlier: SearchRecord, dirty: &DirtyRegion) -> bool {
        self.budget.try_reuse(earlier, dirty)
    }

    /// Returns the bulge that takes a bundle of parallel arcs past the other nodes. The outermost
    /// arcs lie `spread` from the bundle's middle. The bulge is 0 if the straight route is clear or
    /// no route is.
    pub fn bulge(&mut self, from: &Outline, to: &Outline, spread: f32) -> (f32, SearchRecord) {
        self.budget.begin(0);
        let straight = (from.aim(to.centre()), to.aim(from.centre()));
        if !self.is_blocked(straight, [from, to], 0.0) {
            return (0.0, self.budget.record());
        }
        let mut bulges = BULGES.into_iter().flat_map(|bulge| [bulge + spread, -bulge - spread]);
        let is_usable = |bulge: &f32| {
            self.budget.spend(1)
                && self.is_clear(from, to, bulge - spread)
                && (spread == 0.0 || self.is_clear(from, to, bulge + spread))
        };
        (bulges.find(is_usable).unwrap_or(0.0), self.budget.record())
    }

    fn is_clear(&mut self, from: &Outline, to: &Outline, bulge: f32) -> bool {
        let path = Path::direct(from, to, bulge);
        !path.segments().any(|segment| self.is_blocked(segment, [from, to], CLEARANCE))
    }

    fn is_blocked(&mut self, (a, b): (Point, Point), ends: [&Outline; 2], margin: f32) -> bool {
        covering_rects(a, b).any(|piece| {
            if self.grid.widen_to(piece) {
                self.index_nodes();
            }
            self.budget.include(piece);
            !self.budget.spend(1)
                || self.grid.any(piece, |index| {
                    let node = &self.nodes[index];
                    !self.budget.spend(1) || (!ends.contains(&node) && crosses(node, a, b, margin))
                })
        })
    }
}

/// Whether the segment comes within `margin` of the node, tested at its point nearest the node's
/// centre.
fn crosses(node: &Outline, a: Point, b: Point, margin: f32) -> bool {
    let heading = (b - a).unit();
    let along = (node.centre() - a).dot(heading).max(0.0).min(a.distance(b));
    node.distance(a + heading * along) < margin
}

#[cfg(test)]
mod tests {
    use crate::drawing::samples::{named, net, put};
    use crate::drawing::{Connector, Geometry};
    use crate::net::PageId;

    #[test]
    fn arcs_curve_around_a_node_only_while_it_is_in_their_way() {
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
                assert_eq!(
                    geometry.connector_path(Connector::Arc(arc)).unwrap().points().len() == 2,
                    y == 60.0
                );
            }
        }
    }
}
