//! Shortens the reals inside a token's value for display.

use super::time::short_real;

/// Rounds each real in a value, written as the language writes it, to the digits that a reader can
/// use. Apply it before adding a time to the text, or the time would be cut too.
pub fn shorten_reals(text: &str) -> String {
    if !text.contains('.') {
        return text.into();
    }
    let (mut quoted, mut escaped) = (false, false);
    let mut short = String::new();
    let is_separator = |c: char| !c.is_ascii_alphanumeric() && !".-".contains(c);
    for piece in text.split_inclusive(is_separator) {
        let (word, rest) = piece.split_at(piece.trim_end_matches(is_separator).len());
        match word.parse() {
            Ok(real) if !quoted && word.len() > 6 && word.contains('.') => {
                short += &short_real(real)
            }
            _ => short += word,
        }
        short += rest;
        let taken_literally = escaped && word.is_empty();
        quoted ^= rest == "\"" && !taken_literally;
        escaped = rest == "\\" && !taken_literally;
    }
    short
}
