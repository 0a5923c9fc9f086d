//! A diagram of states that is laid out in the background, with its zoom and export buttons.

use egui::{Context, Ui};

use crate::app::context::{AppContext, export};
use crate::app::widgets::{self, DiagramClick};
use crate::drawing::diagram::{Diagram, DiagramLayout};
use crate::task::Task;

#[derive(Default)]
pub struct DiagramPanel {
    layout: DiagramLayout,
    layout_task: Option<Task<DiagramLayout>>,
    view: widgets::DiagramView,
}

impl DiagramPanel {
    /// Starts the layout. The old diagram stays in view, and takes no clicks, until it is done.
    pub fn set(&mut self, ctx: &Context, diagram: Diagram) {
        self.layout_task = Some(Task::spawn(widgets::waker(ctx), move |_| diagram.arrange()));
        self.view.mark_stale();
    }

    /// Returns the node that was under the pointer when the diagram was last shown.
    pub fn hovered(&self) -> Option<usize> {
        self.view.hovered()
    }

    /// Fills the remaining space, highlights the `current` node, and returns the node clicked.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        current: Option<usize>,
        app: &mut AppContext,
    ) -> Option<usize> {
        if let Some(outcome) = Task::poll_slot(&mut self.layout_task) {
            self.layout = outcome.unwrap_or_default();
            self.view = widgets::DiagramView::default();
        }
        let layout = &self.layout;
        let click = self.view.show(ui, layout, current);
        if !layout.diagram.nodes.is_empty() {
            self.view.controls(ui, layout, |ui| export::diagram_button(ui, app, layout));
        }
        match click? {
            DiagramClick::Node(node) => Some(node),
            DiagramClick::Background => None,
        }
    }
}
