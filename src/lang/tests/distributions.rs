//! Tests of the random distributions against their theoretical moments.

use std::f64::consts::{E, PI};

use super::*;

#[test]
fn means_and_variances_are_those_of_the_theory() {
    const DRAWS: usize = 10_000;
    let declarations = declared("");
    for (text, mean, variance) in [
        ("exponential(4)", 0.25, 0.0625),
        ("uniform(1, 4)", 2.5, 0.75),
        ("discrete(~1, 4)", 1.5, 35.0 / 12.0),
        ("TEN.ran()", 5.5, 8.25),
        ("random (3`0 ++ 1`4)", 1.0, 3.0),
        ("normal(3, 4)", 3.0, 4.0),
        ("lognormal(0, 0.25)", E.powf(0.125), (E.powf(0.25) - 1.0) * E.powf(0.25)),
        ("erlang(3, 2)", 1.5, 0.75),
        ("gamma(2, 3)", 1.5, 0.75),
        ("gamma(2, 0.5)", 0.25, 0.125),
        ("weibull(3, 2)", 1.5 * PI.sqrt(), 9.0 * (1.0 - PI / 4.0)),
        ("beta(2, 3)", 0.4, 0.04),
        ("rayleigh(1)", (PI / 2.0).sqrt(), 2.0 - PI / 2.0),
        ("chisq(3)", 3.0, 6.0),
        ("student(10)", 0.0, 1.25),
        ("bernoulli(0.3)", 0.3, 0.21),
        ("binomial(10, 0.3)", 3.0, 2.1),
        ("binomial(1000, 0.9)", 900.0, 90.0),
        ("poisson(2.5)", 2.5, 2.5),
        ("poisson(20)", 20.0, 20.0),
        ("poisson(1e6)", 1e6, 1e6),
    ] {
        let expr = Scope::new(&declarations, &Shop).number(text).unwrap();
        let draws: Vec<_> = run(&[], |env| (0..DRAWS).map(|_| expr.number(env).unwrap()).collect());
        let moment =
            |power| draws.iter().map(|x| (x - mean).powi(power)).sum::<f64>() / DRAWS as f64;
        let four_errors = |variance: f64| 4.0 * (variance / DRAWS as f64).sqrt();
        assert!(
            moment(1).abs() < four_errors(variance),
            "{text}: the mean is off by {}",
            moment(1)
        );
        assert!(
            (moment(2) - variance).abs() < four_errors(moment(4) - moment(2).powi(2)),
            "{text}: the variance is {}",
            moment(2)
        );
    }
}

#[test]
fn bad_parameters_are_faults() {
    let declarations = declared("");
    let rows = "
        exponential(0) ==> above 0
        uniform(2, 1) ==> lower bound first
        uniform(0, inf) ==> finite
        discrete(2, 1) ==> lower bound first
        normal(0, ~1) ==> 0 or more
        erlang(0, 1) ==> above 0
        bernoulli(1.5) ==> between 0 and 1
        binomial(~1, 0.5) ==> 0 or more
        poisson(1e300) ==> between";
    let fault = |text: &str| {
        run(&[], |env| Scope::new(&declarations, &Shop).number(text).unwrap().number(env))
            .unwrap_err()
            .to_string()
    };
    table(rows, fault, |found, expected| found.contains(expected));
}
