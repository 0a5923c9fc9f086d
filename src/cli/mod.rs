//! The command line: its commands, and how they print results and errors.

mod ask;
mod check;
mod classes;
mod convert;
mod cover;
#[cfg(feature = "window")]
mod desktop;
mod examples;
mod findings;
mod grade;
mod graph;
mod help;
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
mod values;

use std::io::{BufWriter, ErrorKind, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

/// Draw, animate and analyse coloured, timed Petri nets.
#[derive(Parser)]
#[command(name = "tokenplay", version, args_conflicts_with_subcommands = true)]
#[command(after_help = help::PROGRAM)]
struct Arguments {
    /// A net to open in the window
    file: Option<PathBuf>,
    /// How the window is drawn [default: glow, or wgpu if that fails]
    #[cfg(feature = "window")]
    #[arg(long)]
    renderer: Option<crate::app::Renderer>,
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    /// Look for mistakes in a net, and count its parts
    #[command(after_help = help::CHECK)]
    Check(check::Arguments),
    /// Run a net and report figures for each place and transition
    #[command(after_help = help::SIMULATE)]
    Simulate(simulate::Arguments),
    /// Repeat a simulation for several values of a `val`
    #[command(after_help = help::SWEEP)]
    Sweep(sweep::Arguments),
    /// Carry out the directives of a TPN-tools file
    #[command(after_help = help::SCRIPT)]
    Script(script::Arguments),
    /// Join the saved parts of a study
    #[command(after_help = help::MERGE)]
    Merge(merge::Arguments),
    /// Write a net in another format, or as a figure
    #[command(after_help = help::CONVERT)]
    Convert(convert::Arguments),
    /// Write a run as Beamer overlays, an animated GIF or a web page
    #[command(after_help = help::SLIDES)]
    Slides(slides::Arguments),
    /// Explore the reachable markings
    #[command(after_help = help::STATES)]
    States(states::Arguments),
    /// Work out the exact long-run figures of a net with exponential delays
    #[command(after_help = help::SOLVE)]
    Solve(solve::Arguments),
    /// Build the coverability tree
    #[command(after_help = help::COVER)]
    Cover(cover::Arguments),
    /// Find invariants, siphons and traps, the net's class and workflow soundness
    #[command(after_help = help::STRUCTURE)]
    Structure(structure::Arguments),
    /// Grade students' files against the exercises of a net
    #[command(after_help = help::GRADE)]
    Grade(grade::Arguments),
    /// List the built-in example nets, or write them into a folder
    #[command(after_help = help::EXAMPLES)]
    Examples(examples::Arguments),
    /// Print a script that completes commands and options in your shell
    #[command(after_help = help::COMPLETIONS)]
    Completions { shell: clap_complete::Shell },
    /// Put Tokenplay into the applications menu of a Linux desktop
    #[cfg(feature = "window")]
    Desktop(desktop::Arguments),
}

/// The message that ends a failed command. Every error converts into it, and it is only printed.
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
    reject_misspelt_command();
    let mut arguments =
        Arguments::try_parse().unwrap_or_else(|error| exit_with_parse_error(&error));
    let outcome = match arguments.command.take() {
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
        Some(Command::Examples(arguments)) => examples::run(&arguments),
        Some(Command::Completions { shell }) => print_completions(shell),
        #[cfg(feature = "window")]
        Some(Command::Desktop(arguments)) => desktop::run(&arguments),
        None => open_window(arguments),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(Failure(message)) => {
            print_stderr(&format!("error: {message}"));
            ExitCode::FAILURE
        }
    }
}

/// Exits if the first argument is a misspelt command, which would otherwise be opened as a file.
fn reject_misspelt_command() {
    let Some(Ok(word)) = std::env::args_os().nth(1).map(|word| word.into_string()) else { return };
    let program = Arguments::command();
    let names = program.get_subcommands().map(clap::Command::get_name);
    if word.chars().all(char::is_alphabetic)
        && !std::path::Path::new(&word).exists()
        && let Some(meant) = crate::lang::nearest(&word, names).filter(|meant| *meant != word)
    {
        usage_error(&format!("there is no command or file `{word}`; did you mean `{meant}`?"));
    }
}

/// Exits with clap's error. It adds a hint if a word processor has turned `--` into a dash, which
/// looks nearly right.
fn exit_with_parse_error(error: &clap::Error) -> ! {
    let mut words = std::env::args_os().filter_map(|word| word.into_string().ok());
    let pasted = words.find(|word| word.starts_with(['–', '—', '−']) || word.contains('\u{a0}'));
    match pasted {
        Some(word) if error.use_stderr() => {
            let _ = error.print();
            usage_error(&format!(
                "`{word}` has a typographic dash or a non-breaking space; type `--` and the spaces again"
            ))
        }
        _ => error.exit(),
    }
}

fn print_completions(shell: clap_complete::Shell) -> Result<(), Failure> {
    // The generator panics if it cannot write, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "tokenplay", &mut script);
    check_written(std::io::stdout().lock().write_all(&script))
}

#[cfg(feature = "window")]
fn open_window(arguments: Arguments) -> Result<(), Failure> {
    Ok(crate::app::run(arguments.file, arguments.renderer)?)
}

#[cfg(not(feature = "window"))]
fn open_window(_: Arguments) -> Result<(), Failure> {
    Err(Failure(
        "this build has no window; give a command, or build with the feature `window`".into(),
    ))
}

/// Exits with a message and the status of a usage error.
fn usage_error(message: &str) -> ! {
    clap::Error::raw(clap::error::ErrorKind::ArgumentConflict, format!("{message}\n")).exit()
}

/// Writes a line to standard output.
fn print(text: &str) -> Result<(), Failure> {
    check_written(writeln!(std::io::stdout().lock(), "{text}"))
}

/// Checks a write to standard output. A closed pipe, as after `head`, is not an error.
fn check_written(outcome: std::io::Result<()>) -> Result<(), Failure> {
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
        outcome => check_written(
            outcome.map_err(Into::into).and_then(|()| writeln!(out)).and_then(|()| out.flush()),
        ),
    }
}

/// Writes a line to standard error; if that fails there is nowhere left to say so.
fn print_stderr(text: &str) {
    let _ = writeln!(std::io::stderr().lock(), "{text}");
}
