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

const FIELD: f32 = 58.0;
const ROW: f32 = 24.0;
/// In less height than this the sliders start folded, to leave room for what can fire.
const ROOMY: f32 = 520.0;

#[derive(Default)]
pub struct Sliders {
    /// The declarations that `constants` were read from.
    text: String,
    constants: Vec<Constant>,
    /// By name and type. A scale stays while it holds the value, so that it does not move under
    /// the pointer.
    scales: HashMap<(String, bool), Scale>,
    /// Whether the user has unfolded or folded them in Play mode.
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

    /// A folding section for the head of a side panel. It takes no room if there is no constant.
    pub fn section(&mut self, ui: &mut Ui, editor: &mut Editor) {
        if self.constants(editor).is_empty() {
            return;
        }
        Frame::new().inner_margin(Margin::symmetric(size::PADDING, 2)).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            let was_open = self.open.unwrap_or(ui.available_height() > ROOMY);
            let open = widgets::disclosure(ui, "Constants", &mut { was_open });
            if open != was_open {
                self.open = Some(open);
            }
            if open {
                let area = ScrollArea::vertical().id_salt("constants").min_scrolled_height(0.0);
                area.max_height(3.5 * (ROW + 2.0)).show(ui, |ui| self.show(ui, editor));
            }
        });
        ui.add(egui::Separator::default().spacing(0.0));
    }

    pub fn show(&mut self, ui: &mut Ui, editor: &mut Editor) {
        self.constants(editor);
        ui.scope(|ui| {
            ui.spacing_mut().item_spacing = vec2(6.0, 2.0);
            ui.spacing_mut().interact_size.y = ROW;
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
                    editor.edit_field(field, |sheet| sheet.set_constant(&constant.name, value));
                }
            }
        });
    }
}

/// Gives the value that the user sets.
fn row(ui: &mut Ui, constant: &Constant, scale: &Scale) -> Option<f64> {
    let name_width = ((ui.available_width() - FIELD) * 0.48).floor();
    ui.allocate_ui_with_layout(vec2(name_width, ROW), Layout::left_to_right(Align::Center), |ui| {
        ui.set_min_width(name_width);
        let name = ui.add(Label::new(RichText::new(&constant.name).font(theme::code())).truncate());
        if !constant.comment.is_empty() {
            name.on_hover_text(&constant.comment);
        }
    });

    let mut slid = constant.value;
    let slider = ui.scope(|ui| {
        let colours = colours(ui);
        ui.spacing_mut().slider_width = ui.available_width() - FIELD - 6.0;
        ui.spacing_mut().slider_rail_height = 4.0;
        ui.spacing_mut().interact_size.y = 16.0;
        let visuals = ui.visuals_mut();
        visuals.selection.bg_fill = colours.accent;
        visuals.widgets.inactive.bg_fill = colours.hover;
        let slider = Slider::new(&mut slid, scale.range.clone()).clamping(SliderClamping::Never);
        let slider = slider.step_by(scale.step).smart_aim(false).show_value(false);
        ui.add(slider.handle_shape(egui::style::HandleShape::Circle))
    });
    let slider = slider.inner.accessible_name(format!("Slide {}", constant.name));

    let mut typed = constant.value;
    let field = number(ui.ctx(), &mut typed, scale.step);
    let field = ui.add_sized(vec2(FIELD, ROW), field).accessible_name(&constant.name);
    // A drag is one undo step, which its last frame would no longer be a part of.
    let is_ending = slider.drag_stopped() && !ui.input(|input| input.pointer.any_pressed());
    if slider.changed() && !is_ending {
        Some(slid.clamp(*scale.range.start(), *scale.range.end()))
    } else {
        field.changed().then_some(typed)
    }
}

/// A number field that shows every digit, and takes what is typed only when the typing ends.
pub fn number<'a>(ctx: &egui::Context, value: &'a mut f64, step: f64) -> DragValue<'a> {
    let text = |value: f64, _| match value.abs() {
        size if size != 0.0 && !(1e-4..1e9).contains(&size) => format!("{value:e}"),
        _ => value.to_string(),
    };
    let field = widgets::number_field(ctx, value).speed(step / 2.0).update_while_editing(false);
    field.custom_formatter(text).clamp_existing_to_range(false)
}
