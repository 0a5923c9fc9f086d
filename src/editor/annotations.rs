//! Adds and resizes notes and frames, and finds what a frame contains.

use std::collections::BTreeSet;

use super::naming::NameError;
use super::{Editor, GRID, PageEdit, elements, position};
use crate::drawing::Rect;
use crate::net::{Element, Frame, Note, Page, Point};

/// The size of a frame that is added with a click.
const DEFAULT_FRAME_SIZE: Point = Point::new(16.0 * GRID, 10.0 * GRID);
const MIN_SIDE: f32 = 3.0 * GRID;

/// The bounding box of a frame. For any other element, an empty box at its position.
pub(super) fn bounding_box(page: &Page, element: Element) -> Option<Rect> {
    let at = position(page, element)?;
    let size = match element {
        Element::Frame(id) => page.frames.get(&id)?.size,
        _ => Point::default(),
    };
    Some(Rect::spanning(at, at + size))
}

/// The elements that lie inside the frames among `containers`.
pub(super) fn contents(page: &Page, containers: &BTreeSet<Element>) -> BTreeSet<Element> {
    let frames = containers.iter().filter(|container| matches!(container, Element::Frame(_)));
    let rects = frames.filter_map(|frame| bounding_box(page, *frame));
    let inside = |frame: Rect| {
        let is_inside = move |rect: Rect| rect != frame && frame.encloses(rect);
        elements(page).filter(move |element| bounding_box(page, *element).is_some_and(is_inside))
    };
    rects.flat_map(inside).collect()
}

/// The elements, and whatever their frames hold.
pub(super) fn with_contents(page: &Page, elements: &BTreeSet<Element>) -> BTreeSet<Element> {
    &contents(page, elements) | elements
}

/// The rectangle from `fixed` towards `dragged`, enlarged if it would be too small to see.
fn min_sized_rect(fixed: Point, dragged: Point) -> Rect {
    let side = |length: f32| length.abs().max(MIN_SIDE).copysign(length);
    let size = dragged - fixed;
    Rect::spanning(fixed, fixed + Point::new(side(size.x), side(size.y)))
}

impl PageEdit<'_> {
    /// Adds a note. Its text wraps at the width between the two points, if they are far enough
    /// apart.
    pub fn add_note(&mut self, from: Point, to: Point) -> Element {
        let (id, rect) = (self.net.fresh_id(), min_sized_rect(from, to));
        let note = if (to.x - from.x).abs() < MIN_SIDE {
            Note { at: from, ..Note::default() }
        } else {
            let at = Point::new(rect.min.x, from.y);
            Note { at, width: Some(rect.size().x), ..Note::default() }
        };
        self.page().notes.insert(id, note);
        Element::Note(id)
    }

    /// Adds a frame between two opposite corners, or of the default size if they coincide.
    pub fn add_frame(&mut self, from: Point, to: Point) -> Element {
        let id = self.net.fresh_id();
        let rect = min_sized_rect(from, if from == to { from + DEFAULT_FRAME_SIZE } else { to });
        self.page().frames.insert(id, Frame { at: rect.min, size: rect.size(), title: "".into() });
        Element::Frame(id)
    }

    /// Resizes a frame or a note. Only a note's width changes, since its text decides its height.
    pub fn resize(&mut self, element: Element, fixed: Point, dragged: Point) {
        let (page, rect) = (self.page(), min_sized_rect(fixed, dragged));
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
    /// Whether a note or frame was just added and is waiting for its text.
    pub fn awaits_text(&self) -> bool {
        matches!(self.just_drawn(), Some(Element::Note(_) | Element::Frame(_)))
    }

    /// Commits the text typed on the canvas. The first text of a note or frame belongs to the undo
    /// step that added it, and a note without text is removed.
    pub fn commit_caption(&mut self, element: Element, text: &str) -> Result<(), NameError> {
        let is_new = self.awaits_text() && self.just_drawn() == Some(element);
        let is_blank = matches!(element, Element::Note(_)) && text.trim().is_empty();
        (self.last_drawn, self.new_node) = (None, None);
        match (is_new, is_blank) {
            (true, true) => self.document.discard_last_step(),
            (true, false) => {
                let page = self.page;
                self.document.amend(|net| PageEdit::new(net, page).set_caption(element, text))?;
            }
            (false, true) => self.edit(|edit| edit.delete(&[element].into())),
            (false, false) => self.edit(|edit| edit.set_caption(element, text))?,
        }
        self.prune_selection();
        Ok(())
    }
}
