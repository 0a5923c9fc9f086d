//! The side panel's list of the bindings that can fire.

use std::sync::Arc;

use egui::text::LayoutJob;
use egui::{
    Align2, Color32, Id, Rect, Response, ScrollArea, Sense, Slider, TextFormat, Ui, WidgetInfo,
    vec2,
};

use super::enabled_bindings::{Line, StepSelection};
use super::leading_row;
use crate::app::context::game::binding_menu::timing_note;
use crate::app::theme::{self, colours, size};
use crate::app::widgets::paint;
use crate::app::{icons, widgets};
use crate::drawing::Role;
use crate::editor::Editor;
use crate::engine::{Choice, Model};
use crate::playback::{Player, Topic, select_transition};
use crate::text::{TimeFormat, grouped, shorten_reals};

const ROW_TEXT: f32 = 14.0;
/// The width of the column of tick boxes.
const GUTTER: f32 = 30.0;

/// Shows the list, and returns the entry that is pointed at or has the keyboard focus.
pub fn list(
    ui: &mut Ui,
    editor: &mut Editor,
    player: &mut Player,
    selection: &mut StepSelection,
) -> Option<Topic> {
    let bindings = Arc::clone(&selection.bindings);
    let model = Arc::clone(player.model());
    let ticking = bindings.at_once.len() > 1 && !player.is_playing();
    let mut hovered = None;
    let mut focused = None;
    let mut show = |ui: &mut Ui, line: Line| {
        let top = ui.cursor().min;
        let about = |index: usize, selection: &StepSelection| {
            let Choice { transition, binding, .. } = bindings.choices[index].clone();
            Topic {
                transition,
                binding: Some(binding),
                moment: Some(selection.moment(index)),
                preview: true,
            }
        };
        let (response, topic) = match line {
            Line::Conflict(count) => {
                let title = format!("{} in conflict", grouped(count as u64));
                return header(ui, &title, colours(ui).warning);
            }
            Line::Free => return header(ui, "Concurrent with all others", colours(ui).success),
            Line::Others => return header(ui, "Cannot fire now", colours(ui).muted),
            Line::Other(t) => {
                let name = model.transition_title(editor.net(), t);
                let row = widgets::row_button(ui, Some(icons::INFO), &name, "why not?", false);
                if row.clicked() {
                    select_transition(editor, &model, t);
                }
                (row, Topic::transition(t, false))
            }
            Line::Moment { index, .. } => {
                (moment_row(ui, selection, index), about(index, selection))
            }
            Line::Choice { index, chance, .. } => {
                let t = bindings.choices[index].transition;
                let name = model.transition_title(editor.net(), t);
                let row = leading_row(ui, editor, &model, t, |ui| {
                    choice_row(ui, &model, &name, selection, index, chance, ticking)
                });
                if row.clicked() {
                    player.pick(selection.one(index));
                }
                (row, about(index, selection))
            }
        };
        if let Line::Choice { contested: true, .. } | Line::Moment { contested: true, .. } = line {
            let bracket = Rect::from_min_size(top, vec2(3.0, size::CONTROL));
            ui.painter().rect_filled(bracket, 0, colours(ui).warning);
        }
        let whole = response.rect.with_min_x(top.x);
        if ui.rect_contains_pointer(whole) || response.dragged() {
            hovered = Some(topic);
        } else if response.has_focus() {
            focused = Some(topic);
        }
    };
    ui.spacing_mut().item_spacing.y = 0.0;
    let area =
        ScrollArea::vertical().id_salt("choices").auto_shrink(false).min_scrolled_height(0.0);
    area.show_rows(ui, size::CONTROL, bindings.lines.len(), |ui, visible| {
        for index in visible {
            ui.push_id(index, |ui| show(ui, bindings.lines[index]));
        }
    });
    hovered.or(focused)
}

fn header(ui: &mut Ui, title: &str, ink: Color32) {
    let (rect, response) =
        ui.allocate_exact_size(vec2(ui.available_width(), size::CONTROL), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(egui::Role::Heading, true, title));
    let start = rect.left_center() + vec2(8.0, 2.0);
    ui.painter().text(start, Align2::LEFT_CENTER, title, theme::semibold(size::TEXT), ink);
}

/// A binding that fires when it is clicked. Its chance fills that share of the row.
fn choice_row(
    ui: &mut Ui,
    model: &Model,
    name: &str,
    selection: &mut StepSelection,
    index: usize,
    chance: Option<f64>,
    ticking: bool,
) -> Response {
    let bindings = Arc::clone(&selection.bindings);
    let choice = &bindings.choices[index];
    let binding = shorten_reals(&model.transitions[choice.transition].show(&choice.binding));
    let spoken = if binding.is_empty() { name.into() } else { format!("{name} with {binding}") };
    let (id, whole) = ui.allocate_space(vec2(ui.available_width(), size::CONTROL));
    let (gutter, rect) = whole.split_left_right_at_x(whole.left() + GUTTER);
    if ticking {
        tick_box(ui, gutter, id.with("tick"), &spoken, selection, index);
    } else {
        let bar = Rect::from_center_size(gutter.center() + vec2(1.0, 0.0), vec2(6.0, 15.0));
        ui.painter().rect_filled(bar, 1.5, paint::colour(ui, Role::Enabled));
    }

    let response = ui.interact(rect, id, Sense::click());
    let when = timing_note(model, choice, selection.moment(index), bindings.time, &bindings.times);
    let share = chance.map(percent);
    response.widget_info(|| WidgetInfo {
        current_text_value: share.clone(),
        ..WidgetInfo::labeled(egui::Role::Button, true, &spoken)
    });
    let colours = colours(ui);
    let painter = ui.painter();
    if response.hovered() {
        painter.rect_filled(rect, size::RADIUS, colours.hover);
    }
    let mut end = rect.right_center() - vec2(8.0, 0.0);
    if let Some((chance, share)) = chance.zip(share) {
        let bar =
            rect.shrink2(vec2(0.0, 2.0)).with_max_x(rect.left() + rect.width() * chance as f32);
        painter.rect_filled(bar, 4, colours.warning.gamma_multiply(0.16));
        let font = theme::semibold(ROW_TEXT);
        end.x = painter.text(end, Align2::RIGHT_CENTER, share, font, colours.text).left() - 8.0;
    }
    let small = theme::regular(size::SMALL_TEXT);
    let note = painter.text(end, Align2::RIGHT_CENTER, when, small, colours.muted);
    let left_out = !selection.ticked.is_empty() && !selection.fits(index);
    let ink = if left_out { colours.faint } else { colours.text };
    let mut job = LayoutJob::default();
    job.append(name, 0.0, TextFormat::simple(theme::semibold(ROW_TEXT), ink));
    job.append(&binding, 8.0, TextFormat::simple(theme::regular(ROW_TEXT), ink));
    job.wrap = egui::text::TextWrapping::truncate_at_width(note.left() - rect.left() - 10.0);
    let text = painter.layout_job(job);
    painter.galley(rect.left_center() + vec2(6.0, -text.size().y / 2.0), text, ink);
    widgets::focus_ring(ui, &response);
    response
}

fn tick_box(ui: &Ui, rect: Rect, id: Id, name: &str, selection: &mut StepSelection, index: usize) {
    let fits = selection.fits(index);
    let colours = colours(ui);
    let response = ui.interact(rect, id, if fits { Sense::click() } else { Sense::hover() });
    if response.clicked() {
        selection.toggle(index);
    }
    let ticked = selection.ticked.contains(&index);
    response.widget_info(|| {
        WidgetInfo::selected(egui::Role::CheckBox, fits, ticked, format!("Tick {name}"))
    });
    let square =
        Rect::from_center_size(rect.center() + vec2(1.0, 0.0), egui::Vec2::splat(size::ICON));
    let (fill, edge, mark) = match (ticked, fits) {
        (true, _) => (colours.accent, colours.accent, Some((icons::TICK, colours.on_accent))),
        (_, true) if response.hovered() => (colours.accent_wash, colours.accent, None),
        (_, true) => (colours.surface, colours.muted, None),
        (_, false) => (colours.field, colours.border, Some((icons::MINUS, colours.faint))),
    };
    ui.painter().rect(square, 4, fill, (1.2, edge), egui::StrokeKind::Inside);
    if let Some((icon, ink)) = mark {
        icon.paint(ui.painter(), square.center(), 14.0, ink);
    }
    widgets::focus_ring(ui, &response);
    response.on_hover_text(match fits {
        true => "Tick bindings to fire them together.",
        false if selection.bindings.at_once.contains(&index) => {
            "It cannot fire together with those ticked."
        }
        false => "It cannot fire at this instant.",
    });
}

/// The moments at which an interval transition may fire, to drag or to type.
fn moment_row(ui: &mut Ui, selection: &mut StepSelection, index: usize) -> Response {
    let Choice { earliest, latest, moment: drawn, .. } = selection.bindings.choices[index];
    let last =
        if latest.is_finite() { latest } else { earliest + (2.0 * (drawn - earliest)).max(10.0) };
    let mut moment = selection.moment(index);
    // The field has enough digits to distinguish a hundred moments across the interval.
    let step = (last - earliest) / 100.0;
    let write = |time: f64| TimeFormat::among([time + step]).write(time);
    let row = ui.horizontal(|ui| {
        ui.add_space(GUTTER + 6.0);
        // Late in a run the moment has many digits.
        let field = (9.0 * write(last - step / 3.0).len() as f32 + 16.0).max(64.0);
        ui.spacing_mut().slider_width = (ui.available_width() - field - 16.0).max(40.0);
        ui.visuals_mut().selection.bg_fill = colours(ui).accent;
        let slider = Slider::new(&mut moment, earliest..=last).show_value(false);
        let slider = ui
            .add(slider.clamping(egui::SliderClamping::Never))
            .accessible_name("Moment in the interval");
        ui.reset_style();
        let number = widgets::number_field(ui.ctx(), &mut moment)
            .speed((last - earliest) / 200.0)
            .custom_formatter(|time, _| write(time));
        slider | ui.add_sized(vec2(field, size::CONTROL - 4.0), number).accessible_name("Moment")
    });
    if row.inner.changed() {
        selection.set_moment(index, moment);
    }
    row.inner | row.response
}

/// Formats a chance, but never rounds a possible outcome to 0 % or an uncertain one to 100 %.
fn percent(chance: f64) -> String {
    match chance * 100.0 {
        share if share > 0.0 && share < 0.1 => "< 0.1 %".into(),
        share if share > 99.9 && share < 100.0 => "> 99.9 %".into(),
        share => format!("{} %", format!("{share:.1}").trim_end_matches(".0")),
    }
}
