//! Firing by name.

use super::{net, start};
use crate::engine::Simulation;
use crate::net::{Move, PlaceTokens};

fn play(run: &mut Simulation, text: &str) -> Result<(), String> {
    let moves = Move::parse_sequence(text).unwrap();
    moves.iter().try_for_each(|step| run.play(step).map(|_| ()).map_err(|why| why.to_string()))
}

#[test]
fn a_sequence_reads_back_as_it_is_written() {
    let text = r#"a, left.b(p = (1, "x, )"), q = [1, 2]), c"#;
    let moves = Move::parse_sequence(text).unwrap();
    assert_eq!(moves[1].assignments().unwrap(), [("p", r#"(1, "x, )")"#), ("q", "[1, 2]")]);
    assert_eq!(Move::sequence(&moves), text);
    assert!(Move::parse_sequence("a b").unwrap_err().to_string().contains("commas"));
}

#[test]
fn a_binding_is_matched_by_value_and_a_refusal_gives_the_reason() {
    let net = net(
        r#"declarations: "var n : int;", transitions: [(name: "take")],
           places: [(name: "A", colour: "int", initial: "1`2 ++ 1`4")]"#,
        "A>take:n",
    );
    let mut run = start(&net);
    play(&mut run, "take(n = 2 + 2)").unwrap();
    let refusal = play(&mut run, "take(n = 4)").unwrap_err();
    assert!(refusal.starts_with("take cannot fire with n = 4: A "), "{refusal}");
    assert!(play(&mut run, "tke").unwrap_err().ends_with("Did you mean take?"));
    assert!(play(&mut run, "take(m = 2)").unwrap_err().contains("no variable m"));
    play(&mut run, "take").unwrap();
}

#[test]
fn time_passes_for_a_move_unless_another_must_fire_first() {
    let net = |rival: &str| {
        let fields = format!(
            r#"places: [(name: "A", initial: "1"), (name: "B"), (name: "C", initial: "1")],
               transitions: [(name: "work", timing: Hold("50")), (name: "next"),
                             (name: "rival", timing: {rival})]"#
        );
        start(&net(&fields, "A>work | work>B | B>next | C>rival"))
    };
    let mut run = net(r#"Rate("9")"#);
    play(&mut run, "work, next").unwrap();
    assert_eq!(run.time(), 50.0);
    assert!(play(&mut net(r#"Race("9")"#), "work, next").is_err());
}

#[test]
fn a_marking_given_for_one_instance_leaves_the_other_alone() {
    let net = net(
        r#"instances: [(name: "a", module: "M"), (name: "b", module: "M")],
           modules: [(name: "M", places: [(name: "P", initial: "1")])]"#,
        "",
    );
    let marking = [PlaceTokens { place: "b.P".into(), tokens: "3".into() }];
    let run = start(&net.with_marking(&marking).unwrap());
    let tokens = |name| run.tokens(run.model().place_named(name).unwrap());
    assert_eq!((tokens("a.P"), tokens("b.P")), (1, 3));
}
