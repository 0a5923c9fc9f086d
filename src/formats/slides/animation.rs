//! Writes a run as an animated GIF. Only what has changed since the last frame is painted and
//! stored.

use gif::{DisposalMethod, Encoder, Frame, Repeat};
use indexmap::IndexSet;
use rustc_hash::FxHashMap;
use vello_cpu::kurbo::Affine;

use super::colours::{Colours, Rgb, UNCHANGED};
use super::{Drawing, Slide, Storyboard};
use crate::drawing::{Anchor, Overlay, Palette, Picture, Rect, Rgba, Role, Shape};
use crate::drawing::{elide, text_width, wrap};
use crate::formats::export::Written;
use crate::formats::{FileError, bezier, png};
use crate::net::Point;
use crate::task::Progress;

const PALETTE: Palette = Palette::Print;
/// How long frames are shown, in hundredths of a second.
const MOTION_DELAY: u16 = 4;
const STILL_DELAY: u16 = 110;
const END_DELAY: u16 = 220;
/// Sizes in pixels.
const MAX_NET_SIZE: Point = Point::new(1100.0, 760.0);
const MIN_WIDTH: f32 = 680.0;
const CAPTION_HEIGHT: f32 = 104.0;
const INDENT: f32 = 20.0;
const HEADLINE_SIZE: f32 = 19.0;
const TEXT_SIZE: f32 = 15.0;
/// Pixels per unit of the picture, for a small net.
const MAX_SCALE: f32 = 1.25;
/// How far strokes and letters may reach beyond a shape's bounds, in units of the picture.
const OVERHANG: f32 = 6.0;
/// How many slides the colours of edges are chosen from.
const SAMPLED_SLIDES: usize = 4;

pub fn write(board: &Storyboard, progress: &Progress) -> Written<Vec<u8>> {
    let layout = Layout::new(board);
    let bytes = encode(&layout, progress).map_err(|error| {
        FileError::new(format!("the run cannot be made into a GIF file: {error}"))
    })?;
    let stills = board.slides.iter().map(|slide| layout.still(slide));
    let shapes = stills.flat_map(|content| content.shapes().cloned().collect::<Vec<_>>());
    let texts = shapes.filter(|shape| shape.text().is_some()).collect();
    Ok((bytes, bezier::missing_glyphs(&Picture { shapes: texts, bounds: layout.viewport })))
}

fn encode(layout: &Layout, progress: &Progress) -> Result<Vec<u8>, Box<dyn std::error::Error>> {
    let (slides, [width, height]) = (&layout.board.slides, layout.size);
    let colours = layout.colours();
    let mut encoder = Encoder::new(Vec::new(), width, height, &colours.table())?;
    encoder.set_repeat(Repeat::Infinite)?;
    let pixels = vec![UNCHANGED; usize::from(width) * usize::from(height)];
    let mut screen = Screen { layout, colours, pixels, showing: None };
    for (index, slide) in slides.iter().enumerate() {
        for motion in &slide.motions {
            let frames = (motion.seconds * 100.0 / f64::from(MOTION_DELAY)).round().max(1.0) as u32;
            for frame in 1..=frames {
                progress.check()?;
                let fraction = f64::from(frame) / f64::from(frames);
                let overlay = (motion.overlay)(fraction);
                let clock = motion.clock_at(fraction);
                encoder.write_frame(
                    &screen.show(layout.content(slide, &overlay, clock, ""), MOTION_DELAY),
                )?;
            }
        }
        let delay = if index == 0 || index + 1 == slides.len() { END_DELAY } else { STILL_DELAY };
        encoder.write_frame(&screen.show(layout.still(slide), delay))?;
    }
    Ok(encoder.into_inner()?)
}

/// Where the net and its caption lie among the pixels.
struct Layout<'a> {
    board: &'a Storyboard,
    /// The area of the whole frame, in units of the picture.
    viewport: Rect,
    scale: f32,
    size: [u16; 2],
}

/// What one frame shows.
struct FrameContent {
    net: Drawing,
    caption: Vec<Shape>,
}

impl<'a> Layout<'a> {
    fn new(board: &'a Storyboard) -> Self {
        let bounds = board.bounds();
        let net = bounds.size();
        let scale = MAX_SCALE.min(MAX_NET_SIZE.x / net.x).min(MAX_NET_SIZE.y / net.y);
        let width = (net.x * scale).max(MIN_WIDTH).ceil();
        let height = (net.y * scale + CAPTION_HEIGHT).ceil();
        let min = Point::new(bounds.centre().x - width / scale / 2.0, bounds.min.y);
        let viewport = Rect { min, max: min + Point::new(width, height) * (1.0 / scale) };
        Self { board, viewport, scale, size: [width as u16, height as u16] }
    }

    fn still(&self, slide: &Slide) -> FrameContent {
        self.content(slide, &slide.still, slide.time, &slide.outlook)
    }

    fn content(&self, slide: &Slide, overlay: &Overlay, clock: f64, outlook: &str) -> FrameContent {
        let [width, height] = self.size.map(f32::from);
        let text = |anchor: Anchor, y: f32, size: f32, text: String, role: Role| {
            let x = if anchor == Anchor::End { width - INDENT } else { INDENT };
            let at =
                self.viewport.min + Point::new(x, height - CAPTION_HEIGHT + y) * (1.0 / self.scale);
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
        FrameContent { net: self.board.draw(overlay), caption }
    }

    /// Returns the left, top, width and height of the pixels that an area touches, which are at
    /// least one.
    fn pixels_of(&self, area: Rect) -> [u16; 4] {
        let [from, to] = [area.min, area.max].map(|point| (point - self.viewport.min) * self.scale);
        let span = |from: f32, to: f32, side: u16| {
            let start = (from.floor() as u16).min(side - 1);
            (start, (to.ceil() as u16).clamp(start + 1, side) - start)
        };
        let (left, width) = span(from.x, to.x, self.size[0]);
        let (top, height) = span(from.y, to.y, self.size[1]);
        [left, top, width, height]
    }

    /// Paints the pixels that the area touches.
    fn paint(&self, content: &FrameContent, area: Rect) -> vello_cpu::Pixmap {
        let [left, top, width, height] = self.pixels_of(area);
        let transform = Affine::translate((-f64::from(left), -f64::from(top)))
            * Affine::scale(self.scale.into())
            * Affine::translate(-bezier::to_kurbo(self.viewport.min).to_vec2());
        let near = area.grown(self.overhang());
        let shapes = content.shapes().filter(|shape| near.intersects(shape.bounds()));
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
        for slide in slides.iter().step_by(slides.len().div_ceil(SAMPLED_SLIDES).max(1)) {
            let pixmap = self.paint(&self.still(slide), self.viewport);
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

impl FrameContent {
    fn shapes(&self) -> impl Iterator<Item = &Shape> {
        self.net.picture.shapes.iter().chain(&self.caption)
    }

    /// Returns the bounding box of each shape that `other` may not have.
    fn changed_from(&self, other: &Self) -> Vec<Rect> {
        let parts: FxHashMap<_, _> = other.net.parts().collect();
        let changed = self.net.parts().filter(|(part, shapes)| parts.get(part) != Some(shapes));
        let words = self.caption.iter().filter(|shape| !other.caption.contains(shape));
        changed.flat_map(|(_, shapes)| shapes).chain(words).map(Shape::bounds).collect()
    }
}

/// What a viewer shows after the frames so far.
struct Screen<'a> {
    layout: &'a Layout<'a>,
    colours: Colours,
    pixels: Vec<u8>,
    showing: Option<FrameContent>,
}

impl Screen<'_> {
    /// Returns the GIF frame that changes the screen to `content`.
    fn show(&mut self, content: FrameContent, delay: u16) -> Frame<'static> {
        let layout = self.layout;
        let area = self.showing.as_ref().map_or(layout.viewport, |old| {
            let changed =
                [old.changed_from(&content), content.changed_from(old)].concat().into_iter();
            let corner = Rect::spanning(layout.viewport.min, layout.viewport.min);
            changed.reduce(Rect::union).unwrap_or(corner).grown(layout.overhang())
        });
        let [left, top, width, height] = layout.pixels_of(area);
        let pixmap = layout.paint(&content, area);
        self.showing = Some(content);

        let across = usize::from(width);
        let stride = usize::from(layout.size[0]);
        let mut buffer = Vec::with_capacity(across * usize::from(height));
        // Most pixels are like the one before, which saves looking them up.
        let mut last = 0;
        let mut colour_index = self.colours.colour_index([0; 3]);
        let rows = pixmap.data_as_u8_slice().as_chunks::<4>().0.chunks(across);
        for (row, y) in rows.zip(usize::from(top)..) {
            let shown = &mut self.pixels[y * stride + usize::from(left)..];
            for (pixel, shown) in row.iter().zip(shown) {
                let packed = u32::from_ne_bytes(*pixel);
                if packed != last {
                    (last, colour_index) = (packed, self.colours.colour_index(rgb(*pixel)));
                }
                buffer.push(if *shown == colour_index { UNCHANGED } else { colour_index });
                *shown = colour_index;
            }
        }
        let dispose = DisposalMethod::Keep;
        let transparent = Some(UNCHANGED);
        let buffer = buffer.into();
        Frame { delay, dispose, transparent, left, top, width, height, buffer, ..Frame::default() }
    }
}
