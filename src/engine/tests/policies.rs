//! Conflict policies, monitors and warm-up.

use super::faults::complaints;
use super::{net, start, try_run, until};
use crate::engine::Limits;
use crate::net::Net;

/// Jobs are their urgency; one machine serves each for 10. `Done` keeps the order.
fn shop(policy: &str, jobs: &str) -> Net {
    let fields = format!(
        r#"policy: {policy}, declarations: "var j : int;",
        places: [(name: "Jobs", colour: "int", initial: "{jobs}"), (name: "Idle", initial: "1"), (name: "Done", colour: "int", queue: Fifo)],
        transitions: [(name: "serve", timing: Hold("10"))],
        monitors: [(name: "start", on: ["serve"], value: "time()")]"#
    );
    net(&fields, "Jobs>serve: j | Idle>serve | serve>Idle | serve>Done: j")
}

#[test]
fn oldest_first_serves_in_order_of_arrival() {
    let net = shop("OldestFirst", "1`5 +++ 1`9 @ 4 +++ 1`1 @ 3 +++ 1`7 @ 2 +++ 1`1 @ 6");
    assert_eq!(until(&net, 99.0).tokens("Done"), "1`5 1`7 1`1 1`9 1`1");
}

#[test]
fn the_supervisor_fires_the_best_set() {
    let net = shop(r#"Supervisor(score: "sum(chosen(serve))")"#, "1`2 ++ 1`9 ++ 1`5");
    let scores: Vec<_> =
        start(&net).deliberation().unwrap().sets.iter().map(|(_, score)| *score).collect();
    assert_eq!(scores, [9.0, 5.0, 2.0]);
    assert_eq!(until(&net, 99.0).tokens("Done"), "1`9 1`5 1`2");
}

#[test]
fn within_its_margin_the_supervisor_waits_for_a_better_binding_but_never_longer() {
    let order = |score: &str, margin: &str| {
        let policy = format!(r#"Supervisor(score: "{score}", margin: "{margin}")"#);
        let run = until(&shop(&policy, "1`1 +++ 1`5 @ 2 +++ 1`9 @ 4"), 99.0);
        (run.tokens("Done"), run.run.monitor(0).unwrap().min().unwrap())
    };
    assert_eq!(order("sum(chosen(serve))", "1"), ("1`1 1`9 1`5".into(), 0.0));
    assert_eq!(order("sum(chosen(serve))", "3"), ("1`5 1`9 1`1".into(), 2.0));
    assert_eq!(order("sum(chosen(serve))", "4"), ("1`9 1`5 1`1".into(), 4.0));
    assert_eq!(order("sum(chosen(serve)) - 3 * time()", "4"), ("1`1 1`9 1`5".into(), 0.0));
}

fn table(policy: &str, seats: u32) -> Net {
    let fields = format!(
        r#"policy: {policy}, declarations: "colset P = int with 1..{seats}; var p : P;",
        places: [(name: "Forks", colour: "P", initial: "P.all()")], transitions: [(name: "eat")]"#
    );
    net(&fields, &format!("Forks>eat: 1`p ++ 1`(p mod {seats} + 1)"))
}

#[test]
fn the_maximal_sets_of_a_ring_are_counted_by_the_perrin_numbers() {
    for (seats, sets) in [(5, 5), (6, 5), (7, 7), (10, 17), (14, 51)] {
        assert_eq!(start(&table("Supervisor()", seats)).deliberation().unwrap().sets.len(), sets);
    }
    assert_eq!(until(&table("Supervisor()", 12), 1.0).transition("eat").firings, 6);
}

#[test]
fn too_many_sets_are_refused_with_the_limit() {
    let error = try_run(&table("Supervisor()", 400), Limits { until: Some(1.0), steps: None })
        .err()
        .unwrap();
    assert!(error.to_string().contains("at most 10000 sets"), "{error}");
}

#[test]
fn only_a_real_conflict_is_put_to_the_user() {
    assert_eq!(start(&shop("Ask", "1`1 ++ 1`2")).pending_conflict().unwrap().len(), 2);
    assert_eq!(start(&shop("Ask", "1`1")).pending_conflict().unwrap().len(), 0);
    assert_eq!(start(&shop("Random", "1`1 ++ 1`2")).pending_conflict().unwrap().len(), 0);
}

#[test]
fn chosen_belongs_to_the_score() {
    let fields = r#"transitions: [(name: "t", guard: "null(chosen(t))")]"#;
    assert!(complaints(&net(fields, "")).contains("only in the supervisor's score"));
}

#[test]
fn a_faulty_monitor_leaves_the_run_and_the_other_monitors_alone() {
    let fields = r#"declarations: "var j, k : int;", places: [(name: "P", colour: "int", queue: Fifo, initial: "1`2 ++ 1`0 ++ 1`4")],
        transitions: [(name: "t")],
        monitors: [
            (name: "size", on: ["t"], value: "j + tokens(P)"), (name: "inverse", on: ["t"], value: "1 / j"),
            (name: "lost", on: ["u"], value: "1"), (name: "stranger", on: ["t"], value: "k"),
        ]"#;
    let run = until(&net(fields, "P>t: j"), 1.0).run;
    assert_eq!(run.monitor(0).unwrap().mean(), Some(4.0));
    for (monitor, expected) in [
        (1, "t with j = 0: division by zero"),
        (2, "no transition named u"),
        (3, "`k` is not a variable of t"),
    ] {
        assert!(run.monitor(monitor).unwrap_err().contains(expected), "{:?}", run.monitor(monitor));
    }
}

#[test]
fn statistics_start_again_after_a_warm_up() {
    let mut finished = until(&shop("Random", "4`1"), 15.0);
    finished.run.restart_stats(15.0);
    while finished.run.advance(35.0).unwrap() != crate::engine::Advance::TimeUp {}
    finished.end = 35.0;
    let (serve, jobs) = (finished.transition("serve"), finished.place("Jobs"));
    assert_eq!((serve.firings, serve.throughput, serve.busy_time), (2, Some(0.1), 20.0));
    assert_eq!((jobs.max, jobs.arrivals, jobs.mean), (2, 2, Some(1.0)));
    assert_eq!(finished.run.monitor(0).unwrap().mean(), Some(25.0));
}
