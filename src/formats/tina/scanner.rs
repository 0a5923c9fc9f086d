//! Scans the words of a `.net` file. Line ends separate words like any other space.

use crate::formats::FileError;
use crate::formats::flat::COUNT_LIMIT;
use crate::lang::continues_name;

#[derive(Clone, Copy)]
pub enum Keyword {
    Net,
    Transition,
    Place,
    Label,
    Priority,
    Note,
}

impl Keyword {
    pub fn parse(word: &str) -> Option<Self> {
        Some(match word {
            "net" => Self::Net,
            "tr" => Self::Transition,
            "pl" => Self::Place,
            "lb" => Self::Label,
            "pr" => Self::Priority,
            "nt" => Self::Note,
            _ => return None,
        })
    }
}

/// A cursor that always rests at the start of a word, or at the end of the text.
pub struct Scanner<'a> {
    text: &'a str,
    rest: &'a str,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str) -> Self {
        let mut scanner = Self { text, rest: text };
        scanner.advance(0);
        scanner
    }

    pub fn offset(&self) -> usize {
        self.text.len() - self.rest.len()
    }

    pub fn is_done(&self) -> bool {
        self.rest.is_empty()
    }

    pub fn error_at(&self, offset: usize, message: impl Into<String>) -> FileError {
        FileError::new(message).at_offset(self.text, offset)
    }

    pub fn expected(&self, wanted: &str, help: &str) -> FileError {
        let found = match self.rest.split_whitespace().next() {
            Some(word) => format!("`{}`", word.chars().take(30).collect::<String>()),
            None => "the end of the file".into(),
        };
        self.error_at(self.offset(), format!("expected {wanted}, but found {found}")).help(help)
    }

    pub fn eat(&mut self, sign: &str) -> bool {
        let found = self.rest.starts_with(sign);
        if found {
            self.advance(sign.len());
        }
        found
    }

    pub fn keyword(&mut self) -> Option<Keyword> {
        let keyword = Keyword::parse(self.word())?;
        self.advance(self.word().len());
        Some(keyword)
    }

    pub fn at_name(&self) -> bool {
        self.rest.starts_with('{')
            || !self.word().is_empty() && Keyword::parse(self.word()).is_none()
    }

    pub fn name(&mut self, wanted: &str) -> Result<String, FileError> {
        if !self.at_name() {
            let help =
                "Write letters, digits, `_` and `'`, or any text in braces, as in `{my name}`";
            return Err(self.expected(wanted, help));
        }
        let word = self.word();
        if !word.is_empty() {
            self.advance(word.len());
            return Ok(word.into());
        }
        let mut name = String::new();
        let mut chars = self.rest.char_indices().skip(1).peekable();
        while let Some((at, c)) = chars.next() {
            match c {
                '}' => {
                    self.advance(at + 1);
                    return Ok(name);
                }
                '{' => break,
                '\\' => name.push(chars.next_if(|next| needs_escape(next.1)).map_or(c, |n| n.1)),
                _ => name.push(c),
            }
        }
        Err(self
            .error_at(self.offset(), "this brace is not closed")
            .help("End the name with `}`, and write a brace inside it as `\\{` or `\\}`"))
    }

    /// Reads a whole number, which `K` multiplies by a thousand and `M` by a million.
    pub fn number(&mut self, wanted: &str) -> Result<u64, FileError> {
        let word = self.word();
        let scaled = |suffix, factor| Some((word.strip_suffix(suffix)?, factor));
        let (digits, factor) = scaled('K', 1_000).or(scaled('M', 1_000_000)).unwrap_or((word, 1));
        if digits.is_empty() || !digits.bytes().all(|digit| digit.is_ascii_digit()) {
            return Err(self.expected(wanted, "Write a whole number, such as `3`, `2K` or `1M`"));
        }
        let number = digits.parse::<u64>().ok().and_then(|number| number.checked_mul(factor));
        let number =
            number.filter(|&n| n <= COUNT_LIMIT).ok_or_else(|| self.too_large(self.offset()))?;
        self.advance(word.len());
        Ok(number)
    }

    pub fn too_large(&self, offset: usize) -> FileError {
        self.error_at(offset, "this makes a number that is too large")
            .help(format!("Keep it within {COUNT_LIMIT}"))
    }

    fn word(&self) -> &'a str {
        let is_letter = |c: char| c.is_alphanumeric() || continues_name(c);
        self.rest.split(|c| !is_letter(c)).next().unwrap_or_default()
    }

    fn advance(&mut self, bytes: usize) {
        self.rest = self.rest[bytes..].trim_start();
        while self.rest.starts_with('#') {
            self.rest = self.rest.split_once('\n').map_or("", |(_, rest)| rest).trim_start();
        }
    }
}

/// Whether a character needs a backslash inside braces.
pub fn needs_escape(c: char) -> bool {
    matches!(c, '{' | '}' | '\\')
}
