//! Crashes, second windows, and files that change behind the window's back.

use std::fs;
use std::path::PathBuf;

use egui::{Event, Key, Modifiers, pos2};

use super::CYCLE;
use super::files::{edited_cycle, is_modified};
use super::harness::User;
use crate::formats;

const OFFER: &str = "Restore unsaved work?";

impl User {
    pub fn copies(&self) -> Vec<PathBuf> {
        let files = fs::read_dir(self.recovery_folder()).into_iter().flatten().flatten();
        files
            .map(|file| file.path())
            .filter(|f| f.extension().is_some_and(|e| e == "ron"))
            .collect()
    }

    /// Until a kill would lose nothing.
    pub fn await_copy(&mut self) {
        self.wait_until(|user| {
            let text = formats::to_ron(user.net());
            let is_current = |copy| fs::read_to_string(copy).is_ok_and(|t| t.ends_with(&text));
            user.copies().into_iter().any(is_current)
        });
    }

    pub fn file(&self) -> PathBuf {
        self.folder.path().join("net.ron")
    }

    fn rename_on_disk(&self) {
        fs::write(self.file(), CYCLE.replace("Idle", "Free")).unwrap();
    }

    pub fn disk_has(&self, text: &str) -> bool {
        fs::read_to_string(self.file()).unwrap().contains(text)
    }

    pub fn come_back(&mut self) {
        self.harness.event(Event::WindowFocused(true));
        self.settle();
    }

    pub fn save(&mut self) {
        self.press_with(Modifiers::COMMAND, Key::S);
    }
}

#[test]
fn work_comes_back_after_a_crash_with_its_file_and_unsaved_mark() {
    let mut user = edited_cycle();
    user.await_copy();
    let (net, file) = (user.net().clone(), user.file());
    let mut user = user.restart_on(Some(file));
    assert!(user.sees(OFFER) && user.sees("Edited "));
    user.click("Restore");
    assert!(is_modified(&user) && user.net() == &net && !user.sees("changed on disk"));

    let mut user = user.restart();
    assert_eq!(user.copies().len(), 1);
    user.click("Restore");
    user.save();
    assert_eq!(formats::open(&user.file()).unwrap().net, net);
    let user = user.restart();
    assert!(!user.sees(OFFER));
    assert_eq!(fs::read_dir(user.recovery_folder()).unwrap().count(), 0);
}

#[test]
fn offered_work_stays_until_it_is_discarded() {
    let mut user = User::with_empty_net();
    user.click_at(pos2(300.0, 200.0));
    let mut user = user.restart();
    assert!(user.sees("Never saved"));
    user.click("Decide later");
    user.click("New net");
    user.choose("File", "Recover unsaved work…");
    user.click("Discard");
    user.click("No, keep this work");
    assert_eq!(user.copies().len(), 1);
    user.click("Discard");
    user.click("Discard for good");
    assert!(user.copies().is_empty() && !user.sees(OFFER));
}

#[test]
fn changes_that_the_user_gives_up_are_not_offered() {
    for command in ["Close the net", "Quit"] {
        let mut user = edited_cycle();
        user.await_copy();
        user.choose("File", command);
        user.click("Don’t save");
        assert!(!user.restart().sees(OFFER), "{command}");
    }
}

#[test]
fn two_windows_keep_their_work_apart() {
    let mut first = edited_cycle();
    first.await_copy();
    let mut second = first.second_window(None);
    assert!(!second.sees(OFFER));
    second.click("New net");
    second.click_at(pos2(300.0, 200.0));
    second.await_copy();
    assert_eq!(first.copies().len(), 2);

    let mut second = second.restart();
    assert!(second.sees("Never saved") && !second.sees("net.ron"));
    second.click("Restore");
    first.save();
    first.wait_until(|first| first.copies().len() == 1);
    assert!(second.sees("Place p1") && !first.restart().sees(OFFER));
}

#[test]
fn a_damaged_copy_is_told_and_kept_and_hides_no_other() {
    let mut user = edited_cycle();
    user.await_copy();
    let damaged = user.recovery_folder().join("unsaved-damaged.ron");
    fs::write(&damaged, &CYCLE[..60]).unwrap();
    let newer = user.recovery_folder().join("unsaved-newer.ron");
    fs::write(&newer, "Net(format: 99)").unwrap();
    let mut user = user.restart();
    assert!(user.sees("A recovery file cannot be read") && user.sees("newer Tokenplay"));
    user.click("Restore");
    assert!(user.place("Busy").initial == "1" && damaged.exists() && newer.exists());
}

#[test]
fn a_recovery_folder_that_cannot_be_made_is_told_and_saving_still_works() {
    let mut user = User::with_net(CYCLE);
    fs::write(user.recovery_folder(), "in the way").unwrap();
    user.click("Place Busy");
    user.press(Key::Plus);
    user.wait_until(|user| user.sees("No recovery copy can be kept"));
    user.save();
    assert!(!is_modified(&user));
}

#[test]
fn a_change_on_disk_is_noticed_and_reloading_can_be_undone() {
    let mut user = edited_cycle();
    fs::write(user.file(), CYCLE).unwrap();
    user.come_back();
    assert!(!user.sees("changed on disk"), "the same bytes are no change");
    user.rename_on_disk();
    user.come_back();
    user.click("Reload");
    assert!(user.sees("Place Free") && !is_modified(&user) && !user.sees("changed on disk"));
    user.press_with(Modifiers::COMMAND, Key::Z);
    assert!(user.sees("Place Idle") && user.place("Busy").initial == "1" && is_modified(&user));
}

#[test]
fn keeping_ones_own_version_marks_it_unsaved() {
    let mut user = User::with_net(CYCLE);
    user.rename_on_disk();
    user.come_back();
    user.click("Keep mine");
    user.come_back();
    assert!(is_modified(&user) && !user.sees("changed on disk") && user.disk_has("Free"));
    user.save();
    user.come_back();
    assert!(user.disk_has("Idle") && !user.sees("changed on disk"));
}

#[test]
fn save_never_silently_overwrites_a_changed_file() {
    let mut user = edited_cycle();
    user.rename_on_disk();
    user.save();
    user.choose("File", "Close the net");
    user.click("Save");
    assert!(user.sees("Not saved") && is_modified(&user) && user.disk_has("Free"));
    user.click("Overwrite");
    assert!(!is_modified(&user) && user.disk_has("Idle"));
}

#[test]
fn a_change_made_after_the_crash_is_noticed_on_restoring() {
    let mut user = edited_cycle().restart();
    user.rename_on_disk();
    user.click("Restore");
    assert!(user.sees("changed on disk") && user.sees("Place Idle"));
}

#[test]
fn a_deleted_or_garbled_file_costs_nothing() {
    let mut user = User::with_net(CYCLE);
    fs::write(user.file(), "<<<<<<< ours").unwrap();
    user.come_back();
    user.click("Reload");
    assert!(user.sees("Not reloaded") && user.sees("Place Idle"));
    fs::remove_file(user.file()).unwrap();
    user.come_back();
    assert!(user.sees("deleted or moved") && is_modified(&user));
    user.click("Save it again");
    assert!(user.disk_has("Idle") && !is_modified(&user));
}
