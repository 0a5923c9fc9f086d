//! Tokenplay's own format: RON that a person can write by hand and read in a diff.

mod count;
mod read;
mod schema;
mod study;
mod syntax;
mod teaching;
#[cfg(test)]
mod tests;
mod text;
mod write;

pub(super) use read::read;
pub(super) use syntax::{explain, options};
pub use write::to_ron;

use super::typography::{Quoting, StringSyntax};

pub(super) const RON: Quoting = Quoting {
    quotes: &['"'],
    strings: StringSyntax::Escaped,
    verbatim: &[("//", "\n"), ("/*", "*/")],
};

pub(super) fn recognises(text: &str) -> bool {
    let text = skip_preamble(text);
    match text.strip_prefix("Net") {
        Some(rest) => skip_preamble(rest).starts_with('('),
        // RON lets the name be left out.
        None => {
            text.strip_prefix('(').is_some_and(|rest| skip_preamble(rest).starts_with("format"))
        }
    }
}

/// Skips blank space, comments and RON's attributes.
pub(super) fn skip_preamble(mut text: &str) -> &str {
    loop {
        text = text.trim_start();
        let end = match text.as_bytes() {
            [b'/', b'/', ..] => "\n",
            [b'/', b'*', ..] => "*/",
            [b'#', b'!', b'[', ..] => "]",
            _ => return text,
        };
        text = text.split_once(end).map_or("", |(_, rest)| rest);
    }
}
