//! Verdicts on the student's work, computed in the background and cached while they apply.

use egui::Context;
use rustc_hash::FxHashMap;

use crate::app::widgets::waker;
use crate::lesson::{self, Outcome, Remark, Verdict, answer_in, as_set};
use crate::net::{Answer, Exercise, Net, Task};
use crate::task::{self, Crash};

/// The latest check of each exercise, by its title.
#[derive(Default)]
pub struct VerdictCache(FxHashMap<String, Check>);

struct Check {
    exercise: Exercise,
    net: Net,
    /// Whether the student asked for the check. If not, only a right verdict is shown.
    requested: bool,
    state: CheckState,
}

enum CheckState {
    Judging { task: task::Task<Verdict>, since: f64 },
    Judged(Verdict),
}

pub enum CheckStatus<'a> {
    Unchecked,
    /// A check has been running since this wall time.
    Checking(f64),
    /// The work has changed since it was checked.
    Stale,
    Judged(&'a Verdict),
}

impl<'a> CheckStatus<'a> {
    pub fn verdict(&self) -> Option<&'a Verdict> {
        if let CheckStatus::Judged(verdict) = self { Some(verdict) } else { None }
    }

    pub fn is_right(&self) -> bool {
        self.verdict().is_some_and(|verdict| verdict.outcome == Outcome::Right)
    }
}

impl Check {
    fn is_right(&self) -> bool {
        matches!(&self.state, CheckState::Judged(verdict) if verdict.outcome == Outcome::Right)
    }

    fn applies(&self, exercise: &Exercise, net: &Net) -> bool {
        let same_work = match (answer_in(&self.net, exercise), answer_in(net, exercise)) {
            _ if matches!(exercise.task, Task::Build(_)) => self.net.same_meaning(net),
            // A goal stays reached whatever is played afterwards.
            (Some(Answer::Played(checked)), Some(Answer::Played(current))) if self.is_right() => {
                current.starts_with(checked)
            }
            (checked, current) => checked == current,
        };
        same_work
            && self.exercise.task == exercise.task
            && as_set(&self.net).same_meaning(as_set(net))
    }
}

impl VerdictCache {
    /// Starts a check that the student has asked for.
    pub fn check(&mut self, ctx: &Context, exercise: &Exercise, net: &Net) {
        self.start(ctx, exercise, net, true);
    }

    /// Starts a check that the student has not asked for, unless this work has been checked.
    pub fn check_silently(&mut self, ctx: &Context, exercise: &Exercise, net: &Net) {
        if !self.0.get(&exercise.title).is_some_and(|check| check.applies(exercise, net)) {
            self.start(ctx, exercise, net, false);
        }
    }

    fn start(&mut self, ctx: &Context, exercise: &Exercise, net: &Net, requested: bool) {
        let (question, work) = (exercise.clone(), net.clone());
        let task = task::Task::spawn(waker(ctx), move |progress| {
            let answer = answer_in(&work, &question);
            lesson::judge(as_set(&work), &question, &work, answer, lesson::BUDGET, progress)
        });
        let state = CheckState::Judging { task, since: ctx.time() };
        let check = Check { exercise: exercise.clone(), net: net.clone(), requested, state };
        self.0.insert(exercise.title.clone(), check);
    }

    /// Removes the verdict, and cancels a running check.
    pub fn remove(&mut self, exercise: &Exercise) {
        self.0.remove(&exercise.title);
    }

    /// Collects the finished verdicts, and returns whether there is a new one to show for
    /// `current`.
    pub fn poll(&mut self, current: &Exercise) -> bool {
        let mut has_new_verdict = false;
        for (title, check) in &mut self.0 {
            if let CheckState::Judging { task, .. } = &mut check.state
                && let Some(outcome) = task.poll()
            {
                check.state = CheckState::Judged(outcome.unwrap_or_else(crash_verdict));
                has_new_verdict |= *title == current.title && (check.requested || check.is_right());
            }
        }
        has_new_verdict
    }

    /// How many moves had been played when the verdict on a goal was reached.
    pub fn moves_judged(&self, exercise: &Exercise) -> Option<usize> {
        match answer_in(&self.0.get(&exercise.title)?.net, exercise)? {
            Answer::Played(moves) => Some(moves.len()),
            _ => None,
        }
    }

    pub fn status(&self, exercise: &Exercise, net: &Net) -> CheckStatus<'_> {
        let Some(check) =
            self.0.get(&exercise.title).filter(|check| check.requested || check.is_right())
        else {
            return CheckStatus::Unchecked;
        };
        match (&check.state, check.applies(exercise, net)) {
            (CheckState::Judging { since, .. }, _) => CheckStatus::Checking(*since),
            (CheckState::Judged(verdict), true) => CheckStatus::Judged(verdict),
            (CheckState::Judged(_), false) => CheckStatus::Stale,
        }
    }
}

fn crash_verdict(cause: Crash) -> Verdict {
    let outcome = Outcome::Undecided;
    let text = format!("Tokenplay failed ({cause}). Please report the net.");
    Remark { outcome, text, requirement: None, elements: Vec::new(), example: None }.into()
}
