//! Flattens a net for a format that must keep its behaviour. What would change which markings are
//! reachable is refused, and each writer decides about time.

use std::sync::Arc;

use super::{FlatNet, FlatPlace};
use crate::engine::{Model, Options, PlaceIx, compile};
use crate::formats::{FileError, Omissions};
use crate::lang::Stamp;
use crate::net::{ArcKind, Net, Plots, Policy, Servers, Transition};

/// Returns the nodes in the order of the model, with names qualified by their instances. What no
/// flat format can hold goes into `refusals`, to which a writer adds its own.
pub fn flatten(
    net: &Net,
    omissions: &mut Omissions,
    refusals: &mut Omissions,
) -> Result<FlatNet, FileError> {
    let model = model(net)?;
    let mut flat = FlatNet::default();
    for p in model.place_indices() {
        let place = &model.places[p];
        if place.colour.is_some() {
            refusals.add("Coloured places", &place.name);
        } else if place.starts_at_random() {
            refusals.add("Random initial markings", &place.name);
        } else if place.initial.iter().any(|batch| batch.stamp != Stamp::Now) {
            refusals.add("Initial tokens with timestamps", &place.name);
        }
        let drawn = net.page(place.page).and_then(|page| page.places.get(&place.id));
        let label = drawn.map(|drawn| drawn.label.clone()).unwrap_or_default();
        flat.add_place(FlatPlace { label, ..FlatPlace::from_model(&model, p) });
    }
    for transition in &model.transitions {
        let page = net.page(transition.page);
        let Some(drawn) = page.and_then(|page| page.transitions.get(&transition.id)) else {
            continue;
        };
        let name = &transition.name;
        if !drawn.guard.trim().is_empty() {
            refusals.add("Guards", name);
        }
        if !drawn.action.trim().is_empty() {
            omissions.add("Actions were left out", name);
        }
        if !matches!(drawn.weight.trim(), "" | "1" | "1.0") {
            omissions.add("Weights in conflicts were left out", name);
        }
        let timing = transition.timing.map(|time| {
            let constant = time.constant().and_then(|value| value.as_f64());
            constant.map(|time| time.to_string()).unwrap_or_default()
        });
        let servers = timing.has_servers().then(|| Servers::Count(transition.servers.to_string()));
        let t = flat.add_transition(Transition {
            name: name.clone(),
            timing,
            servers,
            ..drawn.clone()
        });
        for arc in transition.arcs.iter().filter(|arc| model.places[arc.place].colour.is_none()) {
            let key = (arc.place.get(), t, arc.kind);
            let refusal = match (arc.kind, arc.weight()) {
                (ArcKind::Reset, _) => "Reset arcs",
                (ArcKind::Interrupt, _) => "Interrupt arcs",
                (_, None) => "Weights that vary or have a timestamp",
                (kind, Some(weight)) => {
                    if weight > 0 || kind == ArcKind::Inhibitor {
                        flat.add_arc(key, weight);
                    }
                    continue;
                }
            };
            refusals.add(refusal, flat.describe_arc(key));
        }
    }
    report_omissions(net, omissions);
    Ok(flat)
}

/// Fails if anything was refused, naming every element.
pub fn check_refusals(refusals: Omissions, format: &str) -> Result<(), FileError> {
    let sentences: Vec<_> = refusals.into_vec().iter().map(ToString::to_string).collect();
    if sentences.is_empty() {
        return Ok(());
    }
    let reasons = sentences.join(" ");
    Err(FileError::new(format!("{format} cannot hold this net. {}", reasons.trim_end_matches('.')))
        .help("Change these elements, or choose a format that keeps them, such as PNML"))
}

/// Returns the net's description and then its notes, except blank ones.
pub fn texts(net: &Net) -> impl Iterator<Item = &str> {
    let notes = net.pages().flat_map(|(_, page)| page.notes.values()).map(|note| &note.text);
    let texts = [&net.description].into_iter().chain(notes).map(|text| text.trim());
    texts.filter(|text| !text.is_empty())
}

impl FlatPlace {
    /// Takes the place's qualified name, capacity and number of initial tokens from the model.
    pub fn from_model(model: &Model, p: PlaceIx) -> Self {
        let place = &model.places[p];
        let tokens = place.initial.iter().map(|batch| batch.count).fold(0, u64::saturating_add);
        Self { name: place.name.clone(), tokens, capacity: place.capacity, ..Self::default() }
    }
}

fn model(net: &Net) -> Result<Arc<Model>, FileError> {
    let compiled = compile(net, &Options::default());
    compiled.model.ok_or_else(|| {
        let first = compiled.diagnostics.first();
        let fault =
            first.map(|fault| format!(" in {}: {}", fault.site.describe(net), fault.message));
        FileError::new(format!("the net has an error{}", fault.unwrap_or_default()))
            .help("Correct it first, since this format needs the values of the inscriptions")
    })
}

fn report_omissions(net: &Net, omissions: &mut Omissions) {
    for (_, page) in net.pages() {
        let mut places = page.places.values();
        if places.any(|p| p.at.is_some()) || page.transitions.values().any(|t| t.at.is_some()) {
            omissions.note("The format holds no drawing");
        }
        for instance in page.instances.values() {
            omissions.add("Instances of modules were replaced by their contents", &instance.name);
        }
        for place in page.places.values().filter(|place| !place.fusion.is_empty()) {
            omissions.add("Each fusion set became one place", &place.fusion);
        }
    }
    for module in net.unused_modules() {
        omissions.add("Unused modules were left out", &net.modules[&module].name);
    }
    if !net.declarations.trim().is_empty() {
        omissions
            .note("The declarations were left out, and their values written where they are used");
    }
    let monitors = net.monitors.iter().map(|monitor| &monitor.name);
    for name in monitors.chain(net.measures.iter().map(|measure| &measure.name)) {
        omissions.add("Monitors and measures were left out", name);
    }
    for study in &net.studies {
        omissions.add("Studies were left out", &study.name);
    }
    if net.policy != Policy::default() {
        omissions.note("The conflict policy was left out");
    }
    if net.plots != Plots::default() {
        omissions.note("The choice of plots was left out");
    }
}
