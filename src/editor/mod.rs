//! Editing without a window: the document and its history, the selection, and the gestures that
//! turn pointer events in net coordinates into edits.

mod annotations;
mod arrange;
#[cfg(test)]
mod arrange_tests;
mod colour_sets;
mod completion;
mod constants;
mod delay;
mod document;
mod fragment;
mod gesture;
mod handles;
mod hit_test;
mod intent;
mod modules;
mod naming;
mod observers;
mod page_edit;
mod paste;
mod references;
mod rename_symbol;
mod snapping;
mod studies;
#[cfg(test)]
mod tests;
mod wait_monitors;

pub use arrange::{Axis, Side};
pub use colour_sets::{ColourSetTemplate, VariableSuggestion};
pub use completion::{Completion, complete, complete_measure};
pub use delay::Delay;
pub use document::{Document, FieldKey};
pub use gesture::Gesture;
pub use handles::Handle;
pub use hit_test::GeometryRevision;
pub use intent::{Cursor, Intent, Pointer, Target, Tool};
pub use modules::{check_module_name, fusion_members};
pub use naming::{caption, check_name, name_follows_label};
pub use observers::{
    Candidate, MEASURE_TEMPLATES, MONITOR_TEMPLATES, Observer, ObserverTemplate, SubjectKind,
};
pub use page_edit::{GRID, Node, PageEdit, count, elements, position, snap};
pub use paste::content_centre;
pub use rename_symbol::DeclaredSymbol;
pub use snapping::{Guide, snap_to_nodes};
pub use studies::{check_study_name, free_study_name};
pub use wait_monitors::wait_monitors;

use std::cell::RefCell;
use std::collections::BTreeSet;

use crate::net::{Element, Net, Page, PageId, Point};

#[derive(Debug, Default)]
pub struct Editor {
    document: Document,
    page: PageId,
    /// The path of instances that the user last opened; see [`Self::trail`].
    trail: Vec<crate::net::InstanceId>,
    /// The selected elements, which are all on the open page.
    selection: BTreeSet<Element>,
    tool: Tool,
    gesture: Option<Gesture>,
    /// The selection to restore if the gesture is cancelled.
    selection_before_gesture: BTreeSet<Element>,
    /// The element that the last gesture added, and the document's revision after it.
    last_drawn: Option<(Element, u64)>,
    /// The node that was just added, which the user can name by typing; see [`Self::new_node`].
    new_node: Option<Element>,
    geometry_cache: RefCell<Option<hit_test::CachedGeometry>>,
    /// The total rates or servers shown in transitions' labels; see [`Self::show_totals`].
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
        self.prune_selection();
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
        if self.selection.len() == 1 { self.selection.first().copied() } else { None }
    }

    pub fn select(&mut self, elements: impl IntoIterator<Item = Element>) {
        self.selection = elements.into_iter().collect();
        self.new_node = None;
        self.prune_selection();
    }

    pub fn select_all(&mut self) {
        self.selection = elements(self.page()).collect();
    }

    /// Changes the net as one undo step.
    pub fn edit<R>(&mut self, change: impl FnOnce(&mut PageEdit) -> R) -> R {
        self.edit_field(None, change)
    }

    /// Like [`Self::edit`], but successive edits from one field make one undo step.
    pub fn edit_field<R>(
        &mut self,
        field: Option<FieldKey>,
        change: impl FnOnce(&mut PageEdit) -> R,
    ) -> R {
        self.cancel_gesture();
        let result = self.document.edit(field, |net| change(&mut PageEdit::new(net, self.page)));
        self.prune_selection();
        result
    }

    /// Ends the undo step of the field being typed in, unless that field is still `focused`.
    pub fn follow_focus(&mut self, focused: Option<FieldKey>) {
        self.document.follow_focus(focused);
    }

    pub fn mark_saved(&mut self) {
        self.document.mark_saved();
    }

    pub fn mark_unsaved(&mut self) {
        self.document.mark_unsaved();
    }

    /// Replaces the net with what its file now holds, as one undo step.
    pub fn reload(&mut self, net: Net) {
        self.cancel_gesture();
        self.document.edit(None, |old| *old = net);
        self.document.mark_saved();
        self.select([]);
    }

    /// Applies `change` as part of the last undo step.
    pub fn amend(&mut self, change: impl FnOnce(&mut Net)) {
        self.cancel_gesture();
        self.document.amend(change);
    }

    /// Applies `change` to the net and to its whole history, so that undo and redo keep it.
    pub fn edit_with_history(&mut self, change: impl Fn(&mut Net)) {
        self.cancel_gesture();
        self.document.edit_with_history(change);
    }

    pub fn undo(&mut self) {
        if !self.cancel_gesture() {
            self.document.undo();
            self.prune_selection();
        }
    }

    pub fn redo(&mut self) {
        self.cancel_gesture();
        self.document.redo();
        self.prune_selection();
    }

    /// Handles Escape: cancels the gesture, or else resets the tool, or else clears the selection.
    pub fn escape(&mut self) {
        self.new_node = None;
        if self.cancel_gesture() {
            return;
        }
        if self.tool == Tool::Select {
            self.selection.clear();
        }
        self.tool = Tool::Select;
    }

    pub fn delete_selection(&mut self) {
        self.edit_selection(|edit, selection| edit.delete(selection));
    }

    pub fn nudge_selection(&mut self, by: Point) {
        self.edit_selection(|edit, selection| {
            let moving = annotations::with_contents(edit.page(), selection);
            edit.translate(&moving, by);
        });
    }

    /// Changes the marking of each selected plain place.
    pub fn add_tokens(&mut self, change: i64) {
        self.edit_selection(|edit, selection| {
            for element in selection {
                if let Element::Place(id) = element {
                    edit.add_tokens(*id, change);
                }
            }
        });
    }

    pub fn edit_selection(&mut self, change: impl FnOnce(&mut PageEdit, &BTreeSet<Element>)) {
        self.cancel_gesture();
        let selection = self.selection.clone();
        self.edit(|edit| change(edit, &selection));
    }

    /// Returns to the top page if the open one is gone, and deselects elements that are not on it.
    fn prune_selection(&mut self) {
        let net = self.document.net();
        if net.page(self.page).is_none() {
            self.page = PageId::Top;
        }
        let page = net.page(self.page).unwrap_or(&net.top);
        self.selection.retain(|element| page.contains(*element));
    }
}
