//! The controls that panels are made of, so that all of them look alike.

mod about;
mod batch_mesh;
mod buttons;
mod camera;
mod chart;
mod choice;
mod code;
mod diagram;
mod dialog;
mod notices;
mod number;
pub mod paint;
mod prose;
mod room;
mod suggestions;
mod table;
mod text;
mod thumbnail;

pub use about::about;
pub use buttons::{
    checkbox, fix_button, focus_ring, icon, icon_button, primary_button, row_button, segmented,
    stepper,
};
pub use camera::Camera;
pub use chart::{ChartMode, ChartResponse, ChartView, show_chart};
pub use choice::{Choice, choice};
pub use code::CodeField;
pub use diagram::{DiagramClick, DiagramView};
pub use dialog::{default_button_pressed, dialog, dialog_buttons, submenu};
pub use notices::Notices;
pub use number::{number_field, number_parser, read_number, take_number_error};
pub use prose::prose;
pub use room::at_least;
pub use suggestions::{caret, offer_names};
pub use table::{TableView, heading_tooltip};
pub use text::{
    diagnostic, disclosure, field_frame, field_key, focus_and_select, heading, help, label,
    problem_message, severity_style, text_area, text_field,
};
pub use thumbnail::Thumbnail;

pub use crate::text::sentence;

/// The callback with which a background task asks for a frame.
pub fn waker(ctx: &egui::Context) -> impl Fn() + Send + Sync + 'static {
    let ctx = ctx.clone();
    move || ctx.request_repaint()
}
