//! The series of a run: every place, every transition, and the colours that were asked for.

use super::replay::Mark;
use super::track::Track;
use crate::engine::{Advance, Model, Onlooker, PlaceIx, Simulation, TransitionIx};
use crate::lang::{Elements, Scope, Value};
use crate::net::Series;

/// Shared among the places and transitions: 50 MB.
const BUCKETS: usize = 1 << 20;

/// Something that can be plotted.
#[derive(Clone, Debug, PartialEq)]
pub enum Quantity {
    Tokens(PlaceIx),
    TokensOf(PlaceIx, Value),
    /// Counted from the start.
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

    /// `None` if the net has no such place, or the place no such colour.
    pub fn of(model: &Model, series: &Series) -> Option<Self> {
        let place = model.place_named(&series.place)?;
        let Some(text) = &series.colour else { return Some(Self::Tokens(place)) };
        let colour = model.places[place].colour.as_ref()?;
        let value = Scope::new(&model.declarations, &NoElements).value(text, colour).ok()?;
        Some(Self::TokensOf(place, value.constant()?.clone()))
    }
}

/// A colour is a constant, so it names nothing in the net.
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
    /// How far it has come, while it is still being worked out for the past.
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

    pub fn of_mark(self, mark: Mark) -> f64 {
        match self {
            Self::Time => mark.time,
            Self::Steps => mark.steps as f64,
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
    /// For a simulation that has not yet moved.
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
    /// The buckets of a track that nobody is looking at.
    share: usize,
    watched: Vec<Quantity>,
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
            watched: Vec::new(),
        }
    }

    /// Forgets what came after the moment at which `simulation` stands.
    pub fn truncate(&mut self, simulation: &Simulation) {
        let (at, model) = (self.axis.position(simulation), simulation.model());
        model.place_indices().for_each(|p| self.places[p].truncate(at, simulation.tokens(p)));
        for t in model.transition_indices() {
            self.transitions[t].truncate(at, simulation.firings(t));
        }
        for ColourTrack { place, value, track } in &mut self.colours {
            track.truncate(at, simulation.tokens_of(*place, value));
        }
    }

    /// Makes do with one part in so many of the buckets, for the tracks that nobody is looking at.
    pub fn share_with(&mut self, parts: usize) {
        self.share = share((self.places.len() + self.transitions.len()) * parts);
        let places = (0..self.places.len()).map(|p| Quantity::Tokens(PlaceIx::new(p)));
        let firings = (0..self.transitions.len()).map(|t| Quantity::Firings(TransitionIx::new(t)));
        for quantity in places.chain(firings) {
            if !self.watched.contains(&quantity) {
                self.resize(&quantity, self.share);
            }
        }
    }

    /// Gives these the finest resolution from now on, and returns the colours it has no track for.
    pub fn watch(&mut self, quantities: Vec<Quantity>) -> Vec<(PlaceIx, Value)> {
        for dropped in std::mem::take(&mut self.watched).iter().filter(|q| !quantities.contains(q))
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
        self.watched = quantities;
        missing
    }

    fn resize(&mut self, quantity: &Quantity, capacity: usize) {
        match *quantity {
            Quantity::Tokens(place) => self.places[place].set_capacity(capacity),
            Quantity::Firings(transition) => self.transitions[transition].set_capacity(capacity),
            Quantity::TokensOf(..) => {}
        }
    }

    /// Those that are watched and up to date.
    pub fn curves(&self) -> Vec<Curve> {
        let whole = self.watched.iter().filter_map(|quantity| {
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

impl Onlooker for Recorder {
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

    /// Such a net has time and no colours.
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
