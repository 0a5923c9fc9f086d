//! How nets are partitioned, and that several threads make the same run as one.

use std::ops::ControlFlow;

use rand::{RngExt, SeedableRng};

use super::random_net::{Arc, Number, Place, RandomNet, Transition};
use super::{assert_near, model, net, until};
use crate::engine::{
    Indivisible, Limits, ParallelAbort, ParallelRun, SequentialReason, Simulation, Stop,
};
use crate::lang::Random;
use crate::net::{ArcKind, Memory, Net, Queue, Timing};

/// Two loops, of which the first feeds the second.
fn pair(timing: &str, output: &str, place: &str, guard: &str) -> Net {
    let fields = format!(
        r#"declarations: "fun trip() = 5 + exponential(1.0);",
        places: [(name: "A", initial: "1"), (name: "B", {place})],
        transitions: [(name: "send", timing: {timing}), (name: "get", timing: Rate("9"), guard: {guard:?})]"#
    );
    net(&fields, &format!("A>send | send>A: 1 @+ 1 | send>B: {output} | B>get"))
}

#[test]
fn the_lookahead_is_the_least_delay_between_two_parts() {
    let lookahead = |timing, output, place, guard| {
        model(&pair(timing, output, place, guard))
            .partitions
            .links
            .first()
            .map(|link| link.lookahead)
    };
    assert_eq!(lookahead(r#"Hold("trip()")"#, "", "", ""), Some(5.0));
    assert_eq!(lookahead(r#"Hold("2 * uniform(3, 4) - 1")"#, "", "", ""), Some(5.0));
    assert_eq!(lookahead(r#"Stamp("2")"#, "1 @+ (if time() > 1 then 3 else 4)", "", ""), Some(5.0));
    assert_eq!(lookahead(r#"Hold("exponential(1.0)")"#, "", "", ""), None);
    assert_eq!(lookahead(r#"Race("5")"#, "", "", ""), None);
    assert_eq!(lookahead(r#"Stamp("5")"#, "1 @ 7", "", ""), None);
    assert_eq!(lookahead(r#"Hold("5")"#, "", "capacity: 3", ""), None);
    assert_eq!(lookahead(r#"Hold("5")"#, "", "", "tokens(A) = 0"), None);
    // A token that is not ready counts, and a held one does not.
    assert_eq!(lookahead(r#"Stamp("5")"#, "", "", "tokens(B) > 1"), None);
    assert_eq!(lookahead(r#"Hold("5")"#, "", "", "tokens(B) > 1"), Some(5.0));
}

#[test]
fn a_parallel_run_says_why_one_thread_is_better() {
    let refusal = |timing, guard, until| {
        ParallelRun::new(&model(&pair(timing, "", "", guard)), 1, 2, until, 0).err()
    };
    let clock = Indivisible::ReadsClock("get".into());
    assert_eq!(
        refusal(r#"Hold("5")"#, "time() > 1", 1e9),
        Some(SequentialReason::Indivisible(clock))
    );
    assert_eq!(refusal(r#"Hold("5")"#, "", 100.0), Some(SequentialReason::Short));
    assert!(matches!(refusal(r#"Hold("5")"#, "", 1e9), Some(SequentialReason::Tight(_))));
}

#[test]
fn parts_take_turns_in_proportion_to_their_weights() {
    let fields = r#"places: [(name: "A", initial: "100000"), (name: "B", initial: "100000")],
        transitions: [(name: "a1"), (name: "a2", weight: "2"), (name: "a3", weight: "3"),
                      (name: "b", weight: "4"), (name: "later", timing: Race("1"))]"#;
    let run = super::steps(&net(fields, "A>a1 | A>a2 | A>a3 | B>b"), 20_000);
    assert_eq!(run.run.model.partitions.count, 3);
    for (name, share) in [("a1", 0.1), ("a2", 0.2), ("a3", 0.3), ("b", 0.4)] {
        assert_near(Some(run.transition(name).firings as f64), 20_000.0 * share, 0.08);
    }
    assert_eq!(until(&pair(r#"Hold("5")"#, "", "", ""), 30.0).transition("send").firings, 6);
}

/// Three random nets in a ring, each feeding the next through a place of its own.
fn ring(seed: u64) -> Net {
    let mut choices = Random::seed_from_u64(seed);
    let mut whole = RandomNet { places: Vec::new(), transitions: Vec::new() };
    let mut spans = Vec::new();
    for piece in 0..3 {
        let (description, first) = (RandomNet::random(3 * seed + piece), whole.transitions.len());
        let start = whole.places.len();
        whole.append(description);
        spans.push((start..whole.places.len(), first..whole.transitions.len()));
    }
    for transition in &mut whole.transitions {
        if matches!(transition.timing, Timing::Immediate) {
            transition.timing = Timing::Race(Number::Constant(1));
        }
    }
    for (i, (_, senders)) in spans.iter().enumerate() {
        let (places, receivers) = spans[(i + 1) % 3].clone();
        let queue = [Queue::Any, Queue::Any, Queue::Fifo, Queue::Lifo][choices.random_range(0..4)];
        let (input_place, output_place) = (whole.places.len(), choices.random_range(places));
        whole.places.push(Place { arity: 1, initial: Vec::new(), capacity: None, queue });
        let arc = |place: usize, kind, colour, delay| {
            let terms = vec![(Number::Constant(1), vec![colour; whole.places[place].arity])];
            Arc { place, kind, terms, delay }
        };
        for _ in 0..choices.random_range(1..3) {
            let sender = &mut whole.transitions[choices.random_range(senders.clone())];
            let least = u64::from(!matches!(sender.timing, Timing::Hold(Number::Constant(_))));
            let (colour, delay) = (choices.random_range(0..3), choices.random_range(least..3));
            sender.arcs.push(arc(input_place, ArcKind::Output, Number::Constant(colour), delay));
        }
        if choices.random_range(0..4) == 0 {
            let inhibitor = arc(input_place, ArcKind::Inhibitor, Number::Constant(0), 0);
            whole.transitions[choices.random_range(receivers)].arcs.push(inhibitor);
        }
        let unloading = [(input_place, ArcKind::Input), (output_place, ArcKind::Output)];
        whole.transitions.push(Transition {
            timing: [Timing::Immediate, Timing::Rate(Number::Constant(2))][i % 2].clone(),
            guard: None,
            priority: 0,
            weight: Number::Constant(1),
            servers: Some(1),
            shared: false,
            memory: Memory::Restart,
            arcs: unloading.map(|(place, kind)| arc(place, kind, Number::Variable(0), 0)).into(),
        });
    }
    whole.net()
}

fn figures(run: &Simulation, stop: Stop) -> String {
    let places = run.model.place_indices().map(|p| (run.contents(p, 99), run.place_stats(p, 99.0)));
    let transitions = run.model.transition_indices().map(|t| run.transition_stats(t, 99.0));
    let (places, transitions): (Vec<_>, Vec<_>) = (places.collect(), transitions.collect());
    format!("{stop:?} {} {} {places:?} {transitions:?}", run.time(), run.steps())
}

#[test]
fn threads_make_the_run_of_one_thread() {
    let (mut agreed, mut links) = (0, 0);
    for seed in 0..NETS {
        let model = model(&ring(seed));
        let mut sequential = Simulation::new(model.clone(), seed).unwrap();
        let mut go = |until| {
            let limits = Limits { until: Some(until), steps: Some(600) };
            let stop = sequential.run(limits, |_, _| ControlFlow::Continue(()));
            sequential.restart_stats(if until < 9.0 { until } else { return stop });
            stop
        };
        let (Ok(_), Ok(stop @ (Stop::Time | Stop::Dead))) = (go(4.0), go(20.0)) else { continue };

        let mut parallel = ParallelRun::round_robin(&model, seed, 2 + seed as usize % 2).unwrap();
        let outcome = parallel.run_until(4.0, &|_| true).and_then(|_| {
            parallel.restart_stats(4.0);
            parallel.run_until(20.0, &|_| true)
        });
        match outcome {
            Ok(end) => {
                assert_eq!(
                    figures(&parallel.finish(), end),
                    figures(&sequential, stop),
                    "net {seed}"
                )
            }
            Err(ParallelAbort::Order(_)) => continue,
            Err(reason) => panic!("net {seed}: {reason}"),
        }
        (agreed, links) = (agreed + 1, links + model.partitions.links.len());
    }
    assert!(agreed > NETS / 5 && links > agreed as usize, "{agreed} nets, {links} links");
}

const NETS: u64 = 400;
