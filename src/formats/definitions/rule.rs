//! Writes the firing rule with the numbers of one marking. The conditions are the facts of the
//! engine's explanation, and the effect is a firing that the engine made.

use indexmap::IndexMap;

use super::{Line, Notation, Section, maths, name, words};
use crate::engine::{
    Binding, Case, Event, EventKind, Fact, PlaceIx, Simulation, TransitionIx, Verdict,
};
use crate::lang::Value;
use crate::net::ArcKind;
use crate::text::shorten_reals;

/// The most lines in one section.
const MAX_LINES: usize = 40;

impl Notation {
    /// Returns the rule without numbers.
    pub fn general_rule() -> Section {
        let enabled = maths("t").words(" is enabled if ").maths("M(p) ≥ W(p, t)");
        let lines = vec![
            enabled.words(" for all ").maths("p").words(" in ").maths("•t"),
            words("Then ").maths("M′(p) = M(p) − W(p, t) + W(t, p)"),
        ];
        Section { title: "The firing rule".into(), lines }
    }

    /// Returns the rule for the binding of `t` that is nearest to firing. The run is not changed.
    pub fn rule(&self, simulation: &mut Simulation, t: TransitionIx) -> Vec<Section> {
        let Ok(explanation) = simulation.explain(t) else { return Vec::new() };
        let case = &explanation.cases[0];
        let mut sections = vec![self.conditions(t, case, case.verdict().words())];
        let binding = case.binding.as_ref().filter(|_| case.verdict() == Verdict::CanFire);
        let effect = binding.and_then(|binding| simulation.preview_firing(t, binding, None));
        sections
            .extend(effect.map(|event| self.effect("Firing it would give", simulation, &event)));
        sections
    }

    /// Returns the rule for a firing that was made from the state `before`.
    pub fn rule_applied(&self, before: &mut Simulation, event: &Event) -> Vec<Section> {
        let (t, transition) = (event.transition, &self.model.transitions[event.transition]);
        let mut binding = Binding::from_elem(Value::Unit, transition.variables.len());
        transition.chosen_variables().for_each(|(i, _)| binding[i] = event.binding[i].clone());
        let Ok(mut case) = before.explain_binding(t, binding.clone()) else { return Vec::new() };
        // A supervisor's set may fire out of turn.
        case.facts.retain(Fact::is_met);
        let holds = matches!(event.kind, EventKind::Started { .. });
        let whole = holds.then(|| before.preview_firing(t, &binding, None)).flatten();
        vec![
            self.conditions(t, &case, "was enabled"),
            self.effect("Firing it gave", before, whole.as_ref().unwrap_or(event)),
        ]
    }

    fn conditions(&self, t: TransitionIx, case: &Case, verdict: &str) -> Section {
        let with = if case.shown.is_empty() {
            "".into()
        } else {
            format!(" with {}", shorten_reals(&case.shown))
        };
        let line = |fact: &Fact| Line { holds: Some(fact.is_met()), ..self.condition(t, fact) };
        Section {
            title: format!("{} {verdict}{with}", self.transition(t)),
            lines: truncated(case.facts.iter().map(line)),
        }
    }

    fn condition(&self, t: TransitionIx, fact: &Fact) -> Line {
        let compared =
            |p, value: Option<&Value>, present, [met, unmet]: [&str; 2], bound: &str, number| {
                let sign = if fact.is_met() { met } else { unmet };
                let left = self.count("M", p, value).maths(format!(" = {present} {sign} {bound}("));
                left.name(self.place(p))
                    .maths(", t)")
                    .then(self.of_value(p, value))
                    .maths(format!(" = {number}"))
            };
        match fact {
            Fact::Tokens { subject: s, needed } => {
                let has = |kind| {
                    self.model.transitions[t]
                        .arcs
                        .iter()
                        .any(|arc| (arc.place, arc.kind) == (s.place, kind))
                };
                let bound = match (has(ArcKind::Input), has(ArcKind::Read)) {
                    (true, true) => return words(fact.words(&self.model, &self.net, t)),
                    (true, false) => "W",
                    (false, _) => "R",
                };
                compared(s.place, s.value.as_ref(), s.present, ["≥", "<"], bound, *needed)
            }
            Fact::Absence { subject: s, limit, interrupts: false } => {
                compared(s.place, s.value.as_ref(), s.present, ["<", "≥"], "I", *limit)
            }
            Fact::Room { subject, capacity, promised: 0, fits } => {
                let left = self.count("M′", subject.place, None).maths(if *fits {
                    " ≤ "
                } else {
                    " > "
                });
                left.then(self.count("K", subject.place, None)).maths(format!(" = {capacity}"))
            }
            _ => words(fact.words(&self.model, &self.net, t)),
        }
    }

    fn effect(&self, title: &str, before: &Simulation, event: &Event) -> Section {
        let mut changes = IndexMap::<_, [u64; 2]>::new();
        for (side, transfers) in [&event.taken, &event.put].into_iter().enumerate() {
            for transfer in transfers {
                let value = self.is_coloured(transfer.place).then_some(&transfer.value);
                let moved = &mut changes.entry((transfer.place, value)).or_default()[side];
                *moved = moved.saturating_add(transfer.count);
            }
        }
        let mut lines = truncated(changes.into_iter().map(|((p, value), [taken, put])| {
            let had = value.map_or_else(|| before.tokens(p), |value| before.tokens_of(p, value));
            let has = had.saturating_sub(taken).saturating_add(put);
            self.count("M′", p, value).maths(format!(" = {had} − {taken} + {put} = {has}"))
        }));
        if lines.is_empty() {
            lines.push(maths("M′ = M"));
        }
        let arcs = &self.model.transitions[event.transition].arcs;
        for arc in arcs.iter().filter(|arc| arc.kind == ArcKind::Reset).take(MAX_LINES) {
            lines.push(words("The reset arc takes all of ").then(name(self.place(arc.place))));
        }
        if matches!(event.kind, EventKind::Started { .. }) {
            lines
                .push(words("Inputs are taken at once; outputs are put only when the firing ends"));
        }
        Section { title: title.into(), lines }
    }

    fn is_coloured(&self, p: PlaceIx) -> bool {
        self.model.places[p].colour.as_ref().is_some_and(|colour| !colour.is_unit())
    }

    /// Writes a count such as `M(Forks)(fork(1))`, since a multiset is a function from values to
    /// counts.
    fn count(&self, function: &str, p: PlaceIx, value: Option<&Value>) -> Line {
        maths(format!("{function}(")).name(self.place(p)).maths(")").then(self.of_value(p, value))
    }

    fn of_value(&self, p: PlaceIx, value: Option<&Value>) -> Line {
        match self.model.places[p].colour.as_ref().filter(|_| self.is_coloured(p)).zip(value) {
            Some((colour, value)) => maths("(").name(shorten_reals(&colour.show(value))).maths(")"),
            None => Line::default(),
        }
    }
}

fn truncated(lines: impl ExactSizeIterator<Item = Line>) -> Vec<Line> {
    let more = lines.len().saturating_sub(MAX_LINES);
    lines.take(MAX_LINES).chain((more > 0).then(|| words(format!("… and {more} more")))).collect()
}
