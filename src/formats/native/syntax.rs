//! Parses the RON, and words its errors so that a student can fix them.

use ron::error::{Error, SpannedError};
use ron::extensions::Extensions;

use super::schema;
use crate::formats::{FileError, typography};
use crate::net::nearest;

pub fn options() -> ron::Options {
    ron::Options::default().with_default_extension(Extensions::IMPLICIT_SOME)
}

pub fn parse(text: &str) -> Result<schema::Net<'_>, FileError> {
    let options = options();
    options.from_str(text).map_err(|error: SpannedError| {
        // A newer format explains any other fault, wherever in the file its number stands.
        match options.from_str::<schema::Header>(text) {
            Err(version @ SpannedError { code: Error::Message(_), .. }) => explain(&version, text),
            _ => explain(&error, text),
        }
    })
}

pub fn explain(error: &SpannedError, text: &str) -> FileError {
    let fault = |message: &str, help: &str| FileError::new(message).help(help);
    let explained = match &error.code {
        Error::NoSuchStructField { expected, found, .. } => unknown("field", found, expected),
        Error::NoSuchEnumVariant { expected, found, .. } => unknown("choice", found, expected),
        Error::MissingStructField { field, .. } => {
            fault(&format!("the field `{field}` is missing"), "Add it before the `)`")
        }
        Error::DuplicateStructField { field, .. } => {
            fault(&format!("the field `{field}` is given twice"), "Remove one of the two")
        }
        Error::ExpectedString => {
            fault("a text is expected", "Put names and inscriptions in double quotes, as in \"1\"")
        }
        Error::ExpectedStringEnd => fault("this text never ends", "Close it with a double quote"),
        Error::InvalidEscape(_) => fault("a backslash starts no known escape", "Write it twice"),
        Error::ExpectedComma => fault(
            "a comma or a closing bracket is expected",
            "Separate items with commas, and write a quote inside a text as \\\"",
        ),
        Error::ExpectedMapColon => fault("a colon is expected", "Write a field as `name: value`"),
        Error::ExpectedIdentifier => {
            fault("a field or a choice is expected", "Write it without quotes, as in `queue: Fifo`")
        }
        Error::ExpectedInteger | Error::InvalidIntegerDigit { .. } => {
            fault("a whole number is expected", "Write it in digits, without quotes")
        }
        Error::IntegerOutOfBounds => {
            fault("the number is out of range", "Check its sign and its size")
        }
        Error::ExpectedFloat => fault("a number is expected", "Write it without quotes, as in 1.5"),
        Error::ExpectedArray => fault("a list is expected", "Put its items between `[` and `]`"),
        Error::ExpectedMap => fault("a map is expected", "Write it as {\"name\": \"value\"}"),
        Error::ExpectedStructLike | Error::ExpectedNamedStructLike(_) => {
            fault("`(` is expected", "Check that each `(` and `[` so far is closed in its place")
        }
        Error::Eof | Error::ExpectedStructLikeEnd | Error::ExpectedArrayEnd => fault(
            "a closing bracket is expected",
            "Check that each `(` and `[` is closed, and that the file is complete",
        ),
        Error::TrailingCharacters => {
            fault("there is more after the last `)`", "Remove it, or a `)` too many")
        }
        Error::ExceededRecursionLimit => {
            fault("brackets are nested too deeply here", "Close each one before the next item")
        }
        other => FileError::new(other.to_string()),
    };
    // The span is what was read last: the wrong item itself, or what precedes the missing one.
    let at = match error.code {
        Error::NoSuchStructField { .. }
        | Error::NoSuchEnumVariant { .. }
        | Error::DuplicateStructField { .. }
        | Error::Message(_) => error.span.start,
        _ => error.span.end,
    };
    let line = text.lines().nth(at.line.saturating_sub(1)).unwrap_or_default();
    // A text that opens with a straight quote and closes with a curly one runs on to the next.
    let quotes: String = line.chars().take(at.col).filter(|c| matches!(c, '“' | '”')).collect();
    match (&error.code, typography::suggest_fix(&quotes)) {
        (Error::ExpectedComma | Error::ExpectedStringEnd, Some(fix)) => explained.help(fix),
        _ => explained,
    }
    .at(at.line, at.col)
}

fn unknown(what: &str, found: &str, expected: &[&str]) -> FileError {
    let error = FileError::new(format!("there is no {what} `{found}` here"));
    error.help(match nearest(found, expected.iter().copied()) {
        Some(meant) => format!("Did you mean `{meant}`?"),
        None => format!("Use one of `{}`", expected.join("`, `")),
    })
}
