//! The commands of Analyse mode.

use super::Command;
use crate::app::analyse::View;
use crate::app::context::{CommandId, Mode};
use crate::app::icons;
use crate::app::shell::Window;

/// Defines the command that opens a view, which also serves as the view's tab.
macro_rules! view {
    ($id:ident, $label:literal, $view:ident) => {{
        static COMMAND: Command =
            Command::new(CommandId::$id, $label, |window, _| open(window, View::$view)).ticked(
                |window, _| is_analysing(window) && window.workspace.analyse.view == View::$view,
            );
        &COMMAND
    }};
}

static VIEWS: &[&Command] = &[
    view!(Reachability, "Reachability", Reachability),
    view!(Properties, "Properties", Properties),
    view!(Coverability, "Coverability", Coverability),
    view!(Structure, "Structure", Structure),
    view!(StateClasses, "State classes", Classes),
    view!(ExactSolution, "Exact solution", Exact),
];

pub static MENU: &[&[&Command]] = &[VIEWS, &[&BACK, &RESTART]];

pub static BACK: Command =
    Command::new(CommandId::TakeBackFiring, "Take back a firing", |window, _| {
        window.workspace.analyse.game.back()
    })
    .icon(icons::UNDO)
    .when(has_fired);

pub static RESTART: Command =
    Command::new(CommandId::GoToInitialMarking, "Go to the initial marking", |window, _| {
        window.workspace.analyse.game.go_to(&[])
    })
    .icon(icons::HOME)
    .when(has_fired);

fn open(window: &mut Window, view: View) {
    window.workspace.set_mode(Mode::Analyse);
    window.workspace.side_panel_open = true;
    window.workspace.analyse.view = view;
}

fn is_analysing(window: &Window) -> bool {
    window.workspace.mode == Mode::Analyse
}

fn has_fired(window: &Window) -> bool {
    is_analysing(window) && !window.workspace.analyse.game.trail().is_empty()
}
