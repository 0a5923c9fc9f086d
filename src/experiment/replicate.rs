//! Runs the replications of a plan.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};

use super::runner::{
    Alone, Asker, Gauge, Interruption, Observer, REPLICATION_UNITS, Runner, Together,
};
use super::statistics::Moments;
use super::summary::{Ending, Summary};
use super::{Breakdown, Failure, Plan, Report, Study, for_each_parallel};
use crate::engine::{Arbiter, Limits, Model, RunError, Simulation, Solo, Stop, Team};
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
            .and_then(|mut run| replication.alone(&mut run, None, None, &is_wanted));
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

/// Carries out the plan's first replication on a new `run`, showing each move to `observe`.
/// Under the policy `Ask`, `ask` comes before each move, to commit a binding or to cancel.
pub fn watch(
    run: &mut Simulation,
    plan: &Plan,
    progress: &Progress,
    mut ask: impl FnMut(&mut Simulation) -> ControlFlow<()>,
    mut observe: impl FnMut(&Simulation) -> ControlFlow<()>,
) -> Result<Study, Failure> {
    plan.check_for(run.model())?;
    progress.expect(REPLICATION_UNITS);
    let (number, times, mut study) =
        (plan.replications.start, plan.sample_times(), Study::new(plan));
    let ask = matches!(run.model().arbiter, Arbiter::Ask).then_some(&mut ask as Asker);
    let replication = Replication::new(plan, progress, &times, number);
    study.insert(number, replication.alone(run, ask, Some(&mut observe), &|| true)?);
    Ok(study)
}

/// How one run used the threads it was given.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Sharing {
    #[error("The net's {parts} parts ran on {threads} threads.")]
    Shared { parts: usize, threads: usize },
    #[error("One thread was used: {0}.")]
    Solo(Solo),
    #[error(
        "One thread was used: a limit on the steps counts them across all parts. Limit the time instead."
    )]
    StepLimit,
    #[error(
        "One thread was used: a trace, or figures per colour and binding, follow the firings in order."
    )]
    Followed,
}

/// Carries out a plan of one replication with the net's parts on several threads, if that gains
/// anything. The result is that of [`study`] in any case.
pub fn split(
    model: &Arc<Model>,
    plan: &Plan,
    progress: &Progress,
) -> Result<(Study, Sharing), Failure> {
    plan.check_for(model)?;
    progress.expect(REPLICATION_UNITS);
    let (number, times) = (plan.replications.start, plan.sample_times());
    let replication = Replication::new(plan, progress, &times, number);
    let (summary, sharing) = match replication.together(model) {
        Ok((summary, sharing)) => (summary, sharing),
        Err(sharing) => {
            let run = Simulation::new(Arc::clone(model), plan.seed_of(number));
            let mut run = run.map_err(|error| replication.failure(error))?;
            (replication.alone(&mut run, None, None, &|| true)?, sharing)
        }
    };
    let mut study = Study::new(plan);
    study.insert(number, summary);
    Ok((study, sharing))
}

struct Replication<'a> {
    plan: &'a Plan,
    gauge: Gauge<'a>,
    times: &'a [f64],
    number: u64,
}

/// How a run ended, and the markings sampled on the way.
struct Course {
    stop: Stop,
    samples: Vec<Moments>,
    is_warm: bool,
}

impl<'a> Replication<'a> {
    fn new(plan: &'a Plan, progress: &'a Progress, times: &'a [f64], number: u64) -> Self {
        Self { plan, gauge: Gauge { plan, progress, told: AtomicU64::new(0) }, times, number }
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

    fn alone<'r>(
        &'r self,
        run: &'r mut Simulation,
        ask: Option<Asker<'r>>,
        observe: Option<Observer<'r>>,
        is_wanted: &'r dyn Fn() -> bool,
    ) -> Result<Summary, Failure> {
        let model = Arc::clone(run.model());
        let (gauge, needs_breakdown) = (&self.gauge, self.needs_breakdown(&model));
        if needs_breakdown {
            run.record_events(true);
        }
        let breakdown = (needs_breakdown && self.plan.warm_up == 0.0).then(|| Breakdown::new(run));
        let mut alone = Alone { run, gauge, ask, observe, is_wanted, needs_breakdown, breakdown };
        let course =
            self.carry_out(&model, &mut alone).map_err(|interruption| match interruption {
                Interruption::Cancelled => Failure::Cancelled,
                Interruption::Fault(error) => self.failure(error),
            })?;
        if !course.is_warm && course.stop == Stop::Steps {
            return Err(Failure::Refused(format!(
                "with seed {} the step limit came at time {}, within the warm-up; allow more \
                 steps or shorten the warm-up",
                self.seed(),
                alone.run.time()
            )));
        }
        Ok(self.summary(alone.run, course, alone.breakdown.as_ref()))
    }

    fn together(&self, model: &Arc<Model>) -> Result<(Summary, Sharing), Sharing> {
        if let Some(reason) = model.indivisible() {
            return Err(Sharing::Solo(Solo::Indivisible(reason)));
        }
        let Limits { until: Some(until), steps: None } = self.plan.limits else {
            return Err(Sharing::StepLimit);
        };
        if self.needs_breakdown(model) {
            return Err(Sharing::Followed);
        }
        let team = Team::new(model, self.seed(), self.plan.threads(), until, self.times.len());
        let mut together = Together { team: team.map_err(Sharing::Solo)?, gauge: &self.gauge };
        let course =
            self.carry_out(model, &mut together).map_err(|doubt| Sharing::Solo(doubt.into()))?;
        let sharing =
            Sharing::Shared { parts: model.parts.count, threads: together.team.threads() };
        Ok((self.summary(&together.team.finish(), course, None), sharing))
    }

    /// Runs from one halt to the next: the samples, the end of the warm-up and the limit.
    fn carry_out<R: Runner>(&self, model: &Model, runner: &mut R) -> Result<Course, R::Error> {
        let limits = self.plan.limits;
        let mut warm_up = Some(self.plan.warm_up).filter(|&time| time > 0.0);
        let (mut times, mut samples) = (self.times.iter().copied().peekable(), Vec::new());
        loop {
            let halt = times.peek().copied().into_iter().chain(warm_up).reduce(f64::min);
            let stop = runner.run_to(Limits { until: halt.or(limits.until), ..limits })?;
            let (Some(halt), Stop::Time | Stop::Dead) = (halt, stop) else {
                return Ok(Course { stop, samples, is_warm: warm_up.is_none() });
            };
            if times.next_if_eq(&halt).is_some() {
                samples.extend(model.place_indices().map(|p| Moments::of(runner.tokens(p) as f64)));
            }
            if warm_up.take_if(|time| *time == halt).is_some() {
                runner.restart_figures(halt);
            }
        }
    }

    fn summary(&self, run: &Simulation, course: Course, breakdown: Option<&Breakdown>) -> Summary {
        self.gauge.show(REPLICATION_UNITS);
        let kept_until = self.plan.limits.until.filter(|_| course.stop == Stop::Dead);
        let summary = Summary::of(Ending {
            run,
            end: kept_until.unwrap_or(run.time()).max(run.figures_since()),
            stop: Some(course.stop),
            breakdown,
            lists_parts: self.plan.breakdown,
            origin: (self.number, self.seed()),
        });
        Summary { samples: course.samples, ..summary }
    }
}
