//! Edits that set colour sets and declare variables, so that the user need not type code.

use std::ops::Range;

use super::{PageEdit, count};
use crate::lang::{
    DeclaredNames, TokenKind, builtins, is_keyword, literal_token_count, token_spans,
};
use crate::net::{ArcId, ArcKind, Fix, Net, Page, PlaceId, Queue};

/// A ready-made colour set that the user can pick from a menu.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ColourSetTemplate {
    Colours,
    Numbers,
    Identities,
    Jobs,
    Customers,
}

/// Returns `stem` if that name is free, or else `stem` with the first number that makes it free.
fn fresh_name(outline: &DeclaredNames, stem: &str) -> String {
    let taken = |name: &str| {
        outline.declares(name)
            || name == "o"
            || is_keyword(name)
            || builtins().any(|b| b.name == name)
    };
    let mut names = std::iter::once(stem.into()).chain((2..).map(|n| format!("{stem}{n}")));
    names.find(|name: &String| !taken(name)).unwrap_or_default()
}

/// Parses the weight `n` of ``n`value``, the form that a plain weight takes once its place is
/// coloured.
fn copies_of(text: &str, value: Option<&str>) -> Option<u64> {
    let (copies, rest) = text.split_once('`')?;
    if Some(rest.trim()) == value { count(copies, 0) } else { None }
}

/// Widens the span of `x : C` to take in the `var` before it and the semicolon after it.
fn whole_declaration(text: &str, inner: Range<usize>) -> Range<usize> {
    let mut tokens = token_spans(text);
    tokens.retain(|(_, kind)| *kind != TokenKind::Comment);
    let keyword = tokens.iter().rfind(|(span, _)| span.end <= inner.start);
    let next = tokens.iter().find(|(span, _)| span.start >= inner.end);
    let end = match next {
        Some((span, _)) if &text[span.clone()] == ";" => span.end,
        _ => inner.end,
    };
    keyword.map_or(inner.start, |(span, _)| span.start)..end
}

fn carries_tokens(kind: ArcKind) -> bool {
    matches!(kind, ArcKind::Input | ArcKind::Output | ArcKind::Read)
}

/// A suggested variable for a coloured place, and the arcs that do not yet say which tokens they
/// carry.
pub struct VariableSuggestion {
    pub variable: String,
    /// The declaration to add, if the variable is new.
    pub declaration: Option<String>,
    pub arcs: Vec<(ArcId, u64)>,
}

impl VariableSuggestion {
    pub fn for_place(net: &Net, page: &Page, place: PlaceId) -> Option<Self> {
        let colour = &page.places.get(&place)?.colour;
        let outline = DeclaredNames::new(&net.declarations);
        let example = outline.example(colour);
        if colour.is_empty() || example.as_deref() == Some("()") {
            return None;
        }
        let own =
            page.arcs.iter().filter(|(_, arc)| arc.place == place && carries_tokens(arc.kind));
        let weight = |text: &str| match text.trim() {
            "" => Some(1),
            text => copies_of(text, example.as_deref()).filter(|copies| *copies > 1),
        };
        let arcs: Vec<_> =
            own.filter_map(|(id, arc)| Some((*id, weight(&arc.inscription)?))).collect();
        let declared = outline.variable_of(colour);
        let initial = colour.chars().next().filter(char::is_ascii_alphabetic).unwrap_or('x');
        let new = || fresh_name(&outline, &initial.to_ascii_lowercase().to_string());
        let variable = declared.map_or_else(new, str::to_owned);
        let declaration = declared.is_none().then(|| format!("var {variable} : {colour};"));
        (!arcs.is_empty()).then_some(Self { variable, declaration, arcs })
    }
}

impl PageEdit<'_> {
    fn declare(&mut self, line: &str) {
        let text = &mut self.net.declarations;
        if !text.is_empty() && !text.ends_with('\n') {
            text.push('\n');
        }
        text.push_str(line);
    }

    pub fn apply_fix(&mut self, fix: &Fix) {
        match fix {
            Fix::DeclareVariable { name, colour } => self.declare_variable(name, colour),
        }
    }

    /// Changes the variable's own declaration if it has one, and otherwise adds one at the end.
    fn declare_variable(&mut self, name: &str, colour: &str) {
        let text = self.net.declarations.clone();
        let outline = DeclaredNames::new(&text);
        let declaration = outline.variables.iter().rev().find_map(|(names, set)| {
            Some((names, set, names.iter().position(|span| text[span.clone()] == *name)?))
        });
        if let Some((names, set, index)) = declaration {
            let declared_before = DeclaredNames::new(&text[..names[0].start]);
            let is_known = declared_before.declares(colour) || !outline.declares(colour);
            let removed = match (names.get(index + 1), index.checked_sub(1)) {
                (Some(next), _) => names[index].start..next.start,
                (None, Some(previous)) => names[previous].end..names[index].end,
                (None, None) if is_known => {
                    return self.net.declarations.replace_range(set.clone(), colour);
                }
                // The colour set is declared further down, so the variable must move after it.
                (None, None) => whole_declaration(&text, names[0].start..set.end),
            };
            self.net.declarations.replace_range(removed, "");
        }
        self.declare(&format!("var {name} : {colour};"));
    }

    /// Declares a colour set from a template, and returns its name.
    pub fn declare_colour_set(&mut self, template: ColourSetTemplate) -> String {
        let outline = DeclaredNames::new(&self.net.declarations);
        let new = |stem| fresh_name(&outline, stem);
        let mut first = None;
        let (name, form) = match template {
            ColourSetTemplate::Colours => {
                (new("COLOUR"), format!("with {}", ["red", "green", "blue"].map(new).join(" | ")))
            }
            ColourSetTemplate::Numbers => (new("NUMBER"), "int timed".into()),
            ColourSetTemplate::Identities => (new("ID"), "int with 1..5".into()),
            ColourSetTemplate::Jobs => (new("JOB"), "record id : int * size : real timed".into()),
            ColourSetTemplate::Customers => {
                let kinds = new("KIND");
                let values = ["regular", "business"].map(new).join(" | ");
                first = Some(format!("colset {kinds} = with {values};"));
                (new("CUSTOMER"), format!("product {kinds} * real timed"))
            }
        };
        if let Some(line) = first {
            self.declare(&line);
        }
        self.declare(&format!("colset {name} = {form};"));
        name
    }

    /// Changes a place's colour set, and keeps its number of tokens and the weights of its arcs.
    /// Values that the user wrote are left for the type checker to check against the new set.
    pub fn set_colour(&mut self, id: PlaceId, colour: &str) {
        let declarations = self.net.declarations.clone();
        let outline = DeclaredNames::new(&declarations);
        let page = self.page();
        let Some(place) = page.places.get_mut(&id).filter(|p| p.colour != colour) else { return };
        let old = std::mem::replace(&mut place.colour, colour.into());
        let (old_value, new_value) = (outline.example(&old), outline.example(colour));
        let convert = |text: &mut String, default: u64| {
            let copies = if old.is_empty() {
                count(text, default)
            } else if outline.variable_of(&old) == Some(text.trim()) {
                Some(1)
            } else if colour.is_empty() {
                literal_token_count(text)
            } else {
                copies_of(text, old_value.as_deref())
                    .or_else(|| copies_of(text, outline.variable_of(&old)))
            };
            match (copies, &new_value) {
                (Some(copies), _) if copies == default => text.clear(),
                (Some(copies), _) if colour.is_empty() => *text = copies.to_string(),
                (Some(copies), Some(value)) => *text = format!("{copies}`{value}"),
                _ => {}
            }
        };
        convert(&mut place.initial, 0);
        if colour.is_empty() {
            place.queue = Queue::Any;
        }
        for (arc, _) in page.arcs.clone().iter().filter(|(_, arc)| arc.place == id) {
            if let Some(arc) = page.arcs.get_mut(arc) {
                convert(&mut arc.inscription, 1);
            }
        }
    }

    pub fn inscribe(&mut self, offer: &VariableSuggestion) {
        let VariableSuggestion { variable, declaration, arcs } = offer;
        if let Some(line) = declaration {
            self.declare(line);
        }
        for (id, weight) in arcs {
            if let Some(arc) = self.page().arcs.get_mut(id) {
                arc.inscription =
                    if *weight == 1 { variable.clone() } else { format!("{weight}`{variable}") };
            }
        }
    }

    /// Writes on a new arc the variable that is declared for its place's colour set, if any.
    pub(super) fn inscribe_new_arc(&mut self, id: ArcId) -> Option<()> {
        let page = self.page();
        let arc = page.arcs.get(&id).filter(|arc| carries_tokens(arc.kind))?;
        let colour = page.places.get(&arc.place)?.colour.clone();
        let variable = DeclaredNames::new(&self.net.declarations).variable_of(&colour)?.to_owned();
        self.page().arcs.get_mut(&id)?.inscription = variable;
        Some(())
    }
}
