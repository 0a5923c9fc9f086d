//! Functions on lists: those of ML, and those that CPN Tools adds.

use super::{Entry, option};
use crate::lang::{Fault, Value, interpreter::Interpreter, operators::int_value};

type EvalResult<T = Value> = Result<T, Fault>;

pub(super) const ALL: &[Entry] = &[
    Entry("hd List.hd", "hd list", "'a list -> 'a", "The first element.", |_, args| {
        args[0].as_list()?.iter().next().cloned().ok_or_else(|| empty("hd"))
    }),
    Entry(
        "tl List.tl",
        "tl list",
        "'a list -> 'a list",
        "All but the first element.",
        |_, args| Ok(Value::List(args[0].as_list()?.split().ok_or_else(|| empty("tl"))?.1)),
    ),
    Entry("List.last", "List.last list", "'a list -> 'a", "The last element.", |interp, args| {
        Ok(interp.runs(&args[0])?.pop().ok_or_else(|| empty("List.last"))?.0)
    }),
    Entry(
        "null List.null",
        "null list",
        "'a list -> bool",
        "Whether the list is empty.",
        |_, args| Ok(Value::Bool(args[0].as_list()?.is_empty())),
    ),
    Entry(
        "length List.length size",
        "length list",
        "'a list -> int",
        "The number of elements of a list or multiset.",
        |interp, args| {
            interp.charge(args[0].as_list()?.runs().count() as u64 / 16)?;
            int_value(args[0].as_list()?.len())
        },
    ),
    Entry(
        "rev List.rev",
        "rev list",
        "'a list -> 'a list",
        "The list backwards.",
        |interp, args| Ok(Value::from_runs(interp.runs(&args[0])?.into_iter().rev().collect())),
    ),
    Entry(
        "nth List.nth",
        "List.nth(list, i)",
        "'a list * int -> 'a",
        "The element at position i, counting from 0.",
        |interp, args| {
            let (_, rest) = split_at(interp, args, "List.nth")?;
            rest.as_list()?.iter().next().cloned().ok_or_else(|| too_short("List.nth", args))
        },
    ),
    Entry(
        "take List.take",
        "List.take(list, n)",
        "'a list * int -> 'a list",
        "The first n elements.",
        |interp, args| Ok(Value::list(split_at(interp, args, "List.take")?.0)),
    ),
    Entry(
        "drop List.drop",
        "List.drop(list, n)",
        "'a list * int -> 'a list",
        "All but the first n elements.",
        |interp, args| Ok(split_at(interp, args, "List.drop")?.1),
    ),
    Entry(
        "List.concat",
        "List.concat lists",
        "'a list list -> 'a list",
        "The lists joined into one.",
        |interp, args| {
            let lists = interp.elements(&args[0])?;
            concat(interp, &lists)
        },
    ),
    Entry(
        "map List.map ext_col",
        "map f list",
        "('a -> 'b) -> 'a list -> 'b list",
        "f of each element.",
        |interp, args| Ok(Value::list(map_all(interp, args)?)),
    ),
    Entry(
        "ext_ms",
        "ext_ms f ms",
        "('a -> 'b list) -> 'a list -> 'b list",
        "The sum of the multisets that f gives for each token.",
        |interp, args| {
            let lists = map_all(interp, args)?;
            concat(interp, &lists)
        },
    ),
    Entry(
        "List.mapPartial",
        "List.mapPartial f list",
        "('a -> 'b option) -> 'a list -> 'b list",
        "Each v for which f gives SOME v.",
        |interp, args| {
            Ok(Value::list(
                map_all(interp, args)?.iter().filter_map(|item| super::SOME.argument(item)),
            ))
        },
    ),
    Entry(
        "filter List.filter",
        "filter test list",
        "('a -> bool) -> 'a list -> 'a list",
        "The elements that pass the test.",
        |interp, args| Ok(Value::list(partition(interp, args)?.0)),
    ),
    Entry(
        "List.partition",
        "List.partition test list",
        "('a -> bool) -> 'a list -> 'a list * 'a list",
        "The elements that pass the test, and the others.",
        |interp, args| {
            let (passed, failed) = partition(interp, args)?;
            Ok(Value::tuple([Value::list(passed), Value::list(failed)]))
        },
    ),
    Entry(
        "exists List.exists",
        "exists test list",
        "('a -> bool) -> 'a list -> bool",
        "Whether some element passes the test.",
        |interp, args| Ok(Value::Bool(find(interp, args, true)?.is_some())),
    ),
    Entry(
        "all List.all",
        "List.all test list",
        "('a -> bool) -> 'a list -> bool",
        "Whether every element passes the test.",
        |interp, args| Ok(Value::Bool(find(interp, args, false)?.is_none())),
    ),
    Entry(
        "List.find",
        "List.find test list",
        "('a -> bool) -> 'a list -> 'a option",
        "SOME first element that passes the test, or NONE.",
        |interp, args| option(find(interp, args, true)?),
    ),
    Entry(
        "foldl List.foldl",
        "foldl f start list",
        "('a * 'b -> 'b) -> 'b -> 'a list -> 'b",
        "Combines the elements from the left with f(element, so_far).",
        |interp, args| {
            interp.elements(&args[2])?.into_iter().try_fold(args[1].clone(), |so_far, item| {
                interp.apply(&args[0], Value::tuple([item, so_far]))
            })
        },
    ),
    Entry(
        "foldr List.foldr",
        "foldr f start list",
        "('a * 'b -> 'b) -> 'b -> 'a list -> 'b",
        "Combines the elements from the right with f(element, so_far).",
        |interp, args| {
            interp.elements(&args[2])?.into_iter().try_rfold(args[1].clone(), |so_far, item| {
                interp.apply(&args[0], Value::tuple([item, so_far]))
            })
        },
    ),
    Entry(
        "List.tabulate",
        "List.tabulate(n, f)",
        "int * (int -> 'a) -> 'a list",
        "The list of f 0 to f (n - 1).",
        |interp, args| {
            let length = u64::try_from(args[0].int()?)
                .map_err(|_| args[0].mismatch("a possible length for a list"))?;
            interp.charge(length.saturating_mul(2))?;
            Ok(Value::list(
                (0..length as i64)
                    .map(|index| interp.apply(&args[1], Value::Int(index)))
                    .collect::<EvalResult<Vec<_>>>()?,
            ))
        },
    ),
    Entry(
        "ListPair.zip",
        "ListPair.zip(xs, ys)",
        "'a list * 'b list -> ('a * 'b) list",
        "The elements in pairs.",
        |interp, args| {
            Ok(Value::list(
                interp
                    .elements(&args[0])?
                    .into_iter()
                    .zip(interp.elements(&args[1])?)
                    .map(|(x, y)| Value::tuple([x, y])),
            ))
        },
    ),
    Entry(
        "sort",
        "sort less list",
        "('a * 'a -> bool) -> 'a list -> 'a list",
        "The list in order; equal elements keep theirs.",
        |interp, args| {
            let items = interp.elements(&args[1])?;
            Ok(Value::list(merge_sort(interp, &args[0], items)?))
        },
    ),
    Entry(
        "mem",
        "mem list x",
        "'e list -> 'e -> bool",
        "Whether x is in the list.",
        |interp, args| Ok(Value::Bool(member(interp, &args[0], &args[1])?)),
    ),
    Entry(
        "contains",
        "contains xs ys",
        "'e list -> 'e list -> bool",
        "Whether every element of ys is in xs.",
        |interp, args| {
            Ok(Value::Bool(filter_by_membership(interp, &args[1], &args[0], false)?.is_empty()))
        },
    ),
    Entry(
        "intersect",
        "intersect xs ys",
        "'e list -> 'e list -> 'e list",
        "The elements of xs that are in ys.",
        |interp, args| Ok(Value::list(filter_by_membership(interp, &args[0], &args[1], true)?)),
    ),
    Entry("union", "union xs ys", "'a list -> 'a list -> 'a list", "xs followed by ys.", concat),
    Entry("ins", "ins list x", "'a list -> 'a -> 'a list", "The list with x at its end.", append),
    Entry(
        "ins_new",
        "ins_new list x",
        "'e list -> 'e -> 'e list",
        "The list with x at its end, unless x is in it already.",
        |interp, args| {
            if member(interp, &args[0], &args[1])? {
                Ok(args[0].clone())
            } else {
                append(interp, args)
            }
        },
    ),
    Entry(
        "rm",
        "rm x list",
        "'e -> 'e list -> 'e list",
        "The list without its first x.",
        |interp, args| remove_first(interp, &args[1], &args[0]),
    ),
    Entry(
        "rmall",
        "rmall x list",
        "'e -> 'e list -> 'e list",
        "The list without any x.",
        |interp, args| {
            Ok(Value::list(filter_by_membership(
                interp,
                &args[1],
                &Value::list([args[0].clone()]),
                false,
            )?))
        },
    ),
    Entry(
        "listsub",
        "listsub xs ys",
        "'e list -> 'e list -> 'e list",
        "xs without the elements of ys, which must all be there.",
        |interp, args| {
            let runs = interp.runs(&args[0])?;
            Ok(Value::from_runs(super::multisets::subtract(interp, runs, &args[1])?))
        },
    ),
    Entry(
        "remdupl",
        "remdupl list",
        "'e list -> 'e list",
        "The list without repeats.",
        |interp, args| {
            Ok(Value::list(super::multisets::counts(interp, &args[0])?.into_keys().cloned()))
        },
    ),
];

fn empty(function: &str) -> Fault {
    Fault::new(format!("`{function}` was given an empty list"))
}

fn too_short(function: &str, arguments: &[Value]) -> Fault {
    Fault::new(format!(
        "`{function}` was given {}, which is outside the list {}",
        arguments[1],
        arguments[0].to_short_string()
    ))
}

/// Splits a list into its first n elements and the rest.
fn split_at(
    interpreter: &mut Interpreter,
    arguments: &[Value],
    function: &str,
) -> EvalResult<(Vec<Value>, Value)> {
    let count = arguments[1].count().map_err(|_| too_short(function, arguments))?;
    let (mut front, mut rest) = (Vec::new(), arguments[0].as_list()?.clone());
    for _ in 0..count {
        interpreter.charge(2)?;
        let (head, tail) = rest.split().ok_or_else(|| too_short(function, arguments))?;
        front.push(head.clone());
        rest = tail;
    }
    Ok((front, Value::List(rest)))
}

fn concat(interpreter: &mut Interpreter, lists: &[Value]) -> EvalResult {
    let mut runs = Vec::new();
    for list in lists {
        runs.extend(interpreter.runs(list)?);
    }
    Ok(Value::from_runs(runs))
}

fn append(interpreter: &mut Interpreter, arguments: &[Value]) -> EvalResult {
    concat(interpreter, &[arguments[0].clone(), Value::list([arguments[1].clone()])])
}

fn map_all(interpreter: &mut Interpreter, arguments: &[Value]) -> EvalResult<Vec<Value>> {
    interpreter
        .elements(&arguments[1])?
        .into_iter()
        .map(|item| interpreter.apply(&arguments[0], item))
        .collect()
}

fn partition(
    interpreter: &mut Interpreter,
    arguments: &[Value],
) -> EvalResult<(Vec<Value>, Vec<Value>)> {
    let (mut passed, mut failed) = (Vec::new(), Vec::new());
    for item in interpreter.elements(&arguments[1])? {
        if interpreter.apply(&arguments[0], item.clone())?.boolean()? {
            passed.push(item)
        } else {
            failed.push(item)
        }
    }
    Ok((passed, failed))
}

/// Returns the first element for which the predicate returns `wanted`.
fn find(
    interpreter: &mut Interpreter,
    arguments: &[Value],
    wanted: bool,
) -> EvalResult<Option<Value>> {
    for item in arguments[1].as_list()?.iter() {
        if interpreter.apply(&arguments[0], item.clone())?.boolean()? == wanted {
            return Ok(Some(item.clone()));
        }
    }
    Ok(None)
}

fn member(interpreter: &mut Interpreter, list: &Value, wanted: &Value) -> EvalResult<bool> {
    for (item, _) in list.as_list()?.runs() {
        interpreter.charge(1)?;
        if interpreter.compare(item, wanted)?.is_eq() {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Returns the elements of `list` that are in `others` if `wanted`, or else those that are not.
fn filter_by_membership(
    interpreter: &mut Interpreter,
    list: &Value,
    others: &Value,
    wanted: bool,
) -> EvalResult<Vec<Value>> {
    let mut kept = Vec::new();
    for item in interpreter.elements(list)? {
        if member(interpreter, others, &item)? == wanted {
            kept.push(item);
        }
    }
    Ok(kept)
}

fn remove_first(interpreter: &mut Interpreter, list: &Value, unwanted: &Value) -> EvalResult {
    if !member(interpreter, list, unwanted)? {
        return Ok(list.clone());
    }
    let runs = interpreter.runs(list)?;
    Ok(Value::from_runs(super::multisets::subtract(
        interpreter,
        runs,
        &Value::list([unwanted.clone()]),
    )?))
}

/// A stable merge sort. The standard sort is avoided because it may panic when the user's order is
/// not total.
fn merge_sort(
    interpreter: &mut Interpreter,
    less: &Value,
    mut items: Vec<Value>,
) -> EvalResult<Vec<Value>> {
    if items.len() < 2 {
        return Ok(items);
    }
    let right = items.split_off(items.len() / 2);
    let mut right = merge_sort(interpreter, less, right)?.into_iter().peekable();
    let mut merged = Vec::new();
    for item in merge_sort(interpreter, less, items)? {
        while let Some(other) = right.peek()
            && interpreter.apply(less, Value::tuple([other.clone(), item.clone()]))?.boolean()?
        {
            merged.extend(right.next());
        }
        merged.push(item);
    }
    merged.extend(right);
    Ok(merged)
}
