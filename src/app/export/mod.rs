//! Nets, tables and charts, on their way out of the window.
//!
//! A panel needs nothing but its `Ui` to export: the request waits in egui's memory until
//! [`Files`](super::files::Files) asks where to put it.

mod net;
mod slides;

pub use net::Exporter;
pub use slides::SlideExporter;

use std::sync::Arc;

use egui::{Button, Context, Id, Popup, RichText, Ui};

use super::{icons, widgets};
use crate::drawing::Palette;
use crate::drawing::chart::Chart;
use crate::drawing::diagram::Arranged;
use crate::experiment::Table;
use crate::formats::{FileError, csv, dot, png, svg};

/// In a header narrower than this the button is an icon.
const NARROW: f32 = 560.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Csv,
    Svg,
    Png,
    Dot,
    Clipboard,
}

impl Target {
    const OF_TABLES: &[Self] = &[Self::Csv, Self::Clipboard];
    const OF_CHARTS: &[Self] = &[Self::Csv, Self::Svg, Self::Png, Self::Clipboard];
    const OF_DIAGRAMS: &[Self] = &[Self::Svg, Self::Png, Self::Dot];

    /// The entry in the menu, and the note beside it.
    fn wording(self) -> (&'static str, &'static str) {
        match self {
            Self::Csv => ("Save as CSV…", "the numbers"),
            Self::Svg => ("Save as SVG…", "for print"),
            Self::Png => ("Save as PNG…", "for slides"),
            Self::Dot => ("Save as DOT…", "for Graphviz"),
            Self::Clipboard => ("Copy as CSV", ""),
        }
    }
}

/// A file that has yet to be given a place.
#[derive(Clone, Debug)]
pub struct Export {
    pub title: String,
    pub extension: &'static str,
    pub bytes: Arc<Result<Vec<u8>, FileError>>,
}

/// `name` completes "Export …" for screen readers, and must be unique in the panel.
pub fn table_button(ui: &mut Ui, name: &str, table: impl FnOnce() -> Table) {
    if let Some(target) = table_menu(ui, name) {
        send_table(ui.ctx(), target, &table());
    }
}

pub fn chart_button(ui: &mut Ui, name: &str, chart: impl FnOnce() -> Chart) {
    let Some(target) = menu(ui, name, Target::OF_CHARTS) else { return };
    let chart = chart();
    // Paper is white, whatever the window's theme.
    let (extension, bytes) = match target {
        Target::Svg => ("svg", Ok(svg::write(&chart.picture(), Palette::Print).into_bytes())),
        Target::Png => ("png", png::write(&chart.picture(), Palette::Print)),
        _ => return send_table(ui.ctx(), target, &chart.table()),
    };
    request(ui.ctx(), Export { title: chart.title, extension, bytes: Arc::new(bytes) });
}

pub fn diagram_button(ui: &mut Ui, arranged: &Arranged) {
    let Some(target) = menu(ui, "the diagram", Target::OF_DIAGRAMS) else { return };
    let (extension, bytes) = match target {
        Target::Svg => ("svg", Ok(svg::write(&arranged.whole(), Palette::Print).into_bytes())),
        Target::Png => ("png", png::write(&arranged.whole(), Palette::Print)),
        _ => ("dot", Ok(dot::diagram(&arranged.diagram).into_bytes())),
    };
    let title = arranged.diagram.title.clone();
    request(ui.ctx(), Export { title, extension, bytes: Arc::new(bytes) });
}

/// The button alone, for a table that takes time to make. [`send_table`] finishes the job.
pub fn table_menu(ui: &mut Ui, name: &str) -> Option<Target> {
    menu(ui, name, Target::OF_TABLES)
}

pub fn send_table(ctx: &Context, target: Target, table: &Table) {
    let text = csv::write(table);
    if target == Target::Clipboard {
        return ctx.copy_text(text.trim_start_matches('\u{feff}').into());
    }
    let bytes = Arc::new(Ok(text.into_bytes()));
    request(ctx, Export { title: table.title.clone(), extension: "csv", bytes });
}

fn menu(ui: &mut Ui, name: &str, targets: &[Target]) -> Option<Target> {
    let spoken = format!("Export {name}");
    let button = match ui.layout().prefer_right_to_left() && ui.max_rect().width() < NARROW {
        true => widgets::icon_button(ui, icons::EXPORT, &spoken, 24.0, false).on_hover_text(spoken),
        false => ui.add(Button::new(RichText::new("Export").small())).accessible_name(spoken),
    };
    let list = |ui: &mut Ui| {
        ui.set_width(210.0);
        ui.spacing_mut().item_spacing.y = 0.0;
        targets.iter().fold(None, |chosen, &target| {
            let (name, note) = target.wording();
            let icon = if target == Target::Clipboard { icons::NOTE } else { icons::FILE };
            widgets::row_button(ui, Some(icon), name, note, false)
                .clicked()
                .then_some(target)
                .or(chosen)
        })
    };
    Popup::menu(&button).id(ui.make_persistent_id(("export", name))).gap(4.0).show(list)?.inner
}

pub fn request(ctx: &Context, export: Export) {
    ctx.data_mut(|data| data.insert_temp(Id::unique("export"), Some(export)));
    ctx.request_repaint();
}

pub fn take_request(ctx: &Context) -> Option<Export> {
    ctx.data_mut(|data| data.remove_temp::<Option<Export>>(Id::unique("export"))).flatten()
}
