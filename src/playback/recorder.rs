//! Records a time series for every place and transition of a run, and for the colours that are
//! plotted.

use super::replay::RunPosition;
use super::track::Track;
use crate::engine::{Advance, Model, PlaceIx, RunObserver, Simulation, TransitionIx};
use crate::lang::{Elements, Scope, Value};
use crate::net::Series;

/// The buckets that all places and transitions share, which take 50 MB.
const BUCKETS: usize = 1 << 20;

/// Something that can be plotted.
#[derive(Clone, Debug, PartialEq)]
pub enum Quantity {
    Tokens(PlaceIx),
    TokensOf(PlaceIx, Value),
    /// The firings since the start of the run.
    Firings(TransitionIx),
}

impl Quantity {
    pub fn value_in(&self, simulation: &Simulation) -> u64 {
        match self {
            Self::Tokens(place) => simulation.tokens(*place),
            Self::TokensOf(place, value) => simulation.tokens_of(*place, value),
            Self::Firings(transition) => simulation.firings(*transition),
        }
    }

    /// Looks up a series. Returns `None` if the net has no such place, or the place no such colour.
    pub fn of(model: &Model, series: &Series) -> Option<Self> {
        let place = model.place_named(&series.place)?;
        let Some(text) = &series.colour else { return Some(Self::Tokens(place)) };
        let colour = model.places[place].colour.as_ref()?;
        let value = Scope::new(&model.declarations, &NoElements).value(text, colour).ok()?;
        Some(Self::TokensOf(place, value.constant()?.clone()))
    }
}

/// An empty set of net elements, since a colour is a constant and names none.
struct NoElements;

impl Elements for NoElements {
    fn place(&self, _: &str) -> Option<(usize, Option<&str>)> {
        None
    }

    fn transition(&self, _: &str) -> Option<usize> {
        None
    }

    fn place_names(&self) -> Vec<&str> {
        Vec::new()
    }

    fn transition_names(&self) -> Vec<&str> {
        Vec::new()
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Curve {
    pub quantity: Quantity,
    pub track: Track,
    /// How far the curve is known, while its past is still being replayed.
    pub known_until: Option<f64>,
}

/// What a run is plotted against.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    Time,
    Steps,
}

impl Axis {
    pub fn of(model: &Model) -> Self {
        if model.is_timed() { Self::Time } else { Self::Steps }
    }

    pub fn coordinate(self, position: RunPosition) -> f64 {
        match self {
            Self::Time => position.time,
            Self::Steps => position.steps as f64,
        }
    }

    #[inline]
    pub fn position(self, simulation: &Simulation) -> f64 {
        match self {
            Self::Time => simulation.time(),
            Self::Steps => simulation.steps() as f64,
        }
    }
}

/// The tokens of one value in one place.
#[derive(Clone, Debug)]
pub struct ColourTrack {
    place: PlaceIx,
    value: Value,
    track: Track,
}

impl ColourTrack {
    /// Starts a track for a simulation that has not yet moved.
    pub fn new(simulation: &Simulation, place: PlaceIx, value: Value) -> Self {
        Self { track: Track::new(simulation.tokens_of(place, &value), Track::FINE), place, value }
    }

    pub fn record(&mut self, simulation: &Simulation, at: f64) {
        if simulation.touched().contains(&self.place) {
            self.track.record(at, simulation.tokens_of(self.place, &self.value));
        }
    }

    pub fn curve(&self, known_until: Option<f64>) -> Curve {
        let quantity = Quantity::TokensOf(self.place, self.value.clone());
        Curve { quantity, track: self.track.clone(), known_until }
    }

    pub fn is(&self, quantity: &Quantity) -> bool {
        matches!(quantity, Quantity::TokensOf(p, v) if (*p, v) == (self.place, &self.value))
    }
}

#[derive(Clone, Debug)]
pub struct Recorder {
    pub axis: Axis,
    places: Vec<Track>,
    transitions: Vec<Track>,
    pub colours: Vec<ColourTrack>,
    /// The number of buckets for each track that is not plotted.
    share: usize,
    plotted: Vec<Quantity>,
}

fn share(tracks: usize) -> usize {
    (BUCKETS / tracks.max(1)).min(Track::FINE)
}

impl Recorder {
    pub fn new(simulation: &Simulation) -> Self {
        let model = simulation.model();
        let share = share(model.places.len() + model.transitions.len());
        let places = model.place_indices().map(|p| Track::new(simulation.tokens(p), share));
        Self {
            axis: Axis::of(model),
            places: places.collect(),
            transitions: vec![Track::new(0, share); model.transitions.len()],
            colours: Vec::new(),
            share,
            plotted: Vec::new(),
        }
    }

    /// Discards everything after the moment at which `simulation` stands.
    pub fn truncate(&mut self, simulation: &Simulation) {
        let at = self.axis.position(simulation);
        let model = simulation.model();
        model.place_indices().for_each(|p| self.places[p].truncate(at, simulation.tokens(p)));
        for t in model.transition_indices() {
            self.transitions[t].truncate(at, simulation.firings(t));
        }
        for ColourTrack { place, value, track } in &mut self.colours {
            track.truncate(at, simulation.tokens_of(*place, value));
        }
    }

    /// Limits the tracks that are not plotted to `1 / parts` of their usual buckets.
    pub fn share_with(&mut self, parts: usize) {
        self.share = share((self.places.len() + self.transitions.len()) * parts);
        let places = (0..self.places.len()).map(|p| Quantity::Tokens(PlaceIx::new(p)));
        let firings = (0..self.transitions.len()).map(|t| Quantity::Firings(TransitionIx::new(t)));
        for quantity in places.chain(firings) {
            if !self.plotted.contains(&quantity) {
                self.resize(&quantity, self.share);
            }
        }
    }

    /// Records these quantities at the finest resolution from now on, and returns the colours that
    /// have no track yet.
    pub fn set_plotted(&mut self, quantities: Vec<Quantity>) -> Vec<(PlaceIx, Value)> {
        for dropped in std::mem::take(&mut self.plotted).iter().filter(|q| !quantities.contains(q))
        {
            self.resize(dropped, self.share);
        }
        self.colours.retain(|colour| quantities.iter().any(|quantity| colour.is(quantity)));
        let mut missing = Vec::new();
        for quantity in &quantities {
            self.resize(quantity, Track::FINE);
            if let Quantity::TokensOf(place, value) = quantity
                && !self.colours.iter().any(|colour| colour.is(quantity))
            {
                missing.push((*place, value.clone()));
            }
        }
        self.plotted = quantities;
        missing
    }

    fn resize(&mut self, quantity: &Quantity, capacity: usize) {
        match *quantity {
            Quantity::Tokens(place) => self.places[place].set_capacity(capacity),
            Quantity::Firings(transition) => self.transitions[transition].set_capacity(capacity),
            Quantity::TokensOf(..) => {}
        }
    }

    /// The curves that are plotted and up to date.
    pub fn curves(&self) -> Vec<Curve> {
        let whole = self.plotted.iter().filter_map(|quantity| {
            let track = match *quantity {
                Quantity::Tokens(place) => &self.places[place],
                Quantity::Firings(transition) => &self.transitions[transition],
                Quantity::TokensOf(..) => return None,
            };
            Some(Curve { quantity: quantity.clone(), track: track.clone(), known_until: None })
        });
        whole.chain(self.colours.iter().map(|colour| colour.curve(None))).collect()
    }
}

impl RunObserver for Recorder {
    #[inline]
    fn moved(&mut self, simulation: &Simulation, progress: Advance) {
        let at = self.axis.position(simulation);
        if let Advance::Stepped(t) = progress {
            self.transitions[t].record(at, simulation.firings(t));
        }
        for &place in simulation.touched() {
            self.places[place].record(at, simulation.tokens(place));
        }
        for colour in &mut self.colours {
            colour.record(simulation, at);
        }
    }

    /// A reaction network is always timed and has no colours, so this needs no other axis or
    /// tracks.
    #[inline]
    fn reacted(
        &mut self,
        now: f64,
        transition: TransitionIx,
        firings: u64,
        tokens: impl Iterator<Item = (PlaceIx, u64)>,
    ) {
        self.transitions[transition].record(now, firings);
        tokens.for_each(|(place, count)| self.places[place].record(now, count));
    }
}
