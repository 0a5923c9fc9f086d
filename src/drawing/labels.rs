//! Greedy label placement. Each label takes the first of a few candidate positions that covers
//! nothing, or else the one that covers the least.

use std::ops::ControlFlow;

use super::budget::{SearchBudget, SearchRecord};
use super::captions::Caption;
use super::outline::Outline;
use super::path::Path;
use super::plane::{ORIGIN, Rect, Vector};
use super::shape::Anchor;
use super::spatial_hash::{DirtyRegion, SpatialHash};
use crate::net::Point;

/// The distance between a label and its element.
const GAP: f32 = 5.0;
/// A label this near to another node could be mistaken for that node's label.
const AMBIGUOUS_DISTANCE: f32 = 13.0;
/// The cost of such an ambiguous position. It is less than the cost of covering anything.
const AMBIGUITY_COST: f32 = 15.0;
/// The cost of covering a line. Covering text or a node costs more.
const OVERLAP_COST: f32 = 100.0;
/// A position with more neighbours than this is rejected, which avoids quadratic time.
const MAX_NEIGHBOURS: u32 = 120;
/// How many neighbours the labels of a page may examine. Once that is spent, as in a large tangle
/// with no clear position, each label takes its first candidate.
const BUDGET: u32 = 300_000;
/// The amount that each label adds to the budget.
const BUDGET_PER_LABEL: u32 = 40;

/// The sides of a node in order of preference, as signs of x and y.
pub type Sides = [(i8, i8); 8];
pub const BELOW_FIRST: Sides =
    [(0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1)];
pub const ABOVE_FIRST: Sides =
    [(0, -1), (0, 1), (1, 0), (-1, 0), (1, -1), (-1, -1), (1, 1), (-1, 1)];
pub const CORNER_FIRST: Sides =
    [(1, -1), (0, -1), (1, 0), (-1, -1), (1, 1), (-1, 0), (-1, 1), (0, 1)];

#[derive(Clone, Debug, PartialEq)]
pub struct Label {
    pub caption: Caption,
    /// The offset from the element's centre, if the user has placed the label.
    pub offset: Option<Point>,
    pub placement: Placement,
}

impl Label {
    /// Creates a label that is not yet placed, or returns `None` for an empty caption.
    pub fn new(caption: Caption, offset: Option<Point>) -> Option<Self> {
        if caption.lines.is_empty() {
            return None;
        }
        Some(Self { caption, offset, placement: Placement::UNPLACED })
    }

    /// Scales the text. A label that the user has placed grows away from its element.
    pub fn enlarge(&mut self, scale: f32) {
        let before = self.caption.size;
        self.caption = self.caption.enlarged(scale);
        let growth = (self.caption.size - before) * 0.5;
        if let Some(offset) = &mut self.offset {
            let side = |offset: f32, size: f32| (2.0 * offset / size.max(1.0)).clamp(-1.0, 1.0);
            offset.x += growth.x * side(offset.x, before.x);
            offset.y += growth.y * side(offset.y, before.y);
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Placement {
    pub rect: Rect,
    /// The alignment of the lines, which is towards the element.
    pub anchor: Anchor,
    /// Whether the label covers nothing.
    pub clear: bool,
    /// The search that found this placement. It is `None` before the search, and for text inside a
    /// node.
    pub search: Option<SearchRecord>,
}

impl Placement {
    pub const UNPLACED: Self = Self {
        rect: Rect { min: ORIGIN, max: ORIGIN },
        anchor: Anchor::Middle,
        clear: false,
        search: None,
    };

    /// Marks the occupied area as changed, and forces a new search.
    pub fn invalidate(&mut self, dirty: &mut DirtyRegion) {
        if self.search.take().is_some() {
            dirty.add(self.rect);
        }
    }
}

enum Obstacle {
    Node(Outline),
    Text(Rect),
    Line(Point, Point),
}

impl Obstacle {
    fn insert_into(&self, grid: &mut SpatialHash, index: usize) {
        match *self {
            Self::Node(outline) => grid.insert(outline.bounds(), index),
            Self::Text(rect) => grid.insert(rect, index),
            Self::Line(from, to) => grid.insert_segment(from, to, index),
        }
    }
}

/// The nodes, lines and placed labels that the next label should avoid.
pub struct Obstacles {
    grid: SpatialHash,
    items: Vec<Obstacle>,
    /// The last query that visited each item, because the hash may return an item twice.
    seen: Vec<u32>,
    query: u32,
    budget: SearchBudget,
    /// Where the obstacles have changed since the current placements were found.
    dirty: DirtyRegion,
}

impl Obstacles {
    pub fn for_items(count: usize, dirty: DirtyRegion) -> Self {
        Self {
            grid: SpatialHash::focused_on(&dirty, count),
            items: Vec::with_capacity(count * 3),
            seen: Vec::new(),
            query: 0,
            budget: SearchBudget::new(BUDGET),
            dirty,
        }
    }

    fn add(&mut self, obstacle: Obstacle) {
        obstacle.insert_into(&mut self.grid, self.items.len());
        self.items.push(obstacle);
    }

    pub fn add_node(&mut self, outline: Outline) {
        self.add(Obstacle::Node(outline));
    }

    pub fn add_text(&mut self, rect: Rect) {
        self.add(Obstacle::Text(rect));
    }

    pub fn add_line(&mut self, from: Point, to: Point) {
        self.add(Obstacle::Line(from, to));
    }

    pub fn add_path(&mut self, path: &Path) {
        if self.grid.is_in_focus(path.bounds) {
            path.segments().for_each(|(from, to)| self.add_line(from, to));
        } else {
            self.items.extend(path.segments().map(|(from, to)| Obstacle::Line(from, to)));
        }
    }

    /// Updates `placement` with `find`, unless its earlier search is still valid, and adds it to
    /// the obstacles.
    pub fn place(&mut self, placement: &mut Placement, find: impl FnOnce(&mut Self) -> Placement) {
        self.budget.begin(BUDGET_PER_LABEL);
        if !placement.search.is_some_and(|earlier| self.budget.try_reuse(earlier, &self.dirty)) {
            let found = find(self);
            if placement.search.is_none() || placement.rect != found.rect {
                placement.invalidate(&mut self.dirty);
                self.dirty.add(found.rect);
            }
            *placement = found;
        }
        self.add_text(placement.rect);
    }

    /// Frees a placement that is no longer needed.
    pub fn release(&mut self, mut placement: Placement) {
        placement.invalidate(&mut self.dirty);
    }

    /// Returns the placement that the user chose, and records whether it is clear.
    pub fn fixed(&mut self, centre: Point, size: Point) -> Placement {
        self.best(None, [(Rect::centred(centre, size), Anchor::Middle, 0.0)])
    }

    pub fn beside_node(&mut self, outline: &Outline, size: Point, sides: &Sides) -> Placement {
        self.best(Some(outline.centre()), candidates_around(outline, size, sides))
    }

    pub fn beside_path(&mut self, path: &Path, size: Point) -> Placement {
        let (tail, head) = (path.points[0], path.points[path.points.len() - 1]);
        let (middle, heading) = path.at(path.length / 2.0);
        // Prefer the outside of a curve, then the side above the line, then its right.
        let bulge = (middle - tail.towards(head, 0.5)).dot(heading.normal());
        let upward = heading.normal().dot(Point::new(0.1, -1.0));
        let first = if bulge.abs() > 1.0 { bulge.signum() } else { upward.signum() };
        let candidate = |fraction: f32, side: f32, gap: f32| {
            let (point, heading) = path.at(path.length * fraction);
            let away = heading.normal() * side;
            let reach = (away.x.abs() * size.x + away.y.abs() * size.y) / 2.0 + gap;
            // A wide label beside a slanting line touches it with a corner, which stays at `point`.
            let lean = |component: f32| (component * 3.0).clamp(-1.0, 1.0);
            let corner = Point::new(lean(away.x) * size.x, lean(away.y) * size.y) * 0.5;
            let offset = corner + away * (reach - corner.dot(away));
            let anchor = if away.x.abs() < 0.3 { Anchor::Middle } else { anchor_facing(away.x) };
            (
                Rect::centred(point + offset, size),
                anchor,
                (fraction - 0.5).abs() * 20.0 + gap * 3.0 - 12.0,
            )
        };
        let along = |gap: f32| {
            [0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8].into_iter().flat_map(move |at| {
                [first, -first].into_iter().map(move |side| candidate(at, side, gap))
            })
        };
        self.best(None, [4.0, 12.0].into_iter().flat_map(along))
    }

    /// Returns the cheapest candidate. Each comes with a cost for its distance from the element.
    fn best(
        &mut self,
        owner: Option<Point>,
        candidates: impl IntoIterator<Item = (Rect, Anchor, f32)>,
    ) -> Placement {
        let mut best = Placement::UNPLACED;
        let mut best_cost = f32::INFINITY;
        for (rect, anchor, distance_cost) in candidates {
            if distance_cost >= best_cost {
                continue;
            }
            let overlap_cost = self.overlap_cost(rect, owner, best_cost - distance_cost);
            if overlap_cost + distance_cost < best_cost {
                best = Placement { rect, anchor, clear: overlap_cost < OVERLAP_COST, search: None };
                best_cost = overlap_cost + distance_cost;
            }
            if overlap_cost == 0.0 || self.budget.is_exhausted() {
                break;
            }
        }
        Placement { search: Some(self.budget.record()), ..best }
    }

    /// Returns the cost of what a label at `rect` would hide. Counting stops at `limit`.
    fn overlap_cost(&mut self, rect: Rect, owner: Option<Point>, limit: f32) -> f32 {
        self.query += 1;
        self.seen.resize(self.items.len(), 0);
        let near = rect.grown(2.0);
        let mut cost = 0.0;
        let mut visited = 0;
        let region = rect.grown(AMBIGUOUS_DISTANCE);
        if self.grid.widen_to(region) {
            self.items
                .iter()
                .enumerate()
                .for_each(|(at, item)| item.insert_into(&mut self.grid, at));
        }
        self.budget.include(region);
        self.grid.search(region, |index| {
            visited += 1;
            if std::mem::replace(&mut self.seen[index], self.query) != self.query {
                cost += match self.items[index] {
                    Obstacle::Line(from, to) if near.intersects_segment(from, to) => OVERLAP_COST,
                    Obstacle::Text(other) if near.intersects(other) => 150.0 + near.overlap(other),
                    Obstacle::Node(node) if gap(&node, rect) < 2.0 => {
                        250.0 + near.overlap(node.bounds())
                    }
                    Obstacle::Node(node)
                        if owner.is_some_and(|owner| owner != node.centre())
                            && gap(&node, rect) < AMBIGUOUS_DISTANCE =>
                    {
                        AMBIGUITY_COST
                    }
                    _ => 0.0,
                };
            }
            if cost >= limit || visited > MAX_NEIGHBOURS {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        });
        self.budget.spend(visited + 4);
        if visited > MAX_NEIGHBOURS { cost.max(10.0 * OVERLAP_COST) } else { cost }
    }
}

/// Returns the candidate positions around a node, best first, each with a cost for its distance.
pub fn candidates_around(
    outline: &Outline,
    size: Point,
    sides: &Sides,
) -> impl Iterator<Item = (Rect, Anchor, f32)> {
    let (centre, half) = (outline.centre(), outline.bounds().size() * 0.5);
    let corner = if matches!(outline, Outline::Circle { .. }) { 0.72 } else { 0.9 };
    let candidate = move |(x, y): (i8, i8), gap: f32, slide: f32| {
        let (x, y) = (f32::from(x), f32::from(y));
        let reach = (half + Point::new(gap + 1.0, gap)) * if x * y == 0.0 { 1.0 } else { corner };
        let mut offset = Point::new(x * (reach.x + size.x / 2.0), y * (reach.y + size.y / 2.0));
        // Sliding along a side finds the space between two arcs.
        if x == 0.0 {
            offset.x += slide * (size.x / 2.0 + 4.0);
        } else if y == 0.0 {
            offset.y += slide * (size.y / 2.0 + 4.0);
        }
        let rect = Rect::centred(centre + offset, size);
        (rect, anchor_facing(offset.x), (gap - GAP) * 2.0 + slide.abs())
    };
    let ring = move |gap: f32| {
        let square = sides.iter().filter(|(x, y)| x * y == 0);
        let slid = square.flat_map(move |&side| [1.0, -1.0].map(|by| candidate(side, gap, by)));
        sides.iter().map(move |&side| candidate(side, gap, 0.0)).chain(slid)
    };
    [GAP, GAP + 9.0, GAP + 20.0].into_iter().flat_map(ring)
}

fn gap(node: &Outline, rect: Rect) -> f32 {
    let nearest = rect.nearest(node.centre());
    match node {
        Outline::Circle { .. } => node.distance(nearest),
        Outline::Box { .. } => node.bounds().nearest(nearest).distance(nearest),
    }
}

fn anchor_facing(offset_x: f32) -> Anchor {
    match offset_x {
        x if x > 0.0 => Anchor::Start,
        x if x < 0.0 => Anchor::End,
        _ => Anchor::Middle,
    }
}
