use std::ops::ControlFlow;

use super::balance::{self, Node};
use super::*;
use crate::engine::tests::net;
use crate::engine::{Limits, Options, Simulation};
use crate::formats;
use crate::net::Net;

struct Solved(ModelPair, Solution);

fn attempt(net: &Net, states: usize) -> Result<Solved, String> {
    let subject = ModelPair::new(net, &Options::default()).unwrap();
    match solve(&subject, Budget { states, ..Budget::default() }, &Progress::default()) {
        Ok(solution) => Ok(Solved(subject, solution)),
        Err(failure) => Err(failure.message(&subject.timed)),
    }
}

fn solved(fields: &str, arcs: &str) -> Solved {
    attempt(&net(fields, arcs), 100_000).unwrap()
}

fn refusal(fields: &str, arcs: &str) -> String {
    attempt(&net(fields, arcs), 300).err().unwrap()
}

impl Solved {
    fn mean(&self, name: &str) -> f64 {
        self.1.places[self.0.timed.place_named(name).unwrap()].mean
    }

    fn throughput(&self, name: &str) -> f64 {
        self.1.transitions[self.0.timed.transition_named(name).unwrap()].throughput
    }

    #[track_caller]
    fn agrees_with_a_run(&self, until: f64) {
        let model = &self.0.timed;
        let mut run = Simulation::new(model.clone(), 1).unwrap();
        run.run(Limits { until: Some(until), steps: None }, |_, _| ControlFlow::Continue(()))
            .unwrap();
        let agree = |name: &str, seen: Option<f64>, exact: f64| {
            assert!(
                (seen.unwrap() - exact).abs() < 0.004 + 0.025 * exact,
                "{name}: {seen:?}, {exact}"
            );
        };
        for p in model.place_indices() {
            agree(&model.places[p].name, run.place_stats(p, until).mean, self.1.places[p].mean);
        }
        for t in model.transition_indices() {
            let seen = run.transition_stats(t, until).throughput;
            agree(&model.transitions[t].name, seen, self.1.transitions[t].throughput);
        }
    }
}

#[track_caller]
fn close(found: f64, expected: f64) {
    assert!((found - expected).abs() <= 1e-9 * expected.abs(), "{found} is not {expected}");
}

/// The mean of a birth and death chain, from the ratio of each level's probability to the last's.
fn mean_level(top: u32, ratio: impl Fn(f64) -> f64) -> f64 {
    let (mut weight, mut total, mut sum) = (1.0, 1.0, 0.0);
    for n in (1..=top).map(f64::from) {
        weight *= ratio(n);
        (total, sum) = (total + weight, sum + n * weight);
    }
    sum / total
}

fn queue(capacity: u32, arrive: &str, serve: &str) -> Solved {
    let fields = format!(
        r#"places: [(name: "Q", capacity: {capacity})],
        transitions: [(name: "come", timing: Rate("{arrive}")), (name: "out", timing: {serve})]"#
    );
    solved(&fields, "come>Q | Q>out")
}

#[test]
fn a_finite_queue_has_its_formula() {
    for serve in [r#"Rate("3.0")"#, r#"Race("exponential(3.0)")"#] {
        let queue = queue(7, "2.0", serve);
        close(queue.mean("Q"), mean_level(7, |_| 2.0 / 3.0));
        close(queue.throughput("out"), 3.0 * (1.0 - queue.1.places[0].empty()));
        assert_eq!((queue.1.tangible, queue.1.vanishing), (8, 0));
    }
}

#[test]
fn a_long_queue_neither_overflows_nor_underflows() {
    close(queue(20_000, "1.0", r#"Rate("2.0")"#).mean("Q"), 1.0);
    close(queue(20_000, "2.0", r#"Rate("1.0")"#).mean("Q"), 19_999.0);
    // Two wells, with a ridge of 10⁻¹⁰⁰⁰ between them.
    let wells = queue(2000, "1.0", r#"Rate("if tokens(Q) <= 1000 then 10.0 else 0.1")"#);
    close(wells.mean("Q"), 1000.0);
}

#[test]
fn erlangs_loss_formula_holds_for_running_firings() {
    let loss = solved(
        r#"places: [(name: "Call"), (name: "Taken"), (name: "Free", initial: "3")],
        transitions: [(name: "ring", timing: Rate("2.0")), (name: "take", priority: 1), (name: "lose"),
            (name: "talk", timing: Hold("exponential(1.0)"))]"#,
        "ring>Call | Call>take | Free>take | take>Taken | Call>lose | Taken>talk | talk>Free",
    );
    let blocking = (8.0 / 6.0) / (1.0 + 2.0 + 2.0 + 8.0 / 6.0);
    close(loss.throughput("lose"), 2.0 * blocking);
    close(loss.1.transitions[3].running, 2.0 * (1.0 - blocking));
}

#[test]
fn machine_repair_is_the_same_however_failures_are_written() {
    for fail in [
        r#"Rate("0.1"), servers: Infinite"#,
        r#"Rate("0.1 * tokens(Up)")"#,
        r#"MassAction("0.1")"#,
        r#"Race("exponential(0.1)"), servers: Infinite"#,
    ] {
        let fields = format!(
            r#"places: [(name: "Up", initial: "6"), (name: "Down")],
            transitions: [(name: "fail", timing: {fail}), (name: "mend", timing: Rate("0.5"), servers: Count(2))]"#
        );
        let shop = solved(&fields, "Up>fail | fail>Down | Down>mend | mend>Up");
        close(shop.mean("Down"), mean_level(6, |n| 0.1 * (7.0 - n) / (0.5 * n.min(2.0))));
    }
}

#[test]
fn closed_classes_are_weighted_by_the_chance_of_entering_them() {
    let fork = solved(
        r#"places: [(name: "S", initial: "1"), (name: "Dead"), (name: "A"), (name: "B")],
        transitions: [(name: "die", timing: Rate("1.0")), (name: "live", timing: Rate("3.0")),
            (name: "ab", timing: Rate("1.0")), (name: "ba", timing: Rate("2.0"))]"#,
        "S>die | die>Dead | S>live | live>A | A>ab | ab>B | B>ba | ba>A",
    );
    assert_eq!((fork.1.closed_classes, fork.throughput("live"), fork.mean("S")), (2, 0.0, 0.0));
    close(fork.1.death, 0.25);
    close(fork.mean("A"), 0.5);
    close(fork.throughput("ba"), 0.5);
}

#[test]
fn a_cycle_of_immediates_is_eliminated_and_counted() {
    let retry = |leave: &str| {
        format!(
            r#"places: [(name: "A", initial: "1"), (name: "B"), (name: "C")],
            transitions: [(name: "work", timing: Rate("2.0")), (name: "try"), (name: "again"), (name: "leave", weight: "{leave}")]"#
        )
    };
    let arcs = "A>work | work>B | B>try | try>C | C>again | again>B | C>leave | leave>A";
    let cycle = solved(&retry("0.000000000001"), arcs);
    close(cycle.throughput("again"), 2e12);
    close(cycle.throughput("leave"), 2.0);
    close(cycle.mean("A"), 1.0);
    let trap = refusal(&retry("0"), arcs);
    assert!(trap.contains("try can come to fire for ever") && !trap.contains("work"), "{trap}");
}

#[test]
fn the_examples_have_their_published_figures() {
    let example = |text: &str| attempt(&formats::read(text.as_bytes()).unwrap().net, 9999).unwrap();
    let table = example(include_str!("../../../nets/philosophers.ron"));
    assert!((table.throughput("eat") - 0.61407).abs() < 1e-5);
    for share in table.1.places[1].colours.values() {
        close(*share, table.mean("Hungry") / 5.0);
    }
    let jobs = example(include_str!("../../../nets/job-classes.ron"));
    assert!((jobs.throughput("run_a") - 0.17085).abs() < 1e-5);
    assert!((jobs.throughput("run_b") - 0.241069).abs() < 1e-5);
}

#[test]
fn interrupts_queues_and_promised_room_agree_with_a_run() {
    for (queue, alarm, stop) in [("Fifo", "1", ""), ("Lifo", "2", ":j")] {
        let fields = format!(
            r#"declarations: "colset J = int with 1..2; var j : J; var r : real;",
            places: [(name: "Pool", colour: "J", initial: "2`1 ++ 1`2"), (name: "Line", colour: "J", queue: {queue}),
                (name: "Done", colour: "J", capacity: 2), (name: "Alarm", colour: "J", capacity: 1), (name: "Seen", colour: "J")],
            transitions: [(name: "come", timing: Rate("j * 1.0")),
                (name: "work", timing: Hold("exponential(r)"), action: "r = j * j * 0.3 + tokens(Line)", servers: Count(1)),
                (name: "note", timing: Hold("0")), (name: "back", timing: Rate("2.0")),
                (name: "break", timing: Rate("0.7")), (name: "mend", timing: Race("exponential(1.5)"))]"#
        );
        let arcs = format!(
            "Pool>come:j | come>Line:j | Line>work:j | work>Done:j | Done>back:j | back>Seen:j | Seen>note:j
            | note>Pool:j | break>Alarm:{alarm} | Alarm>mend:j | Alarm>work Interrupt{stop}"
        );
        let shop = solved(&fields, &arcs);
        assert!(shop.throughput("work") > 1.05 * shop.throughput("back"));
        shop.agrees_with_a_run(30_000.0);
    }
}

#[test]
fn outputs_of_a_binding_that_never_fires_cannot_fail() {
    let counter = solved(
        r#"declarations: "colset N = int with 0..2; var n : N;",
        places: [(name: "P", colour: "N", initial: "0")],
        transitions: [(name: "up", timing: Rate("1.0")), (name: "wrap", guard: "n = 2")]"#,
        "P>up:n | up>P:n+1 | P>wrap:n | wrap>P:0",
    );
    close(counter.throughput("wrap"), 0.5);
}

#[test]
fn what_is_outside_the_class_is_refused_by_name() {
    let with = |timing: &str, rest: &str| {
        let fields = format!(
            r#"places: [(name: "P", initial: "1")], transitions: [(name: "t", timing: {timing})] {rest}"#
        );
        refusal(&fields, "P>t | t>P:2")
    };
    for (timing, rest, expected) in [
        (r#"Hold("2")"#, "", "t has a delay that is not exponential"),
        (r#"Stamp("exponential(1.0)")"#, "", "t delays its tokens"),
        (r#"Race("exponential(1.0 * tokens(P))")"#, "", "t keeps the rate"),
        (r#"Rate("1.0 + time()")"#, "", "t has a rate that depends on the clock"),
        (
            r#"Hold("exponential(1.0)")"#,
            ", policy: OldestFirst",
            "t is chosen by a conflict policy",
        ),
        (r#"Rate("1.0")"#, "", "P reaches 301 tokens, so if it is unbounded give it a capacity"),
    ] {
        let message = with(timing, rest);
        assert!(message.contains(expected), "{message}");
    }
}

/// Independent rings of four, each turning one way at its own speed: periodic, with a known answer.
fn rings(speeds: &[f64]) -> (Vec<f64>, Method) {
    let node = |state: u32| {
        let turn = |(ring, speed): (usize, &f64)| {
            let at = state >> (2 * ring) & 3;
            (state & !(3 << (2 * ring)) | ((at + 1) % 4) << (2 * ring), speed * f64::from(at + 1))
        };
        let edges = speeds.iter().enumerate().map(turn).collect();
        Node { edges, counts: true, is_vanishing: false }
    };
    balance::solve((0..1 << (2 * speeds.len())).map(node).collect(), &Progress::default()).unwrap()
}

#[test]
fn iteration_settles_on_a_periodic_chain_and_is_not_fooled_by_a_stiff_one() {
    for (slowest, expected) in [(1.0, Method::Iteration), (1e-14, Method::Elimination)] {
        let (levels, method) = rings(&[1.0, 1.0, slowest, 1.0, 1.0]);
        assert_eq!(method, expected);
        for (state, level) in levels.into_iter().enumerate() {
            let share = |ring: usize| 12.0 / 25.0 / ((state >> (2 * ring) & 3) + 1) as f64;
            close(level, (0..5).map(share).product());
        }
    }
}

/// M/M/2 with room for four, whose customers are of two kinds.
#[test]
fn shared_servers_are_solved_as_one_queue() {
    let fields = |room: u32, serve: &str| {
        format!(
            r#"declarations: "colset KIND = with a | b; var k : KIND;",
            places: [(name: "Q", colour: "KIND", capacity: {room})],
            transitions: [(name: "in", timing: Rate("1.5"), shared: true),
                (name: "out", timing: {serve}, servers: Count(2), shared: true)]"#
        )
    };
    let arcs = "in>Q: k | Q>out: k";
    let by_rate = solved(&fields(4, r#"Rate("1")"#), arcs);
    close(by_rate.mean("Q"), mean_level(4, |n| 1.5 / n.min(2.0)));
    by_rate.agrees_with_a_run(30_000.0);
    let by_hold = solved(&fields(2, r#"Hold("exponential(1.0)")"#), arcs);
    close(by_hold.throughput("out"), by_rate.throughput("out"));
    let by_race = refusal(&fields(4, r#"Race("exponential(1.0)")"#), arcs);
    assert!(by_race.contains("shares its timers"), "{by_race}");
}
