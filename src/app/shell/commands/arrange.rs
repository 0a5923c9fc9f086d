//! The Arrange menu.

use egui::{Key, KeyboardShortcut, Modifiers};

use super::{Command, ctrl, edit, key};
use crate::app::context::CommandId;
use crate::app::icons::{Icon, Pen};
use crate::app::shell::Window;
use crate::editor::{Axis, Side};
use crate::net::Element;

pub static MENU: &[&[&Command]] =
    &[ALIGN, DISTRIBUTE, &[&edit::ROTATE, &ROTATE_45], ARC_SHAPE, &[&edit::RESET_LABELS, &LAY_OUT]];

pub static ALIGN: &[&Command] = &[&LEFT, &COLUMN, &RIGHT, &TOP, &ROW, &BOTTOM];
pub static DISTRIBUTE: &[&Command] = &[&ACROSS, &DOWN];
pub static ARC_SHAPE: &[&Command] = &[&CURVE, &STRAIGHTEN];

const fn alt(key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(Modifiers::ALT, key)
}

fn has_movable(window: &Window, min_count: usize) -> bool {
    let editor = &window.workspace.editor;
    let several = edit::is_drawing(window) && editor.selection().len() > 1;
    several && editor.movable_selection().take(min_count).count() == min_count
}

macro_rules! align {
    ($id:ident, $label:literal, $key:ident, $axis:ident, $side:ident) => {
        Command::new(CommandId::$id, $label, |w, _| {
            w.workspace.editor.align_selection(Axis::$axis, Side::$side)
        })
        .keys(&[alt(Key::$key)])
        .icon(Icon(|pen| draw_align_icon(pen, Axis::$axis, Side::$side)))
        .when(|window| has_movable(window, 2))
    };
}

static LEFT: Command = align!(AlignLeft, "Align left", A, X, Start);
static COLUMN: Command = align!(AlignInColumn, "Align in a column", H, X, Middle);
static RIGHT: Command = align!(AlignRight, "Align right", D, X, End);
static TOP: Command = align!(AlignTop, "Align top", W, Y, Start);
static ROW: Command = align!(AlignInRow, "Align in a row", V, Y, Middle);
static BOTTOM: Command = align!(AlignBottom, "Align bottom", S, Y, End);

macro_rules! distribute {
    ($id:ident, $label:literal, $key:ident, $axis:ident) => {
        Command::new(CommandId::$id, $label, |w, _| {
            w.workspace.editor.distribute_selection(Axis::$axis)
        })
        .keys(&[alt(Key::$key)])
        .icon(Icon(|pen| draw_distribute_icon(pen, Axis::$axis)))
        .when(|window| has_movable(window, 3))
    };
}

static ACROSS: Command = distribute!(DistributeAcross, "Distribute across", X, X);
static DOWN: Command = distribute!(DistributeDown, "Distribute down", Y, Y);

pub static ROTATE_45: Command =
    Command::new(CommandId::RotateBy45, "Rotate by 45°", |window, _| {
        window.workspace.editor.rotate_selection(45)
    })
    .keys(&[alt(Key::R)])
    .when(|window| edit::any_selected(window, |element| matches!(element, Element::Transition(_))));

pub static CURVE: Command =
    Command::new(CommandId::Curved, "Curved", |w, _| w.workspace.editor.toggle_curves())
        .keys(&[key(Key::C)])
        .icon(Icon(|pen| {
            pen.arc((13.0, 13.0), 10.0, 180.0, 270.0);
            draw_ends(pen);
        }))
        .ticked(|window, _| window.workspace.editor.selection_is_curved())
        .when(|window| edit::any_selected(window, |element| matches!(element, Element::Arc(_))));

pub static STRAIGHTEN: Command = Command::new(CommandId::Straighten, "Straighten", |window, _| {
    window.workspace.editor.straighten_selection()
})
.keys(&[alt(Key::C)])
.icon(Icon(|pen| {
    pen.line(&[(3.0, 13.0), (13.0, 3.0)]);
    draw_ends(pen);
}))
.when(|window| {
    let arcs = &window.workspace.editor.page().arcs;
    edit::any_selected(window, |element| match element {
        Element::Arc(id) => arcs.get(id).is_some_and(|arc| !arc.bends.is_empty()),
        _ => false,
    })
});

pub static LAY_OUT: Command =
    Command::new(CommandId::LayOutAutomatically, "Lay out automatically", |window, ctx| {
        let workspace = &mut window.workspace;
        workspace.canvas.lay_out(ctx, &mut workspace.editor);
    })
    .keys(&[ctrl(Key::L)])
    .when(|window| {
        edit::is_drawing(window) && window.workspace.editor.page().names().next().is_some()
    });

fn draw_ends(pen: &Pen) {
    pen.dot((3.0, 13.0), 1.8);
    pen.dot((13.0, 3.0), 1.8);
}

fn point(axis: Axis, along: f32, across: f32) -> (f32, f32) {
    if axis == Axis::X { (along, across) } else { (across, along) }
}

fn draw_align_icon(pen: &Pen, axis: Axis, side: Side) {
    let (guide, fraction) = match side {
        Side::Start => (1.5, 0.0),
        Side::Middle => (8.0, 0.5),
        Side::End => (14.5, 1.0),
    };
    pen.line(&[point(axis, guide, 1.0), point(axis, guide, 15.0)]);
    for (top, length) in [(3.5, 10.0), (9.5, 6.0)] {
        let start = 3.5 + (9.0 - length) * fraction;
        pen.block(point(axis, start, top), point(axis, start + length, top + 3.0));
    }
}

fn draw_distribute_icon(pen: &Pen, axis: Axis) {
    for guide in [2.0, 14.0] {
        pen.line(&[point(axis, guide, 2.0), point(axis, guide, 14.0)]);
    }
    pen.block(point(axis, 6.5, 4.0), point(axis, 9.5, 12.0));
}
