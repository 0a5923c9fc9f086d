//! The initial marking, kept from frame to frame.

use crate::app::checker::Checked;
use crate::app::play::initial_marking;
use crate::drawing::Overlay;
use crate::editor::Editor;
use crate::net::{InstanceId, PageId};

#[derive(Default)]
pub struct InitialMarking {
    key: Option<Key>,
    overlay: Option<Overlay>,
}

#[derive(PartialEq)]
struct Key {
    checked_revision: u64,
    /// `None` during a drag, which changes no marking.
    document_revision: Option<u64>,
    page: PageId,
    trail: Vec<InstanceId>,
}

impl InitialMarking {
    /// `None` until the net is checked.
    pub fn of(&mut self, editor: &Editor, checked: &Checked) -> Option<Overlay> {
        let document = editor.document();
        let key = Some(Key {
            checked_revision: checked.revision,
            document_revision: (!document.is_previewing()).then(|| document.revision()),
            page: editor.page_id(),
            trail: editor.trail(),
        });
        if self.key != key {
            self.key = key;
            self.overlay = initial_marking(editor, checked);
        }
        self.overlay.clone()
    }
}
