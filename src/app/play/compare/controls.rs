//! The verdict above the two canvases of a comparison, and their shared controls.

use egui::{Align, Label, Layout, Margin, Panel, RichText, Ui, vec2};

use super::{ClockAction, Compare};
use crate::app::context::{AppContext, CommandId};
use crate::app::icons;
use crate::app::play::transport::seed_field;
use crate::app::theme::{self, colours, size};
use crate::app::widgets::{self, Choice};
use crate::net::{Net, Timing};
use crate::playback::Scope;

const VERDICT_HEIGHT: f32 = 96.0;
const BUTTON: f32 = 32.0;

pub fn verdict(ui: &mut Ui, compare: &Compare, app: &mut AppContext) -> Option<ClockAction> {
    let (headline, detail) = match &compare.outcome {
        None => ("Running both readings…".into(), String::new()),
        Some(Err(why)) => ("There is nothing to compare".into(), why.clone()),
        Some(Ok(comparison)) => comparison.verdict(),
    };
    let diverges = compare.comparison().is_some_and(|comparison| comparison.divergence.is_some());
    let frame = theme::panel(ui, Margin::symmetric(size::PADDING, 8));
    let (height, large, small) = if ui.available_width() < 900.0 {
        (VERDICT_HEIGHT - 10.0, size::HEADING, size::SMALL_TEXT)
    } else {
        (VERDICT_HEIGHT, 24.0, size::HEADING)
    };
    let mut request = None;
    Panel::top("verdict").exact_size(height).resizable(false).frame(frame).show(ui, |ui| {
        let row = vec2(ui.available_width(), BUTTON);
        ui.allocate_ui_with_layout(row, Layout::right_to_left(Align::Center), |ui| {
            app.commands.widget(ui, CommandId::CompareSemantics, |ui| ui.button("Close"));
            if diverges && widgets::primary_button(ui, "Jump there").clicked() {
                request = Some(ClockAction::Divergence);
            }
            let headline = RichText::new(headline).font(theme::semibold(large));
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                ui.add(Label::new(headline.color(colours(ui).text)).truncate())
            });
        });
        egui::ScrollArea::vertical().min_scrolled_height(0.0).show(ui, |ui| {
            ui.label(RichText::new(detail).font(theme::regular(small)));
        });
    });
    request
}

pub fn transport(
    ui: &mut Ui,
    compare: &mut Compare,
    net: &Net,
    seed: &mut u64,
) -> Option<ClockAction> {
    let frame = theme::panel(ui, Margin::symmetric(10, 0));
    let mut request = None;
    Panel::bottom("shared transport").exact_size(44.0).resizable(false).frame(frame).show(
        ui,
        |ui| {
            ui.horizontal_centered(|ui| {
                let (icon, name) = if compare.playing {
                    (icons::PAUSE, "Pause both")
                } else {
                    (icons::PLAY, "Play both")
                };
                for (icon, name, action) in [
                    (icons::RESET, "Back to the start", ClockAction::Start),
                    (icons::STEP_BACK, "Previous instant", ClockAction::Back),
                    (icon, name, ClockAction::PlayOrPause),
                    (icons::STEP, "Next instant", ClockAction::Forwards),
                ] {
                    if widgets::icon_button(ui, icon, name, BUTTON, false)
                        .on_hover_text(name)
                        .clicked()
                    {
                        request = Some(action);
                    }
                }
                let times = compare.comparison().map(|both| both.times_around(compare.clock));
                let clock = times.unwrap_or_default().write_clock(compare.clock, compare.clock);
                let clock = format!("t = {clock}");
                ui.label(RichText::new(clock).font(theme::semibold(20.0)));
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                    seed_field(ui, seed);
                    ui.label(RichText::new("Seed").small().weak());
                    let width = (ui.available_width() - 80.0).clamp(80.0, 220.0);
                    ui.allocate_ui(vec2(width, size::CONTROL), |ui| {
                        scope(ui, net, &mut compare.spec.scope)
                    });
                    ui.label(RichText::new("Apply to").small().weak());
                });
            });
        },
    );
    request
}

fn scope(ui: &mut Ui, net: &Net, scope: &mut Scope) {
    let mut choices = vec![Choice::new(None, "All timed transitions", "")];
    for (page, drawn) in net.pages() {
        let module = match page {
            crate::net::PageId::Top => None,
            crate::net::PageId::Module(id) => net.modules.get(&id),
        };
        for (&id, each) in drawn.transitions.iter().filter(|(_, t)| t.timing != Timing::Immediate) {
            let name = if each.label.trim().is_empty() { &each.name } else { &each.label };
            choices.push(Choice::new(Some((page, id)), name, module.map_or("", |m| &m.name)));
        }
    }
    // An undo may have removed the chosen transition.
    let current = scope.filter(|_| choices.iter().any(|choice| choice.value == *scope));
    *scope = widgets::choice(ui, "Apply to", &current, &choices).unwrap_or(current);
}
