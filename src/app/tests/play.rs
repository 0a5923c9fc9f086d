//! Playing a net.

use egui::{Key, vec2};

use super::CYCLE;
use super::harness::User;
use crate::app::context::Mode;
use crate::net::Series;
use crate::playback::Player;

const SORTING: &str = r#"Net(
    format: 1,
    declarations: "colset N = int with 0..2; var n : N;",
    places: [
        (name: "In", colour: "N", initial: "N.all()", at: (100, 100)),
        (name: "Out", colour: "int", at: (400, 100)),
    ],
    transitions: [(name: "divide", at: (240, 100))],
    arcs: [
        (from: "In", to: "divide", inscription: "n"),
        (from: "divide", to: "Out", inscription: "6 div n"),
    ],
)"#;

const OVEN: &str = r#"Net(
    format: 1,
    places: [(name: "Dough", initial: "1", at: (100, 100)), (name: "Bread", at: (400, 100))],
    transitions: [(name: "bake", timing: Hold("40"), at: (240, 100))],
    arcs: [(from: "Dough", to: "bake"), (from: "bake", to: "Bread")],
)"#;

impl User {
    pub(super) fn playing(ron: &str) -> Self {
        let mut user = Self::with_net(ron);
        user.click("Play");
        user.watch();
        user
    }

    pub(super) fn player(&self) -> &Player {
        self.window().workspace.play.player().expect("a run")
    }

    /// Waits until the run is at rest.
    pub(super) fn watch(&mut self) {
        self.wait_until(|user| user.player().is_settled() && !user.player().is_playing());
        // An answer may lead to one more query.
        for _ in 0..2 {
            self.settle();
            self.wait_until(|user| user.window().workspace.play.is_answered());
        }
        self.settle();
    }

    pub(super) fn marking(&self) -> Vec<u64> {
        self.player().state().unwrap().places.iter().map(|place| place.count).collect()
    }
}

#[test]
fn a_click_fires_an_enabled_transition_and_no_other() {
    let mut user = User::playing(CYCLE);
    user.click("Transition stop");
    user.watch();
    assert!(user.sees("stop cannot fire now") && user.sees("Step 0"));
    user.click("Transition start");
    user.watch();
    assert_eq!(user.marking(), [0, 1]);
    user.click("stop");
    user.watch();
    assert_eq!(user.marking(), [1, 0]);
    assert!(user.sees("Step 2") && !user.window().workspace.editor.document().is_modified());
}

#[test]
fn the_user_picks_among_bindings_and_a_fault_stops_only_the_run() {
    let mut user = User::playing(SORTING);
    let before = user.net().clone();
    user.click("Transition divide");
    assert!(user.sees("Any binding"));
    user.click("n = 2");
    user.watch();
    assert!(!user.sees("divide with n = 2") && !user.sees("Any binding"));
    user.click("divide with n = 0");
    user.watch();
    assert!(user.sees("The run has stopped") && user.sees("by zero"));
    assert_eq!((user.marking(), user.net()), (vec![2, 1], &before));
    user.click("Show me");
    assert_eq!(user.window().workspace.mode, Mode::Draw);
    assert_eq!(user.window().workspace.editor.selection().len(), 1);
}

#[test]
fn the_clock_advances_until_the_net_is_dead_and_reset_starts_again() {
    let mut user = User::playing(OVEN);
    user.press(Key::S);
    user.watch();
    assert!(user.sees("Nothing before time 40") && user.sees("bake ends at 40"));
    user.click("Advance the clock to 40");
    user.watch();
    assert!(user.sees("t = 40.00") && user.sees("The net is dead after 1 step"));
    user.choose("Run", "Reset");
    user.watch();
    assert!(user.sees("t = 0") && !user.sees("dead"));
    assert_eq!(user.marking(), [1, 0]);
}

#[test]
fn space_plays_from_draw_mode_and_moving_a_node_keeps_the_run() {
    let mut user = User::with_net(CYCLE);
    user.press(Key::Space);
    user.press(Key::Num9);
    user.wait_until(|user| user.player().steps() > 500);
    let (at, from) = (user.place("Busy").at, user.centre("Place Busy"));
    user.drag(from, from + vec2(0.0, 60.0));
    assert!(user.place("Busy").at != at && user.player().is_playing());
    user.click("Play or pause");
    user.watch();
    assert!(user.player().steps() > 500);
}

#[test]
fn a_change_of_meaning_or_of_seed_restarts_the_run() {
    let mut user = User::playing(CYCLE);
    user.click("Step");
    user.watch();
    user.click("Draw");
    user.click("Place Idle");
    user.press(Key::Plus);
    user.click("Play");
    user.watch();
    assert!(user.sees("the run starts again"));
    assert_eq!(user.marking(), [2, 0]);
    user.click("Step");
    user.fill("Seed", "42");
    user.watch();
    assert_eq!(user.marking(), [2, 0]);
}

#[test]
fn a_net_with_errors_says_why_it_cannot_play() {
    let mut user = User::with_net(&OVEN.replace(r#""40""#, r#""fourty""#));
    user.press(Key::Space);
    assert!(user.sees("cannot play") && user.sees("fourty"));
}

#[test]
fn chosen_curves_are_kept_in_the_net_without_restarting_the_run() {
    let mut user = User::playing(SORTING);
    user.click("divide with n = 1");
    user.watch();
    user.choose("Places…", "In: 1");
    user.click("Out");
    let series =
        |colour: Option<&str>| Series { place: "In".into(), colour: colour.map(Into::into) };
    assert_eq!(user.net().plots.markings, Some(vec![series(None), series(Some("1"))]));
    user.wait_until(|user| {
        let colour = user.player().snapshot().unwrap().curves.last().unwrap();
        [0.0, 1.0].map(|step| colour.track.value_at(step)) == [1.0, 0.0]
    });
    assert_eq!(user.player().steps(), 1);
}

#[test]
fn a_deleted_arc_stops_acting_and_undo_makes_it_act_again() {
    let mut user = User::playing(CYCLE);
    let fire_start = |user: &mut User| {
        user.click("Play");
        user.watch();
        user.click("Transition start");
        user.watch();
        let marking = user.marking();
        user.click("Draw");
        marking
    };
    assert_eq!(fire_start(&mut user), [0, 1]);
    user.click("Arc from Idle to start");
    user.press(Key::Delete);
    assert_eq!(fire_start(&mut user), [1, 1]);
    user.press_with(egui::Modifiers::COMMAND, Key::Z);
    assert_eq!(fire_start(&mut user), [0, 1]);
}

#[test]
fn undoing_a_move_keeps_the_run_and_undoing_a_token_restarts_it_visibly() {
    let mut user = User::with_net(CYCLE);
    user.click("Place Idle");
    user.press(Key::Plus);
    user.click("Play");
    user.watch();
    user.click("Step");
    let from = user.centre("Place Busy");
    user.drag(from, from + vec2(0.0, 60.0));
    user.press_with(egui::Modifiers::COMMAND, Key::Z);
    user.watch();
    assert!(user.marking() == [1, 1] && !user.sees("the run starts again"));
    user.press_with(egui::Modifiers::COMMAND, Key::Z);
    user.watch();
    assert!(user.marking() == [1, 0] && user.sees("the run starts again"));
}
