//! A diagram that is laid out off the window's thread, and can be panned, zoomed and exported.

use egui::{
    Align, Context, CursorIcon, Layout, Rect, Response, Role, Sense, Stroke, StrokeKind, Ui,
    UiBuilder, Vec2, WidgetInfo, vec2,
};

use crate::app::canvas::{Camera, paint};
use crate::app::theme::{colours, size};
use crate::app::{export, icons, widgets};
use crate::drawing;
use crate::drawing::diagram::{Arranged, Diagram, Focus};
use crate::net::Point;
use crate::task::Task;

const MOST_ZOOM: f32 = 1.25;
/// A diagram opens no smaller than this, even if only a part of it then fits.
const LEGIBLE_ZOOM: f32 = 0.55;
const ZOOM_STEP: f32 = 1.3;
/// The camera follows a state that comes within this share of the viewport's edge.
const EDGE: f32 = 0.15;

#[derive(Default)]
pub struct DiagramView {
    arranged: Option<Arranged>,
    arranging: Option<Task<Arranged>>,
    camera: Camera,
    /// Whether the user has moved the camera.
    steered: bool,
    /// Whether the camera has been aimed at this diagram.
    aimed: bool,
    focus: Focus,
}

impl DiagramView {
    /// The old diagram stays in view, and takes no clicks, until the new one is laid out.
    pub fn set(&mut self, ctx: &Context, diagram: Diagram) {
        self.arranging = Some(Task::spawn(widgets::waker(ctx), move |_| diagram.arrange()));
    }

    /// The node under the pointer when it was last shown.
    pub fn hovered(&self) -> Option<usize> {
        self.focus.hovered
    }

    /// Fills the space that is left, keeps `current` lit and in view, and gives the node clicked.
    pub fn show(&mut self, ui: &mut Ui, current: Option<usize>) -> Option<usize> {
        if let Some(outcome) = Task::poll_slot(&mut self.arranging) {
            self.arranged = outcome.ok();
            (self.aimed, self.steered) = (false, false);
        }
        let size = ui.available_size().clamp(vec2(120.0, 90.0), Vec2::splat(8000.0));
        let (viewport, response) = ui.allocate_exact_size(size, Sense::CLICK | Sense::DRAG);
        let (paper, border) = (paint::colour(ui, drawing::Role::Paper), colours(ui).border);
        let edge = Stroke::new(1.0, border);
        ui.painter().rect(viewport, size::RADIUS, paper, edge, StrokeKind::Outside);
        let is_fresh = self.arranging.is_none();
        self.aim(viewport, if is_fresh { current } else { self.focus.current });
        self.steer(ui, &response);

        let arranged = self.arranged.as_ref()?;
        let Diagram { title, nodes, .. } = &arranged.diagram;
        response.widget_info(|| WidgetInfo::labeled(Role::Image, true, title));
        let pointer = response.hover_pos().filter(|_| is_fresh && !response.dragged());
        self.focus.hovered = pointer.and_then(|at| arranged.node_at(self.camera.in_net(at)));
        paint::picture(ui, &self.camera, &arranged.picture(self.focus, self.camera.view()));
        if is_fresh {
            self.announce(ui, arranged);
        }
        let clicked = self.focus.hovered.filter(|_| response.clicked());
        if let Some(node) = self.focus.hovered.map(|index| &nodes[index]) {
            ui.ctx().set_cursor_icon(CursorIcon::PointingHand);
            response.on_hover_text_at_pointer(format!("{}\n{}", node.heading(), node.text));
        }
        self.controls(ui, viewport);
        clicked
    }

    fn aim(&mut self, viewport: Rect, current: Option<usize>) {
        let resized = std::mem::replace(&mut self.camera.viewport, viewport) != viewport;
        let mut follows = std::mem::replace(&mut self.focus.current, current) != current;
        let Some(arranged) = &self.arranged else { return };
        if !std::mem::replace(&mut self.aimed, true) || resized && !self.steered {
            self.camera.fit(arranged.bounds, viewport, MOST_ZOOM);
            let factor = (LEGIBLE_ZOOM / self.camera.zoom()).max(1.0);
            let pivot = arranged.rect(current.unwrap_or(0)).unwrap_or_default().centre();
            self.camera.zoom_about(viewport.center(), factor);
            centre(&mut self.camera, pivot, arranged.bounds);
            follows = false;
        }
        if let Some(rect) = current.filter(|_| follows).and_then(|node| arranged.rect(node))
            && !viewport
                .shrink2(viewport.size() * EDGE)
                .contains_rect(self.camera.rect_on_screen(rect))
        {
            centre(&mut self.camera, rect.centre(), arranged.bounds);
        }
    }

    fn steer(&mut self, ui: &Ui, response: &Response) {
        let before = self.camera;
        self.camera.pan(response.drag_delta());
        if let Some(pointer) = response.hover_pos() {
            let (scroll, zoom) =
                ui.input(|input| (input.smooth_scroll_delta(), input.zoom_delta()));
            // The panel round the diagram must not scroll as well.
            ui.input_mut(|input| input.smooth_scroll_delta = egui::Vec2::ZERO);
            self.camera.pan(scroll);
            if zoom != 1.0 {
                self.camera.zoom_about(pointer, zoom);
            }
        }
        self.steered |= self.camera != before;
    }

    /// Makes the nodes exist for screen readers.
    fn announce(&self, ui: &Ui, arranged: &Arranged) {
        if ui.ctx().accesskit_node_builder(ui.unique_id(), |_| ()).is_none() {
            return;
        }
        for (index, node) in arranged.diagram.nodes.iter().enumerate() {
            let rect = self.camera.rect_on_screen(arranged.rect(index).unwrap_or_default());
            if self.camera.viewport.intersects(rect) {
                let lit = self.focus.current == Some(index);
                let name = format!("{}: {}", node.heading(), node.text);
                ui.interact(rect, ui.make_persistent_id(("node", index)), Sense::hover())
                    .widget_info(|| WidgetInfo::selected(Role::GraphicsSymbol, true, lit, &name));
            }
        }
    }

    fn controls(&mut self, ui: &mut Ui, viewport: Rect) {
        let Some(arranged) = &self.arranged else { return };
        let strip = viewport.shrink(6.0).with_min_y(viewport.bottom() - 32.0);
        let row = UiBuilder::new().max_rect(strip).layout(Layout::right_to_left(Align::Center));
        let ui = &mut ui.new_child(row);
        ui.spacing_mut().item_spacing.x = 2.0;
        let backing = ui.painter().add(egui::Shape::Noop);
        export::diagram_button(ui, arranged);
        let mut pressed = |icon, name: &str| {
            widgets::icon_button(ui, icon, name, 24.0, false).on_hover_text(name).clicked()
        };
        let before = self.camera;
        if pressed(icons::FIT, "Fit the diagram") {
            self.camera.fit(arranged.bounds, viewport, MOST_ZOOM);
        }
        if pressed(icons::PLUS, "Enlarge the diagram") {
            self.camera.zoom_about(viewport.center(), ZOOM_STEP);
        }
        if pressed(icons::MINUS, "Shrink the diagram") {
            self.camera.zoom_about(viewport.center(), 1.0 / ZOOM_STEP);
        }
        self.steered |= self.camera != before;
        let (rect, fill) = (ui.min_rect().expand(2.0), paint::colour(ui, drawing::Role::Paper));
        ui.painter().set(backing, egui::Shape::rect_filled(rect, size::RADIUS, fill));
    }
}

/// Brings a point as near the middle as it can come without wasting room beyond `bounds`.
fn centre(camera: &mut Camera, point: Point, bounds: drawing::Rect) {
    let (seen, size) = (camera.view().visible.size(), bounds.size());
    let slack = Point::new((size.x - seen.x).max(0.0), (size.y - seen.y).max(0.0));
    let middle = drawing::Rect::centred(bounds.centre(), slack).nearest(point);
    camera.put(middle, camera.viewport.center());
}
