//! Choosing or making a colour set, and the offer to inscribe a place's arcs.

use egui::Ui;

use crate::app::widgets::{self, Choice};
use crate::editor::{ColourSetTemplate, Editor, PageEdit, VariableSuggestion};
use crate::lang::{DeclaredNames, NameKind};
use crate::net::PlaceId;

#[derive(Clone, PartialEq)]
pub enum Pick {
    Mixed,
    Named(String),
    New(ColourSetTemplate),
}

const TEMPLATES: [(ColourSetTemplate, &str, &str); 5] = [
    (
        ColourSetTemplate::Colours,
        "New: named colours",
        "Red, green and blue; rename them as you like.",
    ),
    (ColourSetTemplate::Identities, "New: numbers from 1 to 5", "For a few processes or machines."),
    (ColourSetTemplate::Numbers, "New: whole numbers", "For counters and sequence numbers."),
    (ColourSetTemplate::Jobs, "New: jobs", "Records with a number and a size."),
    (ColourSetTemplate::Customers, "New: customers", "Pairs of a kind and a time of arrival."),
];

/// `current` is `None` when the places differ.
pub fn choose(ui: &mut Ui, declarations: &str, current: Option<&str>) -> Option<Pick> {
    let declared = DeclaredNames::new(declarations).names.into_iter();
    let mut names: Vec<_> = declared.filter(|n| n.1 == NameKind::ColourSet).map(|n| n.0).collect();
    let base = ["int", "bool", "string", "real", "unit"];
    names.extend(current.filter(|n| !n.is_empty() && !names.contains(n) && !base.contains(n)));
    let named = |name| Choice::new(Pick::Named(String::from(name)), name, "");
    let help = "Tokens are all alike and only counted.";
    let mut choices =
        Vec::from_iter(current.is_none().then(|| Choice::new(Pick::Mixed, "Mixed", "")));
    choices.push(Choice::new(Pick::Named(String::new()), "Plain tokens", help));
    choices.extend(names.into_iter().map(named));
    choices.extend(TEMPLATES.map(|(each, name, help)| Choice::new(Pick::New(each), name, help)));
    choices.extend(base.map(named));
    widgets::label(ui, "Colour set");
    let current = current.map_or(Pick::Mixed, |name| Pick::Named(name.into()));
    widgets::choice(ui, "Colour set", &current, &choices)
}

pub fn apply(sheet: &mut PageEdit, places: &[PlaceId], pick: Pick) {
    let colour = match pick {
        Pick::Mixed => return,
        Pick::Named(name) => name,
        Pick::New(template) => sheet.declare_colour_set(template),
    };
    places.iter().for_each(|id| sheet.set_colour(*id, &colour));
}

/// Gives the offer if the user takes it.
pub fn offer(ui: &mut Ui, editor: &Editor, place: PlaceId) -> Option<VariableSuggestion> {
    let offer = VariableSuggestion::for_place(editor.net(), editor.page(), place)?;
    ui.add_space(4.0);
    let taken = widgets::primary_button(ui, "Inscribe its arcs").clicked();
    let help = match &offer.declaration {
        Some(line) => format!("Declares `{line}` and writes `{}` on them.", offer.variable),
        None => format!("Writes the variable `{}` on them.", offer.variable),
    };
    widgets::help(ui, &help);
    taken.then_some(offer)
}
