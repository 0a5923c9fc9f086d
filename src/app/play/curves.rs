//! The list in which the user ticks the curves to plot.

use egui::{ScrollArea, Ui};

use crate::app::theme::size;
use crate::app::{icons, widgets};
use crate::engine::Model;
use crate::net::Net;
use crate::playback::plot::curves::{self, MAX_CURVES};
use crate::playback::plot::{PlotKind, PlottedCurve};
use crate::playback::{Quantity, State};

/// A longer list gets a search field.
const SHORT_LIST: usize = 12;

/// Returns the new choice, if the user changed it.
pub fn chooser(
    ui: &mut Ui,
    kind: PlotKind,
    plotted: &[PlottedCurve],
    net: &Net,
    model: &Model,
    state: &State,
) -> Option<Vec<Quantity>> {
    ui.set_width(240.0);
    let name = |quantity: &Quantity| curves::name(net, model, quantity);
    let id = ui.make_persistent_id("filter");
    let mut filter: String = ui.data(|data| data.get_temp(id)).unwrap_or_default();
    let mut available = curves::available(kind, plotted, model, state);
    if available.len() > SHORT_LIST || !filter.is_empty() {
        widgets::text_field(ui, "Find a curve", &mut filter, "Find");
    }
    if !filter.is_empty() {
        let wanted = filter.to_lowercase();
        available.retain(|quantity| name(quantity).to_lowercase().contains(&wanted));
    }
    ui.data_mut(|data| data.insert_temp(id, filter));

    let mut choice = None;
    ui.spacing_mut().item_spacing.y = 0.0;
    let list = ScrollArea::vertical().max_height(320.0).min_scrolled_height(320.0);
    list.show_rows(ui, size::CONTROL, available.len(), |ui, visible| {
        for quantity in &available[visible] {
            let is_plotted = plotted.iter().any(|curve| curve.quantity == *quantity);
            let tick = is_plotted.then_some(icons::TICK);
            let row = |ui: &mut Ui| widgets::row_button(ui, tick, &name(quantity), "", false);
            if ui.add_enabled(is_plotted || plotted.len() < MAX_CURVES, row).clicked() {
                let mut chosen: Vec<_> =
                    plotted.iter().map(|curve| curve.quantity.clone()).collect();
                if is_plotted {
                    chosen.retain(|other| other != quantity);
                } else {
                    chosen.push(quantity.clone());
                }
                choice = Some(chosen);
            }
        }
    });
    choice
}
