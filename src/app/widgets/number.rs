//! Number fields, which read numbers as people type them and report what they cannot read.

use egui::emath::Numeric;
use egui::{Context, DragValue, Id};

use crate::lang::{NotANumber, parse_number};

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum NumberError {
    #[error("“{0}” is not a number; type one such as 12 or 2.5")]
    Unknown(String),
    #[error("“{0}” is not a whole number")]
    Fraction(String),
    #[error("“{0}”: {1}")]
    Ambiguous(String, NotANumber),
}

/// A `whole` number may have commas between its thousands, as the window writes counts.
pub fn read_number(typed: &str, whole: bool) -> Result<f64, NumberError> {
    let text = typed.replace('~', "-");
    let typed = typed.trim().to_owned();
    let number = if whole && let Ok(count) = parse_number(&text.replace(',', " ")) {
        Ok(count)
    } else {
        parse_number(&text)
    };
    match number {
        // In `2.000` the point may well separate thousands.
        Ok(_) if whole && text.contains('.') => Err(NumberError::Fraction(typed)),
        Ok(number) if whole && number.fract() != 0.0 => Err(NumberError::Fraction(typed)),
        Ok(number) => Ok(number),
        Err(NotANumber::Other) => Err(NumberError::Unknown(typed)),
        Err(reason) => Err(NumberError::Ambiguous(typed, reason)),
    }
}

/// Returns the base of every number field. An entry that it cannot read is left for [`take_number_error`].
pub fn number_field<'a, N: Numeric>(ctx: &Context, value: &'a mut N) -> DragValue<'a> {
    DragValue::new(value).custom_parser(number_parser(ctx, N::INTEGRAL))
}

pub fn number_parser(ctx: &Context, whole: bool) -> impl Fn(&str) -> Option<f64> + use<> {
    let ctx = ctx.clone();
    move |text| {
        let number = read_number(text, whole);
        let misread = number.clone().err().filter(|_| !text.trim().is_empty());
        ctx.data_mut(|data| data.insert_temp(key(), misread));
        number.ok()
    }
}

/// Returns what was wrong with the number last typed, once the typing has ended.
pub fn take_number_error(ctx: &Context) -> Option<NumberError> {
    if ctx.text_edit_focused() {
        return None;
    }
    ctx.data_mut(|data| data.remove_temp::<Option<NumberError>>(key())).flatten()
}

fn key() -> Id {
    Id::unique("misread number")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_comma_separates_thousands_only_in_a_count() {
        assert_eq!(read_number("20,000", true), Ok(20_000.0));
        assert_eq!(read_number("~2,5", false), Ok(-2.5));
        assert!(matches!(read_number("20,000", false), Err(NumberError::Ambiguous(..))));
        for text in ["2,5", "2.000"] {
            assert_eq!(read_number(text, true), Err(NumberError::Fraction(text.into())));
        }
    }
}
