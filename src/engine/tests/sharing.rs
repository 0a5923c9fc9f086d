//! Rates and servers, counted for each binding or shared by all.

use super::faults::complaints;
use super::{assert_near, model, net, start, until};
use crate::engine::{Advance, Options, Total, TransitionIx, compile};
use crate::net::Net;

const KINDS: &str = r#"declarations: "colset KIND = with a | b; colset CUSTOMER = product KIND * real timed;
    var k : KIND; var t : real; val tellers = 2;""#;

fn source(fields: &str) -> Net {
    let fields = format!(
        r#"{KINDS}, places: [(name: "Q", colour: "KIND")], transitions: [(name: "arrive", {fields})]"#
    );
    net(&fields, "arrive>Q: k")
}

/// Customers arrive at rate 1, and no two are the same token.
fn bank(queue: &str, serve: &str) -> Net {
    let fields = format!(
        r#"{KINDS}, places: [(name: "Q", colour: "CUSTOMER", queue: {queue})],
        transitions: [(name: "arrive", timing: Rate("1"), shared: true), (name: "serve", {serve})]"#
    );
    net(&fields, "arrive>Q: (k, time()) | Q>serve: (k, t)")
}

#[test]
fn a_shared_source_makes_as_many_arrivals_as_its_timing_says() {
    for timing in [
        r#"timing: Rate("0.5")"#,
        r#"timing: Race("2")"#,
        r#"timing: Interval("1", "3")"#,
        r#"timing: Hold("2"), servers: Count(1)"#,
    ] {
        let throughput = |net| until(&net, 20_000.0).transition("arrive").throughput;
        assert_near(throughput(source(timing)), 1.0, 0.04);
        assert_near(throughput(source(&format!("{timing}, shared: true"))), 0.5, 0.04);
    }
}

#[test]
fn weights_or_rates_set_the_mix_of_a_shared_source() {
    for fields in [
        r#"timing: Rate("if k = a then 1.5 else 0.5")"#,
        r#"timing: Race("1"), weight: "if k = a then 3 else 1""#,
        r#"timing: Hold("1"), servers: Count(1), weight: "if k = a then 3 else 1""#,
    ] {
        let end = until(&source(&format!("{fields}, shared: true")), 20_000.0);
        let first = end.run.contents(end.run.model().place_named("Q").unwrap(), 1)[0].count;
        assert_near(Some(first as f64), 15_000.0, 0.04);
    }
}

/// M/M/2 with arrivals and services at rate 1 has a third of a customer waiting and one in service.
#[test]
fn two_shared_servers_make_an_mm2_queue() {
    let servers = r#"servers: Count("tellers"), shared: true"#;
    for (queue, timing, in_place) in [
        ("Fifo", r#"Hold("exponential(1.0)")"#, 1.0 / 3.0),
        ("Any", r#"Race("exponential(1.0)")"#, 4.0 / 3.0),
        ("Any", r#"Rate("1")"#, 4.0 / 3.0),
    ] {
        let run = until(&bank(queue, &format!("timing: {timing}, {servers}")), 40_000.0);
        assert!((run.place("Q").mean.unwrap() - in_place).abs() < 0.06, "{timing}");
    }
}

#[test]
fn bindings_that_compete_for_a_token_keep_one_server_busy() {
    for timing in [r#"Rate("1")"#, r#"Race("1")"#] {
        for (place, arcs) in [
            (r#"initial: "1""#, "P>t | t>P | t>Q: k"),
            (r#"colour: "real", initial: "1`0.5""#, "P>t: t | t>P: t | t>Q: k"),
        ] {
            let fields = format!(
                r#"{KINDS}, places: [(name: "P", {place}), (name: "Q", colour: "KIND")],
                transitions: [(name: "t", timing: {timing}, servers: Count(2), shared: true)]"#
            );
            assert_near(until(&net(&fields, arcs), 10_000.0).transition("t").throughput, 1.0, 0.04);
        }
    }
}

#[test]
fn a_shared_race_drops_its_newest_timer_when_a_token_that_all_need_goes() {
    let fields = format!(
        r#"{KINDS}, places: [(name: "Tools", initial: "2"), (name: "Once", initial: "1"),
            (name: "Jobs", colour: "KIND", initial: "1`a +++ 1`b")],
        transitions: [(name: "work", timing: Race("5"), servers: Infinite, shared: true),
            (name: "borrow", timing: Race("1"))]"#
    );
    let net = net(&fields, "Jobs>work: k | Tools>work Read | Tools>borrow | Once>borrow");
    let firings = |time| until(&net, time).transition("work").firings;
    assert_eq!([4.0, 5.0, 9.0, 10.0].map(firings), [0, 1, 1, 2]);
}

#[test]
fn bindings_that_want_the_last_shared_server_are_in_conflict() {
    let net = source(r#"timing: Hold("2"), servers: Count(1), shared: true"#);
    let mut run = start(&net);
    let choices = run.choices(10);
    assert!(!run.analyse_conflicts(&choices).unwrap().is_concurrent(&[0, 1]));
    let t = TransitionIx::new(0);
    assert_eq!(run.advance(1.0).unwrap(), Advance::Stepped(t));
    for case in run.explain(t).unwrap().cases {
        assert!(case.sentence(run.model(), &net, t).ends_with("its server is busy until t = 2."));
    }
}

#[test]
fn the_total_over_all_bindings_is_told() {
    let total = |net: Net, name| {
        let model = model(&net);
        model.total(model.transition_named(name).unwrap())
    };
    for (fields, expected) in [
        (r#"timing: Rate("0.5")"#, Some(Total::Rate { bindings: 2, rate: 1.0 })),
        (
            r#"timing: MassAction("if k = a then 1 else 2")"#,
            Some(Total::Rate { bindings: 2, rate: 3.0 }),
        ),
        (r#"timing: Rate("1 + tokens(Q)")"#, Some(Total::RatePerBinding { servers: Some(1) })),
        (
            r#"timing: Hold("1"), servers: Count(3)"#,
            Some(Total::Servers { bindings: 2, servers: 6 }),
        ),
        (r#"timing: Rate("0.5"), guard: "k <> b""#, None),
        (r#"timing: Rate("0.5"), shared: true"#, None),
    ] {
        assert_eq!(total(source(fields), "arrive"), expected, "{fields}");
    }
    for (queue, fields, expected) in [
        ("Any", r#"timing: Rate("1")"#, Some(Total::RatePerBinding { servers: Some(1) })),
        ("Fifo", r#"timing: Rate("1")"#, None),
        (
            "Fifo",
            r#"timing: Hold("1"), servers: Count(2)"#,
            Some(Total::ServersPerBinding { servers: 2 }),
        ),
        ("Fifo", r#"timing: Hold("1")"#, None),
    ] {
        assert_eq!(total(bank(queue, fields), "serve"), expected, "{fields}");
    }
}

#[test]
fn timers_behind_a_queue_are_told_that_one_server_works() {
    let found = complaints(&bank("Fifo", r#"timing: Rate("1"), servers: Count(2), shared: true"#));
    assert!(found.contains("only one server ever works"), "{found}");
}

#[test]
fn servers_and_capacities_follow_their_constants() {
    let fields = r#"declarations: "val n = 2;", places: [(name: "Q", capacity: "n + 1")],
        transitions: [(name: "t", timing: Rate("1"), servers: Count("n"))]"#;
    for (setting, n) in [("2", 2), ("5", 5), ("4.0", 4)] {
        let options =
            Options { overrides: vec![("n".into(), setting.into())], ..Options::default() };
        let model = compile(&net(fields, "t>Q"), &options).model.unwrap();
        assert_eq!((model.places[0].capacity, model.transitions[0].servers), (Some(n + 1), n));
    }
}
