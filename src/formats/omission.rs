//! Records what an import or export leaves out or changes.

use std::fmt;

use indexmap::{IndexMap, IndexSet};

/// How many elements a message names before it counts the rest.
const MAX_NAMED: usize = 20;

/// One kind of loss, with every element that it affects.
#[derive(Clone, Debug, PartialEq)]
pub struct Omission {
    /// What was lost: a sentence without its full stop.
    pub what: String,
    pub elements: Vec<String>,
}

impl fmt::Display for Omission {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.what)?;
        let (named, rest) = self.elements.split_at(self.elements.len().min(MAX_NAMED));
        if !named.is_empty() {
            write!(f, ": {}", named.join(", "))?;
        }
        if !rest.is_empty() {
            write!(f, " and {} more", rest.len())?;
        }
        f.write_str(".")
    }
}

/// Groups losses by kind, in the order they were met.
#[derive(Default)]
pub(super) struct Omissions(IndexMap<String, IndexSet<String>>);

impl Omissions {
    /// Records a loss that concerns the whole file.
    pub fn note(&mut self, what: impl Into<String>) {
        self.0.entry(what.into()).or_default();
    }

    pub fn add(&mut self, what: impl Into<String>, element: impl Into<String>) {
        self.0.entry(what.into()).or_default().insert(element.into());
    }

    /// Records a character with its code point, since the user's font may lack it too.
    pub fn add_character(&mut self, what: &str, character: char) {
        self.add(what, format!("{character} (U+{:04X})", u32::from(character)));
    }

    pub fn extend(&mut self, other: Self) {
        for (what, elements) in other.0 {
            self.0.entry(what).or_default().extend(elements);
        }
    }

    pub fn into_vec(self) -> Vec<Omission> {
        let groups = self.0.into_iter();
        groups
            .map(|(what, names)| Omission { what, elements: names.into_iter().collect() })
            .collect()
    }
}
