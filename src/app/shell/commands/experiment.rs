//! The commands of Experiment mode.

use egui::Key;

use super::{Command, key, shift};
use crate::app::context::{CommandId, Mode};
use crate::app::experiment::View;
use crate::app::shell::Window;
use crate::app::shell::dock::Tab;

pub static RUN: Command =
    Command::new(CommandId::RunExperiment, "Run the experiment", |window, ctx| {
        let workspace = &mut window.workspace;
        workspace.set_mode(Mode::Experiment);
        workspace.study.run(ctx, &mut workspace.editor);
    })
    .keys(&[key(Key::F5)])
    .when(|w| {
        w.workspace.checker.checked().model.is_some()
            && w.workspace.study.can_run(w.workspace.editor.net())
    })
    .while_typing();

pub static CANCEL: Command =
    Command::new(CommandId::CancelExperiment, "Cancel the experiment", |w, _| {
        w.workspace.study.cancel()
    })
    .keys(&[shift(Key::F5)])
    .when(|window| window.workspace.study.progress().is_some())
    .while_typing();

pub static SWEEP: Command =
    Command::new(CommandId::SweepConstant, "Sweep a constant", |window: &mut Window, _| {
        window.workspace.set_mode(Mode::Experiment);
        window.workspace.study.view = View::Sweep;
    });

pub static OBSERVERS: Command =
    Command::new(CommandId::EditMonitorsAndMeasures, "Edit monitors and measures", |window, _| {
        window.workspace.dock.open(Tab::Observers);
    });
