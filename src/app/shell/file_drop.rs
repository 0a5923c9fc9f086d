//! Opens the files that are dropped on the window.

use egui::{Align2, Area, Id, LayerId, Order, Stroke, StrokeKind, Ui};

use super::Window;
use super::file_flow::Request;
use crate::app::theme::{self, colours, size};

pub fn handle(ui: &Ui, window: &mut Window) {
    let (hovering, dropped) = ui.input(|input| {
        let dropped = input.raw.dropped_files.iter().map(|file| file.path().to_owned());
        (!input.raw.hovered_files.is_empty(), dropped.collect::<Vec<_>>())
    });
    let has_dialog = window.has_dialog();
    if dropped.is_empty() {
        if hovering && !has_dialog {
            show_hint(ui);
        }
    } else if has_dialog {
        window.notices.inform("Close the dialog, then drop the file again.");
    } else {
        dropped.into_iter().for_each(|path| window.request(Request::Load(path)));
    }
}

fn show_hint(ui: &Ui) {
    let (id, accent) = (Id::unique("drop hint"), colours(ui).accent);
    ui.ctx().layer_painter(LayerId::new(Order::Foreground, id.with("wash"))).rect(
        ui.ctx().content_rect().shrink(8.0),
        size::CARD_RADIUS,
        accent.gamma_multiply(0.12),
        Stroke::new(2.0, accent),
        StrokeKind::Inside,
    );
    let area = Area::new(id).order(Order::Tooltip).anchor(Align2::CENTER_CENTER, [0.0, 0.0]);
    area.interactable(false).show(ui.ctx(), |ui| {
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
        theme::card(ui, 20).show(ui, |ui| ui.heading("Drop the file to open it"));
    });
}
