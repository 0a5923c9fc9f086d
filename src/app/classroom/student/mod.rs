//! The student's side of an exercise: what the board shows, and what a click on it does.

mod answers;
mod feedback;
mod marks;
mod panel;

pub use feedback::sign;

use super::board::{Action, Click, ExerciseScript};
use crate::drawing::Emphasis;
use crate::editor::Editor;
use crate::lesson::{self, AnswerForm, Example, Outcome, answer_in, as_set};
use crate::net::{Answer, Exercise, Move, Net, Prediction, Task};
use marks::Marks;

#[derive(Default)]
pub struct Student {
    /// Whether the exercise to start with has been chosen.
    placed: bool,
    /// Whether the work that came with the net has been looked at.
    reviewed: bool,
    marks: Marks,
    visit: Option<Visit>,
}

/// What lasts for as long as one exercise is in the panel.
struct Visit {
    exercise: Exercise,
    set: Net,
    /// Or why the question cannot be put.
    form: Result<AnswerForm, String>,
    hinted: bool,
    /// Whether something has appeared at the foot of the panel.
    scrolls: bool,
    typed: String,
    /// Fired for interest, after a prediction or a counterexample.
    extra: Vec<Move>,
    counterexample: Option<Example>,
}

impl Visit {
    fn new(exercise: &Exercise, set: &Net) -> Self {
        let form = match exercise.task {
            Task::Build(_) => Ok(AnswerForm::Edit),
            _ => lesson::pose(set, exercise)
                .map(|posed| posed.form)
                .map_err(|error| error.to_string()),
        };
        Self {
            exercise: exercise.clone(),
            set: set.clone(),
            form,
            hinted: false,
            scrolls: false,
            typed: String::new(),
            extra: Vec::new(),
            counterexample: None,
        }
    }

    fn answer(&self, net: &Net) -> Option<Answer> {
        answers::filled_in(self.form.as_ref().ok()?, answer_in(net, &self.exercise))
    }

    fn played(&self, net: &Net) -> Vec<Move> {
        if let Some(Answer::Played(moves)) = self.answer(net) { moves } else { Vec::new() }
    }
}

impl Student {
    pub fn at_chosen_exercise() -> Self {
        Self { placed: true, ..Self::default() }
    }

    /// The panel has been opened.
    pub fn arrive(&mut self) {
        self.visit = None;
    }

    pub fn needs_board(&self, exercise: &Exercise) -> bool {
        let is_shown = |visit: &Visit| visit.counterexample.is_some();
        !matches!(exercise.task, Task::Build(_)) || self.visit.as_ref().is_some_and(is_shown)
    }

    /// The net for the board, whether its time is ignored, and what to show of it.
    pub fn script<'a>(&self, net: &'a Net) -> (&'a Net, bool, ExerciseScript) {
        let Some(visit) = &self.visit else {
            let blank = ExerciseScript {
                hides_enabled: true,
                click: Click::AwaitsCheck,
                ..ExerciseScript::default()
            };
            return (as_set(net), false, blank);
        };
        let given = |moves: &[Move]| ExerciseScript {
            moves: [moves, &visit.extra].concat(),
            fixed: moves.len(),
            settles: !visit.extra.is_empty(),
            ..ExerciseScript::default()
        };
        let (after, question) = match (&visit.exercise.task, &visit.counterexample) {
            (Task::Predict { after, question }, _) => (after, question),
            (_, Some(example)) => return (net, example.ignores_time, given(&example.moves)),
            _ => return (as_set(net), false, ExerciseScript::playing(visit.played(net))),
        };
        let (step, subject) = match question {
            Prediction::Enabled => (None, None),
            Prediction::Bindings(name) => (None, Some(name)),
            Prediction::Marking(step) | Prediction::Clock(step) => {
                (Some(step), Some(&step.transition))
            }
        };
        let verdict = self.marks.standing(&visit.exercise, net).verdict();
        let is_ticked = matches!(visit.form, Ok(AnswerForm::Transitions(_)));
        let fired: Vec<_> = after.iter().chain(step).cloned().collect();
        // What can fire next may do so only after a wait, which is shown along with the answer.
        let waits = step.is_none();
        let script = match verdict.filter(|verdict| verdict.outcome != Outcome::Unanswered) {
            Some(verdict) if verdict.outcome == Outcome::Right => {
                ExerciseScript { settles: waits || !visit.extra.is_empty(), ..given(&fired) }
            }
            // The run stays where the feedback describes it.
            Some(verdict) => {
                let faults = verdict.remarks.iter().flat_map(|remark| &remark.elements);
                ExerciseScript {
                    fixed: fired.len(),
                    moves: fired,
                    settles: waits,
                    // Feedback on a firing says what could fire before it, not after it.
                    hides_enabled: step.is_some(),
                    click: if is_ticked { Click::Ticks } else { Click::AwaitsRetry },
                    highlighted: faults.map(|name| (name.clone(), Emphasis::Warning)).collect(),
                }
            }
            None => {
                let ticked = match visit.answer(net) {
                    Some(Answer::Enabled(ticked)) => ticked,
                    _ => subject.into_iter().cloned().collect(),
                };
                ExerciseScript {
                    moves: after.clone(),
                    fixed: after.len(),
                    settles: false,
                    hides_enabled: true,
                    click: if is_ticked { Click::Ticks } else { Click::AwaitsCheck },
                    highlighted: ticked
                        .into_iter()
                        .map(|name| (name, Emphasis::Selected))
                        .collect(),
                }
            }
        };
        (as_set(net), false, script)
    }

    pub fn act(&mut self, action: Action, editor: &mut Editor) {
        let Some(visit) = &mut self.visit else { return };
        let answer = match (action, visit.answer(editor.net())) {
            (Action::Tick(name), Some(Answer::Enabled(mut ticked))) => {
                answers::toggle(&mut ticked, &name);
                Some(Answer::Enabled(ticked))
            }
            (action, _) if visit.form == Ok(AnswerForm::Play) => {
                let mut moves = visit.played(editor.net());
                action.apply(&mut moves);
                (!moves.is_empty()).then_some(Answer::Played(moves))
            }
            (action, _) => return action.apply(&mut visit.extra),
        };
        answers::store(editor, None, &visit.exercise, answer);
    }
}
