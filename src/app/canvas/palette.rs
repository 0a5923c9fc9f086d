//! The room that the tool palette takes from the canvas.

use egui::{Rect, Vec2};

use crate::app::theme::size;

pub const TOOL_COUNT: usize = 7;
pub const INSET: f32 = 12.0;
pub const PADDING: f32 = 4.0;
pub const GAP: f32 = 2.0;

/// The side of a tool's button, and whether the canvas is so low that they make a row.
pub fn layout(viewport: Rect) -> (f32, bool) {
    let side = (viewport.height() - 2.0 * (INSET + PADDING)) / TOOL_COUNT as f32 - GAP;
    if side < 18.0 { (24.0, true) } else { (side.min(size::TOOL).floor(), false) }
}

pub fn clear_of_tools(viewport: Rect) -> Rect {
    let (side, is_row) = layout(viewport);
    let taken = (INSET + 2.0 * PADDING + side) * if is_row { Vec2::Y } else { Vec2::X };
    Rect::from_min_max(viewport.min + taken.min(viewport.size() / 2.0), viewport.max)
}
