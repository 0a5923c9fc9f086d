//! `tokenplay bench`: measures the program beside its peers, and prints the table of
//! docs/performance.md.

mod engine;
mod frames;
mod machine;
mod nets;
mod peers;
mod row;
mod simulate;
mod window;

use std::error::Error;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;

use peers::Peers;
use row::Row;
use simulate::Simulate;

type Outcome<T> = Result<T, Box<dyn Error>>;

/// A name for the command line, and the way to measure its rows.
type Benchmark = (&'static str, fn(&Bench) -> Outcome<Vec<Row>>);

/// The benchmarks, in the order of the table.
const BENCHMARKS: &[Benchmark] = &[
    ("immigration", engine::immigration),
    ("ring", engine::ring),
    ("loading", engine::loading),
    ("philosophers", engine::philosophers),
    ("queue", engine::queue),
    ("replications", engine::replications),
    ("parts", engine::parts),
    ("memory", engine::memory),
    ("window", window::speed),
    ("window-memory", window::memory),
    ("going-back", window::going_back),
    ("dragging", frames::dragging),
    ("playing", frames::playing),
    ("plotting", frames::plotting),
    ("typing", frames::typing),
];

/// Measure Tokenplay beside its peers, and print the results as a Markdown table.
#[derive(Parser)]
#[command(name = "tokenplay bench", bin_name = "tokenplay bench")]
struct Arguments {
    /// The benchmarks to run [default: all]
    #[arg(value_name = "NAME", value_parser = BENCHMARKS.iter().map(|b| b.0).collect::<Vec<_>>())]
    names: Vec<String>,
    #[command(flatten)]
    peers: Peers,
    /// For the window's benchmarks, which start this program again to play a net.
    #[arg(long, hide = true, requires = "play_steps")]
    play: Option<PathBuf>,
    #[arg(long, hide = true)]
    play_steps: Option<u64>,
}

/// What the benchmarks share.
struct Bench {
    /// The folder for generated nets, which is removed at the end.
    folder: tempfile::TempDir,
    peers: Peers,
}

impl Bench {
    /// Writes the net's text to a file, and returns the command that simulates it.
    fn simulate(&self, name: &str, net: &str) -> Outcome<Simulate> {
        let path = self.folder.path().join(format!("{name}.ron"));
        std::fs::write(&path, net)?;
        Ok(Simulate::new(&path))
    }
}

/// Runs the `tokenplay` program, with `bench` as one more command.
#[doc(hidden)]
pub fn main() -> ExitCode {
    if std::env::args_os().nth(1).is_none_or(|command| command != "bench") {
        let status = crate::cli::main();
        simulate::tell_memory_if_asked();
        return status;
    }
    match run(Arguments::parse_from(std::env::args_os().skip(1))) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

/// Runs the chosen benchmarks. One that fails does not stop the others.
fn run(Arguments { names, peers, play, play_steps }: Arguments) -> Outcome<()> {
    if let Some((file, steps)) = play.zip(play_steps) {
        return window::play(&file, steps);
    }
    if cfg!(debug_assertions) {
        eprintln!("warning: this build is not optimised; build with --release");
    }
    let bench = Bench { folder: tempfile::tempdir()?, peers };
    println!("Measured on {}.\n\n{}", machine::description(), Row::HEADING);
    let mut failures = Vec::new();
    for (name, measure) in BENCHMARKS {
        if names.is_empty() || names.iter().any(|wanted| wanted == name) {
            match measure(&bench) {
                Ok(rows) => rows.iter().for_each(|row| println!("{row}")),
                Err(error) => failures.push(format!("in {name}: {error}")),
            }
        }
    }
    if failures.is_empty() { Ok(()) } else { Err(failures.join("\n").into()) }
}
