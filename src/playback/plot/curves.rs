//! Which curves are plotted: the net's own choice or a default, and those that can be added.

use crate::drawing::Hue;
use crate::engine::{Model, PlaceIx};
use crate::net::{Net, Plots, Series};
use crate::playback::{Quantity, State};
use crate::text::shorten_reals;

const DEFAULT_CURVES: usize = 5;
/// More curves than this cannot be told apart, and each one slows the run.
pub const MAX_CURVES: usize = 16;
/// For a colour set larger than this, only the values in the place are offered.
const MAX_LISTED_COLOURS: u64 = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PlotKind {
    Markings,
    Throughput,
}

pub struct PlottedCurve {
    pub name: String,
    pub quantity: Quantity,
    pub hue: Hue,
    /// The exact long-run value, if it is known and asked for.
    pub exact: Option<f64>,
}

/// Returns the curves that the net asks for, without those whose element no longer exists.
pub fn chosen(kind: PlotKind, net: &Net, model: &Model) -> Vec<PlottedCurve> {
    let quantities: Vec<_> = match (kind, &net.plots) {
        (PlotKind::Markings, Plots { markings: Some(series), .. }) => {
            series.iter().filter_map(|series| Quantity::of(model, series)).collect()
        }
        (PlotKind::Throughput, Plots { throughput: Some(names), .. }) => names
            .iter()
            .filter_map(|name| model.transition_named(name))
            .map(Quantity::Firings)
            .collect(),
        (PlotKind::Markings, _) => {
            model.place_indices().take(DEFAULT_CURVES).map(Quantity::Tokens).collect()
        }
        (PlotKind::Throughput, _) => {
            model.transition_indices().take(DEFAULT_CURVES).map(Quantity::Firings).collect()
        }
    };
    let mut curves: Vec<PlottedCurve> = Vec::new();
    for quantity in quantities.into_iter().take(MAX_CURVES) {
        // The curve of a colour keeps the hue of its tokens, unless another curve has it.
        let preferred = colour_text(model, &quantity).map(|text| Hue::of(&text));
        let mut hues = preferred.into_iter().chain((0..MAX_CURVES).map(Hue::nth));
        let unused = hues.find(|hue| curves.iter().all(|curve| curve.hue != *hue));
        let hue = unused.unwrap_or(Hue::nth(curves.len()));
        curves.push(PlottedCurve { name: name(net, model, &quantity), quantity, hue, exact: None });
    }
    curves
}

fn colour_text(model: &Model, quantity: &Quantity) -> Option<String> {
    let Quantity::TokensOf(place, value) = quantity else { return None };
    Some(model.places[*place].colour.as_ref()?.show(value))
}

pub fn name(net: &Net, model: &Model, quantity: &Quantity) -> String {
    let title = match *quantity {
        Quantity::Firings(transition) => model.transition_title(net, transition),
        Quantity::Tokens(place) | Quantity::TokensOf(place, _) => model.place_title(net, place),
    };
    match colour_text(model, quantity) {
        Some(colour) => format!("{title}: {colour}"),
        None => title,
    }
}

/// Writes a plot's choice of curves into the net.
pub fn store(kind: PlotKind, quantities: &[Quantity], model: &Model, plots: &mut Plots) {
    let mut series = Vec::new();
    let mut transitions = Vec::new();
    for quantity in quantities {
        match *quantity {
            Quantity::Firings(t) => transitions.push(model.transitions[t].name.clone()),
            Quantity::Tokens(place) | Quantity::TokensOf(place, _) => {
                let place = model.places[place].name.clone();
                series.push(Series { place, colour: colour_text(model, quantity) });
            }
        }
    }
    match kind {
        PlotKind::Markings => plots.markings = Some(series),
        PlotKind::Throughput => plots.throughput = Some(transitions),
    }
}

/// Returns everything that a plot could show in this state, including what it already shows.
pub fn available(
    kind: PlotKind,
    plotted: &[PlottedCurve],
    model: &Model,
    state: &State,
) -> Vec<Quantity> {
    if kind == PlotKind::Throughput {
        return model.transition_indices().map(Quantity::Firings).collect();
    }
    let colours = |place: PlaceIx| {
        let set = model.places[place].colour.as_ref().filter(|set| !set.is_unit())?;
        let mut values = Vec::new();
        if set.size().is_some_and(|size| size <= MAX_LISTED_COLOURS)
            && let Ok(all) = set.values()
        {
            values = all.to_vec();
        }
        let present = state.places.get(place.get())?.groups.iter().map(|group| &group.value);
        // A random real, which has to be abbreviated, never comes again, so it makes no curve.
        values.extend(
            present.filter(|value| shorten_reals(&set.show(value)) == set.show(value)).cloned(),
        );
        values.extend(plotted.iter().filter_map(|curve| match &curve.quantity {
            Quantity::TokensOf(p, value) if *p == place => Some(value.clone()),
            _ => None,
        }));
        values.sort();
        values.dedup();
        Some(values)
    };
    let mut quantities = Vec::new();
    for place in model.place_indices() {
        quantities.push(Quantity::Tokens(place));
        let values = colours(place).unwrap_or_default();
        quantities.extend(values.into_iter().map(|value| Quantity::TokensOf(place, value)));
    }
    quantities
}
