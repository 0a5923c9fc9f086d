//! Verdicts on the student's work, reached off the window's thread and kept while they apply.

use crate::app::widgets::waker;
use crate::lesson::{self, Outcome, Remark, Verdict, answer_in, as_set};
use crate::net::{Answer, Exercise, Net, Task};
use crate::task::{self, Crash};
use egui::Context;
use rustc_hash::FxHashMap;

/// By the exercise's title.
#[derive(Default)]
pub struct Marks(FxHashMap<String, Mark>);

struct Mark {
    exercise: Exercise,
    net: Net,
    /// If the student did not ask, only good news is told.
    asked: bool,
    stage: Stage,
}

enum Stage {
    Judging { task: task::Task<Verdict>, since: f64 },
    Judged(Verdict),
}

pub enum Standing<'a> {
    Unchecked,
    /// Since this wall time.
    Checking(f64),
    /// The work has changed since.
    Stale,
    Judged(&'a Verdict),
}

impl<'a> Standing<'a> {
    pub fn verdict(&self) -> Option<&'a Verdict> {
        if let Standing::Judged(verdict) = self { Some(verdict) } else { None }
    }

    pub fn is_right(&self) -> bool {
        self.verdict().is_some_and(|verdict| verdict.outcome == Outcome::Right)
    }
}

impl Mark {
    fn is_right(&self) -> bool {
        matches!(&self.stage, Stage::Judged(verdict) if verdict.outcome == Outcome::Right)
    }

    fn applies(&self, exercise: &Exercise, net: &Net) -> bool {
        let same_work = match (answer_in(&self.net, exercise), answer_in(net, exercise)) {
            _ if matches!(exercise.task, Task::Build(_)) => self.net.same_meaning(net),
            // A goal stays reached whatever is played afterwards.
            (Some(Answer::Played(then)), Some(Answer::Played(now))) if self.is_right() => {
                now.starts_with(then)
            }
            (then, now) => then == now,
        };
        same_work
            && self.exercise.task == exercise.task
            && as_set(&self.net).same_meaning(as_set(net))
    }
}

impl Marks {
    /// Because the student asks.
    pub fn check(&mut self, ctx: &Context, exercise: &Exercise, net: &Net) {
        self.start(ctx, exercise, net, true);
    }

    /// Unasked, unless this work has been looked at.
    pub fn review(&mut self, ctx: &Context, exercise: &Exercise, net: &Net) {
        if !self.0.get(&exercise.title).is_some_and(|mark| mark.applies(exercise, net)) {
            self.start(ctx, exercise, net, false);
        }
    }

    fn start(&mut self, ctx: &Context, exercise: &Exercise, net: &Net, asked: bool) {
        let (question, work) = (exercise.clone(), net.clone());
        let task = task::Task::spawn(waker(ctx), move |progress| {
            let answer = answer_in(&work, &question);
            lesson::judge(as_set(&work), &question, &work, answer, lesson::BUDGET, progress)
        });
        let stage = Stage::Judging { task, since: ctx.time() };
        let mark = Mark { exercise: exercise.clone(), net: net.clone(), asked, stage };
        self.0.insert(exercise.title.clone(), mark);
    }

    /// Also cancels.
    pub fn forget(&mut self, exercise: &Exercise) {
        self.0.remove(&exercise.title);
    }

    /// Takes in the verdicts that have come, and says whether one is worth showing for `current`.
    pub fn receive(&mut self, current: &Exercise) -> bool {
        let mut news = false;
        for (title, mark) in &mut self.0 {
            if let Stage::Judging { task, .. } = &mut mark.stage
                && let Some(outcome) = task.poll()
            {
                mark.stage = Stage::Judged(outcome.unwrap_or_else(crashed));
                news |= *title == current.title && (mark.asked || mark.is_right());
            }
        }
        news
    }

    /// How many moves had been played when the verdict on a goal was reached.
    pub fn moves_judged(&self, exercise: &Exercise) -> Option<usize> {
        match answer_in(&self.0.get(&exercise.title)?.net, exercise)? {
            Answer::Played(moves) => Some(moves.len()),
            _ => None,
        }
    }

    pub fn standing(&self, exercise: &Exercise, net: &Net) -> Standing<'_> {
        let Some(mark) = self.0.get(&exercise.title).filter(|mark| mark.asked || mark.is_right())
        else {
            return Standing::Unchecked;
        };
        match (&mark.stage, mark.applies(exercise, net)) {
            (Stage::Judging { since, .. }, _) => Standing::Checking(*since),
            (Stage::Judged(verdict), true) => Standing::Judged(verdict),
            (Stage::Judged(_), false) => Standing::Stale,
        }
    }
}

fn crashed(cause: Crash) -> Verdict {
    let (outcome, text) =
        (Outcome::Undecided, format!("Tokenplay failed ({cause}). Please report the net."));
    Remark { outcome, text, requirement: None, elements: Vec::new(), example: None }.into()
}
