//! The search of the whole state space, and the summary of its result.

use std::sync::Arc;

use egui::{Grid, Popup, PopupCloseBehavior, RichText, Ui};

use crate::analysis::{
    Budget, Failure, Marking, ModelPair, PartialGraph, StateSpace, Step, Termination,
};
use crate::app::analyse::ViewContext;
use crate::app::theme::{self, colours, size};
use crate::app::widgets;
use crate::drawing::Emphasis;
use crate::drawing::diagram::Diagram;
use crate::engine::PlaceIx;
use crate::task::Progress;
use crate::text::{counted, grouped, listed};

/// The number of states drawn of an unbounded net, which is enough to show its pattern.
const UNBOUNDED_PREVIEW: usize = 16;

/// The result of a search, without the states themselves, which may take gigabytes.
pub struct Summary {
    pub termination: Termination,
    states: usize,
    edges: u64,
    dead: u64,
    /// A shortest path to a dead state.
    path_to_dead: Option<Vec<Step>>,
    pub growth: Option<Growth>,
    /// The explored graph, or `None` if it is too large to draw.
    pub whole: Option<Arc<PartialGraph>>,
}

/// The evidence that the net is unbounded.
pub struct Growth {
    /// Two markings, of which the second is reachable from the first and strictly covers it.
    pub markings: [Marking; 2],
    places: Vec<PlaceIx>,
    witness: Vec<Step>,
}

impl Summary {
    pub fn search(
        models: &ModelPair,
        budget: Budget,
        progress: &Progress,
    ) -> Result<Self, Failure> {
        let mut space = StateSpace::new(models, progress)?;
        let termination = space.explore(budget, progress)?;
        let (states, edges, dead) = (space.states(), space.edges(), space.dead());
        let path = |space: &mut StateSpace, state| -> Result<Vec<Step>, Failure> {
            Ok(space.path(state)?.into_iter().map(|(step, _)| step).collect())
        };
        let path_to_dead = space.first_dead().map(|state| path(&mut space, state)).transpose()?;
        let growth = match space.covering_pair().cloned() {
            Some(pair) => Some(Growth {
                markings: [pair.from, pair.to].map(|state| space.marking(state)),
                witness: path(&mut space, pair.to)?,
                places: pair.growing,
            }),
            None => None,
        };
        let drawn = space
            .covering_pair()
            .map_or(states, |pair| UNBOUNDED_PREVIEW.min(budget.states).max(pair.to + 1));
        let is_legible = |graph: &PartialGraph| {
            let edges = graph.states().iter().map(|state| state.edges.len());
            edges.sum::<usize>() <= Diagram::MAX_EDGES
        };
        let mut whole = None;
        if drawn <= Diagram::MAX_NODES {
            let graph = PartialGraph::breadth_first(models, drawn, progress)?;
            whole = is_legible(&graph).then(|| Arc::new(graph));
        }
        Ok(Self { termination, states, edges, dead, path_to_dead, growth, whole })
    }

    pub fn show(&self, ui: &mut Ui, context: &mut ViewContext) {
        let states = counted(grouped(self.states as u64), "state");
        let edges = counted(grouped(self.edges), "edge");
        ui.horizontal_wrapped(|ui| {
            ui.set_min_height(size::CONTROL);
            let headline = match self.termination {
                Termination::Complete => format!("{states}, {edges}"),
                Termination::Unbounded => "Infinitely many states".into(),
                Termination::StateLimit | Termination::MemoryLimit => format!("At least {states}"),
            };
            ui.label(RichText::new(headline).font(theme::semibold(size::HEADING)));
            ui.add_space(6.0);
            if let Some(path) = &self.path_to_dead {
                let prefix =
                    if self.termination == Termination::Complete { "" } else { "at least " };
                let dead = format!("{prefix}{}", counted(grouped(self.dead), "dead state"));
                ui.label(RichText::new(dead).color(colours(ui).error));
                let length = format!("The shortest way has {}", counted(path.len(), "step"));
                if ui.button("Play the way to one").on_hover_text(length).clicked() {
                    context.play(path);
                }
            } else if self.termination == Termination::Complete {
                ui.weak("no dead state");
            }
            if let Some(growth) = &self.growth {
                let button = ui.button("Play the growth");
                if button.hovered() {
                    context.highlight_as(Emphasis::Warning, growth.places.iter().copied(), []);
                }
                if button.clicked() {
                    context.play(&growth.witness);
                }
            }
        });
        let limit = match (&self.growth, self.termination) {
            (Some(growth), _) => return widgets::help(ui, &growth.explanation(context)),
            (None, Termination::StateLimit) => "state",
            (None, Termination::MemoryLimit) => "memory",
            (None, Termination::Complete | Termination::Unbounded) => return,
        };
        let help = format!("The search stopped at the {limit} limit. Raise it under Limits.");
        widgets::help(ui, &help);
    }
}

impl Growth {
    fn explanation(&self, context: &ViewContext) -> String {
        let title = |&p: &PlaceIx| context.models.untimed.place_title(context.net, p);
        format!(
            "The net is unbounded: some firings can be repeated for ever, each time adding tokens to {}.",
            listed(self.places.iter().map(title))
        )
    }
}

/// Shows a button that opens the limits, and returns whether to search again with them.
pub fn limits_button(ui: &mut Ui, budget: &mut Budget) -> bool {
    let form = |ui: &mut Ui| {
        let mut megabytes = budget.bytes >> 20;
        Grid::new("limits").spacing([12.0, 6.0]).show(ui, |ui| {
            for (name, value, max, speed) in [
                ("Most states", &mut budget.states, u32::MAX as usize, 1000.0),
                ("Most megabytes", &mut megabytes, usize::MAX >> 20, 8.0),
            ] {
                ui.label(name);
                let number = widgets::number_field(ui.ctx(), value).range(1..=max).speed(speed);
                ui.add_sized([110.0, size::CONTROL], number).accessible_name(name);
                ui.end_row();
            }
        });
        budget.bytes = megabytes << 20;
        ui.add_space(4.0);
        let again = widgets::primary_button(ui, "Search again").clicked();
        if again {
            ui.close();
        }
        again
    };
    let popup = Popup::from_toggle_button_response(&ui.button("Limits"));
    let popup = popup.close_behavior(PopupCloseBehavior::CloseOnClickOutside).gap(4.0);
    popup.show(form).is_some_and(|shown| shown.inner)
}
