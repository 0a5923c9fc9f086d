//! Messages that float at the foot of the canvas and never block anything.

use egui::{Align, Align2, Area, Id, Label, Layout, Margin, Order, Rect, Ui, vec2};

use crate::app::theme::{colours, size};
use crate::app::{icons, theme, widgets};

const SECONDS_SHOWN: f64 = 4.0;
const MOST_SHOWN: usize = 3;

#[derive(Default)]
pub struct Notices(Vec<Notice>);

struct Notice {
    text: String,
    is_error: bool,
    /// Wall time.
    first_shown: Option<f64>,
}

impl Notices {
    /// Goes away by itself.
    pub fn inform(&mut self, text: impl Into<String>) {
        self.add(text.into(), false);
    }

    /// Shows a message that stays until it is dismissed, and logs it.
    pub fn error(&mut self, text: impl Into<String>) {
        let text = text.into();
        log::error!("{text}");
        self.add(text, true);
    }

    pub fn append(&mut self, others: Self) {
        for notice in others.0 {
            self.add(notice.text, notice.is_error);
        }
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    fn add(&mut self, text: String, is_error: bool) {
        self.0.retain(|notice| notice.text != text);
        self.0.push(Notice { text, is_error, first_shown: None });
        self.0.drain(..self.0.len().saturating_sub(MOST_SHOWN));
    }

    pub fn show(&mut self, ui: &Ui, over: Rect) {
        if let Some(misread) = widgets::take_number_error(ui.ctx()) {
            self.inform(format!("{misread}."));
        }
        let now = ui.input(|input| input.time);
        self.0.retain_mut(|notice| {
            let left = *notice.first_shown.get_or_insert(now) + SECONDS_SHOWN - now;
            if !notice.is_error && left > 0.0 {
                ui.ctx().request_repaint_after_secs(left as f32);
            }
            notice.is_error || left > 0.0
        });
        if self.0.is_empty() {
            return;
        }
        Area::new(Id::unique("notices"))
            .order(Order::Foreground)
            .pivot(Align2::CENTER_BOTTOM)
            .fixed_pos(over.center_bottom() - vec2(0.0, 12.0))
            .show(ui.ctx(), |ui| self.0.retain(|notice| !notice.dismissed(ui, over.width())));
    }
}

impl Notice {
    fn dismissed(&self, ui: &mut Ui, room: f32) -> bool {
        let colours = colours(ui);
        let (icon, colour) = match self.is_error {
            true => (icons::ERROR, colours.error),
            false => (icons::INFO, colours.accent),
        };
        let font = theme::regular(size::TEXT);
        let wrap = (room - 106.0).clamp(160.0, 520.0);
        let text = ui.painter().layout(self.text.clone(), font, colours.text, wrap);
        let row = vec2(text.size().x + 64.0, text.size().y.max(24.0));
        let card = theme::card(ui, Margin { left: 12, right: 6, top: 7, bottom: 7 });
        let contents = |ui: &mut Ui| {
            widgets::icon(ui, icon, colour);
            ui.add(Label::new(text));
            widgets::icon_button(ui, icons::CLOSE, "Dismiss", 24.0, false).clicked()
        };
        let layout = Layout::left_to_right(Align::Center);
        card.show(ui, |ui| ui.allocate_ui_with_layout(row, layout, contents).inner).inner
    }
}
