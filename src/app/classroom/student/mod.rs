//! The student's side of an exercise: what the canvas shows, and what a click on it does.

mod answers;
mod feedback;
mod panel;
mod verdicts;

pub use feedback::outcome_icon;

use super::canvas::{Action, Click, ExerciseScript};
use crate::drawing::Emphasis;
use crate::editor::Editor;
use crate::lesson::{self, AnswerForm, Example, Outcome, answer_in, as_set};
use crate::net::{Answer, Exercise, Move, Net, Prediction, Task};
use verdicts::VerdictCache;

#[derive(Default)]
pub struct Student {
    /// Whether the exercise to start with has been chosen.
    has_start_index: bool,
    /// Whether the checks of the answers that came with the net have been started.
    has_checked_work: bool,
    verdicts: VerdictCache,
    attempt: Option<Attempt>,
}

/// The state that lasts for as long as one exercise is in the panel.
struct Attempt {
    exercise: Exercise,
    original: Net,
    /// The form of the answer, or why the question cannot be posed.
    form: Result<AnswerForm, String>,
    shows_hint: bool,
    /// Whether to scroll to something new at the foot of the panel.
    scroll_to_end: bool,
    clock_text: String,
    /// The moves that the student has played on after a prediction or a counterexample.
    extra_moves: Vec<Move>,
    counterexample: Option<Example>,
}

impl Attempt {
    fn new(exercise: &Exercise, original: &Net) -> Self {
        let form = match exercise.task {
            Task::Build(_) => Ok(AnswerForm::Edit),
            _ => lesson::pose(original, exercise)
                .map(|posed| posed.form)
                .map_err(|error| error.to_string()),
        };
        Self {
            exercise: exercise.clone(),
            original: original.clone(),
            form,
            shows_hint: false,
            scroll_to_end: false,
            clock_text: String::new(),
            extra_moves: Vec::new(),
            counterexample: None,
        }
    }

    fn answer(&self, net: &Net) -> Option<Answer> {
        answers::answer_or_default(self.form.as_ref().ok()?, answer_in(net, &self.exercise))
    }

    fn played(&self, net: &Net) -> Vec<Move> {
        if let Some(Answer::Played(moves)) = self.answer(net) { moves } else { Vec::new() }
    }
}

impl Student {
    pub fn at_chosen_exercise() -> Self {
        Self { has_start_index: true, ..Self::default() }
    }

    pub fn end_attempt(&mut self) {
        self.attempt = None;
    }

    pub fn needs_canvas(&self, exercise: &Exercise) -> bool {
        let is_shown = |attempt: &Attempt| attempt.counterexample.is_some();
        !matches!(exercise.task, Task::Build(_)) || self.attempt.as_ref().is_some_and(is_shown)
    }

    /// Returns the net for the canvas, whether its time is ignored, and the script to show.
    pub fn script<'a>(&self, net: &'a Net) -> (&'a Net, bool, ExerciseScript) {
        let Some(attempt) = &self.attempt else {
            let blank = ExerciseScript {
                hides_enabled: true,
                click: Click::AwaitsCheck,
                ..ExerciseScript::default()
            };
            return (as_set(net), false, blank);
        };
        let script_after = |moves: &[Move]| ExerciseScript {
            moves: [moves, &attempt.extra_moves].concat(),
            fixed_moves: moves.len(),
            advances_time: !attempt.extra_moves.is_empty(),
            ..ExerciseScript::default()
        };
        let (after, question) = match (&attempt.exercise.task, &attempt.counterexample) {
            (Task::Predict { after, question }, _) => (after, question),
            (_, Some(example)) => return (net, example.ignores_time, script_after(&example.moves)),
            _ => return (as_set(net), false, ExerciseScript::playing(attempt.played(net))),
        };
        let (step, transition) = match question {
            Prediction::Enabled => (None, None),
            Prediction::Bindings(name) => (None, Some(name)),
            Prediction::Marking(step) | Prediction::Clock(step) => {
                (Some(step), Some(&step.transition))
            }
        };
        let verdict = self.verdicts.status(&attempt.exercise, net).verdict();
        let uses_ticks = matches!(attempt.form, Ok(AnswerForm::Transitions(_)));
        let fired: Vec<_> = after.iter().chain(step).cloned().collect();
        // What can fire next may do so only after a wait, which is shown along with the answer.
        let waits = step.is_none();
        let script = match verdict.filter(|verdict| verdict.outcome != Outcome::Unanswered) {
            Some(verdict) if verdict.outcome == Outcome::Right => ExerciseScript {
                advances_time: waits || !attempt.extra_moves.is_empty(),
                ..script_after(&fired)
            },
            // The run stays where the feedback describes it.
            Some(verdict) => {
                let elements = verdict.remarks.iter().flat_map(|remark| &remark.elements);
                ExerciseScript {
                    fixed_moves: fired.len(),
                    moves: fired,
                    advances_time: waits,
                    // Feedback on a firing says what could fire before it, not after it.
                    hides_enabled: step.is_some(),
                    click: if uses_ticks { Click::Ticks } else { Click::AwaitsRetry },
                    highlighted: elements.map(|name| (name.clone(), Emphasis::Warning)).collect(),
                }
            }
            None => {
                let ticked = match attempt.answer(net) {
                    Some(Answer::Enabled(ticked)) => ticked,
                    _ => transition.into_iter().cloned().collect(),
                };
                let selected = |name| (name, Emphasis::Selected);
                ExerciseScript {
                    moves: after.clone(),
                    fixed_moves: after.len(),
                    advances_time: false,
                    hides_enabled: true,
                    click: if uses_ticks { Click::Ticks } else { Click::AwaitsCheck },
                    highlighted: ticked.into_iter().map(selected).collect(),
                }
            }
        };
        (as_set(net), false, script)
    }

    pub fn handle_action(&mut self, action: Action, editor: &mut Editor) {
        let Some(attempt) = &mut self.attempt else { return };
        let answer = match (action, attempt.answer(editor.net())) {
            (Action::Tick(name), Some(Answer::Enabled(mut ticked))) => {
                answers::toggle(&mut ticked, &name);
                Some(Answer::Enabled(ticked))
            }
            (action, _) if attempt.form == Ok(AnswerForm::Play) => {
                let mut moves = attempt.played(editor.net());
                action.apply(&mut moves);
                (!moves.is_empty()).then_some(Answer::Played(moves))
            }
            (action, _) => return action.apply(&mut attempt.extra_moves),
        };
        answers::store(editor, None, &attempt.exercise, answer);
    }
}
