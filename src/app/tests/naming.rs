//! Naming nodes, and finding them by their labels.

use egui::{Event, Key, Modifiers, pos2};

use super::CYCLE;
use super::harness::User;
use crate::editor::Tool;

const VENDING: &str = r#"Net(
    places: [(name: "n20c", label: "20c", at: (100, 100)), (name: "Tray", label: "out", at: (400, 100))],
    transitions: [(name: "get_candy", label: "get candy", guard: "tokens(n20c) > 0", at: (240, 100))],
)"#;

fn press(key: Key) -> Event {
    let modifiers = Modifiers::NONE;
    Event::Key { key, physical_key: None, pressed: true, repeat: false, modifiers }
}

/// Types as a keyboard does, with each key and its text in one frame.
fn strike(user: &mut User, text: &str) {
    for letter in text.chars().map(String::from) {
        let events = Key::from_name(&letter).map(press).into_iter().chain([Event::Text(letter)]);
        user.harness.input_mut().events.extend(events);
        user.harness.step();
    }
    user.settle();
}

fn tool(user: &User) -> Tool {
    user.window().workspace.editor.tool()
}

fn names(user: &User) -> Vec<&str> {
    user.net().top.names().map(|(_, name)| name).collect()
}

#[test]
fn typing_names_a_node_however_it_was_made() {
    let mut user = User::with_empty_net();
    user.click_at(pos2(300.0, 200.0));
    assert!(user.sees("Type a name for the new place"));
    strike(&mut user, "2order");
    user.press(Key::Enter);
    assert_eq!((user.place("order").initial.as_str(), tool(&user)), ("2", Tool::Place));
    assert_eq!(user.net().declarations, "");

    // A field of the side panel must give up the keyboard.
    user.click("Name");
    user.drag(user.rim("Place order"), pos2(450.0, 200.0));
    strike(&mut user, "pack");
    user.drag(user.rim("Transition t1"), pos2(600.0, 200.0));
    strike(&mut user, "done");
    user.press(Key::Enter);
    user.press_with(Modifiers::COMMAND, Key::D);
    strike(&mut user, "also done");
    user.press(Key::Enter);
    user.press_with(Modifiers::COMMAND, Key::K);
    user.type_text("Add a transition");
    user.press(Key::Enter);
    strike(&mut user, "a");
    user.press(Key::Enter);
    assert_eq!(names(&user), ["order", "done", "also_done", "pack", "a"]);
}

#[test]
fn a_tool_key_and_a_click_still_use_that_tool() {
    let mut user = User::with_empty_net();
    user.click_at(pos2(300.0, 200.0));
    strike(&mut user, "t");
    assert!(user.sees("A click uses the transition tool"));
    user.click_at(pos2(600.0, 400.0));
    assert_eq!((names(&user), tool(&user)), (vec!["p1", "t1"], Tool::Transition));
    user.press(Key::Escape);
    strike(&mut user, "k");
    assert!(tool(&user) == Tool::Token && !user.sees("Caption"));
}

#[test]
fn each_tool_is_known_by_the_letter_of_its_command() {
    use crate::app::canvas::tool_of_letter;
    use crate::app::shell::commands::edit::TOOLS;
    let mut user = User::with_net(CYCLE);
    let letters = ('a'..='z').map(String::from);
    let known: Vec<_> = letters.filter_map(|key| Some((tool_of_letter(&key)?.0, key))).collect();
    assert_eq!(known.len(), TOOLS.len());
    for (expected, letter) in known {
        user.type_text(&letter);
        assert_eq!(tool(&user), expected);
    }
}

#[test]
fn a_whole_name_with_a_correction_may_come_in_one_frame() {
    let mut user = User::with_empty_net();
    user.click_at(pos2(300.0, 200.0));
    let events = [Event::Text("orderr".into()), press(Key::Backspace), press(Key::Enter)];
    user.harness.input_mut().events.extend(events);
    user.settle();
    assert!(names(&user) == ["order"] && !user.sees("Caption"));
}

#[test]
fn a_corrected_label_corrects_the_name_that_was_made_from_it() {
    let mut user = User::with_net(VENDING);
    user.double_click("Transition get_candy");
    user.type_text("get");
    user.press(Key::Enter);
    assert_eq!(user.transition("get").label, "");

    // In the side panel the label passes through blank on the way.
    for (place, label) in [("Place n20c", "25c"), ("Place Tray", "Tray of sweets")] {
        user.click(place);
        user.click("Label");
        user.press_with(Modifiers::COMMAND, Key::A);
        user.press(Key::Backspace);
        user.type_text(label);
    }
    assert_eq!(names(&user), ["n25c", "Tray", "get"]);
    assert_eq!(user.transition("get").guard, "tokens(n25c) > 0");
}

#[test]
fn a_label_is_completed_and_hinted_at() {
    let mut user = User::with_net(VENDING);
    user.click("Transition get_candy");
    user.fill("Guard", "tokens(20c) > 0");
    assert!(user.sees("Did you mean n20c"));
    user.fill("Guard", "tokens(20");
    user.press(Key::Tab);
    user.type_text(") > tokens(ou");
    user.press(Key::Tab);
    assert_eq!(user.transition("get_candy").guard, "tokens(n20c) > tokens(Tray");
}

#[test]
fn a_message_that_begins_with_a_name_keeps_its_case() {
    let mut user = User::with_net(
        r#"Net(places: [
            (name: "Queue", fusion: "f", colour: "int", at: (100, 100)),
            (name: "job", fusion: "f", at: (300, 100)),
        ])"#,
    );
    user.press(Key::F8);
    assert!(user.sees("job and Queue are one place"));
}
