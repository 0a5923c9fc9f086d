//! The course's banner on the welcome screen, and the list of its lessons.

use egui::{Align, Frame, Layout, Margin, RichText, ScrollArea, Stroke, Ui};

use super::Course;
use crate::app::classroom::style;
use crate::app::theme::{self, colours, size};
use crate::app::widgets::{dialog, dialog_buttons};
use crate::app::{icons, widgets};
use crate::lesson::course::LESSONS;

#[derive(Clone, Copy, PartialEq)]
pub enum Dialog {
    Lessons,
    ConfirmReset,
}

impl Course {
    pub fn list(&mut self) {
        self.dialog = Some(Dialog::Lessons);
    }

    pub fn is_listing(&self) -> bool {
        self.dialog.is_some()
    }

    fn title(&self, index: usize) -> String {
        format!("{}. {}", index + 1, self.nets()[index].name)
    }

    fn summary(&self) -> String {
        let done = (0..LESSONS.len()).filter(|index| self.is_done(*index)).count();
        format!("{done} of {} lessons done", LESSONS.len())
    }

    pub fn banner(&mut self, ui: &mut Ui) {
        let (colours, begun, next) = (colours(ui), self.progress.latest().is_some(), self.next());
        let text = match next {
            None => "You have finished the course. Every lesson stays open to you.".into(),
            Some(next) if begun => {
                format!("{}. Next: {}", self.summary(), self.nets()[next].name)
            }
            Some(_) => format!("{} short lessons, from your first token to queues.", LESSONS.len()),
        };
        let frame = Frame::new().fill(colours.accent_wash).corner_radius(size::CARD_RADIUS);
        let frame = frame.stroke(Stroke::new(1.0, colours.accent.gamma_multiply(0.3)));
        frame.inner_margin(Margin::symmetric(18, 10)).show(ui, |ui| {
            ui.set_width(ui.available_width());
            ui.spacing_mut().item_spacing.y = 4.0;
            ui.label(RichText::new("Learn Petri nets").font(theme::semibold(19.0)));
            ui.label(RichText::new(text).color(colours.muted));
            ui.horizontal_wrapped(|ui| {
                ui.spacing_mut().item_spacing.x = 2.0;
                for index in 0..LESSONS.len() {
                    let (name, done) = (format!("Lesson {}", index + 1), self.is_done(index));
                    let dot = style::dot(ui, &name, index + 1, done, next == Some(index));
                    if dot.on_hover_text(&self.nets()[index].name).clicked() {
                        self.open(index);
                    }
                }
            });
            ui.horizontal(|ui| {
                let verb = if begun { "Continue" } else { "Start the course" };
                if next.is_some() && widgets::primary_button(ui, verb).clicked() {
                    self.resume();
                }
                if style::raised_button(ui, "All lessons").clicked() {
                    self.list();
                }
            });
        });
    }

    /// Shows the open dialog, and returns whether the user has just reset the course.
    pub fn show_list(&mut self, ui: &Ui) -> bool {
        let mut was_reset = false;
        let closing = match self.dialog {
            None => return false,
            Some(Dialog::Lessons) => {
                dialog(ui, "Learn Petri nets", 480.0, |ui| self.lessons(ui)).should_close()
            }
            Some(Dialog::ConfirmReset) => {
                let ask = |ui: &mut Ui| was_reset = self.confirm_reset(ui);
                dialog(ui, "Start the course again?", 380.0, ask).should_close()
            }
        };
        if closing {
            self.dialog = None;
        }
        was_reset
    }

    fn lessons(&mut self, ui: &mut Ui) {
        widgets::help(ui, &format!("{}. Your work is kept as you go.", self.summary()));
        let (next, max_height) = (self.next(), ui.ctx().content_rect().height() - 200.0);
        ScrollArea::vertical().max_height(max_height).min_scrolled_height(max_height).show(
            ui,
            |ui| {
                ui.spacing_mut().item_spacing.y = 2.0;
                for index in 0..LESSONS.len() {
                    let (solved, total) = self.score(index);
                    let (icon, note) = match solved {
                        _ if solved == total => (Some(icons::TICK), "done".into()),
                        0 => (None, format!("{total} exercises")),
                        _ => (None, format!("{solved} of {total} solved")),
                    };
                    let title = self.title(index);
                    if widgets::row_button(ui, icon, &title, &note, next == Some(index)).clicked() {
                        self.open(index);
                    }
                }
            },
        );
        dialog_buttons(ui, |ui| {
            if ui.button("Close").clicked() {
                self.dialog = None;
            }
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                let begun = self.progress.latest().is_some();
                if begun && style::quiet_button(ui, "Start the course again…").clicked() {
                    self.dialog = Some(Dialog::ConfirmReset);
                }
            });
        });
    }

    fn confirm_reset(&mut self, ui: &mut Ui) -> bool {
        ui.label("Your progress, and your work in every lesson, will be lost.");
        dialog_buttons(ui, |ui| {
            let confirmed = widgets::primary_button(ui, "Forget it all").clicked();
            if confirmed {
                self.progress.reset(LESSONS.iter().map(|each| each.id));
                self.open(0);
            }
            if ui.button("Cancel").clicked() {
                self.list();
            }
            confirmed
        })
    }
}
