//! A subgraph of the reachability graph as a diagram, with its markings in a short form.

use super::{Diagram, Edge, Kind, Node};
use crate::analysis::{Contents, Marking, PartialGraph, Step};
use crate::drawing::marking::group;
use crate::engine::{Model, PlaceIx, firing_title};
use crate::lang::Value;
use crate::net::Net;
use crate::text::shorten_reals;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Notation {
    /// The marked places: `Idle + 2·Buffer`, and a line such as `Forks: 1, 3` for a coloured one.
    #[default]
    Places,
    /// The number of tokens in every place: `(1, 0, 2)`.
    Vector,
}

impl Diagram {
    /// Returns a diagram whose nodes are the given states, in their order.
    pub fn of_states(excerpt: &PartialGraph, net: &Net, notation: Notation) -> Self {
        let model = excerpt.model();
        let states = excerpt.states().iter().enumerate();
        let nodes = states.clone().map(|(index, state)| Node {
            name: format!("M{index}"),
            text: notation.write(model, net, excerpt.marking(index)),
            kind: if !state.is_expanded {
                Kind::Unexpanded
            } else if state.edges.is_empty() {
                Kind::Dead
            } else {
                Kind::Plain
            },
        });
        let edges = states.flat_map(|(from, state)| {
            state.edges.iter().map(move |(step, to)| Edge {
                from,
                to: *to,
                label: label(model, net, step),
            })
        });
        Self { title: "Reachability graph".into(), nodes: nodes.collect(), edges: edges.collect() }
    }
}

fn label(model: &Model, net: &Net, step: &Step) -> String {
    let binding = shorten_reals(&model.transitions[step.transition].show(&step.binding));
    firing_title(&model.transition_title(net, step.transition), &binding)
}

impl Notation {
    /// Returns whether this notation tells all the markings of a net apart.
    pub fn suits(self, model: &Model) -> bool {
        self == Self::Places || model.place_indices().all(|p| is_plain(model, p))
    }

    fn write(self, model: &Model, net: &Net, marking: &Marking) -> String {
        let count = |contents: &Contents| contents.iter().map(|(_, count)| count).sum::<u64>();
        if self == Self::Vector {
            let counts: Vec<_> = marking.iter().map(|each| count(each).to_string()).collect();
            return format!("({})", counts.join(", "));
        }
        let mut terms = Vec::new();
        let mut lines = Vec::new();
        for p in model.place_indices().filter(|&p| !marking[p].is_empty()) {
            let title = model.place_title(net, p);
            if is_plain(model, p) {
                terms.push(with_count(count(&marking[p]), "·", title));
                continue;
            }
            let values = marking[p].iter().filter_map(|(value, count)| {
                // The place's name says what its indices stand for.
                let text = match value {
                    Value::Index(index, _) => index.to_string(),
                    _ => group(model, p, value, *count).value?.0,
                };
                Some(with_count(*count, "`", text))
            });
            lines.push(format!("{title}: {}", values.collect::<Vec<_>>().join(", ")));
        }
        lines.splice(..0, sum(&terms));
        if lines.is_empty() { "no tokens".into() } else { lines.join("\n") }
    }
}

/// Writes the terms as a sum, in lines that never break within a term.
fn sum(terms: &[String]) -> Vec<String> {
    const MAX_LINE_LENGTH: usize = 18;
    let mut lines: Vec<String> = Vec::new();
    for term in terms {
        match lines.last_mut() {
            Some(line) if line.chars().count() + term.chars().count() + 3 <= MAX_LINE_LENGTH => {
                *line += &format!(" + {term}");
            }
            Some(_) => lines.push(format!("+ {term}")),
            None => lines.push(term.clone()),
        }
    }
    lines
}

fn is_plain(model: &Model, p: PlaceIx) -> bool {
    model.places[p].colour.as_ref().is_none_or(|colour| colour.is_unit())
}

fn with_count(count: u64, sign: &str, what: String) -> String {
    if count == 1 { what } else { format!("{count}{sign}{what}") }
}
