//! Slow motion: the caption and the strip of phases above the canvas, and the event queue below.

mod queue;

use egui::{Align, Button, Label, Layout, Margin, Panel, RichText, ScrollArea, Ui, vec2};

use super::{Play, callouts};
use crate::app::canvas::{Canvas, CanvasResponse};
use crate::app::context::{AppContext, CommandId};
use crate::app::icons;
use crate::app::theme::{self, colours, size};
use crate::drawing::Picture;
use crate::editor::Editor;
use crate::net::Element;
use crate::playback::{Player, open_instance};

const HEIGHT: f32 = 112.0;
const LOW_HEIGHT: f32 = 78.0;
/// With less height than this to share with the canvas, the caption is small and the queue optional.
const ROOMY: f32 = 340.0;
/// Font sizes, of which the largest that lets a line fit is used.
const HEADLINE_SIZES: [f32; 3] = [26.0, 22.0, 18.0];
const DETAIL_SIZES: [f32; 3] = [17.0, 15.0, 13.0];

impl Play {
    /// Shows the caption and the event queue. Call it last before the canvas.
    pub fn slow_motion_panels(&mut self, ui: &mut Ui, editor: &Editor, app: &mut AppContext) {
        let roomy = ui.available_height() >= ROOMY;
        self.auto_event_queue = self.slow_motion && roomy;
        let Some(player) = &mut self.game.player else { return };
        if player.is_timed() && (self.auto_event_queue || self.event_queue) {
            queue::show(ui, editor.net(), player);
        }
        if !self.slow_motion {
            return;
        }
        let (height, margin, gap) = if roomy { (HEIGHT, 8, 4.0) } else { (LOW_HEIGHT, 4, 1.0) };
        let frame = theme::panel(ui, Margin::symmetric(size::PADDING, margin));
        Panel::top("slow motion").exact_size(height).resizable(false).frame(frame).show(ui, |ui| {
            ui.spacing_mut().item_spacing = vec2(4.0, gap);
            ui.horizontal(|ui| strip(ui, player, app));
            let (headline, detail) = match player.phase_cursor() {
                Some(phase_cursor) => phase_cursor.caption(player.model(), editor.net()),
                None if player.halt().is_some() => ("Nothing more happens".into(), String::new()),
                None => (
                    "One firing, phase by phase".into(),
                    "Press Step, or click a green transition.".into(),
                ),
            };
            let (large, small) = if roomy {
                (HEADLINE_SIZES, DETAIL_SIZES)
            } else {
                ([size::HEADING, 14.0, size::TEXT], [size::SMALL_TEXT; 3])
            };
            line(ui, headline, &large.map(theme::semibold));
            line(ui, detail, &small.map(theme::regular));
        });
    }

    /// Paints the callouts of the current phase. In the middle of a step it also handles clicks,
    /// since what is enabled afterwards is not yet on the screen, and returns the hint.
    pub fn handle_slow_motion(
        &mut self,
        ui: &Ui,
        canvas: &Canvas,
        editor: &Editor,
        shown: &CanvasResponse,
    ) -> Option<String> {
        let player = self.player()?;
        let callouts = match (player.phase_cursor(), open_instance(player.model(), editor)) {
            (Some(phase_cursor), Some(open)) => {
                phase_cursor.callouts(player.model(), editor.net(), open)
            }
            _ => Vec::new(),
        };
        if callouts.iter().any(|callout| !callout.text.is_empty()) {
            let camera = canvas.camera();
            let geometry = editor.geometry();
            let overlay = player.overlay(open_instance(player.model(), editor)?)?;
            let picture = Picture::new(&geometry, &overlay, camera.view());
            callouts::paint(ui, camera, &geometry, &picture, &callouts);
        }
        let player = self
            .game
            .player
            .as_mut()
            .filter(|p| p.phase_cursor().is_some_and(|w| !w.is_at_end()))?;
        self.game.explainer.hide();
        if matches!(shown.clicked, Some(Element::Transition(_))) {
            player.step();
            ui.ctx().request_repaint();
        }
        Some("S shows the next phase and Shift+W the one before. Space plays them.".into())
    }
}

fn line(ui: &mut Ui, text: String, fonts: &[egui::FontId; 3]) {
    let ink = colours(ui).text;
    let width = ui.available_width();
    let fits = |font: &&egui::FontId| {
        ui.painter().layout_no_wrap(text.clone(), (*font).clone(), ink).size().x <= width
    };
    let font = fonts.iter().find(fits).unwrap_or(&fonts[2]).clone();
    ui.add(Label::new(RichText::new(text).font(font).color(ink)).truncate());
}

fn strip(ui: &mut Ui, player: &mut Player, app: &mut AppContext) {
    app.commands.icon_button(ui, CommandId::PreviousPhase, size::CONTROL);
    let next = |ui: &mut Ui| {
        crate::app::widgets::icon_button(ui, icons::RIGHT, "Next phase", size::CONTROL, false)
    };
    app.commands.widget(ui, CommandId::Step, next).on_hover_text("Next phase (S)");
    let Some(phase_cursor) = player.phase_cursor() else {
        ui.label(RichText::new("Slow motion").font(theme::semibold(size::HEADING)).weak());
        return;
    };
    let colours = colours(ui);
    let mut chosen = None;
    let phases = |ui: &mut Ui| {
        for (index, kind) in phase_cursor.kinds().enumerate() {
            let (fill, ink) = match index.cmp(&phase_cursor.position()) {
                std::cmp::Ordering::Less => (colours.accent_wash, colours.accent),
                std::cmp::Ordering::Equal => (colours.accent, colours.on_accent),
                std::cmp::Ordering::Greater => (colours.field, colours.muted),
            };
            let text = RichText::new(kind.name()).font(theme::semibold(size::HEADING)).color(ink);
            let button = ui.add(Button::new(text).fill(fill).corner_radius(14));
            if index == phase_cursor.position()
                && !ui.clip_rect().contains_rect(button.rect.shrink(4.0))
            {
                button.scroll_to_me(None);
            }
            chosen = chosen.or(button.clicked().then_some(index));
        }
    };
    ScrollArea::horizontal()
        .show(ui, |ui| ui.with_layout(Layout::left_to_right(Align::Center), phases));
    if let Some(index) = chosen {
        player.move_phase(|phase_cursor| phase_cursor.go_to(index));
        ui.ctx().request_repaint();
    }
}
