//! A net presented: a stack of slides, one for each press of the clicker. A slide records the run
//! so far, so going back replays it exactly and forgets what came after.

mod account;
mod capture;
mod deeds;
mod setting;
#[cfg(test)]
mod tests;

pub use account::{Account, Tone};
pub use capture::{Capture, last_rule};
pub use setting::Setting;

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, TryRecvError};

use super::replay::Script;
use super::{Halt, Player};
use crate::engine::{self, Explanation, Model, Options, TransitionIx};
use crate::formats::definitions::Section;
use crate::net::{Net, Scene};
use deeds::Deed;

/// A longer run is not taken over, since every step back replays it.
const LONGEST_TAKEN_OVER: u64 = 20_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Press {
    Forwards,
    Back,
    /// To the first scene.
    Restart,
    Click(TransitionIx),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Slide {
    pub scene: usize,
    /// How many of the scene's steps are behind it.
    pub done: usize,
    pub account: Account,
    /// The firing rule for what last fired, or for what is explained.
    pub rule: Vec<Section>,
    /// Of a transition that was asked to fire and cannot.
    pub refused: Option<Explanation>,
    moves: u64,
    script: Arc<Script>,
}

/// How a talk begins.
pub struct Opening {
    pub scene: usize,
    /// The instance shown, if the net has no scenes.
    pub inside: String,
    pub seed: u64,
    pub ignore_time: bool,
}

pub struct Talk {
    net: Net,
    options: Options,
    model: Arc<Model>,
    /// A net without scenes has one that is blank.
    scenes: Vec<Scene>,
    /// Of each scene that has been visited.
    settings: Vec<Option<Arc<Setting>>>,
    /// The one that the player runs.
    setting: Arc<Setting>,
    player: Player,
    slides: Vec<Slide>,
    presses: VecDeque<Press>,
    /// The slide being made, and what stands in for it if the run has failed.
    awaited: Option<(Receiver<Slide>, Slide)>,
    /// Whether a scene entered from its end is being played through unseen.
    hurrying: bool,
    /// Whether the player may still show another moment than the slide's.
    cutting: bool,
}

impl Talk {
    /// A net without scenes takes over the run of `from`. Fails with the net's first error.
    pub fn new(
        net: &Net,
        opening: Opening,
        from: Option<&Player>,
        wake: impl Fn() + Send + Sync + 'static,
    ) -> Result<Self, String> {
        let options = Options { ignore_time: opening.ignore_time, ..Options::default() };
        let model = compile(net, &options)?;
        let scenes = match net.scenes.is_empty() {
            true => vec![Scene { inside: opening.inside, ..Scene::default() }],
            false => net.scenes.clone(),
        };
        let first = opening.scene.min(scenes.len() - 1);
        let setting = Arc::new(Setting::new(net, &model, &options, &scenes[first]));
        let player = Player::new(Arc::clone(&setting.model), opening.seed, wake)
            .map_err(|error| error.to_string())?;
        let mut settings = vec![None; scenes.len()];
        settings[first] = Some(Arc::clone(&setting));
        let mut talk = Self {
            net: net.clone(),
            options,
            model,
            scenes,
            settings,
            setting,
            player,
            slides: Vec::new(),
            presses: VecDeque::new(),
            awaited: None,
            hurrying: false,
            cutting: true,
        };
        let mut slide = Slide { scene: first, ..Slide::default() };
        if let Some(run) = from.and_then(Player::snapshot).filter(|_| net.scenes.is_empty())
            && run.state.moves <= LONGEST_TAKEN_OVER
        {
            (slide.moves, slide.script) = (run.state.moves, Arc::clone(&run.branch.script));
        }
        talk.open(slide);
        Ok(talk)
    }

    pub fn player(&mut self) -> &mut Player {
        &mut self.player
    }

    pub fn setting(&self) -> &Arc<Setting> {
        &self.setting
    }

    /// The net's own scenes.
    pub fn scenes(&self) -> &[Scene] {
        &self.net.scenes
    }

    /// `None` during a cut to another scene or moment, when the screen should stay as it is.
    pub fn slide(&self) -> Option<&Slide> {
        self.slides.last().filter(|_| !self.cutting && !self.hurrying)
    }

    #[cfg(test)]
    pub fn is_settled(&self) -> bool {
        self.presses.is_empty()
            && self.awaited.is_none()
            && self.slide().is_some()
            && self.player.is_settled()
    }

    /// Presses wait their turn, so that none is lost.
    pub fn press(&mut self, press: Press) {
        self.presses.push_back(press);
    }

    /// `now` is in wall seconds. Says whether there is anything new to show.
    pub fn update(&mut self, now: f64) -> bool {
        let mut changed = self.player.update(now);
        if let Some((receiver, stand_in)) = &self.awaited {
            let slide = match (receiver.try_recv(), self.player.halt()) {
                (Ok(slide), _) => slide,
                (Err(TryRecvError::Disconnected), Some(halt)) if *halt != Halt::Dead => {
                    let account = Account::of_fault(halt);
                    Slide {
                        account,
                        done: self.scenes[stand_in.scene].steps.len(),
                        ..stand_in.clone()
                    }
                }
                _ => return changed,
            };
            // Pressing on at a dead end leaves nothing to go back through.
            if self.slides.last() != Some(&slide) {
                self.slides.push(slide);
            }
            (self.awaited, changed) = (None, true);
        }
        self.cutting &= !self.player.is_settled();
        let steps_left = |slide: &Slide| slide.done < self.scenes[slide.scene].steps.len();
        self.hurrying &= self.slides.last().is_some_and(steps_left);
        let press = if self.hurrying { Some(Press::Forwards) } else { self.presses.pop_front() };
        press.map(|press| self.obey(press)).is_some() || changed
    }

    fn obey(&mut self, press: Press) {
        let Some(slide) = self.slides.last().cloned() else { return };
        let step = self.scenes[slide.scene].steps.get(slide.done).cloned();
        let start_of = |scene| Slide { scene, ..Slide::default() };
        match (press, step) {
            (Press::Click(t), step) if t.get() < self.setting.model.transitions.len() => {
                self.perform(Deed::Fire(t, step), slide)
            }
            (Press::Click(_), _) => {}
            (Press::Forwards, Some(step)) => self.perform(Deed::Play(step), slide),
            (Press::Forwards, None) if slide.scene + 1 < self.scenes.len() => {
                self.open(start_of(slide.scene + 1))
            }
            (Press::Forwards, None) => self.perform(Deed::Step, slide),
            (Press::Back, _) if self.slides.len() > 1 => {
                self.slides.pop();
                if let Some(earlier) = self.slides.last().cloned() {
                    self.cut_to(&earlier);
                }
            }
            (Press::Back, _) if slide.scene > 0 => {
                self.slides.clear();
                self.open(start_of(slide.scene - 1));
                self.hurrying = true;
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
        self.perform(Deed::Look, slide);
    }

    fn cut_to(&mut self, slide: &Slide) {
        let scene = &self.scenes[slide.scene];
        let make = || Arc::new(Setting::new(&self.net, &self.model, &self.options, scene));
        self.setting = Arc::clone(self.settings[slide.scene].get_or_insert_with(make));
        self.player.load(Arc::clone(&self.setting.model));
        let (moves, script) = (slide.moves, Arc::clone(&slide.script));
        self.player.perform(Box::new(move |run| {
            _ = (0..moves).all(|made| run.make(script.pick_after(made)).is_some());
            None
        }));
        self.cutting = true;
    }

    fn perform(&mut self, deed: Deed, from: Slide) {
        let (sender, receiver) = mpsc::channel();
        let (setting, seen) = (Arc::clone(&self.setting), !self.hurrying);
        self.cutting |= self.hurrying;
        self.awaited = Some((receiver, from.clone()));
        self.player.perform(Box::new(move |run| {
            let (slide, events) = deed.make(run, &setting, from);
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
