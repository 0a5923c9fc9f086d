//! The reachability graph: whole, grown one state at a time, or round the current marking.

mod part;
mod summary;

use egui::{Align, Button, Layout, Ui, vec2};

use super::{DiagramPanel, Job, ViewContext};
use crate::analysis::{Budget, Termination};
use crate::app::theme::size;
use crate::app::widgets;
use crate::drawing::diagram::{Diagram, Notation};
use crate::text::counted;
use part::{Drawn, Part};
use summary::Summary;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Scope {
    #[default]
    Whole,
    Growing,
    Nearby,
}

impl Scope {
    const ALL: [Self; 3] = [Self::Whole, Self::Growing, Self::Nearby];

    fn title(self) -> &'static str {
        match self {
            Self::Whole => "Whole graph",
            Self::Growing => "Step by step",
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
    graph: Graph,
}

/// What is drawn of one meaning of the net.
#[derive(Default)]
struct Graph {
    revision: u64,
    /// By the user, in order.
    expanded: Vec<usize>,
    asked: Option<(Part, Notation)>,
    drawing: Job<Option<(Drawn, Diagram)>>,
    drawn: Option<Drawn>,
    view: DiagramPanel,
}

impl Reachability {
    pub fn show(&mut self, ui: &mut Ui, context: &mut ViewContext) {
        if self.graph.revision != context.revision {
            self.graph = Graph { revision: context.revision, ..Graph::default() };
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
        let part = match self.scope {
            Scope::Whole => self.found(ui, context),
            Scope::Growing => {
                ui.horizontal_wrapped(|ui| self.graph.growing_controls(ui, context));
                Some(Part::Grown(self.graph.expanded.clone()))
            }
            Scope::Nearby => Some(Part::Nearby(context.trail().to_vec())),
        };
        if let Some(part) = part {
            self.graph.show(ui, context, part, self.notation);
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
            if self.scope == Scope::Whole && summary::limits(ui, &mut self.budget) {
                self.search.forget();
            }
            let offered = Notation::Vector.suits(&context.subject.untimed);
            let mut vectors = offered && self.notation == Notation::Vector;
            if offered {
                widgets::checkbox(ui, &mut vectors, "Vectors");
            }
            self.notation = if vectors { Notation::Vector } else { Notation::Places };
        });
    }

    /// Tells what the search found, and gives as much of it as can be drawn.
    fn found(&mut self, ui: &mut Ui, context: &mut ViewContext) -> Option<Part> {
        if self.search.is_due(context) {
            let budget = self.budget;
            self.search
                .start(ui.ctx(), context, move |net, watch| Summary::search(net, budget, watch));
        }
        let summary = self.search.show(ui, context, "states")?;
        summary.show(ui, context);
        let nearby = || Some(Part::Nearby(context.trail().to_vec()));
        let Some(whole) = &summary.whole else {
            widgets::help(ui, "That is too much to draw, so only the nearby states are shown.");
            return nearby();
        };
        let is_beyond = |marking| whole.find(marking).is_none();
        if summary.ending != Termination::Complete && context.marking().is_some_and(is_beyond) {
            return nearby();
        }
        let pair = summary.growth.as_ref().map(|growth| growth.markings.clone());
        Some(Part::Found(whole.clone(), pair))
    }
}

impl Graph {
    fn show(&mut self, ui: &mut Ui, context: &mut ViewContext, part: Part, notation: Notation) {
        let wanted = Some((part.clone(), notation));
        if self.drawing.is_due(context) || self.asked != wanted {
            let net = context.net.clone();
            self.asked = wanted;
            self.drawing.start(ui.ctx(), context, move |subject, watch| {
                part.draw(&net, subject, notation, watch).map(Some)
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
        let current = context.marking().and_then(|marking| drawn.excerpt.find(marking));
        widgets::help(ui, &caption(drawn, context, current.is_some(), notation));
        let clicked = self.view.show(ui, current, context.app);
        if let Some(state) = self.view.hovered().filter(|&state| Some(state) != current) {
            let marking = drawn.excerpt.marking(state);
            let places = drawn.excerpt.model().place_indices();
            context.light(places.filter(|&p| !marking[p].is_empty()), []);
        }
        if let Some(state) = clicked {
            self.visit(context, state);
        }
    }

    /// Goes to a state, and expands it if the graph is being grown.
    fn visit(&mut self, context: &mut ViewContext, state: usize) {
        let Some(drawn) = &self.drawn else { return };
        context.go_to(&drawn.way_to(state));
        if self.grown().is_some() && !self.expanded.contains(&state) {
            self.expanded.push(state);
        }
    }

    /// The grown graph, unless the drawing lags behind the user, when its numbers may mislead.
    fn grown(&self) -> Option<&Drawn> {
        let is_current =
            |drawn: &&Drawn| matches!(&drawn.part, Part::Grown(e) if *e == self.expanded);
        self.drawn.as_ref().filter(is_current)
    }

    fn growing_controls(&mut self, ui: &mut Ui, context: &mut ViewContext) {
        let grown = self.drawn.as_ref().filter(|drawn| matches!(drawn.part, Part::Grown(_)));
        let states = grown.map_or(&[][..], |drawn| drawn.excerpt.states());
        let (found, open) = (states.len(), states.iter().filter(|each| !each.is_expanded).count());
        let next = (0..found).find(|state| !self.expanded.contains(state));
        let expand = |ui: &mut Ui| widgets::primary_button(ui, "Expand the next state");
        if ui.add_enabled_ui(next.is_some(), expand).inner.clicked()
            && let Some(state) = next
        {
            self.visit(context, state);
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
        ui.weak(match open {
            _ if found == 0 => String::new(),
            0 => format!("Complete, with {states}"),
            _ if found == Diagram::MAX_NODES => format!("{states}: no more can be drawn"),
            _ => format!("{states}, {open} to expand"),
        });
    }
}

fn caption(drawn: &Drawn, context: &ViewContext, has_current: bool, notation: Notation) -> String {
    /// A longer legend would crowd out the graph.
    const NAMED: usize = 24;
    let is_open = drawn.excerpt.states().iter().any(|state| !state.is_expanded);
    let advice = match drawn.part {
        Part::Grown(_) if !has_current => "The marking on the canvas has not been found yet.",
        Part::Grown(_) if is_open => "Click a dashed state to expand it out of turn.",
        _ if is_open => "Click a state to go there. A dashed one has edges that are not shown.",
        _ => "Click a state to go there, or fire on the canvas and follow the green arrows.",
    };
    if notation == Notation::Places {
        return advice.into();
    }
    let model = drawn.excerpt.model();
    let titles = model.place_indices().take(NAMED).map(|p| model.place_title(context.net, p));
    let titles: Vec<_> = titles.chain((model.places.len() > NAMED).then(|| "…".into())).collect();
    format!("{advice}\nVectors count the tokens in ({}).", titles.join(", "))
}
