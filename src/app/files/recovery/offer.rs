//! The dialog that offers to restore work from abandoned recovery files.

use std::sync::Arc;
use std::time::Duration;

use egui::{Align, Label, Layout, RichText, ScrollArea, StrokeKind, Ui, vec2};

use super::store::{Abandoned, RecoveryFile, UnsavedNet};
use crate::app::files::Origin;
use crate::app::theme::{self, colours, size};
use crate::app::widgets::{self, Notices, Thumbnail, dialog, dialog_buttons, paint};
use crate::drawing::Role;
use crate::net::Severity;
use crate::text::counted;

type Row = (Abandoned, Option<Thumbnail>);

pub struct RestoreDialog {
    rows: Vec<Row>,
    /// The row whose Discard button awaits confirmation, since discarding cannot be undone.
    confirming: Option<usize>,
}

pub enum RestoreChoice {
    Restore(Box<UnsavedNet>, Arc<RecoveryFile>),
    /// Closes the dialog, and leaves the remaining files on disk.
    Close,
}

enum Action {
    Restore,
    Discard,
    Keep,
}

impl RestoreDialog {
    pub fn new(found: Vec<Abandoned>) -> Option<Self> {
        let row = |each: Abandoned| {
            let picture = each.work.as_ref().ok().map(|work| Thumbnail::new(&work.net));
            (each, picture)
        };
        let rows: Vec<_> = found.into_iter().map(row).collect();
        (!rows.is_empty()).then_some(Self { rows, confirming: None })
    }

    pub fn show(&mut self, ui: &Ui, notices: &mut Notices) -> Option<RestoreChoice> {
        let mut clicked = None;
        let modal = dialog(ui, "Restore unsaved work?", 500.0, |ui| {
            ui.add(Label::new("Tokenplay stopped before these changes were saved.").wrap());
            ui.add_space(6.0);
            let height = (ui.ctx().content_rect().height() - 190.0).clamp(100.0, 420.0);
            ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, |ui| {
                for (index, each) in self.rows.iter().enumerate() {
                    if index > 0 {
                        ui.separator();
                    }
                    let action = row(ui, each, self.confirming == Some(index));
                    clicked = clicked.take().or(action.map(|action| (index, action)));
                }
            });
            dialog_buttons(ui, |ui| {
                let later = ui.button("Decide later").clicked();
                let hint = RichText::new("It stays under File, Recover unsaved work.");
                ui.label(hint.size(size::SMALL_TEXT).weak());
                later
            })
        });
        if let Some((index, action)) = clicked {
            let found = &self.rows[index].0;
            match (action, self.confirming.take()) {
                (Action::Restore, _) => {
                    let work = Box::new(found.work.clone().ok()?);
                    return Some(RestoreChoice::Restore(work, found.slot.clone()));
                }
                (Action::Discard, Some(row)) if row == index => match found.slot.discard() {
                    Ok(()) => drop(self.rows.remove(index)),
                    Err(error) => notices.error(format!("It could not be discarded: {error}.")),
                },
                (Action::Discard, _) => self.confirming = Some(index),
                (Action::Keep, _) => {}
            }
        }
        (modal.inner || modal.should_close() || self.rows.is_empty())
            .then_some(RestoreChoice::Close)
    }
}

fn row(ui: &mut Ui, (found, picture): &Row, confirming: bool) -> Option<Action> {
    let details = |ui: &mut Ui| {
        ui.spacing_mut().item_spacing.y = 3.0;
        describe(ui, found);
        ui.add_space(6.0);
        ui.horizontal(|ui| actions(ui, found.work.is_ok(), confirming)).inner
    };
    let contents = |ui: &mut Ui| {
        if let Some(picture) = picture {
            let (_, rect) = ui.allocate_space(vec2(168.0, 100.0));
            let (paper, border) = (paint::colour(ui, Role::Paper), (1.0, colours(ui).border));
            ui.painter().rect(rect, size::RADIUS, paper, border, StrokeKind::Inside);
            picture.paint(ui, rect.shrink(4.0));
            ui.add_space(6.0);
        }
        ui.with_layout(Layout::top_down(Align::Min), details).inner
    };
    ui.horizontal_top(contents).inner
}

fn describe(ui: &mut Ui, found: &Abandoned) {
    let header = match &found.work {
        Ok(work) => &work.header,
        Err(error) => {
            let message = "A recovery file cannot be read. It is kept until you discard it";
            let reason = error.to_string();
            return widgets::problem_message(ui, Severity::Warning, message, Some(&reason));
        }
    };
    ui.add(Label::new(RichText::new(&header.title).font(theme::semibold(size::TEXT))).truncate());
    let place = match &header.origin {
        Origin::Nowhere => "Never saved".into(),
        Origin::File(path) => path.display().to_string(),
        Origin::Import(path) => format!("Imported from {}", path.display()),
    };
    let when = found.written.map(|time| age(time.elapsed().unwrap_or_default()));
    for line in when.map(|age| format!("Edited {age}")).into_iter().chain([place]) {
        ui.add(Label::new(RichText::new(line).size(size::SMALL_TEXT).weak()).truncate());
    }
}

fn actions(ui: &mut Ui, restorable: bool, confirming: bool) -> Option<Action> {
    if confirming {
        let keep = ui.button("No, keep this work").clicked().then_some(Action::Keep);
        let discard = ui.button(RichText::new("Discard for good").color(colours(ui).error));
        // The second half of a double click on Discard confirms nothing.
        return keep
            .or((discard.clicked() && !discard.double_clicked()).then_some(Action::Discard));
    }
    let restore = restorable && widgets::primary_button(ui, "Restore").clicked();
    let discard = ui.button("Discard").clicked().then_some(Action::Discard);
    restore.then_some(Action::Restore).or(discard)
}

fn age(elapsed: Duration) -> String {
    let units = [(86_400, "day"), (3_600, "hour"), (60, "minute")];
    let counts = units.map(|(seconds, unit)| (elapsed.as_secs() / seconds, unit));
    match counts.into_iter().find(|(count, _)| *count > 0) {
        None => "less than a minute ago".into(),
        Some((count, unit)) => format!("{} ago", counted(count, unit)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_age_is_shown_in_its_largest_whole_unit() {
        assert_eq!(
            [59, 60, 3_599, 7_200, 90_000].map(|seconds| age(Duration::from_secs(seconds))),
            [
                "less than a minute ago",
                "1 minute ago",
                "59 minutes ago",
                "2 hours ago",
                "1 day ago"
            ]
        );
    }
}
