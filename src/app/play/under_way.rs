//! The side panel's list of running firings and timers, soonest first.

use egui::{Align2, Rect, Role, ScrollArea, Sense, Ui, WidgetInfo, vec2};

use super::leading_row;
use crate::app::theme::{self, colours, size};
use crate::app::widgets::{self, paint};
use crate::drawing;
use crate::editor::Editor;
use crate::playback::Player;
use crate::text::shorten_reals;

const ROW: f32 = 32.0;

pub fn show(ui: &mut Ui, editor: &mut Editor, player: &Player) {
    let (model, Some(state)) = (player.model(), player.state()) else { return };
    widgets::heading(ui, "Under way");
    let of_each =
        state.each_transition().map(|(t, each)| each.spans.iter().map(move |span| (t, span)));
    let mut spans: Vec<_> = of_each.flatten().collect();
    spans.sort_by(|(_, a), (_, b)| a.ends.total_cmp(&b.ends));
    if spans.is_empty() {
        widgets::help(ui, "No firing or timer is running.");
    }
    ui.spacing_mut().item_spacing.y = 0.0;
    ScrollArea::vertical().auto_shrink(false).show_rows(ui, ROW, spans.len(), |ui, visible| {
        for &(t, span) in &spans[visible] {
            let name = format!(
                "{}   {}",
                model.transition_title(editor.net(), t),
                shorten_reals(&model.transitions[t].show(&span.binding))
            );
            let note = match (span.ends.is_finite(), span.is_timer) {
                (false, _) => "for ever".into(),
                (true, true) => format!("due at {}", state.times.write(span.ends)),
                (true, false) => format!("ends at {}", state.times.write(span.ends)),
            };
            let progress = span.progress(player.clock());
            leading_row(ui, editor, model, t, |ui| row(ui, name.trim_end(), &note, progress));
        }
    });
}

fn row(ui: &mut Ui, name: &str, note: &str, progress: f32) {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), ROW), Sense::hover());
    response.widget_info(|| {
        WidgetInfo::labeled(Role::ProgressIndicator, true, format!("{name} {note}"))
    });
    let colours = colours(ui);
    let painter = ui.painter();
    let down = vec2(0.0, 12.0);
    let small = theme::regular(size::SMALL_TEXT);
    let note =
        painter.text(rect.right_top() + down, Align2::RIGHT_CENTER, note, small, colours.muted);
    let clipped = painter.with_clip_rect(rect.with_max_x(note.left() - 6.0));
    clipped.text(
        rect.left_top() + down,
        Align2::LEFT_CENTER,
        name,
        theme::regular(size::TEXT),
        colours.text,
    );
    let bar = |share: f32| {
        Rect::from_min_size(rect.left_top() + vec2(0.0, 23.0), vec2(rect.width() * share, 4.0))
    };
    painter.rect_filled(bar(1.0), 2, colours.field);
    painter.rect_filled(bar(progress), 2, paint::colour(ui, drawing::Role::Progress));
}
