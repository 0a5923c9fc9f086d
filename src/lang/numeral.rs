//! Parses a single number as people type or paste it.

/// Why a text is not one number.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum NotANumber {
    #[error("this is not a number")]
    Other,
    #[error("this could mean {whole}{rest} or {whole}.{rest}; write one of the two")]
    Ambiguous { whole: String, rest: String },
}

/// Rewrites a number as Rust and the language spell it. The input may have a typographic minus, a
/// decimal comma, or spaces between its thousands.
pub fn normalise_number(text: &str) -> Result<String, NotANumber> {
    let digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let mut groups = text.split_whitespace();
    let mut text = groups.next().unwrap_or_default().to_owned();
    for group in groups {
        let leading = group.split(['.', ',']).next().unwrap_or_default();
        if leading.len() != 3 || !digits(leading) || text.contains(['.', ',']) {
            return Err(NotANumber::Other);
        }
        text += group;
    }
    let text = text.replace(['−', '–'], "-");
    let plain = text.replacen(',', ".", 1);
    if !plain.parse().is_ok_and(f64::is_finite) {
        return Err(NotANumber::Other);
    }
    if let Some((whole, rest)) = text.split_once(',')
        && let first = whole.trim_start_matches(['-', '+'])
        && (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && rest.len() == 3
        && digits(rest)
    {
        return Err(NotANumber::Ambiguous { whole: whole.into(), rest: rest.into() });
    }
    Ok(plain)
}

/// Parses a finite number in any spelling that [`normalise_number`] accepts.
pub fn parse_number(text: &str) -> Result<f64, NotANumber> {
    normalise_number(text)?.parse().map_err(|_| NotANumber::Other)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_with_one_meaning_is_read() {
        for (text, value) in [
            ("2,5", 2.5),
            ("0,125", 0.125),
            ("1234,567", 1234.567),
            ("\u{a0}−1e–2 ", -0.01),
            ("10\u{202f}000,5", 10_000.5),
        ] {
            assert_eq!(parse_number(text), Ok(value), "{text}");
        }
    }

    #[test]
    fn other_texts_are_not_guessed_at() {
        assert!(parse_number("1,500").unwrap_err().to_string().contains("1500 or 1.500"));
        for text in ["", "1 2", "1,2,3", "1.000,5", "0.5 100", "inf", "NaN", "n"] {
            assert_eq!(parse_number(text), Err(NotANumber::Other), "{text}");
        }
    }
}
