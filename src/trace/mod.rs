//! Reads the engine's events as rows, as a Gantt chart and as the history of the tokens. Nothing
//! here keeps a whole run; callers feed in the window of it that they want.

mod causal;
mod gantt;
mod history;
mod route;
mod row;
#[cfg(test)]
mod tests;
mod wording;

pub use causal::{CausalNet, Relation};
pub use gantt::{Bar, BarKind, Gantt};
pub use history::History;
pub use route::{Leg, Route, RouteEnd, TokenLocation, TokenPick, TokenQuery};
pub use row::{Row, Tracer};
pub use wording::COLUMNS;
