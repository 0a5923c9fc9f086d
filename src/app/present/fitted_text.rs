//! Writes text as large as its rectangle allows.

use egui::text::LayoutJob;
use egui::{Align, Color32, FontId, Label, Layout, Rect, Ui, UiBuilder};

/// The fractions of the full size that are tried in turn. Text that still does not fit ends in an
/// ellipsis.
pub const SHRINKING: [f32; 4] = [1.0, 0.86, 0.74, 0.62];

pub struct FittedText {
    pub font: fn(f32) -> FontId,
    pub size: f32,
    pub colour: Color32,
}

impl FittedText {
    /// Writes `text` from the top of `room`.
    pub fn write(&self, ui: &mut Ui, room: Rect, align: Align, text: &str) {
        let lay_out = |share: f32, rows: usize| {
            let font = (self.font)((self.size * share).round().max(1.0));
            let mut job = LayoutJob::simple(text.into(), font, self.colour, room.width());
            job.wrap.max_rows = rows;
            ui.painter().layout_job(job)
        };
        let mut sizes = SHRINKING.into_iter().map(|share| lay_out(share, usize::MAX));
        let galley = sizes.find(|galley| galley.size().y <= room.height()).unwrap_or_else(|| {
            let least = SHRINKING[SHRINKING.len() - 1];
            lay_out(least, (room.height() / (1.25 * least * self.size)).max(1.0) as usize)
        });
        ui.new_child(UiBuilder::new().max_rect(room).layout(Layout::top_down(align)))
            .add(Label::new(galley));
    }
}
