//! The elements of a page: places, transitions, arcs, instances, notes and frames. An empty
//! inscription always stands for the default.

use std::collections::BTreeMap;

use super::{ModuleId, PlaceId, Point, TransitionId};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Place {
    pub name: String,
    /// Free text shown instead of the name.
    pub label: String,
    /// The name of a colour set; empty for a plain place.
    pub colour: String,
    pub initial: String,
    /// A whole number or a constant expression; `None` sets no limit.
    pub capacity: Option<String>,
    pub queue: Queue,
    /// The direction, if this place joins its module to the page that uses it.
    pub port: Option<Port>,
    /// Places with the same non-empty fusion name, on any page, are one place.
    pub fusion: String,
    /// The centre. `None` until the net has been laid out.
    pub at: Option<Point>,
    /// The offset from the centre to the label's centre. `None` lets the drawing choose.
    pub label_offset: Option<Point>,
}

/// Which tokens of a coloured place can be taken.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Queue {
    #[default]
    Any,
    Fifo,
    Lifo,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Port {
    In,
    Out,
    InOut,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Transition {
    pub name: String,
    pub label: String,
    pub timing: Timing,
    pub guard: String,
    /// Code that computes further variables, once for each firing.
    pub action: String,
    pub priority: i32,
    pub weight: String,
    /// How many firings or timers can overlap. `None` takes the timing's default.
    pub servers: Option<Servers>,
    /// Whether all bindings share the servers, and with them a rate. Otherwise each has its own.
    pub shared: bool,
    pub memory: Memory,
    pub at: Option<Point>,
    pub label_offset: Option<Point>,
    /// Degrees clockwise from an upright bar.
    pub rotation: i16,
}

/// How a transition spends time. The document holds expressions as text; the engine holds the
/// same shape compiled.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Timing<E = String> {
    #[default]
    Immediate,
    Stamp(E),
    Hold(E),
    Race(E),
    Interval(E, E),
    Rate(E),
    MassAction(E),
}

impl<E> Timing<E> {
    pub fn map<F>(&self, mut convert: impl FnMut(&E) -> F) -> Timing<F> {
        match self {
            Timing::Immediate => Timing::Immediate,
            Timing::Stamp(delay) => Timing::Stamp(convert(delay)),
            Timing::Hold(delay) => Timing::Hold(convert(delay)),
            Timing::Race(delay) => Timing::Race(convert(delay)),
            Timing::Interval(from, to) => Timing::Interval(convert(from), convert(to)),
            Timing::Rate(rate) => Timing::Rate(convert(rate)),
            Timing::MassAction(rate) => Timing::MassAction(convert(rate)),
        }
    }

    pub fn default_servers(&self) -> Servers {
        match self {
            Timing::Race(_) | Timing::Interval(..) | Timing::Rate(_) => Servers::count(1),
            _ => Servers::Infinite,
        }
    }

    /// Whether `servers` means anything: firings or timers can overlap.
    pub fn has_servers(&self) -> bool {
        matches!(self, Timing::Hold(_) | Timing::Race(_) | Timing::Interval(..) | Timing::Rate(_))
    }

    /// Whether `memory` means anything: a timer has a remaining time worth keeping.
    pub fn has_memory(&self) -> bool {
        matches!(self, Timing::Race(_) | Timing::Interval(..))
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Servers {
    /// A whole number or a constant expression.
    Count(String),
    Infinite,
}

impl Servers {
    pub fn count(count: u32) -> Self {
        Self::Count(count.to_string())
    }
}

/// What becomes of a timer whose binding is disabled.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Memory {
    #[default]
    Restart,
    Age,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Arc {
    pub place: PlaceId,
    pub transition: TransitionId,
    pub kind: ArcKind,
    pub inscription: String,
    /// The bend points, from tail to head.
    pub bends: Vec<Point>,
    /// Whether the arc passes its bends smoothly.
    pub curved: bool,
    /// The offset from the middle of the arc to the inscription's centre.
    pub label_offset: Option<Point>,
}

/// What an arc does. Every kind but `Output` runs from the place to the transition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ArcKind {
    Input,
    Output,
    Read,
    Inhibitor,
    Reset,
    Interrupt,
}

/// One use of a module.
#[derive(Clone, Debug, PartialEq)]
pub struct Instance {
    pub name: String,
    pub label: String,
    pub module: ModuleId,
    /// For each joined port of the module, the place on this page that it stands for.
    pub sockets: BTreeMap<PlaceId, PlaceId>,
    pub at: Option<Point>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Note {
    pub text: String,
    /// The top left corner.
    pub at: Point,
    /// The width at which lines wrap. `None` takes the usual width.
    pub width: Option<f32>,
}

/// A titled rectangle behind part of the drawing.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Frame {
    pub title: String,
    /// The top left corner.
    pub at: Point,
    pub size: Point,
}

impl Place {
    pub fn named(name: impl Into<String>) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    pub(super) fn same_meaning(&self, other: &Self) -> bool {
        // Every field is listed, so that a new one cannot be forgotten here.
        let Self {
            name,
            colour,
            initial,
            capacity,
            queue,
            port,
            fusion,
            label: _,
            at: _,
            label_offset: _,
        } = self;
        (name, colour, initial, fusion)
            == (&other.name, &other.colour, &other.initial, &other.fusion)
            && (capacity, *queue, *port) == (&other.capacity, other.queue, other.port)
    }
}

impl Transition {
    pub fn named(name: impl Into<String>) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    pub(super) fn same_meaning(&self, other: &Self) -> bool {
        let Self {
            name,
            timing,
            guard,
            action,
            priority,
            weight,
            servers,
            shared,
            memory,
            label: _,
            at: _,
            label_offset: _,
            rotation: _,
        } = self;
        (name, guard, action, weight) == (&other.name, &other.guard, &other.action, &other.weight)
            && (timing, servers) == (&other.timing, &other.servers)
            && (*priority, *shared, *memory) == (other.priority, other.shared, other.memory)
    }

    /// Returns the servers that apply: the transition's own if its timing has servers, and
    /// otherwise the timing's default.
    pub fn effective_servers(&self) -> Servers {
        match &self.servers {
            Some(servers) if self.timing.has_servers() => servers.clone(),
            _ => self.timing.default_servers(),
        }
    }
}

impl Arc {
    pub fn new(place: PlaceId, transition: TransitionId, kind: ArcKind) -> Self {
        Self {
            place,
            transition,
            kind,
            inscription: String::new(),
            bends: Vec::new(),
            curved: false,
            label_offset: None,
        }
    }

    pub(super) fn same_meaning(&self, other: &Self) -> bool {
        let Self { place, transition, kind, inscription, bends: _, curved: _, label_offset: _ } =
            self;
        (*place, *transition, *kind) == (other.place, other.transition, other.kind)
            && *inscription == other.inscription
    }
}

impl Instance {
    pub(super) fn same_meaning(&self, other: &Self) -> bool {
        let Self { name, module, sockets, label: _, at: _ } = self;
        (name, module, sockets) == (&other.name, &other.module, &other.sockets)
    }
}
