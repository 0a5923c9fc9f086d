use super::*;
use crate::engine::{Options, Simulation, compile};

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

#[track_caller]
fn has(text: &str, lines: &[&str]) {
    lines.iter().for_each(|line| assert!(text.contains(line), "no {line:?} in\n{text}"));
}

const WATER: &str = r#"Net(format: 1,
    places: [(name: "H", initial: "5"), (name: "O", initial: "1"), (name: "Water")],
    transitions: [(name: "burn"), (name: "split")],
    arcs: [(from: "H", to: "burn", inscription: "2"), (from: "O", to: "burn"),
        (from: "burn", to: "Water"), (from: "burn", to: "H"), (from: "Water", to: "split")])"#;

#[test]
fn a_plain_net_is_a_five_tuple() {
    has(
        &text(&notation(WATER).0.net(usize::MAX)),
        &[
            "N = (P, T, F, W, M₀)\n",
            "P = {H, O, Water}",
            "F = {(H, burn), (O, burn), (burn, Water), (burn, H), (Water, split)}",
            "W(H, burn) = 2, and 1 elsewhere",
            "M₀(H) = 5, M₀(O) = 1, and 0 elsewhere",
            "•burn = {H, O}",
            "burn• = {Water, H}",
            "split• = ∅",
            "•Water = {burn}",
        ],
    );
}

#[test]
fn long_lists_say_how_much_is_left_out() {
    has(&text(&notation(WATER).0.net(1)), &["P = {H, … 2 more}", "those of 3 more nodes"]);
}

#[test]
fn the_rule_is_filled_with_the_marking() {
    has(
        &rule(WATER, "burn"),
        &["✓ M(H) = 5 ≥ W(H, t) = 2", "M′(H) = 5 − 2 + 1 = 4", "M′(Water) = 0 − 0 + 1 = 1"],
    );
    assert_eq!(rule(WATER, "split"), "split cannot fire\n✗ M(Water) = 0 < W(Water, t) = 1\n");
}

#[test]
fn extensions_appear_when_they_are_used() {
    let ron = r#"Net(format: 1, declarations: "var n : int;",
        places: [(name: "A", colour: "int", initial: "2`7"), (name: "Stop", capacity: 1), (name: "Key", initial: "1")],
        transitions: [(name: "go", guard: "n > 3", timing: Hold("2"))],
        arcs: [(from: "A", to: "go", inscription: "n"), (from: "Stop", to: "go", kind: Inhibitor),
            (from: "Key", to: "go", kind: Read), (from: "go", to: "Stop")])"#;
    has(
        &text(&notation(ron).0.net(usize::MAX)),
        &[
            "N = (P, T, F, W, M₀, C, K, I, R, G, τ)",
            "W(A, go) = n",
            "M₀(A) = 2`7",
            "I(Stop, go) = 1",
            "G(go) = n > 3",
        ],
    );
    has(
        &rule(ron, "go"),
        &[
            "✓ M(A)(7) = 2 ≥ W(A, t)(7) = 1",
            "✓ M(Stop) = 0 < I(Stop, t) = 1",
            "✓ M(Key) = 1 ≥ R(Key, t) = 1",
            "✓ M′(Stop) ≤ K(Stop) = 1",
            "M′(Stop) = 0 − 0 + 1 = 1",
        ],
    );
}

#[test]
fn labels_stay_text_in_latex() {
    let ron = WATER.replace(r#"(name: "Water")"#, r#"(name: "Water", label: "50% H_2")"#);
    let tex = latex(&notation(&ron).0.net(usize::MAX));
    has(&tex, &[r"\mbox{\sffamily 50\% H\_2}", r"$P = \{", "M_0(", r"\emptyset"]);
    assert!(tex.is_ascii());
}

#[test]
fn names_stand_in_for_labels_that_are_alike() {
    let ron = WATER.replace(r#"(name: "Water")"#, r#"(name: "Water", label: "H")"#);
    has(&text(&notation(&ron).0.net(usize::MAX)), &["P = {H, O, Water}"]);
}
