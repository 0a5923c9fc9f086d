//! Replications, parts and sweeps on the command line.

use std::process::Command;

use super::{Outcome, tokenplay};

const QUEUE: &str = include_str!("../../nets/queue.ron");

/// A bank with two tellers, a monitor of each kind's wait, and these studies.
fn bank(studies: &str) -> String {
    let monitor = r#"(name: "wait", on: ["serve"], value: "time() - t", group: "k")"#;
    let fields = format!("monitors: [{monitor}], studies: [{studies}], arcs:");
    include_str!("../../src/experiment/tests/bank.ron").replace("arcs:", &fields)
}

const DAY: &str = r#"(name: "day", until: 60, warm_up: 5, replications: 3, seed: 9,
    sweep: (constant: "arrival_rate", from: 0.4, to: 1.2, points: 3, figure: "mean(wait)",
        part: "loan", formula: "arrival_rate / 2")),
    (name: "sampled", until: 10, places: ["Idle"])"#;

#[test]
fn merged_parts_print_what_the_whole_study_prints() {
    let folder = tempfile::tempdir().unwrap();
    let program = |line: &str| {
        let mut program = Command::new(env!("CARGO_BIN_EXE_tokenplay"));
        let output = program.current_dir(&folder).args(line.split(' ')).output().unwrap();
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap())
    };
    std::fs::write(folder.path().join("q.ron"), QUEUE).unwrap();
    let simulate = |more: &str| program(&format!("simulate q.ron --until 50 --sample 10 {more}"));
    simulate("--replications 3 --save a");
    simulate("--replications 4 --first 3 --save b");
    simulate("--first 7 --set load=0.1 --save c");
    simulate("--first 7 --seed 2 --save d");
    assert_eq!(program("merge b a --json"), simulate("--replications 7 --json"));
    for (parts, words) in
        [("a a", "replication 0"), ("a c", "--set"), ("a d", "seeds"), ("q.ron", "not a part")]
    {
        assert!(program(&format!("merge {parts}"))[1].contains(words), "{parts}");
    }
}

#[test]
fn a_sweep_reports_any_formula_with_its_interval() {
    let options = "--vary load=0.2,0.5 --until 2000 --replications 5 --figure 1-mean(Idle) --json";
    let point = &tokenplay("sweep", QUEUE, options).json()["points"][1];
    assert!((point["measures"]["1-mean(Idle)"].as_f64().unwrap() - 0.5).abs() < 0.04);
    assert!(point["ci95"]["measures"]["1-mean(Idle)"].as_f64().unwrap() < 0.06);
    assert_eq!(tokenplay("sweep", QUEUE, "--vary load=1:2:0 --until 1").status, 2);
    assert!(tokenplay("sweep", QUEUE, "--vary laod=1 --until 1").stderr.contains("mean load?"));
}

#[test]
fn a_study_stands_for_its_options_and_other_options_override_it() {
    let simulate =
        |options: &str| tokenplay("simulate", &bank(DAY), &format!("--json {options}")).json();
    for (with_study, spelt_out) in [
        ("--study day", "--until 60 --warm-up 5 --replications 3 --seed 9"),
        ("--study day --steps 50 --warm-up 0 --seed 1", "--steps 50 --replications 3"),
        ("--study sampled --replications 1", "--until 10 --sample 0.05"),
    ] {
        assert_eq!(simulate(with_study), simulate(spelt_out), "{with_study}");
    }
    let unknown = tokenplay("simulate", &bank(DAY), "--study night");
    assert!(unknown.status == 1 && unknown.stderr.contains("the net has `day`, `sampled`"));
    assert!(tokenplay("sweep", QUEUE, "--study day").stderr.contains("has none"));
}

#[test]
fn a_study_sweeps_its_own_constant_and_shows_its_figure_beside_its_formula() {
    let sweep = |options: &str| tokenplay("sweep", &bank(DAY), options);
    let spelt_out = "--vary arrival_rate=0.4,0.8,1.2 --until 60 --warm-up 5 --replications 3 \
        --seed 9 --json";
    let (study, options) = (sweep("--study day --json").json(), sweep(spelt_out).json());
    for point in 0..3 {
        assert_eq!(study["points"][point]["monitors"], options["points"][point]["monitors"]);
    }
    assert_eq!(study["points"][1]["measures"]["arrival_rate / 2"], 0.4);
    let text = sweep("--study day --vary arrival_rate=1").stdout;
    assert!(text.contains("Mean of wait, loan") && text.lines().count() == 2, "{text}");
    assert!(!sweep("--study day --figure mean_wait(Queue)").stdout.contains("loan"));
    assert!(sweep("--study sampled").stderr.contains("no sweep"));
}

#[test]
fn check_warns_of_whatever_a_study_names_that_is_missing() {
    assert_eq!(tokenplay("check", &bank(DAY), "").stderr, "");
    let lost = r#"(name: "lost", until: 5, warm_up: 9, places: ["Idel"], sweep: (constant: "rate",
        from: 0, to: 1, points: 2, figure: "mean(wiat)", formula: "2 * lambda")),
        (name: "lost", steps: 1)"#;
    let outcome = tokenplay("check", &bank(lost), "--json");
    assert_eq!(outcome.json()["diagnostics"].as_array().unwrap().len(), 6);
    for words in ["warm-up", "`Idle`?", "`val rate`", "`wiat`", "`lambda`", "same name"] {
        assert!(outcome.status == 0 && outcome.stderr.contains(words), "{}", outcome.stderr);
    }
}

#[test]
fn groups_reach_json_csv_and_tables_and_survive_merging_and_pnml() {
    let folder = tempfile::tempdir().unwrap();
    let program = |line: &str| {
        let mut program = Command::new(env!("CARGO_BIN_EXE_tokenplay"));
        program.current_dir(&folder).args(line.split(' '));
        Outcome::of(program)
    };
    std::fs::write(folder.path().join("b.ron"), bank(DAY)).unwrap();
    let whole = program("simulate b.ron --study day --json --csv all.csv").json();
    let loan = &whole["monitors"]["wait"]["groups"]["loan"]["mean"];
    let half = &whole["ci95"]["monitors"]["wait"]["groups"]["loan"]["mean"];
    let csv = std::fs::read_to_string(folder.path().join("all.csv")).unwrap();
    assert!(csv.contains(&format!("monitor,wait,loan,mean,{loan},{half},")), "{csv}");

    program("simulate b.ron --study day --replications 1 --save a");
    program("simulate b.ron --study day --replications 2 --first 1 --save b");
    assert_eq!(program("merge b a --json").json(), whole);
    let text = program("merge a b").stdout;
    assert!(["Mean wait", "Total wait", "all groups"].iter().all(|words| text.contains(words)));
    assert!(!text.contains("waiting_time"));
    assert!(program("simulate --help").stdout.contains("Total wait, waiting_time(P)"));

    assert!(program("convert b.ron b.pnml").stderr.contains("studies"));
    assert_eq!(program("simulate b.pnml --study day --json").json(), whole);
}
