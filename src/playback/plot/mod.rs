//! The plots of a run over time: which curves they have, and the charts that show them.

mod chart;
pub mod curves;

pub use chart::{Metric, ScreenDetail, chart, extent};
pub use curves::{PlotKind, PlottedCurve};
