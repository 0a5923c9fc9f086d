//! The welcome screen, which offers a new net, a file, the course and the examples.

use std::path::PathBuf;

use egui::text::{LayoutJob, TextWrapping};
use egui::{
    CentralPanel, CursorIcon, Frame, RichText, Role, ScrollArea, Sense, Stroke, StrokeKind, Ui,
    UiBuilder, WidgetInfo, vec2,
};

use super::file_flow::Request;
use crate::app::classroom::Course;
use crate::app::context::{CommandId, Commands};
use crate::app::theme::{colours, size};
use crate::app::widgets::{Thumbnail, paint};
use crate::app::{icons, theme, widgets};
use crate::drawing;
use crate::net::Net;

const MAX_WIDTH: f32 = 1180.0;
/// The width from which the course's banner stands beside the title.
const TWO_COLUMN_WIDTH: f32 = 1000.0;
const MIN_CARD_WIDTH: f32 = 215.0;
const PICTURE_HEIGHT: f32 = 134.0;
const TEXT_HEIGHT: f32 = 72.0;
const GAP: f32 = 16.0;

#[derive(Default)]
pub struct Welcome {
    /// The examples' cards, which are built when the screen is first shown.
    cards: Option<Vec<Card>>,
}

struct Card {
    net: Net,
    thumbnail: Thumbnail,
}

impl Welcome {
    pub fn show(
        &mut self,
        ui: &mut Ui,
        commands: &mut Commands,
        recent: &[PathBuf],
        course: &mut Course,
    ) -> Option<Request> {
        let cards = self.cards.get_or_insert_with(|| {
            crate::examples::ALL.iter().map(|example| Card::new(example.net())).collect()
        });
        let mut chosen = None;
        let background = Frame::new().fill(paint::colour(ui, drawing::Role::Paper));
        CentralPanel::no_frame().frame(background).show(ui, |ui| {
            ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
                let margin = ((ui.available_width() - MAX_WIDTH) / 2.0).max(32.0);
                let column = ui.available_rect_before_wrap().shrink2(vec2(margin, 0.0));
                ui.scope_builder(UiBuilder::new().max_rect(column), |ui| {
                    ui.add_space(24.0);
                    if column.width() >= TWO_COLUMN_WIDTH {
                        ui.columns(2, |halves| {
                            header(&mut halves[0], commands);
                            course.banner(&mut halves[1]);
                        });
                    } else {
                        header(ui, commands);
                        ui.add_space(16.0);
                        course.banner(ui);
                    }
                    ui.add_space(16.0);
                    let file = recent_files(ui, recent).map(Request::Load);
                    chosen = gallery(ui, cards).map(|net| Request::Show(Box::new(net))).or(file);
                    ui.add_space(4.0);
                });
            });
        });
        chosen
    }
}

fn header(ui: &mut Ui, commands: &mut Commands) {
    ui.horizontal(|ui| {
        let (_, logo) = ui.allocate_space(vec2(40.0, 40.0));
        icons::LOGO.paint(ui.painter(), logo.center(), 36.0, colours(ui).accent);
        ui.label(RichText::new("Tokenplay").font(theme::semibold(size::TITLE)));
    });
    let tagline = "Draw a Petri net, play the token game, and watch what time does to it.";
    ui.label(RichText::new(tagline).size(15.0).weak());
    ui.add_space(10.0);
    ui.horizontal(|ui| {
        ui.spacing_mut().button_padding.x = 18.0;
        ui.spacing_mut().interact_size.y = 34.0;
        let label = commands.label(CommandId::NewNet);
        commands.widget(ui, CommandId::NewNet, |ui| widgets::primary_button(ui, label));
        commands.button(ui, CommandId::Open);
        if commands.is_available(CommandId::BackToNet) {
            commands.button(ui, CommandId::BackToNet);
        }
    });
}

fn recent_files(ui: &mut Ui, files: &[PathBuf]) -> Option<PathBuf> {
    if files.is_empty() {
        return None;
    }
    let mut chosen = None;
    ui.heading("Recent");
    ui.horizontal_wrapped(|ui| {
        for file in files {
            let name = file.file_name().unwrap_or_default().to_string_lossy();
            if ui.button(name).on_hover_text(file.to_string_lossy()).clicked() {
                chosen = Some(file.clone());
            }
        }
    });
    ui.add_space(14.0);
    chosen
}

fn gallery(ui: &mut Ui, cards: &[Card]) -> Option<Net> {
    ui.heading("Examples");
    ui.add_space(4.0);
    let columns = ((ui.available_width() + GAP) / (MIN_CARD_WIDTH + GAP)).floor().max(1.0);
    let width = ((ui.available_width() + GAP) / columns - GAP).floor();
    ui.spacing_mut().item_spacing = vec2(GAP, GAP);
    let mut chosen = None;
    for row in cards.chunks(columns as usize) {
        ui.horizontal(|ui| {
            for card in row {
                if card.show(ui, width) {
                    chosen = Some(card.net.clone());
                }
            }
        });
    }
    chosen
}

impl Card {
    fn new(mut net: Net) -> Self {
        drawing::layout::complete(&mut net);
        Self { thumbnail: Thumbnail::marked(&net), net }
    }

    fn show(&self, ui: &mut Ui, width: f32) -> bool {
        let size = vec2(width, PICTURE_HEIGHT + TEXT_HEIGHT);
        let (rect, response) = ui.allocate_exact_size(size, Sense::click());
        response.widget_info(|| WidgetInfo::labeled(Role::Button, true, &self.net.name));
        if response.gained_focus() {
            response.scroll_to_me(None);
        }
        let (colours, painter) = (colours(ui), ui.painter());
        let is_highlighted = response.hovered() || response.has_focus();
        if is_highlighted {
            painter.add(ui.visuals().popup_shadow.as_shape(rect, size::CARD_RADIUS));
        }
        let border = Stroke::new(1.0, if is_highlighted { colours.accent } else { colours.border });
        painter.rect(rect, size::CARD_RADIUS, colours.surface, border, StrokeKind::Inside);
        let (picture, text_rect) = rect.split_top_bottom_at_y(rect.top() + PICTURE_HEIGHT);
        self.thumbnail.paint(ui, picture.shrink2(vec2(12.0, 6.0)));
        painter.hline(text_rect.x_range().shrink(1.0), text_rect.top(), (1.0, colours.border));

        let text_rect = text_rect.shrink2(vec2(12.0, 10.0));
        let lines = |text: &str, font, colour, max_rows| {
            let mut job = LayoutJob::simple_singleline(text.replace('\n', " "), font, colour);
            job.wrap =
                TextWrapping { max_width: text_rect.width(), max_rows, ..Default::default() };
            painter.layout_job(job)
        };
        let name = lines(&self.net.name, theme::semibold(size::TEXT), colours.text, 1);
        painter.galley(text_rect.min, name, colours.text);
        let description =
            lines(&self.net.description, theme::regular(size::SMALL_TEXT), colours.muted, 2);
        painter.galley(text_rect.min + vec2(0.0, 22.0), description, colours.muted);
        response.on_hover_cursor(CursorIcon::PointingHand).clicked()
    }
}
