//! Checks on the numbers and tokens that inscriptions produce, and arithmetic on model time.

use crate::engine::limits;
use crate::engine::model::PlaceModel;
use crate::lang::{Batch, EmptyWorld, Env, Expr, Fault, Random, Stamp, Tokens, Value};

#[derive(Clone, Copy, PartialEq)]
pub enum Quantity {
    Delay,
    Rate,
    Weight,
}

impl Quantity {
    /// Rates and weights are summed over many bindings, which must not overflow.
    const LARGEST: f64 = 1e290;

    #[inline]
    pub fn check(self, x: f64) -> Result<f64, Fault> {
        if x >= 0.0 && (x <= Self::LARGEST || self == Quantity::Delay) {
            return Ok(x);
        }
        let (what, fix) = match self {
            Quantity::Delay => {
                ("delay", "it must be 0 or more; max(0, ...) cuts a negative one off")
            }
            Quantity::Rate => ("rate", "it must be a finite number, 0 or more"),
            Quantity::Weight => ("weight", "it must be a finite number, 0 or more"),
        };
        Err(Fault::new(if x.is_nan() {
            format!("the {what} is not a number (NaN), but {fix}")
        } else {
            format!("the {what} is {x}, but {fix}")
        }))
    }

    pub fn of(self, expr: &Expr, env: &mut Env) -> Result<f64, Fault> {
        self.check(expr.number(env)?)
    }
}

pub fn check_interval(from: f64, to: f64) -> Result<(), Fault> {
    if from <= to && from.is_finite() {
        return Ok(());
    }
    let fix = "the lower bound must be finite and no greater than the upper";
    Err(Fault::new(format!("the interval from {from} to {to} is empty: {fix}")))
}

/// `now + delay`, moved onto a six-place decimal if only rounding keeps it off one. So three delays
/// of 0.1 end together with one of 0.3, as they do on paper.
#[inline]
pub fn later(now: f64, delay: f64) -> f64 {
    let sum = now + delay;
    let decimal = (sum * 1e6 + 0.5) as i64 as f64 / 1e6;
    if (decimal - sum).abs() < 2.0 * f64::EPSILON * sum && decimal > now { decimal } else { sum }
}

/// The time from which a token put with `stamp` can be taken, where one without would be ready at
/// `base`.
#[inline]
pub fn ready_time(place: &PlaceModel, stamp: Stamp, base: f64) -> Result<f64, Fault> {
    let time = match stamp {
        Stamp::Now => base,
        Stamp::After(delay) => later(base, Quantity::Delay.check(delay)?),
        Stamp::At(time) if time.is_nan() => {
            return Err(Fault::new("the timestamp is not a number (NaN)"));
        }
        Stamp::At(time) => time,
    };
    Ok(if place.is_timed() { time } else { 0.0 })
}

pub fn check_member(place: &PlaceModel, value: &Value) -> Result<(), Fault> {
    match &place.colour {
        Some(colour) if !colour.contains(value)? => Err(Fault::new(format!(
            "the value {} is not in {}, the colour set of {}; widen the colour set or guard against this value",
            colour.show(value),
            colour.name(),
            place.name
        ))),
        _ => Ok(()),
    }
}

pub fn too_many_tokens(place: &PlaceModel) -> Fault {
    Fault::new(format!(
        "the place {} would hold more than {} tokens; give it a capacity, or use smaller weights",
        place.name,
        limits::TOKENS
    ))
}

pub fn initial_tokens(
    place: &PlaceModel,
    tokens: &Tokens,
    random: &mut Random,
) -> Result<Vec<Batch>, Fault> {
    let mut batches = Vec::new();
    tokens.eval(&mut Env { vars: &[], world: &EmptyWorld, random }, &mut batches)?;
    let mut total = 0_u64;
    for batch in &batches {
        check_member(place, &batch.value)?;
        ready_time(place, batch.stamp, 0.0)?;
        total = total.saturating_add(batch.count);
    }
    match place.capacity {
        _ if total > limits::TOKENS => Err(too_many_tokens(place)),
        Some(capacity) if total > capacity => Err(Fault::new(format!(
            "{total} tokens are more than the capacity of {capacity}; remove some, or raise the capacity"
        ))),
        _ => Ok(batches),
    }
}
