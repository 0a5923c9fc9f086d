//! Writes the declarations and inscriptions of a net imported from TPN-tools. There a transition
//! has occurrences, which are its firing modes. They become the values of a variable, and an
//! inscription that differs between them becomes a function with one clause for each.

use indexmap::{IndexMap, IndexSet};

use super::syntax::{Id, Ratio, Tokens};
use crate::lang::is_keyword;
use crate::net::NameAllocator;

/// The names that inscriptions or patterns rely on, which a colour must not shadow.
const RESERVED: [&str; 9] =
    ["_", "true", "false", "nil", "empty", "exponential", "tokens", "marking", "cf"];

/// The variable that ranges over a transition's occurrences.
#[derive(Clone)]
pub struct Selector {
    pub variable: String,
    set: String,
    pub values: Vec<String>,
}

pub struct InscriptionWriter {
    names: NameAllocator,
    pub colour_set: String,
    /// The identifier for each colour. The key `None` is for uncoloured tokens in a coloured place.
    pub colours: IndexMap<Option<String>, String>,
    occurrence_set: String,
    occurrences: IndexMap<Id, String>,
    selectors: IndexMap<Vec<String>, Selector>,
    functions: Vec<String>,
}

/// Claims a free name that is not a keyword.
pub fn claim(names: &mut NameAllocator, wanted: &str) -> String {
    if is_keyword(wanted) { names.claim(&format!("{wanted}_")) } else { names.claim(wanted) }
}

impl InscriptionWriter {
    pub fn new(colours: IndexSet<Option<&str>>) -> Self {
        let mut names: NameAllocator = RESERVED.into_iter().collect();
        let value =
            |c: Option<&str>| (c.map(String::from), claim(&mut names, c.unwrap_or("plain")));
        let colours = colours.into_iter().map(value).collect();
        let colour_set = names.claim("COLOUR");
        let occurrence_set = names.claim("OCCURRENCE");
        let (occurrences, selectors, functions) = Default::default();
        Self { names, colour_set, colours, occurrence_set, occurrences, selectors, functions }
    }

    /// Returns the variable that ranges over the occurrences `ids`. Transitions with the same
    /// occurrences share it. If every occurrence is named after a colour, it ranges over those
    /// colours.
    pub fn selector(&mut self, transition: &str, ids: &[&Id]) -> Selector {
        let as_colour = |id: &&Id| self.colours.get(&Some(id.to_string())).cloned();
        let values = match ids.iter().map(as_colour).collect::<Option<Vec<_>>>() {
            Some(colours) => colours,
            None => ids.iter().map(|id| self.occurrence_name(id)).collect(),
        };
        if let Some(existing) = self.selectors.get(&values) {
            return existing.clone();
        }
        let variable = self.names.claim("occ");
        let set = self.names.claim(&format!("{}_OCC", transition.to_uppercase()));
        let selector = Selector { variable, set, values: values.clone() };
        self.selectors.insert(values, selector.clone());
        selector
    }

    /// Returns the identifier of an occurrence, which is claimed at its first use.
    fn occurrence_name(&mut self, id: &Id) -> String {
        let fresh = || claim(&mut self.names, &id_name(id, "o"));
        self.occurrences.entry(id.clone()).or_insert_with(fresh).clone()
    }

    /// Combines `texts`, one for each occurrence, into one expression of the selector's variable.
    /// It declares a function called `name` if it needs one.
    pub fn select(
        &mut self,
        selector: Option<&Selector>,
        name: &str,
        mut texts: Vec<String>,
    ) -> String {
        let varies = texts.iter().any(|text| *text != texts[0]);
        let selector = match selector {
            Some(selector) if varies => selector,
            _ => return texts.swap_remove(0),
        };
        if texts
            .iter()
            .zip(&selector.values)
            .all(|(text, value)| text.strip_prefix("1`") == Some(value))
        {
            return selector.variable.clone();
        }
        let name = self.names.claim(name);
        let clauses =
            selector.values.iter().zip(texts).map(|(v, text)| format!("{name}({v}) = {text}"));
        self.functions.push(format!("fun {};", clauses.collect::<Vec<_>>().join("\n  | ")));
        format!("{name}({})", selector.variable)
    }

    /// Writes the sum of tokens of one place.
    pub fn multiset(&self, tokens: &[&Tokens], is_coloured: bool) -> String {
        if !is_coloured {
            return tokens.iter().map(|tokens| tokens.count).sum::<u64>().to_string();
        }
        let mut counts = IndexMap::<_, u64>::new();
        for Tokens { slot, count } in tokens.iter().filter(|tokens| tokens.count > 0) {
            *counts.entry(&self.colours[&slot.colour]).or_default() += count;
        }
        sum(counts.into_iter())
    }

    /// Writes the tokens of a coloured place that must be absent: any, unless a colour is named.
    pub fn forbidden(&self, tokens: &[&Tokens]) -> String {
        if tokens.iter().any(|tokens| tokens.slot.colour.is_none()) {
            return format!("{}.all()", self.colour_set);
        }
        let values: IndexSet<_> = tokens.iter().map(|t| &self.colours[&t.slot.colour]).collect();
        sum(values.into_iter().map(|value| (value, 1)))
    }

    pub fn declarations(self) -> String {
        let mut lines = Vec::new();
        let occurrences: IndexSet<_> = self.occurrences.into_values().collect();
        let colours: IndexSet<_> = self.colours.into_values().collect();
        let sets = [(&self.colour_set, &colours), (&self.occurrence_set, &occurrences)];
        for (set, values) in sets.into_iter().filter(|(_, values)| !values.is_empty()) {
            let values: Vec<_> = values.iter().map(String::as_str).collect();
            lines.push(format!("colset {set} = with {};", values.join(" | ")));
        }
        for Selector { variable, set, values } in self.selectors.values() {
            // A selector's values are all colours or all occurrences, so the first tells the set.
            let (whole, all) = if occurrences.contains(&values[0]) {
                (&self.occurrence_set, &occurrences)
            } else {
                (&self.colour_set, &colours)
            };
            if values.len() == all.len() {
                lines.push(format!("var {variable} : {whole};"));
            } else {
                lines.push(format!("colset {set} = subset {whole} with [{}];", values.join(", ")));
                lines.push(format!("var {variable} : {set};"));
            }
        }
        lines.extend(self.functions);
        lines.join("\n")
    }
}

fn sum<'v>(counts: impl Iterator<Item = (&'v String, u64)>) -> String {
    let terms: Vec<_> = counts.map(|(value, count)| format!("{count}`{value}")).collect();
    if terms.is_empty() { "empty".into() } else { terms.join(" ++ ") }
}

/// Returns a name unchanged, or a number with `prefix` in front to make it an identifier.
pub fn id_name(id: &Id, prefix: &str) -> String {
    match id {
        Id::Number(number) => format!("{prefix}{number}"),
        Id::Name(name) => name.clone(),
    }
}

pub fn ratio(Ratio(numerator, denominator): Ratio) -> String {
    // A large number is written as a real, since it could overflow as an int.
    let number = |x: f64| if x < 1e15 { x.to_string() } else { format!("{x:.1}") };
    if denominator == 1.0 {
        number(numerator)
    } else {
        format!("{} / {}", number(numerator), number(denominator))
    }
}
