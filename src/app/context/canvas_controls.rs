//! The tool palette and the zoom control, which float over the canvas.

use egui::{Align, Align2, Button, Layout, Rect, RichText, Sense, Ui, UiBuilder, Vec2, vec2};

use super::{AppContext, CommandId};
use crate::app::canvas::palette::{self, GAP, INSET, PADDING, TOOL_COUNT};
use crate::app::canvas::{Canvas, CanvasOptions, CanvasResponse, LOW};
use crate::app::theme::{self, colours, size};
use crate::editor::Editor;

const TOOLS: [CommandId; TOOL_COUNT] = [
    CommandId::SelectTool,
    CommandId::PlaceTool,
    CommandId::TransitionTool,
    CommandId::ArcTool,
    CommandId::TokenTool,
    CommandId::NoteTool,
    CommandId::FrameTool,
];

const ALIGN_COMMANDS: &[CommandId] = &[
    CommandId::AlignLeft,
    CommandId::AlignInColumn,
    CommandId::AlignRight,
    CommandId::AlignTop,
    CommandId::AlignInRow,
    CommandId::AlignBottom,
    CommandId::DistributeAcross,
    CommandId::DistributeDown,
];

pub fn show_canvas(
    ui: &mut Ui,
    canvas: &mut Canvas,
    editor: &mut Editor,
    options: CanvasOptions,
    app: &mut AppContext,
) -> CanvasResponse {
    let is_editable = options.editable;
    let shown = canvas.show(ui, editor, options, &mut app.notices);
    let viewport = canvas.camera().viewport;
    if is_editable {
        tools(ui, viewport, app);
        if editor.gesture().is_none() && editor.just_drawn().is_none() {
            arrange_buttons(ui, viewport, app);
        }
    }
    if viewport.height() >= LOW {
        zoom(ui, viewport, canvas.zoom(), app);
    }
    shown
}

fn tools(ui: &mut Ui, viewport: Rect, app: &mut AppContext) {
    let (side, is_row) = palette::layout(viewport);
    let length = TOOLS.len() as f32 * (side + GAP) - GAP;
    let (contents, layout) = if is_row {
        (vec2(length, side), Layout::left_to_right(Align::Center))
    } else {
        (vec2(side, length), Layout::default())
    };
    let mut ui = card(ui, viewport, Align2::LEFT_TOP, contents, layout);
    for tool in TOOLS {
        let button = app.commands.icon_button(&mut ui, tool, side);
        let corner = button.rect.max - vec2(3.0, 1.0);
        let key = app.commands.shortcut(ui.ctx(), tool);
        let font = theme::regular(9.0);
        ui.painter().text(corner, Align2::RIGHT_BOTTOM, key, font, colours(&ui).faint);
    }
}

/// Shows the commands that align or reshape the selection, if any apply.
fn arrange_buttons(ui: &mut Ui, viewport: Rect, app: &mut AppContext) {
    let buttons = if app.commands.is_available(CommandId::AlignLeft) {
        ALIGN_COMMANDS
    } else if app.commands.is_available(CommandId::Curved) {
        &[CommandId::Curved, CommandId::Straighten]
    } else {
        return;
    };
    let contents = vec2(buttons.len() as f32 * (size::CONTROL + GAP) - GAP, size::CONTROL);
    let row = Layout::left_to_right(Align::Center);
    let ui = &mut card(ui, viewport, Align2::CENTER_TOP, contents, row);
    for &command in buttons {
        app.commands.icon_button(ui, command, size::CONTROL);
    }
}

fn zoom(ui: &mut Ui, viewport: Rect, zoom: f32, app: &mut AppContext) {
    let (side, width) = (26.0, 48.0);
    let contents = vec2(3.0 * (side + GAP) + width, side);
    let row = Layout::left_to_right(Align::Center);
    let ui = &mut card(ui, viewport, Align2::RIGHT_BOTTOM, contents, row);
    ui.spacing_mut().button_padding = Vec2::ZERO;
    ui.spacing_mut().interact_size.y = side;
    app.commands.icon_button(ui, CommandId::ZoomOut, side);
    let percent = Button::new(RichText::new(format!("{:.0}%", zoom * 100.0)).small());
    let percent = |ui: &mut Ui| ui.add_sized([width, side], percent.frame_when_inactive(false));
    let tooltip = app.commands.label(CommandId::ZoomTo100);
    app.commands.widget(ui, CommandId::ZoomTo100, percent).on_hover_text(tooltip);
    app.commands.icon_button(ui, CommandId::ZoomIn, side);
    app.commands.icon_button(ui, CommandId::ZoomToFit, side);
}

/// Paints a card in a corner of the viewport and returns the `Ui` inside it.
fn card(ui: &mut Ui, viewport: Rect, corner: Align2, contents: Vec2, layout: Layout) -> Ui {
    let inside = corner.align_size_within_rect(contents, viewport.shrink(INSET + PADDING));
    let frame = theme::card(ui, PADDING);
    // A click between two buttons must not draw on the canvas behind them.
    let id = ui.make_persistent_id(corner);
    ui.interact(frame.outer_rect(inside), id, Sense::CLICK | Sense::DRAG);
    ui.painter().add(frame.paint(inside));
    let mut child = ui.new_child(UiBuilder::new().id_salt(corner).max_rect(inside).layout(layout));
    child.spacing_mut().item_spacing = Vec2::splat(GAP);
    child
}
