//! The outline and label of every element other than an arc.

use super::Totals;
use crate::drawing::captions::Caption;
use crate::drawing::labels::{Label, Placement};
use crate::drawing::outline::Outline;
use crate::drawing::plane::{Rect, Vector};
use crate::drawing::shape::Anchor;
use crate::net::{
    Element, Frame, FrameId, Instance, InstanceId, Net, Note, NoteId, Place, PlaceId, Point,
    Timing, Transition, TransitionId,
};

const NOTE_WIDTH: f32 = 240.0;
const PADDING: f32 = 10.0;

#[derive(Clone, Debug, PartialEq)]
pub struct Node {
    pub element: Element,
    pub kind: NodeKind,
    pub outline: Outline,
    pub label: Option<Label>,
    pub(super) shows: TokenLabelKind,
    /// The space reserved for what a run shows beside the node: tokens' values, or a time.
    pub token_label: Option<Placement>,
    /// The bounding box of the outline and the label.
    pub bounds: Rect,
    pub dragged: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NodeKind {
    Frame,
    Note,
    Instance,
    Place,
    Port,
    Bar,
    Box,
}

/// What a run shows beside a node, as far as the node's own settings determine it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum TokenLabelKind {
    None,
    Values,
    Time,
    /// The node is a transition that stamps its outputs, so its output places show a time.
    Stamps,
}

impl NodeKind {
    /// Whether this is a frame or a note. Arcs cross panels instead of avoiding them.
    pub fn is_panel(self) -> bool {
        matches!(self, Self::Frame | Self::Note)
    }

    pub(super) fn has_text_inside(self) -> bool {
        self.is_panel() || self == Self::Instance
    }
}

impl Node {
    fn new(element: Element, kind: NodeKind, outline: Outline, label: Option<Label>) -> Self {
        let bounds = outline.bounds();
        Self {
            element,
            kind,
            outline,
            label,
            shows: TokenLabelKind::None,
            token_label: None,
            bounds,
            dragged: false,
        }
    }

    pub(super) fn frame(id: FrameId, frame: &Frame) -> Self {
        let rect = Rect::spanning(frame.at.sanitized(), (frame.at + frame.size).sanitized());
        let title =
            corner_label(Caption::frame(&frame.title, rect.size().x - 2.0 * PADDING), rect.min);
        Self::new(Element::Frame(id), NodeKind::Frame, Outline::upright(rect), title)
    }

    pub(super) fn note(id: NoteId, note: &Note) -> Self {
        let width = note.width.filter(|width| width.is_finite()).map(|w| w.clamp(40.0, 1e4));
        let caption = Caption::note(&note.text, width.unwrap_or(NOTE_WIDTH) - 2.0 * PADDING);
        let width = width.unwrap_or(caption.size.x.max(40.0) + 2.0 * PADDING);
        let size = Point::new(width, caption.size.y.max(18.0) + 1.6 * PADDING);
        let min = note.at.sanitized();
        let outline = Outline::upright(Rect { min, max: min + size });
        Self::new(Element::Note(id), NodeKind::Note, outline, corner_label(caption, min))
    }

    pub(super) fn instance(id: InstanceId, instance: &Instance, net: &Net) -> Self {
        let module = net.modules.get(&instance.module).map_or("", |module| &module.name);
        let (caption, size) = instance_box(instance, module);
        let centre = position(instance.at);
        let rect = Rect::centred(centre, caption.size);
        let outline = Outline::upright(Rect::centred(centre, size));
        let label = inner_label(caption, rect, Anchor::Middle);
        Self::new(Element::Instance(id), NodeKind::Instance, outline, label)
    }

    pub(super) fn place(id: PlaceId, place: &Place) -> Self {
        let kind = if place.port.is_some() { NodeKind::Port } else { NodeKind::Place };
        let label = Label::new(Caption::place(place), place.label_offset);
        let shows = match place.colour.trim() {
            "" if place.initial.contains('@') => TokenLabelKind::Time,
            "" => TokenLabelKind::None,
            _ => TokenLabelKind::Values,
        };
        let outline = Outline::place(position(place.at));
        Self { shows, ..Self::new(Element::Place(id), kind, outline, label) }
    }

    pub(super) fn transition(id: TransitionId, transition: &Transition, totals: &Totals) -> Self {
        let kind =
            if transition.timing == Timing::Immediate { NodeKind::Bar } else { NodeKind::Box };
        let total = totals.get(&id).map_or("", String::as_str);
        let label = Label::new(Caption::transition(transition, total), transition.label_offset);
        let shows = match transition.timing {
            Timing::Stamp(_) => TokenLabelKind::Stamps,
            Timing::Hold(_) | Timing::Race(_) | Timing::Interval(..) => TokenLabelKind::Time,
            _ => TokenLabelKind::None,
        };
        let outline = Outline::transition(transition, position(transition.at));
        Self { shows, ..Self::new(Element::Transition(id), kind, outline, label) }
    }

    /// The four sides of a frame.
    pub(super) fn sides(&self) -> [(Point, Point); 4] {
        let Rect { min, max } = self.outline.bounds();
        let (left, right) = (Point::new(min.x, max.y), Point::new(max.x, min.y));
        [(min, left), (max, left), (min, right), (max, right)]
    }
}

/// Returns an instance's caption and the size of the box around it.
pub fn instance_box(instance: &Instance, module: &str) -> (Caption, Point) {
    let caption = Caption::instance(instance, module);
    let size = Point::new((caption.size.x + 28.0).max(80.0), (caption.size.y + 22.0).max(56.0));
    (caption, size)
}

fn corner_label(caption: Caption, corner: Point) -> Option<Label> {
    let min = corner + Point::new(PADDING, PADDING * 0.8);
    let rect = Rect { min, max: min + caption.size };
    inner_label(caption, rect, Anchor::Start)
}

fn inner_label(caption: Caption, rect: Rect, anchor: Anchor) -> Option<Label> {
    Some(Label {
        caption,
        offset: None,
        placement: Placement { rect, anchor, clear: true, search: None },
    })
}

fn position(at: Option<Point>) -> Point {
    at.unwrap_or_default().sanitized()
}
