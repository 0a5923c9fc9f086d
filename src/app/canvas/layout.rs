//! Runs the automatic layout as a background task, since a large page takes seconds.

use egui::Context;

use super::Canvas;
use crate::app::widgets::{Notices, waker};
use crate::drawing::layout;
use crate::editor::Editor;
use crate::net::{Page, PageId};
use crate::task::{Cancelled, Task};

pub struct Layout {
    /// The page as it was when the layout began.
    before: (PageId, Page),
    task: Task<Result<Page, Cancelled>>,
}

impl Canvas {
    pub fn lay_out(&mut self, ctx: &Context, editor: &mut Editor) {
        editor.cancel_gesture();
        let before = (editor.page_id(), editor.page().clone());
        if self.layout.as_ref().is_some_and(|layout| layout.before == before) {
            return;
        }
        let mut page = before.1.clone();
        let task = Task::spawn(waker(ctx), move |progress| {
            layout::arrange(&mut page, progress)?;
            Ok(page)
        });
        self.layout = Some(Layout { before, task });
    }

    /// Cancels the layout, and returns whether one was running.
    pub fn cancel_layout(&mut self) -> bool {
        self.layout.take().is_some()
    }

    /// Makes a finished layout one undo step, unless that would overwrite an edit.
    pub(super) fn poll_layout(&mut self, editor: &mut Editor, notices: &mut Notices) {
        let Some(Layout { before, task }) = &mut self.layout else { return };
        let Some(result) = task.poll() else { return };
        match result {
            Err(_) | Ok(Err(Cancelled)) => {
                notices.error("This page could not be laid out. Your drawing is unchanged.");
            }
            Ok(Ok(page)) if (before.0, &before.1) == (editor.page_id(), editor.page()) => {
                editor.edit(|edit| *edit.page() = page);
                self.fit();
            }
            Ok(_) => notices.inform("Not laid out, because the page changed in the meantime."),
        }
        self.layout = None;
    }
}
