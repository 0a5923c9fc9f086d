//! The desktop's own file dialog, awaited off the window's thread.

use std::path::Path;
use std::pin::Pin;
use std::time::{Duration, Instant};

use egui::{Context, Ui};
use rfd::{AsyncFileDialog, FileHandle};

use super::{Outcome, Purpose, native_extension, readable_extensions};
use crate::app::widgets::{self, waker};
use crate::task::Task;

/// A desktop without a dialog answers exactly as Cancel does, but sooner than a person can.
const MIN_CANCEL_TIME: Duration = Duration::from_millis(600);

pub enum Poll {
    Waiting,
    /// This desktop has no file dialog.
    Missing,
    Done(Outcome),
}

pub struct SystemDialog {
    answer: Task<Poll>,
    opened: Instant,
}

impl SystemDialog {
    pub fn open(ctx: &Context, parent: &eframe::Frame, folder: &Path, purpose: &Purpose) -> Self {
        let dialog = AsyncFileDialog::new().set_directory(folder).set_parent(parent);
        let file: Pin<Box<dyn Future<Output = Option<FileHandle>> + Send>> = match purpose {
            Purpose::Open => Box::pin(
                dialog
                    .add_filter("Petri nets", &readable_extensions())
                    .add_filter("All files", &["*"])
                    .pick_file(),
            ),
            Purpose::Folder => Box::pin(dialog.pick_folder()),
            Purpose::Export { name, export } => Box::pin(
                dialog
                    .add_filter(export.extension.to_uppercase(), &[export.extension])
                    .set_file_name(name)
                    .save_file(),
            ),
            Purpose::Save { name } | Purpose::SaveRun { name } | Purpose::HandOut { name } => {
                Box::pin(
                    dialog
                        .add_filter("Tokenplay net", &[native_extension()])
                        .set_file_name(name)
                        .save_file(),
                )
            }
        };
        let opened = Instant::now();
        let answer = Task::spawn(waker(ctx), move |_| match pollster::block_on(file) {
            Some(file) => Poll::Done(Outcome::Chosen(file.path().to_owned())),
            None if opened.elapsed() < MIN_CANCEL_TIME => Poll::Missing,
            None => Poll::Done(Outcome::Cancelled),
        });
        Self { answer, opened }
    }

    pub fn poll(&mut self, ui: &Ui) -> Poll {
        match self.answer.poll() {
            Some(result) => result.unwrap_or(Poll::Missing),
            None if self.opened.elapsed() < MIN_CANCEL_TIME => {
                ui.ctx().request_repaint_after(MIN_CANCEL_TIME);
                Poll::Waiting
            }
            // The modal blocks edits meanwhile, and offers a way out if the system's dialog hangs.
            None => {
                let modal = widgets::dialog(ui, "Choose a file", 340.0, |ui| {
                    ui.label("Waiting for the system’s file dialog.");
                    widgets::dialog_buttons(ui, |ui| ui.button("Use the built-in one").clicked())
                });
                if modal.inner { Poll::Missing } else { Poll::Waiting }
            }
        }
    }
}
