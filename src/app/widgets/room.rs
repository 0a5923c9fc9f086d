//! A minimum size for a layout that fills its space, with scrolling in a window that is too small.

use egui::{ScrollArea, Ui, UiBuilder, Vec2};

/// Shows `contents` in the remaining space, which scrolls if it is smaller than `least`.
pub fn at_least<R>(ui: &mut Ui, least: Vec2, contents: impl FnOnce(&mut Ui) -> R) -> R {
    let room = ui.available_size().max(Vec2::ZERO);
    let area = ScrollArea::new([room.x < least.x, room.y < least.y]).id_salt("at least");
    let area = area.auto_shrink(false).min_scrolled_width(0.0).min_scrolled_height(0.0);
    let filled = |ui: &mut Ui| {
        let (_, rect) = ui.allocate_space(room.max(least));
        contents(&mut ui.new_child(UiBuilder::new().max_rect(rect)))
    };
    area.show(ui, filled).inner
}
