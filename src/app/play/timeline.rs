//! The strip on which the whole run can be scrubbed.

use egui::{CursorIcon, Rect, Role, Sense, Shape, Stroke, Ui, WidgetInfo, pos2, vec2};

use crate::app::theme::colours;
use crate::playback::{Player, Point, RunPosition};
use crate::text::{TimeFormat, grouped};

pub const HEIGHT: f32 = 18.0;
const KNOB: f32 = 6.5;

/// Shows the timeline. It is spaced by moves and not by time, so that each firing of one instant
/// can be reached.
pub fn show(ui: &mut Ui, player: &mut Player) {
    let size = vec2(ui.available_width(), HEIGHT);
    let (rect, response) = ui.allocate_exact_size(size, Sense::CLICK | Sense::DRAG);
    let Some(snapshot) = player.snapshot() else { return };
    let end = snapshot.branch.end;
    let rail = rect.shrink2(vec2(KNOB + 2.0, 0.0));
    let held = response.interact_pointer_pos().map(|pointer| {
        let share = f64::from((pointer.x - rail.left()) / rail.width()).clamp(0.0, 1.0);
        (share * end.moves as f64).round() as u64
    });
    // At the end of the run the knob stays there, rather than falling back as each step begins.
    let shown = match player.state() {
        Some(state) if snapshot.is_in_the_past() => state,
        _ => &snapshot.state,
    };
    let present = shown.moves;
    let steps = player.steps();
    let at = |moves: u64| {
        let share = (moves as f64 / end.moves.max(1) as f64) as f32;
        pos2(rail.left() + rail.width() * share, rail.center().y + 2.0)
    };
    let colours = colours(ui);
    let painter = ui.painter();
    let knob = at(held.unwrap_or(present));
    let bar = |to| Rect::from_two_pos(at(0), to).expand(2.5);
    painter.rect_filled(bar(at(end.moves.max(1))), 3, colours.border);
    if end.moves > 0 {
        painter.rect_filled(bar(knob), 3, colours.accent);
        if let Some(fork) = snapshot.branch.fork {
            let corners = [(0.0, -6.0), (6.0, 0.0), (0.0, 6.0), (-6.0, 0.0)];
            let corners = corners.map(|(x, y)| at(fork.moves) + vec2(x, y)).to_vec();
            painter.add(Shape::convex_polygon(corners, colours.warning, (1.0, colours.surface)));
        }
        let radius = if response.hovered() || response.dragged() { KNOB + 1.0 } else { KNOB };
        painter.circle(knob, radius, colours.surface, Stroke::new(2.5, colours.accent));
    }
    response.widget_info(|| WidgetInfo {
        current_text_value: Some(format!("step {} of {}", steps, end.steps)),
        ..WidgetInfo::labeled(Role::Slider, end.moves > 0, "Timeline")
    });
    if end.moves > 0 {
        let help = format!("Drag to any point up to {}", position_text(end, player));
        response.on_hover_cursor(CursorIcon::ResizeHorizontal).on_hover_text(help);
    }
    if let Some(moves) = held.filter(|&moves| moves != present) {
        player.seek(Point::Move(moves));
    }
}

/// Writes a position with enough digits to distinguish it from the present, and from the ends and
/// forks of all branches.
pub fn position_text(position: RunPosition, player: &Player) -> String {
    if !player.is_timed() {
        return format!("step {}", grouped(position.steps));
    }
    let outlines = player.snapshot().into_iter().flat_map(|snapshot| snapshot.branches());
    let positions = outlines.flat_map(|outline| outline.fork.into_iter().chain([outline.end]));
    let times = TimeFormat::among(positions.map(|position| position.time).chain([player.clock()]));
    format!("t = {}", times.write(position.time))
}
