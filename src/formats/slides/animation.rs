//! An animated GIF. Only what has changed since the last frame is painted and stored.

use gif::{DisposalMethod, Encoder, Frame, Repeat};
use indexmap::IndexSet;
use rustc_hash::FxHashMap;
use vello_cpu::kurbo::Affine;

use super::colours::{Colours, Rgb, UNCHANGED};
use super::{Drawn, Slide, Storyboard};
use crate::drawing::{Anchor, Overlay, Palette, Picture, Rect, Rgba, Role, Shape};
use crate::drawing::{elide, text_width, wrap};
use crate::formats::export::Written;
use crate::formats::{FileError, contour, png};
use crate::net::Point;

const PALETTE: Palette = Palette::Print;
/// In hundredths of a second.
const FRAME: u16 = 4;
const STILL: u16 = 110;
const FIRST_AND_LAST: u16 = 220;
/// In pixels.
const LARGEST_NET: Point = Point::new(1100.0, 760.0);
const LEAST_WIDTH: f32 = 680.0;
const CAPTION_HEIGHT: f32 = 104.0;
const INDENT: f32 = 20.0;
const HEADLINE_SIZE: f32 = 19.0;
const TEXT_SIZE: f32 = 15.0;
/// Pixels to one unit of a small net.
const LARGEST_SCALE: f32 = 1.25;
/// How far strokes and letters may reach beyond a shape's bounds, in units of the picture.
const OVERHANG: f32 = 6.0;
/// How many slides the colours of edges are chosen from.
const SAMPLED: usize = 4;

pub fn write(board: &Storyboard) -> Written<Vec<u8>> {
    let stage = Stage::new(board);
    let bytes = film(&stage).map_err(|error| {
        FileError::new(format!("the run cannot be made into a GIF file: {error}"))
    })?;
    let stills = board.slides.iter().map(|slide| stage.still(slide));
    let shapes = stills.flat_map(|shot| shot.shapes().cloned().collect::<Vec<_>>());
    let texts = shapes.filter(|shape| shape.text().is_some()).collect();
    Ok((bytes, contour::lacking(&Picture { shapes: texts, bounds: stage.whole })))
}

fn film(stage: &Stage) -> Result<Vec<u8>, gif::EncodingError> {
    let (slides, [width, height]) = (&stage.board.slides, stage.size);
    let colours = stage.colours();
    let mut encoder = Encoder::new(Vec::new(), width, height, &colours.table())?;
    encoder.set_repeat(Repeat::Infinite)?;
    let pixels = vec![UNCHANGED; usize::from(width) * usize::from(height)];
    let mut screen = Screen { stage, colours, pixels, showing: None };
    for (index, slide) in slides.iter().enumerate() {
        for motion in &slide.motions {
            let frames = (motion.seconds * 100.0 / f64::from(FRAME)).round().max(1.0) as u32;
            for frame in 1..=frames {
                let fraction = f64::from(frame) / f64::from(frames);
                let (overlay, clock) = ((motion.overlay)(fraction), motion.clock_at(fraction));
                encoder.write_frame(&screen.show(stage.shot(slide, &overlay, clock, ""), FRAME))?;
            }
        }
        let delay = if index == 0 || index + 1 == slides.len() { FIRST_AND_LAST } else { STILL };
        encoder.write_frame(&screen.show(stage.still(slide), delay))?;
    }
    encoder.into_inner()
}

/// Where the net and its caption lie among the pixels.
struct Stage<'a> {
    board: &'a Storyboard,
    /// In units of the picture.
    whole: Rect,
    scale: f32,
    size: [u16; 2],
}

/// What one frame shows.
struct Shot {
    net: Drawn,
    caption: Vec<Shape>,
}

impl<'a> Stage<'a> {
    fn new(board: &'a Storyboard) -> Self {
        let bounds = board.bounds();
        let net = bounds.size();
        let scale = LARGEST_SCALE.min(LARGEST_NET.x / net.x).min(LARGEST_NET.y / net.y);
        let width = (net.x * scale).max(LEAST_WIDTH).ceil();
        let height = (net.y * scale + CAPTION_HEIGHT).ceil();
        let min = Point::new(bounds.centre().x - width / scale / 2.0, bounds.min.y);
        let whole = Rect { min, max: min + Point::new(width, height) * (1.0 / scale) };
        Self { board, whole, scale, size: [width as u16, height as u16] }
    }

    fn still(&self, slide: &Slide) -> Shot {
        self.shot(slide, &slide.still, slide.time, &slide.outlook)
    }

    fn shot(&self, slide: &Slide, overlay: &Overlay, clock: f64, outlook: &str) -> Shot {
        let [width, height] = self.size.map(f32::from);
        let text = |anchor: Anchor, y: f32, size: f32, text: String, role: Role| {
            let x = if anchor == Anchor::End { width - INDENT } else { INDENT };
            let at =
                self.whole.min + Point::new(x, height - CAPTION_HEIGHT + y) * (1.0 / self.scale);
            Shape::Text { at, anchor, size: size / self.scale, text, role }
        };
        let room = width - 2.0 * INDENT;
        let beside =
            text_width(&self.board.status(slide.step, slide.time), TEXT_SIZE) + 2.0 * INDENT;
        let headline = elide(&slide.headline, HEADLINE_SIZE, room - beside);
        let mut caption = vec![
            text(Anchor::Start, 16.0, HEADLINE_SIZE, headline, Role::Name),
            text(Anchor::End, 17.0, TEXT_SIZE, self.board.status(slide.step, clock), Role::Timing),
        ];
        let detail = wrap(&slide.detail, TEXT_SIZE, room, 2).into_iter().map(|l| (l, Role::Detail));
        let lines = detail.chain([(elide(outlook, TEXT_SIZE, room), Role::Enabled)]);
        let lines = lines.zip([42.0, 63.0, 84.0]);
        caption
            .extend(lines.map(|((line, role), y)| text(Anchor::Start, y, TEXT_SIZE, line, role)));
        Shot { net: self.board.draw(overlay), caption }
    }

    /// The left, top, width and height of the pixels that an area touches; at least one.
    fn pixels_of(&self, area: Rect) -> [u16; 4] {
        let [from, to] = [area.min, area.max].map(|point| (point - self.whole.min) * self.scale);
        let span = |from: f32, to: f32, side: u16| {
            let start = (from.floor() as u16).min(side - 1);
            (start, (to.ceil() as u16).clamp(start + 1, side) - start)
        };
        let (left, width) = span(from.x, to.x, self.size[0]);
        let (top, height) = span(from.y, to.y, self.size[1]);
        [left, top, width, height]
    }

    /// Four bytes for each of [`Self::pixels_of`] the area.
    fn paint(&self, shot: &Shot, area: Rect) -> vello_cpu::Pixmap {
        let [left, top, width, height] = self.pixels_of(area);
        let transform = Affine::translate((-f64::from(left), -f64::from(top)))
            * Affine::scale(self.scale.into())
            * Affine::translate(-contour::spot(self.whole.min).to_vec2());
        let near = area.grown(self.overhang());
        let shapes = shot.shapes().filter(|shape| near.intersects(shape.bounds()));
        png::raster(shapes, PALETTE, transform, [width, height])
    }

    fn overhang(&self) -> f32 {
        OVERHANG + 3.0 / self.scale
    }

    fn colours(&self) -> Colours {
        let mut roles = IndexSet::from([Role::Paper, Role::Name, Role::Detail, Role::Enabled]);
        for shape in self.board.samples().flat_map(|picture| picture.shapes) {
            let (fill, stroke) = shape.paint();
            roles.extend(fill.into_iter().chain(stroke.map(|stroke| stroke.role)));
        }
        let slides = &self.board.slides;
        let mut seen: FxHashMap<Rgb, u64> = FxHashMap::default();
        for slide in slides.iter().step_by(slides.len().div_ceil(SAMPLED).max(1)) {
            let pixmap = self.paint(&self.still(slide), self.whole);
            for run in pixmap.data_as_u8_slice().as_chunks::<4>().0.chunk_by(|a, b| a == b) {
                *seen.entry(rgb(run[0])).or_default() += run.len() as u64;
            }
        }
        Colours::choose(roles.into_iter().map(on_paper), seen)
    }
}

fn rgb([red, green, blue, _]: [u8; 4]) -> Rgb {
    [red, green, blue]
}

fn on_paper(role: Role) -> Rgb {
    let (Rgba(ink), Rgba(paper)) = (PALETTE.colour(role), PALETTE.colour(Role::Paper));
    let opacity = f32::from(ink[3]) / 255.0;
    let mix = |i: usize| f32::from(ink[i]) * opacity + f32::from(paper[i]) * (1.0 - opacity);
    std::array::from_fn(|channel| mix(channel).round() as u8)
}

impl Shot {
    fn shapes(&self) -> impl Iterator<Item = &Shape> {
        self.net.picture.shapes.iter().chain(&self.caption)
    }

    /// The bounds of each shape that `other` may not have.
    fn beyond(&self, other: &Self) -> Vec<Rect> {
        let parts: FxHashMap<_, _> = other.net.parts().collect();
        let changed = self.net.parts().filter(|(part, shapes)| parts.get(part) != Some(shapes));
        let words = self.caption.iter().filter(|shape| !other.caption.contains(shape));
        changed.flat_map(|(_, shapes)| shapes).chain(words).map(Shape::bounds).collect()
    }
}

/// What a viewer shows after the frames so far.
struct Screen<'a> {
    stage: &'a Stage<'a>,
    colours: Colours,
    pixels: Vec<u8>,
    showing: Option<Shot>,
}

impl Screen<'_> {
    /// The frame that turns the screen into `shot`.
    fn show(&mut self, shot: Shot, delay: u16) -> Frame<'static> {
        let stage = self.stage;
        let area = self.showing.as_ref().map_or(stage.whole, |old| {
            let changed = [old.beyond(&shot), shot.beyond(old)].concat().into_iter();
            let corner = Rect::spanning(stage.whole.min, stage.whole.min);
            changed.reduce(Rect::union).unwrap_or(corner).grown(stage.overhang())
        });
        let [left, top, width, height] = stage.pixels_of(area);
        let pixmap = stage.paint(&shot, area);
        self.showing = Some(shot);

        let (across, stride) = (usize::from(width), usize::from(stage.size[0]));
        let mut buffer = Vec::with_capacity(across * usize::from(height));
        // Most pixels are like the one before, which saves looking them up.
        let (mut last, mut number) = (0, self.colours.number([0; 3]));
        let rows = pixmap.data_as_u8_slice().as_chunks::<4>().0.chunks(across);
        for (row, y) in rows.zip(usize::from(top)..) {
            let shown = &mut self.pixels[y * stride + usize::from(left)..];
            for (pixel, shown) in row.iter().zip(shown) {
                let packed = u32::from_ne_bytes(*pixel);
                if packed != last {
                    (last, number) = (packed, self.colours.number(rgb(*pixel)));
                }
                buffer.push(if *shown == number { UNCHANGED } else { number });
                *shown = number;
            }
        }
        let (dispose, transparent, buffer) = (DisposalMethod::Keep, Some(UNCHANGED), buffer.into());
        Frame { delay, dispose, transparent, left, top, width, height, buffer, ..Frame::default() }
    }
}
