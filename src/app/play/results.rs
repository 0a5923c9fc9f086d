//! The Results tab, with the statistics of the run so far.

use std::sync::Arc;

use egui::Ui;

use super::trace::ThrottledQuery;
use crate::app::context::{AppContext, ResultsView};
use crate::engine::Simulation;
use crate::experiment::{Breakdown, Report};
use crate::playback::{Cursor, Player, ReplayObserver, ReplayQuery, Run};
use crate::text::{grouped, short_time};

#[derive(Default)]
pub struct Results {
    view: ResultsView,
    whole: ThrottledQuery<(), Report>,
    parts: ReplayQuery<Breakdown>,
    /// The latest report, which stays on show while one with or without a breakdown is fetched.
    shown: Option<Arc<Report>>,
}

impl ReplayObserver for Breakdown {
    type Input = ();
    type Answer = Arc<Report>;

    fn start(_: &(), simulation: &mut Simulation) -> Self {
        simulation.record_events(true);
        Self::new(simulation)
    }

    fn observe(&mut self, cursor: &Cursor) {
        self.record(&cursor.simulation);
    }

    fn reach(run: &Run) -> u64 {
        run.moves()
    }

    fn answer(&self, run: &mut Run, caught_up: bool) -> Arc<Report> {
        Arc::new(report(run, caught_up.then_some(self)))
    }
}

fn report(run: &mut Run, breakdown: Option<&Breakdown>) -> Report {
    let simulation = run.simulation();
    Report::with_breakdown(simulation, simulation.time(), breakdown)
}

impl Results {
    pub fn show(&mut self, ui: &mut Ui, player: Option<&mut Player>, app: &mut AppContext) {
        let Some(player) = player else {
            self.shown = None;
            ui.centered_and_justified(|ui| ui.weak("There are no results until the net can run."));
            return;
        };
        let measured = player.model().measures.iter().any(|measure| measure.needs_breakdown());
        let wanted = measured || self.view.wants_breakdown();
        // A replay is no faster than the run, so it would only hold up one that is fast-forwarding.
        let (report, awaited) = if wanted && !player.is_fast_forwarding() {
            let replayed = self.parts.ask(player, ());
            let progress = replayed.as_ref().map_or(Some(0.0), |replayed| replayed.progress);
            if progress.is_some() && replayed.is_some() {
                ui.ctx().request_repaint();
            }
            let awaited =
                progress.map(|share| format!("Replaying the run: {:.0} %", share * 100.0));
            (replayed.map(|replayed| Arc::clone(&replayed.answer)), awaited)
        } else {
            let awaited = player
                .is_fast_forwarding()
                .then(|| "Pause for the figures per colour and per binding.".into());
            (self.whole.ask(ui, player, (), |run| report(run, None)), awaited)
        };
        self.shown = report.or(self.shown.take());
        let Some(report) = &self.shown else { return };
        let step = grouped(report.steps as u64);
        let mut caption = if player.is_timed() {
            format!("This run up to time {}, step {step}.", short_time(report.time))
        } else {
            format!("This run up to step {step}.")
        };
        if measured && let Some(awaited) = &awaited {
            caption = format!("{caption} {awaited}");
        }
        self.view.show(ui, report, &caption, awaited.as_deref(), app);
    }
}
