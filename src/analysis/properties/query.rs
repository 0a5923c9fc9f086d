//! Decides whether a user's condition holds in some reachable marking, or in all of them.

use super::{Property, PropertyResult, Witness};
use crate::analysis::{Budget, Failure, MarkingView, ModelPair, StateSpace, Termination};
use crate::engine::{Condition, Model};
use crate::lang::Error;
use crate::task::Progress;
use crate::text::counted;

/// The number of states explored between two checks for a witness.
const CHECK_INTERVAL: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Quantifier {
    Ever,
    Always,
}

#[derive(Clone, Debug)]
pub struct Query {
    quantifier: Quantifier,
    text: String,
    condition: Condition,
}

impl Query {
    pub fn new(model: &Model, quantifier: Quantifier, text: &str) -> Result<Self, Error> {
        let condition = model.condition(text)?;
        if condition.reads_clock() {
            return Err(Error {
                span: 0..text.len(),
                message: "the reachable markings ignore time, so time() and last() have no value"
                    .into(),
                help: Some("ask about the marking, as in tokens(P) > 2".into()),
            });
        }
        Ok(Self { quantifier, text: text.trim().into(), condition })
    }

    /// Answers the query. The search stops at the first witness.
    pub fn answer(
        &self,
        models: &ModelPair,
        budget: Budget,
        progress: &Progress,
    ) -> Result<PropertyResult, Failure> {
        let mut space = StateSpace::new(models, progress)?;
        let sought = self.quantifier == Quantifier::Ever;
        let (mut checked, mut ending) = (0, Ok(Termination::StateLimit));
        loop {
            for id in checked..space.states() {
                let holds =
                    self.condition.holds_in(&MarkingView(&space.marking(id))).map_err(|fault| {
                        Failure::Refused(format!(
                            "the condition fails in a reachable marking: {fault}"
                        ))
                    })?;
                if holds == sought {
                    return Ok(self.witnessed(Witness::to(&mut space, id)?));
                }
            }
            checked = space.states();
            // A fault is reported only now, because a witness found before it is still valid.
            if matches!(ending?, Termination::Complete | Termination::MemoryLimit) {
                break;
            }
            let states = budget.states.min(checked + CHECK_INTERVAL);
            ending = space.explore(Budget { states, past_unbounded: true, ..budget }, progress);
            if ending.is_ok() && space.states() == checked {
                break;
            }
        }
        let (text, markings) = (&self.text, counted(checked, "marking"));
        let which = if sought { "none" } else { "each" };
        Ok(if space.is_complete() {
            self.result(
                Some(!sought),
                format!("{text} holds in {which} of the {markings} that can be reached."),
            )
        } else {
            self.result(
                None,
                format!("{text} holds in {which} of the first {markings}, but there are more."),
            )
        })
    }

    fn witnessed(&self, witness: Witness) -> PropertyResult {
        let holds = self.quantifier == Quantifier::Ever;
        let verb = if holds { "holds" } else { "is false" };
        let sentence = format!("{} {verb} {}.", self.text, witness.when());
        PropertyResult { witnesses: vec![witness], ..self.result(Some(holds), sentence) }
    }

    fn result(&self, holds: Option<bool>, sentence: String) -> PropertyResult {
        PropertyResult::new(Property::Condition(self.quantifier), holds, sentence)
    }
}
