//! The tool palette and the zoom control, which float over the canvas.

use egui::{Align, Align2, Button, Layout, Rect, RichText, Sense, Ui, UiBuilder, Vec2, vec2};

use crate::app::commands::{Commands, arrange, edit, view};
use crate::app::theme::{self, colours, size};

const INSET: f32 = 12.0;
const PADDING: f32 = 4.0;
const GAP: f32 = 2.0;

/// The side of a tool's button, and whether the canvas is so low that they make a row.
fn palette(viewport: Rect) -> (f32, bool) {
    let side = (viewport.height() - 2.0 * (INSET + PADDING)) / edit::TOOLS.len() as f32 - GAP;
    if side < 18.0 { (24.0, true) } else { (side.min(size::TOOL).floor(), false) }
}

pub fn clear_of_tools(viewport: Rect) -> Rect {
    let (side, is_row) = palette(viewport);
    let taken = (INSET + 2.0 * PADDING + side) * if is_row { Vec2::Y } else { Vec2::X };
    Rect::from_min_max(viewport.min + taken.min(viewport.size() / 2.0), viewport.max)
}

pub fn tools(ui: &mut Ui, viewport: Rect, commands: &mut Commands) {
    let (side, is_row) = palette(viewport);
    let length = edit::TOOLS.len() as f32 * (side + GAP) - GAP;
    let (contents, layout) = match is_row {
        true => (vec2(length, side), Layout::left_to_right(Align::Center)),
        false => (vec2(side, length), Layout::default()),
    };
    let mut ui = card(ui, viewport, Align2::LEFT_TOP, contents, layout);
    for tool in edit::TOOLS {
        let button = commands.icon_button(&mut ui, tool, side);
        let (corner, key) = (button.rect.max - vec2(3.0, 1.0), tool.shortcut(ui.ctx()));
        ui.painter().text(
            corner,
            Align2::RIGHT_BOTTOM,
            key,
            theme::regular(9.0),
            colours(&ui).faint,
        );
    }
}

/// Offers what can tidy the selection, if anything can.
pub fn arranging(ui: &mut Ui, viewport: Rect, commands: &mut Commands) {
    let groups = match [arrange::ALIGN[0], &arrange::CURVE].map(|c| commands.is_available(c)) {
        [true, _] => &[arrange::ALIGN, arrange::DISTRIBUTE][..],
        [false, true] => &[arrange::COURSE],
        [false, false] => return,
    };
    let buttons = groups.concat();
    let contents = vec2(buttons.len() as f32 * (size::CONTROL + GAP) - GAP, size::CONTROL);
    let row = Layout::left_to_right(Align::Center);
    let ui = &mut card(ui, viewport, Align2::CENTER_TOP, contents, row);
    for command in buttons {
        commands.icon_button(ui, command, size::CONTROL);
    }
}

pub fn zoom(ui: &mut Ui, viewport: Rect, zoom: f32, commands: &mut Commands) {
    let (side, figure) = (26.0, 48.0);
    let contents = vec2(3.0 * (side + GAP) + figure, side);
    let row = Layout::left_to_right(Align::Center);
    let ui = &mut card(ui, viewport, Align2::RIGHT_BOTTOM, contents, row);
    ui.spacing_mut().button_padding = Vec2::ZERO;
    ui.spacing_mut().interact_size.y = side;
    commands.icon_button(ui, &view::ZOOM_OUT, side);
    let percent = Button::new(RichText::new(format!("{:.0}%", zoom * 100.0)).small());
    let percent = |ui: &mut Ui| ui.add_sized([figure, side], percent.frame_when_inactive(false));
    commands.widget(ui, &view::ACTUAL_SIZE, percent).on_hover_text(view::ACTUAL_SIZE.label);
    commands.icon_button(ui, &view::ZOOM_IN, side);
    commands.icon_button(ui, &view::FIT, side);
}

/// Paints a card in a corner of the viewport and gives the `Ui` inside it.
fn card(ui: &mut Ui, viewport: Rect, corner: Align2, contents: Vec2, layout: Layout) -> Ui {
    let inside = corner.align_size_within_rect(contents, viewport.shrink(INSET + PADDING));
    let frame = theme::card(ui, PADDING);
    // A click between two buttons must not draw on the canvas behind them.
    ui.interact(
        frame.outer_rect(inside),
        ui.make_persistent_id(corner),
        Sense::CLICK | Sense::DRAG,
    );
    ui.painter().add(frame.paint(inside));
    let mut child = ui.new_child(UiBuilder::new().id_salt(corner).max_rect(inside).layout(layout));
    child.spacing_mut().item_spacing = Vec2::splat(GAP);
    child
}
