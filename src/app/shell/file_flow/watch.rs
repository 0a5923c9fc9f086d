//! Updates the recovery copies, and watches the open files for changes by other programs.

use egui::{Event, Ui};

use super::{Request, Step};
use crate::app::files::Decision;
use crate::app::files::recovery::OpenNet;
use crate::app::shell::Window;
use crate::app::shell::workspace::Workspace;
use crate::app::theme::size;

impl Window {
    /// Must run last in a frame, after the frame's edits. A hidden tab keeps its recovery copy, and
    /// the user is asked about its changed file once it is back on the screen.
    pub(in crate::app::shell) fn watch_files(&mut self, ui: &Ui) {
        if ui.input(|input| input.events.contains(&Event::WindowFocused(true))) {
            self.tabs_mut().for_each(Workspace::check_file);
        }
        let top = size::TOP_BAR + self.tab_strip_height();
        if let Some(decision) = self.workspace.watcher.show(ui, &self.workspace.title(), top) {
            self.apply_decision(decision);
            ui.ctx().request_repaint();
        }
        let mut open = Vec::new();
        if !matches!(self.files.step, Step::Quitting) {
            open.extend(self.hidden.iter().chain([&self.workspace]).map(|tab| OpenNet {
                serial: tab.serial,
                document: tab.editor.document(),
                title: tab.title(),
                origin: tab.origin.as_ref(),
                on_disk: tab.watcher.known(),
                is_unsaved: tab.has_unsaved_work(),
            }));
        }
        self.files.recovery.update(ui.ctx(), &open);
        self.files.recovery.report_errors(&mut self.notices);
    }

    fn apply_decision(&mut self, decision: Decision) {
        match decision {
            Decision::Reload => self.request(Request::Reload),
            Decision::SaveAs => self.request(Request::SaveAs),
            Decision::Keep | Decision::Overwrite => {
                self.workspace.watcher.accept();
                self.workspace.editor.mark_unsaved();
                if matches!(decision, Decision::Overwrite) {
                    self.request(Request::Save);
                }
            }
        }
    }
}
