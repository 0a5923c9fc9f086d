//! Small random nets that use every feature, described so that `reference` can run them without
//! the inscription language. Delays are whole numbers, so that many events coincide.

use proptest::collection::vec;
use proptest::prelude::{Strategy, any};
use proptest::test_runner::{Config, RngAlgorithm, TestError, TestRng, TestRunner};
use rand::{RngExt, SeedableRng};

use crate::lang::Random;
use crate::net::{self, ArcKind, Memory, Net, Queue, Servers, Timing};

/// The values of colour set `C` are 0, 1 and 2.
pub const COLOURS: u64 = 3;

#[derive(Debug)]
pub struct RandomNet {
    pub places: Vec<Place>,
    pub transitions: Vec<Transition>,
}

#[derive(Debug)]
pub struct Place {
    /// How many `C`s a token holds: 0 (plain), 1 or 2.
    pub arity: usize,
    pub initial: Vec<Vec<u64>>,
    pub capacity: Option<u64>,
    pub queue: Queue,
}

#[derive(Debug)]
pub struct Transition {
    pub timing: Timing<Number>,
    pub guard: Option<(Number, bool, Number)>,
    pub priority: i32,
    pub weight: Number,
    /// The number of servers, or `None` for infinitely many.
    pub servers: Option<u32>,
    pub shared: bool,
    pub memory: Memory,
    pub arcs: Vec<Arc>,
}

#[derive(Debug)]
pub struct Arc {
    pub place: usize,
    pub kind: ArcKind,
    /// Pairs of a count and a token. None stands for the whole place.
    pub terms: Vec<(Number, Vec<Number>)>,
    pub delay: u64,
}

#[derive(Clone, Copy, Debug)]
pub enum Number {
    Constant(u64),
    Variable(usize),
    /// The next colour after a variable's.
    Next(usize),
    /// The tokens of a place, modulo 3.
    Tokens(usize),
}

impl Number {
    fn text(self) -> String {
        match self {
            Number::Constant(n) => n.to_string(),
            Number::Variable(v) => format!("x{v}"),
            Number::Next(v) => format!("((x{v} + 1) mod 3)"),
            Number::Tokens(p) => format!("(tokens(P{p}) mod 3)"),
        }
    }
}

pub(crate) fn random_net(seed: u64) -> Net {
    RandomNet::random(seed).net()
}

/// Runs `test` on the same `cases` nets every time, and reports a failing net after shrinking it.
#[track_caller]
pub fn for_random_nets(cases: u32, test: impl Fn(RandomNet)) {
    if let Some((reason, description)) = smallest_failure(cases, test) {
        panic!(
            "{reason}\nThe smallest net that fails:\n{}",
            crate::formats::to_ron(&description.net())
        );
    }
}

/// Each place and transition is built from bytes of its own. Shrinking drops whole elements and
/// lowers their bytes, so every net on the way is one that the generator could have made.
fn smallest_failure(cases: u32, test: impl Fn(RandomNet)) -> Option<(String, RandomNet)> {
    let elements = (vec(vec(any::<u8>(), 16), 1..=4), vec(vec(any::<u8>(), 96), 1..=8));
    let build = |(places, transitions): (Vec<Vec<u8>>, Vec<Vec<u8>>)| {
        let choices = |bytes: Vec<u8>| Choices::Bytes(bytes.into_iter());
        let places: Vec<_> = places.into_iter().map(|bytes| choices(bytes).place()).collect();
        let transitions =
            transitions.into_iter().map(|it| choices(it).transition(&places)).collect();
        RandomNet { places, transitions }
    };
    let config =
        Config { cases, failure_persistence: None, max_shrink_iters: 4000, ..Config::default() };
    let random = TestRng::deterministic_rng(RngAlgorithm::ChaCha);
    let outcome =
        TestRunner::new_with_rng(config, random).run(&elements.prop_map(build), |description| {
            test(description);
            Ok(())
        });
    match outcome {
        Ok(()) => None,
        Err(TestError::Fail(reason, description)) => Some((reason.to_string(), description)),
        Err(TestError::Abort(reason)) => panic!("{reason}"),
    }
}

#[test]
fn a_failing_net_is_shrunk_to_its_cause() {
    let has_reset = |t: &Transition| t.arcs.iter().any(|arc| arc.kind == ArcKind::Reset);
    let failure = smallest_failure(50, |net| assert!(!net.transitions.iter().any(has_reset)));
    let (_, smallest) = failure.unwrap();
    assert_eq!((smallest.places.len(), smallest.transitions.len()), (1, 1));
    assert_eq!(smallest.transitions[0].arcs.len(), 3);
}

/// The source of the generator's choices.
enum Choices {
    Seeded(Random),
    /// A lower byte makes a simpler choice.
    Bytes(std::vec::IntoIter<u8>),
}

impl Choices {
    fn below(&mut self, n: usize) -> usize {
        match self {
            Choices::Seeded(random) => random.random_range(0..n as u32) as usize,
            Choices::Bytes(bytes) => usize::from(bytes.next().unwrap_or(0)) * n / 256,
        }
    }

    fn one_in(&mut self, n: usize) -> bool {
        let hit = if matches!(self, Choices::Seeded(_)) { 0 } else { n - 1 };
        self.below(n) == hit
    }

    fn among<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())]
    }

    fn colour(&mut self) -> Number {
        let (v, c) = (self.below(2), self.below(3) as u64);
        self.among(&[
            Number::Variable(v),
            Number::Variable(v),
            Number::Variable(v),
            Number::Next(v),
            Number::Constant(c),
        ])
    }

    fn number(&mut self, places: usize) -> Number {
        match self.below(8) {
            0 => Number::Tokens(self.below(places)),
            1 => self.colour(),
            _ => Number::Constant(1 + self.below(3) as u64),
        }
    }

    fn place(&mut self) -> Place {
        let arity = self.among(&[0, 0, 1, 1, 2]);
        let initial: Vec<_> = (0..self.below(5))
            .map(|_| (0..arity).map(|_| self.below(3) as u64).collect())
            .collect();
        let capacity = self.one_in(4).then(|| (initial.len() + self.below(3)) as u64);
        let queue = self.among(&[Queue::Any, Queue::Any, Queue::Any, Queue::Fifo, Queue::Lifo]);
        Place { arity, initial, capacity, queue: if arity == 0 { Queue::Any } else { queue } }
    }

    fn arc(&mut self, places: &[Place], kind: ArcKind) -> Arc {
        let place = self.below(places.len());
        let Place { arity, queue, .. } = places[place];
        let whole = match kind {
            ArcKind::Reset => true,
            ArcKind::Inhibitor | ArcKind::Interrupt => {
                self.one_in(2) || arity == 0 && kind == ArcKind::Interrupt
            }
            _ => false,
        };
        // The order in which one arc fills a queue is the language's business.
        let several =
            arity > 0 && self.one_in(5) && (kind != ArcKind::Output || queue == Queue::Any);
        let term = |choices: &mut Self| {
            let count = match choices.below(8) {
                0 => Number::Constant(2),
                1 if arity == 0 => choices.number(places.len()),
                _ => Number::Constant(1),
            };
            (count, (0..arity).map(|_| choices.colour()).collect())
        };
        let terms =
            (0..if whole { 0 } else { 1 + usize::from(several) }).map(|_| term(self)).collect();
        let delay =
            if kind == ArcKind::Output && self.one_in(6) { 1 + self.below(2) as u64 } else { 0 };
        Arc { place, kind, terms, delay }
    }

    fn transition(&mut self, places: &[Place]) -> Transition {
        let number = self.number(places.len());
        let timing = match self.below(10) {
            0 => Timing::Immediate,
            1 => Timing::Stamp(number),
            2..=4 => Timing::Hold(number),
            5 | 6 => Timing::Race(number),
            7 => Timing::Interval(number, number),
            8 => Timing::Rate(number),
            _ => Timing::MassAction(number),
        };
        let mut kinds = vec![ArcKind::Input, ArcKind::Output];
        let extras = [
            (ArcKind::Input, 3),
            (ArcKind::Output, 2),
            (ArcKind::Read, 5),
            (ArcKind::Inhibitor, 6),
            (ArcKind::Reset, 10),
        ];
        kinds.extend(
            extras.into_iter().filter(|(_, odds)| self.one_in(*odds)).map(|(kind, _)| kind),
        );
        let mut arcs: Vec<_> = kinds.into_iter().map(|kind| self.arc(places, kind)).collect();
        let from_queues = arcs
            .iter()
            .filter(|arc| arc.kind == ArcKind::Input && places[arc.place].queue != Queue::Any);
        let ordered = from_queues.map(|arc| arc.terms.len()).sum::<usize>() <= 1;
        if matches!(timing, Timing::Hold(_)) && ordered && self.one_in(2) {
            arcs.push(self.arc(places, ArcKind::Interrupt));
        }
        // An input that may weigh nothing would leave infinitely many servers unbounded.
        let bounded = matches!(arcs[0].terms[0].0, Number::Constant(1..));
        let most = if bounded { None } else { Some(3) };
        Transition {
            guard: self.one_in(3).then(|| {
                let right = if self.one_in(2) {
                    self.colour()
                } else {
                    Number::Tokens(self.below(places.len()))
                };
                (self.colour(), self.one_in(2), right)
            }),
            priority: self.among(&[0, 0, 0, 1, -1]),
            weight: self.number(places.len()),
            servers: self.among(&[Some(1), Some(2), most]),
            shared: false,
            memory: if timing.has_memory() && self.one_in(3) {
                Memory::Age
            } else {
                Memory::Restart
            },
            timing,
            arcs,
        }
    }
}

fn token(parts: impl Iterator<Item = String>) -> String {
    format!("({})", parts.collect::<Vec<_>>().join(", "))
}

impl RandomNet {
    pub fn random(seed: u64) -> Self {
        let mut choices = Choices::Seeded(Random::seed_from_u64(seed));
        let places: Vec<_> = (0..2 + choices.below(3)).map(|_| choices.place()).collect();
        let transitions = (0..3 + choices.below(4)).map(|_| choices.transition(&places)).collect();
        Self { places, transitions }
    }

    /// Lets the bindings of each `Hold` share its servers, and those of each `Rate` one server.
    pub fn with_shared_servers(mut self) -> Self {
        for transition in &mut self.transitions {
            transition.shared = matches!(transition.timing, Timing::Hold(_) | Timing::Rate(_));
            if matches!(transition.timing, Timing::Rate(_)) {
                transition.servers = Some(1);
            }
        }
        self
    }

    /// Puts another net beside this one.
    pub fn append(&mut self, mut other: RandomNet) {
        let by = self.places.len();
        let shift = |number: &mut Number| {
            if let Number::Tokens(place) = number {
                *place += by
            }
        };
        for transition in &mut other.transitions {
            match &mut transition.timing {
                Timing::Immediate => {}
                Timing::Interval(a, b) => [a, b].into_iter().for_each(shift),
                Timing::Stamp(x)
                | Timing::Hold(x)
                | Timing::Race(x)
                | Timing::Rate(x)
                | Timing::MassAction(x) => shift(x),
            }
            shift(&mut transition.weight);
            transition.guard.iter_mut().for_each(|(_, _, right)| shift(right));
            for arc in &mut transition.arcs {
                arc.place += by;
                arc.terms.iter_mut().for_each(|(count, _)| shift(count));
            }
        }
        self.places.append(&mut other.places);
        self.transitions.append(&mut other.transitions);
    }

    pub fn net(&self) -> Net {
        let mut net = Net::default();
        net.declarations =
            "colset C = int with 0..2 timed; colset CC = product C * C timed; var x0, x1 : C;"
                .into();
        let mut places = Vec::new();
        for (i, place) in self.places.iter().enumerate() {
            let tokens = place
                .initial
                .iter()
                .map(|value| format!("1`{}", token(value.iter().map(u64::to_string))));
            places.push(net.add_place(net::Place {
                colour: "C".repeat(place.arity),
                initial: match place.arity {
                    0 => place.initial.len().to_string(),
                    _ => tokens.collect::<Vec<_>>().join(" ++ "),
                },
                capacity: place.capacity.map(|most| most.to_string()),
                queue: place.queue,
                ..net::Place::named(format!("P{i}"))
            }));
        }
        for (i, transition) in self.transitions.iter().enumerate() {
            let id = net.add_transition(transition.drawn(format!("t{i}")));
            for arc in &transition.arcs {
                net.add_arc(net::Arc {
                    inscription: arc.text(),
                    ..net::Arc::new(places[arc.place], id, arc.kind)
                });
            }
        }
        net
    }
}

impl Transition {
    fn drawn(&self, name: String) -> net::Transition {
        let guard = |(a, equal, b): (Number, bool, Number)| {
            format!("{} {} {}", a.text(), if equal { "=" } else { "<>" }, b.text())
        };
        net::Transition {
            timing: match self.timing {
                Timing::Immediate => Timing::Immediate,
                Timing::Stamp(d) => Timing::Stamp(d.text()),
                Timing::Hold(d) => Timing::Hold(d.text()),
                Timing::Race(d) => Timing::Race(d.text()),
                Timing::Interval(a, b) => Timing::Interval(a.text(), b.text()),
                Timing::Rate(r) => Timing::Rate(r.text()),
                Timing::MassAction(r) => Timing::MassAction(r.text()),
            },
            guard: self.guard.map(guard).unwrap_or_default(),
            priority: self.priority,
            weight: self.weight.text(),
            servers: Some(self.servers.map_or(Servers::Infinite, Servers::count)),
            shared: self.shared,
            memory: self.memory,
            ..net::Transition::named(name)
        }
    }
}

impl Arc {
    fn text(&self) -> String {
        let term = |(count, value): &(Number, Vec<Number>)| match value.len() {
            0 => count.text(),
            _ => format!("{}`{}", count.text(), token(value.iter().map(|part| part.text()))),
        };
        let sum = self.terms.iter().map(term).collect::<Vec<_>>().join(" ++ ");
        if self.delay > 0 { format!("({sum}) @+ {}", self.delay) } else { sum }
    }
}
