//! The file as serde reads it. These types are the format: they stay as they are when the
//! document's change.

use std::borrow::Cow;
use std::fmt;

use serde::Deserialize;
use serde::de::{Deserializer, MapAccess, Visitor};

use super::count::Count;
use super::study::schema::{Measure, Monitor, Plots, Study};
use super::teaching::schema::{Answer, Exercise, Scene};
use crate::formats::{COORDINATE_LIMIT, version};

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub struct Net<'a> {
    #[serde(rename = "format")]
    pub _format: Version,
    pub name: String,
    pub description: String,
    pub declarations: String,
    pub places: Vec<Place<'a>>,
    pub transitions: Vec<Transition<'a>>,
    pub arcs: Vec<Arc<'a>>,
    pub instances: Vec<Instance<'a>>,
    pub notes: Vec<Note>,
    pub frames: Vec<Frame>,
    pub modules: Vec<Module<'a>>,
    pub policy: Policy,
    pub monitors: Vec<Monitor>,
    pub measures: Vec<Measure>,
    pub plots: Plots,
    pub studies: Vec<Study<'a>>,
    pub scenes: Vec<Scene>,
    pub exercises: Vec<Exercise<'a>>,
    pub answers: Pairs<Name<'a>, Answer>,
    pub handout: Option<Box<Net<'a>>>,
    pub handed_out: Vec<Net<'a>>,
}

/// What every version of the format has in common.
#[derive(Deserialize)]
#[serde(rename = "Net")]
pub struct Header {
    #[serde(rename = "format")]
    _format: Version,
}

/// A module. It repeats the page's fields, because serde cannot both flatten and refuse unknown
/// fields.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub struct Module<'a> {
    pub name: Name<'a>,
    #[serde(default)]
    pub places: Vec<Place<'a>>,
    #[serde(default)]
    pub transitions: Vec<Transition<'a>>,
    #[serde(default)]
    pub arcs: Vec<Arc<'a>>,
    #[serde(default)]
    pub instances: Vec<Instance<'a>>,
    #[serde(default)]
    pub notes: Vec<Note>,
    #[serde(default)]
    pub frames: Vec<Frame>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub struct Place<'a> {
    pub name: Name<'a>,
    #[serde(default)]
    pub label: String,
    #[serde(default)]
    pub colour: String,
    #[serde(default)]
    pub initial: String,
    pub capacity: Option<Count>,
    pub queue: Option<Queue>,
    pub port: Option<Port>,
    #[serde(default)]
    pub fusion: String,
    pub at: Option<Point>,
    pub label_offset: Option<Point>,
}

#[derive(Deserialize)]
pub enum Queue {
    Any,
    Fifo,
    Lifo,
}

#[derive(Deserialize)]
pub enum Port {
    In,
    Out,
    InOut,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub struct Transition<'a> {
    pub name: Name<'a>,
    #[serde(default)]
    pub label: String,
    pub timing: Option<Timing>,
    #[serde(default)]
    pub guard: String,
    #[serde(default)]
    pub action: String,
    #[serde(default)]
    pub priority: i32,
    #[serde(default)]
    pub weight: String,
    pub servers: Option<Servers>,
    #[serde(default)]
    pub shared: bool,
    pub memory: Option<Memory>,
    pub at: Option<Point>,
    pub label_offset: Option<Point>,
    #[serde(default)]
    pub rotation: i16,
}

#[derive(Deserialize)]
pub enum Timing {
    Immediate,
    Stamp(String),
    Hold(String),
    Race(String),
    Interval(String, String),
    Rate(String),
    MassAction(String),
}

#[derive(Deserialize)]
pub enum Servers {
    Count(Count),
    Infinite,
}

#[derive(Deserialize)]
pub enum Memory {
    Restart,
    Age,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub struct Arc<'a> {
    pub from: Name<'a>,
    pub to: Name<'a>,
    #[serde(default)]
    pub kind: Kind,
    #[serde(default)]
    pub inscription: String,
    #[serde(default)]
    pub bends: Vec<Point>,
    #[serde(default)]
    pub curved: bool,
    pub label_offset: Option<Point>,
}

#[derive(Clone, Copy, Debug, Default, Deserialize)]
pub enum Kind {
    #[default]
    Normal,
    Read,
    Inhibitor,
    Reset,
    Interrupt,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub struct Instance<'a> {
    pub name: Name<'a>,
    #[serde(default)]
    pub label: String,
    pub module: Name<'a>,
    #[serde(default)]
    pub sockets: Pairs<Name<'a>, Name<'a>>,
    pub at: Option<Point>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Note {
    pub text: String,
    pub at: Point,
    pub width: Option<Coordinate>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Frame {
    #[serde(default)]
    pub title: String,
    pub at: Point,
    pub size: Point,
}

/// A name, borrowed from the file unless it holds escapes, so that an error can point at it.
#[derive(Deserialize)]
#[serde(transparent)]
pub struct Name<'a>(#[serde(borrow)] pub Cow<'a, str>);

/// A number outside the range of its field. Serde adds the position.
#[derive(Debug, thiserror::Error)]
pub enum RangeError {
    #[error(
        "{0:e} is not a usable coordinate. Give a number between -{limit:e} and {limit:e}",
        limit = COORDINATE_LIMIT
    )]
    Coordinate(f32),
    #[error("the throughput window must be a time above 0. Correct it, or leave it out")]
    Window,
    #[error("a study cannot use {0}. Give a finite number")]
    NotFinite(f64),
    #[error("a sweep cannot have {points} points. Give from {least} to {most}")]
    SweepPoints { points: usize, least: usize, most: usize },
}

pub type Point = (Coordinate, Coordinate);

#[derive(Clone, Copy, Default, Deserialize)]
#[serde(try_from = "f32")]
pub struct Coordinate(pub f32);

impl TryFrom<f32> for Coordinate {
    type Error = RangeError;

    fn try_from(value: f32) -> Result<Self, Self::Error> {
        if value.abs() <= COORDINATE_LIMIT {
            return Ok(Self(value));
        }
        Err(RangeError::Coordinate(value))
    }
}

/// A format number that this release reads.
#[derive(Default, Deserialize)]
#[serde(try_from = "u32")]
pub struct Version;

impl TryFrom<u32> for Version {
    type Error = version::VersionError;

    fn try_from(version: u32) -> Result<Self, Self::Error> {
        version::check(version).map(|()| Self)
    }
}

/// A map read as a list, so that its order is kept and a key given twice is seen.
pub struct Pairs<K, V>(pub Vec<(K, V)>);

impl<K, V> Default for Pairs<K, V> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<'de, K: Deserialize<'de>, V: Deserialize<'de>> Deserialize<'de> for Pairs<K, V> {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        from.deserialize_map(Self::default())
    }
}

impl<'de, K: Deserialize<'de>, V: Deserialize<'de>> Visitor<'de> for Pairs<K, V> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a map")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(entry) = map.next_entry()? {
            self.0.push(entry);
        }
        Ok(self)
    }
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Policy {
    #[default]
    Random,
    OldestFirst,
    Ask,
    Supervisor {
        #[serde(default)]
        score: String,
        #[serde(default)]
        margin: String,
    },
}
