//! The full-screen presentation view, the editor of its scenes, and the Definitions tab.

mod definitions;
mod fitted_text;
mod net_view;
mod scenes;
mod side_view;

pub use definitions::Definitions;
pub use scenes::Scenes;

use egui::{
    Align, Color32, Context, CursorIcon, Event, Key, Layout, Rect, RichText, Ui, UiBuilder, Vec2,
    ViewportCommand, pos2, vec2,
};

use super::context::game::Game;
use super::theme::{self, colours};
use super::widgets::{self, paint};
use crate::app::context::Checked;
use crate::drawing::Role;
use crate::editor::Editor;
use crate::playback::open_instance;
use crate::playback::presentation::{Press, Slide, Slideshow, StartOptions, Tone};
use fitted_text::FittedText;
use net_view::NetView;
use side_view::{SideView, SideViews};

/// Lengths are for a screen of this size, and grow with it.
const SCREEN: Vec2 = vec2(1280.0, 720.0);
const MARGIN: f32 = 44.0;
const HEADING: f32 = 112.0;
/// The height of the heading when no scene has a caption, so that it shows only the net's name.
const SHORT_HEADING: f32 = 72.0;
const CAPTION: f32 = 142.0;
const CLOCK: f32 = 190.0;
const ASIDE: f32 = 500.0;
/// How long the buttons and the pointer stay visible after the pointer stops.
const CONTROLS_SECONDS: f64 = 3.0;

#[derive(Clone, Copy, PartialEq)]
enum Action {
    Press(Press),
    Beside(SideView),
    Blank,
    Leave,
}

const KEYS: &[(&[Key], Action)] = &[
    (
        &[Key::PageDown, Key::ArrowRight, Key::ArrowDown, Key::Space, Key::Enter],
        Action::Press(Press::Forwards),
    ),
    (&[Key::PageUp, Key::ArrowLeft, Key::ArrowUp, Key::Backspace], Action::Press(Press::Back)),
    (&[Key::Home], Action::Press(Press::Restart)),
    (&[Key::P], Action::Beside(SideView::Plot)),
    (&[Key::D], Action::Beside(SideView::Rule)),
    (&[Key::N], Action::Beside(SideView::Net)),
    (&[Key::B, Key::Period], Action::Blank),
    (&[Key::Escape, Key::F11], Action::Leave),
];

const BUTTONS: &[(&str, &str, Action)] = &[
    ("Back", "Page Up", Action::Press(Press::Back)),
    ("Next", "Page Down", Action::Press(Press::Forwards)),
    ("Plot", "P", Action::Beside(SideView::Plot)),
    ("Firing rule", "D", Action::Beside(SideView::Rule)),
    ("Formal net", "N", Action::Beside(SideView::Net)),
    ("Blank", "B", Action::Blank),
    ("Leave", "Esc", Action::Leave),
];

pub struct Presentation {
    pub(super) slideshow: Slideshow,
    title: String,
    /// The last slide, which stays on the screen during a cut.
    slide: Slide,
    net_view: NetView,
    side_views: SideViews,
    side_view: Option<SideView>,
    blank: bool,
    was_full_screen: bool,
    /// The wall time, in seconds, at which the controls disappear.
    controls_until: f64,
}

impl Presentation {
    /// Fills the screen, beginning at `scene`. A net without a name is headed `file_title`.
    pub fn start(
        ctx: &Context,
        editor: &Editor,
        checked: &Checked,
        game: &Game,
        continues_run: bool,
        scene: usize,
        file_title: String,
    ) -> Result<Self, String> {
        let player = game.player.as_ref();
        let model = checked.model.as_ref();
        let open = model.and_then(|model| Some(&model.instances[open_instance(model, editor)?]));
        let opening = StartOptions {
            scene,
            inside: open.map_or("", |open| open.prefix.trim_end_matches('.')).into(),
            seed: game.seed,
            ignore_time: player.is_some_and(|player| player.model().ignores_time),
        };
        let from = if continues_run { player } else { None };
        let slideshow = Slideshow::new(editor.net(), opening, from, widgets::waker(ctx))
            .map_err(|fault| fault.to_string())?;
        let title = match editor.net().name.trim() {
            "" => file_title,
            name => name.into(),
        };
        ctx.send_viewport_cmd(ViewportCommand::Fullscreen(true));
        ctx.request_repaint();
        Ok(Self {
            slideshow,
            title,
            slide: Slide::default(),
            net_view: NetView::default(),
            side_views: SideViews::default(),
            side_view: None,
            blank: false,
            was_full_screen: ctx.input(|input| input.viewport().fullscreen) == Some(true),
            controls_until: ctx.time() + CONTROLS_SECONDS,
        })
    }

    /// Restores the window's former size.
    pub fn leave(&self, ctx: &Context) {
        ctx.send_viewport_cmd(ViewportCommand::Fullscreen(self.was_full_screen));
        ctx.request_repaint();
    }

    /// Returns whether the presentation goes on.
    pub fn show(&mut self, ui: &mut Ui) -> bool {
        let mut actions = take_keys(ui.ctx());
        if self.slideshow.update(ui.ctx().time()) {
            ui.ctx().request_repaint();
        }
        if let Some(slide) = self.slideshow.slide().filter(|slide| **slide != self.slide) {
            self.slide = slide.clone();
        }
        let screen = ui.max_rect();
        if self.blank {
            ui.painter().rect_filled(screen, 0, Color32::BLACK);
            ui.ctx().set_cursor_icon(CursorIcon::None);
            actions.extend(ui.input(|input| input.pointer.any_click()).then_some(Action::Blank));
        } else {
            actions.extend(self.slide(ui, screen));
        }
        for action in actions {
            ui.ctx().request_repaint();
            match action {
                // On a blank screen, any press only brings the picture back.
                _ if self.blank => self.blank = false,
                Action::Press(press) => {
                    self.slideshow.press(press);
                    if matches!(press, Press::Forwards)
                        && !ui.ctx().input(|i| i.pointer.any_click())
                    {
                        self.controls_until = 0.0;
                    }
                }
                Action::Beside(side_view) => {
                    self.side_view = (self.side_view != Some(side_view)).then_some(side_view)
                }
                Action::Blank => self.blank = true,
                Action::Leave => return false,
            }
        }
        true
    }

    fn slide(&mut self, ui: &mut Ui, screen: Rect) -> Option<Action> {
        let unit = (screen.size() / SCREEN).min_elem();
        ui.painter().rect_filled(screen, 0, paint::colour(ui, Role::Paper));
        let has_captions =
            self.slideshow.scenes().iter().any(|scene| !scene.caption.trim().is_empty());
        let height = if has_captions { HEADING } else { SHORT_HEADING };
        let (heading, rest) = screen.split_top_bottom_at_y(screen.top() + height * unit);
        let (mut middle, caption) = rest.split_top_bottom_at_y(screen.bottom() - CAPTION * unit);
        if let Some(side_view) = self.side_view {
            let (net, beside) = middle.split_left_right_at_x(screen.right() - ASIDE * unit);
            let beside =
                beside.with_max_x(screen.right() - 24.0 * unit).shrink2(vec2(0.0, 12.0 * unit));
            self.side_views.show(ui, side_view, beside, unit, &mut self.slideshow, &self.slide);
            middle = net;
        }
        let clicked = self.net_view.show(ui, middle, unit, &mut self.slideshow, &self.slide);
        self.heading(ui, heading, unit);
        self.caption(ui, caption, unit);
        self.controls(ui, middle).or(clicked.map(|t| Action::Press(Press::Click(t))))
    }

    fn heading(&mut self, ui: &mut Ui, band: Rect, unit: f32) {
        let colours = colours(ui);
        let mut words = band.shrink2(vec2(MARGIN * unit, 0.0)).with_min_y(band.top() + 18.0 * unit);
        if self.slideshow.resolved().model.is_timed() {
            let clock = format!("t = {}", self.net_view.clock);
            let corner = words.with_min_x(words.right() - CLOCK * unit);
            let fitted = FittedText {
                font: theme::semibold,
                size: 32.0 * unit,
                colour: paint::colour(ui, Role::Timing),
            };
            fitted.write(ui, corner.with_max_y(corner.top() + 48.0 * unit), Align::Max, &clock);
            words.max.x = corner.left();
        }
        let scenes = self.slideshow.scenes();
        let caption = scenes.get(self.slide.scene).map(|scene| scene.caption.trim());
        let (text, colour) = match caption.filter(|caption| !caption.is_empty()) {
            Some(caption) => (caption, colours.text),
            None => (self.title.as_str(), colours.muted),
        };
        FittedText { font: theme::semibold, size: 32.0 * unit, colour }.write(
            ui,
            words,
            Align::Min,
            text,
        );

        // Each scene has a progress bar, which fills as its steps are made.
        let width = band.width() / scenes.len().max(1) as f32;
        for (index, scene) in scenes.iter().enumerate() {
            let corner = pos2(band.left() + width * index as f32, band.top());
            let bar = Rect::from_min_size(
                corner,
                vec2(width - (3.0 * unit).min(width / 4.0), 5.0 * unit),
            );
            let share = match index.cmp(&self.slide.scene) {
                std::cmp::Ordering::Less => 1.0,
                std::cmp::Ordering::Equal => {
                    (self.slide.done + 1) as f32 / (scene.steps.len() + 1) as f32
                }
                std::cmp::Ordering::Greater => 0.0,
            };
            ui.painter().rect_filled(bar, 0, colours.border);
            ui.painter().rect_filled(
                bar.with_max_x(bar.left() + bar.width() * share),
                0,
                colours.accent,
            );
        }
    }

    fn caption(&self, ui: &mut Ui, band: Rect, unit: f32) {
        let colours = colours(ui);
        let caption = &self.slide.caption;
        ui.painter().rect_filled(band, 0, colours.field);
        let inside = band.shrink2(vec2(MARGIN, 12.0) * unit);
        let (headline, detail) = inside.split_top_bottom_at_y(inside.top() + 46.0 * unit);
        let colour = if caption.tone == Tone::Stopped { colours.error } else { colours.accent };
        FittedText { font: theme::semibold, size: 34.0 * unit, colour }.write(
            ui,
            headline,
            Align::Min,
            &caption.headline,
        );
        FittedText { font: theme::regular, size: 27.0 * unit, colour: colours.text }.write(
            ui,
            detail,
            Align::Min,
            &caption.detail,
        );
    }

    /// Shows the buttons while the pointer moves. They also teach the keys.
    fn controls(&mut self, ui: &mut Ui, net_view: Rect) -> Option<Action> {
        let now = ui.ctx().time();
        if ui.input(|input| input.pointer.delta() != Vec2::ZERO || input.pointer.any_down()) {
            self.controls_until = now + CONTROLS_SECONDS;
        }
        if now >= self.controls_until {
            ui.ctx().set_cursor_icon(CursorIcon::None);
            return None;
        }
        ui.ctx().request_repaint_after_secs((self.controls_until - now) as f32);
        let row = Rect::from_x_y_ranges(
            ui.max_rect().shrink(12.0).x_range(),
            net_view.bottom() - 20.0..=net_view.bottom() + 20.0,
        );
        let mut ui = ui
            .new_child(UiBuilder::new().max_rect(row).layout(Layout::right_to_left(Align::Center)));
        let mut chosen = None;
        theme::card(&ui, 4).show(&mut ui, |ui| {
            ui.spacing_mut().item_spacing.x = 4.0;
            for &(name, key, action) in BUTTONS.iter().rev() {
                let on =
                    self.side_view.is_some_and(|side_view| action == Action::Beside(side_view));
                let button =
                    egui::Button::new(name).shortcut_text(RichText::new(key).small()).selected(on);
                let response = ui.add(button).accessible_name(name);
                widgets::focus_ring(ui, &response);
                chosen = chosen.or(response.clicked().then_some(action));
            }
        });
        chosen
    }
}

fn take_keys(ctx: &Context) -> Vec<Action> {
    let mut actions = Vec::new();
    ctx.input_mut(|input| {
        input.events.retain(|event| {
            let Event::Key { key, pressed: true, repeat, .. } = event else { return true };
            let action =
                KEYS.iter().find(|(keys, _)| keys.contains(key)).map(|(_, action)| *action);
            // The key that began the presentation may still be held down.
            actions.extend(action.filter(|action| !repeat || matches!(action, Action::Press(_))));
            action.is_none()
        });
    });
    actions
}
