//! The initial marking of the open page, cached between frames.

use super::Checked;
use crate::drawing::Overlay;
use crate::drawing::marking::{initial_overlay, overlay_of_places};
use crate::editor::Editor;
use crate::net::{InstanceId, PageId, Place};
use crate::playback::open_instance;

#[derive(Default)]
pub struct InitialMarking {
    key: Option<CacheKey>,
    overlay: Option<Overlay>,
}

#[derive(PartialEq)]
struct CacheKey {
    checked_revision: u64,
    /// The document's revision, or `None` during a drag, which changes no marking.
    document_revision: Option<u64>,
    page: PageId,
    trail: Vec<InstanceId>,
}

impl InitialMarking {
    /// Returns the cached [`initial_marking`], recomputed if the net or the page has changed.
    pub fn of(&mut self, editor: &Editor, checked: &Checked) -> Option<Overlay> {
        let document = editor.document();
        let key = Some(CacheKey {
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

/// Returns the initial marking as the engine reads it, or `None` until the net is checked.
pub fn initial_marking(editor: &Editor, checked: &Checked) -> Option<Overlay> {
    let model = checked.model.as_ref();
    let mut overlay = match model.and_then(|model| Some((model, open_instance(model, editor)?))) {
        Some((model, instance)) => initial_overlay(model, instance),
        None => {
            let places = checked.initial_places.as_ref()?;
            overlay_of_places(places.on_page(editor.page_id(), &editor.trail()))
        }
    };
    // Plain counts come from the page, so that they never lag behind the pointer.
    let places = &editor.page().places;
    let has_tokens = |place: &Place| !place.initial.trim().is_empty();
    overlay.tokens.retain(|id, _| places.get(id).is_some_and(has_tokens));
    overlay.tokens.extend(Overlay::initial(editor.page()).tokens);
    Some(overlay)
}
