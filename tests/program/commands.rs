//! `check` and `simulate` as a script would use them.

use serde_json::json;

use super::tokenplay;

const OVEN: &str = r#"Net(format: 1, declarations: "val loaves = 3;",
    places: [(name: "Dough", initial: "loaves"), (name: "Bread")],
    transitions: [(name: "bake", timing: Hold("2"), servers: Count(1))],
    arcs: [(from: "Dough", to: "bake"), (from: "bake", to: "Bread")],
)"#;

#[test]
fn check_counts_the_elements() {
    let expected =
        json!({"places": 2, "transitions": 1, "arcs": 2, "tokens": 5, "diagnostics": []});
    assert_eq!(tokenplay("check", OVEN, "--json --set loaves=5").json(), expected);
}

#[test]
fn check_points_at_a_mistake() {
    let outcome =
        tokenplay("check", &OVEN.replace(r#"Hold("2")"#, r#"Hold("2 * laoves")"#), "--json");
    assert_eq!(outcome.status, 1);
    for part in ["timing of transition bake", "2 * laoves", "^^^^^^", "loaves"] {
        assert!(outcome.stderr.contains(part), "{}", outcome.stderr);
    }
    assert_eq!(outcome.json()["diagnostics"][0]["severity"], "error");
}

#[test]
fn simulate_reports_the_statistics_up_to_the_limit() {
    let report = tokenplay("simulate", OVEN, "--until 10 --json").json();
    assert_eq!(
        (&report["stopped"], &report["time"], &report["span"]),
        (&json!("dead"), &json!(6.0), &json!(10.0))
    );
    assert_eq!(
        report["transitions"]["bake"],
        json!({"firings": 3, "throughput": 0.3, "busy_time": 6.0})
    );
    let bread = json!({"final": 3, "max": 3, "arrivals": 3, "waiting_time": 18.0, "mean": 1.8, "mean_wait": 6.0});
    assert_eq!(report["places"]["Bread"], bread);
    assert!(tokenplay("simulate", OVEN, "--steps 2").stdout.contains("at time 2, step 2"));
}

#[test]
fn wrong_usage_and_faults_have_their_own_statuses() {
    assert_eq!(tokenplay("simulate", OVEN, "").status, 2);
    assert_eq!(tokenplay("simulate", OVEN, "--until -1").status, 2);
    assert_eq!(tokenplay("simulate", OVEN, "--until 1 --set buns=2").status, 1);
    assert_eq!(tokenplay("check", "Net(plaecs: [])", "").status, 1);
}

#[test]
fn a_trace_comes_before_the_statistics() {
    let text = tokenplay("simulate", OVEN, "--steps 2 --trace").stdout;
    let start = "Places: (Dough, Bread)\n(3,0)-- bake starts ->(2,0)  at 0\n(2,0)-- bake ends ->(2,1)  at 2\n";
    assert!(text.starts_with(start) && text.contains("step limit"), "{text}");
    let table = tokenplay("simulate", OVEN, "--steps 2 --trace=table").stdout;
    assert!(table.contains("1\t2\tbake\t\tends\t\tBread\n"), "{table}");
    let report = tokenplay("simulate", OVEN, "--steps 2 --trace --json").json();
    let put = json!([{"place": "Bread", "value": null, "count": 1, "ready": 2.0}]);
    assert_eq!((&report["steps"], &report["trace"][1]["put"]), (&json!(2), &put));
}

#[test]
fn a_fault_leaves_the_trace_up_to_it() {
    let net = OVEN.replace(r#"Hold("2")"#, r#"Hold("2 div (tokens(Dough) - 2)")"#);
    let outcome = tokenplay("simulate", &net, "--steps 5 --trace --json");
    assert_eq!((outcome.status, outcome.json()["trace"].as_array().unwrap().len()), (1, 2));
    assert!(outcome.json()["error"].is_string());
}
