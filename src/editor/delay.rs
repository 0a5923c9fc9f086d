//! The delay distributions that the user can pick from a list, and their inscriptions.

use crate::lang::{TokenKind, token_spans};
use crate::text::round_to_digits;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Delay {
    Fixed(f64),
    Exponential {
        mean: f64,
    },
    Uniform {
        low: f64,
        high: f64,
    },
    /// A normal distribution in which a negative draw counts as no delay.
    Normal {
        mean: f64,
        deviation: f64,
    },
    Erlang {
        stages: f64,
        mean: f64,
    },
}

/// Drops the noise that arithmetic leaves in the last digits.
fn tidy(x: f64) -> f64 {
    round_to_digits(x, 12)
}

impl Delay {
    pub fn recognise(text: &str) -> Option<Self> {
        let (mut shape, mut numbers) = (String::new(), Vec::new());
        for (span, kind) in token_spans(text) {
            if kind == TokenKind::Number {
                numbers.push(text[span].replace('~', "-").parse::<f64>().ok()?);
                shape.push('9');
            } else {
                shape.push_str(&text[span]);
            }
        }
        let delay = match (shape.as_str(), numbers.as_slice()) {
            ("9", &[time]) => Self::Fixed(time),
            ("exponential(9)", &[rate]) => Self::Exponential { mean: 1.0 / rate },
            ("exponential(9/9)", &[count, time]) => Self::Exponential { mean: time / count },
            ("uniform(9,9)", &[low, high]) if low <= high => Self::Uniform { low, high },
            ("max(9,normal(9,9))" | "Real.max(9,normal(9,9))", &[0.0, mean, variance])
            | ("max(normal(9,9),9)" | "Real.max(normal(9,9),9)", &[mean, variance, 0.0]) => {
                Self::Normal { mean, deviation: tidy(variance.sqrt()) }
            }
            ("erlang(9,9)", &[stages, rate]) => Self::Erlang { stages, mean: stages / rate },
            ("erlang(9,9/9)", &[stages, count, time]) => {
                Self::Erlang { stages, mean: tidy(stages * time / count) }
            }
            _ => return None,
        };
        delay.mean().is_finite().then_some(delay)
    }

    pub fn inscription(self) -> String {
        let real = |x: f64| format!("{:?}", tidy(x));
        match self {
            Self::Fixed(time) if time < 1e15 => tidy(time).to_string(),
            Self::Fixed(time) => real(time),
            Self::Exponential { mean } => format!("exponential(1.0 / {})", real(mean)),
            Self::Uniform { low, high } => format!("uniform({}, {})", real(low), real(high)),
            Self::Normal { mean, deviation } => {
                format!("Real.max(0.0, normal({}, {}))", real(mean), real(deviation * deviation))
            }
            Self::Erlang { stages, mean } => {
                format!("erlang({stages}, {} / {})", real(stages), real(mean))
            }
        }
    }

    /// The mean delay. For the normal distribution, it is the mean before negative draws become
    /// zero.
    pub fn mean(self) -> f64 {
        match self {
            Self::Fixed(mean)
            | Self::Exponential { mean }
            | Self::Normal { mean, .. }
            | Self::Erlang { mean, .. } => mean,
            Self::Uniform { low, high } => low.midpoint(high),
        }
    }

    /// A time that few draws exceed, for the end of a plot's axis.
    pub fn plot_range_end(self) -> f64 {
        match self {
            Self::Fixed(time) => 2.0 * time,
            Self::Exponential { mean } => 4.0 * mean,
            Self::Uniform { high, .. } => 1.25 * high,
            Self::Normal { mean, deviation } => mean + 4.0 * deviation,
            Self::Erlang { stages, mean } => mean * (1.0 + 4.0 / stages.sqrt()),
        }
    }

    /// The probability density at a time, relative to its peak.
    pub fn relative_density(self, time: f64) -> f64 {
        let share = match self {
            Self::Fixed(_) => 0.0,
            Self::Exponential { mean } | Self::Erlang { stages: 1.0, mean } => (-time / mean).exp(),
            Self::Uniform { low, high } => f64::from((low..=high).contains(&time)),
            Self::Normal { mean, deviation } => (-0.5 * ((time - mean) / deviation).powi(2)).exp(),
            Self::Erlang { stages, mean } => {
                let ratio = time * stages / (mean * (stages - 1.0));
                ((stages - 1.0) * (ratio.ln() + 1.0 - ratio)).exp()
            }
        };
        if share.is_finite() { share } else { 0.0 }
    }
}
