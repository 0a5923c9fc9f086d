//! Parses and writes firing sequences, such as `take, eat(p = ph(1))`, and gives a net another
//! initial marking to play them from.

use std::fmt;

use super::labels::LabelAsName;
use super::{Move, Net, NodeKind, PageId, PlaceTokens};
use crate::lang::{TokenKind, token_spans};

/// Why a firing sequence, or the marking that it starts from, cannot be read.
#[derive(Debug, thiserror::Error)]
pub enum SequenceError {
    #[error(
        "`{0}` is not a firing. Separate transitions with commas and put a binding in brackets, \
         as in: take, eat(p = 1)"
    )]
    NotAFiring(String),
    #[error("`{0}` names no variable. Write it as in p = 1")]
    NoVariable(String),
    #[error("the net has no place {0}")]
    NoPlace(String),
}

impl fmt::Display for Move {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.binding.trim() {
            "" => f.write_str(&self.transition),
            binding => write!(f, "{}({binding})", self.transition),
        }
    }
}

impl Move {
    /// Parses one firing. It never fails: a text that is not a name with an optional binding in
    /// brackets becomes a name that no net has.
    pub fn parse(text: &str) -> Self {
        let text = text.trim();
        let parts = text.strip_suffix(')').and_then(|text| text.split_once('('));
        let (transition, binding) = parts.unwrap_or((text, ""));
        Self { transition: transition.trim().into(), binding: binding.trim().into() }
    }

    pub fn parse_sequence(text: &str) -> Result<Vec<Self>, SequenceError> {
        let parse = |text: &str| {
            let step = Self::parse(text);
            if step.transition.split('.').all(super::is_identifier) {
                Ok(step)
            } else {
                Err(SequenceError::NotAFiring(text.into()))
            }
        };
        split_at_commas(text).into_iter().map(parse).collect()
    }

    /// Fails if the text of a sequence calls a transition by its label.
    pub fn reject_labels(text: &str, net: &Net) -> Result<(), LabelAsName> {
        let check = |item| net.reject_label(&Self::parse(item).transition, NodeKind::Transition);
        split_at_commas(text).into_iter().try_for_each(check)
    }

    pub fn sequence(moves: &[Self]) -> String {
        moves.iter().map(Self::to_string).collect::<Vec<_>>().join(", ")
    }

    /// Returns each variable of the binding with the text of its value.
    pub fn assignments(&self) -> Result<Vec<(&str, &str)>, SequenceError> {
        let sides =
            split_at_commas(&self.binding).into_iter().map(|item| match item.split_once('=') {
                Some((variable, value)) => Ok((variable.trim(), value.trim())),
                None => Err(SequenceError::NoVariable(item.into())),
            });
        sides.collect()
    }
}

/// Splits a text at the commas that are outside brackets and strings.
fn split_at_commas(text: &str) -> Vec<&str> {
    let (mut items, mut start, mut depth) = (Vec::new(), 0, 0_usize);
    for (span, _) in token_spans(text).into_iter().filter(|(_, kind)| *kind == TokenKind::Operator)
    {
        match &text[span.clone()] {
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" => depth = depth.saturating_sub(1),
            "," if depth == 0 => {
                items.push(text[start..span.start].trim());
                start = span.end;
            }
            _ => {}
        }
    }
    items.push(text[start..].trim());
    items.retain(|item| !item.is_empty());
    items
}

impl Net {
    /// Returns the net with other initial tokens in some places. A module that is used several
    /// times is copied for the instance that is named.
    pub fn with_marking(&self, marking: &[PlaceTokens]) -> Result<Net, SequenceError> {
        let mut net = self.clone();
        for PlaceTokens { place, tokens } in marking {
            net.set_initial(place, tokens).ok_or_else(|| SequenceError::NoPlace(place.clone()))?;
        }
        Ok(net)
    }

    fn set_initial(&mut self, qualified: &str, tokens: &str) -> Option<()> {
        let mut path = qualified.split('.');
        let (name, mut page) = (path.next_back()?, PageId::Top);
        for step in path {
            let instances = &self.page(page)?.instances;
            let (&id, instance) = instances.iter().find(|(_, each)| each.name == step)?;
            let mut module = instance.module;
            if self.instance_count(module) > 1 {
                let copy = self.modules.get(&module)?.clone();
                module = self.fresh_id();
                self.modules.insert(module, copy);
                self.page_mut(page)?.instances.get_mut(&id)?.module = module;
            }
            page = PageId::Module(module);
        }
        let places = &mut self.page_mut(page)?.places;
        let id = *places.iter().find(|(_, place)| place.name == name)?.0;
        places.get_mut(&id)?.initial = tokens.into();
        Some(())
    }
}
