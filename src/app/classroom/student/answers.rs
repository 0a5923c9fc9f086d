//! The forms that a prediction is given in, and the keeping of answers in the document.

use egui::Ui;

use crate::app::classroom::style;
use crate::app::widgets::{self, CodeField};
use crate::editor::{Editor, FieldKey, count};
use crate::lesson::{AnswerForm, PlaceField};
use crate::net::{Answer, Exercise, PlaceTokens, Severity};

/// One undo step. `None` takes the answer out.
pub fn store(
    editor: &mut Editor,
    field: Option<FieldKey>,
    exercise: &Exercise,
    answer: Option<Answer>,
) {
    editor.edit_field(field, |sheet| {
        let answers = &mut sheet.net.worksheet.answers;
        match (answers.iter().position(|(title, _)| *title == exercise.title), answer) {
            (Some(index), Some(answer)) => answers[index].1 = answer,
            (Some(index), None) => drop(answers.remove(index)),
            (None, answer) => answers.extend(answer.map(|each| (exercise.title.clone(), each))),
        }
    });
}

/// What the form shows: the stored answer if it fits, or else what a student starts from.
pub fn filled_in(form: &AnswerForm, stored: Option<&Answer>) -> Option<Answer> {
    Some(match (form, stored) {
        (AnswerForm::Transitions(_), Some(answer @ Answer::Enabled(_)))
        | (AnswerForm::Bindings(_), Some(answer @ Answer::Bindings(_)))
        | (AnswerForm::Places(_), Some(answer @ Answer::Marking(_)))
        | (AnswerForm::Clock, Some(answer @ Answer::Clock(_)))
        | (AnswerForm::Play, Some(answer @ Answer::Played(_))) => answer.clone(),
        (AnswerForm::Transitions(_), _) => Answer::Enabled(Vec::new()),
        (AnswerForm::Bindings(_), _) => Answer::Bindings(Vec::new()),
        (AnswerForm::Places(blanks), _) => {
            let marked = blanks.iter().filter(|blank| !blank.now.is_empty());
            let holding = |blank: &PlaceField| PlaceTokens {
                place: blank.name.clone(),
                tokens: blank.now.clone(),
            };
            Answer::Marking(marked.map(holding).collect())
        }
        (AnswerForm::Clock | AnswerForm::Play | AnswerForm::Edit, _) => return None,
    })
}

/// Sorted, so that the same ticks are the same answer.
pub fn toggle(ticked: &mut Vec<String>, name: &str) {
    match ticked.iter().position(|each| each == name) {
        Some(index) => drop(ticked.remove(index)),
        None => ticked.push(name.into()),
    }
    ticked.sort();
}

/// `typed` is the text of the clock's field, which need not be a number yet.
pub fn show(ui: &mut Ui, form: &AnswerForm, answer: &mut Option<Answer>, typed: &mut String) {
    match (form, answer) {
        (AnswerForm::Transitions(all), Some(Answer::Enabled(ticked))) => {
            ticks(ui, all.iter().map(|each| (&each.name, &each.title)), ticked);
            widgets::help(ui, "Tick them here, or click them on the canvas.");
        }
        (AnswerForm::Bindings(all), Some(Answer::Bindings(ticked))) => {
            ticks(ui, all.iter().zip(all), ticked);
        }
        (AnswerForm::Places(blanks), Some(Answer::Marking(marking))) => places(ui, blanks, marking),
        (AnswerForm::Clock, answer) => clock(ui, answer, typed),
        _ => {}
    }
}

fn ticks<'a>(
    ui: &mut Ui,
    all: impl Iterator<Item = (&'a String, &'a String)>,
    ticked: &mut Vec<String>,
) {
    let all: Vec<_> = all.collect();
    let short = all.iter().all(|(_, title)| title.chars().count() <= 18);
    let columns = if short && all.len() > 3 { 2 } else { 1 };
    ui.columns(columns, |uis| {
        for (ui, part) in uis.iter_mut().zip(all.chunks(all.len().div_ceil(columns).max(1))) {
            ui.spacing_mut().item_spacing.y = 0.0;
            ui.spacing_mut().interact_size.y = 25.0;
            for (name, title) in part {
                if widgets::checkbox(ui, &mut ticked.contains(name), title).changed() {
                    toggle(ticked, name);
                }
            }
        }
    });
}

fn places(ui: &mut Ui, blanks: &[PlaceField], marking: &mut Vec<PlaceTokens>) {
    ui.spacing_mut().item_spacing.y = 4.0;
    let row = |blank: &PlaceField| {
        let given = marking.iter().find(|each| each.place == blank.name);
        let mut tokens = given.map_or(String::new(), |each| each.tokens.clone());
        let name = format!("Tokens in {}", blank.title);
        ui.horizontal(|ui| {
            style::place_name(ui, &blank.title);
            match count(&tokens, 0).filter(|_| blank.colour.is_none()) {
                Some(before) => {
                    let mut number = before;
                    widgets::stepper(ui, &name, &mut number, 0..=u64::from(u32::MAX));
                    if number != before {
                        tokens = if number == 0 { String::new() } else { number.to_string() };
                    }
                }
                None => {
                    let field = CodeField::new(&name, &mut tokens).placeholder("empty");
                    ui.push_id(&blank.name, |ui| ui.vertical(|ui| field.show(ui)));
                }
            }
        });
        (!tokens.is_empty()).then(|| PlaceTokens { place: blank.name.clone(), tokens })
    };
    let shown: Vec<_> = blanks.iter().filter_map(row).collect();
    // Merely looking at an answer from a file must not put it in order.
    if shown.len() != marking.len() || shown.iter().any(|each| !marking.contains(each)) {
        *marking = shown;
    }
    widgets::help(
        ui,
        "It starts as the marking before the firing. Change what the firing changes.",
    );
}

fn clock(ui: &mut Ui, answer: &mut Option<Answer>, typed: &mut String) {
    let read = |text: &str| widgets::read_number(text, false).ok().map(Answer::Clock);
    if read(typed) != *answer {
        *typed =
            if let Some(Answer::Clock(time)) = answer { time.to_string() } else { String::new() };
    }
    ui.horizontal(|ui| {
        ui.label("t =");
        widgets::text_field(ui, "The clock", typed, "a number");
    });
    *answer = read(typed);
    if let (Err(misread), false) = (widgets::read_number(typed, false), typed.trim().is_empty()) {
        widgets::problem_message(ui, Severity::Warning, &misread.to_string(), None);
    }
}
