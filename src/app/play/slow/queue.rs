//! The event queue as a timeline: a dot on the axis for each coming event, tied to its words.

use egui::{Align2, Label, Margin, Panel, Rect, RichText, Stroke, Ui, pos2, vec2};

use crate::app::theme::{self, colours, size};
use crate::app::widgets::paint;
use crate::drawing::Role;
use crate::engine::Describer;
use crate::net::Net;
use crate::playback::Player;

const HEIGHT: f32 = 68.0;
/// The width that is kept for the title and the label "now".
const GUTTER: f32 = 104.0;
const CARD_HEIGHT: f32 = 26.0;
const CARD_TEXT: f32 = 14.0;
const GAP: f32 = 8.0;

pub fn show(ui: &mut Ui, net: &Net, player: &Player) {
    let frame = theme::panel(ui, Margin::symmetric(size::PADDING, 7));
    Panel::bottom("event queue").exact_size(HEIGHT).resizable(false).frame(frame).show(ui, |ui| {
        ui.take_available_space();
        let Some(state) = player.state() else { return };
        let colours = colours(ui);
        let rect = ui.max_rect();
        let painter = ui.painter().clone();
        let axis = rect.top() + 7.0;
        let row = rect.bottom() - CARD_HEIGHT;
        let left = rect.left() + GUTTER;
        let right = rect.right() - 8.0;
        let middle = row + CARD_HEIGHT / 2.0;
        let font = theme::regular(CARD_TEXT);
        let title = theme::semibold(CARD_TEXT);
        painter.text(
            pos2(rect.left(), middle),
            Align2::LEFT_CENTER,
            "Event queue",
            title,
            colours.muted,
        );
        painter.text(
            pos2(left - 10.0, axis),
            Align2::RIGHT_CENTER,
            "now",
            font.clone(),
            colours.accent,
        );
        painter.hline(left..=right, axis, Stroke::new(2.0, colours.border));
        painter.vline(left, axis - 7.0..=axis + 7.0, Stroke::new(3.0, colours.accent));
        let Some((last, _)) = state.upcoming.last() else {
            let text = "Nothing is scheduled.";
            painter.text(pos2(left, middle), Align2::LEFT_CENTER, text, font, colours.muted);
            return;
        };

        // The scale keeps still while the clock runs, so that events drift towards now.
        let span = (last - state.time).max(f64::MIN_POSITIVE);
        let describer = Describer { model: player.model(), net };
        let ink = paint::colour(ui, Role::Running);
        let mut free = left;
        let mut full = false;
        for (index, (time, entry)) in state.upcoming.iter().enumerate() {
            let share = ((time - player.clock()) / span).clamp(0.0, 1.0) as f32;
            let dot = pos2(left + share * (right - left), axis);
            painter.circle_filled(dot, 5.0, ink);
            let text = format!("t = {}: {}", state.times.write(*time), describer.upcoming(entry));
            let width =
                painter.layout_no_wrap(text.clone(), font.clone(), ink).size().x + 2.0 * GAP;
            full |= index > 0 && free + width > right;
            if full {
                continue;
            }
            let width = width.min(right - left);
            // A card goes beneath its dot, as far as that leaves a fair share of the row to those
            // after it.
            let waiting = (state.upcoming.len() - index) as f32;
            let start = (dot.x - width / 2.0).min(right + GAP - waiting * (width + GAP)).max(free);
            let card = Rect::from_min_size(pos2(start, row), vec2(width, CARD_HEIGHT));
            let foot = pos2(dot.x.max(card.left() + GAP).min(card.right() - GAP), row);
            painter.line_segment([dot, foot], Stroke::new(1.2, ink));
            painter.rect_filled(card, size::RADIUS, colours.field);
            ui.place(card, Label::new(RichText::new(text).font(font.clone())).truncate());
            free = card.right() + GAP;
        }
    });
}
