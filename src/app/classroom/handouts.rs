//! Recording a handout, and warning the teacher when the sheet has changed since.

use egui::{Context, Ui};

use super::style;
use crate::app::theme::colours;
use crate::app::widgets::{Notices, waker};
use crate::editor::Editor;
use crate::lesson;
use crate::net::Net;
use crate::task::Task;

/// Records in the teacher's document that the sheet has been handed out. Undo does not remove the
/// record, since it cannot take the handout back.
pub fn record(editor: &mut Editor, handed_out: &Net) {
    let records = lesson::record_handout(handed_out);
    if records != editor.net().worksheet.handed_out {
        editor.edit_with_history(|net| net.worksheet.handed_out.clone_from(&records));
    }
}

/// The warning that the sheet no longer means what was handed out. Comparing large nets takes
/// time, so it is worked out on a thread.
#[derive(Default)]
pub struct ChangeWarning {
    /// The revision of the document that was last compared.
    revision: Option<u64>,
    task: Option<Task<Option<String>>>,
    text: Option<String>,
}

impl ChangeWarning {
    fn update(&mut self, ctx: &Context, editor: &Editor) {
        if let Some(outcome) = Task::poll_slot(&mut self.task) {
            self.text = outcome.unwrap_or_else(|cause| Some(format!("Tokenplay failed: {cause}")));
        }
        let document = editor.document();
        let revision = Some(document.revision());
        if self.task.is_none() && self.revision != revision && !document.is_previewing() {
            self.revision = revision;
            let net = editor.net().clone();
            self.task = Some(Task::spawn(waker(ctx), move |_| lesson::changed_since_handout(&net)));
        }
    }

    pub fn show(&mut self, ui: &mut Ui, editor: &mut Editor, notices: &mut Notices) {
        if editor.net().worksheet.handed_out.is_empty() {
            *self = Self::default();
        } else {
            self.update(ui.ctx(), editor);
        }
        let Some(text) = &self.text else { return };
        let text = format!("{text} Answers to the handout are graded against the handout.");
        style::banner(ui, "changed sheet", colours(ui).warning, &text, |ui| {
            let forget = style::raised_button(ui, "Forget the old handouts").on_hover_text(
                "For a new class. Answers to an old handout are then flagged for review.",
            );
            if forget.clicked() {
                editor.edit(|edit| edit.net.worksheet.handed_out.clear());
                notices.inform(
                    "Forgotten. Answers to old handouts are now flagged. Undo takes this back.",
                );
            }
        });
    }
}
