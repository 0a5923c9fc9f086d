//! The nets that the engine is measured on, as the texts of their files.

use std::fmt::Write;

pub const IMMIGRATION_AND_DEATH: &str = r#"Net(
    format: 1,
    places: [(name: "Population")],
    transitions: [
        (name: "immigrate", timing: MassAction("10.0")),
        (name: "die", timing: MassAction("0.1")),
    ],
    arcs: [(from: "immigrate", to: "Population"), (from: "Population", to: "die")],
)"#;

/// The dining philosophers, with two firings a meal as in the SimPy model.
pub const PHILOSOPHERS: &str = r#"Net(
    format: 1,
    declarations: "
        val n = 5;
        val thought = 5.0;
        val meal = 2.0;
        colset SEAT = int with 1..n;
        var s : SEAT;
        fun beside(s) = 1`s ++ 1`(s mod n + 1);
    ",
    places: [
        (name: "Fed", colour: "SEAT", initial: "SEAT.all()"),
        (name: "Hungry", colour: "SEAT"),
        (name: "Forks", colour: "SEAT", initial: "SEAT.all()"),
    ],
    transitions: [
        (name: "think", timing: Hold("exponential(1.0 / thought)")),
        (name: "eat", timing: Hold("exponential(1.0 / meal)")),
    ],
    arcs: [
        (from: "Fed", to: "think", inscription: "s"),
        (from: "think", to: "Hungry", inscription: "s"),
        (from: "Hungry", to: "eat", inscription: "s"),
        (from: "Forks", to: "eat", inscription: "beside(s)"),
        (from: "eat", to: "Forks", inscription: "beside(s)"),
        (from: "eat", to: "Fed", inscription: "s"),
    ],
)"#;

/// A queue of `jobs` numbered jobs at one server. Each that leaves is replaced by a new number.
pub fn queue(jobs: usize, order: &str) -> String {
    format!(
        r#"Net(
    format: 1,
    declarations: "
        val jobs = {jobs};
        colset FIRST = int with 1..jobs;
        var job, number : int;
    ",
    places: [
        (name: "Waiting", colour: "int", initial: "FIRST.all()", queue: {order}),
        (name: "Idle", initial: "1"),
        (name: "Served", colour: "int"),
        (name: "Next", colour: "int", initial: "jobs + 1"),
    ],
    transitions: [(name: "serve", timing: Hold("exponential(1.0)")), (name: "replace")],
    arcs: [
        (from: "Waiting", to: "serve", inscription: "job"),
        (from: "Idle", to: "serve"),
        (from: "serve", to: "Idle"),
        (from: "serve", to: "Served", inscription: "job"),
        (from: "Served", to: "replace", inscription: "job"),
        (from: "Next", to: "replace", inscription: "number"),
        (from: "replace", to: "Next", inscription: "number + 1"),
        (from: "replace", to: "Waiting", inscription: "number"),
    ],
)"#
    )
}

/// A ring whose places each start with one token, and pass tokens to the next by mass action.
pub fn ring(size: usize) -> String {
    let [mut places, mut transitions, mut arcs] = <[String; 3]>::default();
    for i in 0..size {
        // Writing to a string cannot fail.
        let _ = writeln!(places, r#"        (name: "p{i}", initial: "1"),"#);
        let _ = writeln!(transitions, r#"        (name: "t{i}", timing: MassAction("1.0")),"#);
        let _ = writeln!(arcs, r#"        (from: "p{i}", to: "t{i}"),"#);
        let _ = writeln!(arcs, r#"        (from: "t{i}", to: "p{}"),"#, (i + 1) % size);
    }
    format!(
        "Net(\n    format: 1,\n    places: [\n{places}    ],\n    \
         transitions: [\n{transitions}    ],\n    arcs: [\n{arcs}    ],\n)\n"
    )
}
