//! Between net coordinates and screen points.

use egui::{Pos2, Rect, Vec2, vec2};

use crate::drawing::{self, View};
use crate::net::Point;

const LEAST_ZOOM: f32 = 0.01;
const MOST_ZOOM: f32 = 6.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    /// The part of the screen that shows the net.
    pub viewport: Rect,
    /// The net's point at the viewport's top left corner.
    corner: Point,
    zoom: f32,
}

impl Default for Camera {
    fn default() -> Self {
        Self { viewport: Rect::ZERO, corner: Point::default(), zoom: 1.0 }
    }
}

impl Camera {
    /// Shows all of `bounds` in the middle of `viewport`.
    pub fn showing(bounds: drawing::Rect, viewport: Rect, most_zoom: f32) -> Self {
        let mut camera = Self { viewport, ..Self::default() };
        camera.fit(bounds, viewport, most_zoom);
        camera
    }

    /// Screen points to one net unit.
    pub fn zoom(&self) -> f32 {
        self.zoom
    }

    pub fn on_screen(&self, point: Point) -> Pos2 {
        let offset = (point - self.corner) * self.zoom;
        self.viewport.min + vec2(offset.x, offset.y)
    }

    pub fn rect_on_screen(&self, rect: drawing::Rect) -> Rect {
        Rect::from_min_max(self.on_screen(rect.min), self.on_screen(rect.max))
    }

    pub fn in_net(&self, position: Pos2) -> Point {
        let offset = (position - self.viewport.min) / self.zoom;
        self.corner + Point::new(offset.x, offset.y)
    }

    pub fn view(&self) -> View {
        let visible = drawing::Rect::spanning(self.corner, self.in_net(self.viewport.max));
        View { visible, zoom: self.zoom }
    }

    /// Moves the net by so many screen points.
    pub fn pan(&mut self, by: Vec2) {
        self.corner = self.corner - Point::new(by.x, by.y) * (1.0 / self.zoom);
    }

    /// Keeps what is at `pivot` there.
    pub fn zoom_about(&mut self, pivot: Pos2, factor: f32) {
        let fixed = self.in_net(pivot);
        self.zoom = (self.zoom * factor).clamp(LEAST_ZOOM, MOST_ZOOM);
        self.put(fixed, pivot);
    }

    /// Fills `room`, a part of the viewport, with `bounds`.
    pub fn fit(&mut self, bounds: drawing::Rect, room: Rect, most_zoom: f32) {
        let size = vec2(bounds.size().x, bounds.size().y).max(Vec2::splat(1.0));
        self.zoom = (room.size() / size).min_elem().min(most_zoom).max(LEAST_ZOOM);
        self.put(bounds.centre(), room.center());
    }

    pub fn put(&mut self, point: Point, position: Pos2) {
        self.pan(position - self.on_screen(point));
    }
}
