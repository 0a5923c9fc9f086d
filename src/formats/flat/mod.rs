//! The flat net that stands between a document and a format without colours, modules or
//! expressions. Readers build one by node names, and writers make one from a compiled model.

mod flatten;

pub use flatten::{check_refusals, flatten, texts};

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Omissions;
use crate::net::{
    Arc, ArcKind, NameAllocator, Net, Place, Point, Servers, Timing, Transition, is_identifier,
};

/// The largest marking or weight that an inscription can hold.
pub const COUNT_LIMIT: u64 = i64::MAX as u64;

/// The indices of an arc's place and transition, and its kind.
pub type ArcKey = (usize, usize, ArcKind);

/// A place/transition net on one page. Its names need not be identifiers.
#[derive(Default)]
pub struct FlatNet {
    pub places: Vec<FlatPlace>,
    /// The transitions, whose times are literal numbers, or blank where they are not constant.
    pub transitions: Vec<Transition>,
    /// The weight of each arc, with parallel arcs merged.
    pub arcs: IndexMap<ArcKey, u64>,
    pub bends: FxHashMap<ArcKey, Vec<Point>>,
    place_indices: FxHashMap<String, usize>,
    transition_indices: FxHashMap<String, usize>,
}

#[derive(Default)]
pub struct FlatPlace {
    pub name: String,
    pub label: String,
    pub at: Option<Point>,
    pub tokens: u64,
    pub capacity: Option<u64>,
}

impl FlatNet {
    pub fn add_place(&mut self, place: FlatPlace) -> usize {
        let p = self.places.len();
        self.place_indices.insert(place.name.clone(), p);
        self.places.push(place);
        p
    }

    pub fn add_transition(&mut self, transition: Transition) -> usize {
        let t = self.transitions.len();
        self.transition_indices.insert(transition.name.clone(), t);
        self.transitions.push(transition);
        t
    }

    pub fn find_place(&self, name: &str) -> Option<usize> {
        self.place_indices.get(name).copied()
    }

    pub fn find_transition(&self, name: &str) -> Option<usize> {
        self.transition_indices.get(name).copied()
    }

    /// Returns the index of the place with this name, adding the place if it is new.
    pub fn ensure_place(&mut self, name: &str) -> usize {
        self.find_place(name).unwrap_or_else(|| {
            self.add_place(FlatPlace { name: name.into(), ..Default::default() })
        })
    }

    /// Returns the index of the transition with this name, adding the transition if it is new.
    pub fn ensure_transition(&mut self, name: &str) -> usize {
        self.find_transition(name).unwrap_or_else(|| self.add_transition(Transition::named(name)))
    }

    /// Adds an arc, or merges it with a parallel one, and returns the resulting weight.
    pub fn add_arc(&mut self, key @ (_, _, kind): ArcKey, weight: u64) -> u64 {
        let merged = match (self.arcs.get(&key), kind) {
            (None, _) => weight,
            (Some(&old), ArcKind::Inhibitor | ArcKind::Reset) => old.min(weight),
            (Some(&old), _) => old.saturating_add(weight),
        };
        self.arcs.insert(key, merged);
        merged
    }

    /// Returns 0 if there is no such arc.
    pub fn weight(&self, key: ArcKey) -> u64 {
        self.arcs.get(&key).copied().unwrap_or_default()
    }

    /// Returns the place, kind and weight of each transition's arcs.
    pub fn arcs_by_transition(&self) -> Vec<Vec<(usize, ArcKind, u64)>> {
        let mut arcs = vec![Vec::new(); self.transitions.len()];
        for (&(p, t, kind), &weight) in &self.arcs {
            arcs[t].push((p, kind, weight));
        }
        arcs
    }

    /// Names an arc for a message, as in "P to t".
    pub fn describe_arc(&self, (p, t, kind): ArcKey) -> String {
        let place = &self.places[p].name;
        let transition = &self.transitions[t].name;
        match kind {
            ArcKind::Output => format!("{transition} to {place}"),
            _ => format!("{place} to {transition}"),
        }
    }

    /// Makes a document of a net that was read from a text format, which has no drawing.
    pub fn into_net(mut self, omissions: &mut Omissions) -> Net {
        self.make_names_valid(omissions);
        let mut net = Net::default();
        let mut places = Vec::new();
        for FlatPlace { name, label, tokens, capacity, at } in self.places {
            let initial = if tokens == 0 { String::new() } else { tokens.to_string() };
            let capacity = capacity.map(|capacity| capacity.to_string());
            places.push(net.add_place(Place {
                label,
                initial,
                capacity,
                at,
                ..Place::named(name)
            }));
        }
        let transitions: Vec<_> =
            self.transitions.into_iter().map(|t| net.add_transition(t)).collect();
        for ((p, t, kind), weight) in self.arcs {
            let inscription = if weight == 1 { String::new() } else { weight.to_string() };
            net.add_arc(Arc { inscription, ..Arc::new(places[p], transitions[t], kind) });
        }
        net
    }

    /// Gives every node a unique identifier, and shows a label after the file's name for its node.
    /// Valid names are reserved first, so that a generated name never displaces one.
    fn make_names_valid(&mut self, omissions: &mut Omissions) {
        let places = self.places.iter_mut().map(|p| (&mut p.name, &mut p.label, 'p'));
        let transitions = self.transitions.iter_mut().map(|t| (&mut t.name, &mut t.label, 't'));
        let nodes: Vec<_> = places.chain(transitions).collect();
        let mut unclaimed: FxHashSet<String> =
            nodes.iter().map(|(name, ..)| name.to_string()).filter(|n| is_identifier(n)).collect();
        let mut names: NameAllocator = unclaimed.iter().map(String::as_str).collect();
        for (name, label, prefix) in nodes {
            if !label.is_empty() {
                *label = format!("{name}: {label}");
            }
            if unclaimed.remove(name.as_str()) {
                continue;
            }
            if label.is_empty() {
                label.clone_from(name);
            }
            *name = derive_identifier(&mut names, name, prefix);
            let what = "Names that are not unique identifiers became labels, on nodes now named";
            omissions.add(what, name.as_str());
        }
    }
}

/// Claims a free identifier close to `given`, with `prefix` in front unless it begins with a letter.
pub fn derive_identifier(names: &mut NameAllocator, given: &str, prefix: char) -> String {
    match given.chars().find(|c| c.is_alphanumeric()) {
        Some(first) if !first.is_numeric() => names.claim(given),
        _ => names.claim(&format!("{prefix}{given}")),
    }
}

/// Returns the timing of a flat net's transition, with `None` for a time that is not constant.
pub fn constant_timing(transition: &Transition) -> Timing<Option<f64>> {
    transition.timing.map(|time| time.parse().ok())
}

pub fn has_one_server(transition: &Transition) -> bool {
    transition.servers.as_ref().is_none_or(|servers| *servers == Servers::count(1))
}
