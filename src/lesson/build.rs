//! Judges a net that a student has built or repaired.

use std::cell::OnceCell;

use super::definitions::redefined;
use super::words::{mistake, title};
use super::{Example, Outcome, Remark, Verdict, compile, keep, sequence, throughput, tokens};
use crate::analysis::properties::{Finding, Property, Quantifier, Question, Report};
use crate::analysis::{Budget, Failure, Step, Subject};
use crate::engine::Describer;
use crate::net::{Net, Requirement};
use crate::task::Progress;
use crate::text::counted;

/// How often a counterexample goes round the loop that makes a net unbounded.
const ROUNDS: usize = 3;

pub struct Examiner<'a> {
    set: &'a Net,
    work: &'a Net,
    subject: Subject,
    budget: Budget,
    progress: &'a Progress,
    /// Answers five requirements with one search.
    report: OnceCell<Result<Report, Failure>>,
}

pub fn judge(
    set: &Net,
    requirements: &[Requirement],
    work: &Net,
    budget: Budget,
    progress: &Progress,
) -> Result<Verdict, String> {
    if let Some(why) = senseless(requirements) {
        return Err(why);
    }
    let examiner = match Examiner::new(set, work, budget, progress) {
        Ok(examiner) => examiner,
        Err(why) => return Ok(Remark::wrong(why).into()),
    };
    let remark = |(i, each)| Remark { requirement: Some(i), ..examiner.remark(each) };
    Ok(Verdict::of(requirements.iter().enumerate().map(remark).collect()))
}

/// What is wrong with these requirements whatever the net.
pub fn senseless(requirements: &[Requirement]) -> Option<String> {
    let fault = |requirement: &Requirement| match requirement {
        Requirement::Possible(moves) | Requirement::Impossible(moves) if moves.is_empty() => {
            Some("A sequence has no firings.")
        }
        Requirement::Throughput { above, .. } if !(above.is_finite() && *above >= 0.0) => {
            Some("A throughput must be a number, 0 or more.")
        }
        Requirement::Throughput { above, at_most: Some(most), .. }
            if most.is_nan() || most <= above =>
        {
            Some("The upper limit of a throughput must be above the lower one.")
        }
        _ => None,
    };
    let none = requirements.is_empty().then_some("There is no requirement.");
    none.or_else(|| requirements.iter().find_map(fault)).map(String::from)
}

impl<'a> Examiner<'a> {
    pub fn new(
        set: &'a Net,
        work: &'a Net,
        budget: Budget,
        progress: &'a Progress,
    ) -> Result<Self, String> {
        let subject = Subject { timed: compile(work, false)?, timeless: compile(work, true)? };
        Ok(Self { set, work, subject, budget, progress, report: OnceCell::new() })
    }

    pub fn remark(&self, requirement: &Requirement) -> Remark {
        let Self { set, work, ref subject, budget, progress, .. } = *self;
        let remark = match requirement {
            Requirement::Bounded => self.property(Property::Bounded),
            Requirement::Safe => self.property(Property::Safe),
            Requirement::Live => self.property(Property::Live),
            Requirement::NoDeadlock => self.property(Property::DeadlockFree),
            Requirement::Reversible => self.property(Property::Reversible),
            Requirement::Exclusive(one, other) => self.exclusive(one, other),
            Requirement::Always(text) => self.condition(Quantifier::Always, text),
            Requirement::Reachable(text) => self.condition(Quantifier::Ever, text),
            Requirement::Possible(moves) | Requirement::Impossible(moves) => {
                let should_fire = matches!(requirement, Requirement::Possible(_));
                sequence::judge(work, subject, moves, should_fire, budget, progress)
            }
            Requirement::Throughput { transition, above, at_most } => {
                throughput::judge(work, subject, transition, *above, *at_most, budget, progress)
            }
            Requirement::Keep(names) => Ok(keep::judge(set, work, &subject.timed, names)),
        };
        remark.unwrap_or_else(|failure| Remark::failed(&failure, &subject.timed))
    }

    fn property(&self, property: Property) -> Result<Remark, Failure> {
        let report = self.report.get_or_init(|| {
            let names = Describer { model: &self.subject.timed, net: self.work };
            Report::new(&self.subject, &names, self.budget, self.progress)
        });
        let report = report.as_ref().map_err(Failure::clone)?;
        let finding = report.findings.iter().find(|finding| finding.property == property);
        let mut remark = finding.map_or(Remark::new(Outcome::Undecided, ""), |f| self.worded(f));
        if remark.outcome == Outcome::Undecided {
            remark.text = format!("{} {}", remark.text, report.extent);
        }
        Ok(remark)
    }

    fn condition(&self, quantifier: Quantifier, text: &str) -> Result<Remark, Failure> {
        if let Some(name) = redefined(self.set, self.work, [text]) {
            return Ok(Remark::wrong(format!(
                "The requirement relies on {name}, whose declaration has been changed."
            )));
        }
        Ok(match Question::new(&self.subject.timeless, quantifier, text) {
            Ok(question) => {
                self.worded(&question.answer(&self.subject, self.budget, self.progress)?)
            }
            Err(error) => Remark::wrong(mistake(text, &error)),
        })
    }

    fn exclusive(&self, one: &str, other: &str) -> Result<Remark, Failure> {
        let model = &self.subject.timed;
        if let Err(why) = tokens::place(model, one).and(tokens::place(model, other)) {
            return Ok(Remark::wrong(why));
        }
        let text = format!("tokens({one}) = 0 orelse tokens({other}) = 0");
        let mut remark = self.condition(Quantifier::Always, &text)?.about(one).about(other);
        let both = format!("{} and {}", title(self.work, one), title(self.work, other));
        remark.text = match (remark.outcome, remark.example.as_ref().map(|e| e.moves.len())) {
            (Outcome::Right, _) => format!("No reachable marking has tokens in both {both}."),
            (Outcome::Undecided, _) => {
                format!("{both} were not found marked together, but the search hit its limit.")
            }
            (_, Some(0)) => format!("{both} are both marked at the start."),
            (_, Some(n)) => format!("{both} are both marked after {}.", counted(n, "firing")),
            (_, None) => remark.text,
        };
        Ok(remark)
    }

    fn worded(&self, finding: &Finding) -> Remark {
        let model = &self.subject.timed;
        let places = finding.places.iter().map(|&p| model.places[p].name.clone());
        let transitions = finding.transitions.iter().map(|&t| model.transitions[t].name.clone());
        let named = |step: &Step| model.name_move(step.transition, &step.binding);
        let example = finding.witnesses.first().map(|witness| Example {
            moves: witness.steps(ROUNDS).iter().map(named).collect(),
            ignores_time: model.is_timed(),
        });
        Remark {
            elements: places.chain(transitions).collect(),
            example,
            ..Remark::new(Outcome::of(finding.holds), &finding.sentence)
        }
    }
}
