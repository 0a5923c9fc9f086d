//! The net's constants as sliders. Moving one rewrites its literal in the declarations.

use std::collections::HashMap;

use egui::{
    Align, DragValue, Frame, Label, Layout, Margin, RichText, ScrollArea, Slider, SliderClamping,
    Ui, vec2,
};

use crate::app::theme::{colours, size};
use crate::app::{theme, widgets};
use crate::editor::Editor;
use crate::experiment::{Constant, Scale, constants};

const FIELD_WIDTH: f32 = 58.0;
const ROW_HEIGHT: f32 = 24.0;
/// Below this height the sliders start collapsed, to leave room for the enabled transitions.
const MIN_OPEN_HEIGHT: f32 = 520.0;

#[derive(Default)]
pub struct Sliders {
    /// The declarations that `constants` were read from.
    text: String,
    constants: Vec<Constant>,
    /// The sliders' scales, by name and whether the constant is an integer. A scale is kept while
    /// it contains the value, so that it does not move under the pointer.
    scales: HashMap<(String, bool), Scale>,
    /// Whether the section in Play mode is open, or `None` until the user toggles it.
    open: Option<bool>,
}

impl Sliders {
    pub fn constants(&mut self, editor: &Editor) -> &[Constant] {
        if self.text != editor.net().declarations {
            self.text.clone_from(&editor.net().declarations);
            self.constants = constants(&self.text);
        }
        &self.constants
    }

    /// Shows the sliders in a collapsible section of a side panel, unless there is no constant.
    pub fn section(&mut self, ui: &mut Ui, editor: &mut Editor) {
        if self.constants(editor).is_empty() {
            return;
        }
        Frame::new().inner_margin(Margin::symmetric(size::PADDING, 2)).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            let was_open = self.open.unwrap_or(ui.available_height() > MIN_OPEN_HEIGHT);
            let open = widgets::disclosure(ui, "Constants", &mut { was_open });
            if open != was_open {
                self.open = Some(open);
            }
            if open {
                let area = ScrollArea::vertical().id_salt("constants").min_scrolled_height(0.0);
                area.max_height(3.5 * (ROW_HEIGHT + 2.0)).show(ui, |ui| self.show(ui, editor));
            }
        });
        ui.add(egui::Separator::default().spacing(0.0));
    }

    pub fn show(&mut self, ui: &mut Ui, editor: &mut Editor) {
        self.constants(editor);
        ui.scope(|ui| {
            ui.spacing_mut().item_spacing = vec2(6.0, 2.0);
            ui.spacing_mut().interact_size.y = ROW_HEIGHT;
            ui.spacing_mut().button_padding = vec2(4.0, 2.0);
            for constant in &self.constants {
                let key = (constant.name.clone(), constant.is_integer);
                let scale = self.scales.entry(key).or_insert_with(|| constant.scale());
                if !scale.range.contains(&constant.value) && ui.ctx().dragged_id().is_none() {
                    *scale = constant.scale();
                }
                let row = |ui: &mut Ui| ui.horizontal(|ui| row(ui, constant, scale)).inner;
                if let Some(value) = ui.push_id(&constant.name, row).inner {
                    let field = widgets::field_key(ui.ctx());
                    editor.edit_field(field, |edit| edit.set_constant(&constant.name, value));
                }
            }
        });
    }
}

/// Shows one constant's slider and field, and returns the value that the user sets.
fn row(ui: &mut Ui, constant: &Constant, scale: &Scale) -> Option<f64> {
    let name_width = ((ui.available_width() - FIELD_WIDTH) * 0.48).floor();
    let layout = Layout::left_to_right(Align::Center);
    ui.allocate_ui_with_layout(vec2(name_width, ROW_HEIGHT), layout, |ui| {
        ui.set_min_width(name_width);
        let name = ui.add(Label::new(RichText::new(&constant.name).font(theme::code())).truncate());
        if !constant.comment.is_empty() {
            name.on_hover_text(&constant.comment);
        }
    });

    let mut dragged = constant.value;
    let slider = ui.scope(|ui| {
        let colours = colours(ui);
        ui.spacing_mut().slider_width = ui.available_width() - FIELD_WIDTH - 6.0;
        ui.spacing_mut().slider_rail_height = 4.0;
        ui.spacing_mut().interact_size.y = 16.0;
        let visuals = ui.visuals_mut();
        visuals.selection.bg_fill = colours.accent;
        visuals.widgets.inactive.bg_fill = colours.hover;
        let slider = Slider::new(&mut dragged, scale.range.clone()).clamping(SliderClamping::Never);
        let slider = slider.step_by(scale.step).smart_aim(false).show_value(false);
        ui.add(slider.handle_shape(egui::style::HandleShape::Circle))
    });
    let slider = slider.inner.accessible_name(format!("Slide {}", constant.name));

    let mut typed = constant.value;
    let field = number(ui.ctx(), &mut typed, scale.step);
    let field = ui.add_sized(vec2(FIELD_WIDTH, ROW_HEIGHT), field).accessible_name(&constant.name);
    // A change in the last frame of a drag is ignored, since it would be a separate undo step.
    let is_ending = slider.drag_stopped() && !ui.input(|input| input.pointer.any_pressed());
    if slider.changed() && !is_ending {
        Some(dragged.clamp(*scale.range.start(), *scale.range.end()))
    } else {
        field.changed().then_some(typed)
    }
}

/// Creates a number field that shows every digit, and applies typed text only when typing ends.
pub fn number<'a>(ctx: &egui::Context, value: &'a mut f64, step: f64) -> DragValue<'a> {
    let text = |value: f64, _| match value.abs() {
        size if size != 0.0 && !(1e-4..1e9).contains(&size) => format!("{value:e}"),
        _ => value.to_string(),
    };
    let field = widgets::number_field(ctx, value).speed(step / 2.0).update_while_editing(false);
    field.custom_formatter(text).clamp_existing_to_range(false)
}
