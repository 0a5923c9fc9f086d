//! The dialog that grades a folder of submissions and shows each row as it arrives.

use std::path::{Path, PathBuf};

use egui::{Align2, Context, Rect, Role, ScrollArea, Sense, Ui, WidgetInfo, vec2};

use super::student::outcome_icon;
use super::style;
use crate::app::context::export::Target;
use crate::app::context::{AppContext, export};
use crate::app::theme::{self, colours, size};
use crate::app::widgets::{self, dialog, dialog_buttons};
use crate::lesson::Outcome;
use crate::lesson::grading::{self, Grades, Plan, Provenance, Row, Submission};
use crate::net::{Net, Severity};
use crate::task::{Crash, Progress, Task};
use crate::text::counted;

const TOTAL_WIDTH: f32 = 130.0;
const NAME_WIDTH: f32 = 200.0;
const MAX_GRADE_WIDTH: f32 = 110.0;
/// The dialog's height without the rows and the remarks.
const CHROME_HEIGHT: f32 = 250.0;

pub struct Grader {
    teacher: Net,
    folder: PathBuf,
    state: GraderState,
    submissions: usize,
    grades: Grades,
    selected: Option<usize>,
    crash: Option<Crash>,
}

enum GraderState {
    Listing(Task<Vec<Submission>>),
    Grading(Task<Vec<Row>>),
    Finished,
}

impl Grader {
    /// Starts to grade `folder`, except for `teacher_file`.
    pub fn new(ctx: &Context, teacher: &Net, teacher_file: Option<&Path>, folder: PathBuf) -> Self {
        let (paths, teacher_file) = ([folder.clone()], teacher_file.map(Path::to_owned));
        let list = move |_: &_| grading::submissions(&paths, teacher_file.as_deref().as_slice());
        Self {
            teacher: teacher.clone(),
            folder,
            state: GraderState::Listing(Task::spawn(widgets::waker(ctx), list)),
            submissions: 0,
            grades: Grades { exercises: teacher.worksheet.exercises.clone(), rows: Vec::new() },
            selected: None,
            crash: None,
        }
    }

    fn poll(&mut self, ctx: &Context) {
        match &mut self.state {
            GraderState::Listing(task) => match task.poll() {
                None => {}
                Some(Err(cause)) => (self.crash, self.state) = (Some(cause), GraderState::Finished),
                Some(Ok(all)) => {
                    let teacher = self.teacher.clone();
                    self.submissions = all.len();
                    let grade_one = move |index: usize, progress: &Progress| {
                        grading::grade(&teacher, &all[index..=index], Plan::default(), progress)
                            .rows
                    };
                    let task = Task::spawn_series(widgets::waker(ctx), self.submissions, grade_one);
                    self.state = GraderState::Grading(task);
                    ctx.request_repaint();
                }
            },
            GraderState::Grading(task) => {
                while let Some(outcome) = task.poll() {
                    match outcome {
                        Ok(rows) => self.grades.rows.extend(rows),
                        Err(cause) => self.crash = Some(cause),
                    }
                }
                if task.is_finished() {
                    self.state = GraderState::Finished;
                }
            }
            GraderState::Finished => {}
        }
    }

    /// Shows the dialog, and returns whether it stays open.
    pub fn show(&mut self, ui: &Ui, app: &mut AppContext) -> bool {
        self.poll(ui.ctx());
        let width = NAME_WIDTH + TOTAL_WIDTH + MAX_GRADE_WIDTH * self.grades.exercises.len() as f32;
        let modal = dialog(ui, "Grades", width.clamp(680.0, 1100.0), |ui| {
            widgets::help(ui, &self.summary());
            if let Some(cause) = &self.crash {
                let message = format!("Tokenplay failed: {cause}");
                widgets::problem_message(ui, Severity::Error, &message, None);
            }
            self.table(ui);
            self.remarks(ui);
            dialog_buttons(ui, |ui| self.buttons(ui, app))
        });
        !modal.inner && !modal.should_close()
    }

    fn summary(&self) -> String {
        let folder = self.folder.display();
        let (done, count) = (self.grades.rows.len(), self.submissions);
        let to_review = self.grades.rows.iter().filter(|row| row.needs_review()).count();
        let review = if to_review > 0 { format!(" {to_review} to review.") } else { String::new() };
        let is_earlier = |row: &&Row| row.provenance == Some(Provenance::Earlier);
        let review = match self.grades.rows.iter().filter(is_earlier).count() {
            0 => review,
            earlier => format!(" {earlier} graded against an earlier handout.{review}"),
        };
        match self.state {
            GraderState::Listing(_) => format!("Looking through {folder}…"),
            GraderState::Grading(_) => format!("Grading… {done} of {count} so far."),
            GraderState::Finished if count == 0 => format!("There are no submissions in {folder}."),
            GraderState::Finished if done < count => {
                format!("Stopped after {done} of {count}.{review}")
            }
            GraderState::Finished => {
                format!("{} graded in {folder}.{review}", counted(done, "submission"))
            }
        }
    }

    /// Shows the buttons, and returns whether to close the dialog.
    fn buttons(&mut self, ui: &mut Ui, app: &mut AppContext) -> bool {
        if !matches!(self.state, GraderState::Finished) {
            if ui.button("Stop").clicked() {
                self.state = GraderState::Finished;
            }
            return false;
        }
        ui.add_enabled_ui(!self.grades.rows.is_empty(), |ui| {
            if widgets::primary_button(ui, "Save as CSV…").clicked() {
                export::send_table(ui.ctx(), app, Target::Csv, self.grades.table());
            }
        });
        ui.button("Close").clicked()
    }

    fn table(&mut self, ui: &mut Ui) {
        ui.spacing_mut().item_spacing.y = 0.0;
        let colours = colours(ui);
        let (head, _) =
            ui.allocate_exact_size(vec2(ui.available_width(), size::CONTROL), Sense::hover());
        let titles = self.grades.exercises.iter().map(|each| each.title.as_str());
        let titles = ["Submission"].into_iter().chain(titles).chain(["Total"]);
        for (column, (cell, title)) in self.cells(head).zip(titles).enumerate() {
            paint_cell(ui, cell, title, theme::semibold(size::SMALL_TEXT), colours.muted);
            ui.interact(cell, ui.make_persistent_id(column), Sense::hover()).on_hover_text(title);
        }
        ui.painter().hline(head.x_range(), head.bottom(), (1.0, colours.border));
        let available = ui.ctx().content_rect().height() - remarks_height(ui) - CHROME_HEIGHT;
        let height =
            available.min(size::CONTROL * self.submissions.max(4) as f32).max(2.0 * size::CONTROL);
        let area = ScrollArea::vertical().max_height(height).min_scrolled_height(height);
        area.auto_shrink(false).show_rows(ui, size::CONTROL, self.grades.rows.len(), |ui, rows| {
            for index in rows {
                if self.row(ui, index, head.width()) {
                    self.selected = Some(index);
                }
            }
        });
        ui.add_space(8.0);
    }

    /// Splits a row into cells for the name, each exercise and the total.
    fn cells(&self, row: Rect) -> impl Iterator<Item = Rect> + use<> {
        let count = self.grades.exercises.len();
        let width =
            ((row.width() - NAME_WIDTH - TOTAL_WIDTH) / count as f32).clamp(8.0, MAX_GRADE_WIDTH);
        let first = row.right() - TOTAL_WIDTH - width * count as f32;
        let edge = move |column: usize| match column {
            0 => row.left(),
            _ if column > count + 1 => row.right(),
            _ => first + width * (column - 1) as f32,
        };
        (0..count + 2).map(move |column| row.with_min_x(edge(column)).with_max_x(edge(column + 1)))
    }

    /// Shows one submission, and returns whether it was clicked.
    fn row(&self, ui: &mut Ui, index: usize, width: f32) -> bool {
        let row = &self.grades.rows[index];
        let (colours, font) = (colours(ui), theme::regular(size::TEXT));
        let (rect, response) = ui.allocate_exact_size(vec2(width, size::CONTROL), Sense::click());
        let (name, selected) = (&row.submission.name, self.selected == Some(index));
        let review = if row.needs_review() { ", review" } else { "" };
        let total = format!("{} of {}{review}", row.total(), self.grades.out_of());
        response.widget_info(|| {
            WidgetInfo::selected(Role::Button, true, selected, format!("{name}: {total}"))
        });
        if selected || response.hovered() {
            let fill = if selected { colours.accent_wash } else { colours.hover };
            ui.painter().rect_filled(rect, size::RADIUS, fill);
        }
        widgets::focus_ring(ui, &response);
        let cells: Vec<_> = self.cells(rect).collect();
        paint_cell(ui, cells[0], name, font.clone(), colours.text);
        for (cell, grade) in cells[1..].iter().zip(&row.grades) {
            let (icon, colour) = outcome_icon(ui, grade.verdict.outcome);
            icon.paint(ui.painter(), cell.left_center() + vec2(14.0, 0.0), size::ICON, colour);
            let points = grade.points.map_or("?".into(), |points| points.to_string());
            paint_cell(ui, cell.with_min_x(cell.left() + 20.0), &points, font.clone(), colour);
        }
        let colour = if row.needs_review() { colours.warning } else { colours.text };
        paint_cell(ui, cells[cells.len() - 1], &total, theme::semibold(size::TEXT), colour);
        response.clicked()
    }

    fn remarks(&self, ui: &mut Ui) {
        let row = self.selected.map(|index| &self.grades.rows[index]);
        let lines = |ui: &mut Ui| {
            ui.spacing_mut().item_spacing.y = 6.0;
            let Some(row) = row else {
                return widgets::help(ui, "Click a row to read what is wrong in it.");
            };
            widgets::heading(ui, &row.submission.name);
            let remarks = self.grades.remarks(row);
            if remarks.is_empty() {
                let (icon, colour) = outcome_icon(ui, Outcome::Right);
                style::with_icon(ui, icon, colour, |ui| _ = ui.label("Everything is right."));
            }
            for remark in remarks {
                let text = widgets::prose(ui, &remark, size::TEXT, colours(ui).text);
                ui.add(egui::Label::new(text).wrap());
            }
        };
        let area = ScrollArea::vertical().id_salt(("remarks", self.selected)).auto_shrink(false);
        let area = area.max_height(remarks_height(ui)).min_scrolled_height(remarks_height(ui));
        style::outlined_box(ui, |ui| area.show(ui, lines).inner);
    }
}

/// The height of the remarks, which shrinks in a low window to leave the table two rows.
fn remarks_height(ui: &Ui) -> f32 {
    (ui.ctx().content_rect().height() - CHROME_HEIGHT - 2.0 * size::CONTROL).clamp(40.0, 130.0)
}

/// Paints one line, truncated to fit its cell.
fn paint_cell(ui: &Ui, cell: Rect, text: &str, font: egui::FontId, colour: egui::Color32) {
    let mut job = egui::text::LayoutJob::simple_singleline(text.into(), font, colour);
    job.wrap = egui::text::TextWrapping::truncate_at_width((cell.width() - 12.0).max(0.0));
    let line = ui.painter().layout_job(job);
    let at = Align2::LEFT_CENTER.anchor_size(cell.left_center() + vec2(8.0, 0.0), line.size());
    ui.painter_at(cell).galley(at.min, line, colour);
}
