//! The View menu: modes, zoom, panels and theme.

use egui::{Key, Theme};

use super::{Command, ctrl, key};
use crate::app::context::{CommandId, Mode};
use crate::app::icons;
use crate::app::shell::dock::Tab;

const ZOOM_STEP: f32 = 1.25;

pub static DRAW: Command =
    Command::new(CommandId::Draw, "Draw", |w, _| w.workspace.set_mode(Mode::Draw))
        .keys(&[ctrl(Key::Num1)])
        .ticked(|window, _| window.workspace.mode == Mode::Draw)
        .while_typing();

pub static PLAY: Command =
    Command::new(CommandId::Play, "Play", |w, _| w.workspace.set_mode(Mode::Play))
        .keys(&[ctrl(Key::Num2)])
        .ticked(|window, _| window.workspace.mode == Mode::Play)
        .while_typing();

pub static EXPERIMENT: Command = Command::new(CommandId::Experiment, "Experiment", |window, _| {
    window.workspace.set_mode(Mode::Experiment)
})
.keys(&[ctrl(Key::Num3)])
.ticked(|window, _| window.workspace.mode == Mode::Experiment)
.while_typing();

pub static ANALYSE: Command = Command::new(CommandId::Analyse, "Analyse", |window, _| {
    window.workspace.set_mode(Mode::Analyse)
})
.keys(&[ctrl(Key::Num4)])
.ticked(|window, _| window.workspace.mode == Mode::Analyse)
.while_typing();

/// The segments of the mode switch.
pub static MODES: &[&Command] = &[&DRAW, &PLAY, &EXPERIMENT, &ANALYSE];

pub static ZOOM_IN: Command =
    Command::new(CommandId::ZoomIn, "Zoom in", |w, _| w.workspace.canvas.zoom_by(ZOOM_STEP))
        .keys(&[ctrl(Key::Plus), ctrl(Key::Equals)])
        .icon(icons::PLUS);

pub static ZOOM_OUT: Command = Command::new(CommandId::ZoomOut, "Zoom out", |window, _| {
    window.workspace.canvas.zoom_by(1.0 / ZOOM_STEP)
})
.keys(&[ctrl(Key::Minus)])
.icon(icons::MINUS);

pub static FIT: Command =
    Command::new(CommandId::ZoomToFit, "Zoom to fit", |window, _| window.workspace.canvas.fit())
        .keys(&[key(Key::F)])
        .icon(icons::FIT);

pub static FIT_SELECTION: Command =
    Command::new(CommandId::ZoomToSelection, "Zoom to selection", |window, _| {
        let workspace = &mut window.workspace;
        workspace.canvas.zoom_to_selection(&workspace.editor);
    })
    .keys(&[key(Key::Z)])
    .when(|window| !window.workspace.editor.selection().is_empty());

pub static ACTUAL_SIZE: Command =
    Command::new(CommandId::ZoomTo100, "Zoom to 100 %", |window, _| {
        let canvas = &mut window.workspace.canvas;
        canvas.zoom_by(1.0 / canvas.zoom());
    })
    .keys(&[ctrl(Key::Num0)]);

pub static SIDE_PANEL: Command = Command::new(CommandId::SidePanel, "Side panel", |window, _| {
    window.workspace.side_panel_open ^= true
})
.keys(&[ctrl(Key::B)])
.icon(icons::SIDE_PANEL)
.ticked(|window, _| window.workspace.side_panel_open);

pub static DOCK: Command =
    Command::new(CommandId::BottomPanel, "Bottom panel", |w, _| w.workspace.dock.toggle())
        .keys(&[ctrl(Key::J)])
        .ticked(|window, _| window.workspace.dock.is_open())
        .while_typing();

pub static PROBLEMS: Command = Command::new(CommandId::ShowProblems, "Show problems", |w, _| {
    w.workspace.dock.open(Tab::Problems)
})
.keys(&[key(Key::F8)])
.while_typing();

pub static DARK: Command = Command::new(CommandId::DarkTheme, "Dark theme", |window, ctx| {
    window.preferences.set_dark(ctx, ctx.theme() == Theme::Light);
})
.icon(icons::THEME)
.ticked(|_, ctx| ctx.theme() == Theme::Dark)
.anywhere();

pub static LARGER: Command =
    Command::new(CommandId::LargerInterface, "Larger interface", |w, ctx| {
        w.preferences.scale_interface(ctx, 0.25)
    })
    .anywhere();

pub static SMALLER: Command =
    Command::new(CommandId::SmallerInterface, "Smaller interface", |w, ctx| {
        w.preferences.scale_interface(ctx, -0.25)
    })
    .anywhere();

pub static PARTS: Command =
    Command::new(CommandId::PartsForThreads, "Parts for threads", |window, _| {
        window.workspace.parts.is_shown ^= true
    })
    .when(|window| window.workspace.mode != Mode::Experiment)
    .ticked(|window, _| window.workspace.parts.is_shown);
