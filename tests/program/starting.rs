//! Tests of what a new user does first: examples, completions, the menu entry and mistyped
//! commands.

use std::fs;
use std::path::Path;
use std::process::Command;

use super::Outcome;

/// Runs the program with no display, and with `home` as the only folder that it knows.
fn run_in(home: &Path, arguments: &str) -> Outcome {
    let mut program = Command::new(env!("CARGO_BIN_EXE_tokenplay"));
    for variable in ["DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET", "XDG_DATA_HOME"] {
        program.env_remove(variable);
    }
    program.current_dir(home).env("HOME", home).args(arguments.split_whitespace());
    Outcome::of(program)
}

#[test]
fn the_examples_are_written_out_and_an_edited_one_is_kept() {
    let home = tempfile::tempdir().unwrap();
    assert!(run_in(home.path(), "examples nets").stdout.contains("Four freight yards"));
    let light = run_in(home.path(), "simulate nets/traffic-light.ron --until 100 --json");
    assert_eq!(light.json()["places"]["Red"]["mean"], 0.5);

    let edited = home.path().join("nets/queue.ron");
    fs::write(&edited, "mine").unwrap();
    assert!(run_in(home.path(), "examples nets").stderr.contains("queue.ron differs"));
    assert_eq!(fs::read_to_string(edited).unwrap(), "mine");
}

#[test]
fn a_misspelt_command_is_not_taken_for_a_file() {
    let home = tempfile::tempdir().unwrap();
    let outcome = run_in(home.path(), "simlate net.ron");
    assert_eq!(outcome.status, 2);
    assert!(outcome.stderr.contains("did you mean `simulate`"), "{}", outcome.stderr);
}

#[test]
fn a_dash_pasted_from_slides_is_named() {
    let outcome = run_in(tempfile::tempdir().unwrap().path(), "simulate net.ron –until 5");
    assert_eq!(outcome.status, 2);
    assert!(outcome.stderr.contains("`–until` has a typographic dash"), "{}", outcome.stderr);
}

#[test]
fn completions_know_the_options() {
    let home = tempfile::tempdir().unwrap();
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert!(run_in(home.path(), &format!("completions {shell}")).stdout.contains("warm-up"));
    }
}

#[cfg(all(target_os = "linux", feature = "window"))]
#[test]
fn without_a_display_it_says_so() {
    let outcome = run_in(tempfile::tempdir().unwrap().path(), "");
    assert_eq!(outcome.status, 1);
    assert!(
        outcome.stderr.starts_with("error: the window cannot open, because there is no display")
    );
    assert!(!outcome.stderr.contains(".rs:"), "{}", outcome.stderr);
}

#[cfg(all(target_os = "linux", feature = "window"))]
#[test]
fn the_menu_entry_starts_this_program_and_can_be_removed() {
    let home = tempfile::tempdir().unwrap();
    let entry = home.path().join(".local/share/applications/tokenplay.desktop");
    run_in(home.path(), "desktop");
    let program = fs::canonicalize(env!("CARGO_BIN_EXE_tokenplay")).unwrap();
    let exec = format!("Exec=\"{}\" %f", program.display());
    assert!(fs::read_to_string(&entry).unwrap().contains(&exec));
    assert_eq!(run_in(home.path(), "desktop --remove").stdout.lines().count(), 2);
    assert!(!entry.exists());
}
