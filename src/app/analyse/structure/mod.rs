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

/// The titles of the tabs: the matrix, and then `Topic::ALL`.
const TABS: [&str; 7] =
    ["Matrix", "P-invariants", "T-invariants", "Siphons", "Traps", "Class", "Workflow"];
const MIN_TAB_WIDTH: f32 = 84.0;

#[derive(Default)]
pub struct StructureView {
    job: Job<Results>,
    tab: usize,
}

/// The results with their selections, so that a selection is dropped with its results.
struct Results {
    structure: Structure,
    matrix: Matrix,
    lists: [(Section, List); Topic::ALL.len()],
}

impl StructureView {
    pub fn show(&mut self, ui: &mut Ui, context: &mut ViewContext) {
        if self.job.is_due(context) {
            self.job.start(ui.ctx(), context, |models, progress| {
                let structure =
                    Structure::new(models, Structure::DEFAULT_WORK, Budget::default(), progress)?;
                let lists = Topic::ALL.map(|topic| (structure.section(topic), List::default()));
                Ok(Results { matrix: Matrix::new(&structure.net), structure, lists })
            });
        }
        let Some(Results { structure, matrix, lists }) = self.job.show(ui, context, "steps") else {
            return;
        };
        tabs(ui, &mut self.tab);
        ui.push_id(self.tab, |ui| match self.tab.checked_sub(1) {
            None => matrix.show(ui, context, &structure.net),
            Some(topic) => {
                let (section, list) = &mut lists[topic];
                list.show(ui, context, structure, section);
            }
        });
    }
}

fn tabs(ui: &mut Ui, tab: &mut usize) {
    if ui.available_width() < MIN_TAB_WIDTH * TABS.len() as f32 {
        ui.horizontal_wrapped(|ui| {
            TABS.iter().enumerate().for_each(|(i, name)| _ = ui.selectable_value(tab, i, *name));
        });
    } else {
        let (_, rect) = ui.allocate_space(vec2(ui.available_width(), 30.0));
        *tab = widgets::segmented(ui, rect, &TABS, *tab).unwrap_or(*tab);
    }
    ui.add_space(4.0);
}

/// Lays out `text` in at most `rows` lines, with an ellipsis if it does not fit.
fn truncated_galley(
    ui: &Ui,
    text: &str,
    (font, colour): (FontId, Color32),
    width: f32,
    rows: usize,
) -> Arc<Galley> {
    // An invariant can have thousands of terms, and no row has room for more than this.
    let start = text.chars().take(600).collect();
    let mut job = LayoutJob::simple(start, font, colour, width);
    job.wrap.max_rows = rows;
    job.wrap.break_anywhere = rows == 1;
    ui.painter().layout_job(job)
}
