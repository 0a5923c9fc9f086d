//! A headless window that tests drive as a user would.

use std::path::PathBuf;
use std::rc::Rc;
use std::time::{Duration, Instant};

use egui::{Event, Key, Modifiers, PointerButton, Pos2, Role, vec2};
use egui_kittest::kittest::{NodeT, Queryable};
use egui_kittest::{Harness, Node};
use tempfile::TempDir;

use crate::app::classroom::Course;
use crate::app::files::{Dialogs, Recovery};
use crate::app::shell::{FileFlow, Preferences, Window};
use crate::net::{Net, Place, Transition};

/// Only a hung worker takes this long.
const PATIENCE: Duration = Duration::from_secs(60);

const RECOVERY: &str = "recovery";

pub struct User {
    pub harness: Harness<'static, Window>,
    /// Where the file chooser starts.
    pub folder: TempDir,
    /// The stand-in for the system's data folder, which all of a user's windows share.
    data: Rc<TempDir>,
}

impl User {
    /// Starts at the welcome screen, in a window of 1280 by 720.
    pub fn new() -> Self {
        Self::start(tempfile::tempdir().unwrap(), None)
    }

    pub fn with_empty_net() -> Self {
        let mut user = Self::new();
        user.click("New net");
        user
    }

    /// Starts on a file with this name and content.
    pub fn with_file(name: &str, text: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join(name);
        std::fs::write(&path, text).unwrap();
        Self::start(folder, Some(path))
    }

    pub fn with_net(ron: &str) -> Self {
        Self::with_file("net.ron", ron)
    }

    /// Ends the window without a question, as a crash does, and restarts at the welcome screen.
    pub fn restart(self) -> Self {
        self.restart_on(None)
    }

    pub fn restart_on(self, file: Option<PathBuf>) -> Self {
        drop(self.harness);
        Self::start_with(self.folder, self.data, file)
    }

    pub fn second_window(&self, file: Option<PathBuf>) -> Self {
        Self::start_with(tempfile::tempdir().unwrap(), self.data.clone(), file)
    }

    pub fn recovery_folder(&self) -> PathBuf {
        self.data.path().join(RECOVERY)
    }

    fn start(folder: TempDir, file: Option<PathBuf>) -> Self {
        Self::start_with(folder, Rc::new(tempfile::tempdir().unwrap()), file)
    }

    fn start_with(folder: TempDir, data: Rc<TempDir>, file: Option<PathBuf>) -> Self {
        let recovery = Recovery::new(Some(data.path().join(RECOVERY)));
        let files = FileFlow::new(Dialogs::BuiltIn, folder.path().to_owned(), recovery);
        let preferences = Some(folder.path().join(".config/preferences.ron"));
        let course = Course::new(Some(data.path().join("course")));
        let harness = Harness::builder()
            .with_size(vec2(1280.0, 720.0))
            .with_step_dt(1.0 / 30.0)
            .build_eframe(|creation| {
                let ctx = &creation.egui_ctx;
                Window::new(ctx, files, Preferences::load(ctx, preferences), course, file)
            });
        let mut user = Self { harness, folder, data };
        user.settle();
        user
    }

    pub fn window(&self) -> &Window {
        self.harness.state()
    }

    pub fn net(&self) -> &Net {
        self.window().workspace.editor.net()
    }

    pub fn place(&self, name: &str) -> &Place {
        self.net().top.places.values().find(|place| place.name == name).expect(name)
    }

    pub fn transition(&self, name: &str) -> &Transition {
        self.net().top.transitions.values().find(|each| each.name == name).expect(name)
    }

    /// Runs frames until `done` holds, which usually depends on a worker.
    #[track_caller]
    pub fn wait_until(&mut self, done: impl Fn(&Self) -> bool) {
        let start = Instant::now();
        while !done(self) {
            assert!(start.elapsed() < PATIENCE, "waited in vain");
            std::thread::sleep(Duration::from_millis(2));
            self.harness.step();
        }
    }

    /// Lets the queued events, file work, the checker and the layout take effect. Unlike
    /// `Harness::run`, it also works while something is animated.
    pub fn settle(&mut self) {
        self.harness.run_steps(2);
        self.wait_until(|user| {
            !user.window().files.is_working() && user.window().workspace.checker.is_current()
        });
        self.harness.run_steps(2);
    }

    /// Whether any label contains `text`.
    pub fn sees(&self, text: &str) -> bool {
        self.harness.query_all_by_label_contains(text).next().is_some()
    }

    /// The topmost control with exactly this name. Elements on the canvas are called `Place p1`,
    /// `Transition t1` and `Arc from p1 to t1`.
    #[track_caller]
    pub fn find<'a>(&'a self, name: &'a str) -> Node<'a> {
        let mut all = self.harness.query_all_by_label(name);
        let control = all.rfind(|node| node.accesskit_node().role() != Role::Label);
        control.unwrap_or_else(|| panic!("nothing is called {name:?}"))
    }

    #[track_caller]
    pub fn centre(&self, name: &str) -> Pos2 {
        self.find(name).rect().center()
    }

    /// A point from which an arc can be dragged out of a node.
    #[track_caller]
    pub fn rim(&self, name: &str) -> Pos2 {
        self.find(name).rect().right_center() + vec2(7.0, 0.0)
    }

    #[track_caller]
    pub fn click(&mut self, name: &str) {
        self.click_at(self.centre(name));
    }

    /// Chooses from a menu or a drop-down list.
    #[track_caller]
    pub fn choose(&mut self, list: &str, entry: &str) {
        self.click(list);
        self.click(entry);
    }

    pub fn click_at(&mut self, position: Pos2) {
        self.clicks(position, 1);
    }

    #[track_caller]
    pub fn double_click(&mut self, name: &str) {
        self.clicks(self.centre(name), 2);
    }

    fn clicks(&mut self, position: Pos2, count: usize) {
        // The pause keeps this from being taken for the second half of a double click.
        self.harness.input_mut().time = Some(self.harness.ctx.time() + 1.0);
        self.harness.step();
        // An explicit time would persist, and stop every animation.
        self.harness.input_mut().time = None;
        self.harness.hover_at(position);
        for _ in 0..count {
            self.button(position, true);
            self.button(position, false);
        }
        self.settle();
    }

    pub fn drag(&mut self, from: Pos2, to: Pos2) {
        self.drag_and_hold(from, to);
        self.release(to);
    }

    pub fn drag_and_hold(&mut self, from: Pos2, to: Pos2) {
        self.harness.hover_at(from);
        self.button(from, true);
        self.harness.hover_at(from.lerp(to, 0.5));
        self.harness.hover_at(to);
        self.settle();
    }

    pub fn release(&mut self, position: Pos2) {
        self.button(position, false);
        self.settle();
    }

    fn button(&self, pos: Pos2, pressed: bool) {
        let (button, modifiers) = (PointerButton::Primary, Modifiers::NONE);
        self.harness.event(Event::PointerButton { pos, button, pressed, modifiers });
    }

    pub fn press(&mut self, key: Key) {
        self.press_with(Modifiers::NONE, key);
    }

    pub fn press_with(&mut self, modifiers: Modifiers, key: Key) {
        self.harness.key_press_modifiers(modifiers, key);
        self.settle();
    }

    /// Types one keystroke at a time into the focused widget.
    pub fn type_text(&mut self, text: &str) {
        for letter in text.chars().map(String::from) {
            if let Some(key) = Key::from_name(&letter) {
                self.harness.key_press(key);
            }
            self.harness.event(Event::Text(letter));
        }
        self.settle();
    }

    /// Replaces the text of a field.
    #[track_caller]
    pub fn fill(&mut self, field: &str, text: &str) {
        self.click(field);
        self.press_with(Modifiers::COMMAND, Key::A);
        self.type_text(text);
    }
}
