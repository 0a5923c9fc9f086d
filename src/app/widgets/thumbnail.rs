//! A small picture of a net, without its words.

use egui::{Rect, Ui};

use super::{Camera, paint};
use crate::drawing::{Geometry, Overlay, Picture, Shape, Tokens};
use crate::engine;
use crate::net::{Net, PageId};
use crate::playback;

pub struct Thumbnail {
    geometry: Geometry,
    overlay: Overlay,
}

impl Thumbnail {
    pub fn new(net: &Net) -> Self {
        // Notes would only be smudges at this size.
        let mut bare = net.clone();
        bare.top.notes.clear();
        Self { geometry: Geometry::new(&bare, PageId::Top), overlay: Overlay::initial(&net.top) }
    }

    /// With the initial tokens in their colours, and as dots, since a number could not be read.
    /// It compiles the net, so it is for nets known to be small.
    pub fn marked(net: &Net) -> Self {
        let mut thumbnail = Self::new(net);
        if let Some(model) = engine::compile(net, &engine::Options::default()).model
            && let Some(top) = playback::instance_at(&model, PageId::Top, &[])
        {
            thumbnail.overlay = playback::initial_overlay(&model, top);
        }
        for tokens in thumbnail.overlay.tokens.values_mut() {
            tokens.count = tokens.count.min(Tokens::MAX_GROUPS as u64);
        }
        thumbnail
    }

    pub fn paint(&self, ui: &Ui, room: Rect) {
        let Some(bounds) = self.geometry.bounds().filter(|_| ui.is_rect_visible(room)) else {
            return;
        };
        let camera = Camera::showing(bounds.grown(12.0), room, 0.6);
        let mut picture = Picture::new(&self.geometry, &self.overlay, camera.view().without_text());
        picture.shapes.retain(|shape| !matches!(shape, Shape::Text { .. }));
        paint::picture(ui, &camera, &picture);
    }
}
