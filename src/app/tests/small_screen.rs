//! A 1280 by 720 screen at twice the usual interface scale.

use egui::{Key, Modifiers, Rect, Vec2, vec2};
use egui_kittest::kittest::{NodeT, Queryable};

use super::harness::User;

const SCREEN: Vec2 = vec2(640.0, 350.0);
const QUEUE: &str = include_str!("../../../nets/queue.ron");
const MODES: [Key; 4] = [Key::Num1, Key::Num2, Key::Num3, Key::Num4];

fn in_mode(mode: Key) -> User {
    let mut user = User::with_net(QUEUE);
    user.harness.set_size(SCREEN);
    user.settle();
    user.press_with(Modifiers::COMMAND, mode);
    user
}

/// No control that is in view runs off the side of the screen or lies on another.
#[track_caller]
fn assert_tidy(user: &User) {
    use egui::Role::{Button, CheckBox, ComboBox, Slider, Tab};
    let roles = [Button, CheckBox, ComboBox, Slider, Tab];
    let controls: Vec<_> =
        (roles.into_iter().flat_map(|role| user.harness.query_all_by_role(role)))
            .map(|node| (node.accesskit_node().label(), node.rect().shrink(0.5)))
            .filter(|(_, rect)| rect.top() < SCREEN.y)
            .collect();
    assert!(controls.len() > 12);
    for (index, (name, rect)) in controls.iter().enumerate() {
        assert!(rect.left() >= 0.0 && rect.right() <= SCREEN.x, "{name:?} is at {rect:?}");
        for (other, its) in &controls[..index] {
            assert!(!rect.intersects(*its), "{name:?} at {rect:?} lies on {other:?} at {its:?}");
        }
    }
}

#[test]
fn no_mode_has_controls_off_the_screen_or_on_each_other() {
    for mode in MODES {
        let mut user = in_mode(mode);
        match mode {
            Key::Num2 => user.wait_until(|user| user.sees("Advance the clock")),
            Key::Num4 => user.wait_until(|user| user.sees("Infinitely many states")),
            _ => {}
        }
        user.settle();
        assert_tidy(&user);
    }
}

#[test]
fn the_clock_the_seed_and_the_last_tab_can_be_reached() {
    let mut user = in_mode(Key::Num2);
    user.wait_until(|user| user.sees("t = 0"));
    let clock = user.harness.get_by_label("t = 0").rect();
    assert!(clock.right() < user.find("Canvas").rect().right());

    user.click("Speed and seed");
    user.fill("Seed", "7");
    assert_eq!(user.window().workspace.play.game.seed, 7);
    user.click("Speed and seed");

    user.choose("More ›", "Scenes");
    let screen = Rect::from_min_size(egui::Pos2::ZERO, SCREEN);
    assert!(screen.contains_rect(user.find("Add scene").rect()) && user.sees("Scenes ›"));
}

#[test]
fn panels_that_leave_the_canvas_no_room_do_no_harm() {
    let mut user = in_mode(Key::Num2);
    user.press(Key::W);
    assert!(user.find("Canvas").rect().height() > 90.0, "slow motion must show the net");
    user.press_with(Modifiers::COMMAND, Key::J);
    for size in [SCREEN, vec2(300.0, 160.0)] {
        user.harness.set_size(size);
        for mode in MODES {
            user.press_with(Modifiers::COMMAND, mode);
            user.harness.hover_at((size / 3.0).to_pos2());
            user.press_with(Modifiers::COMMAND, Key::J);
            user.press_with(Modifiers::COMMAND, Key::J);
            assert!(user.sees("Experiment"));
        }
    }
}

#[test]
fn the_mode_tabs_keep_still() {
    let mut user = User::with_net(QUEUE);
    let first = user.centre("Experiment");
    for mode in MODES {
        user.press_with(Modifiers::COMMAND, mode);
        assert_eq!(user.centre("Experiment"), first);
    }
}

#[test]
fn the_tools_keep_clear_of_the_net() {
    let mut user = in_mode(Key::Num1);
    for _ in 0..2 {
        user.press(Key::F);
        let tools = user.find("Select tool").rect().union(user.find("Frame tool").rect());
        assert!(user.find("Canvas").rect().contains_rect(tools));
        assert!(!tools.intersects(user.find("Transition arrive").rect()));
        user.press_with(Modifiers::COMMAND, Key::J);
    }
}

#[test]
fn the_fields_of_a_sweep_stay_beside_the_side_panel() {
    let mut user = in_mode(Key::Num3);
    user.click("Sweep");
    let edge = user.window().workspace.central_rect().right();
    for field in ["From", "To", "Points", "Element to plot"] {
        assert!(user.find(field).rect().right() <= edge, "{field}");
    }
}
