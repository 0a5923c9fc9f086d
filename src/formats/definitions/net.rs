//! Defines the net as sets and functions. An extension is mentioned only if the net uses it.

use indexmap::{IndexMap, IndexSet};

use super::{GAP, Line, Notation, Section, maths, name, words};
use crate::drawing::timing_text;
use crate::engine::{PlaceIx, TransitionIx};
use crate::net::{ArcKind, Element, Field, Queue, Site, Transition};

/// Identifies the arcs of one kind between two nodes, which count as one.
type ArcKey = (ArcKind, PlaceIx, TransitionIx);

#[derive(Default)]
struct Weight {
    fixed: u64,
    inscriptions: Vec<String>,
}

impl Weight {
    fn is_one(&self) -> bool {
        self.fixed == 1 && self.inscriptions.is_empty()
    }

    fn written(&self) -> Line {
        if self.inscriptions.is_empty() {
            return maths(self.fixed.to_string());
        }
        let fixed = (self.fixed > 0).then(|| self.fixed.to_string());
        name(self.inscriptions.iter().cloned().chain(fixed).collect::<Vec<_>>().join(" ++ "))
    }
}

/// The components of the net's tuple, each with its symbol.
struct Components {
    limit: usize,
    symbols: Vec<&'static str>,
    lines: Vec<Line>,
}

impl Components {
    fn add(&mut self, symbol: &'static str, line: Line) {
        self.symbols.push(symbol);
        self.lines.push(line);
    }

    fn set(&mut self, symbol: &'static str, what: &str, items: Vec<Line>) {
        let line = words(what).maths(format!("{symbol} = ")).set(items.into_iter(), self.limit);
        self.add(symbol, line);
    }

    /// Adds a function, unless it has no values to list.
    fn function(&mut self, symbol: &'static str, what: &str, values: Vec<(Line, Line)>) {
        if !values.is_empty() {
            let equation =
                |(of, value)| maths(format!("{symbol}(")).then(of).maths(") = ").then(value);
            self.add(symbol, words(what).list(values.into_iter().map(equation), self.limit));
        }
    }

    /// Adds a total function, which is `default` wherever `values` has no entry.
    fn total(
        &mut self,
        [symbol, what, default]: [&'static str; 3],
        values: Vec<(Line, Line)>,
        all: usize,
    ) {
        if values.is_empty() {
            let line = words(what).maths(format!("{symbol} = {default}")).words(" everywhere");
            return self.add(symbol, line);
        }
        let has_defaults = values.len() < all;
        self.function(symbol, what, values);
        if has_defaults && let Some(line) = self.lines.pop() {
            self.lines.push(line.words(", and ").maths(default).words(" elsewhere"));
        }
    }
}

impl Notation {
    /// Returns the definition of the net, with each list cut to `limit` entries.
    pub fn net(&self, limit: usize) -> Vec<Section> {
        let arcs = self.arcs();
        let mut components = Components { limit, symbols: Vec::new(), lines: Vec::new() };
        self.graph(&arcs, &mut components);
        self.place_functions(&mut components);
        self.special_arcs(&arcs, &mut components);
        self.transition_functions(&mut components);
        components.lines.insert(0, maths(format!("N = ({})", components.symbols.join(", "))));
        vec![
            Section { title: "The net".into(), lines: components.lines },
            Section {
                title: "Pre-sets and post-sets".into(),
                lines: self.pre_and_post_sets(&arcs, limit),
            },
        ]
    }

    fn arcs(&self) -> IndexMap<ArcKey, Weight> {
        let mut arcs = IndexMap::<_, Weight>::new();
        for (t, transition) in self.model.transition_indices().zip(&self.model.transitions) {
            for arc in &transition.arcs {
                let weight = arcs.entry((arc.kind, arc.place, t)).or_default();
                let site = Site::Element(transition.page, Element::Arc(arc.id), Field::Inscription);
                match arc.weight() {
                    Some(fixed) => weight.fixed = weight.fixed.saturating_add(fixed),
                    None => {
                        weight.inscriptions.push(site.text(&self.net).unwrap_or_default().into())
                    }
                }
            }
        }
        arcs
    }

    /// Returns the ends of an arc, as in `p, t`.
    fn ends(&self, &(kind, p, t): &ArcKey) -> Line {
        let place = name(self.place(p));
        let transition = name(self.transition(t));
        let (from, to) =
            if kind == ArcKind::Output { (transition, place) } else { (place, transition) };
        from.maths(", ").then(to)
    }

    fn pair(&self, key: &ArcKey) -> Line {
        maths("(").then(self.ends(key)).maths(")")
    }

    fn graph(&self, arcs: &IndexMap<ArcKey, Weight>, components: &mut Components) {
        let model = &self.model;
        components.set(
            "P",
            "Places: ",
            model.place_indices().map(|p| name(self.place(p))).collect(),
        );
        let transitions = model.transition_indices().map(|t| name(self.transition(t)));
        components.set("T", "Transitions: ", transitions.collect());
        let flow = || {
            arcs.iter().filter(|((kind, ..), _)| matches!(kind, ArcKind::Input | ArcKind::Output))
        };
        components.set("F", "Arcs: ", flow().map(|(key, _)| self.pair(key)).collect());
        let weighted = flow().filter(|(_, weight)| !weight.is_one());
        let weights = weighted.map(|(key, weight)| (self.ends(key), weight.written()));
        components.total(["W", "Weights on the arcs: ", "1"], weights.collect(), flow().count());
    }

    fn place_functions(&self, components: &mut Components) {
        let model = &self.model;
        let each = |value: &dyn Fn(PlaceIx) -> Option<Line>| {
            let values = model.place_indices().filter_map(|p| Some((p, value(p)?)));
            values.map(|(p, value)| (name(self.place(p)), value)).collect::<Vec<_>>()
        };
        let initial = each(&|p| {
            let place = &model.places[p];
            let count = place.initial.iter().map(|batch| batch.count).fold(0, u64::saturating_add);
            let is_a_number = place.colour.is_none() && !place.starts_late();
            if place.starts_at_random() || count > 0 && !is_a_number {
                place.site(Field::Initial).text(&self.net).map(name)
            } else {
                (count > 0).then(|| maths(count.to_string()))
            }
        });
        components.total(["M₀", "Initial marking: ", "0"], initial, model.places.len());
        let colours = each(&|p| Some(name(model.places[p].colour.as_ref()?.name())));
        components.function("C", "Colour sets: ", colours);
        let capacities = each(&|p| Some(maths(model.places[p].capacity?.to_string())));
        components.function("K", "Capacities: ", capacities);
        let queues = each(&|p| match model.places[p].queue {
            Queue::Any => None,
            Queue::Fifo => Some(name("FIFO")),
            Queue::Lifo => Some(name("LIFO")),
        });
        components.function("Q", "Queues: ", queues);
    }

    fn special_arcs(&self, arcs: &IndexMap<ArcKey, Weight>, components: &mut Components) {
        let of_kind = |wanted| arcs.iter().filter(move |((kind, ..), _)| *kind == wanted);
        for (kind, symbol, what) in
            [(ArcKind::Inhibitor, "I", "Inhibitor arcs: "), (ArcKind::Read, "R", "Read arcs: ")]
        {
            let weights = of_kind(kind).map(|(key, weight)| (self.ends(key), weight.written()));
            components.function(symbol, what, weights.collect());
        }
        for (kind, symbol, what) in
            [(ArcKind::Reset, "Z", "Reset arcs: "), (ArcKind::Interrupt, "X", "Interrupt arcs: ")]
        {
            if of_kind(kind).next().is_some() {
                components.set(
                    symbol,
                    what,
                    of_kind(kind).map(|(key, _)| self.pair(key)).collect(),
                );
            }
        }
    }

    fn transition_functions(&self, components: &mut Components) {
        let each = |value: &dyn Fn(&Transition) -> String| {
            let values = self.model.transition_indices().filter_map(|t| {
                let compiled = &self.model.transitions[t];
                let value = value(self.net.page(compiled.page)?.transitions.get(&compiled.id)?);
                (!value.trim().is_empty()).then(|| (name(self.transition(t)), name(value)))
            });
            values.collect::<Vec<_>>()
        };
        components.function("G", "Guards: ", each(&|t| t.guard.clone()));
        components.function("A", "Actions: ", each(&|t| t.action.clone()));
        let priority =
            |t: &Transition| if t.priority == 0 { "".into() } else { t.priority.to_string() };
        components.function("π", "Priorities: ", each(&priority));
        if !self.model.ignores_time {
            components.function("τ", "Timing: ", each(&|t| timing_text(&t.timing)));
        }
    }

    fn pre_and_post_sets(&self, arcs: &IndexMap<ArcKey, Weight>, limit: usize) -> Vec<Line> {
        let blank = |count: usize| vec![[IndexSet::new(), IndexSet::new()]; count.min(limit)];
        let mut transitions = blank(self.model.transitions.len());
        let mut places = blank(self.model.places.len());
        for &(kind, p, t) in arcs.keys() {
            let side = match kind {
                ArcKind::Input => 0,
                ArcKind::Output => 1,
                _ => continue,
            };
            if let Some(sets) = transitions.get_mut(t.get()) {
                sets[side].insert(self.place(p));
            }
            if let Some(sets) = places.get_mut(p.get()) {
                sets[1 - side].insert(self.transition(t));
            }
        }
        let line = |(node, [pre, post]): (String, [IndexSet<String>; 2])| {
            let pre = maths("•").name(&node).maths(" = ").set(pre.iter().map(name), limit);
            pre.maths(GAP).name(&node).maths("• = ").set(post.iter().map(name), limit)
        };
        let transitions =
            self.model.transition_indices().map(|t| self.transition(t)).zip(transitions);
        let places = self.model.place_indices().map(|p| self.place(p)).zip(places);
        let mut lines: Vec<_> = transitions.chain(places).map(line).collect();
        let more = self.model.places.len() + self.model.transitions.len() - lines.len();
        if more > 0 {
            lines.push(words(format!("… and those of {more} more nodes")));
        }
        lines
    }
}
