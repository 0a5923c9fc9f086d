//! The functions that every colour set has, such as `PH.all`.

use super::{arity, text::join};
use crate::lang::{
    ColourSet, Fault, Value,
    colour::Members,
    declarations::Global,
    expr::Use,
    interpreter::Interpreter,
    ir::Native,
    operators::{int_value, overflow, real},
    sample,
    types::Type,
};

type EvalResult = Result<Value, Fault>;

/// The name, arguments and help text of each function.
pub const FUNCTIONS: &[(&str, &str, &str)] = &[
    ("all", "()", "One token of each value."),
    ("size", "()", "How many values there are."),
    ("ran", "()", "A random value."),
    ("ord", "(x)", "The position of x, from 0."),
    ("col", "(i)", "The value at position i, from 0."),
    ("succ", "(x)", "The value after x."),
    ("pred", "(x)", "The value before x."),
    ("legal", "(x)", "Whether x is in the set."),
    ("lt", "(x, y)", "Whether x comes before y."),
    ("mkstr", "(x)", "x as a string."),
    ("mkstr_ms", "(ms)", "A multiset as a string."),
    ("mult", "(ms1, ms2)", "Every combination of the multisets."),
];

pub fn names<'n>() -> impl Iterator<Item = &'n str> {
    FUNCTIONS.iter().map(|(name, ..)| *name)
}

fn global(
    set: &ColourSet,
    ty: Type,
    run: impl Fn(&ColourSet, &mut Interpreter, &[Value]) -> EvalResult + Send + Sync + 'static,
) -> Global {
    let set = set.clone();
    Global::new(
        Native::value("colour set function", arity(&ty), move |interpreter, arguments| {
            run(&set, interpreter, arguments)
        }),
        ty,
    )
}

/// Defines a function of one value, which is passed whole even if it is a tuple.
fn unary(
    set: &ColourSet,
    result: Type,
    run: impl Fn(&ColourSet, &mut Interpreter, &Value) -> EvalResult + Send + Sync + 'static,
) -> Global {
    let function = global(set, Type::Unit.to(Type::Unit), move |set, interpreter, arguments| {
        run(set, interpreter, &arguments[0])
    });
    Global::new(function.value, set.ty().clone().to(result))
}

pub fn function(set: &ColourSet, name: &str) -> Option<Global> {
    let own = || set.ty().clone();
    Some(match name {
        "all" => global(set, Type::Unit.to(own().list()), |set, interp, _| {
            // Steps are charged first, so that folding gives up on a large set before listing it.
            interp.charge(set.size().filter(|size| *size <= 1_000_000).unwrap_or(0))?;
            Ok(Value::list(set.values()?.iter().cloned()))
        }),
        "size" => global(set, Type::Unit.to(Type::INT), |set, _, _| int_value(set.finite_size()?)),
        "col" => global(set, Type::INT.to(own()), |set, _, args| {
            let size = set.finite_size()?;
            args[0].count().ok().and_then(|ordinal| set.nth(ordinal)).ok_or_else(|| {
                args[0].mismatch(&format!(
                    "a position in {}, whose {size} values count from 0",
                    set.name()
                ))
            })
        }),
        "ran" => Global {
            mentions: vec![Use::Random],
            ..global(set, Type::Unit.to(own()), |set, interp, _| pick(set, interp))
        },
        "ord" => unary(set, Type::INT, |set, _, value| int_value(ordinal(set, value)?)),
        "succ" => unary(set, own(), |set, _, value| {
            set.nth((ordinal(set, value)? + 1) % set.finite_size()?).ok_or_else(overflow)
        }),
        "pred" => unary(set, own(), |set, _, value| {
            set.nth(ordinal(set, value)?.checked_sub(1).unwrap_or(set.finite_size()? - 1))
                .ok_or_else(overflow)
        }),
        "legal" => unary(set, Type::Bool, |set, interp, value| {
            interp.charge_hash(value)?;
            set.contains(value).map(Value::Bool)
        }),
        "mkstr" => unary(set, Type::String, |set, interp, value| {
            join(interp, &[Value::string(set.show(value))], "")
        }),
        "lt" => global(set, Type::tuple([own(), own()]).to(Type::Bool), |set, interp, args| {
            Ok(Value::Bool(match (set.ordinal(&args[0]), set.ordinal(&args[1])) {
                (Some(left), Some(right)) => left < right,
                _ => interp.compare(&args[0], &args[1])?.is_lt(),
            }))
        }),
        "mkstr_ms" => global(set, own().list().to(Type::String), |set, interp, args| {
            let counts = super::multisets::counts(interp, &args[0])?;
            let terms = counts
                .iter()
                .map(|(value, count)| {
                    join(interp, &[Value::string(format!("{count}`{}", set.show(value)))], "")
                })
                .collect::<Result<Vec<_>, _>>()?;
            if terms.is_empty() { Ok(Value::string("empty")) } else { join(interp, &terms, "++") }
        }),
        _ => return component_function(set, name),
    })
}

fn ordinal(set: &ColourSet, value: &Value) -> Result<u64, Fault> {
    set.finite_size()?;
    set.require(value)?;
    set.ordinal(value).ok_or_else(overflow)
}

fn pick(set: &ColourSet, interpreter: &mut Interpreter) -> EvalResult {
    if let Members::Real(Some(range)) = set.members() {
        return real(
            range.start() + (range.end() - range.start()) * sample::unit(interpreter.random()?),
        );
    }
    let last = set
        .finite_size()?
        .checked_sub(1)
        .ok_or_else(|| Fault::new(format!("the colour set {} has no values", set.name())))?;
    set.nth(sample::up_to(interpreter.random()?, last)).ok_or_else(overflow)
}

/// Looks up `mult` and `set_field` of products and records, and `of_Constructor` of unions.
fn component_function(set: &ColourSet, name: &str) -> Option<Global> {
    let own = || set.ty().clone();
    match set.members() {
        Members::Product(names, sets) if name == "mult" => {
            let lists = set.ty().args().iter().map(|component| component.clone().list());
            let argument = match names {
                Some(names) => Type::record(names.iter().copied().zip(lists).collect()),
                None => Type::tuple(lists),
            };
            let (names, order): (_, Vec<_>) =
                (names.clone(), sets.iter().map(|(position, _)| *position).collect());
            let multiply = unary(set, Type::Unit, move |_, interp, factors| {
                let mut rows = vec![(factors.fields().to_vec(), 1_u64)];
                for position in &order {
                    let runs = interp.runs(&factors.fields()[*position])?;
                    interp.charge((rows.len() * runs.len() * order.len()) as u64)?;
                    let extended = rows.iter().flat_map(|(row, copies)| {
                        runs.iter().map(|(value, count)| {
                            let mut row = row.clone();
                            row[*position] = value.clone();
                            Ok((row, copies.checked_mul(*count).ok_or_else(overflow)?))
                        })
                    });
                    rows = extended.collect::<Result<_, Fault>>()?;
                }
                Ok(Value::from_runs(
                    rows.into_iter()
                        .map(|(row, count)| (Value::product(names.clone(), row.into()), count))
                        .collect(),
                ))
            });
            Some(Global::new(multiply.value, argument.to(own().list())))
        }
        Members::Product(names, sets) => {
            let field = name.strip_prefix("set_")?;
            let position = match names {
                Some(names) => names.iter().position(|name| name.as_str() == field)?,
                None => field
                    .parse::<usize>()
                    .ok()?
                    .checked_sub(1)
                    .filter(|position| *position < sets.len())?,
            };
            let names = names.clone();
            Some(global(
                set,
                own().to(set.ty().args()[position].clone().to(own())),
                move |_, _, args| {
                    let fields = args[0]
                        .fields()
                        .iter()
                        .enumerate()
                        .map(|(index, field)| if index == position { &args[1] } else { field });
                    Ok(Value::product(names.clone(), fields.cloned().collect()))
                },
            ))
        }
        Members::Union(variants) => {
            let constructor = name.strip_prefix("of_")?;
            let wanted = variants.iter().position(|(name, _)| name.as_str() == constructor)? as u32;
            Some(unary(set, Type::Bool, move |_, _, value| {
                Ok(Value::Bool(
                    matches!(value, Value::Constant(tag, _) | Value::Tagged(tag, _) if *tag == wanted),
                ))
            }))
        }
        _ => None,
    }
}
