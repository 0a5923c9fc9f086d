//! The initial marking, kept from frame to frame.

use crate::app::checker::Checked;
use crate::app::play::{initial_marking, open_instance};
use crate::drawing::Overlay;
use crate::editor::Editor;
use crate::engine::InstanceIx;

#[derive(Default)]
pub struct InitialMarking {
    /// The verdict's revision, the open instance and the document's revision. That is `None`
    /// during a drag, which changes no marking.
    key: Option<(u64, Option<InstanceIx>, Option<u64>)>,
    overlay: Option<Overlay>,
}

impl InitialMarking {
    /// `None` if the net has errors.
    pub fn of(&mut self, editor: &Editor, checked: &Checked) -> Option<Overlay> {
        let instance = checked.model.as_ref().and_then(|model| open_instance(model, editor));
        let document = editor.document();
        let revision = (!document.is_previewing()).then(|| document.revision());
        let key = (checked.revision, instance, revision);
        if self.key.replace(key) != Some(key) {
            self.overlay = initial_marking(editor, checked);
        }
        self.overlay.clone()
    }
}
