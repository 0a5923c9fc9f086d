//! The Structure view of Analyse mode.

use egui::accesskit::Toggled;
use egui::{Color32, Key, Modifiers, Shape};
use egui_kittest::kittest::NodeT;

use super::harness::User;
use crate::examples;

fn structure_of(ron: &str) -> User {
    let mut user = User::with_net(ron);
    user.press_with(Modifiers::COMMAND, Key::Num4);
    user.click("Structure");
    user.wait_until(|user| user.sees("State equation"));
    user.settle();
    assert_eq!(user.find("Structure").accesskit_node().toggled(), Some(Toggled::True));
    user
}

fn mutual_exclusion() -> User {
    let example = examples::ALL.iter().find(|each| each.file.contains("mutual-exclusion"));
    structure_of(example.unwrap().text)
}

/// The colours of the rings and discs that make up a place.
fn painted_on(user: &User, place: &str) -> Vec<Color32> {
    let name = format!("Place {place}");
    let area = user.find(&name).rect().expand(8.0);
    let mut open: Vec<_> = user.harness.output().shapes.iter().map(|each| &each.shape).collect();
    let mut found = Vec::new();
    while let Some(shape) = open.pop() {
        match shape {
            Shape::Vec(parts) => open.extend(parts),
            Shape::Mesh(mesh) => {
                let near = mesh.vertices.iter().filter(|vertex| area.contains(vertex.pos));
                found.extend(near.map(|vertex| vertex.color));
            }
            _ => {}
        }
    }
    // A ring has dozens of vertices, and the end of an arc a few.
    let is_round = |colour: &Color32| found.iter().filter(|each| *each == colour).count() >= 16;
    found.iter().copied().filter(|colour| colour.a() > 0).filter(is_round).collect()
}

#[test]
fn the_invariant_that_proves_mutual_exclusion_lights_its_places() {
    let mut user = mutual_exclusion();
    user.click("P-invariants");
    let places = ["Outside1", "Critical1", "Outside2", "Critical2", "Semaphore"];
    let before = places.map(|name| painted_on(&user, name));
    user.click("Critical1 + Critical2 + Semaphore = 1");
    user.wait_until(|user| user.sees("Now: 0 + 0 + 1 = 1"));
    user.settle();
    assert!(user.sees("Mutual exclusion: Critical1, Critical2 and Semaphore share one token"));
    let lit = places.iter().zip(before).filter(|(name, before)| painted_on(&user, name) != *before);
    let lit: Vec<_> = lit.map(|(name, _)| *name).collect();
    assert_eq!(lit, ["Critical1", "Critical2", "Semaphore"]);
}

#[test]
fn the_state_equation_follows_the_token_game() {
    let mut user = structure_of(super::CYCLE);
    user.wait_until(|user| user.sees("Idle: 1 = 1 + 0"));
    user.click("Transition start");
    user.wait_until(|user| user.sees("Idle: 0 = 1 − 1"));
    assert!(user.sees("Busy: 1 = 0 + 1") && user.sees("start: σ = 1"));
}

#[test]
fn a_witness_against_soundness_plays_on_the_canvas() {
    let mut user = structure_of(
        r#"Net(format: 1,
        places: [(name: "In", initial: "1"), (name: "A"), (name: "B"), (name: "Out")],
        transitions: [(name: "split"), (name: "a"), (name: "b")],
        arcs: [
            (from: "In", to: "split"), (from: "split", to: "A"), (from: "split", to: "B"),
            (from: "A", to: "a"), (from: "a", to: "Out"), (from: "B", to: "b"), (from: "b", to: "Out"),
        ])"#,
    );
    user.click("Workflow");
    user.click("Proper completion: no");
    user.settle();
    user.click("Play the witness");
    user.click("Matrix");
    user.wait_until(|user| user.sees("Out: 1 = 0 + 1"));
}

#[test]
fn the_reasons_against_a_firing_leave_a_lit_place_as_it_is() {
    let mut user = mutual_exclusion();
    user.click("P-invariants");
    user.click("Critical1 + Critical2 + Semaphore = 1");
    user.wait_until(|user| user.sees("Now: 0 + 0 + 1 = 1"));
    user.settle();
    let lit = painted_on(&user, "Critical1");
    user.click("Transition leave1");
    let is_reason = |shape: &Shape| matches!(shape, Shape::Text(text) if text.galley.text().contains("is empty"));
    user.wait_until(|user| user.harness.output().shapes.iter().any(|each| is_reason(&each.shape)));
    user.settle();
    assert_eq!(painted_on(&user, "Critical1"), lit);
}
