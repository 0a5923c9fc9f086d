//! The syntax tree of a file. Each `at` is a byte offset in its text.

use std::fmt;

#[derive(Clone, Debug)]
pub struct Statement {
    pub at: usize,
    pub directive: Directive,
}

#[derive(Clone, Debug)]
pub enum Directive {
    Net(Description),
    Mark(Vec<Tokens>),
    Simulate(Formula),
    Simres,
    Comp(Formula),
    Var(Vec<String>),
    Assign(String, Formula),
    /// `conf` or `noconf`.
    Conf(bool),
    Dlimit(u64),
    Decomp,
}

impl Directive {
    pub fn name(&self) -> &'static str {
        match self {
            Self::Net(_) => "net",
            Self::Mark(_) => "mark",
            Self::Simulate(_) => "simulate",
            Self::Simres => "simres",
            Self::Comp(_) => "comp",
            Self::Var(_) => "var",
            Self::Assign(..) => ":=",
            Self::Conf(true) => "conf",
            Self::Conf(false) => "noconf",
            Self::Dlimit(_) => "dlimit",
            Self::Decomp => "decomp",
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Description {
    /// The colours that were declared before the net.
    pub colours: Vec<String>,
    pub transitions: Vec<Transition>,
    pub marking: Vec<Tokens>,
}

/// The number or name of a place, transition or occurrence.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Id {
    Number(u64),
    Name(String),
}

impl fmt::Display for Id {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Name(name) => name.fmt(f),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Transition {
    pub id: Id,
    /// The occurrences, at least one, each with what it inherits from the transition filled in.
    pub occurrences: Vec<Occurrence>,
}

#[derive(Clone, Debug)]
pub struct Occurrence {
    /// The id, or `None` where a transition lists its arcs itself.
    pub id: Option<Id>,
    /// The type, or `None` if neither the occurrence, its transition nor the net has one.
    pub distribution: Option<Distribution>,
    pub time: Ratio,
    pub weight: Weight,
    pub arcs: Vec<(ArcRole, Tokens)>,
}

/// How firing times are distributed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Distribution {
    Constant,
    Exponential,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum ArcRole {
    Input,
    Inhibitor,
    Interrupt,
    Output,
}

/// A number as written: `9/10` stays a fraction.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ratio(pub f64, pub f64);

impl Ratio {
    pub fn value(self) -> f64 {
        self.0 / self.1
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Weight {
    Fixed(Ratio),
    Marking(Slot),
}

/// A place, or one colour in it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Slot {
    pub place: Id,
    pub colour: Option<String>,
}

impl fmt::Display for Slot {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match &self.colour {
            Some(colour) => write!(f, "{}:{colour}", self.place),
            None => self.place.fmt(f),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Tokens {
    pub slot: Slot,
    pub count: u64,
}

/// A transition, or one occurrence of it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Firing {
    pub transition: Id,
    pub occurrence: Option<Id>,
}

impl fmt::Display for Firing {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match &self.occurrence {
            Some(occurrence) => write!(f, "{}.{occurrence}", self.transition),
            None => self.transition.fmt(f),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Formula {
    pub text: String,
    /// The terms with their offsets, in postfix order so that evaluation needs no recursion.
    pub terms: Vec<(usize, Term)>,
}

#[derive(Clone, Debug)]
pub enum Term {
    Number(f64),
    Variable(String),
    SimulationTime,
    OfFiring(FiringStatistic, Firing),
    OfSlot(SlotStatistic, Slot),
    Operator(Operator),
}

#[derive(Clone, Copy, Debug)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
}

/// The statistics `t`, `n`, `f` and `p` of a transition.
#[derive(Clone, Copy, Debug)]
pub enum FiringStatistic {
    TotalTime,
    Count,
    FiringTime,
    Weight,
}

/// The statistics `t`, `n` and `m` of a place.
#[derive(Clone, Copy, Debug)]
pub enum SlotStatistic {
    TotalTime,
    Count,
    Marking,
}
