//! Shows a laid-out diagram, which can be panned, zoomed and clicked.

use egui::{
    Align, CursorIcon, Layout, Rect, Role, Sense, Stroke, StrokeKind, Ui, UiBuilder, Vec2,
    WidgetInfo, vec2,
};

use super::{Camera, focus_ring, icon_button, paint};
use crate::app::icons;
use crate::app::theme::{colours, size};
use crate::drawing;
use crate::drawing::diagram::{DiagramLayout, Focus, Kind};
use crate::net::Point;
use crate::trace::Relation;

/// A small diagram is not enlarged beyond this when it is fitted.
const MAX_FIT_ZOOM: f32 = 1.25;
const ZOOM_STEP: f32 = 1.3;
/// The camera follows the current node once it is within this fraction of the viewport's edge.
const FOLLOW_MARGIN: f32 = 0.15;

#[derive(Default)]
pub struct DiagramView {
    camera: Camera,
    /// The bounds of the diagram that the camera was last fitted to.
    fitted_to: Option<drawing::Rect>,
    /// Whether the user has panned or zoomed, after which the diagram is no longer fitted.
    is_moved: bool,
    /// Whether the diagram is about to be replaced, and so ignores the pointer.
    is_stale: bool,
    focus: Focus,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum DiagramClick {
    Node(usize),
    Background,
}

impl DiagramView {
    pub fn is_moved(&self) -> bool {
        self.is_moved
    }

    /// Keeps the diagram in view, but stops it from taking clicks.
    pub fn mark_stale(&mut self) {
        self.is_stale = true;
    }

    /// Returns the node that was under the pointer when the diagram was last shown.
    pub fn hovered(&self) -> Option<usize> {
        self.focus.hovered
    }

    /// Fills the remaining space, and keeps the `current` node highlighted and in view.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        arranged: &DiagramLayout,
        current: Option<usize>,
    ) -> Option<DiagramClick> {
        let size = ui.available_size().clamp(vec2(120.0, 90.0), Vec2::splat(8000.0));
        let (viewport, response) = ui.allocate_exact_size(size, Sense::CLICK | Sense::DRAG);
        response.widget_info(|| WidgetInfo::labeled(Role::Image, true, &arranged.diagram.title));
        let paper = paint::colour(ui, drawing::Role::Paper);
        let border = Stroke::new(1.0, colours(ui).border);
        ui.painter().rect(viewport, size::RADIUS, paper, border, StrokeKind::Outside);

        let current = if self.is_stale { self.focus.current } else { current };
        self.aim_camera(arranged, viewport, current);
        let before = self.camera;
        self.camera.pan(response.drag_delta());
        self.camera.scroll_and_zoom(ui, &response);
        self.is_moved |= self.camera != before;
        if response.contains_pointer() {
            // The panel around the diagram must not scroll as well.
            ui.input_mut(|input| input.smooth_scroll_delta = Vec2::ZERO);
        }

        self.focus = Focus { current, hovered: None };
        if !self.is_stale && !response.dragged() {
            let pointer = response.hover_pos().map(|pointer| self.camera.in_drawing(pointer));
            self.focus.hovered = pointer.and_then(|pointer| arranged.node_at(pointer));
        }
        paint::picture(ui, &self.camera, &arranged.picture(self.focus, self.camera.view()));
        if self.is_stale {
            return None;
        }
        let mut click = self.add_node_widgets(ui, arranged).map(DiagramClick::Node);
        if response.clicked() {
            click = Some(self.focus.hovered.map_or(DiagramClick::Background, DiagramClick::Node));
        }
        if let Some(index) = self.focus.hovered {
            let node = &arranged.diagram.nodes[index];
            if node.kind != Kind::Condition {
                ui.ctx().set_cursor_icon(CursorIcon::PointingHand);
            }
            response.on_hover_text_at_pointer(node.description("\n"));
        }
        click
    }

    /// Fits the diagram unless the user has moved it, and follows a change of the current node.
    fn aim_camera(&mut self, arranged: &DiagramLayout, viewport: Rect, current: Option<usize>) {
        let is_outdated =
            self.camera.viewport != viewport || self.fitted_to != Some(arranged.bounds);
        self.camera.viewport = viewport;
        let current_rect = current.and_then(|node| arranged.rect(node));
        if is_outdated && !self.is_moved {
            self.fitted_to = Some(arranged.bounds);
            self.camera.fit(arranged.bounds, viewport, MAX_FIT_ZOOM);
            let factor = (arranged.legible_zoom / self.camera.zoom()).max(1.0);
            self.camera.zoom_about(viewport.center(), factor);
            self.centre_on(current_rect.map_or(arranged.start, |rect| rect.centre()), arranged);
        } else if current != self.focus.current
            && let Some(rect) = current_rect
        {
            let middle = viewport.shrink2(viewport.size() * FOLLOW_MARGIN);
            if !middle.contains_rect(self.camera.rect_on_screen(rect)) {
                self.centre_on(rect.centre(), arranged);
            }
        }
    }

    /// Brings a point as near to the middle as it can come without wasting room beyond the diagram.
    fn centre_on(&mut self, point: Point, arranged: &DiagramLayout) {
        let excess = arranged.bounds.size() - self.camera.view().visible.size();
        let excess = Point::new(excess.x.max(0.0), excess.y.max(0.0));
        let middle = drawing::Rect::centred(arranged.bounds.centre(), excess).nearest(point);
        self.camera.put(middle, self.camera.viewport.center());
    }

    /// Makes the nodes in view exist for screen readers, and the few events of a causal net for the
    /// keyboard too. Returns the event that was pressed.
    fn add_node_widgets(&self, ui: &Ui, arranged: &DiagramLayout) -> Option<usize> {
        let has_screen_reader = ui.ctx().accesskit_node_builder(ui.unique_id(), |_| ()).is_some();
        let mut pressed = None;
        for (index, node) in arranged.diagram.nodes.iter().enumerate() {
            let (sense, role) = match node.kind {
                Kind::Event(_) => (Sense::click(), Role::Button),
                _ if has_screen_reader => (Sense::hover(), Role::GraphicsSymbol),
                _ => continue,
            };
            let rect = self.camera.rect_on_screen(arranged.rect(index).unwrap_or_default());
            if !self.camera.viewport.intersects(rect) {
                continue;
            }
            let id = ui.make_persistent_id(("node", index));
            let response = ui.interact(rect.intersect(self.camera.viewport), id, sense);
            let is_selected =
                self.focus.current == Some(index) || node.kind == Kind::Event(Some(Relation::Same));
            response.widget_info(|| {
                WidgetInfo::selected(role, true, is_selected, node.description(": "))
            });
            focus_ring(ui, &response);
            if response.clicked() {
                pressed = Some(index);
            }
        }
        pressed
    }

    /// Shows the zoom buttons in a corner of the diagram, with the caller's `extra` ones beside them.
    pub fn controls(&mut self, ui: &mut Ui, arranged: &DiagramLayout, extra: impl FnOnce(&mut Ui)) {
        let viewport = self.camera.viewport;
        let strip = viewport.shrink(6.0).with_min_y(viewport.bottom() - 32.0);
        let row = UiBuilder::new().max_rect(strip).layout(Layout::right_to_left(Align::Center));
        let ui = &mut ui.new_child(row);
        ui.spacing_mut().item_spacing.x = 2.0;
        let background = ui.painter().add(egui::Shape::Noop);
        extra(ui);
        let mut button = |icon, name: &str| {
            icon_button(ui, icon, name, 24.0, false).on_hover_text(name).clicked()
        };
        let before = self.camera;
        if button(icons::FIT, "Fit the diagram") {
            self.camera.fit(arranged.bounds, viewport, MAX_FIT_ZOOM);
        }
        if button(icons::PLUS, "Enlarge the diagram") {
            self.camera.zoom_about(viewport.center(), ZOOM_STEP);
        }
        if button(icons::MINUS, "Shrink the diagram") {
            self.camera.zoom_about(viewport.center(), 1.0 / ZOOM_STEP);
        }
        self.is_moved |= self.camera != before;
        let paper = paint::colour(ui, drawing::Role::Paper);
        let shape = egui::Shape::rect_filled(ui.min_rect().expand(2.0), size::RADIUS, paper);
        ui.painter().set(background, shape);
    }
}
