//! Writes scenes, exercises and answers as RON.

use rustc_hash::FxHashSet;

use crate::formats::native::text::quoted;
use crate::formats::native::write::{Record, list, multiline_list, point, texts};
use crate::net::{
    Answer, Exercise, Goal, Move, Net, PlaceTokens, Prediction, Requirement, Scene, Task, View,
    Worksheet,
};

/// Adds to the outermost record. A repeated answer is dropped, since the reader would refuse it.
pub fn append(file: Record, net: &Net) -> Record {
    let Worksheet { exercises, answers, handout: _, handed_out: _ } = &net.worksheet;
    let mut answered = FxHashSet::default();
    let answers: Vec<_> = (answers.iter().filter(|(title, _)| answered.insert(title)))
        .map(|(title, from)| format!("{}: {}", quoted(title), answer(from)))
        .collect();
    let file = file.lines("scenes", net.scenes.iter().map(scene), 1);
    append_exercises(file, exercises, 1)
        .optional("answers", (!answers.is_empty()).then(|| multiline_list('{', &answers, '}', 1)))
}

/// Adds to a record whose fields stand `depth` levels in. A repeated title is numbered, since the
/// reader would refuse it.
pub fn append_exercises(record: Record, exercises: &[Exercise], depth: usize) -> Record {
    let mut taken: FxHashSet<_> = exercises.iter().map(|from| from.title.clone()).collect();
    let mut seen = FxHashSet::default();
    let exercises = exercises.iter().map(|from| {
        if seen.insert(&from.title) {
            return exercise(from, &from.title, depth + 1);
        }
        let mut numbered = (2..).map(|number| format!("{} ({number})", from.title));
        let title = numbered.find(|title| taken.insert(title.clone())).unwrap_or_default();
        exercise(from, &title, depth + 1)
    });
    record.lines("exercises", exercises, depth)
}

fn scene(Scene { caption, inside, view, marking, highlight, steps }: &Scene) -> String {
    let view = view.map(|View { at, size }| {
        Record::default().field("at", point(at)).field("size", point(size)).inline()
    });
    Record::default()
        .block("caption", caption, 3)
        .text("inside", inside)
        .optional("view", view)
        .optional("marking", (!marking.is_empty()).then(|| holdings(marking)))
        .optional("highlight", (!highlight.is_empty()).then(|| texts(highlight)))
        .optional("steps", (!steps.is_empty()).then(|| moves(steps)))
        .multiline(2)
}

fn exercise(exercise: &Exercise, title: &str, depth: usize) -> String {
    let Exercise { title: _, text, hint, remark, points, task: from } = exercise;
    Record::default()
        .field("title", quoted(title))
        .block("text", text, depth + 1)
        .block("hint", hint, depth + 1)
        .block("remark", remark, depth + 1)
        .optional("points", (*points != 1).then_some(points))
        .field("task", task(from, depth + 1))
        .multiline(depth)
}

fn task(task: &Task, depth: usize) -> String {
    match task {
        Task::Predict { after, question } => {
            let head =
                Record::default().optional("after", (!after.is_empty()).then(|| moves(after)));
            let (kind, record) = match question {
                Prediction::Enabled => ("Enabled", head),
                Prediction::Bindings(of) => ("Bindings", head.field("of", quoted(of))),
                Prediction::Marking(fire) => ("Marking", head.field("fire", firing(fire))),
                Prediction::Clock(fire) => ("Clock", head.field("fire", firing(fire))),
            };
            format!("{kind}{}", record.inline())
        }
        Task::Reach { goal, within } => {
            let goal = match goal {
                Goal::Marking(marking) => format!("Marking({})", holdings(marking)),
                Goal::Condition(text) => format!("Condition({})", quoted(text)),
                Goal::Deadlock => "Deadlock".into(),
            };
            let record = Record::default().field("goal", goal).optional("within", *within);
            format!("Reach{}", record.inline())
        }
        Task::Build(all) => {
            let all: Vec<_> = all.iter().map(requirement).collect();
            format!("Build({})", multiline_list('[', &all, ']', depth))
        }
    }
}

fn requirement(requirement: &Requirement) -> String {
    match requirement {
        Requirement::Bounded => "Bounded".into(),
        Requirement::Safe => "Safe".into(),
        Requirement::Live => "Live".into(),
        Requirement::NoDeadlock => "NoDeadlock".into(),
        Requirement::Reversible => "Reversible".into(),
        Requirement::Exclusive(a, b) => format!("Exclusive({}, {})", quoted(a), quoted(b)),
        Requirement::Always(text) => format!("Always({})", quoted(text)),
        Requirement::Reachable(text) => format!("Reachable({})", quoted(text)),
        Requirement::Possible(sequence) => format!("Possible({})", moves(sequence)),
        Requirement::Impossible(sequence) => format!("Impossible({})", moves(sequence)),
        Requirement::Throughput { transition, above, at_most } => {
            let record = Record::default()
                .field("of", quoted(transition))
                .field("above", format!("{above:?}"))
                .optional("at_most", at_most.map(|most| format!("{most:?}")));
            format!("Throughput{}", record.inline())
        }
        Requirement::Keep(names) => format!("Keep({})", texts(names)),
    }
}

fn answer(answer: &Answer) -> String {
    match answer {
        Answer::Enabled(names) => format!("Enabled({})", texts(names)),
        Answer::Bindings(bindings) => format!("Bindings({})", texts(bindings)),
        Answer::Marking(marking) => format!("Marking({})", holdings(marking)),
        Answer::Clock(time) => format!("Clock({time:?})"),
        Answer::Played(sequence) => format!("Played({})", moves(sequence)),
    }
}

fn holdings(holdings: &[PlaceTokens]) -> String {
    let pair =
        |PlaceTokens { place, tokens }: &PlaceTokens| [quoted(place), quoted(tokens)].join(": ");
    format!("{{{}}}", holdings.iter().map(pair).collect::<Vec<_>>().join(", "))
}

fn moves(moves: &[Move]) -> String {
    list(moves.iter().map(firing))
}

fn firing(Move { transition, binding }: &Move) -> String {
    if binding.is_empty() {
        quoted(transition)
    } else {
        quoted(&format!("{transition}({binding})"))
    }
}
