//! The view beside a presented net: a plot of the marking, the firing rule, or the net as a tuple.

use std::sync::Arc;

use egui::{Rect, ScrollArea, Stroke, StrokeKind, Ui, UiBuilder};

use super::definitions::{self, MAX_LISTED};
use super::fitted_text::SHRINKING;
use crate::app::theme::colours;
use crate::app::widgets::{Camera, paint};
use crate::drawing::Picture;
use crate::drawing::chart::ChartLayout;
use crate::formats::definitions::{Notation, Section};
use crate::net::Point;
use crate::playback::plot::{self, Metric, PlotKind, curves};
use crate::playback::presentation::{ResolvedScene, Slide, Slideshow};

const TEXT: f32 = 22.0;
/// How much larger than in a figure the plot is drawn.
const PLOT_ZOOM: f32 = 1.55;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SideView {
    Plot,
    Rule,
    Net,
}

#[derive(Default)]
pub struct SideViews {
    net: Option<(Arc<ResolvedScene>, Vec<Section>)>,
    /// The last plot, which stays on the screen during a cut.
    plot: Picture,
}

impl SideViews {
    pub fn show(
        &mut self,
        ui: &mut Ui,
        side_view: SideView,
        room: Rect,
        unit: f32,
        slideshow: &mut Slideshow,
        slide: &Slide,
    ) {
        let border = Stroke::new(1.5, colours(ui).border);
        ui.painter().rect(room, 12.0 * unit, colours(ui).surface, border, StrokeKind::Inside);
        let room = room.shrink(16.0 * unit);
        let sections = match side_view {
            SideView::Plot => return self.plot(ui, room, PLOT_ZOOM * unit, slideshow),
            SideView::Rule => &[&[Notation::general_rule()], &slide.rule[..]].concat(),
            SideView::Net => {
                let resolved = slideshow.resolved();
                self.net.take_if(|(of, _)| !Arc::ptr_eq(of, resolved));
                &self
                    .net
                    .get_or_insert_with(|| {
                        (Arc::clone(resolved), resolved.notation.net(MAX_LISTED))
                    })
                    .1
            }
        };
        // Only the tuple has to fit. What follows it can be scrolled to.
        let wanted = if side_view == SideView::Net { &sections[..1] } else { sections };
        let size = |share: f32| (TEXT * unit * share).round().max(1.0);
        let fits =
            |size: &f32| definitions::height(ui, wanted, *size, room.width()) <= room.height();
        let size = SHRINKING
            .into_iter()
            .map(size)
            .find(fits)
            .unwrap_or(size(SHRINKING[SHRINKING.len() - 1]));
        let mut ui = ui.new_child(UiBuilder::new().id_salt(side_view).max_rect(room));
        ScrollArea::vertical()
            .auto_shrink(false)
            .show(&mut ui, |ui| definitions::write(ui, sections, size));
    }

    fn plot(&mut self, ui: &mut Ui, room: Rect, zoom: f32, slideshow: &mut Slideshow) {
        let resolved = Arc::clone(slideshow.resolved());
        let traces = curves::chosen(PlotKind::Markings, &resolved.net, &resolved.model);
        slideshow.player().set_plotted(traces.iter().map(|trace| trace.quantity.clone()).collect());
        let has_curves =
            slideshow.player().snapshot().is_some_and(|run| run.curves.len() >= traces.len());
        if slideshow.slide().is_some() && has_curves {
            let mut chart = plot::chart("", &traces, Metric::Tokens, slideshow.player(), None);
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
