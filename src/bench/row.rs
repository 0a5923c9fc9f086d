//! One row of the table: a measurement, its baseline, and whether it reaches its target.

use std::fmt::{self, Display, Formatter};
use std::time::Duration;

use crate::text::round_to_digits;

#[derive(Clone, Copy)]
pub enum Measurement {
    FiringsPerSecond(f64),
    Time(Duration),
    Bytes(u64),
}

pub enum Baseline {
    /// There is no baseline, and the target bounds the measurement itself.
    None,
    /// The baseline's name, and its measurement in the same unit as Tokenplay's.
    Measured(String, Measurement),
    /// Why the baseline could not be measured.
    Missing(String),
}

#[derive(Clone, Copy)]
pub enum Target {
    /// A lower bound on the measurement divided by the baseline.
    RatioAtLeast(f64),
    /// An upper bound on the measurement divided by the baseline.
    RatioAtMost(f64),
    Under(Measurement),
}

pub struct Row {
    pub work: String,
    pub figure: Measurement,
    pub baseline: Baseline,
    pub target: Target,
}

impl Measurement {
    fn value(self) -> f64 {
        match self {
            Self::FiringsPerSecond(rate) => rate,
            Self::Time(time) => time.as_secs_f64(),
            Self::Bytes(bytes) => bytes as f64,
        }
    }
}

impl Row {
    pub const HEADING: &str =
        "| Work | Tokenplay | Baseline | Ratio | Target | Met |\n|---|--:|---|--:|---|---|";

    /// A row whose measurement has an absolute upper bound.
    pub fn under(work: impl Into<String>, figure: Measurement, bound: Measurement) -> Self {
        Self { work: work.into(), figure, baseline: Baseline::None, target: Target::Under(bound) }
    }

    fn ratio(&self) -> Option<f64> {
        match &self.baseline {
            Baseline::Measured(_, other) => Some(self.figure.value() / other.value()),
            Baseline::None | Baseline::Missing(_) => None,
        }
    }

    fn is_met(&self) -> Option<bool> {
        match self.target {
            Target::RatioAtLeast(bound) => Some(self.ratio()? >= bound),
            Target::RatioAtMost(bound) => Some(self.ratio()? <= bound),
            Target::Under(bound) => Some(self.figure.value() < bound.value()),
        }
    }
}

/// Rounds to three significant digits, but keeps every digit before the point.
fn rounded(x: f64) -> f64 {
    if x < 100.0 { round_to_digits(x, 3) } else { x.round() }
}

impl Display for Measurement {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let (scale, unit) = match self {
            Self::FiringsPerSecond(_) => (1e-6, "M firings/s"),
            Self::Time(time) if time.as_secs() == 0 => (1e3, "ms"),
            Self::Time(_) => (1.0, "s"),
            Self::Bytes(_) => (1e-6, "MB"),
        };
        write!(f, "{} {unit}", rounded(self.value() * scale))
    }
}

impl Display for Row {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let baseline = match &self.baseline {
            Baseline::None => String::new(),
            Baseline::Measured(name, figure) => format!("{name}: {figure}"),
            Baseline::Missing(why) => why.clone(),
        };
        let ratio = self.ratio().map_or(String::new(), |ratio| rounded(ratio).to_string());
        let target = match self.target {
            Target::RatioAtLeast(bound) => format!("at least {bound}"),
            Target::RatioAtMost(bound) => format!("at most {bound}"),
            Target::Under(bound) => format!("under {bound}"),
        };
        let met = self.is_met().map_or("unknown", |is_met| if is_met { "yes" } else { "**no**" });
        write!(f, "| {} | {} | {baseline} | {ratio} | {target} | {met} |", self.work, self.figure)
    }
}
