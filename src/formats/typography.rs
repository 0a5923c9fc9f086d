//! Undoes what slides, web pages and word processors do to a format's signs. Names, labels and
//! comments keep every character.

use std::borrow::Cow;

use super::FileError;

/// How a format quotes the user's own text, which must not be changed.
pub struct Quoting {
    /// The characters that open and close a string.
    pub quotes: &'static [char],
    pub strings: StringSyntax,
    /// The opening and closing delimiters of comments and similar spans.
    pub verbatim: &'static [(&'static str, &'static str)],
}

#[derive(Clone, Copy, PartialEq)]
pub enum StringSyntax {
    /// A string ends with its line at the latest.
    OneLine,
    /// A string ends only at its closing quote.
    MultiLine,
    /// A string has backslash escapes, or is raw as in `r#"..."#`.
    Escaped,
}

/// Returns the ASCII spelling of a typographic sign, and the sign's name.
fn ascii_spelling(sign: char) -> Option<(&'static str, &'static str)> {
    Some(match sign {
        '“' | '”' | '„' | '‟' => ("\"", "curly quote"),
        '‘' | '’' | '‚' | '′' => ("'", "curly quote"),
        '−' | '–' | '‐' | '‑' => ("-", "typographic minus"),
        '∗' | '×' => ("*", "multiplication sign"),
        '→' => ("->", "arrow"),
        '…' => ("...", "ellipsis"),
        '\u{200b}' | '\u{2060}' | '\u{feff}' => ("", "invisible character"),
        _ if sign.is_whitespace() && !sign.is_ascii() => (" ", "non-breaking space"),
        _ => return None,
    })
}

/// Suggests replacing the last typographic sign of a text, as the fix for an error that follows it.
pub fn suggest_fix(text: &str) -> Option<String> {
    let (sign, (spelling, name)) =
        text.chars().rev().find_map(|c| Some((c, ascii_spelling(c)?)))?;
    let code = u32::from(sign);
    Some(match spelling.trim() {
        "" => format!("Replace the {name} (U+{code:04X}) on this line with a plain space"),
        spelling => format!("Replace the {name} (U+{code:04X}) on this line with {spelling}"),
    })
}

/// Normalises a number or a formula, which contains no quoted text.
pub fn plain_signs(text: &str) -> Cow<'_, str> {
    Quoting { quotes: &[], strings: StringSyntax::MultiLine, verbatim: &[] }.normalise(text)
}

impl Quoting {
    /// Reads the text as it is and, only if that fails, normalised.
    pub fn read<T>(
        &self,
        text: &str,
        mut read: impl FnMut(&str) -> Result<T, FileError>,
    ) -> Result<T, FileError> {
        read(text).or_else(|error| match self.normalise(text) {
            normalised if normalised == text => Err(error),
            normalised => read(&normalised),
        })
    }

    /// Replaces typographic signs outside strings and comments. Every line keeps its number.
    pub fn normalise<'t>(&self, text: &'t str) -> Cow<'t, str> {
        if text.is_ascii() {
            return text.into();
        }
        let mut out = String::with_capacity(text.len());
        let mut rest = text;
        while let Some(first) = rest.chars().next() {
            if let Some((open, close)) = self.verbatim.iter().find(|v| rest.starts_with(v.0)) {
                let end = rest[open.len()..].find(close).map_or(rest.len(), |at| open.len() + at);
                out += &rest[..end];
                rest = &rest[end..];
                continue;
            }
            let (sign, after) = rest.split_at(first.len_utf8());
            let spelling = ascii_spelling(first).map_or(sign, |(spelling, _)| spelling);
            rest = if spelling.starts_with(self.quotes) {
                self.copy_string(after, sign, spelling, &mut out)
            } else {
                out += spelling;
                after
            };
        }
        out.into()
    }

    /// Copies a string between ASCII quotes, and returns what follows it. Only a string that opens
    /// with a curly quote can close with one.
    fn copy_string<'t>(
        &self,
        text: &'t str,
        opening: &str,
        quote: &str,
        out: &mut String,
    ) -> &'t str {
        let before = out.trim_end_matches('#');
        let is_raw = self.strings == StringSyntax::Escaped && before.ends_with('r');
        let hashes = if is_raw { out[before.len()..].to_owned() } else { String::new() };
        *out += quote;
        let mut is_escaped = false;
        for (at, c) in text.char_indices() {
            let after = &text[at + c.len_utf8()..];
            let is_quote = quote.starts_with(c)
                || opening != quote
                    && ascii_spelling(c).is_some_and(|(spelling, _)| spelling == quote);
            let closes = is_quote && !is_escaped && after.starts_with(&hashes);
            if closes || is_quote && is_escaped {
                *out += quote;
            } else {
                out.push(c);
            }
            if closes || c == '\n' && self.strings == StringSyntax::OneLine {
                return after;
            }
            is_escaped =
                self.strings == StringSyntax::Escaped && !is_raw && !is_escaped && c == '\\';
        }
        ""
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn signs_become_plain_and_texts_stay() {
        let rust =
            Quoting { quotes: &['"'], strings: StringSyntax::Escaped, verbatim: &[("//", "\n")] };
        for (pasted, meant) in [
            ("a:\u{a0}−1, b: „x – y“", "a: -1, b: \"x – y\""),
            ("\"say \\\" “hi”\u{a0}\"\u{a0}", "\"say \\\" “hi”\u{a0}\" "),
            ("“a \\“b\\” \\\\” −", "\"a \\\"b\\\" \\\\\" -"),
            ("r#“ “a” \\”# −", "r#\" “a” \\\"# -"),
            ("// “a\n“http://b” –", "// “a\n\"http://b\" -"),
        ] {
            assert_eq!(rust.normalise(pasted), meant);
        }
    }
}
