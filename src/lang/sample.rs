//! Samplers for random variates. They use only `libm` and basic IEEE arithmetic, so a seed produces
//! the same bits on every machine. Callers check the parameters.
//!
//! Sources:
//!
//! - Marsaglia and Tsang, "The Ziggurat Method for Generating Random Variables", 2000.
//! - Marsaglia and Tsang, "A Simple Method for Generating Gamma Variables", 2000.
//! - Marsaglia and Bray, "A Convenient Method for Generating Normal Variables", 1964.
//! - Lemire, "Fast Random Integer Generation in an Interval", 2019.
//! - Knuth, "The Art of Computer Programming", volume 2, section 3.4.1 (binomial and Poisson).

use std::sync::LazyLock;

use rand::Rng;

use super::Random;

/// Draws uniformly from [0, 1).
#[inline]
pub fn unit(random: &mut Random) -> f64 {
    (random.next_u64() >> 11) as f64 / (1_u64 << 53) as f64
}

/// Draws uniformly from (0, 1).
#[inline]
fn open_unit(random: &mut Random) -> f64 {
    open_fraction(random.next_u64())
}

#[inline]
fn open_fraction(bits: u64) -> f64 {
    ((bits >> 12) as f64 + 0.5) / (1_u64 << 52) as f64
}

/// A cover of the exponential density by 256 layers of equal area. The lowest includes the tail.
struct Ziggurat {
    widths: [f64; 257],
    heights: [f64; 257],
}

/// The x at which the tail of the ziggurat begins.
const TAIL: f64 = 7.697_117_470_131_05;

static ZIGGURAT: LazyLock<Ziggurat> = LazyLock::new(|| {
    let area = (TAIL + 1.0) * libm::exp(-TAIL);
    let mut widths = [0.0; 257];
    (widths[0], widths[1]) = (TAIL + 1.0, TAIL);
    for i in 1..255 {
        widths[i + 1] = -libm::log(area / widths[i] + libm::exp(-widths[i]));
    }
    Ziggurat { widths, heights: widths.map(|x| libm::exp(-x)) }
});

/// Draws an exponential variate with mean 1 by the ziggurat method. The result is never 0.
#[inline(always)]
pub fn exponential(random: &mut Random) -> f64 {
    let (bits, widths) = (random.next_u64(), &ZIGGURAT.widths);
    let layer = usize::from(bits as u8);
    let x = open_fraction(bits) * widths[layer];
    if x < widths[layer + 1] { x } else { exponential_slow_path(random, layer, x) }
}

#[cold]
fn exponential_slow_path(random: &mut Random, layer: usize, x: f64) -> f64 {
    if layer == 0 {
        return TAIL + exponential(random);
    }
    let (low, high) = (ZIGGURAT.heights[layer], ZIGGURAT.heights[layer + 1]);
    if low + (high - low) * unit(random) < libm::exp(-x) { x } else { exponential(random) }
}

/// Draws uniformly from `0..=most`, without bias (Lemire's method).
pub fn up_to(random: &mut Random, most: u64) -> u64 {
    let Some(count) = most.checked_add(1) else { return random.next_u64() };
    loop {
        let product = u128::from(random.next_u64()) * u128::from(count);
        if product as u64 >= count || product as u64 >= count.wrapping_neg() % count {
            return (product >> 64) as u64;
        }
    }
}

/// Draws a normal variate with mean 0 and variance 1 (Marsaglia's polar method).
pub fn normal(random: &mut Random) -> f64 {
    loop {
        let (x, y) = (2.0 * unit(random) - 1.0, 2.0 * unit(random) - 1.0);
        let square = x * x + y * y;
        if square > 0.0 && square < 1.0 {
            return x * libm::sqrt(-2.0 * libm::log(square) / square);
        }
    }
}

/// Draws a gamma variate with scale 1 (Marsaglia and Tsang's method).
pub fn gamma(random: &mut Random, shape: f64) -> f64 {
    if shape < 1.0 {
        return gamma(random, shape + 1.0) * libm::pow(open_unit(random), 1.0 / shape);
    }
    let d = shape - 1.0 / 3.0;
    let c = 1.0 / (3.0 * libm::sqrt(d));
    loop {
        let x = normal(random);
        let root = 1.0 + c * x;
        let v = root * root * root;
        if v > 0.0 && libm::log(open_unit(random)) < 0.5 * x * x + d * (1.0 - v + libm::log(v)) {
            return d * v;
        }
    }
}

pub fn beta(random: &mut Random, a: f64, b: f64) -> f64 {
    let (x, y) = (gamma(random, a), gamma(random, b));
    // With tiny shapes both can underflow. Nearly all the mass is then at 0 and 1.
    if x + y > 0.0 { x / (x + y) } else { f64::from(unit(random) < a / (a + b)) }
}

/// Draws a binomial variate. Each round halves the trials by drawing their median, so the cost is
/// logarithmic.
pub fn binomial(random: &mut Random, mut trials: u64, mut probability: f64) -> u64 {
    let mut successes = 0;
    while trials > 16 {
        let rank = trials / 2 + 1;
        let median = beta(random, rank as f64, (trials + 1 - rank) as f64);
        if median >= probability {
            (trials, probability) = (rank - 1, probability / median);
        } else {
            successes += rank;
            (trials, probability) = (trials - rank, (probability - median) / (1.0 - median));
        }
    }
    successes + (0..trials).filter(|_| unit(random) < probability).count() as u64
}

/// Draws a Poisson variate by counting the arrivals of a unit-rate process. One gamma variate skips
/// most of them at once.
pub fn poisson(random: &mut Random, mut mean: f64) -> u64 {
    let mut arrivals = 0;
    while mean > 16.0 {
        let skipped = (mean * 0.875) as u64;
        let time = gamma(random, skipped as f64);
        if time >= mean {
            return arrivals + binomial(random, skipped - 1, mean / time);
        }
        arrivals += skipped;
        mean -= time;
    }
    loop {
        mean -= exponential(random);
        if mean < 0.0 {
            return arrivals;
        }
        arrivals += 1;
    }
}
