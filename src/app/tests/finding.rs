//! Context menus, the search box, the shortcut sheet and dropped files.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use egui::{Event, Key, Modifiers, PointerButton, Pos2, pos2, vec2};

use super::CYCLE;
use super::harness::User;

const PAPER: Pos2 = pos2(700.0, 540.0);

fn right_drag(user: &mut User, from: Pos2, to: Pos2) {
    let (button, modifiers) = (PointerButton::Secondary, Modifiers::NONE);
    for (pos, pressed) in [(from, true), (to, false)] {
        user.harness.hover_at(pos);
        user.harness.event(Event::PointerButton { pos, button, pressed, modifiers });
    }
    user.settle();
}

fn right_click(user: &mut User, at: Pos2) {
    right_drag(user, at, at);
}

#[test]
fn a_right_click_offers_what_applies_and_a_right_drag_pans() {
    let mut user = User::with_net(CYCLE);
    let start = user.centre("Transition start");
    right_click(&mut user, start);
    assert!(user.sees("Duplicate") && !user.sees("Add a token"));
    user.click("Duplicate");
    assert_eq!(user.net().top.transitions.len(), 3);
    right_click(&mut user, PAPER);
    user.click("Add a place");
    assert!(user.centre("Place p1").distance(PAPER) < 25.0);
    right_drag(&mut user, PAPER, PAPER + vec2(60.0, 0.0));
    assert!(!user.sees("Duplicate") && !user.sees("Paste"));
    assert!(user.centre("Transition start").x > start.x + 50.0);
}

#[test]
fn several_things_are_aligned_from_a_submenu() {
    let mut user = User::with_net(CYCLE);
    user.press_with(Modifiers::COMMAND, Key::A);
    let idle = user.centre("Place Idle");
    right_click(&mut user, idle);
    assert!(user.sees("Make a module"));
    user.choose("Align", "Align left");
    assert_eq!(user.place("Busy").at.unwrap().x, 100.0);
}

#[test]
fn a_narrow_window_folds_its_menus_into_one() {
    let mut user = User::with_net(CYCLE);
    user.harness.set_size(vec2(640.0, 360.0));
    user.settle();
    user.click("Menu");
    user.choose("Help", "Shortcuts");
    assert!(user.sees("Keys and gestures"));
}

#[test]
fn the_context_menu_works_from_the_keyboard() {
    let mut user = User::with_net(CYCLE);
    user.press_with(Modifiers::SHIFT, Key::F10);
    user.press(Key::ArrowDown);
    user.press(Key::Enter);
    assert_eq!(user.net().top.places.len() + user.net().top.transitions.len(), 5);
}

#[test]
fn the_palette_runs_the_best_available_match() {
    let mut user = User::with_net(CYCLE);
    user.press_with(Modifiers::COMMAND, Key::K);
    assert!(user.sees("Select all") && !user.sees("Duplicate"));
    user.type_text("sel all");
    user.press(Key::Enter);
    assert_eq!(user.window().workspace.editor.selection().len(), 8);
    user.press_with(Modifiers::COMMAND, Key::K);
    user.type_text("qqq");
    assert!(user.sees("Nothing matches"));
    user.press(Key::Escape);
    assert!(user.window().dialog.is_none());
    assert_eq!(user.window().workspace.editor.selection().len(), 8);
}

#[test]
fn find_selects_and_brings_into_view() {
    let mut user = User::with_net(CYCLE);
    right_drag(&mut user, pos2(900.0, 540.0), pos2(100.0, 540.0));
    user.press_with(Modifiers::COMMAND, Key::F);
    user.type_text("st");
    user.press(Key::ArrowDown);
    user.press(Key::Enter);
    let stop = *user.net().top.transitions.keys().nth(1).unwrap();
    let workspace = &user.window().workspace;
    assert_eq!(workspace.editor.selected(), Some(crate::net::Element::Transition(stop)));
    assert!(workspace.canvas.camera().viewport.contains(user.centre("Transition stop")));
}

#[test]
fn the_sheet_lists_keys_and_gestures() {
    let mut user = User::with_net(CYCLE);
    user.choose("Help", "Shortcuts");
    assert!(user.sees("Ctrl+D") && user.sees("Right-click"));
    user.press(Key::Escape);
    assert!(!user.sees("Keys and gestures"));
}

#[test]
fn a_recent_file_opens_from_the_file_menu() {
    let mut user = User::with_net(CYCLE);
    user.press_with(Modifiers::COMMAND, Key::N);
    user.choose("File", "Open recent…");
    user.press(Key::Enter);
    assert_eq!(user.net().top.places.len(), 2);
}

#[derive(Debug)]
struct Dropped(PathBuf);

impl egui::DroppedFile for Dropped {
    fn path(&self) -> &Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        std::fs::read(&self.0).map_err(|error| error.to_string())
    }
}

#[test]
fn a_dropped_file_is_invited_and_opens_in_a_tab() {
    let mut user = User::with_empty_net();
    user.click_at(PAPER);
    let path = user.folder.path().join("dropped.ron");
    std::fs::write(&path, CYCLE).unwrap();
    user.harness.input_mut().hovered_files.push(egui::HoveredFile::default());
    user.settle();
    assert!(user.sees("Drop the file"));
    user.harness.input_mut().hovered_files.clear();
    user.harness.input_mut().dropped_files.push(Arc::new(Dropped(path)));
    user.settle();
    assert_eq!(user.place("Idle").initial, "1");
    user.click("Tab Untitled net");
    assert!(user.sees("Place p1"));
}

#[test]
fn an_open_menu_follows_the_pointer_along_the_bar() {
    let mut user = User::with_net(CYCLE);
    user.click("File");
    user.harness.hover_at(user.centre("Edit"));
    user.settle();
    assert!(user.sees("Select all") && !user.sees("Save as…"));
}

#[test]
fn the_longest_menu_shows_all_its_entries() {
    let mut user = User::with_net(CYCLE);
    user.click("Run");
    let run = crate::app::shell::commands::MENUS.iter().find(|menu| menu.title == "Run").unwrap();
    for command in run.commands() {
        assert!(user.find(command.label).rect().bottom() < 690.0, "{}", command.label);
    }
}
