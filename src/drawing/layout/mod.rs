//! Automatic layout. The result is the same on every run and machine.
//!
//! [`complete`] and [`arrange`] work on nets. They build on [`Graph::arrange`], which knows only
//! nodes and edges. It draws each connected component in several ways (in layers, by stress, on a
//! lattice, as a ring), keeps the drawing with the best score, bends the edges that would run
//! through nodes, and packs the components.

mod component;
mod coordinates;
mod graph;
mod incremental;
mod lattice;
mod layered;
mod occupancy;
mod page;
mod score;
mod stress;
#[cfg(test)]
mod tests;

pub use graph::{Arrangement, Edge, Graph, Node, Style};
pub use page::{arrange, complete, try_complete};

use crate::net::Point;

/// Every coordinate that a layout produces is a multiple of this.
pub const GRID: f32 = 20.0;

fn snapped(point: Point) -> Point {
    // Adding zero turns -0 into 0, which would otherwise show in the file.
    Point::new((point.x / GRID).round() * GRID + 0.0, (point.y / GRID).round() * GRID + 0.0)
}

fn rounded_up(length: f32) -> f32 {
    (length / GRID).ceil() * GRID
}
