//! Crash recovery: a copy of each open net is on disk for exactly as long as it has unsaved changes.

mod offer;
mod store;
mod writer;

pub use offer::{RestoreChoice, RestoreDialog};
pub use store::{Header, RecoveryFile, UnsavedNet};

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};

use egui::Context;

use super::Origin;
use crate::app::context::FileFingerprint;
use crate::app::widgets::Notices;
use crate::editor::Document;
use writer::{Writer, WriterCommand};

pub struct Recovery {
    /// The folder of the recovery files, or `None` for a user who has no home folder.
    folder: Option<PathBuf>,
    /// The copies, by workspace serial number. Each is created on the workspace's first edit.
    copies: BTreeMap<u64, RecoveryCopy>,
    errors: (Sender<String>, Receiver<String>),
    cannot_start: bool,
}

/// The data from which the recovery copy of one open net is made.
pub struct OpenNet<'a> {
    pub serial: u64,
    pub document: &'a Document,
    pub title: String,
    pub origin: Option<&'a Origin>,
    pub on_disk: Option<FileFingerprint>,
    pub is_unsaved: bool,
}

struct RecoveryCopy {
    writer: Writer,
    /// The state that was last sent to the writer.
    sent: Sent,
}

#[derive(Clone, Copy, PartialEq)]
enum Sent {
    Nothing,
    Revision(u64, Option<FileFingerprint>),
    /// The file of restored work, which has not been written again yet.
    Adopted,
}

impl Recovery {
    pub fn default_folder() -> Option<PathBuf> {
        let folders = directories::ProjectDirs::from("", "", "Tokenplay")?;
        Some(folders.data_local_dir().join("recovery"))
    }

    pub fn new(folder: Option<PathBuf>) -> Self {
        Self { folder, copies: BTreeMap::new(), errors: channel(), cannot_start: false }
    }

    /// Returns a dialog for the work that earlier windows left unsaved, if there is any.
    pub fn offer(&self, notices: &mut Notices) -> Option<RestoreDialog> {
        let folder = self.folder.as_deref()?;
        let (found, last_error) = store::abandoned(folder);
        if let Some(error) = last_error {
            let folder = folder.display();
            notices.error(format!("Unsaved work could not be looked for in {folder}: {error}."));
        }
        RestoreDialog::new(found)
    }

    /// Brings the copies of the `open` nets up to date, and deletes those of closed ones.
    pub fn update(&mut self, ctx: &Context, open: &[OpenNet]) {
        self.copies.retain(|serial, copy| {
            let is_open = open.iter().any(|net| net.serial == *serial);
            if !is_open {
                copy.writer.send(WriterCommand::Delete);
            }
            is_open
        });
        for net in open {
            // A drag is copied only when it ends.
            if !net.document.is_previewing() {
                self.update_copy(ctx, net);
            }
        }
    }

    fn update_copy(&mut self, ctx: &Context, net: &OpenNet) {
        let on_disk = net.on_disk;
        let now = if net.is_unsaved {
            Sent::Revision(net.document.revision(), on_disk)
        } else {
            Sent::Nothing
        };
        if now == self.copies.get(&net.serial).map_or(Sent::Nothing, |copy| copy.sent) {
            return;
        }
        let command = if now == Sent::Nothing {
            WriterCommand::Delete
        } else {
            let origin = net.origin.map_or(Origin::Nowhere, Origin::absolute);
            let header = Header { title: net.title.clone(), origin, on_disk };
            WriterCommand::Write(Box::new(UnsavedNet { header, net: net.document.net().clone() }))
        };
        self.send(ctx, net.serial, command, now);
    }

    /// Hands the file of restored work to a workspace, so that the work always has a recovery copy.
    pub fn adopt(&mut self, ctx: &Context, serial: u64, slot: Arc<RecoveryFile>) {
        self.send(ctx, serial, WriterCommand::Adopt(slot), Sent::Adopted);
    }

    pub fn report_errors(&self, notices: &mut Notices) {
        for reason in self.errors.1.try_iter() {
            let reason = reason.trim_end_matches('.');
            notices.error(format!("No recovery copy can be kept, so save often. {reason}."));
        }
    }

    fn send(&mut self, ctx: &Context, serial: u64, command: WriterCommand, sent: Sent) {
        if !self.copies.contains_key(&serial) && !self.cannot_start {
            match self.start(ctx) {
                Ok(writer) => {
                    self.copies.insert(serial, RecoveryCopy { writer, sent });
                }
                Err(reason) => {
                    self.cannot_start = true;
                    self.errors.0.send(reason).ok();
                }
            }
        }
        if let Some(copy) = self.copies.get_mut(&serial) {
            copy.writer.send(command);
            copy.sent = sent;
        }
    }

    fn start(&self, ctx: &Context) -> Result<Writer, String> {
        let folder = self.folder.clone().ok_or("There is no home folder to keep it in")?;
        let (ctx, errors) = (ctx.clone(), self.errors.0.clone());
        let path = folder.display().to_string();
        let on_error = move |reason: String| {
            let message = if reason.contains(&path) { reason } else { format!("{path}: {reason}") };
            errors.send(message).ok();
            ctx.request_repaint();
        };
        Writer::start(folder, on_error).map_err(|error| error.to_string())
    }
}
