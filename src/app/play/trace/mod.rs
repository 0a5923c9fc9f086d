//! The Trace tab: five views of what the run did.

mod causal;
mod gantt;
mod rows;
mod token;

use std::sync::Arc;

use egui::text::{LayoutJob, TextWrapping};
use egui::{Align, Align2, Color32, FontId, Galley, Layout, Rect, Stroke, Ui, UiBuilder, vec2};

use crate::app::context::AppContext;
use crate::app::theme::{self, colours, size};
use crate::app::widgets;
use crate::drawing::Emphasis;
use crate::engine::{Describer, InstanceIx, Model};
use crate::net::{Element, Net};
use crate::playback::{Player, Point, Run, RunQuery, TraceWindow};
use crate::trace::TokenQuery;

/// How many moves are replayed on each side of the one looked at.
const REACH: u64 = 600;
/// Scrolling asks for another window after this many moves.
const STRIDE: u64 = 100;
/// The wall seconds between queries to a fast-forwarding run, so that replaying does not slow it.
const THROTTLE_SECONDS: f64 = 0.5;
const MENU_WIDTH: f32 = 116.0;
const HEADER: f32 = 30.0;
const LINE: f32 = 24.0;
/// A font size larger than the panels', to be read from a projector.
const TEXT: f32 = 14.0;

#[derive(Clone, Copy, Default, PartialEq)]
enum View {
    #[default]
    Table,
    Notation,
    Gantt,
    Token,
    Causal,
}

const VIEWS: [(View, &str); 5] = [
    (View::Table, "Table"),
    (View::Notation, "Notation"),
    (View::Gantt, "Gantt chart"),
    (View::Token, "One token"),
    (View::Causal, "Causal net"),
];

/// What the user asks of a view.
enum TraceAction {
    /// Goes to the moment after this many moves.
    Jump(u64),
    Follow(TokenQuery),
}

#[derive(Default)]
pub struct Traces {
    view: View,
    window: ThrottledQuery<Option<u64>, TraceWindow>,
    rows: rows::Rows,
    gantt: gantt::GanttView,
    token: token::TokenView,
    causal: causal::CausalView,
}

impl Traces {
    /// Drops all that refers to the old model.
    pub fn forget(&mut self) {
        *self = Self { view: self.view, ..Self::default() };
    }

    /// The elements that the view shown in this frame highlights on the canvas.
    pub fn highlights(&mut self, model: &Model, open: InstanceIx) -> Vec<(Element, Emphasis)> {
        self.token.highlights(model, open)
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        net: &Net,
        player: Option<&mut Player>,
        app: &mut AppContext,
    ) {
        let (menu, body) = ui.max_rect().split_left_right_at_x(ui.max_rect().left() + MENU_WIDTH);
        self.menu(&mut ui.new_child(UiBuilder::new().max_rect(menu.shrink(6.0))));
        ui.painter().vline(menu.right(), menu.y_range(), Stroke::new(1.0, colours(ui).border));
        let ui = &mut ui.new_child(UiBuilder::new().max_rect(body.shrink2(vec2(8.0, 0.0))));
        let Some(player) = player else {
            return placeholder(ui, "There is no trace until the net can run.");
        };
        let model = Arc::clone(player.model());
        let wording = Describer { model: &model, net };
        let request = match self.view {
            View::Table | View::Notation => self
                .around(ui, player, self.rows.anchor())
                .and_then(|stretch| self.rows.show(ui, wording, player, &stretch, self.view, app)),
            View::Gantt => self
                .around(ui, player, self.gantt.anchor())
                .and_then(|stretch| self.gantt.show(ui, wording, player, &stretch, app)),
            View::Token => self.token.show(ui, wording, player),
            View::Causal => self.causal.show(ui, wording, player),
        };
        match request {
            Some(TraceAction::Jump(moves)) => player.seek(Point::Move(moves)),
            Some(TraceAction::Follow(sought)) => {
                self.token.follow(sought);
                self.view = View::Token;
            }
            None => return,
        }
        ui.ctx().request_repaint();
    }

    fn menu(&mut self, ui: &mut Ui) {
        ui.spacing_mut().item_spacing.y = 2.0;
        for (view, name) in VIEWS {
            let button = egui::Button::selectable(self.view == view, (name, egui::Atom::grow()));
            if ui.add_sized(vec2(ui.available_width(), size::CONTROL), button).clicked() {
                self.view = view;
            }
        }
    }

    /// The window of the trace around a move, or around the present.
    fn around(
        &mut self,
        ui: &Ui,
        player: &mut Player,
        anchor: Option<u64>,
    ) -> Option<Arc<TraceWindow>> {
        let anchor = anchor.map(|moves| moves / STRIDE * STRIDE);
        self.window.ask(ui, player, anchor, move |run| {
            let centre = anchor.unwrap_or(run.moves()).min(run.length());
            run.trace_window(centre.saturating_sub(REACH)..centre + REACH)
        });
        self.window.latest()
    }
}

/// A query that is sent only now and then while the run is fast-forwarding.
pub struct ThrottledQuery<Key, Answer> {
    query: RunQuery<Key, Arc<Answer>>,
    asked_at: f64,
}

impl<Key, Answer> Default for ThrottledQuery<Key, Answer> {
    fn default() -> Self {
        Self { query: RunQuery::default(), asked_at: f64::NEG_INFINITY }
    }
}

impl<Key: PartialEq, Answer: Send + Sync + 'static> ThrottledQuery<Key, Answer> {
    /// The answer about the moment on the screen.
    pub fn ask(
        &mut self,
        ui: &Ui,
        player: &mut Player,
        key: Key,
        compute: impl FnOnce(&mut Run) -> Answer + Send + 'static,
    ) -> Option<Arc<Answer>> {
        let now = ui.input(|input| input.time);
        if !player.is_fast_forwarding() || now - self.asked_at >= THROTTLE_SECONDS {
            self.asked_at = now;
            self.query.ask(player, key, |run| Arc::new(compute(run)));
        }
        self.query.on_screen(player).cloned()
    }

    /// The latest answer, for a view that greys out what is still to come. Call it after
    /// [`Self::ask`].
    pub fn latest(&self) -> Option<Arc<Answer>> {
        self.query.latest().cloned()
    }
}

/// The number of moves up to the state on the screen.
fn present(player: &Player) -> u64 {
    player.state().map_or(0, |state| state.moves)
}

/// The strip at the top of a view, filled from the right, and the space below it.
fn header(ui: &mut Ui) -> (Ui, Rect) {
    let (strip, rest) = ui.max_rect().split_top_bottom_at_y(ui.max_rect().top() + HEADER);
    let mut strip =
        ui.new_child(UiBuilder::new().max_rect(strip).layout(Layout::right_to_left(Align::Center)));
    strip.spacing_mut().interact_size.y = LINE;
    strip.spacing_mut().button_padding.y = 2.0;
    (strip, rest)
}

/// Writes a caption in what is left of a header.
fn caption(strip: &mut Ui, text: &str) {
    let text = egui::RichText::new(text).color(colours(strip).muted);
    strip.with_layout(Layout::left_to_right(Align::Center), |ui| {
        ui.add(egui::Label::new(text).truncate())
    });
}

/// Fills an empty view with a message.
fn placeholder(ui: &mut Ui, text: &str) {
    let room = UiBuilder::new().max_rect(ui.max_rect());
    ui.new_child(room).centered_and_justified(|ui| ui.weak(text));
}

const NOTHING_YET: &str = "Nothing has fired yet. Fire a transition, or play the net.";

/// One line of text that ends in an ellipsis if it is too wide.
fn fitted(ui: &Ui, text: &str, font: FontId, ink: Color32, width: f32) -> Arc<Galley> {
    let mut job = LayoutJob::simple_singleline(text.into(), font, ink);
    job.wrap = TextWrapping::truncate_at_width(width.max(0.0));
    ui.painter().layout_job(job)
}

/// Writes at the left of a cell, and returns the space taken.
fn write(ui: &Ui, cell: Rect, text: &str, font: FontId, ink: Color32) -> Rect {
    let galley = fitted(ui, text, font, ink, cell.width() - 8.0);
    let rect = Align2::LEFT_CENTER.anchor_size(cell.left_center() + vec2(4.0, 0.0), galley.size());
    ui.painter().galley(rect.min, galley, ink);
    rect
}

/// A line of a list that can be clicked.
fn line(
    ui: &Ui,
    rect: Rect,
    key: impl std::hash::Hash + std::fmt::Debug,
    name: &str,
    chosen: bool,
) -> egui::Response {
    let response = ui.interact(rect, ui.make_persistent_id(key), egui::Sense::click());
    response.widget_info(|| egui::WidgetInfo::selected(egui::Role::Button, true, chosen, name));
    if chosen || response.contains_pointer() {
        let fill = if chosen { colours(ui).accent_wash } else { colours(ui).field };
        ui.painter().rect_filled(rect, size::RADIUS, fill);
    }
    widgets::focus_ring(ui, &response);
    response
}

fn body_font() -> FontId {
    theme::regular(TEXT)
}
