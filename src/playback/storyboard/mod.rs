//! A passage of a run as a storyboard for slides, with the pictures and motions of the canvas.

mod captions;
#[cfg(test)]
mod tests;

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::animation::{Animation, Phase, Pose};
use super::branch::Outline;
use super::overlay::overlay;
use super::replay::{Cursor, Point};
use super::sequence::picks_for;
use super::snapshot::State;
use crate::drawing::{Geometry, layout};
use crate::engine::{Describer, Event, InstanceIx, Limits, Refusal, RunError, Simulation};
use crate::formats::slides::{Motion, Slide, Storyboard};
use crate::net::{Move, Net};

pub const USUAL_STEPS: u64 = 12;
pub const MOST_STEPS: u64 = 200;
/// Ends of firings and tokens that become ready have slides but are no steps.
const MOST_SLIDES: usize = 1000;

/// What a storyboard shows.
#[derive(Clone, Debug)]
pub enum Passage {
    /// The engine's own run.
    Simulated(Limits),
    Given(Vec<Move>),
    /// From the marking after one step of a branch to that after another.
    Played(Outline, RangeInclusive<u64>),
}

#[derive(Clone, Debug, thiserror::Error)]
pub enum Unfilmable {
    #[error(
        "slides show at most {MOST_STEPS} steps, and these would show more; choose a shorter part of the run"
    )]
    TooManySteps,
    #[error("the run needs more than {MOST_SLIDES} slides; choose a shorter part of it")]
    TooManySlides,
    #[error("firing {number} of the sequence, {firing}, is not possible: {reason}")]
    Refused { number: usize, firing: Move, reason: Refusal },
    #[error("{0}")]
    Fault(#[from] RunError),
}

/// `start` has not moved, and runs a model of `net`. The pictures are of the page of `instance`.
pub fn storyboard(
    net: &Net,
    start: Simulation,
    instance: InstanceIx,
    passage: &Passage,
) -> Result<Storyboard, Unfilmable> {
    let (model, mut cursor) = (Arc::clone(start.model()), Cursor::new(start));
    if let Passage::Played(branch, steps) = passage {
        while cursor.approach(Point::Step(*steps.start()), branch) {}
    }
    let mut camera = Camera::new(Describer { model: &model, net }, instance, cursor);
    match passage {
        Passage::Simulated(limits) => camera.simulate(*limits)?,
        Passage::Given(sequence) => camera.play(sequence)?,
        Passage::Played(branch, steps) => camera.follow(branch, *steps.end())?,
    }
    let slides = camera.finish();

    let mut drawn = net.clone();
    layout::complete(&mut drawn);
    let shown = &model.instances[instance];
    let name = if net.name.trim().is_empty() { "A run of the net" } else { net.name.trim() };
    let title = match shown.prefix.strip_suffix('.') {
        Some(path) => format!("{name}: {path}"),
        None => name.into(),
    };
    let geometry = Geometry::new(&drawn, shown.page);
    Ok(Storyboard { title, geometry, timed: model.is_timed(), slides })
}

struct Camera<'a> {
    say: Describer<'a>,
    instance: InstanceIx,
    cursor: Cursor,
    /// What the last slide left.
    shown: Arc<State>,
    slides: Vec<Slide>,
}

impl<'a> Camera<'a> {
    fn new(say: Describer<'a>, instance: InstanceIx, mut cursor: Cursor) -> Self {
        cursor.simulation.record_events(true);
        let shown = Arc::new(State::of(&cursor));
        let opening = (captions::opening(&shown), String::new());
        let mut camera = Self { say, instance, cursor, shown, slides: Vec::new() };
        camera.add(Vec::new(), opening);
        camera
    }

    fn simulate(&mut self, Limits { until, steps }: Limits) -> Result<(), Unfilmable> {
        while let Some(next) = self.cursor.simulation.next_time()
            && until.is_none_or(|until| next <= until)
            && steps.is_none_or(|steps| self.cursor.simulation.steps() < steps)
            && self.cursor.make(None)?.is_some()
        {
            self.shoot()?;
        }
        Ok(())
    }

    fn follow(&mut self, branch: &Outline, last: u64) -> Result<(), Unfilmable> {
        // Firings may still end after the last step of all.
        let end = if last < branch.end.steps { Point::Step(last) } else { Point::END };
        while self.cursor.approach(end, branch) {
            self.shoot()?;
        }
        Ok(())
    }

    fn play(&mut self, sequence: &[Move]) -> Result<(), Unfilmable> {
        for (firing, number) in sequence.iter().zip(1..) {
            let refused = |reason| Unfilmable::Refused { number, firing: firing.clone(), reason };
            for pick in picks_for(&self.cursor.simulation, firing).map_err(refused)? {
                self.cursor.make(Some(&pick))?;
                self.shoot()?;
            }
        }
        Ok(())
    }

    /// Gives the last move a slide, unless all it did was to run the clock.
    fn shoot(&mut self) -> Result<(), Unfilmable> {
        let (state, events) = (State::of(&self.cursor), self.cursor.simulation.events().to_vec());
        if state.steps - self.slides[0].step > MOST_STEPS {
            return Err(Unfilmable::TooManySteps);
        }
        if self.slides.len() >= MOST_SLIDES {
            return Err(Unfilmable::TooManySlides);
        }
        if !events.is_empty() || state.places != self.shown.places {
            self.cut_to(state, events);
        }
        Ok(())
    }

    fn finish(mut self) -> Vec<Slide> {
        if self.cursor.simulation.time() > self.shown.time {
            self.cut_to(State::of(&self.cursor), Vec::new());
        }
        self.slides
    }

    fn cut_to(&mut self, state: State, events: Vec<Event>) {
        let before = std::mem::replace(&mut self.shown, Arc::new(state));
        let (after, instance) = (&self.shown, self.instance);
        let caption = match events.is_empty() {
            true => self.say.waiting(&before, after.time),
            false => self.say.happening(&events),
        };
        // Every wait takes as long to watch: the clock tells how long it was.
        let animation = Animation::new(&before, events.clone(), after, after.time - before.time);
        let events: Arc<[Event]> = events.into();
        let stages = animation.stages().filter(|(phase, ..)| *phase != Phase::Rest);
        let motions = stages.map(|(phase, state, seconds)| {
            let (from, to) = (state.time, after.time);
            let model = Arc::clone(self.cursor.simulation.model());
            let (state, events) = (Arc::clone(state), Arc::clone(&events));
            let overlay = Box::new(move |fraction| {
                let clock = from + (to - from) * fraction;
                overlay(
                    &model,
                    instance,
                    Pose { state: &state, clock, phase, fraction, events: &events },
                )
            });
            Motion { seconds, clock: [from, to], overlay }
        });
        let motions = motions.collect();
        self.add(motions, caption);
    }

    fn add(&mut self, motions: Vec<Motion>, (headline, detail): (String, String)) {
        let state = &self.shown;
        self.slides.push(Slide {
            motions,
            still: overlay(self.say.model, self.instance, Pose::still(state)),
            step: state.steps,
            time: state.time,
            headline,
            detail,
            outlook: self.say.outlook(state),
        });
    }
}
