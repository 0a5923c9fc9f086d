//! Paints a page's geometry and its overlay as a list of shapes.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::captions::TAG_PADDING;
use super::geometry::{Geometry, Link, Node, NodeKind, Route};
use super::labels::Label;
use super::layer::{DragFilter, Layer};
use super::outline::{Outline, PLACE_RADIUS};
use super::overlay::{Activity, Connector, Emphasis, Overlay, Tokens};
use super::palette::Role;
use super::plane::{Rect, Vector};
use super::shape::{Shape, Stroke};
use super::token_labels::TokenLabelPlacer;
use super::tokens::{self, Chip};
use crate::net::{ArcKind, Element, Point, Port};

const OUTLINE_WIDTH: f32 = 1.7;
const ARC_WIDTH: f32 = 1.35;
pub(super) const HEAD_LENGTH: f32 = 10.0;
const DOT_RADIUS: f32 = 4.2;
/// Below this zoom, text is too small to read.
pub(super) const TEXT_ZOOM: f32 = 0.34;
/// Below this zoom, arrowheads and single tokens are too small to see.
const DETAIL_ZOOM: f32 = 0.2;
/// How far glows and token lists may reach beyond an element's bounds.
const OVERHANG: f32 = 220.0;
const MARGIN: f32 = 16.0;

/// The visible region of a page, and its zoom.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct View {
    pub visible: Rect,
    /// Screen points per net unit.
    pub zoom: f32,
}

impl View {
    /// Returns the same view at a zoom that shows tokens but no text, for a thumbnail.
    pub fn without_text(self) -> Self {
        Self { zoom: self.zoom.clamp(DETAIL_ZOOM, TEXT_ZOOM.next_down()), ..self }
    }
}

/// Shapes in painting order, on a background of [`Role::Paper`].
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Picture {
    pub shapes: Vec<Shape>,
    /// The region of the page that the picture shows.
    pub bounds: Rect,
}

/// What a run of consecutive shapes depicts, for the formats that keep a net's structure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ShapeGroup {
    /// A node, note or frame. The last shape is its outline.
    Body(Element),
    /// The inner line of a port or instance, and the tokens inside a node.
    Contents(Element),
    Line(Connector),
    Label(Element),
    /// The tokens' values or the time beside a node.
    TokenLabel(Element),
    /// Moving tokens, and the handles of bends.
    Foreground,
}

impl Picture {
    pub fn new(geometry: &Geometry, overlay: &Overlay, view: View) -> Self {
        Self { shapes: Painter::paint(geometry, overlay, view, None).shapes, bounds: view.visible }
    }

    pub fn layer(
        geometry: &Geometry,
        overlay: &Overlay,
        view: View,
        layer: Layer,
        filter: DragFilter,
    ) -> Self {
        let mut painter = Painter::new(overlay, view, None);
        painter.layer(geometry, layer, filter);
        Self { shapes: painter.shapes, bounds: view.visible }
    }

    /// Multiplies every stroke width by `factor`, except for glows, which are already wide.
    pub fn thickened(mut self, factor: f32) -> Self {
        let strokes = self.shapes.iter_mut().filter_map(|shape| match shape {
            Shape::Circle { stroke, .. }
            | Shape::Rect { stroke, .. }
            | Shape::Polygon { stroke, .. } => stroke.as_mut(),
            Shape::Line { stroke, .. } => Some(stroke),
            Shape::Ribbon { .. } | Shape::Text { .. } => None,
        });
        strokes.filter(|s| !matches!(s.role, Role::Glow(_))).for_each(|s| s.width *= factor);
        self
    }

    #[cfg(test)]
    pub fn whole(geometry: &Geometry, overlay: &Overlay) -> Self {
        Self::with_groups(geometry, overlay).0
    }

    /// Paints the whole page in full detail, for export. Also returns the range of shapes in each
    /// group, in painting order.
    pub fn with_groups(
        geometry: &Geometry,
        overlay: &Overlay,
    ) -> (Self, Vec<(ShapeGroup, Range<usize>)>) {
        let view = View { visible: geometry.bounds().unwrap_or_default(), zoom: 1.0 };
        let Painter { shapes, starts, .. } =
            Painter::paint(geometry, overlay, view, Some(Vec::new()));
        let starts = starts.unwrap_or_default();
        let ends = starts.iter().skip(1).map(|(_, start)| *start).chain([shapes.len()]);
        let groups = starts.iter().zip(ends).map(|(&(group, start), end)| (group, start..end));
        let groups = groups.filter(|(_, range)| !range.is_empty()).collect();
        let bounds = shapes.iter().map(Shape::bounds).reduce(Rect::union).unwrap_or_default();
        (Self { shapes, bounds: bounds.grown(MARGIN) }, groups)
    }
}

struct Painter<'a> {
    shapes: Vec<Shape>,
    overlay: &'a Overlay,
    /// The strongest emphasis of each element in the current layer.
    strongest: FxHashMap<Element, Emphasis>,
    view: View,
    /// The first shape of each group, if the caller asked for groups.
    starts: Option<Vec<(ShapeGroup, usize)>>,
}

impl<'a> Painter<'a> {
    fn new(overlay: &'a Overlay, view: View, starts: Option<Vec<(ShapeGroup, usize)>>) -> Self {
        Self { shapes: Vec::new(), overlay, strongest: FxHashMap::default(), view, starts }
    }

    fn paint(
        geometry: &Geometry,
        overlay: &'a Overlay,
        view: View,
        starts: Option<Vec<(ShapeGroup, usize)>>,
    ) -> Self {
        let mut painter = Self::new(overlay, view, starts);
        Layer::ALL.into_iter().for_each(|layer| painter.layer(geometry, layer, DragFilter::All));
        painter
    }

    fn begin_group(&mut self, group: ShapeGroup) {
        if let Some(starts) = &mut self.starts {
            starts.push((group, self.shapes.len()));
        }
    }

    fn layer(&mut self, geometry: &Geometry, layer: Layer, filter: DragFilter) {
        self.strongest.clear();
        for (element, emphasis) in layer.emphasis(self.overlay) {
            let entry = self.strongest.entry(element).or_insert(emphasis);
            *entry = emphasis.max(*entry);
        }
        let (near, close) = (self.view.visible.grown(OVERHANG), self.view.visible.grown(MARGIN));
        let all = &geometry.nodes;
        let nodes = |range: Range<usize>, filter: DragFilter| {
            all[range]
                .iter()
                .filter(move |n| filter.accepts(n.dragged) && near.intersects(n.bounds))
        };
        let arcs = |filter: DragFilter| {
            let selected = geometry.arcs.iter().filter(move |arc| filter.accepts(arc.dragged));
            selected.filter(move |arc| close.intersects(arc.bounds()))
        };
        let panels = all.partition_point(|node| node.kind.is_panel());
        let places = all.partition_point(|node| !matches!(node.element, Element::Transition(_)));
        let legible = self.view.zoom >= TEXT_ZOOM;
        match layer {
            Layer::Panels => nodes(0..panels, filter).for_each(|node| self.node(node)),
            Layer::Lines => {
                // All links are routed again whenever anything is dragged.
                if filter.accepts(geometry.dragged().next().is_some()) {
                    let links = geometry.links.iter().filter(|l| close.intersects(l.path.bounds));
                    links.for_each(|link| self.link(link));
                }
                arcs(filter).for_each(|arc| self.arc(arc));
            }
            Layer::Places => nodes(panels..places, filter).for_each(|node| self.node(node)),
            Layer::Transitions => nodes(places..all.len(), filter).for_each(|node| self.node(node)),
            Layer::Labels if legible => {
                let of_nodes = nodes(0..all.len(), filter).map(|node| (node.element, &node.label));
                let of_arcs = arcs(filter).map(|arc| (Element::Arc(arc.id), &arc.label));
                for (element, label) in of_nodes.chain(of_arcs) {
                    label.iter().for_each(|label| self.label(element, label));
                }
            }
            Layer::TokenLabels if legible => {
                let nodes: Vec<_> = nodes(0..all.len(), DragFilter::All).collect();
                let mut placer =
                    TokenLabelPlacer::new(&nodes, &arcs(DragFilter::All).collect::<Vec<_>>());
                let selected = nodes.iter().filter(|node| filter.accepts(node.dragged));
                selected.for_each(|node| self.token_label(node, &mut placer));
            }
            Layer::Foreground if filter.accepts(false) => self.foreground(geometry),
            Layer::Labels | Layer::TokenLabels | Layer::Foreground => {}
        }
    }

    fn foreground(&mut self, geometry: &Geometry) {
        let (near, close) = (self.view.visible.grown(OVERHANG), self.view.visible.grown(MARGIN));
        let legible = self.view.zoom >= TEXT_ZOOM;
        self.begin_group(ShapeGroup::Foreground);
        for &(element, emphasis) in &self.overlay.emphasis {
            if let (Element::Arc(id), Emphasis::Selected) = (element, emphasis) {
                let bends = geometry.route(id).into_iter().flat_map(|arc| &arc.bends);
                bends.filter(|bend| close.contains(**bend)).for_each(|&bend| self.handle(bend));
            }
        }
        for moving in &self.overlay.moving_tokens {
            let at = geometry.point_on(moving.connector, moving.fraction);
            if let Some(at) = at.filter(|&at| near.contains(at)) {
                tokens::draw_moving(&mut self.shapes, &moving.tokens, at, legible);
            }
        }
    }

    /// Returns a stroke that is wide enough to stay visible at the current zoom.
    fn stroke(&self, width: f32, role: Role) -> Stroke {
        Stroke { width: width.max(0.7 / self.view.zoom.max(0.08)), role }
    }

    fn glow(&self, element: Element) -> Option<Role> {
        self.strongest.get(&element).map(|&emphasis| Role::Glow(emphasis))
    }

    /// The colour that emphasis gives to an element's line. Hovering only makes it glow.
    fn accent(&self, element: Element) -> Option<Role> {
        let emphasis = self.strongest.get(&element).filter(|&&e| e != Emphasis::Hovered);
        emphasis.map(|&emphasis| Role::Emphasis(emphasis))
    }

    fn activity(&self, element: Element) -> Option<&'a Activity> {
        let Element::Transition(id) = element else { return None };
        self.overlay.transitions.get(&id)
    }

    fn marking(&self, element: Element) -> Option<&'a Tokens> {
        let Element::Place(id) = element else { return None };
        self.overlay.tokens.get(&id)
    }

    fn node(&mut self, node: &Node) {
        self.begin_group(ShapeGroup::Body(node.element));
        let (outline, activity) = (node.outline, self.activity(node.element));
        let (mut fill, mut outline_role, mut width, rounding) = match node.kind {
            NodeKind::Frame => (Role::FrameFill, Role::FrameEdge, 1.0, 10.0),
            NodeKind::Note => (Role::NoteFill, Role::NoteEdge, 1.0, 5.0),
            NodeKind::Instance => (Role::InstanceFill, Role::Ink, OUTLINE_WIDTH, 6.0),
            NodeKind::Place | NodeKind::Port => (Role::PlaceFill, Role::Ink, OUTLINE_WIDTH, 0.0),
            NodeKind::Bar => (Role::Ink, Role::Ink, 1.0, 1.0),
            NodeKind::Box => (Role::TransitionFill, Role::Ink, OUTLINE_WIDTH, 2.0),
        };
        let progress = activity.and_then(|a| a.running.iter().map(|r| r.progress).reduce(f32::max));
        let enabled = match node.element {
            Element::Instance(id) => self.overlay.enabled_instances.contains(&id),
            _ => activity.is_some_and(|activity| activity.enabled),
        };
        let mut halo = |margin: f32, role: Role| {
            self.shapes.push(Shape::of(outline.grown(margin), rounding + margin, Some(role), None));
        };
        if let Some(flash) = activity.map(|a| a.flash.min(1.0)).filter(|&flash| flash > 0.0) {
            halo(11.0 * flash, Role::Progress);
        }
        if enabled {
            halo(7.0, Role::EnabledGlow);
            (outline_role, width) = (Role::Enabled, 2.2);
            if node.kind != NodeKind::Instance && progress.is_none() {
                fill = Role::EnabledFill;
            }
        } else if progress.is_some() {
            (outline_role, width) = (Role::Running, 2.2);
        }
        if let Some(role) = self.glow(node.element) {
            let ring = Stroke { width: 5.0, role };
            let margin = if enabled { 9.5 } else { 3.0 };
            self.shapes.push(Shape::of(outline.grown(margin), rounding + margin, None, Some(ring)));
        }
        if !enabled && let Some(accent) = self.accent(node.element) {
            (outline_role, width) = (accent, width.max(2.0));
            fill = if fill == Role::Ink { accent } else { fill };
        }
        let stroke = Some(self.stroke(width, outline_role));
        if let Some(progress) = progress {
            self.shapes.push(Shape::of(outline, rounding, Some(fill), None));
            self.shapes.extend(progress_fill(outline, progress));
            self.shapes.push(Shape::of(outline, rounding, None, stroke));
        } else {
            self.shapes.push(Shape::of(outline, rounding, Some(fill), stroke));
        }
        self.contents(node, outline_role);
    }

    fn contents(&mut self, node: &Node, outline_role: Role) {
        self.begin_group(ShapeGroup::Contents(node.element));
        let (centre, marking) = (node.outline.centre(), self.marking(node.element));
        if self.view.zoom < DETAIL_ZOOM {
            if marking.is_some_and(|tokens| tokens.count > 0) {
                self.shapes.push(Shape::of(node.outline.grown(-8.0), 0.0, Some(Role::Ink), None));
            }
            return;
        }
        if matches!(node.kind, NodeKind::Instance | NodeKind::Port) {
            let stroke = Some(self.stroke(0.9, outline_role));
            self.shapes.push(Shape::of(node.outline.grown(-3.4), 3.0, None, stroke));
        }
        if let Some(tokens) = marking {
            tokens::draw_inside(&mut self.shapes, tokens, centre, PLACE_RADIUS);
        } else if let Some(activity) = self.activity(node.element) {
            tokens::draw_inside(&mut self.shapes, &activity.held, centre, 15.0);
        }
    }

    fn token_label(&mut self, node: &Node, placer: &mut TokenLabelPlacer) {
        self.begin_group(ShapeGroup::TokenLabel(node.element));
        let mut chips = Vec::new();
        let times = &self.overlay.times;
        if let Some(tokens) = self.marking(node.element) {
            let coloured = tokens.groups.iter().any(|group| group.value.is_some());
            chips = tokens::chips(tokens, if coloured { Tokens::MAX_GROUPS } else { 2 }, times);
        } else if let Some(activity) = self.activity(node.element) {
            let due = activity.running.iter().filter_map(|running| running.due).reduce(f64::min);
            let count = activity.running.len() + activity.unlisted;
            let text = match (count, due.map(|due| times.write(due))) {
                (0 | 1, None) => None,
                (0 | 1, Some(due)) => Some(format!("until {due}")),
                (count, None) => Some(format!("{count} running")),
                (count, Some(due)) => Some(format!("{count}, next {due}")),
            };
            chips.extend(text.map(|text| Chip::plain(text, Role::Timing)));
            chips.extend(tokens::chips(&activity.held, 2, times));
        }
        if !chips.is_empty() {
            let rect = placer.place(node, tokens::stack_size(&chips));
            tokens::draw_stack(&mut self.shapes, rect.min, chips);
        }
    }

    fn arc(&mut self, arc: &Route) {
        self.begin_group(ShapeGroup::Line(Connector::Arc(arc.id)));
        let (element, path) = (Element::Arc(arc.id), &arc.path);
        if let Some(role) = self.glow(element) {
            self.shapes
                .push(Shape::Line { points: path.points.clone(), stroke: self.stroke(8.0, role) });
        }
        let stroke = match self.accent(element) {
            Some(accent) => self.stroke(2.0, accent),
            None => self.stroke(ARC_WIDTH, Role::Arc),
        };
        if self.view.zoom < DETAIL_ZOOM || arc.kind == ArcKind::Read {
            self.shapes.push(Shape::Line { points: path.points.clone(), stroke });
            return;
        }
        // The line stops inside its head, which keeps the point sharp.
        let points = path.sub_path(0.0, path.length - 2.0 * DOT_RADIUS);
        self.shapes.push(Shape::Line { points, stroke });
        let back = |distance: f32| path.at(path.length - distance).0;
        let dot = |fill: Role| {
            let centre = back(DOT_RADIUS + 1.0);
            Shape::Circle { centre, radius: DOT_RADIUS, fill: Some(fill), stroke: Some(stroke) }
        };
        match arc.kind {
            ArcKind::Inhibitor => self.shapes.push(dot(Role::PlaceFill)),
            ArcKind::Interrupt => self.shapes.push(dot(stroke.role)),
            _ => self.head(back(0.5), back(HEAD_LENGTH), stroke.role),
        }
        if arc.kind == ArcKind::Reset {
            self.head(back(HEAD_LENGTH - 1.5), back(2.0 * HEAD_LENGTH), stroke.role);
        }
    }

    fn link(&mut self, link: &Link) {
        self.begin_group(ShapeGroup::Line(link.connector));
        let (path, role) = (&link.path, Role::Arc);
        let inset = |headed: bool| if headed { HEAD_LENGTH - 1.0 } else { 0.0 };
        let (outward, inward) = (link.port != Port::In, link.port != Port::Out);
        let points = path.sub_path(inset(outward), path.length - inset(inward));
        self.shapes.push(Shape::Line { points, stroke: self.stroke(ARC_WIDTH, role) });
        for (headed, end) in [(outward, 0.0), (inward, path.length)] {
            if headed {
                self.head(path.at(end).0, path.at(path.length / 2.0).0, role);
            }
        }
    }

    fn head(&mut self, tip: Point, behind: Point, role: Role) {
        self.shapes.push(Shape::arrowhead(tip, behind, role));
    }

    /// Paints the drag handle of a bend, which has the same size on screen at any zoom.
    fn handle(&mut self, centre: Point) {
        let point = 1.0 / self.view.zoom.max(DETAIL_ZOOM);
        let stroke = Some(Stroke { width: 1.5 * point, role: Role::Emphasis(Emphasis::Selected) });
        self.shapes.push(Shape::Circle {
            centre,
            radius: 4.0 * point,
            fill: Some(Role::Paper),
            stroke,
        });
    }

    fn label(&mut self, element: Element, label: &Label) {
        self.begin_group(ShapeGroup::Label(element));
        let (rect, anchor) = (label.placement.rect, label.placement.anchor);
        if !self.view.visible.intersects(rect) {
            return;
        }
        // An inscription takes its arc's accent colour, which shows that they belong together.
        let accent = if matches!(element, Element::Arc(_)) { self.accent(element) } else { None };
        let mut top = rect.min.y;
        for line in &label.caption.lines {
            let left = rect.min.x + (rect.size().x - line.extent.x) * anchor.fraction();
            let min = Point::new(left, top);
            let row = Rect { min, max: min + line.extent };
            top = row.max.y;
            let (size, text, role) = (line.size, line.text.clone(), accent.unwrap_or(line.role));
            let mut backing = |rect: Rect, fill: Role| {
                self.shapes.push(Shape::Rect {
                    rect,
                    rounding: 4.0,
                    fill: Some(fill),
                    stroke: None,
                });
            };
            if line.role == Role::TagText {
                backing(row.grown(-TAG_PADDING / 4.0), Role::TagFill);
                self.shapes.push(Shape::centred_text(row.centre(), size, text, role));
                continue;
            }
            if !label.placement.clear {
                backing(row, Role::TextBackdrop);
            }
            let at = Point::new(left + line.extent.x * anchor.fraction(), row.centre().y);
            self.shapes.push(Shape::Text { at, anchor, size, text, role });
        }
    }
}

/// Returns the progress fill of a box, which grows upwards if the box is upright and otherwise to
/// the right.
fn progress_fill(outline: Outline, progress: f32) -> Option<Shape> {
    let Outline::Box { centre, half, facing } = outline else { return None };
    let filled = half.y * progress.min(1.0);
    let is_visible = progress > 0.0 && filled > 0.1;
    if !is_visible {
        return None;
    }
    let centre = centre + facing.normal() * (half.y - filled);
    let fill = Outline::Box { centre, half: Point::new(half.x, filled), facing };
    Some(Shape::of(fill, 0.5, Some(Role::Progress), None))
}
