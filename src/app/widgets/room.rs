//! Room for a layout that fills its space, in a window that has too little.

use egui::{ScrollArea, Ui, UiBuilder, Vec2};

/// Gives `contents` the rest of the space, or `least` in a space that scrolls.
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
