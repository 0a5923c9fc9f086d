//! Type-checks binary operators.

use super::{CheckResult, Checker};
use crate::lang::{
    Error,
    error::Span,
    ir::Node,
    syntax::{
        Operator::{self, *},
        Term,
    },
    types::{Shape, Type},
};

/// The type of an operand, and where it is written.
pub type Operand<'o> = (&'o Type, &'o Span);

impl Checker<'_> {
    /// Checks a chain of operators of one precedence, such as `a + b - c`, and returns its code and
    /// type.
    pub(super) fn chain(
        &mut self,
        first: &Term,
        rest: &[(Operator, Term)],
    ) -> CheckResult<(Node, Type)> {
        let operands = || [first].into_iter().chain(rest.iter().map(|(_, term)| term));
        let (node, ty) = match rest[0].0 {
            operator @ (AndAlso | OrElse) => (
                Node::ShortCircuit(
                    operator == OrElse,
                    self.check_all(operands().zip(std::iter::repeat(&Type::Bool)))?,
                ),
                Type::Bool,
            ),
            Union | TimedUnion | Difference => {
                let ty = self.comparable().list();
                let nodes = self.check_all(operands().zip(std::iter::repeat(&ty)))?;
                let subtracted = [false]
                    .into_iter()
                    .chain(rest.iter().map(|(operator, _)| *operator == Difference));
                (Node::Sum(subtracted.zip(nodes).collect()), ty)
            }
            _ => self.strict_chain(first, rest)?,
        };
        Ok((self.fold(node), ty))
    }

    /// Checks a chain from left to right. Strict means that every operand is evaluated.
    fn strict_chain(
        &mut self,
        first: &Term,
        rest: &[(Operator, Term)],
    ) -> CheckResult<(Node, Type)> {
        let (node, mut ty) = self.infer(first)?;
        let mut span = first.span.clone();
        let mut steps = Vec::new();
        for (operator, term) in rest {
            let (mut right, right_type) = self.infer(term)?;
            // Multisets are equal whatever the order of their terms.
            let operator = match operator {
                Equal if first.is_multiset() || term.is_multiset() => BagEqual,
                NotEqual if first.is_multiset() || term.is_multiset() => BagUnequal,
                _ => *operator,
            };
            ty = self
                .operator(operator, (&ty, &span), (&right_type, &term.span))
                .map_err(|error| self.with_fix(error, operator, (&ty, &span), &term.span))?;
            // A value of type real may be stored as an int. Converting one operand forces
            // floating-point arithmetic, which avoids integer overflow.
            if matches!(operator, Add | Subtract | Multiply)
                && self.solver.is_real(&ty)
                && !matches!(right, Node::ToReal(_))
            {
                right = self.fold(Node::ToReal(Box::new(right)));
            }
            steps.push((operator, right));
            span.end = term.span.end;
        }
        Ok(match <[_; 1]>::try_from(steps) {
            Ok([(operator, right)]) => (Node::Binary(operator, Box::new([node, right])), ty),
            Err(steps) => (Node::Chain(Box::new(node), steps), ty),
        })
    }

    /// Checks the operands and returns the type of the result.
    pub(super) fn operator(
        &mut self,
        operator: Operator,
        left: Operand,
        right: Operand,
    ) -> CheckResult<Type> {
        let same = |operands: Type, result: Type| (operands.clone(), operands, result);
        let (wanted_left, wanted_right, result) = match operator {
            Add | Subtract | Multiply => {
                let number = self.solver.number();
                same(number.clone(), number)
            }
            Divide => same(Type::REAL, Type::REAL),
            Div | Mod => same(Type::INT, Type::INT),
            Concat => same(Type::String, Type::String),
            Equal | NotEqual | Less | AtMost | Greater | AtLeast => {
                // If both types are unknown, the check is deferred until more has been inferred.
                if [left.0, right.0]
                    .iter()
                    .all(|ty| matches!(self.solver.shallow_resolve(ty), Type::Variable(_)))
                {
                    self.comparisons.push((left.0.clone(), right.0.clone(), right.1.clone()));
                    return Ok(Type::Bool);
                }
                // The operand of known type is coerced first. The other then gets its own choice of
                // int or real, instead of being tied to the common type.
                let common = self.comparable();
                if matches!(self.solver.shallow_resolve(left.0), Type::Variable(_)) {
                    self.coerce(right.0, &common, right.1)?;
                }
                same(common, Type::Bool)
            }
            BagEqual | BagUnequal | SubBag | StrictSubBag | SuperBag | StrictSuperBag => {
                same(self.comparable().list(), Type::Bool)
            }
            Delay => return Err(misplaced_timestamp(right.1)),
            At if matches!(self.solver.shallow_resolve(right.0), Type::Number(_)) => {
                return Err(misplaced_timestamp(right.1));
            }
            Cons => {
                let element = self.solver.fresh();
                (element.clone(), element.clone().list(), element.list())
            }
            Copies => (Type::INT, right.0.clone(), right.0.clone().list()),
            Scale => {
                let multiset = self.solver.fresh().list();
                (Type::INT, multiset.clone(), multiset)
            }
            Compose => {
                let [a, b, c] = [(); 3].map(|()| self.solver.fresh());
                (b.clone().to(c.clone()), a.clone().to(b), a.to(c))
            }
            Append | At | Union | TimedUnion | Difference => {
                let list = self.solver.fresh().list();
                same(list.clone(), list)
            }
            AndAlso | OrElse => same(Type::Bool, Type::Bool),
        };
        self.coerce(left.0, &wanted_left, left.1)?;
        self.coerce(right.0, &wanted_right, right.1)?;
        Ok(result)
    }

    /// Adds a fix to the error if the operator means something else in other languages.
    fn with_fix(
        &self,
        error: Error,
        operator: Operator,
        (ty, left): Operand,
        right: &Span,
    ) -> Error {
        let between = self.text.get(left.end..right.start).unwrap_or_default();
        match (operator, between.find("==")) {
            (BagEqual, Some(at)) if error.span == *left => {
                Error::new(&(left.end + at..left.end + at + 2), "`==` compares multisets")
                    .help("write a single `=` to compare two values")
            }
            (Scale, _) => error
                .help("`**` multiplies a multiset by an int; for a power write `Math.pow(x, y)`"),
            _ => match (operator, self.solver.shallow_resolve(ty)) {
                (Add, Type::String) => error.help("strings are joined with `^`"),
                (Concat, Type::Number(_)) => {
                    error.help("`^` joins strings; for a power write `Math.pow(x, y)`")
                }
                (Less | AtMost | Greater | AtLeast, Type::Bool) => {
                    error.help("write a range as `a < b andalso b < c`")
                }
                _ => error,
            },
        }
    }

    pub(super) fn is_list(&self, ty: &Type) -> bool {
        self.solver.shallow_resolve(ty).is(&Shape::List)
    }
}

fn misplaced_timestamp(span: &Span) -> Error {
    Error::new(span, "a timestamp can only be put on the tokens of an arc or an initial marking")
        .help("write it there, after the value: `f(x) @+ 5`")
}
