//! The bar of menus and modes at the top, and the hint line at the bottom.

use egui::{
    Align, Label, Layout, Margin, MenuBar, Panel, Popup, Rect, Response, RichText, Ui, Vec2, pos2,
    vec2,
};

use super::commands::{MENUS, Menu, view};
use crate::app::context::{CommandId, Commands};
use crate::app::theme::{colours, size};
use crate::app::widgets::submenu;
use crate::app::{theme, widgets};

const MODE_WIDTH: f32 = 92.0;
/// The menus fold into one if the bar has less width than this beside the mode switch.
const MIN_UNFOLDED_WIDTH: f32 = 824.0;
/// The width of the buttons at the right of the bar.
const BUTTONS_WIDTH: f32 = 5.0 * (size::CONTROL + 2.0) + 14.0;

pub struct NetTitle<'a> {
    pub title: &'a str,
    pub modified: bool,
}

pub fn top(ui: &mut Ui, commands: &mut Commands, net: Option<NetTitle>) {
    let frame = theme::panel(ui, Margin::symmetric(10, 8));
    Panel::top("top bar").exact_size(size::TOP_BAR).frame(frame).show(ui, |ui| {
        let bar = ui.max_rect();
        MenuBar::new().ui(ui, |ui| {
            ui.spacing_mut().item_spacing.x = 2.0;
            ui.spacing_mut().button_padding = vec2(9.0, 5.0);
            if net.is_some() {
                commands.icon_button(ui, CommandId::Examples, size::CONTROL);
            }
            let free_width = bar.width() - MODE_WIDTH * view::MODES.len() as f32;
            // An open net has every menu in every mode, so that nothing in the bar moves.
            let is_listed = |menu: &&Menu| net.is_some() || menu.is_available(commands);
            let listed: Vec<_> = MENUS.iter().filter(is_listed).collect();
            menus(ui, commands, &listed, net.is_some() && free_width < MIN_UNFOLDED_WIDTH);
            if net.is_some() {
                mode_switch(ui, commands, bar);
            }
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                let Some(net) = net else {
                    return toggle_button(ui, commands, CommandId::DarkTheme);
                };
                toggle_button(ui, commands, CommandId::SidePanel);
                toggle_button(ui, commands, CommandId::DarkTheme);
                toggle_button(ui, commands, CommandId::Present);
                commands.icon_button(ui, CommandId::Redo, size::CONTROL);
                commands.icon_button(ui, CommandId::Undo, size::CONTROL);
                ui.add_space(12.0);
                if net.modified && ui.available_width() > 120.0 {
                    ui.label(RichText::new("Unsaved").small().color(colours(ui).faint));
                    ui.add_space(6.0);
                }
                // With less room only an ellipsis would show, on top of the modes.
                if ui.available_width() > 40.0 {
                    ui.add(Label::new(RichText::new(net.title).weak()).truncate());
                }
            });
        });
    });
}

fn menus(ui: &mut Ui, commands: &mut Commands, menus: &[&Menu], folded: bool) {
    if folded {
        ui.menu_button("Menu", |ui| {
            ui.set_width(130.0);
            ui.spacing_mut().item_spacing.y = 0.0;
            menus.iter().for_each(|menu| submenu(ui, menu.title, |ui| menu.show(ui, commands)));
        });
    } else {
        let title =
            |menu: &&Menu| ui.menu_button(menu.title, |ui| menu.show(ui, commands)).response;
        let titles: Vec<_> = menus.iter().map(title).collect();
        // While one menu is open, pointing at another title opens that instead.
        let is_open =
            |title: &Response| Popup::is_id_open(ui.ctx(), Popup::default_response_id(title));
        if titles.iter().any(is_open)
            && ui.input(|input| input.pointer.delta() != Vec2::ZERO)
            && let Some(other) = titles.iter().find(|title| title.hovered() && !is_open(title))
        {
            Popup::open_id(ui.ctx(), Popup::default_response_id(other));
            ui.ctx().request_repaint();
        }
    }
}

/// Shows a toggle without a highlight, since the window itself makes its state obvious.
fn toggle_button(ui: &mut Ui, commands: &mut Commands, command: CommandId) {
    commands.highlighted_icon_button(ui, command, size::CONTROL, false);
}

fn mode_switch(ui: &mut Ui, commands: &mut Commands, bar: Rect) {
    let names: Vec<_> = view::MODES.iter().map(|mode| mode.label).collect();
    let current = view::MODES.iter().position(|mode| commands.is_ticked(mode.id)).unwrap_or(0);
    let (left, right) = (ui.cursor().left() + 8.0, bar.right() - BUTTONS_WIDTH);
    let width = (MODE_WIDTH * names.len() as f32).min(right - left).max(240.0);
    let start = (bar.center().x - width / 2.0).min(right - width).max(left);
    let rect = Rect::from_center_size(pos2(start + width / 2.0, bar.center().y), vec2(width, 30.0));
    if let Some(index) = widgets::segmented(ui, rect, &names, current) {
        commands.request(view::MODES[index].id);
    }
    ui.add_space(rect.right() + 12.0 - ui.cursor().left());
}

/// Reserves the hint line, which is filled once the canvas knows what the pointer is over.
pub fn hint_line(ui: &mut Ui) -> Ui {
    let frame = theme::panel(ui, Margin::symmetric(size::PADDING, 0));
    let panel = Panel::bottom("hint line").exact_size(size::HINT_LINE).frame(frame);
    let row = egui::UiBuilder::new().layout(Layout::left_to_right(Align::Center));
    panel.show(ui, |ui| ui.new_child(row)).inner
}

pub fn write_hint(mut line: Ui, hint: &str) {
    line.add(Label::new(RichText::new(hint).small().weak()).truncate());
}
