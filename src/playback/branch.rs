//! A branch of a run: one history, from the initial marking to the furthest move made.

use std::sync::Arc;

use super::checkpoints::Checkpoints;
use super::recorder::{Curve, Recorder};
use super::replay::{Cursor, RunPosition, Script};

/// The memory budget for the checkpoints of the branch being played.
pub const CHECKPOINT_BYTES: usize = 48 << 20;
/// The memory budget that the checkpoints of all other branches share.
const PARKED_BYTES: usize = 24 << 20;

#[derive(Clone, Debug)]
pub struct Branch {
    pub info: BranchInfo,
    pub checkpoints: Checkpoints,
    pub recorder: Recorder,
}

/// The description of a branch that snapshots carry.
#[derive(Clone, Debug, Default)]
pub struct BranchInfo {
    /// Branches are numbered from 1, in order of creation.
    pub number: u32,
    pub script: Arc<Script>,
    /// The position at which this branch left its parent.
    pub fork: Option<RunPosition>,
    pub end: RunPosition,
    /// Whether the plots show this branch while another is played.
    pub overlaid: bool,
}

/// A branch that is not being played.
#[derive(Clone, Debug)]
pub struct InactiveBranch {
    pub info: BranchInfo,
    /// The plotted curves, which are empty unless the branch is overlaid.
    pub curves: Vec<Curve>,
}

impl Branch {
    pub fn new(number: u32, start: &Arc<Cursor>) -> Self {
        Self {
            info: BranchInfo { number, overlaid: true, ..BranchInfo::default() },
            checkpoints: Checkpoints::new(Arc::clone(start), CHECKPOINT_BYTES),
            recorder: Recorder::new(&start.simulation),
        }
    }

    /// A branch with the same past as this one, ending at `at`.
    pub fn fork(&self, number: u32, at: &Cursor) -> Self {
        let mut branch = self.clone();
        let end = at.position();
        let script = Arc::new(self.info.script.before(at.moves));
        branch.info = BranchInfo { number, script, fork: Some(end), end, overlaid: true };
        branch.checkpoints.truncate(at.moves);
        branch.recorder.truncate(&at.simulation);
        branch
    }

    /// Shrinks the branch to its share of the memory for `among` inactive branches.
    pub fn deactivate(&mut self, among: usize) {
        self.checkpoints.set_budget(PARKED_BYTES / among);
        self.recorder.share_with(2 * among);
    }

    pub fn resume(&mut self) {
        self.checkpoints.set_budget(CHECKPOINT_BYTES);
        self.recorder.share_with(1);
    }

    pub fn as_inactive(&self) -> InactiveBranch {
        let curves = if self.info.overlaid { self.recorder.curves() } else { Vec::new() };
        InactiveBranch { info: self.info.clone(), curves }
    }
}
