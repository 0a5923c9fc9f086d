//! What happens between requests: keeping the recovery copies and watching the open files.

use egui::{Event, Ui};

use super::{Request, Step};
use crate::app::files::Decision;
use crate::app::files::recovery::OpenNet;
use crate::app::shell::Window;
use crate::app::shell::workspace::Workspace;
use crate::app::theme::size;

impl Window {
    /// Call it last in a frame, when the frame's edits have been made. A hidden tab keeps its
    /// recovery copy, and is asked about a changed file once it is back on the screen.
    pub(in crate::app::shell) fn safeguard_files(&mut self, ui: &Ui) {
        if ui.input(|input| input.events.contains(&Event::WindowFocused(true))) {
            self.tabs_mut().for_each(Workspace::check_file);
        }
        let top = size::TOP_BAR + self.tab_strip_height();
        if let Some(decision) = self.workspace.watcher.show(ui, &self.workspace.title(), top) {
            self.decide(decision);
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
        self.files.recovery.follow(ui.ctx(), &open);
        self.files.recovery.report(&mut self.notices);
    }

    fn decide(&mut self, decision: Decision) {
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
