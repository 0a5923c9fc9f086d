//! Notes and frames.

use std::collections::BTreeSet;

use super::naming::NameError;
use super::{Editor, GRID, Sheet, elements, position};
use crate::drawing::Rect;
use crate::net::{Element, Frame, Note, Page, Point};

/// Of a frame that is put down with a click.
const USUAL_FRAME: Point = Point::new(16.0 * GRID, 10.0 * GRID);
const LEAST_SIDE: f32 = 3.0 * GRID;

/// A frame's rectangle, or the position of anything else.
pub(super) fn extent(page: &Page, element: Element) -> Option<Rect> {
    let at = position(page, element)?;
    let size = match element {
        Element::Frame(id) => page.frames.get(&id)?.size,
        _ => Point::default(),
    };
    Some(Rect::spanning(at, at + size))
}

/// What lies inside the frames among `holders`.
pub(super) fn contents(page: &Page, holders: &BTreeSet<Element>) -> BTreeSet<Element> {
    let frames = holders.iter().filter(|holder| matches!(holder, Element::Frame(_)));
    let rects = frames.filter_map(|frame| extent(page, *frame));
    let inside = |frame: Rect| {
        let held = move |rect: Rect| rect != frame && frame.encloses(rect);
        elements(page).filter(move |element| extent(page, *element).is_some_and(held))
    };
    rects.flat_map(inside).collect()
}

/// The elements, and whatever their frames hold.
pub(super) fn with_contents(page: &Page, elements: &BTreeSet<Element>) -> BTreeSet<Element> {
    &contents(page, elements) | elements
}

/// From `fixed` towards `dragged`, and never too small to see.
fn span(fixed: Point, dragged: Point) -> Rect {
    let side = |length: f32| length.abs().max(LEAST_SIDE).copysign(length);
    let size = dragged - fixed;
    Rect::spanning(fixed, fixed + Point::new(side(size.x), side(size.y)))
}

impl Sheet<'_> {
    /// Wraps at the width between the two points, if they are apart.
    pub fn add_note(&mut self, from: Point, to: Point) -> Element {
        let (id, rect) = (self.net.fresh_id(), span(from, to));
        let note = match (to.x - from.x).abs() < LEAST_SIDE {
            true => Note { at: from, ..Note::default() },
            false => Note {
                at: Point::new(rect.min.x, from.y),
                width: Some(rect.size().x),
                ..Note::default()
            },
        };
        self.page().notes.insert(id, note);
        Element::Note(id)
    }

    /// Between two opposite corners, or of the usual size if they are one point.
    pub fn add_frame(&mut self, from: Point, to: Point) -> Element {
        let id = self.net.fresh_id();
        let rect = span(from, if from == to { from + USUAL_FRAME } else { to });
        self.page().frames.insert(id, Frame { at: rect.min, size: rect.size(), title: "".into() });
        Element::Frame(id)
    }

    /// A note takes only the width, since its text decides its height.
    pub fn resize(&mut self, element: Element, fixed: Point, dragged: Point) {
        let (page, rect) = (self.page(), span(fixed, dragged));
        match element {
            Element::Frame(id) if let Some(frame) = page.frames.get_mut(&id) => {
                (frame.at, frame.size) = (rect.min, rect.size());
            }
            Element::Note(id) if let Some(note) = page.notes.get_mut(&id) => {
                (note.at.x, note.width) = (rect.min.x, Some(rect.size().x));
            }
            _ => {}
        }
    }
}

impl Editor {
    /// Whether a note or frame has just been put down, and waits for its text.
    pub fn awaits_text(&self) -> bool {
        matches!(self.just_drawn(), Some(Element::Note(_) | Element::Frame(_)))
    }

    /// Keeps what was typed on the canvas. The first text of a note or frame is part of the step
    /// that drew it, and a note without text is removed.
    pub fn write_caption(&mut self, element: Element, text: &str) -> Result<(), NameError> {
        let is_new = self.awaits_text() && self.just_drawn() == Some(element);
        let is_blank = matches!(element, Element::Note(_)) && text.trim().is_empty();
        (self.last_drawn, self.new_node) = (None, None);
        match (is_new, is_blank) {
            (true, true) => self.document.retract(),
            (true, false) => {
                let page = self.page;
                self.document.amend(|net| Sheet::new(net, page).set_caption(element, text))?;
            }
            (false, true) => self.edit(|sheet| sheet.delete(&[element].into())),
            (false, false) => self.edit(|sheet| sheet.set_caption(element, text))?,
        }
        self.forget_what_is_gone();
        Ok(())
    }
}
