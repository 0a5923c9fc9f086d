//! The benchmarks of long runs in the window. The window gets a process of its own, so that its
//! memory and processor time are separate from those of other benchmarks.

use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use super::engine::beside;
use super::row::{Measurement, Row};
use super::{Bench, Outcome, machine, nets};
use crate::app::bench::Driver;
use crate::engine::{Options, Simulation, compile};
use crate::playback::{Point, Run};

const NETS: [(&str, &str); 2] = [
    ("five philosophers", nets::PHILOSOPHERS),
    ("immigration and death", nets::IMMIGRATION_AND_DEATH),
];
/// A run makes as many steps as the command line does in this many seconds.
const SECONDS: f64 = 3.0;

pub fn speed(bench: &Bench) -> Outcome<Vec<Row>> {
    let row = |(name, net)| {
        let command_line = bench.simulate("flat-out", net)?.calibrated("--steps")?;
        let steps = (command_line.speed()? * SECONDS) as u64;
        let window = || run(bench, net, steps).map(|run| run.steps / run.time.as_secs_f64());
        let work = format!("Flat out in the window, plots on: {name}");
        beside(&work, window, ("the command line", || command_line.speed()), 0.5)
    };
    NETS.into_iter().map(row).collect()
}

pub fn memory(bench: &Bench) -> Outcome<Vec<Row>> {
    let row = |(name, net)| {
        let peak = run(bench, net, 100_000_000)?.peak_bytes;
        let peak = Measurement::Bytes(peak.ok_or("peak memory is measured on Linux only")?);
        let work = format!("Peak memory over 100 million steps in the window: {name}");
        Ok(Row::under(work, peak, Measurement::Bytes(300_000_000)))
    };
    NETS.into_iter().map(row).collect()
}

/// Times the worst jumps: to the move before a checkpoint, which is furthest from the previous one.
pub fn going_back(_: &Bench) -> Outcome<Vec<Row>> {
    let net = crate::formats::read(nets::PHILOSOPHERS.as_bytes())?.net;
    let model = compile(&net, &Options::default()).model.ok_or("the net has errors")?;
    let mut run = Run::new(model, Simulation::DEFAULT_SEED)?;
    run.run_steps(10_000_000, u64::MAX);
    let jumps = (1..=run.length() >> 18).rev().map(|checkpoint| {
        let began = Instant::now();
        run.seek(Point::Move((checkpoint << 18) - 1));
        began.elapsed()
    });
    let longest = Measurement::Time(jumps.max().ok_or("the run ended early")?);
    let work = "Going back in ten million steps of five philosophers: longest jump";
    Ok(vec![Row::under(work, longest, Measurement::Time(Duration::from_millis(100)))])
}

struct Measured {
    steps: f64,
    /// The processor time of all threads, or the wall time where the system does not tell.
    time: Duration,
    peak_bytes: Option<u64>,
}

fn run(bench: &Bench, net: &str, steps: u64) -> Outcome<Measured> {
    let file = bench.folder.path().join("window.ron");
    std::fs::write(&file, net)?;
    let mut command = Command::new(std::env::current_exe()?);
    command.args(["bench", "--play-steps", &steps.to_string(), "--play"]).arg(file);
    let (start, before) = (Instant::now(), machine::time_of_children());
    let ended = command.output()?;
    let time = machine::time_of_children().zip(before).map(|(after, before)| after - before);
    if !ended.status.success() {
        let told = String::from_utf8_lossy(&ended.stderr);
        return Err(format!("{command:?} failed: {told}").into());
    }
    let (steps, peak_bytes) = serde_json::from_slice(&ended.stdout)?;
    Ok(Measured { steps, time: time.unwrap_or(start.elapsed()), peak_bytes })
}

/// Runs in the child: plays at least `steps` steps, and prints their number and the peak memory.
pub fn play(file: &Path, steps: u64) -> Outcome<()> {
    let mut driver = Driver::open(file)?;
    driver.enter_play_mode()?;
    driver.play(true);
    driver.wait_until(|driver| {
        driver.player().is_none_or(|player| player.steps() >= steps || !player.is_playing())
    })?;
    driver.pause()?;
    let run = driver.player().and_then(|player| player.snapshot());
    let run = run.filter(|run| run.state.steps >= steps && !run.curves.is_empty());
    let made = run.ok_or("the run ended early, or was not plotted")?.state.steps;
    println!("{}", serde_json::to_string(&(made, machine::peak_bytes()))?);
    Ok(())
}
