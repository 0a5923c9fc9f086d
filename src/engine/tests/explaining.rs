//! Explanations, conflicts and the other ways of looking at a run without changing it.

use super::{net, random_net, start};
use crate::engine::{Advance, Options, Simulation, TimerChange, Verdict, compile};
use crate::net::Net;

fn after(net: &Net, moves: usize) -> Simulation {
    let mut run = start(net);
    run.record_events(true);
    for _ in 0..moves {
        run.advance(f64::INFINITY).unwrap();
    }
    run
}

#[test]
fn reasons_are_given_in_plain_words() {
    let sentence = |t: &str, arcs: &str| {
        let fields = format!(
            r#"declarations: "var n, k : int; colset NN = product int * int;",
            places: [
                (name: "One", colour: "int", initial: "1`1"), (name: "Two", colour: "int", initial: "1`2"),
                (name: "Late", colour: "int", initial: "1`2 @ 7"), (name: "Pairs", colour: "NN", initial: "1`(5, 6)"),
                (name: "Line", colour: "int", queue: Fifo, initial: "1`1 ++ 1`2"),
                (name: "Busy", initial: "2", capacity: 2), (name: "None", label: "Free desks"),
            ],
            transitions: [(name: "t", {t}), (name: "ack", priority: 1)]"#
        );
        let net = net(&fields, arcs);
        let mut run = start(&net);
        let t = run.model().transition_named("t").unwrap();
        run.explain(t).unwrap().cases[0].sentence(run.model(), &net, t)
    };
    for (t, arcs, expected) in [
        ("", "Two>t: n | One>t: n + 1", "t cannot fire with n = 2: One has no 3."),
        (
            r#"guard: "n = k""#,
            "Two>t: n | One>t: k",
            "t cannot fire: the guard n = k fails with n = 2, k = 1.",
        ),
        ("", "Busy>t Inhibitor", "t cannot fire: inhibited by the 2 tokens in Busy."),
        ("", "Late>t: n", "t cannot fire yet with n = 2: 2 in Late is ready at t = 7."),
        ("", "Busy>t", "t cannot fire yet: enabled, but ack has priority."),
        (
            "",
            "None>t | Busy>t: 3",
            "Free desks is empty; Busy has only 2 tokens, but 3 are needed.",
        ),
        ("", "t>Busy", "Busy would overflow: it has 2 tokens, and its capacity is 2."),
        ("", "Two>t: n | Pairs>t: (n, k)", "with n = 2: no token in Pairs matches (n, k)."),
        ("", "Line>t: 2", "2 must wait its turn in the queue Line, whose head is 1."),
        (r#"timing: Hold("1")"#, "Busy>t", "ack takes no time and goes first."),
        (
            r#"timing: Race("3")"#,
            "Busy>t",
            "its timer runs until t = 3, and something else happens first, by t = 0.",
        ),
        (r#"guard: "n > 5, k = 1 div (n - 2)""#, "Two>t: n", "the guard n > 5 fails with n = 2."),
        (
            "priority: 1",
            "Two>t: n | Busy>t",
            "t can fire with n = 2: Busy has 2 tokens; Two has 2.",
        ),
    ] {
        let found = sentence(t, arcs);
        assert!(found.ends_with(expected), "{found}");
    }
}

#[test]
fn on_random_nets_can_fire_is_said_exactly_when_the_engine_agrees() {
    for seed in 0..120 {
        let net = random_net(seed);
        let (mut asked, mut left_alone) = (start(&net), start(&net));
        for _ in 0..15 {
            let choices = asked.choices(usize::MAX);
            asked.analyse_conflicts(&choices).unwrap();
            for t in asked.model().transition_indices() {
                let explanation = asked.explain(t).unwrap();
                assert_eq!(
                    explanation.verdict() == Verdict::CanFire,
                    choices.iter().any(|c| c.transition == t)
                );
                for case in &explanation.cases {
                    let fires = case
                        .binding
                        .as_ref()
                        .is_some_and(|b| asked.clone().fire(t, b, None).unwrap().is_some());
                    let sentence = case.sentence(asked.model(), &net, t);
                    assert_eq!(case.verdict() == Verdict::CanFire, fires, "net {seed}: {sentence}");
                    assert!(!sentence.contains("cannot be worked out"), "net {seed}: {sentence}");
                }
            }
            assert_eq!(asked.advance(f64::INFINITY), left_alone.advance(f64::INFINITY));
            assert_eq!(asked.as_initial_marking(), left_alone.as_initial_marking());
        }
    }
}

#[test]
fn conflict_classes_join_those_who_compete() {
    let fields = r#"places: [(name: "P", initial: "1"), (name: "Q", initial: "2"), (name: "R")],
        transitions: [(name: "a"), (name: "b", weight: "3"), (name: "c"), (name: "d"), (name: "e"), (name: "f")]"#;
    let mut run = start(&net(fields, "P>a | P>b | Q>c | Q>d | e>R | R>f Inhibitor"));
    let choices = run.choices(9);
    let contest = run.analyse_conflicts(&choices).unwrap();
    let members: Vec<_> = contest.classes.iter().map(|class| class.members.clone()).collect();
    let (quarter, half, all) = (Some(0.25), Some(0.5), Some(1.0));
    assert_eq!(
        members,
        [
            vec![(0, quarter), (1, Some(0.75))],
            vec![(2, all)],
            vec![(3, all)],
            vec![(4, half), (5, half)]
        ]
    );
    assert_eq!(contest.extend(vec![1], 0..6), [1, 2, 3, 4]);
    assert_eq!(
        run.commit(&[0, 1].map(|i| (choices[i].transition, choices[i].binding.clone()))),
        Ok(false)
    );
}

#[test]
fn a_maximal_set_on_a_random_net_fires_whole() {
    let mut largest = 0;
    for seed in 0..200 {
        let mut net = random_net(seed);
        if crate::formats::to_ron(&net).contains("tokens(") {
            // What reads the marking is not foreseen.
            let text = crate::formats::to_ron(&net);
            let blind = (0..5).fold(text, |text, p| text.replace(&format!("tokens(P{p})"), "1"));
            net = crate::formats::read(blind.as_bytes()).unwrap().net;
        }
        let options = Options { ignore_time: true, ..Options::default() };
        let mut run = Simulation::new(compile(&net, &options).model.unwrap(), seed).unwrap();
        for _ in 0..4 {
            let choices = run.choices(9);
            let set = run.analyse_conflicts(&choices).unwrap().extend(Vec::new(), 0..choices.len());
            let set: Vec<_> = set
                .into_iter()
                .map(|i| (choices[i].transition, choices[i].binding.clone()))
                .collect();
            assert_eq!(run.commit(&set), Ok(!set.is_empty()));
            for (transition, _) in &set {
                assert_eq!(run.advance(0.0), Ok(Advance::Stepped(*transition)), "net {seed}");
            }
            largest = largest.max(set.len());
        }
    }
    assert!(largest > 3);
}

#[test]
fn the_intermediate_marking_is_blamed_for_the_timer_it_drops() {
    let fields = r#"places: [(name: "P", initial: "1")],
        transitions: [(name: "tick", timing: Race("2")), (name: "slow", timing: Race("5"), memory: Age)]"#;
    let run = after(&net(fields, "P>tick | tick>P | P>slow"), 2);
    let changes: Vec<_> =
        run.timer_events().iter().map(|event| (event.transition.get(), event.change)).collect();
    let dropped = TimerChange::Dropped { intermediate: true, kept: Some(3.0) };
    assert_eq!(
        changes,
        [
            (0, TimerChange::Spent),
            (1, dropped),
            (0, TimerChange::Started),
            (1, TimerChange::Started)
        ]
    );
    assert_eq!(run.upcoming(9).iter().map(|(time, _)| *time).collect::<Vec<_>>(), [4.0, 5.0]);
}

#[test]
fn a_marking_taken_as_initial_starts_where_the_run_stood() {
    for seed in 0..60 {
        let mut net = random_net(seed);
        let marking = after(&net, 12).as_initial_marking();
        let ids: Vec<_> = net.top.places.keys().copied().collect();
        for (id, text) in ids.iter().zip(&marking) {
            let place = &mut net.top.places[id];
            (place.initial, place.capacity) = (text.clone(), None);
        }
        let tokens = |texts: Vec<String>| -> Vec<_> {
            let count = |text: &String| {
                text.split('+')
                    .map(|term| term.split('`').next().unwrap().trim().parse().unwrap_or(0))
                    .sum::<u64>()
            };
            texts.iter().map(count).collect()
        };
        assert_eq!(tokens(start(&net).as_initial_marking()), tokens(marking), "net {seed}");
    }
    let fields = r#"places: [(name: "S", colour: "int", queue: Lifo, initial: "1`1 +++ 1`(-2) @ 5"), (name: "P", initial: "2")],
        transitions: [(name: "t", timing: Stamp("4"))]"#;
    assert_eq!(
        after(&net(fields, "P>t: 2 | t>P: 3"), 2).as_initial_marking(),
        ["1`1 +++ 1`(-2) @ 1.0", "3"]
    );
}

#[test]
fn a_condition_reads_the_marking() {
    let run = after(&net(r#"places: [(name: "P")], transitions: [(name: "t")]"#, "t>P"), 3);
    let holds = |text| run.holds(&run.model().condition(text).unwrap()).unwrap();
    assert!(holds("tokens(P) = 3") && !holds("tokens(P) > 3"));
    assert!(run.model().condition("bernoulli(0.5) = 1").is_err());
}
