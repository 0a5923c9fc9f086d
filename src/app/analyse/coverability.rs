//! The coverability tree, whole or a node at a time.

use egui::{Button, Frame, Label, Margin, ScrollArea, Ui};

use super::{DiagramPanel, Job, ViewContext};
use crate::analysis::Budget;
use crate::analysis::coverability::{Kind, Tree};
use crate::app::theme::{colours, size};
use crate::app::widgets;
use crate::drawing::Emphasis;
use crate::drawing::diagram::{self, Diagram};
use crate::engine::Describer;

/// The height of the caption. It is fixed so that the tree keeps still as the text changes.
const CAPTION_HEIGHT: f32 = 70.0;

#[derive(Default)]
pub struct Coverability {
    job: Job<Tree>,
    diagram: DiagramPanel,
    /// The number of nodes in the diagram, and the titles of the net's nodes that it uses.
    drawn: Option<(usize, Vec<String>)>,
    cursor: TreeCursor,
}

/// The user's position in the tree.
#[derive(Clone, Copy, Default, PartialEq)]
struct TreeCursor {
    /// The number of nodes built so far, while the tree is built step by step.
    built: Option<usize>,
    selected: Option<usize>,
}

impl Coverability {
    pub fn show(&mut self, ui: &mut Ui, context: &mut ViewContext) {
        if self.job.is_due(context) {
            (self.drawn, self.cursor, self.diagram) = Default::default();
            let budget = Budget { states: Tree::DEFAULT_LIMIT, ..Budget::default() };
            self.job.start(ui.ctx(), context, move |models, progress| {
                Tree::build(models, budget, progress)
            });
        }
        let Some(tree) = self.job.show(ui, context, "nodes") else { return };
        let describer = Describer { model: &context.models.untimed, net: context.net };
        let before = self.cursor;
        let drawable = tree.nodes().len().min(Diagram::MAX_NODES);
        self.cursor.controls(ui, drawable, tree.nodes().len());
        self.cursor.caption(ui, tree, &describer);
        if let Some(caveat) = tree.caveat(&describer) {
            let response = ui.scope(|ui| widgets::help(ui, &caveat)).response;
            if response.contains_pointer() {
                let transitions = tree.obstacles().iter().map(|obstacle| obstacle.transition);
                context.highlight_as(Emphasis::Warning, [], transitions);
            }
        }

        let count = self.cursor.built.unwrap_or(drawable);
        let wanted = Some((count, describer.titles()));
        if self.drawn != wanted {
            self.diagram.set(ui.ctx(), diagram(tree, count, &describer));
            self.drawn = wanted;
        }
        if let Some(node) = self.diagram.show(ui, self.cursor.selected, context.app) {
            self.cursor.selected = (self.cursor.selected != Some(node)).then_some(node);
            ui.ctx().request_repaint();
        }
        if self.cursor != before
            && let Some(path) = self.cursor.selected.and_then(|node| tree.path(node))
        {
            context.go_to(&path);
        }
        if let Some(node) = self.diagram.hovered().or(self.cursor.selected) {
            let transition = tree.origin(node).map(|(_, step)| step.transition);
            context.highlight(tree.omegas(node), transition);
        }
    }
}

impl TreeCursor {
    fn after(nodes: usize) -> Self {
        Self { built: Some(nodes), selected: Some(nodes - 1) }
    }

    /// Shows the buttons. Only `drawable` of the tree's `total` nodes can be drawn.
    fn controls(&mut self, ui: &mut Ui, drawable: usize, total: usize) {
        ui.horizontal_wrapped(|ui| {
            let Some(built) = self.built else {
                if ui.button("Build step by step").clicked() {
                    *self = Self::after(1);
                }
                if drawable < total {
                    ui.weak(format!("Only the first {drawable} nodes are drawn."));
                } else {
                    ui.weak("Click a node to see how it comes about.");
                }
                return;
            };
            let next = |ui: &mut Ui| widgets::primary_button(ui, "Next node");
            if ui.add_enabled_ui(built < drawable, next).inner.clicked() {
                *self = Self::after(built + 1);
            }
            if ui.add_enabled(built > 1, Button::new("Previous node")).clicked() {
                *self = Self::after(built - 1);
            }
            if ui.button("Whole tree").clicked() {
                *self = Self::default();
            }
            ui.weak(format!("Node {built} of {total}"));
        });
    }

    fn caption(self, ui: &mut Ui, tree: &Tree, describer: &Describer) {
        let mut sentences: Vec<_> =
            self.selected.map(|node| tree.explanation(node, describer)).into_iter().collect();
        let is_last =
            self.built == Some(tree.nodes().len()) && self.selected == Some(tree.nodes().len() - 1);
        if sentences.is_empty() || is_last {
            sentences.extend(tree.conclusions(describer));
        }
        let frame = Frame::new().fill(colours(ui).accent_wash).corner_radius(size::RADIUS);
        frame.inner_margin(Margin::symmetric(10, 8)).show(ui, |ui| {
            let area =
                ScrollArea::vertical().min_scrolled_height(0.0).max_height(CAPTION_HEIGHT - 16.0);
            area.auto_shrink(false).show(ui, |ui| ui.add(Label::new(sentences.join(" ")).wrap()));
        });
    }
}

/// Returns the diagram of the first `count` nodes.
fn diagram(tree: &Tree, count: usize, describer: &Describer) -> Diagram {
    let mut is_unexpanded: Vec<_> = (0..count).map(|node| tree.is_unfinished(node)).collect();
    let parents = (count..tree.nodes().len()).filter_map(|node| tree.parent(node));
    for parent in parents.take_while(|&parent| parent < count) {
        is_unexpanded[parent] = true;
    }
    let node = |node: usize| {
        let (lines, tree_node) = (tree.marking(node, describer), &tree.nodes()[node]);
        let kind = match tree_node.kind {
            Kind::Dead => diagram::Kind::Dead,
            Kind::Duplicate => diagram::Kind::Duplicate,
            Kind::Inner if tree_node.gains_omega() => diagram::Kind::Notable,
            Kind::Inner if is_unexpanded[node] => diagram::Kind::Unexpanded,
            Kind::Inner => diagram::Kind::Plain,
        };
        let text = if lines.is_empty() { "no tokens".into() } else { lines.join("\n") };
        diagram::Node { name: tree.title(node), text, kind }
    };
    let edge = |to| {
        tree.origin(to).map(|(from, step)| diagram::Edge { from, to, label: describer.step(&step) })
    };
    Diagram {
        title: "Coverability tree".into(),
        nodes: (0..count).map(node).collect(),
        edges: (0..count).filter_map(edge).collect(),
    }
}
