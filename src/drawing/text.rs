//! Measures and wraps text without a window.

use std::sync::LazyLock;

use ttf_parser::Face;

/// The typeface of every picture: Inter.
pub static FONT: &[u8] = damascene_fonts_inter::INTER_VARIABLE;

/// How far the baseline lies below the middle of a line, as a fraction of the text's size.
pub const BASELINE: f32 = 0.364;

/// The height of a line, as a multiple of the text's size.
pub const LEADING: f32 = 1.25;

pub static FACE: LazyLock<Option<Face<'static>>> = LazyLock::new(|| Face::parse(FONT, 0).ok());
static LATIN_ADVANCES: LazyLock<[f32; 256]> =
    LazyLock::new(|| std::array::from_fn(|code| glyph_advance(char::from(code as u8))));

fn glyph_advance(letter: char) -> f32 {
    let known = FACE.as_ref().and_then(|face| {
        let advance = face.glyph_hor_advance(face.glyph_index(letter)?)?;
        Some(f32::from(advance) / f32::from(face.units_per_em()))
    });
    // From the CJK blocks upwards, and in emoji, glyphs are square.
    known.unwrap_or(if letter >= '\u{2e80}' { 1.0 } else { 0.62 })
}

fn advance(letter: char) -> f32 {
    LATIN_ADVANCES.get(letter as usize).copied().unwrap_or_else(|| glyph_advance(letter))
}

/// The width of one line whose em is `size`.
pub fn text_width(text: &str, size: f32) -> f32 {
    text.chars().map(advance).sum::<f32>() * size
}

/// Breaks text into at most `max_lines` lines no wider than `width`, with an ellipsis for the rest.
pub fn wrap(text: &str, size: f32, width: f32, max_lines: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::with_capacity(1);
    for paragraph in text.trim().lines() {
        let mut rest = paragraph.trim();
        loop {
            if lines.len() == max_lines {
                if let Some(last) = lines.last_mut() {
                    *last = with_ellipsis(last, size, width);
                }
                return lines;
            }
            let (line, after) = rest.split_at(line_end(rest, width / size));
            lines.push(line.trim_end().replace(char::is_control, " "));
            rest = after.trim_start();
            if rest.is_empty() {
                break;
            }
        }
    }
    lines
}

/// Returns the text as one line, truncated with an ellipsis if it is wider than `width`.
pub fn elide(text: &str, size: f32, width: f32) -> String {
    let line = text[..fitting(text, width / size)].replace(char::is_control, " ");
    if fitting(text, width / size) == text.len() { line } else { with_ellipsis(&line, size, width) }
}

fn with_ellipsis(line: &str, size: f32, width: f32) -> String {
    format!("{}…", line[..fitting(line, width / size - advance('…'))].trim_end())
}

/// Returns how many bytes fit in `ems`. At least one character does, so that wrapping always
/// advances.
fn fitting(text: &str, ems: f32) -> usize {
    let mut used = 0.0;
    let overflows = |&(index, letter): &(usize, char)| {
        used += advance(letter);
        used > ems && index > 0
    };
    text.char_indices().find(overflows).map_or(text.len(), |(index, _)| index)
}

/// Returns where to break the line: at a space, else after punctuation, else between camel-case
/// words.
fn line_end(text: &str, ems: f32) -> usize {
    let end = fitting(text, ems);
    if end == text.len() || text[end..].starts_with(' ') {
        return end;
    }
    let head = &text[..end];
    let late = |index: &usize| *index > end / 3;
    (head.rfind(' ').filter(late))
        .or_else(|| head.rfind([',', '_', '-', '+', '(', '/']).map(|index| index + 1).filter(late))
        .or_else(|| head.rfind(char::is_uppercase).filter(late))
        .unwrap_or(end)
}
