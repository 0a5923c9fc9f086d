//! Editing without a window: the document and its history, the selection, and the gestures that
//! turn pointer events in net coordinates into edits.

mod aim;
mod arrange;
#[cfg(test)]
mod arranging_tests;
mod colouring;
mod completion;
mod constants;
mod delay;
mod document;
mod fragment;
mod gesture;
mod grips;
mod intent;
mod magnet;
mod mentions;
mod modules;
mod naming;
mod observing;
mod panels;
mod paste;
mod redeclare;
mod sheet;
mod studies;
#[cfg(test)]
mod tests;
mod waits;

pub use aim::Edition;
pub use arrange::{Axis, Side};
pub use colouring::{Inscribing, Template};
pub use completion::{Completion, complete, complete_measure};
pub use delay::Delay;
pub use document::{Document, FieldKey};
pub use gesture::Gesture;
pub use grips::Grip;
pub use intent::{Cursor, Intent, Pointer, Target, Tool};
pub use magnet::{Guide, attract};
pub use modules::{check_module_name, fusion_members};
pub use naming::{caption, check_name, name_follows_label};
pub use observing::{Candidate, MEASURE_STARTERS, MONITOR_STARTERS, Observer, Starter, Subject};
pub use paste::middle;
pub use redeclare::Declared;
pub use sheet::{GRID, Node, Sheet, count, elements, position, snap};
pub use studies::{check_study_name, free_study_name};
pub use waits::wait_monitors;

use std::cell::RefCell;
use std::collections::BTreeSet;

use crate::net::{Element, Net, Page, PageId, Point};

#[derive(Debug, Default)]
pub struct Editor {
    document: Document,
    page: PageId,
    /// The instances last gone through; see [`Self::trail`].
    trail: Vec<crate::net::InstanceId>,
    /// Only elements of the current page.
    selection: BTreeSet<Element>,
    tool: Tool,
    gesture: Option<Gesture>,
    /// What Escape gives back.
    selection_before_gesture: BTreeSet<Element>,
    /// What the last gesture added, and the revision that it left.
    last_drawn: Option<(Element, u64)>,
    /// The node that typing names; see [`Self::new_node`].
    new_node: Option<Element>,
    drawn: RefCell<Option<aim::Drawn>>,
    totals: crate::drawing::Totals,
}

impl Editor {
    pub fn new(net: Net) -> Self {
        Self { document: Document::new(net), ..Self::default() }
    }

    pub fn document(&self) -> &Document {
        &self.document
    }

    pub fn net(&self) -> &Net {
        self.document.net()
    }

    pub fn page_id(&self) -> PageId {
        self.page
    }

    pub fn page(&self) -> &Page {
        self.net().page(self.page).unwrap_or(&self.net().top)
    }

    pub fn open_page(&mut self, page: PageId) {
        self.cancel_gesture();
        self.page = page;
        self.forget_what_is_gone();
    }

    pub fn tool(&self) -> Tool {
        self.tool
    }

    pub fn set_tool(&mut self, tool: Tool) {
        self.cancel_gesture();
        self.tool = tool;
        self.new_node = None;
    }

    pub fn selection(&self) -> &BTreeSet<Element> {
        &self.selection
    }

    /// The selected element, if there is exactly one.
    pub fn selected(&self) -> Option<Element> {
        self.selection.first().copied().filter(|_| self.selection.len() == 1)
    }

    pub fn select(&mut self, elements: impl IntoIterator<Item = Element>) {
        self.selection = elements.into_iter().collect();
        self.new_node = None;
        self.forget_what_is_gone();
    }

    pub fn select_all(&mut self) {
        self.selection = elements(self.page()).collect();
    }

    /// Changes the net as one undo step.
    pub fn edit<R>(&mut self, change: impl FnOnce(&mut Sheet) -> R) -> R {
        self.edit_field(None, change)
    }

    /// As [`Self::edit`], but successive edits from one field make one step.
    pub fn edit_field<R>(
        &mut self,
        field: Option<FieldKey>,
        change: impl FnOnce(&mut Sheet) -> R,
    ) -> R {
        self.cancel_gesture();
        let result = self.document.edit(field, |net| change(&mut Sheet::new(net, self.page)));
        self.forget_what_is_gone();
        result
    }

    pub fn follow_focus(&mut self, focused: Option<FieldKey>) {
        self.document.follow_focus(focused);
    }

    pub fn mark_saved(&mut self) {
        self.document.mark_saved();
    }

    pub fn mark_unsaved(&mut self) {
        self.document.mark_unsaved();
    }

    /// Takes what the net's file now holds, as one undo step.
    pub fn reload(&mut self, net: Net) {
        self.cancel_gesture();
        self.document.edit(None, |old| *old = net);
        self.document.mark_saved();
        self.select([]);
    }

    /// Makes `change` a part of the last undo step.
    pub fn amend(&mut self, change: impl FnOnce(&mut Net)) {
        self.cancel_gesture();
        self.document.amend(change);
    }

    /// Makes a change that undo and redo leave in place.
    pub fn edit_with_history(&mut self, change: impl Fn(&mut Net)) {
        self.cancel_gesture();
        self.document.edit_with_history(change);
    }

    pub fn undo(&mut self) {
        if !self.cancel_gesture() {
            self.document.undo();
            self.forget_what_is_gone();
        }
    }

    pub fn redo(&mut self) {
        self.cancel_gesture();
        self.document.redo();
        self.forget_what_is_gone();
    }

    /// Steps back by one level: out of a gesture, then a tool, then the selection.
    pub fn escape(&mut self) {
        self.new_node = None;
        if !self.cancel_gesture() && std::mem::take(&mut self.tool) == Tool::Select {
            self.selection.clear();
        }
    }

    pub fn delete_selection(&mut self) {
        self.edit_selection(|sheet, selection| sheet.delete(selection));
    }

    pub fn nudge_selection(&mut self, by: Point) {
        self.edit_selection(|sheet, selection| {
            let load = panels::with_contents(sheet.page(), selection);
            sheet.shift(&load, by);
        });
    }

    /// Changes the marking of each selected plain place.
    pub fn add_tokens(&mut self, change: i64) {
        self.edit_selection(|sheet, selection| {
            for element in selection {
                if let Element::Place(id) = element {
                    sheet.add_tokens(*id, change);
                }
            }
        });
    }

    pub fn edit_selection(&mut self, change: impl FnOnce(&mut Sheet, &BTreeSet<Element>)) {
        self.cancel_gesture();
        let selection = self.selection.clone();
        self.edit(|sheet| change(sheet, &selection));
    }

    fn forget_what_is_gone(&mut self) {
        let net = self.document.net();
        if net.page(self.page).is_none() {
            self.page = PageId::Top;
        }
        let page = net.page(self.page).unwrap_or(&net.top);
        self.selection.retain(|element| page.contains(*element));
    }
}
