use egui::{Key, Modifiers};

use super::CYCLE;
use super::harness::User;
use crate::net::{ArcKind, Servers, Timing};

#[test]
fn a_plain_net_shows_no_colour_or_time_fields_unasked() {
    let mut user = User::with_net(CYCLE);
    user.click("Place Idle");
    assert!(user.sees("Tokens") && !user.sees("Colour set") && !user.sees("Capacity"));
    user.click("Transition start");
    assert!(!user.sees("Timing") && !user.sees("Priority"));
}

#[test]
fn timing_is_chosen_in_plain_words() {
    let mut user = User::with_net(CYCLE);
    user.click("Transition start");
    user.click("Time");
    user.choose("Timing", "Takes time to fire");
    user.fill("Delay", "2.5");
    assert_eq!(user.transition("start").timing, Timing::Hold("2.5".into()));
    user.choose("Timing", "Waits, then fires");
    user.click("Raise servers");
    let start = user.transition("start");
    assert_eq!(
        (&start.timing, start.servers.clone()),
        (&Timing::Race("2.5".into()), Some(Servers::count(2)))
    );
    user.choose("Timing", "Immediate");
    assert_eq!(user.transition("start").servers, None);
}

#[test]
fn typing_in_a_field_is_one_undo_step_and_triggers_no_tool() {
    let mut user = User::with_net(CYCLE);
    let before = user.net().clone();
    user.click("Place Idle");
    user.fill("Name", "Parked");
    assert!(user.sees("Place Parked"));
    user.press(Key::Enter);
    assert_eq!(user.window().workspace.editor.tool(), crate::editor::Tool::Select);
    user.press_with(Modifiers::COMMAND, Key::Z);
    assert_eq!(user.net(), &before);
}

#[test]
fn a_taken_name_is_refused_and_leaves_the_old_one() {
    let mut user = User::with_net(CYCLE);
    user.click("Place Idle");
    user.fill("Name", "Busy");
    assert!(user.sees("already called Busy"));
    user.click("Transition stop");
    assert!(user.sees("Place Idle"));
}

#[test]
fn an_arc_gets_a_weight_and_a_kind() {
    let mut user = User::with_net(CYCLE);
    user.click("Arc from Idle to start");
    user.fill("Weight", "3");
    user.choose("Kind", "Inhibitor");
    let arc = user.net().top.arcs.values().next().unwrap();
    assert_eq!((arc.kind, &*arc.inscription), (ArcKind::Inhibitor, "3"));
}

#[test]
fn a_declared_colour_set_can_be_given_to_a_place() {
    let mut user = User::with_net(CYCLE);
    user.press(Key::D);
    user.type_text("colset JOB = int;");
    user.click("Place Busy");
    user.click("Colour");
    user.choose("Colour set", "JOB");
    assert_eq!(
        (&*user.net().declarations, &*user.place("Busy").colour),
        ("colset JOB = int;", "JOB")
    );
}

#[test]
fn a_mistake_shows_while_typing_and_problems_leads_back_to_it() {
    let mut user = User::with_net(CYCLE);
    user.click("Place Idle");
    user.fill("Tokens", "1 + lots");
    assert!(user.sees("lots"), "the message beneath the field names the word");
    user.click("Transition stop");
    user.click("Problems");
    user.click("Go to the initial marking of place Idle");
    user.type_text("2");
    assert_eq!(user.place("Idle").initial, "1 + 2");
    assert!(user.sees("No problems"));
}
