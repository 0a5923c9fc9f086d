//! The builders of the places, transitions and arcs from which a net is made.

use crate::net::{self, ArcKind, Memory, Point, Queue, Servers, Timing};

/// A place, for [`Net::from_lists`](crate::Net::from_lists).
#[derive(Clone, Debug)]
#[must_use]
pub struct Place(pub(super) net::Place);

impl Place {
    /// An empty, plain place.
    pub fn new(name: impl Into<String>) -> Self {
        Self(net::Place::named(name))
    }

    /// Sets the colour set: a declared one, or a base type such as `int`.
    pub fn colour(self, name: impl Into<String>) -> Self {
        Self(net::Place { colour: name.into(), ..self.0 })
    }

    /// Sets the initial marking, such as `3` or ``2`a ++ 1`b``.
    pub fn initial(self, marking: impl Into<String>) -> Self {
        Self(net::Place { initial: marking.into(), ..self.0 })
    }

    /// Blocks a firing that would leave more tokens than this.
    pub fn capacity(self, tokens: u64) -> Self {
        Self(net::Place { capacity: Some(tokens.to_string()), ..self.0 })
    }

    /// Makes the place a queue, from which only the oldest token can be taken.
    pub fn fifo(self) -> Self {
        Self(net::Place { queue: Queue::Fifo, ..self.0 })
    }

    /// Makes the place a stack, from which only the newest token can be taken.
    pub fn lifo(self) -> Self {
        Self(net::Place { queue: Queue::Lifo, ..self.0 })
    }

    /// Puts the place in a fusion set, whose places are all one place.
    pub fn fusion(self, set: impl Into<String>) -> Self {
        Self(net::Place { fusion: set.into(), ..self.0 })
    }

    /// Sets the text that the window shows instead of the name.
    pub fn label(self, text: impl Into<String>) -> Self {
        Self(net::Place { label: text.into(), ..self.0 })
    }

    /// Sets the position in the drawing. The window lays out the nodes that have none.
    pub fn at(self, x: f32, y: f32) -> Self {
        Self(net::Place { at: Some(Point::new(x, y)), ..self.0 })
    }
}

/// A transition, for [`Net::from_lists`](crate::Net::from_lists). It has one timing: the last given.
#[derive(Clone, Debug)]
#[must_use]
pub struct Transition(pub(super) net::Transition);

impl Transition {
    /// An immediate transition.
    pub fn new(name: impl Into<String>) -> Self {
        Self(net::Transition::named(name))
    }

    /// Makes a firing take no time, with its outputs ready `delay` later.
    pub fn stamp(self, delay: impl Into<String>) -> Self {
        self.timing(Timing::Stamp(delay.into()))
    }

    /// Makes a firing take its inputs at once, and put its outputs `delay` later.
    pub fn hold(self, delay: impl Into<String>) -> Self {
        self.timing(Timing::Hold(delay.into()))
    }

    /// Makes enabling start a timer of `delay`. The tokens stay until it runs out.
    pub fn race(self, delay: impl Into<String>) -> Self {
        self.timing(Timing::Race(delay.into()))
    }

    /// Sets a race that may fire from `earliest` and must fire by `latest`, which may be `inf`.
    pub fn interval(self, earliest: impl Into<String>, latest: impl Into<String>) -> Self {
        self.timing(Timing::Interval(earliest.into(), latest.into()))
    }

    /// Sets an exponential race, whose rate follows the marking.
    pub fn rate(self, rate: impl Into<String>) -> Self {
        self.timing(Timing::Rate(rate.into()))
    }

    /// Sets a rate of `constant` times the number of ways to choose the inputs.
    pub fn mass_action(self, constant: impl Into<String>) -> Self {
        self.timing(Timing::MassAction(constant.into()))
    }

    /// Sets the condition that a binding must meet.
    pub fn guard(self, condition: impl Into<String>) -> Self {
        Self(net::Transition { guard: condition.into(), ..self.0 })
    }

    /// Computes further variables once for each firing, as in `d = exponential(2.0)`.
    pub fn action(self, assignments: impl Into<String>) -> Self {
        Self(net::Transition { action: assignments.into(), ..self.0 })
    }

    /// Sets the priority. The highest fires first, and the default is 0.
    pub fn priority(self, priority: i32) -> Self {
        Self(net::Transition { priority, ..self.0 })
    }

    /// Sets a binding's weight in a conflict. The default is 1.
    pub fn weight(self, weight: impl Into<String>) -> Self {
        Self(net::Transition { weight: weight.into(), ..self.0 })
    }

    /// Bounds the overlapping firings or timers of one binding. The default is 1 for a race.
    pub fn servers(self, count: u32) -> Self {
        Self(net::Transition { servers: Some(Servers::count(count)), ..self.0 })
    }

    /// Allows any number of overlapping firings or timers, the default for [`hold`](Self::hold).
    pub fn infinite_servers(self) -> Self {
        Self(net::Transition { servers: Some(Servers::Infinite), ..self.0 })
    }

    /// Makes a timer keep its remaining time while its binding is disabled.
    pub fn age_memory(self) -> Self {
        Self(net::Transition { memory: Memory::Age, ..self.0 })
    }

    /// Sets the text that the window shows instead of the name.
    pub fn label(self, text: impl Into<String>) -> Self {
        Self(net::Transition { label: text.into(), ..self.0 })
    }

    /// Sets the position in the drawing. The window lays out the nodes that have none.
    pub fn at(self, x: f32, y: f32) -> Self {
        Self(net::Transition { at: Some(Point::new(x, y)), ..self.0 })
    }

    fn timing(self, timing: Timing) -> Self {
        Self(net::Transition { timing, ..self.0 })
    }
}

/// An arc between two named nodes, for [`Net::from_lists`](crate::Net::from_lists).
#[derive(Clone, Debug)]
#[must_use]
pub struct Arc {
    pub(super) from: String,
    pub(super) to: String,
    /// The kind, or `None` for an input or output arc, which its ends tell apart.
    pub(super) kind: Option<ArcKind>,
    pub(super) inscription: String,
}

impl Arc {
    /// An input or an output arc, of weight 1.
    pub fn new(from: impl Into<String>, to: impl Into<String>) -> Self {
        Self { from: from.into(), to: to.into(), kind: None, inscription: String::new() }
    }

    /// A read arc: the transition needs the tokens, and leaves them in the place.
    pub fn read(place: impl Into<String>, transition: impl Into<String>) -> Self {
        Self { kind: Some(ArcKind::Read), ..Self::new(place, transition) }
    }

    /// An inhibitor arc: the place must hold fewer tokens than the inscription.
    pub fn inhibitor(place: impl Into<String>, transition: impl Into<String>) -> Self {
        Self { kind: Some(ArcKind::Inhibitor), ..Self::new(place, transition) }
    }

    /// A reset arc: a firing empties the place.
    pub fn reset(place: impl Into<String>, transition: impl Into<String>) -> Self {
        Self { kind: Some(ArcKind::Reset), ..Self::new(place, transition) }
    }

    /// An interrupt arc: each token arriving in the place stops the oldest running firing.
    pub fn interrupt(place: impl Into<String>, transition: impl Into<String>) -> Self {
        Self { kind: Some(ArcKind::Interrupt), ..Self::new(place, transition) }
    }

    /// Sets the arc's weight, or the coloured tokens that it carries.
    pub fn inscription(self, text: impl Into<String>) -> Self {
        Self { inscription: text.into(), ..self }
    }
}
