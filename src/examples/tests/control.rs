//! Tests of the transport examples, and of the two ways of controlling one.

use super::run::{ByName, assert_near, example, play, start};
use crate::engine::Limits;
use crate::experiment::{self, Kind, Plan, Statistic, StatisticKey, ThreadUse};
use crate::net::{Net, Policy};
use crate::task::Progress;

/// Returns the 95 % confidence interval of the mean cost of a train's stay.
fn cost(yard: &Net) -> [f64; 2] {
    let limits = Limits { until: Some(4000.0), steps: None };
    let plan = Plan { limits, replications: 0..16, warm_up: 200.0, ..Plan::default() };
    let report = experiment::run(start(yard, &[], 1).model(), &plan, &Progress::default()).unwrap();
    assert!(report.statistics().iter().all(|(_, figure)| figure.is_ok()));
    let key = StatisticKey {
        kind: Kind::Monitor,
        name: "cost".into(),
        part: None,
        figure: Statistic::Mean,
    };
    let cost = report.get(&key).unwrap().unwrap();
    [-1.0, 1.0].map(|side| cost.mean + side * cost.ci95.unwrap())
}

#[test]
fn the_supervisor_runs_the_yard_more_cheaply_than_chance() {
    let mut yard = example("freight-yard.ron");
    let supervised = cost(&yard);
    yard.policy = Policy::Random;
    let random = cost(&yard);
    assert!(supervised[1] < random[0], "{supervised:?} is not below {random:?}");
}

#[test]
fn the_four_yards_obey_littles_law_and_give_the_same_figures_on_two_threads() {
    let run = start(&example("freight-yards.ron"), &[], 1);
    let limits = Limits { until: Some(40_000.0), steps: None };
    let plan = Plan { limits, warm_up: 5000.0, jobs: 2, ..Plan::default() };
    let (study, sharing) =
        experiment::run_partitioned(run.model(), &plan, &Progress::default()).unwrap();
    assert_eq!(sharing, ThreadUse::Parallel { parts: 4, threads: 2 });
    let (together, alone) =
        (study.report(), experiment::run(run.model(), &plan, &Progress::default()).unwrap());
    assert_eq!(together.statistics(), alone.statistics());

    let of_haul = |figure| {
        let key =
            StatisticKey { kind: Kind::Transition, name: "east.haul".into(), part: None, figure };
        together.get(&key).unwrap().unwrap().mean
    };
    assert_near(of_haul(Statistic::BusyTime) / of_haul(Statistic::Firings), 720.0 + 60.0, 12.0);
}

/// Returns the share of tasks that find all servers busy, by the Erlang B formula.
fn erlang_loss(servers: u32, load: f64) -> f64 {
    (1..=servers).fold(1.0, |loss, n| load * loss / (f64::from(n) + load * loss))
}

#[test]
fn tasks_are_passed_on_as_often_as_erlangs_loss_formula_says() {
    for (load, longs, usable) in [(1.0, "1.0", 2), (2.0, "0.0", 3)] {
        let overrides = [("load", &*format!("{load:?}")), ("longs", longs)];
        let mut run = start(&example("passing-tasks.ron"), &overrides, 1);
        play(&mut run, 60_000.0 / load, |_, _| {});
        let share = |name| run.throughput(name) / run.throughput("request");
        assert_near(share("pass_main"), erlang_loss(1, load), 0.015);
        assert_near(share("pass_side"), erlang_loss(2, load), 0.015);
        assert_near(share("refuse"), erlang_loss(usable, load), 0.015);
        let ends = ["use_main", "use_side", "use_loop", "refuse"];
        assert_near(ends.map(share).iter().sum(), 1.0, 1e-9);
    }
}
