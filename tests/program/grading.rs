//! `tokenplay grade`, and what `check` says about exercises.

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::json;

use super::{Outcome, tokenplay};

/// A token goes from `P` to `Q` and stays there. A student adds to it at `/*arcs*/`.
const SHEET: &str = r#"Net(
    places: [(name: "P", initial: "1"), (name: "Q"), (name: "R")],
    transitions: [(name: "go"), (name: "back")],
    arcs: [(from: "P", to: "go"), (from: "go", to: "Q"), (from: "Q", to: "back"), /*arcs*/],
    exercises: [
        (title: "Repair", points: 2, task: Build([Possible(["go", "back", "go"]), Exclusive("P", "Q")])),
        (title: "Who fires?", task: Enabled()),
    ],
    /*answers*/
)"#;

fn solved(arcs: &str, ticked: &str) -> String {
    let answers = format!(r#"answers: {{"Who fires?": Enabled(["{ticked}"])}}"#);
    SHEET.replace("/*arcs*/", arcs).replace("/*answers*/", &answers)
}

fn grade(folder: &Path, options: &str) -> Outcome {
    let mut program = Command::new(env!("CARGO_BIN_EXE_tokenplay"));
    program.current_dir(folder).args(["grade", "sheet.ron", "."]).args(options.split_whitespace());
    Outcome::of(program)
}

#[test]
fn a_corrupt_or_endless_submission_does_not_stop_the_rest() {
    let folder = tempfile::tempdir().unwrap();
    let back = r#"(from: "back", to: "P")"#;
    for (name, text) in [
        ("sheet.ron", SHEET.into()),
        ("corrupt.ron", SHEET[..100].into()),
        ("endless.ron", solved(&format!(r#"{back}, (from: "back", to: "R")"#), "go")),
        ("right.ron", solved(back, "go")),
        ("wrong.ron", solved("", "back")),
    ] {
        fs::write(folder.path().join(name), text).unwrap();
    }

    let graded = grade(folder.path(), "--json --timeout 2 --limit 4000000000 --csv grades.csv");
    assert_eq!((graded.status, graded.stderr.as_str()), (0, ""));
    let all = graded.json();
    let row = |i: usize| {
        let row = &all["submissions"][i];
        json!([row["name"], row["marks"][0]["outcome"], row["total"], row["review"]])
    };
    assert_eq!(row(0), json!(["corrupt.ron", "unanswered", 0, true]));
    assert_eq!(row(1), json!(["endless.ron", "undecided", 1, true]));
    assert_eq!(row(2), json!(["right.ron", "right", 3, false]));
    assert_eq!(row(3), json!(["wrong.ron", "wrong", 0, false]));
    assert!(all["submissions"][1]["problem"].as_str().unwrap().contains("time limit of 2 s"));
    let example = &all["submissions"][3]["marks"][0]["remarks"][0]["example"];
    assert_eq!(example["firings"], json!(["go", "back"]));

    let csv = fs::read_to_string(folder.path().join("grades.csv")).unwrap();
    assert!(
        csv.starts_with("submission,Repair,Who fires?,total,out of,review,remarks\r\n"),
        "{csv}"
    );
    assert!(csv.contains("\r\nright.ron,2,1,3,3,,\r\n") && csv.contains("endless.ron,,1,1,3,yes,"));

    let text = grade(folder.path(), "--limit 500 --csv grades.csv").stdout;
    assert!(
        text.contains("back cannot fire: Q is empty.") && !text.contains("grades.csv"),
        "{text}"
    );
    assert!(grade(folder.path(), "--csv right.ron").stderr.contains("right.ron is a net"));
}

#[test]
fn check_warns_of_a_faulty_exercise() {
    let checked = tokenplay("check", &SHEET.replace("Enabled()", r#"Enabled(after: ["bak"])"#), "");
    assert_eq!(checked.status, 0);
    for words in ["warning: in exercise \"Who fires?\"", "Did you mean back?"] {
        assert!(checked.stderr.contains(words), "{}", checked.stderr);
    }
}

#[test]
fn a_submission_is_graded_against_the_version_that_it_answers_or_flagged() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| fs::write(folder.path().join(name), text).unwrap();
    // A student's copy as format 1 has it, with the net as set and the answers by title.
    let net_as_set = SHEET.split("exercises:").next().unwrap();
    let answers = r#"format: 1, answers: {"Who fires?": Enabled(["go"])}"#;
    let work = SHEET.replace("/*arcs*/", r#"(from: "back", to: "P")"#);
    write("ada.ron", &work.replace("/*answers*/", &format!("{answers}, handout: {net_as_set})")));
    let graded = |sheet: &str| {
        write("sheet.ron", sheet);
        let outcome = grade(folder.path(), "--json");
        let row = outcome.json()["submissions"][0].clone();
        let summary = json!([row["sheet"], row["marks"][1]["points"], row["total"], row["review"]]);
        (summary, row["notes"].to_string(), outcome.stderr)
    };

    assert_eq!(graded(&SHEET.replace("Who fires?", "First")).0, json!(["current", 1, 3, false]));
    let edited = SHEET.replace(r#"(name: "Q")"#, r#"(name: "Q", initial: "1")"#);
    assert_eq!(graded(&edited).0, json!(["altered", null, 2, true]));
    let (summary, notes, stderr) =
        graded(&edited.replace("/*answers*/", &format!("handed_out: [{SHEET}]")));
    assert_eq!(summary, json!(["earlier", 1, 3, false]));
    assert!(notes.contains("has changed in Q"), "{notes}");
    assert!(stderr.contains("has changed since it was handed out, in Q"), "{stderr}");
}
