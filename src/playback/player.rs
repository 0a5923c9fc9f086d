//! The window's end of a run: the transport controls, and what to show now.

use std::sync::Arc;

use super::animation::{Animation, Phase, Pose};
use super::goal::{Goal, Outcome};
use super::overlay::overlay;
use super::recorder::Quantity;
use super::replay::{Pick, Point};
use super::run::{BranchAction, Run};
use super::slow::Walk;
use super::snapshot::{Halt, Snapshot, State};
use super::speed::{Pace, Speed};
use super::worker::{Command, Deed, Question, Wake, Worker};
use crate::drawing::Overlay;
use crate::engine::{Binding, Choice, InstanceIx, Model, TransitionIx};
use crate::formats::run::SavedRun;
use crate::text::TimeFormat;

/// A longer gap between frames is a stall, which must not swallow an animation.
const LONGEST_FRAME_SECONDS: f64 = 0.25;
/// The speed at which a single step is animated when playing would not be.
const BRISK: f64 = 4.0;
/// The weight of the latest wait in the estimate of a usual one.
const WAIT_SMOOTHING: f64 = 0.15;

/// No method waits for the thread.
pub struct Player {
    worker: Worker,
    model: Arc<Model>,
    seed: u64,
    run: u64,
    speed: Speed,
    playing: bool,
    /// Whether playing means running to a goal, or replaying a saved run.
    on_errand: bool,
    /// Of the latest run to a goal.
    goal: Option<Goal>,
    /// Whether a question stopped the playing, which its answer then takes up again.
    interrupted: bool,
    /// Waiting to be told.
    outcome: Option<Outcome>,
    watched: Vec<Quantity>,
    /// After a reset it is the old run's for a moment, so that the canvas does not blink.
    latest: Option<Snapshot>,
    /// The snapshot from which the latest move set out.
    previous: Option<Snapshot>,
    animation: Option<Animation>,
    slow_motion: bool,
    /// The latest step in slow motion, which stands in for its animation.
    walk: Option<Walk>,
    /// In model time.
    usual_wait: Option<f64>,
    /// Wall seconds.
    last_update: f64,
}

impl Player {
    /// `wake` is called from the thread when [`Self::update`] has something to take in.
    pub fn new(
        model: Arc<Model>,
        seed: u64,
        wake: impl Fn() + Send + Sync + 'static,
    ) -> std::io::Result<Self> {
        let mut player = Self {
            worker: Worker::spawn(Arc::new(wake) as Wake)?,
            model,
            seed,
            run: 0,
            speed: Speed::default(),
            playing: false,
            on_errand: false,
            goal: None,
            interrupted: false,
            outcome: None,
            watched: Vec::new(),
            latest: None,
            previous: None,
            animation: None,
            slow_motion: false,
            walk: None,
            usual_wait: None,
            last_update: 0.0,
        };
        player.reset();
        Ok(player)
    }

    pub fn model(&self) -> &Arc<Model> {
        &self.model
    }

    /// Starts a run of another model.
    pub fn load(&mut self, model: Arc<Model>) {
        self.model = model;
        self.watched.clear();
        self.latest = None;
        self.reset();
    }

    /// Goes back to the initial marking, and pauses.
    pub fn reset(&mut self) {
        self.run += 1;
        self.previous = None;
        self.interrupted = false;
        (self.playing, self.animation, self.usual_wait) = (false, None, None);
        let (run, model, seed) = (self.run, Arc::clone(&self.model), self.seed);
        self.worker.send(Command::Start { run, model, seed });
        if self.slow_motion {
            self.film();
        }
        if !self.watched.is_empty() {
            self.worker.send(Command::Watch(self.watched.clone()));
        }
    }

    /// Resets the run if the seed is another.
    pub fn set_seed(&mut self, seed: u64) {
        if std::mem::replace(&mut self.seed, seed) != seed {
            self.reset();
        }
    }

    pub fn set_speed(&mut self, speed: Speed) {
        if std::mem::replace(&mut self.speed, speed) != speed && self.playing && !self.on_errand {
            self.play();
        }
    }

    pub fn set_slow_motion(&mut self, on: bool) {
        if std::mem::replace(&mut self.slow_motion, on) != on {
            self.pause();
            self.film();
        }
    }

    fn film(&mut self) {
        let wanted = self.slow_motion;
        self.walk = None;
        self.ask(Box::new(move |run| run.film(wanted)));
    }

    pub fn walk(&self) -> Option<&Walk> {
        self.walk.as_ref()
    }

    /// Pauses, and says whether `go` found another phase of the step in slow motion.
    pub fn walk_by(&mut self, go: impl FnOnce(&mut Walk) -> bool) -> bool {
        self.pause();
        self.walk.as_mut().is_some_and(go)
    }

    /// Slow motion is always animated.
    fn pace(&self) -> Pace {
        match self.speed.pace() {
            Pace::StepsPerSecond(_) | Pace::FlatOut if self.slow_motion => Pace::Animated(BRISK),
            pace => pace,
        }
    }

    pub fn is_playing(&self) -> bool {
        self.playing
    }

    /// Whether it is playing too fast for single firings to be followed.
    pub fn is_racing(&self) -> bool {
        self.playing && (self.on_errand || !matches!(self.pace(), Pace::Animated(_)))
    }

    pub fn play(&mut self) {
        (self.playing, self.on_errand) = (true, false);
        self.interrupted = false;
        self.worker.send(match self.pace() {
            // `update` asks for the beats.
            Pace::Animated(_) => Command::Pause,
            Pace::StepsPerSecond(rate) => Command::Go(Some(rate)),
            Pace::FlatOut => Command::Go(None),
        });
    }

    /// Tokens on their way still arrive.
    pub fn pause(&mut self) {
        if std::mem::take(&mut self.playing) {
            self.worker.send(Command::Pause);
        }
    }

    pub fn step(&mut self) {
        if !self.walk_by(Walk::forwards) {
            self.worker.send(Command::Step);
        }
    }

    /// Moves the clock to the next event, unless something has to fire first.
    pub fn wait(&mut self) {
        self.pause();
        self.worker.send(Command::Wait);
    }

    /// Fires the binding, or one drawn by weight, if it can still fire.
    pub fn fire(&mut self, transition: TransitionIx, binding: Option<Binding>) {
        self.choose(Command::Fire(transition, binding), vec![transition]);
    }

    /// Makes the user's move, if it is still permitted.
    pub fn pick(&mut self, pick: Pick) {
        let fired = match &pick {
            Pick::One { transition, .. } => vec![*transition],
            Pick::Together(set) => set.iter().map(|(transition, _)| *transition).collect(),
        };
        self.choose(Command::Pick(pick), fired);
    }

    fn choose(&mut self, command: Command, fired: Vec<TransitionIx>) {
        let goes_on = std::mem::take(&mut self.interrupted);
        self.pause();
        self.worker.send(command);
        match self.goal.clone().filter(|_| self.on_errand) {
            _ if !goes_on => {}
            Some(goal) => self.send_on_errand(Command::Resume(goal, fired)),
            None => self.play(),
        }
    }

    /// The rivals between which the user must choose, once the animation has got there.
    pub fn question(&self) -> Option<&[Choice]> {
        let latest = self.arrived().filter(|_| !self.playing)?;
        (!latest.question.is_empty()).then_some(&latest.question)
    }

    pub fn goes_on_when_answered(&self) -> bool {
        self.interrupted
    }

    fn stop_for_question(&mut self) {
        self.pause();
        self.interrupted = true;
    }

    /// Goes to a point of this branch, and pauses.
    pub fn seek(&mut self, point: Point) {
        self.pause();
        (self.animation, self.walk) = (None, None);
        self.worker.seek(point);
    }

    /// Replaces the run with one of just these moves, without animating them.
    pub fn jump(&mut self, picks: Vec<Pick>) {
        let (model, seed) = (Arc::clone(&self.model), self.seed);
        (self.playing, self.animation, self.walk) = (false, None, None);
        self.ask(Box::new(move |run| {
            let Ok(mut fresh) = Run::new(model, seed) else { return };
            _ = picks.iter().all(|pick| fresh.make(Some(pick)).is_some());
            fresh.succeed(run);
            *run = fresh;
        }));
        self.worker.send(Command::Pause);
    }

    pub fn step_back(&mut self) {
        if self.walk_by(Walk::backwards) {
            return;
        }
        self.pause();
        (self.animation, self.walk) = (None, None);
        self.worker.send(Command::StepBack);
    }

    pub fn act_on_branch(&mut self, number: u32, action: BranchAction) {
        if !matches!(action, BranchAction::Overlay(_)) {
            self.pause();
            (self.animation, self.walk) = (None, None);
        }
        self.worker.send(Command::Branch(number, action));
    }

    /// Runs flat out to the goal. Pausing gives up.
    pub fn run_until(&mut self, goal: Goal) {
        (self.goal, self.interrupted) = (Some(goal.clone()), false);
        self.send_on_errand(Command::Pursue(goal));
    }

    /// Replaces the run with a saved one of the same net. Pausing gives up.
    pub fn restore(&mut self, saved: SavedRun) {
        self.seed = saved.seed;
        self.reset();
        self.send_on_errand(Command::Restore(saved));
    }

    fn send_on_errand(&mut self, command: Command) {
        (self.playing, self.on_errand, self.animation) = (true, true, None);
        self.walk = None;
        self.worker.send(command);
    }

    pub fn is_on_errand(&self) -> bool {
        self.playing && self.on_errand
    }

    /// How the last errand ended, once.
    pub fn take_outcome(&mut self) -> Option<Outcome> {
        self.outcome.take()
    }

    pub fn saved(&self) -> Option<SavedRun> {
        let latest = self.latest.as_ref().filter(|latest| latest.run == self.run)?;
        let started = !latest.outlines().iter().any(|outline| outline.number == 0);
        started.then(|| latest.saved(&self.model, self.seed))
    }

    /// Where the branch's curves end: at [`Self::position`], unless that lies in the past.
    pub fn horizon(&self) -> f64 {
        let past = self.latest.as_ref().filter(|latest| latest.is_in_the_past());
        past.map_or(self.position(), |latest| latest.axis.of_mark(latest.branch.end))
    }

    /// The exact value of a watched quantity on the screen. `None` while a beat is animated.
    pub fn reading(&self, quantity: &Quantity) -> Option<u64> {
        if self.animation.is_some() {
            return None;
        }
        let counted = self.state().filter(|_| self.is_mid_step()).and_then(|s| s.count(quantity));
        let readings = &self.shown_snapshot()?.readings;
        counted.or(readings.iter().find(|(read, _)| read == quantity).map(|(_, value)| *value))
    }

    /// Whether slow motion shows a phase of a step that the run has already finished.
    pub fn is_mid_step(&self) -> bool {
        self.walk().is_some_and(|walk| !walk.has_ended())
    }

    /// Whether the screen shows the state that the run is in.
    pub fn has_arrived(&self) -> bool {
        let screen_and_run = self.state().zip(self.snapshot());
        screen_and_run.is_some_and(|(shown, run)| std::ptr::eq(shown, &*run.state))
            || self.walk().is_some_and(Walk::has_ended)
    }

    /// The snapshot before the latest move, while that move's tokens have yet to arrive.
    pub(super) fn lagging_snapshot(&self) -> Option<&Snapshot> {
        let is_behind = self.state()?.moves != self.latest.as_ref()?.state.moves;
        if is_behind { self.previous.as_ref() } else { None }
    }

    fn shown_snapshot(&self) -> Option<&Snapshot> {
        self.lagging_snapshot().or(self.latest.as_ref())
    }

    pub(super) fn perform(&mut self, deed: Deed) {
        self.worker.send(Command::Do(deed));
    }

    pub(super) fn ask(&mut self, question: Question) {
        self.worker.ask(question);
    }

    /// The number of the run, and one that changes whenever that run does.
    pub(super) fn version(&self) -> (u64, u64) {
        (
            self.run,
            self.latest
                .as_ref()
                .filter(|latest| latest.run == self.run)
                .map_or(0, |latest| latest.version),
        )
    }

    /// Chooses the curves that snapshots carry, from the start of the run.
    pub fn watch(&mut self, quantities: Vec<Quantity>) {
        if quantities != self.watched {
            self.watched.clone_from(&quantities);
            self.worker.send(Command::Watch(quantities));
        }
    }

    /// Takes in what the thread has sent and moves the animation on. `now` is in wall seconds.
    /// Says whether there is anything new to show.
    pub fn update(&mut self, now: f64) -> bool {
        let mut changed = self.is_animating();
        let passed =
            (now - std::mem::replace(&mut self.last_update, now)).clamp(0.0, LONGEST_FRAME_SECONDS);
        let factor = match self.pace() {
            Pace::Animated(factor) => Some(factor),
            _ => None,
        };
        let seconds = passed * factor.unwrap_or(BRISK);
        self.animation.take_if(|animation| !animation.advance(seconds, self.playing));
        self.walk.iter_mut().for_each(|walk| walk.advance(seconds, self.playing));
        while let Some(snapshot) = self.worker.receive() {
            if snapshot.run == self.run {
                self.accept(snapshot);
                changed = true;
            }
        }
        if self.playing && self.is_settled() {
            if self.on_errand {
                self.outcome = self.latest.as_ref().and_then(|latest| latest.outcome.clone());
                if self.outcome == Some(Outcome::Asked) {
                    self.stop_for_question();
                    changed = true;
                } else if self.outcome.is_some() || self.halt().is_some() {
                    self.pause();
                    changed = true;
                }
            } else if self.halt().is_some() {
                (self.playing, changed) = (false, true);
            } else if self.arrived().is_some_and(|latest| !latest.question.is_empty()) {
                self.stop_for_question();
                changed = true;
            } else if factor.is_some() {
                self.worker.send(if self.slow_motion { Command::Step } else { Command::Beat });
            }
        }
        changed
    }

    fn accept(&mut self, mut snapshot: Snapshot) {
        let before = self.latest.as_ref().filter(|latest| latest.run == snapshot.run);
        if let Some(Snapshot { state: before, .. }) =
            before.filter(|b| b.state.moves != snapshot.state.moves)
        {
            let wait = snapshot.state.time - before.time;
            self.walk = Walk::new(&snapshot.shots).filter(|_| self.slow_motion);
            self.animation = snapshot.events.take().filter(|_| self.walk.is_none()).map(|events| {
                let usual = self.usual_wait.unwrap_or(wait);
                if wait > 0.0 {
                    self.usual_wait = Some(usual + WAIT_SMOOTHING * (wait - usual));
                }
                Animation::new(before, events, &snapshot.state, usual)
            });
        }
        // Whoever leaves the question, as by going back, has stopped playing.
        self.interrupted &= !snapshot.question.is_empty();
        let has_moved = before.is_some_and(|before| before.state.moves != snapshot.state.moves);
        let replaced = self.latest.replace(snapshot);
        if has_moved {
            self.previous = replaced;
        }
    }

    /// The run as far as it has got, which is where any animation ends.
    pub fn snapshot(&self) -> Option<&Snapshot> {
        self.latest.as_ref()
    }

    fn is_animating(&self) -> bool {
        let is_busy = |walk: &Walk| walk.is_moving() || self.playing && !walk.is_over();
        self.animation.is_some() || self.walk.as_ref().is_some_and(is_busy)
    }

    /// Whether every command has been answered and its outcome is on the screen.
    pub fn is_settled(&self) -> bool {
        !self.is_animating() && self.latest.as_ref().is_some_and(|s| self.worker.is_up_to_date(s))
    }

    /// Why the run cannot go on, once the animation has got there.
    pub fn halt(&self) -> Option<&Halt> {
        self.arrived()?.halt.as_ref()
    }

    /// This run's latest snapshot, if the screen has caught up with it.
    fn arrived(&self) -> Option<&Snapshot> {
        let latest = self.latest.as_ref().filter(|latest| latest.run == self.run);
        latest.filter(|_| !self.is_animating() && self.walk().is_none_or(Walk::is_at_end))
    }

    fn pose(&self) -> Option<Pose<'_>> {
        let still = || self.latest.as_ref().map(|latest| Pose::still(&latest.state));
        self.animation
            .as_ref()
            .and_then(Animation::pose)
            .or(self.walk().map(Walk::pose))
            .or_else(still)
    }

    /// Whether the clock can move. If not, the run is plotted against steps.
    pub fn is_timed(&self) -> bool {
        self.latest.as_ref().is_some_and(Snapshot::is_timed)
    }

    /// The state on the screen.
    pub fn state(&self) -> Option<&State> {
        self.pose().map(|pose| pose.state)
    }

    /// The model time on the screen.
    pub fn clock(&self) -> f64 {
        self.pose().map_or(0.0, |pose| pose.clock)
    }

    /// Tells apart the times on the screen, and the one that the clock showed last.
    pub fn times(&self) -> TimeFormat {
        let earlier = self.previous.as_ref().map(|previous| previous.state.time);
        self.state().map(|state| state.times.with(earlier)).unwrap_or_default()
    }

    pub fn clock_text(&self) -> String {
        // The extra digits of a racing clock would come and go too fast to be read.
        let times = if self.is_racing() { TimeFormat::default() } else { self.times() };
        times.write_clock(self.clock(), self.state().map_or(0.0, |state| state.time))
    }

    /// The steps seen so far.
    pub fn steps(&self) -> u64 {
        self.pose().map_or(0, |pose| pose.state.steps)
    }

    /// Where the curves end, so that they change when the tokens arrive and not before.
    pub fn position(&self) -> f64 {
        let (Some(pose), Some(latest)) = (self.pose(), &self.latest) else { return 0.0 };
        match (latest.is_timed(), pose.phase) {
            (true, Phase::Take) => pose.clock.next_down().max(0.0),
            (true, _) if self.is_mid_step() && self.lagging_snapshot().is_some() => {
                pose.clock.next_down().max(0.0)
            }
            (true, _) => pose.clock,
            (false, _) => pose.state.steps as f64,
        }
    }

    pub fn overlay(&self, instance: InstanceIx) -> Option<Overlay> {
        self.pose().map(|pose| overlay(&self.model, instance, pose))
    }

    #[cfg(test)]
    pub(super) fn crash(&mut self) {
        self.worker.send(Command::Panic);
    }
}
