//! Writing nets, runs, handouts and exports in the background. Each is written as it was when the
//! user asked, whatever is edited meanwhile.

use std::path::{Path, PathBuf};

use egui::Context;

use super::{Completion, Step, completion, failure};
use crate::app::classroom::handouts;
use crate::app::context::FileFingerprint;
use crate::app::context::export::Export;
use crate::app::files::{FileWatcher, Origin, Purpose, native_extension, with_extension};
use crate::app::shell::Window;
use crate::app::shell::workspace::Workspace;
use crate::app::widgets::waker;
use crate::formats::{self, FileError};
use crate::lesson;
use crate::net::Net;
use crate::playback::Player;
use crate::task::Task;

const NOT_SAVED: &str = "Not saved.";
const NOT_HANDED_OUT: &str = "Not handed out.";
const NOT_EXPORTED: &str = "Not exported.";

/// Starts writing. `prefix` begins the message about a failure.
fn start(
    ctx: &Context,
    prefix: &'static str,
    write: impl FnOnce() -> Result<Completion, FileError> + Send + 'static,
) -> Step {
    Step::Writing(Task::spawn(waker(ctx), move |_| {
        write().unwrap_or_else(|error| failure(format!("{prefix} {error}")))
    }))
}

fn file_name(path: &Path) -> impl std::fmt::Display {
    path.file_name().unwrap_or_default().display()
}

/// Whether saving in place would put a student's work into a blank handout.
fn would_fill_handout(workspace: &Workspace) -> bool {
    workspace.is_blank_handout && !lesson::is_blank_handout(workspace.editor.net())
}

impl Window {
    pub(super) fn save(&mut self, ctx: &Context) -> Step {
        match &self.workspace.origin {
            Some(Origin::File(path)) if !would_fill_handout(&self.workspace) => {
                self.write_net(ctx, path.clone(), self.workspace.watcher.known())
            }
            _ => self.save_as(),
        }
    }

    pub(super) fn save_as(&self) -> Step {
        let extension = native_extension();
        let suffix = match &self.workspace.origin {
            _ if would_fill_handout(&self.workspace) => "-your-name",
            Some(Origin::Import(path)) if with_extension(path, extension) == *path => "-imported",
            _ => "",
        };
        let name = format!("{}{suffix}.{extension}", self.workspace.file_stem());
        Step::Choose(Purpose::Save { name })
    }

    /// Writes to a file that the user has chosen, or asks for another if an open net needs it.
    pub(super) fn write(&mut self, ctx: &Context, path: PathBuf, purpose: Purpose) -> Step {
        if let Some(reason) = self.reason_not_to_overwrite(&path, &purpose) {
            let prefix = match purpose {
                Purpose::HandOut { .. } => NOT_HANDED_OUT,
                Purpose::Export { .. } => NOT_EXPORTED,
                _ => NOT_SAVED,
            };
            self.notices.error(format!("{prefix} {reason}: choose another name."));
            return Step::Choose(purpose);
        }
        self.files.remember_folder(&path);
        match purpose {
            Purpose::HandOut { .. } => self.write_handout(ctx, path),
            Purpose::SaveRun { .. } => self.write_run(ctx, path),
            Purpose::Export { export, .. } => write_export(ctx, path, export),
            _ => self.write_net(ctx, path, None),
        }
    }

    fn reason_not_to_overwrite(&self, path: &Path, purpose: &Purpose) -> Option<&'static str> {
        if !self.workspace.has_file(path) {
            return self.tab_of_file(path).map(|_| "That file is open in another tab");
        }
        match (purpose, &self.workspace.origin) {
            (Purpose::Save { .. }, Some(Origin::Import(_))) => {
                Some("An imported file is never overwritten")
            }
            (Purpose::Save { .. }, _) => None,
            (Purpose::HandOut { .. }, _) => Some("That is your own copy"),
            _ => Some("That is the net’s own file"),
        }
    }

    /// Saves the net on the screen. If the file is `expected` to hold something but holds something
    /// else, it is left alone and the user is asked.
    fn write_net(
        &mut self,
        ctx: &Context,
        path: PathBuf,
        expected: Option<FileFingerprint>,
    ) -> Step {
        self.notices.clear();
        let serial = self.workspace.serial;
        let net = self.workspace.editor.document().committed().clone();
        start(ctx, NOT_SAVED, move || {
            if let Some(expected) = expected {
                let found = FileFingerprint::of(&path);
                if found != expected && found != FileFingerprint::Missing {
                    return Ok(completion(move |window| {
                        window.show_tab(serial);
                        window.workspace.watcher.stop_save(found);
                    }));
                }
            }
            formats::save(&net, &path)?;
            let on_disk = FileFingerprint::of(&path);
            Ok(completion(move |window| window.record_save(serial, &net, path, on_disk)))
        })
    }

    fn record_save(&mut self, serial: u64, saved: &Net, path: PathBuf, on_disk: FileFingerprint) {
        self.files.remember_folder(&path);
        let Some(tab) = self.tab_mut(serial) else { return };
        if tab.editor.document().committed() == saved {
            tab.editor.mark_saved();
        } else {
            tab.editor.mark_unsaved();
        }
        tab.watcher = FileWatcher::new(Some(on_disk));
        tab.is_blank_handout =
            tab.is_blank_handout && tab.has_file(&path) && lesson::is_blank_handout(saved);
        tab.origin = Some(Origin::File(path));
        let title = tab.title();
        self.notices.inform(format!("Saved {title}"));
        if let Some(request) = self.files.after_saving.take() {
            self.files.step = Step::Requested(request);
        }
    }

    fn write_handout(&self, ctx: &Context, path: PathBuf) -> Step {
        let serial = self.workspace.serial;
        let net = self.workspace.editor.net().clone();
        start(ctx, NOT_HANDED_OUT, move || {
            formats::save(&lesson::hand_out(&net), &path)?;
            Ok(completion(move |window| {
                let Some(tab) = window.tab_mut(serial) else { return };
                handouts::record(&mut tab.editor, &net);
                let advice = if tab.has_unsaved_work() {
                    ". Now save your own copy, so that it remembers this version."
                } else {
                    ""
                };
                window.notices.inform(format!("Handed out as {}{advice}", file_name(&path)));
            }))
        })
    }

    fn write_run(&mut self, ctx: &Context, path: PathBuf) -> Step {
        let Some(run) = self.workspace.play.player().and_then(Player::saved) else {
            self.notices.error("Not saved. There is no run, since the net could not start.");
            return Step::Idle;
        };
        let net = self.workspace.editor.document().committed().clone();
        start(ctx, NOT_SAVED, move || {
            formats::write_atomically(&path, formats::run::to_text(&net, run)?.as_bytes())?;
            Ok(success(format!("Saved the run as {}", file_name(&path))))
        })
    }
}

fn write_export(ctx: &Context, path: PathBuf, export: Export) -> Step {
    start(ctx, NOT_EXPORTED, move || {
        formats::write_atomically(&path, &(export.render)()?)?;
        Ok(success(format!("Exported {}", file_name(&path))))
    })
}

fn success(message: String) -> Completion {
    completion(move |window| window.notices.inform(message))
}
