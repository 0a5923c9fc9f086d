//! A spatial index: which items lie near a rectangle or a segment.

use std::ops::ControlFlow;

use super::path::Path;
use super::plane::{Rect, Vector};
use crate::net::Point;

const CELL: f32 = 64.0;
const END: u32 = u32::MAX;
/// Segments are entered for this many cells from each end, so that a tangle of very long arcs
/// cannot cost more than a tidy net by more than a constant.
const REACH: usize = 32;
/// How many cells beyond a disturbance its effects usually reach.
const FOCUS: i32 = 10;

/// The cells wrap round in both directions, so memory follows the number of items however far
/// apart they lie. A query may therefore offer distant items, and an item more than once.
pub struct Grid {
    side: i32,
    heads: Vec<u32>,
    /// An item, and the next entry of the same cell.
    entries: Vec<(u32, u32)>,
    /// If there is one, items that lie outside it are left out.
    focus: Option<Block>,
}

impl Grid {
    pub fn for_items(count: usize) -> Self {
        let side = side_for(count);
        let entries = Vec::with_capacity(count * 4);
        Self { side: side as i32, heads: vec![END; side * side], entries, focus: None }
    }

    /// One that saves entering the items far from a disturbance, where searches are seldom made.
    /// Ask [`Self::widens_for`] before each.
    pub fn round(disturbance: &Disturbance, count: usize) -> Self {
        Self { focus: disturbance.hull.map(|hull| hull.grown(FOCUS)), ..Self::for_items(count) }
    }

    /// Whether it has emptied itself to take in `rect`, so that all items must be entered again.
    pub fn widens_for(&mut self, rect: Rect) -> bool {
        let widens = self.focus.take_if(|focus| !focus.encloses(Block::of(rect))).is_some();
        if widens {
            self.heads.fill(END);
            self.entries.clear();
        }
        widens
    }

    /// Whether anything inside `rect` would be entered.
    pub fn heeds(&self, rect: Rect) -> bool {
        // Points worked out along a segment may be rounded to just outside its bounds.
        self.focus.is_none_or(|focus| focus.meets(Block::of(rect).grown(1), self.side))
    }

    pub fn insert(&mut self, rect: Rect, item: usize) {
        let block = Block::of(rect);
        if self.focus.is_some_and(|focus| !focus.meets(block, self.side)) {
            return;
        }
        block.cells(self.side).for_each(|cell| {
            let head = self.heads[cell];
            if head == END || self.entries[head as usize].0 != item as u32 {
                self.heads[cell] = self.entries.len() as u32;
                self.entries.push((item as u32, head));
            }
        });
    }

    pub fn insert_segment(&mut self, from: Point, to: Point, item: usize) {
        pieces(from, to).for_each(|piece| self.insert(piece, item));
    }

    /// Offers items to `visit` until it breaks, and says whether it did.
    pub fn search(&self, rect: Rect, mut visit: impl FnMut(usize) -> ControlFlow<()>) -> bool {
        Block::of(rect).cells(self.side).any(|cell| {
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

    /// Each item on offer once, in rising order.
    pub fn all(&self, rect: Rect) -> Vec<usize> {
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

/// The cells of a [`Grid`] whose contents have changed. Without any cells, all count as changed.
#[derive(Default)]
pub struct Disturbance {
    side: i32,
    changed: Vec<bool>,
    /// Round all that have changed.
    hull: Option<Block>,
}

impl Disturbance {
    /// Examining a larger area would cost more than it could save.
    const MOST_EXAMINED: f32 = 400.0 * CELL * CELL;

    /// None so far, in a grid for so many items.
    pub fn for_items(count: usize) -> Self {
        let side = side_for(count);
        Self { side: side as i32, changed: vec![false; side * side], hull: None }
    }

    pub fn add(&mut self, rect: Rect) {
        if !self.changed.is_empty() {
            let block = Block::of(rect);
            block.cells(self.side).for_each(|cell| self.changed[cell] = true);
            self.hull = Some(self.hull.map_or(block, |hull| hull.union(block)));
        }
    }

    pub fn add_segment(&mut self, from: Point, to: Point) {
        if !self.changed.is_empty() {
            pieces(from, to).for_each(|piece| self.add(piece));
        }
    }

    pub fn add_path(&mut self, path: &Path) {
        path.segments().for_each(|(from, to)| self.add_segment(from, to));
    }

    pub fn touches(&self, rect: Rect) -> bool {
        let (block, size) = (Block::of(rect), rect.grown(CELL).size());
        self.changed.is_empty()
            || self.hull.is_some_and(|hull| hull.meets(block, self.side))
                && (size.x * size.y > Self::MOST_EXAMINED
                    || block.cells(self.side).any(|cell| self.changed[cell]))
    }
}

fn side_for(count: usize) -> usize {
    (count.isqrt() * 2).next_power_of_two().clamp(32, 2048)
}

/// Small rectangles that cover a segment.
pub fn pieces(from: Point, to: Point) -> impl Iterator<Item = Rect> {
    let count = (from.distance(to) / CELL) as usize + 1;
    let at = move |index: usize| from.towards(to, index as f32 / count as f32);
    let tail = count.saturating_sub(REACH).max(REACH)..count;
    (0..count.min(REACH)).chain(tail).map(move |index| Rect::spanning(at(index), at(index + 1)))
}

/// A rectangle of cells before they wrap round: its first and last column and row.
#[derive(Clone, Copy)]
struct Block {
    first: [i32; 2],
    last: [i32; 2],
}

impl Block {
    fn of(rect: Rect) -> Self {
        // The shift makes truncation round down without a call to `floor`.
        let cell = |value: f32| (f64::from(value) / f64::from(CELL) + 1e6) as i32;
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

    /// Whether they share a cell once both have wrapped round.
    fn meets(self, other: Self, side: i32) -> bool {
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
