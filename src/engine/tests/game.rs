//! What the user may fire, and when.

use super::{net, start};
use crate::engine::{Advance, Binding, Simulation};

fn offers(run: &Simulation) -> Vec<String> {
    let offer = |choice: crate::engine::Choice| {
        let bracket = if choice.latest_allowed { ']' } else { ')' };
        let name = &run.model().transitions[choice.transition].name;
        format!("{name} [{}, {}{bracket}", choice.earliest, choice.latest)
    };
    run.choices(9).into_iter().map(offer).collect()
}

fn fire(run: &mut Simulation, name: &str, moment: f64) -> bool {
    let t = run.model().transition_named(name).unwrap();
    run.fire(t, &Binding::new(), Some(moment)).unwrap() == Some(Advance::Stepped(t))
}

#[test]
fn an_interval_may_fire_until_the_first_deadline() {
    let fields = r#"transitions: [
        (name: "a", timing: Interval("1", "4")), (name: "b", timing: Interval("3", "9")), (name: "c", timing: Interval("5", "6")),
    ]"#;
    let mut run = start(&net(fields, ""));
    assert_eq!(offers(&run), ["a [1, 4]", "b [3, 4]"]);
    assert!(!fire(&mut run, "b", 4.5) && !fire(&mut run, "c", 4.0));
    assert!(fire(&mut run, "b", 4.0));
    assert_eq!(offers(&run), ["a [4, 4]"]);
    // The moment drawn for `a` has been let pass, yet the clock must not run backwards.
    run.advance(9.0).unwrap();
    assert_eq!((run.time(), run.steps()), (4.0, 2));
}

#[test]
fn immediates_and_endings_go_before_timers() {
    let fields = r#"places: [(name: "P", initial: "1")], transitions: [
        (name: "work", timing: Hold("2")), (name: "rate", timing: Rate("1")), (name: "race", timing: Race("2")),
    ]"#;
    let mut run = start(&net(fields, "P>work"));
    assert_eq!(offers(&run), ["work [0, 0]"]);
    assert!(fire(&mut run, "work", 0.0));
    assert_eq!(offers(&run), ["rate [0, 2)"]);
}

#[test]
fn every_offer_on_a_random_net_can_be_fired() {
    for seed in 0..150 {
        let mut run = start(&super::random_net(seed));
        for turn in 0..30 {
            let (choices, before) = (run.choices(9), run.time());
            if let Some(choice) = choices.get(turn % (choices.len() + 1)) {
                let progress = run.fire(choice.transition, &choice.binding, None).unwrap();
                assert_eq!(progress, Some(Advance::Stepped(choice.transition)), "net {seed}");
            } else {
                run.advance(f64::INFINITY).unwrap();
            }
            assert!(run.time() >= before);
        }
    }
}
