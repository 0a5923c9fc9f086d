//! Builds a flat net from the literal sets of a main file and its definition files.

use super::matlab::Item;
use super::script::{Script, Set};
use crate::formats::flat::FlatNet;
use crate::formats::source::Source;
use crate::formats::{FileError, Omissions};
use crate::net::{ArcKind, Servers, Timing, nearest};

/// Stands for every transition that a list does not name.
const ALL_OTHERS: &str = "allothers";
/// Beyond this a MATLAB number is not exact.
const MAX_EXACT: f64 = (1_u64 << 53) as f64;

/// A node, an arc, or a node with a value.
struct Entry<'a> {
    source: &'a Source,
    names: Vec<String>,
    items: &'a [Item<'a>],
}

pub fn flat_net(scripts: &[Script], omissions: &mut Omissions) -> Result<FlatNet, FileError> {
    let mut flat = FlatNet::default();
    for entry in entries(scripts, Set::Places)? {
        flat.ensure_place(&entry.names[0]);
    }
    for entry in entries(scripts, Set::Transitions)? {
        let name = &entry.names[0];
        if flat.find_place(name).is_some() {
            return Err(entry
                .error(0, format!("`{name}` is both a place and a transition"))
                .help("Rename one of them"));
        }
        let t = flat.ensure_transition(name);
        flat.transitions[t].timing = Timing::Hold("0".into());
        flat.transitions[t].servers = Some(Servers::count(1));
    }
    for set in [Set::Arcs, Set::Inhibitors] {
        for entry in entries(scripts, set)? {
            arc(&entry, set, &mut flat, omissions)?;
        }
    }
    for entry in entries(scripts, Set::Marking)? {
        let p = entry.place(0, &flat)?;
        match entry.count()? {
            Some(tokens) => flat.places[p].tokens = tokens,
            None => omissions
                .add("Initial markings that are not literal were left empty", &entry.names[0]),
        }
    }
    for (t, entry) in per_transition(&entries(scripts, Set::Times)?, &flat)? {
        match entry.value().time() {
            Some(time) if (0.0..MAX_EXACT).contains(&time) => {
                flat.transitions[t].timing = Timing::Hold(time.abs().to_string())
            }
            Some(_) => {
                return Err(entry
                    .error(1, "this is not a firing time")
                    .help("Write a number from 0 to 9e15"));
            }
            None => omissions
                .add("Firing times that are not literal were left at 0", &flat.transitions[t].name),
        }
    }
    for (t, entry) in per_transition(&entries(scripts, Set::Priorities)?, &flat)? {
        match entry.value().number().filter(|&n| f64::from(n as i32) == n) {
            Some(priority) => flat.transitions[t].priority = priority as i32,
            None => omissions.add(
                "Priorities that are not literal whole numbers were left at 0",
                &flat.transitions[t].name,
            ),
        }
    }
    Ok(flat)
}

fn entries<'a>(scripts: &'a [Script<'a>], set: Set) -> Result<Vec<Entry<'a>>, FileError> {
    let (names, size) = set.shape();
    let help = match size {
        1 => "List names in quotes, as in `{'p1', 'p2'}`",
        2 => "Follow each name with its value, as in `{'p1', 2, 'p2', 1}`",
        _ => "Give each arc two names and a weight, as in `{'p1', 't1', 1}`",
    };
    let mut entries = Vec::new();
    for Script { source, sets, .. } in scripts {
        let lists = sets.iter().filter(|(key, _)| key.1 == set);
        for items in lists.flat_map(|(_, items)| items.chunks(size)) {
            let name = |item: &Item| {
                let name = item.text().filter(|name| !name.is_empty());
                name.ok_or_else(|| source.error(item.start(), "expected a name here").help(help))
            };
            let names = items.iter().take(names).map(name).collect::<Result<_, _>>()?;
            let entry = Entry { source, names, items };
            if items.len() < size {
                return Err(entry.error(0, "the list ends in the middle of this entry").help(help));
            }
            // A name in place of a number shows that the number is missing. Only a firing time can
            // be a string, which then calls a distribution.
            if size > 1
                && entry.value().text().is_some_and(|text| set != Set::Times || !text.contains('('))
            {
                return Err(entry.error(size - 1, "expected a number here").help(help));
            }
            entries.push(entry);
        }
    }
    Ok(entries)
}

fn arc(
    entry: &Entry,
    set: Set,
    flat: &mut FlatNet,
    omissions: &mut Omissions,
) -> Result<(), FileError> {
    let is_place = |index: usize| flat.find_place(&entry.names[index]).is_some();
    let (place, transition, kind) = match set {
        Set::Inhibitors => (0, 1, ArcKind::Inhibitor),
        _ if flat.find_transition(&entry.names[0]).is_some() => (1, 0, ArcKind::Output),
        _ if !is_place(0) && is_place(1) => (1, 0, ArcKind::Output),
        _ => (0, 1, ArcKind::Input),
    };
    let p = entry.place(place, flat)?;
    let t = entry.transition(transition, flat)?;
    let what = match entry.count()? {
        None => "Arcs whose weights are not literal were left out",
        // GPenSIM keeps arcs in a matrix, where 0 is no arc.
        Some(0) => return Ok(()),
        Some(weight) if flat.arcs.insert((p, t, kind), weight).is_none() => return Ok(()),
        Some(_) => "Arcs that are given twice have their last weight",
    };
    omissions.add(what, entry.names.join(" to "));
    Ok(())
}

/// Returns the entry that applies to each transition that has one.
fn per_transition<'e, 'a>(
    entries: &'e [Entry<'a>],
    flat: &FlatNet,
) -> Result<Vec<(usize, &'e Entry<'a>)>, FileError> {
    let is_others = |entry: &&Entry| entry.names[0].eq_ignore_ascii_case(ALL_OTHERS);
    let mut chosen = vec![entries.iter().rfind(is_others); flat.transitions.len()];
    for entry in entries.iter().filter(|entry| !is_others(entry)) {
        chosen[entry.transition(0, flat)?] = Some(entry);
    }
    Ok(chosen.into_iter().enumerate().filter_map(|(t, entry)| Some((t, entry?))).collect())
}

impl<'a> Entry<'a> {
    fn error(&self, at: usize, message: impl Into<String>) -> FileError {
        self.source.error(self.items[at].start(), message)
    }

    fn value(&self) -> Item<'a> {
        self.items[self.items.len() - 1]
    }

    /// Returns the value as a number of tokens, or `None` if it is not literal.
    fn count(&self) -> Result<Option<u64>, FileError> {
        match self.value().number() {
            Some(n) if n.fract() != 0.0 || !(0.0..MAX_EXACT).contains(&n) => Err(self
                .error(self.items.len() - 1, "this is not a number of tokens")
                .help("Write a whole number from 0 to 9e15")),
            number => Ok(number.map(|n| n as u64)),
        }
    }

    fn place(&self, at: usize, flat: &FlatNet) -> Result<usize, FileError> {
        let known = flat.places.iter().map(|place| place.name.as_str());
        flat.find_place(&self.names[at]).ok_or_else(|| self.unknown(at, "place", known))
    }

    fn transition(&self, at: usize, flat: &FlatNet) -> Result<usize, FileError> {
        let known = flat.transitions.iter().map(|transition| transition.name.as_str());
        flat.find_transition(&self.names[at]).ok_or_else(|| self.unknown(at, "transition", known))
    }

    fn unknown<'k>(
        &self,
        at: usize,
        kind: &str,
        known: impl Iterator<Item = &'k str>,
    ) -> FileError {
        let name = &self.names[at];
        let help = match nearest(name, known) {
            Some(near) => format!("Did you mean `{near}`?"),
            None => format!("Write it out in the set of {kind}s, since MATLAB code is not run"),
        };
        self.error(at, format!("there is no {kind} `{name}`")).help(help)
    }
}
