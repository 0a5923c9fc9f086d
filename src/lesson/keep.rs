//! Checks that a student has not changed the elements that were to be kept.

use std::collections::BTreeMap;

use super::definitions::{normalised, redefined};
use super::wording::title;
use super::{Error, Outcome, Remark, compile};
use crate::engine::{Model, PlaceIx, TransitionIx};
use crate::lang::Elements;
use crate::net::{ArcKind, Net, Place, Transition};

/// One of the two nets that are compared.
#[derive(Clone, Copy)]
struct Side<'a> {
    net: &'a Net,
    model: &'a Model,
}

struct Comparison<'a> {
    set: Side<'a>,
    work: Side<'a>,
    /// Whether arcs may be added between the kept elements.
    may_add: bool,
    /// Maps each kept place of the student's net to the same place of the net as set.
    places: BTreeMap<PlaceIx, PlaceIx>,
}

/// An arc's place in the net as set, its kind, and its inscription without spacing.
type ArcKey = (PlaceIx, ArcKind, String);

pub fn judge(set: &Net, work: &Net, model: &Model, names: &[String]) -> Remark {
    let original = match original(set, names) {
        Ok(original) => original,
        Err(error) => return Remark::new(Outcome::Faulty, error),
    };
    let (set, work) = (Side { net: set, model: &original }, Side { net: work, model });
    let mut comparison = Comparison { set, work, may_add: names.is_empty(), places: [].into() };
    let is_kept = |name: &String| names.is_empty() || names.contains(name);
    let mut changes = Vec::new();
    for p in original.place_indices() {
        let name = &original.places[p].name;
        if is_kept(name) || names.iter().any(|alias| original.place_named(alias) == Some(p)) {
            changes.extend(comparison.place(p).err().map(|change| (name, change)));
        }
    }
    for t in original.transition_indices() {
        let name = &original.transitions[t].name;
        if is_kept(name) {
            changes.extend(comparison.transition(t).err().map(|change| (name, change)));
        }
    }
    if changes.is_empty() {
        return Remark::new(Outcome::Right, "All that was to be kept is as it was.");
    }
    let describe =
        |(name, change): &(&String, Change)| format!("{} {change}.", title(set.net, name));
    Remark {
        elements: changes.iter().map(|(name, _)| name.to_string()).collect(),
        ..Remark::wrong(changes.iter().map(describe).collect::<Vec<_>>().join(" "))
    }
}

/// Compiles the net as set, and fails unless it has all of these elements.
pub fn original(set: &Net, names: &[String]) -> Result<std::sync::Arc<Model>, Error> {
    let model = compile(set, false)?;
    let known = [model.place_names(), model.transition_names()].concat();
    match names.iter().find(|name| !known.contains(&name.as_str())) {
        Some(name) => Err(Error::no_such_element("place or transition", name, known)),
        None => Ok(model.clone()),
    }
}

/// How a kept element has changed. The text completes a sentence that begins with the element.
#[derive(Debug, thiserror::Error)]
enum Change {
    #[error("has been deleted or renamed")]
    Deleted,
    #[error("has been merged with {0}")]
    Merged(String),
    #[error("has another {0} than it was given")]
    Property(&'static str),
    #[error("has had its arc with {0} changed or removed")]
    ArcChanged(String),
    #[error("has a new arc with {0}")]
    ArcAdded(String),
    #[error("relies on {0}, whose declaration has been changed")]
    Redeclared(String),
}

fn unchanged<const N: usize>(properties: [(&'static str, bool); N]) -> Result<(), Change> {
    match properties.iter().find(|(_, is_same)| !is_same) {
        Some((property, _)) => Err(Change::Property(property)),
        None => Ok(()),
    }
}

impl<'a> Comparison<'a> {
    fn place(&mut self, p: PlaceIx) -> Result<(), Change> {
        let old = &self.set.model.places[p];
        let q = self.work.model.place_named(&old.name).ok_or(Change::Deleted)?;
        if let Some(other) = self.places.insert(q, p) {
            return Err(Change::Merged(self.set.model.places[other].name.clone()));
        }
        let new = &self.work.model.places[q];
        let (before, after) = self.set.place(p).zip(self.work.place(q)).ok_or(Change::Deleted)?;
        let is_same_marking = normalised(&before.initial) == normalised(&after.initial)
            || !old.starts_at_random() && !new.starts_at_random() && old.initial == new.initial;
        unchanged([
            ("colour set", normalised(&before.colour) == normalised(&after.colour)),
            ("initial marking", is_same_marking),
            ("capacity", old.capacity == new.capacity),
            ("queue order", old.queue == new.queue),
        ])?;
        self.means_the_same(vec![&before.colour, &before.initial])
    }

    fn transition(&self, t: TransitionIx) -> Result<(), Change> {
        let old = &self.set.model.transitions[t];
        let u = self.work.model.transition_named(&old.name).ok_or(Change::Deleted)?;
        let new = &self.work.model.transitions[u];
        let (before, after) =
            self.set.transition(t).zip(self.work.transition(u)).ok_or(Change::Deleted)?;
        let timing = |drawn: &Transition| drawn.timing.map(|text| normalised(text).join(" "));
        unchanged([
            ("timing", timing(before) == timing(after)),
            ("guard", normalised(&before.guard) == normalised(&after.guard)),
            ("action", normalised(&before.action) == normalised(&after.action)),
            ("priority", old.priority == new.priority),
            ("weight", normalised(&before.weight) == normalised(&after.weight)),
            ("number of servers", old.servers == new.servers),
            ("way of sharing its servers", old.shared == new.shared),
            ("memory", old.memory == new.memory),
        ])?;

        let given = self.set.arcs(t, |p| self.places.values().find(|&&kept| kept == p).copied());
        let mut drawn = self.work.arcs(u, |q| self.places.get(&q).copied());
        let place = |p| self.set.model.place_title(self.set.net, p);
        for arc in &given {
            let position = drawn.iter().position(|other| other == arc);
            drawn.swap_remove(position.ok_or_else(|| Change::ArcChanged(place(arc.0)))?);
        }
        // A second arc beside a given one is that arc with another weight.
        let doubles = |arc: &ArcKey| given.iter().any(|old| (old.0, old.1) == (arc.0, arc.1));
        if let Some(arc) = drawn.iter().find(|arc| !self.may_add || doubles(arc)) {
            return Err(Change::ArcAdded(place(arc.0)));
        }

        let mut delays = Vec::new();
        before.timing.map(|text| delays.push(text.clone()));
        let texts = [&before.guard, &before.action, &before.weight].into_iter().chain(&delays);
        self.means_the_same(texts.chain(given.iter().map(|arc| &arc.2)).collect())
    }

    fn means_the_same(&self, texts: Vec<&String>) -> Result<(), Change> {
        match redefined(self.set.net, self.work.net, texts.into_iter().map(String::as_str)) {
            Some(name) => Err(Change::Redeclared(name.into())),
            None => Ok(()),
        }
    }
}

impl<'a> Side<'a> {
    fn place(self, p: PlaceIx) -> Option<&'a Place> {
        let place = &self.model.places[p];
        self.net.page(place.page)?.places.get(&place.id)
    }

    fn transition(self, t: TransitionIx) -> Option<&'a Transition> {
        let transition = &self.model.transitions[t];
        self.net.page(transition.page)?.transitions.get(&transition.id)
    }

    /// Returns the transition's arcs with kept places. `kept` maps such a place to the place as
    /// set.
    fn arcs(self, t: TransitionIx, kept: impl Fn(PlaceIx) -> Option<PlaceIx>) -> Vec<ArcKey> {
        let transition = &self.model.transitions[t];
        let arcs = transition.arcs.iter().filter_map(|arc| {
            let drawn = self.net.page(transition.page)?.arcs.get(&arc.id)?;
            let inscription = match (normalised(&drawn.inscription), arc.weight()) {
                (words, Some(1)) if words == ["1"] => String::new(),
                (words, _) => words.join(" "),
            };
            Some((kept(arc.place)?, arc.kind, inscription))
        });
        arcs.collect()
    }
}
