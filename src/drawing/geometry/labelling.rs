//! The order in which a page's labels choose their spots.

use super::nodes::News;
use super::{Geometry, Look, Route};
use crate::drawing::grid::Disturbance;
use crate::drawing::labels::{ABOVE_FIRST, BELOW_FIRST, CORNER_FIRST, Label, Obstacles, Spot};
use crate::drawing::plane::{Rect, Vector};
use crate::net::{ArcKind, Point};

/// The room kept for a coloured place's tokens, and for one line about a time.
const TOKEN_LIST: Point = Point::new(64.0, 52.0);
const CLOCK: Point = Point::new(58.0, 17.0);

impl Geometry {
    /// Finds a spot for each label that has none, or whose surroundings have been disturbed.
    pub(super) fn place_labels(&mut self, disturbance: Disturbance) {
        let mut obstacles = self.obstacles(disturbance);
        // Those with least choice go first: an inscription is only understood beside its arc.
        self.label_arcs(&mut obstacles, true);
        self.label_nodes(&mut obstacles, true);
        self.label_arcs(&mut obstacles, false);
        self.label_nodes(&mut obstacles, false);
        self.keep_asides(&mut obstacles);
        let arcs = self.arcs.iter().map(Route::bounds);
        let nodes = self
            .nodes
            .iter()
            .map(|node| node.aside.map_or(node.bounds, |aside| node.bounds.union(aside.rect)));
        self.bounds = nodes.chain(arcs).reduce(Rect::union);
    }

    fn obstacles(&self, disturbance: Disturbance) -> Obstacles {
        let mut obstacles = Obstacles::for_items(self.nodes.len() + self.arcs.len(), disturbance);
        for node in &self.nodes {
            if node.look == Look::Frame {
                node.sides().into_iter().for_each(|(from, to)| obstacles.add_line(from, to));
                node.label.iter().for_each(|title| obstacles.add_text(title.spot.rect));
            } else {
                obstacles.add_node(node.outline);
            }
        }
        let links = self.links.iter().map(|link| &link.path);
        let paths = self.arcs.iter().map(|arc| &arc.path).chain(links);
        paths.for_each(|path| obstacles.add_path(path));
        obstacles
    }

    fn label_arcs(&mut self, obstacles: &mut Obstacles, by_hand: bool) {
        for Route { label, path, .. } in &mut self.arcs {
            let Some(Label { caption, offset, spot }) = whose_turn(label, by_hand) else {
                continue;
            };
            obstacles.settle(spot, |obstacles| match offset {
                Some(offset) => obstacles.fixed(path.middle() + offset.tamed(), caption.size),
                None => obstacles.beside_path(path, caption.size),
            });
        }
    }

    fn label_nodes(&mut self, obstacles: &mut Obstacles, by_hand: bool) {
        let downward = if by_hand { Vec::new() } else { self.downward() };
        for (index, node) in self.nodes.iter_mut().enumerate() {
            let label =
                whose_turn(&mut node.label, by_hand).filter(|_| !node.look.has_text_inside());
            let Some(Label { caption, offset, spot }) = label else { continue };
            let (outline, size) = (&node.outline, caption.size);
            obstacles.settle(spot, |obstacles| match offset {
                Some(offset) => obstacles.fixed(outline.centre() + offset.tamed(), size),
                // A label belongs on the side that its node's arcs leave open.
                None if downward[index] > 0.3 => obstacles.beside_node(outline, size, &ABOVE_FIRST),
                None => obstacles.beside_node(outline, size, &BELOW_FIRST),
            });
            node.bounds = outline.bounds().union(spot.rect);
        }
    }

    /// For each node, how far its arcs lead downwards on balance.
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

    fn keep_asides(&mut self, obstacles: &mut Obstacles) {
        let mut delayed = vec![false; self.nodes.len()];
        for arc in self.arcs.iter().filter(|arc| arc.kind == ArcKind::Output) {
            let [place, transition] = arc.place_and_transition();
            delayed[place] |= arc.stamps || self.nodes[transition].news == News::Stamps;
        }
        for (node, delayed) in self.nodes.iter_mut().zip(delayed) {
            let size = match node.news {
                News::Values => TOKEN_LIST,
                news if news == News::Time || delayed => CLOCK,
                _ => {
                    node.aside.take().into_iter().for_each(|spot| obstacles.release(spot));
                    continue;
                }
            };
            obstacles.settle(node.aside.get_or_insert(Spot::NOWHERE), |obstacles| {
                obstacles.beside_node(&node.outline, size, &CORNER_FIRST)
            });
        }
    }
}

fn whose_turn(label: &mut Option<Label>, by_hand: bool) -> Option<&mut Label> {
    label.as_mut().filter(|label| label.offset.is_some() == by_hand)
}
