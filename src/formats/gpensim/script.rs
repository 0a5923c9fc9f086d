//! Sorts the statements of one file into literal data and code, which is reported.

use indexmap::IndexMap;

use super::matlab::{self, Item, Kind, Statement, Token};
use crate::formats::Omissions;
use crate::formats::source::Source;

/// The functions through which a main file names its definition files.
pub const LOADER_FUNCTIONS: [&str; 2] = ["pnstruct", "petrinetgraph"];
/// The functions that only hand the model to the simulator.
const SIMULATOR_FUNCTIONS: [&str; 3] = ["initialdynamics", "gpensim", "gpsim"];
/// How many characters of a statement a report quotes.
const MAX_QUOTED: usize = 40;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Set {
    Places,
    Transitions,
    Arcs,
    Inhibitors,
    Marking,
    Times,
    Priorities,
}

impl Set {
    /// Returns the set that a variable or a field holds, in its older or its current spelling.
    pub fn named(target: &str) -> Option<Self> {
        let (owner, field) = target.rsplit_once('.').unwrap_or(("", target));
        Some(match field {
            "set_of_places" | "set_of_Ps" => Self::Places,
            "set_of_trans" | "set_of_Ts" => Self::Transitions,
            "set_of_arcs" | "set_of_As" => Self::Arcs,
            "set_of_Is" => Self::Inhibitors,
            _ if matches!(owner, "" | "global_info") => return None,
            "initial_markings" | "m0" => Self::Marking,
            "firing_times" | "ft" => Self::Times,
            "initial_priority" | "ip" => Self::Priorities,
            _ => return None,
        })
    }

    pub fn is_structure(self) -> bool {
        !matches!(self, Self::Marking | Self::Times | Self::Priorities)
    }

    /// Returns how many names and how many elements make one entry.
    pub fn shape(self) -> (usize, usize) {
        match self {
            Self::Places | Self::Transitions => (1, 1),
            Self::Arcs | Self::Inhibitors => (2, 3),
            Self::Marking | Self::Times | Self::Priorities => (1, 2),
        }
    }
}

pub struct Script<'a> {
    pub source: &'a Source,
    pub title: Option<String>,
    pub functions: Vec<&'a str>,
    /// The last literal value of each set, in each function (counted from 1) and before them.
    pub sets: IndexMap<(usize, Set), Vec<Item<'a>>>,
    /// The names of definition files.
    pub definitions: Vec<Item<'a>>,
}

impl<'a> Script<'a> {
    pub fn new(
        source: &'a Source,
        statements: &'a [Statement<'a>],
        omissions: &mut Omissions,
    ) -> Self {
        let mut script = Self {
            source,
            title: None,
            functions: Vec::new(),
            sets: IndexMap::new(),
            definitions: Vec::new(),
        };
        // What stands in a block or after a `return` may never run.
        let mut depth = 0_usize;
        let mut returned = false;
        for statement in statements {
            let tokens = &statement.tokens[..];
            let equals = tokens.iter().position(|token| token.text == "=");
            let understood = match tokens[0].text {
                "function" => {
                    let name = tokens.get(equals.unwrap_or(0) + 1);
                    script.functions.push(name.map_or("", |name| name.text));
                    (depth, returned) = (0, false);
                    true
                }
                "if" | "for" | "parfor" | "while" | "switch" | "try" => {
                    depth += 1;
                    false
                }
                "end" | "endif" | "endfor" | "endwhile" | "endswitch" | "endfunction" => {
                    depth = depth.saturating_sub(1);
                    true
                }
                "return" => {
                    returned |= depth == 0;
                    depth == 0
                }
                "clear" | "clc" | "close" | "global" => true,
                _ if depth > 0 || returned => false,
                target => match equals {
                    Some(1) => script.assign(target, &tokens[2..]).is_some(),
                    _ => SIMULATOR_FUNCTIONS.contains(
                        &tokens.get(equals.map_or(0, |at| at + 1)).map_or("", |call| call.text),
                    ),
                },
            };
            if !understood {
                script.report(statement, omissions);
            }
        }
        script
    }

    /// Records an assignment. Returns `None` if it is not literal, or means nothing to a net.
    fn assign(&mut self, target: &str, value: &'a [Token<'a>]) -> Option<()> {
        if let Some(set) = Set::named(target) {
            let key = (self.functions.len(), set);
            // Whatever this value is, an earlier one is gone unless it is built upon.
            if value.iter().all(|token| token.text != target) {
                self.sets.shift_remove(&key);
            }
            let (items, (names, size)) = (matlab::cell(value)?, set.shape());
            let is_named =
                |entry: &[Item]| entry.iter().take(names).all(|name| name.text().is_some());
            let is_literal = |item: &Item| item.text().is_some() || item.time().is_some();
            // A literal list that is out of step is kept, so that its fault is pointed at.
            let is_plain = items.iter().all(is_literal) || items.chunks(size).all(is_named);
            if !is_plain {
                return None;
            }
            self.sets.insert(key, items);
        } else if target.rsplit('.').next() == Some("PN_name") {
            let title = matlab::item(value)?.text()?;
            self.title.get_or_insert(title);
        } else {
            let [call, Token { text: "(", .. }, arguments @ .., Token { text: ")", .. }] = value
            else {
                return None;
            };
            if !LOADER_FUNCTIONS.contains(&call.text) {
                return SIMULATOR_FUNCTIONS.contains(&call.text).then_some(());
            }
            let names = matlab::cell(arguments).or_else(|| Some(vec![matlab::item(arguments)?]))?;
            if names.iter().any(|name| name.text().is_none()) {
                return None;
            }
            self.definitions = names;
        }
        Some(())
    }

    fn report(&self, statement: &Statement, omissions: &mut Omissions) {
        let first = statement.tokens[0];
        let last = statement.tokens[statement.tokens.len() - 1];
        let end = self.source.offset(last.text) + last.text.len();
        let code = self.source.text[self.source.offset(first.text)..end].split_whitespace();
        let mut code = code.flat_map(|word| word.chars().chain([' ']));
        let mut quoted: String = code.by_ref().take(MAX_QUOTED).collect();
        if code.nth(1).is_some() {
            quoted.push('…');
        }
        let what = if first.kind == Kind::Name && Set::named(first.text).is_some() {
            "Parts of the net that MATLAB code computes or chooses are missing"
        } else {
            "Other MATLAB code was not run"
        };
        let file = self.source.file_name().map(|name| name + " ").unwrap_or_default();
        omissions.add(what, format!("{file}line {} `{}`", statement.line, quoted.trim_end()));
    }
}
