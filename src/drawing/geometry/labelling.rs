//! Places all the labels of a page, in order of priority.

use super::nodes::TokenLabelKind;
use super::{Geometry, NodeKind, Route};
use crate::drawing::labels::{ABOVE_FIRST, BELOW_FIRST, CORNER_FIRST, Label, Obstacles, Placement};
use crate::drawing::plane::{Rect, Vector};
use crate::drawing::spatial_hash::DirtyRegion;
use crate::net::{ArcKind, Point};

/// The space reserved for a coloured place's token list.
const TOKEN_LIST_SIZE: Point = Point::new(64.0, 52.0);
/// The space reserved for one line that shows a time.
const CLOCK_SIZE: Point = Point::new(58.0, 17.0);

impl Geometry {
    /// Places each label that is new, or whose surroundings have changed.
    pub(super) fn place_labels(&mut self, dirty: DirtyRegion) {
        let mut obstacles = self.obstacles(dirty);
        // The labels with the least freedom go first: those that the user placed, and then
        // inscriptions, which make sense only beside their arcs.
        self.label_arcs(&mut obstacles, true);
        self.label_nodes(&mut obstacles, true);
        self.label_arcs(&mut obstacles, false);
        self.label_nodes(&mut obstacles, false);
        self.reserve_token_labels(&mut obstacles);
        let arcs = self.arcs.iter().map(Route::bounds);
        let nodes = self.nodes.iter().map(|node| {
            node.token_label.map_or(node.bounds, |token_label| node.bounds.union(token_label.rect))
        });
        self.bounds = nodes.chain(arcs).reduce(Rect::union);
    }

    fn obstacles(&self, dirty: DirtyRegion) -> Obstacles {
        let mut obstacles = Obstacles::for_items(self.nodes.len() + self.arcs.len(), dirty);
        for node in &self.nodes {
            if node.kind == NodeKind::Frame {
                node.sides().into_iter().for_each(|(from, to)| obstacles.add_line(from, to));
                node.label.iter().for_each(|title| obstacles.add_text(title.placement.rect));
            } else {
                obstacles.add_node(node.outline);
            }
        }
        let links = self.links.iter().map(|link| &link.path);
        let paths = self.arcs.iter().map(|arc| &arc.path).chain(links);
        paths.for_each(|path| obstacles.add_path(path));
        obstacles
    }

    fn label_arcs(&mut self, obstacles: &mut Obstacles, manual: bool) {
        for Route { label, path, .. } in &mut self.arcs {
            let Some(Label { caption, offset, placement }) = label_in_pass(label, manual) else {
                continue;
            };
            obstacles.place(placement, |obstacles| match offset {
                Some(offset) => obstacles.fixed(path.middle() + offset.sanitized(), caption.size),
                None => obstacles.beside_path(path, caption.size),
            });
        }
    }

    fn label_nodes(&mut self, obstacles: &mut Obstacles, manual: bool) {
        let downward = if manual { Vec::new() } else { self.downward() };
        for (index, node) in self.nodes.iter_mut().enumerate() {
            if node.kind.has_text_inside() {
                continue;
            }
            let Some(Label { caption, offset, placement }) = label_in_pass(&mut node.label, manual)
            else {
                continue;
            };
            let (outline, size) = (&node.outline, caption.size);
            obstacles.place(placement, |obstacles| match offset {
                Some(offset) => obstacles.fixed(outline.centre() + offset.sanitized(), size),
                // A label belongs on the side that its node's arcs leave open.
                None if downward[index] > 0.3 => obstacles.beside_node(outline, size, &ABOVE_FIRST),
                None => obstacles.beside_node(outline, size, &BELOW_FIRST),
            });
            node.bounds = outline.bounds().union(placement.rect);
        }
    }

    /// For each node, the sum of the downward components of its arcs' directions.
    fn downward(&self) -> Vec<f32> {
        let mut downward = vec![0.0; self.nodes.len()];
        for arc in &self.arcs {
            let [tail, head] = arc.ends.map(|end| self.nodes[end].outline.centre());
            let slope = (head - tail).unit().y;
            downward[arc.ends[0]] += slope;
            downward[arc.ends[1]] -= slope;
        }
        downward
    }

    /// Reserves space beside each node for which a run may show tokens' values or a time.
    fn reserve_token_labels(&mut self, obstacles: &mut Obstacles) {
        let mut delayed = vec![false; self.nodes.len()];
        for arc in self.arcs.iter().filter(|arc| arc.kind == ArcKind::Output) {
            let [place, transition] = arc.place_and_transition();
            delayed[place] |= arc.stamps || self.nodes[transition].shows == TokenLabelKind::Stamps;
        }
        for (node, delayed) in self.nodes.iter_mut().zip(delayed) {
            let size = match node.shows {
                TokenLabelKind::Values => TOKEN_LIST_SIZE,
                shows if shows == TokenLabelKind::Time || delayed => CLOCK_SIZE,
                _ => {
                    if let Some(placement) = node.token_label.take() {
                        obstacles.release(placement);
                    }
                    continue;
                }
            };
            obstacles.place(node.token_label.get_or_insert(Placement::UNPLACED), |obstacles| {
                obstacles.beside_node(&node.outline, size, &CORNER_FIRST)
            });
        }
    }
}

/// Returns the label if it belongs to this pass: the user's placements or the automatic ones.
fn label_in_pass(label: &mut Option<Label>, manual: bool) -> Option<&mut Label> {
    label.as_mut().filter(|label| label.offset.is_some() == manual)
}
