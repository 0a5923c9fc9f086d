//! A run is fixed by its model, its seed and the user's choices, so its past can be made again.

use super::branch::Outline;
use crate::engine::{Advance, Binding, Limits, Onlooker, RunError, Simulation, TransitionIx};

/// A move that the user chose.
#[derive(Clone, Debug, PartialEq)]
pub enum Pick {
    /// Without a moment, at the one that the engine suggests.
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

    /// The picks among the first so many moves.
    pub fn before(&self, moves: u64) -> Self {
        Self(self.0.iter().take_while(|(before, _)| *before < moves).cloned().collect())
    }

    pub fn push(&mut self, moves: u64, pick: Pick) {
        self.0.push((moves, pick));
    }

    /// How far the engine's own moves go from here.
    fn next_pick(&self, moves: u64) -> u64 {
        let next = self.0.get(self.0.partition_point(|(before, _)| *before < moves));
        next.map_or(u64::MAX, |(before, _)| *before)
    }

    pub fn pick_after(&self, moves: u64) -> Option<&Pick> {
        let found = self.0.binary_search_by_key(&moves, |(before, _)| *before);
        found.ok().map(|index| &self.0[index].1)
    }
}

/// A point of a run. One beyond the end stands for the end.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Point {
    /// After so many moves.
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
            // With as many steps, the clock may have moved on since the last.
            Self::Step(steps) => cursor.simulation.steps() < steps,
            Self::Time(time) => cursor.simulation.time() <= time,
        }
    }
}

/// How far a run has come.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Mark {
    pub moves: u64,
    pub steps: u64,
    pub time: f64,
}

/// A simulation and how far along its run it is. A clone is a checkpoint.
#[derive(Clone, Debug)]
pub struct Cursor {
    pub simulation: Simulation,
    /// Steps and moves of the clock.
    pub moves: u64,
}

impl Cursor {
    pub fn new(simulation: Simulation) -> Self {
        Self { simulation, moves: 0 }
    }

    /// Makes the user's move, or else the engine's. `None` if there is no such move.
    #[inline]
    pub fn make(&mut self, pick: Option<&Pick>) -> Result<Option<Advance>, RunError> {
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
    pub fn mark(&self) -> Mark {
        Mark { moves: self.moves, steps: self.simulation.steps(), time: self.simulation.time() }
    }

    /// When the scripted run made its move from here.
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

    /// Replays one move of a branch, unless the point or the branch's end has been reached.
    pub(super) fn approach(&mut self, point: Point, branch: &Outline) -> bool {
        let lies_ahead = match point {
            Point::Move(moves) => self.moves < moves,
            Point::Step(steps) => self.simulation.steps() < steps,
            Point::Time(time) => self.next_time(&branch.script).is_some_and(|next| next <= time),
        };
        lies_ahead
            && self.moves < branch.end.moves
            && matches!(self.follow(&branch.script), Ok(Some(_)))
    }

    /// As [`Self::approach`], but with many moves at once, up to move `end`, which lies ahead.
    pub(super) fn rush(&mut self, point: Point, branch: &Outline, end: u64) -> bool {
        let (from, mut end, mut limits) =
            (self.moves, end.min(branch.end.moves), Limits::default());
        match point {
            Point::Move(moves) => end = end.min(moves),
            Point::Step(steps) => limits.steps = Some(steps),
            Point::Time(time) => limits.until = Some(time),
        }
        self.hurry(&branch.script, end, limits, &mut ()).is_ok()
            && (self.moves > from || self.approach(point, branch))
    }

    /// Makes the engine's own moves up to move `end`, the limits or the script's next pick.
    pub(super) fn hurry(
        &mut self,
        script: &Script,
        end: u64,
        limits: Limits,
        onlooker: &mut impl Onlooker,
    ) -> Result<(), RunError> {
        let most = end.min(script.next_pick(self.moves)).saturating_sub(self.moves);
        let mut left = most;
        let made = self.simulation.approach(limits, &mut left, onlooker);
        self.moves += most - left;
        made
    }

    /// Makes the move that the scripted run made from here.
    pub fn follow(&mut self, script: &Script) -> Result<Option<Advance>, RunError> {
        self.make(script.pick_after(self.moves))
    }
}
