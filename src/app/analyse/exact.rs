//! The Exact solution view: the long-run statistics, and the distribution of a place's tokens.

use egui::{Align, Layout, Margin, Panel, Ui, vec2};

use super::{Job, ViewContext};
use crate::analysis::Budget;
use crate::analysis::markov::{self, PlaceSolution, Solution};
use crate::app::context::export;
use crate::app::theme::{self, size};
use crate::app::widgets::{self, ChartMode, ChartView, Choice, TableView};
use crate::drawing::Hue;
use crate::drawing::chart::{Chart, Series, Style};
use crate::engine::PlaceIx;
use crate::experiment::{Heading, Table};

const LIMITS: [(usize, &str); 3] = [
    (100_000, "100,000 states"),
    (1_000_000, "1 million states"),
    (10_000_000, "10 million states"),
];
/// A distribution's tail is left out from where less than this share of the time lies in it.
const NEGLIGIBLE_TAIL: f64 = 1e-6;
const MAX_BARS: u64 = 200;

pub struct Exact {
    job: Job<(Solution, [Table; 2])>,
    limit: usize,
    /// The index of the table that is shown.
    table: usize,
    views: [TableView; 2],
    place: usize,
}

impl Default for Exact {
    fn default() -> Self {
        let (job, views) = Default::default();
        Self { job, limit: Budget::default().states, table: 0, views, place: 0 }
    }
}

impl Exact {
    pub fn show(&mut self, ui: &mut Ui, context: &mut ViewContext) {
        self.header(ui);
        if self.job.is_due(context) {
            let budget = Budget { states: self.limit, ..Budget::default() };
            self.job.start(ui.ctx(), context, move |models, progress| {
                let solution = markov::solve(models, budget, progress)?;
                let tables = solution.tables(&models.timed);
                Ok((solution, tables))
            });
        }
        let Some((solution, tables)) = self.job.show(ui, context, "states") else { return };
        ui.label(solution.summary().join(" "));
        ui.add_space(4.0);
        ui.horizontal(|ui| {
            let (_, rect) = ui.allocate_space(vec2(220.0, size::CONTROL));
            let titles = tables.each_ref().map(|table| table.title.as_str());
            self.table = widgets::segmented(ui, rect, &titles, self.table).unwrap_or(self.table);
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                export::table_button(ui, context.app, "the exact solution", || {
                    tables[self.table].clone()
                });
            });
        });
        let shows_places = self.table == 1;
        if shows_places && !solution.places.is_empty() {
            self.place = self.place.min(solution.places.len() - 1);
            let height = (ui.available_height() * 0.5).min(280.0);
            let panel = Panel::bottom("distribution").resizable(false).exact_size(height);
            panel.frame(theme::panel(ui, Margin { top: 8, ..Margin::ZERO })).show(ui, |ui| {
                choose_place(ui, context, &mut self.place);
                distribution(ui, &solution.places[self.place]);
            });
            context.highlight([PlaceIx::new(self.place)], []);
        }
        self.views[self.table].show(ui, &tables[self.table], &Heading::of_solution());
    }

    fn header(&mut self, ui: &mut Ui) {
        ui.horizontal(|ui| {
            widgets::heading(ui, "In the long run");
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                let limits = LIMITS.map(|(limit, name)| Choice::new(limit, name, ""));
                ui.allocate_ui(vec2(170.0, size::CONTROL), |ui| {
                    if let Some(limit) =
                        widgets::choice(ui, "Limit of the chain", &self.limit, &limits)
                    {
                        self.limit = limit;
                        self.job.reset();
                    }
                });
                if ui.available_width() > 60.0 {
                    ui.weak("At most");
                }
            });
        });
        widgets::help(
            ui,
            "A net whose delays are all exponential is a Markov chain. Time passes in its tangible states, and none in its vanishing ones.",
        );
        ui.add_space(4.0);
    }
}

fn choose_place(ui: &mut Ui, context: &ViewContext, place: &mut usize) {
    let places = context.models.timed.places.iter().enumerate();
    let places: Vec<_> = places.map(|(p, place)| Choice::new(p, &place.name, "")).collect();
    ui.horizontal(|ui| {
        widgets::heading(ui, "Tokens in");
        ui.allocate_ui(vec2(200.0, size::CONTROL), |ui| {
            *place = widgets::choice(ui, "Place to show", place, &places).unwrap_or(*place);
        });
    });
}

/// Returns each bar's lowest token count and share of the time, and the width of a bar.
fn bars(place: &PlaceSolution) -> (Vec<(u64, f64)>, u64) {
    let mut tail = 0.0;
    let mut from_top = place.distribution.iter().rev().skip_while(|(_, share)| {
        tail += **share;
        tail < NEGLIGIBLE_TAIL
    });
    let top = from_top.next().map_or(0, |(tokens, _)| *tokens);
    let width = top / MAX_BARS + 1;
    let shares = place.distribution.range(..=top).map(|(n, share)| (n / width * width, *share));
    let mut bars: Vec<_> = shares.collect();
    bars.dedup_by(|next, kept| {
        kept.1 += if next.0 == kept.0 { next.1 } else { 0.0 };
        next.0 == kept.0
    });
    (bars, width)
}

fn distribution(ui: &mut Ui, place: &PlaceSolution) {
    let (bars, width) = bars(place);
    let centre = |&(lowest, share): &(u64, f64)| [lowest as f64 + (width - 1) as f64 / 2.0, share];
    let style = Style::Bars { width: 0.8 * width as f64 };
    let series = Series::new("", Hue::nth(0), style, bars.iter().map(centre).collect());
    let chart = Chart::new("Distribution of tokens", "tokens", "share of the time", vec![series]);
    let view = ChartView::new(ui.make_persistent_id("distribution"), ChartMode::Static);
    let response = view.reaching([0.0, 0.0]).whole_ticks([true, false]).show(ui, &chart);
    response.read_out(ui, &chart, |_, index| match bars[index] {
        (count, share) if width == 1 => format!("{count}: {share:.6}"),
        (lowest, share) => format!("{lowest} to {}: {share:.6}", lowest + width - 1),
    });
}
