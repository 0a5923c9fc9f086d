//! Finds nodes by their labels, for a user who writes what the canvas shows in place of a name.

use super::{Element, Net, Page, PageId, nearest};
use crate::text::on_one_line;

/// A longer list of nodes with one label ends in a number.
const MAX_SUGGESTED: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NodeKind {
    Place,
    Transition,
}

impl NodeKind {
    pub fn of(element: Element) -> Option<Self> {
        match element {
            Element::Place(_) => Some(Self::Place),
            Element::Transition(_) => Some(Self::Transition),
            _ => None,
        }
    }

    pub fn noun(self) -> &'static str {
        match self {
            Self::Place => "place",
            Self::Transition => "transition",
        }
    }
}

impl Page {
    /// Returns a node's label, which may be empty, or `None` for any other element.
    pub fn label_of(&self, element: Element) -> Option<&str> {
        match element {
            Element::Place(id) => Some(&self.places.get(&id)?.label),
            Element::Transition(id) => Some(&self.transitions.get(&id)?.label),
            Element::Instance(id) => Some(&self.instances.get(&id)?.label),
            Element::Arc(_) | Element::Note(_) | Element::Frame(_) => None,
        }
    }
}

/// The error for a label that stands where a name belongs.
#[derive(Debug, thiserror::Error)]
#[error("there is no {} named {text}; {hint}", .kind.noun())]
pub struct LabelAsName {
    kind: NodeKind,
    text: String,
    hint: String,
}

struct Candidate<'a> {
    /// The name, qualified with the instances that lead to the node.
    path: String,
    name: &'a str,
    label: String,
}

impl Net {
    /// Returns a hint such as "did you mean `n20c`, which is labelled “20c”?", if `text` is no name
    /// but is a label or close to one. As with a name, instances may come first: `left.20c`.
    pub fn label_hint(&self, page: PageId, text: &str, kind: NodeKind) -> Option<String> {
        let (mut candidates, typed) = self.candidates(page, text, kind)?;
        if page != PageId::Top && typed == text {
            candidates.extend(self.candidates(PageId::Top, text, kind)?.0);
        }
        if candidates.iter().any(|each| each.name == typed) {
            return None;
        }
        let typed = on_one_line(typed);
        let labels = candidates.iter().map(|each| each.label.as_str()).filter(|l| !l.is_empty());
        let exact = labels.clone().find(|label| *label == typed);
        let label = exact.or_else(|| nearest(&typed, labels))?;
        // A misspelt name has its own hint.
        let names = candidates.iter().map(|each| each.name);
        if exact.is_none() && nearest(&typed, names.chain([label])) != Some(label) {
            return None;
        }
        let labelled = candidates.iter().filter(|each| each.label == label);
        let mut paths: Vec<_> = labelled.map(|each| format!("`{}`", each.path)).collect();
        if paths.len() > MAX_SUGGESTED + 1 {
            let others = paths.split_off(MAX_SUGGESTED).len();
            paths.push(format!("one of {others} others"));
        }
        let last = paths.pop()?;
        Some(if paths.is_empty() {
            format!("did you mean {last}, which is labelled “{label}”?")
        } else {
            format!("did you mean {} or {last}, which are labelled “{label}”?", paths.join(", "))
        })
    }

    /// Fails if a label stands where a name on the top page belongs.
    pub fn reject_label(&self, text: &str, kind: NodeKind) -> Result<(), LabelAsName> {
        match self.label_hint(PageId::Top, text, kind) {
            Some(hint) => Err(LabelAsName { kind, text: text.into(), hint }),
            None => Ok(()),
        }
    }

    /// Returns the nodes on the page to which the instances in `text` lead, and the rest of `text`.
    fn candidates<'t>(
        &self,
        page: PageId,
        mut text: &'t str,
        kind: NodeKind,
    ) -> Option<(Vec<Candidate<'_>>, &'t str)> {
        let (mut page, mut prefix) = (self.page(page)?, String::new());
        while let Some((head, rest)) = text.split_once('.')
            && let Some(instance) =
                page.instances.values().find(|each| each.name == head || each.label == head)
        {
            prefix = format!("{prefix}{}.", instance.name);
            (page, text) = (self.page(PageId::Module(instance.module))?, rest);
        }
        let nodes = page.names().filter(|(element, _)| NodeKind::of(*element) == Some(kind));
        let candidate = |(element, name)| Candidate {
            path: format!("{prefix}{name}"),
            name,
            label: on_one_line(page.label_of(element).unwrap_or_default()),
        };
        Some((nodes.map(candidate).collect(), text))
    }
}
