//! The field that opens on the canvas to rename a node, or to write on an arc, note or frame.

use egui::{Area, Id, Key, Order, Ui, vec2};

use crate::app::theme;
use crate::app::widgets::{self, Camera, CodeField, Notices};
use crate::editor::{Editor, Tool, caption};
use crate::net::{Element, Severity};

pub struct LabelEditor {
    element: Element,
    text: String,
    /// Why Enter did not close the field.
    rejection: Option<String>,
    wants_focus: bool,
    /// Whether `text` was typed before the field had the keyboard, and so is not to be selected.
    typed_ahead: bool,
    /// Whether Enter was pressed before the field had the keyboard.
    entered_ahead: bool,
    /// Whether it is on a node that has just been made, where a letter may have been meant as a
    /// tool's key.
    on_new_node: bool,
}

impl LabelEditor {
    pub fn new(editor: &Editor, element: Element) -> Option<Self> {
        let text = caption(editor.page(), element)?.to_owned();
        Some(Self {
            element,
            text,
            rejection: None,
            wants_focus: true,
            typed_ahead: false,
            entered_ahead: false,
            on_new_node: editor.new_node() == Some(element),
        })
    }

    /// Accepts text that is typed before the field has the focus. Returns whether it did.
    pub fn type_ahead(&mut self, text: &str) -> bool {
        if self.wants_focus {
            if !self.typed_ahead && !self.is_note() {
                self.text.clear();
            }
            self.typed_ahead = true;
            self.text.push_str(text);
        }
        self.wants_focus
    }

    /// Takes a key that would otherwise act on the canvas before the field has the focus. Returns
    /// whether it did.
    pub fn press_ahead(&mut self, key: Key) -> bool {
        if !(self.wants_focus && self.typed_ahead) || self.is_note() {
            return false;
        }
        match key {
            Key::Enter => self.entered_ahead = true,
            Key::Backspace => _ = self.text.pop(),
            _ => return false,
        }
        true
    }

    pub fn hint(&self) -> &'static str {
        match self.tool() {
            Some((_, hint)) => hint,
            None if self.is_note() => {
                "Enter starts a new line. Press Esc or click elsewhere when you are done."
            }
            None => "Enter keeps the text. Esc leaves it as it was.",
        }
    }

    /// Returns the tool whose key is all that has been typed since the node was made.
    fn tool(&self) -> Option<(Tool, &'static str)> {
        if self.on_new_node && self.typed_ahead { tool_of_letter(&self.text) } else { None }
    }

    /// Ends the typing with a click. Someone who presses T and clicks wants a transition, and not a
    /// place called `t`.
    pub fn leave(&self, editor: &mut Editor, notices: &mut Notices) {
        match self.tool() {
            Some((tool, _)) => editor.set_tool(tool),
            None => self.commit(editor, notices),
        }
    }

    pub fn commit(&self, editor: &mut Editor, notices: &mut Notices) {
        if let Err(error) = editor.commit_caption(self.element, &self.text) {
            notices.inform(format!("Not renamed. {error}"));
        }
    }

    fn is_note(&self) -> bool {
        matches!(self.element, Element::Note(_))
    }

    /// Shows the field, and returns whether it stays open.
    pub fn show(
        &mut self,
        ui: &Ui,
        camera: &Camera,
        editor: &mut Editor,
        notices: &mut Notices,
    ) -> bool {
        let geometry = editor.geometry();
        let label = geometry.label_rect(self.element).map(|rect| rect.centre());
        let Some(centre) = label.or_else(|| geometry.label_origin(self.element)) else {
            return false;
        };
        let width = if self.is_note() { 260.0 } else { 150.0 };
        let corner = match (self.element, geometry.rect(self.element)) {
            (Element::Note(_) | Element::Frame(_), Some(rect)) => {
                camera.on_screen(rect.min) - vec2(7.0, 7.0)
            }
            _ => camera.on_screen(centre) - vec2(width / 2.0 + 3.0, 17.0),
        };
        let field = Area::new(Id::unique("caption"))
            .order(Order::Foreground)
            .fade_in(false)
            .fixed_pos(corner)
            .constrain_to(camera.viewport)
            .show(ui.ctx(), |ui| theme::card(ui, 2).show(ui, |ui| self.field(ui, width)).inner);
        let entered_ahead = std::mem::take(&mut self.entered_ahead);
        if entered_ahead {
            ui.memory_mut(|memory| memory.surrender_focus(field.inner));
        } else if self.wants_focus || ui.memory(|memory| memory.has_focus(field.inner)) {
            return true;
        }
        let pressed = |key| ui.input(|input| input.key_pressed(key));
        if pressed(Key::Escape) && !self.is_note() {
            self.text = caption(editor.page(), self.element).unwrap_or_default().to_owned();
            if !editor.awaits_text() {
                editor.end_naming();
                return false;
            }
        }
        if !pressed(Key::Enter) && !entered_ahead {
            self.leave(editor, notices);
            return false;
        }
        let Err(error) = editor.commit_caption(self.element, &self.text) else { return false };
        self.rejection = Some(error.to_string());
        self.typed_ahead = false;
        self.wants_focus = true;
        ui.ctx().request_repaint();
        true
    }

    fn field(&mut self, ui: &mut Ui, width: f32) -> Id {
        ui.set_width(width);
        let field = match self.element {
            Element::Arc(_) => CodeField::new("Caption", &mut self.text).show(ui),
            Element::Note(_) => widgets::text_area(ui, "Caption", &mut self.text, ""),
            _ => widgets::text_field(ui, "Caption", &mut self.text, ""),
        };
        if !ui.is_sizing_pass() && std::mem::take(&mut self.wants_focus) {
            let end = self.text.chars().count();
            let start = if self.typed_ahead || self.is_note() { end } else { 0 };
            widgets::focus_and_select(&field, start..end);
        }
        if field.changed() {
            self.rejection = None;
        }
        if let Some(rejection) = &self.rejection {
            egui::Frame::new().inner_margin(4).show(ui, |ui| {
                widgets::problem_message(ui, Severity::Error, rejection, None);
            });
        } else if let Some((_, hint)) = self.tool() {
            egui::Frame::new().inner_margin(4).show(ui, |ui| widgets::help(ui, hint));
        }
        field.id
    }
}

/// The tool that this letter chooses, with a hint for when it may also be the start of a name.
pub fn tool_of_letter(letter: &str) -> Option<(Tool, &'static str)> {
    macro_rules! entry {
        ($tool:ident, $name:literal) => {
            (
                Tool::$tool,
                concat!("Enter keeps this name. A click uses the ", $name, " tool instead."),
            )
        };
    }
    Some(match letter {
        "v" => entry!(Select, "select"),
        "p" => entry!(Place, "place"),
        "t" => entry!(Transition, "transition"),
        "a" => entry!(Arc, "arc"),
        "k" => entry!(Token, "token"),
        "o" => entry!(Note, "note"),
        "g" => entry!(Frame, "frame"),
        _ => return None,
    })
}
