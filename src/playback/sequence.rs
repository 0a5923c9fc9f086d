//! Turns firings that are given by name, as in scenes, exercises and slides, into the picks that
//! make them in a run.

use super::replay::Pick;
use super::snapshot::State;
use crate::engine::{Advance, Choice, MoveError, Simulation, TransitionIx};
use crate::net::Move;

/// How many moves of the clock a [`Sequence`] looks beyond for firings that could come next.
const LOOKAHEAD: usize = 32;

/// The picks that make `firing` the next step: the waits until it can fire, and then the firing
/// with the least binding that fits. This is [`Simulation::play`] one move at a time, and the
/// engine decides how long to wait. A fault in the firing itself is left for the run to meet.
pub(super) fn picks_for(from: &Simulation, firing: &Move) -> Result<Vec<Pick>, MoveError> {
    let mut simulation = from.clone();
    let mut picks = Vec::new();
    loop {
        let Choice { transition, binding, .. } = simulation.clone().offers(firing)?.swap_remove(0);
        while simulation.choice(transition, &binding, None).is_none() && simulation.pass_time()? {
            picks.push(Pick::Wait);
        }
        let advance = simulation.fire(transition, &binding, None);
        picks.push(Pick::One { transition, binding, moment: None });
        match advance {
            Ok(Some(Advance::Stepped(_))) | Err(_) => return Ok(picks),
            // The clock moved, and a guard that reads it no longer holds.
            Ok(Some(_)) => {}
            Ok(None) => return Err(MoveError::CannotFire(format!("{firing} cannot fire."))),
        }
    }
}

/// A sequence of named firings, resolved as far as it is possible.
pub struct Sequence {
    /// The picks with which a player shows the sequence.
    pub picks: Vec<Pick>,
    /// The state to which the picks lead.
    pub end: Simulation,
    /// Why the sequence stops early.
    pub refusal: Option<MoveError>,
    /// The firings that could come next, at once or after a wait.
    pub next: Vec<(TransitionIx, Move)>,
}

impl Sequence {
    /// With `wait_at_end`, time passes after the last firing for as long as nothing can fire.
    pub fn resolve(start: &Simulation, firings: &[Move], wait_at_end: bool) -> Self {
        let mut sequence =
            Self { picks: Vec::new(), end: start.clone(), refusal: None, next: Vec::new() };
        sequence.refusal = sequence.play(firings, wait_at_end).err();
        if !matches!(sequence.refusal, Some(MoveError::Failed(_))) {
            sequence.look_ahead();
        }
        sequence
    }

    fn play(&mut self, firings: &[Move], wait_at_end: bool) -> Result<(), MoveError> {
        for firing in firings {
            let picks = picks_for(&self.end, firing)?;
            // A refusal must leave the state as it was, so the firing is made in a copy.
            let mut after = self.end.clone();
            after.play(firing)?;
            self.end = after;
            self.picks.extend(picks);
        }
        for _ in 0..LOOKAHEAD {
            if !wait_at_end || !self.end.choices(1).is_empty() || !self.end.pass_time()? {
                break;
            }
            self.picks.push(Pick::Wait);
        }
        Ok(())
    }

    fn look_ahead(&mut self) {
        let mut ahead = self.end.clone();
        for _ in 0..LOOKAHEAD {
            let mut choices = ahead.choices(State::CHOICES * 4);
            choices.sort_by(|a, b| (a.transition, &a.binding).cmp(&(b.transition, &b.binding)));
            for Choice { transition, binding, .. } in choices {
                let firing = (transition, ahead.model().name_move(transition, &binding));
                if !self.next.contains(&firing) {
                    self.next.push(firing);
                }
            }
            if !matches!(ahead.pass_time(), Ok(true)) {
                break;
            }
        }
    }
}
