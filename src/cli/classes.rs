//! `tokenplay states --timed`: counts the state classes of an interval net.

use super::input::Input;
use super::states::Summary;
use super::{Failure, print, progress};
use crate::analysis::{Budget, StateClassGraph, Termination};

pub fn run(input: &Input, budget: Budget) -> Result<(), Failure> {
    let (_, subject) = input.subject()?;
    let classes = progress::analyse_with_spinner(&subject, "classes", |progress| {
        StateClassGraph::explore(&subject, budget, progress)
    })?;
    let StateClassGraph { edges, dead, max_tokens, termination: ending, .. } = classes;
    let (states, complete) = (classes.states(), ending == Termination::Complete);
    if input.json {
        // Boundedness of an interval net is undecidable, so it is never denied.
        let (bounded, live) = (complete.then_some(true), (dead > 0).then_some(false));
        return Summary { complete, states, edges, dead, bounded, live, max_tokens }.print_json();
    }
    let end = match ending {
        Termination::Complete => "The search is complete.",
        Termination::MemoryLimit => {
            "The search stopped at the memory limit; raise --memory to go on."
        }
        _ => "The search stopped at the limit; raise --limit to go on.",
    };
    print(&format!(
        "State classes: {states}. Edges: {edges}. Dead classes: {dead}. Most tokens at once: {max_tokens}.\n{end}"
    ))
}
