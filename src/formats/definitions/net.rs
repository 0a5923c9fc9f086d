//! The net as sets and functions. An extension is mentioned only if the net uses it.

use indexmap::{IndexMap, IndexSet};

use super::{GAP, Line, Notation, Section, maths, name, words};
use crate::drawing::timing_text;
use crate::engine::{PlaceIx, TransitionIx};
use crate::net::{ArcKind, Element, Field, Queue, Site, Transition};

/// The arcs of one kind between two nodes, which count as one.
type Join = (ArcKind, PlaceIx, TransitionIx);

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

/// The parts of the tuple, each with its symbol.
struct Parts {
    most: usize,
    symbols: Vec<&'static str>,
    lines: Vec<Line>,
}

impl Parts {
    fn add(&mut self, symbol: &'static str, line: Line) {
        self.symbols.push(symbol);
        self.lines.push(line);
    }

    fn set(&mut self, symbol: &'static str, what: &str, items: Vec<Line>) {
        let line = words(what).maths(format!("{symbol} = ")).set(items.into_iter(), self.most);
        self.add(symbol, line);
    }

    /// Left out if it has only its usual value.
    fn function(&mut self, symbol: &'static str, what: &str, values: Vec<(Line, Line)>) {
        if !values.is_empty() {
            let equation =
                |(of, value)| maths(format!("{symbol}(")).then(of).maths(") = ").then(value);
            self.add(symbol, words(what).list(values.into_iter().map(equation), self.most));
        }
    }

    /// A function that is always there, with `usual` wherever `values` is silent.
    fn total(
        &mut self,
        [symbol, what, usual]: [&'static str; 3],
        values: Vec<(Line, Line)>,
        all: usize,
    ) {
        let rest = match values.len() {
            0 => {
                return self.add(
                    symbol,
                    words(what).maths(format!("{symbol} = {usual}")).words(" everywhere"),
                );
            }
            listed => listed < all,
        };
        self.function(symbol, what, values);
        if let Some(line) = self.lines.pop_if(|_| rest) {
            self.lines.push(line.words(", and ").maths(usual).words(" elsewhere"));
        }
    }
}

impl Notation {
    /// Each list is cut to `most` entries.
    pub fn net(&self, most: usize) -> Vec<Section> {
        let joins = self.joins();
        let mut parts = Parts { most, symbols: Vec::new(), lines: Vec::new() };
        self.graph(&joins, &mut parts);
        self.of_places(&mut parts);
        self.special_arcs(&joins, &mut parts);
        self.of_transitions(&mut parts);
        parts.lines.insert(0, maths(format!("N = ({})", parts.symbols.join(", "))));
        vec![
            Section { title: "The net".into(), lines: parts.lines },
            Section {
                title: "Pre-sets and post-sets".into(),
                lines: self.neighbours(&joins, most),
            },
        ]
    }

    fn joins(&self) -> IndexMap<Join, Weight> {
        let mut joins = IndexMap::<_, Weight>::new();
        for (t, transition) in self.model.transition_indices().zip(&self.model.transitions) {
            for arc in &transition.arcs {
                let weight = joins.entry((arc.kind, arc.place, t)).or_default();
                let site = Site::Element(transition.page, Element::Arc(arc.id), Field::Inscription);
                match arc.weight() {
                    Some(fixed) => weight.fixed = weight.fixed.saturating_add(fixed),
                    None => {
                        weight.inscriptions.push(site.text(&self.net).unwrap_or_default().into())
                    }
                }
            }
        }
        joins
    }

    /// Such as `p, t`, without the brackets.
    fn ends(&self, &(kind, p, t): &Join) -> Line {
        let (place, transition) = (name(self.place(p)), name(self.transition(t)));
        let (from, to) =
            if kind == ArcKind::Output { (transition, place) } else { (place, transition) };
        from.maths(", ").then(to)
    }

    fn pair(&self, join: &Join) -> Line {
        maths("(").then(self.ends(join)).maths(")")
    }

    fn graph(&self, joins: &IndexMap<Join, Weight>, parts: &mut Parts) {
        let model = &self.model;
        parts.set("P", "Places: ", model.place_indices().map(|p| name(self.place(p))).collect());
        let transitions = model.transition_indices().map(|t| name(self.transition(t)));
        parts.set("T", "Transitions: ", transitions.collect());
        let flow = || {
            joins.iter().filter(|((kind, ..), _)| matches!(kind, ArcKind::Input | ArcKind::Output))
        };
        parts.set("F", "Arcs: ", flow().map(|(join, _)| self.pair(join)).collect());
        let weighty = flow().filter(|(_, weight)| !weight.is_one());
        let weights = weighty.map(|(join, weight)| (self.ends(join), weight.written()));
        parts.total(["W", "Weights on the arcs: ", "1"], weights.collect(), flow().count());
    }

    fn of_places(&self, parts: &mut Parts) {
        let model = &self.model;
        let each = |value: &dyn Fn(PlaceIx) -> Option<Line>| {
            let values = model.place_indices().filter_map(|p| Some((p, value(p)?)));
            values.map(|(p, value)| (name(self.place(p)), value)).collect::<Vec<_>>()
        };
        let initial = each(&|p| {
            let place = &model.places[p];
            let count = place.initial.iter().map(|batch| batch.count).fold(0, u64::saturating_add);
            let is_a_number = place.colour.is_none() && !place.starts_late();
            match place.starts_at_random() || count > 0 && !is_a_number {
                true => place.site(Field::Initial).text(&self.net).map(name),
                false => (count > 0).then(|| maths(count.to_string())),
            }
        });
        parts.total(["M₀", "Initial marking: ", "0"], initial, model.places.len());
        let colours = each(&|p| Some(name(model.places[p].colour.as_ref()?.name())));
        parts.function("C", "Colour sets: ", colours);
        let capacities = each(&|p| Some(maths(model.places[p].capacity?.to_string())));
        parts.function("K", "Capacities: ", capacities);
        let queues = each(&|p| match model.places[p].queue {
            Queue::Any => None,
            Queue::Fifo => Some(name("FIFO")),
            Queue::Lifo => Some(name("LIFO")),
        });
        parts.function("Q", "Queues: ", queues);
    }

    fn special_arcs(&self, joins: &IndexMap<Join, Weight>, parts: &mut Parts) {
        let of_kind = |wanted| joins.iter().filter(move |((kind, ..), _)| *kind == wanted);
        for (kind, symbol, what) in
            [(ArcKind::Inhibitor, "I", "Inhibitor arcs: "), (ArcKind::Read, "R", "Read arcs: ")]
        {
            let weights = of_kind(kind).map(|(join, weight)| (self.ends(join), weight.written()));
            parts.function(symbol, what, weights.collect());
        }
        for (kind, symbol, what) in
            [(ArcKind::Reset, "Z", "Reset arcs: "), (ArcKind::Interrupt, "X", "Interrupt arcs: ")]
        {
            if of_kind(kind).next().is_some() {
                parts.set(symbol, what, of_kind(kind).map(|(join, _)| self.pair(join)).collect());
            }
        }
    }

    fn of_transitions(&self, parts: &mut Parts) {
        let each = |value: &dyn Fn(&Transition) -> String| {
            let values = self.model.transition_indices().filter_map(|t| {
                let compiled = &self.model.transitions[t];
                let value = value(self.net.page(compiled.page)?.transitions.get(&compiled.id)?);
                (!value.trim().is_empty()).then(|| (name(self.transition(t)), name(value)))
            });
            values.collect::<Vec<_>>()
        };
        parts.function("G", "Guards: ", each(&|t| t.guard.clone()));
        parts.function("A", "Actions: ", each(&|t| t.action.clone()));
        let priority =
            |t: &Transition| if t.priority == 0 { "".into() } else { t.priority.to_string() };
        parts.function("π", "Priorities: ", each(&priority));
        if !self.model.ignores_time {
            parts.function("τ", "Timing: ", each(&|t| timing_text(&t.timing)));
        }
    }

    fn neighbours(&self, joins: &IndexMap<Join, Weight>, most: usize) -> Vec<Line> {
        let blank = |count: usize| vec![[IndexSet::new(), IndexSet::new()]; count.min(most)];
        let (mut transitions, mut places) =
            (blank(self.model.transitions.len()), blank(self.model.places.len()));
        for &(kind, p, t) in joins.keys() {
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
            let pre = maths("•").name(&node).maths(" = ").set(pre.iter().map(name), most);
            pre.maths(GAP).name(&node).maths("• = ").set(post.iter().map(name), most)
        };
        let of_transitions =
            self.model.transition_indices().map(|t| self.transition(t)).zip(transitions);
        let of_places = self.model.place_indices().map(|p| self.place(p)).zip(places);
        let mut lines: Vec<_> = of_transitions.chain(of_places).map(line).collect();
        let more = self.model.places.len() + self.model.transitions.len() - lines.len();
        lines.extend((more > 0).then(|| words(format!("… and those of {more} more nodes"))));
        lines
    }
}
