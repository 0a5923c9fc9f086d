//! Monitors, measures, plots and studies as serde reads them.

use serde::Deserialize;

use crate::formats::native::schema::{Name, RangeError};
use crate::net;

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Monitor {
    pub name: String,
    pub on: Vec<String>,
    pub value: String,
    pub condition: String,
    pub group: String,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Measure {
    pub name: String,
    pub value: String,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Plots {
    pub markings: Option<Vec<Series>>,
    pub throughput: Option<Vec<String>>,
    pub window: Option<Window>,
    pub phase: Option<Phase>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Phase {
    pub x: String,
    pub y: String,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Series {
    pub place: String,
    pub colour: Option<String>,
}

#[derive(Deserialize)]
#[serde(try_from = "f64")]
pub struct Window(pub f64);

impl TryFrom<f64> for Window {
    type Error = RangeError;

    fn try_from(width: f64) -> Result<Self, Self::Error> {
        if width > 0.0 && width.is_finite() {
            return Ok(Self(width));
        }
        Err(RangeError::Window)
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub struct Study<'a> {
    pub name: Name<'a>,
    pub until: Option<Finite>,
    pub steps: Option<u64>,
    pub warm_up: Option<Finite>,
    pub replications: Option<u64>,
    pub seed: Option<u64>,
    pub places: Option<Vec<String>>,
    pub band: Option<Band>,
    pub sweep: Option<Sweep>,
}

#[derive(Deserialize)]
pub enum Band {
    Interval,
    Deviation,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Sweep {
    pub constant: String,
    pub from: Finite,
    pub to: Finite,
    pub points: Points,
    #[serde(default)]
    pub figure: String,
    #[serde(default)]
    pub part: String,
    #[serde(default)]
    pub formula: String,
}

#[derive(Deserialize)]
#[serde(try_from = "f64")]
pub struct Finite(pub f64);

impl TryFrom<f64> for Finite {
    type Error = RangeError;

    fn try_from(number: f64) -> Result<Self, Self::Error> {
        if number.is_finite() {
            return Ok(Self(number));
        }
        Err(RangeError::NotFinite(number))
    }
}

#[derive(Deserialize)]
#[serde(try_from = "usize")]
pub struct Points(pub usize);

impl TryFrom<usize> for Points {
    type Error = RangeError;

    fn try_from(points: usize) -> Result<Self, Self::Error> {
        if net::Sweep::POINTS.contains(&points) {
            return Ok(Self(points));
        }
        let (least, most) = net::Sweep::POINTS.into_inner();
        Err(RangeError::SweepPoints { points, least, most })
    }
}
