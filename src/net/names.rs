//! Makes unique identifiers for elements.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::lang::{continues_name, starts_name};
pub use crate::lang::{is_identifier, nearest};

/// The names in use in one name space.
#[derive(Clone, Debug, Default)]
pub struct NameAllocator {
    taken: FxHashSet<String>,
    /// Where each stem's numbering stopped, so that many equal names cost linear time.
    next_number: FxHashMap<String, u32>,
}

fn identifier_for(text: &str) -> String {
    let words: Vec<_> = text.split(|c| !continues_name(c)).filter(|w| !w.is_empty()).collect();
    let mut name = words.join("_");
    if !name.starts_with(starts_name) {
        name.insert(0, 'n');
    }
    name
}

impl NameAllocator {
    /// Whether [`Self::claim`] could have made `name` from `text`.
    pub fn is_made_from(name: &str, text: &str) -> bool {
        let is_number = |digits: &str| digits.parse::<u32>().is_ok_and(|number| number >= 2);
        name.strip_prefix(&identifier_for(text)).is_some_and(|suffix| {
            suffix.is_empty() || suffix.strip_prefix('_').is_some_and(is_number)
        })
    }

    /// Reserves and returns `wanted` if it is a free identifier, and otherwise the closest one that
    /// is.
    pub fn claim(&mut self, wanted: &str) -> String {
        let name = identifier_for(wanted);
        if self.taken.insert(name.clone()) { name } else { self.number(&format!("{name}_"), 2) }
    }

    /// Reserves and returns the first free name of `p1`, `p2`, ... for the stem `p`.
    pub fn numbered(&mut self, stem: &str) -> String {
        self.number(stem, 1)
    }

    fn number(&mut self, stem: &str, first: u32) -> String {
        let next = self.next_number.entry(stem.to_owned()).or_insert(first);
        loop {
            let name = format!("{stem}{next}");
            *next += 1;
            if self.taken.insert(name.clone()) {
                return name;
            }
        }
    }
}

impl<'a> FromIterator<&'a str> for NameAllocator {
    fn from_iter<I: IntoIterator<Item = &'a str>>(names: I) -> Self {
        Self { taken: names.into_iter().map(str::to_owned).collect(), ..Self::default() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn claimed_names_are_distinct_identifiers() {
        let mut names: NameAllocator = ["p1", "Wärme"].into_iter().collect();
        let claimed = ["Wärme", "ready to send!", "3", "", "Wärme", "待ち"].map(|n| names.claim(n));
        assert_eq!(claimed, ["Wärme_2", "ready_to_send", "n3", "n", "Wärme_3", "待ち"]);
        assert!(claimed.iter().all(|name| is_identifier(name)));
        assert_eq!(names.numbered("p"), "p2");
    }
}
