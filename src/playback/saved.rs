//! Converts between a run and its saved form, in which picks refer to transitions by name.

use super::branch::BranchInfo;
use super::goal::Outcome;
use super::replay::{Pick, Point};
use super::run::{BranchAction, Run};
use super::snapshot::{Halt, Snapshot};
use crate::engine::{Binding, Limits, Model, RunError, Simulation, TransitionIx};
use crate::formats::run::{SavedBranch, SavedFiring, SavedPick, SavedRun};

impl Snapshot {
    pub(super) fn saved(&self, model: &Model, seed: u64) -> SavedRun {
        let outlines = self.branches();
        SavedRun {
            seed,
            ignore_time: model.ignores_time,
            branch: self.branch.number,
            at: self.state.moves,
            branches: outlines.into_iter().map(|outline| name_branch(model, outline)).collect(),
        }
    }
}

fn name_branch(model: &Model, outline: &BranchInfo) -> SavedBranch {
    let name = |t: &TransitionIx, binding: &Binding| SavedFiring {
        transition: model.transitions[*t].name.clone(),
        binding: binding_text(model, *t, binding),
    };
    let picks = outline.script.picks().iter().filter_map(|&(after, ref pick)| match pick {
        Pick::One { transition, binding, moment } => {
            Some(SavedPick::One { after, fire: name(transition, binding), moment: *moment })
        }
        Pick::Together(set) => {
            let fire = set.iter().map(|(t, binding)| name(t, binding)).collect();
            Some(SavedPick::Together { after, fire })
        }
        // Only Play mode's runs are saved, and they have no firings given by name.
        Pick::Wait => None,
    });
    SavedBranch {
        number: outline.number,
        fork: outline.fork.map(|fork| fork.moves),
        moves: outline.end.moves,
        steps: outline.end.steps,
        time: outline.end.time,
        picks: picks.collect(),
    }
}

fn binding_text(model: &Model, t: TransitionIx, binding: &Binding) -> Vec<(String, String)> {
    let values = model.transitions[t].variables.iter().zip(binding);
    // Unit is the only value of its colour set, or stands in for what an action will compute.
    let bound = values.filter(|(_, value)| **value != crate::lang::Value::Unit);
    bound.map(|(variable, value)| (variable.name.clone(), variable.colour.show(value))).collect()
}

/// How a saved run differs from what its net does.
#[derive(Debug, thiserror::Error)]
enum Mismatch {
    #[error("the net has no transition {0}")]
    NoTransition(String),
    #[error("{transition} cannot fire{binding}")]
    CannotFire { transition: String, binding: String },
    #[error(
        "it is at step {steps} and time {time}, but was saved at step {saved_steps} and time {saved_time}"
    )]
    EndsElsewhere { steps: u64, time: f64, saved_steps: u64, saved_time: f64 },
    #[error(transparent)]
    Fault(RunError),
    #[error("the net is dead")]
    Dead,
    #[error("the pick is not permitted")]
    PickRefused,
}

/// The point at which a saved run stops fitting its net.
#[derive(Debug, thiserror::Error)]
#[error("the saved run does not fit its net: in branch {branch} after move {moves}, {mismatch}")]
pub struct ReplayError {
    branch: u32,
    moves: u64,
    mismatch: Mismatch,
}

fn find(
    simulation: &Simulation,
    firing: &SavedFiring,
) -> Result<(TransitionIx, Binding), Mismatch> {
    let model = simulation.model();
    let name = &firing.transition;
    let t = model.transition_named(name).ok_or_else(|| Mismatch::NoTransition(name.clone()))?;
    let mut choices = simulation.choices_among([t], usize::MAX).into_iter();
    let choice = choices.find(|choice| binding_text(model, t, &choice.binding) == firing.binding);
    choice.map(|choice| (t, choice.binding)).ok_or_else(|| {
        let values = firing.binding.iter().map(|(name, value)| format!(" with {name} = {value}"));
        Mismatch::CannotFire {
            transition: name.clone(),
            binding: values.collect::<Vec<_>>().join(" and"),
        }
    })
}

impl Run {
    /// Replays a saved run on the calling thread, and returns the branch that was being played.
    pub fn replay(self, saved: SavedRun) -> Result<BranchInfo, ReplayError> {
        let mut restoration = Restoration::new(self, saved);
        while !restoration.is_complete() {
            restoration.replay_moves(u64::MAX).map_err(|mismatch| restoration.error(mismatch))?;
        }
        restoration.proceed(1);
        Ok(restoration.run.branch_info().clone())
    }
}

/// The replay of a saved run, which goes a batch at a time so that it can be cancelled.
pub struct Restoration {
    pub run: Run,
    saved: SavedRun,
    /// The number of complete branches, and of the picks made in the next one.
    branches: usize,
    picks: usize,
}

impl Restoration {
    /// Prepares the replay in `run`, which must not have moved.
    pub fn new(mut run: Run, saved: SavedRun) -> Self {
        run.begin_branch(saved.branches.first().map_or(1, |branch| branch.number), true);
        Self { run, saved, branches: 0, picks: 0 }
    }

    /// Makes at most `most` moves, and returns the outcome once there is one.
    pub fn proceed(&mut self, most: u64) -> Option<Outcome> {
        if self.is_complete() {
            self.run.act_on_branch(self.saved.branch, BranchAction::Switch);
            self.run.seek(Point::Move(self.saved.at));
            return Some(Outcome::Replayed);
        }
        let mismatch = self.replay_moves(most).err()?;
        Some(Outcome::Failed(format!(
            "{}. The run is shown up to there; if the file was edited, undo that",
            self.error(mismatch)
        )))
    }

    fn is_complete(&self) -> bool {
        self.branches == self.saved.branches.len()
    }

    fn error(&self, mismatch: Mismatch) -> ReplayError {
        ReplayError { branch: self.run.branch_info().number, moves: self.run.moves(), mismatch }
    }

    fn replay_moves(&mut self, most: u64) -> Result<(), Mismatch> {
        let run = &mut self.run;
        let branch = &self.saved.branches[self.branches];
        let here = run.position();
        if branch.fork == Some(here.moves) {
            run.set_fork();
        }
        if here.moves == branch.moves {
            if (here.steps, here.time) != (branch.steps, branch.time) {
                return Err(Mismatch::EndsElsewhere {
                    steps: here.steps,
                    time: here.time,
                    saved_steps: branch.steps,
                    saved_time: branch.time,
                });
            }
            self.branches += 1;
            self.picks = 0;
            if let Some(next) = self.saved.branches.get(self.branches) {
                run.begin_branch(next.number, false);
            }
            return Ok(());
        }
        let next = branch.picks.get(self.picks);
        let stops = [
            Some(branch.moves),
            branch.fork.filter(|&fork| fork > here.moves),
            next.map(SavedPick::after),
        ];
        let free = stops.into_iter().flatten().map(|stop| stop.saturating_sub(here.moves));
        if run.run_batch(Limits::default(), free.fold(most, u64::min)) {
            return Ok(());
        }
        let pick = match next.filter(|pick| pick.after() == here.moves) {
            None => None,
            Some(SavedPick::One { fire, moment, .. }) => {
                let (transition, binding) = find(run.simulation(), fire)?;
                Some(Pick::One { transition, binding, moment: *moment })
            }
            Some(SavedPick::Together { fire, .. }) => {
                let set = fire.iter().map(|firing| find(run.simulation(), firing));
                Some(Pick::Together(set.collect::<Result<_, _>>()?))
            }
        };
        self.picks += usize::from(pick.is_some());
        run.make_move(pick.as_ref()).map(drop).ok_or_else(|| match run.halt() {
            Some(Halt::Fault(fault)) => Mismatch::Fault(fault),
            Some(_) => Mismatch::Dead,
            None => Mismatch::PickRefused,
        })
    }
}
