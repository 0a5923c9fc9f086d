//! Tests the player with its thread, and what it shows.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use crate::drawing::Overlay;
use crate::engine::tests::{model, net, random_net};
use crate::engine::{self, InstanceIx, Model, Options, PlaceIx, Simulation, TransitionIx};
use crate::lang::Value;
use crate::net::{Move, Series};
use crate::playback::run::Run;
use crate::playback::{Halt, Player, Point, Quantity, Sequence, Speed, State};

const FIRST: TransitionIx = TransitionIx::new(0);

/// A player with a wall clock of its own.
struct Viewer {
    player: Player,
    now: f64,
}

impl Viewer {
    fn new(model: &Arc<Model>) -> Self {
        let mut viewer =
            Self { player: Player::new(Arc::clone(model), 7, || ()).unwrap(), now: 0.0 };
        viewer.settle();
        viewer
    }

    fn until(&mut self, mut done: impl FnMut(&Player) -> bool) {
        let start = Instant::now();
        while !done(&self.player) {
            assert!(start.elapsed() < Duration::from_secs(60), "waited in vain");
            self.now += 0.05;
            if !self.player.update(self.now) {
                std::thread::sleep(Duration::from_micros(200));
            }
        }
    }

    fn settle(&mut self) {
        self.until(|player| player.is_settled() && !player.is_playing());
    }

    fn state(&self) -> State {
        self.player.state().unwrap().clone()
    }

    /// Every picture shown until the run is at rest.
    fn frames_until_settled(&mut self) -> Vec<(f64, Overlay)> {
        let mut frames = Vec::new();
        self.until(|player| {
            frames.push((player.clock(), player.overlay(InstanceIx::TOP).unwrap()));
            player.is_settled() && !player.is_playing()
        });
        frames
    }
}

/// Forty jobs of three kinds through two random stages.
pub(super) fn workshop() -> Arc<Model> {
    model(&net(
        r#"declarations: "colset K = int with 1..3; var k : K;",
        places: [(name: "New", colour: "K", initial: "20`1 ++ 10`2 ++ 10`3"), (name: "Mid", colour: "K"), (name: "Done", colour: "K")],
        transitions: [(name: "a", timing: Rate("2.0")), (name: "b", timing: Hold("uniform(0.0, 3.0)"))]"#,
        "New>a:k | a>Mid:k | Mid>b:k | b>Done:k",
    ))
}

pub(super) fn endless() -> Arc<Model> {
    model(&net(r#"places: [(name: "P", initial: "1")], transitions: [(name: "t")]"#, "P>t | t>P"))
}

pub(super) fn everything(model: &Model) -> Vec<Quantity> {
    let places = model.place_indices().map(Quantity::Tokens);
    places.chain(model.transition_indices().map(Quantity::Firings)).collect()
}

#[test]
fn stepping_playing_and_flat_out_give_the_same_run() {
    let model = workshop();
    let outcome = |speed: Option<Speed>| {
        let mut viewer = Viewer::new(&model);
        viewer.player.set_plotted(everything(&model));
        viewer.player.set_speed(speed.unwrap_or(Speed::FLAT_OUT));
        while viewer.player.halt().is_none() {
            if speed.is_some() {
                viewer.player.play()
            } else {
                viewer.player.step()
            }
            viewer.settle();
        }
        (viewer.state(), viewer.player.snapshot().unwrap().curves.clone())
    };
    let stepped = outcome(None);
    assert_eq!((stepped.0.steps, stepped.0.places[2].count, stepped.1.len()), (80, 40, 5));
    for speed in [Speed::at(5), Speed::at(8), Speed::FLAT_OUT] {
        assert_eq!(outcome(Some(speed)), stepped, "{}", speed.label());
    }
}

#[test]
fn concurrent_steps_only_group_moves_and_take_no_token_before_it_has_arrived() {
    let mut concurrent_steps = 0;
    for seed in 0..60 {
        let Some(model) = engine::compile(&random_net(seed), &Options::default()).model else {
            continue;
        };
        let start = || Run::new(Arc::clone(&model), seed);
        let (Ok(mut played), Ok(mut plain)) = (start(), start()) else { continue };
        for _ in 0..20 {
            let mut counts: Vec<_> =
                played.state().places.iter().map(|place| place.count).collect();
            for taken in played.concurrent_step().iter().flat_map(|event| &event.taken) {
                counts[taken.place] =
                    counts[taken.place].checked_sub(taken.count).expect("a token to take");
            }
            if played.halt().is_some() {
                break;
            }
            while plain.state().moves < played.state().moves {
                assert!(plain.advance());
            }
            assert_eq!(plain.state(), played.state(), "net {seed}");
            concurrent_steps += 1;
        }
    }
    assert!(concurrent_steps > 200, "{concurrent_steps}");
}

#[test]
fn concurrent_firings_move_together_and_counts_change_as_tokens_leave_and_arrive() {
    let places = r#"places: [(name: "A", initial: "1"), (name: "B", initial: "1"), (name: "C"), (name: "D")]"#;
    let fields = format!(r#"{places}, transitions: [(name: "a"), (name: "b"), (name: "join")]"#);
    let mut viewer = Viewer::new(&model(&net(&fields, "A>a | a>C | B>b | b>D | C>join | D>join")));
    viewer.player.play();
    let in_places =
        |overlay: &Overlay| overlay.tokens.values().map(|tokens| tokens.count).sum::<u64>();
    let mut seen: Vec<_> = viewer
        .frames_until_settled()
        .iter()
        .map(|(_, o)| (in_places(o), o.moving_tokens.len()))
        .collect();
    seen.dedup();
    assert_eq!(seen, [(2, 0), (0, 2), (2, 0), (0, 2), (0, 0)]);
    assert_eq!(viewer.player.halt(), Some(&Halt::Dead));
}

#[test]
fn a_held_token_waits_inside_while_the_clock_runs_whatever_the_time_scale() {
    for delay in [1e-9, 10.0, 1e12] {
        let transitions = format!(r#"transitions: [(name: "t", timing: Hold("{delay:.9}"))]"#);
        let fields = format!(r#"places: [(name: "A", initial: "1"), (name: "B")], {transitions}"#);
        let mut viewer = Viewer::new(&model(&net(&fields, "A>t | t>B")));
        viewer.player.play();
        let frames_until_settled = viewer.frames_until_settled();
        let waiting: Vec<_> = frames_until_settled
            .iter()
            .filter(|(clock, _)| 0.0 < *clock && *clock < delay)
            .collect();
        assert!((10..20).contains(&waiting.len()), "{delay}: {}", waiting.len());
        for (clock, overlay) in waiting {
            let activity = overlay.transitions.values().next().unwrap();
            assert_eq!((activity.held.count, overlay.tokens.len()), (1, 0));
            assert!((f64::from(activity.running[0].progress) - clock / delay).abs() < 1e-6);
        }
    }
}

#[test]
fn a_colour_chosen_late_has_its_whole_past_with_the_users_picks() {
    let model = workshop();
    let colour =
        Quantity::of(&model, &Series { place: "New".into(), colour: Some("3".into()) }).unwrap();
    assert_eq!(colour, Quantity::TokensOf(PlaceIx::new(0), Value::Int(3)));
    let curve = |early: bool| {
        let mut viewer = Viewer::new(&model);
        viewer.player.set_plotted(if early { vec![colour.clone()] } else { Vec::new() });
        viewer.player.fire(FIRST, Some([Value::Int(3)].into_iter().collect()));
        viewer.player.step();
        viewer.player.step();
        viewer.player.fire(FIRST, None);
        viewer.player.set_speed(Speed::FLAT_OUT);
        viewer.player.play();
        viewer.settle();
        viewer.player.set_plotted(vec![colour.clone()]);
        let curve = |player: &Player| player.snapshot().unwrap().curve(&colour).cloned();
        viewer.until(|player| curve(player).is_some_and(|curve| curve.known_until.is_none()));
        curve(&viewer.player).unwrap()
    };
    let early = curve(true);
    assert_eq!(early.track.buckets(), 10);
    assert_eq!(curve(false), early);
}

#[test]
fn a_run_going_flat_out_obeys_pause_and_reset() {
    let mut viewer = Viewer::new(&endless());
    viewer.player.set_speed(Speed::FLAT_OUT);
    viewer.player.play();
    viewer.until(|player| player.steps() > 100);
    viewer.player.pause();
    viewer.settle();
    let paused = viewer.player.steps();
    viewer.player.step();
    viewer.settle();
    assert_eq!(viewer.player.steps(), paused + 1);

    viewer.player.play();
    viewer.until(|player| player.steps() > paused + 100);
    viewer.player.reset();
    viewer.settle();
    assert_eq!(viewer.player.steps(), 0);
}

#[test]
fn no_answer_is_lost_while_the_window_is_not_looking_and_each_wakes_it_once() {
    let wakes = Arc::new(AtomicU64::new(0));
    let count = Arc::clone(&wakes);
    let wake = move || _ = count.fetch_add(1, Ordering::SeqCst);
    let mut viewer = Viewer { player: Player::new(endless(), 1, wake).unwrap(), now: 0.0 };
    (0..50).for_each(|_| viewer.player.step());
    viewer.settle();
    assert_eq!(viewer.player.steps(), 50);
    viewer.until(|_| wakes.load(Ordering::SeqCst) == 51);
}

#[test]
fn a_panic_ends_the_run_and_not_the_thread() {
    let mut viewer = Viewer::new(&endless());
    viewer.player.crash();
    viewer.settle();
    assert_eq!(viewer.player.halt(), Some(&Halt::Crash("asked to".into())));
    viewer.player.reset();
    viewer.player.step();
    viewer.settle();
    assert_eq!((viewer.player.steps(), viewer.player.halt()), (1, None));
}

#[test]
fn reals_are_shortened_for_the_eye_and_nothing_else_is() {
    let brief = crate::text::shorten_reals;
    assert_eq!(brief("{born=8.186636905,size=12345678}"), "{born=8.19,size=12345678}");
    assert_eq!(brief(r#"("a\"3.1415926",-0.123456,2.0)"#), r#"("a\"3.1415926",-0.123,2.0)"#);
}

#[test]
fn tokens_travel_into_an_instance_and_out_to_its_socket() {
    let fields = r#"places: [(name: "A", initial: "1"), (name: "B")],
        instances: [(name: "m", module: "M", sockets: {"In": "A", "Out": "B"})],
        modules: [(name: "M", places: [(name: "In", port: In), (name: "Out", port: Out)],
            transitions: [(name: "t")], arcs: [(from: "In", to: "t"), (from: "t", to: "Out")])]"#;
    let net = crate::formats::read(format!("Net(format: 1, {fields})").as_bytes()).unwrap().net;
    let mut viewer = Viewer::new(&model(&net));
    viewer.player.play();
    let seen: Vec<_> = viewer
        .frames_until_settled()
        .into_iter()
        .flat_map(|(_, shown)| shown.moving_tokens)
        .collect();
    let instance = *net.top.instances.keys().next().unwrap();
    for (&socket, inward) in net.top.places.keys().zip([true, false]) {
        let way = crate::drawing::Connector::Link { instance, socket };
        let along: Vec<_> =
            seen.iter().filter(|t| t.connector == way).map(|t| t.fraction).collect();
        assert_eq!(along[0] < along[along.len() - 1], inward);
    }
}

/// `bake` holds its token for 5, and the timer of `tick` is almost surely drawn to run out sooner.
fn oven() -> Arc<Model> {
    model(&net(
        r#"places: [(name: "Dough", initial: "1"), (name: "Bread"), (name: "Clock", initial: "1")],
        transitions: [(name: "bake", timing: Hold("5")), (name: "eat"), (name: "tick", timing: Rate("100.0"))]"#,
        "Dough>bake | bake>Bread | Bread>eat | Clock>tick",
    ))
}

#[test]
fn queued_picks_wait_for_a_named_firing_as_the_engine_does() {
    let model = oven();
    let firings = Move::parse_sequence("bake, eat, eat").unwrap();
    let start = Simulation::new(Arc::clone(&model), 7).unwrap();
    let sequence = Sequence::resolve(&start, &firings, false);
    assert!(sequence.refusal.unwrap().to_string().contains("Bread is empty"));
    assert_eq!((sequence.end.steps(), sequence.end.time()), (2, 5.0));

    let mut viewer = Viewer::new(&model);
    viewer.player.enqueue(&sequence.picks);
    viewer.until(|player| player.queued() == 0 && player.is_settled());
    let state = viewer.state();
    let marking: Vec<_> = state.places.iter().map(|place| place.count).collect();
    assert_eq!((state.steps, state.time, marking), (2, 5.0, vec![0, 0, 1]));
    viewer.player.seek(Point::Time(4.0));
    viewer.settle();
    assert_eq!((viewer.state().steps, viewer.state().time), (1, 0.0));

    viewer.player.enqueue(&sequence.picks[1..]);
    viewer.player.pause();
    viewer.settle();
    assert_eq!((viewer.player.queued(), viewer.state().steps), (0, 1));
}
