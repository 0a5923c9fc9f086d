//! The Problems tab: the checker's diagnostics, and what an import left out.

use egui::{Label, Margin, RichText, Role, ScrollArea, Sense, Ui, UiBuilder, WidgetInfo};

use super::dock::{Badge, Tab};
use crate::app::theme::{colours, size};
use crate::app::{icons, theme, widgets};
use crate::formats::Omission;
use crate::net::{Diagnostic, Fix, Net};

/// The most diagnostics listed, since laying out more would slow every frame.
const MAX_ROWS: usize = 200;

pub fn badge(ui: &Ui, diagnostics: &[Diagnostic], omissions: &[Omission]) -> Badge {
    let worst = diagnostics.iter().map(|diagnostic| diagnostic.severity).min();
    let colour = worst.map_or(colours(ui).muted, |worst| widgets::severity_style(ui, worst).1);
    Badge { tab: Tab::Problems, count: diagnostics.len() + omissions.len(), colour }
}

pub enum Click<'a> {
    GoTo(&'a Diagnostic),
    Fix(&'a Fix),
}

pub fn show<'a>(
    ui: &mut Ui,
    net: &Net,
    diagnostics: &'a [Diagnostic],
    omissions: &[Omission],
) -> Option<Click<'a>> {
    let mut clicked = None;
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        egui::Frame::new().inner_margin(6).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            ui.spacing_mut().interact_size.y = size::ICON;
            if diagnostics.is_empty() && omissions.is_empty() {
                row(ui, icons::TICK, colours(ui).success, |ui| drop(ui.weak("No problems.")));
            }
            for diagnostic in diagnostics.iter().take(MAX_ROWS) {
                clicked = diagnostic_row(ui, net, diagnostic).or(clicked.take());
            }
            if let Some(more @ 1..) = diagnostics.len().checked_sub(MAX_ROWS) {
                row(ui, icons::INFO, colours(ui).muted, |ui| {
                    drop(ui.weak(format!("and {more} more")))
                });
            }
            if !omissions.is_empty() {
                egui::Frame::new().inner_margin(Margin::symmetric(8, 6)).show(ui, |ui| {
                    widgets::heading(ui, "Changed or left out on import");
                });
            }
            for omission in omissions {
                row(ui, icons::INFO, colours(ui).muted, |ui| {
                    ui.add(Label::new(omission.to_string()).wrap());
                });
            }
        });
    });
    clicked
}

fn diagnostic_row<'a>(ui: &mut Ui, net: &Net, diagnostic: &'a Diagnostic) -> Option<Click<'a>> {
    let mut fix_click = None;
    let (icon, colour) = widgets::severity_style(ui, diagnostic.severity);
    let site = diagnostic.site.describe(net);
    let background = ui.painter().add(egui::Shape::Noop);
    let contents = |ui: &mut Ui| {
        row(ui, icon, colour, |ui| {
            ui.horizontal_wrapped(|ui| {
                let message = diagnostic.sentence();
                ui.label(widgets::prose(ui, &message, size::TEXT, colours(ui).text));
                let site = RichText::new(format!("In {site}")).color(colours(ui).accent);
                ui.label(site.font(theme::regular(size::SMALL_TEXT)));
            });
            if let Some(help) = diagnostic.help_sentence() {
                widgets::help(ui, &help);
            }
            if let Some(fix) = diagnostic.fix.as_deref() {
                ui.add_space(4.0);
                if widgets::fix_button(ui, fix) {
                    fix_click = Some(Click::Fix(fix));
                }
            }
        });
    };
    let response = ui.scope_builder(UiBuilder::new().sense(Sense::click()), contents).response;
    response.widget_info(|| WidgetInfo::labeled(Role::Link, true, format!("Go to {site}")));
    if response.hovered() {
        let fill = egui::Shape::rect_filled(response.rect, size::RADIUS, colours(ui).field);
        ui.painter().set(background, fill);
    }
    widgets::focus_ring(ui, &response);
    let clicked = response.on_hover_cursor(egui::CursorIcon::PointingHand).clicked();
    fix_click.or(clicked.then_some(Click::GoTo(diagnostic)))
}

fn row(ui: &mut Ui, icon: icons::Icon, colour: egui::Color32, text: impl FnOnce(&mut Ui)) {
    egui::Frame::new().inner_margin(Margin::symmetric(8, 6)).show(ui, |ui| {
        ui.take_available_width();
        ui.horizontal_top(|ui| {
            widgets::icon(ui, icon, colour);
            ui.vertical(text);
        });
    });
}
