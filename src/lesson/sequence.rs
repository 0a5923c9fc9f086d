//! Judges whether a firing sequence is possible from the initial marking.

use std::collections::BTreeSet;

use super::predict::explain_move;
use super::search::{Ending, Search, Strategy, search};
use super::wording::firings;
use super::{Outcome, Remark};
use crate::analysis::{Budget, Failure, ModelPair, StateClassGraph};
use crate::engine::{Group, Model, ResolvedMove, Simulation};
use crate::net::{Move, Net};
use crate::task::Progress;
use crate::text::sentence;

/// The limit on the state classes that are built for one sequence.
const MAX_CLASSES: usize = 20_000;

pub fn judge(
    net: &Net,
    subject: &ModelPair,
    moves: &[Move],
    should_fire: bool,
    budget: Budget,
    progress: &Progress,
) -> Result<Remark, Failure> {
    let start = Simulation::new(subject.timed.clone(), Simulation::DEFAULT_SEED)?;
    // A sequence is not made impossible by removing what it names.
    let wanted: Vec<_> = match moves.iter().map(|step| start.look_up(step)).collect() {
        Ok(wanted) => wanted,
        Err(why) => {
            return Ok(Remark::wrong(sentence(format_args!(
                "The sequence cannot be tried: {why}"
            ))));
        }
    };
    let along = |model| {
        let is_done = |run: &Simulation| Ok(run.steps() as usize == wanted.len());
        search(model, Strategy::Sequence(&wanted), budget, progress, is_done)
    };
    let Search { ending, furthest: (run, made) } = along(&subject.timed)?;
    let can_fire = match ending {
        Ending::Found(moves) => {
            let text = format!("The net can fire {}.", firings(net, &moves));
            return Ok(Remark::new(Outcome::of(Some(should_fire)), text).with_example(moves));
        }
        Ending::Exhausted => Some(false),
        _ if time_only_restricts(subject)
            && matches!(along(&subject.untimed)?.ending, Ending::Exhausted) =>
        {
            Some(false)
        }
        _ => can_fire_in_classes(subject, &wanted, budget, progress)?,
    };
    let outcome = Outcome::of(can_fire.map(|can_fire| can_fire == should_fire));
    Ok(match can_fire {
        Some(false) => Remark { outcome, ..explain_blocked(net, &run, made, moves) },
        Some(true) => {
            Remark::new(outcome, format!("At the right moments, {} can fire.", firings(net, moves)))
        }
        None => Remark::new(
            outcome,
            "No run that was tried fires the sequence, but not all of them could be tried.",
        ),
    })
}

/// Explains why the next of `moves` cannot follow those that were `made`, which led to `run`.
pub fn explain_blocked(net: &Net, run: &Simulation, made: Vec<Move>, moves: &[Move]) -> Remark {
    let lead = match made.len() {
        0 => "At the start".into(),
        1..=6 => format!("After {}", firings(net, &made)),
        count => format!("After {count} firings"),
    };
    let step = &moves[made.len()];
    let text = format!("{lead}: {}", explain_move(net, run, step));
    Remark::wrong(text).about(&step.transition).with_example(made)
}

/// Whether every timed run is also a run with time ignored. It need not be if a transition of low
/// priority can fire while another waits, or if something notices the tokens that a firing holds.
pub fn time_only_restricts(subject: &ModelPair) -> bool {
    let model = &subject.untimed;
    subject.require_explorable().is_ok()
        && model.transitions.windows(2).all(|pair| pair[0].priority == pair[1].priority)
        && !(has_holds(&subject.timed) && model.monotone_places().contains(&false))
}

pub fn has_holds(model: &Model) -> bool {
    model.transitions.iter().any(|transition| transition.group() == Group::Hold)
}

/// Decides the sequence on the state classes, which cover all the moments of an interval net at
/// once. Returns `None` if they cannot tell.
fn can_fire_in_classes(
    subject: &ModelPair,
    wanted: &[ResolvedMove],
    budget: Budget,
    progress: &Progress,
) -> Result<Option<bool>, Failure> {
    let budget = Budget { states: budget.states.min(MAX_CLASSES), ..budget };
    let classes = match StateClassGraph::explore(subject, budget, progress) {
        Err(Failure::Obstacles(_) | Failure::Refused(_)) => return Ok(None),
        classes => classes?,
    };
    let (mut current, mut is_complete) = (BTreeSet::from([0]), true);
    for wanted in wanted {
        for id in std::mem::take(&mut current) {
            for (step, to) in classes.successors(id)? {
                if wanted.accepts(step.transition, &step.binding) {
                    is_complete &= to.is_some();
                    current.extend(to);
                }
            }
        }
    }
    Ok(if current.is_empty() { is_complete.then_some(false) } else { Some(true) })
}
