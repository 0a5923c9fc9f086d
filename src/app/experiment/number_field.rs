//! The number fields of a study.

use std::ops::RangeInclusive;

use egui::emath::Numeric;
use egui::{Key, Ui, vec2};

use crate::app::context::constants::number;
use crate::app::theme::size;
use crate::app::widgets;

/// A field whose value changes as the user types, so that running or saving uses what it shows.
/// Escape, or text that is not a number, restores the previous value.
pub struct NumberField<'a> {
    pub name: &'a str,
    pub width: f32,
    pub range: RangeInclusive<f64>,
    /// The change for two points of dragging.
    pub step: f64,
}

impl NumberField<'_> {
    /// Shows the field, and returns the new value if it has changed.
    pub fn show<N: Numeric>(self, ui: &mut Ui, value: N) -> Option<N> {
        let shown = value.to_f64();
        let key = ui.make_persistent_id(("before typing", self.name));
        let before = ui.data_mut(|data| data.remove_temp(key)).unwrap_or(shown);
        let parse = widgets::number_parser(ui.ctx(), N::INTEGRAL);
        let mut edited = shown;
        let field = number(ui.ctx(), &mut edited, self.step)
            .range(self.range)
            .update_while_editing(true)
            .custom_parser(move |text| parse(text).or(Some(before)));
        let field = if N::INTEGRAL {
            field.max_decimals(0).custom_formatter(|count, _| format!("{count:.0}"))
        } else {
            field
        };
        let field = ui.add_sized(vec2(self.width, size::CONTROL), field).accessible_name(self.name);
        if field.has_focus() {
            ui.data_mut(|data| _ = data.insert_temp(key, before));
        } else if field.lost_focus() && ui.input(|input| input.key_pressed(Key::Escape)) {
            edited = before;
        }
        (edited != shown).then(|| N::from_f64(edited))
    }
}
