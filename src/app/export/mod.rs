//! The dialogs that export the net, and a run as slides.

mod net;
mod slides;

pub use net::{Exporter, Source};
pub use slides::SlideExporter;

/// The bytes of an exported file and what it omits, or an error message.
type ExportResult = Result<(Vec<u8>, Vec<crate::formats::Omission>), String>;
