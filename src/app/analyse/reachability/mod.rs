//! The Reachability view: the whole graph, one state at a time, or around the current marking.

mod subgraph;
mod summary;

use egui::{Align, Button, Layout, Ui, vec2};

use super::{DiagramPanel, Job, ViewContext};
use crate::analysis::{Budget, Termination};
use crate::app::theme::size;
use crate::app::widgets;
use crate::drawing::diagram::{Diagram, Notation};
use crate::text::counted;
use subgraph::{Drawn, Subgraph};
use summary::Summary;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Scope {
    #[default]
    Whole,
    StepByStep,
    Nearby,
}

impl Scope {
    const ALL: [Self; 3] = [Self::Whole, Self::StepByStep, Self::Nearby];

    fn title(self) -> &'static str {
        match self {
            Self::Whole => "Whole graph",
            Self::StepByStep => "Step by step",
            Self::Nearby => "Nearby",
        }
    }
}

#[derive(Default)]
pub struct Reachability {
    scope: Scope,
    notation: Notation,
    budget: Budget,
    search: Job<Summary>,
    graph: GraphPanel,
}

/// The drawing of the graph. It is reset when the net's meaning changes.
#[derive(Default)]
struct GraphPanel {
    revision: u64,
    /// The states that the user has expanded, in order.
    expanded: Vec<usize>,
    requested: Option<(Subgraph, Notation)>,
    drawing: Job<Option<(Drawn, Diagram)>>,
    drawn: Option<Drawn>,
    view: DiagramPanel,
}

impl Reachability {
    pub fn show(&mut self, ui: &mut Ui, context: &mut ViewContext) {
        if self.graph.revision != context.revision {
            self.graph = GraphPanel { revision: context.revision, ..GraphPanel::default() };
        }
        if ui.available_width() < 460.0 {
            self.scopes(ui, ui.available_width());
            ui.horizontal(|ui| self.options(ui, context));
        } else {
            ui.horizontal(|ui| {
                self.scopes(ui, (ui.available_width() - 170.0).min(312.0));
                self.options(ui, context);
            });
        }
        ui.add_space(2.0);
        let subgraph = match self.scope {
            Scope::Whole => self.search_result(ui, context),
            Scope::StepByStep => {
                ui.horizontal_wrapped(|ui| self.graph.step_controls(ui, context));
                Some(Subgraph::Stepwise(self.graph.expanded.clone()))
            }
            Scope::Nearby => Some(Subgraph::Nearby(context.trail().to_vec())),
        };
        if let Some(subgraph) = subgraph {
            self.graph.show(ui, context, subgraph, self.notation);
        }
    }

    fn scopes(&mut self, ui: &mut Ui, width: f32) {
        let (_, rect) = ui.allocate_space(vec2(width, size::CONTROL));
        let (titles, current) = (Scope::ALL.map(Scope::title), self.scope as usize);
        if let Some(index) = widgets::segmented(ui, rect, &titles, current) {
            self.scope = Scope::ALL[index];
        }
    }

    fn options(&mut self, ui: &mut Ui, context: &ViewContext) {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if self.scope == Scope::Whole && summary::limits_button(ui, &mut self.budget) {
                self.search.reset();
            }
            let allows_vectors = Notation::Vector.suits(&context.models.untimed);
            let mut vectors = allows_vectors && self.notation == Notation::Vector;
            if allows_vectors {
                widgets::checkbox(ui, &mut vectors, "Vectors");
            }
            self.notation = if vectors { Notation::Vector } else { Notation::Places };
        });
    }

    /// Shows the summary of the search, and returns the subgraph to draw.
    fn search_result(&mut self, ui: &mut Ui, context: &mut ViewContext) -> Option<Subgraph> {
        if self.search.is_due(context) {
            let budget = self.budget;
            self.search.start(ui.ctx(), context, move |models, progress| {
                Summary::search(models, budget, progress)
            });
        }
        let summary = self.search.show(ui, context, "states")?;
        summary.show(ui, context);
        let nearby = || Some(Subgraph::Nearby(context.trail().to_vec()));
        let Some(whole) = &summary.whole else {
            widgets::help(ui, "That is too much to draw, so only the nearby states are shown.");
            return nearby();
        };
        let is_new = |marking| whole.find(marking).is_none();
        if summary.termination != Termination::Complete && context.marking().is_some_and(is_new) {
            return nearby();
        }
        let pair = summary.growth.as_ref().map(|growth| growth.markings.clone());
        Some(Subgraph::Explored(whole.clone(), pair))
    }
}

impl GraphPanel {
    fn show(
        &mut self,
        ui: &mut Ui,
        context: &mut ViewContext,
        subgraph: Subgraph,
        notation: Notation,
    ) {
        let wanted = Some((subgraph.clone(), notation));
        if self.drawing.is_due(context) || self.requested != wanted {
            let net = context.net.clone();
            self.requested = wanted;
            self.drawing.start(ui.ctx(), context, move |models, progress| {
                subgraph.draw(&net, models, notation, progress).map(Some)
            });
        }
        if let Some((drawn, diagram)) =
            self.drawing.show(ui, context, "states").and_then(Option::take)
        {
            self.view.set(ui.ctx(), diagram);
            self.drawn = Some(drawn);
            ui.ctx().request_repaint();
        }
        let Some(drawn) = &self.drawn else { return };
        let current = context.marking().and_then(|marking| drawn.graph.find(marking));
        widgets::help(ui, &caption(drawn, context, current.is_some(), notation));
        let clicked = self.view.show(ui, current, context.app);
        if let Some(state) = self.view.hovered().filter(|&state| Some(state) != current) {
            let marking = drawn.graph.marking(state);
            let places = drawn.graph.model().place_indices();
            context.highlight(places.filter(|&p| !marking[p].is_empty()), []);
        }
        if let Some(state) = clicked {
            self.go_to_state(context, state);
        }
    }

    /// Goes to a state, and expands it if the graph is built step by step.
    fn go_to_state(&mut self, context: &mut ViewContext, state: usize) {
        let Some(drawn) = &self.drawn else { return };
        context.go_to(&drawn.path_to(state));
        // While the drawing lags behind the user, its state numbers may be stale.
        let is_current = matches!(&drawn.subgraph, Subgraph::Stepwise(e) if *e == self.expanded);
        if is_current && !self.expanded.contains(&state) {
            self.expanded.push(state);
        }
    }

    fn step_controls(&mut self, ui: &mut Ui, context: &mut ViewContext) {
        let stepwise =
            self.drawn.as_ref().filter(|drawn| matches!(drawn.subgraph, Subgraph::Stepwise(_)));
        let states = stepwise.map_or(&[][..], |drawn| drawn.graph.states());
        let found = states.len();
        let unexpanded = states.iter().filter(|state| !state.is_expanded).count();
        let next = (0..found).find(|state| !self.expanded.contains(state));
        let expand = |ui: &mut Ui| widgets::primary_button(ui, "Expand the next state");
        if ui.add_enabled_ui(next.is_some(), expand).inner.clicked()
            && let Some(state) = next
        {
            self.go_to_state(context, state);
        }
        let has_begun = !self.expanded.is_empty();
        if ui.add_enabled(has_begun, Button::new("One less")).clicked() {
            self.expanded.pop();
        }
        if ui.add_enabled(has_begun, Button::new("Start over")).clicked() {
            self.expanded.clear();
            context.go_to(&[]);
        }
        let states = counted(found, "state");
        ui.weak(match unexpanded {
            _ if found == 0 => String::new(),
            0 => format!("Complete, with {states}"),
            _ if found == Diagram::MAX_NODES => format!("{states}: no more can be drawn"),
            _ => format!("{states}, {unexpanded} to expand"),
        });
    }
}

fn caption(drawn: &Drawn, context: &ViewContext, has_current: bool, notation: Notation) -> String {
    /// The most places in the legend, since a longer one would crowd out the graph.
    const MAX_LEGEND: usize = 24;
    let is_partial = drawn.graph.states().iter().any(|state| !state.is_expanded);
    let advice = match drawn.subgraph {
        Subgraph::Stepwise(_) if !has_current => {
            "The marking on the canvas has not been found yet."
        }
        Subgraph::Stepwise(_) if is_partial => "Click a dashed state to expand it out of turn.",
        _ if is_partial => "Click a state to go there. A dashed one has edges that are not shown.",
        _ => "Click a state to go there, or fire on the canvas and follow the green arrows.",
    };
    if notation == Notation::Places {
        return advice.into();
    }
    let model = drawn.graph.model();
    let titles = model.place_indices().take(MAX_LEGEND).map(|p| model.place_title(context.net, p));
    let titles: Vec<_> =
        titles.chain((model.places.len() > MAX_LEGEND).then(|| "…".into())).collect();
    format!("{advice}\nVectors count the tokens in ({}).", titles.join(", "))
}
