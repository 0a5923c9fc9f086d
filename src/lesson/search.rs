//! Looks for a run under the whole firing rule, time included, by trying out the token game.
//!
//! Every binding is tried. Moments and random draws cannot all be, so a search that has met any
//! says that it was not exhaustive.

use std::collections::VecDeque;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::analysis::{Budget, Failure, Step};
use crate::engine::{Advance, Choice, Model, ResolvedMove, Simulation};
use crate::net::{Move, Timing};
use crate::task::Progress;

/// The number of runs that are tried if the net draws delays or tokens at random.
const SEEDS: u64 = 64;
/// The number of steps and waits that are tried in all, once it is clear that not every run can be.
const SAMPLES: usize = 10_000;

/// The steps that a run may make.
#[derive(Clone, Copy)]
pub enum Strategy<'a> {
    /// Exactly these steps, in order. The search is depth first.
    Sequence(&'a [ResolvedMove]),
    /// Any steps, up to this many. The search is breadth first.
    UpTo(usize),
}

pub enum Ending {
    Found(Vec<Move>),
    /// There is no such run.
    Exhausted,
    /// None was found among the moments and draws that were tried.
    Sampled,
    /// The budget ran out.
    Limit,
}

pub struct Search {
    pub ending: Ending,
    /// The first run that made the most steps, with those steps.
    pub furthest: (Simulation, Vec<Move>),
}

/// A wait or a step that has yet to be tried.
struct Edge {
    from: Rc<Simulation>,
    /// The last step so far, by its index in `Explorer::steps_made`.
    last: Option<usize>,
    step: Option<(Step, f64)>,
}

struct Explorer<'a> {
    model: &'a Arc<Model>,
    strategy: Strategy<'a>,
    /// Whether the marking alone decides what can follow.
    is_memoryless: bool,
    is_exhaustive: bool,
    /// Each step made, with the index of the step before it.
    steps_made: Vec<(Option<usize>, Step)>,
    furthest: (Simulation, Option<usize>),
    visits: usize,
}

/// Searches for a run that meets a goal. `is_goal` sees the run after each step and each wait.
pub fn search(
    model: &Arc<Model>,
    strategy: Strategy,
    budget: Budget,
    progress: &Progress,
    is_goal: impl Fn(&Simulation) -> Result<bool, Failure>,
) -> Result<Search, Failure> {
    let start = |seed| Simulation::new(model.clone(), Simulation::DEFAULT_SEED + seed);
    let has_no_clock = |timing: &Timing<_>| {
        matches!(timing, Timing::Immediate | Timing::Rate(_) | Timing::MassAction(_))
    };
    let has_no_clocks = !model.is_timed()
        || model.transitions.iter().all(|t| has_no_clock(&t.timing) && !t.stamps_outputs())
            && !model.places.iter().any(|place| place.starts_late());
    let is_random = model.draws_at_random();
    let mut explorer = Explorer {
        model,
        strategy,
        is_memoryless: has_no_clocks && model.nondeterministic_transitions().is_empty(),
        is_exhaustive: !is_random,
        steps_made: Vec::new(),
        furthest: (start(0)?, None),
        visits: 0,
    };
    let mut ending = Ending::Sampled;
    let seeds = if is_random { SEEDS } else { 1 };
    // This is enough to follow the whole sequence once, however long it is.
    let one_pass = if let Strategy::Sequence(steps) = strategy { 4 * steps.len() } else { 0 };
    for seed in 0..seeds {
        let samples = one_pass + SAMPLES.min(budget.states / 2) / seeds as usize;
        ending = explorer.explore(
            start(seed)?,
            explorer.visits + samples,
            budget,
            progress,
            &is_goal,
        )?;
        if !matches!(ending, Ending::Sampled) {
            break;
        }
    }
    let moves = explorer.moves(explorer.furthest.1);
    Ok(Search { ending, furthest: (explorer.furthest.0, moves) })
}

impl Explorer<'_> {
    fn explore(
        &mut self,
        start: Simulation,
        last_sample: usize,
        budget: Budget,
        progress: &Progress,
        is_goal: &impl Fn(&Simulation) -> Result<bool, Failure>,
    ) -> Result<Ending, Failure> {
        let (mut edges, mut seen) = (VecDeque::new(), FxHashSet::default());
        let (mut reached, mut bytes) = (Some((start, None)), 0);
        while let Some((run, last)) = reached {
            self.visits += 1;
            progress.report(self.visits)?;
            if is_goal(&run)? {
                return Ok(Ending::Found(self.moves(last)));
            }
            if !self.is_exhaustive && self.visits > last_sample {
                return Ok(Ending::Sampled);
            }
            if self.visits >= budget.states || bytes > budget.bytes {
                return Ok(Ending::Limit);
            }
            if run.steps() > self.furthest.0.steps() {
                self.furthest = (run.clone(), last);
            }
            let position = if let Strategy::Sequence(_) = self.strategy { run.steps() } else { 0 };
            if !self.is_memoryless || seen.insert((position, run.as_initial_marking())) {
                let footprint = run.footprint();
                let new = self.edges(run, last);
                bytes += footprint + new.len() * size_of::<Edge>();
                match self.strategy {
                    Strategy::Sequence(_) => {
                        new.into_iter().rev().for_each(|e| edges.push_front(e))
                    }
                    Strategy::UpTo(_) => edges.extend(new),
                }
            }
            reached = None;
            while reached.is_none()
                && let Some(edge) = edges.pop_front()
            {
                reached = self.follow(edge)?;
            }
        }
        Ok(if self.is_exhaustive { Ending::Exhausted } else { Ending::Sampled })
    }

    fn edges(&mut self, run: Simulation, last: Option<usize>) -> Vec<Edge> {
        let depth = run.steps() as usize;
        let mut choices = match self.strategy {
            Strategy::UpTo(limit) if depth < limit => run.choices(usize::MAX),
            Strategy::Sequence(steps) if depth < steps.len() => {
                let mut choices = run.choices_among([steps[depth].transition], usize::MAX);
                choices.retain(|choice| steps[depth].accepts(choice.transition, &choice.binding));
                choices
            }
            _ => Vec::new(),
        };
        choices.sort_by(|a, b| (a.transition, &a.binding).cmp(&(b.transition, &b.binding)));
        let from = Rc::new(run);
        let edge = |step| Edge { from: from.clone(), last, step };
        let mut edges = Vec::new();
        for choice in choices {
            let step = Step { transition: choice.transition, binding: choice.binding.clone() };
            let moments = self.moments(&choice).into_iter();
            edges.extend(moments.map(|moment| edge(Some((step.clone(), moment)))));
        }
        if !self.is_memoryless {
            edges.push(edge(None));
        }
        edges
    }

    /// Returns the moments to try: the one that playing the move would take, then the extremes.
    fn moments(&mut self, choice: &Choice) -> Vec<f64> {
        let mut moments = vec![choice.moment];
        if !self.is_memoryless && choice.earliest < choice.latest {
            self.is_exhaustive = false;
            let extremes = [choice.earliest, choice.latest].into_iter();
            moments.extend(extremes.filter(|&m| m != choice.moment && choice.allows(m)));
        }
        moments
    }

    fn follow(&mut self, edge: Edge) -> Result<Option<(Simulation, Option<usize>)>, Failure> {
        let mut run = Rc::unwrap_or_clone(edge.from);
        let Some((step, moment)) = edge.step else {
            return Ok(run.pass_time()?.then_some((run, edge.last)));
        };
        Ok(match run.fire(step.transition, &step.binding, Some(moment))? {
            Some(Advance::Stepped(_)) => {
                self.steps_made.push((edge.last, step));
                Some((run, Some(self.steps_made.len() - 1)))
            }
            Some(_) => Some((run, edge.last)),
            None => None,
        })
    }

    fn moves(&self, last: Option<usize>) -> Vec<Move> {
        let back =
            std::iter::successors(last, |&i| self.steps_made[i].0).map(|i| &self.steps_made[i].1);
        let mut moves: Vec<_> =
            back.map(|step| self.model.name_move(step.transition, &step.binding)).collect();
        moves.reverse();
        moves
    }
}
