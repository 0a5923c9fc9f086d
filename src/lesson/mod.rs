//! Words exercises, works out their answers, and judges and grades a student's.
//!
//! Everything here takes the net *as set* apart from the student's *work*. Predictions and goals
//! are about the first alone, so nothing a student edits can change a question.

mod build;
mod check;
pub mod course;
mod definitions;
mod difference;
mod error;
pub mod grading;
mod keep;

mod pose;
mod predict;
mod reach;
mod recognition;
mod renaming;
mod search;
mod sequence;
#[cfg(test)]
mod tests;
mod throughput;
mod tokens;
mod verdict;
mod versions;
mod wording;

use std::sync::Arc;

pub use check::check;
pub(crate) use error::Error;
pub use pose::{AnswerForm, PlaceField, pose};
pub use predict::explain_move;
pub use tokens::holdings;
pub use verdict::{Example, Outcome, Remark, Verdict};
pub use versions::{changed_since_handout, record_handout};
pub use wording::{firing, question, requirement};

use crate::analysis::Budget;
use crate::engine::{self, Model, Options};
use crate::net::{Answer, Exercise, Net, Task, Worksheet};
use crate::task::Progress;

/// The limits of a search: ample for an exercise, and small enough for several submissions to be
/// graded at once.
pub const BUDGET: Budget = Budget { states: 200_000, bytes: 512 << 20, past_unbounded: false };

/// Returns the net that the questions of this file are about.
pub fn as_set(net: &Net) -> &Net {
    net.worksheet.handout.as_deref().unwrap_or(net)
}

/// Returns a student's copy: the net as set, its questions, and no answers.
pub fn hand_out(net: &Net) -> Net {
    let mut set = as_set(net).clone();
    set.scenes.clear();
    set.worksheet = Worksheet::default();
    let mut copy = set.clone();
    copy.scenes.clone_from(&net.scenes);
    copy.worksheet = Worksheet {
        exercises: net.worksheet.exercises.clone(),
        handout: Some(Arc::new(set)),
        ..Worksheet::default()
    };
    copy
}

/// Whether this is a student's copy in which nothing has been answered or built.
pub fn is_blank_handout(file: &Net) -> bool {
    let sheet = &file.worksheet;
    let is_as_set = |set: &Arc<Net>| difference::Difference::between(file, set).is_empty();
    sheet.answers.is_empty() && sheet.handout.as_ref().is_some_and(is_as_set)
}

/// Returns the answer that a file holds for an exercise.
pub fn answer_in<'a>(work: &'a Net, exercise: &Exercise) -> Option<&'a Answer> {
    let mut answers = work.worksheet.answers.iter();
    answers.find(|(title, _)| *title == exercise.title).map(|(_, answer)| answer)
}

/// Judges one exercise. `work` counts only for [`Task::Build`], and `answer` only for the other
/// tasks. A cancelled call returns [`Outcome::Undecided`].
pub fn judge(
    set: &Net,
    exercise: &Exercise,
    work: &Net,
    answer: Option<&Answer>,
    budget: Budget,
    progress: &Progress,
) -> Verdict {
    let judged = match &exercise.task {
        Task::Predict { after, question } => predict::judge(set, after, question, answer),
        Task::Reach { goal, within } => reach::judge(set, goal, *within, answer, budget, progress),
        Task::Build(requirements) => build::judge(set, requirements, work, budget, progress),
    };
    judged.unwrap_or_else(|error| Remark::new(Outcome::Faulty, error).into())
}

/// Compiles a net, or returns its first error.
pub fn compile(net: &Net, ignore_time: bool) -> Result<Arc<Model>, Error> {
    let compiled = engine::compile(net, &Options { ignore_time, ..Options::default() });
    compiled.model.ok_or_else(|| {
        let first = compiled.diagnostics.first();
        Error::Compile(first.map(|error| (error.site.describe(net), error.message.clone())))
    })
}
