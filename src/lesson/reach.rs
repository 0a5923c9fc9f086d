//! Judges and checks the goals that a student reaches by playing.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::search::{Ending, Search, Strategy, search};
use super::sequence::{explain_blocked, has_holds, time_only_restricts};
use super::tokens::{self, Bag};
use super::{Error, Outcome, Remark, Verdict, compile, wording};
use crate::analysis::{Budget, Failure, ModelPair};
use crate::engine::{Condition, Model, PlaceIx, Simulation};
use crate::net::{Answer, Goal, Move, Net};
use crate::task::Progress;
use crate::text::{counted, listed};

/// A goal that has been looked up in a model.
pub enum Target {
    Marking(BTreeMap<PlaceIx, Bag>),
    Condition(Condition),
    Deadlock,
}

impl Target {
    pub fn new(model: &Model, goal: &Goal) -> Result<Self, Error> {
        Ok(match goal {
            Goal::Marking(holdings) if holdings.is_empty() => {
                return Err(Error::EmptyGoal);
            }
            Goal::Marking(holdings) => Self::Marking(tokens::marking(model, holdings)?),
            Goal::Condition(text) => Self::Condition(
                model.condition(text).map_err(|error| Error::inscription(text, error))?,
            ),
            Goal::Deadlock => Self::Deadlock,
        })
    }

    fn is_met(&self, run: &Simulation) -> Result<bool, Failure> {
        match self {
            Self::Marking(marking) => Ok(marking.iter().all(|(&p, bag)| Bag::of(run, p) == *bag)),
            Self::Condition(condition) => run.holds(condition).map_err(|fault| {
                Failure::Refused(format!("the goal cannot be worked out: {fault}"))
            }),
            Self::Deadlock => Ok(run.choices(1).is_empty() && !run.clone().pass_time()?),
        }
    }

    /// Explains how the end of a run differs from the goal.
    fn explain_miss(&self, set: &Net, goal: &Goal, mut run: Simulation) -> Remark {
        let is_deadlock = matches!(self, Self::Deadlock);
        while (!is_deadlock || run.choices(1).is_empty()) && run.pass_time() == Ok(true) {}
        let model = run.model();
        let (text, elements) = match self {
            Self::Marking(marking) => {
                let wrong_places = marking.iter().filter(|(p, bag)| Bag::of(&run, **p) != **bag);
                let (clauses, names): (Vec<_>, _) = wrong_places
                    .map(|(&p, bag)| {
                        let (place, has) = (model.place_title(set, p), Bag::of(&run, p));
                        let (has, wanted) = (has.words(model, p), bag.words(model, p));
                        let clause = format!("{place} has {has} but should have {wanted}");
                        (clause, model.places[p].name.clone())
                    })
                    .unzip();
                (clauses.join("; "), names)
            }
            Self::Condition(_) => (format!("{} is still false", wording::goal(set, goal)), vec![]),
            Self::Deadlock => {
                let enabled: Vec<_> = run.choices(1).iter().map(|c| c.transition).collect();
                let titles = listed(enabled.iter().map(|&t| model.transition_title(set, t)));
                let names = enabled.iter().map(|&t| model.transitions[t].name.clone());
                (format!("{titles} can still fire"), names.collect())
            }
        };
        let text = format!("After {}, {text}.", counted(run.steps(), "firing"));
        Remark { elements, ..Remark::wrong(text) }
    }
}

/// Judges the moves that a student has played. The goal counts from the first moment at which it
/// holds, whatever is played afterwards.
pub fn judge(
    set: &Net,
    goal: &Goal,
    within: Option<u32>,
    answer: Option<&Answer>,
    budget: Budget,
    progress: &Progress,
) -> Result<Verdict, Error> {
    let model = compile(set, false)?;
    let target = Target::new(&model, goal)?;
    let start = Simulation::new(model.clone(), Simulation::DEFAULT_SEED)?;
    let Some(Answer::Played(moves)) = answer else { return Ok(Verdict::unanswered()) };
    let wanted: Vec<_> = moves.iter().map_while(|step| start.look_up(step).ok()).collect();
    let replay =
        |steps| search(&model, Strategy::Sequence(steps), budget, progress, |r| target.is_met(r));
    let limit = within.map_or(usize::MAX, |limit| limit as usize);
    let searched = match replay(&wanted[..limit.min(wanted.len())]) {
        Ok(Search { ending: Ending::Exhausted | Ending::Sampled, .. }) if wanted.len() > limit => {
            replay(&wanted)
        }
        searched => searched,
    };
    let Search { ending, furthest: (run, made) } = match searched {
        Ok(search) => search,
        Err(Failure::Cancelled) => return Ok(Remark::failed(&Failure::Cancelled, &model).into()),
        Err(failure) => return Err(Error::Search(failure.message(&model))),
    };
    let reached =
        |made: &[Move]| format!("The goal is reached in {}", counted(made.len(), "firing"));
    Ok(Verdict::from(match ending {
        Ending::Found(made) if made.len() <= limit => {
            Remark::new(Outcome::Right, reached(&made) + ".")
        }
        Ending::Found(made) => {
            Remark::wrong(format!("{}, but the limit is {limit}.", reached(&made)))
                .with_example(made)
        }
        Ending::Limit => Remark::new(Outcome::Undecided, "The run is too long to be replayed."),
        _ if made.len() < moves.len() => explain_blocked(set, &run, made, moves),
        _ => target.explain_miss(set, goal, run).with_example(made),
    }))
}

/// Fails for a goal that is known to be out of reach, or to need no firing.
pub fn check(set: &Net, goal: &Goal, within: Option<u32>, budget: Budget) -> Result<(), Error> {
    let subject = ModelPair { timed: compile(set, false)?, untimed: compile(set, true)? };
    let ending = |model: &Arc<Model>, limit| {
        let target = Target::new(model, goal)?;
        search(model, Strategy::UpTo(limit), budget, &Progress::default(), |run| target.is_met(run))
            .map(|search| search.ending)
            .map_err(|failure| Error::Search(failure.message(model)))
    };
    let limit = within.map_or(usize::MAX, |limit| limit as usize);
    let markings_suffice = match Target::new(&subject.timed, goal)? {
        Target::Marking(_) => true,
        Target::Condition(condition) => !condition.reads_clock(),
        Target::Deadlock => false,
    };
    let is_out_of_reach = match ending(&subject.timed, limit)? {
        Ending::Found(moves) if moves.is_empty() => {
            return Err(Error::GoalHoldsAtStart);
        }
        Ending::Found(_) => false,
        Ending::Exhausted => true,
        Ending::Sampled | Ending::Limit => {
            markings_suffice
                && subject.timed.is_timed()
                && !has_holds(&subject.timed)
                && time_only_restricts(&subject)
                && matches!(ending(&subject.untimed, limit)?, Ending::Exhausted)
        }
    };
    if is_out_of_reach {
        return Err(Error::GoalOutOfReach { within });
    }
    Ok(())
}
