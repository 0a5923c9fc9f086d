//! Shares the replications of several experiments among one set of threads.

use std::ops::{ControlFlow, Range};
use std::sync::{Arc, Mutex, PoisonError};

use super::{Failure, Plan, Report, Study, for_each_parallel, study};
use crate::engine::Model;
use crate::task::Progress;

/// The number of batches of one experiment for each thread: enough for the threads to end together,
/// and few enough that merging them costs nothing.
const BATCHES: u64 = 16;

/// Runs `plan` on each of `count` models, with the results that `run` would return. They are taken
/// in order, so only a few models exist at a time and a cancelled series has its first results.
pub fn run_each(
    count: usize,
    model: impl Fn(usize) -> Result<Arc<Model>, Failure> + Sync,
    plan: &Plan,
    progress: &Progress,
) -> Vec<Result<Report, Failure>> {
    let threads = plan.threads() as u64;
    let size = plan.count().div_ceil(threads * BATCHES).max(1);
    let batches = plan.count().div_ceil(size).max(1);
    let experiments: Vec<_> = (0..count).map(|_| Mutex::new(Experiment::default())).collect();
    for_each_parallel(0..batches * count as u64, plan.jobs, |job| {
        let index = (job / batches) as usize;
        let batch = job % batches;
        let lock = || experiments[index].lock().unwrap_or_else(PoisonError::into_inner);
        let Some(model) = lock().model_for(batch, || model(index)) else {
            return ControlFlow::Continue(());
        };
        let Range { start, end } = plan.replications;
        let first = start + batch * size;
        let replications = first..end.min(first.saturating_add(size));
        let batch_plan = Plan { replications, jobs: 1, ..plan.clone() };
        let outcome = model.and_then(|model| study(&model, &batch_plan, progress));
        lock().add(batch, outcome, batches);
        ControlFlow::Continue(())
    });
    let ended = experiments.into_iter().map(Mutex::into_inner);
    ended.map(|experiment| experiment.unwrap_or_else(PoisonError::into_inner).outcome()).collect()
}

#[derive(Default)]
struct Experiment {
    model: Option<Result<Arc<Model>, Failure>>,
    study: Option<Study>,
    batches_done: u64,
    /// The failure of the earliest batch, which is the same however the threads take turns.
    failure: Option<(u64, Failure)>,
}

impl Experiment {
    fn has_failed_before(&self, batch: u64) -> bool {
        self.failure.as_ref().is_some_and(|(failed, _)| *failed < batch)
    }

    /// Returns the model, compiled at the first call, or `None` if the batch is no longer needed.
    fn model_for(
        &mut self,
        batch: u64,
        compile: impl FnOnce() -> Result<Arc<Model>, Failure>,
    ) -> Option<Result<Arc<Model>, Failure>> {
        (!self.has_failed_before(batch)).then(|| self.model.get_or_insert_with(compile).clone())
    }

    fn add(&mut self, batch: u64, outcome: Result<Study, Failure>, batches: u64) {
        let joined = outcome.and_then(|part| match &mut self.study {
            Some(study) => study.merge(part),
            None => {
                self.study = Some(part);
                Ok(())
            }
        });
        if let Err(failure) = joined
            && !self.has_failed_before(batch)
        {
            self.failure = Some((batch, failure));
        }
        self.batches_done += 1;
        if self.batches_done == batches || self.failure.is_some() {
            self.model = None;
        }
    }

    fn outcome(self) -> Result<Report, Failure> {
        match self.failure {
            Some((_, failure)) => Err(failure),
            None => self.study.map(Study::into_report).ok_or(Failure::Cancelled),
        }
    }
}
