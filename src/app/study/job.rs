//! A series of experiments on a thread of its own, which reports each as it ends.

use crate::lang::STACK_BYTES;
use crate::playback::crash_cause;
use crate::task::Progress;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, TryRecvError, channel};

/// What a part gave, or what its panic said.
pub type Outcome<T> = Result<T, String>;

/// Dropping it cancels it.
pub struct Job<T> {
    /// One for each part.
    progresses: Arc<[Progress]>,
    inbox: Receiver<Outcome<T>>,
    received: usize,
}

impl<T: Send + 'static> Job<T> {
    pub fn start(
        ctx: &egui::Context,
        parts: usize,
        mut work: impl FnMut(usize, &Progress) -> T + Send + 'static,
    ) -> Self {
        let progresses: Arc<[Progress]> = (0..parts).map(|_| Progress::default()).collect();
        let (outbox, inbox) = channel();
        let (ctx, shared) = (ctx.clone(), Arc::clone(&progresses));
        let run = move || {
            for (index, progress) in shared.iter().enumerate() {
                // The work reads only frozen inputs, so a panic leaves nothing half changed.
                let outcome = catch_unwind(AssertUnwindSafe(|| work(index, progress)));
                let outcome = outcome.map_err(|panic| crash_cause(&*panic));
                if outbox.send(outcome).is_err() {
                    return;
                }
                ctx.request_repaint();
            }
        };
        // A thread that cannot start drops its channel, which `receive` reports.
        std::thread::Builder::new().name("worker".into()).stack_size(STACK_BYTES).spawn(run).ok();
        Self { progresses, inbox, received: 0 }
    }

    /// One piece of work, which sees to its own cancelling.
    pub fn once(ctx: &egui::Context, work: impl FnOnce() -> T + Send + 'static) -> Self {
        let mut work = Some(work);
        Self::start(ctx, 1, move |_, _| work.take().expect("there is one part")())
    }
}

impl<T> Job<T> {
    /// The next part that has ended, with its number.
    pub fn receive(&mut self) -> Option<(usize, Outcome<T>)> {
        let outcome = match self.inbox.try_recv() {
            Ok(outcome) => outcome,
            Err(TryRecvError::Disconnected) if !self.is_done() => {
                Err("its thread could not be started".into())
            }
            Err(_) => return None,
        };
        self.received += 1;
        Some((self.received - 1, outcome))
    }

    pub fn is_done(&self) -> bool {
        self.received == self.progresses.len()
    }

    pub fn warning(&self) -> Option<&str> {
        self.progresses.iter().find_map(Progress::warning)
    }

    pub fn fraction_done(&self) -> f32 {
        let current = self.progresses.get(self.received).map_or(0.0, Progress::fraction_done);
        (self.received as f32 + current as f32) / self.progresses.len().max(1) as f32
    }
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        self.progresses.iter().for_each(Progress::cancel);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_spoils_only_its_own_part() {
        let work = |part, _: &Progress| if part == 1 { panic!("part {part}") } else { part };
        let mut job = Job::start(&egui::Context::default(), 3, work);
        let mut outcomes = Vec::new();
        while !job.is_done() {
            outcomes.extend(job.receive().map(|(_, outcome)| outcome));
            std::thread::yield_now();
        }
        assert_eq!(outcomes, [Ok(0), Err("part 1".into()), Ok(2)]);
    }
}
