//! Tracks which kind of widget has the keyboard focus.

use egui::{Context, Popup};

/// The owner of the focus when the last frame ended. egui drops the focus on Escape before a frame
/// begins, so asking then would let one Escape both leave a field and deselect.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Keyboard {
    #[default]
    Free,
    /// A button or the like, reached with Tab.
    Widget,
    Text,
    Popup,
}

impl Keyboard {
    pub fn owner(ctx: &Context) -> Self {
        if Popup::is_any_open(ctx) {
            Keyboard::Popup
        } else if ctx.text_edit_focused() {
            Keyboard::Text
        } else if ctx.memory(|memory| memory.focused()).is_some() {
            Keyboard::Widget
        } else {
            Keyboard::Free
        }
    }
}
