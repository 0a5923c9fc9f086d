//! Compiles one place and its initial marking.

use rand::SeedableRng;

use super::flatten::{FlatNet, FlatPlace};
use super::{Report, count};
use crate::engine::PartitionIx;
use crate::engine::model::PlaceModel;
use crate::engine::state::initial_tokens;
use crate::lang::{ColourSet, Declarations, Random, Scope};
use crate::net::{Diagnostic, Element, Field, Queue, Site};

/// Returns `None` only if the colour set is unknown, since then the place's arcs cannot be checked.
pub fn compile(
    place: &FlatPlace,
    flat: &FlatNet,
    declarations: &Declarations,
    report: &mut Report,
) -> Option<PlaceModel> {
    let drawn = place.drawn;
    let page = flat.instances[place.instance].page;
    let colour = match drawn.colour.trim() {
        "" => None,
        name => {
            let site = Site::Element(page, Element::Place(place.id), Field::Colour);
            Some(report.accept(site, declarations.colour_set(name))?)
        }
    };
    let names = flat.names(place.instance);
    let capacity = drawn.capacity.as_ref().and_then(|text| {
        let site = Site::Element(page, Element::Place(place.id), Field::Capacity);
        count::evaluate(text, Scope::new(declarations, &names), site, report)
    });
    let mut model = PlaceModel {
        name: place.name.to_string(),
        page,
        id: place.id,
        queue: if colour.is_some() { drawn.queue } else { Queue::Any },
        keeps_stamps: colour.as_ref().is_none_or(ColourSet::is_timed),
        colour,
        capacity,
        initial: Vec::new(),
        random_initial: None,
        reach: 1,
        binders: Vec::new(),
        readers: Vec::new(),
        interrupts: Vec::new(),
        part: PartitionIx::FIRST,
        has_fast_path: false,
        is_persistent: false,
    };
    if !drawn.initial.trim().is_empty() {
        let scope = Scope::new(declarations, &names);
        compile_initial_marking(&mut model, &drawn.initial, scope, flat, report);
    }
    Some(model)
}

fn compile_initial_marking(
    place: &mut PlaceModel,
    text: &str,
    mut scope: Scope,
    flat: &FlatNet,
    report: &mut Report,
) {
    let site = place.site(Field::Initial);
    let tokens = flat.numerals.tokens(&mut scope, text, place.colour.as_ref());
    let Some(tokens) = report.accept(site, tokens) else {
        return;
    };
    if let Some(variable) = scope.variables().first() {
        let message = format!("the variable {} has no value before the run starts", variable.name);
        return report.error(site, message, "write the tokens out, or use a val");
    }
    if !tokens.uses().places.is_empty() || !tokens.uses().transitions.is_empty() {
        let message = "an initial marking cannot depend on other places or on firings";
        return report.error(site, message, "declare a val and use it in both places");
    }
    if tokens.is_stamped() {
        warn_if_untimed(place, site, report);
    }
    match initial_tokens(place, &tokens, &mut Random::seed_from_u64(0)) {
        Ok(batches) => place.initial = batches,
        Err(fault) => report.add(Diagnostic::error(site, fault.to_string())),
    }
    place.initial.shrink_to_fit();
    place.random_initial = tokens.uses().random.then_some(tokens);
}

pub fn warn_if_untimed(place: &PlaceModel, site: Site, report: &mut Report) {
    if let Some(colour) = place.colour.as_ref().filter(|colour| !colour.is_timed()) {
        let set = colour.name();
        let message =
            format!("the delay is lost in {}, whose colour set {set} is not timed", place.name);
        report.warning(site, message, format!("add the word timed to the declaration of {set}"));
    }
}
