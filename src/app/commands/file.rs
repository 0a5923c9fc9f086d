use egui::Key;

use super::{Command, ctrl, ctrl_shift};
use crate::app::files::Request;
use crate::app::{Screen, icons};

pub static NEW: Command = Command::new("New net", |window, _| window.files.request(Request::New))
    .keys(&[ctrl(Key::N)])
    .anywhere()
    .while_typing();

pub static OPEN: Command = Command::new("Open…", |window, _| window.files.request(Request::Open))
    .keys(&[ctrl(Key::O)])
    .anywhere()
    .while_typing();

pub static RECOVER: Command =
    Command::new("Recover unsaved work…", |w, _| w.files.request(Request::Recover)).anywhere();

pub static EXAMPLES: Command = Command::new("Examples", |window, _| {
    window.workspace.editor.cancel_gesture();
    window.screen = Screen::Welcome;
})
.keys(&[ctrl(Key::E)])
.icon(icons::HOME);

pub static BACK: Command = Command::new("Back to the net", |w, _| w.screen = Screen::Workspace)
    .when(|window| window.screen == Screen::Welcome && window.workspace.origin.is_some())
    .anywhere();

pub static SAVE: Command = Command::new("Save", |window, _| window.files.request(Request::Save))
    .keys(&[ctrl(Key::S)])
    .while_typing();

pub static SAVE_AS: Command = Command::new("Save as…", |w, _| w.files.request(Request::SaveAs))
    .keys(&[ctrl_shift(Key::S)])
    .while_typing();

pub static EXPORT: Command = Command::new("Export…", |window, _| {
    window.workspace.editor.cancel_gesture();
    window.workspace.play.pause();
    window.exporter.open();
})
.keys(&[ctrl_shift(Key::E)])
.while_typing();

pub static SLIDES: Command = Command::new("Export run as slides…", |window, _| {
    window.workspace.editor.cancel_gesture();
    window.workspace.play.pause();
    window.slides.open();
});

pub static QUIT: Command = Command::new("Quit", |window, _| window.files.request(Request::Quit))
    .keys(&[ctrl(Key::Q)])
    .anywhere()
    .while_typing();
