//! Whether a firing sequence is possible from the initial marking.

use std::collections::BTreeSet;

use super::predict::reason;
use super::search::{Course, Ending, Search, search};
use super::words::firings;
use super::{Outcome, Remark};
use crate::analysis::{Budget, Classes, Failure, Subject};
use crate::engine::{Group, Model, Simulation, Wanted};
use crate::net::{Move, Net};
use crate::task::Progress;
use crate::text::sentence;

/// The most state classes that are built for one sequence.
const CLASSES: usize = 20_000;

pub fn judge(
    net: &Net,
    subject: &Subject,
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
        search(model, Course::Along(&wanted), budget, progress, is_done)
    };
    let Search { ending, furthest: (run, made) } = along(&subject.timed)?;
    let can_fire = match ending {
        Ending::Found(moves) => {
            let text = format!("The net can fire {}.", firings(net, &moves));
            return Ok(Remark::new(Outcome::of(Some(should_fire)), text).shown_by(moves));
        }
        Ending::Exhausted => Some(false),
        _ if time_only_restricts(subject)
            && matches!(along(&subject.timeless)?.ending, Ending::Exhausted) =>
        {
            Some(false)
        }
        _ => among_classes(subject, &wanted, budget, progress)?,
    };
    let outcome = Outcome::of(can_fire.map(|can_fire| can_fire == should_fire));
    Ok(match can_fire {
        Some(false) => Remark { outcome, ..stuck(net, &run, made, moves) },
        Some(true) => {
            Remark::new(outcome, format!("At the right moments, {} can fire.", firings(net, moves)))
        }
        None => Remark::new(
            outcome,
            "No run that was tried fires the sequence, but not all of them could be tried.",
        ),
    })
}

/// Why the next of `moves` cannot follow those that were `made`, which led to `run`.
pub fn stuck(net: &Net, run: &Simulation, made: Vec<Move>, moves: &[Move]) -> Remark {
    let lead = match made.len() {
        0 => "At the start".into(),
        1..=6 => format!("After {}", firings(net, &made)),
        count => format!("After {count} firings"),
    };
    let step = &moves[made.len()];
    let text = format!("{lead}: {}", reason(net, run, step));
    Remark::wrong(text).about(&step.transition).shown_by(made)
}

/// Whether every timed run is also a run with time ignored. It need not be if a transition of low
/// priority can fire while another waits, or if something notices the tokens that a firing holds.
pub fn time_only_restricts(subject: &Subject) -> bool {
    let model = &subject.timeless;
    subject.require_foreseeable().is_ok()
        && model.transitions.windows(2).all(|pair| pair[0].priority == pair[1].priority)
        && !(has_holds(&subject.timed) && model.monotone_places().contains(&false))
}

pub fn has_holds(model: &Model) -> bool {
    model.transitions.iter().any(|transition| transition.group() == Group::Hold)
}

/// State classes cover all the moments of an interval net at once.
fn among_classes(
    subject: &Subject,
    wanted: &[Wanted],
    budget: Budget,
    progress: &Progress,
) -> Result<Option<bool>, Failure> {
    let budget = Budget { states: budget.states.min(CLASSES), ..budget };
    let classes = match Classes::explore(subject, budget, progress) {
        Err(Failure::Obstacles(_) | Failure::Refused(_)) => return Ok(None),
        classes => classes?,
    };
    let (mut here, mut is_whole) = (BTreeSet::from([0]), true);
    for wanted in wanted {
        for id in std::mem::take(&mut here) {
            for (step, to) in classes.successors(id)? {
                if wanted.accepts(step.transition, &step.binding) {
                    is_whole &= to.is_some();
                    here.extend(to);
                }
            }
        }
    }
    Ok(if here.is_empty() { is_whole.then_some(false) } else { Some(true) })
}
