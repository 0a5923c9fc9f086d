//! Replays a run. Its model, its seed and the user's picks determine it, so its past need not be
//! stored.

use super::branch::BranchInfo;
use crate::engine::{Advance, Binding, Limits, RunError, RunObserver, Simulation, TransitionIx};

/// A move that the user chose.
#[derive(Clone, Debug, PartialEq)]
pub enum Pick {
    /// One binding fires, at `moment` or else at the moment that the engine suggests.
    One { transition: TransitionIx, binding: Binding, moment: Option<f64> },
    /// The first of these fires, and the engine's next moves fire the others.
    Together(Vec<(TransitionIx, Binding)>),
    /// The clock moves to the next end of a firing or token that becomes ready, past any timers
    /// that need not fire before then. Only a firing given by name waits in this way.
    Wait,
}

/// The user's picks, each with the number of moves made before it. All other moves are the
/// engine's own.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Script(Vec<(u64, Pick)>);

impl Script {
    pub fn picks(&self) -> &[(u64, Pick)] {
        &self.0
    }

    /// The picks among the first `moves` moves.
    pub fn before(&self, moves: u64) -> Self {
        Self(self.0.iter().take_while(|(before, _)| *before < moves).cloned().collect())
    }

    pub fn push(&mut self, moves: u64, pick: Pick) {
        self.0.push((moves, pick));
    }

    /// The move at which the next pick is made, at or after `moves`.
    fn next_pick(&self, moves: u64) -> u64 {
        let next = self.0.get(self.0.partition_point(|(before, _)| *before < moves));
        next.map_or(u64::MAX, |(before, _)| *before)
    }

    pub fn pick_after(&self, moves: u64) -> Option<&Pick> {
        let found = self.0.binary_search_by_key(&moves, |(before, _)| *before);
        found.ok().map(|index| &self.0[index].1)
    }
}

/// A point in a run. A point beyond the end stands for the end.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Point {
    /// After this many moves.
    Move(u64),
    /// Just after this step.
    Step(u64),
    /// After everything that happens by this time.
    Time(f64),
}

impl Point {
    pub const END: Self = Self::Move(u64::MAX);

    pub(super) fn can_be_reached_from(self, cursor: &Cursor) -> bool {
        match self {
            Self::Move(moves) => cursor.moves <= moves,
            // A cursor with exactly this many steps may already have advanced the clock past the
            // point.
            Self::Step(steps) => cursor.simulation.steps() < steps,
            Self::Time(time) => cursor.simulation.time() <= time,
        }
    }
}

/// How far a run has come.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct RunPosition {
    pub moves: u64,
    pub steps: u64,
    pub time: f64,
}

/// A simulation and how far along its run it is. A clone is a checkpoint.
#[derive(Clone, Debug)]
pub struct Cursor {
    pub simulation: Simulation,
    /// The number of steps and advances of the clock so far.
    pub moves: u64,
}

impl Cursor {
    pub fn new(simulation: Simulation) -> Self {
        Self { simulation, moves: 0 }
    }

    /// Makes the picked move, or else the engine's own. Returns `None` if there is no such move.
    #[inline]
    pub fn make_move(&mut self, pick: Option<&Pick>) -> Result<Option<Advance>, RunError> {
        let progress = match pick {
            Some(Pick::One { transition, binding, moment }) => {
                self.simulation.fire(*transition, binding, *moment)?
            }
            Some(Pick::Wait) => self.simulation.pass_time()?.then_some(Advance::Waited),
            Some(Pick::Together(set)) if !self.simulation.commit(set)? => None,
            Some(Pick::Together(_)) | None => Some(self.simulation.advance(f64::INFINITY)?),
        };
        let progress = progress.filter(|p| matches!(p, Advance::Stepped(_) | Advance::Waited));
        self.moves += u64::from(progress.is_some());
        Ok(progress)
    }

    #[inline]
    pub fn position(&self) -> RunPosition {
        RunPosition {
            moves: self.moves,
            steps: self.simulation.steps(),
            time: self.simulation.time(),
        }
    }

    /// The time of the next move of the scripted run.
    pub(super) fn next_time(&self, script: &Script) -> Option<f64> {
        match script.pick_after(self.moves) {
            Some(Pick::One { transition, binding, moment }) => {
                moment.or_else(|| Some(self.simulation.choice(*transition, binding, None)?.moment))
            }
            Some(Pick::Together(_)) => Some(self.simulation.time()),
            Some(Pick::Wait) => self.simulation.next_completion(),
            None => self.simulation.next_time(),
        }
    }

    /// Replays one move of a branch. Returns false if `point` or the end of the branch has been
    /// reached.
    pub(super) fn replay_move(&mut self, point: Point, branch: &BranchInfo) -> bool {
        let lies_ahead = match point {
            Point::Move(moves) => self.moves < moves,
            Point::Step(steps) => self.simulation.steps() < steps,
            Point::Time(time) => self.next_time(&branch.script).is_some_and(|next| next <= time),
        };
        lies_ahead
            && self.moves < branch.end.moves
            && matches!(self.follow(&branch.script), Ok(Some(_)))
    }

    /// Replays a batch of moves towards `point`, up to move `end`, which must lie ahead. Returns
    /// false if no move was made.
    pub(super) fn replay_batch(&mut self, point: Point, branch: &BranchInfo, end: u64) -> bool {
        let from = self.moves;
        let mut end = end.min(branch.end.moves);
        let mut limits = Limits::default();
        match point {
            Point::Move(moves) => end = end.min(moves),
            Point::Step(steps) => limits.steps = Some(steps),
            Point::Time(time) => limits.until = Some(time),
        }
        self.run_batch(&branch.script, end, limits, &mut ()).is_ok()
            && (self.moves > from || self.replay_move(point, branch))
    }

    /// Makes the engine's own moves up to move `end`, the limits or the script's next pick.
    pub(super) fn run_batch(
        &mut self,
        script: &Script,
        end: u64,
        limits: Limits,
        onlooker: &mut impl RunObserver,
    ) -> Result<(), RunError> {
        let most = end.min(script.next_pick(self.moves)).saturating_sub(self.moves);
        let mut left = most;
        let made = self.simulation.run_batch_to_last_event(limits, &mut left, onlooker);
        self.moves += most - left;
        made
    }

    /// Makes the move that the scripted run made from here.
    pub fn follow(&mut self, script: &Script) -> Result<Option<Advance>, RunError> {
        self.make_move(script.pick_after(self.moves))
    }
}
