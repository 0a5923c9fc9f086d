//! Numbers as people type and paste them, in any country.

use egui::emath::Numeric;
use egui::{Context, DragValue, Id};

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Misread {
    #[error("“{0}” is not a number; type one such as 12 or 2.5")]
    Unknown(String),
    #[error("“{0}” is not a whole number")]
    Fraction(String),
    #[error("“{text}” could mean {small} or {large}; type one of those")]
    Ambiguous { text: String, small: f64, large: f64 },
}

/// Takes a decimal comma, thousands in groups and any minus sign, wherever they have one meaning.
pub fn read_number(typed: &str, whole: bool) -> Result<f64, Misread> {
    let typed = typed.trim();
    let text = typed.replace(['~', '−', '–'], "-").replace(char::is_whitespace, " ");
    let (sign, text) = text.strip_prefix('-').map_or(("", &*text), |rest| ("-", rest.trim_start()));
    let value =
        |digits: &str| format!("{sign}{digits}").parse().ok().filter(|x: &f64| x.is_finite());
    let ungrouped = |text: &str| {
        [',', '.', ' ', '\'']
            .into_iter()
            .find(|&mark| is_grouped(text, mark))
            .map(|mark| text.replace(mark, ""))
    };
    let as_decimal = match text.rfind([',', '.']).map(|at| (&text[..at], text.split_at(at).1)) {
        Some((units, rest)) if !units.contains(&rest[..1]) => {
            value(&format!("{}.{}", ungrouped(units).as_deref().unwrap_or(units), &rest[1..]))
        }
        Some(_) => None,
        None => value(text),
    };
    let number = match (as_decimal, ungrouped(text).and_then(|digits| value(&digits))) {
        // The window itself writes a decimal point, and commas in counts.
        (Some(small), Some(large)) => match (text.contains(','), whole) {
            (true, true) => large,
            (false, false) => small,
            _ => return Err(Misread::Ambiguous { text: typed.into(), small, large }),
        },
        (decimal, grouped) => decimal.or(grouped).ok_or_else(|| Misread::Unknown(typed.into()))?,
    };
    if whole && number.fract() != 0.0 { Err(Misread::Fraction(typed.into())) } else { Ok(number) }
}

fn is_grouped(text: &str, mark: char) -> bool {
    let Some((first, rest)) = text.split_once(mark) else { return false };
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && is_digits(first)
        && rest.split(mark).all(|group| group.len() == 3 && is_digits(group))
}

/// Every number field starts as this. What it cannot read is left for [`take_misread`].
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

/// What was wrong with the number last typed, once the typing has ended.
pub fn take_misread(ctx: &Context) -> Option<Misread> {
    let is_typing = ctx.text_edit_focused();
    (!is_typing).then(|| ctx.data_mut(|data| data.remove_temp::<Option<Misread>>(key())))??
}

fn key() -> Id {
    Id::unique("misread number")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_with_one_meaning_is_understood() {
        for (text, number) in [
            ("2,5", 2.5),
            (",5", 0.5),
            ("0,125", 0.125),
            ("1.125", 1.125),
            ("1234,567", 1234.567),
            ("\u{a0}−1,5e−3 ", -0.0015),
            ("~4", -4.0),
            ("12\u{202f}000", 12_000.0),
            ("1,234,567", 1_234_567.0),
            ("1.234,5", 1234.5),
            ("1,234.5", 1234.5),
            ("1 234,5", 1234.5),
        ] {
            assert_eq!(read_number(text, false), Ok(number), "{text}");
        }
        assert_eq!(read_number("20,000", true), Ok(20_000.0));
    }

    #[test]
    fn any_other_is_named() {
        let refusal = |text, whole| read_number(text, whole).unwrap_err().to_string();
        assert!(refusal("1,500", false).contains("could mean 1.5 or 1500"));
        assert!(refusal("2.000", true).contains("could mean 2 or 2000"));
        assert!(refusal("2,5", true).contains("not a whole number"));
        for text in ["", "1 2", "1,2,3", "1,234,5", "--1", "nan", "1e999", "½"] {
            assert!(refusal(text, false).contains("is not a number"), "{text}");
        }
    }
}
