//! Reads words on demand, because `1E5` is a number as a time but one token of colour `E5` on an arc.

use super::syntax::{Id, Ratio};
use crate::formats::FileError;
use crate::lang::{continues_name, starts_name};

pub type Parsed<T> = Result<T, FileError>;

/// Numbers other than 0 lie between this and its inverse, so that no quotient overflows.
const MAX_NUMBER: f64 = 1e100;

/// A cursor that always rests at the start of a word, or at the end of the text.
#[derive(Clone)]
pub struct Scanner<'t> {
    pub text: &'t str,
    pub at: usize,
}

impl<'t> Scanner<'t> {
    pub fn new(text: &'t str) -> Self {
        let mut scanner = Self { text, at: 0 };
        scanner.take(0);
        scanner
    }

    fn rest(&self) -> &'t str {
        &self.text[self.at..]
    }

    /// Consumes `length` bytes, and the space and comments after them.
    fn take(&mut self, length: usize) -> &'t str {
        let (word, rest) = self.rest().split_at(length);
        let mut rest = rest.trim_start();
        while let Some((_, after)) = rest.strip_prefix("(*").and_then(|c| c.split_once("*)")) {
            rest = after.trim_start();
        }
        self.at = self.text.len() - rest.len();
        word
    }

    pub fn is_done(&self) -> bool {
        self.rest().is_empty()
    }

    pub fn peek(&self, symbol: &str) -> bool {
        self.rest().starts_with(symbol) && !self.is_in_open_comment()
    }

    fn is_in_open_comment(&self) -> bool {
        self.rest().starts_with("(*")
    }

    pub fn eat(&mut self, symbol: &str) -> bool {
        let found = self.peek(symbol);
        if found {
            self.take(symbol.len());
        }
        found
    }

    pub fn expect(&mut self, symbol: &str, help: &str) -> Parsed<()> {
        if self.eat(symbol) { Ok(()) } else { Err(self.expected(&format!("`{symbol}`"), help)) }
    }

    pub fn skip_past(&mut self, end: char) -> bool {
        let Some(at) = self.rest().find(end) else { return false };
        self.take(at + end.len_utf8());
        true
    }

    pub fn name(&mut self) -> Option<&'t str> {
        let length = span(self.rest(), continues_name);
        self.rest().starts_with(starts_name).then(|| self.take(length))
    }

    pub fn integer(&mut self) -> Parsed<Option<u64>> {
        let (at, length) = (self.at, digits(self.rest()));
        if length == 0 {
            return Ok(None);
        }
        match self.take(length).parse::<u32>() {
            Ok(number) => Ok(Some(number.into())),
            Err(_) => {
                Err(self.error(at, "this number is too large", format!("Stay within {}", u32::MAX)))
            }
        }
    }

    pub fn id(&mut self) -> Parsed<Option<Id>> {
        Ok(self.integer()?.map(Id::Number).or_else(|| self.name().map(|n| Id::Name(n.into()))))
    }

    pub fn number(&mut self) -> Parsed<Option<f64>> {
        let (at, rest) = (self.at, self.rest());
        let mut length = digits(rest);
        if rest[length..].starts_with('.') {
            length += 1 + digits(&rest[length + 1..]);
        }
        if let Some(signed) = rest[length..].strip_prefix(['e', 'E']) {
            let exponent = signed.strip_prefix(['+', '-']).unwrap_or(signed);
            if digits(exponent) > 0 {
                length = rest.len() - exponent.len() + digits(exponent);
            }
        }
        let Ok(number) = rest[..length].parse::<f64>() else { return Ok(None) };
        self.take(length);
        if number != 0.0 && !(1.0 / MAX_NUMBER..=MAX_NUMBER).contains(&number) {
            let help = "Use 0, or a number from 1e-100 to 1e100";
            return Err(self.error(at, "this number is out of range", help));
        }
        Ok(Some(number))
    }

    pub fn ratio(&mut self, what: &str, help: &str) -> Parsed<Ratio> {
        let numerator = self.number()?.ok_or_else(|| self.expected(what, help))?;
        if !self.eat("/") {
            return Ok(Ratio(numerator, 1.0));
        }
        let (at, help) = (self.at, "Write a fraction like `1/10`");
        match self.number()? {
            Some(0.0) => Err(self.error(at, "this divides by zero", help)),
            Some(denominator) => Ok(Ratio(numerator, denominator)),
            None => Err(self.expected("a denominator", help)),
        }
    }

    pub fn error(&self, at: usize, what: impl Into<String>, help: impl Into<String>) -> FileError {
        FileError::new(what).help(help).at_offset(self.text, at)
    }

    pub fn expected(&self, what: &str, help: &str) -> FileError {
        if self.is_in_open_comment() {
            return self.error(self.at, "this comment never ends", "Close it with `*)`");
        }
        let word = self.rest().chars().take(30).enumerate();
        let word: String =
            word.take_while(|&(i, c)| i == 0 || continues_name(c)).map(|(_, c)| c).collect();
        let found = match &*word {
            "" => "the end of the file".into(),
            word => format!("`{}`", word.escape_debug()),
        };
        self.error(self.at, format!("expected {what}, but found {found}"), help)
    }
}

fn span(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    text.len() - text.trim_start_matches(belongs).len()
}

fn digits(text: &str) -> usize {
    span(text, |c| c.is_ascii_digit())
}
