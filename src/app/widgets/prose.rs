//! Messages and help, in which `backticks` mark code.

use egui::text::LayoutJob;
use egui::{Align, Color32, FontId, TextFormat, Ui};

use crate::app::theme;

pub fn prose(ui: &Ui, text: &str, size: f32, colour: Color32) -> LayoutJob {
    let mut job = LayoutJob::default();
    let line_height = Some((size * 1.36).round());
    for (segment, is_code) in segments(text) {
        let font = if is_code { FontId::monospace(size - 0.5) } else { theme::regular(size) };
        let background = if is_code { theme::colours(ui).field } else { Color32::TRANSPARENT };
        let format = TextFormat::simple(font, colour);
        job.append(
            segment,
            0.0,
            TextFormat { background, line_height, valign: Align::Center, ..format },
        );
    }
    job
}

/// Splits text into segments, each with whether it is code. The language uses the backtick too, so
/// only one at the edge of a word is a quote.
fn segments(mut text: &str) -> Vec<(&str, bool)> {
    let mut segments = Vec::new();
    loop {
        let ticks = || text.match_indices('`').map(|(index, _)| index);
        let opens = |at: &usize| *at == 0 || text[..*at].ends_with([' ', '(']);
        let closes =
            |at: &usize| text[at + 1..].chars().next().is_none_or(|c| " .,:;?!)".contains(c));
        let quote = ticks()
            .find(opens)
            .and_then(|open| Some((open, ticks().filter(|at| *at > open + 1).find(closes)?)));
        let Some((open, close)) = quote else {
            segments.push((text, false));
            return segments;
        };
        segments.extend([(&text[..open], false), (&text[open + 1..close], true)]);
        text = &text[close + 1..];
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_multiset_keeps_its_own_backticks() {
        let quoted = [("write ", false), ("2`x ++ 1`(a, b)", true), (", not 2`x", false)];
        assert_eq!(segments("write `2`x ++ 1`(a, b)`, not 2`x"), quoted);
    }
}
