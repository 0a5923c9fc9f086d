//! Lets the user resolve conflicts on the terminal, for a net whose policy is `Ask`.

use std::io::{BufRead, Write};

use super::Failure;
use super::table::number;
use crate::engine::{Limits, Simulation};

/// If a conflict lies within the limits, asks on standard error who fires, and makes that the next
/// step. Call it before each move.
pub fn resolve_conflict(run: &mut Simulation, limits: Limits) -> Result<(), Failure> {
    if limits.steps.is_some_and(|steps| run.steps() >= steps) {
        return Ok(());
    }
    prompt_until_answered(run, &mut std::io::stdin().lock(), &mut std::io::stderr())
}

fn prompt_until_answered(
    run: &mut Simulation,
    answers: &mut impl BufRead,
    prompts: &mut impl Write,
) -> Result<(), Failure> {
    let rivals = run.pending_conflict()?;
    if rivals.is_empty() {
        return Ok(());
    }
    let (time, count) = (number(run.time()), rivals.len());
    let mut prompt = format!("At time {time}, step {}, these compete:\n", run.steps() + 1);
    for (number, rival) in (1..).zip(&rivals) {
        let transition = &run.model().transitions[rival.transition];
        let line = format!("{number:>3}  {} {}", transition.name, transition.show(&rival.binding));
        prompt += &format!("{}\n", line.trim_end());
    }
    loop {
        // Answers from a file need nobody to read the prompt.
        let _ =
            write!(prompts, "{prompt}Which fires (1 to {count})? ").and_then(|()| prompts.flush());
        let mut line = Vec::new();
        let read = answers.read_until(b'\n', &mut line);
        if read.map_err(|error| Failure(format!("the answer cannot be read: {error}")))? == 0 {
            let _ = writeln!(prompts);
            return Err(Failure(format!(
                "standard input ended before the conflict at time {time} was settled; the net's \
                 policy is Ask, so give one number a line for each conflict, or choose another policy"
            )));
        }
        let line = String::from_utf8_lossy(&line);
        let number = line.trim().parse::<usize>().ok();
        if let Some(rival) = number.and_then(|number| rivals.get(number.checked_sub(1)?))
            && run.commit(&[(rival.transition, rival.binding.clone())])?
        {
            return Ok(());
        }
        prompt = format!("{:?} is not one of the numbers. ", line.trim());
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::{Advance, Options, TransitionIx, compile};

    /// Returns the step that follows, and what was asked.
    fn answering(answers: &str) -> (Result<Advance, String>, String) {
        let text = r#"Net(format: 1, policy: Ask, places: [(name: "P", initial: "1")],
            transitions: [(name: "left", weight: "1000"), (name: "right")],
            arcs: [(from: "P", to: "left"), (from: "P", to: "right")])"#;
        let net = crate::formats::read(text.as_bytes()).unwrap().net;
        let mut run =
            Simulation::new(compile(&net, &Options::default()).model.unwrap(), 1).unwrap();
        let mut prompts = Vec::new();
        let outcome = prompt_until_answered(&mut run, &mut answers.as_bytes(), &mut prompts);
        let step = outcome.map(|()| run.advance(1.0).unwrap()).map_err(|Failure(message)| message);
        (step, String::from_utf8(prompts).unwrap())
    }

    #[test]
    fn it_asks_until_it_is_given_one_of_the_numbers() {
        let (step, prompts) = answering("0\nright\n3\n 2\r\n");
        assert_eq!(step, Ok(Advance::Stepped(TransitionIx::new(1))));
        assert!(prompts.contains("  1  left\n  2  right\n"), "{prompts}");
        assert_eq!(prompts.matches("is not one of the numbers").count(), 3);
    }

    #[test]
    fn the_end_of_input_is_an_error() {
        assert!(answering("").0.unwrap_err().contains("standard input ended"));
    }
}
