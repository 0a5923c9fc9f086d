//! Renames a declared symbol and every reference to it.

use std::ops::Range;

use super::PageEdit;
use super::references::visit_texts;
use crate::lang::{
    DeclaredNames, Grammar, NameKind, Namespace, Reference, builtins, is_identifier, is_keyword,
    references, token_spans,
};

const RESERVED: [&str; 12] =
    ["_", "o", "true", "false", "nil", "SOME", "NONE", "int", "real", "bool", "string", "unit"];

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum RenameError {
    #[error("A name is one word that starts with a letter.")]
    NotIdentifier,
    #[error("`{0}` belongs to the language. Choose another name.")]
    Reserved(String),
    #[error("`{0}` is already declared. Choose another name.")]
    Taken(String),
    #[error("`{0}` would be confused with a local name in a function. Choose another name.")]
    Captured(String),
    #[error("Fix `{0}` first: it has a syntax error, so its names cannot be told apart.")]
    SyntaxError(String),
}

/// A declared name and its namespace.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DeclaredSymbol {
    pub name: String,
    space: Namespace,
}

impl DeclaredSymbol {
    /// Finds the declared symbol at this byte offset of the declarations.
    pub fn at(text: &str, byte: usize) -> Option<Self> {
        let outline = DeclaredNames::new(text);
        let mut found = references(text, Grammar::Declarations, &outline).0.into_iter();
        let Reference { span, space, .. } =
            found.find(|each| (each.span.start..=each.span.end).contains(&byte))?;
        let name = &text[span];
        let declares = |(each, kind): &(&str, NameKind)| {
            *each == name && (*kind == NameKind::ColourSet) == (space == Namespace::ColourSet)
        };
        (space != Namespace::Element && outline.names.iter().any(declares))
            .then(|| Self { name: name.into(), space })
    }
}

impl PageEdit<'_> {
    /// Renames a symbol throughout the net. On an error, nothing changes.
    pub fn rename_symbol(&mut self, old: &DeclaredSymbol, new: &str) -> Result<(), RenameError> {
        let source = self.net.declarations.clone();
        let before = DeclaredNames::new(&source);
        if new == old.name {
            return Ok(());
        } else if !is_identifier(new) {
            return Err(RenameError::NotIdentifier);
        } else if is_keyword(new) || RESERVED.contains(&new) || builtins().any(|b| b.name == new) {
            return Err(RenameError::Reserved(new.into()));
        } else if before.declares(new) {
            return Err(RenameError::Taken(new.into()));
        }
        let find = |text: &str, grammar, outline: &DeclaredNames, name: &str| {
            let (mut found, unparsed) = references(text, grammar, outline);
            found.retain(|each| each.space == old.space && text[each.span.clone()] == *name);
            (found, unparsed)
        };
        let rewritten = |text: &str, found: &[Reference]| {
            let mut text = text.to_owned();
            for each in found.iter().rev() {
                let field = if each.is_also_field { format!("{} = ", old.name) } else { "".into() };
                text.replace_range(each.span.clone(), &(field + new));
            }
            text
        };
        let renamed =
            rewritten(&source, &find(&source, Grammar::Declarations, &before, &old.name).0);
        let after = DeclaredNames::new(&renamed);

        let (mut net, mut result) = (self.net.clone(), Ok(()));
        visit_texts(&mut net, |text, grammar, _| {
            if !text.contains(&old.name) && !text.contains(new) {
                return;
            }
            let (found, unparsed) = find(text, grammar, &before, &old.name);
            let names_it = |span: &Range<usize>| {
                let source = &text[span.clone()];
                let mut tokens = token_spans(source).into_iter();
                tokens.any(|(token, _)| source[token].split('.').next() == Some(&old.name))
            };
            if let Some(span) = unparsed.into_iter().find(names_it) {
                result = Err(RenameError::SyntaxError(text[span].chars().take(40).collect()));
            }
            let expected = found.len() + find(text, grammar, &before, new).0.len();
            *text = rewritten(text, &found);
            if find(text, grammar, &after, new).0.len() != expected {
                result = Err(RenameError::Captured(new.into()));
            }
        });
        result?;
        *self.net = net;
        Ok(())
    }
}
