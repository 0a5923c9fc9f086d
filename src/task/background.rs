//! Work on a thread of its own, whose results are polled for.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, TryRecvError, channel};

use super::Progress;
use crate::lang::STACK_BYTES;

/// Work ended in a bug of ours. The text is the message of the panic.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Crash(pub String);

/// Runs `work`, and turns a panic into an error. The caller must not rely on anything that the
/// work may have left half changed.
pub fn catch_panic<T>(work: impl FnOnce() -> T) -> Result<T, Crash> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let formatted = panic.downcast_ref::<String>().map(String::as_str);
        let literal = panic.downcast_ref::<&str>().copied();
        Crash(formatted.or(literal).unwrap_or("unknown cause").into())
    })
}

/// A handle on background work that yields one result, or a series of them. Dropping the handle
/// cancels the work, which stops when it next checks its [`Progress`].
pub struct Task<T> {
    /// One for each result.
    progresses: Arc<[Progress]>,
    results: Receiver<Result<T, Crash>>,
    received: usize,
}

impl<T: Send + 'static> Task<T> {
    /// Starts `work`. Its thread calls `wake` once the result can be polled.
    pub fn spawn(
        wake: impl Fn() + Send + 'static,
        work: impl FnOnce(&Progress) -> T + Send + 'static,
    ) -> Self {
        let mut work = Some(work);
        Self::spawn_series(wake, 1, move |_, progress| {
            work.take().expect("a series of one runs once")(progress)
        })
    }

    /// Calls `work` with each index below `count` in turn. A panic spoils only its own result.
    pub fn spawn_series(
        wake: impl Fn() + Send + 'static,
        count: usize,
        mut work: impl FnMut(usize, &Progress) -> T + Send + 'static,
    ) -> Self {
        let progresses: Arc<[Progress]> = (0..count).map(|_| Progress::default()).collect();
        let (sender, results) = channel();
        let shared = Arc::clone(&progresses);
        let run = move || {
            for (index, progress) in shared.iter().enumerate() {
                if sender.send(catch_panic(|| work(index, progress))).is_err() {
                    return;
                }
                wake();
            }
        };
        // A thread that cannot start drops its channel, which `poll` reports.
        std::thread::Builder::new().name("task".into()).stack_size(STACK_BYTES).spawn(run).ok();
        Self { progresses, results, received: 0 }
    }
}

impl<T> Task<T> {
    /// Returns the next result if it is ready. It never waits.
    pub fn poll(&mut self) -> Option<Result<T, Crash>> {
        let result = match self.results.try_recv() {
            Ok(result) => result,
            Err(TryRecvError::Disconnected) if !self.is_finished() => {
                Err(Crash("its thread could not be started".into()))
            }
            Err(_) => return None,
        };
        self.received += 1;
        Some(result)
    }

    /// Polls the task in `slot`, if there is one, and empties the slot after the last result.
    pub fn poll_slot(slot: &mut Option<Self>) -> Option<Result<T, Crash>> {
        let result = slot.as_mut()?.poll();
        slot.take_if(|task| task.is_finished());
        result
    }

    /// Whether every result has been polled.
    pub fn is_finished(&self) -> bool {
        self.received == self.progresses.len()
    }

    /// Asks the work to stop. Unlike dropping the task, this lets the caller see when it has.
    pub fn cancel(&self) {
        self.progresses.iter().for_each(Progress::cancel);
    }

    /// The units of work done so far, such as states.
    pub fn units_done(&self) -> u64 {
        self.progresses.iter().map(Progress::done).sum()
    }

    pub fn fraction_done(&self) -> f32 {
        let current = self.progresses.get(self.received).map_or(0.0, Progress::fraction_done);
        (self.received as f32 + current as f32) / self.progresses.len().max(1) as f32
    }

    pub fn warning(&self) -> Option<&str> {
        self.progresses.iter().find_map(Progress::warning)
    }
}

impl<T> Drop for Task<T> {
    fn drop(&mut self) {
        self.cancel();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_spoils_only_its_own_result() {
        let (wake, woken) = channel();
        let work = |index, _: &Progress| if index == 1 { panic!("item {index}") } else { index };
        let mut task = Task::spawn_series(move || wake.send(()).unwrap(), 3, work);
        let results: Vec<_> = woken.iter().map(|()| task.poll().unwrap()).collect();
        assert_eq!(results, [Ok(0), Err(Crash("item 1".into())), Ok(2)]);
        assert!(task.is_finished() && task.poll().is_none());
    }

    #[test]
    fn dropping_a_task_stops_its_work_and_skips_the_rest() {
        let (report, stopped) = channel();
        let work = move |index, progress: &Progress| {
            while !progress.is_cancelled() {
                std::thread::yield_now();
            }
            report.send(index).unwrap();
        };
        let mut task = Task::spawn_series(|| {}, 1000, work);
        assert!(task.poll().is_none());
        // With the receiver gone first, the thread cannot get past the first item.
        task.results = channel().1;
        drop(task);
        assert_eq!(stopped.iter().collect::<Vec<_>>(), [0]);
    }
}
