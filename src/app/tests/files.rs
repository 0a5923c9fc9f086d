use std::fs;
use std::path::Path;

use egui::{Event, Key, Modifiers, ViewportEvent, ViewportId, pos2};

use super::CYCLE;
use super::harness::User;
use crate::formats;

pub fn is_modified(user: &User) -> bool {
    user.window().workspace.editor.document().is_modified()
}

pub fn edited_cycle() -> User {
    let mut user = User::with_net(CYCLE);
    user.click("Place Busy");
    user.press(Key::Plus);
    user
}

#[test]
fn a_new_net_is_saved_and_reopened() {
    let mut user = User::with_empty_net();
    user.click_at(pos2(300.0, 200.0));
    user.press_with(Modifiers::COMMAND, Key::S);
    user.type_text("first");
    user.press(Key::Enter);
    assert!(user.sees("Saved first.ron") && !is_modified(&user));

    user.choose("File", "Close the net");
    assert!(!user.sees("Place p1"));
    user.choose("File", "Open…");
    user.double_click("first.ron");
    assert!(user.sees("Place p1"));
}

#[test]
fn unsaved_changes_are_asked_about() {
    let mut user = edited_cycle();
    user.choose("File", "Close the net");
    user.click("Cancel");
    assert_eq!(user.place("Busy").initial, "1");

    user.choose("File", "Close the net");
    user.click("Save");
    assert!(user.net().top.places.is_empty());
    let saved = formats::open(&user.folder.path().join("net.ron")).unwrap().net;
    assert!(saved.top.places.values().all(|place| place.initial == "1"));
}

#[test]
fn closing_the_window_asks_too() {
    let mut user = edited_cycle();
    let viewport = user.harness.input_mut().viewports.entry(ViewportId::ROOT).or_default();
    viewport.events.push(ViewportEvent::Close);
    user.settle();
    assert!(user.sees("Save your changes?"));
}

#[test]
fn the_chooser_asks_before_overwriting() {
    let mut user = edited_cycle();
    let other = user.folder.path().join("other.ron");
    fs::write(&other, "precious").unwrap();
    user.choose("File", "Save as…");
    user.fill("File name", "other");
    user.click("Save");
    user.click("Keep it");
    assert_eq!(fs::read_to_string(&other).unwrap(), "precious");
    user.click("Save");
    user.click("Replace");
    assert_eq!(formats::open(&other).unwrap().net.top.places.len(), 2);
}

#[test]
fn a_failed_save_says_so_and_keeps_the_work() {
    let mut user = edited_cycle();
    fs::remove_dir_all(user.folder.path()).unwrap();
    user.choose("File", "Close the net");
    user.click("Save");
    assert!(user.sees("Not saved") && is_modified(&user) && user.sees("Place Busy"));
}

#[test]
fn an_import_is_never_overwritten() {
    let pnml = r#"<pnml><net id="n"><page id="g"><place id="Ready"/></page></net></pnml>"#;
    let mut user = User::with_file("lecture.pnml", pnml);
    user.click("Place Ready");
    user.press(Key::Plus);
    user.press_with(Modifiers::COMMAND, Key::S);
    user.click("Save");
    assert_eq!(fs::read_to_string(user.folder.path().join("lecture.pnml")).unwrap(), pnml);
    assert!(user.folder.path().join("lecture.ron").exists());
}

#[test]
fn what_an_import_leaves_out_is_shown_at_once() {
    let pnml = r#"<pnml><net id="n"><place id="a"><name><text>two words</text></name></place></net></pnml>"#;
    let omission = formats::read(pnml.as_bytes()).unwrap().omissions[0].to_string();
    assert!(User::with_file("lecture.pnml", pnml).sees(&omission));
}

#[test]
fn a_broken_file_is_reported_on_the_first_screen() {
    let user = User::with_net("Net(format: 1, plases: [])");
    assert!(user.sees("line 1") && user.sees("New net"));
}

#[test]
fn the_next_start_offers_recent_files_at_the_chosen_scale() {
    let mut user = User::with_net(CYCLE);
    user.choose("View", "Smaller interface");
    let mut user = user.restart();
    assert_eq!(user.harness.ctx.zoom_factor(), 0.75);
    user.click("net.ron");
    assert!(user.sees("Place Idle"));
}

#[test]
fn every_example_opens_from_the_gallery_with_its_description() {
    let mut user = User::new();
    for net in crate::examples::ALL.iter().map(|example| example.net()) {
        user.find(&net.name).click_accesskit();
        user.settle();
        assert_eq!(user.find("Description").value(), Some(net.description));
        assert!(
            !is_modified(&user) && user.window().workspace.checker.checked().diagnostics.is_empty()
        );
        user.click("Examples");
    }
}

#[test]
fn every_way_of_leaving_a_net_asks_first() {
    let mut user = edited_cycle();
    for command in ["Close the net", "Quit"] {
        user.choose("File", command);
        assert!(user.sees("Save your changes?"), "{command}");
        user.click("Cancel");
    }
    assert!(is_modified(&user) && user.place("Busy").initial == "1");
}

#[track_caller]
fn assert_saving_fails(user: &mut User, file: &Path) {
    let before = fs::read(file).unwrap();
    user.press_with(Modifiers::COMMAND, Key::S);
    assert!(user.sees("Not saved") && is_modified(user));
    assert_eq!(fs::read(file).unwrap(), before);
}

#[cfg(unix)]
#[test]
fn a_read_only_file_or_folder_keeps_the_old_file_and_the_unsaved_mark() {
    use std::os::unix::fs::PermissionsExt;
    let chmod = |path: &Path, mode| fs::set_permissions(path, PermissionsExt::from_mode(mode));
    let mut user = edited_cycle();
    let (folder, file) = (user.folder.path().to_owned(), user.folder.path().join("net.ron"));
    chmod(&file, 0o444).unwrap();
    assert_saving_fails(&mut user, &file);
    user.click("Dismiss");
    chmod(&file, 0o644).unwrap();
    chmod(&folder, 0o555).unwrap();
    // No folder is read-only to root.
    if fs::write(folder.join("probe"), "").is_err() {
        assert_saving_fails(&mut user, &file);
    }
    chmod(&folder, 0o755).unwrap();
}

/// A limit on the size of files stops a write part of the way, as a full disk does, and binds root
/// too. It holds for a whole process, so the test runs itself again under one.
#[cfg(unix)]
#[test]
fn a_disk_that_fills_in_mid_write_keeps_the_old_file_and_the_unsaved_mark() {
    const FILE: &str = "TOKENPLAY_TEST_FULL_DISK";
    if let Some(file) = std::env::var_os(FILE) {
        let mut user = User::new().second_window(Some(file.clone().into()));
        user.click("Place Busy");
        user.press(Key::Plus);
        return assert_saving_fails(&mut user, file.as_ref());
    }
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("net.ron");
    let long = format!("format: 1, description: {:?},", "word ".repeat(1000));
    fs::write(&file, CYCLE.replace("format: 1,", &long)).unwrap();
    let output = std::process::Command::new("sh")
        .args(["-c", r#"trap '' XFSZ; ulimit -f 2; exec "$0" a_disk_that_fills_in_mid_write"#])
        .arg(std::env::current_exe().unwrap())
        .env(FILE, &file)
        .output()
        .unwrap();
    let report = String::from_utf8_lossy(&output.stdout);
    assert!(report.contains("ok. 1 passed"), "{report}");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn an_import_with_our_own_extension_is_not_overwritten_either() {
    let pnml = r#"<pnml><net id="n"><page id="g"><place id="Ready"/></page></net></pnml>"#;
    let mut user = User::with_net(pnml);
    user.press_with(Modifiers::COMMAND, Key::S);
    assert_eq!(user.find("File name").value().unwrap(), "net-imported.ron");
    user.fill("File name", "net.ron");
    user.click("Save");
    user.click("Replace");
    assert!(user.sees("Not saved"));
    assert_eq!(fs::read_to_string(user.folder.path().join("net.ron")).unwrap(), pnml);
}

#[test]
fn an_unfinished_net_with_errors_reopens_exactly() {
    let broken = r#"format: 1, declarations: "colset = (* never closed \" ","#;
    let mut user = User::with_net(&CYCLE.replace("format: 1,", broken));
    user.double_click("Arc from Idle to start");
    user.type_text("2`(x, ");
    user.press(Key::Enter);
    user.click("Transition stop");
    user.press(Key::Delete);
    user.press_with(Modifiers::COMMAND, Key::S);
    let net = formats::renumbered(user.net());
    assert!(net.top.arcs.values().any(|arc| arc.inscription.starts_with("2`(x,")));
    let mut user = user.restart();
    user.click("net.ron");
    assert_eq!(formats::renumbered(user.net()), net);
    assert!(user.window().workspace.checker.checked().model.is_none());
}

#[test]
fn undo_goes_all_the_way_back_even_past_a_save() {
    let mut user = User::with_net(CYCLE);
    let start = user.net().clone();
    user.click("Place Busy");
    let repeat = |user: &mut User, modifiers, key| {
        let press = Event::Key { key, physical_key: None, pressed: true, repeat: true, modifiers };
        for _ in 0..12 {
            user.harness.input_mut().events.extend(vec![press.clone(); 100]);
            user.harness.step();
        }
    };
    repeat(&mut user, Modifiers::NONE, Key::Plus);
    user.press_with(Modifiers::COMMAND, Key::S);
    assert_eq!(user.place("Busy").initial, "1200");
    repeat(&mut user, Modifiers::COMMAND, Key::Z);
    assert!(user.net() == &start && is_modified(&user));
}

#[test]
fn preferences_that_cannot_be_read_in_full_are_kept() {
    for (text, scale) in [("(dark: Som", 1.0), ("(interface_scale: Some(0.75), font: 3)", 0.75)] {
        let user = User::with_net(CYCLE);
        let folder = user.folder.path().to_owned();
        fs::write(folder.join(".config/preferences.ron"), text).unwrap();
        let user = user.restart_on(Some(folder.join("net.ron")));
        assert!(user.sees("Your preferences could not be read") && user.sees("backup-1.ron"));
        assert_eq!(user.harness.ctx.zoom_factor(), scale);
        let kept = fs::read_to_string(folder.join(".config/preferences.backup-1.ron")).unwrap();
        assert_eq!(kept, text);
        let user = user.restart();
        assert!(user.sees("net.ron") && !user.sees("could not be read"));
    }
}
