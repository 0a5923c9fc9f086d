//! Draws the presented net, large, with a camera that glides from scene to scene.

use std::sync::Arc;

use egui::{CursorIcon, Rect, Role, Sense, Ui, WidgetInfo, vec2};

use crate::app::widgets::{Camera, paint};
use crate::drawing::{self, Emphasis, Geometry, Hit, Overlay, Picture};
use crate::engine::TransitionIx;
use crate::net::Element;
use crate::playback::Reasons;
use crate::playback::presentation::{ResolvedScene, Slide, Slideshow};

const THICKNESS: f32 = 1.5;
const MAX_ZOOM: f32 = 2.6;
const GLIDE_SECONDS: f64 = 0.6;
/// How near a click must come, in screen points.
const TOLERANCE: f32 = 12.0;
/// On a page with more transitions, a screen reader is not told of each.
const MAX_ANNOUNCED: usize = 200;

#[derive(Default)]
pub struct NetView {
    /// The model time on the screen.
    pub clock: String,
    shown: Option<Shown>,
    /// Where the camera came from, and when it set out.
    glide: Option<(drawing::Rect, f64)>,
}

struct Shown {
    resolved: Arc<ResolvedScene>,
    geometry: Geometry,
    overlay: Overlay,
}

impl Shown {
    fn view(&self) -> drawing::Rect {
        let all = self.geometry.bounds().unwrap_or_default();
        // The net may have been moved away from under the scene's view.
        self.resolved.view.filter(|view| view.intersects(all)).unwrap_or(all)
    }

    fn prefix(&self) -> &str {
        &self.resolved.model.instances[self.resolved.open].prefix
    }
}

impl NetView {
    /// Draws the net, and returns the transition that was clicked.
    pub fn show(
        &mut self,
        ui: &Ui,
        room: Rect,
        unit: f32,
        slideshow: &mut Slideshow,
        slide: &Slide,
    ) -> Option<TransitionIx> {
        let now = ui.ctx().time();
        if slideshow.slide().is_some() {
            self.follow(slideshow, now);
        }
        let view = self.view(now)?;
        if self.glide.is_some() {
            ui.ctx().request_repaint();
        }
        let Shown { resolved, geometry, overlay } = self.shown.as_ref()?;
        let mut camera = Camera::default();
        camera.viewport = room;
        camera.fit(view, room.shrink2(vec2(32.0, 10.0) * unit), MAX_ZOOM * unit);

        let transitions = &resolved.model.instances[resolved.open].transitions;
        let response = ui.interact(room, ui.make_persistent_id("stage"), Sense::CLICK);
        let pointer = response.hover_pos().or(response.interact_pointer_pos());
        let hit =
            pointer.and_then(|at| geometry.hit(camera.in_drawing(at), TOLERANCE / camera.zoom()));
        let hovered = match hit {
            Some(Hit::Node(Element::Transition(id)) | Hit::Label(Element::Transition(id))) => {
                transitions.get(&id).copied()
            }
            _ => None,
        };
        if hovered.is_some() {
            ui.ctx().set_cursor_icon(CursorIcon::PointingHand);
        }

        let mut overlay = overlay.clone();
        match slide.refused.clone() {
            Some(explanation) => Reasons { explanation, effect: None }.highlight(
                0,
                &resolved.model,
                resolved.open,
                &mut overlay,
            ),
            None => overlay
                .emphasis
                .extend(resolved.highlight.iter().map(|each| (*each, Emphasis::Selected))),
        }
        paint::picture(
            ui,
            &camera,
            &Picture::new(geometry, &overlay, camera.view()).thickened(THICKNESS),
        );
        for (id, t) in transitions.iter().filter(|_| transitions.len() <= MAX_ANNOUNCED) {
            let Some(rect) = geometry.rect(Element::Transition(*id)) else { continue };
            let spoken = || format!("Transition {}", resolved.model.transitions[*t].name);
            ui.interact(camera.rect_on_screen(rect), response.id.with(id), Sense::hover())
                .widget_info(|| WidgetInfo::labeled(Role::GraphicsSymbol, true, spoken()));
        }
        let is_current = Arc::ptr_eq(resolved, slideshow.resolved());
        if response.clicked() && is_current { hovered } else { None }
    }

    fn follow(&mut self, slideshow: &mut Slideshow, now: f64) {
        let resolved = Arc::clone(slideshow.resolved());
        let overlay = slideshow.player().overlay(resolved.open).unwrap_or_default();
        self.clock = slideshow.player().times().write(slideshow.player().clock());
        if let Some(shown) =
            self.shown.as_mut().filter(|shown| Arc::ptr_eq(&shown.resolved, &resolved))
        {
            shown.overlay = overlay;
            return;
        }
        let geometry =
            Geometry::for_presentation(&resolved.net, resolved.model.instances[resolved.open].page);
        let from = self.view(now);
        let next = Shown { resolved, geometry, overlay };
        let same_page = self.shown.as_ref().is_some_and(|shown| shown.prefix() == next.prefix());
        self.glide = from.filter(|from| same_page && *from != next.view()).map(|from| (from, now));
        self.shown = Some(next);
    }

    fn view(&mut self, now: f64) -> Option<drawing::Rect> {
        let to = self.shown.as_ref()?.view();
        self.glide.take_if(|(_, since)| now - *since >= GLIDE_SECONDS);
        let Some((from, since)) = self.glide else { return Some(to) };
        let share = egui::emath::easing::cubic_in_out(((now - since) / GLIDE_SECONDS) as f32);
        let between = |from, to| from + (to - from) * share;
        Some(drawing::Rect::spanning(between(from.min, to.min), between(from.max, to.max)))
    }
}
