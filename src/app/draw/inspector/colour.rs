//! Choosing or making a colour set, and the offer to inscribe a place's arcs.

use egui::Ui;

use crate::app::widgets::{self, Choice};
use crate::editor::{ColourSetTemplate as Template, Editor, PageEdit, VariableSuggestion};
use crate::lang::{DeclaredNames, NameKind};
use crate::net::PlaceId;

#[derive(Clone, PartialEq)]
pub enum ColourChoice {
    Mixed,
    Named(String),
    New(Template),
}

const TEMPLATES: [(Template, &str, &str); 5] = [
    (Template::Colours, "New: named colours", "Red, green and blue; rename them as you like."),
    (Template::Identities, "New: numbers from 1 to 5", "For a few processes or machines."),
    (Template::Numbers, "New: whole numbers", "For counters and sequence numbers."),
    (Template::Jobs, "New: jobs", "Records with a number and a size."),
    (Template::Customers, "New: customers", "Pairs of a kind and a time of arrival."),
];

/// Shows the list of colour sets. `current` is `None` if the selected places differ.
pub fn choose(ui: &mut Ui, declarations: &str, current: Option<&str>) -> Option<ColourChoice> {
    let declared = DeclaredNames::new(declarations).names.into_iter();
    let mut names: Vec<_> = declared.filter(|n| n.1 == NameKind::ColourSet).map(|n| n.0).collect();
    let base = ["int", "bool", "string", "real", "unit"];
    names.extend(current.filter(|n| !n.is_empty() && !names.contains(n) && !base.contains(n)));
    let named = |name| Choice::new(ColourChoice::Named(String::from(name)), name, "");
    let help = "Tokens are all alike and only counted.";
    let mut choices =
        Vec::from_iter(current.is_none().then(|| Choice::new(ColourChoice::Mixed, "Mixed", "")));
    choices.push(Choice::new(ColourChoice::Named(String::new()), "Plain tokens", help));
    choices.extend(names.into_iter().map(named));
    let templates = TEMPLATES.map(|(t, name, help)| Choice::new(ColourChoice::New(t), name, help));
    choices.extend(templates);
    choices.extend(base.map(named));
    widgets::label(ui, "Colour set");
    let current = current.map_or(ColourChoice::Mixed, |name| ColourChoice::Named(name.into()));
    widgets::choice(ui, "Colour set", &current, &choices)
}

pub fn apply(edit: &mut PageEdit, places: &[PlaceId], choice: ColourChoice) {
    let colour = match choice {
        ColourChoice::Mixed => return,
        ColourChoice::Named(name) => name,
        ColourChoice::New(template) => edit.declare_colour_set(template),
    };
    places.iter().for_each(|id| edit.set_colour(*id, &colour));
}

/// Shows the button that inscribes the place's arcs. Returns the suggestion if it is clicked.
pub fn inscribe_button(ui: &mut Ui, editor: &Editor, place: PlaceId) -> Option<VariableSuggestion> {
    let suggestion = VariableSuggestion::for_place(editor.net(), editor.page(), place)?;
    ui.add_space(4.0);
    let clicked = widgets::primary_button(ui, "Inscribe its arcs").clicked();
    let help = match &suggestion.declaration {
        Some(line) => format!("Declares `{line}` and writes `{}` on them.", suggestion.variable),
        None => format!("Writes the variable `{}` on them.", suggestion.variable),
    };
    widgets::help(ui, &help);
    clicked.then_some(suggestion)
}
