//! What a feature is handed, and shares with the other features.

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

pub use canvas_controls::show_canvas;
pub use checker::{Checked, Checker};
pub use command_id::CommandId;
pub use commands::{CommandState, Commands, format_shortcut};
pub use constants::Sliders;
pub use initial_marking::{InitialMarking, initial_marking};
pub use keyboard::Keyboard;
pub use on_disk::OnDisk;
pub use results::ResultsView;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Mode {
    #[default]
    Draw,
    Play,
    Experiment,
    Analyse,
}
