//! The context that every feature receives, and the state and views that features share.

pub mod breadcrumbs;
mod canvas_controls;
mod checker;
mod command_id;
mod commands;
pub mod constants;
pub mod export;
pub mod game;
mod initial_marking;
mod keyboard;
mod on_disk;
mod results;
pub mod stored;

use std::sync::Arc;

use super::widgets::Notices;
use export::Export;

pub use canvas_controls::show_canvas;
pub use checker::{Checked, Checker};
pub use command_id::CommandId;
pub use commands::{CommandState, Commands, format_shortcut};
pub use constants::Sliders;
pub use initial_marking::{InitialMarking, initial_marking};
pub use keyboard::Keyboard;
pub use on_disk::FileFingerprint;
pub use results::ResultsView;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Mode {
    #[default]
    Draw,
    Play,
    Experiment,
    Analyse,
}

/// The context of every view for one frame. The shell acts on its requests when the frame ends.
pub struct AppContext {
    checked: Arc<Checked>,
    pub commands: Commands,
    /// The notices that have been raised in this frame.
    pub notices: Notices,
    pub requested_export: Option<Export>,
}

impl AppContext {
    pub fn new(checker: &Checker, commands: Commands) -> Self {
        let checked = checker.shared();
        Self { checked, commands, notices: Notices::default(), requested_export: None }
    }

    /// Returns the compiled net and its diagnostics.
    pub fn checked(&self) -> Arc<Checked> {
        Arc::clone(&self.checked)
    }

    /// Requests a dialog for saving the export.
    pub fn export(&mut self, export: Export) {
        self.requested_export = Some(export);
    }
}
