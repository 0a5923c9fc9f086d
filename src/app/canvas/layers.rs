//! Paints the net, caching each layer for as long as nothing in it changes.

use egui::Ui;

use crate::app::widgets::Camera;
use crate::app::widgets::paint::{self, Painting};
use crate::drawing::{DragFilter, Geometry, Layer, Overlay, Palette, Picture};
use crate::editor::GeometryRevision;

/// What every layer depends on.
#[derive(Clone, Copy, PartialEq)]
struct CacheKey {
    edition: GeometryRevision,
    camera: Camera,
    palette: Palette,
    pixels_per_point: f32,
}

#[derive(Default)]
pub struct Layers {
    /// What the cached layers were painted from.
    shown: Option<(CacheKey, Overlay)>,
    cached: [Painting; Layer::ALL.len()],
}

impl Layers {
    pub fn show(
        &mut self,
        ui: &Ui,
        camera: &Camera,
        geometry: &Geometry,
        edition: GeometryRevision,
        overlay: Overlay,
    ) {
        let palette = paint::palette(ui);
        let pixels_per_point = ui.pixels_per_point();
        let key = CacheKey { edition, camera: *camera, palette, pixels_per_point };
        let before = self.shown.take().filter(|(before, _)| *before == key);
        let painter = ui.painter_at(camera.viewport);
        for (layer, cached) in Layer::ALL.into_iter().zip(&mut self.cached) {
            let painting = |share| {
                let picture = Picture::layer(geometry, &overlay, camera.view(), layer, share);
                Painting::new(ui, camera, &picture.shapes)
            };
            if !before.as_ref().is_some_and(|(_, before)| layer.is_unchanged(before, &overlay)) {
                *cached = painting(DragFilter::Stationary);
            }
            cached.show(&painter);
            if geometry.dragged().next().is_some() {
                painting(DragFilter::Dragged).show(&painter);
            }
        }
        self.shown = Some((key, overlay));
    }
}
