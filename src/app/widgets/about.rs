//! The folding description of a net.

use egui::{Frame, Label, Margin, RichText, ScrollArea, Ui};

use crate::app::theme::size;
use crate::net::Net;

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
        if super::disclosure(ui, title, &mut open) {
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
