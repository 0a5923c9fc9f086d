//! Writes a run as a self-contained web page, with its pictures, style and script inside it.

use indexmap::IndexSet;
use serde::Serialize;

use super::{Motion, Pieces, Slide, Storyboard};
use crate::drawing::{Connector, Overlay, Palette, Rgba, Role, Shape};
use crate::formats::FileError;
use crate::formats::export::Written;
use crate::formats::svg::{self, Number};
use crate::formats::xml::escape;
use crate::task::Progress;

const STYLE: &str = include_str!("page.css");
const CONTROLS: &str = include_str!("page.html");
const SCRIPT: &str = include_str!("page.js");
/// The roles that [`STYLE`] names.
const STYLED: [Role; 7] = [
    Role::Paper,
    Role::Name,
    Role::Detail,
    Role::Timing,
    Role::Enabled,
    Role::FrameEdge,
    Role::TransitionFill,
];
/// How many pictures and clock readings stand for a motion; the script moves the tokens smoothly.
const BACKDROPS: u8 = 8;
const MILESTONES: u8 = 12;
const ROUTE_POINTS: u8 = 48;
/// A small net is enlarged by no more than this.
const MAX_SCALE: f32 = 1.7;

/// What the script reads.
#[derive(Serialize)]
struct Data<'a> {
    /// The pieces of each picture.
    pictures: Vec<Vec<usize>>,
    /// Evenly spaced points along each way that tokens take.
    routes: Vec<Vec<[f32; 2]>>,
    slides: Vec<SlideData<'a>>,
}

#[derive(Serialize)]
struct SlideData<'a> {
    motions: Vec<MotionData>,
    still: Backdrop,
    headline: &'a str,
    detail: &'a str,
    outlook: &'a str,
}

#[derive(Serialize)]
struct MotionData {
    seconds: f32,
    backdrops: Vec<Backdrop>,
    travellers: Vec<TravellerData>,
}

#[derive(Serialize)]
struct Backdrop {
    picture: usize,
    status: String,
}

#[derive(Serialize)]
struct TravellerData {
    piece: usize,
    route: usize,
    /// How far along its route it is at evenly spaced moments.
    milestones: Vec<f32>,
}

pub fn write(board: &Storyboard, progress: &Progress) -> Written<Vec<u8>> {
    let mut writer = Writer {
        board,
        pieces: Pieces::default(),
        pictures: IndexSet::new(),
        ways: IndexSet::new(),
        roles: STYLED.into(),
    };
    let mut slides = Vec::new();
    for slide in &board.slides {
        progress.check()?;
        slides.push(writer.slide(slide));
    }
    let Writer { pieces, pictures, ways, roles, .. } = writer;
    // Without a script the page still shows where the run begins.
    let first = pictures.first().into_iter().flatten();
    let first: String = first.map(|piece| format!(r##"<use href="#p{piece}"/>"##)).collect();
    let routes = ways.into_iter().map(|way| route(board, way)).collect();
    let data = Data { pictures: pictures.into_iter().collect(), routes, slides };
    // Without `<`, no text can end the script element or begin a comment in it.
    let data = serde_json::to_string(&data).map_err(failure)?.replace('<', r"\u003c");
    let piece = |(number, markup)| format!("<g id=\"p{number}\">{markup}</g>\n");
    let pieces: String = pieces.0.iter().enumerate().map(piece).collect();

    let (title, bounds) = (escape(&board.title), board.bounds());
    let size = bounds.size();
    let [x, y, width, height, widest] =
        [bounds.min.x, bounds.min.y, size.x, size.y, size.x * MAX_SCALE].map(Number);
    let [light, dark] = [Palette::Light, Palette::Dark].map(|palette| variables(&roles, palette));
    let page = format!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="generator" content="Tokenplay">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>{title}</title>
<style>
:root {{ {light}}}
@media screen and (prefers-color-scheme: dark) {{ :root {{ {dark}}} }}
{STYLE}</style>
</head>
<body>
<main>
<h1 id="title">{title}</h1>
<div id="stage">
<svg id="net" role="img" aria-labelledby="title" aria-describedby="caption" viewBox="{x} {y} {width} {height}" style="max-width: {widest}px" stroke-linejoin="round" stroke-linecap="round">
<defs>
{pieces}</defs>
<g id="backdrop">{first}</g>
<g id="travellers"></g>
</svg>
</div>
{CONTROLS}</main>
<script id="run" type="application/json">{data}</script>
<script>
{SCRIPT}</script>
</body>
</html>
"#
    );
    Ok((page.into_bytes(), Vec::new()))
}

fn failure(error: serde_json::Error) -> FileError {
    FileError::new(format!("the run cannot be made into a web page: {error}"))
}

struct Writer<'a> {
    board: &'a Storyboard,
    pieces: Pieces,
    pictures: IndexSet<Vec<usize>>,
    ways: IndexSet<Connector>,
    roles: IndexSet<Role>,
}

impl<'a> Writer<'a> {
    fn slide(&mut self, slide: &'a Slide) -> SlideData<'a> {
        SlideData {
            motions: slide.motions.iter().map(|motion| self.motion(motion, slide.step)).collect(),
            still: self.backdrop(&slide.still, slide.step, slide.time),
            headline: &slide.headline,
            detail: &slide.detail,
            outlook: &slide.outlook,
        }
    }

    fn backdrop(&mut self, overlay: &Overlay, step: u64, time: f64) -> Backdrop {
        let drawn = self.board.draw(overlay);
        let pieces = self.pieces.of(&drawn, |shapes| markup(shapes, &mut self.roles));
        Backdrop {
            picture: self.pictures.insert_full(pieces).0,
            status: self.board.status(step, time),
        }
    }

    fn motion(&mut self, motion: &Motion, step: u64) -> MotionData {
        let backdrops = (0..BACKDROPS).map(|index| {
            let fraction = (f64::from(index) + 0.5) / f64::from(BACKDROPS);
            let overlay = Overlay { moving_tokens: Vec::new(), ..(motion.overlay)(fraction) };
            self.backdrop(&overlay, step, motion.clock_at(fraction))
        });
        let backdrops = backdrops.collect();
        let moments = (0..=MILESTONES).map(|index| f64::from(index) / f64::from(MILESTONES));
        let samples: Vec<_> =
            moments.map(|moment| (motion.overlay)(moment).moving_tokens).collect();
        let travellers = samples[0].iter().enumerate().map(|(index, traveller)| {
            let stops = samples.iter().filter_map(|sample| sample.get(index));
            TravellerData {
                piece: self
                    .pieces
                    .number(markup(&traveller.tokens.moving_shapes(), &mut self.roles)),
                route: self.ways.insert_full(traveller.connector).0,
                milestones: stops.map(|stop| rounded(stop.fraction)).collect(),
            }
        });
        let travellers = travellers.collect();
        MotionData { seconds: rounded(motion.seconds as f32), backdrops, travellers }
    }
}

fn markup(shapes: &[Shape], roles: &mut IndexSet<Role>) -> String {
    for (fill, stroke) in shapes.iter().map(Shape::paint) {
        roles.extend(fill.into_iter().chain(stroke.map(|stroke| stroke.role)));
    }
    svg::themed(shapes)
}

fn route(board: &Storyboard, way: Connector) -> Vec<[f32; 2]> {
    let point = |index| board.geometry.point_on(way, f32::from(index) / f32::from(ROUTE_POINTS));
    (0..=ROUTE_POINTS).filter_map(point).map(|point| [point.x, point.y].map(rounded)).collect()
}

fn rounded(number: f32) -> f32 {
    (number * 100.0).round() / 100.0
}

fn variables(roles: &IndexSet<Role>, palette: Palette) -> String {
    let variable = |&role: &Role| {
        let Rgba(colour) = palette.colour(role);
        format!("{}: #{:08x}; ", svg::variable(role), u32::from_be_bytes(colour))
    };
    roles.iter().map(variable).collect()
}
