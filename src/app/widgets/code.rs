//! The one field for text in the inscription language.

use std::ops::Range;

use egui::text::{CCursor, LayoutJob};
use egui::text_edit::TextEditOutput;
use egui::{
    Align, Color32, Frame, Response, RichText, Stroke, TextBuffer, TextEdit, TextFormat, Ui, pos2,
};

use super::suggestions::Suggestions;
use super::text::show_edit;
use super::{diagnostic, field_frame, focus_and_select, severity_style};
use crate::app::theme::{self, colours};
use crate::lang::{TokenKind, token_spans};
use crate::net::Diagnostic;

/// A field that highlights its text, underlines each fault and shows the fix beneath.
pub struct CodeField<'a> {
    name: &'a str,
    text: &'a mut String,
    placeholder: &'a str,
    faults: Vec<&'a Diagnostic>,
    rows: Option<usize>,
    bare: bool,
    shows_messages: bool,
    is_measure: bool,
    focus: Option<Range<usize>>,
}

impl<'a> CodeField<'a> {
    /// `name` is what a screen reader says, and must be unique within the `Ui`.
    pub fn new(name: &'a str, text: &'a mut String) -> Self {
        Self {
            name,
            text,
            placeholder: "",
            faults: vec![],
            rows: None,
            bare: false,
            shows_messages: true,
            is_measure: false,
            focus: None,
        }
    }

    pub fn placeholder(self, placeholder: &'a str) -> Self {
        Self { placeholder, ..self }
    }

    pub fn faults(self, faults: impl IntoIterator<Item = &'a Diagnostic>) -> Self {
        Self { faults: faults.into_iter().collect(), ..self }
    }

    /// Lets Enter start a new line, and shows at least `rows` of them.
    pub fn rows(self, rows: usize) -> Self {
        Self { rows: Some(rows), ..self }
    }

    /// Leaves the frame and the messages to the caller.
    pub fn bare(self) -> Self {
        Self { bare: true, ..self.without_messages() }
    }

    /// Underlines the faults, but leaves their messages to the caller.
    pub fn without_messages(self) -> Self {
        Self { shows_messages: false, ..self }
    }

    /// Also completes the statistics of a run.
    pub fn measure(self) -> Self {
        Self { is_measure: true, ..self }
    }

    /// Takes the focus and selects these bytes.
    pub fn focus(self, focus: Option<Range<usize>>) -> Self {
        Self { focus, ..self }
    }

    pub fn show(self, ui: &mut Ui) -> Response {
        self.show_with_layout(ui).0
    }

    /// Shows the field, and also returns the layout of its text.
    pub fn show_with_layout(self, ui: &mut Ui) -> (Response, TextEditOutput) {
        let id = ui.make_persistent_id(self.name);
        let worst = self.faults.iter().map(|fault| fault.severity).min();
        let mut layouter = |ui: &Ui, text: &dyn TextBuffer, width: f32| {
            let mut job = highlight(ui, text.as_str());
            job.wrap.max_width = width;
            ui.painter().layout_job(job)
        };
        let (suggestions, completed) = Suggestions::before(ui, id, self.text);
        // The edit is always multi-line, so that a long inscription wraps instead of hiding its end.
        let edit = TextEdit::multiline(self.text)
            .id(id)
            .event_filter(suggestions.filter())
            .font(theme::code())
            .desired_rows(self.rows.unwrap_or(1))
            .desired_width(f32::INFINITY)
            .frame(if self.bare { Frame::NONE } else { field_frame(ui, id, worst) })
            .hint_text(RichText::new(self.placeholder).font(theme::code()))
            .layouter(&mut layouter);
        let edit = if self.rows.is_some() { edit } else { edit.return_key(None) };
        let (mut response, output) = show_edit(ui, edit, self.name);
        if suggestions.after(&response, &output, self.text, self.is_measure) || completed {
            response.mark_changed();
        }
        if self.rows.is_none()
            && response.has_focus()
            && ui.input(|input| input.key_pressed(egui::Key::Enter))
        {
            response.surrender_focus();
        }

        for fault in &self.faults {
            if let Some(span) = &fault.span {
                let colour = severity_style(ui, fault.severity).1;
                underline(ui, &output, characters(self.text, span), colour);
            }
        }
        if let Some(span) = &self.focus {
            let span = characters(self.text, span);
            let start = CCursor::new(span.start);
            focus_and_select(&response, span);
            let spot = output.galley.pos_from_cursor(start).translate(output.galley_pos.to_vec2());
            ui.scroll_to_rect(spot, Some(Align::Center));
        }
        if self.shows_messages {
            self.faults.iter().for_each(|fault| diagnostic(ui, fault));
        }
        (response, output)
    }
}

/// Converts a byte range to characters. It counts rather than slices, since a span may be a
/// keystroke older than the text.
fn characters(text: &str, bytes: &Range<usize>) -> Range<usize> {
    let before = |end| text.char_indices().take_while(|(index, _)| *index < end).count();
    before(bytes.start)..before(bytes.end)
}

fn highlight(ui: &Ui, text: &str) -> LayoutJob {
    let colours = colours(ui);
    let mut job = LayoutJob::default();
    let mut append = |part: &str, colour| {
        let format = TextFormat::simple(theme::code(), colour);
        job.append(part, 0.0, TextFormat { line_height: Some(17.0), ..format });
    };
    let mut done = 0;
    for (span, lexeme) in token_spans(text) {
        let colour = match lexeme {
            TokenKind::Keyword => colours.keyword,
            TokenKind::Number => colours.number,
            TokenKind::String => colours.string,
            TokenKind::Comment => colours.comment,
            TokenKind::Operator => colours.muted,
            TokenKind::Invalid => colours.error,
            TokenKind::Name => colours.text,
        };
        append(&text[done..span.end], colour);
        done = span.end;
    }
    append(&text[done..], colours.text);
    job
}

/// Paints a wavy line under the characters, at least one wide so that something missing shows too.
fn underline(ui: &Ui, output: &TextEditOutput, characters: Range<usize>, colour: Color32) {
    let origin = output.galley_pos.to_vec2();
    let caret = |index: usize| output.galley.pos_from_cursor(CCursor::new(index)).translate(origin);
    let (first, last) = (caret(characters.start), caret(characters.end));
    for row in output.galley.rows.iter().map(|row| row.rect().translate(origin)) {
        if !(first.top()..=last.bottom()).contains(&row.center().y) {
            continue;
        }
        let left = if row.y_range().contains(first.center().y) { first.left() } else { row.left() };
        let right = if row.y_range().contains(last.center().y) { last.left() } else { row.right() };
        let steps = ((right - left).max(8.0) / 2.0) as usize;
        let wave = (0..=steps)
            .map(|i| pos2(left + 2.0 * i as f32, row.bottom() - 1.5 + 2.0 * (i % 2) as f32));
        ui.painter().line(wave.collect(), Stroke::new(1.1, colour));
    }
}
