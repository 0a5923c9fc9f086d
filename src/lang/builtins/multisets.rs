//! Multisets, which are lists whose order does not matter.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::Entry;
use crate::lang::{
    Fault, Value,
    interpreter::Interpreter,
    operators::{int_value, overflow},
    sample,
};

type Runs = Vec<(Value, u64)>;

pub(super) const ALL: &[Entry] = &[
    Entry("empty", "empty", "'a list", "The multiset with no tokens.", |_, _| Ok(Value::list([]))),
    Entry(
        "cf",
        "cf(x, ms)",
        "'e * 'e list -> int",
        "How many times x is in the multiset.",
        |interp, args| int_value(counts(interp, &args[1])?.get(&args[0]).copied().unwrap_or(0)),
    ),
    Entry(
        "ms_to_col",
        "ms_to_col ms",
        "'a list -> 'a",
        "The value of a multiset's only token.",
        |_, args| {
            let mut items = args[0].as_list()?.iter();
            match (items.next(), items.next()) {
                (Some(only), None) => Ok(only.clone()),
                _ => Err(args[0].mismatch("a multiset of exactly one token, as `ms_to_col` needs")),
            }
        },
    ),
    Entry(
        "ms_to_list list_to_ms",
        "ms_to_list ms",
        "'a list -> 'a list",
        "The same tokens: a multiset is a list.",
        |_, args| Ok(args[0].clone()),
    ),
];

pub(super) const RANDOM: &[Entry] = &[Entry(
    "random",
    "random ms",
    "'a list -> 'a",
    "A token of the multiset, picked at random.",
    |interp, args| {
        let runs = interp.runs(&args[0])?;
        let last = args[0]
            .as_list()?
            .len()
            .checked_sub(1)
            .ok_or_else(|| Fault::new("`random` was given an empty multiset"))?;
        let mut position = sample::up_to(interp.random()?, last);
        for (value, count) in runs {
            if position < count {
                return Ok(value);
            }
            position -= count;
        }
        Err(overflow())
    },
)];

/// Each distinct value with its number of copies, in order of first appearance.
pub(super) fn counts<'v>(
    interpreter: &mut Interpreter,
    multiset: &'v Value,
) -> Result<IndexMap<&'v Value, u64, FxBuildHasher>, Fault> {
    let mut counts = IndexMap::<_, u64, _>::default();
    for (value, count) in multiset.as_list()?.runs() {
        interpreter.charge_hash(value)?;
        let total = counts.entry(value).or_default();
        *total = total.checked_add(count).ok_or_else(overflow)?;
    }
    Ok(counts)
}

/// Subtracts a multiset. The earliest copies are removed, and the rest keep their order.
pub fn subtract(
    interpreter: &mut Interpreter,
    mut runs: Runs,
    taken: &Value,
) -> Result<Runs, Fault> {
    let mut remaining = counts(interpreter, taken)?;
    for (value, count) in &mut runs {
        interpreter.charge_hash(value)?;
        if let Some(remaining) = remaining.get_mut(&*value) {
            let removed = (*remaining).min(*count);
            *remaining -= removed;
            *count -= removed;
        }
    }
    match remaining.iter().find(|(_, remaining)| **remaining > 0) {
        Some((value, _)) => Err(Fault::new(format!(
            "`--` takes away more tokens {} than the multiset has",
            value.to_short_string()
        ))),
        None => Ok(runs),
    }
}

pub fn scale(interpreter: &mut Interpreter, factor: u64, multiset: &Value) -> Result<Runs, Fault> {
    interpreter
        .runs(multiset)?
        .into_iter()
        .map(|(value, count)| Ok((value, count.checked_mul(factor).ok_or_else(overflow)?)))
        .collect()
}

/// Returns whether `left` is included in `right`, and whether `right` is included in `left`.
pub fn inclusions(
    interpreter: &mut Interpreter,
    left: &Value,
    right: &Value,
) -> Result<(bool, bool), Fault> {
    let both = [counts(interpreter, left)?, counts(interpreter, right)?];
    let within = |a: usize, b: usize| {
        both[a].iter().all(|(value, count)| both[b].get(value).is_some_and(|other| count <= other))
    };
    Ok((within(0, 1), within(1, 0)))
}
