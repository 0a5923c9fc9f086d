//! The Phase tab: the tokens of one place against those of another.

use egui::{Margin, ScrollArea, Ui, UiBuilder};

use crate::app::context::{AppContext, export};
use crate::app::widgets::{self, Choice};
use crate::drawing::Hue;
use crate::drawing::chart::{Chart, Series, Style};
use crate::editor::Editor;
use crate::engine::{Model, PlaceIx};
use crate::net::{Net, Phase};
use crate::playback::{PhaseTrajectory, Player, ReplayQuery};
use crate::text::grouped;

const CONTROLS_WIDTH: f32 = 220.0;
/// The plot is at most this many times as wide as it is high, so that a cycle looks like one.
const MAX_ASPECT: f32 = 2.6;

#[derive(Default)]
pub struct PhasePlot(ReplayQuery<PhaseTrajectory>);

impl PhasePlot {
    pub fn show(
        &mut self,
        ui: &mut Ui,
        editor: &mut Editor,
        player: Option<&mut Player>,
        app: &mut AppContext,
    ) {
        let placeholder = |ui: &mut Ui, text| _ = ui.centered_and_justified(|ui| ui.weak(text));
        let Some(player) = player else {
            return placeholder(ui, "There is no run to plot while the net has errors.");
        };
        let Some(places) = chosen_places(editor.net(), player.model()) else {
            return placeholder(ui, "A phase plot needs two places.");
        };
        let query = self.0.ask(player, places).filter(|found| found.answer.places == places);
        let chart = query.as_ref().and_then(|found| chart(&found.answer, editor.net(), player));
        let is_complete = query.as_ref().is_some_and(|found| found.progress.is_none());
        let note = query.and_then(|found| match (found.progress, found.answer.stride) {
            (Some(share), _) => {
                ui.ctx().request_repaint();
                Some(format!("Replaying, {:.0} %", share * 100.0))
            }
            (None, 1) => None,
            (None, stride) => Some(format!("One change in {}", grouped(stride))),
        });

        let all = ui.max_rect() - Margin::symmetric(12, 4);
        let (side, plot) =
            all.split_left_right_at_x(all.left() + CONTROLS_WIDTH.min(all.width() / 3.0));
        let side = &mut ui.new_child(UiBuilder::new().max_rect(side.with_min_y(side.top() + 4.0)));
        ScrollArea::vertical().show(side, |ui| {
            choose_places(ui, places, editor, player.model());
            ui.add_space(2.0);
            ui.horizontal(|ui| {
                if let Some(chart) = &chart {
                    ui.add_enabled_ui(is_complete, |ui| {
                        export::chart_button(ui, app, "the phase plot", || chart.clone())
                    });
                }
                note.iter().for_each(|note| widgets::help(ui, note));
            });
        });
        if let Some(chart) = &chart {
            let spare = (plot.width() - plot.height() * MAX_ASPECT).max(24.0);
            let plot = plot.shrink2(egui::vec2(spare / 2.0, 0.0));
            widgets::show_chart(&mut ui.new_child(UiBuilder::new().max_rect(plot)), chart);
        }
    }
}

/// Returns the net's own choice, or else its first two places.
fn chosen_places(net: &Net, model: &Model) -> Option<[PlaceIx; 2]> {
    let own = |Phase { x, y }: &Phase| Some([model.place_named(x)?, model.place_named(y)?]);
    let mut all = model.place_indices();
    net.plots.phase.as_ref().and_then(own).or_else(|| Some([all.next()?, all.next()?]))
}

fn choose_places(ui: &mut Ui, mut places: [PlaceIx; 2], editor: &mut Editor, model: &Model) {
    let titles: Vec<_> = model
        .place_indices()
        .map(|place| (place, model.place_title(editor.net(), place)))
        .collect();
    let choices: Vec<_> =
        titles.iter().map(|(place, title)| Choice::new(*place, title, "")).collect();
    for (axis, name) in ["Across", "Upwards"].into_iter().enumerate() {
        widgets::label(ui, name);
        if let Some(place) = widgets::choice(ui, name, &places[axis], &choices) {
            // A place against itself would placeholder nothing.
            if place == places[1 - axis] {
                places.reverse();
            }
            places[axis] = place;
            let [x, y] = places.map(|place| model.places[place].name.clone());
            editor.edit(|sheet| sheet.plots().phase = Some(Phase { x, y }));
        }
    }
}

fn chart(orbit: &PhaseTrajectory, net: &Net, player: &Player) -> Option<Chart> {
    let state = player.state()?;
    let [across, upwards] = orbit.places.map(|place| state.places.get(place.get()));
    let [past, future] = orbit.split(state.moves, [across?.count, upwards?.count]);
    let present = Series::new("now", Hue::of("red"), Style::Points, vec![future[0]]);
    let later =
        (future.len() > 1).then(|| Series::new("later", Hue::of("cyan"), Style::Line, future));
    let past = Series::new("so far", Hue::of("blue"), Style::Line, past);
    let [x, y] = orbit.places.map(|place| player.model().place_title(net, place));
    let series = later.into_iter().chain([past, present]).collect();
    Some(Chart::new(format!("{y} against {x}"), x, y, series))
}
