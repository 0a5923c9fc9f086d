//! A folder of submissions, marked row by row while the teacher watches.

use std::path::{Path, PathBuf};

use egui::{Align2, Context, Rect, Role, ScrollArea, Sense, Ui, WidgetInfo, vec2};

use super::student::sign;
use super::style;
use crate::app::context::export::Target;
use crate::app::context::{AppContext, export};
use crate::app::theme::{self, colours, size};
use crate::app::widgets;
use crate::app::widgets::{dialog, dialog_buttons};
use crate::lesson::Outcome;
use crate::lesson::grading::{self, Grades, Plan, Provenance, Row, Submission};
use crate::net::{Net, Severity};
use crate::task::{Crash, Task};
use crate::text::counted;

const TOTAL_WIDTH: f32 = 130.0;
const NAME_WIDTH: f32 = 200.0;
const WIDEST_MARK: f32 = 110.0;
/// The dialog's height without the rows and the remarks.
const SURROUND: f32 = 250.0;

pub struct Grader {
    teacher: Net,
    folder: PathBuf,
    stage: Stage,
    /// How many submissions there are.
    count: usize,
    marks: Grades,
    chosen: Option<usize>,
    failure: Option<Crash>,
}

enum Stage {
    Listing(Task<Vec<Submission>>),
    Grading(Task<Vec<Row>>),
    Ended,
}

impl Grader {
    /// `own` is the teacher's file, which is not marked.
    pub fn new(ctx: &Context, teacher: &Net, own: Option<&Path>, folder: PathBuf) -> Self {
        let (paths, own) = ([folder.clone()], own.map(Path::to_owned));
        let list = move |_: &_| grading::submissions(&paths, own.as_deref().as_slice());
        Self {
            teacher: teacher.clone(),
            folder,
            stage: Stage::Listing(Task::spawn(widgets::waker(ctx), list)),
            count: 0,
            marks: Grades { exercises: teacher.worksheet.exercises.clone(), rows: Vec::new() },
            chosen: None,
            failure: None,
        }
    }

    fn receive(&mut self, ctx: &Context) {
        match &mut self.stage {
            Stage::Listing(task) => match task.poll() {
                None => {}
                Some(Err(cause)) => (self.failure, self.stage) = (Some(cause), Stage::Ended),
                Some(Ok(all)) => {
                    let teacher = self.teacher.clone();
                    self.count = all.len();
                    let task = Task::spawn_series(
                        widgets::waker(ctx),
                        all.len(),
                        move |index, progress| {
                            grading::grade(&teacher, &all[index..=index], Plan::default(), progress)
                                .rows
                        },
                    );
                    self.stage = Stage::Grading(task);
                    ctx.request_repaint();
                }
            },
            Stage::Grading(task) => {
                while let Some(outcome) = task.poll() {
                    match outcome {
                        Ok(rows) => self.marks.rows.extend(rows),
                        Err(cause) => self.failure = Some(cause),
                    }
                }
                if task.is_finished() {
                    self.stage = Stage::Ended;
                }
            }
            Stage::Ended => {}
        }
    }

    /// Says whether it stays open.
    pub fn show(&mut self, ui: &Ui, app: &mut AppContext) -> bool {
        self.receive(ui.ctx());
        let wanted = NAME_WIDTH + TOTAL_WIDTH + WIDEST_MARK * self.marks.exercises.len() as f32;
        let modal = dialog(ui, "Grades", wanted.clamp(680.0, 1100.0), |ui| {
            widgets::help(ui, &self.summary());
            if let Some(cause) = &self.failure {
                widgets::problem_message(
                    ui,
                    Severity::Error,
                    &format!("Tokenplay failed: {cause}"),
                    None,
                );
            }
            self.table(ui);
            self.remarks(ui);
            dialog_buttons(ui, |ui| self.buttons(ui, app))
        });
        !modal.inner && !modal.should_close()
    }

    fn summary(&self) -> String {
        let (folder, done, count) = (self.folder.display(), self.marks.rows.len(), self.count);
        let doubtful = self.marks.rows.iter().filter(|row| row.needs_review()).count();
        let review = if doubtful > 0 { format!(" {doubtful} to review.") } else { String::new() };
        let is_earlier = |row: &&Row| row.provenance == Some(Provenance::Earlier);
        let review = match self.marks.rows.iter().filter(is_earlier).count() {
            0 => review,
            earlier => format!(" {earlier} graded against an earlier handout.{review}"),
        };
        match self.stage {
            Stage::Listing(_) => format!("Looking through {folder}…"),
            Stage::Grading(_) => format!("Grading… {done} of {count} so far."),
            Stage::Ended if count == 0 => format!("There are no submissions in {folder}."),
            Stage::Ended if done < count => format!("Stopped after {done} of {count}.{review}"),
            Stage::Ended => format!("{} graded in {folder}.{review}", counted(done, "submission")),
        }
    }

    /// Says whether to close.
    fn buttons(&mut self, ui: &mut Ui, app: &mut AppContext) -> bool {
        if !matches!(self.stage, Stage::Ended) {
            if ui.button("Stop").clicked() {
                self.stage = Stage::Ended;
            }
            return false;
        }
        ui.add_enabled_ui(!self.marks.rows.is_empty(), |ui| {
            if widgets::primary_button(ui, "Save as CSV…").clicked() {
                export::send_table(ui.ctx(), app, Target::Csv, self.marks.table());
            }
        });
        ui.button("Close").clicked()
    }

    fn table(&mut self, ui: &mut Ui) {
        ui.spacing_mut().item_spacing.y = 0.0;
        let colours = colours(ui);
        let (head, _) =
            ui.allocate_exact_size(vec2(ui.available_width(), size::CONTROL), Sense::hover());
        let titles = self.marks.exercises.iter().map(|each| each.title.as_str());
        let titles = ["Submission"].into_iter().chain(titles).chain(["Total"]);
        for (column, (cell, title)) in self.cells(head).zip(titles).enumerate() {
            write(ui, cell, title, theme::semibold(size::SMALL_TEXT), colours.muted);
            ui.interact(cell, ui.make_persistent_id(column), Sense::hover()).on_hover_text(title);
        }
        ui.painter().hline(head.x_range(), head.bottom(), (1.0, colours.border));
        let room = ui.ctx().content_rect().height() - remarks_height(ui) - SURROUND;
        let height = room.min(size::CONTROL * self.count.max(4) as f32).max(2.0 * size::CONTROL);
        let area = ScrollArea::vertical().max_height(height).min_scrolled_height(height);
        area.auto_shrink(false).show_rows(ui, size::CONTROL, self.marks.rows.len(), |ui, rows| {
            for index in rows {
                if self.row(ui, index, head.width()) {
                    self.chosen = Some(index);
                }
            }
        });
        ui.add_space(8.0);
    }

    /// The name's, each exercise's and the total's.
    fn cells(&self, row: Rect) -> impl Iterator<Item = Rect> + use<> {
        let count = self.marks.exercises.len();
        let each =
            ((row.width() - NAME_WIDTH - TOTAL_WIDTH) / count as f32).clamp(8.0, WIDEST_MARK);
        let first = row.right() - TOTAL_WIDTH - each * count as f32;
        let edge = move |column: usize| match column {
            0 => row.left(),
            _ if column > count + 1 => row.right(),
            _ => first + each * (column - 1) as f32,
        };
        (0..count + 2).map(move |column| row.with_min_x(edge(column)).with_max_x(edge(column + 1)))
    }

    /// Says whether it is clicked.
    fn row(&self, ui: &mut Ui, index: usize, width: f32) -> bool {
        let (row, colours, font) =
            (&self.marks.rows[index], colours(ui), theme::regular(size::TEXT));
        let (rect, response) = ui.allocate_exact_size(vec2(width, size::CONTROL), Sense::click());
        let (name, chosen) = (&row.submission.name, self.chosen == Some(index));
        let review = if row.needs_review() { ", review" } else { "" };
        let total = format!("{} of {}{review}", row.total(), self.marks.out_of());
        response.widget_info(|| {
            WidgetInfo::selected(Role::Button, true, chosen, format!("{name}: {total}"))
        });
        if chosen || response.hovered() {
            let fill = if chosen { colours.accent_wash } else { colours.hover };
            ui.painter().rect_filled(rect, size::RADIUS, fill);
        }
        widgets::focus_ring(ui, &response);
        let cells: Vec<_> = self.cells(rect).collect();
        write(ui, cells[0], name, font.clone(), colours.text);
        for (cell, mark) in cells[1..].iter().zip(&row.grades) {
            let (icon, ink) = sign(ui, mark.verdict.outcome);
            icon.paint(ui.painter(), cell.left_center() + vec2(14.0, 0.0), size::ICON, ink);
            let points = mark.points.map_or("?".into(), |points| points.to_string());
            write(ui, cell.with_min_x(cell.left() + 20.0), &points, font.clone(), ink);
        }
        let ink = if row.needs_review() { colours.warning } else { colours.text };
        write(ui, cells[cells.len() - 1], &total, theme::semibold(size::TEXT), ink);
        response.clicked()
    }

    fn remarks(&self, ui: &mut Ui) {
        let row = self.chosen.map(|index| &self.marks.rows[index]);
        let lines = |ui: &mut Ui| {
            ui.spacing_mut().item_spacing.y = 6.0;
            let Some(row) = row else {
                return widgets::help(ui, "Click a row to read what is wrong in it.");
            };
            widgets::heading(ui, &row.submission.name);
            let remarks = self.marks.remarks(row);
            if remarks.is_empty() {
                let (icon, ink) = sign(ui, Outcome::Right);
                style::signed(ui, icon, ink, |ui| ui.label("Everything is right."));
            }
            for remark in remarks {
                ui.add(
                    egui::Label::new(widgets::prose(ui, &remark, size::TEXT, colours(ui).text))
                        .wrap(),
                );
            }
        };
        let area = ScrollArea::vertical().id_salt(("remarks", self.chosen)).auto_shrink(false);
        let area = area.max_height(remarks_height(ui)).min_scrolled_height(remarks_height(ui));
        style::outlined(ui, |ui| area.show(ui, lines).inner);
    }
}

/// In a low window it leaves the table two rows.
fn remarks_height(ui: &Ui) -> f32 {
    (ui.ctx().content_rect().height() - SURROUND - 2.0 * size::CONTROL).clamp(40.0, 130.0)
}

/// One line, cut short to fit its cell.
fn write(ui: &Ui, cell: Rect, text: &str, font: egui::FontId, ink: egui::Color32) {
    let mut job = egui::text::LayoutJob::simple_singleline(text.into(), font, ink);
    job.wrap = egui::text::TextWrapping::truncate_at_width((cell.width() - 12.0).max(0.0));
    let line = ui.painter().layout_job(job);
    let at = Align2::LEFT_CENTER.anchor_size(cell.left_center() + vec2(8.0, 0.0), line.size());
    ui.painter_at(cell).galley(at.min, line, ink);
}
