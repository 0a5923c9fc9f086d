//! A recursive-descent parser. This file has the cursor and the wording of syntax errors.

mod declaration;
mod inscription;
pub mod pieces;
mod term;
mod types;

use super::{
    Error, Lexeme,
    error::Span,
    lexer::{Word, words},
    syntax::Name,
    with_stack,
};

/// Keeps trees shallow enough to be dropped by recursion.
const MAX_NESTING: usize = 400;

type Parsed<T> = Result<T, Error>;

pub struct Parser<'t> {
    /// Ends with an empty word.
    words: Vec<Word<'t>>,
    at: usize,
    nesting: usize,
}

impl<'t> Parser<'t> {
    pub fn new(text: &'t str) -> Self {
        let mut words: Vec<_> = words(text).filter(|word| word.kind != Lexeme::Comment).collect();
        // Errors at the end point at the last word, which an editor can underline.
        let span = words.last().map_or(0..0, |word| word.span.clone());
        words.push(Word { kind: Lexeme::Operator, text: "", span });
        Self { words, at: 0, nesting: 0 }
    }

    /// Parses all of `text` with `rule`.
    pub fn whole<T>(text: &'t str, rule: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let mut parser = Self::new(text);
        let result = rule(&mut parser)?;
        parser.eat(";");
        if parser.is_done() {
            Ok(result)
        } else {
            Err(parser.expected("an operator or the end of the text"))
        }
    }

    pub fn is_done(&self) -> bool {
        self.at + 1 == self.words.len()
    }

    fn ahead(&self, distance: usize) -> &Word<'t> {
        &self.words[(self.at + distance).min(self.words.len() - 1)]
    }

    fn peek(&self) -> &Word<'t> {
        self.ahead(0)
    }

    fn advance(&mut self) -> Word<'t> {
        let word = self.peek().clone();
        self.at += usize::from(!self.is_done());
        word
    }

    fn sees(&self, text: &str) -> bool {
        self.peek().text == text
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = self.sees(text);
        self.at += usize::from(found);
        found
    }

    fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    /// Like `expect`, with an example of the whole construct as the help.
    fn expect_in(&mut self, text: &str, example: &str) -> Parsed<()> {
        self.expect(text).map_err(|error| {
            if error.help.is_some() {
                error
            } else {
                error.help(format!("write it like `{example}`"))
            }
        })
    }

    fn name(&mut self, what: &str) -> Parsed<Name<'t>> {
        match self.peek() {
            word if word.kind == Lexeme::Name && !word.text.contains('.') => {
                let Word { text, span, .. } = self.advance();
                Ok(Name { text, span })
            }
            word if word.kind == Lexeme::Keyword => Err(self
                .expected(what)
                .help(format!("`{}` is a reserved word and cannot be a name", word.text))),
            _ => Err(self.expected(what)),
        }
    }

    fn separated<T>(
        &mut self,
        separator: &str,
        mut rule: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = vec![rule(self)?];
        while self.eat(separator) {
            items.push(rule(self)?);
        }
        Ok(items)
    }

    /// The items after an opening bracket, up to and including `closing`.
    fn enclosed<T>(
        &mut self,
        closing: &str,
        rule: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let opening = self.words[self.at.saturating_sub(1)].clone();
        let items = if self.sees(closing) { Vec::new() } else { self.separated(",", rule)? };
        if self.is_done() || self.sees(";") {
            return Err(Error::new(
                &opening.span,
                format!("this `{}` is never closed", opening.text),
            )
            .help(format!("add the missing `{closing}`")));
        }
        if self.eat(closing) {
            Ok(items)
        } else {
            Err(self.expected(&format!("`,` or `{closing}`")))
        }
    }

    fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.nesting == MAX_NESTING {
            return Err(Error::new(&self.peek().span, "this is nested too deeply").help(format!(
                "stay within {MAX_NESTING} levels: name some of its parts with `val` or `fun`"
            )));
        }
        self.nesting += 1;
        let result = with_stack(|| rule(self));
        self.nesting -= 1;
        result
    }

    pub fn start(&self) -> usize {
        self.peek().span.start
    }

    /// From `start` to the end of the last word taken.
    pub fn since(&self, start: usize) -> Span {
        start..self.words[self.at.saturating_sub(1)].span.end.max(start)
    }

    fn expected(&self, what: &str) -> Error {
        let Word { kind, text, span } = self.peek();
        if self.is_done() {
            return Error::new(span, format!("expected {what}, but the text ends here"));
        }
        if text.starts_with("(*") {
            return Error::new(&(span.start..span.start + 2), "this comment is never closed")
                .help("end it with `*)`");
        }
        if *kind == Lexeme::Invalid && text.starts_with(['"', '“', '”', '„']) {
            return Error::new(span, "this string is never closed")
                .help("end it with `\"` on the same line");
        }
        let message = match kind {
            Lexeme::Invalid => format!("`{text}` has no meaning here"),
            _ => format!("expected {what}, but found `{text}`"),
        };
        let help = if self.sees_decimal_comma() {
            Some("write a real with a point, as in `0.5`, and nothing between its thousands")
        } else {
            cure(text)
        };
        Error { span: span.clone(), message, help: help.map(str::to_owned) }
    }

    fn sees_decimal_comma(&self) -> bool {
        let is_number = |word: &Word| word.kind == Lexeme::Number;
        self.sees(",")
            && self.words[..self.at].last().is_some_and(is_number)
            && is_number(self.ahead(1))
    }
}

/// What someone who wrote `word` in the wrong place probably meant.
fn cure(word: &str) -> Option<&'static str> {
    Some(match word {
        "&&" | "&" | "and" | "∧" => "write `andalso` to require both conditions",
        "||" | "∨" => "write `orelse` to require either condition",
        "!=" => "write `<>` for \"is not equal to\"",
        "!" | "¬" => "write `not (...)` to negate a condition",
        ":=" | "==" => "write a single `=`",
        "%" => "write `mod` for the remainder",
        "//" | "/*" => "write a comment as `(* ... *)`, and whole-number division as `div`",
        "'" | "`" | "´" => {
            "a number of tokens takes a backquote, as in 2`x; a string takes double quotes"
        }
        "’" | "′" => {
            "a number of tokens takes a backquote, as in 2`x; a string takes double quotes; a \
             name takes a straight prime, as in x'"
        }
        "." => "a real has digits on both sides of its point, as in `0.5`; a range is `1..5`",
        "?" => "write `if condition then a else b`",
        "->" => "write `=>` after a pattern",
        _ => return None,
    })
}
