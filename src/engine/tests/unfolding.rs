//! The unfolding and the probe against each other, and so against the engine.

use super::{net, random_net};
use crate::engine::{Occurrence, Options, Probe, UnfoldError, Unfolding, compile};
use crate::lang::Value;
use crate::net::Net;
use crate::task::Progress;

fn unfolded(net: &Net) -> (Probe, Result<Unfolding, UnfoldError>) {
    let model = compile(net, &Options { ignore_time: true, ..Options::default() }).model.unwrap();
    (Probe::new(model.clone()).unwrap(), model.unfold(&Progress::default()))
}

fn fire(unfolding: &Unfolding, occurrence: &Occurrence, marking: &[u64]) -> Option<Vec<u64>> {
    let mut next = marking.to_vec();
    let enabled = occurrence.takes.iter().chain(&occurrence.reads).all(|&(s, n)| marking[s] >= n)
        && occurrence.inhibitors.iter().all(|&(s, n, _)| marking[s] < n);
    enabled.then_some(())?;
    occurrence.takes.iter().for_each(|&(s, n)| next[s] -= n);
    occurrence.resets.iter().for_each(|&s| next[s] = 0);
    occurrence.puts.iter().for_each(|&(s, n)| next[s] += n);
    unfolding
        .slots
        .iter()
        .zip(&next)
        .all(|(slot, n)| slot.capacity.is_none_or(|most| *n <= most))
        .then_some(next)
}

#[test]
fn an_unfolding_enables_what_the_net_does() {
    let mut tried = 0;
    for seed in 0..600 {
        let net = random_net(seed);
        let (mut probe, Ok(unfolding)) = unfolded(&net) else { continue };
        tried += 1;
        let mut marking: Vec<_> = unfolding.slots.iter().map(|slot| slot.initial).collect();
        for turn in 0..12 {
            let moves: Vec<_> = unfolding
                .occurrences
                .iter()
                .filter_map(|o| Some((o, fire(&unfolding, o, &marking)?)))
                .collect();
            let enabled = probe.enabled(true).unwrap();
            assert!(
                moves
                    .iter()
                    .map(|(o, _)| (o.transition, &o.binding))
                    .eq(enabled.iter().map(|e| (e.transition, &e.binding))),
                "net {seed}"
            );
            let Some((_, next)) = moves.get(turn % moves.len().max(1)) else { break };
            marking.clone_from(next);
            let counted: Vec<_> =
                unfolding.slots.iter().zip(&marking).filter(|(slot, _)| !slot.is_total).collect();
            for group in counted.chunk_by(|a, b| a.0.place == b.0.place) {
                let tokens = group
                    .iter()
                    .map(|(slot, count)| (slot.value.as_ref().unwrap_or(&Value::Unit), **count));
                probe.set_tokens(group[0].0.place, tokens).unwrap();
            }
        }
    }
    assert!(tried > 30, "{tried}");
}

#[test]
fn only_colours_that_can_turn_up_are_unfolded() {
    let counter = |guard: &str, output: &str| {
        let fields = format!(
            r#"declarations: "var n : int;", places: [(name: "P", colour: "int", initial: "1`0")], transitions: [(name: "t", guard: "{guard}")]"#
        );
        unfolded(&net(&fields, &format!("P>t: n | t>P: {output}"))).1
    };
    let unfolding = counter("n < 3", "n + 1 @+ exponential(1)").unwrap();
    assert_eq!((unfolding.slots.len(), unfolding.occurrences.len()), (4, 3));
    assert!(
        matches!(counter("", "discrete(0, n)"), Err(UnfoldError::Obstacles(o)) if o[0].reason.contains("random"))
    );
}
