//! Flattens a net to what other tools see of it: one page of places, transitions and weights.
//! Nothing is refused, because the file also holds the whole net.

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use crate::engine::{Model, Options, compile};
use crate::formats::Omissions;
use crate::formats::flat::{FlatNet, FlatPlace};
use crate::formats::pnml::labels::count;
use crate::lang::literal_token_count;
use crate::net::{Arc, ArcKind, Net, Page, Place, Plots, Point, Policy, Queue, Timing, Transition};

/// The vertical gap between the copies of pages, which are stacked.
const GAP: f32 = 160.0;

/// Returns a net without read or interrupt arcs, in which no two arcs have the same ends and kind.
pub fn flatten(net: &Net, omissions: &mut Omissions) -> FlatNet {
    let mut builder = Builder { omissions, flat: FlatNet::default() };
    match compile(net, &Options::default()).model {
        Some(model) => builder.add_model(net, &model),
        None => builder.add_top_page(&net.top),
    }
    builder.report_net(net);
    replace_read_arcs(&mut builder.flat);
    builder.flat
}

struct Builder<'o> {
    omissions: &'o mut Omissions,
    flat: FlatNet,
}

impl Builder<'_> {
    fn add_model(&mut self, net: &Net, model: &Model) {
        let mut places = FxHashMap::default();
        let mut next_top = None;
        for instance in &model.instances {
            let Some(page) = net.page(instance.page) else { continue };
            let (top, bottom) = vertical_extent(page);
            let shift = Point::new(0.0, next_top.map_or(0.0, |next_top| next_top - top));
            next_top = Some(bottom + shift.y + GAP);
            if let Some(name) = instance.prefix.strip_suffix('.') {
                self.omissions
                    .add("Other tools will see these instances spelt out on one page", name);
            }
            let first_new = self.flat.places.len();
            for (id, drawn) in &page.places {
                let p = instance.places[id];
                places.entry(p).or_insert_with(|| {
                    let place = &model.places[p];
                    if place.starts_at_random() {
                        let what = "Other tools will see one draw of the random initial marking of";
                        self.omissions.add(what, &place.name);
                    }
                    if place.starts_late() {
                        self.report_hidden("the timestamps on", &place.name);
                    }
                    let at = drawn.at.map(|at| at + shift);
                    self.add_place(FlatPlace { at, ..FlatPlace::from_model(model, p) }, drawn)
                });
            }
            for (id, drawn) in &page.transitions {
                let transition = &model.transitions[instance.transitions[id]];
                let t = self.add_transition(&transition.name, drawn, shift);
                for arc in &transition.arcs {
                    let (drawn, p) = (&page.arcs[&arc.id], places[&arc.place]);
                    if arc.is_stamped() {
                        self.report_hidden("the delays on the arcs of", &transition.name);
                    }
                    // The bends of an arc to a port lead to where the port was.
                    let bends = if p >= first_new { &drawn.bends[..] } else { &[] };
                    let bends = bends.iter().map(|at| *at + shift);
                    self.add_arc((p, t), drawn, arc.fixed_size(), bends.collect());
                }
            }
        }
    }

    /// Adds the top page of a net that does not compile, with the numbers that it spells out.
    fn add_top_page(&mut self, page: &Page) {
        self.omissions.note(
            "The net has errors, so other tools will see only its top page and its literal numbers",
        );
        let number = |text: &str, blank| match text.trim() {
            "" => Some(blank),
            text => count(text).or_else(|| literal_token_count(text)),
        };
        let mut places = FxHashMap::default();
        let mut transitions = FxHashMap::default();
        for (id, place) in &page.places {
            let Place { name, label, at, .. } = place.clone();
            let capacity = place.capacity.as_deref().and_then(count);
            if capacity.is_none() && place.capacity.is_some() {
                self.report_hidden("the capacity of", &name);
            }
            let tokens = number(&place.initial, 0).unwrap_or_else(|| {
                self.report_hidden("the initial marking of", &name);
                0
            });
            places
                .insert(id, self.add_place(FlatPlace { name, label, at, tokens, capacity }, place));
        }
        for (id, drawn) in &page.transitions {
            transitions.insert(id, self.add_transition(&drawn.name, drawn, Point::default()));
        }
        for arc in page.arcs.values() {
            if let (Some(&p), Some(&t)) = (places.get(&arc.place), transitions.get(&arc.transition))
            {
                self.add_arc((p, t), arc, number(&arc.inscription, 1), arc.bends.clone());
            }
        }
    }

    fn add_place(&mut self, place: FlatPlace, drawn: &Place) -> usize {
        if !drawn.colour.is_empty() {
            let what = "Unless the net is unfolded, other tools will see tokens without colours on";
            self.omissions.add(what, &place.name);
        }
        if place.capacity.is_some() {
            let what = "Capacities are not in the standard, and many tools ignore them";
            self.omissions.add(what, &place.name);
        }
        let features =
            [(drawn.queue != Queue::Any, "the queues in"), (!drawn.label.is_empty(), LABELS)];
        self.report(&features, &place.name);
        self.flat.add_place(place)
    }

    fn add_transition(&mut self, name: &str, drawn: &Transition, shift: Point) -> usize {
        let features = [
            (drawn.timing != Timing::Immediate, "the timing of"),
            (!drawn.guard.trim().is_empty(), "the guards of"),
            (!drawn.action.trim().is_empty(), "the actions of"),
            (drawn.priority != 0, "the priorities of"),
            (!drawn.weight.trim().is_empty(), "the weights in conflicts of"),
            (!drawn.label.is_empty(), LABELS),
        ];
        self.report(&features, name);
        let at = drawn.at.map(|at| at + shift);
        self.flat.add_transition(Transition { at, ..Transition::named(name) })
    }

    fn add_arc(
        &mut self,
        (p, t): (usize, usize),
        arc: &Arc,
        weight: Option<u64>,
        bends: Vec<Point>,
    ) {
        const SPECIAL: &str =
            "Inhibitor and reset arcs are not in the standard, and some tools take them for inputs";
        let mut report = |what| self.omissions.add(what, self.flat.describe_arc((p, t, arc.kind)));
        match arc.kind {
            ArcKind::Input | ArcKind::Output => {}
            ArcKind::Read => report("Other tools will see an arc each way for these read arcs"),
            ArcKind::Inhibitor | ArcKind::Reset => report(SPECIAL),
            ArcKind::Interrupt => {
                report("Other tools will see inhibitor arcs for these interrupt arcs");
                report(SPECIAL);
            }
        }
        let weight = match arc.kind {
            ArcKind::Reset | ArcKind::Interrupt => 1,
            _ => weight.unwrap_or_else(|| {
                report("Other tools will see the weight 1 where the number of tokens is computed");
                1
            }),
        };
        let kind = if arc.kind == ArcKind::Interrupt { ArcKind::Inhibitor } else { arc.kind };
        self.flat.add_arc((p, t, kind), weight);
        self.flat.bends.entry((p, t, kind)).or_insert(bends);
    }

    fn report_net(&mut self, net: &Net) {
        let features = [
            (!net.description.is_empty(), "description"),
            (!net.declarations.trim().is_empty(), "declarations"),
            (net.pages().any(|(_, page)| !page.notes.is_empty()), "notes"),
            (net.pages().any(|(_, page)| !page.frames.is_empty()), "frames"),
            (net.policy != Policy::Random, "conflict policy"),
            (!net.monitors.is_empty(), "monitors"),
            (!net.measures.is_empty(), "measures"),
            (net.plots != Plots::default(), "plots"),
            (!net.studies.is_empty(), "studies"),
        ];
        for (_, feature) in features.into_iter().filter(|(present, _)| *present) {
            self.report_hidden("these parts of the net", feature);
        }
    }

    fn report(&mut self, features: &[(bool, &str)], name: &str) {
        for (_, what) in features.iter().filter(|(present, _)| *present) {
            self.report_hidden(what, name);
        }
    }

    fn report_hidden(&mut self, what: &str, name: &str) {
        self.omissions.add(format!("Other tools will not see {what}"), name);
    }
}

const LABELS: &str = "the labels of";

/// Turns each read arc into taking tokens and putting them back, which every tool understands.
/// The arcs between one place and one transition end up next to each other.
fn replace_read_arcs(flat: &mut FlatNet) {
    use ArcKind::{Inhibitor, Input, Output, Read, Reset};
    let old = std::mem::take(&mut flat.arcs);
    let pairs: IndexSet<_> = old.keys().map(|&(p, t, _)| (p, t)).collect();
    for (p, t) in pairs {
        let weight = |kind: ArcKind| old.get(&(p, t, kind)).copied();
        let [takes, reads, puts] = [Input, Read, Output].map(|kind| weight(kind).unwrap_or(0));
        let returned = if weight(Reset).is_some() { 0 } else { reads.saturating_sub(takes) };
        for (kind, total) in [(Input, takes.max(reads)), (Output, puts.saturating_add(returned))] {
            if total > 0 {
                flat.add_arc((p, t, kind), total);
            }
        }
        for kind in [Inhibitor, Reset] {
            if let Some(weight) = weight(kind) {
                flat.add_arc((p, t, kind), weight);
            }
        }
        if let Some(bends) = flat.bends.remove(&(p, t, Read)) {
            flat.bends.entry((p, t, Input)).or_insert(bends);
        }
    }
}

/// Returns the y coordinates of the highest and the lowest node.
fn vertical_extent(page: &Page) -> (f32, f32) {
    let nodes = page.places.values().map(|p| p.at).chain(page.transitions.values().map(|t| t.at));
    let heights = nodes.flatten().map(|at| (at.y, at.y));
    heights.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or_default()
}
