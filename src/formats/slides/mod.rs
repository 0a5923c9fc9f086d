//! Writes a run as slides. A [`Storyboard`] says what to show, and each [`Medium`] writes it in its
//! own way.

mod animation;
mod beamer;
mod colours;
mod page;

use std::ops::Range;
use std::path::Path;

use indexmap::IndexSet;

use super::FileError;
use super::export::Written;
use crate::drawing::{Connector, Emphasis, Geometry, Overlay, Picture, Rect, Shape, ShapeGroup};
use crate::net::Element;
use crate::task::Progress;
use crate::text::TimeFormat;

pub struct Storyboard {
    pub title: String,
    pub geometry: Geometry,
    /// Whether the clock is worth showing.
    pub timed: bool,
    /// The slides, of which the first shows the starting marking.
    pub slides: Vec<Slide>,
}

/// Something that happens, and the state that it leaves.
pub struct Slide {
    /// The motions, in the order in which they are shown.
    pub motions: Vec<Motion>,
    pub still: Overlay,
    /// The number of steps that the run has made.
    pub step: u64,
    pub time: f64,
    /// What happens, such as "eat (p = 3) fires".
    pub headline: String,
    /// The tokens that are taken and put, which may be none.
    pub detail: String,
    /// What can happen next.
    pub outlook: String,
}

/// An animation in which the clock runs or tokens travel.
pub struct Motion {
    pub seconds: f64,
    /// The model time at its beginning and end.
    pub clock: [f64; 2],
    /// Returns what is seen when a fraction of the motion has passed. The travelling tokens are the
    /// same throughout.
    pub overlay: Box<dyn Fn(f64) -> Overlay>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Medium {
    #[default]
    Page,
    Beamer,
    Gif,
}

impl Medium {
    pub const ALL: [Self; 3] = [Self::Page, Self::Beamer, Self::Gif];

    pub fn name(self) -> &'static str {
        match self {
            Self::Page => "Web page",
            Self::Beamer => "Beamer",
            Self::Gif => "GIF",
        }
    }

    pub fn extension(self) -> &'static str {
        match self {
            Self::Page => "html",
            Self::Beamer => "tex",
            Self::Gif => "gif",
        }
    }

    pub fn purpose(self) -> &'static str {
        match self {
            Self::Page => "One file with step and play buttons, which any browser opens offline.",
            Self::Beamer => "One frame with overlays, which compiles as it is with pdflatex.",
            Self::Gif => "An animation that loops, for slide programs and course pages.",
        }
    }

    /// Returns the medium for a file's extension.
    pub fn for_file(path: &Path) -> Result<Self, FileError> {
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        Self::ALL.into_iter().find(|medium| medium.extension() == extension).ok_or_else(|| {
            let known =
                Self::ALL.map(|medium| format!(".{} ({})", medium.extension(), medium.name()));
            FileError::new("the extension names no format in which slides are written")
                .help(format!("End the name in one of {}", known.join(", ")))
                .in_file(path)
        })
    }

    pub fn write(self, board: &Storyboard, progress: &Progress) -> Written<Vec<u8>> {
        match self {
            Self::Page => page::write(board, progress),
            Self::Beamer => beamer::write(board, progress),
            Self::Gif => animation::write(board, progress),
        }
    }
}

impl Storyboard {
    /// Returns the number of steps that the slides show.
    pub fn steps(&self) -> u64 {
        let step = |slide: Option<&Slide>| slide.map_or(0, |slide| slide.step);
        step(self.slides.last()) - step(self.slides.first())
    }

    fn draw(&self, overlay: &Overlay) -> Drawing {
        let (picture, parts) = Picture::with_groups(&self.geometry, overlay);
        Drawing { picture, parts }
    }

    /// Draws every still, and each motion at its ends and halfway.
    fn samples(&self) -> impl Iterator<Item = Picture> {
        self.slides.iter().flat_map(move |slide| {
            let moving = slide.motions.iter().flat_map(|m| [0.0, 0.5, 1.0].map(&m.overlay));
            moving.chain([slide.still.clone()]).map(|overlay| self.draw(&overlay).picture)
        })
    }

    /// Returns one bounding box for all the pictures, so that the net stands still from one to the
    /// next.
    fn bounds(&self) -> Rect {
        self.samples().map(|picture| picture.bounds).reduce(Rect::union).unwrap_or_default()
    }

    /// Returns a status line such as "Step 3, t = 4.5".
    fn status(&self, step: u64, time: f64) -> String {
        if !self.timed {
            return format!("Step {step}");
        }
        let times = TimeFormat::among(self.slides.iter().map(|slide| slide.time));
        format!("Step {step}, t = {}", times.write(time))
    }
}

impl Slide {
    /// Shows the firing in one picture: the first tokens halfway, and every arc that it uses
    /// highlighted.
    fn mid_firing(&self) -> Option<Overlay> {
        let halfway = self.motions.iter().map(|motion| (motion.overlay)(0.5));
        let moving: Vec<_> = halfway.filter(|overlay| !overlay.moving_tokens.is_empty()).collect();
        let highlighted =
            moving.iter().flat_map(|overlay| &overlay.moving_tokens).filter_map(|t| {
                match t.connector {
                    Connector::Arc(arc) => Some((Element::Arc(arc), Emphasis::For)),
                    Connector::Link { .. } => None,
                }
            });
        Some(Overlay { emphasis: highlighted.collect(), ..moving.first()?.clone() })
    }
}

impl Motion {
    fn clock_at(&self, fraction: f64) -> f64 {
        self.clock[0] + (self.clock[1] - self.clock[0]) * fraction
    }
}

struct Drawing {
    picture: Picture,
    parts: Vec<(ShapeGroup, Range<usize>)>,
}

impl Drawing {
    /// Returns the shapes of each element, in painting order.
    fn parts(&self) -> impl Iterator<Item = (ShapeGroup, &[Shape])> {
        self.parts.iter().map(|(part, range)| (*part, &self.picture.shapes[range.clone()]))
    }
}

/// Pieces of markup, each kept once: little of a net changes from one picture to the next.
#[derive(Default)]
struct Pieces(IndexSet<String>);

impl Pieces {
    fn number(&mut self, markup: String) -> usize {
        self.0.insert_full(markup).0
    }

    /// Returns the indices of a picture's pieces, in painting order.
    fn of(&mut self, drawn: &Drawing, mut markup: impl FnMut(&[Shape]) -> String) -> Vec<usize> {
        drawn.parts().map(|(_, shapes)| self.number(markup(shapes))).collect()
    }
}
