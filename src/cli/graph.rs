//! `tokenplay states --graph`: writes the reachability graph to a file.

use std::path::{Path, PathBuf};

use super::{Failure, progress};
use crate::analysis::{ModelPair, PartialGraph};
use crate::drawing::Palette;
use crate::drawing::diagram::{Diagram, Notation};
use crate::formats::{self, dot, png, svg};
use crate::net::Net;

/// Graphviz gives up long before this.
const MAX_DOT_STATES: usize = 100_000;

#[derive(Clone)]
pub struct GraphFile {
    path: PathBuf,
    kind: Kind,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Dot,
    Svg,
    Png,
}

impl GraphFile {
    pub fn parse(text: &str) -> Result<Self, &'static str> {
        let extension = Path::new(text).extension().unwrap_or_default().to_ascii_lowercase();
        let kind = match extension.to_str() {
            Some("dot" | "gv") => Kind::Dot,
            Some("svg") => Kind::Svg,
            Some("png") => Kind::Png,
            _ => return Err("the name must end in .dot, .svg or .png"),
        };
        Ok(Self { path: text.into(), kind })
    }

    /// Writes the graph of the first `states` states.
    pub fn write(&self, net: &Net, subject: &ModelPair, states: usize) -> Result<(), Failure> {
        let is_dot = self.kind == Kind::Dot;
        let fix = if is_dot { "" } else { ", or write a .dot file" };
        let check_size = |count: usize, things: &str, limit: usize| {
            if count <= limit {
                return Ok(());
            }
            Err(Failure(format!(
                "{} would have {count} {things}, and takes at most {limit}; keep to the first states with --limit{fix}",
                self.path.display()
            )))
        };
        check_size(states, "states", if is_dot { MAX_DOT_STATES } else { Diagram::MAX_NODES })?;
        let first = |progress: &_| PartialGraph::breadth_first(subject, states, progress);
        let excerpt = progress::analyse_with_spinner(subject, "states written", first)?;
        let diagram = Diagram::of_states(&excerpt, net, Notation::Places);
        if !is_dot {
            check_size(diagram.edges.len(), "edges", Diagram::MAX_EDGES)?;
        }
        let bytes = match self.kind {
            Kind::Dot => dot::diagram(&diagram).into_bytes(),
            Kind::Svg => svg::write(&diagram.arrange().whole(), Palette::Print).into_bytes(),
            Kind::Png => png::write(&diagram.arrange().whole(), Palette::Print)?,
        };
        Ok(formats::write_atomically(&self.path, &bytes)?)
    }
}
