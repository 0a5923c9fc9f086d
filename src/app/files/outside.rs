//! What [`Files`] does between requests: keeping the recovery copy and watching the net's file.

use std::sync::Arc;

use egui::{Context, Event, Ui};

use super::recovery::{Slot, Work};
use super::watch::{Decision, OnDisk, Watch};
use super::{Files, Origin, Request, Step};
use crate::app::notices::Notices;
use crate::app::workspace::Workspace;
use crate::formats::{self, Format};

impl Files {
    /// Call it last in a frame, when the frame's edits have been made.
    pub fn safeguard(&mut self, ui: &Ui, workspace: &mut Workspace, notices: &mut Notices) {
        if ui.input(|input| input.events.contains(&Event::WindowFocused(true))) {
            self.look_at_file(workspace);
        }
        if let Some(decision) = self.watch.show(ui, &workspace.title()) {
            self.decide(decision, workspace, notices);
            ui.ctx().request_repaint();
        }
        let (document, quitting) =
            (workspace.editor.document(), matches!(self.step, Step::Quitting));
        // A drag is no work to lose until it ends.
        if quitting || !document.is_previewing() {
            let unsaved = document.is_modified() && !quitting;
            self.recovery.follow(ui.ctx(), unsaved.then_some(workspace), self.watch.known());
        }
        self.recovery.report(notices);
    }

    pub(super) fn restore(
        &mut self,
        ctx: &Context,
        Work { header, net }: Work,
        slot: Arc<Slot>,
        workspace: &mut Workspace,
    ) {
        self.replace(workspace, Workspace::new(net, header.origin, Vec::new()), header.on_disk);
        workspace.editor.mark_unsaved();
        self.recovery.adopt(ctx, slot);
        self.look_at_file(workspace);
    }

    fn look_at_file(&mut self, workspace: &mut Workspace) {
        if let Some(Origin::File(path)) = &workspace.origin
            && self.watch.look(path) == Some(OnDisk::Missing)
        {
            // This window now has the only copy.
            workspace.editor.mark_unsaved();
        }
    }

    fn decide(&mut self, decision: Decision, workspace: &mut Workspace, notices: &mut Notices) {
        match decision {
            Decision::Reload => self.reload(workspace, notices),
            Decision::SaveAs => self.request(Request::SaveAs),
            Decision::Keep | Decision::Overwrite => {
                self.watch.accept();
                workspace.editor.mark_unsaved();
                if matches!(decision, Decision::Overwrite) {
                    self.request(Request::Save);
                }
            }
        }
    }

    fn reload(&mut self, workspace: &mut Workspace, notices: &mut Notices) {
        let Some(Origin::File(path)) = workspace.origin.clone() else { return };
        let on_disk = OnDisk::of(&path);
        match formats::open(&path) {
            Ok(mut opened) if opened.format == Format::Native => {
                crate::drawing::layout::complete(&mut opened.net);
                workspace.editor.reload(opened.net);
                self.watch = Watch::new(Some(on_disk));
                notices.clear();
                notices.inform(format!("Reloaded {}. Undo brings yours back.", workspace.title()));
            }
            // It has become another tool's file, which is an import like any other.
            Ok(_) => self.request(Request::Load(path)),
            Err(error) => notices.error(format!("Not reloaded. {error}")),
        }
    }
}
