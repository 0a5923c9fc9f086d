//! The presenter's part of the Teach menu.

use egui::Key;

use crate::app::Window;
use crate::app::commands::{Command, key, shift};
use crate::app::dock::Tab;
use crate::app::icons::Icon;
use crate::app::workspace::Mode;

const SCREEN_ICON: Icon = Icon(|pen| {
    pen.frame((1.5, 2.0), (14.5, 11.5));
    pen.fill(&[(6.4, 4.4), (10.4, 6.75), (6.4, 9.1)]);
    pen.line(&[(5.0, 14.5), (8.0, 11.5), (11.0, 14.5)]);
});

pub static PRESENT: Command = Command::new("Present", |window, ctx| super::start(window, ctx, 0))
    .keys(&[key(Key::F11)])
    .icon(SCREEN_ICON)
    .while_typing();

pub static PRESENT_SCENE: Command = Command::new("Present from this scene", |window, ctx| {
    super::start(window, ctx, window.workspace.scenes.chosen());
})
.keys(&[shift(Key::F11)])
.when(|window| !window.workspace.editor.net().scenes.is_empty())
.while_typing();

static SCENES: Command = Command::new("Edit scenes", |window, _| open(window, Tab::Scenes));

static DEFINITIONS: Command =
    Command::new("Show definitions", |window, _| open(window, Tab::Definitions));

pub static MENU: &[&Command] = &[&PRESENT, &PRESENT_SCENE, &SCENES, &DEFINITIONS];

fn open(window: &mut Window, tab: Tab) {
    if window.workspace.mode != Mode::Draw {
        window.workspace.set_mode(Mode::Play);
    }
    window.workspace.dock.open(tab);
}
