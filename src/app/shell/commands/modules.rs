//! The Modules menu.

use egui::Key;

use super::{Command, ctrl, ctrl_shift, edit, key};
use crate::app::context::CommandId;
use crate::app::icons;
use crate::app::shell::Window;
use crate::net::{Element, PageId};

pub static MENU: &[&[&Command]] = &[&[&MAKE, &USE_AGAIN, &DISSOLVE], &[&OPEN, &CLOSE]];

fn can_edit_instance(window: &Window) -> bool {
    edit::is_drawing(window) && window.workspace.editor.selected_instance().is_some()
}

pub static MAKE: Command = Command::new(CommandId::MakeModule, "Make a module", |window, _| {
    let editor = &mut window.workspace.editor;
    let selection = editor.selection().clone();
    match editor.edit(|page| page.make_module(&selection)) {
        Ok(instance) => editor.select_new(Element::Instance(instance)),
        Err(error) => window.notices.inform(error.to_string()),
    }
})
.keys(&[ctrl(Key::M)])
.icon(icons::MODULE)
.when(edit::is_drawing);

pub static USE_AGAIN: Command =
    Command::new(CommandId::UseModuleAgain, "Use the module again", |window, _| {
        let editor = &mut window.workspace.editor;
        let Some(id) = editor.selected_instance() else { return };
        let first = editor.page().instances[&id].clone();
        match editor.edit(|page| page.add_instance(first.module, first.at.unwrap_or_default())) {
            Ok(instance) => {
                editor.select_new(Element::Instance(instance));
                window.workspace.canvas.reveal(Element::Instance(instance));
            }
            Err(error) => window.notices.inform(error.to_string()),
        }
    })
    .icon(icons::PLUS)
    .when(can_edit_instance);

pub static DISSOLVE: Command =
    Command::new(CommandId::DissolveInstance, "Dissolve the instance", |window, _| {
        let editor = &mut window.workspace.editor;
        let Some(id) = editor.selected_instance() else { return };
        let copies = editor.edit(|page| page.dissolve(id));
        editor.select(copies);
    })
    .keys(&[ctrl_shift(Key::M)])
    .icon(icons::FIT)
    .when(can_edit_instance);

pub static OPEN: Command =
    Command::new(CommandId::OpenInstance, "Open the instance", |window, _| {
        let editor = &mut window.workspace.editor;
        if let Some(id) = editor.selected_instance() {
            editor.open_instance(id);
        }
    })
    .keys(&[key(Key::I)])
    .icon(icons::RIGHT)
    .when(|window| window.workspace.editor.selected_instance().is_some());

pub static CLOSE: Command =
    Command::new(CommandId::LeaveModule, "Leave the module", |window, _| {
        window.workspace.editor.close_instance()
    })
    .keys(&[key(Key::U)])
    .icon(icons::UP)
    .when(|window| window.workspace.editor.page_id() != PageId::Top);
