//! Whether a user's condition can ever hold, or always holds.

use super::{Finding, Property, Witness};
use crate::analysis::{Budget, Ending, Failure, Frozen, Space, Subject};
use crate::engine::{Condition, Model};
use crate::lang::Error;
use crate::task::Progress;
use crate::text::counted;

/// States found between two looks for a witness.
const STRIDE: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Quantifier {
    Ever,
    Always,
}

#[derive(Clone, Debug)]
pub struct Question {
    quantifier: Quantifier,
    text: String,
    condition: Condition,
}

impl Question {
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

    /// Searches no further than the first witness.
    pub fn answer(
        &self,
        subject: &Subject,
        budget: Budget,
        progress: &Progress,
    ) -> Result<Finding, Failure> {
        let mut space = Space::new(subject, progress)?;
        let sought = self.quantifier == Quantifier::Ever;
        let (mut checked, mut ending) = (0, Ok(Ending::StateLimit));
        loop {
            for id in checked..space.states() {
                let holds =
                    self.condition.holds_in(&Frozen(&space.marking(id))).map_err(|fault| {
                        Failure::Refused(format!(
                            "the condition fails in a reachable marking: {fault}"
                        ))
                    })?;
                if holds == sought {
                    return Ok(self.witnessed(Witness::to(&mut space, id)?));
                }
            }
            checked = space.states();
            // A fault counts only now, since a witness found before it still stands.
            if matches!(ending?, Ending::Complete | Ending::MemoryLimit) {
                break;
            }
            let states = budget.states.min(checked + STRIDE);
            ending = space.explore(Budget { states, past_unbounded: true, ..budget }, progress);
            if ending.is_ok() && space.states() == checked {
                break;
            }
        }
        let (text, markings) = (&self.text, counted(checked, "marking"));
        let which = if sought { "none" } else { "each" };
        Ok(if space.is_complete() {
            self.finding(
                Some(!sought),
                format!("{text} holds in {which} of the {markings} that can be reached."),
            )
        } else {
            self.finding(
                None,
                format!("{text} holds in {which} of the first {markings}, but there are more."),
            )
        })
    }

    fn witnessed(&self, witness: Witness) -> Finding {
        let holds = self.quantifier == Quantifier::Ever;
        let verb = if holds { "holds" } else { "is false" };
        let sentence = format!("{} {verb} {}.", self.text, witness.when());
        Finding { witnesses: vec![witness], ..self.finding(Some(holds), sentence) }
    }

    fn finding(&self, holds: Option<bool>, sentence: String) -> Finding {
        Finding::new(Property::Condition(self.quantifier), holds, sentence)
    }
}
