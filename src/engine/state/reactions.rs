//! Flat out through a *reaction net*: plain places, fixed weights, and only `Rate` and `MassAction`
//! transitions with constant rates.
//!
//! A sprint copies the little that such a net has into dense arrays, makes the very firings that
//! `Simulation::advance` would make, with the same random numbers, and copies the result back.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::State;
use super::needs::{Test, ways};
use crate::engine::figures::Level;
use crate::engine::index::CellId;
use crate::engine::model::{Arbiter, Model};
use crate::engine::{Onlooker, PlaceIx, RunError, TransitionIx};
use crate::lang::{Random, sample};
use crate::net::{ArcKind, Timing};

/// Within these bounds no count or rate can overflow in a sprint, so none has to be checked.
const MOST_TOKENS: u64 = 1 << 50;
const MOST_FIRINGS: u64 = 1 << 26;
const MOST_MOVED: u64 = 1 << 20;
const HIGHEST_ORDER: u64 = 6;
const HIGHEST_RATE: f64 = 1e150;

/// What does not change.
#[derive(Debug)]
pub struct Network {
    reactions: Vec<Reaction>,
    flows: Vec<Flow>,
    needs: Vec<(PlaceIx, Test)>,
    /// For each place in turn, the transitions whose rates depend on it.
    watchers: Vec<u32>,
}

#[derive(Clone, Debug)]
struct Reaction {
    constant: f64,
    law: Law,
    /// Where in `flows` its takes begin, its puts begin, and they end.
    flows: [u32; 3],
}

#[derive(Clone, Debug)]
enum Law {
    Constant,
    /// Mass action on one token of this place.
    Linear(PlaceIx),
    /// With its `needs`.
    MassAction(Range<u32>),
    /// With its `needs`, and the servers or 0 for infinitely many.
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

impl Network {
    /// `None` unless the model is a reaction net. Any whole run of it will do.
    pub fn of(model: &Model, state: &State) -> Option<Self> {
        let is_plain = model.places.iter().all(|place| place.colour.is_none());
        if !is_plain || !matches!(model.arbiter, Arbiter::Random) || model.transitions.is_empty() {
            return None;
        }
        let (mut watchers, mut spans) = (Vec::new(), Vec::new());
        for p in model.place_indices() {
            let (start, cell) =
                (watchers.len() as u32, &state.facts.marking.cells[CellId::whole(p)]);
            watchers.extend(cell.watchers.iter().map(|watcher| watcher.transition.get() as u32));
            spans.push(start..watchers.len() as u32);
        }
        let (mut reactions, mut flows, mut needs) = (Vec::new(), Vec::new(), Vec::new());
        for (transition, state) in model.transitions.iter().zip(&state.transitions) {
            let (Timing::Rate(rate) | Timing::MassAction(rate)) = &transition.timing else {
                return None;
            };
            let constant = rate.constant()?.as_f64().filter(|rate| *rate <= HIGHEST_RATE)?;
            let mut weights = (transition.arcs.iter())
                .map(|arc| arc.weight().filter(|_| arc.kind != ArcKind::Reset));
            let moved = weights.try_fold(0_u64, |sum, weight| sum.checked_add(weight?))?;
            let is_bare = transition.variables.is_empty()
                && transition.guard.is_empty()
                && transition.action.is_none()
                && transition.monitors.is_empty()
                && !transition.conditions.reads_state;
            if !is_bare || moved > MOST_MOVED {
                return None;
            }
            let flow = |place: PlaceIx, count: u64| {
                (count > 0).then(|| Flow {
                    place,
                    count: count as u32,
                    watchers: spans[place].clone(),
                })
            };
            let (first_take, first_need, mut order) = (flows.len(), needs.len(), 0);
            for need in &state.gate {
                let place = PlaceIx::new(need.cell.get());
                needs.push((place, need.test));
                if let Test::Tokens { take, read } = need.test {
                    flows.extend(flow(place, take));
                    order += take.max(read);
                }
            }
            let first_put = flows.len();
            let outputs = transition.arcs.iter().filter(|arc| arc.kind == ArcKind::Output);
            flows.extend(outputs.filter_map(|arc| flow(arc.place, arc.weight()?)));
            let own = first_need as u32..needs.len() as u32;
            let law = match (&transition.timing, &needs[first_need..]) {
                (Timing::Rate(_), _) => {
                    let unbounded = transition.servers == u64::MAX;
                    if unbounded && order == 0 {
                        return None;
                    }
                    Law::Served(
                        own,
                        if unbounded { 0 } else { transition.servers.try_into().ok()? },
                    )
                }
                (_, []) => Law::Constant,
                (_, [(place, Test::Tokens { .. })]) if order == 1 => Law::Linear(*place),
                _ if order <= HIGHEST_ORDER => Law::MassAction(own),
                _ => return None,
            };
            let flows = [first_take, first_put, flows.len()].map(|end| end as u32);
            reactions.push(Reaction { constant, law, flows });
        }
        Some(Self { reactions, flows, needs, watchers })
    }

    /// Bit for bit what `settle` comes to.
    #[inline(always)]
    fn rate(&self, t: usize, levels: &[Level]) -> f64 {
        let Reaction { constant, law, .. } = &self.reactions[t];
        let degree = |needs: &Range<u32>| {
            let each = self.needs[span(needs)].iter().map(|(p, test)| {
                let count = levels[p.get()].count;
                test.degree(count, count, || 0)
            });
            each.min().unwrap_or(u64::MAX)
        };
        match law {
            Law::Constant => *constant,
            Law::Linear(p) => constant * levels[p.get()].count as i64 as f64,
            Law::Served(needs, 0) => constant * degree(needs) as f64,
            Law::Served(needs, servers) => constant * degree(needs).min((*servers).into()) as f64,
            Law::MassAction(needs) if degree(needs) == 0 => 0.0,
            Law::MassAction(needs) => {
                let each = self.needs[span(needs)].iter().map(|(p, test)| match *test {
                    Test::Tokens { take, read } => ways(levels[p.get()].count, take.max(read)),
                    _ => 1.0,
                });
                constant * each.product::<f64>()
            }
        }
    }
}

/// What changes of a transition, apart from when it is due.
struct Clock {
    random: Random,
    rate: f64,
    firings: u64,
    last: f64,
    started: f64,
    running_since: f64,
}

impl Clock {
    /// When it is due at its new rate.
    #[inline(always)]
    fn wind(&mut self, rate: f64, now: f64) -> f64 {
        self.running_since = select_unpredictable(self.rate == 0.0, now, self.running_since);
        (self.rate, self.started) = (rate, now);
        if rate > 0.0 { now + sample::exponential(&mut self.random) / rate } else { f64::INFINITY }
    }
}

/// Each node holds the earliest of the times below it, as bits, and whose it is. Node 1 is the
/// root and the second half holds the leaves. Ties go to the first, as on the agenda.
struct Tournament(Vec<(u64, u32)>);

impl Tournament {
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

    /// Stops where the way up joins that of `winner`, which is to be set afterwards.
    #[inline(always)]
    fn set(&mut self, t: usize, time: f64, winner: Option<usize>) {
        let (mut node, mut best) = (self.0.len() / 2 + t, (time.to_bits(), t as u32));
        let levels = winner.map_or(node.ilog2(), |winner| (t ^ winner).ilog2());
        self.0[node] = best;
        for _ in 0..levels {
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
    /// Whether so many firings are to be expected by `until`, at the present rates.
    pub(in crate::engine) fn expects(&self, firings: u64, until: f64) -> bool {
        let rate: f64 = self.transitions.iter().map(|state| state.pool.rate).sum();
        rate * (until - self.facts.now) >= firings as f64
    }

    /// Makes up to `most` firings that are due by `until`, and tells how many. It stops early at
    /// anything unusual, such as two timers that run out together.
    pub(in crate::engine) fn sprint(
        &mut self,
        model: &Model,
        network: &Network,
        (until, most): (f64, u64),
        onlooker: &mut impl Onlooker,
    ) -> Result<u64, RunError> {
        let places = &self.facts.marking.places;
        let is_usual = self.ranks.first().is_none()
            && self.commitments.is_empty()
            && self.journal.is_none()
            && places.iter().all(|it| it.stamped.is_empty() && it.level.count < MOST_TOKENS);
        if !is_usual {
            return Ok(0);
        }
        let mut levels: Vec<_> = places.iter().map(|stock| stock.level.clone()).collect();
        let clock = |(state, last): (&super::TransitionState, &f64)| Clock {
            random: state.random.clone(),
            rate: state.pool.rate,
            firings: state.firings,
            last: *last,
            started: state.pool.started,
            running_since: state.pool.running_since.unwrap_or(0.0),
        };
        let mut clocks: Vec<_> = self.transitions.iter().zip(&self.facts.last).map(clock).collect();
        let due = |state: &super::TransitionState| match state.pool.rate > 0.0 {
            true => state.pool.due,
            false => f64::INFINITY,
        };
        let mut tournament = Tournament::new(self.transitions.iter().map(due));

        let (until, most) = (until.min(f64::MAX), most.min(MOST_FIRINGS));
        let (mut now, mut made) = (self.facts.now, 0);
        while made < most {
            let (due, t) = (f64::from_bits(tournament.0[1].0), tournament.0[1].1 as usize);
            if due <= now || due > until {
                break;
            }
            (now, made) = (due, made + 1);
            let [first, first_put, end] = network.reactions[t].flows.map(|at| at as usize);
            let flows = &network.flows[first..end];
            let (takes, puts) = flows.split_at(first_put - first);
            takes.iter().for_each(|flow| levels[flow.place].fall(now, flow.count.into()));
            puts.iter().for_each(|flow| levels[flow.place].rise(now, flow.count.into()));
            for flow in flows {
                for &other in &network.watchers[span(&flow.watchers)] {
                    let other = other as usize;
                    if other == t {
                        continue;
                    }
                    let rate = network.rate(other, &levels);
                    if rate != clocks[other].rate {
                        tournament.set(other, clocks[other].wind(rate, now), Some(t));
                    }
                }
            }
            let clock = &mut clocks[t];
            (clock.rate, clock.firings, clock.last) = (0.0, clock.firings + 1, now);
            tournament.set(t, clock.wind(network.rate(t, &levels), now), None);
            let tokens = flows.iter().map(|flow| (flow.place, levels[flow.place].count));
            onlooker.reacted(now, TransitionIx::new(t), clock.firings, tokens);
        }

        (self.facts.now, self.steps) = (now, self.steps + made);
        for (p, level) in model.place_indices().zip(levels) {
            self.facts.marking.replace_level(p, level);
        }
        for (t, clock) in model.transition_indices().zip(clocks) {
            let (state, runs) = (&mut self.transitions[t], clock.rate > 0.0);
            (state.random, state.firings) = (clock.random, clock.firings);
            self.facts.last[t] = clock.last;
            let pool = &mut state.pool;
            (pool.rate, pool.started, pool.due) =
                (clock.rate, clock.started, tournament.time(t.get()));
            pool.running_since = runs.then_some(clock.running_since);
            self.agenda.set_pool(&mut pool.alarm, runs.then_some(pool.due), t);
        }
        self.settle(model).map(|()| made)
    }
}
