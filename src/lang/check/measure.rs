//! Type-checks the names that only a measure may use: statistics such as `mean(P)`, and earlier
//! measures.

use super::{CheckResult, Checker};
use crate::lang::{
    Error, Variable, builtins,
    error::Span,
    expr::Use,
    ir::Node,
    syntax::{Form, Term},
    types::Type,
};

impl Checker<'_> {
    /// Compiles a statistic such as `mean(P)`. Returns `None` for an ordinary call, such as
    /// `max(a, b)`.
    pub(super) fn statistic(
        &mut self,
        function: &Term,
        argument: &Term,
    ) -> CheckResult<Option<Node>> {
        let Form::Name(callee) = function.form else { return Ok(None) };
        if !self.elements.is_statistic(callee) || self.is_local(callee) {
            return Ok(None);
        }
        let (element, key) = match &argument.form {
            Form::Tuple(items) if items.len() == 2 => (&items[0], Some(&items[1])),
            _ => (argument, None),
        };
        let meaning = self.global(callee);
        let Form::Name(name) = element.form else {
            if meaning.is_some() {
                return Ok(None);
            }
            let error = Error::new(&argument.span, format!("`{callee}` needs an element's name"));
            return Err(error.help(format!("write it like `{callee}(X)`")));
        };
        let is_builtin = builtins::is_builtin(callee, meaning);
        let is_value = self.is_local(name)
            || self.global(name).is_some()
            || self.elements.measure(name).is_some_and(|found| found.is_ok());
        if meaning.is_some() && is_value && (key.is_some() || !is_builtin) {
            return Ok(None);
        }
        let span = super::call::inside_brackets(self.text, &element.span);
        let (index, variables) = self
            .elements
            .statistic(callee, name, key.is_some())
            .map_err(|e| Error { span, ..e })?;
        let ty = Variable::binding_type(&variables.iter().collect::<Vec<_>>());
        let key = match key {
            Some(key) => Some(Box::new(self.check(key, &ty)?)),
            None => None,
        };
        self.mentions.push(Use::Time);
        Ok(Some(Node::Statistic(index, key)))
    }

    /// Resolves the name of an earlier measure. A measure that cannot be used here does not shadow
    /// a declaration.
    pub(super) fn measure(&mut self, name: &str, span: &Span) -> CheckResult<Option<(Node, Type)>> {
        match self.elements.measure(name) {
            Some(Ok(index)) => {
                self.mentions.push(Use::Time);
                Ok(Some((Node::Statistic(index, None), Type::REAL)))
            }
            Some(Err(error)) if self.global(name).is_none() => {
                Err(Error { span: span.clone(), ..error })
            }
            _ => Ok(None),
        }
    }
}
