//! The benchmarks of the command line.

use std::path::Path;
use std::time::Duration;

use super::row::{Baseline, Measurement, Row, Target};
use super::simulate::Simulate;
use super::{Bench, Outcome, nets};

/// Each measurement is the best of this many rounds.
const ROUNDS: usize = 3;
const RING: usize = 100_000;

/// Measures two speeds alternately, so that a drift in the machine's speed affects both.
pub fn beside(
    work: &str,
    own: impl Fn() -> Outcome<f64>,
    (name, other): (&str, impl Fn() -> Outcome<f64>),
    at_least: f64,
) -> Outcome<Row> {
    let (mut best, mut baseline) = (0.0_f64, Outcome::Ok(0.0));
    for _ in 0..ROUNDS {
        best = best.max(own()?);
        baseline = baseline.and_then(|best| Ok(other()?.max(best)));
    }
    Ok(Row {
        work: work.into(),
        figure: Measurement::FiringsPerSecond(best),
        baseline: match baseline {
            Ok(speed) => Baseline::Measured(name.into(), Measurement::FiringsPerSecond(speed)),
            Err(why) => Baseline::Missing(format!("{name} was not measured: {why}")),
        },
        target: Target::RatioAtLeast(at_least),
    })
}

pub fn immigration(bench: &Bench) -> Outcome<Vec<Row>> {
    let run = bench.simulate("immigration", nets::IMMIGRATION_AND_DEATH)?.calibrated("--steps")?;
    let rebop = ("rebop's run-time interface", || bench.peers.rust("rebop-dense", "immdeath"));
    Ok(vec![beside("Immigration and death", || run.speed(), rebop, 0.5)?])
}

pub fn ring(bench: &Bench) -> Outcome<Vec<Row>> {
    let run = bench.simulate("ring", &nets::ring(RING))?.with("--steps", 20_000_000);
    let tree = ("a bare sum tree", || bench.peers.rust("ref-sumtree", &format!("ring{RING}")));
    let work = "Mass-action ring of 100,000 places: 20 million firings, loading included";
    Ok(vec![beside(work, || run.speed(), tree, 0.5)?])
}

pub fn loading(bench: &Bench) -> Outcome<Vec<Row>> {
    let run = bench.simulate("ring", &nets::ring(RING))?.with("--steps", 1);
    let mut best = Duration::MAX;
    for _ in 0..ROUNDS {
        best = best.min(run.run(1)?.processor_time);
    }
    let work = "Reading, compiling and reporting that ring";
    Ok(vec![Row::under(work, Measurement::Time(best), Measurement::Time(Duration::from_secs(1)))])
}

pub fn philosophers(bench: &Bench) -> Outcome<Vec<Row>> {
    let table = bench.simulate("philosophers", nets::PHILOSOPHERS)?;
    let few = table.calibrated("--steps")?;
    let many = table.with("--set", "n=1000").calibrated("--steps")?;
    let simpy = ("SimPy", || bench.peers.python("simpy", "phil5"));
    Ok(vec![
        beside("Coloured timed philosophers, 5", || few.speed(), simpy, 10.0)?,
        beside("The same with 1,000", || many.speed(), ("with 5", || few.speed()), 0.5)?,
    ])
}

pub fn queue(bench: &Bench) -> Outcome<Vec<Row>> {
    let row = |(order, kind): (&str, &str)| {
        let short = bench.simulate("short", &nets::queue(10, order))?.calibrated("--steps")?;
        let long = bench.simulate("long", &nets::queue(100_000, order))?.calibrated("--steps")?;
        let work = format!("{kind} queue holding 100,000 coloured tokens");
        beside(&work, || long.speed(), ("holding 10", || short.speed()), 0.5)
    };
    [("Fifo", "A first-in, first-out"), ("Any", "An unordered")].into_iter().map(row).collect()
}

pub fn replications(bench: &Bench) -> Outcome<Vec<Row>> {
    let study = bench.simulate("philosophers", nets::PHILOSOPHERS)?.with("--replications", 32);
    on_two_cores("Replications on two cores", &study.calibrated("--steps")?, 1.8)
}

pub fn parts(_: &Bench) -> Outcome<Vec<Row>> {
    let net = Path::new(env!("CARGO_MANIFEST_DIR")).join("nets/freight-yards.ron");
    let run = Simulate::new(&net).calibrated("--until")?;
    on_two_cores("One run of the freight yards on two cores", &run, 1.4)
}

/// Compares two threads with one in wall time. Fails if the threads change the output.
fn on_two_cores(work: &str, run: &Simulate, at_least: f64) -> Outcome<Vec<Row>> {
    let expected = run.run(1)?.output;
    let speed = |threads| match run.run(threads)? {
        run if run.output == expected => Ok(run.firings_per(run.wall_time)),
        _ => Err(format!("the output with --jobs {threads} differs from one thread's").into()),
    };
    Ok(vec![beside(work, || speed(2), ("one core", || speed(1)), at_least)?])
}

/// Measures peak memory on the queue net, whose colours never repeat.
pub fn memory(bench: &Bench) -> Outcome<Vec<Row>> {
    let run = bench.simulate("short", &nets::queue(10, "Any"))?;
    let peak = |steps: u64| -> Outcome<Measurement> {
        let bytes = run.with("--steps", steps).run(1)?.peak_bytes;
        Ok(Measurement::Bytes(bytes.ok_or("peak memory is measured on Linux only")?))
    };
    Ok(vec![Row {
        work: "Peak memory over 100 million steps on the command line".into(),
        baseline: Baseline::Measured("over 1 million".into(), peak(1_000_000)?),
        figure: peak(100_000_000)?,
        target: Target::RatioAtMost(1.1),
    }])
}
