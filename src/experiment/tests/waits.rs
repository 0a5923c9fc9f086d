//! Mean waits of places, and monitors with a condition or a group.

use super::*;
use crate::engine::MAX_KEYS;
use crate::net::Monitor;

/// In the bank, with arrivals at rate 1.2 and two tellers of rate 1, by Erlang's C formula.
const CHANCE_OF_WAITING: f64 = 2.0 * 0.6 * 0.6 / (1.0 + 0.6);
const MEAN_WAIT: f64 = CHANCE_OF_WAITING / (2.0 - 1.2);

fn bank() -> Net {
    example(include_str!("bank.ron"))
}

fn monitor(name: &str, on: &[&str], [value, condition, group]: [&str; 3]) -> Monitor {
    let on = on.iter().map(|name| name.to_string()).collect();
    let [name, value, condition, group] = [name, value, condition, group].map(String::from);
    Monitor { name, on, value, condition, group }
}

fn long_run() -> Plan {
    Plan { warm_up: 100.0, ..plan(4000.0, 12) }
}

#[track_caller]
fn assert_covers(report: &Report, name: &str, expected: f64) {
    let Estimate { mean, ci95 } = find(report, name).unwrap().unwrap();
    let half = ci95.unwrap();
    assert!((mean - expected).abs() < 1.5 * half, "{name} is {mean} ± {half}, not {expected}");
    assert!(half < 0.15 * expected, "{name} is {mean} ± {half}");
}

#[test]
fn a_bank_with_two_tellers_waits_as_erlang_predicts() {
    let mut net = measuring(bank(), &["mean(wait, loan)", "count(delayed) / count(wait)"]);
    net.monitors = vec![
        monitor("wait", &["serve"], ["time() - t", "", "k"]),
        monitor("delayed", &["serve"], ["time() - t", "time() > t", ""]),
    ];
    assert!(model(&net).measures.iter().all(|measure| !measure.needs_breakdown()));
    let report = report(&net, &long_run());
    for name in ["mean_wait(Queue)", "mean(wait)", "mean(wait, cash)", "mean(wait, loan)"] {
        assert_covers(&report, name, MEAN_WAIT);
    }
    assert_eq!(find(&report, "m0"), find(&report, "mean(wait, loan)"));
    assert_covers(&report, "count(wait, cash)", 0.6 * 3900.0);
    assert_covers(&report, "m1", CHANCE_OF_WAITING);
    assert_covers(&report, "mean(delayed)", 1.0 / (2.0 - 1.2));
}

#[test]
fn groups_span_transitions_and_tell_priorities_apart_as_cobham_predicts() {
    let fields = r#"declarations: "colset KIND = with cash | loan; colset C = product KIND * real;
            var k : KIND; var t : real;",
        places: [(name: "Queue", colour: "C"), (name: "Idle", initial: "2")],
        transitions: [(name: "arrive", timing: Rate("1.2"), action: "k = KIND.ran()"),
            (name: "quick", timing: Hold("exponential(1.0)"), guard: "k = cash", priority: 1),
            (name: "slow", timing: Hold("exponential(1.0)"), guard: "k = loan")],
        monitors: [(name: "wait", on: ["quick", "slow"], value: "time() - t", group: "k")]"#;
    let arcs = "arrive>Queue:(k, time()) | Queue>quick:(k, t) | Queue>slow:(k, t) | Idle>quick \
        | Idle>slow | quick>Idle | slow>Idle";
    let report = report(&net(fields, arcs), &long_run());
    let residual = CHANCE_OF_WAITING / 2.0;
    assert_covers(&report, "mean(wait, cash)", residual / (1.0 - 0.3));
    assert_covers(&report, "mean(wait, loan)", residual / ((1.0 - 0.3) * (1.0 - 0.6)));
    assert_covers(&report, "mean(wait)", MEAN_WAIT);
}

#[test]
fn a_mean_wait_covers_every_token_for_as_long_as_the_figures_do() {
    // The jobs wait until times 0, 1 and 3.
    let net = measuring(workshop(), &["mean_wait(Jobs, 3)", "mean_wait(Jobs, 9)"]);
    let whole = report(&net, &plan(10.0, 1));
    assert_eq!((mean(&whole, "mean_wait(Jobs)"), mean(&whole, "m0")), (4.0 / 3.0, 3.0));
    assert!(find(&whole, "m1").unwrap_err().contains("no token was there"));
    let cut_short = report(&net, &plan(2.0, 1));
    assert_eq!(mean(&cut_short, "mean_wait(Jobs)"), (0.0 + 1.0 + 2.0) / 3.0);
    let warmed = report(&net, &Plan { warm_up: 2.0, ..plan(10.0, 1) });
    assert_eq!(mean(&warmed, "mean_wait(Jobs)"), 1.0);
    assert_eq!(find(&report(&net, &plan(0.0, 1)), "mean_wait(Jobs)"), Ok(None));
}

#[test]
fn a_token_waits_before_its_timestamp_too() {
    let fields = r#"declarations: "var j : int;", transitions: [(name: "take")],
        places: [(name: "Post", colour: "int", initial: "1`1@+2 ++ 1`2@+6")]"#;
    let report = report(&net(fields, "Post>take:j"), &plan(10.0, 1));
    assert_eq!(mean(&report, "mean_wait(Post)"), 4.0);
}

#[test]
fn a_replication_without_a_colour_does_not_lower_its_mean_wait() {
    let fields = r#"declarations: "var j : int;", transitions: [(name: "take", timing: Race("3"))],
        places: [(name: "Post", colour: "int", initial: "1`discrete(1, 2)")]"#;
    let report = report(&net(fields, "Post>take:j"), &Plan { breakdown: true, ..plan(10.0, 16) });
    assert!(mean(&report, "arrivals(Post, 1)") < 1.0);
    assert_eq!(mean(&report, "mean_wait(Post, 1)"), 3.0);
}

#[test]
fn a_condition_guards_the_value_and_a_group_may_be_any_expression() {
    let mut net = measuring(workshop(), &["mean(late, (true, 7))", "count(late, (true, 0))"]);
    net.monitors = vec![monitor("late", &["work"], ["6 div (j - 1)", "j > 1", "(j > 2, k)"])];
    let report = report(&net, &plan(10.0, 1));
    let names = ["count(late)", "mean(late)", "mean(late, (false,7))", "m0", "m1"];
    assert_eq!(names.map(|name| mean(&report, name)), [2.0, 4.5, 6.0, 3.0, 0.0]);
    let warmed = super::report(&net, &Plan { warm_up: 2.0, ..plan(10.0, 1) });
    assert_eq!(warmed.rows.iter().filter(|row| row.is_grouped && row.part.is_some()).count(), 1);
}

#[test]
fn each_text_of_a_monitor_has_its_own_mistakes() {
    let mut net = measuring(bank(), &["mean(sound, 3)"]);
    net.monitors = vec![
        monitor("faulty", &["serve"], ["time() - tt", "k", "(k, nobody)"]),
        monitor("random", &["serve"], ["t", "bernoulli(0.5) = 1", "fn x => x"]),
        monitor("sound", &["serve"], ["t", " ", "k"]),
    ];
    let warnings = compile(&net, &Options::default()).diagnostics;
    let marked = warnings.iter().map(|warning| {
        (warning.site, &warning.site.text(&net).unwrap()[warning.span.clone().unwrap()])
    });
    let expected = [
        (Site::Monitor(0), "tt"),
        (Site::MonitorCondition(0), "k"),
        (Site::MonitorGroup(0), "nobody"),
        (Site::MonitorCondition(1), "bernoulli(0.5) = 1"),
        (Site::MonitorGroup(1), "fn x => x"),
        (Site::Measure(0), "3"),
    ];
    assert_eq!(marked.collect::<Vec<_>>(), expected);
    let report = report(&net, &plan(10.0, 1));
    assert!(find(&report, "count(faulty)").is_err() && mean(&report, "count(sound)") > 0.0);
}

#[test]
fn groups_beyond_the_limit_are_lumped_and_the_whole_stays_right() {
    let mut net = measuring(bank(), &["count(wait, ~1.0)"]);
    net.monitors = vec![monitor("wait", &["serve"], ["time() - t", "", "t"])];
    for (replications, told_apart) in [(1, MAX_KEYS), (2, 0)] {
        let report = report(&net, &plan(400.0, replications));
        let groups = report.rows.iter().filter(|row| row.is_grouped && row.part.is_some());
        assert_eq!(groups.count(), told_apart + 1);
        let lumped = mean(&report, "count(wait, all others)");
        assert_eq!(lumped + told_apart as f64, mean(&report, "firings(serve)"));
        assert!(report.notes[0].contains("more than 200 groups"));
        assert!(find(&report, "m0").unwrap_err().contains("first 200 groups"));
    }
}

#[test]
fn every_column_of_a_report_has_a_heading_and_the_csv_names_stay() {
    let mut net = measuring(bank(), &["1 / 0"]);
    net.monitors = vec![
        monitor("wait", &["serve"], ["time() - t", "", "k"]),
        monitor("plain", &["serve"], ["t", "", ""]),
    ];
    let report = report(&net, &Plan { breakdown: true, ..plan(10.0, 2) });
    for (kind, parts) in Kind::ALL.into_iter().flat_map(|kind| [(kind, false), (kind, true)]) {
        let table = report.table(kind, parts);
        let readable = table.with_headings(&Heading::of_kind(kind));
        assert_eq!(readable.columns.len(), table.columns.len(), "{}", table.title);
    }
    let single = super::report(&net, &plan(10.0, 1));
    let columns = single.table(Kind::Place, false).columns.join(",");
    assert_eq!(columns, "place,final,max,arrivals,waiting_time,mean,mean_wait");
    let monitors = single.table(Kind::Monitor, false).rows;
    let groups: Vec<_> = monitors.into_iter().map(|row| row[1].clone()).collect();
    let text = |text: &str| Cell::Text(text.into());
    assert_eq!(groups, [text("all groups"), text("cash"), text("loan"), Cell::Empty]);
}
