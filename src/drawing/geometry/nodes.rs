//! The shape and the text of everything but an arc.

use super::Totals;
use crate::drawing::captions::Caption;
use crate::drawing::labels::{Label, Spot};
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
    pub look: Look,
    pub outline: Outline,
    pub label: Option<Label>,
    pub(super) news: News,
    /// Kept clear for what a run shows beside the node: tokens' values, or a time.
    pub aside: Option<Spot>,
    /// The outline with its label.
    pub bounds: Rect,
    pub carried: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Look {
    Frame,
    Note,
    Instance,
    Place,
    Port,
    Bar,
    Box,
}

/// What a run has to tell beside a node, as far as the node itself decides that.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum News {
    None,
    Values,
    Time,
    /// A transition that gives its output places a time to tell.
    Stamps,
}

impl Look {
    /// Arcs run over a panel rather than round it.
    pub fn is_panel(self) -> bool {
        matches!(self, Self::Frame | Self::Note)
    }

    pub(super) fn has_text_inside(self) -> bool {
        self.is_panel() || self == Self::Instance
    }
}

impl Node {
    fn new(element: Element, look: Look, outline: Outline, label: Option<Label>) -> Self {
        let bounds = outline.bounds();
        Self {
            element,
            look,
            outline,
            label,
            news: News::None,
            aside: None,
            bounds,
            carried: false,
        }
    }

    pub(super) fn frame(id: FrameId, frame: &Frame) -> Self {
        let rect = Rect::spanning(frame.at.tamed(), (frame.at + frame.size).tamed());
        let title = inset(Caption::frame(&frame.title, rect.size().x - 2.0 * PADDING), rect.min);
        Self::new(Element::Frame(id), Look::Frame, Outline::upright(rect), title)
    }

    pub(super) fn note(id: NoteId, note: &Note) -> Self {
        let width = note.width.filter(|width| width.is_finite()).map(|w| w.clamp(40.0, 1e4));
        let caption = Caption::note(&note.text, width.unwrap_or(NOTE_WIDTH) - 2.0 * PADDING);
        let width = width.unwrap_or(caption.size.x.max(40.0) + 2.0 * PADDING);
        let size = Point::new(width, caption.size.y.max(18.0) + 1.6 * PADDING);
        let min = note.at.tamed();
        let outline = Outline::upright(Rect { min, max: min + size });
        Self::new(Element::Note(id), Look::Note, outline, inset(caption, min))
    }

    pub(super) fn instance(id: InstanceId, instance: &Instance, net: &Net) -> Self {
        let module = net.modules.get(&instance.module).map_or("", |module| &module.name);
        let (caption, size) = instance_box(instance, module);
        let centre = position(instance.at);
        let rect = Rect::centred(centre, caption.size);
        let outline = Outline::upright(Rect::centred(centre, size));
        let label = inside(caption, rect, Anchor::Middle);
        Self::new(Element::Instance(id), Look::Instance, outline, label)
    }

    pub(super) fn place(id: PlaceId, place: &Place) -> Self {
        let look = if place.port.is_some() { Look::Port } else { Look::Place };
        let label = Label::new(Caption::place(place), place.label_offset);
        let news = match place.colour.trim() {
            "" if place.initial.contains('@') => News::Time,
            "" => News::None,
            _ => News::Values,
        };
        let outline = Outline::place(position(place.at));
        Self { news, ..Self::new(Element::Place(id), look, outline, label) }
    }

    pub(super) fn transition(id: TransitionId, transition: &Transition, totals: &Totals) -> Self {
        let look = if transition.timing == Timing::Immediate { Look::Bar } else { Look::Box };
        let total = totals.get(&id).map_or("", String::as_str);
        let label = Label::new(Caption::transition(transition, total), transition.label_offset);
        let news = match transition.timing {
            Timing::Stamp(_) => News::Stamps,
            Timing::Hold(_) | Timing::Race(_) | Timing::Interval(..) => News::Time,
            _ => News::None,
        };
        let outline = Outline::transition(transition, position(transition.at));
        Self { news, ..Self::new(Element::Transition(id), look, outline, label) }
    }

    /// The four sides of a frame.
    pub(super) fn sides(&self) -> [(Point, Point); 4] {
        let Rect { min, max } = self.outline.bounds();
        let (left, right) = (Point::new(min.x, max.y), Point::new(max.x, min.y));
        [(min, left), (max, left), (min, right), (max, right)]
    }
}

/// An instance's text, and the size of the box around it.
pub fn instance_box(instance: &Instance, module: &str) -> (Caption, Point) {
    let caption = Caption::instance(instance, module);
    let size = Point::new((caption.size.x + 28.0).max(80.0), (caption.size.y + 22.0).max(56.0));
    (caption, size)
}

fn inset(caption: Caption, corner: Point) -> Option<Label> {
    let min = corner + Point::new(PADDING, PADDING * 0.8);
    let rect = Rect { min, max: min + caption.size };
    inside(caption, rect, Anchor::Start)
}

fn inside(caption: Caption, rect: Rect, anchor: Anchor) -> Option<Label> {
    Some(Label { caption, offset: None, spot: Spot { rect, anchor, clear: true, search: None } })
}

fn position(at: Option<Point>) -> Point {
    at.unwrap_or_default().tamed()
}
