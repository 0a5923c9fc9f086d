//! Typing straight onto the selected element. Any letter starts the name of a node that has just
//! been made. Otherwise small letters choose tools, so it takes a capital or a digit to start.

use egui::{Context, Event, Key};

use super::Canvas;
use crate::app::widgets::Notices;
use crate::editor::{Editor, count};
use crate::net::Element;

impl Canvas {
    /// Takes the keystrokes that are text for the canvas out of the input, before they can be
    /// read as shortcuts. Call it only while no widget has the focus.
    pub fn take_typing(&mut self, ctx: &Context, editor: &mut Editor) {
        let mut kept = Vec::new();
        for event in ctx.input_mut(|input| std::mem::take(&mut input.events)) {
            // A key's text comes straight after its press.
            let press = match kept.last() {
                Some(Event::Key { modifiers, pressed: true, key, .. }) if *key != Key::Enter => {
                    Some(*modifiers)
                }
                _ => None,
            };
            let shifted = press.is_some_and(|held| held.shift);
            let is_shortcut = press.is_some_and(|held| held.alt || held.command);
            match &event {
                Event::Text(text) if !is_shortcut && self.type_text(editor, text, shifted) => {
                    kept.truncate(kept.len() - usize::from(press.is_some()));
                    ctx.request_repaint();
                }
                Event::Key { key, pressed: true, .. }
                    if self.label_editor.as_mut().is_some_and(|field| field.press_ahead(*key)) => {}
                _ => kept.push(event),
            }
        }
        ctx.input_mut(|input| input.events = kept);
    }

    /// Returns whether the text was used.
    fn type_text(&mut self, editor: &mut Editor, text: &str, shifted: bool) -> bool {
        if let Some(field) = &mut self.label_editor {
            return field.type_ahead(text);
        }
        if editor.gesture().is_some() {
            return false;
        }
        let Some(element) = editor.selected() else { return false };
        let is_new = editor.new_node().is_some();
        let starts_name = if is_new {
            text.starts_with(|letter: char| letter.is_alphanumeric() || letter == '_')
        } else {
            shifted && text.starts_with(char::is_uppercase)
        };
        match (element, text.parse::<u8>()) {
            (Element::Place(id), Ok(tokens)) => editor.edit(|sheet| {
                let now = sheet.page().places.get(&id).and_then(|place| count(&place.initial, 0));
                let now = now.and_then(|now| i64::try_from(now).ok());
                now.is_some_and(|now| sheet.add_tokens(id, i64::from(tokens) - now))
            }),
            (Element::Arc(_), Ok(_)) => self.start_label(editor, text),
            // A stray key must not replace a whole paragraph.
            (Element::Note(_), _) => false,
            _ => starts_name && self.start_label(editor, text),
        }
    }

    fn start_label(&mut self, editor: &Editor, text: &str) -> bool {
        self.edit_label(editor);
        self.label_editor.as_mut().is_some_and(|field| field.type_ahead(text))
    }

    /// Closes the field because the pointer was pressed on the canvas.
    pub(super) fn leave_label(&mut self, editor: &mut Editor, notices: &mut Notices) {
        if let Some(field) = self.label_editor.take() {
            field.leave(editor, notices);
        }
    }

    /// Closes the field on the canvas, keeping its text.
    pub fn commit_label(&mut self, editor: &mut Editor, notices: &mut Notices) {
        if let Some(field) = self.label_editor.take() {
            field.commit(editor, notices);
        }
    }
}

/// Returns the hint to show while typing would name a new node.
pub(super) fn naming_hint(editor: &Editor) -> Option<&'static str> {
    Some(match editor.new_node()? {
        Element::Place(_) => {
            "Type a name for the new place, or a digit for its tokens. Drag from its rim to draw an \
             arc. After Esc, letters choose tools again."
        }
        Element::Transition(_) => {
            "Type a name for the new transition. Drag from its rim to draw an arc. After Esc, \
             letters choose tools again."
        }
        _ => "Type a name for the new instance. After Esc, letters choose tools again.",
    })
}
