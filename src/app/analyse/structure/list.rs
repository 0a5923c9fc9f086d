//! The list of results on one topic. The selected result is highlighted on the canvas.

use egui::{Align, Layout, Margin, Panel, Role, ScrollArea, Sense, Ui, WidgetInfo, vec2};

use super::truncated_galley;
use crate::analysis::structure::{Section, StructuralResult, Structure, Topic};
use crate::app::analyse::ViewContext;
use crate::app::context::export;
use crate::app::theme::{self, colours, size};
use crate::app::{icons, widgets};

const ROW_HEIGHT: f32 = 60.0;
const INDENT: f32 = 32.0;

#[derive(Default)]
pub struct List {
    selected: Option<usize>,
}

impl List {
    pub fn show(
        &mut self,
        ui: &mut Ui,
        context: &mut ViewContext,
        structure: &Structure,
        section: &Section,
    ) {
        ui.horizontal(|ui| {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                export::table_button(ui, context.app, section.topic.title(), || section.table());
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                    widgets::help(ui, section.topic.definition());
                });
            });
        });
        let footer = Panel::bottom("about the findings").resizable(false);
        footer.frame(theme::panel(ui, Margin { top: 8, ..Margin::ZERO })).show(ui, |ui| {
            match self.selected {
                Some(index) => details(ui, context, structure, section, index),
                None if section.results.is_empty() => {}
                None => widgets::help(ui, "Select a result to light it on the canvas."),
            }
            section.notes.iter().for_each(|note| widgets::help(ui, note));
        });
        ui.spacing_mut().item_spacing.y = 2.0;
        let rows = ScrollArea::vertical().auto_shrink(false);
        rows.show_rows(ui, ROW_HEIGHT, section.results.len(), |ui, visible| {
            for index in visible {
                let is_selected = self.selected == Some(index);
                if row(ui, &section.results[index], is_selected) {
                    self.selected = (!is_selected).then_some(index);
                    ui.ctx().request_repaint();
                }
            }
        });
        if let Some(result) = self.selected.map(|index| &section.results[index]) {
            context.highlight(result.places.iter().copied(), result.transitions.iter().copied());
        }
    }
}

/// Shows one result, and returns whether it was clicked.
fn row(ui: &mut Ui, result: &StructuralResult, is_selected: bool) -> bool {
    let (rect, response) =
        ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), Sense::click());
    let (colours, headline) = (colours(ui), result.headline());
    response.widget_info(|| WidgetInfo::selected(Role::Button, true, is_selected, &headline));
    if response.gained_focus() {
        response.scroll_to_me(None);
    }
    let fill = match (is_selected, response.hovered()) {
        (true, _) => colours.accent_wash,
        (false, true) => colours.hover,
        (false, false) => colours.field,
    };
    ui.painter().rect_filled(rect.shrink2(vec2(0.0, 1.0)), size::RADIUS, fill);
    widgets::focus_ring(ui, &response);
    let width = rect.width() - INDENT - 12.0;
    let colour = if is_selected { colours.accent } else { colours.text };
    let title = truncated_galley(ui, &headline, (theme::semibold(14.0), colour), width, 1);
    let small = (theme::regular(size::SMALL_TEXT), colours.muted);
    let meaning = truncated_galley(ui, &result.meaning, small, width, 2);
    let top = rect.min + vec2(INDENT, (ROW_HEIGHT - title.size().y - meaning.size().y - 2.0) / 2.0);
    let neutral = if is_selected { colours.accent } else { colours.faint };
    let (icon, tint) = match (result.answer, result.holds()) {
        (None, _) if result.places.is_empty() => (icons::TRANSITION, neutral),
        (None, _) => (if is_selected { icons::TOKEN } else { icons::PLACE }, neutral),
        (_, Some(true)) => (icons::TICK, colours.success),
        (_, Some(false)) => (icons::CLOSE, colours.warning),
        (_, None) => (icons::INFO, colours.muted),
    };
    icon.paint(ui.painter(), top + vec2(-INDENT / 2.0, title.size().y / 2.0), size::ICON, tint);
    ui.painter().galley(top + vec2(0.0, title.size().y + 2.0), meaning, colours.muted);
    ui.painter().galley(top, title, colour);
    response.clicked()
}

fn details(
    ui: &mut Ui,
    context: &mut ViewContext,
    structure: &Structure,
    section: &Section,
    index: usize,
) {
    let result = &section.results[index];
    let text = ScrollArea::vertical().id_salt("details").max_height(120.0);
    text.min_scrolled_height(120.0).show(ui, |ui| {
        widgets::heading(ui, &result.headline());
        let evaluate = |marking| structure.evaluate(section.topic, index, marking);
        if let Some(value) = context.marking().and_then(evaluate) {
            ui.colored_label(colours(ui).accent, value);
        }
        ui.label(&result.meaning);
    });
    let is_playable = section.topic != Topic::Workflow || structure.workflow.starts_with_one_token;
    if let Some(witness) = result.witness.as_ref().filter(|steps| !steps.is_empty())
        && ui.add_enabled(is_playable, egui::Button::new("Play the witness")).clicked()
    {
        context.play(witness);
    }
}
