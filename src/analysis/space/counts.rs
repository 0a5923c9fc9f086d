//! The firing rule of an unfolding, on unpacked token counts with one for each slot.

use super::Successors;
use super::packed::{Packed, SuccessorError};
use crate::analysis::Failure;
use crate::engine::{Model, Unfolding, limits};

#[derive(Debug)]
pub struct CountRule(Packed);

impl CountRule {
    pub fn new(model: &Model, unfolding: Unfolding) -> Self {
        Self(Packed::wide(model, unfolding))
    }

    pub fn unfolding(&self) -> &Unfolding {
        self.0.unfolding()
    }

    /// Calls `visit` with every enabled occurrence and the counts after it, in no particular order.
    pub fn successors(
        &self,
        counts: &[u64],
        mut visit: impl FnMut(usize, &[u64]),
    ) -> Result<(), Failure> {
        let mut out = Successors::default();
        let state = if counts.is_empty() { &[0] } else { counts };
        self.0.successors(state, &mut out).map_err(|error| match error {
            SuccessorError::Fault(fault) => Failure::Fault(fault),
            SuccessorError::SlotOverflow(..) => Failure::too_many_tokens(),
        })?;
        for (&label, after) in out.labels.iter().zip(out.words.chunks_exact(state.len())) {
            visit(label as usize, &after[..counts.len()]);
        }
        Ok(())
    }
}

impl Failure {
    pub(in crate::analysis) fn too_many_tokens() -> Self {
        Failure::Refused(format!(
            "a place would hold more than {} tokens; use smaller weights",
            limits::TOKENS
        ))
    }
}
