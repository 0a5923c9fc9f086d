//! The window. Only this module knows egui.
//!
//! It has four floors, declared here from the lowest up. A module uses only those before it, and no
//! feature uses another; tests/program/layers.rs holds them to that.

// Widgets: they know no feature.
mod theme;

mod icons;

mod widgets;

mod canvas;

// Context: what a feature is handed.
mod context;

// Features: none of them uses another.
mod analyse;
mod classroom;
mod draw;
mod experiment;
mod export;
mod files;
mod play;
mod present;

// Shell: the only part that knows every feature.
mod shell;

#[cfg(feature = "bench")]
pub mod bench;
#[cfg(test)]
mod tests;

pub use shell::{Renderer, run};
