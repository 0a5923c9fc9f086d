//! Assigns partitions to threads, from the load measured in a short trial run.

use std::sync::Arc;

use super::ParallelAbort;
use crate::engine::{Indivisible, Limits, Link, Model, Simulation, Stop, UnionFind};

const TRIAL_STEPS: u64 = 10_000;
/// A shorter run is over before threads could pay for themselves.
const MIN_STEPS: f64 = 200_000.0;
/// The cost, in steps, of one synchronisation and of one pause of the threads.
const SYNC_COST: f64 = 60.0;
const PAUSE_COST: f64 = 600.0;
const MIN_GAIN: f64 = 1.15;
/// How many lookaheads are tried as the shortest link that may be cut.
const CUTS: usize = 16;

/// Why a run uses one thread.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum SequentialReason {
    #[error("the net cannot be split, because {0}")]
    Indivisible(Indivisible),
    #[error("the run is too short to gain from more")]
    Short,
    #[error("a net of plain places and constant rates runs faster in one piece")]
    ReactionNetwork,
    #[error("one of its parts makes {0:.0} % of the firings, so more would gain nothing")]
    Unbalanced(f64),
    #[error(
        "its parts are coupled too tightly: the delays between them leave only about {0:.0} firings \
         between two meetings of the threads"
    )]
    Tight(f64),
    #[error("the samples are so close together that the threads would mostly stop and start")]
    FrequentPauses,
    #[error("{0}")]
    ParallelAbort(#[from] ParallelAbort),
}

pub struct ThreadAssignment {
    /// The thread of each partition.
    pub thread_of: Vec<usize>,
    pub threads: usize,
    /// The least delay from one thread to another; infinite if no token passes between them.
    pub lookahead: f64,
}

impl ThreadAssignment {
    pub fn new(model: &Model, thread_of: Vec<usize>) -> Self {
        let threads = thread_of.iter().max().map_or(1, |last| last + 1);
        let mut assignment = Self { thread_of, threads, lookahead: 0.0 };
        let cut = assignment.cut_links(model).map(|link| link.lookahead);
        assignment.lookahead = cut.fold(f64::INFINITY, f64::min);
        assignment
    }

    /// The links that lead from one thread to another.
    pub fn cut_links<'a>(&'a self, model: &'a Model) -> impl Iterator<Item = &'a Link> {
        model.partitions.links.iter().filter(|link| {
            let (from, to) = ends(model, link);
            self.thread_of[from] != self.thread_of[to]
        })
    }

    pub fn choose(
        model: &Arc<Model>,
        seed: u64,
        jobs: usize,
        until: f64,
        pauses: usize,
    ) -> Result<Self, SequentialReason> {
        if let Some(reason) = model.indivisible() {
            return Err(SequentialReason::Indivisible(reason));
        }
        let mut trial = Simulation::new(Arc::clone(model), seed).map_err(ParallelAbort::from)?;
        if trial.is_reaction_network() {
            return Err(SequentialReason::ReactionNetwork);
        }
        let steps = TRIAL_STEPS.max(4 * model.transitions.len() as u64);
        let limits = Limits { until: Some(until), steps: Some(steps) };
        let stop =
            trial.run_batch(limits, &mut { u64::MAX }, &mut ()).map_err(ParallelAbort::from)?;
        // The firings per unit of time. A trial in which no time passes shows only that there are
        // many.
        let firing_rate = (steps as f64 / trial.time()).min(f64::MAX);
        if stop != Some(Stop::Steps) || firing_rate * until < MIN_STEPS {
            return Err(SequentialReason::Short);
        }
        let mut shares = vec![0.0; model.partitions.count];
        for t in model.transition_indices() {
            shares[model.transitions[t].part] += trial.firings(t) as f64 / steps as f64;
        }

        let mut cuts: Vec<_> = model.partitions.links.iter().map(|link| link.lookahead).collect();
        cuts.push(f64::INFINITY);
        cuts.sort_by(f64::total_cmp);
        cuts.dedup();
        let pause_cost = PAUSE_COST * pauses as f64 / (firing_rate * until);
        let plans = cuts.iter().step_by(cuts.len().div_ceil(CUTS)).map(|&least| {
            let (assignment, busiest) = Self::balanced(model, &shares, jobs, least);
            (busiest + SYNC_COST / (firing_rate * assignment.lookahead / 2.0), assignment)
        });
        let largest = shares.iter().copied().fold(0.0, f64::max);
        match plans.min_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((cost, assignment)) if (cost + pause_cost) * MIN_GAIN <= 1.0 => Ok(assignment),
            Some((cost, _)) if cost * MIN_GAIN <= 1.0 => Err(SequentialReason::FrequentPauses),
            _ if largest > 0.8 => Err(SequentialReason::Unbalanced(100.0 * largest)),
            _ => Err(SequentialReason::Tight(
                firing_rate * Self::balanced(model, &shares, jobs, 0.0).0.lookahead / 2.0,
            )),
        }
    }

    /// Balances the load without cutting any link shorter than `least`. Also returns the busiest
    /// thread's share of the firings.
    fn balanced(model: &Model, shares: &[f64], jobs: usize, least: f64) -> (Self, f64) {
        let mut sets = UnionFind::new(shares.len());
        for link in model.partitions.links.iter().filter(|link| link.lookahead < least) {
            let (from, to) = ends(model, link);
            sets.union(from, to);
        }
        let mut clusters: Vec<_> = (0..shares.len()).map(|root| (root, 0.0)).collect();
        shares.iter().enumerate().for_each(|(part, share)| clusters[sets.find(part)].1 += share);
        clusters.sort_by(|a, b| b.1.total_cmp(&a.1));
        let (mut loads, mut thread_of) = (vec![0.0_f64; jobs], vec![0; shares.len()]);
        for (root, share) in clusters.into_iter().filter(|(_, share)| *share > 0.0) {
            let idlest = (0..jobs).min_by(|&a, &b| loads[a].total_cmp(&loads[b])).unwrap_or(0);
            thread_of[root] = idlest;
            loads[idlest] += share;
        }
        let thread_of = (0..shares.len()).map(|part| thread_of[sets.find(part)]).collect();
        (Self::new(model, thread_of), loads.into_iter().fold(0.0, f64::max))
    }
}

fn ends(model: &Model, link: &Link) -> (usize, usize) {
    (model.transitions[link.transition].part.get(), model.places[link.place].part.get())
}
