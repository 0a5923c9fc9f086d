//! `tokenplay solve`: prints the steady state of a net's Markov chain.

use serde_json::{Value, json};

use super::input::{Input, Search};
use super::{Failure, print, print_json, progress, table};

use crate::analysis::markov::{self, Solution};
use crate::engine::Model;
use crate::experiment::Heading;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    search: Search,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let (_, subject) = arguments.input.subject()?;
    let budget = arguments.search.budget();
    let solution = progress::analyse_with_spinner(&subject, "states", |progress| {
        markov::solve(&subject, budget, progress)
    })?;
    if arguments.input.json {
        return print_json(&to_json(&solution, &subject.timed));
    }
    let mut paragraphs = vec![solution.summary().join("\n")];
    let tables = solution.tables(&subject.timed);
    let filled = tables.iter().filter(|t| !t.rows.is_empty());
    paragraphs.extend(filled.map(|t| table::table(&t.with_headings(&Heading::of_solution()))));
    print(&paragraphs.join("\n\n"))
}

fn to_json(solution: &Solution, model: &Model) -> Value {
    let mut all = json!({
        "states": solution.tangible + solution.vanishing,
        "tangible": solution.tangible,
        "vanishing": solution.vanishing,
        "closed_classes": solution.closed_classes,
        "dead_probability": solution.death,
        "transitions": {},
        "places": {},
    });
    for (transition, solved) in model.transitions.iter().zip(&solution.transitions) {
        all["transitions"][&transition.name] =
            json!({ "throughput": solved.throughput, "running": solved.running });
    }
    for (place, solved) in model.places.iter().zip(&solution.places) {
        let entry = &mut all["places"][&place.name];
        *entry = json!({ "mean": solved.mean, "empty": solved.empty() });
        if let Some(set) = place.colour.as_ref().filter(|set| !set.is_unit()) {
            for (value, mean) in &solved.colours {
                entry["colours"][set.show(value)] = json!({ "mean": mean });
            }
        }
    }
    all
}
