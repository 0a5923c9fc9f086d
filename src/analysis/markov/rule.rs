//! The states of the chain and the moves between them. What is enabled and what a firing does come
//! from the engine's probe; this adds whose turn it is, and the firings that are running.
//!
//! A state is a row of numbers: for each place that of its contents, and then for each list of
//! running firings that of the list, among all that have been seen.

use std::cmp::Reverse;
use std::collections::VecDeque;
use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::analysis::{Contents, Failure, Subject, initial_marking};
use crate::engine::{
    Binding, Effect, Enabled, Model, Obstacle, Offer, Pace, PlaceIx, Probe, Stopper, TransitionIx,
};
use crate::lang::{Batch, Stamp, Value};
use crate::net::{ArcKind, Field, Queue, Timing};

pub type State = Box<[u32]>;
type Seen<T> = IndexSet<T, FxBuildHasher>;
type Parcels = Vec<(PlaceIx, Value, u64)>;
/// Numbers of firings, each with how many of it there are; oldest first where age matters.
type Running = Vec<(usize, u64)>;

/// The list that all firings of length 0 share, since they end together.
const MOMENTARY: usize = 0;

/// A `Hold` firing. Whatever cannot matter is left empty, so that like firings are one.
#[derive(Debug, PartialEq, Eq, Hash)]
struct Firing {
    transition: TransitionIx,
    binding: Binding,
    rate_bits: u64,
    /// In the order in which an interrupt gives them back.
    held: Parcels,
    outputs: Parcels,
    stoppers: Vec<Stopper>,
}

struct List {
    seen: Seen<Running>,
    keeps_order: bool,
}

pub struct Move {
    pub to: State,
    /// `None` for the end of a `Hold` firing, which is not a step.
    pub step: Option<TransitionIx>,
    /// A probability where the state is vanishing.
    pub rate: f64,
}

pub struct Rule {
    model: Arc<Model>,
    paces: Vec<Pace>,
    probe: Probe,
    contents: Vec<Seen<Contents>>,
    firings: Seen<Firing>,
    lists: Vec<List>,
    /// By transition.
    list_of: Vec<Option<usize>>,
    /// By place: the transitions it interrupts, and through which of their interrupt arcs.
    interrupts: Vec<Vec<(TransitionIx, usize)>>,
    /// By place: the contents and the promised room that the probe has now.
    loaded: Vec<(u32, u64)>,
    bytes: usize,
}

impl Rule {
    pub fn new(subject: &Subject) -> Result<Self, Failure> {
        let model = &subject.timed;
        let paces = model.paces().map_err(Failure::Obstacles)?;
        for place in &model.places {
            let is_late = |b: &Batch| matches!(b.stamp, Stamp::After(t) | Stamp::At(t) if t > 0.0);
            if place.is_timed() && place.initial.iter().any(is_late) || place.starts_at_random() {
                return Err(Failure::Refused(format!(
                    "the initial marking of {} is random or delayed; give it fixed tokens without timestamps",
                    place.name
                )));
            }
        }
        let list = |keeps_order| List { seen: Seen::from_iter([Running::new()]), keeps_order };
        let mut interrupts = vec![Vec::new(); model.places.len()];
        let (mut lists, mut list_of) = (vec![list(false)], Vec::new());
        for t in model.transition_indices() {
            let arcs = model.transitions[t].arcs.iter();
            let arcs: Vec<_> = arcs.filter(|arc| arc.kind == ArcKind::Interrupt).collect();
            arcs.iter().enumerate().for_each(|(k, arc)| interrupts[arc.place].push((t, k)));
            list_of.push(match paces[t] {
                Pace::Momentary => Some(MOMENTARY),
                Pace::Hold(_) => {
                    lists.push(list(!arcs.is_empty()));
                    Some(lists.len() - 1)
                }
                _ => None,
            });
        }
        lists[MOMENTARY].keeps_order = interrupts.iter().any(|arcs| !arcs.is_empty())
            || model.places.iter().any(|place| place.queue != Queue::Any);
        Ok(Self {
            model: model.clone(),
            paces,
            probe: Probe::new(subject.timeless.clone())?,
            contents: initial_marking(model).into_iter().map(|c| Seen::from_iter([c])).collect(),
            firings: Seen::default(),
            lists,
            list_of,
            interrupts,
            loaded: vec![(0, 0); model.places.len()],
            bytes: 0,
        })
    }

    pub fn initial(&self) -> State {
        vec![0; self.contents.len() + self.lists.len()].into()
    }

    /// What the contents, lists and firings seen take, roughly.
    pub fn bytes(&self) -> usize {
        self.bytes + 400 * self.firings.len()
    }

    /// All that the place has held, by the numbers that states use.
    pub fn contents(&self, p: PlaceIx) -> impl ExactSizeIterator<Item = &Contents> {
        self.contents[p].iter()
    }

    /// The transitions with running firings, each perhaps several times, and how many.
    pub fn running(&self, state: &[u32]) -> impl Iterator<Item = (TransitionIx, u64)> {
        self.all_running(state).map(|(firing, count)| (firing.transition, count))
    }

    fn all_running(&self, state: &[u32]) -> impl Iterator<Item = (&Firing, u64)> {
        let entries = (0..self.lists.len()).flat_map(|list| self.list(state, list));
        entries.map(|&(firing, count)| (&self.firings[firing], count))
    }

    fn list(&self, state: &[u32], list: usize) -> &Running {
        &self.lists[list].seen[state[self.contents.len() + list] as usize]
    }

    /// Replaces `moves` with those from the state, and tells whether time passes in it.
    pub fn moves(&mut self, state: &[u32], moves: &mut Vec<Move>) -> Result<bool, Failure> {
        moves.clear();
        self.load(state)?;
        let (urgent, timed): (Vec<_>, Vec<_>) = (self.probe.offers()?.into_iter())
            .filter(|offer| self.has_server(state, offer))
            .partition(|offer| self.paces[offer.transition].is_urgent());
        if !urgent.is_empty() {
            self.choose(state, urgent, moves)?;
            return Ok(false);
        }
        let due = self.list(state, MOMENTARY).clone();
        if !due.is_empty() {
            let mut to = State::from(state);
            self.change_list(&mut to, MOMENTARY, Vec::clear);
            let outputs = |&(firing, count): &(usize, u64)| {
                std::iter::repeat_n(&self.firings[firing].outputs, count as usize)
                    .flatten()
                    .cloned()
            };
            let put = due.iter().flat_map(outputs).collect();
            self.fire(&mut to, Effect { put, ..Effect::default() });
            moves.push(Move { to, step: None, rate: 1.0 });
            return Ok(false);
        }
        for offers in timed.chunk_by(|a, b| a.transition == b.transition) {
            let transition = &self.model.transitions[offers[0].transition];
            let busy = self.probe.busy_servers(transition, offers)?;
            for (offer, servers) in offers.iter().zip(busy) {
                moves.extend(self.timer(state, offer.clone(), servers)?);
            }
        }
        for list in 0..self.lists.len() {
            for (position, (firing, count)) in
                self.list(state, list).clone().into_iter().enumerate()
            {
                let Firing { rate_bits, outputs, .. } = &self.firings[firing];
                let (rate, put) = (f64::from_bits(*rate_bits) * count as f64, outputs.clone());
                let mut to = State::from(state);
                self.release(&mut to, list, position);
                self.fire(&mut to, Effect { put, ..Effect::default() });
                moves.push(Move { to, step: None, rate });
            }
        }
        Ok(true)
    }

    fn load(&mut self, state: &[u32]) -> Result<(), Failure> {
        let mut promised = vec![0_u64; self.contents.len()];
        for (firing, times) in self.all_running(state) {
            for (p, _, count) in &firing.outputs {
                if self.model.places[*p].capacity.is_some() {
                    promised[*p] = promised[*p].saturating_add(count.saturating_mul(times));
                }
            }
        }
        for p in self.model.place_indices() {
            let wanted = (state[p.get()], promised[p]);
            let loaded = std::mem::replace(&mut self.loaded[p], wanted);
            if loaded.0 != wanted.0 {
                let contents = &self.contents[p][wanted.0 as usize];
                self.probe.set_tokens(p, contents.iter().map(|(value, count)| (value, *count)))?;
            }
            if loaded != wanted {
                self.probe.set_promised(p, wanted.1);
            }
        }
        Ok(())
    }

    fn has_server(&self, state: &[u32], offer: &Offer) -> bool {
        let transition = &self.model.transitions[offer.transition];
        let is_same = |firing: &Firing| {
            firing.transition == offer.transition
                && (transition.shared || firing.binding == offer.binding)
        };
        self.list_of[offer.transition].is_none_or(|list| {
            let same = self.list(state, list).iter().filter(|(f, _)| is_same(&self.firings[*f]));
            same.map(|(_, count)| count).sum::<u64>() < transition.servers
        })
    }

    /// The moves of a vanishing state: by group, then priority, then weight.
    fn choose(
        &mut self,
        state: &[u32],
        mut offers: Vec<Offer>,
        moves: &mut Vec<Move>,
    ) -> Result<(), Failure> {
        let turn = |offer: &Offer| {
            let transition = &self.model.transitions[offer.transition];
            (transition.group(), Reverse(transition.priority), offer.weight == 0.0)
        };
        let first = offers.iter().map(turn).min();
        offers.retain(|offer| Some(turn(offer)) == first);
        let (total, rivals) = (offers.iter().map(|o| o.weight).sum::<f64>(), offers.len() as f64);
        for offer in offers {
            let (t, mut to) = (offer.transition, State::from(state));
            let rate = if total > 0.0 { offer.weight / total } else { 1.0 / rivals };
            match self.list_of[t] {
                Some(list) => self.start(&mut to, list, offer)?,
                None => {
                    let effect = self.probe.work_out(offer)?.effect;
                    self.fire(&mut to, effect);
                }
            }
            moves.push(Move { to, step: Some(t), rate });
        }
        Ok(())
    }

    /// `None` where the rate is 0. `servers` is how many work for this binding.
    fn timer(
        &mut self,
        state: &[u32],
        offer: Offer,
        servers: f64,
    ) -> Result<Option<Move>, Failure> {
        let t = offer.transition;
        let each = self.rate(&offer)?;
        if each == 0.0 {
            return Ok(None);
        }
        let enabled = self.probe.work_out(offer)?;
        let timers = match self.paces[t] {
            Pace::MassAction(_) => enabled.combinations,
            _ => servers,
        };
        if !(each * timers).is_finite() {
            return Err(obstacle(
                t,
                Field::Servers,
                "runs so many timers that its rate is infinite",
            ));
        }
        let mut to = State::from(state);
        self.fire(&mut to, enabled.effect);
        Ok(Some(Move { to, step: Some(t), rate: each * timers }))
    }

    fn rate(&mut self, offer: &Offer) -> Result<f64, Failure> {
        let t = offer.transition;
        let (Pace::Hold(rate) | Pace::Timers(rate) | Pace::MassAction(rate)) = &self.paces[t]
        else {
            return Ok(0.0);
        };
        let rate = self.probe.rate(t, &offer.binding, rate)?;
        let may_rest =
            matches!(self.model.transitions[t].timing, Timing::Rate(_) | Timing::MassAction(_));
        if rate == 0.0 && !may_rest {
            return Err(obstacle(t, Field::Timing, "comes to draw an exponential of rate 0"));
        }
        Ok(rate)
    }

    fn start(&mut self, state: &mut [u32], list: usize, offer: Offer) -> Result<(), Failure> {
        let transition = offer.transition;
        let rate_bits = self.rate(&offer)?.to_bits();
        let stoppers = self.probe.stoppers(transition, &offer.binding)?;
        let Enabled { mut binding, mut effect, .. } = self.probe.work_out(offer)?;
        let model = &self.model.transitions[transition];
        if model.shared || model.servers == u64::MAX {
            binding.clear();
        }
        let held = effect.taken.iter().rev().filter(|_| !stoppers.is_empty()).cloned().collect();
        let outputs = std::mem::take(&mut effect.put);
        self.apply(state, &effect, false);
        let firing = Firing { transition, binding, rate_bits, held, outputs, stoppers };
        let firing = self.firings.insert_full(firing).0;
        self.change_list(state, list, |running| running.push((firing, 1)));
        Ok(())
    }

    fn release(&mut self, state: &mut [u32], list: usize, position: usize) {
        self.change_list(state, list, |running| running[position].1 -= 1);
    }

    fn change_list(&mut self, state: &mut [u32], list: usize, change: impl FnOnce(&mut Running)) {
        let mut running = self.list(state, list).clone();
        change(&mut running);
        running.retain(|(_, count)| *count > 0);
        if !self.lists[list].keeps_order {
            running.sort_unstable();
        }
        running.dedup_by(|next, kept| {
            kept.1 += if next.0 == kept.0 { next.1 } else { 0 };
            next.0 == kept.0
        });
        let size = 64 + 16 * running.capacity();
        let (number, is_new) = self.lists[list].seen.insert_full(running);
        self.bytes += if is_new { size } else { 0 };
        state[self.contents.len() + list] = number as u32;
    }

    /// Moves the tokens, and lets each one put stop the oldest firing that it concerns.
    fn fire(&mut self, state: &mut [u32], effect: Effect) {
        self.apply(state, &effect, false);
        // Tokens given back may interrupt in turn.
        let mut arrivals = VecDeque::from(effect.put);
        while let Some((p, value, count)) = arrivals.pop_front() {
            for (t, arc) in self.interrupts[p].clone() {
                let Some(list) = self.list_of[t] else { continue };
                for _ in 0..count {
                    let running = self.list(state, list);
                    let is_victim = |&(firing, _): &(usize, u64)| {
                        let firing = &self.firings[firing];
                        firing.transition == t
                            && match &firing.stoppers[arc] {
                                Stopper::Any => true,
                                Stopper::Only(values) => values.contains(&value),
                            }
                    };
                    let Some(position) = running.iter().position(is_victim) else { break };
                    let put = self.firings[running[position].0].held.clone();
                    let returned = Effect { put, ..Effect::default() };
                    self.release(state, list, position);
                    self.apply(state, &returned, true);
                    arrivals.extend(returned.put);
                }
            }
        }
    }

    fn apply(&mut self, state: &mut [u32], effect: &Effect, to_head: bool) {
        let moved = effect.taken.iter().chain(&effect.put).map(|(p, ..)| *p);
        let mut places: Vec<_> = moved.chain(effect.resets.iter().copied()).collect();
        places.sort_unstable();
        places.dedup();
        for p in places {
            let queue = match self.model.places[p].queue {
                Queue::Fifo if to_head => Queue::Lifo,
                queue => queue,
            };
            let mut contents = self.contents[p][state[p.get()] as usize].clone();
            effect.apply(p, queue, &mut contents);
            let length = contents.len();
            let (number, is_new) = self.contents[p].insert_full(contents);
            if is_new {
                self.bytes += effect.footprint(p, length);
            }
            state[p.get()] = number as u32;
        }
    }

    /// What has varied most, with the cure, for a chain that is too large.
    pub fn culprit(&self) -> Option<String> {
        let places = self.model.place_indices().map(|p| {
            let (name, most) = (&self.model.places[p].name, self.contents(p).map(tokens).max());
            let words = match most.unwrap_or(0) {
                most if self.model.places[p].capacity.is_none()
                    && most > tokens(&self.contents[p][0]) =>
                {
                    format!(
                        "{name} reaches {most} tokens, so if it is unbounded give it a capacity"
                    )
                }
                _ => format!("{name} varies most, so give it fewer tokens or colours"),
            };
            (self.contents[p].len(), words)
        });
        let holds = self.model.transition_indices().filter_map(|t| {
            let name = &self.model.transitions[t].name;
            let words = format!("the firings of {name} pile up, so give it a number of servers");
            Some((self.lists[self.list_of[t]?].seen.len(), words))
        });
        holds.chain(places).max_by_key(|(seen, _)| *seen).map(|(_, words)| words)
    }
}

pub fn tokens(contents: &Contents) -> u64 {
    contents.iter().map(|(_, count)| *count).fold(0, u64::saturating_add)
}

fn obstacle(transition: TransitionIx, field: Field, reason: &'static str) -> Failure {
    Failure::Obstacles(vec![Obstacle { transition, field, reason }])
}
