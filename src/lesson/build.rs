//! Judges a net that a student has built or repaired.

use std::cell::OnceCell;

use super::definitions::redefined;
use super::wording::title;
use super::{
    Error, Example, Outcome, Remark, Verdict, compile, keep, sequence, throughput, tokens,
};
use crate::analysis::properties::{Property, PropertyResult, Quantifier, Query, Report};
use crate::analysis::{Budget, Failure, ModelPair, Step};
use crate::engine::Describer;
use crate::net::{Net, Requirement};
use crate::task::Progress;
use crate::text::counted;

/// How often a counterexample goes round the loop that makes a net unbounded.
const ROUNDS: usize = 3;

pub struct RequirementChecker<'a> {
    set: &'a Net,
    work: &'a Net,
    subject: ModelPair,
    budget: Budget,
    progress: &'a Progress,
    /// The report on the net's properties, which answers five requirements with one search.
    report: OnceCell<Result<Report, Failure>>,
}

pub fn judge(
    set: &Net,
    requirements: &[Requirement],
    work: &Net,
    budget: Budget,
    progress: &Progress,
) -> Result<Verdict, Error> {
    validate(requirements)?;
    let checker = match RequirementChecker::new(set, work, budget, progress) {
        Ok(checker) => checker,
        Err(error) => return Ok(Remark::wrong(error).into()),
    };
    let remark = |(i, each)| Remark { requirement: Some(i), ..checker.remark(each) };
    Ok(Verdict::of(requirements.iter().enumerate().map(remark).collect()))
}

/// Fails for requirements that make no sense, whatever the net.
pub fn validate(requirements: &[Requirement]) -> Result<(), Error> {
    if requirements.is_empty() {
        return Err(Error::NoRequirement);
    }
    requirements.iter().try_for_each(|requirement| match requirement {
        Requirement::Possible(moves) | Requirement::Impossible(moves) if moves.is_empty() => {
            Err(Error::EmptySequence)
        }
        Requirement::Throughput { above, .. } if !(above.is_finite() && *above >= 0.0) => {
            Err(Error::InvalidThroughput)
        }
        Requirement::Throughput { above, at_most: Some(max), .. }
            if max.is_nan() || max <= above =>
        {
            Err(Error::EmptyThroughputRange)
        }
        _ => Ok(()),
    })
}

impl<'a> RequirementChecker<'a> {
    pub fn new(
        set: &'a Net,
        work: &'a Net,
        budget: Budget,
        progress: &'a Progress,
    ) -> Result<Self, Error> {
        let subject = ModelPair { timed: compile(work, false)?, untimed: compile(work, true)? };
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
            let describer = Describer { model: &self.subject.timed, net: self.work };
            Report::new(&self.subject, &describer, self.budget, self.progress)
        });
        let report = report.as_ref().map_err(Failure::clone)?;
        let finding = report.results.iter().find(|finding| finding.property == property);
        let mut remark =
            finding.map_or(Remark::new(Outcome::Undecided, ""), |f| self.remark_from(f));
        if remark.outcome == Outcome::Undecided {
            remark.text = format!("{} {}", remark.text, report.search_summary);
        }
        Ok(remark)
    }

    fn condition(&self, quantifier: Quantifier, text: &str) -> Result<Remark, Failure> {
        if let Some(name) = redefined(self.set, self.work, [text]) {
            return Ok(Remark::wrong(format!(
                "The requirement relies on {name}, whose declaration has been changed."
            )));
        }
        Ok(match Query::new(&self.subject.untimed, quantifier, text) {
            Ok(question) => {
                self.remark_from(&question.answer(&self.subject, self.budget, self.progress)?)
            }
            Err(error) => Remark::wrong(Error::inscription(text, error)),
        })
    }

    fn exclusive(&self, one: &str, other: &str) -> Result<Remark, Failure> {
        let model = &self.subject.timed;
        if let Err(error) = tokens::place(model, one).and(tokens::place(model, other)) {
            return Ok(Remark::wrong(error));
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

    fn remark_from(&self, finding: &PropertyResult) -> Remark {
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
