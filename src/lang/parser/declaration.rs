//! Parses declarations, and recovers at the next one after a syntax error.

use super::{ParseResult, Parser};
use crate::lang::{
    Error, TokenKind,
    syntax::{Bounds, Clause, ColourForm, Declaration, Definition, Form, Name, Operator},
};

impl<'t> Parser<'t> {
    /// Parses the next declaration. Also returns the names that it seems to declare, even if it has
    /// a syntax error.
    pub fn next_declaration(&mut self) -> Option<(ParseResult<Declaration<'t>>, Vec<&'t str>)> {
        while self.eat(";") {}
        if self.at_end() {
            return None;
        }
        let first = self.cursor;
        let declaration = self.declaration();
        if declaration.is_err() {
            self.skip_declaration(first);
        }
        Some((declaration, self.declared_names(first)))
    }

    fn starts_declaration(&self) -> bool {
        matches!(self.peek().text, "colset" | "var" | "val" | "fun")
    }

    /// Skips the faulty declaration that starts at token `first`. A `val` or `fun` between `let`
    /// and `in` is local, so it does not count as the next declaration.
    fn skip_declaration(&mut self, first: usize) {
        let mistake = self.cursor.max(first + 1);
        self.cursor = first + 1;
        let mut open_lets = 0_usize;
        while !self.at_end() {
            match self.peek().text {
                "let" => open_lets += 1,
                "in" => open_lets = open_lets.saturating_sub(1),
                "colset" | "var" => open_lets = 0,
                _ => {}
            }
            // In `val var = 1` the second keyword is the mistake, and starts nothing.
            if self.cursor >= mistake
                && open_lets == 0
                && self.starts_declaration()
                && self.starts_atom(1)
            {
                return;
            }
            self.advance();
        }
    }

    /// Guesses the declared names from the tokens since `first`, since there may be no syntax tree.
    fn declared_names(&self, first: usize) -> Vec<&'t str> {
        let tokens = &self.tokens[first..self.cursor];
        let head = tokens
            .iter()
            .position(|token| matches!(token.text, "=" | ":" | ";"))
            .unwrap_or(tokens.len());
        let declares = |index: usize| match (tokens[0].text, tokens[index - 1].text) {
            ("fun", before) => index == 1 || before == "and",
            ("colset", before) => {
                index == 1
                    || matches!(before, "with" | "|" | "index" | "union" | "+" | "," | "(" | "{")
            }
            _ => index < head,
        };
        (1..tokens.len())
            .filter(|&index| tokens[index].kind == TokenKind::Name && declares(index))
            .map(|index| tokens[index].text)
            .collect()
    }

    fn declaration(&mut self) -> ParseResult<Declaration<'t>> {
        let declaration = match self.peek().text {
            "colset" | "color" => self.colour_set()?,
            "var" => {
                self.advance();
                let names = self.separated(",", |parser| parser.name("the name of a variable"))?;
                self.expect_like(":", "var x, y : COLOUR;")?;
                Declaration::Var(names, self.colour_name()?)
            }
            "val" | "fun" => Declaration::Definition(self.definition()?),
            token => {
                let error = self.expected("`colset`, `var`, `val` or `fun`");
                return Err(match token {
                    "globref" => error.help(
                        "there are no references: use a `val`, or keep what changes in a place",
                    ),
                    "datatype" | "type" => error.help("declare a type with `colset`"),
                    _ if self.peek_nth(1).text == "=" => {
                        error.help(format!("declare a constant as `val {token} = ...;`"))
                    }
                    _ => error.suggest(token, ["colset", "var", "val", "fun"]),
                });
            }
        };
        if self.at_end() || self.starts_declaration() || self.eat(";") {
            Ok(declaration)
        } else {
            Err(self.expected("`;` to end the declaration"))
        }
    }

    pub(super) fn definition(&mut self) -> ParseResult<Definition<'t>> {
        if self.advance().text == "fun" {
            return Ok(Definition::Fun(self.separated("and", Self::function)?));
        }
        let mut first = true;
        let bindings = self.separated("and", |parser| {
            let before = parser.cursor - 1;
            let pattern = if parser.peek().kind == TokenKind::Keyword {
                Err(parser.name("a name").err().unwrap_or_else(|| parser.expected("a name")))
            } else {
                parser.pattern()
            };
            let pattern =
                pattern.and_then(|pattern| parser.expect_like("=", "val n = 5;").map(|()| pattern));
            let pattern =
                pattern.map_err(|error| if first { error } else { parser.misused_and(before) })?;
            first = false;
            Ok((pattern, parser.term()?))
        })?;
        Ok(Definition::Val(bindings))
    }

    /// Builds the error for an `and` that starts no further definition, and so was probably meant
    /// to join conditions.
    fn misused_and(&mut self, at: usize) -> Error {
        self.cursor = at;
        self.expected("`;`")
    }

    fn function(&mut self) -> ParseResult<(Name<'t>, Vec<Clause<'t>>)> {
        if self.tokens[self.cursor - 1].text == "and" && !self.starts_atom(1) {
            return Err(self.misused_and(self.cursor - 1));
        }
        let name = self.name("the name of a function")?;
        let mut clauses = vec![self.clause()?];
        while self.eat("|") {
            let start = self.start();
            self.expect_like(name.text, &format!("fun {0} 0 = a | {0} n = b;", name.text))?;
            let clause = self.clause()?;
            if clause.patterns.len() != clauses[0].patterns.len() {
                return Err(Error::new(
                    &self.span_from(start),
                    format!(
                        "every clause of `{}` must take the same number of arguments",
                        name.text
                    ),
                ));
            }
            clauses.push(clause);
        }
        Ok((name, clauses))
    }

    fn clause(&mut self) -> ParseResult<Clause<'t>> {
        let mut patterns = Vec::new();
        while self.starts_atom(0) && patterns.len() < 32 {
            patterns.push(self.atom()?);
        }
        if patterns.is_empty() {
            return Err(self
                .expected("the function's argument")
                .help("a function without arguments is written `fun f() = ...`"));
        }
        let result = if self.eat(":") { Some(self.type_term()?) } else { None };
        self.expect_like("=", "fun f(x, y) = x + y;")?;
        let mut body = self.term()?;
        if let Some(result) = result {
            body = self.make_term(body.span.start, Form::Typed(Box::new(body), result));
        }
        Ok(Clause { patterns, body })
    }

    fn colour_name(&mut self) -> ParseResult<Name<'t>> {
        self.name("the name of a colour set")
    }

    fn colour_set(&mut self) -> ParseResult<Declaration<'t>> {
        self.advance();
        let name = self.colour_name()?;
        self.expect_like("=", "colset NO = int;")?;
        let form = self.colour_form()?;
        let mut timed = self.eat("timed");
        // The `declare` clause is ignored, since every colour set has all its functions anyway.
        if self.eat("declare") {
            self.separated(",", |parser| parser.name("the name of a function"))?;
            timed |= self.eat("timed");
        }
        if self.next_is("*") {
            return Err(self.expected("`;`").help("a set of tuples is written `product A * B`"));
        }
        Ok(Declaration::Colour { name, form, timed })
    }

    fn colour_form(&mut self) -> ParseResult<ColourForm<'t>> {
        let constructor = |parser: &mut Self| parser.name("a name for the value");
        if self.eat("with") {
            return Ok(ColourForm::Union(
                self.separated("|", |parser| Ok((constructor(parser)?, None)))?,
            ));
        }
        let name = self.colour_name().map_err(|error| {
            error.help("write, for example, `int`, `with red | green` or `product A * B`")
        })?;
        Ok(match name.text {
            "unit" if self.eat("with") => ColourForm::Unit(constructor(self)?),
            "bool" if self.eat("with") => {
                const EXAMPLE: &str = "bool with (no, yes)";
                self.expect_like("(", EXAMPLE)?;
                let no = constructor(self)?;
                self.expect_like(",", EXAMPLE)?;
                let yes = constructor(self)?;
                self.expect_like(")", EXAMPLE)?;
                ColourForm::Bool([no, yes])
            }
            "int" | "intinf" if self.eat("with") => ColourForm::Int(self.bounds()?),
            "real" | "time" if self.eat("with") => ColourForm::Real(self.bounds()?),
            "string" if self.eat("with") => {
                ColourForm::String { characters: self.bounds()?, length: self.bounds_after("and")? }
            }
            "index" => {
                let name = constructor(self)?;
                self.expect_like("with", "index ph with 1..5")?;
                ColourForm::Index(name, self.bounds()?)
            }
            "product" => {
                let mut factors = vec![self.colour_name()?];
                self.expect_like("*", "product A * B")?;
                factors.extend(self.separated("*", Self::colour_name)?);
                ColourForm::Product(factors)
            }
            "record" => ColourForm::Record(self.separated("*", |parser| {
                let field = parser.name("the name of a field")?;
                parser.expect_like(":", "record size : int * name : string")?;
                Ok((field, parser.colour_name()?))
            })?),
            "union" => ColourForm::Union(self.separated("+", |parser| {
                let name = constructor(parser)?;
                let argument = if parser.eat(":") { Some(parser.colour_name()?) } else { None };
                Ok((name, argument))
            })?),
            "list" => ColourForm::List(self.colour_name()?, self.bounds_after("with")?),
            "subset" => {
                let base = self.colour_name()?;
                if self.eat("with") {
                    ColourForm::SubsetWith(base, self.term()?)
                } else {
                    self.expect_like("by", "subset C by test")?;
                    ColourForm::SubsetBy(base, self.term()?)
                }
            }
            _ if self.next_is("|") => {
                return Err(self.expected("`;`").help("an enumeration is written `with a | b`"));
            }
            _ => ColourForm::Alias(name),
        })
    }

    fn bounds_after(&mut self, keyword: &str) -> ParseResult<Option<Bounds<'t>>> {
        if self.eat(keyword) { self.bounds().map(Some) } else { Ok(None) }
    }

    fn bounds(&mut self) -> ParseResult<Bounds<'t>> {
        let low = self.operators(Operator::ABOVE_COMPARISON)?;
        self.expect_like("..", "with 1..10")?;
        Ok(Box::new([low, self.operators(Operator::ABOVE_COMPARISON)?]))
    }
}
