//! Clicks, drags and types at random. `MONKEY=FIRST..END` in the environment runs other seeds.

use egui::{Event, Key, Modifiers, MouseWheelUnit, PointerButton, Pos2, TouchPhase, pos2, vec2};
use egui_kittest::kittest::{NodeT, Queryable};
use rand::{RngExt, SeedableRng};

use super::harness::User;
use crate::app::commands::{self, Command};
use crate::formats;
use crate::lang::Random;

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
}

impl Monkey {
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

    /// One frame for them all.
    fn send(&mut self, events: impl IntoIterator<Item = Event>) {
        let input = self.user.harness.input_mut();
        let before = input.events.len();
        input.events.extend(events);
        self.events += input.events.len() - before;
        self.user.harness.step();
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
        let available: Vec<&Command> = all.filter(|it| it.is_available(window)).collect();
        let (command, ctx) = (self.pick(&available), self.user.harness.ctx.clone());
        command.run(self.user.harness.state_mut(), &ctx);
        self.send([]);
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
    }
}

#[test]
fn a_monkey_causes_no_panic_and_leaves_a_net_that_can_be_saved() {
    let seeds = std::env::var("MONKEY").unwrap_or("0..4".into());
    let (first, end) = seeds.split_once("..").unwrap();
    for seed in first.parse::<usize>().unwrap()..end.parse().unwrap() {
        let example = crate::examples::ALL[(7 * seed + 1) % crate::examples::ALL.len()];
        let (mut user, dice) = (User::with_net(example.text), Random::seed_from_u64(seed as u64));
        user.press_with(Modifiers::COMMAND, [Key::Num1, Key::Num2, Key::Num3, Key::Num4][seed % 4]);
        user.harness.ctx.set_missing_glyph_policy(egui::MissingGlyphPolicy::Tofu);
        let mut monkey = Monkey { user, dice, targets: Vec::new(), events: 0 };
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
