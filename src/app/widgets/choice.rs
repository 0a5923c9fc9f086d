//! A drop-down list whose entries explain themselves.

use egui::{Align2, Popup, Role, ScrollArea, Sense, Ui, WidgetInfo, vec2};

use super::focus_ring;
use crate::app::icons;
use crate::app::theme::{self, colours, size};
use crate::drawing::elide;

pub struct Choice<'a, T> {
    pub value: T,
    pub name: &'a str,
    /// One line of explanation, which may be empty.
    pub help: &'a str,
}

impl<'a, T> Choice<'a, T> {
    pub const fn new(value: T, name: &'a str, help: &'a str) -> Self {
        Self { value, name, help }
    }
}

/// Shows `current` and returns the other value that the user picks, if any.
pub fn choice<T: PartialEq + Clone>(
    ui: &mut Ui,
    name: &str,
    current: &T,
    choices: &[Choice<T>],
) -> Option<T> {
    let shown = choices.iter().find(|choice| choice.value == *current).map_or("", |c| c.name);
    let (_, rect) = ui.allocate_space(vec2(ui.available_width(), size::CONTROL));
    let button = ui.interact(rect, ui.make_persistent_id(name), Sense::click());
    button.widget_info(|| WidgetInfo {
        current_text_value: Some(shown.into()),
        ..WidgetInfo::labeled(Role::ComboBox, true, name)
    });
    let colours = colours(ui);
    let painter = ui.painter_at(rect);
    let fill = if button.hovered() { colours.hover } else { colours.field };
    painter.rect_filled(rect, size::RADIUS, fill);
    let start = rect.left_center() + vec2(8.0, 0.0);
    let shown = elide(shown, size::TEXT, rect.width() - 34.0);
    painter.text(start, Align2::LEFT_CENTER, shown, theme::regular(size::TEXT), colours.text);
    icons::DOWN.paint(&painter, rect.right_center() - vec2(14.0, 0.0), size::ICON, colours.muted);
    focus_ring(ui, &button);

    let mut picked = None;
    let tallest = ui.ctx().content_rect().height() * 0.7;
    Popup::menu(&button).gap(4.0).show(|ui| {
        ui.set_width(rect.width() - 14.0);
        ui.spacing_mut().item_spacing.y = 0.0;
        ScrollArea::vertical().max_height(tallest).min_scrolled_height(tallest).show(ui, |ui| {
            for choice in choices {
                let chosen = choice.value == *current;
                if entry(ui, choice, chosen) {
                    picked = (!chosen).then(|| choice.value.clone());
                    ui.close();
                }
            }
        });
    });
    picked
}

fn entry<T>(ui: &mut Ui, choice: &Choice<T>, chosen: bool) -> bool {
    let colours = colours(ui);
    let width = ui.available_width();
    let small = theme::regular(size::SMALL_TEXT);
    let help = ui.painter().layout(choice.help.into(), small, colours.muted, width - 16.0);
    let height = size::CONTROL + if choice.help.is_empty() { 0.0 } else { help.size().y + 2.0 };
    let (rect, response) = ui.allocate_exact_size(vec2(width, height), Sense::click());
    response.widget_info(|| WidgetInfo::selected(Role::Button, true, chosen, choice.name));
    let painter = ui.painter();
    if response.hovered() {
        painter.rect_filled(rect, size::RADIUS, colours.field);
    }
    let ink = if chosen { colours.accent } else { colours.text };
    let start = rect.min + vec2(8.0, size::CONTROL / 2.0);
    painter.text(start, Align2::LEFT_CENTER, choice.name, theme::regular(size::TEXT), ink);
    painter.galley(start + vec2(0.0, 10.0), help, colours.muted);
    if chosen {
        icons::TICK.paint(painter, start + vec2(width - 22.0, 0.0), size::ICON, ink);
    }
    focus_ring(ui, &response);
    response.clicked()
}
