//! Tests that a track stays accurate in bounded memory.

use rand::{RngExt, SeedableRng};

use crate::lang::Random;
use crate::playback::track::Track;

#[test]
fn a_short_run_is_plotted_exactly() {
    let mut track = Track::new(2, Track::FINE);
    for (at, value) in [(1.0, 3), (2.5, 3), (4.0, 0)] {
        track.record(at, value);
    }
    let corners = [[0.0, 2.0], [1.0, 2.0], [1.0, 3.0], [4.0, 3.0], [4.0, 0.0], [5.0, 0.0]];
    assert_eq!(track.steps(0.0..=5.0, 500), corners);
    assert_eq!(track.steps(2.0..=3.0, 500), [[2.0, 3.0], [3.0, 3.0]]);
    assert_eq!([0.5, 1.0, 3.9, 4.0].map(|at| track.value_at(at)), [2.0, 3.0, 3.0, 0.0]);
}

#[test]
fn a_long_run_keeps_its_spikes_in_bounded_memory_at_any_time_scale() {
    for (scale, capacity) in [(1e-12, 64), (1.0, Track::FINE), (1e15, Track::COARSEST)] {
        let mut random = Random::seed_from_u64(3);
        let mut track = Track::new(50, capacity);
        let mut at = 0.0;
        let mut value = 0;
        let mut spike_at = 0.0;
        for step in 0..100_000 {
            at += scale * random.random::<f64>();
            value = match step {
                31_337 => 1000,
                77_777 => 0,
                _ => random.random_range(40..60),
            };
            spike_at = if value == 1000 { at } else { spike_at };
            track.record(at, value);
            assert!(track.buckets() <= capacity);
        }
        let points = track.steps(0.0..=at, 300);
        assert!(points.len() <= 4 * 301 + 2);
        assert!(points.is_sorted_by(|a, b| a[0] <= b[0]));
        let peak = points.iter().find(|point| point[1] == 1000.0).expect("the spike");
        assert!((peak[0] - spike_at).abs() <= at * (4.0 / capacity as f64 + 1.0 / 300.0));
        assert!(points.iter().any(|point| point[1] == 0.0));
        assert_eq!(points.last(), Some(&[at, value as f64]));
    }
}

#[test]
fn changes_at_one_instant_share_a_bucket_and_keep_their_peak() {
    let mut track = Track::new(0, 8);
    (1..=1000).chain([0]).for_each(|value| track.record(0.0, value));
    assert_eq!(track.buckets(), 1);
    assert!(track.steps(0.0..=1.0, 10).contains(&[0.0, 1000.0]));
}

#[test]
fn the_rate_follows_a_change_of_pace() {
    let mut track = Track::new(0, 256);
    let times = (1..=4000).map(|i| f64::from(i) / 4.0).chain((1001..=2000).map(f64::from));
    times.zip(1..).for_each(|(at, total)| track.record(at, total));
    for (at, rate) in
        [(0.0, 4.0), (20.0, 4.0), (60.0, 4.0), (500.0, 4.0), (1050.0, 2.5), (2000.0, 1.0)]
    {
        assert!((track.rate_at(at, 100.0) - rate).abs() < 0.05, "{at}");
    }
}

#[test]
fn the_mean_survives_coarsening_and_going_back() {
    // The count is 4 for the last quarter of each unit of time.
    let mut track = Track::new(0, 16);
    for unit in (0..1000).map(f64::from) {
        track.record(unit + 0.75, 4);
        track.record(unit + 1.0, 0);
    }
    assert_eq!([1000.0, 2000.0].map(|at| track.mean_at(at)), [1.0, 0.5]);
    track.truncate(500.0, 3);
    assert!((track.mean_at(1000.0) - 2.0).abs() < 0.01);
}
