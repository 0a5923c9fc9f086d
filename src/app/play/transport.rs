//! The row beneath the canvas: the timeline over the controls, the clock, the branches and the seed.

use egui::{
    Align, Label, Layout, Margin, Panel, Popup, PopupCloseBehavior, Rect, RectAlign, Response,
    RichText, Role, Sense, Stroke, TextEdit, Ui, Vec2, WidgetInfo, pos2, vec2,
};

use super::{Play, branches, timeline};
use crate::app::context::{AppContext, CommandId};
use crate::app::theme::{self, colours, size};
use crate::app::{icons, widgets};
use crate::playback::{Player, Speed};
use crate::text::grouped;

const HEIGHT: f32 = 44.0 + timeline::HEIGHT;
const BUTTON: f32 = 32.0;
/// In a narrower row, the controls are set closer together.
const ROOMY: f32 = 900.0;
/// In a narrower row, the clock takes the place of the speed.
const CRAMPED: f32 = 660.0;
/// With less room left than this, the seed moves behind a button.
const SEED_AND_BRANCH: f32 = 230.0;

impl Play {
    pub fn transport(&mut self, ui: &mut Ui, app: &mut AppContext) {
        let frame = theme::panel(ui, Margin::symmetric(10, 0));
        let panel = Panel::bottom("transport").exact_size(HEIGHT).resizable(false);
        panel.frame(frame).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            match &mut self.game.player {
                Some(player) => timeline::show(ui, player),
                None => ui.add_space(timeline::HEIGHT),
            }
            ui.horizontal_centered(|ui| self.controls(ui, app));
        });
    }

    fn controls(&mut self, ui: &mut Ui, app: &mut AppContext) {
        let width = ui.available_width();
        let (side, gap) = if width < CRAMPED { (26.0, 0.0) } else { (BUTTON, 4.0) };
        ui.spacing_mut().item_spacing.x = gap;
        app.commands.icon_button(ui, CommandId::Reset, side);
        app.commands.icon_button(ui, CommandId::StepBack, side);
        let playing = self.player().is_some_and(Player::is_playing);
        let words = if playing { "Pause (Space)" } else { "Play (Space)" };
        app.commands
            .widget(ui, CommandId::PlayOrPause, |ui| play_button(ui, playing))
            .on_hover_text(words);
        app.commands.icon_button(ui, CommandId::Step, side);
        app.commands.icon_button(ui, CommandId::SlowMotion, side);
        let running_task = self.player().is_some_and(Player::is_running_task);
        app.commands.highlighted_icon_button(ui, CommandId::RunUntil, side, running_task);
        ui.add_space(6.0 + 1.5 * gap);
        if width >= CRAMPED {
            self.speed_control(ui, if width >= ROOMY { 120.0 } else { 84.0 });
        }
        if let Some(player) = self.player() {
            counters(ui, player, width);
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if width >= CRAMPED && ui.available_width() >= SEED_AND_BRANCH {
                self.seed_controls(ui, app);
                ui.add_space(6.0);
            } else {
                self.overflow(ui, app, width < CRAMPED);
            }
            if let Some(player) = &mut self.game.player {
                branches::show(ui, player);
            }
        });
    }

    fn speed_control(&mut self, ui: &mut Ui, width: f32) {
        speed_slider(ui, &mut self.speed, width);
        let running_task = self.player().is_some_and(Player::is_running_task);
        let label = if running_task { "Space stops" } else { self.speed.label() };
        cell(ui, 84.0, RichText::new(label).small().weak());
    }

    /// Adds the seed's controls, from right to left.
    fn seed_controls(&mut self, ui: &mut Ui, app: &mut AppContext) {
        app.commands.icon_button(ui, CommandId::NextSeed, size::CONTROL);
        seed_field(ui, &mut self.game.seed);
        ui.label(RichText::new("Seed").small().weak());
    }

    /// A button for what the row has no room for.
    fn overflow(&mut self, ui: &mut Ui, app: &mut AppContext, with_speed: bool) {
        let name = if with_speed { "Speed and seed" } else { "Choose the seed" };
        let button = widgets::icon_button(ui, icons::MORE, name, 26.0, false).on_hover_text(name);
        let popup = Popup::menu(&button).align(RectAlign::TOP_END).gap(4.0);
        popup.close_behavior(PopupCloseBehavior::CloseOnClickOutside).show(|ui| {
            let row = vec2(if with_speed { 380.0 } else { 150.0 }, size::CONTROL);
            ui.allocate_ui_with_layout(row, Layout::right_to_left(Align::Center), |ui| {
                self.seed_controls(ui, app);
                if with_speed {
                    ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                        self.speed_control(ui, 120.0)
                    });
                }
            });
        });
    }
}

fn play_button(ui: &mut Ui, playing: bool) -> Response {
    let (rect, response) = ui.allocate_exact_size(Vec2::splat(36.0), Sense::click());
    response.widget_info(|| {
        WidgetInfo::selected(Role::Button, ui.is_enabled(), playing, "Play or pause")
    });
    let colours = colours(ui);
    ui.painter().circle_filled(
        rect.center(),
        if response.hovered() { 18.0 } else { 17.0 },
        colours.accent,
    );
    let icon = if playing { icons::PAUSE } else { icons::PLAY };
    icon.paint(ui.painter(), rect.center(), size::ICON, colours.on_accent);
    widgets::focus_ring(ui, &response);
    response
}

fn speed_slider(ui: &mut Ui, speed: &mut Speed, width: f32) {
    let (rect, response) =
        ui.allocate_exact_size(vec2(width, size::CONTROL), Sense::CLICK | Sense::DRAG);
    let rail = rect.shrink2(vec2(8.0, 0.0));
    let last = Speed::FLAT_OUT.level();
    if let Some(pointer) = response.interact_pointer_pos() {
        *speed =
            Speed::at(((pointer.x - rail.left()) / rail.width() * last as f32).round() as usize);
    }
    response.widget_info(|| WidgetInfo {
        current_text_value: Some(speed.label().into()),
        ..WidgetInfo::labeled(Role::Slider, true, "Speed")
    });
    let at = |level: usize| {
        pos2(rail.left() + rail.width() * level as f32 / last as f32, rail.center().y)
    };
    let colours = colours(ui);
    let painter = ui.painter();
    let knob = at(speed.level());
    let bar = |to| Rect::from_two_pos(at(0), to).expand(2.0);
    painter.rect_filled(bar(at(last)), 2, colours.hover);
    painter.rect_filled(bar(knob), 2, colours.accent);
    for level in speed.level()..=last {
        painter.circle_filled(at(level), 1.0, colours.faint);
    }
    let radius = if response.hovered() || response.dragged() { 7.0 } else { 6.0 };
    painter.circle(knob, radius, colours.surface, Stroke::new(2.0, colours.accent));
    response.on_hover_text("Speed: comma is slower and full stop is faster");
}

/// Text in a space of its own, so that its neighbours keep still while it changes.
fn cell(ui: &mut Ui, width: f32, text: RichText) {
    ui.allocate_ui_with_layout(
        vec2(width, size::CONTROL),
        Layout::left_to_right(Align::Center),
        |ui| {
            ui.set_min_width(width);
            ui.add(Label::new(text).extend());
        },
    );
}

fn counters(ui: &mut Ui, player: &Player, width: f32) {
    let roomy = width >= ROOMY;
    let font = theme::semibold(if roomy { size::HEADING } else { size::TEXT });
    let mut steps = format!("Step {}", grouped(player.steps()));
    if let Some(past) = player.snapshot().filter(|snapshot| snapshot.is_in_the_past()) {
        steps += &format!(" of {}", grouped(past.branch.end.steps));
    }
    if player.is_timed() {
        let clock = RichText::new(format!("t = {}", player.clock_text())).font(font);
        if width < CRAMPED {
            let both = |ui: &mut Ui| {
                ui.add(Label::new(clock).extend());
                ui.add(Label::new(RichText::new(steps).small().weak()).extend());
            };
            ui.allocate_ui_with_layout(vec2(0.0, 36.0), Layout::top_down(Align::Min), both);
            return;
        }
        cell(ui, if roomy { 132.0 } else { 96.0 }, clock);
        cell(ui, 0.0, RichText::new(steps).weak());
    } else {
        cell(ui, 0.0, RichText::new(steps).font(font));
    }
}

/// Edits the seed as text, since a dragged number would pass through a float and lose the digits of
/// a large seed.
pub fn seed_field(ui: &mut Ui, seed: &mut u64) {
    let id = ui.make_persistent_id("seed");
    let typed =
        ui.data(|data| data.get_temp::<String>(id)).filter(|_| ui.memory(|m| m.has_focus(id)));
    let mut text = typed.unwrap_or_else(|| seed.to_string());
    let fault = text.trim().parse::<u64>().is_err().then_some(crate::net::Severity::Error);
    let field = TextEdit::singleline(&mut text).id(id).frame(widgets::field_frame(ui, id, fault));
    ui.add(field.desired_width(56.0).align(egui::Align2::CENTER_CENTER))
        .accessible_name("Seed")
        .on_hover_text("A whole number. The same net and seed give the same run.");
    *seed = text.trim().parse().unwrap_or(*seed);
    ui.data_mut(|data| data.insert_temp(id, text));
}
