//! Tests of `tokenplay convert`.

use std::fs;

use super::tokenplay;

const NET: &str = r#"Net(format: 1, declarations: "val n = 2;",
    places: [(name: "P", initial: "n", label: "東")], transitions: [(name: "t")],
    arcs: [(from: "P", to: "t")])"#;

#[test]
fn a_set_value_and_a_layout_are_kept_in_the_new_file() {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().join("b.ron");
    assert_eq!(tokenplay("convert", NET, &format!("{} --set n=7", out.display())).status, 0);
    let text = fs::read_to_string(out).unwrap();
    assert_eq!(text.matches("at: (").count(), 2, "{text}");
    assert_eq!(tokenplay("check", &text, "--json").json()["tokens"], 7);
}

#[test]
fn losses_are_told_and_listed() {
    let folder = tempfile::tempdir().unwrap();
    let outcome = tokenplay("convert", NET, &format!("{}/b.pdf --json", folder.path().display()));
    assert!(outcome.status == 0 && outcome.stderr.contains("U+6771"), "{}", outcome.stderr);
    assert_eq!(outcome.json()["losses"][0]["elements"][0], "東 (U+6771)");
}

#[test]
fn a_refusal_leaves_the_old_file_alone() {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().join("b.svg");
    fs::write(&out, NET).unwrap();
    for (options, status) in [("--set m=1", 1), ("--page Nowhere", 1), ("--unfold", 2)] {
        assert_eq!(
            tokenplay("convert", NET, &format!("{} {options}", out.display())).status,
            status
        );
    }
    let mut program = std::process::Command::new(env!("CARGO_BIN_EXE_tokenplay"));
    let same = program.current_dir(folder.path()).args(["convert", "b.svg", "./b.svg"]);
    assert_eq!(same.output().unwrap().status.code(), Some(2));
    assert_eq!(fs::read_to_string(out).unwrap(), NET);
}
