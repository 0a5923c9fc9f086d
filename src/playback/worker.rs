//! The thread that owns the run, and the window's handle on it.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender, SyncSender};
use std::time::{Duration, Instant};

use super::batch_size::BatchSize;
use super::goal::{Goal, Outcome};
use super::recorder::{Axis, Quantity};
use super::replay::{Pick, Point};
use super::run::{BranchAction, Run};
use super::saved::Restoration;
use super::snapshot::{Halt, Snapshot};
use crate::engine::{Binding, Event, Model, TransitionIx};
use crate::formats::run::SavedRun;
use crate::lang::STACK_BYTES;

const SNAPSHOTS_IN_FLIGHT: usize = 4;
/// How long the thread works before it looks for a command.
const SLICE: Duration = Duration::from_millis(3);
/// The least time between reports, and so between wake-ups, of a run that goes by itself.
const REPORT_GAP: Duration = Duration::from_millis(33);
/// A large net reports less often, so that reporting takes at most `1 / REPORT_SHARE` of the time.
const REPORT_SHARE: u32 = 10;

/// Tells the window that a snapshot is waiting.
pub type Wake = Arc<dyn Fn() + Send + Sync>;

pub type QueryFn = Box<dyn FnOnce(&mut Run) + Send>;

/// Changes the run, and returns the events to animate, if any.
pub type RunEdit = Box<dyn FnOnce(&mut Run) -> Option<Vec<Event>> + Send>;

/// A request to the run's thread. Each is answered by one snapshot, except `Query`.
pub enum Command {
    Start {
        run: u64,
        model: Arc<Model>,
        seed: u64,
    },
    Step,
    Wait,
    /// Makes a step and those concurrent with it.
    ConcurrentStep,
    /// Fires a binding, or else one drawn by weight.
    Fire(TransitionIx, Option<Binding>),
    Pick(Pick),
    Seek(Point),
    StepBack,
    Branch(u32, BranchAction),
    RunUntil(Goal),
    /// Runs to the goal again, unless the user's choice, which fired these transitions, has reached
    /// it.
    Resume(Goal, Vec<TransitionIx>),
    Restore(SavedRun),
    Query(QueryFn),
    Edit(RunEdit),
    /// Runs freely, at this many steps a second or else flat out.
    RunFreely(Option<f64>),
    Pause,
    Watch(Vec<Quantity>),
    #[cfg(test)]
    Panic,
}

/// The handle on the run's thread. No method blocks, and dropping it ends the thread.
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

    /// Seeks as soon as the thread is free. Scrubbing asks for more points than can be reached, and
    /// only the last matters.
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

    pub fn ask(&mut self, query: QueryFn) {
        // If the thread has gone, the query is dropped, which its sender notices.
        let _ = self.commands.send(Command::Query(query));
    }

    pub fn receive(&mut self) -> Option<Snapshot> {
        let snapshot = self.snapshots.try_recv().ok()?;
        self.answered = snapshot.answered;
        if self.answered == self.sent {
            self.release();
        }
        Some(snapshot)
    }

    /// Whether every command so far had been carried out when the snapshot was taken.
    pub fn is_up_to_date(&self, snapshot: &Snapshot) -> bool {
        snapshot.answered == self.sent
    }
}

/// The thread's main loop: carries out commands, works in between, and sends snapshots.
fn serve(inbox: &Receiver<Command>, outbox: &SyncSender<Snapshot>, wake: &dyn Fn()) {
    let mut session: Option<Session> = None;
    let mut answered = 0;
    loop {
        let command = match session.as_ref().and_then(Session::timeout) {
            Some(timeout) => inbox.recv_timeout(timeout),
            None => inbox.recv().map_err(RecvTimeoutError::from),
        };
        let command = match command {
            Ok(command) => Some(command),
            Err(RecvTimeoutError::Timeout) => None,
            Err(RecvTimeoutError::Disconnected) => return,
        };
        let is_query = matches!(command, Some(Command::Query(_)));
        let is_answer = command.is_some() && !is_query;
        answered += u64::from(is_answer);
        if let Some(Command::Start { run, model, .. }) = &command {
            session = Some(Session::new(*run, Arc::clone(model)));
        }
        let Some(session) = &mut session else { continue };
        let snapshot = session.handle(command, answered);
        if is_query {
            wake();
        }
        let Some(snapshot) = snapshot else { continue };
        // A progress report may be dropped, since another follows. An answer or a final report
        // waits for room, which the window makes whenever it is woken.
        let sent = if is_answer || session.timeout().is_none() {
            outbox.send(snapshot).is_ok()
        } else {
            outbox.try_send(snapshot).is_ok()
        };
        if sent {
            wake();
        }
    }
}

/// One run, with everything that the thread keeps about it.
struct Session {
    number: u64,
    model: Arc<Model>,
    run: Result<Run, Halt>,
    free_run: Option<FreeRun>,
    task: Option<RunTask>,
    outcome: Option<Outcome>,
    next_report: Instant,
    batch_size: BatchSize,
}

/// Work that goes flat out until it has an outcome, or is paused.
enum RunTask {
    RunUntil(Goal),
    Restore(Box<Restoration>),
}

/// A run that goes on without being asked.
struct FreeRun {
    steps_per_second: Option<f64>,
    /// Steps that are due but not yet made.
    backlog: f64,
    since: Instant,
}

impl Session {
    fn new(number: u64, model: Arc<Model>) -> Self {
        Self {
            number,
            model,
            run: Err(Halt::Dead),
            free_run: None,
            task: None,
            outcome: None,
            next_report: Instant::now(),
            batch_size: BatchSize::default(),
        }
    }

    /// How long to wait for a command, or `None` to wait indefinitely.
    fn timeout(&self) -> Option<Duration> {
        if self.run.as_ref().ok()?.is_backfilling() || self.task.is_some() {
            return Some(Duration::ZERO);
        }
        let free_run = self.free_run.as_ref()?;
        let ahead = free_run.steps_per_second.is_some() && free_run.backlog < 1.0;
        Some(if ahead { REPORT_GAP / 4 } else { Duration::ZERO })
    }

    /// Carries out a command or, without one, works for a slice. A panic ends only the run.
    fn handle(&mut self, command: Option<Command>, answered: u64) -> Option<Snapshot> {
        let handle = crate::task::catch_panic(|| {
            let Some(command) = command else {
                self.work();
                let due = self.timeout().is_none() || Instant::now() >= self.next_report;
                return due.then(|| self.snapshot(None, answered));
            };
            let is_query = matches!(command, Command::Query(_));
            let events = self.execute(command);
            (!is_query).then(|| self.snapshot(events, answered))
        });
        handle.unwrap_or_else(|crash| {
            self.run = Err(Halt::Crash(crash.0));
            Some(self.snapshot(None, answered))
        })
    }

    fn execute(&mut self, command: Command) -> Option<Vec<Event>> {
        if matches!(
            command,
            Command::RunFreely(_) | Command::Pause | Command::RunUntil(_) | Command::Resume(..)
        ) {
            self.free_run = None;
            self.task = None;
            self.outcome = None;
        }
        match (command, &mut self.run) {
            (Command::Start { model, seed, .. }, run) => {
                *run = Run::new(model, seed).map_err(Halt::Fault)
            }
            (_, Err(_)) => {}
            (Command::Step, Ok(run)) => return Some(run.step()),
            (Command::Wait, Ok(run)) => return Some(run.wait()),
            (Command::ConcurrentStep, Ok(run)) => return Some(run.concurrent_step()),
            (Command::Fire(transition, binding), Ok(run)) => {
                return Some(run.fire(transition, binding));
            }
            (Command::Pick(pick), Ok(run)) => return Some(run.pick(pick)),
            (Command::Seek(point), Ok(run)) => run.seek(point),
            (Command::Query(query), Ok(run)) => query(run),
            (Command::Edit(edit), Ok(run)) => return edit(run),
            (Command::RunFreely(steps_per_second), _) => {
                self.free_run =
                    Some(FreeRun { steps_per_second, backlog: 0.0, since: Instant::now() });
            }
            (Command::Pause, _) => {}
            (Command::StepBack, Ok(run)) => run.step_back(),
            (Command::Branch(number, action), Ok(run)) => run.act_on_branch(number, action),
            (Command::RunUntil(goal), _) => self.task = Some(RunTask::RunUntil(goal)),
            (Command::Resume(goal, fired), Ok(run)) => {
                self.outcome = goal.check(run, &fired);
                self.task = self.outcome.is_none().then_some(RunTask::RunUntil(goal));
            }
            (Command::Restore(saved), _) => {
                let run = Run::new(Arc::clone(&self.model), saved.seed).ok()?;
                self.task = Some(RunTask::Restore(Box::new(Restoration::new(run, saved))));
            }
            (Command::Watch(quantities), Ok(run)) => run.set_plotted(quantities),
            #[cfg(test)]
            (Command::Panic, _) => panic!("asked to"),
        }
        None
    }

    fn work(&mut self) {
        let Ok(run) = &mut self.run else { return };
        let batch_size = &mut self.batch_size;
        let largest = run.batch_size();
        // The replay has the larger share, or it would never catch up with a run going flat out.
        batch_size
            .repeat_for(3 * SLICE, largest, |moves| (0..moves).all(|_| run.backfill_one_move()));
        if let Some(task) = &mut self.task {
            batch_size.repeat_for(SLICE, largest, |moves| {
                self.outcome = match task {
                    RunTask::RunUntil(goal) => goal.run_towards(run, moves),
                    RunTask::Restore(restoration) => restoration.proceed(moves),
                };
                self.outcome.is_none()
            });
            if let Some(RunTask::Restore(mut done)) = self.task.take_if(|_| self.outcome.is_some())
            {
                done.run.take_over_from(run);
                *run = done.run;
            }
        }
        let Some(free_run) = &mut self.free_run else { return };
        let before = run.steps();
        let target = free_run.steps_per_second.map_or(u64::MAX, |rate| {
            let passed = std::mem::replace(&mut free_run.since, Instant::now()).elapsed();
            // The backlog is capped, so that a net too slow for the rate does not build one up.
            free_run.backlog =
                (free_run.backlog + rate * passed.as_secs_f64()).min(1.0 + rate / 10.0);
            before + free_run.backlog as u64
        });
        batch_size.repeat_for(SLICE, largest, |moves| run.run_steps(target, moves));
        free_run.backlog -= (run.steps() - before) as f64;
        if run.halt().is_some() || run.awaits_choice() {
            self.free_run = None;
        }
    }

    fn snapshot(&mut self, events: Option<Vec<Event>>, answered: u64) -> Snapshot {
        let began = Instant::now();
        let records = self.run.as_mut().map(Run::take_records).unwrap_or_default();
        let conflict = self.run.as_mut().map(Run::conflict).unwrap_or_default();
        let run = self.run.as_ref();
        let snapshot = Snapshot {
            run: self.number,
            version: run.map_or(0, Run::version),
            answered,
            axis: run.map_or_else(|_| Axis::of(&self.model), Run::axis),
            state: Arc::new(run.map(Run::state).unwrap_or_default()),
            events,
            records,
            conflict,
            curves: run.map(Run::curves).unwrap_or_default(),
            plotted_values: run.map(Run::plotted_values).unwrap_or_default(),
            branch: run.map(|run| run.branch_info().clone()).unwrap_or_default(),
            inactive: run.map(Run::inactive_branches).unwrap_or_default(),
            outcome: self.outcome.clone(),
            halt: run.map_or_else(|halt| Some(halt.clone()), Run::halt),
        };
        self.next_report = began + REPORT_GAP.max(began.elapsed() * REPORT_SHARE);
        snapshot
    }
}
