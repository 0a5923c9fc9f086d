//! What a command sets going and the run's thread finishes: running to a goal, replaying a saved
//! run, and taking the marking as the initial one.

use egui::Ui;

use super::Play;
use super::until::Until;
use crate::app::widgets;
use crate::app::widgets::Notices;
use crate::editor::Editor;
use crate::formats::run::SavedRun;
use crate::playback::{self, Goal, Inquiry, Outcome, Player};

#[derive(Default)]
pub struct Errands {
    pub until: Until,
    /// What to say on reaching the goal.
    arrival: String,
    marking: Option<Inquiry<(), Vec<String>>>,
    /// Waiting for its net to be compiled.
    saved: Option<SavedRun>,
    /// The limit of a replication that failed, waiting like `saved`.
    failed: Option<Goal>,
    /// Whether the run is on its way to such a failure, which then speaks for itself.
    expects_halt: bool,
}

impl Errands {
    pub fn take_marking(&mut self) {
        self.marking = Some(Inquiry::default());
    }
}

impl Play {
    /// Replays this run as soon as the net is ready.
    pub fn replay(&mut self, saved: SavedRun) {
        (self.game.seed, self.game.ignore_time) = (saved.seed, saved.ignore_time);
        self.errands.saved = Some(saved);
    }

    /// Plays a replication of an experiment from its start up to its error.
    pub fn replay_failure(&mut self, seed: u64, limits: crate::engine::Limits) {
        (self.game.seed, self.game.ignore_time, self.comparing) = (seed, false, None);
        self.errands.failed = limits.until.map(Goal::Time).or(limits.steps.map(Goal::Steps));
    }

    /// Whether a dialog has the keyboard.
    pub fn is_asking(&self) -> bool {
        self.errands.until.is_open()
    }

    pub fn run_errands(&mut self, ui: &Ui, editor: &mut Editor, notices: &mut Notices) {
        let errands = &mut self.errands;
        let Some(player) = &mut self.game.player else {
            errands.until.close();
            return errands.marking = None;
        };
        if let Some(saved) = errands.saved.take() {
            player.restore(saved);
        }
        errands.expects_halt &= player.is_on_errand() || player.halt().is_some();
        if let Some(goal) = errands.failed.take() {
            player.reset();
            player.run_until(goal);
            errands.expects_halt = true;
            errands.arrival = "The replication has been replayed.".into();
        }
        if let Some((goal, arrival)) = errands.until.show(ui, editor.net(), player) {
            player.run_until(goal);
            errands.arrival = arrival;
        }
        match player.take_outcome() {
            Some(Outcome::Reached) => notices.inform(std::mem::take(&mut errands.arrival)),
            Some(Outcome::Halted) if errands.expects_halt => {}
            Some(Outcome::Halted) => notices.inform("The run ended before it got there."),
            Some(Outcome::Replayed) => notices.inform("The saved run has been replayed."),
            Some(Outcome::Failed(reason)) => {
                notices.error(widgets::sentence(format_args!("The run stopped early: {reason}")))
            }
            Some(Outcome::Asked) | None => {}
        }
        let question = |run: &mut playback::Run| run.simulation().as_initial_marking();
        let answer = errands.marking.as_mut().and_then(|marking| marking.ask(player, (), question));
        if let Some(texts) = answer.cloned() {
            errands.marking = None;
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
            // Even if the marking is the one that the net had.
            player.reset();
            notices.inform("This is now the initial marking. Undo brings the old one back.");
        }
        Err([one, other]) => notices.error(format!(
            "The initial marking was not changed: {one} and {other} hold different tokens, but \
             all instances of a module start alike. Dissolve one instance, or make the place a port."
        )),
    }
}
