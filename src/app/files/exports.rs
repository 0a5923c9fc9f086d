//! Saving a table, a picture or a handout.

use std::path::Path;

use super::{Files, Purpose, hyphenated, is_file_of};
use crate::app::classroom::handouts;
use crate::app::export::Export;
use crate::app::notices::Notices;
use crate::app::workspace::Workspace;
use crate::formats;
use crate::lesson;

pub(super) fn purpose(export: Export, workspace: &Workspace) -> Purpose {
    let title: String = hyphenated(&export.title).chars().take(48).collect();
    let name = format!("{}-{title}", workspace.file_stem());
    Purpose::Export { name: format!("{}.{}", name.trim_matches('-'), export.extension), export }
}

impl Files {
    pub(super) fn write_handout(
        &mut self,
        path: &Path,
        workspace: &mut Workspace,
        notices: &mut Notices,
    ) {
        if is_file_of(workspace, path) {
            return notices.error("Not handed out. That is your own copy: choose another name.");
        }
        if let Err(error) = formats::save(&lesson::hand_out(workspace.editor.net()), path) {
            return notices.error(format!("Not handed out. {error}"));
        }
        self.remember_folder(path);
        handouts::record(&mut workspace.editor);
        let name = path.file_name().unwrap_or_default().display();
        notices.inform(if workspace.has_unsaved_work() {
            format!(
                "Handed out as {name}. Now save your own copy, so that it remembers this version."
            )
        } else {
            format!("Handed out as {name}")
        });
    }

    pub(super) fn write_export(
        &mut self,
        path: &Path,
        export: &Export,
        workspace: &Workspace,
        notices: &mut Notices,
    ) {
        if is_file_of(workspace, path) {
            return notices.error("Not exported. That is the net’s own file: choose another name.");
        }
        let bytes = export.bytes.as_deref().map_err(ToString::to_string);
        match bytes.and_then(|b| formats::write_atomically(path, b).map_err(|e| e.to_string())) {
            Ok(()) => {
                self.remember_folder(path);
                let name = path.file_name().unwrap_or_default().display();
                notices.inform(format!("Exported {name}"));
            }
            Err(error) => notices.error(format!("Not exported. {error}")),
        }
    }
}
