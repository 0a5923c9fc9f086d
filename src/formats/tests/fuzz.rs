//! Damaged files of every kind open or are refused, and never panic. What opens is compiled, run a
//! little, saved and opened again.

use std::ops::ControlFlow;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use super::samples;
use crate::engine::{Limits, Options, Simulation, compile};
use crate::formats::{self, FileError, part, renumbered, run, to_ron};
use crate::lang::{Random, fuzz_seeds};
use crate::net::Net;

const ROUNDS: usize = 150;
const NUMBERS: &[&str] = &[
    "0",
    "-1",
    "0.5",
    "1e308",
    "1e-320",
    "NaN",
    "inf",
    "4294967296",
    "9223372036854775807",
    "18446744073709551615",
    "-9223372036854775808",
];
const NOISE: &[&str] = &[
    "é", "待", "“", "’", "−", "…", "\u{a0}", "\0", "\\", "\"", "'", "#", "(*", "{", "<", "&", "\n",
];

/// Runs of letters and digits, and single other characters.
fn words(text: &str) -> Vec<&str> {
    let pieces = text.split_inclusive(|c: char| !c.is_alphanumeric());
    let halves = pieces.flat_map(|piece| {
        let (word, sign) =
            piece.split_at(piece.trim_end_matches(|c: char| !c.is_alphanumeric()).len());
        [word, sign]
    });
    halves.filter(|word| !word.is_empty()).collect()
}

fn damaged(random: &mut Random, original: &[&str]) -> String {
    let mut words = original.to_vec();
    for _ in 0..random.random_range(1..4) {
        let (at, from) =
            (random.random_range(0..words.len()), random.random_range(0..original.len()));
        let next = |words: &[&str], starts: fn(char) -> bool| {
            words[at..].iter().position(|word| word.starts_with(starts)).map_or(at, |i| at + i)
        };
        match random.random_range(0..8) {
            0 => words[at] = "",
            1 => words[at] = NOISE.choose(random).unwrap(),
            2 => drop(words.splice(at..at, original[from..].iter().take(from % 12).copied())),
            // Without a line, or with it twice, most files stay well formed.
            kind @ (3 | 4) => {
                let start = next(&words, |c| c == '\n');
                let length = words[start + 1..].iter().take_while(|word| **word != "\n").count();
                let line = &words[start..=start + length];
                let replacement = if kind == 3 { vec![""] } else { line.repeat(2) };
                words.splice(start..=start + length, replacement);
            }
            5 => {
                let name = next(&words, char::is_alphabetic);
                let others = original[from..].iter();
                words[name] =
                    others.copied().find(|w| w.starts_with(char::is_alphabetic)).unwrap_or("x");
            }
            _ => {
                let number = next(&words, char::is_numeric);
                words[number] = NUMBERS.choose(random).unwrap();
            }
        }
    }
    words.concat()
}

fn open(text: &str) -> Result<Net, FileError> {
    if part::recognises(text) {
        part::read(text).map(|part| part.net)
    } else if run::recognises(text) {
        run::read(text).map(|(net, _)| net)
    } else {
        formats::read(text.as_bytes()).map(|opened| opened.net)
    }
}

fn exercise(net: &Net) {
    let saved = formats::read(to_ron(net).as_bytes()).unwrap().net;
    assert_eq!(renumbered(&saved).top, renumbered(net).top);
    let model = compile(net, &Options::default()).model;
    if let Some(mut run) = model.and_then(|model| Simulation::new(model, 1).ok()) {
        _ = run.run(Limits { until: None, steps: Some(10) }, |_, _| ControlFlow::Continue(()));
    }
}

#[test]
fn damaged_files_open_or_are_refused() {
    let mut texts = samples::all("Wärme");
    texts.push(super::fixtures::text("every-field.ron"));
    for seed in fuzz_seeds() {
        let random = &mut Random::seed_from_u64(seed);
        let mut nets = 0;
        for original in texts.iter().map(|text| words(text)) {
            for _ in 0..ROUNDS {
                let text = damaged(random, &original);
                let outcome = std::panic::catch_unwind(|| open(&text).map(|net| exercise(&net)));
                nets +=
                    usize::from(outcome.unwrap_or_else(|_| panic!("seed {seed}:\n{text}")).is_ok());
            }
        }
        assert!(nets > ROUNDS * texts.len() / 10, "only {nets} files opened");
    }
}
