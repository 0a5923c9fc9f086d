//! Turns an arranged diagram into shapes.

use super::arrange::{Arrow, HEADING_SIZE, LABEL_SIZE, PADDING, TEXT_SIZE, TextBox};
use super::{DiagramLayout, Kind, Node};
use crate::drawing::picture::{HEAD_LENGTH, TEXT_ZOOM};
use crate::drawing::text::LEADING;
use crate::drawing::{Emphasis, Hue, Picture, Rect, Role, Shape, Stroke, View, text_width};
use crate::net::Point;
use crate::trace::Relation;

pub(super) const CONDITION_RADIUS: f32 = 10.0;
pub(super) const CAUSAL_TITLE_SIZE: f32 = 16.0;
pub(super) const CAUSAL_TEXT_SIZE: f32 = 14.0;
const ROUNDING: f32 = 8.0;
const DASH_LENGTH: f32 = 4.5;
/// A node's glow or label reaches at most this far beyond its box.
const NODE_OVERHANG: f32 = 50.0;
/// With more arrows than this, those out of focus are faint and unlabelled below `DETAIL_ZOOM`.
const MANY_ARROWS: usize = 48;
const DETAIL_ZOOM: f32 = 0.9;
const SELECTED: Role = Role::Emphasis(Emphasis::Selected);

/// The nodes that are highlighted, together with their arrows.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Focus {
    pub current: Option<usize>,
    pub hovered: Option<usize>,
}

impl Focus {
    /// Returns the colour of an arrow, if it is highlighted.
    fn highlight(self, arrow: &Arrow) -> Option<Role> {
        if self.current == Some(arrow.from) {
            Some(Role::Enabled)
        } else if self.hovered == Some(arrow.from) || self.hovered == Some(arrow.to) {
            Some(SELECTED)
        } else {
            None
        }
    }
}

impl Kind {
    /// Returns the colours of a node's fill, border and heading.
    pub fn roles(self) -> [Role; 3] {
        let error = Role::Emphasis(Emphasis::Error);
        let tinted = |hue| [Role::TokenTint(hue), Role::Token(hue), Role::Name];
        match self {
            Kind::Plain | Kind::Condition => [Role::PlaceFill, Role::Arc, Role::Detail],
            Kind::Unexpanded => [Role::NoteFill, Role::Running, Role::Timing],
            Kind::Dead => [Role::TokenTint(Hue::of("red")), error, error],
            Kind::Duplicate => [Role::TransitionFill, Role::FrameEdge, Role::Detail],
            Kind::Notable => [Role::InstanceFill, Role::Inscription, Role::Inscription],
            Kind::Event(None) => [Role::TransitionFill, Role::Ink, Role::Name],
            Kind::Event(Some(Relation::Same)) => [Role::Ink, Role::Ink, Role::Paper],
            Kind::Event(Some(Relation::Cause)) => tinted(Hue::of("blue")),
            Kind::Event(Some(Relation::Effect)) => tinted(Hue::of("orange")),
            Kind::Event(Some(Relation::Concurrent)) => [Role::Enabled, Role::Enabled, Role::Paper],
        }
    }
}

impl DiagramLayout {
    /// Draws the whole diagram, for export.
    pub fn whole(&self) -> Picture {
        self.picture(Focus::default(), View { visible: self.bounds, zoom: 1.0 })
    }

    /// Draws what is in view.
    pub fn picture(&self, focus: Focus, view: View) -> Picture {
        let mut shapes = Vec::new();
        self.add_arrows(&mut shapes, focus, view);
        for (index, (node, text_box)) in self.diagram.nodes.iter().zip(&self.boxes).enumerate() {
            if !view.visible.intersects(text_box.rect.grown(NODE_OVERHANG)) {
                continue;
            }
            let is_current = Some(index) == focus.current;
            if is_current || (Some(index) == focus.hovered && node.kind != Kind::Condition) {
                let emphasis = if is_current { Emphasis::Selected } else { Emphasis::Hovered };
                let width = 5.0 / view.zoom.min(1.0);
                shapes.push(Shape::Rect {
                    rect: text_box.rect.grown(width),
                    rounding: ROUNDING + width,
                    fill: Some(Role::Glow(emphasis)),
                    stroke: None,
                });
            }
            match node.kind {
                Kind::Event(_) | Kind::Condition => add_causal_node(&mut shapes, node, text_box),
                _ => add_state(&mut shapes, node, text_box, is_current, view.zoom),
            }
        }
        Picture { shapes, bounds: view.visible }
    }

    fn add_arrows(&self, shapes: &mut Vec<Shape>, focus: Focus, view: View) {
        let mut arrows: Vec<_> = (self.arrows.iter())
            .filter(|arrow| view.visible.intersects(arrow.path.bounds.union(arrow.label.rect)))
            .map(|arrow| (arrow, focus.highlight(arrow)))
            .collect();
        // Highlighted arrows are painted last, so that they lie on top.
        arrows.sort_by_key(|(_, highlight)| highlight.is_some());
        let is_crowded = self.arrows.len() > MANY_ARROWS && view.zoom < DETAIL_ZOOM;
        let usual = if is_crowded { Role::FrameEdge } else { Role::Detail };
        for &(Arrow { path, is_read, .. }, highlight) in &arrows {
            let role = highlight.unwrap_or(usual);
            let width = if highlight.is_some() { 1.9 } else { 1.1 };
            let stroke = Stroke { width: f32::max(width, 0.6 * width / view.zoom), role };
            if *is_read {
                shapes.extend(Shape::dashed_line(&path.points, DASH_LENGTH, stroke));
                continue;
            }
            let points = path.sub_path(0.0, path.length - HEAD_LENGTH * 0.8);
            shapes.push(Shape::Line { points, stroke });
            let [tip, behind] = [0.0, HEAD_LENGTH].map(|back| path.at(path.length - back).0);
            shapes.push(Shape::arrowhead(tip, behind, role));
        }
        if view.zoom < TEXT_ZOOM {
            return;
        }
        for &(Arrow { label, .. }, highlight) in &arrows {
            if label.lines.is_empty() || (is_crowded && highlight.is_none()) {
                continue;
            }
            let rect = label.rect.grown(1.0);
            shapes.push(Shape::Rect { rect, rounding: 4.0, fill: Some(Role::Paper), stroke: None });
            let top = Point::new(label.rect.centre().x, label.rect.min.y);
            add_lines(shapes, top, &label.lines, LABEL_SIZE, highlight.unwrap_or(Role::Arc));
        }
    }
}

fn add_state(
    shapes: &mut Vec<Shape>,
    node: &Node,
    text_box: &TextBox,
    is_current: bool,
    zoom: f32,
) {
    let rect @ Rect { min, max } = text_box.rect;
    let [fill, border, heading] = node.kind.roles();
    let fill = Some(if is_current && node.kind == Kind::Plain { Role::TagFill } else { fill });
    let stroke = if is_current {
        Stroke { width: 2.2, role: SELECTED }
    } else {
        Stroke { width: 1.3, role: border }
    };
    if node.kind == Kind::Unexpanded {
        // The border is dashed, so that the node does not differ by colour alone.
        shapes.push(Shape::Rect { rect, rounding: 0.0, fill, stroke: None });
        let corners = [min, Point::new(max.x, min.y), max, Point::new(min.x, max.y), min];
        shapes.extend(Shape::dashed_line(&corners, DASH_LENGTH, stroke));
    } else {
        shapes.push(Shape::Rect { rect, rounding: ROUNDING, fill, stroke: Some(stroke) });
    }
    if zoom >= TEXT_ZOOM {
        let top = Point::new(rect.centre().x, min.y + PADDING.y);
        add_lines(shapes, top, &[node.heading()], HEADING_SIZE, heading);
        let below = top + Point::new(0.0, HEADING_SIZE * LEADING);
        add_lines(shapes, below, &text_box.lines, TEXT_SIZE, Role::Name);
    } else {
        // From afar only the name is shown, as large as the box allows.
        let size = (0.85 * rect.size().x / text_width(&node.name, 1.0)).min(0.6 * rect.size().y);
        shapes.push(Shape::centred_text(rect.centre(), size, node.name.clone(), heading));
    }
}

fn add_causal_node(shapes: &mut Vec<Shape>, node: &Node, TextBox { rect, lines }: &TextBox) {
    let [fill, border, text] = node.kind.roles();
    let fill = Some(fill);
    let stroke = Some(Stroke { width: 1.5, role: border });
    let centre = rect.centre();
    if node.kind == Kind::Condition {
        shapes.push(Shape::Circle { centre, radius: CONDITION_RADIUS, fill, stroke });
        let top = centre + Point::new(0.0, CONDITION_RADIUS + 1.0);
        return add_lines(shapes, top, lines, CAUSAL_TEXT_SIZE, text);
    }
    shapes.push(Shape::Rect { rect: *rect, rounding: 4.0, fill, stroke });
    let offset = if lines.len() > 1 { 9.0 } else { 0.0 };
    let rows = [(-offset, CAUSAL_TITLE_SIZE), (offset, CAUSAL_TEXT_SIZE)];
    for (line, (y, size)) in lines.iter().zip(rows) {
        shapes.push(Shape::centred_text(centre + Point::new(0.0, y), size, line.clone(), text));
    }
}

fn add_lines(shapes: &mut Vec<Shape>, top: Point, lines: &[String], size: f32, role: Role) {
    shapes.extend(lines.iter().enumerate().map(|(row, line)| {
        let at = top + Point::new(0.0, (row as f32 + 0.5) * size * LEADING);
        Shape::centred_text(at, size, line.clone(), role)
    }));
}
