//! Stepping through a firing phase by phase, and comparing two semantics.

use egui::{Key, Modifiers, Role};
use egui_kittest::kittest::Queryable;

use super::CYCLE;
use super::harness::User;
use crate::playback::Quantity;

const RESTARTS: &str = r#"Net(
    format: 1,
    places: [(name: "P", initial: "1", at: (240, 100))],
    transitions: [
        (name: "tick", timing: Race("1"), at: (100, 100)),
        (name: "slow", timing: Race("2.5"), at: (400, 100)),
    ],
    arcs: [(from: "P", to: "tick"), (from: "tick", to: "P"), (from: "P", to: "slow")],
)"#;

const DOUBLING: &str = r#"Net(
    format: 1,
    declarations: "var n : int;",
    places: [
        (name: "In", colour: "int", initial: "1`3", at: (100, 100)),
        (name: "Out", colour: "int", at: (500, 100)),
    ],
    transitions: [(name: "double", guard: "n > 2", at: (300, 100))],
    arcs: [(from: "In", to: "double", inscription: "n"), (from: "double", to: "Out", inscription: "2 * n")],
)"#;

fn in_slow_motion(ron: &str) -> User {
    let mut user = User::with_net(ron);
    user.click("Play");
    user.click("Slow motion");
    user.watch();
    user
}

#[test]
fn step_walks_the_phases_forwards_and_back() {
    let mut user = in_slow_motion(RESTARTS);
    assert!(user.sees("t = 1: tick is due") && user.sees("t = 2.5: slow is due"));
    for caption in ["The clock moves to t = 1", "tick is enabled", "tick takes 1 token from P"] {
        user.press(Key::S);
        user.wait_until(|user| user.sees(caption));
    }
    user.click("Next phase");
    assert!(user.sees("slow loses its timer after 1") && !user.sees("slow is due"));
    user.click("Previous phase");
    assert!(user.sees("tick takes 1 token from P") && user.sees("slow is due"));
    user.click("Timers");
    user.wait_until(|user| user.sees("t = 3.5: slow is due"));
    user.click("Slow motion");
    assert!(!user.sees("starts its timer") && user.sees("Step 1"));
}

#[test]
fn a_click_binds_and_playing_walks_on_by_itself() {
    let mut user = in_slow_motion(DOUBLING);
    user.click("Transition double");
    user.wait_until(|user| user.sees("double binds n = 3"));
    assert!(!user.sees("dead"));
    user.click("Transition double");
    assert!(user.sees("3 > 2 is true"));
    user.press(Key::Space);
    user.wait_until(|user| user.sees("2 * 3 = 6"));
    user.watch();
    assert!(user.sees("dead after 1 step"));
}

#[test]
fn two_semantics_are_compared_without_changing_the_net() {
    let mut user = User::with_net(RESTARTS);
    let before = user.net().clone();
    user.press_with(Modifiers::SHIFT, Key::C);
    user.choose("Left reading", "Restart");
    user.choose("Right reading", "Age");
    user.wait_until(|user| user.sees("The runs part at t = 2.5"));
    user.press(Key::S);
    assert!(user.sees("t = 1.00") && !user.sees("finishes now"));
    user.click("Jump there");
    assert!(user.sees("t = 2.50") && user.sees("finishes now") && user.sees("does not finish"));
    user.choose("Apply to", "tick");
    user.wait_until(|user| user.sees("do not part before"));
    user.click("Close");
    assert!(user.sees("Transition tick") && *user.net() == before);
}

/// The first transition in the side panel, where those that can fire come first.
fn offered(user: &User) -> Option<&'static str> {
    let row = |name| {
        let button = user.harness.query_all_by_role_and_label(Role::Button, name).next()?;
        Some((name, button.rect().top()))
    };
    let rows = ["start", "stop"].into_iter().filter_map(row);
    rows.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(name, _)| name)
}

#[test]
fn what_can_fire_is_listed_for_the_moment_on_the_canvas() {
    let mut user = in_slow_motion(CYCLE);
    let press = |user: &mut User, modifiers, key| {
        user.press_with(modifiers, key);
        user.watch();
    };
    for after in ["stop", "start", "stop"] {
        for _phase in ["Enabled", "Take"] {
            press(&mut user, Modifiers::NONE, Key::S);
            assert!(offered(&user).is_none() && user.sees("A step is under way"));
        }
        press(&mut user, Modifiers::NONE, Key::S);
        assert_eq!(offered(&user), Some(after));
    }
    press(&mut user, Modifiers::SHIFT, Key::W);
    assert_eq!(offered(&user), None);
    for _ in 0..2 {
        user.click_and_watch("Step back");
    }
    assert_eq!((user.marking(), offered(&user)), (vec![1, 0], Some("start")));
}

#[test]
fn the_plots_and_the_results_wait_for_the_tokens() {
    let mut user = in_slow_motion(CYCLE);
    let busy = Quantity::Tokens(user.player().model().place_named("Busy").unwrap());
    let start = Quantity::Firings(user.player().model().transition_named("start").unwrap());
    user.click_and_watch("Results");
    user.awaits("step 0");
    for (marking, steps) in [([1, 0], 0), ([0, 0], 0), ([0, 1], 1)] {
        user.press(Key::S);
        user.watch();
        assert_eq!(user.marking(), marking);
        assert_eq!(user.player().plotted_value(&busy), Some(marking[1]));
        assert_eq!(user.player().plotted_value(&start), Some(steps));
        user.awaits(&format!("step {steps}"));
    }
    user.press_with(Modifiers::SHIFT, Key::W);
    assert!(user.sees("step 0") && user.player().plotted_value(&busy) == Some(0));
}
