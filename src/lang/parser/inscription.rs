//! Parses the top level of guards, arc inscriptions and actions.

use super::{ParseResult, Parser};
use crate::lang::{
    Value,
    syntax::{Form, Operator, Term},
};

impl<'t> Parser<'t> {
    /// Parses zero or more conditions separated by commas.
    pub fn guard(&mut self) -> ParseResult<Vec<Term<'t>>> {
        if self.at_end() { Ok(Vec::new()) } else { self.separated(",", Self::term) }
    }

    /// Parses an arc inscription or an initial marking. A missing value means `()`.
    pub fn inscription(&mut self) -> ParseResult<Term<'t>> {
        let unit = Term { form: Form::Literal(Value::Unit), span: self.peek().span.clone() };
        match Operator::parse(self.peek().text) {
            Some((stamp @ (Operator::At | Operator::Delay), _)) => {
                let start = self.advance().span.start;
                let time = self.term()?;
                Ok(self.make_term(start, Form::Chain(Box::new(unit), vec![(stamp, time)])))
            }
            _ if self.at_end() => Ok(unit),
            _ => self.term(),
        }
    }

    /// Parses an action into patterns and the values assigned to them.
    pub fn action(&mut self) -> ParseResult<Vec<(Term<'t>, Term<'t>)>> {
        if matches!(self.peek().text, "input" | "output" | "action") && self.peek_nth(1).text != "="
        {
            return self.code_segment();
        }
        let mut assignments = Vec::new();
        while !self.at_end() {
            self.eat("val");
            let target = self.pattern()?;
            self.expect_like("=", "x = 1; y = x + 1")?;
            assignments.push((target, self.term()?));
            if !self.at_end() && !self.next_is("val") {
                self.expect_like(";", "x = 1; y = x + 1")?;
            }
        }
        Ok(assignments)
    }

    /// Parses CPN Tools' form of an action. Inputs need not be declared here, so they are skipped.
    fn code_segment(&mut self) -> ParseResult<Vec<(Term<'t>, Term<'t>)>> {
        if self.eat("input") {
            self.atom()?;
            self.eat(";");
        }
        let target = if self.eat("output") {
            self.atom()?
        } else {
            Term { form: Form::Name("_"), span: self.peek().span.clone() }
        };
        self.eat(";");
        self.expect_like("action", "input (x); output (y); action (x + 1);")?;
        Ok(vec![(target, self.term()?)])
    }
}
