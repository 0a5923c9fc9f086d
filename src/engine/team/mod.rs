//! One run on several threads, each with some of the net's parts (after Ochmańska).
//!
//! The threads synchronise conservatively. Each tells the others the earliest time at which it may
//! still do something, and none runs further ahead of those times than the lookahead. Whatever
//! could make the result differ from one thread's is a [`Doubt`], and the caller starts again alone.

mod crew;
mod ledger;
mod member;

use std::sync::Arc;
use std::thread;

use self::crew::Crew;
pub use self::crew::Solo;
use self::member::{Board, Member};
use super::state::Post;
use super::{Model, PlaceIx, RunError, Simulation, Stop};
use crate::lang::STACK_BYTES;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Doubt {
    #[error("the run meets a fault, and only one thread can tell which comes first")]
    Fault,
    #[error("so much happens at one instant that the clock may be standing still")]
    Stall,
    #[error("the clock has grown so large that a delay between parts is lost in rounding")]
    Rounding,
    #[error("tokens reach and leave {0} at the same instant, and its maximum depends on the order")]
    Order(String),
    #[error("the system would not start another thread")]
    NoThread,
    #[error("the run was cancelled")]
    Cancelled,
}

impl From<RunError> for Doubt {
    fn from(_: RunError) -> Self {
        Self::Fault
    }
}

pub struct Team {
    model: Arc<Model>,
    crew: Crew,
    members: Vec<Member>,
}

impl Team {
    /// Shares the parts among at most `jobs` threads, for a run that halts so often up to `until`.
    pub fn new(
        model: &Arc<Model>,
        seed: u64,
        jobs: usize,
        until: f64,
        halts: usize,
    ) -> Result<Self, Solo> {
        let crew = Crew::choose(model, seed, jobs, until, halts)?;
        Ok(Self::with(model, seed, crew)?)
    }

    /// Deals the parts out in turn, whatever that gains.
    #[cfg(test)]
    pub fn dealt(model: &Arc<Model>, seed: u64, threads: usize) -> Result<Self, Doubt> {
        let thread_of = (0..model.parts.count).map(|part| part % threads).collect();
        Self::with(model, seed, Crew::new(model, thread_of))
    }

    fn with(model: &Arc<Model>, seed: u64, crew: Crew) -> Result<Self, Doubt> {
        let member = |number| {
            let post = Post::new(crew.thread_of.iter().map(|&thread| thread == number).collect());
            let run = Simulation::with_post(Arc::clone(model), seed, Some(post))?;
            Ok(Member::new(number, run, &crew))
        };
        let members = (0..crew.threads).map(member).collect::<Result<_, Doubt>>()?;
        Ok(Self { model: Arc::clone(model), crew, members })
    }

    pub fn threads(&self) -> usize {
        self.crew.threads
    }

    /// `goes_on` is asked now and then, with the time that all threads have reached.
    pub fn run_until(
        &mut self,
        until: f64,
        goes_on: &(impl Fn(f64) -> bool + Sync),
    ) -> Result<Stop, Doubt> {
        let (board, crew) = (&Board::new(&self.members), &self.crew);
        thread::scope(|scope| {
            for member in &mut self.members {
                let thread = thread::Builder::new().name("part".into()).stack_size(STACK_BYTES);
                let work = move || member.work(board, crew, until, goes_on);
                if thread.spawn_scoped(scope, work).is_err() {
                    board.give_up(Doubt::NoThread);
                }
            }
        });
        board.verdict()?;
        self.members.iter_mut().try_for_each(|member| member.close_ledgers(board))?;
        if self.members.iter().all(|member| member.run.next_time().is_none()) {
            return Ok(Stop::Dead);
        }
        self.members.iter_mut().for_each(|member| member.run.state.facts.now = until);
        Ok(Stop::Time)
    }

    pub fn tokens(&self, place: PlaceIx) -> u64 {
        self.members[self.crew.thread_of[self.model.places[place].part]].run.tokens(place)
    }

    pub fn restart_figures(&mut self, time: f64) {
        self.members.iter_mut().for_each(|member| member.restart_figures(time));
    }

    /// The marking and the figures of the whole net. It cannot be run on.
    pub fn finish(mut self) -> Simulation {
        let mut whole = self.members.swap_remove(0).run;
        self.members.iter().for_each(|member| whole.state.absorb(&self.model, &member.run.state));
        whole
    }
}
