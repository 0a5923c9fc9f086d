//! Writes a picture as a one-page PDF file, with searchable text in an embedded subset of Inter.

use krilla::color::rgb;
use krilla::configure::{ConfigurationBuilder, PdfVersion};
use krilla::geom::{Path, PathBuilder, Point, Transform};
use krilla::metadata::Metadata;
use krilla::num::NormalizedF32;
use krilla::page::PageSettings;
use krilla::paint::{Fill, LineCap, LineJoin, Paint, Stroke};
use krilla::surface::Surface;
use krilla::text::{Font, GlyphId, KrillaGlyph};
use krilla::{Document, SerializeSettings};
use vello_cpu::kurbo::{BezPath, PathEl};

use super::{FileError, bezier};
use crate::drawing::{FONT, Palette, Picture, Rgba, Role, Shape, text_width};

/// Points per unit of the picture: 0.2 mm, which makes a place 8 mm wide and a name 8 points high.
const SCALE: f32 = 0.2 * 72.0 / 25.4;
/// The shortest and the longest side of a page that readers must accept, in points.
const MIN_SIDE: f32 = 3.0;
const MAX_SIDE: f32 = 14_400.0;

pub fn write(picture: &Picture, palette: Palette) -> Result<Vec<u8>, FileError> {
    write_with(picture, palette, SerializeSettings::default())
}

fn write_with(
    picture: &Picture,
    palette: Palette,
    settings: SerializeSettings,
) -> Result<Vec<u8>, FileError> {
    let failure = |reason: &str| {
        FileError::new(format!("the picture cannot be made into a PDF file: {reason}"))
    };
    // pdfTeX warns about figures later than 1.5, and 1.4 has no coordinates above 32767.
    let configuration = ConfigurationBuilder::new().with_version(PdfVersion::Pdf15).finish();
    let mut document = Document::new_with(SerializeSettings {
        configuration: configuration.unwrap_or_default(),
        enable_tagging: false,
        xmp_metadata: false,
        ..settings
    });
    document.set_metadata(Metadata::new().producer("Tokenplay".into()));
    let font = Font::new(FONT.into(), 0).ok_or_else(|| failure("the typeface cannot be read"))?;

    let size = picture.bounds.size();
    let scale = SCALE.min(MAX_SIDE / size.x.max(size.y));
    let [width, height] = [size.x, size.y].map(|side| (side * scale).max(MIN_SIDE));
    let page_settings =
        PageSettings::from_wh(width, height).ok_or_else(|| failure("its size is not finite"))?;
    let mut page = document.start_page_with(page_settings);
    let mut surface = page.surface();
    let offset = picture.bounds.min * -scale;
    surface.push_transform(&Transform::from_row(scale, 0.0, 0.0, scale, offset.x, offset.y));
    let paper =
        Shape::Rect { rect: picture.bounds, rounding: 0.0, fill: Some(Role::Paper), stroke: None };
    for shape in [&paper].into_iter().chain(&picture.shapes) {
        draw(&mut surface, shape, palette, &font);
    }
    surface.pop();
    surface.finish();
    page.finish();
    document.finish().map_err(|error| failure(&error.to_string()))
}

fn draw(surface: &mut Surface, shape: &Shape, palette: Palette, font: &Font) {
    let (fill, stroke) = shape.paint();
    surface.set_fill(fill.map(|role| {
        let (paint, opacity) = paint(palette.colour(role));
        Fill { paint, opacity, ..Fill::default() }
    }));
    surface.set_stroke(stroke.map(|stroke| {
        let (paint, opacity) = paint(palette.colour(stroke.role));
        Stroke {
            paint,
            opacity,
            width: stroke.width,
            line_cap: LineCap::Round,
            line_join: LineJoin::Round,
            ..Stroke::default()
        }
    }));
    if let Shape::Text { at, anchor, size, text, .. } = shape {
        let start = bezier::baseline_start(*at, *anchor, *size, text);
        let start = Point::from_xy(start.x, start.y);
        surface.draw_glyphs(start, &glyphs(text), font.clone(), text, *size, false);
    } else if fill.is_some() || stroke.is_some() {
        // krilla would fill a path in black if it had no paint at all.
        if let Some(path) = pdf_path(&bezier::path(shape)) {
            surface.draw_path(&path);
        }
    }
}

fn paint(Rgba([red, green, blue, alpha]): Rgba) -> (Paint, NormalizedF32) {
    let opacity = NormalizedF32::new(f32::from(alpha) / 255.0).unwrap_or(NormalizedF32::ONE);
    (rgb::Color::new(red, green, blue).into(), opacity)
}

/// Returns one glyph for each character, with the advance that the layout measured for it.
fn glyphs(text: &str) -> Vec<KrillaGlyph> {
    let glyph = |(start, character): (usize, char)| {
        let range = start..start + character.len_utf8();
        let id = GlyphId::new(bezier::glyph_id(character).0.into());
        KrillaGlyph::new(id, text_width(&text[range.clone()], 1.0), 0.0, 0.0, 0.0, range, None)
    };
    text.char_indices().map(glyph).collect()
}

/// Returns `None` for an empty path.
fn pdf_path(path: &BezPath) -> Option<Path> {
    let mut builder = PathBuilder::new();
    for element in path.elements() {
        match element {
            PathEl::MoveTo(to) => builder.move_to(to.x as f32, to.y as f32),
            PathEl::LineTo(to) => builder.line_to(to.x as f32, to.y as f32),
            PathEl::QuadTo(a, to) => {
                builder.quad_to(a.x as f32, a.y as f32, to.x as f32, to.y as f32);
            }
            PathEl::CurveTo(a, b, to) => {
                let [x1, y1, x2, y2, x, y] = [a.x, a.y, b.x, b.y, to.x, to.y].map(|v| v as f32);
                builder.cubic_to(x1, y1, x2, y2, x, y);
            }
            PathEl::ClosePath => builder.close(),
        }
    }
    builder.finish()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::drawing::Rect;
    use crate::net;

    #[test]
    fn text_is_set_in_an_embedded_font_that_maps_back_to_its_characters() {
        let centre = net::Point::default();
        let label = ") Tj Ж endstream";
        let picture = Picture {
            shapes: vec![Shape::centred_text(centre, 14.0, label.into(), Role::Ink)],
            bounds: Rect::centred(centre, net::Point::new(200.0, 40.0)),
        };
        let readable = SerializeSettings { compress_content_streams: false, ..Default::default() };
        let bytes = write_with(&picture, Palette::Print, readable).unwrap();
        let pdf = String::from_utf8_lossy(&bytes);
        assert!(pdf.starts_with("%PDF-1.5") && !pdf.contains(label));
        assert!(pdf.contains("/FontFile2") && pdf.contains("+Inter") && pdf.contains("/ToUnicode"));
        for character in label.chars() {
            assert!(pdf.contains(&format!("> <{:04X}>", u32::from(character))), "{character}");
        }
    }
}
