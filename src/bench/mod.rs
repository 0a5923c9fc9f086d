//! `tokenplay bench`: measures the program beside its peers, and prints the table of
//! docs/performance.md.

mod row;

use std::error::Error;
use std::process::ExitCode;

use clap::Parser;

use row::Row;

type Outcome<T> = Result<T, Box<dyn Error>>;

/// A name for the command line, and the way to measure its rows.
type Benchmark = (&'static str, fn(&Bench) -> Outcome<Vec<Row>>);

/// In the order of the table.
const BENCHMARKS: &[Benchmark] = &[];

/// Measure Tokenplay beside its peers, and print the results as a Markdown table.
#[derive(Parser)]
#[command(name = "tokenplay bench", bin_name = "tokenplay bench")]
struct Arguments {
    /// The benchmarks to run [default: all]
    #[arg(value_name = "NAME", value_parser = BENCHMARKS.iter().map(|b| b.0).collect::<Vec<_>>())]
    names: Vec<String>,
}

/// What the benchmarks share.
struct Bench {
    /// For generated nets; removed at the end.
    folder: tempfile::TempDir,
}

/// Runs the `tokenplay` program, with `bench` as one more command.
#[doc(hidden)]
pub fn main() -> ExitCode {
    if std::env::args_os().nth(1).is_none_or(|command| command != "bench") {
        return crate::cli::main();
    }
    match run(&Arguments::parse_from(std::env::args_os().skip(1))) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run(arguments: &Arguments) -> Outcome<()> {
    let bench = Bench { folder: tempfile::tempdir()? };
    println!("{}", Row::HEADING);
    for (name, measure) in BENCHMARKS {
        if arguments.names.is_empty() || arguments.names.iter().any(|wanted| wanted == name) {
            measure(&bench)?.iter().for_each(|row| println!("{row}"));
        }
    }
    Ok(())
}
