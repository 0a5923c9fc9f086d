//! Parses expressions and patterns. Binary operators are parsed by precedence climbing.

use super::{ParseResult, Parser};
use crate::lang::{
    Error, TokenKind, Value,
    lexer::LexToken,
    symbol::{Label, Symbol},
    syntax::{Clause, Form, Name, Operator, Term},
};

impl<'t> Parser<'t> {
    pub fn term(&mut self) -> ParseResult<Term<'t>> {
        self.annotated(0)
    }

    /// Parses a pattern, which ends before an `=`.
    pub(super) fn pattern(&mut self) -> ParseResult<Term<'t>> {
        self.annotated(Operator::ABOVE_COMPARISON)
    }

    pub(super) fn make_term(&self, start: usize, form: Form<'t>) -> Term<'t> {
        Term { form, span: self.span_from(start) }
    }

    fn annotated(&mut self, lowest: u8) -> ParseResult<Term<'t>> {
        let start = self.start();
        let mut term = self.operators(lowest)?;
        if self.eat(":") {
            let ty = self.type_term()?;
            term = self.make_term(start, Form::Typed(Box::new(term), ty));
        }
        if self.eat("as") {
            let whole = self.nested(Self::pattern)?;
            term = self.make_term(start, Form::As(Box::new([term, whole])));
        }
        Ok(term)
    }

    fn operator(&self) -> Option<(Operator, u8)> {
        // `o` is also a natural name for a variable, so it composes only before an operand.
        Operator::parse(self.peek().text)
            .filter(|(op, _)| *op != Operator::Compose || self.starts_atom(1))
    }

    /// Parses an expression whose operators have at least the precedence `lowest`.
    pub(super) fn operators(&mut self, lowest: u8) -> ParseResult<Term<'t>> {
        self.nested(|parser| {
            let start = parser.start();
            let mut left = parser.operand()?;
            while let Some((_, level)) = parser.operator().filter(|(_, level)| *level >= lowest) {
                let mut rest = Vec::new();
                while let Some((operator, _)) = parser.operator().filter(|(_, l)| *l == level) {
                    parser.advance();
                    let lowest = if operator.is_right_associative() { level } else { level + 1 };
                    rest.push((operator, parser.operators(lowest)?));
                }
                left = parser.make_term(start, Form::Chain(Box::new(left), rest));
            }
            Ok(left)
        })
    }

    fn operand(&mut self) -> ParseResult<Term<'t>> {
        let start = self.start();
        let form = match self.peek().text {
            "if" => self.conditional()?,
            "case" => {
                self.advance();
                let subject = self.term()?;
                self.expect_like("of", "case x of 0 => a | _ => b")?;
                Form::Case(Box::new(subject), self.rules()?)
            }
            "fn" => {
                self.advance();
                Form::Fn(self.rules()?)
            }
            "-" | "~" if self.peek_nth(1).kind == TokenKind::Number => return self.signed_number(),
            "-" | "~" if self.starts_atom(1) || self.peek_nth(1).text == "-" => {
                let negate = Term { form: Form::Name("~"), span: self.advance().span };
                Form::Apply(Box::new(negate), vec![self.nested(Self::operand)?])
            }
            _ => {
                let function = self.atom()?;
                let mut arguments = Vec::new();
                while self.starts_atom(0) && self.operator().is_none() {
                    arguments.push(self.atom()?);
                }
                if arguments.is_empty() {
                    return Ok(function);
                }
                Form::Apply(Box::new(function), arguments)
            }
        };
        Ok(self.make_term(start, form))
    }

    fn conditional(&mut self) -> ParseResult<Form<'t>> {
        let keyword = self.advance();
        let condition = self.term()?;
        self.expect_like("then", "if condition then a else b")?;
        let yes = self.term()?;
        if !self.next_is("else") && self.peek().kind != TokenKind::Invalid {
            return Err(Error::new(&keyword.span, "this `if` has no `else`")
                .help("every `if` needs one; on an arc, `else empty` gives no tokens"));
        }
        self.expect("else")?;
        Ok(Form::If(Box::new([condition, yes, self.term()?])))
    }

    fn rules(&mut self) -> ParseResult<Vec<Clause<'t>>> {
        self.separated("|", |parser| {
            let patterns = vec![parser.pattern()?];
            parser.expect_like("=>", "pattern => result")?;
            Ok(Clause { patterns, body: parser.term()? })
        })
    }

    pub(super) fn starts_atom(&self, distance: usize) -> bool {
        let token = self.peek_nth(distance);
        matches!(token.kind, TokenKind::Name | TokenKind::Number | TokenKind::String)
            || matches!(token.text, "(" | "[" | "{" | "#" | "~" | "let" | "op")
    }

    pub(super) fn atom(&mut self) -> ParseResult<Term<'t>> {
        if !self.starts_atom(0) {
            return Err(self.expected("a value"));
        }
        if self.next_is("~") && self.peek_nth(1).kind == TokenKind::Number {
            return self.signed_number();
        }
        let token = self.advance();
        let form = match (token.kind, token.text) {
            (TokenKind::Number, _) => Form::Literal(number(&token, "")?),
            (TokenKind::String, _) => Form::Literal(string(&token)?),
            (_, "true" | "false") => Form::Literal(Value::Bool(token.text == "true")),
            // A place may have a reserved word for its name, as in `tokens(end)`.
            (_, "(") if self.peek().kind == TokenKind::Keyword && self.peek_nth(1).text == ")" => {
                let name = self.advance().text;
                self.advance();
                Form::Name(name)
            }
            (_, "(") => {
                let mut items = self.bracketed(")", Self::term)?;
                match items.len() {
                    0 => Form::Literal(Value::Unit),
                    1 => items.remove(0).form,
                    _ => Form::Tuple(items),
                }
            }
            (_, "[") => Form::List(self.bracketed("]", Self::term)?),
            (_, "{") => self.record()?,
            (_, "#") => self.selector()?,
            (_, "let") => self.nested(Self::let_in)?,
            (_, "op") => self.operator_section()?,
            (_, name) => Form::Name(name),
        };
        Ok(self.make_term(token.span.start, form))
    }

    fn signed_number(&mut self) -> ParseResult<Term<'t>> {
        let start = self.advance().span.start;
        let value = number(&self.advance(), "-")?;
        Ok(self.make_term(start, Form::Literal(value)))
    }

    fn record(&mut self) -> ParseResult<Form<'t>> {
        let fields = self.bracketed("}", |parser| {
            if parser.eat("...") {
                return Ok(None);
            }
            let name = parser.name("the name of a field")?;
            let value = if parser.eat("=") {
                parser.term()?
            } else if parser.next_is(",") || parser.next_is("}") {
                Term { form: Form::Name(name.text), span: name.span.clone() }
            } else {
                return Err(parser
                    .expected("`=`")
                    .help("write a record like `{size = 3, name = \"a\"}`"));
            };
            Ok(Some((name, value)))
        })?;
        let open = fields.iter().any(Option::is_none);
        Ok(Form::Record { fields: fields.into_iter().flatten().collect(), open })
    }

    fn selector(&mut self) -> ParseResult<Form<'t>> {
        if let Ok(position @ 1..) = self.peek().text.parse::<usize>() {
            self.advance();
            return Ok(Form::Selector(Label::Position(position - 1)));
        }
        let Name { text, .. } = self.name("a field's name or a position from 1")?;
        Ok(Form::Selector(Label::Name(Symbol::new(text))))
    }

    fn let_in(&mut self) -> ParseResult<Form<'t>> {
        const EXAMPLE: &str = "let val x = 1 in x + 1 end";
        let mut definitions = Vec::new();
        while self.next_is("val") || self.next_is("fun") {
            definitions.push(self.definition()?);
            self.eat(";");
        }
        self.expect_like(if definitions.is_empty() { "val" } else { "in" }, EXAMPLE)?;
        let body = self.term()?;
        self.expect_like("end", EXAMPLE)?;
        Ok(Form::Let(definitions, Box::new(body)))
    }

    /// Parses `op +`, which stands for `fn (a, b) => a + b`.
    fn operator_section(&mut self) -> ParseResult<Form<'t>> {
        let Some((operator, _)) = Operator::parse(self.peek().text) else {
            return Err(self.expected("an operator"));
        };
        let span = self.advance().span;
        let term = |form| Term { form, span: span.clone() };
        let (left, right) =
            (|| term(Form::Name("left operand")), || term(Form::Name("right operand")));
        let body = term(Form::Chain(Box::new(left()), vec![(operator, right())]));
        Ok(Form::Fn(vec![Clause {
            patterns: vec![term(Form::Tuple(vec![left(), right()]))],
            body,
        }]))
    }
}

fn number(token: &LexToken, sign: &str) -> ParseResult<Value> {
    let text = format!("{sign}{}", token.text.replace(['~', '−', '–'], "-"));
    let too_large = || Error::new(&token.span, "this number is too large");
    if token.text.bytes().all(|b| b.is_ascii_digit()) {
        text.parse().map(Value::Int).map_err(|_| {
            too_large().help("an int has at most 18 digits or so; add `.0` to make it a real")
        })
    } else {
        text.parse().ok().filter(|x: &f64| x.is_finite()).map(Value::Real).ok_or_else(too_large)
    }
}

fn string(token: &LexToken) -> ParseResult<Value> {
    let mut chars = token.text.chars();
    chars.next();
    chars.next_back();
    let mut text = String::new();
    while let Some(c) = chars.next() {
        if c != '\\' {
            text.push(c);
            continue;
        }
        let read = match chars.next() {
            Some('n') => Some('\n'),
            Some('t') => Some('\t'),
            Some('r') => Some('\r'),
            Some(c @ ('"' | '\\')) => Some(c),
            first => {
                let code: String = first.into_iter().chain(chars.by_ref().take(2)).collect();
                if code.len() == 3 { code.parse::<u8>().ok().map(char::from) } else { None }
            }
        };
        text.push(read.ok_or_else(|| {
            Error::new(&token.span, "this string has an unknown escape").help(
                r#"after a backslash write n, t, ", a second backslash or a three-digit code"#,
            )
        })?);
    }
    Ok(Value::string(text))
}
