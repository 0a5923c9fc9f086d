//! Reading why, and choosing what fires.

use egui::Key;
use egui_kittest::kittest::NodeT;

use super::CYCLE;
use super::harness::User;
use crate::drawing::{Emphasis, Overlay};
use crate::engine::TransitionIx;
use crate::net::Element;

const TABLE: &str = r#"Net(
    format: 1,
    declarations: "colset P = int with 0..3; var p : P;",
    places: [
        (name: "Hungry", colour: "P", initial: "P.all()", at: (100, 100)),
        (name: "Forks", colour: "P", initial: "P.all()", at: (240, 240)),
        (name: "Eating", colour: "P", at: (400, 100)),
    ],
    transitions: [(name: "eat", weight: "p + 1", at: (240, 100))],
    arcs: [
        (from: "Hungry", to: "eat", inscription: "p"),
        (from: "Forks", to: "eat", inscription: "1`p ++ 1`((p + 1) mod 4)"),
        (from: "eat", to: "Eating", inscription: "p"),
    ],
)"#;

fn race(ack: &str, timeout: &str) -> User {
    User::playing(&format!(
        r#"Net(
        format: 1,
        places: [(name: "Waiting", initial: "1"), (name: "Acked"), (name: "Lost")],
        transitions: [(name: "ack", timing: {ack}), (name: "timeout", timing: {timeout})],
        arcs: [
            (from: "Waiting", to: "ack"), (from: "Waiting", to: "timeout"),
            (from: "ack", to: "Acked"), (from: "timeout", to: "Lost"),
        ],
    )"#
    ))
}

impl User {
    pub(super) fn point_at(&mut self, name: &str) {
        self.harness.hover_at(self.centre(name));
        self.watch();
    }

    pub(super) fn click_and_watch(&mut self, name: &str) {
        self.click(name);
        self.watch();
    }

    pub(super) fn canvas_overlay(&mut self) -> Overlay {
        let workspace = &mut self.harness.state_mut().workspace;
        workspace.play.scene(&workspace.editor, workspace.checker.checked()).overlay.unwrap()
    }

    fn places_lit(&mut self, wanted: Emphasis) -> Vec<String> {
        let lit = self.canvas_overlay().emphasis;
        let places = self.net().top.places.iter();
        let places = places.filter(|(id, _)| lit.contains(&(Element::Place(**id), wanted)));
        places.map(|(_, place)| place.name.clone()).collect()
    }

    fn chance_of(&self, name: &str) -> String {
        self.find(name).accesskit_node().value().unwrap_or_default()
    }
}

#[test]
fn a_click_on_a_disabled_transition_says_why_and_follows_the_run() {
    let mut user = User::playing(CYCLE);
    user.click_and_watch("Transition stop");
    user.point_at("Seed");
    assert!(user.sees("No: Busy is empty"));
    assert_eq!(user.places_lit(Emphasis::Against), ["Busy"]);
    user.click_and_watch("Transition start");
    user.point_at("Seed");
    assert!(user.sees("Yes: Busy has 1 token"));
    assert_eq!(user.places_lit(Emphasis::For), ["Busy"]);
    user.click_and_watch("Close the explanation");
    assert!(!user.sees("Busy has"));
}

#[test]
fn the_keyboard_explains_without_firing() {
    let mut user = User::playing(CYCLE);
    for fact in ["Yes: Idle has 1 token", "No: Busy is empty", "Yes: Idle has 1 token"] {
        user.press(Key::E);
        user.watch();
        assert!(user.sees(fact), "{fact}");
    }
    assert_eq!(user.player().steps(), 0);
}

#[test]
fn pointing_at_a_binding_shows_the_tokens_it_would_move() {
    let mut user = User::playing(TABLE);
    user.point_at("eat with p = 1");
    assert!(user.sees("Yes: Forks has 2"));
    let travellers = user.canvas_overlay().moving_tokens.into_iter();
    let mut values: Vec<_> = travellers.map(|each| each.tokens.value.unwrap().0).collect();
    values.sort();
    assert_eq!(values, ["1", "1", "1", "2"]);
    assert_eq!(user.marking(), [4, 4, 0]);
}

#[test]
fn a_hold_firing_is_previewed_with_its_outputs() {
    let mut user = race(r#"Hold("3")"#, r#"Hold("5")"#);
    user.point_at("ack");
    assert_eq!(user.canvas_overlay().moving_tokens.len(), 2);
    assert_eq!(user.places_lit(Emphasis::Hovered), ["Acked"]);
}

#[test]
fn ticking_a_binding_rules_out_its_rivals_and_the_set_fires_together() {
    let mut user = User::playing(TABLE);
    assert!(user.sees("4 in conflict"));
    let chances = [0, 1, 2, 3].map(|p| user.chance_of(&format!("eat with p = {p}")));
    assert_eq!(chances, ["10 %", "20 %", "30 %", "40 %"]);
    for p in 0..4 {
        user.click(&format!("Tick eat with p = {p}"));
    }
    user.click_and_watch("Fire 2 together");
    assert_eq!(user.marking(), [2, 0, 2]);
    assert!(user.sees("No: Forks has no 1"));
    assert!(user.find("Why not eat").rect().is_positive());
}

#[test]
fn a_maximal_set_of_thousands_fires_in_one_click() {
    let mut user = User::playing(
        r#"Net(
        format: 1,
        declarations: "colset N = int with 1..2000; var n : N;",
        places: [(name: "In", colour: "N", initial: "N.all()"), (name: "Out")],
        transitions: [(name: "move")],
        arcs: [(from: "In", to: "move", inscription: "n"), (from: "move", to: "Out")],
    )"#,
    );
    assert!(user.sees("Concurrent with all others"));
    user.click_and_watch("Fire a maximal set");
    assert_eq!(user.marking(), [0, 2000]);
}

#[test]
fn timers_due_together_are_in_conflict_and_the_clock_stops_before_them() {
    let mut user = race(r#"Interval("5", "5")"#, r#"Interval("5", "5")"#);
    assert_eq!(user.chance_of("ack"), "50 %");
    user.click_and_watch("Advance the clock to 5");
    assert_eq!((user.player().clock(), user.marking()), (5.0, vec![1, 0, 0]));
    user.click_and_watch("timeout");
    assert_eq!(user.marking(), [0, 0, 1]);
}

#[test]
fn the_user_picks_the_moment_within_an_interval() {
    for (typed, fired) in [("3.5", 3.5), ("1", 2.0), ("9", 6.0)] {
        let mut user = race(r#"Interval("2", "6")"#, r#"Race("8")"#);
        user.fill("Moment", typed);
        user.press(Key::Enter);
        user.click_and_watch("ack");
        assert_eq!((user.player().clock(), user.marking()), (fired, vec![0, 1, 0]));
    }
}

#[test]
fn ignoring_time_lets_the_slower_timer_win() {
    let mut user = race(r#"Race("2")"#, r#"Race("8")"#);
    user.click_and_watch("Transition timeout");
    assert!(user.sees("Not yet: enabled, but its timer runs until t = 8"));
    user.click_and_watch("Ignore time");
    user.click_and_watch("Transition timeout");
    assert_eq!((user.player().clock(), user.marking()), (0.0, vec![0, 0, 1]));
    user.choose("Run", "Ignore time");
    user.watch();
    assert!(user.player().is_timed() && user.sees("Time counts again"));
}

#[test]
fn a_transition_inside_an_instance_is_explained_there() {
    let mut user = User::playing(include_str!("../../../nets/tandem.ron"));
    let model = user.player().model().clone();
    let state = user.player().state().unwrap();
    let inner =
        |t: &TransitionIx| model.transitions[*t].name.contains('.') && state.choices(*t).is_empty();
    let t = model.transition_indices().find(inner).unwrap();
    let name = model.transition_title(user.net(), t);
    user.click_and_watch(&name);
    assert_eq!(user.window().workspace.editor.page_id(), model.transitions[t].page);
    let lit = user.canvas_overlay().emphasis;
    assert!(lit.iter().any(|lit| matches!(lit, (Element::Arc(_), Emphasis::Against))));
}

#[test]
fn the_hint_does_not_run_ahead_of_travelling_tokens() {
    let mut user = User::playing(CYCLE);
    user.click("Transition start");
    user.wait_until(|user| user.sees("Tokens are on their way") || user.sees("cannot fire now."));
    assert!(user.sees("Tokens are on their way"));
    user.watch();
    assert!(user.sees("start cannot fire now."));
}
