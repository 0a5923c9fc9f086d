//! What a teacher keeps in a net: scenes to present and exercises to set. Elements are given by
//! name, qualified with their instances, so that a question also fits a student's copy.

use std::sync::Arc;

use super::{Net, Point};

/// One firing in a stored sequence.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Move {
    pub transition: String,
    /// The binding, as in `p = ph(1), n = 2`. A variable left out may have any value.
    pub binding: String,
}

/// The tokens of one place, written as its initial marking would be.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct PlaceTokens {
    pub place: String,
    pub tokens: String,
}

/// One slide of a lecture.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Scene {
    pub caption: String,
    /// The instance whose page is shown, or empty for the top page.
    pub inside: String,
    /// The area that is shown. `None` fits the whole page.
    pub view: Option<View>,
    /// The places that differ from the initial marking.
    pub marking: Vec<PlaceTokens>,
    pub highlight: Vec<String>,
    /// The firings that are played from the scene's marking, one for each click.
    pub steps: Vec<Move>,
}

/// A rectangular area of a page.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct View {
    /// The top left corner.
    pub at: Point,
    pub size: Point,
}

/// The questions set on a net, and a student's answers to them.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Worksheet {
    pub exercises: Vec<Exercise>,
    /// The answers, keyed by the exercise's title. The answer to a [`Task::Build`] is the net
    /// itself.
    pub answers: Vec<(String, Answer)>,
    /// The net as it was set, kept in a student's copy: questions go on being about it while the
    /// student rebuilds the net. Its own worksheet is empty.
    pub handout: Option<Arc<Net>>,
    /// The versions that have been handed out, oldest first, kept in the teacher's copy so that a
    /// submission is graded against the one that it answers. Each has only exercises in its own
    /// worksheet.
    pub handed_out: Vec<Arc<Net>>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Exercise {
    /// The title, which is unique within a net.
    pub title: String,
    /// What to know and what to do. The question itself is worded from the task.
    pub text: String,
    pub hint: String,
    /// A comment that is shown once the exercise is solved.
    pub remark: String,
    pub points: u32,
    pub task: Task,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Task {
    /// The student says what holds after some firings, before seeing it.
    Predict { after: Vec<Move>, question: Prediction },
    /// The student plays the net to a goal, in at most `within` firings.
    Reach { goal: Goal, within: Option<u32> },
    /// The student edits the net until it meets the requirements.
    Build(Vec<Requirement>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Prediction {
    /// Which transitions can fire next.
    Enabled,
    /// With which bindings this transition can fire next.
    Bindings(String),
    /// The marking once this has fired.
    Marking(Move),
    /// What the clock shows when this fires.
    Clock(Move),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Goal {
    /// A marking. Places that are left out may hold anything.
    Marking(Vec<PlaceTokens>),
    Condition(String),
    Deadlock,
}

/// A property that a built or repaired net must have.
#[derive(Clone, Debug, PartialEq)]
pub enum Requirement {
    Bounded,
    /// No place ever holds more than one token.
    Safe,
    Live,
    NoDeadlock,
    Reversible,
    /// The two places are never marked together.
    Exclusive(String, String),
    /// The condition holds in every reachable marking.
    Always(String),
    /// The condition holds in some reachable marking.
    Reachable(String),
    /// The sequence can fire from the initial marking.
    Possible(Vec<Move>),
    Impossible(Vec<Move>),
    /// The transition's long-run firings per unit of time exceed `above`, and not `at_most`.
    Throughput {
        transition: String,
        above: f64,
        at_most: Option<f64>,
    },
    /// These places and transitions are as they were set: a place's colour set, capacity and
    /// initial marking, a transition's timing, guard and action, and the arcs between any two of
    /// them. An empty list means all, and then the student may add anything, arcs between them
    /// included.
    Keep(Vec<String>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Answer {
    Enabled(Vec<String>),
    /// Bindings, each written as in [`Move::binding`].
    Bindings(Vec<String>),
    /// A marking. Places that are left out are empty.
    Marking(Vec<PlaceTokens>),
    Clock(f64),
    Played(Vec<Move>),
}
