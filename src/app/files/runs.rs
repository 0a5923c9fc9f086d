//! Saving a run, and opening one.

use std::path::Path;

use super::{Files, Origin, is_file_of};
use crate::app::classroom::Showing;
use crate::app::notices::Notices;
use crate::app::workspace::{Mode, Workspace};
use crate::formats::run::{self, SavedRun};
use crate::formats::{self, FileError};
use crate::net::Net;
use crate::playback::Player;

impl Files {
    pub(super) fn write_run(&mut self, path: &Path, workspace: &Workspace, notices: &mut Notices) {
        if is_file_of(workspace, path) {
            return notices.error("Not saved. That is the net’s own file: choose another name.");
        }
        let Some(saved) = workspace.play.player().and_then(Player::saved) else {
            return notices.error("Not saved. There is no run, since the net could not start.");
        };
        let text = run::to_text(workspace.editor.document().settled(), saved);
        match text.and_then(|text| formats::write_atomically(path, text.as_bytes())) {
            Ok(()) => {
                self.remember_folder(path);
                let name = path.file_name().unwrap_or_default().display();
                notices.inform(format!("Saved the run as {name}"));
            }
            Err(error) => notices.error(format!("Not saved. {error}")),
        }
    }

    /// The net gets no file, so that Save cannot write it over the run.
    pub(super) fn load_run(
        &mut self,
        path: &Path,
        opened: Result<(Net, SavedRun), FileError>,
        notices: &mut Notices,
    ) -> Option<Workspace> {
        let (net, saved) = opened.map_err(|error| notices.error(error.to_string())).ok()?;
        notices.clear();
        self.remember_folder(path);
        let mut workspace = Workspace::new(net, Origin::Nowhere, Vec::new());
        // The exercises would otherwise take the canvas from the run.
        workspace.show_classroom(Showing::Nothing);
        workspace.set_mode(Mode::Play);
        workspace.play.replay(saved);
        Some(workspace)
    }
}
