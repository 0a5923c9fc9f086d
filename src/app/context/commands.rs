//! How a panel shows a button for a command and requests it. The shell defines what each one does.

use egui::{Context, KeyboardShortcut, Response, RichText, Ui};

use super::CommandId;
use crate::app::icons::{self, Icon};
use crate::app::widgets;

/// What a panel may know of a command during one frame.
pub struct CommandState {
    pub id: CommandId,
    pub label: &'static str,
    pub shortcut: Option<KeyboardShortcut>,
    pub icon: Option<Icon>,
    pub is_available: bool,
    pub is_ticked: bool,
}

/// The state of every command during one frame, and the command that has been requested in it.
pub struct Commands {
    states: Vec<CommandState>,
    requested: Option<CommandId>,
}

impl Commands {
    pub fn new(states: Vec<CommandState>) -> Self {
        Self { states, requested: None }
    }

    /// Requests that the command be run at the end of the frame.
    pub fn request(&mut self, id: CommandId) {
        self.requested = Some(id);
    }

    pub fn into_requested(self) -> Option<CommandId> {
        self.requested
    }

    fn state(&self, id: CommandId) -> &CommandState {
        self.states.iter().find(|state| state.id == id).expect("the shell lists every command")
    }

    pub fn label(&self, id: CommandId) -> &'static str {
        self.state(id).label
    }

    /// Returns the shortcut as this system writes it, or an empty string.
    pub fn shortcut(&self, ctx: &Context, id: CommandId) -> String {
        self.state(id).shortcut.map(|keys| format_shortcut(ctx, &keys)).unwrap_or_default()
    }

    pub fn is_available(&self, id: CommandId) -> bool {
        self.state(id).is_available
    }

    pub fn is_ticked(&self, id: CommandId) -> bool {
        self.state(id).is_ticked
    }

    /// Binds a widget to the command: it is disabled while that is unavailable, and requests it.
    pub fn widget(
        &mut self,
        ui: &mut Ui,
        id: CommandId,
        widget: impl FnOnce(&mut Ui) -> Response,
    ) -> Response {
        let response = ui.add_enabled(self.is_available(id), widget);
        if response.clicked() {
            self.request(id);
        }
        response
    }

    pub fn button(&mut self, ui: &mut Ui, id: CommandId) -> Response {
        let label = self.label(id);
        self.widget(ui, id, |ui| ui.button(label))
    }

    /// Shows the command's icon, with its label and shortcut as a tooltip.
    pub fn icon_button(&mut self, ui: &mut Ui, id: CommandId, side: f32) -> Response {
        self.highlighted_icon_button(ui, id, side, self.is_ticked(id))
    }

    /// Shows an [`Self::icon_button`] whose highlight the caller controls.
    pub fn highlighted_icon_button(
        &mut self,
        ui: &mut Ui,
        id: CommandId,
        side: f32,
        is_highlighted: bool,
    ) -> Response {
        let label = self.label(id);
        let icon = self.state(id).icon.unwrap_or(icons::RIGHT);
        let button =
            self.widget(ui, id, |ui| widgets::icon_button(ui, icon, label, side, is_highlighted));
        button.on_hover_ui(|ui| {
            let shortcut = self.shortcut(ui.ctx(), id);
            ui.spacing_mut().interact_size.y = 0.0;
            ui.horizontal(|ui| {
                ui.label(label);
                if !shortcut.is_empty() {
                    ui.label(RichText::new(shortcut).weak());
                }
            });
        })
    }

    pub fn menu_entry(&mut self, ui: &mut Ui, id: CommandId) {
        let label = self.label(id);
        let tick = self.is_ticked(id).then_some(icons::TICK);
        let shortcut = self.shortcut(ui.ctx(), id);
        let entry = |ui: &mut Ui| widgets::row_button(ui, tick, label, &shortcut, false);
        if self.widget(ui, id, entry).clicked() {
            ui.close();
        }
    }
}

/// Writes a shortcut as this system does, with symbols in place of their names.
pub fn format_shortcut(ctx: &Context, keys: &KeyboardShortcut) -> String {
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
    let mut text = ctx.format_shortcut(keys);
    for (name, symbol) in symbols {
        text = text.replace(name, symbol);
    }
    text
}
