//! Tests of `tokenplay slides`.

use super::{Outcome, tokenplay};

const NET: &str = r#"Net(format: 1, declarations: "val n = 1;",
    places: [(name: "A", initial: "n"), (name: "B")],
    transitions: [(name: "go", timing: Race("2")), (name: "back")],
    arcs: [(from: "A", to: "go"), (from: "go", to: "B"), (from: "B", to: "back"), (from: "back", to: "A")])"#;

/// Runs the command, and returns its outcome and whether it wrote the file.
fn slides(net: &str, name: &str, options: &str) -> (Outcome, bool) {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().join(name);
    (tokenplay("slides", net, &format!("{} {options}", out.display())), out.exists())
}

#[test]
fn a_run_ends_at_its_limit() {
    let (outcome, written) = slides(NET, "run.html", "--until 5 --json");
    let summary = outcome.json();
    assert!(written && summary["steps"] == 4);
    assert_eq!(
        summary["slides"][3],
        serde_json::json!({"step": 3, "time": 4.0, "caption": "go fires"})
    );
}

#[test]
fn a_saved_run_is_shown_as_it_was_played() {
    let run = format!(
        "Run(format: 1, seed: 1, ignore_time: true, branch: 1, at: 3, \
         branches: [(number: 1, moves: 3, steps: 3, time: 0.0)], net: {NET:?})"
    );
    assert_eq!(slides(&run, "run.tex", "--json").0.json()["steps"], 3);
    assert_eq!(slides(&run, "run.tex", "--seed 2").0.status, 2);
}

#[test]
fn nothing_is_written_of_an_impossible_sequence() {
    let (outcome, written) = slides(NET, "run.gif", "--fire go,go");
    assert!(outcome.status == 1 && !written);
    assert!(outcome.stderr.contains("firing 2 of the sequence"), "{}", outcome.stderr);
    assert_eq!(slides(NET, "run.gif", "--steps 201").0.status, 2);
    assert_eq!(slides(NET, "run.pptx", "").0.status, 2);
}
