//! The analysis commands on nets small enough to work out by hand.

use serde_json::json;

use super::tokenplay;

/// A machine that fails and is mended.
fn machine(fail: &str, mend: &str) -> String {
    format!(
        r#"Net(format: 1, places: [(name: "Up", initial: "1"), (name: "Down")],
        transitions: [(name: "fail", timing: {fail}), (name: "mend", timing: {mend})],
        arcs: [(from: "Up", to: "fail"), (from: "fail", to: "Down"), (from: "Down", to: "mend"), (from: "mend", to: "Up")])"#
    )
}

fn with_rates() -> String {
    machine(r#"Rate("1")"#, r#"Rate("3")"#)
}

const SOURCE: &str = r#"Net(format: 1, places: [(name: "P")], transitions: [(name: "t")], arcs: [(from: "t", to: "P")])"#;

#[test]
fn states_and_state_classes_share_their_keys() {
    let expected = json!({"complete": true, "states": 2, "edges": 2, "dead": 0, "bounded": true, "live": true, "max_tokens": 1, "time_ignored": true});
    assert_eq!(tokenplay("states", &with_rates(), "--json").json(), expected);
    let timed =
        tokenplay("states", &machine(r#"Interval("1", "4")"#, r#"Race("2")"#), "--timed --json")
            .json();
    assert_eq!(
        (&timed["states"], &timed["edges"], &timed["live"]),
        (&json!(2), &json!(2), &json!(null))
    );
}

#[test]
fn a_search_cut_short_claims_nothing_and_an_unbounded_net_is_no_fault() {
    let cut = tokenplay("states", &with_rates(), "--limit 1 --json").json();
    assert_eq!(
        (&cut["complete"], &cut["bounded"], &cut["live"]),
        (&json!(false), &json!(null), &json!(null))
    );
    for command in ["states", "cover"] {
        let outcome = tokenplay(command, SOURCE, "--json");
        assert_eq!((outcome.status, &outcome.json()["bounded"]), (0, &json!(false)));
    }
}

#[test]
fn the_graph_is_written_with_an_arrow_for_each_firing() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("graph.dot");
    assert_eq!(
        tokenplay("states", &with_rates(), &format!("--graph {}", file.display())).status,
        0
    );
    assert_eq!(std::fs::read_to_string(file).unwrap().matches("->").count(), 2);
}

#[test]
fn solve_gives_the_availability_or_names_what_prevents_it() {
    let solution = tokenplay("solve", &with_rates(), "--json").json();
    assert!((solution["places"]["Up"]["mean"].as_f64().unwrap() - 0.75).abs() < 1e-12);
    let refusal = tokenplay("solve", &machine(r#"Rate("1")"#, r#"Hold("2")"#), "");
    assert_eq!(refusal.status, 1);
    assert!(refusal.stderr.contains("mend"), "{}", refusal.stderr);
}

#[test]
fn every_answer_that_ignores_time_says_so() {
    let timed = machine(r#"Race("1")"#, r#"Race("2")"#);
    let untimed = machine("Immediate", "Immediate");
    let ever = "--ever tokens(Down)=1";
    for (command, options) in [("states", ""), ("states", ever), ("cover", ""), ("structure", "")] {
        for (net, ignored) in [(&timed, true), (&untimed, false)] {
            let json = tokenplay(command, net, &format!("{options} --json")).json();
            assert_eq!(json["time_ignored"], json!(ignored), "{command} {options}");
            let text = tokenplay(command, net, options).stdout;
            assert_eq!(text.contains("Time is ignored."), ignored, "{text}");
        }
    }
    assert!(
        tokenplay("states", &timed, ever).stdout.starts_with("Can hold: yes, if time is ignored.")
    );
    assert_eq!(tokenplay("states", &timed, "--timed --json").json()["time_ignored"], json!(false));
}

#[test]
fn a_label_on_the_command_line_leads_to_the_name() {
    let net = r#"Net(places: [(name: "Paid", label: "20c")], transitions: [(name: "t", label: "get candy")])"#;
    let folder = tempfile::tempdir().unwrap();
    let slides = format!("{} --fire getcandy", folder.path().join("slides.html").display());
    for (command, options, meant) in [
        ("states", "--ever tokens(20c)>0", "Paid"),
        ("simulate", "--until 1 --sample 1 --place 20c", "Paid"),
        ("slides", &slides, "t"),
    ] {
        let outcome = tokenplay(command, net, options);
        assert_eq!(outcome.status, 1, "{}", outcome.stderr);
        assert!(outcome.stderr.contains(&format!("did you mean `{meant}`")), "{}", outcome.stderr);
    }
}

#[test]
fn check_warns_of_nodes_on_one_spot() {
    let net =
        r#"Net(places: [(name: "P", at: (40, 40))], transitions: [(name: "t", at: (40, 40))])"#;
    let outcome = tokenplay("check", net, "--json");
    assert!(outcome.status == 0 && outcome.stderr.contains("`P` and `t` are on the same spot"));
    assert!(outcome.json()["diagnostics"].to_string().contains("Drag them apart"));
}

#[test]
fn a_trace_tells_its_times_apart_and_is_printed_up_to_a_fault() {
    let net = r#"Net(
        declarations: "colset N = int with 0..600 timed; var n : N;",
        places: [(name: "P", colour: "N", initial: "1`0 @ (1.0e6 / 3.0)")],
        transitions: [(name: "t", timing: Stamp("uniform(0.00001, 0.0001)"))],
        arcs: [(from: "P", to: "t", inscription: "n"), (from: "t", to: "P", inscription: "n + 1")],
    )"#;
    let outcome = tokenplay("simulate", net, "--steps 1000 --trace");
    let lines = outcome.stdout.lines();
    let times: Vec<f64> =
        lines.filter_map(|line| line.split_once("  at ")?.1.parse().ok()).collect();
    assert_eq!((outcome.status, times.len()), (1, 600), "{}", outcome.stderr);
    assert!(times.windows(2).all(|pair| pair[0] < pair[1]));
}
