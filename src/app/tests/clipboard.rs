use egui::{Event, Key, Modifiers, OutputCommand, pos2};

use super::CYCLE;
use super::harness::User;
use crate::net::Point;

const COLOURED: &str = r#"Net(
    format: 1,
    declarations: "val n = 2; val unused = 0; colset C = index c with 1..n; var x, y : C;",
    places: [(name: "P", colour: "C", initial: "C.all()", at: (100, 100))],
    transitions: [(name: "t1", guard: "tokens(P) > 1", at: (240, 100))],
    arcs: [(from: "P", to: "t1", inscription: "x")],
)"#;

fn clipboard_after(user: &mut User, event: Event) -> String {
    user.harness.input_mut().events.push(event);
    user.harness.step();
    let text = user.harness.output().platform_output.commands.iter().find_map(|each| match each {
        OutputCommand::CopyText(text) => Some(text.clone()),
        _ => None,
    });
    user.settle();
    text.expect("nothing was copied")
}

fn copy_all(net: &str) -> String {
    let mut user = User::with_net(net);
    user.press_with(Modifiers::COMMAND, Key::A);
    clipboard_after(&mut user, Event::Copy)
}

fn paste(user: &mut User, text: &str) {
    user.harness.event(Event::Paste(text.into()));
    user.settle();
}

#[test]
fn a_duplicate_has_new_names_that_its_mentions_follow_and_is_one_undo_step() {
    let mut user = User::with_net(COLOURED);
    let before = user.net().clone();
    user.press_with(Modifiers::COMMAND, Key::A);
    user.press_with(Modifiers::COMMAND, Key::D);
    assert_eq!(user.transition("t1").guard, "tokens(P) > 1");
    assert_eq!(user.transition("t2").guard, "tokens(P_2) > 1");
    assert_eq!(user.place("P_2").at, Some(Point::new(140.0, 140.0)));
    assert_eq!((user.net().top.arcs.len(), &user.net().declarations), (2, &before.declarations));
    user.press_with(Modifiers::COMMAND, Key::Z);
    assert_eq!(user.net().top, before.top);
}

#[test]
fn another_window_gets_just_the_declarations_needed_and_only_once() {
    let (text, mut user) = (copy_all(COLOURED), User::with_empty_net());
    paste(&mut user, &text);
    paste(&mut user, &text);
    assert_eq!(user.net().declarations, "val n = 2;\ncolset C = index c with 1..n;\nvar x : C;");
    assert_ne!(user.place("P").at, user.place("P_2").at);
    assert!(!user.sees("differently"));
}

#[test]
fn a_clashing_declaration_is_kept_and_told() {
    let mut user = User::with_net(r#"Net(format: 1, declarations: "val n = 3;")"#);
    paste(&mut user, COLOURED);
    assert!(user.net().declarations.starts_with("val n = 3;\ncolset C"));
    assert!(user.sees("declares n differently"));
}

#[test]
fn modules_come_along_once_and_a_different_one_is_renamed() {
    let modular = include_str!("../../../tests/fixtures/format-1/every-field.ron");
    let (text, mut user) = (copy_all(modular), User::with_empty_net());
    paste(&mut user, &text);
    let (modules, instances) = (user.net().modules.len(), user.net().top.instances.len());
    assert!(modules > 0 && instances > 0);
    paste(&mut user, &text);
    assert_eq!(
        (user.net().modules.len(), user.net().top.instances.len()),
        (modules, 2 * instances)
    );

    let mut other = crate::formats::read(text.as_bytes()).unwrap().net;
    let id = other.top.instances.values().next().unwrap().module;
    let place = other.fresh_id();
    other.modules[&id].page.places.insert(place, crate::net::Place::named("Extra"));
    paste(&mut user, &crate::formats::to_ron(&other));
    assert!(user.net().modules.len() > modules && user.sees("different module"));
    let saved = crate::formats::to_ron(user.net());
    assert_eq!(crate::formats::to_ron(&crate::formats::read(saved.as_bytes()).unwrap().net), saved);
}

#[test]
fn what_is_cut_is_pasted_at_the_pointer() {
    let mut user = User::with_net(CYCLE);
    user.click("Place Idle");
    let text = clipboard_after(&mut user, Event::Cut);
    assert_eq!((user.net().top.places.len(), user.net().top.arcs.len()), (1, 2));
    user.harness.hover_at(pos2(700.0, 520.0));
    paste(&mut user, &text);
    assert!(user.centre("Place Idle").distance(pos2(700.0, 520.0)) < 25.0);
    assert_eq!(user.place("Idle").initial, "1");
}

#[test]
fn other_text_is_a_note_a_broken_net_an_error_and_a_field_keeps_its_paste() {
    let mut user = User::with_net(CYCLE);
    paste(&mut user, "Dear students");
    assert_eq!(user.net().top.notes.values().next().unwrap().text, "Dear students");
    let before = user.net().top.clone();
    paste(&mut user, "Net(format: 1, plaecs: [])");
    assert!(user.sees("Nothing was pasted"));
    user.press(Key::D);
    paste(&mut user, "val k = 1;");
    assert_eq!((&user.net().top, user.net().declarations.as_str()), (&before, "val k = 1;"));
}
