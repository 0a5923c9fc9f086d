//! Traces against worked examples.

use super::*;
use crate::engine::tests::{net, random_net, start};
use crate::engine::{Advance, Describer, Simulation};
use crate::lang::Value;
use crate::net::Net;

struct Traced {
    run: Simulation,
    rows: Vec<Row>,
    gantt: Gantt,
    history: History,
}

fn traced(net: &Net) -> Traced {
    let mut run = start(net);
    let (mut tracer, mut history) = (Tracer::new(&mut run), History::new(&mut run, 0));
    let (mut rows, mut gantt) = (Vec::new(), Gantt::default());
    for moves in 1..=40 {
        let Ok(Advance::Stepped(_) | Advance::Waited) = run.advance(f64::INFINITY) else { break };
        rows.extend(tracer.rows(&run, moves));
        gantt.record(&run, moves, run.model().is_timed());
        history.record(&run, moves);
        let last = rows.last().into_iter().flat_map(|row: &Row| &row.counts);
        last.for_each(|count| assert_eq!(count.after, run.tokens(count.place)));
    }
    gantt.finish(&run);
    Traced { run, rows, gantt, history }
}

impl Traced {
    fn wording(&self) -> Describer<'_> {
        Describer::by_name(self.run.model())
    }

    fn notation(&self) -> Vec<String> {
        self.rows.iter().map(|row| self.wording().notation(row)).collect()
    }

    fn bars(&self, name: &str) -> Vec<(BarKind, f64, f64, usize)> {
        let bars = &self.gantt.lanes[&self.run.model().transition_named(name).unwrap()];
        bars.iter().map(|bar| (bar.kind, bar.from, bar.to, bar.level)).collect()
    }

    fn route(&self, moves: u64, place: &str, value: Value, ahead: u64) -> String {
        let place = self.run.model().place_named(place).unwrap();
        let route = self.history.route(&TokenQuery {
            moves,
            place,
            value,
            which: TokenPick::Behind(ahead),
        });
        let leg = |leg: &Leg| match leg.location {
            TokenLocation::Place(p, _) => {
                format!("{} {}", self.wording().place(p), leg.to - leg.from)
            }
            TokenLocation::Transition { transition, .. } => {
                format!("{} {}", self.wording().transition(transition), leg.to - leg.from)
            }
        };
        route.unwrap().legs.iter().map(leg).collect::<Vec<_>>().join(", ")
    }
}

#[test]
fn the_third_coupling_test_reads_as_in_the_paper() {
    let places = r#"(name: "p1", initial: "5"), (name: "p2", initial: "3"), (name: "p3"),"#;
    let with = |more: &str| {
        let fields = format!(r#"places: [{places}{more}], transitions: [(name: "t1")]"#);
        traced(&net(&fields, "p1>t1:3 | p2>t1:2 | t1>p3:4"))
    };
    assert_eq!(with("").notation(), ["(5,3,0)-- t1 ->(2,1,4)"]);
    assert_eq!(with("").wording().legend(), "Places: (p1, p2, p3)");
    let idle: String = (0..30).map(|i| format!(r#"(name: "q{i}"),"#)).collect();
    assert_eq!(with(&idle).notation(), ["(p1:5,p2:3,p3:0)-- t1 ->(p1:2,p2:1,p3:4)"]);
}

#[test]
fn overlaps_stack_and_what_is_cut_short_is_told_apart() {
    let run = traced(&net(
        r#"places: [(name: "A", initial: "2"), (name: "B", initial: "1"), (name: "Stop")],
        transitions: [(name: "work", timing: Hold("5")), (name: "fast", timing: Race("2")), (name: "slow", timing: Race("3"))]"#,
        "A>work | Stop>work Interrupt | B>fast | B>slow | fast>Stop",
    ));
    assert_eq!(
        run.bars("work"),
        [(BarKind::Interrupted, 0.0, 2.0, 0), (BarKind::Firing, 0.0, 5.0, 1)]
    );
    assert_eq!(run.bars("fast"), [(BarKind::Timer, 0.0, 2.0, 0)]);
    assert_eq!(run.bars("slow"), [(BarKind::Cancelled, 0.0, 2.0, 0)]);
    assert_eq!(run.notation()[3], "(0,0,1)-- work interrupted ->(1,0,1)");
    assert_eq!(run.route(0, "A", Value::Unit, 0), "A 0, work 2, A 3");
}

#[test]
fn a_job_waits_its_turn_and_the_server_stays_itself() {
    let run = traced(&net(
        r#"places: [(name: "Idle", initial: "1"), (name: "Jobs", initial: "2"), (name: "Done")],
        transitions: [(name: "serve", timing: Hold("3"))]"#,
        "Idle>serve | Jobs>serve | serve>Done | serve>Idle",
    ));
    assert_eq!(run.route(0, "Jobs", Value::Unit, 1), "Jobs 3, serve 3, Done 0");
    assert_eq!(run.route(4, "Done", Value::Unit, 0), "Jobs 0, serve 3, Done 3");
    assert_eq!(run.route(0, "Idle", Value::Unit, 0), "Idle 0, serve 3, Idle 0, serve 3, Idle 0");
}

#[test]
fn a_coloured_token_goes_where_its_value_goes() {
    let run = traced(&net(
        r#"declarations: "var a, b : int;", transitions: [(name: "swap")],
        places: [(name: "A", colour: "int", initial: "1`1"), (name: "B", colour: "int", initial: "1`2"),
            (name: "C", colour: "int"), (name: "D", colour: "int")]"#,
        "A>swap:a | B>swap:b | swap>C:b | swap>D:a",
    ));
    assert_eq!(run.route(0, "A", Value::Int(1), 0), "A 0, swap 0, D 0");
    assert_eq!(run.notation(), ["(1,1,0,0)-- swap <a = 1, b = 2> ->(0,0,1,1)"]);
}

#[test]
fn the_branches_of_a_fork_are_concurrent() {
    let run = traced(&net(
        r#"places: [(name: "S", initial: "1"), (name: "A"), (name: "B"), (name: "C"), (name: "D")],
        transitions: [(name: "fork"), (name: "a", priority: 1), (name: "b"), (name: "join")]"#,
        "S>fork | fork>A | fork>B | A>a | B>b | a>C | b>D | C>join | D>join",
    ));
    let causal = run.history.causal_net(10);
    let to_a: Vec<_> = (0..4).map(|event| causal.relation(event, 1)).collect();
    assert_eq!(to_a, [Relation::Cause, Relation::Same, Relation::Concurrent, Relation::Effect]);
    assert_eq!((causal.relation(0, 3), causal.conditions.len()), (Relation::Cause, 5));
}

#[test]
fn on_random_nets_causality_is_a_partial_order_that_the_run_respects() {
    let mut ordered = 0;
    for seed in 0..40 {
        let causal = traced(&random_net(seed)).history.causal_net(12);
        let precedes = |a, b| causal.relation(a, b) == Relation::Cause;
        let events = || 0..causal.events.len();
        for (a, b) in
            events().flat_map(|a| events().map(move |b| (a, b))).filter(|&(a, b)| precedes(a, b))
        {
            assert!(a < b && causal.relation(b, a) == Relation::Effect);
            assert!(events().all(|c| !precedes(b, c) || precedes(a, c)));
            ordered += 1;
        }
    }
    assert!(ordered > 100);
}
