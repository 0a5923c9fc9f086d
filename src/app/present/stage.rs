//! The net itself, large, with a camera that glides from scene to scene.

use std::sync::Arc;

use egui::{CursorIcon, Rect, Role, Sense, Ui, WidgetInfo, vec2};

use crate::app::widgets::{Camera, paint};
use crate::drawing::{self, Emphasis, Geometry, Hit, Overlay, Picture};
use crate::engine::TransitionIx;
use crate::net::Element;
use crate::playback::Reasons;
use crate::playback::talk::{Setting, Slide, Talk};

const THICKNESS: f32 = 1.5;
const MOST_ZOOM: f32 = 2.6;
const GLIDE_SECONDS: f64 = 0.6;
/// How near a click must come, in screen points.
const TOLERANCE: f32 = 12.0;
/// On a page with more transitions, a screen reader is not told of each.
const MOST_ANNOUNCED: usize = 200;

#[derive(Default)]
pub struct Stage {
    /// The model time on the screen.
    pub clock: String,
    shown: Option<Shown>,
    /// Where the camera came from, and when it set out.
    glide: Option<(drawing::Rect, f64)>,
}

struct Shown {
    setting: Arc<Setting>,
    geometry: Geometry,
    overlay: Overlay,
}

impl Shown {
    fn view(&self) -> drawing::Rect {
        let all = self.geometry.bounds().unwrap_or_default();
        // The net may have been moved away from under the scene's view.
        self.setting.view.filter(|view| view.intersects(all)).unwrap_or(all)
    }

    fn prefix(&self) -> &str {
        &self.setting.model.instances[self.setting.open].prefix
    }
}

impl Stage {
    /// Gives the transition that was clicked.
    pub fn show(
        &mut self,
        ui: &Ui,
        room: Rect,
        unit: f32,
        talk: &mut Talk,
        slide: &Slide,
    ) -> Option<TransitionIx> {
        let now = ui.ctx().time();
        if talk.slide().is_some() {
            self.follow(talk, now);
        }
        let view = self.view(now)?;
        if self.glide.is_some() {
            ui.ctx().request_repaint();
        }
        let Shown { setting, geometry, overlay } = self.shown.as_ref()?;
        let mut camera = Camera::default();
        camera.viewport = room;
        camera.fit(view, room.shrink2(vec2(32.0, 10.0) * unit), MOST_ZOOM * unit);

        let transitions = &setting.model.instances[setting.open].transitions;
        let response = ui.interact(room, ui.make_persistent_id("stage"), Sense::CLICK);
        let pointer = response.hover_pos().or(response.interact_pointer_pos());
        let hit = pointer.and_then(|at| geometry.hit(camera.in_net(at), TOLERANCE / camera.zoom()));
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
            Some(explanation) => Reasons { explanation, effect: None }.light(
                0,
                &setting.model,
                setting.open,
                &mut overlay,
            ),
            None => overlay
                .emphasis
                .extend(setting.highlight.iter().map(|each| (*each, Emphasis::Selected))),
        }
        paint::picture(
            ui,
            &camera,
            &Picture::new(geometry, &overlay, camera.view()).thickened(THICKNESS),
        );
        for (id, t) in transitions.iter().filter(|_| transitions.len() <= MOST_ANNOUNCED) {
            let Some(rect) = geometry.rect(Element::Transition(*id)) else { continue };
            let spoken = || format!("Transition {}", setting.model.transitions[*t].name);
            ui.interact(camera.rect_on_screen(rect), response.id.with(id), Sense::hover())
                .widget_info(|| WidgetInfo::labeled(Role::GraphicsSymbol, true, spoken()));
        }
        hovered.filter(|_| response.clicked() && Arc::ptr_eq(setting, talk.setting()))
    }

    fn follow(&mut self, talk: &mut Talk, now: f64) {
        let setting = Arc::clone(talk.setting());
        let overlay = talk.player().overlay(setting.open).unwrap_or_default();
        self.clock = talk.player().times().write(talk.player().clock());
        if let Some(shown) =
            self.shown.as_mut().filter(|shown| Arc::ptr_eq(&shown.setting, &setting))
        {
            return shown.overlay = overlay;
        }
        let geometry =
            Geometry::for_a_hall(&setting.net, setting.model.instances[setting.open].page);
        let (from, next) = (self.view(now), Shown { setting, geometry, overlay });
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
