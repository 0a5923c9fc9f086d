//! The camera, which maps a drawing to the screen and lets the user pan and zoom it.

use egui::{Pos2, Rect, Response, Ui, Vec2, pos2, vec2};

use crate::drawing::{self, View};
use crate::net::Point;

const MIN_ZOOM: f32 = 0.01;
const MAX_ZOOM: f32 = 6.0;

/// The numbers are `f64`, because a time axis needs the digits late in a run.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    /// The part of the screen that shows the drawing.
    pub viewport: Rect,
    /// The point of the drawing at the viewport's top left corner.
    corner: [f64; 2],
    /// The screen points for one unit of the drawing, along each axis.
    scale: [f64; 2],
    /// The least and the greatest scale of each axis.
    limits: [[f64; 2]; 2],
}

impl Default for Camera {
    fn default() -> Self {
        let limits = [[MIN_ZOOM, MAX_ZOOM].map(f64::from); 2];
        Self { viewport: Rect::ZERO, corner: [0.0; 2], scale: [1.0; 2], limits }
    }
}

impl Camera {
    /// Returns a camera that shows all of `bounds` in the middle of `viewport`.
    pub fn showing(bounds: drawing::Rect, viewport: Rect, max_zoom: f32) -> Self {
        let mut camera = Self { viewport, ..Self::default() };
        camera.fit(bounds, viewport, max_zoom);
        camera
    }

    /// Returns a camera that shows `width` units of a time axis from `corner` on. It zooms only
    /// horizontally, between the two widths given, and its vertical unit is the screen point.
    pub fn timeline(viewport: Rect, corner: [f64; 2], width: f64, [least, most]: [f64; 2]) -> Self {
        let points = f64::from(viewport.width().max(1.0));
        let limits = [[points / most, points / least], [1.0, 1.0]];
        Self { viewport, corner, scale: [points / width, 1.0], limits }
    }

    /// Returns the screen points for one unit of the drawing.
    pub fn zoom(&self) -> f32 {
        self.scale[0] as f32
    }

    pub fn corner(&self) -> [f64; 2] {
        self.corner
    }

    /// Returns how many units of the drawing the viewport spans horizontally.
    pub fn width(&self) -> f64 {
        f64::from(self.viewport.width().max(1.0)) / self.scale[0]
    }

    pub fn x_on_screen(&self, x: f64) -> f32 {
        self.viewport.min.x + ((x - self.corner[0]) * self.scale[0]) as f32
    }

    pub fn on_screen(&self, point: Point) -> Pos2 {
        let y = (f64::from(point.y) - self.corner[1]) * self.scale[1];
        pos2(self.x_on_screen(point.x.into()), self.viewport.min.y + y as f32)
    }

    pub fn rect_on_screen(&self, rect: drawing::Rect) -> Rect {
        Rect::from_min_max(self.on_screen(rect.min), self.on_screen(rect.max))
    }

    pub fn in_drawing(&self, position: Pos2) -> Point {
        let [x, y] = self.unproject(position);
        Point::new(x as f32, y as f32)
    }

    fn unproject(&self, position: Pos2) -> [f64; 2] {
        let offset = position - self.viewport.min;
        [0, 1].map(|axis| self.corner[axis] + f64::from(offset[axis]) / self.scale[axis])
    }

    pub fn view(&self) -> View {
        let [min, max] =
            [self.viewport.min, self.viewport.max].map(|corner| self.in_drawing(corner));
        View { visible: drawing::Rect::spanning(min, max), zoom: self.zoom() }
    }

    /// Moves the drawing by `offset` screen points.
    pub fn pan(&mut self, offset: Vec2) {
        self.corner =
            [0, 1].map(|axis| self.corner[axis] - f64::from(offset[axis]) / self.scale[axis]);
    }

    /// Zooms so that what is at `pivot` stays there.
    pub fn zoom_about(&mut self, pivot: Pos2, factor: f32) {
        let fixed = self.unproject(pivot);
        for (scale, [least, most]) in self.scale.iter_mut().zip(self.limits) {
            *scale = (*scale * f64::from(factor)).max(least).min(most);
        }
        self.align(fixed, pivot);
    }

    /// Pans with the wheel or two fingers, and zooms with Ctrl and the wheel or a pinch, while the
    /// pointer is over the widget.
    pub fn scroll_and_zoom(&mut self, ui: &Ui, response: &Response) {
        if response.contains_pointer()
            && let Some(pointer) = ui.input(|input| input.pointer.interact_pos())
        {
            let zoom = ui.input(|input| input.zoom_delta());
            if zoom != 1.0 {
                self.zoom_about(pointer, zoom);
            }
            self.pan(ui.input(|input| input.translation_delta()));
        }
    }

    /// Fills `area`, a part of the viewport, with `bounds`.
    pub fn fit(&mut self, bounds: drawing::Rect, area: Rect, max_zoom: f32) {
        let size = vec2(bounds.size().x, bounds.size().y).max(Vec2::splat(1.0));
        let zoom = (area.size() / size).min_elem().min(max_zoom).max(MIN_ZOOM);
        self.scale = [zoom.into(); 2];
        self.put(bounds.centre(), area.center());
    }

    /// Pans so that `point` of the drawing is at `position` on the screen.
    pub fn put(&mut self, point: Point, position: Pos2) {
        self.align([point.x.into(), point.y.into()], position);
    }

    fn align(&mut self, point: [f64; 2], position: Pos2) {
        self.corner = point;
        self.pan(position - self.viewport.min);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const VIEWPORT: Rect = Rect { min: pos2(10.0, 20.0), max: pos2(410.0, 320.0) };

    #[test]
    fn zooming_keeps_the_pivot_in_place_even_at_the_limit() {
        let mut camera = Camera { viewport: VIEWPORT, ..Camera::default() };
        let pivot = pos2(110.0, 70.0);
        for factor in [2.0, 100.0] {
            camera.zoom_about(pivot, factor);
            assert_eq!(camera.in_drawing(pivot), Point::new(100.0, 50.0));
        }
        assert_eq!(camera.zoom(), MAX_ZOOM);
    }

    #[test]
    fn a_timeline_zooms_only_horizontally_and_resolves_late_times() {
        let mut camera = Camera::timeline(VIEWPORT, [1e9, 30.0], 1.0, [0.25, 2.0]);
        camera.zoom_about(VIEWPORT.center(), 100.0);
        assert_eq!(camera.corner(), [1e9 + 0.375, 30.0]);
        assert_eq!(camera.width(), 0.25);
        assert_eq!(camera.x_on_screen(1e9 + 0.625), VIEWPORT.right());
    }
}
