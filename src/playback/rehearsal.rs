//! A short run that is given by its moves, and animated whenever they grow.

use std::collections::VecDeque;
use std::sync::Arc;

use super::animation::{Animation, Pose};
use super::overlay::overlay;
use super::replay::Cursor;
use super::snapshot::State;
use crate::drawing::Overlay;
use crate::engine::{InstanceIx, Model, Refusal, Simulation, TransitionIx};
use crate::net::{Move, Net};

/// How many moves of the clock are shown, or looked beyond, before one firing.
const WAITS: usize = 32;
/// A longer gap between frames is a stall, which must not swallow an animation.
const LONGEST_FRAME_SECONDS: f64 = 0.25;

pub struct Rehearsal {
    start: Simulation,
    now: Simulation,
    /// As asked for, which is more than was played if there is a refusal.
    moves: Vec<Move>,
    settled: bool,
    refusal: Option<Refusal>,
    state: Arc<State>,
    /// What can fire next, now or after a wait.
    offers: Vec<(TransitionIx, Move)>,
    animations: VecDeque<Animation>,
}

impl Rehearsal {
    /// Or else why the net cannot run.
    pub fn of(net: &Net, ignore_time: bool) -> Result<Self, String> {
        let model = crate::lesson::compile(net, ignore_time)?;
        let start = Simulation::new(model, Simulation::DEFAULT_SEED).map_err(|e| e.to_string())?;
        let mut rehearsal = Self {
            now: start.clone(),
            start,
            moves: Vec::new(),
            settled: false,
            refusal: None,
            state: Arc::default(),
            offers: Vec::new(),
            animations: VecDeque::new(),
        };
        rehearsal.jump(&[], false);
        Ok(rehearsal)
    }

    pub fn model(&self) -> &Arc<Model> {
        self.start.model()
    }

    /// Where the moves lead, which the screen may not have reached yet.
    pub fn simulation(&self) -> &Simulation {
        &self.now
    }

    pub fn refusal(&self) -> Option<&Refusal> {
        self.refusal.as_ref()
    }

    pub fn offers(&self) -> &[(TransitionIx, Move)] {
        &self.offers
    }

    /// Animates what `moves` adds to the run, or jumps if it is another run. To `settle` is to let
    /// time pass after the last move for as long as nothing can fire.
    pub fn follow(&mut self, moves: &[Move], settle: bool) {
        let unsettles = moves.len() == self.moves.len() && self.settled && !settle;
        if !moves.starts_with(&self.moves) || unsettles {
            self.jump(moves, settle);
        } else if moves.len() > self.moves.len() || settle != self.settled {
            self.extend(moves, settle);
        }
    }

    /// Shows the end of `moves` at once.
    pub fn jump(&mut self, moves: &[Move], settle: bool) {
        (self.now, self.refusal) = (self.start.clone(), None);
        self.now.record_events(true);
        self.moves.clear();
        self.state = self.capture();
        self.extend(moves, settle);
        self.animations.clear();
    }

    fn extend(&mut self, moves: &[Move], settle: bool) {
        if self.refusal.is_none() {
            let played = moves[self.moves.len()..].iter().try_for_each(|step| self.play(step));
            let any = |simulation: &Simulation| !simulation.choices(1).is_empty();
            self.refusal = played.and_then(|()| self.wait_for(|now| !settle || any(now))).err();
        }
        (self.moves, self.settled) = (moves.to_vec(), settle);
        self.look_ahead();
    }

    fn play(&mut self, step: &Move) -> Result<(), Refusal> {
        // A refusal must leave the clock where it was.
        let chosen = self.now.clone().play(step)?;
        self.wait_for(|now| now.choice(chosen.transition, &chosen.binding, None).is_some())?;
        self.now.play(step)?;
        self.animate();
        Ok(())
    }

    fn wait_for(&mut self, ready: impl Fn(&Simulation) -> bool) -> Result<(), Refusal> {
        for _ in 0..WAITS {
            if ready(&self.now) || !self.now.pass_time()? {
                break;
            }
            self.animate();
        }
        Ok(())
    }

    fn capture(&self) -> Arc<State> {
        Arc::new(State::of(&Cursor::new(self.now.clone())))
    }

    fn animate(&mut self) {
        let after = self.capture();
        let (events, wait) = (self.now.events().to_vec(), after.time - self.state.time);
        self.animations.push_back(Animation::new(&self.state, events, &after, wait));
        self.state = after;
    }

    fn look_ahead(&mut self) {
        self.offers.clear();
        if matches!(self.refusal, Some(Refusal::Failed(_))) {
            return;
        }
        let mut ahead = self.now.clone();
        for _ in 0..WAITS {
            let mut choices = ahead.choices(State::CHOICES * 4);
            choices.sort_by(|a, b| (a.transition, &a.binding).cmp(&(b.transition, &b.binding)));
            for choice in choices {
                let t = choice.transition;
                let offer = (t, ahead.model().name_move(t, &choice.binding));
                if !self.offers.contains(&offer) {
                    self.offers.push(offer);
                    Arc::make_mut(&mut self.state).transitions[t.get()].choices.push(choice);
                }
            }
            if !matches!(ahead.pass_time(), Ok(true)) {
                break;
            }
        }
    }

    /// Moves the animation on by wall seconds.
    pub fn advance(&mut self, seconds: f64) {
        // A backlog is hurried through, so that quick clicks and long sequences are not waited for.
        let hurry = (self.animations.len() as f64 / 4.0).clamp(1.0, 6.0);
        let Some(animation) = self.animations.front_mut() else { return };
        if !animation.advance(seconds.min(LONGEST_FRAME_SECONDS) * hurry, false) {
            self.animations.pop_front();
        }
    }

    pub fn is_moving(&self) -> bool {
        !self.animations.is_empty()
    }

    fn pose(&self) -> Pose<'_> {
        self.animations.front().and_then(Animation::pose).unwrap_or(Pose::still(&self.state))
    }

    /// The model time on the screen.
    pub fn clock(&self) -> f64 {
        self.pose().clock
    }

    pub fn overlay(&self, instance: InstanceIx) -> Overlay {
        overlay(self.model(), instance, self.pose())
    }
}
