//! The command line.

mod ask;
mod check;
mod classes;
mod convert;
mod cover;
mod findings;
mod grade;
mod graph;
mod input;
mod json;
mod merge;
mod plan;
mod plot;
mod progress;
mod results;
mod script;
mod simulate;
mod slides;
mod solve;
mod states;
mod structure;
mod sweep;
mod table;
mod trace;

use std::io::{BufWriter, ErrorKind, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// Draw, animate and analyse coloured, timed Petri nets.
#[derive(Parser)]
#[command(name = "tokenplay", version, args_conflicts_with_subcommands = true)]
struct Arguments {
    /// A net to open in the window
    file: Option<PathBuf>,
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    /// Look for mistakes in a net, and count its parts
    Check(check::Arguments),
    /// Run a net and report figures for each place and transition
    Simulate(simulate::Arguments),
    /// Repeat a simulation for several values of a `val`
    Sweep(sweep::Arguments),
    /// Carry out the directives of a TPN-tools file
    Script(script::Arguments),
    /// Join the saved parts of a study
    Merge(merge::Arguments),
    /// Write a net in another format, or as a figure
    Convert(convert::Arguments),
    /// Write a run as Beamer overlays, an animated GIF or a web page
    Slides(slides::Arguments),
    /// Explore the reachable markings
    States(states::Arguments),
    /// Work out the exact long-run figures of a net with exponential delays
    Solve(solve::Arguments),
    /// Build the coverability tree
    Cover(cover::Arguments),
    /// Find invariants, siphons and traps, the net's class and workflow soundness
    Structure(structure::Arguments),
    /// Mark students' files against the exercises of a net
    Grade(grade::Arguments),
}

/// A fault in the net or its file, worded for standard error.
struct Failure(String);

impl<E: std::error::Error> From<E> for Failure {
    fn from(error: E) -> Self {
        Self(error.to_string())
    }
}

/// Runs the `tokenplay` program with the process's arguments. It exists only for the binary, and is
/// no part of the library's interface.
#[doc(hidden)]
pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let outcome = match arguments.command {
        Some(Command::Check(arguments)) => check::run(&arguments),
        Some(Command::Simulate(arguments)) => simulate::run(&arguments),
        Some(Command::Sweep(arguments)) => sweep::run(&arguments),
        Some(Command::Script(arguments)) => script::run(&arguments),
        Some(Command::Merge(arguments)) => merge::run(&arguments),
        Some(Command::Convert(arguments)) => convert::run(&arguments),
        Some(Command::Slides(arguments)) => slides::run(&arguments),
        Some(Command::States(arguments)) => states::run(&arguments),
        Some(Command::Solve(arguments)) => solve::run(&arguments),
        Some(Command::Cover(arguments)) => cover::run(&arguments),
        Some(Command::Structure(arguments)) => structure::run(&arguments),
        Some(Command::Grade(arguments)) => grade::run(&arguments),
        None => open_window(arguments.file),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(Failure(message)) => {
            tell(&format!("error: {message}"));
            ExitCode::FAILURE
        }
    }
}

#[cfg(feature = "window")]
fn open_window(file: Option<PathBuf>) -> Result<(), Failure> {
    crate::app::run(file).map_err(|error| Failure(error.to_string()))
}

#[cfg(not(feature = "window"))]
fn open_window(_: Option<PathBuf>) -> Result<(), Failure> {
    Err(Failure(
        "this build has no window; give a command, or build with the feature `window`".into(),
    ))
}

/// Ends the program as for any other wrong usage.
fn misused(message: &str) -> ! {
    clap::Error::raw(clap::error::ErrorKind::ArgumentConflict, format!("{message}\n")).exit()
}

/// Writes a line to standard output.
fn print(text: &str) -> Result<(), Failure> {
    written(writeln!(std::io::stdout().lock(), "{text}"))
}

/// A reader that has left, such as `head`, is no fault.
fn written(outcome: std::io::Result<()>) -> Result<(), Failure> {
    match outcome {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure(format!("the output cannot be written: {error}")))
        }
        _ => Ok(()),
    }
}

fn print_json(value: &impl serde::Serialize) -> Result<(), Failure> {
    let mut out = BufWriter::with_capacity(1 << 16, std::io::stdout().lock());
    match serde_json::to_writer_pretty(&mut out, value) {
        Err(error) if !error.is_io() => Err(error.into()),
        outcome => written(
            outcome.map_err(Into::into).and_then(|()| writeln!(out)).and_then(|()| out.flush()),
        ),
    }
}

/// Writes a line to standard error; if that fails there is nowhere left to say so.
fn tell(text: &str) {
    let _ = writeln!(std::io::stderr().lock(), "{text}");
}
