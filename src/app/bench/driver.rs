//! A headless window, which builds and tessellates each frame as eframe would but renders nothing.

use std::path::Path;
use std::time::{Duration, Instant};

use eframe::App;
use egui::{Context, Event, Modifiers, PointerButton, Pos2, RawInput, Rect, Vec2};
use tempfile::TempDir;

use super::Outcome;
use crate::app::classroom::Course;
use crate::app::files::{Dialogs, Recovery};
use crate::app::shell::commands::{Command, view};
use crate::app::shell::{FileFlow, Preferences, Window};
use crate::playback::Player;

const SCREEN: Vec2 = Vec2::new(1440.0, 900.0);
/// Frames come no faster than on a screen of 60 Hz.
const REFRESH: Duration = Duration::from_micros(16_667);
/// Only a hung worker takes this long.
const PATIENCE: Duration = Duration::from_secs(600);

pub struct Driver {
    pub(super) window: Window,
    ctx: Context,
    events: Vec<Event>,
    opened: Instant,
    next_frame: Instant,
    /// The folder for recovery copies. It is dropped after the window, which writes there.
    _data: TempDir,
}

impl Driver {
    /// Opens the file in Draw mode, with the net checked and fitted to the view.
    pub fn open(file: &Path) -> Outcome<Self> {
        let (ctx, data, now) = (Context::default(), tempfile::tempdir()?, Instant::now());
        let recovery = Recovery::new(Some(data.path().join("recovery")));
        let files = FileFlow::new(Dialogs::BuiltIn, data.path().to_owned(), recovery);
        let preferences = Preferences::load(&ctx, None);
        let window = Window::new(&ctx, files, preferences, Course::new(None), Some(file.into()));
        let mut driver =
            Self { window, ctx, events: Vec::new(), opened: now, next_frame: now, _data: data };
        driver.settle()?;
        let workspace = &driver.window.workspace;
        match workspace.checker.checked().model.as_ref().and(workspace.origin.as_ref()) {
            Some(_) => Ok(driver),
            None => Err(format!("{} is not a net without errors", file.display()).into()),
        }
    }

    /// Waits for the next refresh, builds a frame, and returns the time that building it took.
    pub fn frame(&mut self) -> Duration {
        std::thread::sleep(self.next_frame.saturating_duration_since(Instant::now()));
        let input = RawInput {
            screen_rect: Some(Rect::from_min_size(Pos2::ZERO, SCREEN)),
            time: Some(self.opened.elapsed().as_secs_f64()),
            events: std::mem::take(&mut self.events),
            ..RawInput::default()
        };
        let (began, queued) = (Instant::now(), time_queued());
        let mut frame = eframe::Frame::_new_kittest();
        let mut output = self.ctx.run_ui(input, |ui| {
            self.window.logic(ui.ctx(), &mut frame);
            self.window.ui(ui, &mut frame);
        });
        output.textures_delta.clear();
        drop(std::hint::black_box(self.ctx.tessellate(output.shapes, output.pixels_per_point)));
        self.next_frame = began + REFRESH;
        let queued = time_queued().saturating_sub(queued);
        began.elapsed().saturating_sub(queued)
    }

    pub fn wait_until(&mut self, done: impl Fn(&Self) -> bool) -> Outcome<()> {
        let began = Instant::now();
        while !done(self) {
            if began.elapsed() > PATIENCE {
                return Err("the window has stopped answering".into());
            }
            self.frame();
        }
        Ok(())
    }

    /// Lets the input, the checker and the panels' layout take effect.
    pub(super) fn settle(&mut self) -> Outcome<()> {
        (0..3).for_each(|_| _ = self.frame());
        self.wait_until(|driver| {
            !driver.window.files.is_working() && driver.window.workspace.checker.is_current()
        })?;
        (0..3).for_each(|_| _ = self.frame());
        Ok(())
    }

    /// Goes to Play mode, where both plots are open, and waits for the run to be ready.
    pub fn enter_play_mode(&mut self) -> Outcome<()> {
        self.command(&view::PLAY);
        self.wait_until(|driver| driver.player().is_some_and(Player::is_settled))
    }

    pub fn player(&self) -> Option<&Player> {
        self.window.workspace.play.player()
    }

    pub(super) fn command(&mut self, command: &Command) {
        command.run(&mut self.window, &self.ctx);
    }

    /// Queues an event for the next frame.
    pub(super) fn send(&mut self, event: Event) {
        self.events.push(event);
    }

    pub(super) fn button(&mut self, pos: Pos2, pressed: bool) {
        let (button, modifiers) = (PointerButton::Primary, Modifiers::NONE);
        self.send(Event::PointerButton { pos, button, pressed, modifiers });
    }
}

/// How long this thread has waited for a free core, where the system reports it. That time does not
/// count towards a frame's cost.
fn time_queued() -> Duration {
    let figures = std::fs::read_to_string("/proc/thread-self/schedstat").unwrap_or_default();
    Duration::from_nanos(figures.split(' ').nth(1).and_then(|ns| ns.parse().ok()).unwrap_or(0))
}
