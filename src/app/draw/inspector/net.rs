//! The page shown while nothing is selected.

use egui::Ui;

use super::form::title;
use crate::app::context::{AppContext, CommandId};
use crate::app::{icons, widgets};
use crate::editor::Editor;
use crate::net::{PageId, Site};
use crate::text::counted;

pub fn show(
    ui: &mut Ui,
    editor: &mut Editor,
    app: &mut AppContext,
    policy: &mut super::policy::Section,
) {
    let checked = &*app.checked();
    if let PageId::Module(module) = editor.page_id() {
        return super::modules::module(ui, editor, module);
    }
    let net = editor.net();
    let (mut name, mut description) = (net.name.clone(), net.description.clone());
    title(ui, icons::LOGO, "Net");
    widgets::help(ui, &describe_size(editor));
    for diagnostic in &checked.diagnostics {
        if diagnostic.site == Site::Net {
            widgets::diagnostic(ui, diagnostic);
        }
    }
    widgets::label(ui, "Title");
    widgets::text_field(ui, "Title", &mut name, "Untitled net");
    widgets::label(ui, "Description");
    widgets::text_area(ui, "Description", &mut description, "What it shows, and what to watch for");
    ui.add_space(8.0);
    app.commands.widget(ui, CommandId::Declarations, |ui| ui.link("Edit the declarations"));
    if (&name, &description) != (&net.name, &net.description) {
        editor.edit_field(widgets::field_key(ui.ctx()), |edit| {
            (edit.net.name, edit.net.description) = (name, description);
        });
    }
    policy.show(ui, editor, checked);
    super::modules::list(ui, editor);
}

fn describe_size(editor: &Editor) -> String {
    let page = editor.page();
    let counts = [
        (page.places.len(), "place"),
        (page.transitions.len(), "transition"),
        (page.arcs.len(), "arc"),
        (page.instances.len(), "instance"),
    ];
    let present = counts.into_iter().filter(|(count, _)| *count > 0);
    let words: Vec<_> = present.map(|(count, noun)| counted(count, noun)).collect();
    if words.is_empty() { "Nothing drawn yet".into() } else { words.join(", ") }
}
