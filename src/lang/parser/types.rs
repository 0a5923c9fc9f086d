//! Parses type annotations.

use super::{ParseResult, Parser};
use crate::lang::{TokenKind, syntax::TypeTerm};

impl<'t> Parser<'t> {
    pub fn type_term(&mut self) -> ParseResult<TypeTerm<'t>> {
        self.nested(|parser| {
            let mut factors = parser.separated("*", Self::applied_type)?;
            let left =
                if factors.len() == 1 { factors.remove(0) } else { TypeTerm::Tuple(factors) };
            Ok(if parser.eat("->") {
                TypeTerm::Function(Box::new([left, parser.type_term()?]))
            } else {
                left
            })
        })
    }

    fn applied_type(&mut self) -> ParseResult<TypeTerm<'t>> {
        let argument = if self.eat("(") {
            let inner = self.type_term()?;
            self.expect(")")?;
            inner
        } else if self.eat("{") {
            TypeTerm::Record(self.bracketed("}", |parser| {
                let name = parser.name("the name of a field")?;
                parser.expect(":")?;
                Ok((name, parser.type_term()?))
            })?)
        } else if self.eat("'") {
            self.eat("'");
            TypeTerm::Variable(self.name("a type variable")?.text)
        } else {
            TypeTerm::Name(self.name("a type or a colour set")?)
        };
        let mut names = Vec::new();
        while self.peek().kind == TokenKind::Name {
            names.push(self.name("`list`")?);
            if names.len() > 16 {
                return Err(self.expected("the end of the type"));
            }
        }
        Ok(if names.is_empty() { argument } else { TypeTerm::Applied(Box::new(argument), names) })
    }
}
