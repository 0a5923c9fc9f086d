//! Turns the engine's unfolding into a plain net, with the timing of the net it came from.

use std::sync::Arc as Shared;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::engine::{
    Compiled, Model, Occurrence, Options, PlaceIx, Slot, UnfoldError, compile, limits,
};
use crate::formats::{FileError, Omissions};
use crate::lang::{DeclaredNames, Grammar, Namespace, TokenKind, references, token_spans};
use crate::net::{
    Arc, ArcKind, NameAllocator, Net, Place, PlaceId, Plots, Policy, Servers, Timing, Transition,
};
use crate::task::Progress;

const ALTERNATIVE: &str = "write PNML without unfolding";

pub fn unfold(net: &Net, omissions: &mut Omissions, progress: &Progress) -> Result<Net, FileError> {
    let (model, untimed) = (model_of(net, false)?, model_of(net, true)?);
    let unfolding = untimed.unfold(progress).map_err(|e| refusal(e, &model))?;
    let mut unfolder = Unfolder {
        source: net,
        model: &model,
        outline: DeclaredNames::new(&net.declarations),
        slots: &unfolding.slots,
        places: Vec::new(),
        kept: FxHashMap::default(),
        names: NameAllocator::default(),
        plain: Net::default(),
        omissions,
    };
    unfolder.add_places();
    for occurrence in &unfolding.occurrences {
        unfolder.add_transition(occurrence);
    }
    unfolder.report(&unfolding.occurrences);

    let Unfolder { mut plain, omissions, .. } = unfolder;
    plain.name.clone_from(&net.name);
    plain.description.clone_from(&net.description);
    if !matches!(net.policy, Policy::Supervisor { .. }) {
        plain.policy = net.policy.clone();
    }
    keep_what_compiles(&mut plain, &net.declarations, omissions);
    Ok(plain)
}

fn model_of(net: &Net, ignore_time: bool) -> Result<Shared<Model>, FileError> {
    let Compiled { model, diagnostics } =
        compile(net, &Options { ignore_time, ..Options::default() });
    model.ok_or_else(|| {
        let first = diagnostics.first().map_or("", |diagnostic| &diagnostic.message);
        FileError::new(format!("a net with errors cannot be unfolded: {first}"))
            .help(format!("Correct the net, or {ALTERNATIVE}"))
    })
}

fn refusal(error: UnfoldError, model: &Model) -> FileError {
    let reason = match error {
        UnfoldError::Obstacles(obstacles) => {
            let each = obstacles.iter().map(|obstacle| {
                format!("{} {}", model.transitions[obstacle.transition].name, obstacle.reason)
            });
            each.collect::<Vec<_>>().join("; ")
        }
        UnfoldError::TooLarge => format!(
            "its values keep growing, or it would have over {} places or transitions",
            limits::UNFOLDING
        ),
        UnfoldError::Fault(fault) => fault.to_string(),
        UnfoldError::Cancelled => "the work was stopped".into(),
    };
    FileError::new(format!("the net cannot be unfolded: {reason}"))
        .help(format!("Change that, or {ALTERNATIVE}"))
}

/// Keeps the declarations only if a delay or a weight needs them. If they refer to places that were
/// unfolded, all timing and weights are dropped with them.
fn keep_what_compiles(plain: &mut Net, declarations: &str, omissions: &mut Omissions) {
    for declarations in ["", declarations] {
        plain.declarations = declarations.into();
        if compile(plain, &Options::default()).model.is_some() {
            return;
        }
    }
    omissions
        .note("All timing and weights were left out: they depend on places that were unfolded");
    plain.declarations.clear();
    for id in plain.top.transitions.keys().copied().collect::<Vec<_>>() {
        let Transition { name, label, priority, .. } = plain.top.transitions[&id].clone();
        plain.top.transitions[&id] = Transition { name, label, priority, ..Transition::default() };
    }
    for id in plain.top.arcs.keys().copied().collect::<Vec<_>>() {
        let arc = &mut plain.top.arcs[&id];
        arc.inscription.truncate(arc.inscription.find(" @+").unwrap_or(usize::MAX));
        if arc.kind == ArcKind::Interrupt {
            arc.kind = ArcKind::Inhibitor;
        }
    }
}

struct Unfolder<'a> {
    source: &'a Net,
    model: &'a Model,
    outline: DeclaredNames<'a>,
    slots: &'a [Slot],
    /// The place that stands for each slot.
    places: Vec<PlaceId>,
    /// The new names of the places that had no colours.
    kept: FxHashMap<PlaceIx, String>,
    names: NameAllocator,
    plain: Net,
    omissions: &'a mut Omissions,
}

impl Unfolder<'_> {
    fn add_places(&mut self) {
        let model = self.model;
        let places = model.places.iter();
        let transitions = model.transitions.iter();
        let names = places.map(|p| &*p.name).chain(transitions.map(|t| &*t.name));
        self.names = names.collect();
        for slot in self.slots {
            let place = &model.places[slot.place];
            let detail = match (&place.colour, &slot.value) {
                (Some(colour), Some(value)) => colour.show(value),
                (Some(_), None) => "total".into(),
                (None, _) => String::new(),
            };
            let name = self.name(&place.name, &detail);
            if place.colour.is_none() {
                self.kept.insert(slot.place, name.clone());
            }
            let initial = if slot.initial == 0 { String::new() } else { slot.initial.to_string() };
            let capacity = slot.capacity.map(|most| most.to_string());
            let place = Place { initial, capacity, ..Place::named(name) };
            self.places.push(self.plain.add_place(place));
        }
    }

    /// Only a node that stays whole keeps its name, so that a formula never finds another under it.
    fn name(&mut self, qualified: &str, detail: &str) -> String {
        match detail {
            "" if !qualified.contains('.') => qualified.into(),
            _ => self.names.claim(&format!("{qualified} {}", detail.replace('-', " minus "))),
        }
    }

    fn add_transition(&mut self, occurrence: &Occurrence) {
        let model = &self.model.transitions[occurrence.transition];
        let Some(page) = self.source.page(model.page) else { return };
        let drawn = &page.transitions[&model.id];
        let values = model.chosen_variables().map(|(i, v)| v.colour.show(&occurrence.binding[i]));
        let name = self.name(&model.name, &values.collect::<Vec<_>>().join(" "));
        if occurrence.fault.is_some() {
            return self.omissions.add("Bindings that would stop a run were left out", name);
        }
        let timing = self.timing(&drawn.timing, occurrence).unwrap_or_else(|| {
            self.omissions.add("Timing that a plain net cannot have was left out of", &model.name);
            Timing::Immediate
        });
        let weight = self.formula(&drawn.weight, occurrence).unwrap_or_else(|| {
            self.omissions
                .add("Weights that a plain net cannot have were left out of", &model.name);
            String::new()
        });
        if model.shared {
            self.omissions.add(
                "Each binding has servers and a rate of its own, though they were shared in",
                &model.name,
            );
        }
        let servers = match drawn.servers {
            Some(Servers::Count(_)) => Some(Servers::Count(model.servers.to_string())),
            _ => drawn.servers.clone(),
        };
        let holds = matches!(timing, Timing::Hold(_));
        let t = self.plain.add_transition(Transition {
            priority: drawn.priority,
            servers: if timing.has_servers() { servers } else { None },
            memory: if timing.has_memory() { drawn.memory } else { Default::default() },
            timing,
            weight,
            ..Transition::named(name)
        });

        let delays = self.delays(occurrence);
        let mut join = |slot: usize, kind, weight: u64| {
            let delay = delays.get(&self.slots[slot].place);
            let inscription = match (delay, weight) {
                (Some(delay), _) if kind == ArcKind::Output => format!("{weight} @+ {delay}"),
                (_, 1) => String::new(),
                _ => weight.to_string(),
            };
            self.plain.add_arc(Arc { inscription, ..Arc::new(self.places[slot], t, kind) });
        };
        occurrence.takes.iter().for_each(|&(slot, n)| join(slot, ArcKind::Input, n));
        occurrence.reads.iter().for_each(|&(slot, n)| join(slot, ArcKind::Read, n));
        for &(slot, limit, interrupts) in &occurrence.inhibitors {
            let interrupts = interrupts && holds && limit == 1;
            join(slot, if interrupts { ArcKind::Interrupt } else { ArcKind::Inhibitor }, limit);
        }
        occurrence.resets.iter().for_each(|&slot| join(slot, ArcKind::Reset, 1));
        occurrence.puts.iter().for_each(|&(slot, n)| join(slot, ArcKind::Output, n));
    }

    fn timing(&self, timing: &Timing, occurrence: &Occurrence) -> Option<Timing> {
        let formula = |text| self.formula(text, occurrence);
        let is_timed =
            |&(slot, _): &(usize, _)| self.model.places[self.slots[slot].place].is_timed();
        let mut inputs = occurrence.takes.iter().chain(&occurrence.reads);
        Some(match timing {
            Timing::Immediate => Timing::Immediate,
            // Every plain place keeps timestamps, whereas a colour set may ignore them.
            Timing::Stamp(delay) if occurrence.puts.iter().all(is_timed) => {
                Timing::Stamp(formula(delay)?)
            }
            Timing::Stamp(_) if occurrence.puts.iter().any(is_timed) => return None,
            Timing::Stamp(_) => Timing::Immediate,
            Timing::Hold(delay) => Timing::Hold(formula(delay)?),
            Timing::Race(delay) => Timing::Race(formula(delay)?),
            Timing::Interval(from, to) => Timing::Interval(formula(from)?, formula(to)?),
            Timing::Rate(rate) => Timing::Rate(formula(rate)?),
            // A total would count as one more reactant.
            Timing::MassAction(_) if inputs.any(|(slot, _)| self.slots[*slot].is_total) => {
                return None;
            }
            Timing::MassAction(rate) => Timing::MassAction(formula(rate)?),
        })
    }

    /// Returns the delay of the tokens put on each place, where one `@+` covers them all.
    fn delays(&mut self, occurrence: &Occurrence) -> FxHashMap<PlaceIx, String> {
        let transition = &self.model.transitions[occurrence.transition];
        let mut delays = FxHashMap::default();
        let timed = transition.arcs.iter().filter(|arc| self.model.places[arc.place].is_timed());
        for arc in timed.filter(|arc| arc.is_stamped()) {
            let outputs = transition.arcs.iter().filter(|other| other.kind == ArcKind::Output);
            let is_alone = outputs.filter(|other| other.place == arc.place).count() == 1;
            // Each arc would draw a random delay for itself.
            let colours = occurrence.puts.iter().filter(|(s, _)| self.slots[*s].place == arc.place);
            let is_shared = colours.count() > 1 && arc.is_random();
            let mut delay = None;
            if arc.kind == ArcKind::Output
                && is_alone
                && !is_shared
                && let Some(page) = self.source.page(transition.page)
                && let Some(text) = final_delay(&page.arcs[&arc.id].inscription)
            {
                delay = self.formula(text, occurrence);
            }
            match delay {
                Some(delay) => drop(delays.insert(arc.place, format!("({delay})"))),
                None => self.omissions.add("Delays were left out of the arcs of", &transition.name),
            }
        }
        delays
    }

    /// Returns the expression with the binding's values filled in, or `None` if it needs the action
    /// or a node that was unfolded.
    fn formula(&self, text: &str, occurrence: &Occurrence) -> Option<String> {
        let transition = &self.model.transitions[occurrence.transition];
        let prefix = &self.model.instances[transition.instance].prefix;
        let mut formula = text.to_owned();
        let mut used = FxHashSet::default();
        let (found, _) = references(text, Grammar::Inscription, &self.outline);
        for reference in found.into_iter().rev() {
            let word = &text[reference.span.clone()];
            match reference.space {
                Namespace::Element => {
                    let place = self.model.place_named(&format!("{prefix}{word}"))?;
                    formula.replace_range(reference.span, self.kept.get(&place)?);
                }
                _ => drop(used.insert(word)),
            }
        }
        let values: Vec<_> = (transition.chosen_variables())
            .filter(|(_, variable)| used.remove(&*variable.name))
            .map(|(i, v)| format!("val {} = {}", v.name, v.colour.show(&occurrence.binding[i])))
            .collect();
        if transition.variables.iter().any(|variable| used.contains(&*variable.name)) {
            return None;
        }
        Some(if values.is_empty() {
            formula.trim().into()
        } else {
            format!("let {} in {} end", values.join(" "), formula.trim())
        })
    }

    fn report(&mut self, occurrences: &[Occurrence]) {
        let Self { source, model, omissions, .. } = self;
        let filled: FxHashSet<_> = self.slots.iter().map(|slot| slot.place).collect();
        for p in model.place_indices() {
            let place = &model.places[p];
            if !filled.contains(&p) {
                omissions.add("Places that no token can reach were left out", &place.name);
            }
            if place.starts_at_random() {
                omissions.add("One draw replaced the random initial marking of", &place.name);
            }
            if place.starts_late() {
                omissions.add("Timestamps were left out of the initial marking of", &place.name);
            }
        }
        for t in model.transition_indices() {
            let transition = &model.transitions[t];
            let from = |t| occurrences.partition_point(|o| o.transition.get() < t);
            let interrupted = transition.arcs.iter().any(|arc| arc.kind == ArcKind::Interrupt);
            let what = match from(t.get() + 1) - from(t.get()) {
                0 => "Transitions that no binding can enable were left out",
                2.. if interrupted => "An interrupt now stops a firing of each binding of",
                _ => continue,
            };
            omissions.add(what, &transition.name);
        }
        let features = [
            (true, "drawing and labels"),
            (matches!(source.policy, Policy::Supervisor { .. }), "supervisor"),
            (!source.monitors.is_empty(), "monitors"),
            (!source.measures.is_empty(), "measures"),
            (source.plots != Plots::default(), "plots"),
            (!source.studies.is_empty(), "studies"),
        ];
        for (_, feature) in features.into_iter().filter(|(present, _)| *present) {
            omissions.add("Unfolding left out these parts of the net", feature);
        }
    }
}

/// Returns what follows an inscription's only `@+`, if that delays all of its tokens.
fn final_delay(inscription: &str) -> Option<&str> {
    let mut depth = 0;
    let mut delay = None;
    for (span, kind) in token_spans(inscription) {
        match &inscription[span.clone()] {
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" => depth -= 1,
            "@+" if depth == 0 && delay.is_none() => delay = Some(&inscription[span.end..]),
            "++" if delay.is_some() && depth == 0 => return None,
            "@+" | "@" | "@++" | "+++" => return None,
            "if" | "case" | "let"
                if kind == TokenKind::Keyword && depth == 0 && delay.is_none() =>
            {
                return None;
            }
            _ => {}
        }
    }
    delay
}
