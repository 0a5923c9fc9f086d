//! Runs the engine and the reference interpreter side by side. The engine makes the random choices;
//! the reference checks that each was allowed and that both reach the same state.

use std::cell::Cell;
use std::collections::BTreeMap;

use super::random_net::{RandomNet, for_random_nets};
use super::reference::{Colour, Element, Reference};
use super::start;
use crate::engine::model::Group;
use crate::engine::{Advance, Simulation, TransitionIx};
use crate::lang::Value;
use crate::net::Queue;

const NETS: u32 = 400;
const MOVES: usize = 60;

fn element(run: &Simulation, t: TransitionIx, binding: &[Value]) -> Element {
    let mut vars = [0; 2];
    for (variable, value) in run.model.transitions[t].variables.iter().zip(binding) {
        vars[usize::from(variable.name == "x1")] = value.as_f64().unwrap() as u64;
    }
    (t.get(), vars)
}

fn close(a: f64, b: f64) -> bool {
    (a - b).abs() < 1e-6
}

fn compare_markings(run: &Simulation, reference: &Reference) {
    for p in run.model.place_indices() {
        let place = &run.model.places[p];
        let digits = |value| -> Colour {
            let text = place.colour.as_ref().map(|colour| colour.show(value)).unwrap_or_default();
            text.chars().filter_map(|c| c.to_digit(10)).map(u64::from).collect()
        };
        let groups = run.contents(p, usize::MAX);
        let mut found: Vec<_> = groups
            .iter()
            .flat_map(|g| vec![(digits(&g.value), g.ready_at); g.count as usize])
            .collect();
        let tokens = reference.marking[p].iter();
        let mut expected: Vec<_> =
            tokens.map(|(c, stamp)| (c.clone(), (*stamp > run.time()).then_some(*stamp))).collect();
        if place.queue == Queue::Any {
            found.sort_by(|a, b| a.partial_cmp(b).unwrap());
            expected.sort_by(|a, b| a.partial_cmp(b).unwrap());
        }
        assert_eq!(found, expected, "tokens of {}", place.name);
        let figures = run.place_stats(p, run.time());
        assert_eq!(figures.arrivals, reference.arrivals[p]);
        assert!(close(figures.waiting_time, reference.waiting_time[p]));
    }
}

fn compare_transitions(run: &Simulation, reference: &Reference) {
    let (mut timers, mut running, mut rates) = (BTreeMap::new(), Vec::new(), BTreeMap::new());
    for t in run.model.transition_indices() {
        let (transition, state) = (&run.model.transitions[t], &run.state.transitions[t]);
        for activity in run.activities(t, usize::MAX).iter().filter(|_| !transition.is_pooled()) {
            let element = element(run, t, &activity.binding);
            match transition.group() {
                Group::Hold => running.push((element, activity.ends)),
                _ => timers.entry(element).or_insert_with(Vec::new).push(activity.ends),
            }
        }
        for slot in state.weights.positive_indices().filter(|_| state.pool.rate > 0.0) {
            let share = state.weights.weight(slot) / state.weights.total();
            rates.insert(element(run, t, &state.candidates[slot].values), state.pool.rate * share);
        }
        assert!(close(run.transition_stats(t, run.time()).busy_time, reference.busy_time[t]));
    }
    let mut expected = reference.timers.clone();
    expected.retain(|_, timers| !timers.is_empty());
    assert_eq!(timers, expected, "timers");
    let mut expected: Vec<_> =
        reference.running.iter().map(|firing| (firing.element, firing.ends)).collect();
    expected.sort_by_key(|((t, _), _)| *t);
    assert_eq!(running, expected, "running firings");
    let expected = reference.rates();
    assert!(rates.keys().eq(expected.keys()), "rates {rates:?}, not {expected:?}");
    assert!(rates.iter().all(|(element, rate)| close(*rate, expected[element])), "rates");
}

/// The bindings that the engine would draw from, but for exponential timers.
fn conflict(run: &Simulation) -> BTreeMap<Element, f64> {
    let mut weights = BTreeMap::new();
    let Some(rank) = run.state.ranks.first() else { return weights };
    for t in run.state.ranks.trees[rank].positive_indices().map(|leaf| run.model.ranks[rank][leaf])
    {
        let state = &run.state.transitions[t];
        for slot in
            state.weights.positive_indices().filter(|_| !run.model.transitions[t].is_pooled())
        {
            weights.insert(
                element(run, t, &state.candidates[slot].values),
                state.weights.weight(slot).round(),
            );
        }
    }
    weights
}

/// Runs both interpreters in step, and returns the number of steps made.
fn follow(description: &RandomNet) -> u64 {
    let (mut run, mut reference) = (start(&description.net()), Reference::new(description));
    run.record_events(true);
    for _ in 0..MOVES {
        compare_markings(&run, &reference);
        compare_transitions(&run, &reference);
        let allowed = reference.conflict();
        assert_eq!(conflict(&run), allowed, "conflict");
        if !allowed.is_empty()
            || run.next_time() == Some(run.time())
            || reference.rates().is_empty()
        {
            match run.advance(f64::INFINITY).unwrap() {
                Advance::Stepped(t) => {
                    let fired = element(&run, t, &run.events()[0].binding);
                    assert!(allowed.contains_key(&fired));
                    reference.fire(fired);
                }
                Advance::Waited => {
                    assert_eq!(Some(run.time()), reference.next_time());
                    reference.wait_until(run.time());
                }
                _ => {
                    assert_eq!(reference.next_time(), None);
                    break;
                }
            }
        } else {
            force_exponential(&mut run, &mut reference);
        }
    }
    run.steps()
}

/// Fires an exponential binding as the user would, half-way to the next event or after one unit, so
/// that all times stay exact binary fractions.
fn force_exponential(run: &mut Simulation, reference: &mut Reference) {
    let wait = reference.next_time().map_or(1.0, |next| (next - run.time()) / 2.0);
    let choices = run.choices(usize::MAX).into_iter();
    let choices: Vec<_> =
        choices.filter(|choice| run.model.transitions[choice.transition].is_pooled()).collect();
    assert_eq!(choices.len(), reference.rates().len());
    if wait < 0.3 {
        // Let the next fixed event have its turn.
        let next = run.time() + 2.0 * wait;
        run.try_change(|state, model| state.skip_to(model, next)).unwrap();
        return reference.wait_until(next);
    }
    let choice = &choices[run.steps() as usize % choices.len()];
    let moment = run.time() + wait;
    let progress = run.fire(choice.transition, &choice.binding, Some(moment)).unwrap();
    assert_eq!(progress, Some(Advance::Stepped(choice.transition)));
    reference.wait_until(moment);
    reference.fire(element(run, choice.transition, &choice.binding));
}

#[test]
fn the_engine_agrees_with_the_reference_on_random_nets() {
    follow_all(|description| description);
}

#[test]
fn the_engine_agrees_with_the_reference_where_servers_are_shared() {
    follow_all(RandomNet::with_shared_servers);
}

fn follow_all(adapt: impl Fn(RandomNet) -> RandomNet) {
    let steps = Cell::new(0);
    for_random_nets(NETS, |description| steps.set(steps.get() + follow(&adapt(description))));
    let steps = steps.get();
    assert!(steps > 10 * u64::from(NETS), "the nets died too soon to show much: {steps} steps");
}

#[test]
fn a_checkpoint_and_a_run_in_slices_continue_alike() {
    let state = |run: &Simulation| {
        let places =
            run.model.place_indices().map(|p| (run.contents(p, 50), run.place_stats(p, 1e3)));
        (run.steps(), places.collect::<Vec<_>>())
    };
    for_random_nets(100, |description| {
        let mut whole = start(&description.net());
        let mut sliced = whole.clone();
        sliced.record_events(true);
        while whole.steps() < 50
            && matches!(whole.advance(20.0), Ok(Advance::Stepped(_) | Advance::Waited))
        {}
        for slice in 0..=80 {
            sliced = sliced.clone();
            let until = f64::from(slice) / 4.0;
            while sliced.steps() < 50
                && matches!(sliced.advance(until), Ok(Advance::Stepped(_) | Advance::Waited))
            {
            }
        }
        assert_eq!(state(&whole), state(&sliced));
    });
}
