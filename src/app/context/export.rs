//! The buttons that export tables, charts and diagrams.

use std::sync::Arc;

use egui::{Button, Context, Popup, RichText, Ui};

use super::AppContext;
use crate::app::{icons, widgets};
use crate::drawing::chart::Chart;
use crate::drawing::diagram::DiagramLayout;
use crate::drawing::{Palette, Picture};
use crate::experiment::Table;
use crate::formats::{FileError, csv, dot, png, svg};

/// In a header narrower than this the button is an icon.
const NARROW_WIDTH: f32 = 560.0;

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

    fn label_and_note(self) -> (&'static str, &'static str) {
        match self {
            Self::Csv => ("Save as CSV…", "the numbers"),
            Self::Svg => ("Save as SVG…", "for print"),
            Self::Png => ("Save as PNG…", "for slides"),
            Self::Dot => ("Save as DOT…", "for Graphviz"),
            Self::Clipboard => ("Copy as CSV", ""),
        }
    }
}

/// An export whose path has yet to be chosen.
#[derive(Clone)]
pub struct Export {
    pub title: String,
    pub extension: &'static str,
    /// Makes the bytes. It is called in the background, once the user has chosen a file.
    pub render: Arc<dyn Fn() -> Result<Vec<u8>, FileError> + Send + Sync>,
}

impl Export {
    pub fn new(
        title: String,
        extension: &'static str,
        render: impl Fn() -> Result<Vec<u8>, FileError> + Send + Sync + 'static,
    ) -> Self {
        Self { title, extension, render: Arc::new(render) }
    }

    /// Creates the export of a picture in print colours, whatever the window's theme.
    fn figure(
        title: String,
        target: Target,
        picture: impl Fn() -> Picture + Send + Sync + 'static,
    ) -> Self {
        if target == Target::Png {
            Self::new(title, "png", move || png::write(&picture(), Palette::Print))
        } else {
            Self::new(title, "svg", move || Ok(svg::write(&picture(), Palette::Print).into_bytes()))
        }
    }
}

/// `name` completes "Export …" for screen readers, and must be unique in the panel.
pub fn table_button(ui: &mut Ui, app: &mut AppContext, name: &str, table: impl FnOnce() -> Table) {
    if let Some(target) = table_menu(ui, name) {
        send_table(ui.ctx(), app, target, table());
    }
}

pub fn chart_button(ui: &mut Ui, app: &mut AppContext, name: &str, chart: impl FnOnce() -> Chart) {
    let Some(target) = menu(ui, name, Target::OF_CHARTS) else { return };
    let chart = chart();
    if matches!(target, Target::Svg | Target::Png) {
        app.export(Export::figure(chart.title.clone(), target, move || chart.picture()));
    } else {
        send_table(ui.ctx(), app, target, chart.table());
    }
}

pub fn diagram_button(ui: &mut Ui, app: &mut AppContext, layout: &DiagramLayout) {
    let Some(target) = menu(ui, "the diagram", Target::OF_DIAGRAMS) else { return };
    let title = layout.diagram.title.clone();
    let layout = layout.clone();
    let export = if target == Target::Dot {
        Export::new(title, "dot", move || Ok(dot::diagram(&layout.diagram).into_bytes()))
    } else {
        Export::figure(title, target, move || layout.whole())
    };
    app.export(export);
}

/// Shows only the button, for a table that takes time to make. Pass its result to [`send_table`].
pub fn table_menu(ui: &mut Ui, name: &str) -> Option<Target> {
    menu(ui, name, Target::OF_TABLES)
}

pub fn send_table(ctx: &Context, app: &mut AppContext, target: Target, table: Table) {
    if target == Target::Clipboard {
        return ctx.copy_text(csv::write(&table).trim_start_matches('\u{feff}').into());
    }
    let title = table.title.clone();
    app.export(Export::new(title, "csv", move || Ok(csv::write(&table).into_bytes())));
}

fn menu(ui: &mut Ui, name: &str, targets: &[Target]) -> Option<Target> {
    let label = format!("Export {name}");
    let is_narrow = ui.layout().prefer_right_to_left() && ui.max_rect().width() < NARROW_WIDTH;
    let button = if is_narrow {
        widgets::icon_button(ui, icons::EXPORT, &label, 24.0, false).on_hover_text(label)
    } else {
        ui.add(Button::new(RichText::new("Export").small())).accessible_name(label)
    };
    let list = |ui: &mut Ui| {
        ui.set_width(210.0);
        ui.spacing_mut().item_spacing.y = 0.0;
        let mut chosen = None;
        for &target in targets {
            let (name, note) = target.label_and_note();
            let icon = if target == Target::Clipboard { icons::NOTE } else { icons::FILE };
            if widgets::row_button(ui, Some(icon), name, note, false).clicked() {
                chosen = Some(target);
            }
        }
        chosen
    };
    Popup::menu(&button).id(ui.make_persistent_id(("export", name))).gap(4.0).show(list)?.inner
}
