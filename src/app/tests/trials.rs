//! A sheet that is tried as a student, and what becomes of files meanwhile.

use std::fs;

use egui::{Key, Modifiers, ViewportEvent, ViewportId, pos2, vec2};

use super::classroom::teachers;
use super::harness::User;
use crate::formats;
use crate::net::Net;

const QUESTION: &str = "has changes that have not been saved";

fn draw_place(user: &mut User, x: f32) {
    user.press_with(Modifiers::COMMAND, Key::Num1);
    user.choose("Tools", "Place tool");
    user.click_at(pos2(x, 560.0));
    user.choose("Tools", "Select tool");
}

fn in_trial() -> User {
    let mut user = User::with_net(&teachers());
    user.click("Try it as a student");
    user
}

/// The teacher has added one place, and then two more in a trial.
fn with_both_unsaved() -> User {
    let mut user = User::with_net(&teachers());
    draw_place(&mut user, 200.0);
    user.choose("Teach", "Try it as a student");
    user.choose("Teach", "Play freely");
    draw_place(&mut user, 400.0);
    draw_place(&mut user, 600.0);
    assert_eq!(user.net().top.places.len(), 5);
    user
}

fn saved(user: &User, name: &str) -> Net {
    formats::open(&user.folder.path().join(name)).unwrap().net
}

#[test]
fn saving_in_a_trial_saves_the_trial_and_leaves_the_teachers_file() {
    let mut user = with_both_unsaved();
    user.save();
    user.click("Save");
    assert!(user.sees("Saved net-trial.ron") && user.sees("That sheet has unsaved changes"));
    assert_eq!(saved(&user, "net-trial.ron").top.places.len(), 5);
    assert_eq!(fs::read_to_string(user.file()).unwrap(), teachers());
    assert_eq!(user.window().title, "net-trial.ron – Tokenplay");

    user.click("Back to writing");
    assert_eq!(user.window().title, "• net.ron – Tokenplay");
    user.save();
    let own = saved(&user, "net.ron");
    assert!(own.top.places.len() == 3 && own.worksheet.handout.is_none());
    assert_eq!(user.window().title, "net.ron – Tokenplay");
    user.press_with(Modifiers::COMMAND, Key::Z);
    assert_eq!(user.net().top.places.len(), 2, "the teacher's history has survived");
}

#[test]
fn a_trial_cannot_be_saved_over_the_teachers_file() {
    let mut user = in_trial();
    user.choose("File", "Save as…");
    user.fill("File name", "net.ron");
    user.click("Save");
    user.click("Replace");
    assert!(user.sees("Not saved"));
    assert_eq!(fs::read_to_string(user.file()).unwrap(), teachers());
}

#[test]
fn leaving_a_trial_asks_about_drawing_but_not_about_answers() {
    let mut user = in_trial();
    user.click("Transition stop");
    assert_eq!(user.net().worksheet.answers.len(), 1);
    assert_eq!(user.window().title, "Trial of net.ron – Tokenplay");
    user.click("Back to writing");
    assert!(user.sees("Write exercises") && user.net().worksheet.answers.is_empty());

    user.click("Try it as a student");
    draw_place(&mut user, 400.0);
    assert_eq!(user.window().title, "• Trial of net.ron – Tokenplay");
    user.click("Back to writing");
    user.click("Cancel");
    assert_eq!(user.net().top.places.len(), 3);
    user.click("Back to writing");
    user.click("Don’t save");
    assert!(user.net().top.places.len() == 2 && user.window().title == "net.ron – Tokenplay");
}

#[test]
fn quitting_asks_about_the_trial_and_then_about_the_teachers_copy() {
    let mut user = with_both_unsaved();
    user.choose("File", "Quit");
    assert!(user.sees(&format!("“Trial of net.ron” {QUESTION}")));
    user.double_click("Don’t save");
    assert!(user.sees(&format!("“net.ron” {QUESTION}")));
    user.click("Save");
    assert_eq!(saved(&user, "net.ron").top.places.len(), 3);
}

#[test]
fn closing_the_window_in_an_untouched_trial_asks_about_the_teachers_copy() {
    let mut user = User::with_net(&teachers());
    draw_place(&mut user, 200.0);
    user.choose("Teach", "Try it as a student");
    let viewport = user.harness.input_mut().viewports.entry(ViewportId::ROOT).or_default();
    viewport.events.push(ViewportEvent::Close);
    user.settle();
    assert!(user.sees(&format!("“net.ron” {QUESTION}")));
}

#[test]
fn a_trial_outlasts_a_cancelled_dialog_and_a_new_net() {
    let mut user = in_trial();
    user.choose("File", "Open…");
    user.click("Cancel");
    assert!(user.sees("This is a trial copy"));
    user.choose("File", "New net");
    assert!(!user.sees("This is a trial copy"));
    user.click("Tab Trial of net.ron");
    assert!(user.sees("This is a trial copy"));
    user.click("Close net.ron");
    assert!(!user.sees("This is a trial copy") && user.net().worksheet.handout.is_some());
}

#[test]
fn a_change_on_disk_during_a_trial_is_not_overwritten() {
    let mut user = in_trial();
    fs::write(user.file(), teachers().replace("Idle", "Free")).unwrap();
    user.come_back();
    assert!(user.sees("file has changed on disk") && !user.sees("Reload"));
    user.click("Back to writing");
    user.save();
    assert!(user.sees("Not saved") && user.disk_has("Free"));
    user.click("Reload");
    user.save();
    assert!(user.sees("Saved net.ron") && user.disk_has("Free"));
}

#[test]
fn a_crash_in_a_trial_leaves_both_documents_to_restore() {
    let mut user = with_both_unsaved();
    user.await_copy();
    user.wait_until(|user| user.copies().len() == 2);
    let user = user.restart();
    assert!(user.sees("Trial of net.ron"));
    let describe = |copy: std::path::PathBuf| {
        let net = formats::open(&copy).unwrap().net;
        (net.top.places.len(), net.worksheet.handout.is_some())
    };
    let mut copies: Vec<_> = user.copies().into_iter().map(describe).collect();
    copies.sort();
    assert_eq!(copies, [(3, false), (5, true)]);
}

#[test]
fn a_trial_that_is_given_up_leaves_only_the_teachers_recovery_copy() {
    let mut user = with_both_unsaved();
    user.await_copy();
    user.click("Back to writing");
    user.click("Don’t save");
    let mut user = user.restart();
    assert_eq!(user.copies().len(), 1);
    user.click("Restore");
    assert!(user.net().top.places.len() == 3 && user.net().worksheet.handout.is_none());
}

#[test]
fn a_node_that_is_moved_beside_an_exercise_is_saved() {
    let handout = formats::to_ron(&super::classroom::handed_out(&teachers()));
    for text in [teachers(), handout] {
        let mut user = User::with_net(&text);
        assert!(user.window().workspace.shows_exercise());
        let from = user.centre("Place Busy");
        user.drag(from, from + vec2(0.0, 90.0));
        let moved = user.centre("Place Busy");
        assert!(moved.y > from.y + 50.0);
        user.save();
        let net = saved(&user, "net.ron");
        let busy = crate::lesson::as_set(&net).top.places.values().nth(1).unwrap();
        assert!(busy.at.unwrap().y > 130.0);
        user.press_with(Modifiers::COMMAND, Key::Z);
        assert_eq!(user.centre("Place Busy"), from);
    }
}
