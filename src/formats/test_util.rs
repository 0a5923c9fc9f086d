//! Helpers that the tests of the formats share.

use rand::SeedableRng;

use super::{Omission, mutate, read};
use crate::engine::{Options, compile};
use crate::lang::Random;
use crate::net::{ArcKind, Net};

pub fn opened(text: &str) -> (Net, String) {
    let opened = read(text.as_bytes()).unwrap_or_else(|error| panic!("{error}\n{text}"));
    let compiled = compile(&opened.net, &Options::default());
    assert!(compiled.model.is_some(), "{:?}\n{text}", compiled.diagnostics);
    (opened.net, omissions_text(&opened.omissions))
}

pub fn omissions_text(omissions: &[Omission]) -> String {
    omissions.iter().map(ToString::to_string).collect::<Vec<_>>().join("\n")
}

/// Joins an exported text and its omissions for a snapshot.
pub fn with_omissions(text: &str, omissions: &[Omission]) -> String {
    format!("{text}\n=== Omissions ===\n{}", omissions_text(omissions))
}

#[track_caller]
pub fn assert_mentions(text: &str, phrases: &[&str]) {
    for phrase in phrases {
        assert!(text.contains(phrase), "no `{phrase}` in: {text}");
    }
}

#[track_caller]
pub fn assert_refused(text: &str, phrases: &[&str]) {
    assert_mentions(&read(text.as_bytes()).unwrap_err().to_string(), phrases);
}

/// Returns the arcs, sorted and written as in `p -> t 2`. `-?` is a read arc and `-o` an inhibitor
/// arc.
pub fn arcs(net: &Net) -> Vec<String> {
    let arcs = net.top.arcs.values().map(|arc| {
        let (from, to) = net.top.arc_ends(arc).unwrap();
        let sign = match arc.kind {
            ArcKind::Read => "-?",
            ArcKind::Inhibitor => "-o",
            _ => "->",
        };
        format!("{from} {sign} {to} {}", arc.inscription).trim_end().to_owned()
    });
    let mut arcs: Vec<_> = arcs.collect();
    arcs.sort();
    arcs
}

/// Returns the initial markings, written as in `p=2`.
pub fn markings(net: &Net) -> Vec<String> {
    net.top.places.values().map(|place| format!("{}={}", place.name, place.initial)).collect()
}

/// Asserts that each mutation of the text opens as a net that compiles, or fails with a line and a
/// fix.
pub fn fuzz(text: &str) {
    let mut random = Random::seed_from_u64(6);
    let (mut nets, mut errors) = (0, 0);
    for _ in 0..600 {
        let damaged = mutate(&mut random, text, &[]);
        match read(damaged.as_bytes()) {
            Ok(_) => {
                opened(&damaged);
                nets += 1;
            }
            Err(error) if super::is_net(&damaged) => {
                let error = error.to_string();
                assert!(error.starts_with("line ") && error.contains(". "), "{error}\n{damaged}");
                errors += 1;
            }
            Err(_) => {}
        }
    }
    assert!(nets > 20 && errors > 20, "{nets} nets and {errors} errors");
}
