//! Seeded random texts must never panic, point outside themselves, or go wrong once checked.

use super::*;
use crate::formats::mutate;

const ROUNDS: u64 = 10_000;
const ATOMS: &[&str] = &[
    "0",
    "1",
    "~2",
    "0.5",
    "n",
    "i",
    "x",
    "a",
    "a",
    "b",
    "xs",
    "[]",
    "empty",
    "red",
    "true",
    "()",
    "\"é\"",
    "9223372036854775807",
    "inf",
    "double",
    "time()",
    "(ph 1)",
    "NONE",
];
/// Each `$` is a further expression, and each `%` a pattern.
const FORMS: &[&str] = &[
    "($ + $)",
    "($ * $)",
    "($ / $)",
    "($ div $)",
    "($ = $)",
    "($ < $)",
    "($ :: $)",
    "($ @ $)",
    "($ ++ $)",
    "($ -- $)",
    "($`$)",
    "($ @+ $)",
    "($ o $)",
    "($ orelse $)",
    "($ $)",
    "($, $)",
    "[$, $]",
    "[$]",
    "{size = $, born = $}",
    "(#1 $)",
    "(#size $)",
    "(if $ < $ then $ else $)",
    "(case $ of % => $ | % => $)",
    "(fn % => $)",
    "((fn % => $) $)",
    "(let val % = $ in $ end)",
    "(let fun b % = $ in b $ end)",
    "(let fun b % % = $ in $ end)",
    "($ : real)",
    "(? $)",
    "(?($, $))",
    "(? $ $)",
];
const PATTERNS: &[&str] = &[
    "a",
    "a",
    "b",
    "_",
    "0",
    "(a, b)",
    "(a :: b)",
    "[a]",
    "{size = a, ...}",
    "(a : int)",
    "(SOME a)",
    "(b as (a, _))",
];
const NOISE: &[&str] = &[
    "(", ")", "(*", "\"", "“", "\\", ";", ",", "|", "..", "'", "−", "待", "#", "op", "val", "fun",
    "var", "colset", "with", "and", "let", "end", "=", ":", "\n", "subset", "timed", "@+",
    "action",
];

/// One seed, or as many as `TOKENPLAY_FUZZ` asks for.
pub fn seeds() -> impl Iterator<Item = u64> {
    (7..).take(std::env::var("TOKENPLAY_FUZZ").map_or(1, |count| count.parse().unwrap()))
}

fn pick<'p>(random: &mut Random, items: &[&'p str]) -> &'p str {
    items[sample::up_to(random, items.len() as u64 - 1) as usize]
}

fn expression(random: &mut Random, functions: &[&str], depth: u64) -> String {
    if depth == 0 {
        return pick(random, ATOMS).into();
    }
    let form = pick(random, FORMS);
    let fill = |c| match c {
        '$' => {
            let depth = sample::up_to(random, depth - 1);
            expression(random, functions, depth)
        }
        '%' => pick(random, PATTERNS).into(),
        '?' => pick(random, functions).into(),
        c => c.to_string(),
    };
    form.chars().map(fill).collect()
}

fn assert_within(text: &str, error: &Error) {
    assert!(text.get(error.span.clone()).is_some(), "{text}: {error:?}");
}

#[test]
fn random_inscriptions_are_safe() {
    seeds().for_each(try_inscriptions);
}

fn try_inscriptions(seed: u64) {
    let declarations = declared("val a = 2; val b = [0.5];");
    let functions: Vec<_> = builtins().map(|builtin| builtin.name).collect();
    let random = &mut Random::seed_from_u64(seed);
    let mut evaluated = 0;
    for round in 0..ROUNDS {
        let mut text = expression(random, &functions, 1 + round % 4);
        if round % 5 == 0 {
            text = mutate(random, &text, NOISE);
        }
        let covered: String = token_spans(&text).into_iter().map(|(span, _)| &text[span]).collect();
        assert!(
            covered
                .split_whitespace()
                .flat_map(str::chars)
                .eq(text.split_whitespace().flat_map(str::chars)),
            "{text}"
        );
        let mut scope = Scope::new(&declarations, &Shop);
        scope.condition("[i, x] = xs").unwrap();
        let vars = [Value::Int(3), Value::Real(0.25), Value::list([Value::Int(1)])];
        let assignment = format!("i = {text}");
        scope.guard(&text).err().inspect(|error| assert_within(&text, error));
        scope.action(&assignment).err().inspect(|error| assert_within(&assignment, error));
        for colour in ["NO", "real", "NOS"] {
            let mut out = Vec::new();
            match scope
                .tokens(&text, declarations.colour_set(colour).ok().as_ref())
                .map(|tokens| run(&vars, |env| tokens.eval(env, &mut out)))
            {
                Err(error) => assert_within(&text, &error),
                Ok(Err(fault)) => {
                    let slips = [
                        "not an int",
                        "not a list",
                        "not a function",
                        "not a string",
                        "not true or",
                        "has an error",
                    ];
                    assert!(
                        !slips.iter().any(|slip| fault.to_string().contains(slip)),
                        "{text}: {fault}"
                    );
                }
                Ok(Ok(())) => {
                    evaluated += 1;
                    assert!(
                        colour != "NO"
                            || out.iter().all(|batch| matches!(batch.value, Value::Int(_))),
                        "{text}: {out:?}"
                    );
                }
            }
        }
    }
    assert!(evaluated > ROUNDS / 20, "only {evaluated} texts were well typed");
}

#[test]
fn damaged_declarations_are_safe() {
    seeds().for_each(try_declarations);
}

fn try_declarations(seed: u64) {
    let random = &mut Random::seed_from_u64(seed);
    for _ in 0..ROUNDS / 10 {
        let text = &mutate(random, DECLARATIONS, NOISE);
        Declarations::compile(text, &[], &Shop)
            .1
            .iter()
            .for_each(|error| assert_within(text, error));
    }
}
