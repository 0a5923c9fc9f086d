//! Checks that an inscription still means what it did, since a student may edit the declarations
//! under it.

use std::collections::BTreeSet;

use crate::lang::{DeclaredNames, TokenKind, builtins, token_spans};
use crate::net::Net;

/// Returns the words of a text, without its spacing and comments.
pub fn normalised(text: &str) -> Vec<&str> {
    let words = token_spans(text).into_iter().filter(|(_, lexeme)| *lexeme != TokenKind::Comment);
    words.map(|(span, _)| &text[span]).collect()
}

/// Returns a name that these texts rely on, directly or not, and that `work` declares otherwise
/// than `set`. A name that meant nothing in `set` is the student's to declare.
pub fn redefined<'a>(
    set: &'a Net,
    work: &Net,
    texts: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    if set.declarations == work.declarations {
        return None;
    }
    let (before, after) = (declarations(&set.declarations), declarations(&work.declarations));
    let mut pending: Vec<_> = texts.into_iter().flat_map(normalised).collect();
    let mut seen = BTreeSet::new();
    while let Some(word) = pending.pop() {
        // A qualified word such as `PH.all` relies on the name before the dot.
        let name = word.split('.').next().unwrap_or(word);
        if !seen.insert(name) {
            continue;
        }
        let (old, new) = (meanings(&before, name), meanings(&after, name));
        if old != new && (!old.is_empty() || builtins().any(|builtin| builtin.name == name)) {
            return Some(name);
        }
        pending.extend(old.into_iter().flatten());
    }
    None
}

/// Splits declarations, and returns the names and the words of each.
fn declarations(text: &str) -> Vec<(DeclaredNames<'_>, Vec<&str>)> {
    let (mut starts, mut depth) = (Vec::new(), 0_usize);
    for (span, _) in token_spans(text) {
        match &text[span.clone()] {
            "let" | "local" => depth += 1,
            "end" => depth = depth.saturating_sub(1),
            "colset" | "var" | "val" | "fun" if depth == 0 => starts.push(span.start),
            _ => {}
        }
    }
    starts.push(text.len());
    let declaration = |ends: &[usize]| {
        let text = &text[ends[0]..ends[1]];
        let mut words = normalised(text);
        words.pop_if(|last| *last == ";");
        // Declaring another variable beside it changes nothing about this one.
        if words.first() == Some(&"var") {
            words.drain(..words.iter().position(|word| *word == ":").unwrap_or(0));
        }
        (DeclaredNames::new(text), words)
    };
    starts.windows(2).map(declaration).collect()
}

fn meanings<'a>(declarations: &[(DeclaredNames, Vec<&'a str>)], name: &str) -> Vec<Vec<&'a str>> {
    let declaring = declarations.iter().filter(|(outline, _)| outline.declares(name));
    declaring.map(|(_, words)| words.clone()).collect()
}
