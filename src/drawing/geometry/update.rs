//! Updates the geometry incrementally after an edit.

use imbl::OrdMap;
use imbl::ordmap::DiffItem;

use super::{Changes, Geometry, Node, NodeKind, Totals};
use crate::drawing::avoidance::CLEARANCE;
use crate::drawing::spatial_hash::DirtyRegion;
use crate::net::{Arc, ArcId, Element, Net, Page, PageId};

impl Geometry {
    /// Turns the geometry of a page of `before` into exactly what [`Self::new`] returns for `net`.
    /// This is much faster, unless an element was added or removed or an arc has new ends.
    pub fn update(&mut self, before: &Net, net: &Net, id: PageId) {
        self.undo_drag_preview();
        let Some((page, nodes, arcs)) = edit_between(before, net, id, &self.totals) else {
            *self = Self::with_totals(net, id, std::mem::take(&mut self.totals));
            return;
        };
        if nodes.is_empty() && arcs.is_empty() {
            return;
        }
        let obstacle_count = self.nodes.len() - page.frames.len() - page.notes.len();
        let mut changes = Changes {
            touched: vec![false; self.nodes.len()],
            for_arcs: DirtyRegion::for_items(obstacle_count),
            for_labels: DirtyRegion::for_items(self.nodes.len() + self.arcs.len()),
        };
        nodes.into_iter().for_each(|node| self.replace_node(node, &mut changes));
        self.update_arcs(&arcs, &mut changes);
        self.route_arcs(page, &mut changes);
        let links = self.links_of(net, page);
        for index in 0..links.len().max(self.links.len()) {
            let pair = [self.links.get(index), links.get(index)];
            if pair[0] != pair[1] {
                pair.into_iter().flatten().for_each(|link| changes.for_labels.add_path(&link.path));
            }
        }
        self.links = links;
        self.place_labels(changes.for_labels);
    }

    fn replace_node(&mut self, node: Node, changes: &mut Changes) {
        let index = self.index[&node.element];
        changes.touched[index] = true;
        let mut old = std::mem::replace(&mut self.nodes[index], node);
        let placements =
            old.label.iter_mut().map(|label| &mut label.placement).chain(&mut old.token_label);
        placements.for_each(|placement| placement.invalidate(&mut changes.for_labels));
        for node in [&old, &self.nodes[index]] {
            if node.kind == NodeKind::Frame {
                node.sides().into_iter().for_each(|(a, b)| changes.for_labels.add_segment(a, b));
                node.label.iter().for_each(|title| changes.for_labels.add(title.placement.rect));
            } else {
                changes.for_labels.add(node.outline.bounds());
                changes.for_arcs.add(node.outline.bounds().grown(CLEARANCE));
            }
        }
    }

    fn update_arcs(&mut self, arcs: &[(ArcId, &Arc)], changes: &mut Changes) {
        let mut bundles_changed = false;
        for &(id, arc) in arcs {
            let Some(&index) = self.index.get(&Element::Arc(id)) else { continue };
            let route = &mut self.arcs[index];
            bundles_changed |= route.bends.is_empty() != arc.bends.is_empty();
            route.sync_with(arc);
            // Touching the transition also reroutes the rest of the arc's bundle.
            changes.touched[route.place_and_transition()[1]] = true;
        }
        if bundles_changed {
            self.assign_lanes();
        }
    }
}

/// A page, with the nodes and arcs of it that have changed.
type Edit<'a> = (&'a Page, Vec<Node>, Vec<(ArcId, &'a Arc)>);

/// Returns `None` if an element was added or removed, or an arc has new ends.
pub(super) fn edit_between<'a>(
    before: &Net,
    net: &'a Net,
    id: PageId,
    totals: &Totals,
) -> Option<Edit<'a>> {
    let (old, page) = before.page(id).zip(net.page(id))?;
    let nodes = changed_nodes(old, page, net, before.modules != net.modules, totals)?;
    Some((page, nodes, changed_arcs(old, page)?))
}

/// An instance shows its module's name and ports, so it changes with the modules.
fn changed_nodes(
    old: &Page,
    page: &Page,
    net: &Net,
    modules_changed: bool,
    totals: &Totals,
) -> Option<Vec<Node>> {
    let mut instances = changed(&old.instances, &page.instances)?;
    if modules_changed {
        instances = page.instances.iter().map(|(&id, instance)| (id, instance)).collect();
    }
    let frames = changed(&old.frames, &page.frames)?.into_iter();
    let notes = changed(&old.notes, &page.notes)?.into_iter();
    let places = changed(&old.places, &page.places)?.into_iter();
    let transitions = changed(&old.transitions, &page.transitions)?.into_iter();
    let nodes = (frames.map(|(id, frame)| Node::frame(id, frame)))
        .chain(notes.map(|(id, note)| Node::note(id, note)))
        .chain(instances.into_iter().map(|(id, instance)| Node::instance(id, instance, net)))
        .chain(places.map(|(id, place)| Node::place(id, place)))
        .chain(transitions.map(|(id, transition)| Node::transition(id, transition, totals)));
    Some(nodes.collect())
}

fn changed_arcs<'a>(old: &Page, page: &'a Page) -> Option<Vec<(ArcId, &'a Arc)>> {
    let ends = |arc: &Arc| (arc.place, arc.transition, arc.kind);
    changed(&old.arcs, &page.arcs)
        .filter(|arcs| arcs.iter().all(|(id, arc)| ends(&old.arcs[id]) == ends(arc)))
}

/// Returns the entries that differ, or `None` if any was added or removed.
fn changed<'a, Id: Ord + Copy, V: PartialEq>(
    old: &OrdMap<Id, V>,
    new: &'a OrdMap<Id, V>,
) -> Option<Vec<(Id, &'a V)>> {
    let updated = |difference| match difference {
        DiffItem::Update { new: (&id, value), .. } => Some((id, value)),
        DiffItem::Add(..) | DiffItem::Remove(..) => None,
    };
    old.diff(new).map(updated).collect()
}
