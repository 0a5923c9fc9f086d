//! Reads markings, weights and rates. The standard's are plain numbers; PIPE adds token classes
//! (`Default,1,Red,2`), parameters, and formulas over the marking (`2 * #(P0)`).

use indexmap::IndexMap;
use roxmltree::Node;

use super::Dialect;
use super::labels::{
    attribute, capacity, count, integer, is_set, label, literal, real, unreadable,
};
use super::structure::Structure;
use crate::formats::typography::plain_signs;
use crate::formats::xml::Element;
use crate::formats::{FileError, Omissions};
use crate::lang::{builtins, is_keyword};
use crate::net::{ArcKind, NameAllocator, Servers, Timing, Transition};

const COLOUR_SET: &str = "TOKEN";

pub struct Inscriptions<'s, 'a, 'i> {
    structure: &'s Structure<'a, 'i>,
    /// The constructor for each token class in use; empty for a net of plain tokens.
    classes: IndexMap<String, String>,
    /// How a formula refers to each parameter.
    parameters: IndexMap<String, Formula>,
    definitions: Vec<String>,
}

#[derive(Clone, Default)]
struct Formula {
    text: String,
    is_real: bool,
    reads_marking: bool,
}

impl<'s, 'a, 'i> Inscriptions<'s, 'a, 'i> {
    pub fn read(net: Node, structure: &'s Structure<'a, 'i>, omissions: &mut Omissions) -> Self {
        let reserved = [COLOUR_SET, "token", "true", "false", "empty"];
        let mut names: NameAllocator =
            builtins().map(|builtin| builtin.name).chain(reserved).collect();
        let mut claim = |wanted: &str| match names.claim(wanted) {
            name if is_keyword(&name) => names.claim(&name),
            name => name,
        };
        let markings = structure.nodes.iter().map(|node| label(node.source, "initialMarking"));
        let weights = structure.arcs.iter().map(|(arc, _)| label(*arc, "inscription"));
        let mut classes = IndexMap::new();
        let has_classes = net.child("token").is_some();
        for text in markings.chain(weights).take_while(|_| has_classes).flatten() {
            for (class, _) in terms(&text).unwrap_or_default() {
                if let Some(class) = class {
                    classes.entry(class.to_owned()).or_insert_with(|| claim(class));
                }
            }
        }
        if classes.len() == 1 {
            classes.clear();
        }
        let mut this =
            Self { structure, classes, parameters: IndexMap::new(), definitions: Vec::new() };
        for definition in net.all("definition") {
            let id = attribute(definition, "id").or_else(|| attribute(definition, "name"));
            let id = id.unwrap_or_default();
            let Some(formula) = definition.attribute("expression").and_then(|e| this.formula(e))
            else {
                omissions.add("Parameters whose formula cannot be read were left out", id);
                continue;
            };
            let name = claim(&id);
            let (keyword, text) =
                if formula.reads_marking { ("fun", format!("{name}()")) } else { ("val", name) };
            this.definitions.push(format!("{keyword} {text} = {};", formula.text));
            this.parameters.insert(id, Formula { text, ..formula });
        }
        this
    }

    pub fn declarations(&self) -> String {
        let classes: Vec<_> = self.classes.values().map(String::as_str).collect();
        let colour_set = format!("colset {COLOUR_SET} = with {};", classes.join(" | "));
        let lines = (!classes.is_empty()).then_some(colour_set).into_iter();
        lines.chain(self.definitions.iter().cloned()).collect::<Vec<_>>().join("\n")
    }

    pub fn colour_set(&self) -> String {
        if self.classes.is_empty() { String::new() } else { COLOUR_SET.into() }
    }

    pub fn marking(&self, place: Node) -> Result<String, FileError> {
        let name = if self.parameter(place, "markingParameter").is_some() {
            "markingParameter"
        } else {
            "initialMarking"
        };
        Ok(self
            .tokens(place, name)?
            .filter(|text| text != "0" && text != "empty")
            .unwrap_or_default())
    }

    pub fn weight(&self, arc: Node, kind: ArcKind, dialect: Dialect) -> Result<String, FileError> {
        let coloured_inhibitor = kind == ArcKind::Inhibitor && !self.classes.is_empty();
        if kind == ArcKind::Reset || coloured_inhibitor {
            return Ok(String::new());
        }
        // TAPAAL's own files keep an age interval in the inscription.
        let has_interval = arc.attribute("inscription").is_some_and(|text| count(text).is_none());
        let name =
            if arc.has_attribute("weight") || has_interval { "weight" } else { "inscription" };
        Ok(match self.tokens(arc, name)? {
            Some(text) if text == "0" && kind == ArcKind::Inhibitor && dialect.is_pipe() => {
                String::new()
            }
            Some(text) if text != "1" => text,
            _ => self.classes.values().next().cloned().unwrap_or_default(),
        })
    }

    /// PIPE keeps an immediate transition's weight where a timed one has its rate.
    pub fn time(
        &self,
        source: Node,
        transition: &mut Transition,
        dialect: Dialect,
    ) -> Result<(), FileError> {
        if let Some(text) = label(source, "priority") {
            let priority: i32 =
                integer(&text).ok_or_else(|| unreadable(source, "priority", "a whole number"))?;
            transition.priority = priority.saturating_sub(dialect.is_pipe().into());
        }
        let rate = match (self.parameter(source, "parameter"), label(source, "rate")) {
            (Some(parameter), _) => Some(parameter.text.clone()),
            (None, Some(text)) => {
                let wanted = "a number, a parameter or a formula such as 2 * #(P0)";
                Some(self.formula(&text).ok_or_else(|| unreadable(source, "rate", wanted))?.text)
            }
            (None, None) => None,
        };
        if is_set(source, "timed") || rate.is_some() && !dialect.is_pipe() {
            transition.timing = Timing::Rate(rate.unwrap_or_else(|| "1".into()));
            transition.servers = is_set(source, "infiniteServer").then_some(Servers::Infinite);
        } else {
            transition.weight = rate.filter(|weight| weight != "1").unwrap_or_default();
        }
        Ok(())
    }

    fn parameter(&self, owner: Node, name: &str) -> Option<&Formula> {
        self.parameters.get(&label(owner, name)?)
    }

    /// Translates a label that counts tokens into an inscription.
    fn tokens(&self, owner: Node, name: &str) -> Result<Option<String>, FileError> {
        let fault = || unreadable(owner, name, "a whole number of tokens, 0 or more");
        let Some(text) = label(owner, name) else {
            let known =
                |child: Node| matches!(child.tag(), "text" | "value" | "graphics" | "toolspecific");
            let is_blank = owner.child(name).is_none_or(|label| label.elements().all(known));
            return if is_blank { Ok(None) } else { Err(fault()) };
        };
        let mut sum = Vec::new();
        for (class, amount) in terms(&text).ok_or_else(fault)? {
            let amount = self.integer_formula(amount).ok_or_else(fault)?;
            let first = || self.classes.values().next();
            sum.push(match class.and_then(|class| self.classes.get(class)).or_else(first) {
                Some(class) if count(&amount).is_some() => format!("{amount}`{class}"),
                Some(class) => format!("({amount})`{class}"),
                None if sum.is_empty() => amount,
                None => return Err(fault()),
            });
        }
        let nothing = if self.classes.is_empty() { "0" } else { "empty" };
        Ok(Some(if sum.is_empty() { nothing.into() } else { sum.join(" ++ ") }))
    }

    fn integer_formula(&self, text: &str) -> Option<String> {
        if real(text).is_some() {
            return count(text).map(|count| count.to_string());
        }
        let formula = self.formula(text)?;
        Some(if formula.is_real { format!("floor({})", formula.text) } else { formula.text })
    }

    /// PIPE's arithmetic reads like ours, so a formula is translated word by word.
    fn formula(&self, text: &str) -> Option<Formula> {
        let mut rest = text.trim();
        if let Some(parameter) = self.parameters.get(rest) {
            return Some(parameter.clone());
        }
        let mut formula = Formula::default();
        while !rest.is_empty() {
            let (word, after) = self.word(rest)?;
            // Two numbers in a row must not fuse into one.
            if formula.text.ends_with(char::is_alphanumeric)
                && word.text.starts_with(char::is_alphanumeric)
            {
                return None;
            }
            formula.text += &word.text;
            formula.is_real |= word.is_real;
            formula.reads_marking |= word.reads_marking;
            rest = after.trim_start();
        }
        (!formula.text.is_empty()).then_some(formula)
    }

    fn word<'t>(&self, text: &'t str) -> Option<(Formula, &'t str)> {
        let plain = |text: String| Formula { text, ..Formula::default() };
        if let Some(rest) = text.strip_prefix("#(") {
            let (inside, rest) = rest.split_once(')')?;
            let (place, class) =
                inside.split_once(',').map_or((inside, None), |(p, c)| (p, Some(c)));
            let place = &self.structure.nodes[self.structure.find(place.trim())?].name;
            let text = match class {
                Some(class) if !self.classes.is_empty() => match self.classes.get(class.trim()) {
                    Some(class) => {
                        format!("length(filter (fn token => token = {class}) (marking({place})))")
                    }
                    None => "0".into(),
                },
                _ => format!("tokens({place})"),
            };
            return Some((Formula { reads_marking: true, ..plain(text) }, rest));
        }
        if let Some(rest) = text.strip_prefix("cap(") {
            let (place, rest) = rest.split_once(')')?;
            let place = self.structure.nodes[self.structure.find(place.trim())?].source;
            return Some((plain(capacity(place).ok()?.unwrap_or(0).to_string()), rest));
        }
        if let Some(rest) = text.strip_prefix(['+', '-', '*', '/', '−', '–', '×']) {
            let operator = plain_signs(&text[..text.len() - rest.len()]);
            return Some((
                Formula { is_real: operator == "/", ..plain(format!(" {operator} ")) },
                rest,
            ));
        }
        if let Some(rest) = text.strip_prefix(['(', ')']) {
            return Some((plain(text[..1].into()), rest));
        }
        let (word, rest) = text.split_at(word_length(text));
        let formula = match (word, real(word)) {
            ("floor" | "ceil", _) => plain(word.into()),
            (_, Some(number)) => {
                Formula { is_real: number.fract() != 0.0, ..plain(literal(number)) }
            }
            _ => self.parameters.get(word)?.clone(),
        };
        Some((formula, rest))
    }
}

/// Returns the length of the name or number at the start, with the sign of an exponent as in
/// `1.0E-4`.
fn word_length(text: &str) -> usize {
    let is_number = text.starts_with(|c: char| c.is_ascii_digit());
    let ends = |&(at, c): &(usize, char)| match c {
        '+' | '-' | '−' | '–' => !(is_number && text[..at].ends_with(['e', 'E'])),
        _ => !c.is_alphanumeric() && c != '_' && c != '.',
    };
    text.char_indices().find(ends).map_or(text.len(), |(at, _)| at)
}

/// Splits `Default,1,Red,2` into classes and amounts, without those that are 0. A lone amount has
/// no class.
fn terms(text: &str) -> Option<Vec<(Option<&str>, &str)>> {
    let mut depth = 0_isize;
    let outer_comma = |c| {
        depth += isize::from(c == '(') - isize::from(c == ')');
        c == ',' && depth == 0
    };
    let fields: Vec<_> = text.split(outer_comma).map(str::trim).collect();
    let terms = match fields.as_chunks() {
        ([], [amount]) => vec![(None, *amount)],
        // `1,5` is a decimal comma rather than five tokens of the class 1.
        ([[class, _]], []) if real(class).is_some() => return None,
        (pairs, []) => pairs.iter().map(|[class, amount]| (Some(*class), *amount)).collect(),
        _ => return None,
    };
    Some(terms.into_iter().filter(|(_, amount)| count(amount) != Some(0)).collect())
}
