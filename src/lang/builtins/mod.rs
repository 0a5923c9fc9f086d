//! The built-in functions and constants.

pub mod colours;
mod distributions;
mod lists;
pub mod multisets;
mod numbers;
pub mod text;

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::{
    Fault, Value,
    check::signature,
    declarations::{Global, Meaning},
    expr::Use,
    interpreter::{Interpreter, MAX_STEPS},
    ir::{Arity, Constructor, Native, StateQuery},
    symbol::Symbol,
    types::{Shape, Type},
};

/// The description of a built-in that the editor shows.
#[derive(Clone, Copy, Debug)]
pub struct Builtin {
    pub name: &'static str,
    pub signature: &'static str,
    pub help: &'static str,
}

type BuiltinFn = fn(&mut Interpreter, &[Value]) -> Result<Value, Fault>;

/// A built-in's names (separated by spaces), example call, type, help text and implementation. The
/// implementation gets one value for each curried argument, or for each component of its tuple.
struct Entry(&'static str, &'static str, &'static str, &'static str, BuiltinFn);

const CLOCK: &[Entry] = &[
    Entry("time", "time()", "unit -> real", "The model's clock.", |interp, _| {
        Ok(Value::Real(interp.world()?.time()))
    }),
    Entry(
        "intTime",
        "intTime()",
        "unit -> int",
        "The model's clock, rounded down.",
        |interp, _| numbers::to_int(interp.world()?.time().floor()),
    ),
];

const GENERAL: &[Entry] = &[
    Entry(
        "sum",
        "sum list",
        "real list -> real",
        "The numbers of a list, added up.",
        |interp, args| {
            let items = interp.elements(&args[0])?;
            items.iter().map(Value::real).sum::<Result<f64, _>>().map(|sum| Value::Real(sum + 0.0))
        },
    ),
    Entry("not", "not b", "bool -> bool", "The opposite of a condition.", |_, args| {
        Ok(Value::Bool(!args[0].boolean()?))
    }),
    Entry(
        "isSome Option.isSome",
        "isSome x",
        "'a option -> bool",
        "Whether x is SOME value.",
        |_, args| Ok(Value::Bool(matches!(args[0], Value::Tagged(..)))),
    ),
    Entry("valOf Option.valOf", "valOf x", "'a option -> 'a", "The v of SOME v.", |_, args| {
        SOME.argument(&args[0]).ok_or_else(|| Fault::new("`valOf` was given NONE"))
    }),
    Entry(
        "getOpt Option.getOpt",
        "getOpt(x, default)",
        "'a option * 'a -> 'a",
        "The v of SOME v, or else the default.",
        |_, args| Ok(SOME.argument(&args[0]).unwrap_or_else(|| args[1].clone())),
    ),
];

/// Each table of built-ins, with what its functions depend on.
const TABLES: &[(&[Entry], Option<Use>)] = &[
    (CLOCK, Some(Use::Time)),
    (distributions::ALL, Some(Use::Random)),
    (multisets::RANDOM, Some(Use::Random)),
    (GENERAL, None),
    (numbers::ALL, None),
    (lists::ALL, None),
    (multisets::ALL, None),
    (text::ALL, None),
];

const STATE_QUERIES: &[(StateQuery, Builtin)] = &[
    (
        StateQuery::Chosen,
        Builtin {
            name: "chosen",
            signature: "chosen(T)",
            help: "In the supervisor's score: the bindings of T in the set, as a list.",
        },
    ),
    (
        StateQuery::Tokens,
        Builtin {
            name: "tokens",
            signature: "tokens(P)",
            help: "The number of tokens in the place P.",
        },
    ),
    (
        StateQuery::Marking,
        Builtin {
            name: "marking",
            signature: "marking(P)",
            help: "The tokens in the place P, as a list.",
        },
    ),
    (
        StateQuery::Last,
        Builtin {
            name: "last",
            signature: "last(T)",
            help: "When the transition T last fired; 0 before that.",
        },
    ),
];

pub(super) static SOME: LazyLock<Constructor> =
    LazyLock::new(|| Constructor::Tag(1, Symbol::new("SOME")));
pub(super) static NONE: LazyLock<Value> = LazyLock::new(|| Value::Constant(0, Symbol::new("NONE")));

fn option(value: Option<Value>) -> Result<Value, Fault> {
    value.map_or_else(|| Ok(NONE.clone()), |value| SOME.build(value))
}

static MEANINGS: LazyLock<FxHashMap<&str, Meaning>> = LazyLock::new(|| {
    let scheme = |ty| signature(ty).expect("the types of the built-ins are well formed");
    let mut meanings = FxHashMap::default();
    for (entries, mention) in TABLES {
        for Entry(names, _, ty, _, run) in *entries {
            let scheme = scheme(ty);
            for name in names.split(' ') {
                let value = match arity(&scheme.ty) {
                    Arity::Curried(0) => run(&mut Interpreter::new(None, 0, MAX_STEPS), &[])
                        .expect("a constant has a value"),
                    arity => Native::value(name, arity, *run),
                };
                meanings.insert(
                    name,
                    Meaning::Value(Global {
                        value,
                        scheme: scheme.clone(),
                        mentions: mention.iter().copied().collect(),
                    }),
                );
            }
        }
    }
    meanings.extend(
        STATE_QUERIES.iter().map(|(query, builtin)| (builtin.name, Meaning::StateQuery(*query))),
    );
    let some = Native::value("SOME", Arity::Curried(1), |_, args| SOME.build(args[0].clone()));
    meanings.insert(
        "SOME",
        Meaning::Constructor(Global::new(some, scheme("'a -> 'a option")), Some(*SOME)),
    );
    meanings
        .insert("NONE", Meaning::Constructor(Global::new(NONE.clone(), scheme("'a option")), None));
    meanings
        .insert("nil", Meaning::Constructor(Global::new(Value::list([]), scheme("'a list")), None));
    meanings
});

fn arity(ty: &Type) -> Arity {
    let steps = std::iter::successors(Some(ty), |ty| ty.args().get(1))
        .take_while(|ty| ty.is(&Shape::Function))
        .count();
    match ty.args().first() {
        Some(tuple) if steps == 1 && tuple.is(&Shape::Product(None)) => {
            Arity::Tupled(tuple.args().len())
        }
        _ => Arity::Curried(steps),
    }
}

pub fn lookup(name: &str) -> Option<&'static Meaning> {
    MEANINGS.get(name)
}

/// Whether `resolved` is the built-in called `name`, and not a declaration that shadows it.
pub fn is_builtin(name: &str, resolved: Option<&Meaning>) -> bool {
    match (resolved, lookup(name)) {
        (Some(resolved), Some(builtin)) => std::ptr::eq(resolved, builtin),
        _ => false,
    }
}

pub fn names<'n>() -> impl Iterator<Item = &'n str> {
    MEANINGS.keys().copied()
}

pub fn builtins() -> impl Iterator<Item = Builtin> {
    let entries = TABLES.iter().flat_map(|(entries, _)| *entries);
    let functions = entries.flat_map(|Entry(names, signature, _, help, _)| {
        names.split(' ').map(|name| Builtin { name, signature, help })
    });
    STATE_QUERIES
        .iter()
        .map(|(_, builtin)| *builtin)
        .chain(functions)
        .filter(|builtin| builtin.name != "~")
}
