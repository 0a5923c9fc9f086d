//! Whether a student has left alone what was to be kept.

use std::collections::BTreeMap;

use super::definitions::{redefined, spelling};
use super::words::{missing, title};
use super::{Outcome, Remark, compile};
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
    /// The kept places, from the work's to the set's.
    places: BTreeMap<PlaceIx, PlaceIx>,
}

/// An arc's place in the net as set, its kind, and its inscription without spacing.
type Link = (PlaceIx, ArcKind, String);

pub fn judge(set: &Net, work: &Net, model: &Model, names: &[String]) -> Remark {
    let original = match original(set, names) {
        Ok(original) => original,
        Err(why) => return Remark::new(Outcome::Faulty, why),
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
    let told = |(name, change): &(&String, String)| format!("{} {change}.", title(set.net, name));
    Remark {
        elements: changes.iter().map(|(name, _)| name.to_string()).collect(),
        ..Remark::wrong(changes.iter().map(told).collect::<Vec<_>>().join(" "))
    }
}

/// The net as set, which must have all of these elements.
pub fn original(set: &Net, names: &[String]) -> Result<std::sync::Arc<Model>, String> {
    let model = compile(set, false)?;
    let known = [model.place_names(), model.transition_names()].concat();
    match names.iter().find(|name| !known.contains(&name.as_str())) {
        Some(name) => Err(missing("place or transition", name, known)),
        None => Ok(model.clone()),
    }
}

const GONE: &str = "has been deleted or renamed";

fn unchanged<const N: usize>(properties: [(&str, bool); N]) -> Result<(), String> {
    match properties.iter().find(|(_, is_same)| !is_same) {
        Some((property, _)) => Err(format!("has another {property} than it was given")),
        None => Ok(()),
    }
}

/// Failures complete a sentence that begins with the element.
impl<'a> Comparison<'a> {
    fn place(&mut self, p: PlaceIx) -> Result<(), String> {
        let old = &self.set.model.places[p];
        let q = self.work.model.place_named(&old.name).ok_or(GONE)?;
        if let Some(other) = self.places.insert(q, p) {
            return Err(format!("has been merged with {}", self.set.model.places[other].name));
        }
        let new = &self.work.model.places[q];
        let (before, after) = self.set.place(p).zip(self.work.place(q)).ok_or(GONE)?;
        let is_same_marking = spelling(&before.initial) == spelling(&after.initial)
            || !old.starts_at_random() && !new.starts_at_random() && old.initial == new.initial;
        unchanged([
            ("colour set", spelling(&before.colour) == spelling(&after.colour)),
            ("initial marking", is_same_marking),
            ("capacity", old.capacity == new.capacity),
            ("queue order", old.queue == new.queue),
        ])?;
        self.means_the_same(vec![&before.colour, &before.initial])
    }

    fn transition(&self, t: TransitionIx) -> Result<(), String> {
        let old = &self.set.model.transitions[t];
        let u = self.work.model.transition_named(&old.name).ok_or(GONE)?;
        let new = &self.work.model.transitions[u];
        let (before, after) = self.set.transition(t).zip(self.work.transition(u)).ok_or(GONE)?;
        let timing = |drawn: &Transition| drawn.timing.map(|text| spelling(text).join(" "));
        unchanged([
            ("timing", timing(before) == timing(after)),
            ("guard", spelling(&before.guard) == spelling(&after.guard)),
            ("action", spelling(&before.action) == spelling(&after.action)),
            ("priority", old.priority == new.priority),
            ("weight", spelling(&before.weight) == spelling(&after.weight)),
            ("number of servers", old.servers == new.servers),
            ("way of sharing its servers", old.shared == new.shared),
            ("memory", old.memory == new.memory),
        ])?;

        let given = self.set.links(t, |p| self.places.values().find(|&&kept| kept == p).copied());
        let mut drawn = self.work.links(u, |q| self.places.get(&q).copied());
        let place = |p| self.set.model.place_title(self.set.net, p);
        for link in &given {
            let position = drawn.iter().position(|other| other == link);
            drawn.swap_remove(position.ok_or_else(|| {
                format!("has had its arc with {} changed or removed", place(link.0))
            })?);
        }
        // A second arc beside a given one is that arc with another weight.
        let doubles = |link: &Link| given.iter().any(|old| (old.0, old.1) == (link.0, link.1));
        if let Some(link) = drawn.iter().find(|link| !self.may_add || doubles(link)) {
            return Err(format!("has a new arc with {}", place(link.0)));
        }

        let mut delays = Vec::new();
        before.timing.map(|text| delays.push(text.clone()));
        let texts = [&before.guard, &before.action, &before.weight].into_iter().chain(&delays);
        self.means_the_same(texts.chain(given.iter().map(|link| &link.2)).collect())
    }

    fn means_the_same(&self, texts: Vec<&String>) -> Result<(), String> {
        match redefined(self.set.net, self.work.net, texts.into_iter().map(String::as_str)) {
            Some(name) => Err(format!("relies on {name}, whose declaration has been changed")),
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

    /// The arcs with places for which `kept` gives the place as set.
    fn links(self, t: TransitionIx, kept: impl Fn(PlaceIx) -> Option<PlaceIx>) -> Vec<Link> {
        let transition = &self.model.transitions[t];
        let links = transition.arcs.iter().filter_map(|arc| {
            let drawn = self.net.page(transition.page)?.arcs.get(&arc.id)?;
            let inscription = match (spelling(&drawn.inscription), arc.weight()) {
                (words, Some(1)) if words == ["1"] => String::new(),
                (words, _) => words.join(" "),
            };
            Some((kept(arc.place)?, arc.kind, inscription))
        });
        links.collect()
    }
}
