//! Shows why a transition can or cannot fire: as ticks and crosses in the side panel, and as one
//! sentence on the canvas.

use egui::{
    Align, Color32, Frame, Label, Layout, Margin, Rect, Response, RichText, Role, ScrollArea,
    Sense, Shape, Ui, UiBuilder, Vec2, WidgetInfo, vec2,
};

use crate::app::icons::{self, Icon};
use crate::app::theme::{self, colours, size};
use crate::app::widgets;
use crate::engine::{Event, EventKind, Explanation, Model, Transfer, TransitionIx, Verdict};
use crate::net::Net;
use crate::playback::{self, Reasons};
use crate::text::{TimeFormat, counted, shorten_reals};

const FACT_TEXT: f32 = 14.5;
const CAPTION_TEXT: f32 = 19.0;
const BADGE: f32 = 18.0;
/// The most kinds of token that a line names.
const NAMED: usize = 6;

const HANDS: Icon = Icon(|pen| pen.line(&[(7.5, 3.0), (7.5, 8.5), (12.0, 11.0)]));

fn verdict_style(ui: &Ui, verdict: Verdict) -> (Icon, Color32, &'static str) {
    let colours = colours(ui);
    match verdict {
        Verdict::CanFire => (icons::TICK, colours.success, "Yes"),
        Verdict::NotYet => (HANDS, colours.warning, "Not yet"),
        Verdict::Cannot => (icons::CLOSE, colours.error, "No"),
    }
}

fn badge(ui: &Ui, rect: Rect, verdict: Verdict) {
    let (icon, colour, _) = verdict_style(ui, verdict);
    let painter = ui.painter();
    painter.circle_filled(rect.center(), rect.width() / 2.0, colour);
    // The icon is painted twice, for a stroke heavy enough to be read from afar.
    for nudge in [-0.3, 0.3] {
        let centre = rect.center() + vec2(nudge, 0.0);
        icon.paint(painter, centre, rect.width() * 0.78, colours(ui).surface);
    }
}

fn fact_line(ui: &mut Ui, verdict: Verdict, words: &str) {
    ui.horizontal_top(|ui| {
        let (rect, response) = ui.allocate_exact_size(Vec2::splat(BADGE), Sense::hover());
        let spoken = format!("{}: {words}", verdict_style(ui, verdict).2);
        response.widget_info(|| WidgetInfo::labeled(Role::Image, true, &spoken));
        badge(ui, rect, verdict);
        ui.add(Label::new(RichText::new(words).size(FACT_TEXT).color(colours(ui).text)).wrap());
    });
}

/// A block of lines that belong together, tinted while it is pointed at or `highlighted`.
fn block(ui: &mut Ui, highlighted: bool, sense: Sense, add: impl FnOnce(&mut Ui)) -> Response {
    let behind = ui.painter().add(Shape::Noop);
    let contents = |ui: &mut Ui| {
        Frame::new().inner_margin(Margin::symmetric(8, 6)).show(ui, |ui| {
            ui.take_available_width();
            ui.spacing_mut().item_spacing.y = 4.0;
            add(ui);
        });
    };
    let response = ui.scope_builder(UiBuilder::new().sense(sense), contents).response;
    if highlighted || response.contains_pointer() {
        ui.painter()
            .set(behind, Shape::rect_filled(response.rect, size::RADIUS, colours(ui).field));
    }
    response
}

fn subheading(ui: &mut Ui, text: &str) {
    let text = RichText::new(text).font(theme::semibold(FACT_TEXT)).color(colours(ui).text);
    ui.add(Label::new(text).wrap());
}

/// Lists the cases, and returns whether the user closed the pane. `shown_case` is the one on the
/// canvas, which follows the pointer.
pub fn pane(
    ui: &mut Ui,
    reasons: &Reasons,
    model: &Model,
    net: &Net,
    closable: bool,
    shown_case: &mut usize,
) -> bool {
    let Explanation { transition: t, ref cases, more } = reasons.explanation;
    let verdict = reasons.explanation.verdict();
    let title = format!("{} {}", model.transition_title(net, t), verdict.words());
    let header = |ui: &mut Ui| {
        let close = |ui: &mut Ui| {
            widgets::icon_button(ui, icons::CLOSE, "Close the explanation", size::CONTROL, false)
        };
        let closed = closable && close(ui).clicked();
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            ui.add_space(8.0);
            let title = RichText::new(title).heading().color(verdict_style(ui, verdict).1);
            ui.add(Label::new(title).truncate());
        });
        closed
    };
    let row = vec2(ui.available_width(), size::CONTROL);
    let closed =
        ui.allocate_ui_with_layout(row, Layout::right_to_left(Align::Center), header).inner;
    ui.spacing_mut().item_spacing.y = 2.0;
    ScrollArea::vertical().id_salt(("why", t)).auto_shrink(false).show(ui, |ui| {
        for (index, case) in cases.iter().enumerate() {
            let response =
                block(ui, cases.len() > 1 && index == *shown_case, Sense::hover(), |ui| {
                    if !case.shown.is_empty() {
                        subheading(ui, &format!("With {}", shorten_reals(&case.shown)));
                    }
                    for fact in &case.facts {
                        fact_line(ui, fact.verdict(), &case.words(fact, model, net, t));
                    }
                    if index == 0
                        && let Some(effect) = &reasons.effect
                    {
                        for line in effect_lines(effect, model, net) {
                            ui.add(Label::new(RichText::new(line).weak()).wrap());
                        }
                    }
                });
            if response.contains_pointer() {
                *shown_case = index;
            }
        }
        if more {
            let note = "There are more bindings, none of them nearer to firing.";
            block(ui, false, Sense::hover(), |ui| widgets::help(ui, note));
        }
    });
    closed
}

fn effect_lines(effect: &Event, model: &Model, net: &Net) -> Vec<String> {
    let list = |moved: &[Transfer], preposition: &str| {
        let mut parts = Vec::new();
        for (index, each) in moved.iter().enumerate().take(NAMED) {
            let mut part =
                match (playback::group(model, each.place, &each.value, 1).value, each.count) {
                    (Some((value, _)), 1) => value,
                    (Some((value, _)), count) => format!("{count} of {value}"),
                    (None, count) => counted(count, "token"),
                };
            if moved[..moved.len().min(NAMED)].get(index + 1).is_none_or(|n| n.place != each.place)
            {
                part += &format!(" {preposition} {}", model.place_title(net, each.place));
            }
            parts.push(part);
        }
        parts.extend((moved.len() > NAMED).then(|| "and more".into()));
        parts.join(", ")
    };
    let mut lines = Vec::new();
    if !effect.taken.is_empty() {
        lines.push(format!("Takes {}.", list(&effect.taken, "from")));
    }
    let times = TimeFormat::among([effect.time]);
    let put = list(&effect.put, "in");
    match (effect.kind, put.is_empty()) {
        (EventKind::Started { ends }, true) => {
            lines.push(format!("Is due to end at t = {}.", times.write(ends)))
        }
        (EventKind::Started { ends }, false) => {
            lines.push(format!("At t = {} puts {put}.", times.write(ends)))
        }
        (_, false) => lines.push(format!("Puts {put}.")),
        (_, true) => {}
    }
    lines
}

/// Lists why a net is dead, and returns each transition with the response of its lines.
pub fn dead(
    ui: &mut Ui,
    explanations: &[Explanation],
    model: &Model,
    net: &Net,
) -> Vec<(TransitionIx, Response)> {
    let entry = |ui: &mut Ui, explanation: &Explanation| {
        let t = explanation.transition;
        let case = &explanation.cases[0];
        let name = model.transition_title(net, t);
        let response = block(ui, false, Sense::click(), |ui| {
            match case.shown.as_str() {
                "" => subheading(ui, &name),
                shown => subheading(ui, &format!("{name}, with {}", shorten_reals(shown))),
            }
            for fact in case.reasons() {
                fact_line(ui, fact.verdict(), &case.words(fact, model, net, t));
            }
        });
        response.widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("Why not {name}")));
        widgets::focus_ring(ui, &response);
        (t, response)
    };
    let list = |ui: &mut Ui| {
        let entries = explanations.iter().map(|explanation| entry(ui, explanation)).collect();
        if explanations.len() < model.transitions.len() {
            let note = "Click any other transition on the canvas for its reasons.";
            block(ui, false, Sense::hover(), |ui| widgets::help(ui, note));
        }
        entries
    };
    ScrollArea::vertical().id_salt("dead").auto_shrink(false).show(ui, list).inner
}

/// Writes one case as a sentence at the foot of the canvas. It is only painted, so the pointer
/// passes through it.
pub fn caption(
    ui: &Ui,
    viewport: Rect,
    reasons: &Reasons,
    shown_case: usize,
    model: &Model,
    net: &Net,
) {
    let Explanation { transition, cases, .. } = &reasons.explanation;
    let case = cases.get(shown_case).unwrap_or(&cases[0]);
    let words = case.sentence(model, net, *transition);
    let ink = colours(ui).text;
    // A narrow canvas has no room for large words beside the zoom control.
    let (points, beside) =
        if viewport.width() < 560.0 { (size::TEXT, 82.0) } else { (CAPTION_TEXT, 250.0) };
    let widest = (viewport.width() - beside).max(100.0);
    let mut job = egui::text::LayoutJob::simple(words, theme::regular(points), ink, widest);
    job.wrap.max_rows = 3;
    let text = ui.painter().layout_job(job);
    let extent = text.size() + vec2(58.0, 16.0);
    let card = Rect::from_min_size(viewport.left_bottom() + vec2(12.0, -10.0 - extent.y), extent);
    ui.painter()
        .add(theme::card(ui, 0).stroke((1.5, verdict_style(ui, case.verdict()).1)).paint(card));
    let spot = card.left_center() + vec2(23.0, 0.0);
    badge(ui, Rect::from_center_size(spot, Vec2::splat(24.0)), case.verdict());
    ui.painter().galley(card.min + vec2(44.0, 8.0), text, ink);
}
