//! Several nets in one window.

use std::fs;

use egui::{Event, Key, Modifiers, PointerButton, pos2};

use super::CYCLE;
use super::files::{edited_cycle, is_modified};
use super::harness::User;

fn titles(user: &User) -> Vec<String> {
    user.window().tabs().iter().map(|tab| tab.title()).collect()
}

fn shown(user: &User) -> String {
    user.window().workspace.title()
}

fn open(user: &mut User, name: &str) {
    user.choose("File", "Open…");
    user.fill("File name", name);
    user.press(Key::Enter);
}

/// The edited `net.ron`, and on the screen a new net with one place.
fn with_two_unsaved_nets() -> User {
    let mut user = edited_cycle();
    user.choose("File", "New net");
    user.click_at(pos2(300.0, 250.0));
    user
}

#[test]
fn an_example_opens_beside_unsaved_work() {
    let mut user = edited_cycle();
    let top = user.find("Canvas").rect().top();
    assert!(!user.sees("Tab net.ron"));
    let example = crate::examples::ALL[0].net().name;
    user.click("Examples");
    user.find(&example).click_accesskit();
    user.settle();
    assert_eq!(titles(&user), ["net.ron", &example]);
    assert_eq!(shown(&user), example);

    user.click(&format!("Close {example}"));
    assert!(is_modified(&user) && user.place("Busy").initial == "1");
    assert_eq!(user.find("Canvas").rect().top(), top);
    user.press_with(Modifiers::COMMAND, Key::Z);
    assert!(!is_modified(&user));
}

#[test]
fn an_untouched_net_is_replaced_and_a_file_is_opened_once() {
    let mut user = User::with_empty_net();
    fs::write(user.file(), CYCLE).unwrap();
    open(&mut user, "net.ron");
    assert_eq!(titles(&user), ["net.ron"]);
    user.choose("File", "New net");
    open(&mut user, "./net.ron");
    assert_eq!(titles(&user), ["net.ron", "Untitled net"]);
    assert_eq!(shown(&user), "net.ron");
}

#[test]
fn the_keys_cycle_through_the_tabs_and_close_them() {
    let mut user = User::with_net(CYCLE);
    for name in ["b.ron", "c.ron"] {
        fs::write(user.folder.path().join(name), CYCLE).unwrap();
        open(&mut user, name);
    }
    user.press_with(Modifiers::CTRL, Key::Tab);
    assert_eq!(shown(&user), "net.ron");
    for expected in ["c.ron", "b.ron"] {
        user.press_with(Modifiers::CTRL | Modifiers::SHIFT, Key::Tab);
        assert_eq!(shown(&user), expected);
    }
    for expected in ["c.ron", "net.ron"] {
        user.press_with(Modifiers::COMMAND, Key::W);
        assert_eq!(shown(&user), expected);
    }
    user.press_with(Modifiers::COMMAND, Key::W);
    assert!(user.sees("Start the course") && !user.sees("Back to the net"));
}

#[test]
fn a_middle_click_closes_a_tab_after_asking() {
    let mut user = with_two_unsaved_nets();
    let (pos, button) = (user.centre("Tab net.ron"), PointerButton::Middle);
    user.harness.hover_at(pos);
    for pressed in [true, false] {
        user.harness.event(Event::PointerButton {
            pos,
            button,
            pressed,
            modifiers: Modifiers::NONE,
        });
    }
    user.settle();
    assert!(user.sees("“net.ron” has changes"));
    user.click("Save");
    assert_eq!(titles(&user), ["Untitled net"]);
    let saved = crate::formats::open(&user.file()).unwrap().net;
    assert!(saved.top.places.values().all(|place| place.initial == "1"));
}

#[test]
fn a_cancelled_quit_keeps_every_tab_and_its_recovery_copy() {
    let mut user = with_two_unsaved_nets();
    user.wait_until(|user| user.copies().len() == 2);
    for _ in 0..2 {
        let first = shown(&user);
        user.choose("File", "Quit");
        assert!(user.sees(&format!("“{first}” has changes")));
        assert!(user.sees("1 more unsaved net"));
        user.click("Don’t save");
        assert!(!user.sees("more unsaved net"));
        assert!(user.sees("has changes") && shown(&user) != first);
        user.click("Cancel");
    }
    assert_eq!(titles(&user).len(), 2);
    assert_eq!(user.restart().copies().len(), 2);
}

#[test]
fn a_hidden_tab_notices_a_change_on_disk_and_keeps_its_file() {
    let mut user = with_two_unsaved_nets();
    user.save();
    user.fill("File name", "net.ron");
    user.click("Save");
    user.click("Replace");
    assert!(user.sees("open in another tab") && user.disk_has("Idle"));
    user.click("Cancel");

    fs::write(user.file(), CYCLE.replace("Idle", "Free")).unwrap();
    user.come_back();
    assert!(!user.sees("changed on disk"));
    user.click("Tab net.ron");
    user.click("Reload");
    assert!(user.sees("Place Free"));
}

#[test]
fn a_name_that_another_tab_holds_is_asked_for_again_and_the_closing_goes_on() {
    let mut user = with_two_unsaved_nets();
    user.press_with(Modifiers::COMMAND, Key::W);
    user.click("Save");
    user.fill("File name", "net.ron");
    user.click("Save");
    user.click("Replace");
    user.fill("File name", "other.ron");
    user.click("Save");
    assert_eq!(titles(&user), ["net.ron"]);
    assert!(user.folder.path().join("other.ron").exists() && user.disk_has("Idle"));
}

#[test]
fn closing_a_hidden_tab_with_changes_returns_to_the_tab_in_use() {
    for answer in ["Save", "Don’t save"] {
        let mut user = with_two_unsaved_nets();
        fs::write(user.folder.path().join("c.ron"), CYCLE).unwrap();
        open(&mut user, "c.ron");
        user.click("Close net.ron");
        user.click(answer);
        assert_eq!(titles(&user), ["Untitled net", "c.ron"]);
        assert_eq!(user.window().title, "c.ron – Tokenplay", "the dot is about this net alone");
    }
}

#[test]
fn the_welcome_screen_shows_the_tabs_and_equal_titles_are_numbered() {
    let mut user = with_two_unsaved_nets();
    user.choose("File", "New net");
    user.click("Examples");
    assert!(user.sees("Start the course") && user.sees("Tab Untitled net (2)"));
    user.click("Tab net.ron");
    assert!(user.sees("Place Busy") && shown(&user) == "net.ron");
}

#[test]
fn the_run_of_a_hidden_tab_pauses() {
    let is_playing = |user: &User| user.window().tabs()[0].play.player().unwrap().is_playing();
    let mut user = User::with_net(CYCLE);
    user.press(Key::Space);
    assert!(is_playing(&user));
    user.choose("File", "New net");
    assert!(!is_playing(&user));
}

/// A named pipe holds a reader up for exactly as long as the test wants.
#[cfg(unix)]
#[test]
fn frames_go_on_while_a_file_is_read_and_the_reading_can_be_cancelled() {
    let mut user = edited_cycle();
    let pipe = user.folder.path().join("slow.ron");
    assert!(std::process::Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    user.choose("File", "Open…");
    user.fill("File name", "slow.ron");
    user.harness.key_press(Key::Enter);
    user.wait_until(|user| user.sees("Opening the net"));
    user.harness.run_steps(2);
    user.click("Cancel");
    // The reader is let go, and may close its end at any moment.
    fs::write(&pipe, CYCLE).ok();
    user.settle();
    assert_eq!(titles(&user), ["net.ron"]);
}

#[test]
fn an_edit_made_while_the_net_is_written_stays_unsaved() {
    let mut user = edited_cycle();
    let key = |key, modifiers| Event::Key {
        key,
        physical_key: None,
        pressed: true,
        repeat: false,
        modifiers,
    };
    // One frame starts the save, and the next takes the key before it looks for the result.
    user.harness.input_mut().events.push(key(Key::S, Modifiers::COMMAND));
    user.harness.step();
    user.harness.input_mut().events.push(key(Key::Plus, Modifiers::NONE));
    user.settle();
    assert!(user.sees("Saved net.ron") && is_modified(&user));
    assert_eq!(user.place("Busy").initial, "2");
    let saved = crate::formats::open(&user.file()).unwrap().net;
    assert!(saved.top.places.values().all(|place| place.initial == "1"));
}
