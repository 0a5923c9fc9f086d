//! A query that needs a replay of the run. The replay goes a time slice at a time, so that the
//! run's thread stays responsive.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use super::batch_size::BatchSize;
use super::replay::{Cursor, Script};
use super::{Player, Run, RunQuery};
use crate::engine::Simulation;

/// How long one query may occupy the run's thread.
const SLICE: Duration = Duration::from_millis(40);

/// Gathers an answer while a run is replayed from its start.
pub trait ReplayObserver: Send + 'static {
    /// What is to be observed. A different input restarts the replay.
    type Input: Clone + PartialEq + Send + 'static;
    type Answer: Send + 'static;

    fn start(input: &Self::Input, simulation: &mut Simulation) -> Self;

    /// Records the move that the cursor has just made.
    fn observe(&mut self, cursor: &Cursor);

    /// Optionally makes and observes the engine's own moves up to move `end` as one batch, for
    /// speed.
    fn run_batch(&mut self, _: &mut Cursor, _: &Script, _end: u64) {}

    /// How many of the run's moves are to be replayed.
    fn reach(run: &Run) -> u64;

    fn answer(&self, run: &mut Run, caught_up: bool) -> Self::Answer;
}

pub struct ReplayAnswer<Answer> {
    pub answer: Answer,
    /// The fraction of the moves replayed so far, or `None` when the replay is complete.
    pub progress: Option<f32>,
    slice: u64,
}

struct Replay<O: ReplayObserver> {
    /// The number of the run, and the observer's input.
    of: (u64, O::Input),
    cursor: Cursor,
    script: Arc<Script>,
    observer: O,
}

/// The observer's input and the number of the time slice.
type Key<O> = (<O as ReplayObserver>::Input, u64);

pub struct ReplayQuery<O: ReplayObserver> {
    /// The replay so far, which only the run's thread locks.
    replay: Arc<Mutex<Option<Replay<O>>>>,
    query: RunQuery<Key<O>, Arc<ReplayAnswer<O::Answer>>>,
    /// A counter that changes when an answer is incomplete, so that the query is sent again.
    slice: u64,
}

impl<O: ReplayObserver> Default for ReplayQuery<O> {
    fn default() -> Self {
        Self { replay: Arc::default(), query: RunQuery::default(), slice: 0 }
    }
}

impl<O: ReplayObserver<Answer: Sync>> ReplayQuery<O> {
    /// Returns the latest answer. While that has a `progress`, ask again on the next frame.
    pub fn ask(
        &mut self,
        player: &mut Player,
        input: O::Input,
    ) -> Option<Arc<ReplayAnswer<O::Answer>>> {
        let kept = Arc::clone(&self.replay);
        let slice = self.slice;
        let of = (player.version().0, input.clone());
        let compute = move |run: &mut Run| {
            let mut kept = kept.lock().unwrap_or_else(PoisonError::into_inner);
            let reach = O::reach(run);
            let fits = |replay: &Replay<O>| replay.of == of && replay.leads_to(run, reach);
            let replay = kept.take().filter(fits).unwrap_or_else(|| Replay::new(of, run));
            let replay = kept.insert(replay);
            let progress = replay.advance(run, reach);
            Arc::new(ReplayAnswer {
                answer: replay.observer.answer(run, progress.is_none()),
                progress,
                slice,
            })
        };
        let replayed = Arc::clone(self.query.ask(player, (input, slice), compute)?);
        if replayed.progress.is_some() {
            self.slice = replayed.slice + 1;
            return Some(replayed);
        }
        self.query.on_screen(player).cloned()
    }
}

impl<O: ReplayObserver> Replay<O> {
    fn new(of: (u64, O::Input), run: &Run) -> Self {
        let mut cursor = run.cursor_at(0);
        let observer = O::start(&of.1, &mut cursor.simulation);
        Self { of, cursor, script: Arc::default(), observer }
    }

    /// Whether this replay can be continued: the user has not gone back before it, nor taken
    /// another branch.
    fn leads_to(&self, run: &Run, reach: u64) -> bool {
        let moves = self.cursor.moves;
        moves <= reach && self.script.before(moves) == run.script().before(moves)
    }

    fn advance(&mut self, run: &Run, reach: u64) -> Option<f32> {
        self.script = Arc::clone(&run.branch_info().script);
        let Self { cursor, script, observer, .. } = self;
        let mut goes_on = true;
        BatchSize::default().repeat_for(SLICE, run.batch_size(), |moves| {
            let end = reach.min(cursor.moves + moves);
            observer.run_batch(cursor, script, end);
            while cursor.moves < end && matches!(cursor.follow(script), Ok(Some(_))) {
                observer.observe(cursor);
            }
            goes_on = cursor.moves == end && end < reach;
            goes_on
        });
        goes_on.then(|| cursor.moves as f32 / reach as f32)
    }
}
