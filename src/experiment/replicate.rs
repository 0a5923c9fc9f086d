//! Runs the replications of a plan.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};

use super::runner::{
    ConflictCallback, Interruption, Observer, ParallelRunner, ProgressTracker, REPLICATION_UNITS,
    Runner, SequentialRunner,
};
use super::statistics::Moments;
use super::summary::{RunEnd, Summary};
use super::{Breakdown, Failure, Plan, Report, Study, for_each_parallel};
use crate::engine::{
    ConflictPolicy, Limits, Model, ParallelRun, RunError, SequentialReason, Simulation, Stop,
};
use crate::task::Progress;

pub fn run(model: &Arc<Model>, plan: &Plan, progress: &Progress) -> Result<Report, Failure> {
    study(model, plan, progress).map(|study| study.report())
}

/// As [`run`], but the result can still be merged with other replications.
pub fn study(model: &Arc<Model>, plan: &Plan, progress: &Progress) -> Result<Study, Failure> {
    plan.check_for(model)?;
    progress.expect(plan.count().saturating_mul(REPLICATION_UNITS));
    let times = plan.sample_times();
    let first_failed = AtomicU64::new(u64::MAX);
    let gathered = Mutex::new((Study::new(plan), None));
    for_each_parallel(plan.replications.clone(), plan.jobs, |number| {
        let replication = Replication::new(plan, progress, &times, number);
        // A failure stops only later replications, so the same one is always reported.
        let is_wanted = || number < first_failed.load(Relaxed);
        let outcome = Simulation::new(Arc::clone(model), plan.seed_of(number))
            .map_err(|error| replication.failure(error))
            .and_then(|mut run| replication.run_sequential(&mut run, None, None, &is_wanted));
        let (study, failure) = &mut *gathered.lock().unwrap_or_else(PoisonError::into_inner);
        match outcome {
            Ok(summary) => study.insert(number, summary),
            Err(own) if number < first_failed.fetch_min(number, Relaxed) => *failure = Some(own),
            Err(_) => {}
        }
        if failure.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    let (study, failure) = gathered.into_inner().unwrap_or_else(PoisonError::into_inner);
    failure.map_or(Ok(study), Err)
}

/// Runs the plan's first replication on a new `run`, showing each move to `observe`. Under the
/// policy `Ask`, `ask` is called before each move, to commit a binding or to cancel.
pub fn run_observed(
    run: &mut Simulation,
    plan: &Plan,
    progress: &Progress,
    mut ask: impl FnMut(&mut Simulation) -> ControlFlow<()>,
    mut observe: impl FnMut(&Simulation) -> ControlFlow<()>,
) -> Result<Study, Failure> {
    plan.check_for(run.model())?;
    progress.expect(REPLICATION_UNITS);
    let number = plan.replications.start;
    let times = plan.sample_times();
    let mut study = Study::new(plan);
    let ask =
        matches!(run.model().policy, ConflictPolicy::Ask).then_some(&mut ask as ConflictCallback);
    let replication = Replication::new(plan, progress, &times, number);
    study.insert(number, replication.run_sequential(run, ask, Some(&mut observe), &|| true)?);
    Ok(study)
}

/// How one run used the threads it was given.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum ThreadUse {
    #[error("The net's {parts} parts ran on {threads} threads.")]
    Parallel { parts: usize, threads: usize },
    #[error("One thread was used: {0}.")]
    Sequential(SequentialReason),
    #[error(
        "One thread was used: a limit on the steps counts them across all parts. Limit the time instead."
    )]
    StepLimit,
    #[error(
        "One thread was used: a trace, or figures per colour and binding, follow the firings in order."
    )]
    Observed,
}

/// Runs a plan of one replication with the net's partitions on several threads, if that gains
/// anything. The result is that of [`study`] in any case.
pub fn run_partitioned(
    model: &Arc<Model>,
    plan: &Plan,
    progress: &Progress,
) -> Result<(Study, ThreadUse), Failure> {
    plan.check_for(model)?;
    progress.expect(REPLICATION_UNITS);
    let (number, times) = (plan.replications.start, plan.sample_times());
    let replication = Replication::new(plan, progress, &times, number);
    let (summary, sharing) = match replication.run_parallel(model) {
        Ok((summary, sharing)) => (summary, sharing),
        Err(sharing) => {
            let run = Simulation::new(Arc::clone(model), plan.seed_of(number));
            let mut run = run.map_err(|error| replication.failure(error))?;
            (replication.run_sequential(&mut run, None, None, &|| true)?, sharing)
        }
    };
    let mut study = Study::new(plan);
    study.insert(number, summary);
    Ok((study, sharing))
}

struct Replication<'a> {
    plan: &'a Plan,
    tracker: ProgressTracker<'a>,
    times: &'a [f64],
    number: u64,
}

/// How a run ended, and the markings sampled on the way.
struct RunOutcome {
    stop: Stop,
    samples: Vec<Moments>,
    is_warm: bool,
}

impl<'a> Replication<'a> {
    fn new(plan: &'a Plan, progress: &'a Progress, times: &'a [f64], number: u64) -> Self {
        Self {
            plan,
            tracker: ProgressTracker { plan, progress, reported: AtomicU64::new(0) },
            times,
            number,
        }
    }

    fn seed(&self) -> u64 {
        self.plan.seed_of(self.number)
    }

    fn failure(&self, error: RunError) -> Failure {
        Failure::Run { error, replication: self.number, seed: self.seed() }
    }

    fn needs_breakdown(&self, model: &Model) -> bool {
        self.plan.breakdown || model.measures.iter().any(|measure| measure.needs_breakdown())
    }

    fn run_sequential<'r>(
        &'r self,
        run: &'r mut Simulation,
        ask: Option<ConflictCallback<'r>>,
        observe: Option<Observer<'r>>,
        is_wanted: &'r dyn Fn() -> bool,
    ) -> Result<Summary, Failure> {
        let model = Arc::clone(run.model());
        let (tracker, needs_breakdown) = (&self.tracker, self.needs_breakdown(&model));
        if needs_breakdown {
            run.record_events(true);
        }
        let breakdown = (needs_breakdown && self.plan.warm_up == 0.0).then(|| Breakdown::new(run));
        let mut runner =
            SequentialRunner { run, tracker, ask, observe, is_wanted, needs_breakdown, breakdown };
        let outcome =
            self.run_with(&model, &mut runner).map_err(|interruption| match interruption {
                Interruption::Cancelled => Failure::Cancelled,
                Interruption::Fault(error) => self.failure(error),
            })?;
        if !outcome.is_warm && outcome.stop == Stop::Steps {
            return Err(Failure::Refused(format!(
                "with seed {} the step limit came at time {}, within the warm-up; allow more \
                 steps or shorten the warm-up",
                self.seed(),
                runner.run.time()
            )));
        }
        Ok(self.summary(runner.run, outcome, runner.breakdown.as_ref()))
    }

    fn run_parallel(&self, model: &Arc<Model>) -> Result<(Summary, ThreadUse), ThreadUse> {
        if let Some(reason) = model.indivisible() {
            return Err(ThreadUse::Sequential(SequentialReason::Indivisible(reason)));
        }
        let Limits { until: Some(until), steps: None } = self.plan.limits else {
            return Err(ThreadUse::StepLimit);
        };
        if self.needs_breakdown(model) {
            return Err(ThreadUse::Observed);
        }
        let parallel =
            ParallelRun::new(model, self.seed(), self.plan.threads(), until, self.times.len());
        let mut runner = ParallelRunner {
            parallel: parallel.map_err(ThreadUse::Sequential)?,
            tracker: &self.tracker,
        };
        let outcome = self
            .run_with(model, &mut runner)
            .map_err(|reason| ThreadUse::Sequential(reason.into()))?;
        let sharing = ThreadUse::Parallel {
            parts: model.partitions.count,
            threads: runner.parallel.threads(),
        };
        Ok((self.summary(&runner.parallel.finish(), outcome, None), sharing))
    }

    /// Runs from one pause to the next: the samples, the end of the warm-up and the limit.
    fn run_with<R: Runner>(&self, model: &Model, runner: &mut R) -> Result<RunOutcome, R::Error> {
        let limits = self.plan.limits;
        let mut warm_up = Some(self.plan.warm_up).filter(|&time| time > 0.0);
        let (mut times, mut samples) = (self.times.iter().copied().peekable(), Vec::new());
        loop {
            let pause = times.peek().copied().into_iter().chain(warm_up).reduce(f64::min);
            let stop = runner.run_to(Limits { until: pause.or(limits.until), ..limits })?;
            let (Some(pause), Stop::Time | Stop::Dead) = (pause, stop) else {
                return Ok(RunOutcome { stop, samples, is_warm: warm_up.is_none() });
            };
            if times.next_if_eq(&pause).is_some() {
                samples.extend(model.place_indices().map(|p| Moments::of(runner.tokens(p) as f64)));
            }
            if warm_up.take_if(|time| *time == pause).is_some() {
                runner.restart_stats(pause);
            }
        }
    }

    fn summary(
        &self,
        run: &Simulation,
        outcome: RunOutcome,
        breakdown: Option<&Breakdown>,
    ) -> Summary {
        self.tracker.report_units(REPLICATION_UNITS);
        // A dead net keeps its marking up to the time limit.
        let kept_until = if outcome.stop == Stop::Dead { self.plan.limits.until } else { None };
        let summary = Summary::of(RunEnd {
            run,
            end: kept_until.unwrap_or(run.time()).max(run.stats_since()),
            stop: Some(outcome.stop),
            breakdown,
            lists_breakdown: self.plan.breakdown,
            origin: (self.number, self.seed()),
        });
        Summary { samples: outcome.samples, ..summary }
    }
}
