//! Buttons, segmented controls, steppers and checkboxes.

use std::ops::RangeInclusive;

use egui::emath::Numeric;
use egui::{
    Align2, Button, Color32, Rect, Response, RichText, Role, Sense, Stroke, StrokeKind, Ui, Vec2,
    WidgetInfo, vec2,
};

use crate::app::icons::{self, Icon};
use crate::app::theme::{self, colours, size};
use crate::net::Fix;

/// Shows keyboard focus on a widget that paints itself.
pub fn focus_ring(ui: &Ui, response: &Response) {
    if response.has_focus() {
        let stroke = Stroke::new(1.5, colours(ui).accent);
        ui.painter().rect_stroke(response.rect, size::RADIUS, stroke, StrokeKind::Inside);
    }
}

/// Shows an icon that is not a button.
pub fn icon(ui: &mut Ui, icon: Icon, colour: Color32) {
    let (_, rect) = ui.allocate_space(Vec2::splat(size::ICON));
    icon.paint(ui.painter(), rect.center(), size::ICON, colour);
}

/// Paints the background of a flat button, and returns the colour for its contents.
fn paint_flat_button(ui: &Ui, response: &Response, name: &str, chosen: bool) -> Color32 {
    let colours = colours(ui);
    response.widget_info(|| WidgetInfo::selected(Role::Button, ui.is_enabled(), chosen, name));
    if chosen || response.hovered() {
        let fill = if chosen { colours.accent_wash } else { colours.hover };
        ui.painter().rect_filled(response.rect, size::RADIUS, fill);
    }
    focus_ring(ui, response);
    if chosen { colours.accent } else { colours.text }
}

/// A square button; `name` is what a screen reader says.
pub fn icon_button(ui: &mut Ui, icon: Icon, name: &str, side: f32, chosen: bool) -> Response {
    let (rect, response) = ui.allocate_exact_size(Vec2::splat(side), Sense::click());
    let ink = paint_flat_button(ui, &response, name, chosen);
    icon.paint(ui.painter(), rect.center(), (side / 2.0).max(size::ICON), ink);
    response
}

/// A line of a list or menu, as wide as the space: an icon, a name, and a note at the right.
pub fn row_button(
    ui: &mut Ui,
    icon: Option<Icon>,
    name: &str,
    note: &str,
    chosen: bool,
) -> Response {
    let (rect, response) =
        ui.allocate_exact_size(vec2(ui.available_width(), size::CONTROL), Sense::click());
    if response.gained_focus() {
        response.scroll_to_me(None);
    }
    let ink = paint_flat_button(ui, &response, name, chosen);
    let painter = ui.painter();
    if let Some(icon) = icon {
        icon.paint(painter, rect.left_center() + vec2(15.0, 0.0), size::ICON, ink);
    }
    let end = rect.right_center() - vec2(8.0, 0.0);
    let small = theme::regular(size::SMALL_TEXT);
    let note = painter.text(end, Align2::RIGHT_CENTER, note, small, colours(ui).muted);
    let start = rect.left_center() + vec2(30.0, 0.0);
    let painter = painter.with_clip_rect(rect.with_max_x(note.left() - 4.0));
    painter.text(start, Align2::LEFT_CENTER, name, theme::regular(size::TEXT), ink);
    response
}

/// The button that a dialog or screen expects to be pressed.
pub fn primary_button(ui: &mut Ui, text: &str) -> Response {
    let colours = colours(ui);
    let text = RichText::new(text).color(colours.on_accent);
    ui.add(Button::new(text).fill(colours.accent).min_size(vec2(72.0, size::CONTROL)))
}

/// A row of exclusive options filling `rect`. Returns the index of the one clicked.
pub fn segmented(ui: &Ui, rect: Rect, names: &[&str], chosen: usize) -> Option<usize> {
    let colours = colours(ui);
    let painter = ui.painter();
    painter.rect_filled(rect, size::RADIUS + 2, colours.field);
    let inner = rect.shrink(2.0);
    let font = theme::semibold(size::TEXT);
    let width =
        |name: &&str| painter.layout_no_wrap((*name).into(), font.clone(), colours.text).size().x;
    let mut widths: Vec<_> = names.iter().map(width).collect();
    // The segments are equally wide, unless the longest name would then touch its neighbours.
    let count = names.len() as f32;
    if widths.iter().all(|width| width + 10.0 <= inner.width() / count) {
        widths.fill(0.0);
    }
    let padding = (inner.width() - widths.iter().sum::<f32>()) / count;
    let mut clicked = None;
    let mut corner = inner.min;
    for (index, name) in names.iter().enumerate() {
        let rect = Rect::from_min_size(corner, vec2(widths[index] + padding, inner.height()));
        corner = rect.right_top();
        let response = ui.interact(rect, ui.make_persistent_id(name), Sense::click());
        let on = index == chosen;
        response.widget_info(|| WidgetInfo::selected(Role::Tab, true, on, name));
        if on {
            let fill = if ui.visuals().dark_mode { colours.hover } else { colours.raised };
            let border = Stroke::new(1.0, colours.border);
            painter.rect(rect, size::RADIUS, fill, border, StrokeKind::Inside);
        }
        let ink = if on || response.hovered() { colours.text } else { colours.muted };
        painter.text(rect.center(), Align2::CENTER_CENTER, name, font.clone(), ink);
        focus_ring(ui, &response);
        if response.clicked() {
            clicked = Some(index);
        }
    }
    clicked
}

/// A whole number that can be typed, dragged or stepped.
pub fn stepper<N: Numeric>(ui: &mut Ui, name: &str, value: &mut N, range: RangeInclusive<N>) {
    let min = range.start().to_f64();
    let max = range.end().to_f64();
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        let width = ui.available_width() - 2.0 * (size::CONTROL + 4.0);
        // Merely looking at a value from a file must not change it.
        let number = super::number_field(ui.ctx(), value)
            .range(range)
            .clamp_existing_to_range(false)
            .speed(0.05);
        ui.add_sized(vec2(width, size::CONTROL), number).accessible_name(name);
        for (icon, verb, step) in [(icons::MINUS, "Lower", -1.0), (icons::PLUS, "Raise", 1.0)] {
            if icon_button(ui, icon, &format!("{verb} {name}"), size::CONTROL, false).clicked() {
                *value = N::from_f64((value.to_f64() + step).clamp(min, max));
            }
        }
    });
}

/// The button beneath a diagnostic that has a fix. Returns whether it was clicked.
pub fn fix_button(ui: &mut Ui, fix: &Fix) -> bool {
    ui.add(egui::Button::new(fix.label()).wrap()).clicked()
}

pub fn checkbox(ui: &mut Ui, checked: &mut bool, label: &str) -> Response {
    let colours = colours(ui);
    let add = |ui: &mut Ui| {
        let widgets = &mut ui.visuals_mut().widgets;
        for visuals in [&mut widgets.inactive, &mut widgets.hovered, &mut widgets.active] {
            visuals.bg_stroke =
                Stroke::new(1.0, if *checked { colours.accent } else { colours.faint });
            visuals.corner_radius = 4.into();
        }
        ui.checkbox(checked, label)
    };
    ui.scope(add).inner
}
