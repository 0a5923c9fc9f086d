//! Lays out the boxes, arrows and labels of a graph of states.

use indexmap::IndexMap;

use super::{Diagram, Node};
use crate::drawing::layout::{self, Graph, Style};
use crate::drawing::path::Path;
use crate::drawing::text::{LEADING, elide, wrap};
use crate::drawing::{Outline, Rect, Vector, text_width};
use crate::net::Point;

pub(super) const TEXT_SIZE: f32 = 12.5;
pub(super) const HEADING_SIZE: f32 = 10.0;
pub(super) const LABEL_SIZE: f32 = 11.0;
pub(super) const PADDING: Point = Point::new(9.0, 5.0);
const MAX_TEXT_WIDTH: f32 = 140.0;
const MAX_LABEL_WIDTH: f32 = 130.0;
const MAX_LINES: usize = 8;
const MAX_LABELS: usize = 3;
/// The width divided by the height of the panel that shows a diagram.
const ASPECT: f32 = 1.4;
/// How far an arrow keeps from the one that runs the other way.
const BULGE: f32 = 9.0;
const LOOP_WIDTH: f32 = 22.0;
const LEGIBLE_ZOOM: f32 = 0.55;

/// A diagram with the positions of everything in it.
#[derive(Clone, Debug, Default)]
pub struct DiagramLayout {
    pub diagram: Diagram,
    pub bounds: Rect,
    /// The point that a view shows first, if it cannot show everything.
    pub start: Point,
    /// A view opens no smaller than this, even if only a part of the diagram then fits.
    pub legible_zoom: f32,
    pub(super) boxes: Vec<TextBox>,
    pub(super) arrows: Vec<Arrow>,
}

#[derive(Clone, Debug)]
pub(super) struct TextBox {
    pub rect: Rect,
    pub lines: Vec<String>,
}

/// One arrow for all the edges from one node to another.
#[derive(Clone, Debug)]
pub(super) struct Arrow {
    pub from: usize,
    pub to: usize,
    pub path: Path,
    pub label: TextBox,
    /// Whether it is a read arc, which is dashed and has no head.
    pub is_read: bool,
}

/// The label of each pair of nodes that an edge joins.
type EdgeLabels = IndexMap<(usize, usize), TextBox>;

impl TextBox {
    fn new(lines: Vec<String>, size: f32) -> Self {
        let width = lines.iter().map(|line| text_width(line, size)).fold(0.0, f32::max);
        let extent = Point::new(width, lines.len() as f32 * size * LEADING);
        Self { rect: Rect::centred(Point::default(), extent), lines }
    }

    fn of(node: &Node) -> Self {
        let Self { rect, lines } =
            Self::new(wrap(&node.text, TEXT_SIZE, MAX_TEXT_WIDTH, MAX_LINES), TEXT_SIZE);
        let width = rect.size().x.max(text_width(&node.heading(), HEADING_SIZE)).max(28.0);
        let size = Point::new(width, rect.size().y + HEADING_SIZE * LEADING) + PADDING * 2.0;
        Self { rect: Rect::centred(Point::default(), size), lines }
    }

    fn at(&self, centre: Point) -> Self {
        Self { rect: Rect::centred(centre, self.rect.size()), lines: self.lines.clone() }
    }
}

impl Diagram {
    /// Puts the nodes in levels by their distance from the first. The levels run downwards, unless
    /// running across fits the panel much better.
    pub fn arrange(self) -> DiagramLayout {
        let boxes: Vec<_> = self.nodes.iter().map(TextBox::of).collect();
        let labels = self.edge_labels();
        let [downwards, across] = [true, false].map(|downwards| place(&boxes, &labels, downwards));
        let span = |(boxes, _): &(Vec<TextBox>, _)| {
            let size = bounds(boxes.iter().map(|text_box| text_box.rect)).size();
            size.x.max(size.y * ASPECT).max(700.0)
        };
        let (boxes, bends) =
            if span(&across) < 0.8 * span(&downwards) { across } else { downwards };
        let arrows = arrows(&boxes, &labels, &bends);
        let lines = arrows.iter().flat_map(|arrow| [arrow.path.bounds, arrow.label.rect]);
        let bounds = bounds(boxes.iter().map(|text_box| text_box.rect).chain(lines)).grown(16.0);
        let start = boxes.first().map_or(bounds.centre(), |first| first.rect.centre());
        DiagramLayout { diagram: self, bounds, start, legible_zoom: LEGIBLE_ZOOM, boxes, arrows }
    }

    fn edge_labels(&self) -> EdgeLabels {
        let mut labels: IndexMap<_, Vec<_>> = IndexMap::new();
        for edge in &self.edges {
            let label = elide(&edge.label, LABEL_SIZE, MAX_LABEL_WIDTH);
            labels.entry((edge.from, edge.to)).or_default().push(label);
        }
        let to_box = |(ends, mut lines): (_, Vec<String>)| {
            if lines.len() > MAX_LABELS {
                let rest = lines.split_off(MAX_LABELS - 1);
                lines.push(format!("and {} more", rest.len()));
            }
            (ends, TextBox::new(lines, LABEL_SIZE))
        };
        labels.into_iter().map(to_box).collect()
    }
}

impl DiagramLayout {
    pub fn rect(&self, node: usize) -> Option<Rect> {
        self.boxes.get(node).map(|text_box| text_box.rect)
    }

    pub fn node_at(&self, point: Point) -> Option<usize> {
        self.boxes.iter().position(|text_box| text_box.rect.contains(point))
    }
}

fn bounds(rects: impl Iterator<Item = Rect>) -> Rect {
    rects.reduce(Rect::union).unwrap_or_default()
}

/// Returns the boxes at their positions, and the bends of each arrow.
fn place(
    boxes: &[TextBox],
    labels: &EdgeLabels,
    downwards: bool,
) -> (Vec<TextBox>, Vec<Vec<Point>>) {
    if boxes.is_empty() {
        return Default::default();
    }
    // The layout only knows columns, so rows are laid out on their side.
    let transpose = |point: Point| if downwards { Point::new(point.y, point.x) } else { point };
    let node = |(index, text_box): (usize, &TextBox)| {
        let size = text_box.rect.size();
        let beside = labels.get(&(index, index)).map_or(0.0, |own| LOOP_WIDTH + own.rect.size().x);
        let room = size + Point::new(2.0 * beside, 0.0);
        layout::Node { body: transpose(size), outer: transpose(room), start: index == 0 }
    };
    let edge = |(&(from, to), label): (&(usize, usize), &TextBox)| {
        let size = label.rect.size();
        // Between rows, labels need room to avoid each other vertically.
        let label = if downwards { Point::new(size.y + 26.0, 0.0) } else { size };
        layout::Edge { from, to, label }
    };
    let graph = Graph {
        nodes: boxes.iter().enumerate().map(node).collect(),
        edges: labels.iter().map(edge).collect(),
    };
    let layout::Arrangement { at, bends } = graph.arrange(Style::Levels);
    (
        boxes.iter().zip(at).map(|(text_box, at)| text_box.at(transpose(at))).collect(),
        bends.into_iter().map(|bends| bends.into_iter().map(transpose).collect()).collect(),
    )
}

fn arrows(boxes: &[TextBox], labels: &EdgeLabels, bends: &[Vec<Point>]) -> Vec<Arrow> {
    let path = |(&(from, to), bends): (&(usize, usize), &Vec<Point>)| {
        let [tail, head] = [from, to].map(|node| Outline::upright(boxes[node].rect.grown(1.5)));
        let bulge = if labels.contains_key(&(to, from)) { BULGE } else { 0.0 };
        if from == to {
            let side = Point::new(boxes[from].rect.max.x + LOOP_WIDTH, tail.centre().y);
            let bends = [-11.0, 11.0].map(|drop| side + Point::new(-4.0, drop));
            Path::through(&tail, &head, &bends, true)
        } else if bends.is_empty() {
            Path::direct(&tail, &head, bulge)
        } else {
            let aside = (head.centre() - tail.centre()).unit().normal() * bulge;
            let bends: Vec<_> = bends.iter().map(|&bend| bend + aside).collect();
            Path::through(&tail, &head, &bends, true)
        }
    };
    let paths: Vec<_> = labels.keys().zip(bends).map(path).collect();
    let mut obstacles: Vec<_> = boxes.iter().map(|text_box| text_box.rect.grown(6.0)).collect();
    let arrow = |(index, (&(from, to), label)): (usize, (&(usize, usize), &TextBox))| {
        let path = paths[index].clone();
        let size = label.rect.size();
        let label = label.at(if from == to {
            Point::new(path.bounds.max.x + 4.0 + size.x / 2.0, path.bounds.centre().y)
        } else {
            best_label_position(index, &paths, size, &obstacles, labels.contains_key(&(to, from)))
        });
        obstacles.push(label.rect.grown(2.0));
        Arrow { from, to, path, label, is_read: false }
    };
    labels.iter().enumerate().map(arrow).collect()
}

/// Returns the position on or beside a path where its label hides least. Two opposite arrows have
/// their labels on their outer sides.
fn best_label_position(
    own: usize,
    paths: &[Path],
    size: Point,
    obstacles: &[Rect],
    is_paired: bool,
) -> Point {
    let path = &paths[own];
    let reach = path.bounds.grown(size.length());
    let obstacles: Vec<_> = obstacles.iter().filter(|rect| rect.intersects(reach)).collect();
    let others: Vec<_> = (paths.iter().enumerate())
        .filter(|(index, other)| *index != own && other.bounds.intersects(reach))
        .map(|(_, other)| other)
        .collect();
    // The penalties for lying on the path, to its right and to its left.
    let penalties = if is_paired { [60.0, 0.0, 200.0] } else { [0.0, 35.0, 35.0] };
    let candidates = [0.5_f32, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8].into_iter().flat_map(|share| {
        let (at, heading) = path.at(path.length * share);
        let side = heading.normal();
        let clear = (side.x.abs() * size.x + side.y.abs() * size.y) / 2.0 + 3.0;
        [(0.0, penalties[0]), (1.0, penalties[1]), (-1.0, penalties[2])].map(
            |(way, bias): (f32, f32)| {
                (at + side * (way * clear), 60.0 * (share - 0.5).abs() + bias)
            },
        )
    });
    let cost = |(at, bias): (Point, f32)| {
        let rect = Rect::centred(at, size);
        let crosses = |other: &&&Path| {
            other.bounds.intersects(rect)
                && other.segments().any(|(a, b)| rect.intersects_segment(a, b))
        };
        let hidden: f32 = obstacles.iter().map(|other| other.overlap(rect)).sum();
        (at, bias + 3.0 * hidden + 50.0 * others.iter().filter(crosses).count() as f32)
    };
    candidates.map(cost).min_by(|a, b| a.1.total_cmp(&b.1)).map_or(path.points[0], |best| best.0)
}
