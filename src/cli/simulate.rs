//! `tokenplay simulate`: runs a net once or in replications, and reports its statistics.

use std::io::IsTerminal;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Arc;

use super::input::Input;
use super::plan::{PlanOptions, checked};
use super::results::Outputs;
use super::trace::{Form, Printer};
use super::values::time;
use super::{Failure, help, json, print, print_json, print_stderr, progress, usage_error};
use crate::engine::{ConflictPolicy, Model, SequentialReason, Simulation};
use crate::experiment::{self, Plan, Study, ThreadUse};
use crate::formats::part::{self, Part};
use crate::task::Progress;

#[derive(clap::Args)]
#[command(after_long_help = format!("{}\n\n{}", experiment::glossary(), help::SIMULATE))]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    plan_options: PlanOptions,
    /// Record the marking every DT, from time 0
    #[arg(long, value_name = "DT", value_parser = time, allow_negative_numbers = true)]
    sample: Option<f64>,
    /// Number the replications from N, to run a part of a larger study
    #[arg(long, value_name = "N", default_value_t = 0)]
    first: u64,
    /// Save the results for `tokenplay merge`
    #[arg(long, value_name = "PART")]
    save: Option<PathBuf>,
    /// Print every firing before the figures
    #[arg(long, value_name = "FORM", num_args = 0..=1, require_equals = true, default_missing_value = "markings")]
    trace: Option<Form>,
    #[command(flatten)]
    outputs: Outputs,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let Arguments { input, plan_options, .. } = arguments;
    let loaded = input.load()?;
    let model = loaded.model?;
    let saved_study = plan_options.study(&loaded.net)?;
    let mut plan =
        Plan { sample: arguments.sample, ..plan_options.plan(saved_study, arguments.first) };
    let mut outputs = arguments.outputs.clone();
    if let Some(study) = saved_study {
        outputs.apply_study(study, &model, &mut plan);
    }
    let plan = checked(plan);
    if arguments.trace.is_some() && plan.count() > 1 {
        let fix =
            if saved_study.is_some() { "add --replications 1" } else { "leave out --replications" };
        usage_error(&format!("--trace follows one run; {fix}, and pick the run with --first"));
    }
    let places = model.places.iter().map(|place| &*place.name).collect();
    outputs.reject_labels(&loaded.net)?;
    outputs.check(&plan, places, model.monitors.iter().map(|m| &*m.name).collect())?;

    let (progress, mut trace) = (Progress::default(), None);
    let study = if plan.count() > 1 {
        progress::with_bar(&progress, true, || experiment::study(&model, &plan, &progress))
            .map_err(|failure| Failure(with_replay_hint(&failure)))
    } else {
        run_once(arguments, &model, &plan, &mut trace)
    };
    if let Err(Failure(message)) = &study
        && let Some(trace) = trace.take()
    {
        trace.finish(&serde_json::json!({ "error": message }), "")?;
    }
    let study = study?;

    // The results are printed even if a file cannot be written.
    let saved = arguments.save.as_ref().map_or(Ok(()), |path| {
        let (net, overrides) = (loaded.net.clone(), input.overrides.clone());
        part::save(Part { net, overrides, study: study.clone() }, path)
    });
    let report = study.into_report();
    match trace {
        Some(trace) => trace.finish(&json::report(&report, &plan), &outputs.text(&report, &plan)),
        None if input.json => print_json(&json::report(&report, &plan)),
        None => print(&outputs.text(&report, &plan)),
    }?;
    outputs.write(&report)?;
    // The process ends here, and freeing a large net piece by piece takes as long as reading it.
    std::mem::forget((loaded.net, model, report));
    Ok(saved?)
}

/// Carries out a single run. Unlike replications, it can be traced and can ask who fires.
fn run_once(
    arguments: &Arguments,
    model: &Arc<Model>,
    plan: &Plan,
    trace: &mut Option<Printer>,
) -> Result<Study, Failure> {
    let (progress, asks) = (Progress::default(), matches!(model.policy, ConflictPolicy::Ask));
    if arguments.trace.is_none() && !asks {
        let work = || match plan.jobs {
            0 | 1 => experiment::study(model, plan, &progress).map(|study| (study, None)),
            _ => experiment::run_partitioned(model, plan, &progress)
                .map(|(study, how)| (study, Some(how))),
        };
        let (study, sharing) = progress::with_bar(&progress, true, work).map_err(with_seed)?;
        if let Some(sharing) = sharing {
            print_stderr(&sharing.to_string());
        }
        return Ok(study);
    }
    if plan.jobs > 1 {
        let reason = model.indivisible().map(SequentialReason::Indivisible);
        print_stderr(&reason.map_or(ThreadUse::Observed, ThreadUse::Sequential).to_string());
    }
    let mut run = Simulation::new(Arc::clone(model), plan.seed_of(plan.replications.start))?;
    *trace = arguments.trace.map(|form| Printer::new(&mut run, form, arguments.input.json));
    // A bar would be torn by a trace or a question on the same terminal.
    let shows_progress = (trace.is_none() || !std::io::stdout().is_terminal()) && !asks;
    let mut unanswered = None;
    let ask = |run: &mut Simulation| {
        unanswered = super::ask::resolve_conflict(run, plan.limits).err();
        if unanswered.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    let observe =
        |run: &Simulation| trace.as_mut().map_or(ControlFlow::Continue(()), |t| t.record(run));
    let work = || experiment::run_observed(&mut run, plan, &progress, ask, observe);
    progress::with_bar(&progress, shows_progress, work).map_err(|failure| match failure {
        experiment::Failure::Run { .. } => {
            let _ = trace.as_mut().map(|trace| trace.record(&run));
            with_seed(failure)
        }
        failure => unanswered.unwrap_or_else(|| failure.into()),
    })
}

fn with_seed(failure: experiment::Failure) -> Failure {
    match failure {
        experiment::Failure::Run { error, seed, .. } => Failure(format!("{error} (seed {seed})")),
        failure => failure.into(),
    }
}

/// Words a failure, and says how to replay the replication that failed.
pub fn with_replay_hint(failure: &experiment::Failure) -> String {
    match failure {
        experiment::Failure::Run { seed, .. } => format!(
            "{failure}\nTo replay it, simulate one run with --seed {seed}, or use that seed in the window."
        ),
        _ => failure.to_string(),
    }
}
