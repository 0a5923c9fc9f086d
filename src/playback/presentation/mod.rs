//! Presents a net as a stack of slides, one for each press of the clicker. A slide records the run
//! so far, so going back replays it exactly and discards what came after.

mod actions;
mod caption;
mod capture;
mod scene;
#[cfg(test)]
mod tests;

pub use caption::{Caption, Tone};
pub use capture::{SceneCapture, last_rule};
pub use scene::ResolvedScene;

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, TryRecvError};

use super::replay::Script;
use super::{Halt, Player};
use crate::engine::{self, Explanation, Model, Options, TransitionIx};
use crate::formats::definitions::Section;
use crate::net::{Net, Scene};
use actions::SlideAction;

/// The most moves of a run that a presentation takes over, since every step back replays them.
const MAX_MOVES_TAKEN_OVER: u64 = 20_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Press {
    Forwards,
    Back,
    /// Goes to the first scene.
    Restart,
    Click(TransitionIx),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Slide {
    pub scene: usize,
    /// How many of the scene's steps have been made.
    pub done: usize,
    pub caption: Caption,
    /// The firing rule for what last fired, or for what is explained.
    pub rule: Vec<Section>,
    /// The explanation for a transition that was asked to fire and cannot.
    pub refused: Option<Explanation>,
    moves: u64,
    script: Arc<Script>,
}

/// How a presentation begins.
pub struct StartOptions {
    pub scene: usize,
    /// The instance shown, if the net has no scenes.
    pub inside: String,
    pub seed: u64,
    pub ignore_time: bool,
}

pub struct Slideshow {
    net: Net,
    options: Options,
    model: Arc<Model>,
    /// The scenes to present. A net without scenes has one blank scene.
    scenes: Vec<Scene>,
    /// A cache of the scenes that have been visited.
    resolved_scenes: Vec<Option<Arc<ResolvedScene>>>,
    /// The scene that the player runs.
    resolved: Arc<ResolvedScene>,
    player: Player,
    slides: Vec<Slide>,
    presses: VecDeque<Press>,
    /// The channel for the slide being made, and the slide to fall back on if the run fails.
    awaited: Option<(Receiver<Slide>, Slide)>,
    /// Whether a scene entered from its end is being played through unseen.
    skipping: bool,
    /// Whether the player may still show another moment than the slide's.
    cutting: bool,
}

impl Slideshow {
    /// Starts a presentation, or fails with the net's first error. A net without scenes takes over
    /// the run of `from`.
    pub fn new(
        net: &Net,
        opening: StartOptions,
        from: Option<&Player>,
        wake: impl Fn() + Send + Sync + 'static,
    ) -> Result<Self, String> {
        let options = Options { ignore_time: opening.ignore_time, ..Options::default() };
        let model = compile(net, &options)?;
        let scenes = if net.scenes.is_empty() {
            vec![Scene { inside: opening.inside, ..Scene::default() }]
        } else {
            net.scenes.clone()
        };
        let first = opening.scene.min(scenes.len() - 1);
        let resolved = Arc::new(ResolvedScene::new(net, &model, &options, &scenes[first]));
        let player = Player::new(Arc::clone(&resolved.model), opening.seed, wake)
            .map_err(|error| error.to_string())?;
        let mut resolved_scenes = vec![None; scenes.len()];
        resolved_scenes[first] = Some(Arc::clone(&resolved));
        let mut slideshow = Self {
            net: net.clone(),
            options,
            model,
            scenes,
            resolved_scenes,
            resolved,
            player,
            slides: Vec::new(),
            presses: VecDeque::new(),
            awaited: None,
            skipping: false,
            cutting: true,
        };
        let mut slide = Slide { scene: first, ..Slide::default() };
        if net.scenes.is_empty()
            && let Some(run) = from.and_then(Player::snapshot)
            && run.state.moves <= MAX_MOVES_TAKEN_OVER
        {
            slide.moves = run.state.moves;
            slide.script = Arc::clone(&run.branch.script);
        }
        slideshow.open(slide);
        Ok(slideshow)
    }

    pub fn player(&mut self) -> &mut Player {
        &mut self.player
    }

    pub fn resolved(&self) -> &Arc<ResolvedScene> {
        &self.resolved
    }

    /// The net's own scenes.
    pub fn scenes(&self) -> &[Scene] {
        &self.net.scenes
    }

    /// The current slide, or `None` during a cut to another scene or moment, when the screen should
    /// stay as it is.
    pub fn slide(&self) -> Option<&Slide> {
        if self.cutting || self.skipping { None } else { self.slides.last() }
    }

    #[cfg(test)]
    pub fn is_settled(&self) -> bool {
        self.presses.is_empty()
            && self.awaited.is_none()
            && self.slide().is_some()
            && self.player.is_settled()
    }

    /// Queues a press, so that none is lost while a slide is being made.
    pub fn press(&mut self, press: Press) {
        self.presses.push_back(press);
    }

    /// Advances to `now`, in wall seconds, and returns whether there is anything new to show.
    pub fn update(&mut self, now: f64) -> bool {
        let mut changed = self.player.update(now);
        if let Some((receiver, stand_in)) = &self.awaited {
            let slide = match (receiver.try_recv(), self.player.halt()) {
                (Ok(slide), _) => slide,
                (Err(TryRecvError::Disconnected), Some(halt)) if *halt != Halt::Dead => {
                    let caption = Caption::of_fault(halt);
                    Slide {
                        caption,
                        done: self.scenes[stand_in.scene].steps.len(),
                        ..stand_in.clone()
                    }
                }
                _ => return changed,
            };
            // A press that changes nothing adds no slide to go back through.
            if self.slides.last() != Some(&slide) {
                self.slides.push(slide);
            }
            self.awaited = None;
            changed = true;
        }
        self.cutting &= !self.player.is_settled();
        let steps_left = |slide: &Slide| slide.done < self.scenes[slide.scene].steps.len();
        self.skipping &= self.slides.last().is_some_and(steps_left);
        let press = if self.skipping { Some(Press::Forwards) } else { self.presses.pop_front() };
        let Some(press) = press else { return changed };
        self.handle_press(press);
        true
    }

    fn handle_press(&mut self, press: Press) {
        let Some(slide) = self.slides.last().cloned() else { return };
        let step = self.scenes[slide.scene].steps.get(slide.done).cloned();
        let start_of = |scene| Slide { scene, ..Slide::default() };
        match (press, step) {
            (Press::Click(t), step) if t.get() < self.resolved.model.transitions.len() => {
                self.perform(SlideAction::Fire(t, step), slide)
            }
            (Press::Click(_), _) => {}
            (Press::Forwards, Some(step)) => self.perform(SlideAction::Play(step), slide),
            (Press::Forwards, None) if slide.scene + 1 < self.scenes.len() => {
                self.open(start_of(slide.scene + 1))
            }
            (Press::Forwards, None) => self.perform(SlideAction::Step, slide),
            (Press::Back, _) if self.slides.len() > 1 => {
                self.slides.pop();
                if let Some(earlier) = self.slides.last().cloned() {
                    self.cut_to(&earlier);
                }
            }
            (Press::Back, _) if slide.scene > 0 => {
                self.slides.clear();
                self.open(start_of(slide.scene - 1));
                self.skipping = true;
            }
            (Press::Back, _) => {}
            (Press::Restart, _) => {
                self.slides.clear();
                self.open(start_of(0));
            }
        }
    }

    fn open(&mut self, slide: Slide) {
        self.cut_to(&slide);
        self.perform(SlideAction::Describe, slide);
    }

    fn cut_to(&mut self, slide: &Slide) {
        let scene = &self.scenes[slide.scene];
        let make = || Arc::new(ResolvedScene::new(&self.net, &self.model, &self.options, scene));
        self.resolved = Arc::clone(self.resolved_scenes[slide.scene].get_or_insert_with(make));
        self.player.load(Arc::clone(&self.resolved.model));
        let moves = slide.moves;
        let script = Arc::clone(&slide.script);
        self.player.edit_run(Box::new(move |run| {
            for made in 0..moves {
                if run.make_move(script.pick_after(made)).is_none() {
                    break;
                }
            }
            None
        }));
        self.cutting = true;
    }

    fn perform(&mut self, action: SlideAction, from: Slide) {
        let (sender, receiver) = mpsc::channel();
        let resolved = Arc::clone(&self.resolved);
        let seen = !self.skipping;
        self.cutting |= self.skipping;
        self.awaited = Some((receiver, from.clone()));
        self.player.edit_run(Box::new(move |run| {
            let (slide, events) = action.apply(run, &resolved, from);
            sender.send(slide).ok();
            seen.then_some(events)
        }));
    }
}

fn compile(net: &Net, options: &Options) -> Result<Arc<Model>, String> {
    let engine::Compiled { model, diagnostics } = engine::compile(net, options);
    let fault = diagnostics.first().map(|d| format!("in {}: {}", d.site.describe(net), d.message));
    model.ok_or(fault.unwrap_or_default())
}
