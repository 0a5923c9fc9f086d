//! A net's monitors, measures, studies, plots and conflict policy. Elements are given by name,
//! qualified with their instances where they sit in a module (`left.Busy`).

/// An expression evaluated just before each firing of some transitions.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Monitor {
    pub name: String,
    pub on: Vec<String>,
    pub value: String,
    /// Only the firings for which this holds are observed. An empty condition admits all.
    pub condition: String,
    /// Firings that agree on this expression also get statistics of their own, unless it is empty.
    pub group: String,
}

impl Monitor {
    /// Returns the texts that are in the inscription language.
    pub fn inscriptions_mut(&mut self) -> [&mut String; 3] {
        [&mut self.value, &mut self.condition, &mut self.group]
    }
}

/// A formula over the statistics of a finished run.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Measure {
    pub name: String,
    pub value: String,
}

/// A named experiment: how to run the net, and what to plot. It has no bearing on the net's
/// meaning.
#[derive(Clone, Debug, PartialEq)]
pub struct Study {
    pub name: String,
    pub settings: RunSettings,
    /// The places whose trajectories are plotted. `None` leaves the choice to the window.
    pub places: Option<Vec<String>>,
    pub band: Band,
    pub sweep: Option<Sweep>,
}

/// How long an experiment runs, and how often.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RunSettings {
    pub length: Length,
    pub warm_up: f64,
    pub replications: u64,
    pub seed: u64,
}

impl RunSettings {
    pub const DEFAULT_REPLICATIONS: u64 = 20;
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Length {
    Time(f64),
    Steps(u64),
}

/// The band that is drawn around a mean trajectory.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Band {
    #[default]
    Interval,
    Deviation,
}

/// Evenly spaced values of a `val`, and what to plot against them.
#[derive(Clone, Debug, PartialEq)]
pub struct Sweep {
    pub constant: String,
    pub from: f64,
    pub to: f64,
    pub points: usize,
    /// One statistic as a measure writes it, such as `mean(Waiting)`, or empty for the default.
    pub statistic: String,
    /// A colour, binding or group as the results label it, or empty for the whole element.
    pub component: String,
    /// A formula of the constants, to compare the statistic with.
    pub formula: String,
}

impl Sweep {
    pub const POINTS: std::ops::RangeInclusive<usize> = 2..=201;
}

/// The curves shown when the net is played. `None` leaves the choice to the window.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Plots {
    pub markings: Option<Vec<Series>>,
    pub throughput: Option<Vec<String>>,
    /// The width of the sliding throughput window, in model time.
    pub window: Option<f64>,
    pub phase: Option<Phase>,
}

/// The places along the axes of the phase plot.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Phase {
    pub x: String,
    pub y: String,
}

/// The tokens of a place, or only those of one colour.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Series {
    pub place: String,
    /// A token value as an inscription would give it.
    pub colour: Option<String>,
}

/// Decides which binding fires when bindings of the same group and priority compete.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Policy {
    /// A random choice, in proportion to the weights.
    #[default]
    Random,
    OldestFirst,
    Ask,
    /// The set of firings with the best score. An empty score adds up the weights, and an empty
    /// margin is 0.
    Supervisor {
        score: String,
        margin: String,
    },
}
