//! Noticing that another program has changed or deleted the open net's file.

use std::fs::File;
use std::hash::{DefaultHasher, Hasher};
use std::io::{BufRead, BufReader};
use std::path::Path;

use egui::{Align2, Area, Id, Label, Order, RichText, Ui, vec2};
use serde::{Deserialize, Serialize};

use crate::app::theme::{self, colours, size};
use crate::app::{icons, widgets};

/// Told by content: time stamps can be too coarse, and synchronisers touch files without cause.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum OnDisk {
    Missing,
    Unreadable,
    Holds(u64),
}

impl OnDisk {
    pub fn of(path: &Path) -> Self {
        // Also keeps a pipe from being read twice.
        if !path.is_file() {
            return Self::Missing;
        }
        digest(path).map_or(Self::Unreadable, Self::Holds)
    }
}

fn digest(path: &Path) -> std::io::Result<u64> {
    let (mut file, mut hasher) = (BufReader::new(File::open(path)?), DefaultHasher::new());
    while let bytes @ [_, ..] = file.fill_buf()? {
        hasher.write(bytes);
        let count = bytes.len();
        file.consume(count);
    }
    Ok(hasher.finish())
}

#[derive(Default)]
pub struct Watch {
    /// What the file held when it was opened or saved, or when the user chose to keep their own.
    known: Option<OnDisk>,
    /// What it holds instead, until the user has decided.
    found: Option<OnDisk>,
    stopped_a_save: bool,
}

#[derive(Clone, Copy)]
pub enum Decision {
    Reload,
    Keep,
    Overwrite,
    SaveAs,
}

impl Watch {
    pub fn new(known: Option<OnDisk>) -> Self {
        Self { known, ..Self::default() }
    }

    pub fn known(&self) -> Option<OnDisk> {
        self.known
    }

    /// Whether the user has yet to decide about a change.
    pub fn has_changed(&self) -> bool {
        self.found.is_some()
    }

    /// Gives what the file holds, if that is news.
    pub fn look(&mut self, path: &Path) -> Option<OnDisk> {
        self.found = Some(OnDisk::of(path)).filter(|now| Some(*now) != self.known);
        self.stopped_a_save &= self.found.is_some();
        self.found
    }

    /// Whether saving would destroy nothing that the user has not been told of.
    pub fn allows_saving(&mut self, path: &Path) -> bool {
        self.stopped_a_save = self.look(path).is_some_and(|found| found != OnDisk::Missing);
        !self.stopped_a_save
    }

    /// The user knows of the change, and wants their own version.
    pub fn accept(&mut self) {
        *self = Self::new(self.found.or(self.known));
    }

    /// A card under the top bar, which blocks nothing.
    pub fn show(&self, ui: &Ui, name: &str) -> Option<Decision> {
        use Decision::*;
        let (headline, advice, choices): (_, _, &[_]) = match self.found? {
            OnDisk::Missing => (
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
        let words = |ui: &mut Ui| {
            ui.add(Label::new(RichText::new(headline).font(theme::semibold(size::TEXT))).wrap());
            widgets::help(ui, advice);
            ui.horizontal(|ui| {
                for (index, (label, choice)) in choices.iter().enumerate() {
                    let button = match index {
                        0 => widgets::primary_button(ui, label),
                        _ => ui.button(*label),
                    };
                    decision = decision.or(button.clicked().then_some(*choice));
                }
            });
        };
        let card = |ui: &mut Ui| {
            ui.set_width(430.0);
            ui.horizontal_top(|ui| {
                widgets::icon(ui, icons::WARNING, colours(ui).warning);
                ui.vertical(words);
            });
        };
        Area::new(Id::unique("changed on disk"))
            .order(Order::Middle)
            .anchor(Align2::CENTER_TOP, vec2(0.0, size::TOP_BAR + 10.0))
            .show(ui.ctx(), |ui| theme::card(ui, 12).show(ui, card));
        decision
    }
}
