//! Turns type errors into messages, with a suggested fix where one is known.

use super::{CheckResult, Checker};
use crate::lang::{
    Error,
    error::Span,
    infer::TypeError,
    symbol::Label,
    types::{Shape, Type},
};

impl Checker<'_> {
    /// Requires that the term at `span`, of type `found`, can be used as a `wanted`.
    pub(super) fn coerce(&mut self, found: &Type, wanted: &Type, span: &Span) -> CheckResult<()> {
        self.solver
            .coerce(found, wanted)
            .map_err(|type_error| self.report(type_error, found, wanted, span))
    }

    /// Quotes the text at `span`, or returns "this" if it is too long or awkward to quote.
    pub(super) fn quote(&self, span: &Span) -> String {
        match self.text.get(span.clone()) {
            Some(text) if (1..=30).contains(&text.len()) && !text.contains(['\n', '`']) => {
                format!("`{text}`")
            }
            _ => "this".into(),
        }
    }

    pub(super) fn report(
        &mut self,
        type_error: TypeError,
        found: &Type,
        wanted: &Type,
        span: &Span,
    ) -> Error {
        let (found, wanted) =
            (self.solver.resolve(found, true), self.solver.resolve(wanted, false));
        let this = self.quote(span);
        let error = |message: String| Error::new(span, message);
        match type_error {
            TypeError::Mismatch => {
                let needed = if wanted == Type::REAL { "a number".into() } else { wanted.describe() };
                Error { help: suggest_fix(&found, &wanted).map(str::to_owned), ..error(format!("{this} is {}, but {needed} is needed here", found.describe())) }
            }
            TypeError::RealForInt => {
                let verb = if found == Type::REAL { "is" } else { "has" };
                error(format!("{this} {verb} a real where an int is needed")).help("make it whole with `round(...)` or `floor(...)`; `div` divides ints, while `/` gives a real")
            }
            TypeError::NoField(label, whole) => {
                let whole = self.solver.resolve(&whole, true);
                let error = error(format!("{} has no part `#{label}`", whole.describe()));
                match (label, &whole) {
                    (Label::Name(name), Type::Compound(Shape::Product(Some(names)), _)) => error.suggest(name.as_str(), names.iter().map(|name| name.as_str())),
                    _ => error,
                }
            }
            TypeError::ComparedFunction => error("functions cannot be compared".into()).help(CALL_IT),
            TypeError::InfiniteType => error(format!("{this} would have to contain itself")).help("check for a list used as one of its own elements: `::` adds one element, `^^` joins two lists"),
            TypeError::TooLarge => error("the type of this is too large".into()),
        }
    }
}

const CALL_IT: &str = "give the function its argument, as in `f(x)` or `f()`";

fn suggest_fix(found: &Type, wanted: &Type) -> Option<&'static str> {
    Some(match (found, wanted) {
        (Type::Compound(Shape::Function, _), _) if !wanted.is(&Shape::Function) => CALL_IT,
        (Type::Number(_), Type::Bool) => "write a comparison, such as `n > 0`",
        (Type::Number(_), Type::String) => "`Int.toString n` turns a number into a string",
        (Type::Bool, Type::Number(_)) => "`if ... then 1 else 0` turns a condition into a number",
        (Type::Compound(Shape::Product(None), a), Type::Compound(Shape::Product(None), b))
            if a.len() != b.len() =>
        {
            "check the number of values between the brackets"
        }
        (
            Type::Compound(Shape::Product(Some(a)), _),
            Type::Compound(Shape::Product(Some(b)), _),
        ) if a != b => "a record must give exactly the fields of its colour set",
        (Type::Compound(Shape::List, _), Type::Number(_)) => {
            "multisets are added with `++`; `length` counts the elements of a list"
        }
        (_, Type::Compound(Shape::List, _)) if !found.is(&Shape::List) => {
            "one value x makes the multiset 1`x, or the list [x]"
        }
        _ => return None,
    })
}
