//! Clicks, drags and types at random. `MONKEY=FIRST..END` in the environment runs other seeds.
//!
//! Whatever the monkey has done, nothing panics, and "Saved" means that the file holds what it drew.

use std::ops::Range;
use std::path::{Path, PathBuf};

use egui::{Event, Key, Modifiers, MouseWheelUnit, PointerButton, Pos2, TouchPhase, pos2, vec2};
use egui_kittest::kittest::{NodeT, Queryable};
use rand::{RngExt, SeedableRng};

use super::harness::User;
use crate::app::files::Origin;
use crate::app::shell::commands;
use crate::app::shell::commands::classroom::{PLAY_FREELY, TRY, WRITE};
use crate::app::shell::commands::{Command, edit, file, view};
use crate::formats;
use crate::lang::Random;
use crate::lesson::course::LESSONS;

const GESTURES: usize = 150;

const TEXTS: [&str; 14] = [
    "1",
    "0",
    "-3",
    "2,5",
    "1e999",
    "18446744073709551616",
    "p",
    "Wärme 待ち",
    "“x”\u{a0}",
    "2`p ++ (",
    "tokens(p1)",
    "<b>&",
    "\n",
    "exponential(1.0)",
];

const KEYS: [Key; 14] = [
    Key::Enter,
    Key::Escape,
    Key::Tab,
    Key::Space,
    Key::Delete,
    Key::Backspace,
    Key::ArrowLeft,
    Key::ArrowDown,
    Key::PageDown,
    Key::PageUp,
    Key::Home,
    Key::P,
    Key::T,
    Key::A,
];

struct Monkey {
    user: User,
    dice: Random,
    /// The controls and elements that were last on the screen.
    targets: Vec<Pos2>,
    events: usize,
    /// The number of saves of changes to the monkey's own net, and to a student's copy in a trial.
    saves: usize,
    saves_in_trials: usize,
}

/// The text of the net in a file, as Tokenplay would write it.
fn held_by(file: &Path) -> String {
    formats::to_ron(&formats::open(file).unwrap().net)
}

impl Monkey {
    fn new(user: User, seed: usize) -> Self {
        user.harness.ctx.set_missing_glyph_policy(egui::MissingGlyphPolicy::Tofu);
        let dice = Random::seed_from_u64(seed as u64);
        Self { user, dice, targets: Vec::new(), events: 0, saves: 0, saves_in_trials: 0 }
    }

    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.dice.random_range(0..options.len())]
    }

    fn spot(&mut self) -> Pos2 {
        match self.targets.len() {
            count @ 1.. if self.dice.random_bool(0.75) => {
                self.targets[self.dice.random_range(0..count)]
            }
            _ => pos2(self.dice.random_range(-20.0..1300.0), self.dice.random_range(-20.0..740.0)),
        }
    }

    /// Sends all the events in one frame.
    fn send(&mut self, events: impl IntoIterator<Item = Event>) {
        let input = self.user.harness.input_mut();
        let before = input.events.len();
        input.events.extend(events);
        self.events += input.events.len() - before;
        self.user.harness.step();
        self.await_files();
    }

    fn await_files(&mut self) {
        self.user.wait_until(|user| !user.window().files.is_working());
    }

    fn press(&mut self, key: Key, modifiers: Modifiers) {
        let event =
            |pressed| Event::Key { key, physical_key: None, pressed, repeat: false, modifiers };
        self.send([event(true), event(false)]);
    }

    fn button(&mut self, pos: Pos2, button: PointerButton, pressed: bool) {
        let event = Event::PointerButton { pos, button, pressed, modifiers: Modifiers::NONE };
        self.send([Event::PointerMoved(pos), event]);
    }

    fn command(&mut self) {
        let window = self.user.window();
        let all = commands::MENUS.iter().flat_map(|menu| menu.commands());
        // After Quit the window would take no more input.
        let is_wanted = |it: &&Command| it.is_available(window) && !std::ptr::eq(*it, &file::QUIT);
        let available: Vec<&Command> = all.filter(is_wanted).collect();
        let command = self.pick(&available);
        self.run(command);
    }

    fn run(&mut self, command: &Command) {
        if [&file::SAVE, &file::SAVE_AS].iter().any(|save| std::ptr::eq(*save, command)) {
            return self.save(command);
        }
        let ctx = self.user.harness.ctx.clone();
        command.run(self.user.harness.state_mut(), &ctx);
        self.send([]);
    }

    /// Saves, under a new name if it is asked for one, and compares the file with what was drawn
    /// when the command was given.
    fn save(&mut self, command: &Command) {
        let ctx = self.user.harness.ctx.clone();
        let window = self.user.harness.state_mut();
        window.notices.clear();
        command.run(window, &ctx);
        let document = window.workspace.editor.document();
        let (drawn, was_modified) = (document.committed().clone(), document.is_modified());
        self.await_files();
        self.user.harness.run_steps(3);
        if self.user.sees("Save the net") {
            let name = format!("copy-{}", self.events);
            self.press(Key::A, Modifiers::COMMAND);
            self.send([Event::Text(name)]);
            self.press(Key::Enter, Modifiers::NONE);
            self.user.harness.run_steps(3);
        }
        let Some(file) = self.file() else { return };
        if self.user.sees(&format!("Saved {}", file.file_name().unwrap().display())) {
            assert_eq!(held_by(&file), formats::to_ron(&drawn), "“Saved”, but not what was drawn");
            if drawn.worksheet.handout.is_some() {
                self.saves_in_trials += usize::from(was_modified);
            } else {
                self.saves += usize::from(was_modified);
            }
        }
    }

    fn file(&self) -> Option<PathBuf> {
        match &self.user.window().workspace.origin {
            Some(Origin::File(path)) => Some(path.clone()),
            _ => None,
        }
    }

    fn click_if_there(&mut self, label: &str) {
        let found = self.user.harness.query_all_by_label(label).next_back();
        if let Some(at) = found.map(|node| node.rect().center()) {
            self.button(at, PointerButton::Primary, true);
            self.button(at, PointerButton::Primary, false);
        }
    }

    /// Performs one of a teacher's actions, since random input alone seldom begins a trial.
    fn teach(&mut self) {
        if self.user.window().files.is_busy() {
            let answer = self.pick(&["Don’t save", "Cancel"]);
            self.click_if_there(answer);
            return self.press(Key::Escape, Modifiers::NONE);
        }
        match self.dice.random_range(0..10) {
            0..=2 => {
                self.run(&view::DRAW);
                self.press(Key::P, Modifiers::NONE);
                let at = pos2(
                    self.dice.random_range(100.0..800.0),
                    self.dice.random_range(150.0..500.0),
                );
                self.button(at, PointerButton::Primary, true);
                self.button(at, PointerButton::Primary, false);
            }
            3 => {
                let file = self.user.folder.path().join("net.ron");
                let mut net = formats::open(&file).unwrap().net;
                net.description = format!("Another program was here at {}.", self.events);
                formats::save(&net, &file).unwrap();
                self.send([Event::WindowFocused(true)]);
                self.user.harness.run_steps(2);
                let answer = self.pick(&["Reload", "Keep mine"]);
                self.click_if_there(answer);
            }
            4 | 5 => self.run(&file::SAVE),
            _ => {
                let command =
                    self.pick(&[&TRY, &WRITE, &PLAY_FREELY, &edit::UNDO, &file::NEXT_TAB]);
                self.run(command);
            }
        }
    }

    fn act(&mut self) {
        // A file chooser could lead out of the test's own folder.
        if self.user.window().files.is_busy() {
            return self.press(Key::Escape, Modifiers::NONE);
        }
        let (from, to, primary) = (self.spot(), self.spot(), PointerButton::Primary);
        match self.dice.random_range(0..20) {
            kind @ 0..=7 => {
                let button = if kind == 0 { PointerButton::Secondary } else { primary };
                for _ in 0..if kind == 1 { 2 } else { 1 } {
                    self.button(from, button, true);
                    self.button(from, button, false);
                }
            }
            kind @ 8..=10 => {
                self.button(from, primary, true);
                self.send([Event::PointerMoved(from.lerp(to, 0.6))]);
                if kind == 8 {
                    self.command();
                }
                self.button(to, primary, false);
            }
            11 => {
                let delta = vec2(0.0, self.dice.random_range(-300.0..300.0));
                let modifiers = self.pick(&[Modifiers::NONE, Modifiers::COMMAND]);
                let (unit, phase) = (MouseWheelUnit::Point, TouchPhase::Move);
                let source = egui::MouseWheelSource::Wheel;
                self.send([
                    Event::PointerMoved(from),
                    Event::MouseWheel { unit, delta, phase, source, modifiers },
                ]);
            }
            12 | 13 => {
                let (text, event) =
                    (self.pick(&TEXTS), self.pick(&[Event::Text, Event::Text, Event::Paste]));
                self.send([event(text.into())]);
            }
            14 | 15 => {
                let (key, shift) =
                    (self.pick(&KEYS), self.pick(&[Modifiers::NONE, Modifiers::SHIFT]));
                self.press(key, shift);
            }
            16 if self.dice.random_bool(0.3) => {
                let size =
                    self.pick(&[vec2(1280.0, 720.0), vec2(1280.0, 720.0), vec2(300.0, 160.0)]);
                self.user.harness.set_size(size);
            }
            _ => self.command(),
        }
    }

    fn look(&mut self) {
        let nodes = self.user.harness.query_all_by(|node| node.bounding_box().is_some());
        self.targets.clear();
        for node in nodes.filter(|node| node.accesskit_node().children().next().is_none()) {
            self.targets.push(node.rect().center());
        }
        assert!(!self.user.sees("Tokenplay failed"), "a worker panicked");

        let window = self.user.window();
        let looks_saved = !window.title.starts_with('•');
        if let Some(file) = self.file()
            && looks_saved
            && held_by(&file) != formats::to_ron(window.workspace.editor.document().committed())
        {
            // A card takes a frame to appear.
            self.user.harness.run_steps(2);
            assert!(self.user.sees("changed on disk"), "the title has no unsaved mark");
        }
    }
}

fn seeds() -> Range<usize> {
    let seeds = std::env::var("MONKEY").unwrap_or("0..4".into());
    let (first, end) = seeds.split_once("..").unwrap();
    first.parse().unwrap()..end.parse().unwrap()
}

#[test]
fn a_monkey_that_teaches_loses_no_work_in_or_after_a_trial() {
    let (mut saves, mut saves_in_trials) = (0, 0);
    for seed in seeds() {
        let lesson = LESSONS[5 * seed % LESSONS.len()];
        let mut monkey = Monkey::new(User::with_net(&formats::to_ron(&lesson.net())), seed);
        println!("seed {seed}, on {}", lesson.id);
        for _ in 0..GESTURES {
            monkey.look();
            if monkey.dice.random_bool(0.6) {
                monkey.teach();
            } else {
                monkey.act();
            }
        }
        println!("{} saves, and {} in trials", monkey.saves, monkey.saves_in_trials);
        saves += monkey.saves;
        saves_in_trials += monkey.saves_in_trials;
    }
    assert!(saves > 0 && saves_in_trials > 0, "the rule was never put to the test");
}

#[test]
fn a_monkey_causes_no_panic_and_leaves_a_net_that_can_be_saved() {
    for seed in seeds() {
        let example = crate::examples::ALL[(7 * seed + 1) % crate::examples::ALL.len()];
        let mut user = User::with_net(example.text);
        user.press_with(Modifiers::COMMAND, [Key::Num1, Key::Num2, Key::Num3, Key::Num4][seed % 4]);
        let mut monkey = Monkey::new(user, seed);
        println!("seed {seed}, on {}", example.file);
        for _ in 0..GESTURES {
            monkey.look();
            monkey.act();
        }
        println!("{} events", monkey.events);
        let saved = formats::to_ron(monkey.user.net());
        assert_eq!(formats::to_ron(&formats::read(saved.as_bytes()).unwrap().net), saved);
    }
}
