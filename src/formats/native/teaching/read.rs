//! Converts the file's scenes and exercises into the document's.

use rustc_hash::FxHashSet;

use super::schema;
use crate::formats::FileError;
use crate::formats::native::read::{error_at, point};
use crate::formats::native::schema::{Name, Pairs};
use crate::formats::native::text::unindent;
use crate::net::{
    Answer, Exercise, Goal, Move, PlaceTokens, Prediction, Requirement, Scene, Task, View,
    Worksheet,
};

pub fn scene(from: schema::Scene) -> Scene {
    Scene {
        caption: unindent(from.caption),
        inside: from.inside,
        view: from.view.map(|view| View { at: point(view.at), size: point(view.size) }),
        marking: holdings(from.marking),
        highlight: from.highlight,
        steps: moves(from.steps),
    }
}

/// Converts the exercises and answers, but not the handouts. `text` is the whole file, for the
/// positions of errors.
pub fn worksheet(
    text: &str,
    exercises: Vec<schema::Exercise>,
    Pairs(answers): Pairs<Name, schema::Answer>,
) -> Result<Worksheet, FileError> {
    if let Some(title) = repeated(exercises.iter().map(|exercise| &exercise.title)) {
        let message = format!("two exercises have the title `{}`", title.0);
        return Err(error_at(text, title, message).help("Answers go by title, so change one"));
    }
    if let Some(title) = repeated(answers.iter().map(|(title, _)| title)) {
        let message = format!("`{}` is answered twice", title.0);
        return Err(error_at(text, title, message).help("Remove one of the two answers"));
    }
    let answers = answers.into_iter().map(|(title, from)| (title.0.into_owned(), answer(from)));
    Ok(Worksheet {
        exercises: exercises.into_iter().map(exercise).collect(),
        answers: answers.collect(),
        ..Worksheet::default()
    })
}

fn repeated<'n, 'a>(mut titles: impl Iterator<Item = &'n Name<'a>>) -> Option<&'n Name<'a>> {
    let mut seen = FxHashSet::default();
    titles.find(|&title| !seen.insert(&*title.0))
}

fn exercise(from: schema::Exercise) -> Exercise {
    Exercise {
        title: from.title.0.into_owned(),
        text: unindent(from.text),
        hint: unindent(from.hint),
        remark: unindent(from.remark),
        points: from.points.unwrap_or(1),
        task: task(from.task),
    }
}

fn task(from: schema::Task) -> Task {
    let predict = |after, question| Task::Predict { after: moves(after), question };
    match from {
        schema::Task::Enabled { after } => predict(after, Prediction::Enabled),
        schema::Task::Bindings { after, of } => predict(after, Prediction::Bindings(of)),
        schema::Task::Marking { after, fire } => predict(after, Prediction::Marking(firing(fire))),
        schema::Task::Clock { after, fire } => predict(after, Prediction::Clock(firing(fire))),
        schema::Task::Reach { goal, within } => {
            let goal = match goal {
                schema::Goal::Marking(marking) => Goal::Marking(holdings(marking)),
                schema::Goal::Condition(text) => Goal::Condition(text),
                schema::Goal::Deadlock => Goal::Deadlock,
            };
            Task::Reach { goal, within }
        }
        schema::Task::Build(all) => Task::Build(all.into_iter().map(requirement).collect()),
    }
}

fn requirement(from: schema::Requirement) -> Requirement {
    use schema::Requirement as Stored;
    match from {
        Stored::Bounded => Requirement::Bounded,
        Stored::Safe => Requirement::Safe,
        Stored::Live => Requirement::Live,
        Stored::NoDeadlock => Requirement::NoDeadlock,
        Stored::Reversible => Requirement::Reversible,
        Stored::Exclusive(one, other) => Requirement::Exclusive(one, other),
        Stored::Always(text) => Requirement::Always(text),
        Stored::Reachable(text) => Requirement::Reachable(text),
        Stored::Possible(sequence) => Requirement::Possible(moves(sequence)),
        Stored::Impossible(sequence) => Requirement::Impossible(moves(sequence)),
        Stored::Throughput { of, above, at_most } => {
            Requirement::Throughput { transition: of, above, at_most }
        }
        Stored::Keep(names) => Requirement::Keep(names),
    }
}

fn answer(from: schema::Answer) -> Answer {
    match from {
        schema::Answer::Enabled(names) => Answer::Enabled(names),
        schema::Answer::Bindings(bindings) => Answer::Bindings(bindings),
        schema::Answer::Marking(marking) => Answer::Marking(holdings(marking)),
        schema::Answer::Clock(time) => Answer::Clock(time),
        schema::Answer::Played(sequence) => Answer::Played(moves(sequence)),
    }
}

fn holdings(Pairs(pairs): schema::Marking) -> Vec<PlaceTokens> {
    pairs.into_iter().map(|(place, tokens)| PlaceTokens { place, tokens }).collect()
}

fn moves(texts: schema::Moves) -> Vec<Move> {
    texts.into_iter().map(firing).collect()
}

/// Any text is taken, so that a half-typed binding can be saved.
fn firing(text: String) -> Move {
    match text.trim_end().strip_suffix(')').and_then(|text| text.split_once('(')) {
        Some((name, binding)) => Move { transition: name.trim().into(), binding: binding.into() },
        None => Move { transition: text.trim().into(), binding: String::new() },
    }
}
