//! A spatial hash, which finds the items near a rectangle or a segment, and the record of which of
//! its cells an edit has changed.

use std::ops::ControlFlow;

use super::path::Path;
use super::plane::{Rect, Vector};
use crate::net::Point;

const CELL_SIZE: f32 = 64.0;
const NO_ENTRY: u32 = u32::MAX;
/// A segment is indexed for at most this many cells from each end, which bounds the cost of a very
/// long arc.
const MAX_END_CELLS: usize = 32;
/// How many cells beyond a dirty region the effects of an edit usually reach.
const FOCUS_MARGIN: i32 = 10;

/// A grid of buckets that wraps around in both directions, so that memory depends on the number of
/// items and not on how far apart they lie. A query may therefore return distant items, and may
/// return an item more than once.
pub struct SpatialHash {
    side: i32,
    /// The first entry of each cell's linked list.
    heads: Vec<u32>,
    /// An item, and the next entry of the same cell.
    entries: Vec<(u32, u32)>,
    /// When set, only the items that touch these cells are indexed.
    focus: Option<CellRange>,
}

impl SpatialHash {
    pub fn for_items(count: usize) -> Self {
        let side = side_for(count);
        let entries = Vec::with_capacity(count * 4);
        Self { side: side as i32, heads: vec![NO_ENTRY; side * side], entries, focus: None }
    }

    /// Creates a hash that skips the items far from `dirty`, where searches are rare. Call
    /// [`Self::widen_to`] before each query.
    pub fn focused_on(dirty: &DirtyRegion, count: usize) -> Self {
        Self {
            focus: dirty.bounds.map(|bounds| bounds.grown(FOCUS_MARGIN)),
            ..Self::for_items(count)
        }
    }

    /// If `rect` reaches outside the focus, drops the focus, clears the hash and returns true. The
    /// caller must then insert all items again.
    pub fn widen_to(&mut self, rect: Rect) -> bool {
        let widens = self.focus.take_if(|focus| !focus.encloses(CellRange::of(rect))).is_some();
        if widens {
            self.heads.fill(NO_ENTRY);
            self.entries.clear();
        }
        widens
    }

    /// Whether an item inside `rect` could be indexed.
    pub fn is_in_focus(&self, rect: Rect) -> bool {
        // Points computed along a segment may be rounded to just outside its bounding box.
        self.focus.is_none_or(|focus| focus.intersects(CellRange::of(rect).grown(1), self.side))
    }

    pub fn insert(&mut self, rect: Rect, item: usize) {
        let range = CellRange::of(rect);
        if self.focus.is_some_and(|focus| !focus.intersects(range, self.side)) {
            return;
        }
        range.cells(self.side).for_each(|cell| {
            let head = self.heads[cell];
            if head == NO_ENTRY || self.entries[head as usize].0 != item as u32 {
                self.heads[cell] = self.entries.len() as u32;
                self.entries.push((item as u32, head));
            }
        });
    }

    pub fn insert_segment(&mut self, from: Point, to: Point, item: usize) {
        covering_rects(from, to).for_each(|piece| self.insert(piece, item));
    }

    /// Passes the candidates near `rect` to `visit`, and returns true if `visit` breaks.
    pub fn search(&self, rect: Rect, mut visit: impl FnMut(usize) -> ControlFlow<()>) -> bool {
        CellRange::of(rect).cells(self.side).any(|cell| {
            let mut entry = self.heads[cell];
            while let Some(&(item, next)) = self.entries.get(entry as usize) {
                if visit(item as usize).is_break() {
                    return true;
                }
                entry = next;
            }
            false
        })
    }

    /// Returns the candidates near `rect` in ascending order, without duplicates.
    pub fn candidates(&self, rect: Rect) -> Vec<usize> {
        let mut items = Vec::with_capacity(64);
        self.search(rect, |item| {
            items.push(item);
            ControlFlow::Continue(())
        });
        items.sort_unstable();
        items.dedup();
        items
    }

    pub fn any(&self, rect: Rect, mut test: impl FnMut(usize) -> bool) -> bool {
        self.search(rect, |item| {
            if test(item) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })
    }
}

/// The cells of a [`SpatialHash`] whose contents have changed. The default value has no cells, and
/// treats everything as changed.
#[derive(Default)]
pub struct DirtyRegion {
    side: i32,
    changed: Vec<bool>,
    /// The bounding box of the changed cells.
    bounds: Option<CellRange>,
}

impl DirtyRegion {
    /// A larger area counts as changed, because checking it would cost more than it could save.
    const MAX_CHECKED_AREA: f32 = 400.0 * CELL_SIZE * CELL_SIZE;

    /// Creates an empty region that matches a [`SpatialHash`] for `count` items.
    pub fn for_items(count: usize) -> Self {
        let side = side_for(count);
        Self { side: side as i32, changed: vec![false; side * side], bounds: None }
    }

    pub fn add(&mut self, rect: Rect) {
        if !self.changed.is_empty() {
            let range = CellRange::of(rect);
            range.cells(self.side).for_each(|cell| self.changed[cell] = true);
            self.bounds = Some(self.bounds.map_or(range, |bounds| bounds.union(range)));
        }
    }

    pub fn add_segment(&mut self, from: Point, to: Point) {
        if !self.changed.is_empty() {
            covering_rects(from, to).for_each(|piece| self.add(piece));
        }
    }

    pub fn add_path(&mut self, path: &Path) {
        path.segments().for_each(|(from, to)| self.add_segment(from, to));
    }

    pub fn touches(&self, rect: Rect) -> bool {
        if self.changed.is_empty() {
            return true;
        }
        let range = CellRange::of(rect);
        if !self.bounds.is_some_and(|bounds| bounds.intersects(range, self.side)) {
            return false;
        }
        let size = rect.grown(CELL_SIZE).size();
        size.x * size.y > Self::MAX_CHECKED_AREA
            || range.cells(self.side).any(|cell| self.changed[cell])
    }
}

fn side_for(count: usize) -> usize {
    (count.isqrt() * 2).next_power_of_two().clamp(32, 2048)
}

/// Returns rectangles of about one cell each that cover a segment.
pub fn covering_rects(from: Point, to: Point) -> impl Iterator<Item = Rect> {
    let count = (from.distance(to) / CELL_SIZE) as usize + 1;
    let at = move |index: usize| from.towards(to, index as f32 / count as f32);
    let tail = count.saturating_sub(MAX_END_CELLS).max(MAX_END_CELLS)..count;
    (0..count.min(MAX_END_CELLS))
        .chain(tail)
        .map(move |index| Rect::spanning(at(index), at(index + 1)))
}

/// The first and last column and row of a rectangle of cells, before wrapping.
#[derive(Clone, Copy)]
struct CellRange {
    first: [i32; 2],
    last: [i32; 2],
}

impl CellRange {
    fn of(rect: Rect) -> Self {
        // The shift makes truncation round down without a call to `floor`.
        let cell = |value: f32| (f64::from(value) / f64::from(CELL_SIZE) + 1e6) as i32;
        let cells = |point: Point| [cell(point.x), cell(point.y)];
        Self { first: cells(rect.min), last: cells(rect.max) }
    }

    fn grown(self, cells: i32) -> Self {
        Self {
            first: self.first.map(|first| first.saturating_sub(cells)),
            last: self.last.map(|last| last.saturating_add(cells)),
        }
    }

    fn union(self, other: Self) -> Self {
        Self {
            first: [0, 1].map(|axis| self.first[axis].min(other.first[axis])),
            last: [0, 1].map(|axis| self.last[axis].max(other.last[axis])),
        }
    }

    fn encloses(self, other: Self) -> bool {
        (0..2).all(|i| self.first[i] <= other.first[i] && other.last[i] <= self.last[i])
    }

    /// Whether the two ranges share a cell after wrapping.
    fn intersects(self, other: Self, side: i32) -> bool {
        let starts_in = |a: Self, b: Self, axis: usize| {
            let offset = a.first[axis].wrapping_sub(b.first[axis]) & (side - 1);
            offset <= b.last[axis].saturating_sub(b.first[axis])
        };
        (0..2).all(|axis| starts_in(self, other, axis) || starts_in(other, self, axis))
    }

    fn cells(self, side: i32) -> impl Iterator<Item = usize> {
        let span = |i: usize| self.first[i]..self.last[i].min(self.first[i] + side - 1) + 1;
        let (columns, rows) = (span(0), span(1));
        rows.flat_map(move |row| {
            let start = (row & (side - 1)) * side;
            columns.clone().map(move |column| (start + (column & (side - 1))) as usize)
        })
    }
}
