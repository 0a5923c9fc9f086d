//! Compiles the drawn net into a [`Model`], and collects every diagnostic on the way.

mod conditions;
mod count;
mod fast_paths;
mod flatten;
mod initial;
mod measure;
mod monitor;
mod numerals;
mod place;
mod policy;
mod search;
mod size;
mod transition;
mod unused;
mod variables;

pub use initial::InitialPlaces;

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashSet;

use super::model::{ConflictPolicy, Model, TransitionModel};
use super::{InstanceIx, PartitionIx, Partitions, TransitionIx, limits};
use crate::lang::{self, Declarations, MAX_ERRORS, Stamp};
use crate::net::{Diagnostic, Net, Severity, Site, Timing};

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Pairs of a `val`'s name and the expression to use instead of its own.
    pub overrides: Vec<(String, String)>,
    /// Makes every transition immediate and drops all timestamps; priorities stay.
    pub ignore_time: bool,
    pub plugins: Vec<lang::Plugin>,
    /// A scoring function, which replaces the net's conflict policy with the supervisor.
    pub decider: Option<super::Decider>,
}

#[derive(Clone, Debug, Default)]
pub struct Compiled {
    /// The model, or `None` if any diagnostic is an error.
    pub model: Option<Arc<Model>>,
    /// The diagnostics, errors first.
    pub diagnostics: Vec<Diagnostic>,
}

pub fn compile(net: &Net, options: &Options) -> Compiled {
    let mut report = Report::default();
    let model = build(net, options, &mut report);
    let mut diagnostics = report.diagnostics;
    diagnostics.extend(unused::check(net, options));
    diagnostics.sort_by_key(|diagnostic| diagnostic.severity);
    super::label_hints::add_label_hints(net, &mut diagnostics);
    let is_valid = diagnostics.first().is_none_or(|first| first.severity != Severity::Error);
    Compiled { model: if is_valid { model.map(Arc::new) } else { None }, diagnostics }
}

fn build(net: &Net, options: &Options, report: &mut Report) -> Option<Model> {
    size::check(net).map_err(|diagnostic| report.add(diagnostic)).ok()?;
    let flat = flatten::flatten(net, report);
    let top = flat.names(InstanceIx::TOP);
    let (declarations, errors) =
        Declarations::compile_with(&net.declarations, &options.overrides, &options.plugins, &top);
    for error in errors {
        report.language_error(Site::Declarations, error);
    }

    // Every element is checked, whatever is wrong with the others.
    let (mut places, mut groups) = (Vec::with_capacity(flat.places.len()), 0);
    for place in &flat.places {
        report.check_error_limit()?;
        let model = place::compile(place, &flat, &declarations, report);
        groups += model.as_ref().map_or(0, |model| model.initial.len());
        if groups > limits::INITIAL_GROUPS {
            let (limit, name) = (limits::INITIAL_GROUPS, &place.name);
            let message = format!("the initial markings up to {name} hold over {limit} values");
            report.error(Site::Net, message, "use smaller colour sets");
            return None;
        }
        places.push(model);
    }
    let mut monitors = monitor::Monitors::new(net, &flat, report);
    let mut transitions = Vec::with_capacity(flat.transitions.len());
    for t in &flat.transitions {
        report.check_error_limit()?;
        let model = transition::compile(t, &flat, &places, &declarations, &mut monitors, report);
        transitions.push(model);
    }

    let mut model = Model {
        declarations,
        places: places.into_iter().collect::<Option<_>>()?,
        transitions: transitions.into_iter().collect::<Option<_>>()?,
        instances: flat.instances,
        directory: flat.directory,
        ranks: Vec::new(),
        clock_readers: Vec::new(),
        has_races: false,
        ignores_time: options.ignore_time,
        monitors: monitors.models,
        measures: Vec::new(),
        policy: ConflictPolicy::Random,
        partitions: Partitions::default(),
        network: OnceLock::new(),
    };
    if options.ignore_time {
        for transition in &mut model.transitions {
            transition.timing = Timing::Immediate;
            transition.shared = false;
        }
        for place in &mut model.places {
            place.keeps_stamps = false;
            place.initial.iter_mut().for_each(|batch| batch.stamp = Stamp::Now);
        }
    }
    conditions::link_dependencies(&mut model);

    model.measures = measure::compile(&net.measures, &model, report);
    model.policy = policy::compile(&net.policy, options.decider.as_ref(), &model, report)?;
    model.has_races = model.transitions.iter().any(TransitionModel::is_race);
    model.assign_partitions();
    assign_ranks(&mut model);
    fast_paths::enable(&mut model);
    Some(model)
}

/// Sorts the transitions into `Model::ranks`.
fn assign_ranks(model: &mut Model) {
    let mut ranks = BTreeMap::<_, BTreeMap<PartitionIx, Vec<TransitionIx>>>::new();
    for t in model.transition_indices() {
        let transition = &model.transitions[t];
        let rank = ranks.entry((transition.group(), Reverse(transition.priority))).or_default();
        rank.entry(transition.part).or_default().push(t);
    }
    for (rank, parts) in ranks.into_values().enumerate() {
        // With the largest first, every block begins at a multiple of its size.
        let mut blocks: Vec<_> = parts.into_values().collect();
        blocks.sort_by_key(|block| Reverse(block.len().next_power_of_two()));
        let mut leaves = Vec::new();
        for block in blocks {
            let (start, size) = (leaves.len(), block.len().next_power_of_two());
            for (i, &t) in block.iter().enumerate() {
                let transition = &mut model.transitions[t];
                (transition.rank, transition.leaf) = (rank, start + i);
                transition.block_bits = size.ilog2();
            }
            leaves.extend(&block);
            leaves.resize(start + size, block[block.len() - 1]);
        }
        model.ranks.push(leaves);
    }
}

#[derive(Default)]
struct Report {
    diagnostics: Vec<Diagnostic>,
    /// The diagnostics seen so far. A module is compiled once per instance, but reported on once.
    reported: FxHashSet<(Site, Option<Range<usize>>, String)>,
    /// The number of errors, repeats included.
    errors: usize,
}

impl Report {
    /// Once there are too many errors to go on, reports a last one that says so and returns `None`.
    fn check_error_limit(&mut self) -> Option<()> {
        if self.errors < MAX_ERRORS {
            return Some(());
        }
        let message =
            format!("checking stopped after {MAX_ERRORS} errors, counting each instance's own");
        self.error(Site::Net, message, "correct these to see the rest");
        None
    }

    fn add(&mut self, diagnostic: Diagnostic) {
        self.errors += usize::from(diagnostic.severity == Severity::Error);
        let key = (diagnostic.site, diagnostic.span.clone(), diagnostic.message.clone());
        if self.reported.insert(key) {
            self.diagnostics.push(diagnostic);
        }
    }

    fn error(&mut self, site: Site, message: impl Into<String>, help: impl Into<String>) {
        self.add(Diagnostic::error(site, message).help(help));
    }

    fn warning(&mut self, site: Site, message: impl Into<String>, help: impl Into<String>) {
        self.add(Diagnostic::warning(site, message).help(help));
    }

    fn language_error(&mut self, site: Site, error: lang::Error) {
        self.add(Diagnostic::from_language(Severity::Error, site, error));
    }

    fn accept<T>(&mut self, site: Site, result: Result<T, lang::Error>) -> Option<T> {
        result.map_err(|error| self.language_error(site, error)).ok()
    }
}
