//! The list of a run's branches.

use egui::{Align, Layout, Popup, PopupCloseBehavior, RichText, ScrollArea, Ui};

use super::timeline::position_text;
use crate::app::theme::{self, colours, size};
use crate::app::{icons, widgets};
use crate::playback::{BranchAction, BranchInfo, Player};

/// Shows the button that lists the branches, if there is more than one.
pub fn show(ui: &mut Ui, player: &mut Player) {
    let Some(snapshot) = player.snapshot().filter(|snapshot| !snapshot.inactive.is_empty()) else {
        return;
    };
    let current = snapshot.branch.number;
    let title = RichText::new(format!("Branch {current}")).font(theme::semibold(size::TEXT));
    let button = egui::Button::new(title.color(colours(ui).accent)).fill(colours(ui).accent_wash);
    let button = ui.add(button).accessible_name("Branches");
    let mut chosen = None;
    Popup::menu(&button)
        .align(egui::RectAlign::TOP_END)
        .close_behavior(PopupCloseBehavior::CloseOnClickOutside)
        .gap(4.0)
        .show(|ui| {
            ui.set_width(400.0);
            ScrollArea::vertical().max_height(260.0).show(ui, |ui| {
                for outline in snapshot.branches() {
                    let action = row(ui, outline, outline.number == current, player);
                    chosen = chosen.or(action.map(|action| (outline.number, action)));
                }
            });
        });
    if let Some((number, action)) = chosen {
        player.act_on_branch(number, action);
    }
}

fn row(
    ui: &mut Ui,
    outline: &BranchInfo,
    is_current: bool,
    player: &Player,
) -> Option<BranchAction> {
    let name = format!("Branch {}", outline.number);
    let from = outline.fork.map_or("the start".into(), |fork| position_text(fork, player));
    let extent = format!("{from} to {}", position_text(outline.end, player));
    let contents = |ui: &mut Ui| {
        let delete = format!("Delete branch {}", outline.number);
        let deleted = widgets::icon_button(ui, icons::CLOSE, &delete, size::CONTROL, false);
        let mut overlaid = outline.overlaid || is_current;
        let tick = ui.add_enabled(!is_current, |ui: &mut Ui| {
            widgets::checkbox(ui, &mut overlaid, "Plot")
                .accessible_name(format!("Plot branch {}", outline.number))
        });
        let icon = is_current.then_some(icons::TICK);
        let switched = widgets::row_button(ui, icon, &name, &extent, is_current).clicked();
        if deleted.on_hover_text(delete).clicked() {
            Some(BranchAction::Delete)
        } else if tick.clicked() {
            Some(BranchAction::Overlay(overlaid))
        } else {
            switched.then_some(BranchAction::Switch)
        }
    };
    ui.horizontal(|ui| ui.with_layout(Layout::right_to_left(Align::Center), contents).inner).inner
}
