//! Paints the net, caching each layer for as long as nothing in it changes.

use egui::Ui;

use crate::app::widgets::Camera;
use crate::app::widgets::paint::{self, Painting};
use crate::drawing::{Geometry, Layer, Overlay, Palette, Picture, Share};
use crate::editor::Edition;

/// What every layer depends on.
#[derive(Clone, Copy, PartialEq)]
struct CacheKey {
    edition: Edition,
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
        edition: Edition,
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
            if !before.as_ref().is_some_and(|(_, before)| layer.is_alike(before, &overlay)) {
                *cached = painting(Share::Resting);
            }
            cached.show(&painter);
            if geometry.carried().next().is_some() {
                painting(Share::Carried).show(&painter);
            }
        }
        self.shown = Some((key, overlay));
    }
}
