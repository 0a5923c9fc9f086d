//! The firing rule as docs/semantics.md words it, with no thought for speed: a list of tokens for
//! each place, and every binding tried anew at every look.

use std::collections::BTreeMap;

use super::random_net::{Arc, COLOURS, Number, RandomNet};
use crate::net::{ArcKind, Memory, Queue, Timing};

pub type Colour = Vec<u64>;
/// A transition and the values of `x0` and `x1`; one that it does not mention is 0.
pub type Element = (usize, [u64; 2]);
type Bag = BTreeMap<Colour, u64>;

pub struct Reference<'a> {
    net: &'a RandomNet,
    pub now: f64,
    /// The tokens of each place with their timestamps; a queue's head first.
    pub marking: Vec<Vec<(Colour, f64)>>,
    /// The times at which each binding's timers run out, oldest first.
    pub timers: BTreeMap<Element, Vec<f64>>,
    paused: BTreeMap<Element, Vec<f64>>,
    pub running: Vec<Firing>,
    arrived: Vec<(usize, Colour)>,
    pub arrivals: Vec<u64>,
    pub waiting_time: Vec<f64>,
    pub busy_time: Vec<f64>,
}

pub struct Firing {
    pub element: Element,
    pub ends: f64,
    taken: Vec<(usize, Colour)>,
    outputs: Vec<(usize, Colour, f64)>,
}

impl<'a> Reference<'a> {
    pub fn new(net: &'a RandomNet) -> Self {
        let marking: Vec<_> = (net.places.iter())
            .map(|place| {
                let mut tokens: Vec<_> =
                    place.initial.iter().map(|colour| (colour.clone(), 0.0)).collect();
                if place.queue == Queue::Lifo {
                    tokens.reverse();
                }
                tokens
            })
            .collect();
        let mut run = Self {
            net,
            now: 0.0,
            arrivals: marking.iter().map(|tokens| tokens.len() as u64).collect(),
            marking,
            timers: BTreeMap::new(),
            paused: BTreeMap::new(),
            running: Vec::new(),
            arrived: Vec::new(),
            waiting_time: vec![0.0; net.places.len()],
            busy_time: vec![0.0; net.transitions.len()],
        };
        run.adjust_timers(true);
        run
    }

    fn number(&self, number: Number, vars: [u64; 2]) -> u64 {
        match number {
            Number::Constant(n) => n,
            Number::Variable(v) => vars[v],
            Number::Next(v) => (vars[v] + 1) % COLOURS,
            Number::Tokens(p) => self.marking[p].len() as u64 % COLOURS,
        }
    }

    fn tokens(&self, arc: &Arc, vars: [u64; 2]) -> Vec<Colour> {
        let term = |(count, parts): &(Number, Vec<Number>)| {
            let colour: Colour = parts.iter().map(|&part| self.number(part, vars)).collect();
            vec![colour; self.number(*count, vars) as usize]
        };
        arc.terms.iter().flat_map(term).collect()
    }

    fn arcs(&self, t: usize, kind: ArcKind) -> impl Iterator<Item = &'a Arc> + use<'a> {
        self.net.transitions[t].arcs.iter().filter(move |arc| arc.kind == kind)
    }

    fn bag(&self, (t, vars): Element, kind: ArcKind, place: usize) -> Bag {
        count(
            self.arcs(t, kind)
                .filter(|arc| arc.place == place)
                .flat_map(|arc| self.tokens(arc, vars)),
        )
    }

    fn elements(&self) -> Vec<Element> {
        let mut elements = Vec::new();
        for (t, transition) in self.net.transitions.iter().enumerate() {
            let text = format!("{transition:?}");
            let values = |v| {
                let mentioned = [format!("Variable({v})"), format!("Next({v})")]
                    .iter()
                    .any(|m| text.contains(m));
                0..if mentioned { COLOURS } else { 1 }
            };
            elements.extend(values(0).flat_map(|x| values(1).map(move |y| (t, [x, y]))));
        }
        elements
    }

    /// What the binding asks of a place, and how many such tokens it can get.
    fn demands(&self, element: Element, p: usize) -> Vec<(u64, u64)> {
        let mut needed = self.bag(element, ArcKind::Input, p);
        for (colour, read) in self.bag(element, ArcKind::Read, p) {
            let need = needed.entry(colour).or_default();
            *need = read.max(*need);
        }
        let reach = match self.net.places[p].queue {
            Queue::Any => usize::MAX,
            _ => needed.values().sum::<u64>() as usize,
        };
        let within = self.marking[p].iter().take(reach);
        let ready =
            count(within.filter(|(_, stamp)| *stamp <= self.now).map(|(colour, _)| colour.clone()));
        needed
            .iter()
            .map(|(colour, &need)| (need, ready.get(colour).copied().unwrap_or(0)))
            .collect()
    }

    fn degree(&self, element @ (t, vars): Element) -> u64 {
        let guard = self.net.transitions[t].guard;
        let guard = guard
            .is_none_or(|(a, equal, b)| (self.number(a, vars) == self.number(b, vars)) == equal);
        let present =
            |p: usize, colour| self.marking[p].iter().filter(|(c, _)| *c == colour).count() as u64;
        let blocks = |arc: &Arc| match (arc.terms.is_empty(), self.net.places[arc.place].arity) {
            (true, _) => !self.marking[arc.place].is_empty(),
            (false, 0) => self.marking[arc.place].len() >= self.tokens(arc, vars).len(),
            _ => count(self.tokens(arc, vars)).into_iter().any(|(colour, limit)| {
                present(arc.place, colour) >= if arc.kind == ArcKind::Interrupt { 1 } else { limit }
            }),
        };
        let overflows = |arc: &Arc| {
            let p = arc.place;
            let size = |kind| self.bag(element, kind, p).values().sum::<u64>();
            let reset = self.arcs(t, ArcKind::Reset).any(|arc| arc.place == p);
            let kept = if reset {
                0
            } else {
                (self.marking[p].len() as u64).saturating_sub(size(ArcKind::Input))
            };
            let promised = self
                .running
                .iter()
                .flat_map(|firing| &firing.outputs)
                .filter(|out| out.0 == p)
                .count();
            self.net.places[p]
                .capacity
                .is_some_and(|most| kept + size(ArcKind::Output) + promised as u64 > most)
        };
        if !guard
            || self.arcs(t, ArcKind::Inhibitor).chain(self.arcs(t, ArcKind::Interrupt)).any(blocks)
            || self.arcs(t, ArcKind::Output).any(overflows)
        {
            return 0;
        }
        let demands = (0..self.marking.len()).flat_map(|p| self.demands(element, p));
        demands.map(|(need, ready)| ready / need).min().unwrap_or(u64::MAX)
    }

    fn servers(&self, t: usize) -> u64 {
        self.net.transitions[t].servers.map_or(u64::MAX, u64::from)
    }

    /// The part of a single shared server that works for this binding.
    fn share(&self, element @ (t, _): Element) -> f64 {
        let demand = |element| match self.degree(element) {
            u64::MAX => 1.0,
            degree => degree as f64,
        };
        let own = self.elements().into_iter().filter(|(other, _)| *other == t);
        demand(element) / own.map(demand).sum::<f64>()
    }

    /// The rate of each binding that has an exponential timer.
    pub fn rates(&self) -> BTreeMap<Element, f64> {
        let rate = |element @ (t, vars): Element| match self.net.transitions[t].timing {
            _ if self.degree(element) == 0 => 0,
            Timing::Rate(r) => self.number(r, vars) * self.degree(element).min(self.servers(t)),
            Timing::MassAction(k) => {
                let demands = (0..self.marking.len()).flat_map(|p| self.demands(element, p));
                let choose =
                    |(k, n): (u64, u64)| (0..k).fold(1, |ways, i| ways * (n - i) / (i + 1));
                self.number(k, vars) * demands.map(choose).product::<u64>()
            }
            _ => 0,
        };
        let shared = |element @ (t, _): Element| match rate(element) {
            0 => 0.0,
            rate if self.net.transitions[t].shared => rate as f64 * self.share(element),
            rate => rate as f64,
        };
        self.elements()
            .into_iter()
            .map(|e| (e, shared(e)))
            .filter(|(_, rate)| *rate > 0.0)
            .collect()
    }

    /// The bindings in conflict at this instant, with their weights.
    pub fn conflict(&self) -> BTreeMap<Element, f64> {
        let rank = |element @ (t, _): Element| {
            let transition = &self.net.transitions[t];
            let takes_a_server = |firing: &&Firing| {
                firing.element == element || transition.shared && firing.element.0 == t
            };
            let busy = self.running.iter().filter(takes_a_server).count() as u64;
            let group = match transition.timing {
                _ if self.degree(element) == 0 => return None,
                Timing::Immediate | Timing::Stamp(_) => 0,
                Timing::Hold(_) if busy < self.servers(t) => 1,
                _ if self.timers.get(&element)?.contains(&self.now) => 2,
                _ => return None,
            };
            Some((group, -transition.priority))
        };
        let ranked: Vec<_> =
            self.elements().into_iter().filter_map(|e| Some((rank(e)?, e))).collect();
        let best = ranked.iter().map(|(rank, _)| *rank).min();
        let weight = |(t, vars): Element| self.number(self.net.transitions[t].weight, vars) as f64;
        ranked
            .iter()
            .filter(|(rank, _)| Some(*rank) == best)
            .map(|&(_, e)| (e, weight(e)))
            .collect()
    }

    /// The next event that is not an exponential timer's.
    pub fn next_time(&self) -> Option<f64> {
        let stamps = self
            .marking
            .iter()
            .flatten()
            .map(|(_, stamp)| *stamp)
            .filter(|stamp| *stamp > self.now);
        let ends = self.running.iter().map(|firing| firing.ends);
        stamps.chain(ends).chain(self.timers.values().flatten().copied()).min_by(f64::total_cmp)
    }

    pub fn wait_until(&mut self, time: f64) {
        for (sum, tokens) in self.waiting_time.iter_mut().zip(&self.marking) {
            *sum += tokens.len() as f64 * (time - self.now);
        }
        for firing in &self.running {
            self.busy_time[firing.element.0] += time - self.now;
        }
        self.now = time;
        for firing in self.running.extract_if(.., |firing| firing.ends <= time).collect::<Vec<_>>()
        {
            for (p, colour, stamp) in firing.outputs {
                self.put(p, colour, stamp, false);
            }
        }
        self.interrupt();
        self.adjust_timers(true);
    }

    pub fn fire(&mut self, element @ (t, vars): Element) {
        let timing = &self.net.transitions[t].timing;
        let ends = match *timing {
            Timing::Stamp(d) | Timing::Hold(d) => self.now + self.number(d, vars) as f64,
            _ => self.now,
        };
        let along = |kind| {
            let tokens =
                |arc: &'a Arc| self.tokens(arc, vars).into_iter().map(move |colour| (arc, colour));
            self.arcs(t, kind).flat_map(tokens).collect::<Vec<_>>()
        };
        let outputs = along(ArcKind::Output)
            .into_iter()
            .map(|(arc, colour)| (arc.place, colour, ends + arc.delay as f64));
        let taken: Vec<_> =
            along(ArcKind::Input).into_iter().map(|(arc, colour)| (arc.place, colour)).collect();
        if let Some(timers) = self.timers.get_mut(&element).filter(|timers| !timers.is_empty()) {
            timers.remove(timers.iter().position(|due| *due == self.now).unwrap());
        }
        for (p, colour) in &taken {
            let position =
                self.marking[*p].iter().position(|(c, stamp)| c == colour && *stamp <= self.now);
            self.marking[*p].remove(position.unwrap());
        }
        for arc in self.arcs(t, ArcKind::Reset) {
            self.marking[arc.place].clear();
        }
        if matches!(timing, Timing::Hold(_)) {
            self.running.push(Firing { element, ends, taken, outputs: outputs.collect() });
        } else {
            self.adjust_timers(false);
            outputs.for_each(|(p, colour, stamp)| self.put(p, colour, stamp, false));
        }
        self.interrupt();
        self.adjust_timers(true);
    }

    fn put(&mut self, p: usize, colour: Colour, stamp: f64, returned: bool) {
        let at_head = returned || self.net.places[p].queue == Queue::Lifo;
        let position = if at_head { 0 } else { self.marking[p].len() };
        self.marking[p].insert(position, (colour.clone(), stamp));
        self.arrivals[p] += 1;
        self.arrived.push((p, colour));
    }

    fn interrupt(&mut self) {
        while !self.arrived.is_empty() {
            let (p, colour) = self.arrived.remove(0);
            for t in 0..self.net.transitions.len() {
                for arc in self.arcs(t, ArcKind::Interrupt).filter(|arc| arc.place == p) {
                    let concerned = |Firing { element, .. }: &Firing| {
                        element.0 == t
                            && (arc.terms.is_empty()
                                || self.tokens(arc, element.1).contains(&colour))
                    };
                    if let Some(oldest) = self.running.iter().position(concerned) {
                        for (p, colour) in self.running.remove(oldest).taken {
                            self.put(p, colour, self.now, true);
                        }
                    }
                }
            }
        }
    }

    fn adjust_timers(&mut self, may_start: bool) {
        for element @ (t, vars) in self.elements() {
            let transition = &self.net.transitions[t];
            let (Timing::Race(delay) | Timing::Interval(delay, _)) = transition.timing else {
                continue;
            };
            let wanted = self.degree(element).min(self.servers(t)) as usize;
            let delay = self.number(delay, vars) as f64;
            let (timers, paused) =
                (self.timers.entry(element).or_default(), self.paused.entry(element).or_default());
            while timers.len() > wanted {
                let remaining = timers.pop().unwrap() - self.now;
                paused.extend((transition.memory == Memory::Age).then_some(remaining));
            }
            while may_start && timers.len() < wanted {
                timers.push(self.now + paused.pop().unwrap_or(delay));
            }
        }
    }
}

fn count(colours: impl IntoIterator<Item = Colour>) -> Bag {
    let mut bag = Bag::new();
    for colour in colours {
        *bag.entry(colour).or_default() += 1;
    }
    bag
}
