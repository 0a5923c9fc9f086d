//! The menu that opens beside a clicked transition when it can fire with several bindings.

use egui::{Id, Popup, PopupCloseBehavior, ScrollArea, Ui, vec2};

use crate::app::canvas::Canvas;
use crate::app::widgets::{self, paint};
use crate::drawing::{Hue, Role};
use crate::editor::Editor;
use crate::engine::{Choice, Model, TransitionIx};
use crate::net::{Element, Timing};
use crate::playback::{Player, Topic};
use crate::text::{TimeFormat, short_time, shorten_reals};

/// Shows `rows` beside a transition of the open page, and returns whether the menu stays open.
pub fn popup(
    ui: &Ui,
    canvas: &Canvas,
    editor: &Editor,
    transition: Element,
    just_opened: bool,
    rows: impl FnOnce(&mut Ui),
) -> bool {
    let Some(node) = editor.geometry().rect(transition) else { return false };
    let anchor = canvas.camera().rect_on_screen(node);
    let closing = if just_opened {
        PopupCloseBehavior::IgnoreClicks
    } else {
        PopupCloseBehavior::CloseOnClickOutside
    };
    let mut open = true;
    let popup = Popup::new(Id::unique("bindings"), ui.ctx().clone(), anchor, ui.layer_id());
    popup.open_bool(&mut open).close_behavior(closing).gap(12.0).show(|ui| {
        ui.set_width(220.0);
        ui.spacing_mut().item_spacing.y = 0.0;
        ScrollArea::vertical().max_height(275.0).min_scrolled_height(275.0).show(ui, rows);
    });
    open
}

/// Lists the enabled bindings of `t` and fires the one that is clicked. Returns the binding that
/// is pointed at, or `None` once the menu has closed.
pub(super) fn show(
    ui: &Ui,
    canvas: &Canvas,
    editor: &Editor,
    player: &mut Player,
    t: TransitionIx,
    just_opened: bool,
) -> Option<Topic> {
    let model = player.model();
    let state = &player.snapshot()?.state;
    if state.choices(t).is_empty() || player.is_playing() {
        return None;
    }
    let mut picked = None;
    let mut topic = Topic::transition(t, true);
    let transition = Element::Transition(model.transitions[t].id);
    let is_open = popup(ui, canvas, editor, transition, just_opened, |ui| {
        if widgets::row_button(ui, None, "Any binding", "at random", false).clicked() {
            picked = Some(None);
        }
        ui.add(egui::Separator::default().spacing(7.0));
        for choice in state.choices(t) {
            let text = shorten_reals(&model.transitions[t].show(&choice.binding));
            let note = timing_note(model, choice, choice.moment, state.time, &state.times);
            let row = widgets::row_button(ui, None, &text, &note, false);
            swatch(ui, model, choice, row.rect.left_center() + vec2(15.0, 0.0));
            if row.hovered() || row.has_focus() {
                topic.binding = Some(choice.binding.clone());
            }
            if row.clicked() {
                picked = Some(Some(choice.binding.clone()));
            }
        }
    });
    if let Some(binding) = picked {
        player.fire(t, binding);
        return None;
    }
    is_open.then_some(topic)
}

/// Paints a dot in the hue of the binding's first value.
fn swatch(ui: &Ui, model: &Model, choice: &Choice, centre: egui::Pos2) {
    let variables = &model.transitions[choice.transition].variables;
    if let Some((variable, value)) = variables.first().zip(choice.binding.first()) {
        let hue = Hue::of(&shorten_reals(&variable.colour.show(value)));
        ui.painter().circle_filled(centre, 4.5, paint::colour(ui, Role::Token(hue)));
    }
}

/// When a binding would fire, or nothing if it fires at once. An exponential timer may run out at
/// any moment, so its rate is given instead.
pub fn timing_note(
    model: &Model,
    choice: &Choice,
    moment: f64,
    now: f64,
    times: &TimeFormat,
) -> String {
    match model.transitions[choice.transition].timing {
        Timing::Rate(_) | Timing::MassAction(_) => format!("rate {}", short_time(choice.weight)),
        _ if moment > now => format!("at {}", times.write(moment)),
        _ => String::new(),
    }
}
