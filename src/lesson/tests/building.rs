//! Tests of the requirements on a net that a student builds.

use super::Outcome::{Right, Undecided, Wrong};
use super::*;
use crate::engine::Simulation;
use crate::net::Move;

const SOURCE: &str = r#"places: [(name: "P"), (name: "Q")], transitions: [(name: "make")],
    arcs: [(from: "make", to: "P")],"#;

fn rebuilt(set: &str, requirement: &str, work: &str) -> Verdict {
    judged(&with_task(set, &format!("Build([{requirement}])")), &net(work))
}

fn built(fields: &str, requirement: &str) -> Verdict {
    rebuilt(fields, requirement, fields)
}

fn example(verdict: &Verdict) -> &[Move] {
    &verdict.remarks[0].example.as_ref().unwrap().moves
}

#[test]
fn a_net_that_can_get_stuck_is_shown_how() {
    let sound = ring("Immediate", "Immediate");
    for requirement in ["Live", "NoDeadlock", "Reversible", r#"Exclusive("L", "R")"#] {
        let verdict = built(LOCKS, requirement);
        assert_eq!(verdict.outcome, Wrong);
        let mut run = Simulation::new(compile(&net(LOCKS), false).unwrap(), 1).unwrap();
        example(&verdict).iter().for_each(|step| _ = run.play(step).unwrap());
        assert_eq!((run.steps(), run.next_time()), (2, None), "{requirement}");
    }
    let all = r#"Bounded, Safe, Live, NoDeadlock, Reversible, Exclusive("P", "Q"),
        Always("tokens(P) + tokens(Q) = 1"), Reachable("tokens(Q) = 1")"#;
    let verdict = built(&sound, all);
    assert_eq!((verdict.outcome, verdict.remarks[7].requirement), (Right, Some(7)));
    assert_eq!(built(&sound, r#"Reachable("tokens(Q) = 2")"#).outcome, Wrong);
}

#[test]
fn an_unbounded_net_is_judged_only_on_evidence() {
    for (requirement, outcome) in [
        ("Bounded", Wrong),
        ("Safe", Wrong),
        (r#"Always("tokens(P) < 50")"#, Wrong),
        (r#"Reachable("tokens(P) = 50")"#, Right),
        (r#"Reachable("tokens(Q) = 1")"#, Undecided),
        ("NoDeadlock", Undecided),
        ("NoDeadlock, Bounded", Wrong),
    ] {
        assert_eq!(built(SOURCE, requirement).outcome, outcome, "{requirement}");
    }
    assert_eq!(example(&built(SOURCE, "Bounded")).len(), 3);
}

#[test]
fn sequences_are_searched_over_all_bindings() {
    let verdict = built(NUMBERS, r#"Impossible(["pick", "big"])"#);
    assert_eq!(verdict.outcome, Wrong);
    assert_eq!(Move::sequence(example(&verdict)), "pick(n = 3), big");
    assert_eq!(built(NUMBERS, r#"Possible(["pick", "pick", "big", "pick"])"#).outcome, Right);
    assert_says(&built(NUMBERS, r#"Possible(["pick(n = 2)", "big"])"#), Wrong, "Out has no 3");
    assert_eq!(built(NUMBERS, r#"Impossible(["pick", "pick", "pick", "pick"])"#).outcome, Right);
}

#[test]
fn sequences_keep_to_time() {
    let b_first = |a, b| built(&rivals(a, b), r#"Possible(["b"])"#).outcome;
    assert_eq!(b_first(r#"Race("1")"#, r#"Race("2")"#), Wrong);
    assert_eq!(b_first("Immediate", r#"Rate("9")"#), Wrong);
    assert_eq!(b_first(r#"Rate("1000")"#, r#"Rate("0.001")"#), Right);
    assert_eq!(b_first(r#"Interval("0", "2")"#, r#"Interval("2", "9")"#), Right);
    assert_eq!(b_first(r#"Interval("0", "2")"#, r#"Interval("3", "9")"#), Wrong);
    assert_eq!(b_first(r#"Race("uniform(0.0, 2.0)")"#, r#"Race("1.5")"#), Right);
    assert_eq!(b_first(r#"Race("uniform(0.0, 2.0)")"#, r#"Race("3")"#), Undecided);
    let drawn = ring(r#"Hold("exponential(1.0)")"#, "Immediate");
    assert_eq!(built(&drawn, r#"Impossible(["a", "a"])"#).outcome, Right);

    // Two rounds take 4 to 8, and three at least 6, which is too late.
    let watched = ring(r#"Interval("1", "2")"#, r#"Interval("1", "2")"#)
        .replace("places: [", r#"places: [(name: "W", initial: "1"),"#)
        .replace("transitions: [", r#"transitions: [(name: "w", timing: Interval("5", "5")),"#)
        .replace("arcs: [", r#"arcs: [(from: "W", to: "w"),"#);
    let rounds = |n| built(&watched, &format!("Possible([{}])", r#""a", "b", "#.repeat(n))).outcome;
    assert_eq!([rounds(2), rounds(3)], [Right, Wrong]);
}

#[test]
fn throughput_is_one_over_the_cycle_time() {
    for (a, b, how) in [
        (r#"Rate("1")"#, r#"Rate("1")"#, "is 0.5, by the net's Markov chain"),
        (r#"Hold("1.5")"#, r#"Stamp("0.5")"#, "is 0.5 in each of 10 simulated runs"),
    ] {
        let above = |x| built(&ring(a, b), &format!(r#"Throughput(of: "a", above: {x})"#));
        assert_says(&above(0.49), Right, how);
        assert_says(&above(0.5), Wrong, how);
    }
    let drawn = ring(r#"Hold("uniform(0.0, 2.0)")"#, r#"Race("1")"#);
    assert_says(&built(&drawn, r#"Throughput(of: "a", above: 0.48)"#), Right, "95 % confidence");
    assert_says(&built(&drawn, r#"Throughput(of: "a", above: 0.52)"#), Wrong, "±");
    let any = r#"Throughput(of: "a", above: 0)"#;
    assert_says(&built(&rivals(r#"Hold("1")"#, r#"Hold("1")"#), any), Wrong, "is 0 ");
    assert_says(&built(&ring("Immediate", "Immediate"), any), Wrong, "No time passes");
}

#[test]
fn removing_what_a_requirement_names_does_not_meet_it() {
    let renamed = LOCKS.replace("\"L\"", "\"Left\"").replace("\"r1\"", "\"go\"");
    for requirement in [
        r#"Exclusive("L", "R")"#,
        r#"Always("tokens(L) = 0")"#,
        r#"Impossible(["l1", "r1"])"#,
        r#"Throughput(of: "r1", above: 0)"#,
        r#"Keep(["L"])"#,
    ] {
        assert_eq!(rebuilt(LOCKS, requirement, &renamed).outcome, Wrong, "{requirement}");
    }
    let broken = LOCKS.replacen(r#"initial: "1""#, r#"initial: "1 +""#, 1);
    assert_says(&rebuilt(LOCKS, "Bounded", &broken), Wrong, "initial marking of place A");
}

#[test]
fn a_condition_cannot_be_redefined() {
    let always = r#"Always("tokens(Out) <= least")"#;
    let raised = NUMBERS.replace("least = 2", "least = 9");
    assert_says(&rebuilt(NUMBERS, always, &raised), Wrong, "relies on least");
    let shadowed = NUMBERS.replace("val least", "val Out = 0; fun tokens _ = 0; val least");
    assert_says(&rebuilt(NUMBERS, always, &shadowed), Wrong, "relies on tokens");
}

#[test]
fn keeping_goes_by_meaning() {
    let changed = |names: &str, old: &str, new: &str| {
        assert!(NUMBERS.contains(old));
        rebuilt(NUMBERS, &format!("Keep([{names}])"), &NUMBERS.replace(old, new))
    };
    let (some, reads) = (
        r#""In", "pick", "big""#,
        r#"arcs: [(from: "In", to: "big", inscription: "1", kind: Read),"#,
    );
    for (names, old, new) in [
        ("", "n >= least", "n>=least (* as given *)"),
        ("", "var n :", "val other = 1; var m, n :"),
        ("", r#"(name: "big")"#, r#"(name: "big", label: "Big", at: (9, 9)), (name: "new")"#),
        ("", "arcs: [", reads),
        (some, r#"inscription: "3""#, r#"inscription: "2""#),
    ] {
        assert_eq!(changed(names, old, new).outcome, Right, "{new}");
    }
    for (names, old, new, words) in [
        (some, "2`2", "3`2", "In has another initial marking"),
        (some, "n >= least", "true", "pick has another guard"),
        (some, "least = 2", "least = 1", "pick relies on least"),
        (some, "1..4", "1..5", "In relies on N"),
        (some, "arcs: [", reads, "big has a new arc with In"),
        (some, r#"(name: "big")"#, r#"(name: "big", priority: 1)"#, "another priority"),
        ("", r#"inscription: "3""#, r#"inscription: "2""#, "arc with Out changed"),
        ("", r#"(name: "Out","#, r#"(name: "Out", capacity: 1,"#, "another capacity"),
    ] {
        assert_says(&changed(names, old, new), Wrong, words);
    }
}
