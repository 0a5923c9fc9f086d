//! Paints the net, keeping each layer for as long as nothing in it changes.

use egui::Ui;

use super::Camera;
use super::paint::{self, Painting};
use crate::drawing::{Geometry, Layer, Overlay, Palette, Picture, Share};
use crate::editor::Edition;

/// More than the meshes of a frame take, in bytes.
const FRAME_MEMORY: usize = 16 << 20;

/// What every layer depends on.
#[derive(Clone, Copy, PartialEq)]
struct Setting {
    edition: Edition,
    camera: Camera,
    palette: Palette,
    pixels_per_point: f32,
}

pub struct Layers {
    /// Of the last frame.
    shown: Option<(Setting, Overlay)>,
    resting: [Painting; Layer::ALL.len()],
}

impl Default for Layers {
    fn default() -> Self {
        // egui frees its meshes after each frame. Once glibc has seen so large a block freed, it
        // keeps that much instead of asking the system for new pages every time: see mallopt(3).
        drop(std::hint::black_box(Vec::<u8>::with_capacity(FRAME_MEMORY)));
        Self { shown: None, resting: Default::default() }
    }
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
