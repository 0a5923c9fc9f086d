//! Finding a clear spot for each label: the first of a few candidates that covers nothing, or
//! else the one that covers least.

use std::ops::ControlFlow;

use super::captions::Caption;
use super::effort::{Effort, Search};
use super::grid::{Disturbance, Grid};
use super::outline::Outline;
use super::path::Path;
use super::plane::{ORIGIN, Rect, Vector};
use super::shape::Anchor;
use crate::net::Point;

/// Between a label and what it names.
const GAP: f32 = 5.0;
/// A label this near another node might be taken for its own, which costs `DOUBT`: less than
/// covering anything.
const STRANGER: f32 = 13.0;
const DOUBT: f32 = 15.0;
const COVERING: f32 = 100.0;
/// A spot with this many neighbours is hopeless; looking further would take quadratic time.
const CROWD: u32 = 120;
/// The neighbours that labels may examine: so many in all, and so many more for each label. Past
/// that, as in a large tangle where no spot is clear, a label takes its first choice.
const CREDIT: u32 = 300_000;
const ALLOWANCE: u32 = 40;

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
    /// Where the user has put it, from its element's middle.
    pub offset: Option<Point>,
    pub spot: Spot,
}

impl Label {
    /// Not yet placed; `None` if it says nothing.
    pub fn new(caption: Caption, offset: Option<Point>) -> Option<Self> {
        (!caption.lines.is_empty()).then_some(Self { caption, offset, spot: Spot::NOWHERE })
    }

    /// A label that the user has placed grows away from its element.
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
pub struct Spot {
    pub rect: Rect,
    /// Lines are flush with the side that faces the element.
    pub anchor: Anchor,
    /// Whether it covers nothing.
    pub clear: bool,
    /// How it was found; `None` while it has yet to be, and for text inside a node.
    pub search: Option<Search>,
}

impl Spot {
    pub const NOWHERE: Self = Self {
        rect: Rect { min: ORIGIN, max: ORIGIN },
        anchor: Anchor::Middle,
        clear: false,
        search: None,
    };

    /// Frees the ground, so that the spot is looked for afresh.
    pub fn give_up(&mut self, disturbance: &mut Disturbance) {
        if self.search.take().is_some() {
            disturbance.add(self.rect);
        }
    }
}

enum Obstacle {
    Node(Outline),
    Text(Rect),
    Line(Point, Point),
}

impl Obstacle {
    fn enter(&self, grid: &mut Grid, index: usize) {
        match *self {
            Self::Node(outline) => grid.insert(outline.bounds(), index),
            Self::Text(rect) => grid.insert(rect, index),
            Self::Line(from, to) => grid.insert_segment(from, to, index),
        }
    }
}

pub struct Obstacles {
    grid: Grid,
    items: Vec<Obstacle>,
    /// The query that last met each item, since the grid may offer it twice.
    seen: Vec<u32>,
    query: u32,
    effort: Effort,
    /// Where the obstacles differ from those that the present spots were found among.
    disturbance: Disturbance,
}

impl Obstacles {
    pub fn for_items(count: usize, disturbance: Disturbance) -> Self {
        let (items, seen) = (Vec::with_capacity(count * 3), Vec::new());
        let (grid, effort) = (Grid::round(&disturbance, count), Effort::new(CREDIT));
        Self { grid, items, seen, query: 0, effort, disturbance }
    }

    fn add(&mut self, obstacle: Obstacle) {
        obstacle.enter(&mut self.grid, self.items.len());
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
        if self.grid.heeds(path.bounds) {
            path.segments().for_each(|(from, to)| self.add_line(from, to));
        } else {
            self.items.extend(path.segments().map(|(from, to)| Obstacle::Line(from, to)));
        }
    }

    /// Claims `spot` again if `find` could only give the same, and else what `find` gives.
    pub fn settle(&mut self, spot: &mut Spot, find: impl FnOnce(&mut Self) -> Spot) {
        self.effort.begin(ALLOWANCE);
        if !spot.search.is_some_and(|earlier| self.effort.repeats(earlier, &self.disturbance)) {
            let found = find(self);
            if spot.search.is_none() || spot.rect != found.rect {
                spot.give_up(&mut self.disturbance);
                self.disturbance.add(found.rect);
            }
            *spot = found;
        }
        self.add_text(spot.rect);
    }

    /// For a spot that is no longer wanted.
    pub fn release(&mut self, mut spot: Spot) {
        spot.give_up(&mut self.disturbance);
    }

    /// The spot that the user chose.
    pub fn fixed(&mut self, centre: Point, size: Point) -> Spot {
        self.best(None, [(Rect::centred(centre, size), Anchor::Middle, 0.0)])
    }

    pub fn beside_node(&mut self, outline: &Outline, size: Point, sides: &Sides) -> Spot {
        self.best(Some(outline.centre()), around(outline, size, sides))
    }

    pub fn beside_path(&mut self, path: &Path, size: Point) -> Spot {
        let (tail, head) = (path.points[0], path.points[path.points.len() - 1]);
        let (middle, heading) = path.at(path.length / 2.0);
        // Outside a curve, else above the line, else to its right.
        let bulge = (middle - tail.towards(head, 0.5)).dot(heading.normal());
        let upward = heading.normal().dot(Point::new(0.1, -1.0));
        let first = if bulge.abs() > 1.0 { bulge.signum() } else { upward.signum() };
        let candidate = |fraction: f32, side: f32, gap: f32| {
            let (point, heading) = path.at(path.length * fraction);
            let away = heading.normal() * side;
            let reach = (away.x.abs() * size.x + away.y.abs() * size.y) / 2.0 + gap;
            // A wide label beside a slanting line touches it with a corner, which stays at `point`.
            let lean = |part: f32| (part * 3.0).clamp(-1.0, 1.0);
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

    /// Each candidate comes with the cost of being so far from its element.
    fn best(
        &mut self,
        owner: Option<Point>,
        candidates: impl IntoIterator<Item = (Rect, Anchor, f32)>,
    ) -> Spot {
        let mut best = Spot::NOWHERE;
        let mut least = f32::INFINITY;
        for (rect, anchor, remoteness) in candidates {
            if remoteness >= least {
                continue;
            }
            let covered = self.covered(rect, owner, least - remoteness);
            if covered + remoteness < least {
                (best, least) = (
                    Spot { rect, anchor, clear: covered < COVERING, search: None },
                    covered + remoteness,
                );
            }
            if covered == 0.0 || self.effort.is_exhausted() {
                break;
            }
        }
        Spot { search: Some(self.effort.search()), ..best }
    }

    /// How badly a label here would hide things, counted no further than `enough`.
    fn covered(&mut self, rect: Rect, owner: Option<Point>, enough: f32) -> f32 {
        self.query += 1;
        self.seen.resize(self.items.len(), 0);
        let (near, mut cost, mut met) = (rect.grown(2.0), 0.0, 0);
        let region = rect.grown(STRANGER);
        if self.grid.widens_for(region) {
            self.items.iter().enumerate().for_each(|(at, item)| item.enter(&mut self.grid, at));
        }
        self.effort.look_at(region);
        self.grid.search(region, |index| {
            met += 1;
            if std::mem::replace(&mut self.seen[index], self.query) != self.query {
                cost += match self.items[index] {
                    Obstacle::Line(from, to) if near.meets_segment(from, to) => COVERING,
                    Obstacle::Text(other) if near.intersects(other) => 150.0 + near.overlap(other),
                    Obstacle::Node(node) if gap(&node, rect) < 2.0 => {
                        250.0 + near.overlap(node.bounds())
                    }
                    Obstacle::Node(node)
                        if owner.is_some_and(|owner| owner != node.centre())
                            && gap(&node, rect) < STRANGER =>
                    {
                        DOUBT
                    }
                    _ => 0.0,
                };
            }
            if cost >= enough || met > CROWD {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        });
        self.effort.spend(met + 4);
        if met > CROWD { cost.max(10.0 * COVERING) } else { cost }
    }
}

/// The spots round a node, best first, each with the cost of being so far from it.
pub fn around(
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
