//! The presentation commands of the Teach menu.

use egui::{Context, Key};

use super::{Command, key, shift};
use crate::app::context::{CommandId, Mode};
use crate::app::icons::Icon;
use crate::app::present::Presentation;
use crate::app::shell::Window;
use crate::app::shell::dock::Tab;

const SCREEN_ICON: Icon = Icon(|pen| {
    pen.frame((1.5, 2.0), (14.5, 11.5));
    pen.fill(&[(6.4, 4.4), (10.4, 6.75), (6.4, 9.1)]);
    pen.line(&[(5.0, 14.5), (8.0, 11.5), (11.0, 14.5)]);
});

pub static PRESENT: Command =
    Command::new(CommandId::Present, "Present", |window, ctx| start(window, ctx, 0))
        .keys(&[key(Key::F11)])
        .icon(SCREEN_ICON)
        .while_typing();

pub static PRESENT_SCENE: Command =
    Command::new(CommandId::PresentFromScene, "Present from this scene", |window, ctx| {
        start(window, ctx, window.workspace.scenes.chosen());
    })
    .keys(&[shift(Key::F11)])
    .when(|window| !window.workspace.editor.net().scenes.is_empty())
    .while_typing();

static SCENES: Command =
    Command::new(CommandId::EditScenes, "Edit scenes", |window, _| open(window, Tab::Scenes));

static DEFINITIONS: Command =
    Command::new(CommandId::ShowDefinitions, "Show definitions", |window, _| {
        open(window, Tab::Definitions)
    });

pub static MENU: &[&Command] = &[&PRESENT, &PRESENT_SCENE, &SCENES, &DEFINITIONS];

fn open(window: &mut Window, tab: Tab) {
    if window.workspace.mode != Mode::Draw {
        window.workspace.set_mode(Mode::Play);
    }
    window.workspace.dock.open(tab);
}

fn start(window: &mut Window, ctx: &Context, scene: usize) {
    let workspace = &mut window.workspace;
    workspace.play.pause();
    let continues_run = workspace.shows_run() && workspace.checker.is_current();
    let (editor, checked) = (&workspace.editor, workspace.checker.checked());
    let game = &workspace.play.game;
    match Presentation::start(ctx, editor, checked, game, continues_run, scene, workspace.title()) {
        Ok(presentation) => window.presentation = Some(presentation),
        Err(error) => window.notices.error(format!("This net cannot be presented yet: {error}.")),
    }
}
