//! The question about unsaved changes, and the frame that every dialog shares.

use egui::{Align, Color32, Frame, Id, Key, Label, Layout, Modal, ModalResponse, Ui};

use crate::app::widgets;

pub enum Answer {
    Save,
    Discard,
    Cancel,
}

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
pub fn buttons<R>(ui: &mut Ui, add: impl FnOnce(&mut Ui) -> R) -> R {
    ui.add_space(10.0);
    ui.horizontal(|ui| ui.with_layout(Layout::right_to_left(Align::Center), add).inner).inner
}

pub fn ask(ui: &Ui, net: &str) -> Option<Answer> {
    let modal = dialog(ui, "Save your changes?", 380.0, |ui| {
        ui.add(Label::new(format!("“{net}” has changes that have not been saved.")).wrap());
        buttons(ui, |ui| {
            let enter = ui.memory(|memory| memory.focused().is_none())
                && ui.input(|input| input.key_pressed(Key::Enter));
            let save =
                (widgets::primary_button(ui, "Save").clicked() || enter).then_some(Answer::Save);
            let cancel = ui.button("Cancel").clicked().then_some(Answer::Cancel);
            // After a trial a second question follows, which a double click must not answer too.
            let discard = ui.button("Don’t save");
            let discard =
                (discard.clicked() && !discard.double_clicked()).then_some(Answer::Discard);
            save.or(cancel).or(discard)
        })
    });
    if modal.should_close() { Some(Answer::Cancel) } else { modal.inner }
}
