//! `tokenplay structure`: prints invariants, siphons, traps, the net's class and its soundness.

use indexmap::IndexSet;
use serde::Serialize;

use super::input::Input;
use super::{Failure, print, print_json, progress, table};
use crate::analysis::structure::{
    Check, Class, Commoner, Minimal, StructuralResult, Structure, Topic,
};
use crate::analysis::{Budget, Step};

/// A larger matrix is of no use on a terminal.
const MAX_MATRIX_ENTRIES: usize = 2500;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    /// Stop each search for invariants, siphons or traps after this many million steps
    #[arg(long, value_name = "MILLIONS", default_value_t = Structure::DEFAULT_WORK / 1_000_000)]
    work: usize,
    /// Stop the check of soundness at this many states
    #[arg(long, value_name = "N", default_value_t = Budget::default().states)]
    limit: usize,
}

#[derive(Serialize)]
struct Report<'a> {
    initial: Pairs<'a, u64>,
    incidence: Pairs<'a, Pairs<'a, i128>>,
    place_invariants: List<Conservation<'a>>,
    transition_invariants: List<Pairs<'a, u64>>,
    bounds: Pairs<'a, Option<u128>>,
    siphons: List<Set<'a>>,
    traps: List<Set<'a>>,
    commoner: Pairs<'a, Option<bool>>,
    class: Pairs<'a, Answer>,
    workflow: Pairs<'a, Answer>,
    notes: Vec<&'a str>,
    time_ignored: bool,
}

/// An object whose keys keep their order.
struct Pairs<'a, T>(Vec<(&'a str, T)>);

impl<T: Serialize> Serialize for Pairs<'_, T> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(key, value)| (key, value)))
    }
}

fn pairs<'a, T>(pairs: impl IntoIterator<Item = (&'a str, T)>) -> Pairs<'a, T> {
    Pairs(pairs.into_iter().collect())
}

#[derive(Serialize)]
struct List<T> {
    complete: bool,
    minimal: Vec<T>,
}

#[derive(Serialize)]
struct Conservation<'a> {
    weights: Pairs<'a, u64>,
    total: u128,
}

#[derive(Serialize)]
struct Set<'a> {
    places: Vec<&'a str>,
    marked: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    marked_trap: Option<bool>,
}

#[derive(Serialize)]
struct Answer {
    holds: Option<bool>,
    reason: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    witness: Option<Vec<String>>,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let (_, subject) = arguments.input.subject()?;
    let budget = Budget { states: arguments.limit, ..Budget::default() };
    let work = arguments.work.saturating_mul(1_000_000);
    let structure = progress::analyse_with_spinner(&subject, "steps", |progress| {
        Structure::new(&subject, work, budget, progress)
    })?;
    if arguments.input.json {
        return print_json(&report(&structure, subject.ignores_time()));
    }
    let caveat = subject.time_caveat().map(|caveat| format!("\n\n{caveat}"));
    print(&(text(&structure) + &caveat.unwrap_or_default()))
}

fn text(structure: &Structure) -> String {
    let net = &structure.net;
    let matrix = match net.entries() {
        ..=MAX_MATRIX_ENTRIES => table::table(&net.table()),
        _ => format!("{} by {}; use --json to see it.", net.places.len(), net.transitions.len()),
    };
    let mut paragraphs = vec![format!("Incidence matrix\n{matrix}")];
    for section in Topic::ALL.map(|topic| structure.section(topic)) {
        let mut lines = vec![format!("{}. {}", section.topic.title(), section.topic.definition())];
        for finding in &section.results {
            lines.push(format!("  {}\n      {}", finding.headline(), finding.meaning));
        }
        lines.extend(section.notes.iter().map(|note| format!("  Note: {note}")));
        paragraphs.push(lines.join("\n"));
    }
    paragraphs.join("\n\n")
}

fn list<T, U>(minimal: &Minimal<T>, item: impl Fn(&T) -> U) -> List<U> {
    List {
        complete: minimal.truncation.is_none(),
        minimal: minimal.found.iter().map(item).collect(),
    }
}

fn report(structure: &Structure, time_ignored: bool) -> Report<'_> {
    let Structure { net, invariants, siphons, workflow, .. } = structure;
    let place = |p: usize| net.places[p].name.as_str();
    let set = |places: &[usize], marked_trap| Set {
        places: places.iter().map(|&p| place(p)).collect(),
        marked: net.is_marked(places),
        marked_trap,
    };
    let names = |steps: &Vec<Step>| {
        let columns = steps.iter().flat_map(|step| net.firing_counts([step]).into_keys());
        columns.map(|t| net.transitions[t].name.clone()).collect()
    };
    let answer = |finding: &StructuralResult| Answer {
        holds: finding.holds(),
        reason: finding.meaning.clone(),
        witness: finding.witness.as_ref().map(names),
    };
    let Commoner { holds, live, deadlock_free } = siphons.commoner;
    let classes = structure.section(Topic::Class).results;
    let notes = Topic::ALL.into_iter().flat_map(|topic| structure.caveats(topic));
    Report {
        initial: pairs(net.places.iter().map(|place| (place.name.as_str(), place.initial))),
        incidence: pairs(
            net.transitions
                .iter()
                .map(|t| (t.name.as_str(), pairs(t.effect.iter().map(|&(p, n)| (place(p), n))))),
        ),
        place_invariants: list(&invariants.of_places, |law| Conservation {
            weights: pairs(law.weights.iter().map(|&(p, weight)| (place(p), weight))),
            total: law.total,
        }),
        transition_invariants: list(&invariants.of_transitions, |weights| {
            pairs(weights.iter().map(|&(t, n)| (net.transitions[t].name.as_str(), n)))
        }),
        bounds: pairs(invariants.bounds.iter().enumerate().map(|(p, bound)| (place(p), *bound))),
        siphons: list(&siphons.siphons, |own| set(&own.places, Some(net.is_marked(&own.trap)))),
        traps: list(&siphons.traps, |places| set(places, None)),
        commoner: pairs([("holds", holds), ("live", live), ("deadlock_free", deadlock_free)]),
        class: pairs(Class::ALL.map(class_key).into_iter().zip(classes.iter().map(answer))),
        workflow: pairs(
            workflow.checks.iter().map(|(check, own)| (check_key(*check), answer(own))),
        ),
        notes: IndexSet::<_>::from_iter(notes).into_iter().collect(),
        time_ignored,
    }
}

fn class_key(class: Class) -> &'static str {
    match class {
        Class::Ordinary => "ordinary",
        Class::Pure => "pure",
        Class::StateMachine => "state_machine",
        Class::MarkedGraph => "marked_graph",
        Class::FreeChoice => "free_choice",
        Class::ExtendedFreeChoice => "extended_free_choice",
    }
}

fn check_key(check: Check) -> &'static str {
    match check {
        Check::WorkflowNet => "workflow_net",
        Check::Sound => "sound",
        Check::OptionToComplete => "option_to_complete",
        Check::ProperCompletion => "proper_completion",
        Check::NoDeadTransitions => "no_dead_transitions",
    }
}
