//! The next-reaction method for a *reaction network*: plain places, fixed weights, and only `Rate`
//! and `MassAction` transitions with constant rates. See Gibson and Bruck, "Efficient exact
//! stochastic simulation of chemical systems with many species and many channels" (2000). Unlike
//! theirs, a timer whose rate changes is drawn again and not rescaled.
//!
//! The state is copied into dense arrays, the same firings are made that `Simulation::advance`
//! would make, with the same random numbers, and the result is copied back.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::State;
use super::preconditions::{Test, ways};
use crate::engine::index::CellId;
use crate::engine::model::{ConflictPolicy, Model};
use crate::engine::stats::TimeWeightedCount;
use crate::engine::{PlaceIx, RunError, RunObserver, TransitionIx};
use crate::lang::{Random, sample};
use crate::net::{ArcKind, Timing};

/// Within these bounds no count or rate can overflow in one call, so none has to be checked.
const MAX_TOKENS: u64 = 1 << 50;
const MAX_FIRINGS: u64 = 1 << 26;
const MAX_MOVED: u64 = 1 << 20;
const MAX_ORDER: u64 = 6;
const MAX_RATE: f64 = 1e150;

/// The structure of the network, as dense arrays.
#[derive(Debug)]
pub struct ReactionNetwork {
    reactions: Vec<Reaction>,
    flows: Vec<Flow>,
    preconditions: Vec<(PlaceIx, Test)>,
    /// For each place in turn, the transitions whose rates depend on it.
    watchers: Vec<u32>,
}

#[derive(Clone, Debug)]
struct Reaction {
    constant: f64,
    law: RateLaw,
    /// Where in `flows` its takes begin, its puts begin, and they end.
    flows: [u32; 3],
}

#[derive(Clone, Debug)]
enum RateLaw {
    Constant,
    /// Mass action on one token of this place.
    Linear(PlaceIx),
    /// Mass action on this range of the preconditions.
    MassAction(Range<u32>),
    /// A `Rate` with this range of the preconditions, and its servers or 0 for infinitely many.
    Served(Range<u32>, u32),
}

#[derive(Clone, Debug)]
struct Flow {
    place: PlaceIx,
    count: u32,
    watchers: Range<u32>,
}

fn span(range: &Range<u32>) -> Range<usize> {
    range.start as usize..range.end as usize
}

impl ReactionNetwork {
    /// Returns `None` unless the model is a reaction network. The state may be that of any run of
    /// the whole net.
    pub fn of(model: &Model, state: &State) -> Option<Self> {
        let is_plain = model.places.iter().all(|place| place.colour.is_none());
        if !is_plain
            || !matches!(model.policy, ConflictPolicy::Random)
            || model.transitions.is_empty()
        {
            return None;
        }
        let (mut watchers, mut spans) = (Vec::new(), Vec::new());
        for p in model.place_indices() {
            let (start, cell) =
                (watchers.len() as u32, &state.world.marking.cells[CellId::whole(p)]);
            watchers.extend(cell.watchers.iter().map(|watcher| watcher.transition.get() as u32));
            spans.push(start..watchers.len() as u32);
        }
        let (mut reactions, mut flows, mut preconditions) = (Vec::new(), Vec::new(), Vec::new());
        for (transition, state) in model.transitions.iter().zip(&state.transitions) {
            let (Timing::Rate(rate) | Timing::MassAction(rate)) = &transition.timing else {
                return None;
            };
            let constant = rate.constant()?.as_f64().filter(|rate| *rate <= MAX_RATE)?;
            let mut weights = (transition.arcs.iter())
                .map(|arc| arc.weight().filter(|_| arc.kind != ArcKind::Reset));
            let moved = weights.try_fold(0_u64, |sum, weight| sum.checked_add(weight?))?;
            let is_simple = transition.variables.is_empty()
                && transition.guard.is_empty()
                && transition.action.is_none()
                && transition.monitors.is_empty()
                && !transition.conditions.reads_state;
            if !is_simple || moved > MAX_MOVED {
                return None;
            }
            let flow = |place: PlaceIx, count: u64| {
                (count > 0).then(|| Flow {
                    place,
                    count: count as u32,
                    watchers: spans[place].clone(),
                })
            };
            let (first_take, first_need, mut order) = (flows.len(), preconditions.len(), 0);
            for pre in &state.preconditions {
                let place = PlaceIx::new(pre.cell.get());
                preconditions.push((place, pre.test));
                if let Test::Tokens { take, read } = pre.test {
                    flows.extend(flow(place, take));
                    order += take.max(read);
                }
            }
            let first_put = flows.len();
            let outputs = transition.arcs.iter().filter(|arc| arc.kind == ArcKind::Output);
            flows.extend(outputs.filter_map(|arc| flow(arc.place, arc.weight()?)));
            let own = first_need as u32..preconditions.len() as u32;
            let law = match (&transition.timing, &preconditions[first_need..]) {
                (Timing::Rate(_), _) => {
                    let unbounded = transition.servers == u64::MAX;
                    if unbounded && order == 0 {
                        return None;
                    }
                    RateLaw::Served(
                        own,
                        if unbounded { 0 } else { transition.servers.try_into().ok()? },
                    )
                }
                (_, []) => RateLaw::Constant,
                (_, [(place, Test::Tokens { .. })]) if order == 1 => RateLaw::Linear(*place),
                _ if order <= MAX_ORDER => RateLaw::MassAction(own),
                _ => return None,
            };
            let flows = [first_take, first_put, flows.len()].map(|end| end as u32);
            reactions.push(Reaction { constant, law, flows });
        }
        Some(Self { reactions, flows, preconditions, watchers })
    }

    /// The rate of a reaction, equal to the bit to what `propagate` computes.
    #[inline(always)]
    fn rate(&self, t: usize, occupancies: &[TimeWeightedCount]) -> f64 {
        let Reaction { constant, law, .. } = &self.reactions[t];
        let degree = |preconditions: &Range<u32>| {
            let each = self.preconditions[span(preconditions)].iter().map(|(p, test)| {
                let count = occupancies[p.get()].count;
                test.degree(count, count, || 0)
            });
            each.min().unwrap_or(u64::MAX)
        };
        match law {
            RateLaw::Constant => *constant,
            RateLaw::Linear(p) => constant * occupancies[p.get()].count as i64 as f64,
            RateLaw::Served(preconditions, 0) => constant * degree(preconditions) as f64,
            RateLaw::Served(preconditions, servers) => {
                constant * degree(preconditions).min((*servers).into()) as f64
            }
            RateLaw::MassAction(preconditions) if degree(preconditions) == 0 => 0.0,
            RateLaw::MassAction(preconditions) => {
                let each =
                    self.preconditions[span(preconditions)].iter().map(|(p, test)| match *test {
                        Test::Tokens { take, read } => {
                            ways(occupancies[p.get()].count, take.max(read))
                        }
                        _ => 1.0,
                    });
                constant * each.product::<f64>()
            }
        }
    }
}

/// The mutable state of a reaction, apart from the time at which it is due.
struct ReactionTimer {
    random: Random,
    rate: f64,
    firings: u64,
    last: f64,
    started: f64,
    running_since: f64,
}

impl ReactionTimer {
    /// Sets a new rate, and returns the time at which the reaction is then due.
    #[inline(always)]
    fn redraw(&mut self, rate: f64, now: f64) -> f64 {
        self.running_since = select_unpredictable(self.rate == 0.0, now, self.running_since);
        (self.rate, self.started) = (rate, now);
        if rate > 0.0 { now + sample::exponential(&mut self.random) / rate } else { f64::INFINITY }
    }
}

/// Each node holds the earliest of the times below it, as bits, and its reaction. Node 1 is the
/// root and the second half holds the leaves. Ties go to the first, as in the event queue.
struct TournamentTree(Vec<(u64, u32)>);

impl TournamentTree {
    fn new(times: impl ExactSizeIterator<Item = f64>) -> Self {
        let leaves = times.len().next_power_of_two();
        let mut nodes = vec![(f64::INFINITY.to_bits(), 0); 2 * leaves];
        times.enumerate().for_each(|(t, time)| nodes[leaves + t] = (time.to_bits(), t as u32));
        for node in (1..leaves).rev() {
            let (left, right) = (nodes[2 * node], nodes[2 * node + 1]);
            nodes[node] = if right.0 < left.0 { right } else { left };
        }
        Self(nodes)
    }

    fn time(&self, t: usize) -> f64 {
        f64::from_bits(self.0[self.0.len() / 2 + t].0)
    }

    /// Sets a time. The update stops where its path joins that of `winner`, which is to be set
    /// afterwards.
    #[inline(always)]
    fn set(&mut self, t: usize, time: f64, winner: Option<usize>) {
        let (mut node, mut best) = (self.0.len() / 2 + t, (time.to_bits(), t as u32));
        let height = winner.map_or(node.ilog2(), |winner| (t ^ winner).ilog2());
        self.0[node] = best;
        for _ in 0..height {
            let rival = self.0[node ^ 1];
            let loses = rival.0 < best.0 + (node & 1) as u64;
            best = (
                select_unpredictable(loses, rival.0, best.0),
                select_unpredictable(loses, rival.1, best.1),
            );
            node /= 2;
            self.0[node] = best;
        }
    }
}

impl State {
    /// Whether at least this many firings are expected by `until`, at the present rates.
    pub(in crate::engine) fn expects(&self, firings: u64, until: f64) -> bool {
        let rate: f64 = self.transitions.iter().map(|state| state.pool.rate).sum();
        rate * (until - self.world.now) >= firings as f64
    }

    /// Makes up to `most` firings that are due by `until`, and returns how many. It stops early at
    /// anything unusual, such as two timers that run out together.
    pub(in crate::engine) fn run_next_reaction(
        &mut self,
        model: &Model,
        network: &ReactionNetwork,
        (until, most): (f64, u64),
        observer: &mut impl RunObserver,
    ) -> Result<u64, RunError> {
        let places = &self.world.marking.places;
        let is_usual = self.ranks.first().is_none()
            && self.commitments.is_empty()
            && self.journal.is_none()
            && places.iter().all(|it| it.stamped.is_empty() && it.occupancy.count < MAX_TOKENS);
        if !is_usual {
            return Ok(0);
        }
        let mut occupancies: Vec<_> =
            places.iter().map(|contents| contents.occupancy.clone()).collect();
        let timer = |(state, last): (&super::TransitionState, &f64)| ReactionTimer {
            random: state.random.clone(),
            rate: state.pool.rate,
            firings: state.firings,
            last: *last,
            started: state.pool.started,
            running_since: state.pool.running_since.unwrap_or(0.0),
        };
        let mut timers: Vec<_> = self.transitions.iter().zip(&self.world.last).map(timer).collect();
        let due = |state: &super::TransitionState| {
            if state.pool.rate > 0.0 { state.pool.due } else { f64::INFINITY }
        };
        let mut tournament = TournamentTree::new(self.transitions.iter().map(due));

        let (until, most) = (until.min(f64::MAX), most.min(MAX_FIRINGS));
        let (mut now, mut made) = (self.world.now, 0);
        while made < most {
            let (due, t) = (f64::from_bits(tournament.0[1].0), tournament.0[1].1 as usize);
            if due <= now || due > until {
                break;
            }
            (now, made) = (due, made + 1);
            let [first, first_put, end] = network.reactions[t].flows.map(|at| at as usize);
            let flows = &network.flows[first..end];
            let (takes, puts) = flows.split_at(first_put - first);
            takes.iter().for_each(|flow| occupancies[flow.place].decrease(now, flow.count.into()));
            puts.iter().for_each(|flow| occupancies[flow.place].increase(now, flow.count.into()));
            for flow in flows {
                for &other in &network.watchers[span(&flow.watchers)] {
                    let other = other as usize;
                    if other == t {
                        continue;
                    }
                    let rate = network.rate(other, &occupancies);
                    if rate != timers[other].rate {
                        tournament.set(other, timers[other].redraw(rate, now), Some(t));
                    }
                }
            }
            let timer = &mut timers[t];
            (timer.rate, timer.firings, timer.last) = (0.0, timer.firings + 1, now);
            tournament.set(t, timer.redraw(network.rate(t, &occupancies), now), None);
            let tokens = flows.iter().map(|flow| (flow.place, occupancies[flow.place].count));
            observer.reacted(now, TransitionIx::new(t), timer.firings, tokens);
        }

        (self.world.now, self.steps) = (now, self.steps + made);
        for (p, occupancy) in model.place_indices().zip(occupancies) {
            self.world.marking.replace_occupancy(p, occupancy);
        }
        for (t, timer) in model.transition_indices().zip(timers) {
            let (state, runs) = (&mut self.transitions[t], timer.rate > 0.0);
            (state.random, state.firings) = (timer.random, timer.firings);
            self.world.last[t] = timer.last;
            let pool = &mut state.pool;
            (pool.rate, pool.started, pool.due) =
                (timer.rate, timer.started, tournament.time(t.get()));
            pool.running_since = runs.then_some(timer.running_since);
            self.event_queue.set_pool(&mut pool.handle, runs.then_some(pool.due), t);
        }
        self.propagate(model).map(|()| made)
    }
}
