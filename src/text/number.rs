//! Rounds numbers and writes them out.

use std::fmt::Write;

/// Returns the number nearest to `x` that has at most `digits` significant decimal digits.
pub fn round_to_digits(x: f64, digits: usize) -> f64 {
    format!("{x:.0$e}", digits - 1).parse().unwrap_or(x)
}

/// Writes `x` with `digits` significant digits, but never fewer than its whole part has. Very large
/// and very small numbers get an exponent.
pub fn significant(x: f64, digits: usize) -> String {
    let mut text = String::new();
    write_significant(x, digits, &mut text);
    text
}

/// Appends the text of [`significant`] to `out`, which saves an allocation in large tables.
pub fn write_significant(x: f64, digits: usize, out: &mut String) {
    // Writing to a string cannot fail.
    match decimals(x, digits) {
        None if x == 0.0 => out.push('0'),
        None => _ = write!(out, "{x:.0$e}", digits - 1),
        Some(0) => _ = write!(out, "{x:.0}"),
        Some(decimals) => {
            _ = write!(out, "{x:.decimals$}");
            out.truncate(trim_fraction(out).len());
        }
    }
}

/// Writes an estimate such as `1.235 ± 0.012`: the half-width to two digits, and the mean no finer
/// than that.
pub fn with_half_width(mean: f64, half_width: f64) -> String {
    match decimals(half_width, 2) {
        Some(decimals) if mean.abs() < 1e12 => {
            format!("{mean:.decimals$} ± {half_width:.decimals$}")
        }
        _ => format!("{} ± {}", significant(mean, 5), significant(half_width, 2)),
    }
}

/// Writes a count with a comma between thousands.
pub fn grouped(count: u64) -> String {
    match count {
        ..1000 => count.to_string(),
        _ => format!("{},{:03}", grouped(count / 1000), count % 1000),
    }
}

/// Returns the decimals that leave `digits` significant digits, or `None` if `x` needs an exponent.
fn decimals(x: f64, digits: usize) -> Option<usize> {
    let is_plain = (1e-5..1e15).contains(&x.abs());
    is_plain.then(|| (digits as i32 - 1 - magnitude(x)).max(0) as usize)
}

/// Returns the power of ten of the first digit.
pub(super) fn magnitude(x: f64) -> i32 {
    if x.is_normal() { x.abs().log10().floor() as i32 } else { 0 }
}

/// Removes the zeros that end a fraction, and the point if nothing follows it.
pub(super) fn trim_fraction(text: &str) -> &str {
    if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.') } else { text }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_rounded_as_in_scientific_notation() {
        for power in -5..5 {
            for digits in [1.0, 1.0000004, 1.2345678, -2.5, 9.999994, 9.999996, 9.999999999999998] {
                let x: f64 = format!("{digits}e{power}").parse().unwrap();
                assert_eq!(significant(x, 6), round_to_digits(x, 6).to_string());
            }
        }
    }

    #[test]
    fn numbers_keep_their_significant_digits_and_their_whole_part() {
        let six = [0.0, 2.0 / 3.0, 12.5, 1234567.8, 1e-9].map(|x| significant(x, 6));
        assert_eq!(six, ["0", "0.666667", "12.5", "1234568", "1.00000e-9"]);
        let five = [2.0 / 3.0, 1200.0, 1234567.8, -0.5, 3e-9].map(|x| significant(x, 5));
        assert_eq!(five, ["0.66667", "1200", "1234568", "-0.5", "3.0000e-9"]);
    }

    #[test]
    fn rounding_removes_the_noise_of_binary_fractions() {
        assert_eq!(round_to_digits(3.0 * 0.1, 14), 0.3);
        assert_eq!(round_to_digits(1250.1, 2), 1300.0);
        assert_eq!(round_to_digits(f64::INFINITY, 6), f64::INFINITY);
    }

    #[test]
    fn a_mean_is_no_finer_than_its_half_width() {
        assert_eq!(with_half_width(1.23456, 0.0312), "1.235 ± 0.031");
        assert_eq!(with_half_width(4.0, 0.0), "4 ± 0");
    }

    #[test]
    fn thousands_are_grouped() {
        assert_eq!([999, 1000, 12_003_045].map(grouped), ["999", "1,000", "12,003,045"]);
    }
}
