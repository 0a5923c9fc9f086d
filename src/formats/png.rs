//! Writes a picture as a PNG file.

use vello_cpu::color::{AlphaColor, Srgb};
use vello_cpu::kurbo::{self, Affine};
use vello_cpu::{Pixmap, RenderContext, Resources};

use super::FileError;
use super::bezier::{self, to_kurbo};
use crate::drawing::{Palette, Picture, Rgba, Role, Shape};

/// Pixels per unit of the picture, which is about 300 to the inch in print.
const SCALE: f64 = 3.0;
/// The scale of a large picture is reduced to stay within these limits.
const MAX_SIDE: f64 = 8192.0;
const MAX_PIXELS: f64 = 24e6;

pub fn write(picture: &Picture, palette: Palette) -> Result<Vec<u8>, FileError> {
    let size = picture.bounds.size();
    let (scale, size) = pixel_size(f64::from(size.x), f64::from(size.y));
    let corner = to_kurbo(picture.bounds.min).to_vec2();
    let transform = Affine::scale(scale) * Affine::translate(-corner);
    raster(&picture.shapes, palette, transform, size).into_png().map_err(failure)
}

/// Paints shapes on the paper colour. `transform` maps their coordinates to pixels.
pub(super) fn raster<'a>(
    shapes: impl IntoIterator<Item = &'a Shape>,
    palette: Palette,
    transform: Affine,
    [width, height]: [u16; 2],
) -> Pixmap {
    let colour = |role: Role| {
        let Rgba([red, green, blue, opacity]) = palette.colour(role);
        AlphaColor::<Srgb>::from_rgba8(red, green, blue, opacity)
    };
    let mut context = RenderContext::new(width, height);
    context.set_paint(colour(Role::Paper));
    context.fill_rect(&kurbo::Rect::new(0.0, 0.0, width.into(), height.into()));
    context.set_transform(transform);
    for shape in shapes {
        let (fill, stroke) = shape.paint();
        let path = bezier::path(shape);
        if let Some(role) = fill {
            context.set_paint(colour(role));
            context.fill_path(&path);
        }
        if let Some(stroke) = stroke {
            context.set_paint(colour(stroke.role));
            context.set_stroke(kurbo::Stroke::new(stroke.width.into()));
            context.stroke_path(&path);
        }
    }
    let mut pixmap = Pixmap::new(width, height);
    context.flush();
    context.render(&mut pixmap, &mut Resources::new());
    pixmap
}

fn failure(error: impl std::fmt::Display) -> FileError {
    FileError::new(format!("the picture cannot be made into a PNG file: {error}"))
}

/// Returns the scale for a picture, and the resulting width and height in pixels.
fn pixel_size(width: f64, height: f64) -> (f64, [u16; 2]) {
    let scale = SCALE.min(MAX_SIDE / width.max(height));
    let scale = scale.min((MAX_PIXELS / (width * height)).sqrt());
    (scale, [width, height].map(|side| ((side * scale).round() as u16).max(1)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::drawing::Rect;
    use crate::net::Point;

    #[test]
    fn shapes_and_letters_land_where_the_picture_has_them() {
        let (centre, fill) = (Point::new(-10.0, 0.0), Some(Role::Ink));
        let shapes = vec![
            Shape::Circle { centre, radius: 4.0, fill, stroke: None },
            Shape::centred_text(Point::new(10.0, 0.0), 20.0, "I".into(), Role::Ink),
        ];
        let bounds = Rect::centred(Point::default(), Point::new(40.0, 20.0));
        let bytes = write(&Picture { shapes, bounds }, Palette::Light).unwrap();
        let pixmap = Pixmap::from_png(std::io::Cursor::new(bytes)).unwrap();
        assert_eq!((pixmap.width(), pixmap.height()), (120, 60));
        let seen = [30, 60, 90].map(|x| Rgba(pixmap.sample(x, 30).to_u8_array()));
        assert_eq!(seen, [Role::Ink, Role::Paper, Role::Ink].map(|r| Palette::Light.colour(r)));
    }

    #[test]
    fn a_vast_picture_gets_fewer_pixels() {
        assert_eq!(pixel_size(2e9, 10.0).1, [8192, 1]);
        assert_eq!(pixel_size(1e5, 1e5).1, [4899, 4899]);
        assert_eq!(pixel_size(0.0, 0.0).1, [1, 1]);
    }
}
