//! Tests of the textbook notation for nets and their firing rule.

use super::*;
use crate::engine::{Options, Simulation, compile};
use crate::formats::test_util::assert_mentions;

fn notation(ron: &str) -> (Notation, Simulation) {
    let net = crate::formats::read(ron.as_bytes()).unwrap().net;
    let model = compile(&net, &Options::default()).model.unwrap();
    (Notation::new(&net, model.clone()), Simulation::new(model, 1).unwrap())
}

fn rule(ron: &str, transition: &str) -> String {
    let (notation, mut simulation) = notation(ron);
    let t = simulation.model().transition_named(transition).unwrap();
    text(&notation.rule(&mut simulation, t))
}

const WATER: &str = r#"Net(format: 1,
    places: [(name: "H", initial: "5"), (name: "O", initial: "1"), (name: "Water")],
    transitions: [(name: "burn"), (name: "split")],
    arcs: [(from: "H", to: "burn", inscription: "2"), (from: "O", to: "burn"),
        (from: "burn", to: "Water"), (from: "burn", to: "H"), (from: "Water", to: "split")])"#;

#[test]
fn a_plain_net_is_a_five_tuple() {
    insta::assert_snapshot!("plain_net", text(&notation(WATER).0.net(usize::MAX)));
}

#[test]
fn long_lists_say_how_much_is_left_out() {
    assert_mentions(
        &text(&notation(WATER).0.net(1)),
        &["P = {H, … 2 more}", "those of 3 more nodes"],
    );
}

#[test]
fn the_rule_is_filled_with_the_marking() {
    insta::assert_snapshot!("plain_rule", rule(WATER, "burn"));
    assert_eq!(rule(WATER, "split"), "split cannot fire\n✗ M(Water) = 0 < W(Water, t) = 1\n");
}

#[test]
fn extensions_appear_when_they_are_used() {
    let ron = r#"Net(format: 1, declarations: "var n : int;",
        places: [(name: "A", colour: "int", initial: "2`7"), (name: "Stop", capacity: 1), (name: "Key", initial: "1")],
        transitions: [(name: "go", guard: "n > 3", timing: Hold("2"))],
        arcs: [(from: "A", to: "go", inscription: "n"), (from: "Stop", to: "go", kind: Inhibitor),
            (from: "Key", to: "go", kind: Read), (from: "go", to: "Stop")])"#;
    insta::assert_snapshot!("extended_net", text(&notation(ron).0.net(usize::MAX)));
    insta::assert_snapshot!("extended_rule", rule(ron, "go"));
}

#[test]
fn labels_stay_text_in_latex() {
    let ron = WATER.replace(r#"(name: "Water")"#, r#"(name: "Water", label: "50% H_2")"#);
    let tex = latex(&notation(&ron).0.net(usize::MAX));
    insta::assert_snapshot!("latex", tex);
    assert!(tex.is_ascii());
}

#[test]
fn names_stand_in_for_labels_that_are_alike() {
    let ron = WATER.replace(r#"(name: "Water")"#, r#"(name: "Water", label: "H")"#);
    assert_mentions(&text(&notation(&ron).0.net(usize::MAX)), &["P = {H, O, Water}"]);
}
