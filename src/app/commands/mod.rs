//! Each command is defined once, as a static, and listed in [`MENUS`]. That gives it its menu
//! entry and its shortcuts, and lets any panel show a button for it.

pub mod arrange;
pub mod clipboard;
pub mod context;
pub mod edit;
pub mod file;
mod keyboard;
mod menus;
pub mod modules;
mod search;
pub mod shortcuts;
pub mod view;

pub use keyboard::Keyboard;
pub use menus::{MENUS, Menu, submenu};
pub(super) use search::offered;

use egui::{Context, Key, KeyboardShortcut, Modifiers, Response, RichText, Ui};

use super::icons::{self, Icon};
use super::{Screen, Window, widgets};

pub const fn key(key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(Modifiers::NONE, key)
}

pub const fn shift(key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(Modifiers::SHIFT, key)
}

/// Cmd on a Mac.
pub const fn ctrl(key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(Modifiers::COMMAND, key)
}

pub const fn ctrl_shift(key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(Modifiers::COMMAND.plus(Modifiers::SHIFT), key)
}

pub struct Command {
    pub label: &'static str,
    /// The first is the one shown.
    keys: &'static [KeyboardShortcut],
    icon: Option<Icon>,
    action: fn(&mut Window, &Context),
    available: fn(&Window) -> bool,
    ticked: fn(&Window, &Context) -> bool,
    on_welcome_screen: bool,
    while_typing: bool,
}

impl Command {
    pub(super) const fn new(label: &'static str, action: fn(&mut Window, &Context)) -> Self {
        Self {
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

    pub(super) const fn when(self, available: fn(&Window) -> bool) -> Self {
        Self { available, ..self }
    }

    /// For a command that switches something on, or chooses one of several.
    pub(super) const fn ticked(self, ticked: fn(&Window, &Context) -> bool) -> Self {
        Self { ticked, ..self }
    }

    /// Also works on the first screen.
    pub const fn anywhere(self) -> Self {
        Self { on_welcome_screen: true, ..self }
    }

    /// Its shortcut also works in a text field.
    pub const fn while_typing(self) -> Self {
        Self { while_typing: true, ..self }
    }

    /// Does nothing if the command is not available.
    pub(super) fn run(&self, window: &mut Window, ctx: &Context) {
        if self.is_available(window) {
            // Or Save would leave out what is being typed on the canvas.
            let workspace = &mut window.workspace;
            workspace.canvas.keep_caption(&mut workspace.editor, &mut window.notices);
            (self.action)(window, ctx);
        }
    }

    pub(super) fn is_available(&self, window: &Window) -> bool {
        self.belongs_on(window.screen) && (self.available)(window)
    }

    fn belongs_on(&self, screen: Screen) -> bool {
        self.on_welcome_screen || screen == Screen::Workspace
    }

    /// The shortcut as this system writes it, or nothing.
    pub fn shortcut(&self, ctx: &Context) -> String {
        self.keys.first().map(|keys| spell(ctx, keys)).unwrap_or_default()
    }
}

fn spell(ctx: &Context, keys: &KeyboardShortcut) -> String {
    let text = ctx.format_shortcut(keys);
    let symbols = [
        ("Plus", "+"),
        ("Equals", "="),
        ("Questionmark", "?"),
        ("Period", "."),
        ("Comma", ","),
        ("Minus", "−"),
        ("OpenBracket", "["),
        ("CloseBracket", "]"),
    ];
    symbols.iter().fold(text, |text, (name, symbol)| text.replace(name, symbol))
}

/// What a panel may know of the commands during one frame, and how it asks for one.
pub struct Commands {
    states: Vec<State>,
    chosen: Option<&'static Command>,
}

struct State {
    command: &'static Command,
    available: bool,
    ticked: bool,
}

impl Commands {
    pub(super) fn new(window: &Window, ctx: &Context) -> Self {
        let state = |command: &'static Command| {
            let available = command.is_available(window);
            State { command, available, ticked: available && (command.ticked)(window, ctx) }
        };
        Self { states: menus::all().map(state).collect(), chosen: None }
    }

    /// Runs the command at the end of the frame.
    pub fn choose(&mut self, command: &'static Command) {
        self.chosen = Some(command);
    }

    pub(super) fn into_chosen(self) -> Option<&'static Command> {
        self.chosen
    }

    pub fn is_available(&self, command: &'static Command) -> bool {
        self.state(command).is_some_and(|state| state.available)
    }

    pub fn is_ticked(&self, command: &'static Command) -> bool {
        self.state(command).is_some_and(|state| state.ticked)
    }

    fn state(&self, command: &'static Command) -> Option<&State> {
        self.states.iter().find(|state| std::ptr::eq(state.command, command))
    }

    /// Makes any widget stand for the command: greyed when it is unavailable, and running it.
    pub fn widget(
        &mut self,
        ui: &mut Ui,
        command: &'static Command,
        widget: impl FnOnce(&mut Ui) -> Response,
    ) -> Response {
        let response = ui.add_enabled(self.is_available(command), widget);
        if response.clicked() {
            self.choose(command);
        }
        response
    }

    pub fn button(&mut self, ui: &mut Ui, command: &'static Command) -> Response {
        self.widget(ui, command, |ui| ui.button(command.label))
    }

    /// The command's icon, with its label and shortcut as a tooltip.
    pub fn icon_button(&mut self, ui: &mut Ui, command: &'static Command, side: f32) -> Response {
        self.lit_icon_button(ui, command, side, self.is_ticked(command))
    }

    /// As [`Self::icon_button`], with the caller saying whether it is highlighted.
    pub fn lit_icon_button(
        &mut self,
        ui: &mut Ui,
        command: &'static Command,
        side: f32,
        lit: bool,
    ) -> Response {
        let icon = command.icon.unwrap_or(icons::RIGHT);
        self.widget(ui, command, |ui| widgets::icon_button(ui, icon, command.label, side, lit))
            .on_hover_ui(|ui| {
                let shortcut = command.shortcut(ui.ctx());
                ui.spacing_mut().interact_size.y = 0.0;
                ui.horizontal(|ui| {
                    ui.label(command.label);
                    if !shortcut.is_empty() {
                        ui.label(RichText::new(shortcut).weak());
                    }
                });
            })
    }

    pub fn menu_entry(&mut self, ui: &mut Ui, command: &'static Command) {
        let tick = self.is_ticked(command).then_some(icons::TICK);
        let shortcut = command.shortcut(ui.ctx());
        let entry = |ui: &mut Ui| widgets::row_button(ui, tick, command.label, &shortcut, false);
        if self.widget(ui, command, entry).clicked() {
            ui.close();
        }
    }
}
