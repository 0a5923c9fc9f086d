//! The Edit and Tools menus.

use egui::Key;

use super::{Command, ctrl, ctrl_shift, key};
use crate::app::context::{CommandId, Mode};
use crate::app::icons;
use crate::app::shell::Window;
use crate::app::shell::dock::Tab;
use crate::editor::{GRID, Tool, elements};
use crate::net::{Element, Point};

pub(super) fn is_drawing(window: &Window) -> bool {
    window.workspace.mode == Mode::Draw
}

pub(super) fn any_selected(window: &Window, predicate: impl Fn(&Element) -> bool) -> bool {
    is_drawing(window) && window.workspace.editor.selection().iter().any(predicate)
}

fn has_selection(window: &Window) -> bool {
    any_selected(window, |_| true)
}

fn is_place_selected(window: &Window) -> bool {
    any_selected(window, |element| matches!(element, Element::Place(_)))
}

pub static UNDO: Command =
    Command::new(CommandId::Undo, "Undo", |window, _| window.workspace.editor.undo())
        .keys(&[ctrl(Key::Z)])
        .icon(icons::UNDO)
        .when(|window| window.workspace.editor.document().can_undo());

pub static REDO: Command =
    Command::new(CommandId::Redo, "Redo", |window, _| window.workspace.editor.redo())
        .keys(&[ctrl_shift(Key::Z), ctrl(Key::Y)])
        .icon(icons::REDO)
        .when(|window| window.workspace.editor.document().can_redo());

pub static RENAME: Command = Command::new(CommandId::Rename, "Rename", |window, _| {
    let workspace = &mut window.workspace;
    workspace.canvas.edit_label(&workspace.editor);
})
.keys(&[key(Key::Enter), key(Key::F2)])
.when(|window| is_drawing(window) && window.workspace.editor.selected().is_some());

pub static ADD_TOKEN: Command =
    Command::new(CommandId::AddToken, "Add a token", |w, _| w.workspace.editor.add_tokens(1))
        .keys(&[key(Key::Plus), key(Key::Equals)])
        .icon(icons::PLUS)
        .when(is_place_selected);

pub static REMOVE_TOKEN: Command =
    Command::new(CommandId::RemoveToken, "Remove a token", |window, _| {
        window.workspace.editor.add_tokens(-1)
    })
    .keys(&[key(Key::Minus)])
    .icon(icons::MINUS)
    .when(is_place_selected);

pub static ROTATE: Command =
    Command::new(CommandId::Rotate, "Rotate", |w, _| w.workspace.editor.rotate_selection(90))
        .keys(&[key(Key::R)])
        .when(|window| any_selected(window, |element| matches!(element, Element::Transition(_))));

pub static RESET_LABELS: Command =
    Command::new(CommandId::ResetLabelPosition, "Reset label position", |window, _| {
        window.workspace.editor.edit_selection(|page, selection| {
            selection.iter().for_each(|element| page.set_label_offset(*element, None));
        });
    })
    .when(has_selection);

pub static DELETE: Command =
    Command::new(CommandId::Delete, "Delete", |w, _| w.workspace.editor.delete_selection())
        .keys(&[key(Key::Delete), key(Key::Backspace)])
        .when(has_selection);

pub static SELECT_ALL: Command =
    Command::new(CommandId::SelectAll, "Select all", |w, _| w.workspace.editor.select_all())
        .keys(&[ctrl(Key::A)]);

pub static SELECT_NEXT: Command =
    Command::new(CommandId::SelectNext, "Select next", |w, _| select_neighbour(w, 1))
        .keys(&[key(Key::CloseBracket)]);

pub static SELECT_PREVIOUS: Command =
    Command::new(CommandId::SelectPrevious, "Select previous", |w, _| select_neighbour(w, -1))
        .keys(&[key(Key::OpenBracket)]);

fn select_neighbour(window: &mut Window, step: isize) {
    let editor = &mut window.workspace.editor;
    let all: Vec<_> = elements(editor.page()).collect();
    let current = all.iter().position(|element| editor.selection().contains(element));
    let next = current.map_or(0, |i| (i as isize + step).rem_euclid(all.len() as isize) as usize);
    if let Some(&element) = all.get(next) {
        editor.select([element]);
        window.workspace.canvas.reveal(element);
    }
}

pub static DECLARATIONS: Command =
    Command::new(CommandId::Declarations, "Declarations", |window, _| {
        let workspace = &mut window.workspace;
        let end = workspace.editor.net().declarations.len();
        workspace.dock.open(Tab::Declarations);
        workspace.declarations.focus(end..end);
    })
    .keys(&[key(Key::D)]);

pub static ESCAPE: Command = Command::new(CommandId::Cancel, "Cancel", |window, _| {
    if !window.workspace.canvas.cancel_layout() {
        window.workspace.editor.escape();
    }
})
.keys(&[key(Key::Escape)]);

macro_rules! tool {
    ($id:ident, $label:literal, $tool:ident, $key:ident, $icon:ident) => {
        Command::new(CommandId::$id, $label, |window, _| {
            window.workspace.set_mode(Mode::Draw);
            window.workspace.editor.set_tool(Tool::$tool);
        })
        .keys(&[key(Key::$key)])
        .icon(icons::$icon)
        .ticked(|window, _| is_drawing(window) && window.workspace.editor.tool() == Tool::$tool)
    };
}

static SELECT_TOOL: Command = tool!(SelectTool, "Select tool", Select, V, SELECT);
static PLACE_TOOL: Command = tool!(PlaceTool, "Place tool", Place, P, PLACE);
static TRANSITION_TOOL: Command =
    tool!(TransitionTool, "Transition tool", Transition, T, TRANSITION);
static ARC_TOOL: Command = tool!(ArcTool, "Arc tool", Arc, A, ARC);
static TOKEN_TOOL: Command = tool!(TokenTool, "Token tool", Token, K, TOKEN);
static NOTE_TOOL: Command = tool!(NoteTool, "Note tool", Note, O, NOTE);
static FRAME_TOOL: Command = tool!(FrameTool, "Frame tool", Frame, G, FRAME);
pub static TOOLS: &[&Command] =
    &[&SELECT_TOOL, &PLACE_TOOL, &TRANSITION_TOOL, &ARC_TOOL, &TOKEN_TOOL, &NOTE_TOOL, &FRAME_TOOL];

macro_rules! nudge {
    ($id:ident, $label:literal, $key:ident, $x:expr, $y:expr) => {
        Command::new(CommandId::$id, $label, |window, ctx| {
            let step = if ctx.input(|input| input.modifiers.alt) { 1.0 } else { GRID };
            window.workspace.editor.nudge_selection(Point::new($x, $y) * step);
        })
        .keys(&[key(Key::$key)])
        .when(has_selection)
    };
}

static LEFT: Command = nudge!(NudgeLeft, "Nudge left", ArrowLeft, -1.0, 0.0);
static RIGHT: Command = nudge!(NudgeRight, "Nudge right", ArrowRight, 1.0, 0.0);
static UP: Command = nudge!(NudgeUp, "Nudge up", ArrowUp, 0.0, -1.0);
static DOWN: Command = nudge!(NudgeDown, "Nudge down", ArrowDown, 0.0, 1.0);
pub static NUDGES: &[&Command] = &[&LEFT, &RIGHT, &UP, &DOWN];
