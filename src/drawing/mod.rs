//! Turns a page into a picture that the canvas and every export render in the same way.
//!
//! 1. [`layout::complete`] gives a position to the nodes that lack one.
//! 2. [`Geometry::new`] computes outlines, arc paths and label positions. After an edit,
//!    [`Geometry::update`] brings it up to date. It also does hit testing.
//! 3. An [`Overlay`] says what is happening: tokens, enabling, timers, emphasis.
//!    [`Overlay::initial`] is the one for a net at rest.
//! 4. [`Picture::new`] combines the two for a [`View`], each frame, into [`Shape`]s in painting
//!    order. A renderer scales them and asks a [`Palette`] for the colour of each [`Role`].
//!
//! Everything is in net coordinates, stroke widths and text sizes too. Text is measured in
//! [`FONT`], so render it in that face.

mod avoidance;
mod budget;
mod captions;
pub mod chart;
mod connector;
pub mod diagram;
mod geometry;
mod labels;
mod layer;
pub mod layout;
pub mod marking;
mod outline;
mod overlaps;
mod overlay;
mod palette;
mod path;
mod picture;
mod plane;
mod query;
#[cfg(test)]
pub mod samples;
mod shape;
mod spatial_hash;
#[cfg(test)]
mod tests;
mod text;
mod token_labels;
mod tokens;

pub use captions::timing_text;
pub use connector::{ConnectorKind, ConnectorPath};
pub use geometry::{Geometry, Totals};
pub use layer::{DragFilter, Layer};
pub use outline::{Outline, PLACE_RADIUS};
pub use overlaps::overlap_warnings;
pub use overlay::{
    Activity, Connector, Emphasis, MovingTokens, Overlay, Running, TokenGroup, Tokens,
};
pub use palette::{Hue, Palette, Rgba, Role};
pub use picture::{Picture, ShapeGroup, View};
pub use plane::{Rect, Vector};
pub use query::Hit;
pub use shape::{Anchor, Shape, Stroke};
pub use text::{BASELINE, FACE, FONT, elide, text_width, wrap};
