//! Analyse mode: the untimed token game on the canvas, and beside it one view of what is known
//! about the net.

mod classes;
mod coverability;
mod diagram;
mod exact;
mod game;
mod job;
mod properties;
mod reachability;
mod structure;
mod view_context;

pub use diagram::DiagramPanel;
pub use job::Job;
pub use view_context::ViewContext;

use egui::{CentralPanel, Context, Margin, Panel, Ui, Vec2, vec2};

use super::canvas::{Canvas, CanvasOptions, CanvasResponse};
use super::theme::{self, size};
use super::widgets;
use crate::analysis::ModelPair;
use crate::app::context::{AppContext, Checked, CommandId};
use crate::editor::Editor;
use crate::net::{Element, Net, Severity};
use game::UntimedGame;
use view_context::Highlights;

/// The commands that open the views, in the order of their tabs.
const VIEWS: [CommandId; 6] = [
    CommandId::Reachability,
    CommandId::Properties,
    CommandId::Coverability,
    CommandId::Structure,
    CommandId::StateClasses,
    CommandId::ExactSolution,
];

/// The size below which a view scrolls.
const MIN_VIEW_SIZE: Vec2 = vec2(330.0, 420.0);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum View {
    #[default]
    Reachability,
    Properties,
    Coverability,
    Structure,
    Classes,
    Exact,
}

#[derive(Default)]
pub struct Analyse {
    pub view: View,
    pub game: UntimedGame,
    highlights: Highlights,
    reachability: reachability::Reachability,
    properties: properties::Properties,
    coverability: coverability::Coverability,
    structure: structure::StructureView,
    classes: classes::ClassesView,
    exact: exact::Exact,
}

impl Analyse {
    fn show_view(&mut self, ui: &mut Ui, net: &Net, models: &ModelPair, app: &mut AppContext) {
        let respects_time = matches!(self.view, View::Classes | View::Exact);
        if !respects_time && let Some(caveat) = models.time_caveat() {
            widgets::problem_message(ui, Severity::Warning, &caveat, None);
        }
        let context = &mut ViewContext::new(net, models, app, &mut self.game, &mut self.highlights);
        match self.view {
            View::Reachability => self.reachability.show(ui, context),
            View::Properties => self.properties.show(ui, context),
            View::Coverability => self.coverability.show(ui, context),
            View::Structure => self.structure.show(ui, context),
            View::Classes => self.classes.show(ui, context),
            View::Exact => self.exact.show(ui, context),
        }
    }

    /// Exchanges commands and results with the token game's thread.
    pub fn update(&mut self, ctx: &Context, checked: &Checked, showing: bool) {
        self.game.update(ctx, checked, showing);
    }

    /// Shows the views, to the right of the canvas.
    pub fn panel(&mut self, ui: &mut Ui, net: &Net, app: &mut AppContext) {
        let checked = &*app.checked();
        let width = ui.available_width();
        let panel = Panel::right("analysis").default_size(width * 0.53);
        panel.size_range(width * 0.3..=width * 0.8).frame(theme::panel(ui, 0)).show(ui, |ui| {
            let bar = Panel::top("analysis views").resizable(false).exact_size(46.0);
            bar.frame(theme::panel(ui, Margin::symmetric(size::PADDING, 8)))
                .show(ui, |ui| tabs(ui, app));
            let frame = theme::panel(ui, Margin::symmetric(size::PADDING, 10));
            let view = |ui: &mut Ui| {
                let models = checked.model.clone().zip(checked.untimed());
                let Some((timed, untimed)) = models else { return net_errors_message(ui, app) };
                let models = ModelPair { timed, untimed };
                ui.push_id(self.view, |ui| self.show_view(ui, net, &models, app));
            };
            widgets::at_least(ui, MIN_VIEW_SIZE, |ui| {
                CentralPanel::default().frame(frame).show(ui, view)
            });
        });
    }

    /// Shows the steps fired so far, beneath the canvas.
    pub fn trail(&mut self, ui: &mut Ui, net: &Net, app: &mut AppContext) {
        self.game.bar(ui, net, app);
    }

    pub fn scene<'a>(&mut self, editor: &Editor, checked: &'a Checked) -> CanvasOptions<'a> {
        let mut options = self.game.inner.scene(editor, checked, |_, _, _| {});
        let highlights = std::mem::take(&mut self.highlights);
        if let Some((overlay, model)) = options.overlay.as_mut().zip(checked.model.as_ref()) {
            highlights.apply(model, editor, overlay);
        }
        options
    }

    /// Acts on what the pointer did on the canvas, and returns the hint.
    pub fn handle_pointer(
        &mut self,
        ui: &Ui,
        canvas: &Canvas,
        editor: &mut Editor,
        response: &CanvasResponse,
    ) -> String {
        if response.clicked.is_some() {
            self.game.stop();
        }
        let hint = self.game.inner.handle_pointer(ui, canvas, editor, response);
        match response.hovered {
            Some(Element::Transition(_) | Element::Instance(_)) => hint,
            _ => "Click a green transition to fire it. The token game here ignores time.".into(),
        }
    }
}

/// Shows a row of tabs, or a menu where they would not fit.
fn tabs(ui: &mut Ui, app: &mut AppContext) {
    const TAB_WIDTH: f32 = 104.0;
    let labels: Vec<_> = VIEWS.iter().map(|&view| app.commands.label(view)).collect();
    let current = VIEWS.iter().position(|&view| app.commands.is_ticked(view)).unwrap_or(0);
    if ui.available_width() < TAB_WIDTH * labels.len() as f32 {
        ui.menu_button(format!("{} ›", labels[current]), |ui| {
            ui.set_width(200.0);
            VIEWS.iter().for_each(|&view| app.commands.menu_entry(ui, view));
        });
    } else if let Some(index) = widgets::segmented(ui, ui.max_rect(), &labels, current) {
        app.commands.request(VIEWS[index]);
    }
}

fn net_errors_message(ui: &mut Ui, app: &mut AppContext) {
    let message = "The net has errors, so it cannot be analysed";
    widgets::problem_message(ui, Severity::Error, message, None);
    app.commands.button(ui, CommandId::ShowProblems);
}
