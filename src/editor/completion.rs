//! Code completion for inscriptions, declarations and measures.

use std::ops::Range;

use super::SubjectKind;
use crate::lang::{
    COLOUR_FUNCTIONS, DeclaredNames, NameKind, TokenKind, builtins, continues_name, token_spans,
};
use crate::net::{Element, Net, Page, PageId};
use crate::text::on_one_line;

#[derive(Clone, Debug, PartialEq)]
pub struct Suggestion {
    /// The text to insert.
    pub text: String,
    pub signature: String,
    pub help: String,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Completion {
    /// The byte range that a suggestion replaces.
    pub word: Range<usize>,
    pub suggestions: Vec<Suggestion>,
}

fn suggestion(text: &str, signature: &str, help: &str) -> Suggestion {
    Suggestion { text: text.into(), signature: signature.into(), help: help.into() }
}

/// The statistics that a measure can use: the name, what it applies to, and a help text.
pub(super) const STATISTICS: &[(&str, &[SubjectKind], &str)] = {
    use SubjectKind::{Monitor, Place, Transition};
    &[
        ("mean", &[Place, Monitor], "A place's average tokens, or a monitor's average value."),
        ("max", &[Place, Monitor], "A place's most tokens, or a monitor's greatest value."),
        ("final", &[Place], "The tokens at the end."),
        ("arrivals", &[Place], "The tokens that came, the initial ones included."),
        ("mean_wait", &[Place], "How long a token stays there, on average."),
        ("waiting_time", &[Place], "The total wait: the time of all tokens there, added up."),
        ("firings", &[Transition], "How often it fired."),
        ("throughput", &[Transition], "Firings per unit of time."),
        ("busy_time", &[Transition], "The time inside its Hold firings, added up."),
        ("count", &[Monitor], "How many values it noted."),
        ("min", &[Monitor], "Its least value."),
        ("sd", &[Monitor], "The standard deviation of its values."),
    ]
};

/// Returns the completions at the caret. Unless the user `asked` for them, there are none for a
/// word that is empty or already complete.
pub fn complete(net: &Net, page: PageId, text: &str, caret: usize, asked: bool) -> Completion {
    complete_in(net, page, text, caret, asked, false)
}

/// Like [`complete`], but also suggests statistics, monitors and measures.
pub fn complete_measure(net: &Net, text: &str, caret: usize, asked: bool) -> Completion {
    complete_in(net, PageId::Top, text, caret, asked, true)
}

fn complete_in(
    net: &Net,
    page: PageId,
    text: &str,
    caret: usize,
    asked: bool,
    is_measure: bool,
) -> Completion {
    let mut completion = by_name(net, page, text, caret, asked, is_measure);
    if !text[caret..].starts_with(continues_name)
        && let Some(labelled) = by_label(net, page, &text[..caret], is_measure)
    {
        if completion.word != labelled.word {
            return labelled;
        }
        for each in labelled.suggestions {
            if !completion.suggestions.contains(&each) {
                completion.suggestions.push(each);
            }
        }
    }
    completion
}

/// Suggests the nodes whose label starts with the function argument typed so far. A label can be
/// any text, so the argument may be several words.
fn by_label(net: &Net, page: PageId, text: &str, is_measure: bool) -> Option<Completion> {
    let tokens = token_spans(text);
    let (places, start) = tokens.windows(2).rev().find_map(|pair| {
        if &text[pair[1].0.clone()] != "(" {
            return None;
        }
        let places = match &text[pair[0].0.clone()] {
            "tokens" | "marking" => true,
            "last" | "chosen" => false,
            called if is_measure => {
                let (_, subjects, _) = STATISTICS.iter().find(|(name, ..)| *name == called)?;
                match subjects[0] {
                    SubjectKind::Place => true,
                    SubjectKind::Transition => false,
                    _ => return None,
                }
            }
            _ => return None,
        };
        Some((places, pair[1].0.end))
    })?;
    let typed = text[start..].trim_start();
    let (page, path) = page_on_path(net, page, typed)?;
    let wanted = typed[path.len()..].to_lowercase();
    if wanted.is_empty() || page.names().any(|(_, name)| name == &typed[path.len()..]) {
        return None;
    }
    let has_label = |(element, _): &(Element, &str)| {
        let label = on_one_line(page.label_of(*element).unwrap_or_default());
        label.to_lowercase().starts_with(&wanted)
    };
    let labelled = page.names().filter(has_label);
    let suggestions: Vec<_> =
        labelled.filter_map(|node| node_suggestion(page, path, node, places)).collect();
    let word = text.len() - typed.len()..text.len();
    (!suggestions.is_empty()).then_some(Completion { word, suggestions })
}

fn by_name(
    net: &Net,
    page: PageId,
    text: &str,
    caret: usize,
    asked: bool,
    is_measure: bool,
) -> Completion {
    let mut tokens = token_spans(&text[..caret]);
    let word = match tokens.as_slice() {
        [.., (span, TokenKind::Name | TokenKind::Keyword)] if span.end == caret => span.clone(),
        [.., (name, TokenKind::Name), (dot, _)] if &text[name.end..caret] == "." => {
            name.start..dot.end
        }
        [.., (span, kind)] if span.end == caret && *kind != TokenKind::Operator => {
            return Completion::default();
        }
        _ => caret..caret,
    };
    tokens.retain(|(span, kind)| span.start < word.start && *kind != TokenKind::Comment);
    let earlier: Vec<_> =
        tokens.iter().rev().take(2).map(|(span, _)| &text[span.clone()]).collect();
    let typed = &text[word.clone()];
    let mut suggestions = match earlier.as_slice() {
        ["(", "tokens" | "marking"] => elements(net, page, typed, true),
        ["(", "last" | "chosen"] => elements(net, page, typed, false),
        ["(", called]
            if is_measure
                && let Some((_, subjects, _)) =
                    STATISTICS.iter().find(|(name, ..)| name == called) =>
        {
            subjects.iter().flat_map(|subject| subjects_of(net, *subject, typed)).collect()
        }
        ["colset" | "var" | "val" | "fun" | "#", ..] => Vec::new(),
        _ if typed.is_empty() && !asked => Vec::new(),
        _ if is_measure => measure_names(net, typed),
        _ => names(&net.declarations, typed),
    };
    let is_complete = suggestions.iter().any(|each| each.text == typed)
        || crate::lang::is_keyword(typed)
        || text[caret..].starts_with(continues_name);
    let lower = typed.to_lowercase();
    suggestions
        .retain(|each| (asked || !is_complete) && each.text.to_lowercase().starts_with(&lower));
    suggestions.sort_by_key(|each| !each.text.starts_with(typed));
    Completion { word, suggestions }
}

fn names(declarations: &str, typed: &str) -> Vec<Suggestion> {
    let outline = DeclaredNames::new(declarations);
    let mut all = Vec::new();
    for (name, kind) in &outline.names {
        let help = match kind {
            NameKind::ColourSet => "A colour set.".into(),
            NameKind::Variable(set) => format!("A variable of `{set}`."),
            NameKind::Constructor(set) => format!("A value of `{set}`."),
            NameKind::Constant => "A declared constant.".into(),
            NameKind::Function => "A declared function.".into(),
        };
        all.push(suggestion(name, name, &help));
        if *kind == NameKind::ColourSet && typed.contains('.') {
            for (function, arguments, help) in COLOUR_FUNCTIONS {
                let call = format!("{name}.{function}{arguments}");
                let bare = format!("{name}.{function}");
                all.push(suggestion(if *arguments == "()" { &call } else { &bare }, &call, help));
            }
        }
    }
    for builtin in builtins().filter(|builtin| !outline.declares(builtin.name)) {
        let call = builtin.signature;
        let arguments = call.find(['(', ' ']).map_or("", |start| &call[start..]);
        all.push(suggestion(builtin.name, &format!("{}{arguments}", builtin.name), builtin.help));
    }
    all
}

fn measure_names(net: &Net, typed: &str) -> Vec<Suggestion> {
    let statistics = STATISTICS.iter().map(|(name, subjects, help)| {
        let subject = match subjects[0] {
            SubjectKind::Place => "place",
            SubjectKind::Monitor => "monitor",
            _ => "transition",
        };
        suggestion(name, &format!("{name}({subject})"), help)
    });
    let measures = net.measures.iter().map(|each| suggestion(&each.name, &each.name, "A measure."));
    let mut others = names(&net.declarations, typed);
    others.retain(|each| STATISTICS.iter().all(|(name, ..)| *name != each.text));
    statistics.chain(measures).chain(others).collect()
}

fn subjects_of(net: &Net, subject: SubjectKind, typed: &str) -> Vec<Suggestion> {
    match subject {
        SubjectKind::Monitor => {
            net.monitors.iter().map(|m| suggestion(&m.name, &m.name, "A monitor.")).collect()
        }
        _ => elements(net, PageId::Top, typed, subject == SubjectKind::Place),
    }
}

fn elements(net: &Net, page: PageId, typed: &str, places: bool) -> Vec<Suggestion> {
    let Some((page, path)) = page_on_path(net, page, typed) else { return Vec::new() };
    page.names().filter_map(|node| node_suggestion(page, path, node, places)).collect()
}

/// Follows the instances in a path such as `left.Bu`. Returns the page reached, and the prefix of
/// the path that leads there.
fn page_on_path<'n, 't>(net: &'n Net, page: PageId, typed: &'t str) -> Option<(&'n Page, &'t str)> {
    let (mut page, mut rest) = (net.page(page)?, typed);
    while let Some((name, tail)) = rest.split_once('.')
        && let Some(instance) = page.instances.values().find(|instance| instance.name == name)
    {
        (page, rest) = (net.page(PageId::Module(instance.module))?, tail);
    }
    Some((page, &typed[..typed.len() - rest.len()]))
}

fn node_suggestion(
    page: &Page,
    path: &str,
    node: (Element, &str),
    places: bool,
) -> Option<Suggestion> {
    let (element, name) = node;
    let help = match element {
        Element::Place(_) if places => "A place.",
        Element::Transition(_) if !places => "A transition.",
        Element::Instance(_) => "A module instance. Type a dot for what is in it.",
        _ => return None,
    };
    let signature = match on_one_line(page.label_of(element)?) {
        label if label.is_empty() || label == name => name.to_owned(),
        label => format!("{name}  “{label}”"),
    };
    Some(suggestion(&format!("{path}{name}"), &signature, help))
}
