//! Converts shapes and text to Bézier paths, for the PNG, GIF and PDF writers.

use ttf_parser::{GlyphId, OutlineBuilder};
use vello_cpu::kurbo::{self, Affine, BezPath, Shape as _};

use super::omission::{Omission, Omissions};
use crate::drawing::{Anchor, BASELINE, FACE, Picture, Shape, text_width};
use crate::net::Point;

/// How far a flattened curve may stray, in units of the picture.
const TOLERANCE: f64 = 0.02;

pub fn to_kurbo(point: Point) -> kurbo::Point {
    kurbo::Point::new(point.x.into(), point.y.into())
}

pub fn path(shape: &Shape) -> BezPath {
    let polyline = |points: &[Point], closed: bool| {
        let mut path = BezPath::new();
        if let Some((first, rest)) = points.split_first() {
            path.move_to(to_kurbo(*first));
            rest.iter().for_each(|point| path.line_to(to_kurbo(*point)));
            if closed {
                path.close_path();
            }
        }
        path
    };
    match shape {
        Shape::Circle { centre, radius, .. } => {
            kurbo::Circle::new(to_kurbo(*centre), f64::from(*radius)).to_path(TOLERANCE)
        }
        Shape::Rect { rect, rounding, .. } => {
            let rect = kurbo::Rect::from_points(to_kurbo(rect.min), to_kurbo(rect.max));
            rect.to_rounded_rect(f64::from(*rounding)).to_path(TOLERANCE)
        }
        Shape::Polygon { points, .. } => polyline(points, true),
        Shape::Line { points, .. } => polyline(points, false),
        Shape::Ribbon { rungs, .. } => polyline(&Shape::ribbon_outline(rungs), true),
        Shape::Text { at, anchor, size, text, .. } => {
            text_path(text, baseline_start(*at, *anchor, *size, text), *size)
        }
    }
}

/// Returns the left end of the baseline of a text that is anchored at `at`.
pub fn baseline_start(at: Point, anchor: Anchor, size: f32, text: &str) -> Point {
    at + Point::new(-text_width(text, size) * anchor.fraction(), size * BASELINE)
}

/// Returns glyph 0, the font's own box, for a character that the font lacks.
pub fn glyph_id(character: char) -> GlyphId {
    FACE.as_ref().and_then(|face| face.glyph_index(character)).unwrap_or_default()
}

fn text_path(text: &str, mut origin: Point, size: f32) -> BezPath {
    let mut path = BezPath::new();
    let Some(face) = &*FACE else { return path };
    let scale = f64::from(size) / f64::from(face.units_per_em());
    for character in text.chars() {
        let mut pen = Pen(BezPath::new());
        face.outline_glyph(glyph_id(character), &mut pen);
        // In the font, y runs upwards from the baseline.
        let transform =
            Affine::scale_non_uniform(scale, -scale).then_translate(to_kurbo(origin).to_vec2());
        path.extend(transform * pen.0);
        origin.x += text_width(character.encode_utf8(&mut [0; 4]), size);
    }
    path
}

/// Reports the characters that have no glyph in the font.
pub fn missing_glyphs(picture: &Picture) -> Vec<Omission> {
    let mut omissions = Omissions::default();
    let lacks =
        |character: &char| FACE.as_ref().is_none_or(|face| face.glyph_index(*character).is_none());
    for character in
        picture.shapes.iter().filter_map(Shape::text).flat_map(str::chars).filter(lacks)
    {
        let what =
            "The typeface Inter lacks these characters, which appear as boxes; SVG keeps them";
        omissions.add_character(what, character);
    }
    omissions.into_vec()
}

struct Pen(BezPath);

impl OutlineBuilder for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to((x, y));
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to((x, y));
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.0.quad_to((x1, y1), (x, y));
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.0.curve_to((x1, y1), (x2, y2), (x, y));
    }

    fn close(&mut self) {
        self.0.close_path();
    }
}
