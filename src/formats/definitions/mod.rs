//! Writes a net and its firing rule in the notation of a textbook, as text and as LaTeX.

mod net;
mod rule;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::tikz::text::{UNSUPPORTED, escape};
use crate::engine::{Model, PlaceIx, TransitionIx};
use crate::net::Net;
use crate::text::on_one_line;

/// The symbols in formulas, with their spelling in LaTeX's mathematics.
const SYMBOLS: &[(&str, &str)] = &[
    ("{", r"\{"),
    ("}", r"\}"),
    (", ", r",\allowbreak\ "),
    ("₀", "_0"),
    ("′", "'"),
    ("−", "-"),
    ("≥", r"\geq "),
    ("≤", r"\leq "),
    ("∅", r"\emptyset "),
    ("…", r"\ldots "),
    ("τ", r"\tau "),
    ("π", r"\pi "),
    ("•", r"{}^{\bullet}"),
    (GAP, r"\qquad\allowbreak "),
];

/// The space between two formulas on a line.
const GAP: &str = "\u{2003}\u{2003}";

#[derive(Clone, Debug, PartialEq)]
pub enum Piece {
    /// Mathematical symbols, which never include the user's text.
    Maths(String),
    /// A name, value or inscription inside a formula.
    Name(String),
    Words(String),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Line {
    pub pieces: Vec<Piece>,
    /// Whether the condition holds, if the line states one.
    pub holds: Option<bool>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Section {
    pub title: String,
    pub lines: Vec<Line>,
}

/// Writes the definitions for one net.
#[derive(Clone)]
pub struct Notation {
    net: Net,
    model: Arc<Model>,
    /// Whether elements are called by their labels, which they are unless two share one.
    by_label: bool,
}

impl Notation {
    /// `model` must have been compiled from `net`.
    pub fn new(net: &Net, model: Arc<Model>) -> Self {
        let places = model.place_indices().map(|p| model.place_title(net, p));
        let transitions = model.transition_indices().map(|t| model.transition_title(net, t));
        let mut seen = FxHashSet::default();
        let by_label = places.chain(transitions).all(|title| seen.insert(title));
        Self { net: net.clone(), model, by_label }
    }

    fn place(&self, p: PlaceIx) -> String {
        if self.by_label {
            self.model.place_title(&self.net, p)
        } else {
            self.model.places[p].name.clone()
        }
    }

    fn transition(&self, t: TransitionIx) -> String {
        if self.by_label {
            self.model.transition_title(&self.net, t)
        } else {
            self.model.transitions[t].name.clone()
        }
    }
}

fn maths(text: impl Into<String>) -> Line {
    Line::default().maths(text)
}

fn name(text: impl AsRef<str>) -> Line {
    Line::default().name(text)
}

fn words(text: impl Into<String>) -> Line {
    Line::default().words(text)
}

impl Line {
    fn with(mut self, piece: Piece) -> Self {
        self.pieces.push(piece);
        self
    }

    fn maths(self, text: impl Into<String>) -> Self {
        self.with(Piece::Maths(text.into()))
    }

    fn name(self, text: impl AsRef<str>) -> Self {
        self.with(Piece::Name(on_one_line(text.as_ref())))
    }

    fn words(self, text: impl Into<String>) -> Self {
        self.with(Piece::Words(text.into()))
    }

    fn then(mut self, other: Line) -> Self {
        self.pieces.extend(other.pieces);
        self
    }

    /// Appends at most `limit` items between commas, and then the number left out.
    fn list(mut self, items: impl ExactSizeIterator<Item = Line>, limit: usize) -> Self {
        let more = items.len().saturating_sub(limit);
        for (index, item) in items.take(limit).enumerate() {
            self = if index == 0 { self } else { self.maths(", ") }.then(item);
        }
        if more == 0 { self } else { self.maths(", …").words(format!(" {more} more")) }
    }

    fn set(self, items: impl ExactSizeIterator<Item = Line>, limit: usize) -> Self {
        match items.len() {
            0 => self.maths("∅"),
            _ => self.maths("{").list(items, limit).maths("}"),
        }
    }

    pub fn text(&self) -> String {
        let text: String = self.pieces.iter().map(Piece::text).collect();
        match self.holds {
            Some(holds) => format!("{} {text}", if holds { '✓' } else { '✗' }),
            None => text,
        }
    }

    fn latex(&self) -> String {
        let is_words = |piece: &Piece| matches!(piece, Piece::Words(_));
        let runs = self.pieces.chunk_by(|a, b| is_words(a) == is_words(b)).map(|run| {
            let text: String = run.iter().map(Piece::latex).collect();
            if is_words(&run[0]) { text } else { format!("${text}$") }
        });
        let mark = match self.holds {
            Some(true) => r"$\surd$ ",
            Some(false) => r"$\times$ ",
            None => "",
        };
        format!(r"\noindent {mark}{}\par", runs.collect::<String>())
    }
}

impl Piece {
    pub fn text(&self) -> &str {
        let (Piece::Maths(text) | Piece::Name(text) | Piece::Words(text)) = self;
        text
    }

    fn latex(&self) -> String {
        match self {
            Piece::Maths(text) => {
                SYMBOLS.iter().fold(text.clone(), |text, (symbol, tex)| text.replace(symbol, tex))
            }
            Piece::Name(text) => format!(r"\mbox{{\sffamily {}}}", escape(text, drop)),
            Piece::Words(text) => escape(text, drop),
        }
    }
}

pub fn text(sections: &[Section]) -> String {
    let section = |Section { title, lines }: &Section| {
        format!("{title}\n{}", lines.iter().map(|line| line.text() + "\n").collect::<String>())
    };
    sections.iter().map(section).collect::<Vec<_>>().join("\n")
}

/// Returns LaTeX paragraphs to paste into a document. They need no package.
pub fn latex(sections: &[Section]) -> String {
    let section = |Section { title, lines }: &Section| {
        let lines: String = lines.iter().map(|line| line.latex() + "\n").collect();
        format!("\\medskip\\noindent\\textbf{{{}}}\\par\n{lines}", escape(title, drop))
    };
    let body: String = sections.iter().map(section).collect();
    let fallback = format!("\\providecommand{{{UNSUPPORTED}}}[1]{{?}}\n");
    format!(
        "{}{{\\raggedright\n{body}}}\n",
        if body.contains(UNSUPPORTED) { &fallback } else { "" }
    )
}
