//! Work that a command starts and the run's thread finishes: running to a goal, replaying a saved
//! run, and taking the marking as the initial one.

use egui::Ui;

use super::Play;
use super::run_until::RunUntilDialog;
use crate::app::widgets;
use crate::app::widgets::Notices;
use crate::editor::Editor;
use crate::formats::run::SavedRun;
use crate::playback::{self, Goal, Outcome, Player, RunQuery};

#[derive(Default)]
pub struct Pending {
    pub until: RunUntilDialog,
    /// The message to show on reaching the goal.
    goal_message: String,
    marking: Option<RunQuery<(), Vec<String>>>,
    /// A saved run that is waiting for its net to be compiled.
    saved: Option<SavedRun>,
    /// The limit of a failed replication that is waiting for its net to be compiled.
    failed: Option<Goal>,
    /// Whether the run is on its way to such a failure, which the status card then explains.
    expects_halt: bool,
}

impl Pending {
    pub fn take_marking(&mut self) {
        self.marking = Some(RunQuery::default());
    }
}

impl Play {
    /// Replays this run as soon as the net is ready.
    pub fn replay(&mut self, saved: SavedRun) {
        self.game.seed = saved.seed;
        self.game.ignore_time = saved.ignore_time;
        self.pending.saved = Some(saved);
    }

    /// Plays a replication of an experiment from its start up to its error.
    pub fn replay_failure(&mut self, seed: u64, limits: crate::engine::Limits) {
        self.game.seed = seed;
        self.game.ignore_time = false;
        self.comparing = None;
        self.pending.failed = limits.until.map(Goal::Time).or(limits.steps.map(Goal::Steps));
    }

    /// Whether a dialog has the keyboard.
    pub fn has_open_dialog(&self) -> bool {
        self.pending.until.is_open()
    }

    pub fn run_pending(&mut self, ui: &Ui, editor: &mut Editor, notices: &mut Notices) {
        let pending = &mut self.pending;
        let Some(player) = &mut self.game.player else {
            pending.until.close();
            pending.marking = None;
            return;
        };
        if let Some(saved) = pending.saved.take() {
            player.restore(saved);
        }
        pending.expects_halt &= player.is_running_task() || player.halt().is_some();
        if let Some(goal) = pending.failed.take() {
            player.reset();
            player.run_until(goal);
            pending.expects_halt = true;
            pending.goal_message = "The replication has been replayed.".into();
        }
        if let Some((goal, goal_message)) = pending.until.show(ui, editor.net(), player) {
            player.run_until(goal);
            pending.goal_message = goal_message;
        }
        match player.take_outcome() {
            Some(Outcome::Reached) => notices.inform(std::mem::take(&mut pending.goal_message)),
            Some(Outcome::Halted) if pending.expects_halt => {}
            Some(Outcome::Halted) => notices.inform("The run ended before it got there."),
            Some(Outcome::Replayed) => notices.inform("The saved run has been replayed."),
            Some(Outcome::Failed(reason)) => {
                notices.error(widgets::sentence(format_args!("The run stopped early: {reason}")))
            }
            Some(Outcome::Asked) | None => {}
        }
        let compute = |run: &mut playback::Run| run.simulation().as_initial_marking();
        let answer = pending.marking.as_mut().and_then(|marking| marking.ask(player, (), compute));
        if let Some(texts) = answer.cloned() {
            pending.marking = None;
            write_marking(&texts, player, editor, notices);
        }
    }
}

fn write_marking(
    texts: &[String],
    player: &mut Player,
    editor: &mut Editor,
    notices: &mut Notices,
) {
    match playback::drawn_markings(editor.net(), player.model(), texts) {
        Ok(markings) => {
            editor.edit(|sheet| sheet.set_initial_markings(markings));
            // The run is reset even if the marking is the one that the net already had.
            player.reset();
            notices.inform("This is now the initial marking. Undo brings the old one back.");
        }
        Err([one, other]) => notices.error(format!(
            "The initial marking was not changed: {one} and {other} hold different tokens, but \
             all instances of a module start alike. Dissolve one instance, or make the place a port."
        )),
    }
}
