//! Test data: the right answer to every exercise of the course, and a plausible wrong one.

use super::Lesson;
use crate::formats;
use crate::net::{Answer, Move, Net, PlaceTokens};

pub enum Attempt {
    Say(Answer),
    /// Pairs of a piece of the lesson's file and what it becomes.
    Edit(Vec<(&'static str, String)>),
}

fn names(text: &str) -> Vec<String> {
    text.split(';').map(|name| name.trim().into()).collect()
}

fn enabled(text: &str) -> Attempt {
    Attempt::Say(Answer::Enabled(names(text)))
}

fn bindings(text: &str) -> Attempt {
    Attempt::Say(Answer::Bindings(names(text)))
}

fn marking(text: &str) -> Attempt {
    let holding = |pair: &String| {
        let (place, tokens) = pair.split_once(' ').unwrap();
        PlaceTokens { place: place.into(), tokens: tokens.into() }
    };
    Attempt::Say(Answer::Marking(names(text).iter().map(holding).collect()))
}

fn clock(time: f64) -> Attempt {
    Attempt::Say(Answer::Clock(time))
}

fn play(text: &str) -> Attempt {
    Attempt::Say(Answer::Played(Move::parse_sequence(text).unwrap()))
}

fn change(from: &'static str, to: &str) -> Attempt {
    Attempt::Edit(vec![(from, to.into())])
}

/// Returns an edit that adds elements. Places are written `Name` or `Name=tokens`, and arcs `A>t`
/// or, for an inhibitor, `A!t`.
fn add(places: &str, transitions: &str, arcs: &str) -> Attempt {
    let list = |head: &'static str, items: &str, item: fn(&str) -> String| {
        (head, items.split_whitespace().map(item).fold(head.to_owned(), |all, one| all + &one))
    };
    Attempt::Edit(vec![
        list("places: [", places, |place| {
            let (name, tokens) = place.split_once('=').unwrap_or((place, ""));
            format!("(name: {name:?}, initial: {tokens:?}),")
        }),
        list("transitions: [", transitions, |name| format!("(name: {name:?}),")),
        list("arcs: [", arcs, |arc| {
            let (from, to) = arc.split_once(['>', '!']).unwrap();
            let kind = if arc.contains('!') { "Inhibitor" } else { "Normal" };
            format!("(from: {from:?}, to: {to:?}, kind: {kind}),")
        }),
    ])
}

/// Returns, for each exercise, a right attempt and a wrong one.
pub fn attempts(lesson: &Lesson) -> Vec<(Attempt, Attempt)> {
    match lesson.id {
        "tokens" => vec![
            (enabled("boil"), enabled("boil; brew")),
            (marking("Teabags 1; Tea 1"), marking("Teabags 1; Tea 2")),
            (play("boil, brew"), play("boil")),
            (add("", "drink", "Tea>drink"), add("", "drink", "drink>Tea")),
            (
                change(r#""Water", initial: "1""#, r#""Water", initial: "2""#),
                change(r#""Teabags", initial: "2""#, r#""Teabags", initial: "3""#),
            ),
        ],
        "weights" => vec![
            (marking("Wheels 3; Frames 2; Bikes 1"), marking("Wheels 4; Frames 2; Bikes 1")),
            (enabled("bike"), enabled("bike; trike")),
            (play("trike, bike"), play("bike, bike")),
            (
                change(r#"to: "pack""#, r#"to: "pack", inscription: "2""#),
                change(r#"to: "Crates""#, r#"to: "Crates", inscription: "2""#),
            ),
        ],
        "concurrency" => vec![
            (marking("Bread 1; Beans 1"), marking("Bread 1")),
            (enabled("grill; brew"), enabled("grill")),
            (enabled("brew"), enabled("brew; serve")),
            (
                add("Egg Fried", "fry", "begin>Egg Egg>fry fry>Fried Fried>serve"),
                add("Egg Fried", "fry", "begin>Egg Egg>fry fry>Fried"),
            ),
        ],
        "conflict" => vec![
            (enabled("pay; tea; coffee"), enabled("tea; coffee")),
            (enabled("pay"), enabled("pay; tea")),
            (play("pay, pay"), play("pay")),
            (add("", "refund", "Paid>refund refund>Purse"), add("", "refund", "refund>Purse")),
        ],
        "mutual-exclusion" => vec![
            (enabled("close1; open2"), enabled("close1")),
            (play("open2, open1"), play("open1, close1, open2")),
            (
                add("Lock=1", "", "Lock>open1 Lock>open2 close1>Lock close2>Lock"),
                add("Lock=1", "", "Lock>open1 Lock>open2"),
            ),
        ],
        "deadlock" => vec![
            (enabled("secondA; firstB"), enabled("secondA")),
            (play("firstA, firstB"), play("firstA, secondA")),
            (
                Attempt::Edit(vec![
                    (r#""Printer", to: "firstB""#, r#""Scanner", to: "firstB""#.into()),
                    (r#""Scanner", to: "secondB""#, r#""Printer", to: "secondB""#.into()),
                ]),
                change(r#""Printer", initial: "1""#, r#""Printer", initial: "2""#),
            ),
        ],
        "inhibitors" => vec![
            (enabled("rush; close"), enabled("rush; see; close")),
            (marking("Routine 1; Treated 2; Open 1"), marking("Routine 1; Treated 1; Open 1")),
            (add("", "", "Urgent!close Routine!close"), add("", "", "Urgent!close")),
        ],
        "invariants" => vec![
            (marking("Making 1; Buffer 1; Hungry 1"), marking("Buffer 1; Hungry 1")),
            (play("make, put, make, put, make, put"), play("make, put, get")),
            (add("Free=2", "", "Free>put get>Free"), add("Free=2", "", "Free>put")),
        ],
        "colours" => vec![
            (bindings("w = 2; w = 5"), bindings("w = 2")),
            (
                marking("Parcels 1`2 ++ 1`8; Postage 1`15"),
                marking("Parcels 1`2 ++ 1`8; Postage 3`5"),
            ),
            (play("post(w = 2), freight(w = 8), freight(w = 5)"), play("post(w = 2), post(w = 5)")),
            (
                change(r#"name: "freight""#, r#"name: "freight", guard: "w > 5""#),
                change(r#"name: "freight""#, r#"name: "freight", guard: "w >= 5""#),
            ),
        ],
        "timestamps" => vec![
            (clock(30.0), clock(0.0)),
            (clock(70.0), clock(80.0)),
            (
                change(r#""Oven", initial: "1""#, r#""Oven", initial: "2""#),
                change(r#""Tins", initial: "3""#, r#""Tins", initial: "9""#),
            ),
        ],
        "timers" => vec![
            (clock(6.0), clock(4.0)),
            (enabled("reply; timeout"), enabled("reply")),
            (change(r#"Race("4")"#, r#"Race("7")"#), change(r#"Race("4")"#, r#"Race("6")"#)),
        ],
        "queues" => vec![
            (enabled("arrive; serve"), enabled("serve")),
            (play("arrive, serve, arrive, arrive, arrive"), play("arrive, arrive")),
            (
                change(r#"initial: "3""#, r#"initial: "6""#),
                change(r#"initial: "3""#, r#"initial: "5""#),
            ),
        ],
        id => panic!("nobody has tried the lesson {id}"),
    }
}

/// Returns the lesson's net with the changes of an [`Attempt::Edit`].
pub fn edited(lesson: &Lesson, edits: &[(&str, String)]) -> Net {
    let text = edits.iter().fold(lesson.text.to_owned(), |text, (from, to)| {
        assert!(text.contains(from), "{} has no {from}", lesson.id);
        text.replacen(from, to, 1)
    });
    formats::read(text.as_bytes()).unwrap().net
}
