//! The File menu.

use egui::{Key, KeyboardShortcut, Modifiers};

use super::{Command, ctrl, ctrl_shift};
use crate::app::context::CommandId;
use crate::app::icons;
use crate::app::shell::file_flow::Request;
use crate::app::shell::{Dialog, Screen, Window};

pub static NEW: Command =
    Command::new(CommandId::NewNet, "New net", |window, _| window.request(Request::New))
        .keys(&[ctrl(Key::N)])
        .anywhere()
        .while_typing();

pub static OPEN: Command =
    Command::new(CommandId::Open, "Open…", |window, _| window.request(Request::Open))
        .keys(&[ctrl(Key::O)])
        .anywhere()
        .while_typing();

pub static RECOVER: Command =
    Command::new(CommandId::RecoverUnsavedWork, "Recover unsaved work…", |w, _| {
        w.request(Request::Recover)
    })
    .anywhere();

pub static EXAMPLES: Command = Command::new(CommandId::Examples, "Examples", |window, _| {
    window.workspace.editor.cancel_gesture();
    window.screen = Screen::Welcome;
})
.keys(&[ctrl(Key::E)])
.icon(icons::HOME);

pub static BACK: Command =
    Command::new(CommandId::BackToNet, "Back to the net", |w, _| w.screen = Screen::Workspace)
        .when(|window| window.screen == Screen::Welcome && window.workspace.origin.is_some())
        .anywhere();

pub static SAVE: Command =
    Command::new(CommandId::Save, "Save", |window, _| window.request(Request::Save))
        .keys(&[ctrl(Key::S)])
        .while_typing();

pub static SAVE_AS: Command =
    Command::new(CommandId::SaveAs, "Save as…", |w, _| w.request(Request::SaveAs))
        .keys(&[ctrl_shift(Key::S)])
        .while_typing();

pub static EXPORT: Command = Command::new(CommandId::Export, "Export…", |window, _| {
    window.workspace.editor.cancel_gesture();
    window.workspace.play.pause();
    window.dialog = Some(Dialog::ExportNet);
})
.keys(&[ctrl_shift(Key::E)])
.while_typing();

pub static SLIDES: Command =
    Command::new(CommandId::ExportRunAsSlides, "Export run as slides…", |window, _| {
        window.workspace.editor.cancel_gesture();
        window.workspace.play.pause();
        window.slides.reset();
        window.dialog = Some(Dialog::ExportSlides);
    });

// These take Ctrl on a Mac too, where Cmd+Tab belongs to the system.
pub static NEXT_TAB: Command =
    Command::new(CommandId::NextTab, "Next tab", |window, _| window.cycle_tabs(1))
        .keys(&[KeyboardShortcut::new(Modifiers::CTRL, Key::Tab)])
        .when(can_switch_tabs)
        .while_typing();

pub static PREVIOUS_TAB: Command =
    Command::new(CommandId::PreviousTab, "Previous tab", |window, _| window.cycle_tabs(-1))
        .keys(&[KeyboardShortcut::new(Modifiers::CTRL.plus(Modifiers::SHIFT), Key::Tab)])
        .when(can_switch_tabs)
        .while_typing();

pub static CLOSE: Command = Command::new(CommandId::CloseNet, "Close the net", |w, _| {
    w.request(Request::Close(w.workspace.serial))
})
.keys(&[ctrl(Key::W)])
.while_typing();

pub static QUIT: Command =
    Command::new(CommandId::Quit, "Quit", |window, _| window.request(Request::Quit))
        .keys(&[ctrl(Key::Q)])
        .anywhere()
        .while_typing();

fn can_switch_tabs(window: &Window) -> bool {
    !window.hidden.is_empty() && !window.files.is_busy()
}
