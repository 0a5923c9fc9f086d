//! The bar that shows the number of partitions and their lookahead, or why there is only one.

use egui::{Align, Align2, Layout, Margin, Panel, RichText, Sense, Ui, Vec2, vec2};
use rustc_hash::FxHashSet;

use crate::app::canvas::{partition, partition_paint};
use crate::app::theme::{self, size};
use crate::app::{icons, widgets};
use crate::engine::{Indivisible, Model, PartitionIx};
use crate::text::{grouped, short_time};

const ROW_HEIGHT: f32 = 22.0;
const SWATCH: f32 = 18.0;
/// The number of distinct partition colours.
const MAX_SWATCHES: usize = 8;

#[derive(Default)]
pub enum Summary {
    /// The net has errors.
    #[default]
    Unknown,
    Whole(Indivisible),
    /// Several partitions. There is no lookahead if no token passes between them.
    Split {
        partitions: usize,
        border_places: usize,
        lookahead: Option<f64>,
    },
}

impl Summary {
    pub fn new(model: Option<&Model>) -> Self {
        let Some(model) = model else { return Self::Unknown };
        let links = &model.partitions.links;
        model.indivisible().map(Self::Whole).unwrap_or_else(|| Self::Split {
            partitions: model.partitions.count,
            border_places: links.iter().map(|link| link.place).collect::<FxHashSet<_>>().len(),
            lookahead: links.iter().map(|link| link.lookahead).reduce(f64::min),
        })
    }

    /// Shows the bar, and returns whether it stays open.
    pub fn show(&self, ui: &mut Ui) -> bool {
        let frame = theme::panel(ui, Margin { left: 12, right: 6, top: 5, bottom: 5 });
        let bar = |ui: &mut Ui| {
            ui.spacing_mut().interact_size.y = ROW_HEIGHT;
            let close = widgets::icon_button(ui, icons::CLOSE, "Hide the parts", ROW_HEIGHT, false);
            ui.vertical(|ui| ui.horizontal_wrapped(|ui| self.contents(ui)));
            !close.clicked()
        };
        let panel = Panel::top("parts").resizable(false).frame(frame);
        panel.show(ui, |ui| ui.with_layout(Layout::right_to_left(Align::Min), bar).inner).inner
    }

    fn contents(&self, ui: &mut Ui) {
        let title = match self {
            Self::Unknown => "The parts are not known".into(),
            Self::Whole(_) => "This net cannot be split".into(),
            Self::Split { partitions, .. } => format!("{} parts", grouped(*partitions as u64)),
        };
        ui.label(RichText::new(title).font(theme::semibold(size::TEXT)));
        let remark = match self {
            Self::Unknown => "Put the net’s errors right to see them.".into(),
            Self::Whole(reason) => widgets::sentence(format_args!("That is because {reason}")),
            &Self::Split { partitions, border_places, lookahead } => {
                swatches(ui, partitions);
                lookahead.map_or("No token passes between them.".into(), |lookahead| {
                    crossings(ui, border_places);
                    format!("Lookahead {}: none crosses in less time.", short_time(lookahead))
                })
            }
        };
        ui.weak(remark);
    }
}

fn swatches(ui: &mut Ui, partitions: usize) {
    for partition in (0..partitions.min(MAX_SWATCHES)).map(PartitionIx::new) {
        let (rect, _) = ui.allocate_exact_size(vec2(SWATCH - 4.0, SWATCH), Sense::hover());
        let middle = (Align2::CENTER_CENTER, rect.center());
        let number = partition::number(partition);
        partition_paint::tag(ui, ui.painter(), middle, &number, 11.0, Some(partition));
    }
    if partitions > MAX_SWATCHES {
        ui.weak("…");
    }
    ui.add_space(12.0);
}

fn crossings(ui: &mut Ui, border_places: usize) {
    let (rect, _) = ui.allocate_exact_size(Vec2::splat(SWATCH), Sense::hover());
    partition_paint::dashes(ui, ui.painter(), &partition_paint::ring(rect.center(), 7.5), 0.8);
    let places = if border_places == 1 { "place" } else { "places" };
    ui.weak(format!("Tokens cross in {} {places}.", grouped(border_places as u64)));
}
