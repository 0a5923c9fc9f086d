//! Functions that a program using the library adds to the language.

use std::{fmt, sync::Arc};

use super::{
    Declarations, Error, Fault, Random, Value,
    check::concrete_type,
    declarations::{Global, Meaning},
    expr::Use,
    interpreter::Interpreter,
    ir::{Arity, Native},
    parser::Parser,
    plain,
    syntax::{Form, TypeTerm},
    types::{Shape, Type},
    value::truncated,
};

type PluginResult = Result<plain::Value, Box<dyn std::error::Error + Send + Sync>>;
type PureFn = dyn Fn(&[plain::Value]) -> PluginResult + Send + Sync;
type RandomFn = dyn Fn(&[plain::Value], &mut Random) -> PluginResult + Send + Sync;

#[derive(Clone)]
pub struct Plugin {
    pub name: String,
    /// The function's type as written, which may name the net's colour sets.
    pub signature: String,
    pub body: PluginBody,
}

#[derive(Clone)]
pub enum PluginBody {
    Pure(Arc<PureFn>),
    Random(Arc<RandomFn>),
}

impl fmt::Debug for Plugin {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} : {}", self.name, self.signature)
    }
}

impl Plugin {
    /// Returns the meaning of the plug-in's name, given the colour sets declared so far. A plug-in
    /// replaces a declared function, so that a net can carry a stand-in that runs in the window.
    pub(super) fn meaning(
        &self,
        declared: Option<&Meaning>,
        declarations: &Declarations,
    ) -> Result<Meaning, Error> {
        let refuse = |reason: &str, help: Option<String>| Error {
            span: 0..0,
            message: format!("cannot plug in `{self:?}`: {reason}"),
            help,
        };
        let advise = |reason, help: &str| Err(refuse(reason, Some(help.into())));
        let is_name = Parser::parse_all(&self.name, Parser::term)
            .is_ok_and(|term| matches!(term.form, Form::Name(name) if name == self.name));
        let is_free = match declared {
            Some(Meaning::Value(global)) => global.scheme.ty.is(&Shape::Function),
            Some(Meaning::Variable(_) | Meaning::Constructor(..)) => false,
            Some(Meaning::StateQuery(_) | Meaning::Broken) | None => true,
        };
        if !is_name || !is_free {
            return advise("that cannot be a function's name here", "give it another");
        }
        let failed = |error: Error| refuse(&error.message, error.help);
        let term = Parser::parse_all(&self.signature, Parser::type_term).map_err(failed)?;
        let ty = concrete_type(&term, declarations).map_err(failed)?;

        let (mut parameters, mut result) = (Vec::new(), ty.clone());
        while result.is(&Shape::Function) {
            parameters.push(result.args()[0].clone());
            result = result.args()[1].clone();
        }
        let arity = match (&term, &parameters[..]) {
            (_, []) => {
                return advise("that is not a function's type", "write it like `unit -> real`");
            }
            (TypeTerm::Function(sides), [tuple]) if matches!(sides[0], TypeTerm::Tuple(_)) => {
                parameters = tuple.args().to_vec();
                Arity::Tupled(parameters.len())
            }
            _ => Arity::Curried(parameters.len()),
        };
        if parameters.iter().chain([&result]).any(|ty| ty.any(&|ty| ty.is(&Shape::Function))) {
            return advise("it cannot take or give a function", "pass data instead");
        }

        let (plugin, declarations) = (self.clone(), declarations.clone());
        // The plug-in's own name is not used, because the engine recognises built-ins by name.
        let value = Native::value("plug-in", arity, move |interpreter, arguments| {
            plugin.call(interpreter, &declarations, arguments, &parameters, &result)
        });
        let is_random = matches!(self.body, PluginBody::Random(_));
        let mentions = if is_random { vec![Use::Random] } else { Vec::new() };
        Ok(Meaning::Value(Global { value, scheme: ty.into(), mentions }))
    }

    fn call(
        &self,
        interpreter: &mut Interpreter,
        declarations: &Declarations,
        arguments: &[Value],
        parameters: &[Type],
        result: &Type,
    ) -> Result<Value, Fault> {
        arguments.iter().try_for_each(|argument| charge_export(interpreter, argument))?;
        let plain: Vec<_> =
            arguments.iter().zip(parameters).map(|(v, ty)| declarations.plain(v, ty)).collect();
        let outcome = match &self.body {
            PluginBody::Pure(body) => body(&plain),
            PluginBody::Random(body) => body(&plain, interpreter.random()?),
        };
        let fault = |what: String| {
            let given: Vec<_> = arguments.iter().map(Value::to_short_string).collect();
            Fault::new(format!("the plug-in `{}`, given {}, {what}", self.name, given.join(", ")))
        };
        let value = outcome.map_err(|reason| fault(format!("failed: {reason}")))?;
        declarations.import(&value, result).ok_or_else(|| {
            let shown = truncated(80, |out| write!(out, "{value:?}"));
            fault(format!("gave {shown}, which is not {}", result.describe()))
        })
    }
}

/// Charges steps for converting a value to plain data, which stores every element. A run-length
/// encoded list can stand for more elements than memory holds.
fn charge_export(interpreter: &mut Interpreter, value: &Value) -> Result<(), Fault> {
    interpreter.charge(1)?;
    match value {
        Value::List(list) => list.iter().try_for_each(|item| charge_export(interpreter, item)),
        Value::Tagged(_, tagged) => charge_export(interpreter, &tagged.1),
        _ => value.fields().iter().try_for_each(|field| charge_export(interpreter, field)),
    }
}
