//! `tokenplay solve`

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
    let solution =
        progress::analysing(&subject, "states", |watch| markov::solve(&subject, budget, watch))?;
    if arguments.input.json {
        return print_json(&to_json(&solution, &subject.timed));
    }
    let mut parts = vec![solution.summary().join("\n")];
    let tables = solution.tables(&subject.timed);
    let filled = tables.iter().filter(|t| !t.rows.is_empty());
    parts.extend(filled.map(|t| table::table(&t.with_headings(&Heading::of_solution()))));
    print(&parts.join("\n\n"))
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
