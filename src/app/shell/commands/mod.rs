//! Each command is defined once, as a static, and listed in [`MENUS`]. That gives it its menu
//! entry and its shortcuts, and lets any panel show a button for its [`CommandId`].

mod analyse;
pub mod arrange;
pub mod classroom;
pub mod clipboard;
pub mod context;
pub mod edit;
mod experiment;
pub mod file;
mod keyboard;
mod menus;
pub mod modules;
mod present;
pub mod run;
mod search;
pub mod shortcuts;
pub mod view;

pub use keyboard::take_shortcuts;
pub use menus::{MENUS, Menu};
pub use search::palette_commands;

use egui::{Context, Key, KeyboardShortcut, Modifiers};

use super::{Screen, Window};
use crate::app::context::{CommandId, CommandState, Commands, format_shortcut};
use crate::app::icons::Icon;

pub const fn key(key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(Modifiers::NONE, key)
}

pub const fn shift(key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(Modifiers::SHIFT, key)
}

/// A shortcut with Ctrl, or with Cmd on a Mac.
pub const fn ctrl(key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(Modifiers::COMMAND, key)
}

pub const fn ctrl_shift(key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(Modifiers::COMMAND.plus(Modifiers::SHIFT), key)
}

pub struct Command {
    pub id: CommandId,
    pub label: &'static str,
    /// The shortcuts, of which menus show the first.
    keys: &'static [KeyboardShortcut],
    icon: Option<Icon>,
    action: fn(&mut Window, &Context),
    available: fn(&Window) -> bool,
    ticked: fn(&Window, &Context) -> bool,
    on_welcome_screen: bool,
    while_typing: bool,
}

impl Command {
    pub const fn new(
        id: CommandId,
        label: &'static str,
        action: fn(&mut Window, &Context),
    ) -> Self {
        Self {
            id,
            label,
            keys: &[],
            icon: None,
            action,
            available: |_| true,
            ticked: |_, _| false,
            on_welcome_screen: false,
            while_typing: false,
        }
    }

    pub const fn keys(self, keys: &'static [KeyboardShortcut]) -> Self {
        Self { keys, ..self }
    }

    pub const fn icon(self, icon: Icon) -> Self {
        Self { icon: Some(icon), ..self }
    }

    pub const fn when(self, available: fn(&Window) -> bool) -> Self {
        Self { available, ..self }
    }

    /// Sets when the command has a tick, for a toggle or for one choice among several.
    pub const fn ticked(self, ticked: fn(&Window, &Context) -> bool) -> Self {
        Self { ticked, ..self }
    }

    /// Makes the command work on the welcome screen too.
    pub const fn anywhere(self) -> Self {
        Self { on_welcome_screen: true, ..self }
    }

    /// Makes the shortcut work in a text field too.
    pub const fn while_typing(self) -> Self {
        Self { while_typing: true, ..self }
    }

    /// Runs the command if it is available.
    pub fn run(&self, window: &mut Window, ctx: &Context) {
        if self.is_available(window) {
            // Otherwise Save would leave out what is being typed on the canvas.
            let workspace = &mut window.workspace;
            workspace.canvas.commit_label(&mut workspace.editor, &mut window.notices);
            (self.action)(window, ctx);
        }
    }

    pub fn is_available(&self, window: &Window) -> bool {
        self.works_on(window.screen) && (self.available)(window)
    }

    pub fn is_ticked(&self, window: &Window, ctx: &Context) -> bool {
        (self.ticked)(window, ctx)
    }

    fn works_on(&self, screen: Screen) -> bool {
        self.on_welcome_screen || screen == Screen::Workspace
    }

    /// The first shortcut as this system writes it, or an empty string.
    pub fn shortcut(&self, ctx: &Context) -> String {
        self.keys.first().map(|keys| format_shortcut(ctx, keys)).unwrap_or_default()
    }
}

/// Returns the state of every command, for the panels of one frame.
pub fn states(window: &Window, ctx: &Context) -> Commands {
    let state = |command: &Command| {
        let is_available = command.is_available(window);
        CommandState {
            id: command.id,
            label: command.label,
            shortcut: command.keys.first().copied(),
            icon: command.icon,
            is_available,
            is_ticked: is_available && command.is_ticked(window, ctx),
        }
    };
    Commands::new(menus::all().map(state).collect())
}

pub fn run(id: CommandId, window: &mut Window, ctx: &Context) {
    if let Some(command) = menus::all().find(|command| command.id == id) {
        command.run(window, ctx);
    }
}
