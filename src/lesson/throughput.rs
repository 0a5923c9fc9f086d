//! Judges whether a transition fires often enough, and not too often, in the long run.

use std::sync::Arc;

use super::{Outcome, Remark, pose};
use crate::analysis::{Budget, Failure, ModelPair, markov};
use crate::engine::{Advance, Model, Simulation, TransitionIx};
use crate::experiment::Moments;
use crate::net::Net;
use crate::task::Progress;
use crate::text::round_to_digits;

/// A larger Markov chain is most likely endless, and simulating is quicker.
const CHAIN_STATES: usize = 20_000;
const REPLICATIONS: u64 = 10;
/// The steps measured in a replication, and in the second round that a close call is given. A
/// quarter as many go before them as a warm-up. Steps suit any unit of time.
const STEPS: [u64; 2] = [8_000, 80_000];
/// How far a periodic run may be off, relatively, for beginning and ending within a period.
const RESOLUTION: f64 = 0.002;

pub fn judge(
    net: &Net,
    subject: &ModelPair,
    name: &str,
    above: f64,
    at_most: Option<f64>,
    budget: Budget,
    progress: &Progress,
) -> Result<Remark, Failure> {
    let model = &subject.timed;
    let t = match pose::transition(model, name) {
        Ok(t) => t,
        Err(why) => return Ok(Remark::wrong(why)),
    };
    if !model.is_timed() {
        return Ok(Remark::wrong("No time passes in this net, so nothing has a throughput."));
    }
    let budget = Budget { states: budget.states.min(CHAIN_STATES), ..budget };
    let exact = match markov::solve(subject, budget, progress) {
        Ok(solution) => Some(solution.transitions[t].throughput),
        Err(Failure::Obstacles(_) | Failure::Refused(_)) => None,
        Err(failure) => return Err(failure),
    };
    let exceeds = |limit: f64| match exact {
        Some(exact) => {
            let estimate = format!("{}, by the net's Markov chain", round_to_digits(exact, 6));
            Ok((Some(exact > limit * (1.0 + 1e-9)), estimate))
        }
        None => simulate_exceeds(model, t, limit, progress),
    };
    let (mut holds, estimate) = exceeds(above)?;
    let mut comparison = compared(holds, above);
    if let (Some(true), Some(most)) = (holds, at_most) {
        let (too_high, _) = exceeds(most)?;
        holds = too_high.map(|too_high| !too_high);
        let link = if holds == Some(true) { "and" } else { "but" };
        comparison = format!("{comparison}, {link} {}", compared(too_high, most));
    }
    let title = model.transition_title(net, t);
    let text = format!("The throughput of {title} is {estimate}. That is {comparison}.");
    Ok(Remark::new(Outcome::of(holds), text).about(name))
}

fn compared(exceeds: Option<bool>, limit: f64) -> String {
    match exceeds {
        Some(true) => format!("above {limit}"),
        Some(false) => format!("not above {limit}"),
        None => format!("too close to tell from {limit}"),
    }
}

/// Estimates the throughput by simulation. Returns whether it exceeds `above`, if that is clear,
/// and the estimate in words.
fn simulate_exceeds(
    model: &Arc<Model>,
    t: TransitionIx,
    above: f64,
    progress: &Progress,
) -> Result<(Option<bool>, String), Failure> {
    let mut estimate = String::new();
    for steps in STEPS {
        let mut moments = Moments::default();
        for seed in 0..REPLICATIONS {
            let run = Simulation::new(model.clone(), Simulation::DEFAULT_SEED + seed)?;
            moments.merge(Moments::of(replicate(run, t, steps, progress)?));
        }
        let (mean, ci95) = (moments.mean(), moments.estimate().and_then(|e| e.ci95).unwrap_or(0.0));
        let is_steady = ci95 <= 1e-9 * mean;
        estimate = if is_steady {
            format!("{} in each of {REPLICATIONS} simulated runs", round_to_digits(mean, 3))
        } else {
            let (mean, ci95) = (round_to_digits(mean, 4), round_to_digits(ci95, 2));
            format!("{mean} ± {ci95}, with 95 % confidence from {REPLICATIONS} simulated runs")
        };
        // The interval is doubled, so that a net exactly on the line hardly ever passes by luck.
        if (mean - above).abs() > 2.0 * ci95 + RESOLUTION * above {
            return Ok((Some(mean > above), estimate));
        }
        if ci95 <= RESOLUTION * mean / 10.0 {
            return Ok((Some(false), estimate));
        }
    }
    Ok((None, estimate))
}

/// Returns the throughput of one replication, or 0 if the net dies.
fn replicate(
    mut run: Simulation,
    t: TransitionIx,
    steps: u64,
    progress: &Progress,
) -> Result<f64, Failure> {
    let mut readings = [(0, 0.0); 2];
    for (reading, steps) in readings.iter_mut().zip([steps / 4, steps]) {
        let (end, since) = (run.steps() + steps, run.time());
        // Both readings fall where the clock has just moved, so no instant is counted in part.
        loop {
            progress.report(run.steps() as usize)?;
            match run.advance(f64::INFINITY)? {
                Advance::Stepped(_) => run.check_stall()?,
                Advance::Waited if run.time().is_infinite() => return Ok(0.0),
                Advance::Waited if run.steps() >= end && run.time() > since => break,
                Advance::Waited => {}
                Advance::Dead | Advance::TimeUp => return Ok(0.0),
            }
        }
        *reading = (run.firings(t), run.time());
    }
    let [(before, from), (after, to)] = readings;
    Ok((after - before) as f64 / (to - from))
}
