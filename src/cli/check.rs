//! `tokenplay check`: reports a net's errors and warnings, and counts its elements.

use serde::Serialize;

use super::input::{Input, Loaded, render};
use super::{Failure, print, print_json, print_stderr};
use crate::drawing::overlap_warnings;
use crate::engine::Simulation;
use crate::experiment::check_studies;
use crate::lesson;
use crate::net::{Diagnostic, Net, Page, Severity, Site};
use crate::text::counted;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
}

#[derive(Serialize)]
struct Summary<'a> {
    places: usize,
    transitions: usize,
    arcs: usize,
    /// The number of initial tokens, which is unknown while the net has errors.
    tokens: Option<u64>,
    diagnostics: Vec<Finding<'a>>,
}

#[derive(Serialize)]
struct Finding<'a> {
    severity: &'static str,
    site: String,
    message: &'a str,
    help: Option<&'a str>,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let Loaded { net, mut diagnostics, model, .. } = arguments.input.load()?;
    let drawn = |count: fn(&Page) -> usize| net.pages().map(|(_, page)| count(page)).sum();
    let mut summary = Summary {
        places: drawn(|page| page.places.len()),
        transitions: drawn(|page| page.transitions.len()),
        arcs: drawn(|page| page.arcs.len()),
        tokens: None,
        diagnostics: Vec::new(),
    };
    for warning in model.iter().flat_map(|model| check_studies(&net, model)) {
        print_stderr(&render(&warning, &net));
        diagnostics.push(warning);
    }
    // Starting a run finds the faults that the initial marking leads to.
    let outcome = model.and_then(|model| {
        summary.places = model.places.len();
        summary.transitions = model.transitions.len();
        summary.arcs = model.transitions.iter().map(|transition| transition.arcs.len()).sum();
        let batches = model.places.iter().flat_map(|place| &place.initial);
        summary.tokens = Some(batches.map(|batch| batch.count).fold(0, u64::saturating_add));
        if let Err(error) = Simulation::new(model, Simulation::DEFAULT_SEED) {
            diagnostics.push(Diagnostic::error(error.site(), error.to_string()));
            return Err(error.into());
        }
        Ok(())
    });
    // A net's own errors would only be repeated for each exercise.
    let flaws = if outcome.is_ok() { lesson::check(&net) } else { Vec::new() };
    let of_exercises = flaws.iter().map(|flaw| flaw.warning(&net));
    let change =
        lesson::changed_since_handout(&net).map(|change| Diagnostic::warning(Site::Net, change));
    for warning in overlap_warnings(&net).into_iter().chain(of_exercises).chain(change) {
        print_stderr(&render(&warning, &net));
        diagnostics.push(warning);
    }
    summary.diagnostics = diagnostics.iter().map(|diagnostic| finding(diagnostic, &net)).collect();
    if arguments.input.json {
        print_json(&summary)?;
    } else if let (Ok(()), Summary { places, transitions, arcs, tokens: Some(tokens), .. }) =
        (&outcome, summary)
    {
        let counts = [
            (places as u64, "place"),
            (transitions as u64, "transition"),
            (arcs as u64, "arc"),
            (tokens, "token"),
        ];
        let counts = counts.map(|(count, noun)| counted(count, noun));
        print(&format!("{}: {}; no errors", arguments.input.file.display(), counts.join(", ")))?;
    }
    outcome
}

fn finding<'a>(diagnostic: &'a Diagnostic, net: &Net) -> Finding<'a> {
    Finding {
        severity: match diagnostic.severity {
            Severity::Error => "error",
            Severity::Warning => "warning",
        },
        site: diagnostic.site.describe(net),
        message: &diagnostic.message,
        help: diagnostic.help.as_deref(),
    }
}
