//! Parses the values of options.

use std::time::Duration;

use crate::lang::{NotANumber, normalise_number, parse_number};

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum ValueError {
    #[error(transparent)]
    Ambiguous(NotANumber),
    #[error("give a time of 0 or more, such as 100 or 2.5")]
    NotATime,
    #[error("give a number of seconds above 0")]
    NotATimeout,
    #[error("write a name, = and a value, as in --set load=0.8")]
    NotAnAssignment,
}

/// Parses a model time.
pub fn time(text: &str) -> Result<f64, ValueError> {
    match parse_number(text) {
        Ok(time) if time >= 0.0 => Ok(time),
        Err(error @ NotANumber::Ambiguous { .. }) => Err(ValueError::Ambiguous(error)),
        _ => Err(ValueError::NotATime),
    }
}

/// Parses a number of seconds above 0.
pub fn timeout(text: &str) -> Result<Duration, ValueError> {
    match Duration::try_from_secs_f64(time(text)?) {
        Ok(duration) if !duration.is_zero() => Ok(duration),
        _ => Err(ValueError::NotATimeout),
    }
}

/// Parses `NAME=VALUE`. The value is a number as people type it, or else any expression.
pub fn assignment(text: &str) -> Result<(String, String), ValueError> {
    let (name, value) = text.split_once('=').ok_or(ValueError::NotAnAssignment)?;
    let (name, value) = (name.trim(), value.trim());
    if name.is_empty() || value.is_empty() {
        return Err(ValueError::NotAnAssignment);
    }
    match normalise_number(value) {
        Ok(number) => Ok((name.into(), number)),
        Err(error @ NotANumber::Ambiguous { .. }) => Err(ValueError::Ambiguous(error)),
        Err(_) => Ok((name.into(), value.into())),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_is_a_typed_number_or_else_an_expression() {
        for (typed, value) in [("x=0,8", "0.8"), ("x\u{a0}= −2", "-2"), ("x=(0,8)", "(0,8)")] {
            assert_eq!(assignment(typed), Ok(("x".into(), value.into())));
        }
        assert!(assignment("x=1,500").unwrap_err().to_string().contains("1500 or 1.500"));
    }
}
