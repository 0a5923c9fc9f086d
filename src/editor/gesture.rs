//! Click and drag gestures. A drag shows its result as a preview of the document, which becomes one
//! undo step when the drag ends and is discarded on Escape.

use std::collections::BTreeSet;
use std::mem::discriminant;

use super::annotations::with_contents;
use super::{
    Cursor, Editor, Handle, Intent, Node, PageEdit, Pointer, Tool, position, snap, snap_to_nodes,
};
use crate::drawing::Rect;
use crate::net::{ArcId, Element, Page, Point};

/// The distance from a node's centre within which a dragged arc snaps to it. No new node is added
/// any nearer.
const SNAP_RADIUS: f32 = 42.0;

/// A drag in progress.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Gesture {
    /// Moving the selection. `grabbed` is the element under the pointer, which snaps to the grid.
    Move {
        grabbed: Element,
        from: Point,
    },
    MoveLabel {
        element: Element,
        offset: Point,
        from: Point,
    },
    Bend {
        arc: ArcId,
        index: usize,
        is_new: bool,
    },
    Connect {
        from: Node,
    },
    RubberBand {
        from: Point,
        to: Point,
    },
    /// Joining a port of an instance.
    Join {
        from: crate::net::InstanceId,
    },
    AddPlace,
    AddTransition,
    AddNote {
        from: Point,
    },
    AddFrame {
        from: Point,
    },
    Resize {
        element: Element,
        at: Point,
        opposite: Point,
    },
    /// Moving the end of `arc` that is at `node`. `loose` is the end's position while it is over no
    /// node that could take it.
    Reconnect {
        arc: ArcId,
        node: Node,
        towards: Point,
        loose: Option<Point>,
    },
}

impl Gesture {
    pub fn cursor(self) -> Cursor {
        match self {
            Gesture::Move { .. } | Gesture::MoveLabel { .. } | Gesture::Bend { .. } => {
                Cursor::Grabbing
            }
            Gesture::Connect { .. } | Gesture::AddPlace | Gesture::AddTransition => {
                Cursor::Crosshair
            }
            Gesture::Join { .. } => Cursor::Crosshair,
            Gesture::AddNote { .. } | Gesture::AddFrame { .. } => Cursor::Crosshair,
            Gesture::Resize { at, opposite, .. } => Cursor::resizing(at - opposite),
            Gesture::Reconnect { .. } => Cursor::Grabbing,
            Gesture::RubberBand { .. } => Cursor::Arrow,
        }
    }

    pub fn hint(self) -> &'static str {
        match self {
            Gesture::Move { .. }
            | Gesture::Bend { .. }
            | Gesture::Resize { .. }
            | Gesture::AddNote { .. }
            | Gesture::AddFrame { .. }
            | Gesture::AddPlace
            | Gesture::AddTransition => "Hold Alt to leave the grid. Esc cancels.",
            Gesture::Reconnect { node: Node::Place(_), .. } => {
                "Let go on a place to move this end there. Esc cancels."
            }
            Gesture::Reconnect { .. } => {
                "Let go on a transition to move this end there. Esc cancels."
            }
            Gesture::MoveLabel { .. } => "Let go to put the label here. Esc cancels.",
            Gesture::Connect { .. } => {
                "End on a node to join it, or on empty canvas to add one. Esc cancels."
            }
            Gesture::Join { .. } => "End on a place to join a port to it. Esc cancels.",
            Gesture::RubberBand { .. } => "Hold Shift to add to the selection. Esc cancels.",
        }
    }
}

impl Pointer {
    pub(super) fn snapped(&self, point: Point) -> Point {
        if self.free { Point::new(point.x.round(), point.y.round()) } else { snap(point) }
    }

    /// Like [`Self::snapped`], but snaps into line with a nearby node that is not `moving`.
    fn snapped_to_nodes(&self, page: &Page, moving: &BTreeSet<Element>, point: Point) -> Point {
        if self.free { self.snapped(point) } else { snap_to_nodes(page, moving, point) }
    }
}

impl Editor {
    pub fn gesture(&self) -> Option<Gesture> {
        self.gesture
    }

    /// What the last gesture added, if nothing has happened since.
    pub fn just_drawn(&self) -> Option<Element> {
        let (element, revision) = self.last_drawn?;
        (revision == self.document.revision() && self.selected() == Some(element))
            .then_some(element)
    }

    /// The node that was just added, for as long as typing sets its name.
    pub fn new_node(&self) -> Option<Element> {
        self.new_node.filter(|node| self.selected() == Some(*node))
    }

    /// Selects an element that was just added. If it is a node, typing then sets its name.
    pub fn select_new(&mut self, element: Element) {
        self.select([element]);
        if self.page().name_of(element).is_some() {
            self.new_node = Some(element);
        }
    }

    /// Stops naming the new node, so that letter keys choose tools again.
    pub fn end_naming(&mut self) {
        self.new_node = None;
    }

    /// Handles a click. With the arc tool, one click starts an arc and the next ends it.
    pub fn click(&mut self, pointer: Pointer) {
        if self.gesture.is_some() {
            return self.finish_gesture(pointer);
        }
        (self.last_drawn, self.new_node) = (None, None);
        match Intent::of(self.tool, pointer.target) {
            Intent::AddPlace | Intent::AddTransition | Intent::AddNote | Intent::AddFrame => {
                self.begin_gesture(pointer);
                self.finish_gesture(pointer);
            }
            Intent::Connect(_) | Intent::Join(_) if self.tool == Tool::Arc => {
                self.begin_gesture(pointer)
            }
            Intent::AddToken(id) => {
                self.edit(|edit| edit.add_tokens(id, if pointer.shift { -1 } else { 1 }));
                self.select([Element::Place(id)]);
            }
            _ if !pointer.shift => self.select(pointer.target.element()),
            _ => {
                if let Some(element) = pointer.target.element()
                    && !self.selection.remove(&element)
                {
                    self.selection.insert(element);
                }
            }
        }
    }

    /// Handles the second click of a double click. Returns true if it asks to edit the selected
    /// element's caption, and false if it only uses the tool again.
    pub fn double_click(&mut self, pointer: Pointer) -> bool {
        let again = !pointer.shift && self.selected() == pointer.target.element();
        match Intent::of(self.tool, pointer.target) {
            Intent::PickBend(arc, index) if again => {
                self.edit(|edit| edit.replace_bends(arc, index..index + 1, None));
            }
            Intent::Pick(_) | Intent::PickLabel(..) | Intent::PickLine(..) if again => return true,
            Intent::Connect(_) if again && self.tool != Tool::Arc => return true,
            _ => self.click(pointer),
        }
        false
    }

    /// Starts a drag from where the button went down.
    pub fn begin_gesture(&mut self, pointer: Pointer) {
        if self.gesture.is_some() {
            return;
        }
        self.selection_before_gesture = self.selection.clone();
        (self.last_drawn, self.new_node) = (None, None);
        let from = pointer.at;
        let mut grab = |grabbed: Element| {
            if !pointer.shift && !self.selection.contains(&grabbed) {
                self.selection.clear();
            }
            self.selection.insert(grabbed);
            Gesture::Move { grabbed, from }
        };
        self.gesture = Some(match Intent::of(self.tool, pointer.target) {
            Intent::RubberBand => Gesture::RubberBand { from, to: from },
            Intent::Pick(element) => grab(element),
            Intent::AddToken(id) => grab(Element::Place(id)),
            Intent::PickLabel(element, offset) => Gesture::MoveLabel { element, offset, from },
            Intent::PickLine(arc, index) => Gesture::Bend { arc, index, is_new: true },
            Intent::PickBend(arc, index) => Gesture::Bend { arc, index, is_new: false },
            Intent::Connect(from) => Gesture::Connect { from },
            Intent::Join(from) => Gesture::Join { from },
            Intent::PickHandle(Handle::End { arc, node, towards }) => {
                Gesture::Reconnect { arc, node, towards, loose: None }
            }
            Intent::PickHandle(Handle::Resize { element, at, opposite }) => {
                Gesture::Resize { element, at, opposite }
            }
            Intent::AddNote => Gesture::AddNote { from: pointer.snapped(from) },
            Intent::AddFrame => Gesture::AddFrame { from: pointer.snapped(from) },
            Intent::AddPlace => Gesture::AddPlace,
            Intent::AddTransition => Gesture::AddTransition,
        });
    }

    pub fn update_gesture(&mut self, pointer: Pointer) {
        let Some(gesture) = self.gesture else { return };
        let settled = self.document.committed();
        let page = settled.page(self.page).unwrap_or(&settled.top);
        let spot = || pointer.snapped_to_nodes(page, &BTreeSet::new(), pointer.at);
        let corner = pointer.snapped(pointer.at);
        match gesture {
            Gesture::Move { grabbed, from } => {
                let moving = with_contents(page, &self.selection);
                let start = position(page, grabbed).unwrap_or_default();
                let end = match grabbed {
                    Element::Note(_) | Element::Frame(_) => {
                        // It moves by whole grid cells, so that a frame's contents stay on the
                        // grid.
                        start + pointer.snapped(pointer.at - from)
                    }
                    _ => pointer.snapped_to_nodes(page, &moving, start + pointer.at - from),
                };
                self.preview(|edit| edit.translate(&moving, end - start));
            }
            Gesture::Resize { element, opposite, .. } => {
                self.preview(|edit| edit.resize(element, opposite, corner));
            }
            Gesture::Reconnect { arc, node, towards, .. } => {
                let fits = |other: &Node| discriminant(other) == discriminant(&node);
                let goal = node_near(page, pointer.at).filter(fits);
                let loose = goal.is_none().then_some(pointer.at);
                self.gesture = Some(Gesture::Reconnect { arc, node, towards, loose });
                let moved = self.preview(|edit| edit.reconnect(arc, goal?));
                self.select([Element::Arc(moved.unwrap_or(arc))]);
            }
            Gesture::AddNote { from } => {
                let note = self.preview(|edit| edit.add_note(from, corner));
                self.select([note]);
            }
            Gesture::AddFrame { from } => {
                let frame = self.preview(|edit| edit.add_frame(from, corner));
                self.select([frame]);
            }
            Gesture::MoveLabel { element, offset, from } => {
                let moved = offset + pointer.at - from;
                let offset = Point::new(moved.x.round(), moved.y.round());
                self.preview(|edit| edit.set_label_offset(element, Some(offset)));
                self.select([element]);
            }
            Gesture::Bend { arc, index, is_new } => {
                let replaced = if is_new { index..index } else { index..index + 1 };
                let spot = spot();
                self.preview(|edit| edit.replace_bends(arc, replaced, Some(spot)));
                self.select([Element::Arc(arc)]);
            }
            Gesture::Join { from } => self.preview_join_from(from, pointer),
            Gesture::Connect { from } => {
                let spot = spot();
                if self.preview_join_to(from, pointer.at) {
                    return;
                }
                let made = self.preview(|edit| match node_near(edit.page(), pointer.at) {
                    Some(to) => edit.connect(from, to),
                    None => Some(edit.add_connected_node(from, spot).into()),
                });
                self.select([made.unwrap_or(from.into())]);
            }
            Gesture::RubberBand { from, .. } => {
                self.gesture = Some(Gesture::RubberBand { from, to: pointer.at });
                self.select(self.geometry().within(Rect::spanning(from, pointer.at)));
                if pointer.shift {
                    self.selection.extend(&self.selection_before_gesture);
                }
            }
            Gesture::AddPlace => {
                let spot = spot();
                let place = self.preview(|edit| edit.add_place(spot));
                self.select([place.into()]);
            }
            Gesture::AddTransition => {
                let spot = spot();
                let transition = self.preview(|edit| edit.add_transition(spot));
                self.select([transition.into()]);
            }
        }
    }

    pub fn finish_gesture(&mut self, pointer: Pointer) {
        self.update_gesture(pointer);
        let before = self.document.committed().page(self.page).cloned().unwrap_or_default();
        self.document.commit_preview();
        let page = self.page();
        // Ids only grow, so a new node is the last of its kind.
        let newest = [
            page.places.keys().next_back().copied().map(Element::Place),
            page.transitions.keys().next_back().copied().map(Element::Transition),
        ];
        if let Some(node) = newest.into_iter().flatten().find(|node| !before.contains(*node)) {
            self.select_new(node);
        }
        let drawn = self.selected().map(|element| (element, self.document.revision()));
        match self.gesture.take() {
            Some(Gesture::Connect { .. }) => self.last_drawn = drawn,
            // The tool is reset, so that the click that ends the typing does not add another.
            Some(Gesture::AddNote { .. } | Gesture::AddFrame { .. }) => {
                self.last_drawn = drawn;
                self.tool = Tool::Select;
            }
            _ => {}
        }
    }

    /// Restores the net and the selection. Returns whether there was a gesture to cancel.
    pub fn cancel_gesture(&mut self) -> bool {
        let active = self.gesture.take().is_some();
        if active {
            self.document.cancel_preview();
            self.selection = std::mem::take(&mut self.selection_before_gesture);
        }
        active
    }

    pub(super) fn preview<R>(&mut self, change: impl FnOnce(&mut PageEdit) -> R) -> R {
        self.document.preview(|net| change(&mut PageEdit::new(net, self.page)))
    }
}

fn node_near(page: &Page, at: Point) -> Option<Node> {
    page.names()
        .filter_map(|(element, _)| Some((Node::of(element)?, position(page, element)?)))
        .map(|(node, centre)| (node, (centre - at).length()))
        .filter(|(_, distance)| *distance <= SNAP_RADIUS)
        .min_by(|a, b| a.1.total_cmp(&b.1))
        .map(|(node, _)| node)
}
