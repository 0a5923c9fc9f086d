//! The inspector's pages and sections for instances, modules and fusion sets.

use egui::{Align, Layout, Ui};

use super::form::{Form, title};
use crate::app::context::{AppContext, CommandId};
use crate::app::icons;
use crate::app::theme::size;
use crate::app::widgets::{self, Choice};
use crate::editor::{Editor, check_module_name, fusion_members};
use crate::net::{Element, InstanceId, ModuleId, Net, PageId, PlaceId, Point, Port, Severity};

pub fn instance(form: &mut Form, editor: &mut Editor, id: InstanceId, app: &mut AppContext) {
    form.title(icons::MODULE, "Instance");
    form.name(editor);
    let Some(instance) = editor.page().instances.get(&id).cloned() else { return };
    module_name(form.ui, editor, instance.module);
    form.ui.add_space(6.0);
    form.ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        for command in
            [CommandId::OpenInstance, CommandId::UseModuleAgain, CommandId::DissolveInstance]
        {
            app.commands.menu_entry(ui, command);
        }
    });
    if form.section("Ports", true, &[]) {
        sockets(form, editor, id);
    }
    if form.section("More", !instance.label.is_empty(), &[]) {
        form.label(editor);
    }
}

fn sockets(form: &mut Form, editor: &mut Editor, id: InstanceId) {
    let page = editor.page().clone();
    let instance = &page.instances[&id];
    let Some(inside) = editor.net().page(PageId::Module(instance.module)).cloned() else { return };
    let places = page.places.iter().map(|(id, place)| Choice::new(Some(*id), &place.name, ""));
    let choices: Vec<_> = [Choice::new(None, "Not joined", "")].into_iter().chain(places).collect();
    let mut help = "None yet. Open the instance, select a place and make it a port.";
    for (port, place) in &inside.places {
        let Some(direction) = place.port.map(direction_name) else { continue };
        help = "You can also drag between a place's rim and the instance's.";
        let mut socket = instance.sockets.get(port).copied();
        let label = format!("{} ({direction})", place.name);
        form.choice(&label, &mut socket, &choices);
        if socket.as_ref() != instance.sockets.get(port) {
            form.write(editor, |edit| edit.set_socket(id, *port, socket));
        }
    }
    widgets::help(form.ui, help);
}

fn direction_name(direction: Port) -> &'static str {
    match direction {
        Port::In => "in",
        Port::Out => "out",
        Port::InOut => "in and out",
    }
}

/// Shows the module's name field. An invalid name stays there, with its error, while it has focus.
fn module_name(ui: &mut Ui, editor: &mut Editor, module: ModuleId) {
    let Some(current) = editor.net().modules.get(&module).map(|m| m.name.clone()) else { return };
    let id = ui.make_persistent_id(module);
    let name_edit = ui.data_mut(|data| data.remove_temp(id));
    let (mut typed, original): (String, String) = name_edit.unwrap_or((current.clone(), current));
    widgets::label(ui, "Module name");
    let field = widgets::text_field(ui, "Module name", &mut typed, "");
    let validity = check_module_name(editor.net(), module, typed.trim());
    if field.changed() {
        let name = if validity.is_ok() { typed.trim() } else { &original };
        let key = widgets::field_key(ui.ctx());
        editor.edit_field(key, |edit| drop(edit.rename_module(module, name)));
    }
    match (validity, editor.net().instance_count(module)) {
        (Err(error), _) => widgets::problem_message(ui, Severity::Error, &error.to_string(), None),
        (Ok(()), uses @ 2..) => {
            widgets::help(ui, &format!("An edit inside it changes each of its {uses} instances."));
        }
        _ => {}
    }
    if field.has_focus() {
        ui.data_mut(|data| data.insert_temp(id, (typed, original)));
    }
}

/// Shows the page for the open module, while nothing is selected.
pub fn module(ui: &mut Ui, editor: &mut Editor, module: ModuleId) {
    title(ui, icons::MODULE, "Module");
    module_name(ui, editor, module);
    widgets::label(ui, "Ports");
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        for (id, place) in editor.page().places.clone() {
            let Some(note) = place.port.map(direction_name) else { continue };
            if widgets::row_button(ui, Some(icons::PLACE), &place.name, note, false).clicked() {
                editor.select([Element::Place(id)]);
            }
        }
    });
    widgets::help(ui, "Select a place to make it a port.");
    list(ui, editor);
}

/// Lists every module, with buttons to open, instantiate and delete it.
pub fn list(ui: &mut Ui, editor: &mut Editor) {
    widgets::label(ui, "Modules");
    let (net, page) = (editor.net().clone(), editor.page_id());
    if net.modules.is_empty() {
        return widgets::help(ui, "Select part of the net, then choose Modules, Make a module.");
    }
    ui.spacing_mut().item_spacing = egui::Vec2::ZERO;
    for (&id, module) in &net.modules {
        let name = &module.name;
        let row = |ui: &mut Ui| {
            let button = |ui: &mut Ui, icon, text: String| {
                widgets::icon_button(ui, icon, &text, size::CONTROL, false).on_hover_text(text)
            };
            if button(ui, icons::CLOSE, format!("Delete {name} and its instances")).clicked() {
                editor.edit(|edit| edit.delete_module(id));
            }
            let add = ui.add_enabled_ui(net.can_hold(page, id), |ui| {
                button(ui, icons::PLUS, format!("Add an instance of {name}"))
            });
            if add.inner.on_disabled_hover_text("A module cannot contain itself.").clicked() {
                let at = editor.geometry().bounds().map_or(Point::default(), |all| all.centre());
                let added = editor.edit(|edit| edit.add_instance(id, at));
                editor.select(added.map(Element::Instance));
            }
            let (uses, inside) = (format!("×{}", net.instance_count(id)), PageId::Module(id));
            if widgets::row_button(ui, Some(icons::MODULE), name, &uses, page == inside).clicked() {
                editor.open_page(inside);
            }
        };
        ui.horizontal(|ui| ui.with_layout(Layout::right_to_left(Align::Center), row));
    }
}

/// Lists the other places of a fusion set, and returns the one that is clicked.
pub fn fused_with(ui: &mut Ui, net: &Net, place: PlaceId, set: &str) -> Option<(PageId, PlaceId)> {
    let mut clicked = None;
    for (page, id) in fusion_members(net, set).filter(|(_, id)| *id != place) {
        let name = format!("Go to {}", net.page(page)?.places[&id].name);
        let page_name = match page {
            PageId::Top => "Top page",
            PageId::Module(module) => &net.modules[&module].name,
        };
        if widgets::row_button(ui, Some(icons::PLACE), &name, page_name, false).clicked() {
            clicked = Some((page, id));
        }
    }
    clicked
}
