//! The benchmarks of the window's frame times for a net of 5,000 nodes.

use std::time::Duration;

use super::row::{Baseline, Measurement, Row, Target};
use super::{Bench, Outcome};
use crate::app::bench::{Driver, Timings, Zoom, factory};

const NODES: usize = 5000;
const FRAME: Measurement = Measurement::Time(Duration::from_millis(8));
/// A longer frame misses a refresh of the screen.
const REFRESH: Measurement = Measurement::Time(Duration::from_millis(16));
/// A longer wait for an answer is noticeable.
const AT_ONCE: Measurement = Measurement::Time(Duration::from_millis(100));
/// At 35 % most labels are in view; below that they are left out.
const ZOOMS: [(Zoom, &str); 3] =
    [(Zoom::Fitted, "fitted"), (Zoom::Percent(35), "at 35 %"), (Zoom::Percent(100), "at 100 %")];

pub fn dragging(bench: &Bench) -> Outcome<Vec<Row>> {
    let mut driver = open(bench)?;
    let mut rows = at_each_zoom(&mut driver, "dragging one node", |driver| driver.drag(1))?;
    rows.extend(at_each_zoom(&mut driver, "dragging 500 nodes", |driver| driver.drag(500))?);
    Ok(rows)
}

pub fn playing(bench: &Bench) -> Outcome<Vec<Row>> {
    let mut driver = open(bench)?;
    driver.enter_play_mode()?;
    // This skips the start, where every loop does the same.
    driver.run_to(20_000)?;
    let mut rows = at_each_zoom(&mut driver, "animated", |driver| driver.watch(false))?;
    rows.extend(at_each_zoom(&mut driver, "flat out", |driver| driver.watch(true))?);
    Ok(rows)
}

pub fn plotting(bench: &Bench) -> Outcome<Vec<Row>> {
    let mut driver = open(bench)?;
    driver.enter_play_mode()?;
    driver.run_to(10_000_000)?;
    at_each_zoom(&mut driver, "flat out with ten million steps plotted", |driver| {
        driver.watch(true)
    })
}

pub fn typing(bench: &Bench) -> Outcome<Vec<Row>> {
    let mut driver = open(bench)?;
    let mut rows = Vec::new();
    for (zoom, seen) in [ZOOMS[0], ZOOMS[2]] {
        driver.zoom(zoom)?;
        let (frames, verdicts) = driver.retype_inscription("1`x ++ 0`bolt ++ 0`nut")?;
        let work = format!("Typing an inscription among 5,000 nodes, {seen}");
        rows.push(row(format!("{work}: longest frame"), &frames, 100, REFRESH));
        rows.push(row(format!("{work}: longest wait for diagnostics"), &verdicts, 100, AT_ONCE));
    }
    Ok(rows)
}

fn open(bench: &Bench) -> Outcome<Driver> {
    let file = bench.folder.path().join("factory.ron");
    crate::formats::save(&factory(NODES), &file)?;
    Driver::open(&file)
}

fn at_each_zoom(
    driver: &mut Driver,
    doing: &str,
    act: impl Fn(&mut Driver) -> Outcome<Timings>,
) -> Outcome<Vec<Row>> {
    let measure = |(zoom, seen)| {
        driver.zoom(zoom)?;
        let work = format!("A frame of 5,000 nodes, {doing}, {seen}: 99th percentile");
        Ok(row(work, &act(driver)?, 99, FRAME))
    };
    ZOOMS.into_iter().map(measure).collect()
}

fn row(work: String, timings: &Timings, percentile: usize, bound: Measurement) -> Row {
    Row {
        work,
        figure: Measurement::Time(timings.percentile(percentile)),
        baseline: Baseline::Measured("median".into(), Measurement::Time(timings.percentile(50))),
        target: Target::Under(bound),
    }
}
