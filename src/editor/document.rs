//! The net and its undo history. Every undo step is a whole snapshot, so no edit needs an inverse.

use crate::net::Net;

/// Identifies the input field that an edit comes from, so that typing there is one undo step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FieldKey(pub u64);

#[derive(Debug, Default)]
pub struct Document {
    net: Net,
    undo: Vec<Net>,
    redo: Vec<Net>,
    saved: Net,
    /// Whether no file holds `saved` any more, so that not even undo leads back to a saved state.
    orphaned: bool,
    modified: bool,
    revision: u64,
    /// The field whose further edits are merged into the last undo step.
    typing: Option<FieldKey>,
    /// The net as it was before the preview that `net` now shows.
    before_preview: Option<Net>,
}

impl Document {
    pub fn new(net: Net) -> Self {
        Self { saved: net.clone(), net, ..Self::default() }
    }

    pub fn net(&self) -> &Net {
        &self.net
    }

    /// The net without the effect of an unfinished gesture.
    pub fn committed(&self) -> &Net {
        self.before_preview.as_ref().unwrap_or(&self.net)
    }

    pub fn is_previewing(&self) -> bool {
        self.before_preview.is_some()
    }

    /// A cache key that increases with every change of the net, including undo.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    pub fn is_modified(&self) -> bool {
        self.modified
    }

    /// Records that the file holds the committed net.
    pub fn mark_saved(&mut self) {
        self.saved = self.committed().clone();
        self.orphaned = false;
        self.modified = self.net != self.saved;
        self.typing = None;
    }

    /// Records that no file holds this net or any in its history.
    pub fn mark_unsaved(&mut self) {
        self.orphaned = true;
        self.modified = true;
    }

    /// Applies `change` as one undo step, or extends the last step if that came from the same
    /// field. An edit that changes nothing adds no step.
    pub fn edit<R>(&mut self, field: Option<FieldKey>, change: impl FnOnce(&mut Net) -> R) -> R {
        self.cancel_preview();
        let mut net = self.net.clone();
        let result = change(&mut net);
        if net != self.net {
            let before = self.replace_net(net);
            if field.is_none() || field != self.typing {
                self.undo.push(before);
            }
            self.redo.clear();
            self.typing = field;
        }
        result
    }

    /// Applies `change` as part of the last undo step.
    pub fn amend<R>(&mut self, change: impl FnOnce(&mut Net) -> R) -> R {
        self.cancel_preview();
        let mut net = self.net.clone();
        let result = change(&mut net);
        self.replace_net(net);
        result
    }

    /// Applies `change` to the net and to every step of its history.
    pub fn edit_with_history(&mut self, change: impl Fn(&mut Net)) {
        self.undo.iter_mut().chain(&mut self.redo).for_each(&change);
        self.amend(change);
    }

    /// Undoes the last step, so that it cannot be redone.
    pub fn discard_last_step(&mut self) {
        self.undo();
        self.redo.clear();
    }

    /// Ends the undo step of the field being typed in, unless that field is still `focused`.
    pub fn follow_focus(&mut self, focused: Option<FieldKey>) {
        if focused != self.typing {
            self.typing = None;
        }
    }

    /// Previews `change` on the committed net, in place of any earlier preview.
    pub fn preview<R>(&mut self, change: impl FnOnce(&mut Net) -> R) -> R {
        let mut net = self.before_preview.get_or_insert_with(|| self.net.clone()).clone();
        let result = change(&mut net);
        if net != self.net {
            self.replace_net(net);
        }
        result
    }

    /// Keeps the preview as one undo step.
    pub fn commit_preview(&mut self) {
        if let Some(before) = self.before_preview.take().filter(|before| *before != self.net) {
            self.undo.push(before);
            self.redo.clear();
            self.typing = None;
        }
    }

    pub fn cancel_preview(&mut self) {
        if let Some(before) = self.before_preview.take() {
            self.replace_net(before);
        }
    }

    pub fn can_undo(&self) -> bool {
        !self.undo.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.redo.is_empty()
    }

    pub fn undo(&mut self) {
        self.cancel_preview();
        self.typing = None;
        if let Some(net) = self.undo.pop() {
            let undone = self.replace_net(net);
            self.redo.push(undone);
        }
    }

    pub fn redo(&mut self) {
        self.cancel_preview();
        self.typing = None;
        if let Some(net) = self.redo.pop() {
            let before = self.replace_net(net);
            self.undo.push(before);
        }
    }

    /// Makes `net` the current net, and returns the previous one.
    fn replace_net(&mut self, net: Net) -> Net {
        self.revision += 1;
        self.modified = self.orphaned || net != self.saved;
        std::mem::replace(&mut self.net, net)
    }
}
