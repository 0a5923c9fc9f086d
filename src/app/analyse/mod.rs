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
use view_context::Lit;

/// The commands that open the views, in the order of their tabs.
const VIEWS: [CommandId; 6] = [
    CommandId::Reachability,
    CommandId::Properties,
    CommandId::Coverability,
    CommandId::Structure,
    CommandId::StateClasses,
    CommandId::ExactSolution,
];

/// In less room a view scrolls.
const LEAST_VIEW: Vec2 = vec2(330.0, 420.0);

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
    lit: Lit,
    reachability: reachability::Reachability,
    properties: properties::Properties,
    coverability: coverability::Coverability,
    structure: structure::StructureView,
    classes: classes::ClassesView,
    exact: exact::Exact,
}

impl Analyse {
    fn show_view(&mut self, ui: &mut Ui, net: &Net, subject: &ModelPair, app: &mut AppContext) {
        let respects_time = matches!(self.view, View::Classes | View::Exact);
        if !respects_time && let Some(caveat) = subject.time_caveat() {
            widgets::problem_message(ui, Severity::Warning, &caveat, None);
        }
        let context = &mut ViewContext::new(net, subject, app, &mut self.game, &mut self.lit);
        match self.view {
            View::Reachability => self.reachability.show(ui, context),
            View::Properties => self.properties.show(ui, context),
            View::Coverability => self.coverability.show(ui, context),
            View::Structure => self.structure.show(ui, context),
            View::Classes => self.classes.show(ui, context),
            View::Exact => self.exact.show(ui, context),
        }
    }

    /// Talks to the token game's thread.
    pub fn update(&mut self, ctx: &Context, checked: &Checked, showing: bool) {
        self.game.update(ctx, checked, showing);
    }

    /// The views, to the right of the canvas.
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
                let models = checked.model.clone().zip(checked.timeless());
                let Some((timed, timeless)) = models else { return refusal(ui, app) };
                let subject = ModelPair { timed, untimed: timeless };
                ui.push_id(self.view, |ui| self.show_view(ui, net, &subject, app));
            };
            widgets::at_least(ui, LEAST_VIEW, |ui| {
                CentralPanel::default().frame(frame).show(ui, view)
            });
        });
    }

    /// The steps fired so far, beneath the canvas.
    pub fn trail(&mut self, ui: &mut Ui, net: &Net, app: &mut AppContext) {
        self.game.bar(ui, net, app);
    }

    pub fn scene<'a>(&mut self, editor: &Editor, checked: &'a Checked) -> CanvasOptions<'a> {
        let (mut scene, lit) =
            (self.game.inner.scene(editor, checked, |_, _, _| {}), std::mem::take(&mut self.lit));
        if let Some((overlay, model)) = scene.overlay.as_mut().zip(checked.model.as_ref()) {
            lit.shine(model, editor, overlay);
        }
        scene
    }

    /// Acts on what the pointer did on the canvas, and gives the hint.
    pub fn follow_canvas(
        &mut self,
        ui: &Ui,
        canvas: &Canvas,
        editor: &mut Editor,
        shown: &CanvasResponse,
    ) -> String {
        if shown.clicked.is_some() {
            self.game.stop();
        }
        let hint = self.game.inner.handle_pointer(ui, canvas, editor, shown);
        match shown.hovered {
            Some(Element::Transition(_) | Element::Instance(_)) => hint,
            _ => "Click a green transition to fire it. The token game here ignores time.".into(),
        }
    }
}

/// A row of tabs, or a menu where they would not fit.
fn tabs(ui: &mut Ui, app: &mut AppContext) {
    const TAB: f32 = 104.0;
    let names: Vec<_> = VIEWS.iter().map(|&view| app.commands.label(view)).collect();
    let current = VIEWS.iter().position(|&view| app.commands.is_ticked(view)).unwrap_or(0);
    if ui.available_width() < TAB * names.len() as f32 {
        ui.menu_button(format!("{} ›", names[current]), |ui| {
            ui.set_width(200.0);
            VIEWS.iter().for_each(|&view| app.commands.menu_entry(ui, view));
        });
    } else if let Some(index) = widgets::segmented(ui, ui.max_rect(), &names, current) {
        app.commands.request(VIEWS[index]);
    }
}

fn refusal(ui: &mut Ui, app: &mut AppContext) {
    widgets::problem_message(
        ui,
        Severity::Error,
        "The net has errors, so it cannot be analysed",
        None,
    );
    app.commands.button(ui, CommandId::ShowProblems);
}
