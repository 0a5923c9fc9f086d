//! The search of the whole state space, and what it found in words.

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

/// An unbounded net is drawn this far, so that its pattern shows.
const GLIMPSE: usize = 16;

/// The states themselves are not kept, since they may take gigabytes.
pub struct Summary {
    pub ending: Termination,
    states: usize,
    edges: u64,
    dead: u64,
    /// A shortest one.
    way_to_dead: Option<Vec<Step>>,
    pub growth: Option<Growth>,
    /// `None` if there is too much to draw.
    pub whole: Option<Arc<PartialGraph>>,
}

/// Why the net is unbounded.
pub struct Growth {
    /// The second is reached from the first, and has more.
    pub markings: [Marking; 2],
    places: Vec<PlaceIx>,
    witness: Vec<Step>,
}

impl Summary {
    pub fn search(
        subject: &ModelPair,
        budget: Budget,
        progress: &Progress,
    ) -> Result<Self, Failure> {
        let mut space = StateSpace::new(subject, progress)?;
        let ending = space.explore(budget, progress)?;
        let (states, edges, dead) = (space.states(), space.edges(), space.dead());
        let way = |space: &mut StateSpace, state| -> Result<Vec<Step>, Failure> {
            Ok(space.path(state)?.into_iter().map(|(step, _)| step).collect())
        };
        let way_to_dead = space.first_dead().map(|state| way(&mut space, state)).transpose()?;
        let growth = match space.covering_pair().cloned() {
            Some(pump) => Some(Growth {
                markings: [pump.from, pump.to].map(|state| space.marking(state)),
                witness: way(&mut space, pump.to)?,
                places: pump.growing,
            }),
            None => None,
        };
        let drawn = space
            .covering_pair()
            .map_or(states, |pump| GLIMPSE.min(budget.states).max(pump.to + 1));
        let is_legible = |excerpt: &PartialGraph| {
            let edges = excerpt.states().iter().map(|state| state.edges.len());
            edges.sum::<usize>() <= Diagram::MAX_EDGES
        };
        let whole = (drawn <= Diagram::MAX_NODES)
            .then(|| PartialGraph::breadth_first(subject, drawn, progress));
        let whole = whole.transpose()?.filter(is_legible).map(Arc::new);
        Ok(Self { ending, states, edges, dead, way_to_dead, growth, whole })
    }

    pub fn show(&self, ui: &mut Ui, context: &mut ViewContext) {
        let (states, edges) =
            (counted(grouped(self.states as u64), "state"), counted(grouped(self.edges), "edge"));
        ui.horizontal_wrapped(|ui| {
            ui.set_min_height(size::CONTROL);
            let headline = match self.ending {
                Termination::Complete => format!("{states}, {edges}"),
                Termination::Unbounded => "Infinitely many states".into(),
                Termination::StateLimit | Termination::MemoryLimit => format!("At least {states}"),
            };
            ui.label(RichText::new(headline).font(theme::semibold(size::HEADING)));
            ui.add_space(6.0);
            if let Some(way) = &self.way_to_dead {
                let least = if self.ending == Termination::Complete { "" } else { "at least " };
                let dead = format!("{least}{}", counted(grouped(self.dead), "dead state"));
                ui.label(RichText::new(dead).color(colours(ui).error));
                let length = format!("The shortest way has {}", counted(way.len(), "step"));
                if ui.button("Play the way to one").on_hover_text(length).clicked() {
                    context.play(way);
                }
            } else if self.ending == Termination::Complete {
                ui.weak("no dead state");
            }
            if let Some(growth) = &self.growth {
                let button = ui.button("Play the growth");
                if button.hovered() {
                    context.light_as(Emphasis::Warning, growth.places.iter().copied(), []);
                }
                if button.clicked() {
                    context.play(&growth.witness);
                }
            }
        });
        let limit = match (&self.growth, self.ending) {
            (Some(growth), _) => return widgets::help(ui, &growth.words(context)),
            (None, Termination::StateLimit) => "state",
            (None, Termination::MemoryLimit) => "memory",
            (None, Termination::Complete | Termination::Unbounded) => return,
        };
        widgets::help(
            ui,
            &format!("The search stopped at the {limit} limit. Raise it under Limits."),
        );
    }
}

impl Growth {
    fn words(&self, context: &ViewContext) -> String {
        let title = |&p: &PlaceIx| context.subject.untimed.place_title(context.net, p);
        format!(
            "The net is unbounded: some firings can be repeated for ever, each time adding tokens to {}.",
            listed(self.places.iter().map(title))
        )
    }
}

/// A button that opens the limits. Says whether to search again with them.
pub fn limits(ui: &mut Ui, budget: &mut Budget) -> bool {
    let form = |ui: &mut Ui| {
        let mut megabytes = budget.bytes >> 20;
        Grid::new("limits").spacing([12.0, 6.0]).show(ui, |ui| {
            for (name, value, most, speed) in [
                ("Most states", &mut budget.states, u32::MAX as usize, 1000.0),
                ("Most megabytes", &mut megabytes, usize::MAX >> 20, 8.0),
            ] {
                ui.label(name);
                let number = widgets::number_field(ui.ctx(), value).range(1..=most).speed(speed);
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
