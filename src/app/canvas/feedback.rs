//! Paints feedback over the net: previews, rim handles, the selection band and tooltips.

use egui::{Align2, Painter, Rect, Response, Stroke, StrokeKind, Ui, vec2};

use super::CanvasResponse;
use crate::app::theme::{self, colours, size};
use crate::app::widgets::{Camera, paint};
use crate::app::{icons, widgets};
use crate::drawing::{Outline, Role, Shape};
use crate::editor::{Editor, Gesture, Intent, Node, Tool, snap_to_nodes};
use crate::net::{Diagnostic, Element, Point, Site, Transition};

/// How far from a node's outline its handles sit. They stay within its rim.
const HANDLE_GAP: f32 = 9.0;

pub fn show(ui: &Ui, camera: &Camera, editor: &Editor, shown: &CanvasResponse, editable: bool) {
    let painter = ui.painter_at(camera.viewport);
    if editable && editor.geometry().bounds().is_none() {
        empty_page_help(ui, &painter, camera.viewport, editor.tool());
    }
    if let Some(Gesture::RubberBand { from, to }) = editor.gesture() {
        let band = Rect::from_two_pos(camera.on_screen(from), camera.on_screen(to));
        let accent = colours(ui).accent;
        painter.rect(band, 2, accent.gamma_multiply(0.08), (1.0, accent), StrokeKind::Inside);
    }
    if editable {
        super::handles::show(ui, &painter, camera, editor);
    }
    let Some((intent, position)) = shown.intent.zip(ui.ctx().pointer_hover_pos()) else { return };
    let at = camera.in_drawing(position);
    let free = ui.input(|input| input.modifiers.alt);
    let snapped = || if free { at } else { snap_to_nodes(editor.page(), &Default::default(), at) };
    match intent {
        Intent::AddPlace => preview_node(ui, painter, camera, Outline::place(snapped())),
        Intent::AddTransition => {
            preview_node(
                ui,
                painter,
                camera,
                Outline::transition(&Transition::default(), snapped()),
            );
        }
        Intent::Connect(node) if editor.tool() != Tool::Arc => {
            rim_handles(ui, &painter, camera, editor, node, Some(at));
        }
        Intent::Pick(element) if let Some(node) = Node::of(element) => {
            rim_handles(ui, &painter, camera, editor, node, None);
        }
        _ => {}
    }
}

/// Paints a faint preview of the node that a click would add.
fn preview_node(ui: &Ui, mut painter: Painter, camera: &Camera, outline: Outline) {
    painter.set_opacity(0.3);
    let fill = if matches!(outline, Outline::Circle { .. }) { Role::PlaceFill } else { Role::Ink };
    let stroke = crate::drawing::Stroke { width: 1.5, role: Role::Ink };
    paint::shapes(ui, &painter, camera, &[Shape::of(outline, 1.0, Some(fill), Some(stroke))]);
}

/// Paints dots around a node, from which an arc can be dragged. While the pointer is on the rim, one
/// handle follows it instead.
fn rim_handles(
    ui: &Ui,
    painter: &Painter,
    camera: &Camera,
    editor: &Editor,
    node: Node,
    pointer: Option<Point>,
) {
    let Some(outline) = editor.geometry().outline(node.into()) else { return };
    let colours = colours(ui);
    let centre = outline.centre();
    let rim = outline.grown(HANDLE_GAP);
    if let Some(pointer) = pointer {
        let at = camera.on_screen(rim.exit(centre, pointer));
        painter.circle(at, 7.0, colours.accent, Stroke::new(1.5, paint::colour(ui, Role::Paper)));
        icons::PLUS.paint(painter, at, 12.0, colours.on_accent);
    } else if camera.zoom() >= 0.5 {
        let label = editor.geometry().label_rect(node.into());
        for (x, y) in [(1.0, 0.0), (0.0, 1.0), (-1.0, 0.0), (0.0, -1.0)] {
            let at = rim.exit(centre, centre + Point::new(x, y) * 100.0);
            if !label.is_some_and(|label| label.grown(4.0).contains(at)) {
                painter.circle(camera.on_screen(at), 2.5, colours.surface, (1.4, colours.accent));
            }
        }
    }
}

fn empty_page_help(ui: &Ui, painter: &Painter, viewport: Rect, tool: Tool) {
    let colours = colours(ui);
    let centre = viewport.center();
    let font = theme::semibold(size::HEADING);
    let title = match tool {
        Tool::Place => "Click anywhere to put down a place",
        Tool::Transition => "Click anywhere to put down a transition",
        _ => "Press P, and click to put down a place",
    };
    painter.text(centre - vec2(0.0, 16.0), Align2::CENTER_CENTER, title, font, colours.muted);
    let next = "Then drag out of its rim to draw an arc and the next node with it.";
    let font = theme::regular(size::TEXT);
    painter.text(centre + vec2(0.0, 12.0), Align2::CENTER_CENTER, next, font, colours.faint);
}

/// Shows a tooltip with whatever is wrong with the element under the pointer.
pub fn explain_faults(
    canvas: &Response,
    editor: &Editor,
    diagnostics: &[Diagnostic],
    element: Element,
) {
    let here = |site: Site| matches!(site, Site::Element(page, at, _) if (page, at) == (editor.page_id(), element));
    let faults: Vec<_> = diagnostics.iter().filter(|fault| here(fault.site)).collect();
    if !faults.is_empty() {
        canvas.clone().on_hover_ui_at_pointer(|ui| {
            ui.set_width(280.0);
            faults.iter().take(4).for_each(|fault| widgets::diagnostic(ui, fault));
        });
    }
}
