//! The page shown while nothing is selected.

use egui::{Frame, Label, Margin, RichText, ScrollArea, Ui};

use super::form::title;
use crate::app::checker::Checked;
use crate::app::commands::{Commands, edit};
use crate::app::theme::size;
use crate::app::{icons, widgets};
use crate::editor::Editor;
use crate::net::{Net, PageId, Site};
use crate::text::counted;

pub fn show(
    ui: &mut Ui,
    editor: &mut Editor,
    checked: &Checked,
    commands: &mut Commands,
    policy: &mut super::policy::Section,
) {
    if let PageId::Module(module) = editor.page_id() {
        return super::modules::module(ui, editor, module);
    }
    let net = editor.net();
    let (mut name, mut description) = (net.name.clone(), net.description.clone());
    title(ui, icons::LOGO, "Net");
    widgets::help(ui, &size_in_words(editor));
    for fault in &checked.diagnostics {
        if fault.site == Site::Net {
            widgets::diagnostic(ui, fault);
        }
    }
    widgets::label(ui, "Title");
    widgets::text_field(ui, "Title", &mut name, "Untitled net");
    widgets::label(ui, "Description");
    widgets::text_area(ui, "Description", &mut description, "What it shows, and what to watch for");
    ui.add_space(8.0);
    commands.widget(ui, &edit::DECLARATIONS, |ui| ui.link("Edit the declarations"));
    if (&name, &description) != (&net.name, &net.description) {
        editor.edit_field(widgets::field_key(ui.ctx()), |sheet| {
            (sheet.net.name, sheet.net.description) = (name, description);
        });
    }
    policy.show(ui, editor, checked);
    super::modules::list(ui, editor);
}

fn size_in_words(editor: &Editor) -> String {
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

/// The net's title and description, for the head of another mode's side panel. It starts folded
/// in a low panel, and takes no room if there is no description.
pub fn about(ui: &mut Ui, net: &Net) {
    if net.description.trim().is_empty() {
        return;
    }
    let id = ui.make_persistent_id("about");
    let was_open = ui.data(|data| data.get_temp(id)).unwrap_or(ui.available_height() > 540.0);
    let mut open = was_open;
    let tallest = ui.available_height() * 0.4;
    Frame::new().inner_margin(Margin::symmetric(size::PADDING, 8)).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        let title = if net.name.is_empty() { "About this net" } else { &net.name };
        if widgets::disclosure(ui, title, &mut open) {
            ScrollArea::vertical().id_salt(id).max_height(tallest).show(ui, |ui| {
                ui.add(Label::new(RichText::new(net.description.trim()).weak()).wrap());
            });
            ui.add_space(4.0);
        }
    });
    ui.add(egui::Separator::default().spacing(0.0));
    if open != was_open {
        ui.data_mut(|data| data.insert_temp(id, open));
    }
}
