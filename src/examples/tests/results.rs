//! Each example reproduces the result of its source. Margins are at least four standard errors.

use super::run::{ByName, assert_near, example, play, played, start};
use crate::analysis::{Budget, ModelPair, StateSpace};
use crate::engine::{Options, Stop};
use crate::task::Progress;

#[test]
fn the_traffic_light_lights_one_lamp_at_a_time_in_a_cycle_of_ten() {
    let mut changes = Vec::new();
    let run = played("traffic-light.ron", 100.0, |run, name| {
        assert_eq!(run.total(&["Red", "Amber", "Green"]), 1);
        changes.push(format!("{name} at {}", run.time()));
    });
    let cycle = ["turn_green at 5", "turn_amber at 9", "turn_red at 10", "turn_green at 15"];
    assert_eq!(changes[..4], cycle);
    assert_eq!(["Red", "Green", "Amber"].map(|lamp| run.mean(lamp)), [0.5, 0.4, 0.1]);
}

#[test]
fn the_critical_sections_exclude_each_other_and_share_the_time() {
    let run = played("mutual-exclusion.ron", 100_000.0, |run, _| {
        assert_eq!(run.total(&["Critical1", "Critical2", "Semaphore"]), 1);
    });
    // The earlier of two entries comes after 20 on average, and leaving takes 30.
    assert_near(run.mean("Semaphore"), 0.4, 0.025);
    assert_near(run.throughput("enter1"), 0.01, 0.0011);
    assert_near(run.throughput("enter2"), 0.01, 0.0011);
}

#[test]
fn the_pipeline_is_safe_and_no_register_is_both_full_and_empty() {
    let mut overlapped = false;
    let run = played("pipeline.ron", 20_000.0, |run, _| {
        assert_eq!(run.total(&["OutputEmptyA", "BusyA", "OutputFullA", "Passing"]), 1);
        assert_eq!(run.total(&["InputEmptyB", "Passing", "InputFullB", "BusyB"]), 1);
        assert_eq!(run.total(&["OutputEmptyB", "BusyB", "OutputFullB", "Unloading"]), 1);
        overlapped |= run.total(&["BusyA", "BusyB"]) == 2;
    });
    assert!(overlapped);
    for place in run.model().place_indices() {
        assert_eq!(run.place_stats(place, run.time()).max, 1);
    }
}

#[test]
fn the_queue_follows_the_formulas_for_one_server() {
    for (overrides, load, margin) in [(&[][..], 0.8, 2.1), (&[("load", "0.5")], 0.5, 0.21)] {
        let mut run = start(&example("queue.ron"), overrides, 1);
        play(&mut run, 6_000.0, |_, _| {});
        assert_near(run.mean("Busy"), load, 0.07);
        assert_near(run.mean("Waiting"), load * load / (1.0 - load), margin);
    }
}

/// An attempt lasts 10 if it succeeds and 15 if not, so 10.5 on average.
const ATTEMPTS_PER_TIME: f64 = 1.0 / 10.5;

#[test]
fn an_inhibited_timeout_runs_to_its_end_and_retries_only_losses() {
    let run = played("timeout-inhibitor.ron", 10_000.0, |_, _| {});
    let [sent, lost, retried] = ["send", "lose", "retry"].map(|t| run.transition(t).firings as f64);
    assert_near(run.throughput("send"), ATTEMPTS_PER_TIME, 0.002);
    assert_near(lost / sent, 0.1, 0.04);
    assert_near(retried, lost, 1.0);
    assert_near(run.transition("count_down").busy_time / sent, 15.0, 0.03);
    assert_near(run.average_wait("Acknowledged"), 5.0, 0.01);
}

#[test]
fn an_interrupted_timeout_stops_with_the_acknowledgement() {
    let run = played("timeout-interrupt.ron", 10_000.0, |run, _| {
        assert!(run.in_progress("count_down") <= 1);
    });
    let [sent, cancelled] = ["send", "cancel"].map(|t| run.transition(t).firings);
    assert_near(run.throughput("send"), ATTEMPTS_PER_TIME, 0.002);
    assert_near(cancelled as f64 / sent as f64, 0.9, 0.04);
    assert_eq!(run.transition("count_down").busy_time, 10_000.0);
    assert_eq!(run.place("TimerSet").arrivals, sent + cancelled);
    assert_eq!(run.place("Acknowledged").waiting_time, 0.0);
}

#[test]
fn the_philosophers_match_their_markov_chain() {
    let run = played("philosophers.ron", 8_000.0, |run, _| {
        assert_eq!(run.total(&["Forks"]) + 2 * run.in_progress("eat"), 5);
    });
    assert_near(run.throughput("eat"), 0.61407, 0.025);
    assert_near(run.average_wait("Hungry"), 1.1424, 0.16);
    assert_near(1.0 - run.mean("Forks") / 5.0, 0.49126, 0.027);
}

#[test]
fn the_hasty_philosophers_deadlock_only_with_a_left_fork_each() {
    let subject = ModelPair::new(&example("hasty-philosophers.ron"), &Options::default()).unwrap();
    let mut space = StateSpace::new(&subject, &Progress::default()).unwrap();
    space.explore(Budget::default(), &Progress::default()).unwrap();
    // The right-hand neighbour of an eater must be thinking, which gives (1 + √2)⁵ + (1 − √2)⁵.
    assert_eq!((space.states(), space.dead()), (82, 1));
    let path = space.path(space.first_dead().unwrap()).unwrap();
    let names = path.iter().map(|(step, _)| &subject.timed.transitions[step.transition].name);
    assert_eq!(names.collect::<Vec<_>>(), ["take_left"; 5]);
}

#[test]
fn the_job_classes_match_their_markov_chains_with_and_without_weights() {
    let weighted = example("job-classes.ron");
    let mut even = weighted.clone();
    for id in weighted.top.transitions.keys() {
        even.top.transitions.get_mut(id).unwrap().weight.clear();
    }
    for (net, a, b) in [(weighted, 0.17085, 0.24107), (even, 0.18665, 0.21752)] {
        let mut run = start(&net, &[], 1);
        play(&mut run, 25_000.0, |_, _| {});
        assert_near(run.throughput("run_a"), a, 0.011);
        assert_near(run.throughput("run_b"), b, 0.014);
    }
}

#[test]
fn rabbits_and_foxes_circle_their_equilibrium() {
    // A peak counts once the population has also been low, so that noise makes none.
    let mut peaks = Vec::new();
    let mut low = [true; 2];
    let run = played("predator-prey.ron", 17.0, |run, _| {
        for (low, (species, centre)) in low.iter_mut().zip([("Rabbits", 120), ("Foxes", 200)]) {
            let count = run.total(&[species]);
            if *low && count > centre * 5 / 4 {
                peaks.push(species);
                *low = false;
            }
            *low |= count < centre * 4 / 5;
        }
    });
    assert_eq!(peaks[..4], ["Rabbits", "Foxes", "Rabbits", "Foxes"]);
    // Volterra's law: over whole cycles, of about 8, the means are those of the equilibrium.
    assert_near(run.mean("Rabbits"), 0.6 / 0.005, 45.0);
    assert_near(run.mean("Foxes"), 1.0 / 0.005, 55.0);
}

#[test]
fn without_foxes_the_rabbits_fill_the_meadow_and_the_run_ends() {
    let mut run = start(&example("predator-prey.ron"), &[("death_rate", "50.0")], 1);
    assert_eq!(play(&mut run, 1_000.0, |_, _| {}), Stop::Dead);
    assert_eq!((run.total(&["Rabbits"]), run.total(&["Foxes"])), (2000, 0));
}

#[test]
fn the_alternating_bit_protocol_gives_four_one_and_six() {
    let (mut sent, mut lost, mut accepted) = (0.0, 0.0, 0);
    let (mut to_loss, mut to_resend) = (Vec::new(), Vec::new());
    let run = played("alternating-bit.ron", 15_000.0, |run, name| {
        let now = run.time();
        assert_eq!(now.fract(), 0.0);
        match name.trim_end_matches(['0', '1']) {
            "send" => sent = now,
            "resend" => {
                to_resend.push((now - lost) as u64);
                sent = now;
            }
            "lose_message" | "lose_ack" => {
                to_loss.push((now - sent) as u64);
                lost = now;
            }
            "accept" => {
                assert_eq!(name, ["accept0", "accept1"][accepted % 2]);
                accepted += 1;
            }
            _ => {}
        }
    });
    assert_eq!(to_loss.iter().max(), Some(&4));
    assert_eq!((to_resend.iter().min(), to_resend.iter().max()), (Some(&1), Some(&6)));
    assert_near(run.throughput("send0"), 0.0276, 0.004);
    // No message is skipped or accepted twice.
    let messages = run.transition("send0").firings + run.transition("send1").firings;
    assert!((messages - 1..=messages).contains(&(accepted as u64)));
}

#[test]
fn each_station_in_tandem_is_a_queue_with_one_server() {
    let (run, load) = (played("tandem.ron", 12_000.0, |_, _| {}), 0.6);
    for station in ["wash", "dry"] {
        assert_near(run.mean(&format!("{station}.Busy")), load, 0.04);
        assert_near(run.mean(&format!("{station}.Waiting")), load * load / (1.0 - load), 0.3);
        assert_near(run.throughput(&format!("{station}.finish")), load, 0.03);
    }
    assert_ne!(run.mean("wash.Busy"), run.mean("dry.Busy"));
}
