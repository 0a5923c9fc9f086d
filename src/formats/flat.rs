//! A net as a format without colours, modules or expressions can hold it. What would change which
//! markings can be reached is refused, and each writer decides about time.

use std::sync::Arc;

use indexmap::IndexMap;

use super::{FileError, Omissions};
use crate::engine::{Model, Options, compile};
use crate::lang::Stamp;
use crate::net::{ArcKind, Net, Plots, Policy, Timing, Transition};

/// In the order of the model, with names qualified by their instances.
pub struct Flat<'n> {
    pub places: Vec<FlatPlace<'n>>,
    pub transitions: Vec<FlatTransition<'n>>,
    /// The description, then the notes.
    pub texts: Vec<&'n str>,
    /// What the format cannot hold; a writer adds its own before it calls `accept`.
    pub refusals: Omissions,
}

pub struct FlatPlace<'n> {
    pub name: String,
    pub label: &'n str,
    pub tokens: u64,
    pub capacity: Option<u64>,
}

pub struct FlatTransition<'n> {
    pub name: String,
    pub drawn: &'n Transition,
    /// `None` for a time that is not a constant.
    pub timing: Timing<Option<f64>>,
    pub has_one_server: bool,
    /// Weights by position of the place, with parallel arcs merged.
    pub arcs: IndexMap<(usize, ArcKind), u64>,
}

impl<'n> Flat<'n> {
    pub fn new(net: &'n Net, omissions: &mut Omissions) -> Result<Self, FileError> {
        let model = model(net)?;
        let notes = net.pages().flat_map(|(_, page)| page.notes.values()).map(|note| &note.text);
        let texts = [&net.description].into_iter().chain(notes).map(|text| text.trim());
        let mut flat = Self {
            places: Vec::new(),
            transitions: Vec::new(),
            texts: texts.filter(|text| !text.is_empty()).collect(),
            refusals: Omissions::default(),
        };
        flat.add_places(net, &model);
        flat.add_transitions(net, &model, omissions);
        report(net, omissions);
        Ok(flat)
    }

    /// Fails if anything was refused, naming every element.
    pub fn accept(&mut self, format: &str) -> Result<(), FileError> {
        let refusals = std::mem::take(&mut self.refusals).into_vec();
        if refusals.is_empty() {
            return Ok(());
        }
        let all: Vec<_> = refusals.iter().map(ToString::to_string).collect();
        Err(FileError::new(format!(
            "{format} cannot hold this net. {}",
            all.join(" ").trim_end_matches('.')
        ))
        .help("Change these elements, or choose a format that keeps them, such as PNML"))
    }

    pub fn describe_arc(&self, t: usize, p: usize, kind: ArcKind) -> String {
        let (place, transition) = (&self.places[p].name, &self.transitions[t].name);
        match kind {
            ArcKind::Output => format!("{transition} to {place}"),
            _ => format!("{place} to {transition}"),
        }
    }

    fn add_places(&mut self, net: &'n Net, model: &Model) {
        for place in &model.places {
            if place.colour.is_some() {
                self.refusals.add("Coloured places", &place.name);
            } else if place.starts_at_random() {
                self.refusals.add("Random initial markings", &place.name);
            } else if place.initial.iter().any(|batch| batch.stamp != Stamp::Now) {
                self.refusals.add("Initial tokens with timestamps", &place.name);
            }
            let drawn = net.page(place.page).and_then(|page| page.places.get(&place.id));
            self.places.push(FlatPlace {
                name: place.name.clone(),
                label: drawn.map_or("", |drawn| &drawn.label),
                tokens: place.initial.iter().map(|batch| batch.count).fold(0, u64::saturating_add),
                capacity: place.capacity,
            });
        }
    }

    fn add_transitions(&mut self, net: &'n Net, model: &Model, omissions: &mut Omissions) {
        for transition in &model.transitions {
            let page = net.page(transition.page);
            let Some(drawn) = page.and_then(|page| page.transitions.get(&transition.id)) else {
                continue;
            };
            let name = &transition.name;
            if !drawn.guard.trim().is_empty() {
                self.refusals.add("Guards", name);
            }
            if !drawn.action.trim().is_empty() {
                omissions.add("Actions were left out", name);
            }
            if !matches!(drawn.weight.trim(), "" | "1" | "1.0") {
                omissions.add("Weights in conflicts were left out", name);
            }
            let t = self.transitions.len();
            self.transitions.push(FlatTransition {
                name: name.clone(),
                drawn,
                timing: transition.timing.map(|time| time.constant()?.as_f64()),
                has_one_server: transition.servers == 1 || !transition.timing.has_servers(),
                arcs: IndexMap::new(),
            });
            for arc in transition.arcs.iter().filter(|arc| model.places[arc.place].colour.is_none())
            {
                let (p, kind) = (arc.place.get(), arc.kind);
                let refusal = match (kind, arc.weight()) {
                    (ArcKind::Reset, _) => "Reset arcs",
                    (ArcKind::Interrupt, _) => "Interrupt arcs",
                    (_, None) => "Weights that vary or have a timestamp",
                    (_, Some(weight)) => {
                        self.transitions[t].join(p, kind, weight);
                        continue;
                    }
                };
                self.refusals.add(refusal, self.describe_arc(t, p, kind));
            }
        }
    }
}

impl FlatTransition<'_> {
    pub fn join(&mut self, p: usize, kind: ArcKind, weight: u64) {
        if kind == ArcKind::Inhibitor {
            let bound = self.arcs.entry((p, kind)).or_insert(weight);
            *bound = weight.min(*bound);
        } else if weight > 0 {
            let sum = self.arcs.entry((p, kind)).or_default();
            *sum = sum.saturating_add(weight);
        }
    }

    /// 0 without such an arc.
    pub fn weight(&self, p: usize, kind: ArcKind) -> u64 {
        self.arcs.get(&(p, kind)).copied().unwrap_or_default()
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

fn report(net: &Net, omissions: &mut Omissions) {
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
