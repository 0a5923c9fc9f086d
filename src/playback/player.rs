//! Controls a run from the window's thread, and decides what to show at each frame.

use std::collections::VecDeque;
use std::sync::Arc;

use super::animation::{Animation, Phase, Pose};
use super::goal::{Goal, Outcome};
use super::overlay::overlay;
use super::recorder::Quantity;
use super::replay::{Pick, Point};
use super::run::{BranchAction, Run};
use super::slow::PhaseCursor;
use super::snapshot::{Halt, Snapshot, State};
use super::speed::{PlaybackRate, Speed};
use super::worker::{Command, QueryFn, RunEdit, Wake, Worker};
use crate::drawing::Overlay;
use crate::engine::{Binding, Choice, InstanceIx, Model, TransitionIx};
use crate::formats::run::SavedRun;
use crate::text::TimeFormat;

/// A longer gap between frames is a stall, which must not swallow an animation.
const LONGEST_FRAME_SECONDS: f64 = 0.25;
/// The speed factor for animating a single step when the chosen speed has no animation.
const SINGLE_STEP_SPEED: f64 = 4.0;
/// The weight of the latest wait in the moving average of waits.
const WAIT_SMOOTHING: f64 = 0.15;

/// Of the queued waits before one firing, at most this many are animated.
const MAX_ANIMATED_WAITS: usize = 32;

/// What the player does without being asked again.
#[derive(Default)]
enum Activity {
    #[default]
    Paused,
    /// Playing at the chosen speed.
    Playing,
    /// Running flat out to a goal.
    RunningUntil(Goal),
    /// Replaying a saved run.
    Restoring,
    /// Animating these picks one after another. The queue is never empty.
    Queued(VecDeque<Pick>),
    /// Stopped by a conflict. The user's choice resumes the run to the goal, or else the playing.
    AwaitingChoice(Option<Goal>),
}

/// How the latest move is being shown.
enum Motion {
    Still,
    Animated(Animation),
    /// Phase by phase, in slow motion.
    Slow(PhaseCursor),
}

/// The one token game, which every view drives. No method waits for the run's thread.
pub struct Player {
    worker: Worker,
    model: Arc<Model>,
    seed: u64,
    run: u64,
    speed: Speed,
    activity: Activity,
    /// How the last run to a goal or replay ended, until it is taken.
    outcome: Option<Outcome>,
    plotted: Vec<Quantity>,
    /// The latest snapshot. After a reset it is briefly the old run's, so that the canvas does not
    /// blink.
    latest: Option<Snapshot>,
    /// The snapshot before the latest move.
    previous: Option<Snapshot>,
    motion: Motion,
    slow_motion: bool,

    /// The moving average of the waits, in model time.
    usual_wait: Option<f64>,
    /// The time of the last update, in wall seconds.
    last_update: f64,
}

impl Player {
    /// Starts a paused run. `wake` is called from the run's thread when there is something for
    /// [`Self::update`] to receive.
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
            activity: Activity::Paused,
            outcome: None,
            plotted: Vec::new(),
            latest: None,
            previous: None,
            motion: Motion::Still,
            slow_motion: false,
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
        self.plotted.clear();
        self.latest = None;
        self.reset();
    }

    /// Goes back to the initial marking, and pauses.
    pub fn reset(&mut self) {
        self.run += 1;
        self.previous = None;
        self.activity = Activity::Paused;
        self.motion = Motion::Still;
        self.usual_wait = None;
        let run = self.run;
        let model = Arc::clone(&self.model);
        let seed = self.seed;
        self.worker.send(Command::Start { run, model, seed });
        if self.slow_motion {
            self.record_phases();
        }
        if !self.plotted.is_empty() {
            self.worker.send(Command::Watch(self.plotted.clone()));
        }
    }

    /// Sets the seed, and resets the run if that changes it.
    pub fn set_seed(&mut self, seed: u64) {
        if self.seed != seed {
            self.seed = seed;
            self.reset();
        }
    }

    pub fn set_speed(&mut self, speed: Speed) {
        let changed = self.speed != speed;
        self.speed = speed;
        if changed && matches!(self.activity, Activity::Playing) {
            self.play();
        }
    }

    pub fn set_slow_motion(&mut self, on: bool) {
        if self.slow_motion != on {
            self.slow_motion = on;
            self.pause();
            if self.phase_cursor().is_some() {
                self.motion = Motion::Still;
            }
            self.record_phases();
        }
    }

    fn record_phases(&mut self) {
        let wanted = self.slow_motion;
        self.ask(Box::new(move |run| run.record_phases(wanted)));
    }

    pub fn phase_cursor(&self) -> Option<&PhaseCursor> {
        match &self.motion {
            Motion::Slow(phase_cursor) => Some(phase_cursor),
            _ => None,
        }
    }

    /// Pauses, and returns whether `go` found another phase of the step in slow motion.
    pub fn move_phase(&mut self, go: impl FnOnce(&mut PhaseCursor) -> bool) -> bool {
        self.pause();
        match &mut self.motion {
            Motion::Slow(phase_cursor) => go(phase_cursor),
            _ => false,
        }
    }

    /// The rate in effect. Slow motion is always animated.
    fn playback_rate(&self) -> PlaybackRate {
        match self.speed.playback_rate() {
            PlaybackRate::StepsPerSecond(_) | PlaybackRate::FlatOut if self.slow_motion => {
                PlaybackRate::Animated(SINGLE_STEP_SPEED)
            }
            playback_rate => playback_rate,
        }
    }

    pub fn is_playing(&self) -> bool {
        matches!(self.activity, Activity::Playing) || self.is_running_task()
    }

    /// Whether the run is playing too fast for single firings to be followed.
    pub fn is_fast_forwarding(&self) -> bool {
        self.is_running_task()
            || self.is_playing() && !matches!(self.playback_rate(), PlaybackRate::Animated(_))
    }

    pub fn play(&mut self) {
        self.activity = Activity::Playing;
        self.worker.send(match self.playback_rate() {
            // The thread stays paused, and `update` asks for each step.
            PlaybackRate::Animated(_) => Command::Pause,
            PlaybackRate::StepsPerSecond(rate) => Command::RunFreely(Some(rate)),
            PlaybackRate::FlatOut => Command::RunFreely(None),
        });
    }

    /// Stops playing and drops any queued picks. Tokens on their way still arrive.
    pub fn pause(&mut self) {
        if self.is_playing() {
            self.worker.send(Command::Pause);
        }
        if !self.resumes_after_choice() {
            self.activity = Activity::Paused;
        }
    }

    /// Pauses, and cuts the animation short.
    fn stop(&mut self) {
        self.pause();
        self.motion = Motion::Still;
    }

    pub fn step(&mut self) {
        if !self.move_phase(PhaseCursor::forwards) {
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
            Pick::Wait => Vec::new(),
        };
        self.choose(Command::Pick(pick), fired);
    }

    /// Makes the user's move, and resumes whatever a conflict had stopped.
    fn choose(&mut self, command: Command, fired: Vec<TransitionIx>) {
        self.pause();
        self.worker.send(command);
        match std::mem::take(&mut self.activity) {
            Activity::AwaitingChoice(Some(goal)) => {
                self.start_task(Activity::RunningUntil(goal.clone()), Command::Resume(goal, fired));
            }
            Activity::AwaitingChoice(None) => self.play(),
            _ => {}
        }
    }

    /// Animates these picks one after another, after any that are already queued.
    pub fn enqueue(&mut self, picks: &[Pick]) {
        if let Activity::Queued(queue) = &mut self.activity {
            queue.extend(picks.iter().cloned());
        } else if !picks.is_empty() {
            self.pause();
            self.activity = Activity::Queued(picks.iter().cloned().collect());
        }
    }

    /// The number of queued picks that have yet to be made.
    pub fn queued(&self) -> usize {
        match &self.activity {
            Activity::Queued(queue) => queue.len(),
            _ => 0,
        }
    }

    fn make_queued_pick(&mut self) {
        let Activity::Queued(queue) = &mut self.activity else { return };
        let waits = queue.iter().take_while(|pick| **pick == Pick::Wait).count();
        let unseen: Vec<_> = queue.drain(..waits.saturating_sub(MAX_ANIMATED_WAITS)).collect();
        let pick = queue.pop_front();
        if queue.is_empty() {
            self.activity = Activity::Paused;
        }
        self.edit_run(Box::new(move |run| {
            for wait in &unseen {
                run.make_move(Some(wait));
            }
            pick.map(|pick| run.pick(pick))
        }));
    }

    /// The bindings between which the user must choose, once the animation has got there.
    pub fn conflict(&self) -> Option<&[Choice]> {
        let conflict = &self.arrived()?.conflict;
        if conflict.is_empty() || self.is_playing() { None } else { Some(conflict) }
    }

    pub fn resumes_after_choice(&self) -> bool {
        matches!(self.activity, Activity::AwaitingChoice(_))
    }

    /// Goes to a point of this branch, and pauses.
    pub fn seek(&mut self, point: Point) {
        self.stop();
        self.worker.seek(point);
    }

    /// Replaces the run with one of just these moves, without animating them.
    pub fn jump(&mut self, picks: Vec<Pick>) {
        let model = Arc::clone(&self.model);
        let seed = self.seed;
        self.activity = Activity::Paused;
        self.motion = Motion::Still;
        self.ask(Box::new(move |run| {
            let Ok(mut fresh) = Run::new(model, seed) else { return };
            for pick in &picks {
                if fresh.make_move(Some(pick)).is_none() {
                    break;
                }
            }
            fresh.take_over_from(run);
            *run = fresh;
        }));
        self.worker.send(Command::Pause);
    }

    pub fn step_back(&mut self) {
        if self.move_phase(PhaseCursor::backwards) {
            return;
        }
        self.stop();
        self.worker.send(Command::StepBack);
    }

    pub fn act_on_branch(&mut self, number: u32, action: BranchAction) {
        if !matches!(action, BranchAction::Overlay(_)) {
            self.stop();
        }
        self.worker.send(Command::Branch(number, action));
    }

    /// Runs flat out to the goal. Pausing abandons it.
    pub fn run_until(&mut self, goal: Goal) {
        self.start_task(Activity::RunningUntil(goal.clone()), Command::RunUntil(goal));
    }

    /// Replaces the run with a saved one of the same net. Pausing abandons the replay.
    pub fn restore(&mut self, saved: SavedRun) {
        self.seed = saved.seed;
        self.reset();
        self.start_task(Activity::Restoring, Command::Restore(saved));
    }

    fn start_task(&mut self, activity: Activity, command: Command) {
        self.activity = activity;
        self.motion = Motion::Still;
        self.worker.send(command);
    }

    pub fn is_running_task(&self) -> bool {
        matches!(self.activity, Activity::RunningUntil(_) | Activity::Restoring)
    }

    /// Takes the outcome of the last run to a goal or replay.
    pub fn take_outcome(&mut self) -> Option<Outcome> {
        self.outcome.take()
    }

    pub fn saved(&self) -> Option<SavedRun> {
        let latest = self.current()?;
        let started = !latest.branches().iter().any(|outline| outline.number == 0);
        started.then(|| latest.saved(&self.model, self.seed))
    }

    /// Where the branch's curves end: at [`Self::position`], unless that lies in the past.
    pub fn horizon(&self) -> f64 {
        let past = self.latest.as_ref().filter(|latest| latest.is_in_the_past());
        past.map_or(self.position(), |latest| latest.axis.coordinate(latest.branch.end))
    }

    /// The exact value of a plotted quantity on the screen, or `None` during an animation.
    pub fn plotted_value(&self, quantity: &Quantity) -> Option<u64> {
        if matches!(self.motion, Motion::Animated(_)) {
            return None;
        }
        if self.is_mid_step()
            && let Some(count) = self.state()?.count(quantity)
        {
            return Some(count);
        }
        let mut values = self.shown_snapshot()?.plotted_values.iter();
        values.find(|(plotted, _)| plotted == quantity).map(|(_, value)| *value)
    }

    /// Whether slow motion shows a phase of a step that the run has already finished.
    pub fn is_mid_step(&self) -> bool {
        self.phase_cursor().is_some_and(|phase_cursor| !phase_cursor.has_ended())
    }

    /// Whether the screen shows the state that the run is in.
    pub fn has_arrived(&self) -> bool {
        let screen_and_run = self.state().zip(self.snapshot());
        screen_and_run.is_some_and(|(shown, run)| std::ptr::eq(shown, &*run.state))
            || self.phase_cursor().is_some_and(PhaseCursor::has_ended)
    }

    /// The snapshot before the latest move, while that move's tokens have yet to arrive.
    pub(super) fn lagging_snapshot(&self) -> Option<&Snapshot> {
        let is_behind = self.state()?.moves != self.latest.as_ref()?.state.moves;
        if is_behind { self.previous.as_ref() } else { None }
    }

    fn shown_snapshot(&self) -> Option<&Snapshot> {
        self.lagging_snapshot().or(self.latest.as_ref())
    }

    pub(super) fn edit_run(&mut self, edit: RunEdit) {
        self.worker.send(Command::Edit(edit));
    }

    pub(super) fn ask(&mut self, query: QueryFn) {
        self.worker.ask(query);
    }

    /// The number of the run, and a version that changes whenever that run does.
    pub(super) fn version(&self) -> (u64, u64) {
        (self.run, self.current().map_or(0, |latest| latest.version))
    }

    /// Chooses the curves that snapshots carry, from the start of the run.
    pub fn set_plotted(&mut self, quantities: Vec<Quantity>) {
        if quantities != self.plotted {
            self.plotted.clone_from(&quantities);
            self.worker.send(Command::Watch(quantities));
        }
    }

    /// Receives the thread's snapshots and advances the animation to `now`, in wall seconds.
    /// Returns whether there is anything new to show.
    pub fn update(&mut self, now: f64) -> bool {
        let mut changed = self.is_animating();
        let passed = (now - self.last_update).clamp(0.0, LONGEST_FRAME_SECONDS);
        self.last_update = now;
        self.animate(passed);
        while let Some(snapshot) = self.worker.receive() {
            if snapshot.run == self.run {
                self.accept(snapshot);
                changed = true;
            }
        }
        if self.is_settled() {
            changed |= self.continue_activity();
        }
        changed
    }

    fn animate(&mut self, wall_seconds: f64) {
        let seconds = match self.playback_rate() {
            PlaybackRate::Animated(factor) => wall_seconds * factor,
            _ => wall_seconds * SINGLE_STEP_SPEED,
        };
        let playing = self.is_playing();
        match &mut self.motion {
            Motion::Still => {}
            Motion::Animated(animation) => {
                if !animation.advance(seconds, playing) {
                    self.motion = Motion::Still;
                }
            }
            Motion::Slow(phase_cursor) => phase_cursor.advance(seconds, playing),
        }
    }

    /// Asks for the next move of a settled run, and returns whether the activity has ended.
    fn continue_activity(&mut self) -> bool {
        let halted = self.halt().is_some();
        let goal = match &self.activity {
            Activity::RunningUntil(goal) => Some(goal.clone()),
            _ => None,
        };
        let in_conflict = match self.activity {
            Activity::Paused | Activity::AwaitingChoice(_) => return false,
            Activity::Queued(_) => {
                self.make_queued_pick();
                return false;
            }
            Activity::Playing => {
                let in_conflict = self.arrived().is_some_and(|latest| !latest.conflict.is_empty());
                if !halted && !in_conflict {
                    if matches!(self.playback_rate(), PlaybackRate::Animated(_)) {
                        let next =
                            if self.slow_motion { Command::Step } else { Command::ConcurrentStep };
                        self.worker.send(next);
                    }
                    return false;
                }
                !halted
            }
            Activity::RunningUntil(_) | Activity::Restoring => {
                self.outcome = self.latest.as_ref().and_then(|latest| latest.outcome.clone());
                if !halted && self.outcome.is_none() {
                    return false;
                }
                self.outcome == Some(Outcome::Asked)
            }
        };
        self.pause();
        if in_conflict {
            self.activity = Activity::AwaitingChoice(goal);
        }
        true
    }

    fn accept(&mut self, mut snapshot: Snapshot) {
        // Leaving the conflict in any other way, such as by going back, ends the playing.
        if self.resumes_after_choice() && snapshot.conflict.is_empty() {
            self.activity = Activity::Paused;
        }
        if let Some(before) = self.latest.take()
            && before.run == snapshot.run
            && before.state.moves != snapshot.state.moves
        {
            self.motion = self.motion_between(&before.state, &mut snapshot);
            self.previous = Some(before);
        }
        self.latest = Some(snapshot);
    }

    fn motion_between(&mut self, before: &Arc<State>, after: &mut Snapshot) -> Motion {
        let events = after.events.take();
        if self.slow_motion
            && let Some(phase_cursor) = PhaseCursor::new(&after.records)
        {
            return Motion::Slow(phase_cursor);
        }
        let Some(events) = events else { return Motion::Still };
        let wait = after.state.time - before.time;
        let usual = self.usual_wait.unwrap_or(wait);
        if wait > 0.0 {
            self.usual_wait = Some(usual + WAIT_SMOOTHING * (wait - usual));
        }
        Motion::Animated(Animation::new(before, events, &after.state, usual))
    }

    /// The run as far as it has got, which is where any animation ends.
    pub fn snapshot(&self) -> Option<&Snapshot> {
        self.latest.as_ref()
    }

    fn is_animating(&self) -> bool {
        match &self.motion {
            Motion::Still => false,
            Motion::Animated(_) => true,
            Motion::Slow(phase_cursor) => {
                phase_cursor.is_moving() || self.is_playing() && !phase_cursor.is_over()
            }
        }
    }

    /// Whether every command sent has been answered, and its outcome is on the screen.
    pub fn is_settled(&self) -> bool {
        !self.is_animating() && self.latest.as_ref().is_some_and(|s| self.worker.is_up_to_date(s))
    }

    /// Why the run cannot go on, once the animation has got there.
    pub fn halt(&self) -> Option<&Halt> {
        self.arrived()?.halt.as_ref()
    }

    /// This run's latest snapshot, if the screen has caught up with it.
    fn arrived(&self) -> Option<&Snapshot> {
        if self.is_animating()
            || self.phase_cursor().is_some_and(|phase_cursor| !phase_cursor.is_at_end())
        {
            return None;
        }
        self.current()
    }

    /// The latest snapshot, unless it is left over from the run before a reset.
    fn current(&self) -> Option<&Snapshot> {
        self.latest.as_ref().filter(|latest| latest.run == self.run)
    }

    fn pose(&self) -> Option<Pose<'_>> {
        match &self.motion {
            Motion::Still => self.latest.as_ref().map(|latest| Pose::still(&latest.state)),
            Motion::Animated(animation) => animation.pose(),
            Motion::Slow(phase_cursor) => Some(phase_cursor.pose()),
        }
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

    /// A format that distinguishes the times on the screen and the previous time of the clock.
    pub fn times(&self) -> TimeFormat {
        let earlier = self.previous.as_ref().map(|previous| previous.state.time);
        self.state().map(|state| state.times.with(earlier)).unwrap_or_default()
    }

    pub fn clock_text(&self) -> String {
        // The extra digits of a fast clock would come and go too quickly to be read.
        let times = if self.is_fast_forwarding() { TimeFormat::default() } else { self.times() };
        times.write_clock(self.clock(), self.state().map_or(0.0, |state| state.time))
    }

    /// The number of steps shown so far.
    pub fn steps(&self) -> u64 {
        self.pose().map_or(0, |pose| pose.state.steps)
    }

    /// Where the curves end on their axis, chosen so that they change only when the tokens arrive.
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
