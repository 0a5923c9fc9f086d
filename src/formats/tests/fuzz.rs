//! Damaged files of every kind open or are refused, and never panic. What opens is compiled, run a
//! little, saved and opened again.

use std::ops::ControlFlow;

use rand::SeedableRng;

use super::samples;
use crate::engine::{Limits, Options, Simulation, compile};
use crate::formats::{self, FileError, mutate, part, renumbered, run, to_ron};
use crate::lang::{Random, fuzz_seeds};
use crate::net::Net;

const ROUNDS: usize = 150;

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
        for original in &texts {
            for _ in 0..ROUNDS {
                let text = mutate(random, original, &[]);
                let outcome = std::panic::catch_unwind(|| open(&text).map(|net| exercise(&net)));
                nets +=
                    usize::from(outcome.unwrap_or_else(|_| panic!("seed {seed}:\n{text}")).is_ok());
            }
        }
        assert!(nets > ROUNDS * texts.len() / 10, "only {nets} files opened");
    }
}
