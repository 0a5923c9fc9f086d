//! Maps the tool and the hit-test result to what the pointer would do. Clicks, drags, the cursor
//! and the hint all follow from this one intent, so they cannot disagree.

use super::{Handle, Node};
use crate::net::{ArcId, Element, InstanceId, PlaceId, Point};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Tool {
    #[default]
    Select,
    Place,
    Transition,
    Arc,
    Token,
    Note,
    Frame,
}

/// The result of a hit test: what is under the pointer.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Target {
    Empty,
    Body(Element),
    /// The band around a node, from which arcs are drawn.
    Rim(Node),
    InstanceRim(InstanceId),
    /// An element's label, with the offset at which it is drawn now.
    Label(Element, Point),
    /// An arc's line, with the index that a bend made there would have.
    Line(ArcId, usize),
    Bend(ArcId, usize),
    Handle(Handle),
}

impl Target {
    pub fn element(self) -> Option<Element> {
        match self {
            Target::Empty => None,
            Target::Body(element) | Target::Label(element, _) => Some(element),
            Target::Rim(node) => Some(node.into()),
            Target::InstanceRim(id) => Some(Element::Instance(id)),
            Target::Handle(handle) => Some(handle.element()),
            Target::Line(arc, _) | Target::Bend(arc, _) => Some(Element::Arc(arc)),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Pointer {
    pub at: Point,
    pub target: Target,
    /// Whether Shift is held, to add to the selection or to remove a token.
    pub shift: bool,
    /// Whether Alt is held, to turn snapping off.
    pub free: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cursor {
    Arrow,
    Hand,
    Crosshair,
    Grab,
    Grabbing,
    ResizeHorizontal,
    /// The resize cursor that runs from top left to bottom right.
    ResizeNwSe,
    ResizeNeSw,
}

/// What a click or a drag would do.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Intent {
    /// On empty canvas, a click deselects and a drag draws a rubber band.
    RubberBand,
    /// A click selects the element and a drag moves it.
    Pick(Element),
    PickLabel(Element, Point),
    PickLine(ArcId, usize),
    PickBend(ArcId, usize),
    /// A drag draws an arc from the node.
    Connect(Node),
    /// A drag links one of the instance's ports to a socket place.
    Join(InstanceId),
    AddPlace,
    AddTransition,
    AddToken(PlaceId),
    AddNote,
    AddFrame,
    PickHandle(Handle),
}

impl Intent {
    pub fn of(tool: Tool, target: Target) -> Intent {
        let node = match target {
            Target::Body(element) => Node::of(element),
            Target::Rim(node) => Some(node),
            _ => None,
        };
        match (tool, target, node) {
            (_, Target::Handle(handle), _) => Intent::PickHandle(handle),
            (Tool::Note, Target::Empty, _) => Intent::AddNote,
            (Tool::Frame, _, _) => Intent::AddFrame,
            (Tool::Token, _, Some(Node::Place(id))) => Intent::AddToken(id),
            (Tool::Arc, _, Some(node)) | (_, Target::Rim(node), _) => Intent::Connect(node),
            (Tool::Arc, Target::Body(Element::Instance(id)), _)
            | (_, Target::InstanceRim(id), _) => Intent::Join(id),
            (Tool::Place, Target::Empty, _) => Intent::AddPlace,
            (Tool::Transition, Target::Empty, _) => Intent::AddTransition,
            (_, Target::Body(element), _) => Intent::Pick(element),
            (_, Target::Label(element, offset), _) => Intent::PickLabel(element, offset),
            (_, Target::Line(arc, index), _) => Intent::PickLine(arc, index),
            (_, Target::Bend(arc, index), _) => Intent::PickBend(arc, index),
            (_, Target::Empty, _) => Intent::RubberBand,
        }
    }

    pub fn cursor(self) -> Cursor {
        match self {
            Intent::Connect(_) | Intent::AddPlace | Intent::AddTransition => Cursor::Crosshair,
            Intent::Join(_) => Cursor::Crosshair,
            Intent::AddToken(_) => Cursor::Hand,
            Intent::AddNote | Intent::AddFrame => Cursor::Crosshair,
            Intent::PickHandle(Handle::End { .. }) => Cursor::Grab,
            Intent::PickHandle(Handle::Resize { at, opposite, .. }) => {
                Cursor::resizing(at - opposite)
            }
            _ => Cursor::Arrow,
        }
    }

    pub fn hint(self, tool: Tool) -> &'static str {
        match self {
            Intent::RubberBand => tool.hint(),
            Intent::AddPlace => Tool::Place.hint(),
            Intent::AddTransition => Tool::Transition.hint(),
            Intent::AddToken(_) => Tool::Token.hint(),
            Intent::AddNote => Tool::Note.hint(),
            Intent::AddFrame => Tool::Frame.hint(),
            Intent::PickHandle(Handle::End { .. }) => "Drag this end of the arc to another node.",
            Intent::PickHandle(Handle::Resize { .. }) => "Drag to resize.",
            Intent::Pick(Element::Frame(_)) => {
                "Drag to move the frame with what is in it. Double-click to edit its title."
            }
            Intent::PickLine(..) => {
                "Click to select this arc, drag to bend it, or double-click to write on it."
            }
            Intent::PickBend(..) => "Drag to move this bend. Double-click to remove it.",
            Intent::Pick(Element::Place(_) | Element::Transition(_)) => {
                "Drag to move. Drag from the rim to draw an arc. Double-click to rename."
            }
            Intent::Pick(Element::Instance(_)) => {
                "Double-click to look inside. Drag from the rim to join a port to a place."
            }
            Intent::Join(_) => {
                "Drag to a place to join a port, or to empty canvas for a new place."
            }
            Intent::Pick(_) => "Drag to move. Double-click to edit.",
            Intent::PickLabel(..) => "Drag to move this label. Double-click to edit it.",
            Intent::Connect(Node::Place(_)) => {
                "Drag to a transition to draw an arc, or to empty canvas for a new transition."
            }
            Intent::Connect(Node::Transition(_)) => {
                "Drag to a place to draw an arc, or to empty canvas for a new place."
            }
        }
    }
}

impl Cursor {
    /// The resize cursor for a handle that lies at `diagonal` from the opposite handle.
    pub(super) fn resizing(diagonal: Point) -> Cursor {
        match diagonal.x * diagonal.y {
            slope if slope > 0.0 => Cursor::ResizeNwSe,
            slope if slope < 0.0 => Cursor::ResizeNeSw,
            _ => Cursor::ResizeHorizontal,
        }
    }
}

impl Tool {
    pub fn hint(self) -> &'static str {
        match self {
            Tool::Select => {
                "Drag to select. Scroll or drag with the right button to pan; Ctrl+scroll to zoom."
            }
            Tool::Place => "Click to add a place. Drag from a node's rim to draw an arc.",
            Tool::Transition => "Click to add a transition. Drag from a node's rim to draw an arc.",
            Tool::Arc => "Drag from one node to another, or click one and then the other.",
            Tool::Note => "Click to write a note, or drag to give it a width.",
            Tool::Frame => "Drag round a part of the net to frame it.",
            Tool::Token => "Click a place to add a token. Shift+click to take one away.",
        }
    }
}
