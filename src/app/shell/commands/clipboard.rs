//! Cut, copy, paste and duplicate. The clipboard holds a net in Tokenplay's own format.

use egui::{Context, Event, Key, ViewportCommand};

use super::{Command, context, ctrl, edit};
use crate::app::context::{CommandId, Keyboard};
use crate::app::shell::{Screen, Window};
use crate::editor::{Tool, content_centre, elements};
use crate::formats::{self, Opened};
use crate::net::Element;

/// The longest pasted text that becomes a note. Longer text was hardly meant as one.
const MAX_NOTE_CHARS: usize = 2000;

fn can_copy(window: &Window) -> bool {
    window.workspace.editor.selection().iter().any(|each| !matches!(each, Element::Arc(_)))
}

fn can_cut(window: &Window) -> bool {
    edit::is_drawing(window) && can_copy(window)
}

pub static CUT: Command = Command::new(CommandId::Cut, "Cut", |window, ctx| {
    copy(window, ctx);
    window.workspace.editor.delete_selection();
})
.keys(&[ctrl(Key::X)])
.when(can_cut);

pub static COPY: Command =
    Command::new(CommandId::Copy, "Copy", copy).keys(&[ctrl(Key::C)]).when(can_copy);

/// Requests the clipboard's text, which arrives as an event in a later frame.
pub static PASTE: Command = Command::new(CommandId::Paste, "Paste", |window, ctx| {
    window.paste_at = window.context_menu.position();
    ctx.send_viewport_cmd(ViewportCommand::RequestPaste);
})
.keys(&[ctrl(Key::V)])
.when(edit::is_drawing);

pub static DUPLICATE: Command = Command::new(CommandId::Duplicate, "Duplicate", |window, _| {
    window.workspace.editor.duplicate_selection()
})
.keys(&[ctrl(Key::D)])
.when(can_cut);

fn copy(window: &mut Window, ctx: &Context) {
    if let Some(fragment) = window.workspace.editor.fragment() {
        ctx.copy_text(formats::to_ron(&fragment));
    }
}

/// Handles the events that the system sends for the clipboard's keys, except in a text field.
pub(in crate::app) fn handle_events(window: &mut Window, ctx: &Context) {
    if window.screen != Screen::Workspace || window.keyboard == Keyboard::Text {
        return;
    }
    let wanted = |event: &&Event| matches!(event, Event::Cut | Event::Copy | Event::Paste(_));
    let events: Vec<_> = ctx.input(|input| input.events.iter().filter(wanted).cloned().collect());
    for event in events {
        match event {
            Event::Paste(text) => paste(window, ctx, &text),
            _ if window.workspace.editor.selection().is_empty() => {}
            _ if !can_copy(window) => {
                window.notices.inform("An arc is copied with its ends. Select those too.");
            }
            Event::Cut => CUT.run(window, ctx),
            _ => COPY.run(window, ctx),
        }
    }
}

fn paste(window: &mut Window, ctx: &Context, text: &str) {
    if !edit::is_drawing(window) {
        return window.notices.inform("Switch to Draw to paste.");
    }
    let camera = *window.workspace.canvas.camera();
    let pointer = context::pointer_on_canvas(window, ctx).map(|at| camera.in_drawing(at));
    let at = window.paste_at.take().or(pointer);
    let centre = camera.in_drawing(camera.viewport.center());
    let (editor, notices) = (&mut window.workspace.editor, &mut window.notices);
    if !formats::is_net(text) {
        return match text.trim().chars().count() {
            1..=MAX_NOTE_CHARS => {
                editor.paste_note(text.trim(), at.unwrap_or(centre));
                notices.inform("The clipboard held no net, so its text became a note.");
            }
            _ => notices.inform("Nothing was pasted: the clipboard holds no net."),
        };
    }
    let Opened { net, omissions, .. } = match formats::read(text.as_bytes()) {
        Ok(opened) => opened,
        Err(error) => return notices.error(format!("Nothing was pasted. {error}")),
    };
    if elements(&net.top).next().is_none() {
        return notices.inform("Nothing was pasted: the net on the clipboard is empty.");
    }
    let in_view =
        content_centre(&net.top).is_some_and(|at| camera.viewport.contains(camera.on_screen(at)));
    let has_observers =
        !(net.monitors.is_empty() && net.measures.is_empty() && net.studies.is_empty());
    let clashes = editor.paste(net, at.or((!in_view).then_some(centre)));
    editor.set_tool(Tool::Select);
    if !clashes.is_empty() {
        notices.error(clashes.iter().map(ToString::to_string).collect::<Vec<_>>().join("\n"));
    }
    if has_observers {
        notices.inform("Monitors, measures and studies are not pasted.");
    }
    if !omissions.is_empty() {
        notices.inform("Some of that net could not be pasted. Open it as a file to see what.");
    }
    let geometry = editor.geometry();
    let mut drawn = editor.selection().iter().filter_map(|element| geometry.rect(*element));
    if drawn.any(|rect| !camera.viewport.intersects(camera.rect_on_screen(rect))) {
        window.workspace.canvas.fit();
    }
}
