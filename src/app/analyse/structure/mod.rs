//! The Structure view: the state equation, invariants, siphons and traps, the class and soundness.

mod list;
mod matrix;

use std::sync::Arc;

use egui::text::LayoutJob;
use egui::{Color32, FontId, Galley, Ui, vec2};

use self::list::List;
use self::matrix::Matrix;
use super::{Job, ViewContext};
use crate::analysis::Budget;
use crate::analysis::structure::{Section, Structure, Topic};
use crate::app::widgets;

/// The matrix, and then `Topic::ALL`.
const PAGES: [&str; 7] =
    ["Matrix", "P-invariants", "T-invariants", "Siphons", "Traps", "Class", "Workflow"];
const NARROWEST_TAB: f32 = 84.0;

#[derive(Default)]
pub struct StructureView {
    job: Job<Results>,
    page: usize,
}

/// What is selected is kept with the results, and so goes when they do.
struct Results {
    structure: Structure,
    matrix: Matrix,
    lists: [(Section, List); Topic::ALL.len()],
}

impl StructureView {
    pub fn show(&mut self, ui: &mut Ui, context: &mut ViewContext) {
        if self.job.is_due(context) {
            self.job.start(ui.ctx(), context, |subject, watch| {
                let structure =
                    Structure::new(subject, Structure::DEFAULT_WORK, Budget::default(), watch)?;
                let lists = Topic::ALL.map(|topic| (structure.section(topic), List::default()));
                Ok(Results { matrix: Matrix::new(&structure.net), structure, lists })
            });
        }
        let Some(Results { structure, matrix, lists }) = self.job.show(ui, context, "steps") else {
            return;
        };
        tabs(ui, &mut self.page);
        ui.push_id(self.page, |ui| match self.page.checked_sub(1) {
            None => matrix.show(ui, context, &structure.net),
            Some(topic) => {
                let (section, list) = &mut lists[topic];
                list.show(ui, context, structure, section);
            }
        });
    }
}

fn tabs(ui: &mut Ui, page: &mut usize) {
    if ui.available_width() < NARROWEST_TAB * PAGES.len() as f32 {
        ui.horizontal_wrapped(|ui| {
            PAGES.iter().enumerate().for_each(|(i, name)| _ = ui.selectable_value(page, i, *name));
        });
    } else {
        let (_, rect) = ui.allocate_space(vec2(ui.available_width(), 30.0));
        *page = widgets::segmented(ui, rect, &PAGES, *page).unwrap_or(*page);
    }
    ui.add_space(4.0);
}

/// Wraps to at most `rows` lines, and ends in an ellipsis if that is too few.
fn fitted(
    ui: &Ui,
    text: &str,
    (font, ink): (FontId, Color32),
    width: f32,
    rows: usize,
) -> Arc<Galley> {
    // An invariant can have thousands of terms, and no row has room for more than this.
    let start = text.chars().take(600).collect();
    let mut job = LayoutJob::simple(start, font, ink, width);
    job.wrap.max_rows = rows;
    job.wrap.break_anywhere = rows == 1;
    ui.painter().layout_job(job)
}
