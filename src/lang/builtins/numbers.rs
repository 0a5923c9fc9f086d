//! Functions on numbers.

use super::Entry;
use crate::lang::{
    Fault, Value,
    operators::{division_by_zero, overflow, real},
};

pub(super) const ALL: &[Entry] = &[
    Entry("~", "~x", "num -> num", "The negative of x.", |_, args| {
        signed(&args[0], i64::checked_neg, |x| -x)
    }),
    Entry(
        "abs Int.abs Real.abs",
        "abs x",
        "num -> num",
        "The size of x without its sign.",
        |_, args| signed(&args[0], i64::checked_abs, f64::abs),
    ),
    Entry(
        "min Int.min Real.min",
        "min(a, b)",
        "num * num -> num",
        "The smaller of two numbers.",
        |_, args| Ok((&args[0]).min(&args[1]).clone()),
    ),
    Entry(
        "max Int.max Real.max",
        "max(a, b)",
        "num * num -> num",
        "The larger of two numbers.",
        |_, args| Ok((&args[0]).max(&args[1]).clone()),
    ),
    Entry("Int.sign Real.sign", "Int.sign x", "real -> int", "-1, 0 or 1.", |_, args| {
        Ok(Value::Int(args[0].cmp(&Value::Int(0)) as i64))
    }),
    Entry(
        "Int.quot",
        "Int.quot(a, b)",
        "int * int -> int",
        "The quotient, rounded towards zero.",
        |_, args| divide(args, i64::checked_div),
    ),
    Entry(
        "Int.rem",
        "Int.rem(a, b)",
        "int * int -> int",
        "The remainder, with the sign of a.",
        |_, args| divide(args, |x, y| Some(x.wrapping_rem(y))),
    ),
    Entry(
        "real Real.fromInt Real.fromLargeInt ModelTime.fromInt",
        "real n",
        "real -> real",
        "A number as a real.",
        |_, args| real(args[0].real()?),
    ),
    Entry(
        "floor Real.floor IntInf.toInt Int.fromLarge",
        "floor x",
        "real -> int",
        "The greatest int that is not above x.",
        |_, args| rounded(&args[0], f64::floor),
    ),
    Entry(
        "ceil Real.ceil",
        "ceil x",
        "real -> int",
        "The least int that is not below x.",
        |_, args| rounded(&args[0], f64::ceil),
    ),
    Entry(
        "round Real.round",
        "round x",
        "real -> int",
        "The nearest int; halves go to the even one.",
        |_, args| rounded(&args[0], f64::round_ties_even),
    ),
    Entry("trunc Real.trunc", "trunc x", "real -> int", "x without its fraction.", |_, args| {
        rounded(&args[0], f64::trunc)
    }),
    Entry(
        "IntInf.fromInt Int.toLarge",
        "IntInf.fromInt n",
        "int -> int",
        "n itself: there is one type of int.",
        |_, args| Ok(args[0].clone()),
    ),
    Entry("sqrt Math.sqrt", "sqrt x", "real -> real", "The square root.", |_, args| {
        maths("sqrt", &args[0], libm::sqrt)
    }),
    Entry("exp Math.exp", "exp x", "real -> real", "e to the power x.", |_, args| {
        maths("exp", &args[0], libm::exp)
    }),
    Entry("ln Math.ln", "ln x", "real -> real", "The natural logarithm.", |_, args| {
        maths("ln", &args[0], libm::log)
    }),
    Entry("log10 Math.log10", "log10 x", "real -> real", "The logarithm to base 10.", |_, args| {
        maths("log10", &args[0], libm::log10)
    }),
    Entry("sin Math.sin", "sin x", "real -> real", "The sine of x radians.", |_, args| {
        maths("sin", &args[0], libm::sin)
    }),
    Entry("cos Math.cos", "cos x", "real -> real", "The cosine of x radians.", |_, args| {
        maths("cos", &args[0], libm::cos)
    }),
    Entry("tan Math.tan", "tan x", "real -> real", "The tangent of x radians.", |_, args| {
        maths("tan", &args[0], libm::tan)
    }),
    Entry("Math.asin", "Math.asin x", "real -> real", "The arc sine.", |_, args| {
        maths("asin", &args[0], libm::asin)
    }),
    Entry("Math.acos", "Math.acos x", "real -> real", "The arc cosine.", |_, args| {
        maths("acos", &args[0], libm::acos)
    }),
    Entry("Math.atan", "Math.atan x", "real -> real", "The arc tangent.", |_, args| {
        maths("atan", &args[0], libm::atan)
    }),
    Entry("Math.tanh", "Math.tanh x", "real -> real", "The hyperbolic tangent.", |_, args| {
        maths("tanh", &args[0], libm::tanh)
    }),
    Entry(
        "Math.atan2",
        "Math.atan2(y, x)",
        "real * real -> real",
        "The angle of the point (x, y).",
        |_, args| real(libm::atan2(args[0].real()?, args[1].real()?)),
    ),
    Entry("pow Math.pow", "pow(x, y)", "real * real -> real", "x to the power y.", |_, args| {
        real(libm::pow(args[0].real()?, args[1].real()?))
    }),
    Entry("Math.pi", "Math.pi", "real", "3.14159...", |_, _| real(std::f64::consts::PI)),
    Entry("Math.e", "Math.e", "real", "2.71828...", |_, _| real(std::f64::consts::E)),
    Entry(
        "inf Real.posInf",
        "inf",
        "real",
        "Infinity, as in an interval with no upper bound.",
        |_, _| real(f64::INFINITY),
    ),
];

fn signed(
    x: &Value,
    on_int: fn(i64) -> Option<i64>,
    on_real: fn(f64) -> f64,
) -> Result<Value, Fault> {
    match x {
        Value::Int(n) => on_int(*n).map(Value::Int).ok_or_else(overflow),
        _ => real(on_real(x.real()?)),
    }
}

fn divide(operands: &[Value], operation: fn(i64, i64) -> Option<i64>) -> Result<Value, Fault> {
    match operands[1].int()? {
        0 => Err(division_by_zero()),
        divisor => operation(operands[0].int()?, divisor).map(Value::Int).ok_or_else(overflow),
    }
}

fn rounded(x: &Value, round: fn(f64) -> f64) -> Result<Value, Fault> {
    if let Value::Int(_) = x { Ok(x.clone()) } else { to_int(round(x.real()?)) }
}

pub(super) fn to_int(x: f64) -> Result<Value, Fault> {
    Value::Real(x).as_int().map(Value::Int).ok_or_else(overflow)
}

fn maths(name: &str, x: &Value, function: fn(f64) -> f64) -> Result<Value, Fault> {
    real(function(x.real()?))
        .map_err(|_| Fault::new(format!("`{name}` of {x} is not a number (NaN)")))
}
