//! Diagrams of nodes joined by arrows, such as a reachability graph or a causal net.

mod arrange;
mod causal;
mod picture;
mod states;
#[cfg(test)]
mod tests;

pub use arrange::DiagramLayout;
pub use causal::CausalLayout;
pub use picture::Focus;
pub use states::Notation;

use crate::trace::Relation;

/// A directed graph with text. In a graph of states, node 0 is the initial state.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Diagram {
    pub title: String,
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Node {
    /// A short name, such as `M3`.
    pub name: String,
    /// The contents, on one or more lines. A picture wraps them, and cuts long ones short.
    pub text: String,
    pub kind: Kind,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Kind {
    #[default]
    Plain,
    /// A state whose successors are not shown.
    Unexpanded,
    Dead,
    /// A state that equals another node, which has the successors.
    Duplicate,
    /// A state that deserves attention, such as one that shows the net to be unbounded.
    Notable,
    /// A firing in a causal net, with its relation to the chosen firing if there is one.
    Event(Option<Relation>),
    /// Tokens in a causal net.
    Condition,
}

/// An edge between two indices into [`Diagram::nodes`].
#[derive(Clone, Debug, PartialEq)]
pub struct Edge {
    pub from: usize,
    pub to: usize,
    pub label: String,
}

impl Diagram {
    /// A diagram with more nodes or edges than these limits cannot be read.
    pub const MAX_NODES: usize = 300;
    pub const MAX_EDGES: usize = 1200;
}

impl Node {
    /// Returns the name, with a word for the kind where that matters.
    pub fn heading(&self) -> String {
        match self.kind {
            Kind::Dead => format!("{} · dead", self.name),
            Kind::Duplicate => format!("{} · seen before", self.name),
            _ => self.name.clone(),
        }
    }

    /// Returns the heading and the text, for a tooltip or a screen reader.
    pub fn description(&self, separator: &str) -> String {
        if self.text.is_empty() {
            return self.heading();
        }
        format!("{}{separator}{}", self.heading(), self.text)
    }
}
