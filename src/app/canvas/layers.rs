//! Paints the net, keeping each layer for as long as nothing in it changes.

use egui::Ui;

use super::Camera;
use super::paint::{self, Painting};
use crate::drawing::{Geometry, Layer, Overlay, Palette, Picture, Share};
use crate::editor::Edition;

/// What every layer depends on.
#[derive(Clone, Copy, PartialEq)]
struct Setting {
    edition: Edition,
    camera: Camera,
    palette: Palette,
    pixels_per_point: f32,
}

#[derive(Default)]
pub struct Layers {
    /// Of the last frame.
    shown: Option<(Setting, Overlay)>,
    resting: [Painting; Layer::ALL.len()],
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
        let (palette, pixels_per_point) = (paint::palette(ui), ui.pixels_per_point());
        let setting = Setting { edition, camera: *camera, palette, pixels_per_point };
        let before = self.shown.take().filter(|(before, _)| *before == setting);
        let painter = ui.painter_at(camera.viewport);
        for (layer, resting) in Layer::ALL.into_iter().zip(&mut self.resting) {
            let painting = |share| {
                let picture = Picture::layer(geometry, &overlay, camera.view(), layer, share);
                Painting::new(ui, camera, &picture.shapes)
            };
            if !before.as_ref().is_some_and(|(_, before)| layer.is_alike(before, &overlay)) {
                *resting = painting(Share::Resting);
            }
            resting.show(&painter);
            if geometry.carried().next().is_some() {
                painting(Share::Carried).show(&painter);
            }
        }
        self.shown = Some((setting, overlay));
    }
}
