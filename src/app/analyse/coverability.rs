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

/// Of the words above the tree. It is fixed so that the tree keeps still as they change.
const CAPTION: f32 = 70.0;

#[derive(Default)]
pub struct Coverability {
    job: Job<Tree>,
    diagram: DiagramPanel,
    /// What the diagram holds: so many nodes, under these names.
    drawn: Option<(usize, Vec<String>)>,
    bookmark: Bookmark,
}

/// Where the user is in the tree.
#[derive(Clone, Copy, Default, PartialEq)]
struct Bookmark {
    /// The nodes so far, while it is built step by step.
    built: Option<usize>,
    chosen: Option<usize>,
}

impl Coverability {
    pub fn show(&mut self, ui: &mut Ui, context: &mut ViewContext) {
        if self.job.is_due(context) {
            (self.drawn, self.bookmark, self.diagram) = Default::default();
            let budget = Budget { states: Tree::DEFAULT_LIMIT, ..Budget::default() };
            self.job.start(ui.ctx(), context, move |subject, watch| {
                Tree::build(subject, budget, watch)
            });
        }
        let Some(tree) = self.job.show(ui, context, "nodes") else { return };
        let (names, before) =
            (Describer { model: &context.subject.untimed, net: context.net }, self.bookmark);
        let most = tree.nodes().len().min(Diagram::MAX_NODES);
        self.bookmark.controls(ui, most, tree.nodes().len());
        self.bookmark.caption(ui, tree, &names);
        if let Some(caveat) = tree.caveat(&names) {
            let shown = ui.scope(|ui| widgets::help(ui, &caveat)).response;
            let obstacles = tree.obstacles().iter().filter(|_| shown.contains_pointer());
            context.light_as(Emphasis::Warning, [], obstacles.map(|obstacle| obstacle.transition));
        }

        let count = self.bookmark.built.unwrap_or(most);
        let wanted = Some((count, names.titles()));
        if self.drawn != wanted {
            self.diagram.set(ui.ctx(), diagram(tree, count, &names));
            self.drawn = wanted;
        }
        if let Some(node) = self.diagram.show(ui, self.bookmark.chosen, context.app) {
            self.bookmark.chosen = (self.bookmark.chosen != Some(node)).then_some(node);
            ui.ctx().request_repaint();
        }
        if self.bookmark != before
            && let Some(path) = self.bookmark.chosen.and_then(|node| tree.path(node))
        {
            context.go_to(&path);
        }
        if let Some(node) = self.diagram.hovered().or(self.bookmark.chosen) {
            context.light(tree.omegas(node), tree.origin(node).map(|(_, step)| step.transition));
        }
    }
}

impl Bookmark {
    fn after(nodes: usize) -> Self {
        Self { built: Some(nodes), chosen: Some(nodes - 1) }
    }

    /// `most` of the tree's `total` nodes can be drawn.
    fn controls(&mut self, ui: &mut Ui, most: usize, total: usize) {
        ui.horizontal_wrapped(|ui| {
            let Some(built) = self.built else {
                if ui.button("Build step by step").clicked() {
                    *self = Self::after(1);
                }
                ui.weak(match most < total {
                    true => format!("Only the first {most} nodes are drawn."),
                    false => "Click a node to see how it comes about.".into(),
                });
                return;
            };
            if ui
                .add_enabled_ui(built < most, |ui| widgets::primary_button(ui, "Next node"))
                .inner
                .clicked()
            {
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

    fn caption(self, ui: &mut Ui, tree: &Tree, names: &Describer) {
        let mut sentences: Vec<_> =
            self.chosen.map(|node| tree.explanation(node, names)).into_iter().collect();
        let is_last =
            self.built == Some(tree.nodes().len()) && self.chosen == Some(tree.nodes().len() - 1);
        if sentences.is_empty() || is_last {
            sentences.extend(tree.conclusions(names));
        }
        let frame = Frame::new().fill(colours(ui).accent_wash).corner_radius(size::RADIUS);
        frame.inner_margin(Margin::symmetric(10, 8)).show(ui, |ui| {
            let area = ScrollArea::vertical().min_scrolled_height(0.0).max_height(CAPTION - 16.0);
            area.auto_shrink(false).show(ui, |ui| ui.add(Label::new(sentences.join(" ")).wrap()));
        });
    }
}

/// Of the first `count` nodes.
fn diagram(tree: &Tree, count: usize, names: &Describer) -> Diagram {
    let mut is_open: Vec<_> = (0..count).map(|node| tree.is_unfinished(node)).collect();
    for parent in (count..tree.nodes().len())
        .filter_map(|node| tree.parent(node))
        .take_while(|&parent| parent < count)
    {
        is_open[parent] = true;
    }
    let node = |node: usize| {
        let (lines, own) = (tree.marking(node, names), &tree.nodes()[node]);
        let kind = match own.kind {
            Kind::Dead => diagram::Kind::Dead,
            Kind::Duplicate => diagram::Kind::Duplicate,
            Kind::Inner if own.gains_omega() => diagram::Kind::Notable,
            Kind::Inner if is_open[node] => diagram::Kind::Unexpanded,
            Kind::Inner => diagram::Kind::Plain,
        };
        let text = if lines.is_empty() { "no tokens".into() } else { lines.join("\n") };
        diagram::Node { name: tree.title(node), text, kind }
    };
    let edge = |to| {
        tree.origin(to).map(|(from, step)| diagram::Edge { from, to, label: names.step(&step) })
    };
    Diagram {
        title: "Coverability tree".into(),
        nodes: (0..count).map(node).collect(),
        edges: (0..count).filter_map(edge).collect(),
    }
}
