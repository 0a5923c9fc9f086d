//! Turns an excerpt of a run into a storyboard for slides, with the pictures and motions of the
//! canvas.

mod captions;
#[cfg(test)]
mod tests;

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::animation::{Animation, Phase, Pose};
use super::branch::BranchInfo;
use super::overlay::overlay;
use super::replay::{Cursor, Point};
use super::sequence::picks_for;
use super::snapshot::State;
use crate::drawing::{Geometry, layout};
use crate::engine::{Describer, Event, InstanceIx, Limits, MoveError, RunError, Simulation};
use crate::formats::slides::{Motion, Slide, Storyboard};
use crate::net::{Move, Net};

pub const DEFAULT_SLIDE_STEPS: u64 = 12;
pub const MAX_SLIDE_STEPS: u64 = 200;
/// Slides have a limit of their own, since the end of a firing or a token that becomes ready has a
/// slide but is no step.
const MAX_SLIDES: usize = 1000;

/// The excerpt of a run that a storyboard shows.
#[derive(Clone, Debug)]
pub enum RunExcerpt {
    /// The engine's own run.
    Simulated(Limits),
    Given(Vec<Move>),
    /// From the marking after one step of a branch to that after another.
    Played(BranchInfo, RangeInclusive<u64>),
}

#[derive(Clone, Debug, thiserror::Error)]
pub enum StoryboardError {
    #[error(
        "slides show at most {MAX_SLIDE_STEPS} steps, and these would show more; choose a shorter part of the run"
    )]
    TooManySteps,
    #[error("the run needs more than {MAX_SLIDES} slides; choose a shorter part of it")]
    TooManySlides,
    #[error("firing {number} of the sequence, {firing}, is not possible: {reason}")]
    Refused { number: usize, firing: Move, reason: MoveError },
    #[error("{0}")]
    Fault(#[from] RunError),
}

/// Makes a storyboard of the page of `instance`. `start` must be an unmoved simulation of `net`.
pub fn storyboard(
    net: &Net,
    start: Simulation,
    instance: InstanceIx,
    passage: &RunExcerpt,
) -> Result<Storyboard, StoryboardError> {
    let model = Arc::clone(start.model());
    let mut cursor = Cursor::new(start);
    if let RunExcerpt::Played(branch, steps) = passage {
        while cursor.replay_move(Point::Step(*steps.start()), branch) {}
    }
    let mut builder = SlideBuilder::new(Describer { model: &model, net }, instance, cursor);
    match passage {
        RunExcerpt::Simulated(limits) => builder.simulate(*limits)?,
        RunExcerpt::Given(sequence) => builder.play(sequence)?,
        RunExcerpt::Played(branch, steps) => builder.follow(branch, *steps.end())?,
    }
    let slides = builder.finish();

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

/// Collects slides while a cursor moves through the run.
struct SlideBuilder<'a> {
    describer: Describer<'a>,
    instance: InstanceIx,
    cursor: Cursor,
    /// The state at the end of the last slide.
    shown: Arc<State>,
    slides: Vec<Slide>,
}

impl<'a> SlideBuilder<'a> {
    fn new(describer: Describer<'a>, instance: InstanceIx, mut cursor: Cursor) -> Self {
        cursor.simulation.record_events(true);
        let shown = Arc::new(State::of(&cursor));
        let opening = (captions::opening(&shown), String::new());
        let mut builder = Self { describer, instance, cursor, shown, slides: Vec::new() };
        builder.add(Vec::new(), opening);
        builder
    }

    fn simulate(&mut self, Limits { until, steps }: Limits) -> Result<(), StoryboardError> {
        while let Some(next) = self.cursor.simulation.next_time()
            && until.is_none_or(|until| next <= until)
            && steps.is_none_or(|steps| self.cursor.simulation.steps() < steps)
            && self.cursor.make_move(None)?.is_some()
        {
            self.record_move()?;
        }
        Ok(())
    }

    fn follow(&mut self, branch: &BranchInfo, last: u64) -> Result<(), StoryboardError> {
        // Firings may still end after the last step of all.
        let end = if last < branch.end.steps { Point::Step(last) } else { Point::END };
        while self.cursor.replay_move(end, branch) {
            self.record_move()?;
        }
        Ok(())
    }

    fn play(&mut self, sequence: &[Move]) -> Result<(), StoryboardError> {
        for (firing, number) in sequence.iter().zip(1..) {
            let refused =
                |reason| StoryboardError::Refused { number, firing: firing.clone(), reason };
            for pick in picks_for(&self.cursor.simulation, firing).map_err(refused)? {
                self.cursor.make_move(Some(&pick))?;
                self.record_move()?;
            }
        }
        Ok(())
    }

    /// Adds a slide for the last move, unless it only advanced the clock.
    fn record_move(&mut self) -> Result<(), StoryboardError> {
        let state = State::of(&self.cursor);
        let events = self.cursor.simulation.events().to_vec();
        if state.steps - self.slides[0].step > MAX_SLIDE_STEPS {
            return Err(StoryboardError::TooManySteps);
        }
        if self.slides.len() >= MAX_SLIDES {
            return Err(StoryboardError::TooManySlides);
        }
        if !events.is_empty() || state.places != self.shown.places {
            self.add_move(state, events);
        }
        Ok(())
    }

    fn finish(mut self) -> Vec<Slide> {
        if self.cursor.simulation.time() > self.shown.time {
            self.add_move(State::of(&self.cursor), Vec::new());
        }
        self.slides
    }

    fn add_move(&mut self, state: State, events: Vec<Event>) {
        let before = std::mem::replace(&mut self.shown, Arc::new(state));
        let after = &self.shown;
        let instance = self.instance;
        let caption = if events.is_empty() {
            self.describer.waiting(&before, after.time)
        } else {
            self.describer.events_text(&events)
        };
        // Every wait is animated for the same wall time, and the clock shows how long it was.
        let animation = Animation::new(&before, events.clone(), after, after.time - before.time);
        let events: Arc<[Event]> = events.into();
        let segments = animation.segments().filter(|(phase, ..)| *phase != Phase::Rest);
        let motions = segments.map(|(phase, state, seconds)| {
            let from = state.time;
            let to = after.time;
            let model = Arc::clone(self.cursor.simulation.model());
            let state = Arc::clone(state);
            let events = Arc::clone(&events);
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
            still: overlay(self.describer.model, self.instance, Pose::still(state)),
            step: state.steps,
            time: state.time,
            headline,
            detail,
            outlook: self.describer.outlook(state),
        });
    }
}
