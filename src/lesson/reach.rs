//! Goals that a student reaches by playing.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::search::{Course, Ending, Search, search};
use super::sequence::{has_holds, stuck, time_only_restricts};
use super::tokens::{self, Bag};
use super::words::{self, mistake};
use super::{Outcome, Remark, Verdict, compile};
use crate::analysis::{Budget, Failure, Subject};
use crate::engine::{Condition, Model, PlaceIx, Simulation};
use crate::net::{Answer, Goal, Move, Net};
use crate::task::Progress;
use crate::text::{counted, listed, sentence};

/// A goal that has been looked up in a model.
pub enum Target {
    Marking(BTreeMap<PlaceIx, Bag>),
    Condition(Condition),
    Deadlock,
}

impl Target {
    pub fn new(model: &Model, goal: &Goal) -> Result<Self, String> {
        Ok(match goal {
            Goal::Marking(holdings) if holdings.is_empty() => {
                return Err("The marking to reach names no place.".into());
            }
            Goal::Marking(holdings) => Self::Marking(tokens::marking(model, holdings)?),
            Goal::Condition(text) => {
                Self::Condition(model.condition(text).map_err(|error| mistake(text, &error))?)
            }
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

    /// How the end of a run falls short.
    fn shortfall(&self, set: &Net, goal: &Goal, mut run: Simulation) -> Remark {
        let is_deadlock = matches!(self, Self::Deadlock);
        while (!is_deadlock || run.choices(1).is_empty()) && run.pass_time() == Ok(true) {}
        let model = run.model();
        let (text, elements) = match self {
            Self::Marking(marking) => {
                let off = marking.iter().filter(|(p, bag)| Bag::of(&run, **p) != **bag);
                let (clauses, names): (Vec<_>, _) = off
                    .map(|(&p, bag)| {
                        let (place, has) = (model.place_title(set, p), Bag::of(&run, p));
                        let (has, wanted) = (has.words(model, p), bag.words(model, p));
                        let clause = format!("{place} has {has} but should have {wanted}");
                        (clause, model.places[p].name.clone())
                    })
                    .unzip();
                (clauses.join("; "), names)
            }
            Self::Condition(_) => (format!("{} is still false", words::goal(set, goal)), vec![]),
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

/// The goal counts from the first moment at which it holds, whatever is played afterwards.
pub fn judge(
    set: &Net,
    goal: &Goal,
    within: Option<u32>,
    answer: Option<&Answer>,
    budget: Budget,
    progress: &Progress,
) -> Result<Verdict, String> {
    let model = compile(set, false)?;
    let target = Target::new(&model, goal)?;
    let start = Simulation::new(model.clone(), Simulation::DEFAULT_SEED).map_err(sentence)?;
    let Some(Answer::Played(moves)) = answer else { return Ok(Verdict::unanswered()) };
    let wanted: Vec<_> = moves.iter().map_while(|step| start.look_up(step).ok()).collect();
    let replay =
        |steps| search(&model, Course::Along(steps), budget, progress, |r| target.is_met(r));
    let most = within.map_or(usize::MAX, |most| most as usize);
    let searched = match replay(&wanted[..most.min(wanted.len())]) {
        Ok(Search { ending: Ending::Exhausted | Ending::Sampled, .. }) if wanted.len() > most => {
            replay(&wanted)
        }
        searched => searched,
    };
    let Search { ending, furthest: (run, made) } = match searched {
        Ok(search) => search,
        Err(Failure::Cancelled) => return Ok(Remark::failed(&Failure::Cancelled, &model).into()),
        Err(failure) => return Err(sentence(failure.words(&model))),
    };
    let reached =
        |made: &[Move]| format!("The goal is reached in {}", counted(made.len(), "firing"));
    Ok(Verdict::from(match ending {
        Ending::Found(made) if made.len() <= most => {
            Remark::new(Outcome::Right, reached(&made) + ".")
        }
        Ending::Found(made) => {
            Remark::wrong(format!("{}, but the limit is {most}.", reached(&made))).shown_by(made)
        }
        Ending::Limit => Remark::new(Outcome::Undecided, "The run is too long to be replayed."),
        _ if made.len() < moves.len() => stuck(set, &run, made, moves),
        _ => target.shortfall(set, goal, run).shown_by(made),
    }))
}

/// Fails for a goal that is known to be out of reach, or to need no firing.
pub fn check(set: &Net, goal: &Goal, within: Option<u32>, budget: Budget) -> Result<(), String> {
    let subject = Subject { timed: compile(set, false)?, timeless: compile(set, true)? };
    let ending = |model: &Arc<Model>, most| {
        let target = Target::new(model, goal)?;
        search(model, Course::Within(most), budget, &Progress::default(), |run| target.is_met(run))
            .map(|search| search.ending)
            .map_err(|failure| sentence(failure.words(model)))
    };
    let most = within.map_or(usize::MAX, |most| most as usize);
    let markings_suffice = match Target::new(&subject.timed, goal)? {
        Target::Marking(_) => true,
        Target::Condition(condition) => !condition.reads_clock(),
        Target::Deadlock => false,
    };
    let is_out_of_reach = match ending(&subject.timed, most)? {
        Ending::Found(moves) if moves.is_empty() => {
            return Err("The goal holds before anything has fired.".into());
        }
        Ending::Found(_) => false,
        Ending::Exhausted => true,
        Ending::Sampled | Ending::Limit => {
            markings_suffice
                && subject.timed.is_timed()
                && !has_holds(&subject.timed)
                && time_only_restricts(&subject)
                && matches!(ending(&subject.timeless, most)?, Ending::Exhausted)
        }
    };
    if is_out_of_reach {
        let limit = within.map(|most| format!(" in {}", counted(most, "firing")));
        return Err(format!("The goal cannot be reached{}.", limit.unwrap_or_default()));
    }
    Ok(())
}
