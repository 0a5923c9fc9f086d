//! What other tools see of a net: one page of places, transitions and weights.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use crate::engine::{Model, Options, compile};
use crate::formats::Omissions;
use crate::formats::pnml::labels::count;
use crate::lang::spelt_count;
use crate::net::{Arc, ArcKind, Net, Page, Place, Plots, Point, Policy, Queue, Timing, Transition};

/// Between the copies of pages, which stand below each other.
const GAP: f32 = 160.0;

#[derive(Default)]
pub struct Skeleton {
    pub name: String,
    pub places: Vec<Holder>,
    pub transitions: Vec<Bar>,
    pub links: Vec<Link>,
}

pub struct Holder {
    pub name: String,
    pub at: Option<Point>,
    pub tokens: u64,
    pub capacity: Option<u64>,
}

pub struct Bar {
    pub name: String,
    pub at: Option<Point>,
}

/// No two have the same ends and kind, as the standard asks.
pub struct Link {
    pub place: usize,
    pub transition: usize,
    pub kind: Kind,
    pub weight: u64,
    pub bends: Vec<Point>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Input,
    Output,
    Inhibitor,
    Reset,
}

/// The summed weight and the bends of each kind of arc between one place and one transition.
type Bundle = FxHashMap<ArcKind, (u64, Vec<Point>)>;

pub fn of(net: &Net, omissions: &mut Omissions) -> Skeleton {
    let mut builder =
        Builder { omissions, skeleton: Skeleton::default(), bundles: IndexMap::new() };
    match compile(net, &Options::default()).model {
        Some(model) => builder.add_model(net, &model),
        None => builder.add_top_page(&net.top),
    }
    builder.report_net(net);
    let Builder { mut skeleton, bundles, .. } = builder;
    skeleton.name.clone_from(&net.name);
    skeleton.links = bundles.into_iter().flat_map(|(ends, bundle)| links(ends, &bundle)).collect();
    skeleton
}

struct Builder<'o> {
    omissions: &'o mut Omissions,
    skeleton: Skeleton,
    bundles: IndexMap<(usize, usize), Bundle>,
}

impl Builder<'_> {
    fn add_model(&mut self, net: &Net, model: &Model) {
        let (mut places, mut free) = (FxHashMap::default(), None);
        for instance in &model.instances {
            let Some(page) = net.page(instance.page) else { continue };
            let (top, bottom) = extent(page);
            let shift = Point::new(0.0, free.map_or(0.0, |free| free - top));
            free = Some(bottom + shift.y + GAP);
            if let Some(name) = instance.prefix.strip_suffix('.') {
                self.omissions
                    .add("Other tools will see these instances spelt out on one page", name);
            }
            let first_new = self.skeleton.places.len();
            for (id, drawn) in &page.places {
                let p = instance.places[id];
                places.entry(p).or_insert_with(|| {
                    let place = &model.places[p];
                    if place.starts_at_random() {
                        let what = "Other tools will see one draw of the random initial marking of";
                        self.omissions.add(what, &place.name);
                    }
                    if place.starts_late() {
                        self.unseen("the timestamps on", &place.name);
                    }
                    let counts = place.initial.iter().map(|batch| batch.count);
                    let holder = Holder {
                        name: place.name.clone(),
                        at: drawn.at.map(|at| at + shift),
                        tokens: counts.fold(0, u64::saturating_add),
                        capacity: place.capacity,
                    };
                    self.add_place(holder, drawn)
                });
            }
            for (id, drawn) in &page.transitions {
                let transition = &model.transitions[instance.transitions[id]];
                let t = self.add_transition(&transition.name, drawn, shift);
                for arc in &transition.arcs {
                    let (drawn, p) = (&page.arcs[&arc.id], places[&arc.place]);
                    if arc.is_stamped() {
                        self.unseen("the delays on the arcs of", &transition.name);
                    }
                    // The bends of an arc to a port lead to where the port was.
                    let bends = drawn.bends.iter().filter(|_| p >= first_new).map(|at| *at + shift);
                    self.add_arc((p, t), drawn, arc.fixed_size(), bends.collect());
                }
            }
        }
    }

    /// An unfinished net can be exported too, with the numbers that it spells out.
    fn add_top_page(&mut self, page: &Page) {
        self.omissions.note(
            "The net has errors, so other tools will see only its top page and its literal numbers",
        );
        let number = |text: &str, blank| match text.trim() {
            "" => Some(blank),
            text => count(text).or_else(|| spelt_count(text)),
        };
        let (mut places, mut transitions) = (FxHashMap::default(), FxHashMap::default());
        for (id, place) in &page.places {
            let Place { name, at, .. } = place.clone();
            let capacity = place.capacity.as_deref().and_then(count);
            if capacity.is_none() && place.capacity.is_some() {
                self.unseen("the capacity of", &name);
            }
            let tokens = number(&place.initial, 0).unwrap_or_else(|| {
                self.unseen("the initial marking of", &name);
                0
            });
            places.insert(id, self.add_place(Holder { name, at, tokens, capacity }, place));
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

    fn add_place(&mut self, holder: Holder, drawn: &Place) -> usize {
        if !drawn.colour.is_empty() {
            let what = "Unless the net is unfolded, other tools will see tokens without colours on";
            self.omissions.add(what, &holder.name);
        }
        if holder.capacity.is_some() {
            let what = "Capacities are not in the standard, and many tools ignore them";
            self.omissions.add(what, &holder.name);
        }
        let features =
            [(drawn.queue != Queue::Any, "the queues in"), (!drawn.label.is_empty(), LABELS)];
        self.report(&features, &holder.name);
        self.skeleton.places.push(holder);
        self.skeleton.places.len() - 1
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
        self.skeleton
            .transitions
            .push(Bar { name: name.into(), at: drawn.at.map(|at| at + shift) });
        self.skeleton.transitions.len() - 1
    }

    fn add_arc(&mut self, ends: (usize, usize), arc: &Arc, weight: Option<u64>, bends: Vec<Point>) {
        const SPECIAL: &str =
            "Inhibitor and reset arcs are not in the standard, and some tools take them for inputs";
        let (p, t) = (&self.skeleton.places[ends.0].name, &self.skeleton.transitions[ends.1].name);
        let (from, to) = if arc.kind == ArcKind::Output { (t, p) } else { (p, t) };
        let mut tell = |what| self.omissions.add(what, format!("{from} to {to}"));
        match arc.kind {
            ArcKind::Input | ArcKind::Output => {}
            ArcKind::Read => tell("Other tools will see an arc each way for these read arcs"),
            ArcKind::Inhibitor | ArcKind::Reset => tell(SPECIAL),
            ArcKind::Interrupt => {
                tell("Other tools will see inhibitor arcs for these interrupt arcs");
                tell(SPECIAL);
            }
        }
        let weight = match arc.kind {
            ArcKind::Reset | ArcKind::Interrupt => 1,
            _ => weight.unwrap_or_else(|| {
                tell("Other tools will see the weight 1 where the number of tokens is computed");
                1
            }),
        };
        let kind = if arc.kind == ArcKind::Interrupt { ArcKind::Inhibitor } else { arc.kind };
        let merged = self.bundles.entry(ends).or_default().entry(kind);
        merged
            .and_modify(|(total, _)| match kind {
                ArcKind::Inhibitor | ArcKind::Reset => *total = weight.min(*total),
                _ => *total = weight.saturating_add(*total),
            })
            .or_insert((weight, bends));
    }

    fn report_net(&mut self, net: &Net) {
        let parts = [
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
        for (_, part) in parts.into_iter().filter(|(present, _)| *present) {
            self.unseen("these parts of the net", part);
        }
    }

    fn report(&mut self, features: &[(bool, &str)], name: &str) {
        for (_, what) in features.iter().filter(|(present, _)| *present) {
            self.unseen(what, name);
        }
    }

    fn unseen(&mut self, what: &str, name: &str) {
        self.omissions.add(format!("Other tools will not see {what}"), name);
    }
}

const LABELS: &str = "the labels of";

/// Every tool understands a read arc that is written as taking tokens and putting them back.
fn links((place, transition): (usize, usize), bundle: &Bundle) -> Vec<Link> {
    let weight = |kind| bundle.get(&kind).map(|(weight, _)| *weight);
    let bends = |kind| bundle.get(&kind).map(|(_, bends)| bends.clone());
    let [takes, reads, puts] =
        [ArcKind::Input, ArcKind::Read, ArcKind::Output].map(|kind| weight(kind).unwrap_or(0));
    let resets = weight(ArcKind::Reset);
    let returned = if resets.is_some() { 0 } else { reads.saturating_sub(takes) };
    let positive = |weight: u64| (weight > 0).then_some(weight);
    let all = [
        (Kind::Input, positive(takes.max(reads)), bends(ArcKind::Input).or(bends(ArcKind::Read))),
        (Kind::Output, positive(puts.saturating_add(returned)), bends(ArcKind::Output)),
        (Kind::Inhibitor, weight(ArcKind::Inhibitor), bends(ArcKind::Inhibitor)),
        (Kind::Reset, resets, bends(ArcKind::Reset)),
    ];
    let link = |(kind, weight, bends): (_, Option<_>, Option<_>)| {
        Some(Link { place, transition, kind, weight: weight?, bends: bends.unwrap_or_default() })
    };
    all.into_iter().filter_map(link).collect()
}

/// The heights of the highest and the lowest node.
fn extent(page: &Page) -> (f32, f32) {
    let nodes = page.places.values().map(|p| p.at).chain(page.transitions.values().map(|t| t.at));
    let heights = nodes.flatten().map(|at| (at.y, at.y));
    heights.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or_default()
}
