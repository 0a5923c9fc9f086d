//! The inspector's page for an arc.

use super::form::Form;
use crate::app::icons;
use crate::app::widgets::{self, Choice};
use crate::editor::Editor;
use crate::net::{ArcId, ArcKind, Field};

pub const KINDS: &[Choice<ArcKind>] = &[
    Choice::new(ArcKind::Input, "Input", "Firing takes tokens from the place."),
    Choice::new(ArcKind::Output, "Output", "Firing puts tokens in the place."),
    Choice::new(ArcKind::Read, "Read", "Needs the tokens, but leaves them there."),
    Choice::new(ArcKind::Inhibitor, "Inhibitor", "Blocks firing while the tokens are there."),
    Choice::new(ArcKind::Reset, "Reset", "Firing empties the place."),
    Choice::new(ArcKind::Interrupt, "Interrupt", "A token arriving here stops a running firing."),
];

pub fn show(form: &mut Form, editor: &mut Editor, id: ArcId) {
    form.title(icons::ARC, "Arc");
    let page = editor.page();
    let Some(before) = page.arcs.get(&id) else { return };
    if let Some((from, to)) = page.arc_ends(before) {
        widgets::help(form.ui, &format!("From {from} to {to}"));
    }
    let mut arc = before.clone();
    let plain = page.places.get(&arc.place).is_none_or(|place| place.colour.is_empty());
    let field = match (arc.kind, plain) {
        (ArcKind::Reset | ArcKind::Interrupt, _) if arc.inscription.is_empty() => None,
        (ArcKind::Inhibitor, true) => Some(("Threshold", "1", "This many tokens block it.")),
        (_, true) => Some(("Weight", "1", "How many tokens each firing involves.")),
        (ArcKind::Output, false) => {
            Some(("Inscription", "", "The tokens put, as in `n + 1` or `n @+ 5`."))
        }
        (_, false) => Some(("Inscription", "", "The tokens needed, as in `x` or `2`x ++ 1`y`.")),
    };
    match field {
        Some((label, placeholder, help)) => {
            form.code(Field::Inscription, label, &mut arc.inscription, placeholder, help);
        }
        None => form.faults(Field::Inscription),
    }
    let mut kind = arc.kind;
    form.choice("Kind", &mut kind, KINDS);

    if !arc.bends.is_empty() {
        widgets::label(form.ui, "Drawing");
        widgets::checkbox(form.ui, &mut arc.curved, "Curve through the bends");
        if form.ui.button("Straighten").clicked() {
            arc.bends.clear();
        }
    }
    if kind != arc.kind {
        form.write(editor, |edit| edit.set_arc_kind(id, kind));
    } else if arc != *before {
        form.write(editor, |edit| drop(edit.page().arcs.insert(id, arc)));
    }
}
