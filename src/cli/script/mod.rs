//! `tokenplay script`: carries out the directives of a TPN-tools file.

mod decomposition;
mod error;
mod output;
mod session;
mod statistics;
#[cfg(test)]
mod tests;

use serde_json::json;

use super::input::Input;
use super::{Failure, print, print_json};
use crate::engine::Simulation;
use crate::formats::tpn::Script;
use session::Session;

#[derive(clap::Args)]
#[command(mut_arg("file", |file| file.help("A TPN-tools file")))]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    /// The seed of each `simulate`
    #[arg(long, default_value_t = Simulation::DEFAULT_SEED)]
    seed: u64,
}

pub fn run(Arguments { input, seed }: &Arguments) -> Result<(), Failure> {
    let script = Script::open(&input.file)?;
    let (mut session, mut results) = (Session::new(&script, input, *seed), Vec::new());
    let outcome = script.statements.iter().try_for_each(|statement| {
        let Some(output) = session.execute(statement)? else { return Ok(()) };
        if !input.json {
            print(&output.to_string())?;
        }
        results.push(output);
        Ok(())
    });
    if input.json {
        let mut all = json!({ "seed": seed, "results": results });
        if let Err(Failure(message)) = &outcome {
            all["error"] = json!(message);
        }
        print_json(&all)?;
    } else if outcome.is_ok() && results.is_empty() {
        super::print_stderr("note: the script prints nothing; add `simulate(1000); simres;` to it");
    }
    outcome
}
