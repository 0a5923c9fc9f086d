//! What only a replay can tell, gathered a slice at a time so that the run's thread stays free.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use super::replay::{Cursor, Script};
use super::stride::Stride;
use super::{Inquiry, Player, Run};
use crate::engine::Simulation;

/// How long one question may keep the run's thread.
const SLICE: Duration = Duration::from_millis(40);

/// Is shown a run from its start.
pub trait Observer: Send + 'static {
    /// What is to be observed. Another subject starts the replay again.
    type Subject: Clone + PartialEq + Send + 'static;
    type Answer: Send + 'static;

    fn start(subject: &Self::Subject, simulation: &mut Simulation) -> Self;

    /// After each move.
    fn observe(&mut self, cursor: &Cursor);

    /// May make and observe the engine's own moves, up to move `end`, in a faster way of its own.
    fn hurry(&mut self, _: &mut Cursor, _: &Script, _end: u64) {}

    /// How many of the run's moves it is to see.
    fn reach(run: &Run) -> u64;

    fn answer(&self, run: &mut Run, caught_up: bool) -> Self::Answer;
}

pub struct Followed<Answer> {
    pub answer: Answer,
    /// The share of the moves that have been seen, unless all have.
    pub progress: Option<f32>,
    slice: u64,
}

struct Replay<O: Observer> {
    /// The run's number, and the subject.
    of: (u64, O::Subject),
    cursor: Cursor,
    script: Arc<Script>,
    observer: O,
}

/// The subject and the number of the slice.
type Key<O> = (<O as Observer>::Subject, u64);

pub struct Follower<O: Observer> {
    /// Only the run's thread locks it.
    replay: Arc<Mutex<Option<Replay<O>>>>,
    inquiry: Inquiry<Key<O>, Arc<Followed<O::Answer>>>,
    /// Changes when an answer leaves work to do, so that the question is put again.
    slice: u64,
}

impl<O: Observer> Default for Follower<O> {
    fn default() -> Self {
        Self { replay: Arc::default(), inquiry: Inquiry::default(), slice: 0 }
    }
}

impl<O: Observer<Answer: Sync>> Follower<O> {
    /// The latest answer. While it has a `progress`, ask again on the next frame.
    pub fn ask(
        &mut self,
        player: &mut Player,
        subject: O::Subject,
    ) -> Option<Arc<Followed<O::Answer>>> {
        let (kept, slice) = (Arc::clone(&self.replay), self.slice);
        let of = (player.version().0, subject.clone());
        let question = move |run: &mut Run| {
            let mut kept = kept.lock().unwrap_or_else(PoisonError::into_inner);
            let reach = O::reach(run);
            let fits = |replay: &Replay<O>| replay.of == of && replay.leads_to(run, reach);
            let replay = kept.take().filter(fits).unwrap_or_else(|| Replay::new(of, run));
            let replay = kept.insert(replay);
            let progress = replay.advance(run, reach);
            Arc::new(Followed {
                answer: replay.observer.answer(run, progress.is_none()),
                progress,
                slice,
            })
        };
        let followed = Arc::clone(self.inquiry.ask(player, (subject, slice), question)?);
        if followed.progress.is_some() {
            self.slice = followed.slice + 1;
            return Some(followed);
        }
        self.inquiry.on_screen(player).cloned()
    }
}

impl<O: Observer> Replay<O> {
    fn new(of: (u64, O::Subject), run: &Run) -> Self {
        let mut cursor = run.cursor_at(0);
        let observer = O::start(&of.1, &mut cursor.simulation);
        Self { of, cursor, script: Arc::default(), observer }
    }

    /// False once the user has gone back beyond it, or taken another branch.
    fn leads_to(&self, run: &Run, reach: u64) -> bool {
        let moves = self.cursor.moves;
        moves <= reach && self.script.before(moves) == run.script().before(moves)
    }

    fn advance(&mut self, run: &Run, reach: u64) -> Option<f32> {
        self.script = Arc::clone(&run.outline().script);
        let Self { cursor, script, observer, .. } = self;
        let mut goes_on = true;
        Stride::default().repeat_for(SLICE, run.stride(), |moves| {
            let end = reach.min(cursor.moves + moves);
            observer.hurry(cursor, script, end);
            while cursor.moves < end && matches!(cursor.follow(script), Ok(Some(_))) {
                observer.observe(cursor);
            }
            goes_on = cursor.moves == end && end < reach;
            goes_on
        });
        goes_on.then(|| cursor.moves as f32 / reach as f32)
    }
}
