//! The work of a firing, counted in bindings reviewed, does not grow with what it leaves alone.

use super::{net, start};
use crate::engine::Simulation;

fn reviews_in_100_steps(mut run: Simulation) -> u64 {
    let (steps, reviews) = (run.steps(), run.state.reviews);
    while run.steps() < steps + 100 {
        run.advance(f64::INFINITY).unwrap();
    }
    run.state.reviews - reviews
}

#[test]
fn a_server_does_not_look_at_the_jobs_it_leaves_waiting() {
    for queue in ["Any", "Fifo", "Lifo"] {
        let fields = format!(
            r#"declarations: "colset J = int with 1..5000; var j : J;",
            places: [(name: "Jobs", colour: "J", initial: "J.all()", queue: {queue}), (name: "Idle", initial: "1")],
            transitions: [(name: "serve", timing: Hold("1"))]"#
        );
        let run = start(&net(&fields, "Jobs>serve: j | Idle>serve | serve>Idle | serve>Jobs: j"));
        assert!(reviews_in_100_steps(run) < 500, "{queue}");
    }
}

#[test]
fn a_join_finds_its_partner_by_key() {
    let fields = r#"declarations: "colset N = int with 1..3000; colset NN = product N * N; var a, b, k : N;",
        places: [(name: "L", colour: "N", initial: "N.all()"), (name: "R", colour: "NN", initial: "map (fn n => (n, 1)) (N.all())")],
        transitions: [(name: "t", guard: "a = k")]"#;
    let run = start(&net(
        fields,
        "L>t: k | R>t: (a, b) | t>L: k mod 3000 + 1 | t>R: (a mod 3000 + 1, b)",
    ));
    assert!(reviews_in_100_steps(run) < 1000);
}

#[test]
fn values_that_pass_through_leave_nothing_behind() {
    let fields = r#"declarations: "var t : real;", places: [(name: "P", colour: "real")],
        transitions: [(name: "in", timing: Race("1")), (name: "out", timing: Race("2.5"))]"#;
    let run = super::steps(&net(fields, "in>P: time() | P>out: t"), 2000).run;
    assert!(run.state.world.marking.cells.len() < 9);
    assert!(run.state.transitions.iter().all(|state| state.candidates.len() < 9));
}
