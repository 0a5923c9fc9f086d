//! A recursive-descent parser. This file has the token cursor and the syntax error messages.

mod declaration;
mod inscription;
pub mod split;
mod term;
mod types;

use super::{
    Error, TokenKind,
    error::Span,
    lexer::{LexToken, lex},
    syntax::Name,
    with_stack,
};

/// The nesting limit, which keeps syntax trees shallow enough to be dropped recursively.
const MAX_NESTING: usize = 400;

type ParseResult<T> = Result<T, Error>;

pub struct Parser<'t> {
    /// The lexical tokens without comments. The last is an empty end marker.
    tokens: Vec<LexToken<'t>>,
    cursor: usize,
    nesting: usize,
}

impl<'t> Parser<'t> {
    pub fn new(text: &'t str) -> Self {
        let mut tokens: Vec<_> =
            lex(text).filter(|token| token.kind != TokenKind::Comment).collect();
        // Errors at the end point at the last token, which an editor can underline.
        let span = tokens.last().map_or(0..0, |token| token.span.clone());
        tokens.push(LexToken { kind: TokenKind::Operator, text: "", span });
        Self { tokens, cursor: 0, nesting: 0 }
    }

    /// Parses all of `text` with `rule`.
    pub fn parse_all<T>(
        text: &'t str,
        rule: impl FnOnce(&mut Self) -> ParseResult<T>,
    ) -> ParseResult<T> {
        let mut parser = Self::new(text);
        let result = rule(&mut parser)?;
        parser.eat(";");
        if parser.at_end() {
            Ok(result)
        } else {
            Err(parser.expected("an operator or the end of the text"))
        }
    }

    pub fn at_end(&self) -> bool {
        self.cursor + 1 == self.tokens.len()
    }

    fn peek_nth(&self, distance: usize) -> &LexToken<'t> {
        &self.tokens[(self.cursor + distance).min(self.tokens.len() - 1)]
    }

    fn peek(&self) -> &LexToken<'t> {
        self.peek_nth(0)
    }

    fn advance(&mut self) -> LexToken<'t> {
        let token = self.peek().clone();
        if !self.at_end() {
            self.cursor += 1;
        }
        token
    }

    fn next_is(&self, text: &str) -> bool {
        self.peek().text == text
    }

    /// Consumes the next token if it is `text`, and returns whether it was.
    fn eat(&mut self, text: &str) -> bool {
        let found = self.next_is(text);
        if found {
            self.cursor += 1;
        }
        found
    }

    fn expect(&mut self, text: &str) -> ParseResult<()> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    /// Like `expect`, with an example of the whole construct as the help.
    fn expect_like(&mut self, text: &str, example: &str) -> ParseResult<()> {
        self.expect(text).map_err(|error| {
            if error.help.is_some() {
                error
            } else {
                error.help(format!("write it like `{example}`"))
            }
        })
    }

    fn name(&mut self, what: &str) -> ParseResult<Name<'t>> {
        match self.peek() {
            token if token.kind == TokenKind::Name && !token.text.contains('.') => {
                let LexToken { text, span, .. } = self.advance();
                Ok(Name { text, span })
            }
            token if token.kind == TokenKind::Keyword => Err(self
                .expected(what)
                .help(format!("`{}` is a reserved word and cannot be a name", token.text))),
            _ => Err(self.expected(what)),
        }
    }

    fn separated<T>(
        &mut self,
        separator: &str,
        mut rule: impl FnMut(&mut Self) -> ParseResult<T>,
    ) -> ParseResult<Vec<T>> {
        let mut items = vec![rule(self)?];
        while self.eat(separator) {
            items.push(rule(self)?);
        }
        Ok(items)
    }

    /// Parses comma-separated items after an opening bracket, up to and including `closing`.
    fn bracketed<T>(
        &mut self,
        closing: &str,
        rule: impl FnMut(&mut Self) -> ParseResult<T>,
    ) -> ParseResult<Vec<T>> {
        let opening = self.tokens[self.cursor.saturating_sub(1)].clone();
        let items = if self.next_is(closing) { Vec::new() } else { self.separated(",", rule)? };
        if self.at_end() || self.next_is(";") {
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

    fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> ParseResult<T>) -> ParseResult<T> {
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

    /// The span from `start` to the end of the last token consumed.
    pub fn span_from(&self, start: usize) -> Span {
        start..self.tokens[self.cursor.saturating_sub(1)].span.end.max(start)
    }

    fn expected(&self, what: &str) -> Error {
        let LexToken { kind, text, span } = self.peek();
        if self.at_end() {
            return Error::new(span, format!("expected {what}, but the text ends here"));
        }
        if text.starts_with("(*") {
            return Error::new(&(span.start..span.start + 2), "this comment is never closed")
                .help("end it with `*)`");
        }
        if *kind == TokenKind::Invalid && text.starts_with(['"', '“', '”', '„']) {
            return Error::new(span, "this string is never closed")
                .help("end it with `\"` on the same line");
        }
        let message = match kind {
            TokenKind::Invalid => format!("`{text}` has no meaning here"),
            _ => format!("expected {what}, but found `{text}`"),
        };
        let help = if self.at_decimal_comma() {
            Some("write a real with a point, as in `0.5`, and nothing between its thousands")
        } else {
            suggest_fix(text)
        };
        Error { span: span.clone(), message, help: help.map(str::to_owned) }
    }

    fn at_decimal_comma(&self) -> bool {
        let is_number = |token: &LexToken| token.kind == TokenKind::Number;
        self.next_is(",")
            && self.tokens[..self.cursor].last().is_some_and(is_number)
            && is_number(self.peek_nth(1))
    }
}

/// Suggests what the author of an unexpected token probably meant.
fn suggest_fix(token: &str) -> Option<&'static str> {
    Some(match token {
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
