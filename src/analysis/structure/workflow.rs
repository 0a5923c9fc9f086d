//! Decides whether a net is a workflow net, and whether it is sound (van der Aalst, "The
//! Application of Petri Nets to Workflow Management", 1998).

use super::PtNet;
use super::results::StructuralResult;
use crate::analysis::{Budget, Failure, Marking, StateId, StateSpace, Step, Termination};
use crate::engine::{Model, PlaceIx, TransitionIx, Unfolding};
use crate::net::ArcKind;
use crate::task::Progress;
use crate::text::listed;

/// How many more states of an unbounded net are searched, to find the condition that it violates.
const UNBOUNDED_STATES: usize = 5000;

#[derive(Debug)]
pub struct Workflow {
    /// The source and the sink, if it is a workflow net.
    pub ends: Option<(PlaceIx, PlaceIx)>,
    /// Whether the initial marking is just one token in the source, which is the marking that
    /// witnesses start from.
    pub starts_with_one_token: bool,
    pub checks: Vec<(Check, StructuralResult)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Check {
    WorkflowNet,
    Sound,
    OptionToComplete,
    ProperCompletion,
    NoDeadTransitions,
}

impl Check {
    fn result(self, answer: Option<bool>, meaning: impl Into<String>) -> StructuralResult {
        let name = match self {
            Self::WorkflowNet => "Workflow net",
            Self::Sound => "Sound",
            Self::OptionToComplete => "Option to complete",
            Self::ProperCompletion => "Proper completion",
            Self::NoDeadTransitions => "No dead transitions",
        };
        StructuralResult::new(name, meaning).answer(answer)
    }
}

impl Workflow {
    pub(super) fn new(
        net: &PtNet,
        mut unfolding: Unfolding,
        budget: Budget,
        progress: &Progress,
    ) -> Result<Self, Failure> {
        let model = &net.model;
        let (source, sink) = match source_and_sink(model) {
            Ok(ends) => ends,
            Err(violation) => {
                let checks = vec![(Check::WorkflowNet, *violation)];
                return Ok(Self { ends: None, starts_with_one_token: false, checks });
            }
        };
        let [from, to] = [source, sink].map(|p| &model.places[p].name);
        let meaning = format!("Every node is on a path from the source {from} to the sink {to}.");
        let shape = StructuralResult {
            places: vec![source, sink],
            ..Check::WorkflowNet.result(Some(true), meaning)
        };
        let mut workflow = Self {
            ends: Some((source, sink)),
            starts_with_one_token: true,
            checks: vec![(Check::WorkflowNet, shape)],
        };
        // No arc leads to the source, so it unfolds to one place for each colour that it starts
        // with. Unless there is exactly one, the colour of the first token is unknown.
        if net.places.iter().filter(|place| place.drawn == source).count() != 1 {
            let fix = format!("Put one token in {from}, to say which colour a case starts with.");
            workflow.checks.push((Check::Sound, Check::Sound.result(None, fix)));
            workflow.starts_with_one_token = false;
            return Ok(workflow);
        }
        for slot in &mut unfolding.slots {
            let tokens = u64::from(slot.place == source);
            workflow.starts_with_one_token &= slot.initial == tokens;
            slot.initial = tokens;
        }
        match soundness(net, StateSpace::of_unfolding(model, unfolding), sink, budget, progress) {
            Ok(checks) => workflow.checks.extend(checks),
            Err(Failure::Cancelled) => return Err(Failure::Cancelled),
            Err(failure) => {
                let why = format!("The search stopped: {}.", failure.message(model));
                workflow.checks.push((Check::Sound, Check::Sound.result(None, why)));
            }
        }
        Ok(workflow)
    }
}

/// Returns the source and the sink of the drawn net, or why it is not a workflow net. Only arcs
/// that move tokens form paths.
fn source_and_sink(model: &Model) -> Result<(PlaceIx, PlaceIx), Box<StructuralResult>> {
    let (places, nodes) = (model.places.len(), model.places.len() + model.transitions.len());
    // Places are numbered before transitions.
    let (mut successors, mut predecessors) = (vec![Vec::new(); nodes], vec![Vec::new(); nodes]);
    for (t, transition) in model.transitions.iter().enumerate() {
        for arc in &transition.arcs {
            let (from, to) = match arc.kind {
                ArcKind::Input => (arc.place.get(), places + t),
                ArcKind::Output => (places + t, arc.place.get()),
                _ => continue,
            };
            successors[from].push(to);
            predecessors[to].push(from);
        }
    }
    let unique_end = |arcs: &[Vec<usize>], role: &str, direction: &str| {
        let ends: Vec<_> = model.place_indices().filter(|p| arcs[p.get()].is_empty()).collect();
        let has = match ends[..] {
            [only] => return Ok(only),
            [] => "none".into(),
            _ => listed(ends.iter().map(|&p| model.places[p].name.clone())),
        };
        let why = format!("It needs one {role}, a place with no arc {direction}, and has {has}.");
        Err(Box::new(StructuralResult {
            places: ends,
            ..Check::WorkflowNet.result(Some(false), why)
        }))
    };
    let (source, sink) =
        (unique_end(&predecessors, "source", "in")?, unique_end(&successors, "sink", "out")?);
    let (reached, reaching) =
        (reachable(&successors, vec![source.get()]), reachable(&predecessors, vec![sink.get()]));
    let is_off_path = |node: usize| !(reached[node] && reaching[node]);
    let off_path: Vec<_> = model.place_indices().filter(|p| is_off_path(p.get())).collect();
    let transitions: Vec<_> =
        model.transition_indices().filter(|t| is_off_path(places + t.get())).collect();
    let names = off_path.iter().map(|&p| model.places[p].name.clone());
    let names: Vec<_> =
        names.chain(transitions.iter().map(|&t| model.transitions[t].name.clone())).collect();
    if names.is_empty() {
        return Ok((source, sink));
    }
    let why = format!("No path from the source to the sink passes {}.", listed(names.into_iter()));
    Err(Box::new(StructuralResult {
        places: off_path,
        transitions,
        ..Check::WorkflowNet.result(Some(false), why)
    }))
}

/// Returns, for each node, whether the adjacency lists `arcs` lead to it from a node in `open`.
fn reachable(arcs: &[Vec<usize>], mut open: Vec<usize>) -> Vec<bool> {
    let mut seen = vec![false; arcs.len()];
    while let Some(node) = open.pop() {
        if !std::mem::replace(&mut seen[node], true) {
            open.extend(&arcs[node]);
        }
    }
    seen
}

/// The violations of soundness that one pass over the states finds.
struct Violations {
    /// The nearest state from which a case cannot complete.
    stuck: Option<StateId>,
    /// The nearest state with a token in the sink and another left over.
    improper: Option<StateId>,
    unfired: Vec<TransitionIx>,
}

fn violations(
    space: &mut StateSpace,
    sink: PlaceIx,
    progress: &Progress,
) -> Result<Violations, Failure> {
    let mut fired = vec![false; space.model().transitions.len()];
    let mut predecessors = vec![Vec::new(); space.states()];
    let mut goals = Vec::new();
    let mut improper = None;
    for id in 0..space.states() {
        progress.report(id)?;
        let marking = space.marking(id);
        let mut counts = marking.iter().flatten().map(|(_, count)| *count);
        let is_single = (counts.next(), counts.next()) == (Some(1), None);
        let has_ended = !marking[sink].is_empty();
        if has_ended && !is_single {
            improper.get_or_insert(id);
        }
        // A state that was not expanded may yet complete.
        if (has_ended && is_single) || id >= space.expanded() {
            goals.push(id);
        }
        if id < space.expanded() {
            for (step, target) in space.successors(id)? {
                fired[step.transition] = true;
                if let Some(target) = target {
                    predecessors[target].push(id);
                }
            }
        }
    }
    Ok(Violations {
        stuck: reachable(&predecessors, goals).iter().position(|completes| !completes),
        improper,
        unfired: space.model().transition_indices().filter(|&t| !fired[t]).collect(),
    })
}

fn soundness(
    net: &PtNet,
    mut space: StateSpace,
    sink: PlaceIx,
    budget: Budget,
    progress: &Progress,
) -> Result<Vec<(Check, StructuralResult)>, Failure> {
    let model = &net.model;
    // Unboundedness disproves soundness only if nothing can remove the surplus tokens.
    let keeps_surplus =
        net.extensions.is_plain() && net.transitions.iter().all(|t| !t.post.is_empty());
    if space.explore(budget, progress)? == Termination::Unbounded {
        let states = budget.states.min(space.states() + UNBOUNDED_STATES);
        space.explore(Budget { states, past_unbounded: true, ..budget }, progress)?;
    }
    let Violations { stuck, improper, unfired } = violations(&mut space, sink, progress)?;
    let (is_complete, end) = (space.is_complete(), &model.places[sink].name);
    let covering_state =
        if keeps_surplus { space.covering_pair().map(|pair| pair.to) } else { None };
    let undecided = format!("The search stopped at {} states without an answer.", space.states());
    // Without a counterexample, a check holds only if the search was complete.
    let unrefuted = |check: Check, meaning: String| {
        if is_complete { check.result(Some(true), meaning) } else { check.result(None, &undecided) }
    };
    let option = match stuck {
        Some(state) => {
            let fault = format!("no run ends with just one token in {end}");
            counterexample(&mut space, Check::OptionToComplete, state, &fault)?
        }
        None => unrefuted(
            Check::OptionToComplete,
            format!("Whatever has fired, a run can still end with just one token in {end}."),
        ),
    };
    let proper = match improper {
        Some(state) => {
            let fault = format!("{end} has a token while another is left");
            counterexample(&mut space, Check::ProperCompletion, state, &fault)?
        }
        None => unrefuted(
            Check::ProperCompletion,
            format!("Whenever {end} has a token, it is the only one."),
        ),
    };
    let names = listed(unfired.iter().map(|&t| model.transitions[t].name.clone()));
    let dead = match (unfired.is_empty(), is_complete) {
        (true, _) => Check::NoDeadTransitions.result(Some(true), "Each fires in some run."),
        (false, true) => {
            Check::NoDeadTransitions.result(Some(false), format!("No run fires {names}."))
        }
        (false, false) => Check::NoDeadTransitions.result(None, undecided.clone()),
    };
    let answers = [&option, &proper, &dead].map(|result| result.holds());
    let sound = if let Some(state) = covering_state {
        let fault = "tokens can pile up without limit, which no sound net allows";
        counterexample(&mut space, Check::Sound, state, fault)?
    } else if answers == [Some(true); 3] {
        Check::Sound.result(Some(true), "From one token in the source, all three conditions hold.")
    } else if answers.contains(&Some(false)) {
        Check::Sound.result(Some(false), "From one token in the source, a condition fails.")
    } else {
        Check::Sound.result(None, undecided)
    };
    Ok(vec![
        (Check::Sound, sound),
        (Check::OptionToComplete, option),
        (Check::ProperCompletion, proper),
        (Check::NoDeadTransitions, StructuralResult { transitions: unfired, ..dead }),
    ])
}

/// Reports that `check` fails in `state`, with the firings that lead there.
fn counterexample(
    space: &mut StateSpace,
    check: Check,
    state: StateId,
    fault: &str,
) -> Result<StructuralResult, Failure> {
    let witness: Vec<Step> = space.path(state)?.into_iter().map(|(step, _)| step).collect();
    let marking: Marking = space.marking(state);
    let model = space.model();
    let names = witness.iter().map(|step| model.transitions[step.transition].name.clone());
    let when = match witness.len() {
        0 => "From the start".into(),
        _ => format!("After {}", listed(names)),
    };
    Ok(StructuralResult {
        places: model.place_indices().filter(|&p| !marking[p].is_empty()).collect(),
        witness: Some(witness),
        ..check.result(Some(false), format!("{when}, {fault}."))
    })
}
