//! Detects that another program has changed or deleted the open net's file.

use std::path::Path;

use egui::{Align2, Area, Id, Label, Order, RichText, Ui, vec2};

use crate::app::context::FileFingerprint;
use crate::app::theme::{self, colours, size};
use crate::app::{icons, widgets};

#[derive(Default)]
pub struct FileWatcher {
    /// The file's fingerprint when it was opened or saved, or when the user last dismissed a
    /// change.
    known: Option<FileFingerprint>,
    /// The changed fingerprint, until the user has decided what to do.
    found: Option<FileFingerprint>,
    stopped_a_save: bool,
}

#[derive(Clone, Copy)]
pub enum Decision {
    Reload,
    Keep,
    Overwrite,
    SaveAs,
}

impl FileWatcher {
    pub fn new(known: Option<FileFingerprint>) -> Self {
        Self { known, ..Self::default() }
    }

    pub fn known(&self) -> Option<FileFingerprint> {
        self.known
    }

    /// Returns whether a change awaits the user's decision.
    pub fn has_changed(&self) -> bool {
        self.found.is_some()
    }

    /// Returns the file's fingerprint, if it has changed.
    pub fn check(&mut self, path: &Path) -> Option<FileFingerprint> {
        self.found = Some(FileFingerprint::of(path)).filter(|now| Some(*now) != self.known);
        self.stopped_a_save &= self.found.is_some();
        self.found
    }

    /// Records that a save was stopped, because the file was `found` to hold something else.
    pub fn stop_save(&mut self, found: FileFingerprint) {
        self.found = Some(found);
        self.stopped_a_save = true;
    }

    /// Dismisses the change, because the user keeps their own version.
    pub fn accept(&mut self) {
        *self = Self::new(self.found.or(self.known));
    }

    /// Shows a non-modal card about the change, just below `top`.
    pub fn show(&self, ui: &Ui, name: &str, top: f32) -> Option<Decision> {
        use Decision::*;
        let (headline, advice, choices): (_, _, &[_]) = match self.found? {
            FileFingerprint::Missing => (
                format!("“{name}” has been deleted or moved"),
                "The net is still here, but no longer in a file.",
                &[("Save it again", Overwrite), ("Keep editing", Keep)],
            ),
            _ if self.stopped_a_save => (
                format!("Not saved: “{name}” has changed on disk"),
                "Saving would overwrite what another program or window wrote.",
                &[("Save mine as…", SaveAs), ("Overwrite", Overwrite), ("Reload", Reload)],
            ),
            _ => (
                format!("“{name}” has changed on disk"),
                "Reloading can be undone. If you keep yours, Save overwrites the file.",
                &[("Reload", Reload), ("Keep mine", Keep)],
            ),
        };
        let mut decision = None;
        let contents = |ui: &mut Ui| {
            ui.add(Label::new(RichText::new(headline).font(theme::semibold(size::TEXT))).wrap());
            widgets::help(ui, advice);
            ui.horizontal(|ui| {
                for (index, (label, choice)) in choices.iter().enumerate() {
                    let button = match index {
                        0 => widgets::primary_button(ui, label),
                        _ => ui.button(*label),
                    };
                    if button.clicked() {
                        decision.get_or_insert(*choice);
                    }
                }
            });
        };
        let card = |ui: &mut Ui| {
            ui.set_width(430.0);
            ui.horizontal_top(|ui| {
                widgets::icon(ui, icons::WARNING, colours(ui).warning);
                ui.vertical(contents);
            });
        };
        Area::new(Id::unique("changed on disk"))
            .order(Order::Middle)
            .anchor(Align2::CENTER_TOP, vec2(0.0, top + 10.0))
            .show(ui.ctx(), |ui| theme::card(ui, 12).show(ui, card));
        decision
    }
}
