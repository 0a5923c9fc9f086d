//! What stands beside the net: a plot of the marking, the firing rule, or the net as a tuple.

use std::sync::Arc;

use egui::{Rect, ScrollArea, Stroke, StrokeKind, Ui, UiBuilder};

use super::definitions::{self, MOST_LISTED};
use super::lettering::SHRINKING;
use crate::app::theme::colours;
use crate::app::widgets::{Camera, paint};
use crate::drawing::Picture;
use crate::drawing::chart::ChartLayout;
use crate::formats::definitions::{Notation, Section};
use crate::net::Point;
use crate::playback::plot::{self, Chart, Metric, curves};
use crate::playback::talk::{Setting, Slide, Talk};

const TEXT: f32 = 22.0;
/// How much larger than in a figure the plot is drawn.
const PLOT_ZOOM: f32 = 1.55;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Aside {
    Plot,
    Rule,
    Net,
}

#[derive(Default)]
pub struct Asides {
    net: Option<(Arc<Setting>, Vec<Section>)>,
    /// Stays on the screen during a cut.
    plot: Picture,
}

impl Asides {
    pub fn show(
        &mut self,
        ui: &mut Ui,
        aside: Aside,
        room: Rect,
        unit: f32,
        talk: &mut Talk,
        slide: &Slide,
    ) {
        let border = Stroke::new(1.5, colours(ui).border);
        ui.painter().rect(room, 12.0 * unit, colours(ui).surface, border, StrokeKind::Inside);
        let room = room.shrink(16.0 * unit);
        let sections = match aside {
            Aside::Plot => return self.plot(ui, room, PLOT_ZOOM * unit, talk),
            Aside::Rule => &[&[Notation::general_rule()], &slide.rule[..]].concat(),
            Aside::Net => {
                let setting = talk.setting();
                self.net.take_if(|(of, _)| !Arc::ptr_eq(of, setting));
                &self
                    .net
                    .get_or_insert_with(|| (Arc::clone(setting), setting.notation.net(MOST_LISTED)))
                    .1
            }
        };
        // What follows the tuple may be scrolled to.
        let wanted = if aside == Aside::Net { &sections[..1] } else { sections };
        let size = |share: f32| (TEXT * unit * share).round().max(1.0);
        let fits =
            |size: &f32| definitions::height(ui, wanted, *size, room.width()) <= room.height();
        let size = SHRINKING
            .into_iter()
            .map(size)
            .find(fits)
            .unwrap_or(size(SHRINKING[SHRINKING.len() - 1]));
        let mut ui = ui.new_child(UiBuilder::new().id_salt(aside).max_rect(room));
        ScrollArea::vertical()
            .auto_shrink(false)
            .show(&mut ui, |ui| definitions::write(ui, sections, size));
    }

    fn plot(&mut self, ui: &mut Ui, room: Rect, zoom: f32, talk: &mut Talk) {
        let setting = Arc::clone(talk.setting());
        let traces = curves::chosen(Chart::Markings, &setting.net, &setting.model);
        talk.player().watch(traces.iter().map(|trace| trace.quantity.clone()).collect());
        let has_curves =
            talk.player().snapshot().is_some_and(|run| run.curves.len() >= traces.len());
        if talk.slide().is_some() && has_curves {
            let mut chart = plot::chart("", &traces, Metric::Tokens, talk.player(), None);
            // A change at this very moment would be lost on the plot's edge.
            for series in &mut chart.series {
                let last =
                    series.points.last().map(|&[x, y]| [if x > 0.0 { x * 1.05 } else { 1.0 }, y]);
                series.points.extend(last);
            }
            let size = Point::new(room.width(), room.height()) * (1.0 / zoom);
            self.plot = ChartLayout::new(&chart, size).picture.thickened(1.4);
        }
        paint::picture(ui, &Camera::showing(self.plot.bounds, room, zoom), &self.plot);
        ui.interact(room, ui.make_persistent_id("plot"), egui::Sense::hover())
            .widget_info(|| egui::WidgetInfo::labeled(egui::Role::Image, true, "Markings plot"));
    }
}
