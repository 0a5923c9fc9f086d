//! Undoes what slides, web pages and word processors do to a format's signs. Names, labels and
//! comments keep every character.

use std::borrow::Cow;

use super::FileError;

/// Where a format holds its user's own text.
pub struct Quoting {
    /// The marks that open and close a text.
    pub marks: &'static [char],
    pub texts: Texts,
    /// How comments and the like begin and end.
    pub verbatim: &'static [(&'static str, &'static str)],
}

#[derive(Clone, Copy, PartialEq)]
pub enum Texts {
    /// They end with their line at the latest.
    OneLine,
    /// They end only at their mark.
    Long,
    /// As in Rust: with backslashes, or raw as in `r#"..."#`.
    Escaped,
}

/// The plain spelling of a typographic sign, and its name.
fn plain(sign: char) -> Option<(&'static str, &'static str)> {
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

/// Names the last typographic sign of a text, as the cure for a fault that follows it.
pub fn cure(text: &str) -> Option<String> {
    let (sign, (spelling, name)) = text.chars().rev().find_map(|c| Some((c, plain(c)?)))?;
    let code = u32::from(sign);
    Some(match spelling.trim() {
        "" => format!("Replace the {name} (U+{code:04X}) on this line with a plain space"),
        spelling => format!("Replace the {name} (U+{code:04X}) on this line with {spelling}"),
    })
}

/// A number or a formula, in which every sign is the format's.
pub fn plain_signs(text: &str) -> Cow<'_, str> {
    Quoting { marks: &[], texts: Texts::Long, verbatim: &[] }.straighten(text)
}

impl Quoting {
    /// Reads the text as it is, and only if that fails with plain signs.
    pub fn read<T>(
        &self,
        text: &str,
        mut read: impl FnMut(&str) -> Result<T, FileError>,
    ) -> Result<T, FileError> {
        read(text).or_else(|error| match self.straighten(text) {
            straight if straight == text => Err(error),
            straight => read(&straight),
        })
    }

    /// Every line keeps its number.
    pub fn straighten<'t>(&self, text: &'t str) -> Cow<'t, str> {
        if text.is_ascii() {
            return text.into();
        }
        let (mut out, mut rest) = (String::with_capacity(text.len()), text);
        while let Some(first) = rest.chars().next() {
            if let Some((open, close)) = self.verbatim.iter().find(|v| rest.starts_with(v.0)) {
                let end = rest[open.len()..].find(close).map_or(rest.len(), |at| open.len() + at);
                out += &rest[..end];
                rest = &rest[end..];
                continue;
            }
            let (sign, after) = rest.split_at(first.len_utf8());
            let spelling = plain(first).map_or(sign, |(spelling, _)| spelling);
            rest = if spelling.starts_with(self.marks) {
                self.copy_text(after, sign, spelling, &mut out)
            } else {
                out += spelling;
                after
            };
        }
        out.into()
    }

    /// Copies a text between plain marks, and gives what follows it. Only a text that opens with a
    /// curly mark can close with one.
    fn copy_text<'t>(&self, text: &'t str, opening: &str, mark: &str, out: &mut String) -> &'t str {
        let before = out.trim_end_matches('#');
        let is_raw = self.texts == Texts::Escaped && before.ends_with('r');
        let hashes = if is_raw { out[before.len()..].to_owned() } else { String::new() };
        *out += mark;
        let mut is_escaped = false;
        for (at, c) in text.char_indices() {
            let after = &text[at + c.len_utf8()..];
            let is_mark = mark.starts_with(c)
                || opening != mark && plain(c).is_some_and(|(spelling, _)| spelling == mark);
            let closes = is_mark && !is_escaped && after.starts_with(&hashes);
            if closes || is_mark && is_escaped {
                *out += mark;
            } else {
                out.push(c);
            }
            if closes || c == '\n' && self.texts == Texts::OneLine {
                return after;
            }
            is_escaped = self.texts == Texts::Escaped && !is_raw && !is_escaped && c == '\\';
        }
        ""
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn signs_become_plain_and_texts_stay() {
        let rust = Quoting { marks: &['"'], texts: Texts::Escaped, verbatim: &[("//", "\n")] };
        for (pasted, meant) in [
            ("a:\u{a0}−1, b: „x – y“", "a: -1, b: \"x – y\""),
            ("\"say \\\" “hi”\u{a0}\"\u{a0}", "\"say \\\" “hi”\u{a0}\" "),
            ("“a \\“b\\” \\\\” −", "\"a \\\"b\\\" \\\\\" -"),
            ("r#“ “a” \\”# −", "r#\" “a” \\\"# -"),
            ("// “a\n“http://b” –", "// “a\n\"http://b\" -"),
        ] {
            assert_eq!(rust.straighten(pasted), meant);
        }
    }
}
