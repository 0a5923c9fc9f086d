//! Numbers of 0 or more with the precision of an `f64` and a range without practical end. The two
//! ends of a long queue differ in probability by far more than an `f64` can span.

use std::iter::Sum;
use std::ops::{Add, Div, Mul};

/// 2²⁵⁶
const UNIT: f64 = f64::from_bits((1023 + 256) << 52);

/// `digits` × `UNIT` to the power of `scale`, with `digits` 0 or within a factor `UNIT` of 1.
#[derive(Clone, Copy, Debug)]
pub struct ExtendedFloat {
    digits: f64,
    scale: i32,
}

impl ExtendedFloat {
    pub const ZERO: Self = Self { digits: 0.0, scale: i32::MIN / 4 };
    pub const ONE: Self = Self { digits: 1.0, scale: 0 };

    #[inline]
    fn scaled(mut digits: f64, mut scale: i32) -> Self {
        if digits == 0.0 {
            return Self::ZERO;
        }
        while digits > UNIT && digits.is_finite() {
            (digits, scale) = (digits / UNIT, scale + 1);
        }
        while digits < 1.0 / UNIT {
            (digits, scale) = (digits * UNIT, scale - 1);
        }
        Self { digits, scale }
    }

    pub fn to_f64(self) -> f64 {
        let factor = if self.scale < 0 { 1.0 / UNIT } else { UNIT };
        (0..self.scale.unsigned_abs().min(6)).fold(self.digits, |x, _| x * factor)
    }
}

impl From<f64> for ExtendedFloat {
    fn from(x: f64) -> Self {
        Self::scaled(x, 0)
    }
}

impl Add for ExtendedFloat {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let (large, small) = if self.scale >= other.scale { (self, other) } else { (other, self) };
        let shifted = match large.scale - small.scale {
            0 => small.digits,
            1 => small.digits / UNIT,
            2 => small.digits / UNIT / UNIT,
            _ => return large,
        };
        Self::scaled(large.digits + shifted, large.scale)
    }
}

impl Mul for ExtendedFloat {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        Self::scaled(self.digits * other.digits, self.scale + other.scale)
    }
}

impl Div for ExtendedFloat {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        Self::scaled(self.digits / other.digits, self.scale - other.scale)
    }
}

impl Sum for ExtendedFloat {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, Add::add)
    }
}
