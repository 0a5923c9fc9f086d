//! Presenting a net, editing its scenes, and the Definitions tab.

use egui::{Key, Modifiers};

use super::CYCLE;
use super::harness::User;

fn press(user: &mut User, key: Key) {
    user.press(key);
    user.wait_until(|user| {
        user.window().presentation.as_ref().is_none_or(|p| p.slideshow.is_settled())
    });
    user.settle();
}

#[test]
fn a_clicker_steps_a_net_without_scenes_both_ways() {
    let mut user = User::with_net(CYCLE);
    press(&mut user, Key::F11);
    assert!(user.sees("start can fire") && !user.sees("Declarations") && !user.sees("t = 0"));
    press(&mut user, Key::PageDown);
    assert!(user.sees("It takes 1 token from Idle. It puts 1 token into Busy."));
    press(&mut user, Key::D);
    assert!(user.sees("✓ M(Idle) = 1 ≥ W(Idle, t) = 1") && user.sees("M′(Busy) = 0 − 0 + 1 = 1"));
    press(&mut user, Key::P);
    assert!(user.sees("Markings plot"));
    press(&mut user, Key::B);
    assert!(!user.sees("start fires"));
    press(&mut user, Key::PageDown);
    assert!(user.sees("start fires"), "a press in the dark only brings the picture back");
    press(&mut user, Key::PageUp);
    assert!(user.sees("start can fire"));
    press(&mut user, Key::Escape);
    assert!(user.sees("Declarations"));
}

#[test]
fn a_click_fires_a_transition_or_says_why_not() {
    let mut user = User::with_net(CYCLE);
    user.click("Present");
    user.wait_until(|user| user.sees("start can fire"));
    user.click("Transition stop");
    user.wait_until(|user| user.sees("stop cannot fire") && user.sees("Busy is empty."));
    user.click("Transition start");
    user.wait_until(|user| user.sees("start fires"));
}

#[test]
fn a_net_with_errors_says_why_it_cannot_be_presented() {
    let mut user = User::with_net(&CYCLE.replace(r#"initial: "1""#, r#"initial: "many""#));
    press(&mut user, Key::F11);
    assert!(user.sees("cannot be presented yet"));
}

#[test]
fn scenes_are_taken_from_the_screen_and_presented() {
    let mut user = User::with_net(CYCLE);
    user.click("Place Idle");
    user.click("Scenes");
    user.click("Add scene");
    user.fill("Caption", "At rest");
    assert_eq!(user.net().scenes[0].highlight, ["Idle"]);

    user.press_with(Modifiers::COMMAND, Key::Num2);
    user.click("Scenes");
    let step = |user: &mut User, steps| {
        user.press(Key::S);
        user.wait_until(|user| {
            user.window()
                .workspace
                .play
                .player()
                .is_some_and(|run| run.is_settled() && run.steps() == steps)
        });
        user.settle();
    };
    step(&mut user, 1);
    user.click("Add scene");
    user.wait_until(|user| !user.net().scenes[1].marking.is_empty());
    user.press(Key::Enter);
    step(&mut user, 2);
    user.click("with the last 1 firing");
    user.click("Update from the screen");
    user.wait_until(|user| !user.net().scenes[1].steps.is_empty());
    let scene = &user.net().scenes[1];
    let marking: Vec<_> = scene.marking.iter().map(|h| (&*h.place, &*h.tokens)).collect();
    assert_eq!((marking, &*scene.steps[0].transition), (vec![("Idle", ""), ("Busy", "1")], "stop"));

    press(&mut user, Key::F11);
    assert!(user.sees("At rest"));
    for caption in ["stop can fire", "stop fires", "start fires"] {
        press(&mut user, Key::PageDown);
        assert!(user.sees(caption), "{caption}");
    }
    press(&mut user, Key::Escape);

    user.click("Move earlier");
    assert_eq!(user.net().scenes[1].caption, "At rest");
    user.click("Delete the scene");
    assert_eq!(user.net().scenes.len(), 1);
    user.press_with(Modifiers::COMMAND, Key::Z);
    assert_eq!(user.net().scenes.len(), 2);
}

#[test]
fn the_definitions_follow_the_selection_and_the_run() {
    let mut user = User::with_net(CYCLE);
    user.choose("Teach", "Show definitions");
    assert!(user.sees("P = {Idle, Busy}"));
    user.click("Transition stop");
    user.wait_until(|user| user.sees("✗ M(Busy) = 0 < W(Busy, t) = 1"));
    user.press(Key::S);
    user.click("Definitions");
    user.wait_until(|user| user.sees("start was enabled") && user.sees("M′(Idle) = 1 − 1 + 0 = 0"));
}

#[test]
fn choosing_a_scene_brings_back_its_view_and_highlights() {
    let mut user = User::with_net(CYCLE);
    user.click("Scenes");
    user.click("Add scene");
    user.press(Key::Enter);
    user.click("Place Idle");
    user.press(Key::Z);
    user.click("Add scene");
    let shown = |user: &User| {
        let workspace = &user.window().workspace;
        (workspace.canvas.zoom() > 2.0, workspace.editor.selection().len())
    };

    user.click("1. No caption");
    assert_eq!(shown(&user), (false, 0));
    user.click("2. No caption");
    assert_eq!(shown(&user), (true, 1));
    assert!(user.sees("Place Idle"));
}

#[test]
fn typing_gives_a_new_scene_its_caption() {
    for mode in [Key::Num1, Key::Num2] {
        let mut user = User::with_net(CYCLE);
        user.press_with(Modifiers::COMMAND, mode);
        let mode = user.window().workspace.mode;
        user.click("Scenes");
        user.click("Add scene");
        user.type_text("order a tea");
        user.press_with(Modifiers::SHIFT, Key::Enter);
        user.type_text("pay");
        user.press(Key::Enter);
        assert_eq!(user.net().scenes[0].caption, "order a tea\npay");
        assert!(user.window().workspace.mode == mode && !user.harness.ctx.text_edit_focused());
    }
}
