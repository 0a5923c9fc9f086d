//! Random distributions, with the parameters that CPN Tools gives them.

use super::Entry;
use crate::lang::{
    Fault, Value,
    operators::{int_value, real},
    sample,
};

pub(super) const ALL: &[Entry] = &[
    Entry(
        "exponential",
        "exponential(rate)",
        "real -> real",
        "A random real with mean 1 / rate.",
        |interp, args| {
            let rate = positive(&args[0], "the rate of `exponential`")?;
            real(sample::exponential(interp.random()?) / rate)
        },
    ),
    Entry(
        "uniform",
        "uniform(a, b)",
        "real * real -> real",
        "A random real between a and b.",
        |interp, args| {
            ordered(args, "uniform")?;
            let (low, high) = (
                finite(&args[0], "a bound of `uniform`")?,
                finite(&args[1], "a bound of `uniform`")?,
            );
            real(low + (high - low) * sample::unit(interp.random()?))
        },
    ),
    Entry(
        "discrete",
        "discrete(a, b)",
        "int * int -> int",
        "A random int from a to b, both included.",
        |interp, args| {
            ordered(args, "discrete")?;
            let (low, high) = (args[0].int()?, args[1].int()?);
            Ok(Value::Int(
                low.wrapping_add_unsigned(sample::up_to(interp.random()?, high.abs_diff(low))),
            ))
        },
    ),
    Entry(
        "normal",
        "normal(mean, variance)",
        "real * real -> real",
        "A normally distributed real.",
        |interp, args| {
            let (mean, variance) = (
                finite(&args[0], "the mean of `normal`")?,
                not_negative(&args[1], "the variance of `normal`")?,
            );
            real(mean + libm::sqrt(variance) * sample::normal(interp.random()?))
        },
    ),
    Entry(
        "lognormal",
        "lognormal(mean, variance)",
        "real * real -> real",
        "exp of a normal real with this mean and variance.",
        |interp, args| {
            let (mean, variance) = (
                finite(&args[0], "the mean of `lognormal`")?,
                not_negative(&args[1], "the variance of `lognormal`")?,
            );
            real(libm::exp(mean + libm::sqrt(variance) * sample::normal(interp.random()?)))
        },
    ),
    Entry(
        "erlang",
        "erlang(n, rate)",
        "int * real -> real",
        "The sum of n exponentials of this rate.",
        |interp, args| {
            let (stages, rate) = (
                positive(&args[0], "the number of stages of `erlang`")?,
                positive(&args[1], "the rate of `erlang`")?,
            );
            real(sample::gamma(interp.random()?, stages) / rate)
        },
    ),
    Entry(
        "gamma",
        "gamma(rate, shape)",
        "real * real -> real",
        "A gamma-distributed real with mean shape / rate.",
        |interp, args| {
            let (rate, shape) = (
                positive(&args[0], "the rate of `gamma`")?,
                positive(&args[1], "the shape of `gamma`")?,
            );
            real(sample::gamma(interp.random()?, shape) / rate)
        },
    ),
    Entry(
        "weibull",
        "weibull(scale, shape)",
        "real * real -> real",
        "A Weibull-distributed real.",
        |interp, args| {
            let (scale, shape) = (
                positive(&args[0], "the scale of `weibull`")?,
                positive(&args[1], "the shape of `weibull`")?,
            );
            real(scale * libm::pow(sample::exponential(interp.random()?), 1.0 / shape))
        },
    ),
    Entry(
        "beta",
        "beta(a, b)",
        "real * real -> real",
        "A random real between 0 and 1 with mean a / (a + b).",
        |interp, args| {
            let (first, second) = (
                positive(&args[0], "a shape of `beta`")?,
                positive(&args[1], "a shape of `beta`")?,
            );
            real(sample::beta(interp.random()?, first, second))
        },
    ),
    Entry(
        "rayleigh",
        "rayleigh(scale)",
        "real -> real",
        "A Rayleigh-distributed real.",
        |interp, args| {
            real(
                not_negative(&args[0], "the scale of `rayleigh`")?
                    * libm::sqrt(2.0 * sample::exponential(interp.random()?)),
            )
        },
    ),
    Entry(
        "chisq",
        "chisq(n)",
        "int -> real",
        "The sum of the squares of n standard normals.",
        |interp, args| {
            let freedom = positive(&args[0], "the degrees of freedom of `chisq`")?;
            real(2.0 * sample::gamma(interp.random()?, freedom / 2.0))
        },
    ),
    Entry(
        "student",
        "student(n)",
        "int -> real",
        "Student's t with n degrees of freedom.",
        |interp, args| {
            let (freedom, random) =
                (positive(&args[0], "the degrees of freedom of `student`")?, interp.random()?);
            real(
                sample::normal(random)
                    / libm::sqrt(2.0 * sample::gamma(random, freedom / 2.0) / freedom),
            )
        },
    ),
    Entry(
        "bernoulli",
        "bernoulli(p)",
        "real -> int",
        "1 with probability p, and otherwise 0.",
        |interp, args| {
            let chance = probability(&args[0], "the probability of `bernoulli`")?;
            int_value(sample::unit(interp.random()?) < chance)
        },
    ),
    Entry(
        "binomial",
        "binomial(n, p)",
        "int * real -> int",
        "The successes in n trials of probability p.",
        |interp, args| {
            not_negative(&args[0], "the number of trials of `binomial`")?;
            let chance = probability(&args[1], "the probability of `binomial`")?;
            int_value(sample::binomial(interp.random()?, args[0].count()?, chance))
        },
    ),
    Entry(
        "poisson",
        "poisson(mean)",
        "real -> int",
        "A Poisson-distributed int.",
        |interp, args| {
            let mean = parameter(&args[0], "the mean of `poisson`", "between 0 and 1e18", |x| {
                (0.0..=1e18).contains(&x)
            })?;
            int_value(sample::poisson(interp.random()?, mean))
        },
    ),
];

#[inline]
fn parameter(
    value: &Value,
    what: &str,
    rule: &str,
    test: impl Fn(f64) -> bool,
) -> Result<f64, Fault> {
    let x = value.real()?;
    if x.is_finite() && test(x) {
        Ok(x)
    } else {
        Err(Fault::new(format!(
            "{what} must be {}, but it is {value}",
            if x.is_finite() { rule } else { "finite" }
        )))
    }
}

fn finite(value: &Value, what: &str) -> Result<f64, Fault> {
    parameter(value, what, "finite", |_| true)
}

fn positive(value: &Value, what: &str) -> Result<f64, Fault> {
    parameter(value, what, "above 0", |x| x > 0.0)
}

fn not_negative(value: &Value, what: &str) -> Result<f64, Fault> {
    parameter(value, what, "0 or more", |x| x >= 0.0)
}

fn probability(value: &Value, what: &str) -> Result<f64, Fault> {
    parameter(value, what, "between 0 and 1", |x| (0.0..=1.0).contains(&x))
}

fn ordered(bounds: &[Value], name: &str) -> Result<(), Fault> {
    if bounds[0] <= bounds[1] {
        Ok(())
    } else {
        Err(Fault::new(format!(
            "`{name}({}, {})` needs its lower bound first",
            bounds[0], bounds[1]
        )))
    }
}
