//! The commands that search for commands, elements and recent files, and list the shortcuts.

use egui::Key;

use super::{Command, MENUS, ctrl, ctrl_shift, key, menus};
use crate::app::context::CommandId;
use crate::app::shell::picker::Picker;
use crate::app::shell::{Dialog, Window};

pub static PALETTE: Command =
    Command::new(CommandId::CommandPalette, "Command palette…", |w, ctx| {
        w.dialog = Some(Dialog::Picker(Picker::commands(w, ctx)))
    })
    .keys(&[ctrl(Key::K)])
    .anywhere()
    .while_typing();

pub static FIND: Command = Command::new(CommandId::Find, "Find…", |w, _| {
    w.dialog = Some(Dialog::Picker(Picker::elements(w.workspace.editor.net())))
})
.keys(&[ctrl(Key::F)])
.while_typing();

pub static RECENT: Command = Command::new(CommandId::OpenRecent, "Open recent…", |window, _| {
    window.dialog = Some(Dialog::Picker(Picker::files(window.preferences.recent_files())));
})
.keys(&[ctrl_shift(Key::O)])
.when(|window| !window.preferences.recent_files().is_empty())
.anywhere()
.while_typing();

pub static SHORTCUTS: Command =
    Command::new(CommandId::Shortcuts, "Shortcuts", |w, _| w.dialog = Some(Dialog::Shortcuts))
        .keys(&[key(Key::F1), key(Key::Questionmark)])
        .anywhere();

/// Every command with the title of its menu, which is empty if it has none.
pub(super) fn by_menu() -> impl Iterator<Item = (&'static str, &'static Command)> {
    menus::all().map(|command| {
        let menu = MENUS.iter().find(|menu| menu.commands().any(|c| c.id == command.id));
        (menu.map_or("", |menu| menu.title), command)
    })
}

pub fn palette_commands(window: &Window) -> impl Iterator<Item = (&'static str, &'static Command)> {
    by_menu().filter(|(_, command)| command.is_available(window) && command.id != PALETTE.id)
}
