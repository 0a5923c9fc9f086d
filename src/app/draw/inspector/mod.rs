//! The side panel in Draw mode: the properties of whatever is selected, or of the net.
//!
//! Each page edits a copy of its element, which is written back if it has changed.

mod arc;
mod colour;
mod delay;
mod form;
mod modules;
mod net;
mod place;
mod policy;
mod shared;
mod timing;
mod transition;

use std::ops::Range;

use egui::{Frame, Margin, ScrollArea, Ui};

use crate::app::context::{AppContext, CommandId};
use crate::app::theme::size;
use crate::app::{icons, widgets};
use crate::editor::{Editor, caption};
use crate::net::{Element, Field, Site};
use form::{Form, FormState};

#[derive(Default)]
pub struct Inspector {
    state: FormState,
    policy: policy::Section,
}

impl Inspector {
    /// Focuses a field of the selected element, and selects `span` in it, when it is next shown.
    pub fn focus(&mut self, field: Field, span: Range<usize>) {
        self.state.focus = Some((field, span));
    }

    /// Focuses the supervisor's score or margin, and selects `span` in it, when it is next shown.
    pub fn focus_policy(&mut self, site: Site, span: Range<usize>) {
        self.policy.focus = Some((site, span));
    }

    pub fn show(&mut self, ui: &mut Ui, editor: &mut Editor, app: &mut AppContext) {
        let checked = &*app.checked();
        let selected = editor.selected();
        self.state.set_selection(selected);
        let page = |ui: &mut Ui| {
            ui.spacing_mut().item_spacing.y = 5.0;
            let Some(element) = selected else {
                return match editor.selection().len() {
                    0 => net::show(ui, editor, app, &mut self.policy),
                    _ => {
                        selection_header(ui, editor, app);
                        shared::show(ui, editor);
                    }
                };
            };
            let state = &mut self.state;
            let form = &mut Form { ui, checked, state, page: editor.page_id(), element };
            match element {
                Element::Place(id) => place::show(form, editor, id, app),
                Element::Transition(id) => transition::show(form, editor, id, app),
                Element::Arc(id) => arc::show(form, editor, id),
                Element::Instance(id) => modules::instance(form, editor, id, app),
                Element::Note(_) => free_text(form, editor, "Note"),
                Element::Frame(_) => free_text(form, editor, "Frame"),
            }
        };
        ui.push_id(selected, |ui| {
            ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
                Frame::new().inner_margin(Margin::symmetric(size::PADDING, 10)).show(ui, page);
            });
        });
        if let Some(fix) = self.state.chosen_fix.take() {
            editor.edit(|edit| edit.apply_fix(&fix));
        }
        self.state.focus = None;
        self.policy.focus = None;
    }
}

fn free_text(form: &mut Form, editor: &mut Editor, kind: &str) {
    form.title(icons::FILE, kind);
    let element = form.element;
    let mut text = caption(editor.page(), element).unwrap_or_default().to_owned();
    if widgets::text_area(form.ui, "Text", &mut text, "").changed() {
        // Only a name can be invalid, so this cannot fail.
        form.write(editor, |edit| drop(edit.set_caption(element, &text)));
    }
}

fn selection_header(ui: &mut Ui, editor: &Editor, app: &mut AppContext) {
    form::title(ui, icons::SELECT, &format!("{} selected", editor.selection().len()));
    widgets::help(ui, "Drag any of them, or press the arrow keys, to move them together.");
    ui.add_space(6.0);
    ui.horizontal_wrapped(|ui| {
        for command in
            [CommandId::AddToken, CommandId::Rotate, CommandId::MakeModule, CommandId::Delete]
        {
            if app.commands.is_available(command) {
                app.commands.button(ui, command);
            }
        }
    });
}
