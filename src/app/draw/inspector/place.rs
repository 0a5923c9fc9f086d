//! The inspector's page for a place.

use super::colour;
use super::form::Form;
use crate::app::context::{AppContext, CommandId};
use crate::app::icons;
use crate::app::theme::size;
use crate::app::widgets::{self, Choice};
use crate::editor::{Editor, count};
use crate::lang::DeclaredNames;
use crate::net::{Field, PageId, Place, PlaceId, Port, Queue};

const QUEUES: &[Choice<Queue>] = &[
    Choice::new(Queue::Any, "Any token", "A transition may take whichever token it needs."),
    Choice::new(Queue::Fifo, "First in, first out", "Only the oldest token can be taken."),
    Choice::new(Queue::Lifo, "Last in, first out", "Only the newest token can be taken."),
];

pub const CAPACITIES: &[Choice<bool>] = &[
    Choice::new(false, "Unlimited", "The place holds any number of tokens."),
    Choice::new(true, "Limited", "A firing that would leave more tokens is blocked."),
];

const PORTS: &[Choice<Option<Port>>] = &[
    Choice::new(None, "Not a port", "The place is private to this module."),
    Choice::new(Some(Port::In), "In", "Tokens enter the module here."),
    Choice::new(Some(Port::Out), "Out", "Tokens leave the module here."),
    Choice::new(Some(Port::InOut), "In and out", "Tokens enter and leave the module here."),
];

pub fn show(form: &mut Form, editor: &mut Editor, id: PlaceId, app: &mut AppContext) {
    form.title(icons::PLACE, "Place");
    form.name(editor);
    let Some(before) = editor.page().places.get(&id).cloned() else { return };
    let mut place = before.clone();
    initial_marking(form, &mut place, &editor.net().declarations, app);

    if form.page != PageId::Top {
        form.choice("Port", &mut place.port, PORTS);
    }

    let (mut choice, mut suggestion) = (None, None);
    let coloured = !place.colour.is_empty() || place.queue != Queue::Any;
    if form.section("Colour", coloured, &[Field::Colour]) {
        choice = colour::choose(form.ui, &editor.net().declarations, Some(&place.colour));
        form.faults(Field::Colour);
        suggestion = colour::inscribe_button(form.ui, editor, id);
        if coloured {
            form.choice("Order of tokens", &mut place.queue, QUEUES);
        }
        form.ui.add_space(4.0);
        let declare = |ui: &mut egui::Ui| ui.link("Declare colour sets and variables");
        app.commands.widget(form.ui, CommandId::Declarations, declare);
    }

    let in_use = place.capacity.is_some() || !(place.label.is_empty() && place.fusion.is_empty());
    let mut member = None;
    if form.section("More", in_use, &[Field::Capacity, Field::Fusion]) {
        form.label(editor);
        capacity(form, &mut place);
        form.text("Fusion set", &mut place.fusion, "None", "Places in one set are one place.");
        form.faults(Field::Fusion);
        member = super::modules::fused_with(form.ui, editor.net(), id, &place.fusion);
    }
    if let Some(choice) = choice {
        editor.edit(|edit| colour::apply(edit, &[id], choice));
    } else if let Some(suggestion) = suggestion {
        editor.edit(|edit| edit.inscribe(&suggestion));
    } else if place != before {
        form.write(editor, |edit| {
            edit.page().places.insert(id, place);
            edit.unjoin_unless_port(id);
        });
    }
    if let Some((page, place)) = member {
        editor.open_page(page);
        editor.select([crate::net::Element::Place(place)]);
    }
}

fn initial_marking(form: &mut Form, place: &mut Place, declarations: &str, app: &mut AppContext) {
    let (placeholder, help) = if place.colour.is_empty() {
        ("0", "How many the place starts with.".to_owned())
    } else {
        let value = DeclaredNames::new(declarations).example(&place.colour).unwrap_or("x".into());
        ("empty", format!("What it starts with, as in `2`{value}`. `++` adds more."))
    };
    let steppable = place.colour.is_empty() && count(&place.initial, 0).is_some();
    let Form { ui, checked, state, page, element } = form;
    ui.horizontal_top(|ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        let buttons = if place.colour.is_empty() { 2.0 * (size::CONTROL + 4.0) } else { 0.0 };
        ui.vertical(|ui| {
            ui.set_width(ui.available_width() - buttons);
            let mut form = Form { ui, checked, state, page: *page, element: *element };
            form.code(Field::Initial, "Tokens", &mut place.initial, placeholder, &help);
        });
        if place.colour.is_empty() {
            for command in [CommandId::RemoveToken, CommandId::AddToken] {
                ui.vertical(|ui| {
                    widgets::label(ui, "");
                    ui.add_enabled_ui(steppable, |ui| {
                        app.commands.icon_button(ui, command, size::CONTROL)
                    });
                });
            }
        }
    });
}

fn capacity(form: &mut Form, place: &mut Place) {
    let mut limited = place.capacity.is_some();
    form.choice("Capacity", &mut limited, CAPACITIES);
    set_limited(place, limited);
    match &mut place.capacity {
        Some(limit) => form.count(Field::Capacity, "capacity", limit),
        None => form.faults(Field::Capacity),
    }
}

/// Adds or removes the capacity. A new capacity just fits the initial marking.
pub fn set_limited(place: &mut Place, limited: bool) {
    if !limited {
        place.capacity = None;
    } else if place.capacity.is_none() {
        place.capacity = Some(count(&place.initial, 0).unwrap_or(1).max(1).to_string());
    }
}
