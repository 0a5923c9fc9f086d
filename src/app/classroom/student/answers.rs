//! The forms for predictions, and the storing of answers in the document.

use egui::Ui;

use crate::app::classroom::style;
use crate::app::widgets::{self, CodeField};
use crate::editor::{Editor, FieldKey, count};
use crate::lesson::{AnswerForm, PlaceField};
use crate::net::{Answer, Exercise, PlaceTokens, Severity};

/// Stores the answer as one undo step. `None` removes it.
pub fn store(
    editor: &mut Editor,
    field: Option<FieldKey>,
    exercise: &Exercise,
    answer: Option<Answer>,
) {
    editor.edit_field(field, |edit| {
        let answers = &mut edit.net.worksheet.answers;
        match (answers.iter().position(|(title, _)| *title == exercise.title), answer) {
            (Some(index), Some(answer)) => answers[index].1 = answer,
            (Some(index), None) => drop(answers.remove(index)),
            (None, answer) => answers.extend(answer.map(|each| (exercise.title.clone(), each))),
        }
    });
}

/// Returns the stored answer if it fits the form, or else the form's default.
pub fn answer_or_default(form: &AnswerForm, stored: Option<&Answer>) -> Option<Answer> {
    Some(match (form, stored) {
        (AnswerForm::Transitions(_), Some(answer @ Answer::Enabled(_)))
        | (AnswerForm::Bindings(_), Some(answer @ Answer::Bindings(_)))
        | (AnswerForm::Places(_), Some(answer @ Answer::Marking(_)))
        | (AnswerForm::Clock, Some(answer @ Answer::Clock(_)))
        | (AnswerForm::Play, Some(answer @ Answer::Played(_))) => answer.clone(),
        (AnswerForm::Transitions(_), _) => Answer::Enabled(Vec::new()),
        (AnswerForm::Bindings(_), _) => Answer::Bindings(Vec::new()),
        (AnswerForm::Places(places), _) => {
            let marked = places.iter().filter(|place| !place.now.is_empty());
            let tokens_of = |place: &PlaceField| PlaceTokens {
                place: place.name.clone(),
                tokens: place.now.clone(),
            };
            Answer::Marking(marked.map(tokens_of).collect())
        }
        (AnswerForm::Clock | AnswerForm::Play | AnswerForm::Edit, _) => return None,
    })
}

/// Ticks or unticks `name`. The list is sorted, so that the same ticks are the same answer.
pub fn toggle(ticked: &mut Vec<String>, name: &str) {
    match ticked.iter().position(|each| each == name) {
        Some(index) => drop(ticked.remove(index)),
        None => ticked.push(name.into()),
    }
    ticked.sort();
}

/// Shows the form. `clock_text` is the text of the clock's field, which may not be a number yet.
pub fn show(ui: &mut Ui, form: &AnswerForm, answer: &mut Option<Answer>, clock_text: &mut String) {
    match (form, answer) {
        (AnswerForm::Transitions(all), Some(Answer::Enabled(ticked))) => {
            checkboxes(ui, all.iter().map(|each| (&each.name, &each.title)), ticked);
            widgets::help(ui, "Tick them here, or click them on the canvas.");
        }
        (AnswerForm::Bindings(all), Some(Answer::Bindings(ticked))) => {
            checkboxes(ui, all.iter().zip(all), ticked);
        }
        (AnswerForm::Places(places), Some(Answer::Marking(marking))) => {
            marking_form(ui, places, marking)
        }
        (AnswerForm::Clock, answer) => clock_form(ui, answer, clock_text),
        _ => {}
    }
}

fn checkboxes<'a>(
    ui: &mut Ui,
    all: impl Iterator<Item = (&'a String, &'a String)>,
    ticked: &mut Vec<String>,
) {
    let all: Vec<_> = all.collect();
    let short = all.iter().all(|(_, title)| title.chars().count() <= 18);
    let columns = if short && all.len() > 3 { 2 } else { 1 };
    ui.columns(columns, |uis| {
        for (ui, column) in uis.iter_mut().zip(all.chunks(all.len().div_ceil(columns).max(1))) {
            ui.spacing_mut().item_spacing.y = 0.0;
            ui.spacing_mut().interact_size.y = 25.0;
            for (name, title) in column {
                if widgets::checkbox(ui, &mut ticked.contains(name), title).changed() {
                    toggle(ticked, name);
                }
            }
        }
    });
}

fn marking_form(ui: &mut Ui, places: &[PlaceField], marking: &mut Vec<PlaceTokens>) {
    ui.spacing_mut().item_spacing.y = 4.0;
    let row = |place: &PlaceField| {
        let stored = marking.iter().find(|each| each.place == place.name);
        let mut tokens = stored.map_or(String::new(), |each| each.tokens.clone());
        let name = format!("Tokens in {}", place.title);
        ui.horizontal(|ui| {
            style::place_name(ui, &place.title);
            match count(&tokens, 0).filter(|_| place.colour.is_none()) {
                Some(before) => {
                    let mut number = before;
                    widgets::stepper(ui, &name, &mut number, 0..=u64::from(u32::MAX));
                    if number != before {
                        tokens = if number == 0 { String::new() } else { number.to_string() };
                    }
                }
                None => {
                    let field = CodeField::new(&name, &mut tokens).placeholder("empty");
                    ui.push_id(&place.name, |ui| ui.vertical(|ui| field.show(ui)));
                }
            }
        });
        (!tokens.is_empty()).then(|| PlaceTokens { place: place.name.clone(), tokens })
    };
    let entered: Vec<_> = places.iter().filter_map(row).collect();
    // Showing an answer from a file must not reorder it, since that would be an edit.
    if entered.len() != marking.len() || entered.iter().any(|each| !marking.contains(each)) {
        *marking = entered;
    }
    let help = "It starts as the marking before the firing. Change what the firing changes.";
    widgets::help(ui, help);
}

fn clock_form(ui: &mut Ui, answer: &mut Option<Answer>, clock_text: &mut String) {
    let read = |text: &str| widgets::read_number(text, false).ok().map(Answer::Clock);
    if read(clock_text) != *answer {
        *clock_text =
            if let Some(Answer::Clock(time)) = answer { time.to_string() } else { String::new() };
    }
    ui.horizontal(|ui| {
        ui.label("t =");
        widgets::text_field(ui, "The clock", clock_text, "a number");
    });
    *answer = read(clock_text);
    if !clock_text.trim().is_empty()
        && let Err(error) = widgets::read_number(clock_text, false)
    {
        widgets::problem_message(ui, Severity::Warning, &error.to_string(), None);
    }
}
