//! Reading nets and runs in the background, and restoring recovered work.

use std::path::PathBuf;
use std::sync::Arc;

use egui::Context;

use super::{Completion, Request, Step, completion, failure};
use crate::app::classroom::Showing;
use crate::app::context::{FileFingerprint, Mode};
use crate::app::files::recovery::{RecoveryFile, UnsavedNet};
use crate::app::files::{FileWatcher, Origin};
use crate::app::shell::Window;
use crate::app::shell::workspace::Workspace;
use crate::app::widgets::waker;
use crate::drawing::layout;
use crate::formats::{self, Format, Opened};
use crate::lesson;
use crate::task::{Progress, Task};

/// The result of reading a file. An error is shown to the user.
type ReadResult = Result<Completion, Box<dyn std::error::Error>>;

/// Starts reading. `prefix` begins the message about a failure.
fn start(
    ctx: &Context,
    prefix: &'static str,
    read: impl FnOnce(&Progress) -> ReadResult + Send + 'static,
) -> Step {
    let task = Task::spawn(waker(ctx), move |progress| {
        read(progress).unwrap_or_else(|error| failure(format!("{prefix}{error}")))
    });
    Step::Reading(task, ctx.time())
}

impl Window {
    /// Opens a file in a new tab, or shows the tab that has it.
    pub(super) fn load(&mut self, ctx: &Context, path: PathBuf) -> Step {
        if let Some(serial) = self.tab_of_file(&path) {
            self.show_tab(serial);
            return Step::Idle;
        }
        // Clearing the notices afterwards would lose those that are raised meanwhile.
        self.notices.clear();
        start(ctx, "", move |progress| {
            if let Some(opened) = formats::run::open(&path) {
                let (mut net, saved) = opened?;
                layout::try_complete(&mut net, progress)?;
                return Ok(completion(move |window| {
                    window.files.remember_folder(&path);
                    // The net gets no file, so that Save cannot write it over the run.
                    let mut workspace = Workspace::new(net, Origin::Nowhere, Vec::new());
                    // The exercises would otherwise take the canvas from the run.
                    workspace.show_classroom(Showing::Nothing);
                    workspace.set_mode(Mode::Play);
                    workspace.play.replay(saved);
                    window.open_tab(workspace);
                }));
            }
            // This comes first, so that a change during the reading is noticed later.
            let on_disk = FileFingerprint::of(&path);
            let mut opened = formats::open(&path)?;
            let is_blank_handout = lesson::is_blank_handout(&opened.net);
            layout::try_complete(&mut opened.net, progress)?;
            Ok(completion(move |window| {
                window.open_file(path, opened, on_disk);
                window.workspace.is_blank_handout = is_blank_handout;
            }))
        })
    }

    fn open_file(&mut self, path: PathBuf, opened: Opened, on_disk: FileFingerprint) {
        self.files.remember_folder(&path);
        let origin = if opened.format == Format::Native {
            Origin::File(path)
        } else {
            let format = opened.format.name();
            self.notices.inform(format!("Imported from {format}. Saving makes a new file."));
            Origin::Import(path)
        };
        let mut workspace = Workspace::new(opened.net, origin, opened.omissions);
        workspace.watcher = FileWatcher::new(Some(on_disk));
        self.open_tab(workspace);
    }

    /// Replaces the net on the screen with what its file holds now, as one undo step.
    pub(super) fn reload(&mut self, ctx: &Context) -> Step {
        let Some(Origin::File(path)) = self.workspace.origin.clone() else { return Step::Idle };
        let serial = self.workspace.serial;
        self.notices.clear();
        start(ctx, "Not reloaded. ", move |progress| {
            let on_disk = FileFingerprint::of(&path);
            let mut opened = formats::open(&path)?;
            layout::try_complete(&mut opened.net, progress)?;
            Ok(completion(move |window| {
                // A file that another tool has taken over is an import like any other.
                if opened.format != Format::Native {
                    window.open_file(path, opened, on_disk);
                    window.files.step = Step::Requested(Request::Close(serial));
                } else if let Some(tab) = window.tab_mut(serial) {
                    tab.editor.reload(opened.net);
                    tab.watcher = FileWatcher::new(Some(on_disk));
                    let title = tab.title();
                    window.notices.inform(format!("Reloaded {title}. Undo brings yours back."));
                }
            }))
        })
    }

    /// Opens recovered work. It replaces a tab that has the same file and nothing to lose.
    pub(super) fn restore(&mut self, ctx: &Context, work: UnsavedNet, slot: Arc<RecoveryFile>) {
        let path = work.header.origin.path();
        let replaced = path
            .and_then(|path| self.find_tab(|tab| tab.has_file(path) && !tab.has_unsaved_work()));
        let mut workspace = Workspace::new(work.net, work.header.origin, Vec::new());
        workspace.watcher = FileWatcher::new(work.header.on_disk);
        workspace.editor.mark_unsaved();
        self.files.recovery.adopt(ctx, workspace.serial, slot);
        workspace.check_file();
        self.open_tab(workspace);
        if let Some(serial) = replaced {
            self.close_tab(serial);
        }
        self.notices.clear();
        self.notices.inform("Restored. These changes have not been saved yet.");
    }
}
