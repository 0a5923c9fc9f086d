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
    /// Call it last in a frame, when the frame's edits have been made. A `suspended` workspace
    /// keeps its recovery copy, and is asked about a changed file once it is back on the screen.
    pub fn safeguard(
        &mut self,
        ui: &Ui,
        workspace: &mut Workspace,
        mut suspended: Option<&mut Workspace>,
        notices: &mut Notices,
    ) {
        if ui.input(|input| input.events.contains(&Event::WindowFocused(true))) {
            look_at_file(workspace);
            suspended.as_deref_mut().into_iter().for_each(look_at_file);
        }
        if let Some(decision) = workspace.watch.show(ui, &workspace.title()) {
            self.decide(decision, workspace, notices);
            ui.ctx().request_repaint();
        }
        let mut open = Vec::new();
        if !matches!(self.step, Step::Quitting) {
            open.push(&*workspace);
            open.extend(suspended.as_deref());
        }
        self.recovery.follow(ui.ctx(), &open);
        self.recovery.report(notices);
    }

    pub(super) fn restore(&mut self, ctx: &Context, work: Work, slot: Arc<Slot>) -> Workspace {
        let mut workspace = Workspace::new(work.net, work.header.origin, Vec::new());
        workspace.watch = Watch::new(work.header.on_disk);
        workspace.editor.mark_unsaved();
        self.recovery.adopt(ctx, &workspace, slot);
        look_at_file(&mut workspace);
        workspace
    }

    fn decide(&mut self, decision: Decision, workspace: &mut Workspace, notices: &mut Notices) {
        match decision {
            Decision::Reload => self.reload(workspace, notices),
            Decision::SaveAs => self.request(Request::SaveAs),
            Decision::Keep | Decision::Overwrite => {
                workspace.watch.accept();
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
                workspace.watch = Watch::new(Some(on_disk));
                notices.clear();
                notices.inform(format!("Reloaded {}. Undo brings yours back.", workspace.title()));
            }
            // It has become another tool's file, which is an import like any other.
            Ok(_) => self.request(Request::Load(path)),
            Err(error) => notices.error(format!("Not reloaded. {error}")),
        }
    }
}

fn look_at_file(workspace: &mut Workspace) {
    if let Some(Origin::File(path)) = &workspace.origin
        && workspace.watch.look(path) == Some(OnDisk::Missing)
    {
        // This window now has the only copy.
        workspace.editor.mark_unsaved();
    }
}
