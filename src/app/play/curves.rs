//! Which curves are plotted: the net's own choice or a default, and the lists that change it.

use egui::{ScrollArea, Ui};

use super::charts::Chart;
use crate::app::theme::size;
use crate::app::{icons, widgets};
use crate::drawing::Hue;
use crate::engine::{Model, PlaceIx};
use crate::net::{Net, Plots, Series};
use crate::playback::{Quantity, State};
use crate::text::brief;

/// How many curves a chart starts with.
const USUAL: usize = 5;
/// More than this cannot be told apart, and each costs the run something.
const MOST: usize = 16;
/// Of a colour set larger than this, only the values in the place are on offer.
const LISTED_COLOURS: u64 = 32;

/// A curve as a chart shows it.
pub struct Trace {
    pub name: String,
    pub quantity: Quantity,
    pub hue: Hue,
    /// Its long-run value, while that is known and asked for.
    pub exact: Option<f64>,
}

/// Those of the net's curves that still name something.
pub fn chosen(chart: Chart, net: &Net, model: &Model) -> Vec<Trace> {
    let quantities: Vec<_> = match (chart, &net.plots) {
        (Chart::Markings, Plots { markings: Some(series), .. }) => {
            series.iter().filter_map(|series| Quantity::of(model, series)).collect()
        }
        (Chart::Throughput, Plots { throughput: Some(names), .. }) => names
            .iter()
            .filter_map(|name| model.transition_named(name))
            .map(Quantity::Firings)
            .collect(),
        (Chart::Markings, _) => model.place_indices().take(USUAL).map(Quantity::Tokens).collect(),
        (Chart::Throughput, _) => {
            model.transition_indices().take(USUAL).map(Quantity::Firings).collect()
        }
    };
    let mut traces: Vec<Trace> = Vec::new();
    for quantity in quantities.into_iter().take(MOST) {
        // A colour keeps the hue of its tokens, unless another curve has it.
        let own = colour_text(model, &quantity).map(|text| Hue::of(&text));
        let mut hues = own.into_iter().chain((0..MOST).map(Hue::nth));
        let hue = hues.find(|hue| traces.iter().all(|trace| trace.hue != *hue));
        let hue = hue.unwrap_or(Hue::nth(traces.len()));
        traces.push(Trace { name: name(net, model, &quantity), quantity, hue, exact: None });
    }
    traces
}

fn colour_text(model: &Model, quantity: &Quantity) -> Option<String> {
    let Quantity::TokensOf(place, value) = quantity else { return None };
    Some(model.places[*place].colour.as_ref()?.show(value))
}

fn name(net: &Net, model: &Model, quantity: &Quantity) -> String {
    let name = match *quantity {
        Quantity::Firings(t) => return model.transition_title(net, t),
        Quantity::Tokens(place) | Quantity::TokensOf(place, _) => model.place_title(net, place),
    };
    colour_text(model, quantity).map_or_else(|| name.clone(), |colour| format!("{name}: {colour}"))
}

/// Writes a chart's choice of curves into the net.
pub fn keep(chart: Chart, quantities: &[Quantity], model: &Model, plots: &mut Plots) {
    let (mut series, mut transitions) = (Vec::new(), Vec::new());
    for quantity in quantities {
        match *quantity {
            Quantity::Firings(t) => transitions.push(model.transitions[t].name.clone()),
            Quantity::Tokens(place) | Quantity::TokensOf(place, _) => {
                let place = model.places[place].name.clone();
                series.push(Series { place, colour: colour_text(model, quantity) });
            }
        }
    }
    match chart {
        Chart::Markings => plots.markings = Some(series),
        Chart::Throughput => plots.throughput = Some(transitions),
    }
}

/// The list to tick curves in; gives the new choice if it is changed.
pub fn chooser(
    ui: &mut Ui,
    chart: Chart,
    traces: &[Trace],
    net: &Net,
    model: &Model,
    state: &State,
) -> Option<Vec<Quantity>> {
    ui.set_width(240.0);
    let id = ui.make_persistent_id("filter");
    let mut filter: String = ui.data(|data| data.get_temp(id)).unwrap_or_default();
    let mut offers = offers(chart, traces, model, state);
    if offers.len() > 12 || !filter.is_empty() {
        widgets::text_field(ui, "Find a curve", &mut filter, "Find");
        let wanted = filter.to_lowercase();
        offers.retain(|offer| {
            wanted.is_empty() || name(net, model, offer).to_lowercase().contains(&wanted)
        });
    }
    ui.data_mut(|data| data.insert_temp(id, filter));

    let mut toggled = None;
    ui.spacing_mut().item_spacing.y = 0.0;
    let list = ScrollArea::vertical().max_height(320.0).min_scrolled_height(320.0);
    list.show_rows(ui, size::CONTROL, offers.len(), |ui, visible| {
        for offer in &offers[visible] {
            let on = traces.iter().any(|trace| trace.quantity == *offer);
            let row = |ui: &mut Ui| {
                widgets::row_button(
                    ui,
                    on.then_some(icons::TICK),
                    &name(net, model, offer),
                    "",
                    false,
                )
            };
            if ui.add_enabled(on || traces.len() < MOST, row).clicked() {
                toggled = Some((offer.clone(), on));
            }
        }
    });
    let (toggled, was_on) = toggled?;
    let others =
        traces.iter().map(|trace| trace.quantity.clone()).filter(|other| *other != toggled);
    Some(others.chain((!was_on).then(|| toggled.clone())).collect())
}

fn offers(chart: Chart, traces: &[Trace], model: &Model, state: &State) -> Vec<Quantity> {
    let colours = |place: PlaceIx| {
        let set = model.places[place].colour.as_ref().filter(|set| !set.is_unit())?;
        let all = set.size().filter(|&size| size <= LISTED_COLOURS).and_then(|_| set.values().ok());
        let mut values = all.map_or_else(Vec::new, |all| all.to_vec());
        let present = state.places.get(place.get())?.groups.iter().map(|group| &group.value);
        // A drawn real never comes again, so its curve would say nothing.
        let present = present.filter(|value| brief(&set.show(value)) == set.show(value));
        let plotted = traces.iter().filter_map(|trace| match &trace.quantity {
            Quantity::TokensOf(p, value) if *p == place => Some(value),
            _ => None,
        });
        values.extend(present.chain(plotted).cloned());
        values.sort();
        values.dedup();
        Some(values.into_iter().map(move |value| Quantity::TokensOf(place, value)))
    };
    match chart {
        Chart::Throughput => model.transition_indices().map(Quantity::Firings).collect(),
        Chart::Markings => {
            let of_place =
                |p| [Quantity::Tokens(p)].into_iter().chain(colours(p).into_iter().flatten());
            model.place_indices().flat_map(of_place).collect()
        }
    }
}
