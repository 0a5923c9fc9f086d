//! Type-checks function applications. A call of a known function passes its arguments without
//! building a tuple.

use super::{CheckResult, Checker};
use crate::lang::{
    Error, Value, builtins,
    declarations::Meaning,
    error::Span,
    ir::{Arity, Callable, Node},
    symbol::Label,
    syntax::{Form, Term},
    types::{Shape, Type},
};

impl Checker<'_> {
    pub(super) fn call(
        &mut self,
        function: &Term,
        arguments: &[Term],
    ) -> CheckResult<(Node, Type)> {
        let meaning = if let Form::Name(name) = function.form { self.global(name) } else { None };
        let statistic = self.statistic(function, &arguments[0])?;
        let ((node, mut ty), rest) = match (&function.form, meaning, &arguments[0].form) {
            _ if let Some(node) = statistic => ((node, Type::REAL), &arguments[1..]),
            (_, Some(Meaning::StateQuery(query)), Form::Name(element)) => (
                self.query(*query, element, &inside_brackets(self.text, &arguments[0].span))?,
                &arguments[1..],
            ),
            (Form::Selector(label), ..) => (self.select(*label, &arguments[0])?, &arguments[1..]),
            (Form::Name("size"), ..) if builtins::is_builtin("size", meaning) => {
                (self.size(&arguments[0])?, &arguments[1..])
            }
            _ => (self.infer(function)?, arguments),
        };
        let mut nodes = Vec::new();
        for argument in rest {
            let (parameter, result) = (self.solver.fresh(), self.solver.fresh());
            let callee = match self.solver.shallow_resolve(&ty) {
                callee @ Type::Compound(Shape::Function, _) => callee,
                _ => {
                    let callee = parameter.to(result);
                    self.solver
                        .coerce(&ty, &callee)
                        .map_err(|_| self.not_a_function(&ty, function, argument))?;
                    callee
                }
            };
            nodes.push(
                self.check(argument, &callee.args()[0])
                    .map_err(|error| with_signature(error, function, argument, meaning))?,
            );
            ty = callee.args()[1].clone();
        }
        let node = match (meaning, &nodes[..]) {
            (_, []) => return Ok((node, ty)),
            (Some(Meaning::Constructor(_, Some(constructor))), [_]) => {
                Node::Construct(*constructor, Box::new(nodes.remove(0)))
            }
            _ => self.call_node(node, nodes),
        };
        Ok((self.fold(node), ty))
    }

    fn select(&mut self, label: Label, whole: &Term) -> CheckResult<(Node, Type)> {
        let (wanted, field) = self.with_field(label);
        let (node, found) = self.infer(whole)?;
        self.coerce(&found, &wanted, &whole.span)?;
        Ok((self.fold(Node::Select(label, Box::new(node))), field))
    }

    /// Compiles a call of `size`, which counts a multiset in CPN ML and a string in ML. Textbooks
    /// use both.
    fn size(&mut self, argument: &Term) -> CheckResult<(Node, Type)> {
        let (node, ty) = self.infer(argument)?;
        let name =
            if self.solver.shallow_resolve(&ty) == Type::String { "String.size" } else { "size" };
        let (function, signature) = self.name(name, &argument.span)?;
        self.coerce(&ty, &signature.args()[0], &argument.span)?;
        Ok((self.fold(self.call_node(function, vec![node])), Type::INT))
    }

    /// Builds a call. It is a direct call if the callee is known and has all its arguments.
    fn call_node(&self, function: Node, arguments: Vec<Node>) -> Node {
        let callable = if let Node::Constant(Value::Function(callable)) = &function {
            Some(&**callable)
        } else {
            None
        };
        let arity = match (&function, callable) {
            (Node::Sibling(index), _) => self.sibling_arity(*index),
            (_, Some(Callable::Declared(closure, index))) => Some(closure.functions[*index].arity),
            (_, Some(Callable::Native(native))) => Some(native.arity),
            _ => None,
        };
        let arguments = match (arity, &arguments[..]) {
            (Some(Arity::Curried(count)), _) if count == arguments.len() => arguments,
            (Some(Arity::Tupled(_)), [Node::Product(_, items)]) => items.clone(),
            (Some(Arity::Tupled(_)), [Node::Constant(tuple)]) => {
                tuple.fields().iter().cloned().map(Node::Constant).collect()
            }
            _ => return Node::Apply(Box::new(function), arguments),
        };
        match (&function, callable) {
            (Node::Sibling(index), _) => Node::Call(None, *index, arguments),
            (_, Some(Callable::Declared(closure, index))) => {
                Node::Call(Some(closure.clone()), *index, arguments)
            }
            (_, Some(Callable::Native(native))) => Node::Native(native.clone(), arguments),
            _ => Node::Broken,
        }
    }

    fn not_a_function(&mut self, ty: &Type, function: &Term, argument: &Term) -> Error {
        let before = self.text.get(function.span.start..argument.span.start).unwrap_or_default();
        let span = function.span.start..function.span.start + before.trim_end().len();
        let message = format!(
            "{} is {}, not a function, so {} cannot follow it",
            self.quote(&span),
            self.solver.resolve(ty, true).describe(),
            self.quote(&argument.span)
        );
        let on_new_line = before[before.trim_end().len()..].contains('\n');
        Error::new(&(span.start..argument.span.end), message).help(match argument.form {
            Form::Name("or") => "write `orelse` to require either condition",
            _ if on_new_line => "is a `;` or an operator missing at the end of the line?",
            _ => "is an operator, a comma or a `;` missing between them? Two tokens x are 2`x",
        })
    }
}

/// Adds a built-in's signature to an error that covers its whole argument and has no other help.
fn with_signature(
    error: Error,
    function: &Term,
    argument: &Term,
    meaning: Option<&Meaning>,
) -> Error {
    let Form::Name(name) = function.form else { return error };
    let is_builtin = builtins::is_builtin(name, meaning);
    match builtins::builtins().find(|builtin| builtin.name == name) {
        Some(builtin) if is_builtin && error.span == argument.span && error.help.is_none() => {
            error.help(format!("it is called as `{}`", builtin.signature))
        }
        _ => error,
    }
}

pub(super) fn inside_brackets(text: &str, span: &Span) -> Span {
    let bracketed = text.get(span.clone()).is_some_and(|text| text.starts_with('('));
    if bracketed { span.start + 1..span.end - 1 } else { span.clone() }
}
