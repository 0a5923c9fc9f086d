//! Turns egui's pointer events into camera moves and the editor's gestures.

use egui::PointerButton::{Middle, Primary, Secondary};
use egui::{CursorIcon, Pos2, Response, Ui, Vec2};

use super::{Canvas, CanvasResponse};
use crate::editor::{Cursor, Editor, Gesture, Intent, Pointer, Target};

/// The speed in screen points a second, while a drag is held at the canvas's edge.
const EDGE_SCROLL_SPEED: f32 = 520.0;
/// Panning starts inside the edge, since the pointer cannot leave a maximised window.
const EDGE_WIDTH: f32 = 20.0;

impl Canvas {
    pub(super) fn follow_pointer(
        &mut self,
        ui: &Ui,
        response: &Response,
        editor: &mut Editor,
        editable: bool,
    ) -> CanvasResponse {
        let (position, pressed_at, modifiers) = ui.input(|input| {
            (input.pointer.interact_pos(), input.pointer.press_origin(), input.modifiers)
        });
        let Some(position) = position else {
            if response.drag_stopped() {
                editor.cancel_gesture();
            }
            return CanvasResponse {
                hint: idle_hint(editor, editable),
                ..CanvasResponse::default()
            };
        };
        self.move_camera(ui, response, position, editor, editable);

        let camera = self.camera;
        let pointer = |editor: &Editor, position: Pos2| {
            let at = camera.in_drawing(position);
            let target = match (editor.gesture(), editable) {
                (Some(_), _) => Target::Empty,
                (None, true) => editor.hit_test_with_handles(at, camera.zoom()),
                (None, false) => editor.hit_test(at, camera.zoom()),
            };
            Pointer { at, target, shift: modifiers.shift, free: modifiers.alt }
        };
        let now = pointer(editor, position);
        let mut clicked = None;
        if response.drag_started_by(Primary) {
            let start = pointer(editor, pressed_at.unwrap_or(position));
            if editable || start.target != Target::Empty {
                editor.begin_gesture(start);
            }
        }
        if response.drag_stopped_by(Primary) {
            editor.finish_gesture(now);
        } else if response.clicked_by(Primary) {
            clicked = now.target.element();
            let is_repeated = response.double_clicked() || response.triple_clicked();
            if is_repeated && let Some(crate::net::Element::Instance(id)) = clicked {
                editor.open_instance(id);
                ui.ctx().request_repaint();
            } else if !editable {
                editor.select([]);
            } else if !is_repeated {
                editor.click(now);
            } else if editor.double_click(now) {
                self.edit_label(editor);
            }
        } else if response.dragged_by(Primary) || response.hovered() {
            editor.update_gesture(now);
        }

        if editor.awaits_text() && self.label_editor.is_none() {
            self.edit_label(editor);
        }

        if let Some(gesture) = editor.gesture() {
            set_cursor(ui, gesture.cursor());
            return CanvasResponse { hint: gesture.hint(), ..CanvasResponse::default() };
        }
        if !response.hovered() || response.dragged() {
            return CanvasResponse {
                hint: idle_hint(editor, editable),
                clicked,
                ..CanvasResponse::default()
            };
        }
        let target = pointer(editor, position).target;
        let intent = Intent::of(editor.tool(), target);
        set_cursor(ui, intent.cursor());
        CanvasResponse {
            hovered: target.element(),
            clicked,
            hint: if editable { intent.hint(editor.tool()) } else { idle_hint(editor, false) },
            intent: editable.then_some(intent),
        }
    }

    fn move_camera(
        &mut self,
        ui: &Ui,
        response: &Response,
        position: Pos2,
        editor: &Editor,
        editable: bool,
    ) {
        self.camera.scroll_and_zoom(ui, response);
        let dragging = response.dragged_by(Primary);
        let drags_background =
            dragging && !editable && editor.gesture().is_none() && !response.drag_started();
        if drags_background || response.dragged_by(Middle) || response.dragged_by(Secondary) {
            self.camera.pan(response.drag_delta());
            set_cursor(ui, Cursor::Grabbing);
        }
        let edge = Vec2::splat(EDGE_WIDTH).min(self.camera.viewport.size() / 4.0);
        let beyond = position - self.camera.viewport.shrink2(edge).clamp(position);
        if dragging && editor.gesture().is_some() && beyond != Vec2::ZERO {
            let seconds = ui.input(|input| input.stable_dt).min(0.05);
            let push = (beyond / 40.0).clamp(Vec2::splat(-1.0), Vec2::splat(1.0));
            self.camera.pan(-push * EDGE_SCROLL_SPEED * seconds);
            ui.ctx().request_repaint();
        }
    }
}

fn idle_hint(editor: &Editor, editable: bool) -> &'static str {
    if editable {
        editor.gesture().map_or(editor.tool().hint(), Gesture::hint)
    } else {
        "Drag the canvas to pan, or a node to move it. Ctrl+scroll to zoom."
    }
}

fn set_cursor(ui: &Ui, cursor: Cursor) {
    ui.ctx().set_cursor_icon(match cursor {
        Cursor::Arrow => CursorIcon::Default,
        Cursor::Hand => CursorIcon::PointingHand,
        Cursor::Crosshair => CursorIcon::Crosshair,
        Cursor::Grab => CursorIcon::Grab,
        Cursor::ResizeHorizontal => CursorIcon::ResizeHorizontal,
        Cursor::ResizeNwSe => CursorIcon::ResizeNwSe,
        Cursor::ResizeNeSw => CursorIcon::ResizeNeSw,
        Cursor::Grabbing => CursorIcon::Grabbing,
    });
}
