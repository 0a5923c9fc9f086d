//! The thread that owns the run, and the window's handle on it.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender, SyncSender};
use std::time::{Duration, Instant};

use super::goal::{Goal, Outcome};
use super::recorder::{Axis, Quantity};
use super::replay::{Pick, Point};
use super::run::{BranchAction, Run};
use super::saved::Restoration;
use super::snapshot::{Halt, Snapshot};
use super::stride::Stride;
use crate::engine::{Binding, Event, Model, TransitionIx};
use crate::formats::run::SavedRun;
use crate::lang::STACK_BYTES;

const SNAPSHOTS_IN_FLIGHT: usize = 4;
/// How long the thread works before it looks for a command.
const SLICE: Duration = Duration::from_millis(3);
/// The least time between reports, and so between wake-ups, of a run that goes by itself.
const REPORT_GAP: Duration = Duration::from_millis(33);
/// A large net reports less often, so that reporting takes at most one part in this many.
const REPORT_SHARE: u32 = 10;

/// Tells the window that a snapshot is waiting.
pub type Wake = Arc<dyn Fn() + Send + Sync>;

pub type Question = Box<dyn FnOnce(&mut Run) + Send>;

/// Changes the run, and gives the events to animate, if any.
pub type Deed = Box<dyn FnOnce(&mut Run) -> Option<Vec<Event>> + Send>;

/// Each but `Ask` is answered by one snapshot.
pub enum Command {
    Start {
        run: u64,
        model: Arc<Model>,
        seed: u64,
    },
    Step,
    Wait,
    /// A step and those concurrent with it.
    Beat,
    /// Without a binding, one is drawn by weight.
    Fire(TransitionIx, Option<Binding>),
    Pick(Pick),
    Seek(Point),
    StepBack,
    Branch(u32, BranchAction),
    Pursue(Goal),
    /// Pursue it again, unless the answer that fired these transitions has reached it.
    Resume(Goal, Vec<TransitionIx>),
    Restore(SavedRun),
    Ask(Question),
    Do(Deed),
    /// Go on alone, at so many steps a second or flat out.
    Go(Option<f64>),
    Pause,
    Watch(Vec<Quantity>),
    #[cfg(test)]
    Panic,
}

/// Never blocks. Dropping it ends the thread.
pub struct Worker {
    commands: Sender<Command>,
    snapshots: Receiver<Snapshot>,
    sent: u64,
    answered: u64,
    /// The latest of the seeks that came while the thread was busy.
    held: Option<Point>,
}

impl Worker {
    pub fn spawn(wake: Wake) -> std::io::Result<Self> {
        let (commands, inbox) = mpsc::channel();
        let (outbox, snapshots) = mpsc::sync_channel(SNAPSHOTS_IN_FLIGHT);
        let thread = std::thread::Builder::new().name("simulation".into()).stack_size(STACK_BYTES);
        thread.spawn(move || serve(&inbox, &outbox, &*wake))?;
        Ok(Self { commands, snapshots, sent: 0, answered: 0, held: None })
    }

    pub fn send(&mut self, command: Command) {
        self.release();
        self.sent += u64::from(self.commands.send(command).is_ok());
    }

    /// Scrubbing asks for more points than can be reached, and only the last matters.
    pub fn seek(&mut self, point: Point) {
        self.held = Some(point);
        if self.answered == self.sent {
            self.release();
        }
    }

    fn release(&mut self) {
        if let Some(point) = self.held.take() {
            self.send(Command::Seek(point));
        }
    }

    pub fn ask(&mut self, question: Question) {
        // With the thread gone the question is dropped, which its asker notices.
        let _ = self.commands.send(Command::Ask(question));
    }

    pub fn receive(&mut self) -> Option<Snapshot> {
        let snapshot = self.snapshots.try_recv().ok()?;
        self.answered = snapshot.answered;
        if self.answered == self.sent {
            self.release();
        }
        Some(snapshot)
    }

    /// Whether every command so far had been carried out when this was taken.
    pub fn is_up_to_date(&self, snapshot: &Snapshot) -> bool {
        snapshot.answered == self.sent
    }
}

fn serve(inbox: &Receiver<Command>, outbox: &SyncSender<Snapshot>, wake: &dyn Fn()) {
    let mut session: Option<Session> = None;
    let mut answered = 0;
    loop {
        let command = match session.as_ref().and_then(Session::rest) {
            Some(rest) => inbox.recv_timeout(rest),
            None => inbox.recv().map_err(RecvTimeoutError::from),
        };
        let command = match command {
            Ok(command) => Some(command),
            Err(RecvTimeoutError::Timeout) => None,
            Err(RecvTimeoutError::Disconnected) => return,
        };
        let is_question = matches!(command, Some(Command::Ask(_)));
        let is_answer = command.is_some() && !is_question;
        answered += u64::from(is_answer);
        if let Some(Command::Start { run, model, .. }) = &command {
            session = Some(Session::new(*run, Arc::clone(model)));
        }
        let Some(session) = &mut session else { continue };
        let snapshot = session.turn(command, answered);
        if is_question {
            wake();
        }
        let Some(snapshot) = snapshot else { continue };
        // A report on the way may be dropped, since another follows. An answer or a last word
        // waits for room, which the window makes whenever it is woken.
        let sent = match is_answer || session.rest().is_none() {
            true => outbox.send(snapshot).is_ok(),
            false => outbox.try_send(snapshot).is_ok(),
        };
        if sent {
            wake();
        }
    }
}

struct Session {
    number: u64,
    model: Arc<Model>,
    run: Result<Run, Halt>,
    going: Option<Going>,
    errand: Option<Errand>,
    outcome: Option<Outcome>,
    next_report: Instant,
    stride: Stride,
}

/// Work that goes flat out until it has an outcome, or is paused.
enum Errand {
    Pursue(Goal),
    Restore(Box<Restoration>),
}

/// A run that goes on without being asked.
struct Going {
    steps_per_second: Option<f64>,
    /// Steps that are due but not yet made.
    owed: f64,
    since: Instant,
}

impl Session {
    fn new(number: u64, model: Arc<Model>) -> Self {
        Self {
            number,
            model,
            run: Err(Halt::Dead),
            going: None,
            errand: None,
            outcome: None,
            next_report: Instant::now(),
            stride: Stride::default(),
        }
    }

    /// How long to wait for a command; `None` for as long as it takes.
    fn rest(&self) -> Option<Duration> {
        if self.run.as_ref().ok()?.is_filling_in() || self.errand.is_some() {
            return Some(Duration::ZERO);
        }
        let going = self.going.as_ref()?;
        let ahead = going.steps_per_second.is_some() && going.owed < 1.0;
        Some(if ahead { REPORT_GAP / 4 } else { Duration::ZERO })
    }

    /// Carries out a command or, without one, works for a slice. A panic ends only the run.
    fn turn(&mut self, command: Option<Command>, answered: u64) -> Option<Snapshot> {
        let turn = crate::task::catch_panic(|| {
            let Some(command) = command else {
                self.work();
                let due = self.rest().is_none() || Instant::now() >= self.next_report;
                return due.then(|| self.snapshot(None, answered));
            };
            let is_question = matches!(command, Command::Ask(_));
            let events = self.obey(command);
            (!is_question).then(|| self.snapshot(events, answered))
        });
        turn.unwrap_or_else(|crash| {
            self.run = Err(Halt::Crash(crash.0));
            Some(self.snapshot(None, answered))
        })
    }

    fn obey(&mut self, command: Command) -> Option<Vec<Event>> {
        if matches!(
            command,
            Command::Go(_) | Command::Pause | Command::Pursue(_) | Command::Resume(..)
        ) {
            (self.going, self.errand, self.outcome) = (None, None, None);
        }
        match (command, &mut self.run) {
            (Command::Start { model, seed, .. }, run) => {
                *run = Run::new(model, seed).map_err(Halt::Fault)
            }
            (_, Err(_)) => {}
            (Command::Step, Ok(run)) => return Some(run.step()),
            (Command::Wait, Ok(run)) => return Some(run.wait()),
            (Command::Beat, Ok(run)) => return Some(run.beat()),
            (Command::Fire(transition, binding), Ok(run)) => {
                return Some(run.fire(transition, binding));
            }
            (Command::Pick(pick), Ok(run)) => return Some(run.pick(pick)),
            (Command::Seek(point), Ok(run)) => run.seek(point),
            (Command::Ask(question), Ok(run)) => question(run),
            (Command::Do(deed), Ok(run)) => return deed(run),
            (Command::Go(steps_per_second), _) => {
                self.going = Some(Going { steps_per_second, owed: 0.0, since: Instant::now() });
            }
            (Command::Pause, _) => {}
            (Command::StepBack, Ok(run)) => run.step_back(),
            (Command::Branch(number, action), Ok(run)) => run.act_on_branch(number, action),
            (Command::Pursue(goal), _) => self.errand = Some(Errand::Pursue(goal)),
            (Command::Resume(goal, fired), Ok(run)) => {
                self.outcome = goal.judge(run, &fired);
                self.errand = self.outcome.is_none().then_some(Errand::Pursue(goal));
            }
            (Command::Restore(saved), _) => {
                let run = Run::new(Arc::clone(&self.model), saved.seed).ok()?;
                self.errand = Some(Errand::Restore(Box::new(Restoration::new(run, saved))));
            }
            (Command::Watch(quantities), Ok(run)) => run.watch(quantities),
            #[cfg(test)]
            (Command::Panic, _) => panic!("asked to"),
        }
        None
    }

    fn work(&mut self) {
        let Ok(run) = &mut self.run else { return };
        let (stride, longest) = (&mut self.stride, run.stride());
        // The replay has the larger share, or it would never catch up with a run going flat out.
        stride.repeat_for(3 * SLICE, longest, |moves| (0..moves).all(|_| run.fill_in()));
        if let Some(errand) = &mut self.errand {
            stride.repeat_for(SLICE, longest, |moves| {
                self.outcome = match errand {
                    Errand::Pursue(goal) => goal.pursue(run, moves),
                    Errand::Restore(restoration) => restoration.proceed(moves),
                };
                self.outcome.is_none()
            });
            if let Some(Errand::Restore(mut done)) = self.errand.take_if(|_| self.outcome.is_some())
            {
                done.run.succeed(run);
                *run = done.run;
            }
        }
        let Some(going) = &mut self.going else { return };
        let before = run.steps();
        let target = going.steps_per_second.map_or(u64::MAX, |rate| {
            let passed = std::mem::replace(&mut going.since, Instant::now()).elapsed();
            // A net too slow for the rate runs up no debt.
            going.owed = (going.owed + rate * passed.as_secs_f64()).min(1.0 + rate / 10.0);
            before + going.owed as u64
        });
        stride.repeat_for(SLICE, longest, |moves| run.go(target, moves));
        going.owed -= (run.steps() - before) as f64;
        if run.halt().is_some() || run.awaits_answer() {
            self.going = None;
        }
    }

    fn snapshot(&mut self, events: Option<Vec<Event>>, answered: u64) -> Snapshot {
        let began = Instant::now();
        let shots = self.run.as_mut().map(Run::take_shots).unwrap_or_default();
        let question = self.run.as_mut().map(Run::question).unwrap_or_default();
        let run = self.run.as_ref();
        let snapshot = Snapshot {
            run: self.number,
            version: run.map_or(0, Run::version),
            answered,
            axis: run.map_or_else(|_| Axis::of(&self.model), Run::axis),
            state: Arc::new(run.map(Run::state).unwrap_or_default()),
            events,
            shots,
            question,
            curves: run.map(Run::curves).unwrap_or_default(),
            readings: run.map(Run::readings).unwrap_or_default(),
            branch: run.map(|run| run.outline().clone()).unwrap_or_default(),
            parked: run.map(Run::parked).unwrap_or_default(),
            outcome: self.outcome.clone(),
            halt: run.map_or_else(|halt| Some(halt.clone()), Run::halt),
        };
        self.next_report = began + REPORT_GAP.max(began.elapsed() * REPORT_SHARE);
        snapshot
    }
}
