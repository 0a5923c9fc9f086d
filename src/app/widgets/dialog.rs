//! The frame that every dialog shares, and submenus.

use egui::{Align, Color32, Frame, Id, Key, Layout, Modal, ModalResponse, Ui};

pub fn dialog<R>(
    ui: &Ui,
    title: &str,
    width: f32,
    body: impl FnOnce(&mut Ui) -> R,
) -> ModalResponse<R> {
    let dimming = Color32::from_black_alpha(if ui.visuals().dark_mode { 130 } else { 70 });
    let width = width.min(ui.ctx().content_rect().width() - 60.0);
    let modal = Modal::new(Id::unique(title)).frame(Frame::window(ui.style()));
    modal.backdrop_color(dimming).show(ui.ctx(), |ui| {
        ui.set_width(width);
        ui.heading(title);
        ui.add_space(4.0);
        body(ui)
    })
}

/// A dialog's last row, filled from the right.
pub fn dialog_buttons<R>(ui: &mut Ui, add: impl FnOnce(&mut Ui) -> R) -> R {
    ui.add_space(10.0);
    ui.horizontal(|ui| ui.with_layout(Layout::right_to_left(Align::Center), add).inner).inner
}

/// Whether Enter chooses a dialog's default button. A control that has the focus takes it instead.
pub fn default_button_pressed(ui: &Ui) -> bool {
    ui.memory(|memory| memory.focused().is_none())
        && ui.input(|input| input.key_pressed(Key::Enter))
}

/// A row that opens a menu beside it.
pub fn submenu(ui: &mut Ui, title: &str, contents: impl FnOnce(&mut Ui)) {
    let row = super::row_button(ui, None, title, "›", false);
    egui::containers::menu::SubMenu::new().show(ui, &row, contents);
}
