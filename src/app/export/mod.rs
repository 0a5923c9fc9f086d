//! The dialogs that export the net, and a run as slides.

mod net;
mod slides;

pub use net::{Exporter, Source};
pub use slides::SlideExporter;
