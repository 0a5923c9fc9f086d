//! The view that compares two semantics, with two canvases and one clock in place of the usual
//! panels.

mod controls;
mod plot;
mod sides;

use egui::{CentralPanel, Context, Key, Modifiers, Ui};

use super::Play;
use crate::app::context::{AppContext, Keyboard};
use crate::drawing::Geometry;
use crate::editor::Editor;
use crate::net::PageId;
use crate::playback::{Comparison, ComparisonSpec, Semantics, trail_to};
use crate::task::Task;

/// Wall seconds from one instant to the next while playing.
const INSTANT_SECONDS: f64 = 0.9;
const LONGEST_FRAME_SECONDS: f32 = 0.25;

pub struct Compare {
    spec: ComparisonSpec,
    /// The last comparison requested, and the revision of the document that it was about.
    asked: Option<(ComparisonSpec, u64)>,
    pending: Option<Task<Result<Comparison, String>>>,
    outcome: Option<Result<Comparison, String>>,
    /// The geometry of the open page for each side, since their labels differ.
    geometry: Option<(PageId, [Geometry; 2])>,
    clock: f64,
    playing: bool,
}

/// What the user asks of the shared clock.
#[derive(Clone, Copy)]
enum ClockAction {
    Start,
    Back,
    PlayOrPause,
    Forwards,
    To(f64),
    Divergence,
}

impl Compare {
    pub fn new(seed: u64) -> Self {
        Self {
            spec: ComparisonSpec {
                semantics: [Semantics::Hold, Semantics::Race],
                scope: None,
                seed,
            },
            asked: None,
            pending: None,
            outcome: None,
            geometry: None,
            clock: 0.0,
            playing: false,
        }
    }

    fn comparison(&self) -> Option<&Comparison> {
        self.outcome.as_ref()?.as_ref().ok()
    }

    fn update(&mut self, ctx: &Context, editor: &Editor) {
        let wanted = Some((self.spec, editor.document().revision()));
        if self.asked != wanted {
            self.asked = wanted;
            let net = editor.net().clone();
            let spec = self.spec;
            self.pending = Some(Task::spawn(crate::app::widgets::waker(ctx), move |progress| {
                Comparison::new(&net, spec, progress)
            }));
            self.outcome = None;
            self.geometry = None;
            self.clock = 0.0;
            self.playing = false;
        }
        if let Some(outcome) = Task::poll_slot(&mut self.pending) {
            let crashed = "Tokenplay failed while comparing. Your drawing is safe.";
            self.outcome = Some(outcome.unwrap_or(Err(crashed.into())));
        }
        let Some(Ok(comparison)) = &self.outcome else { return };
        let page = editor.page_id();
        if self.geometry.as_ref().is_none_or(|(drawn, _)| *drawn != page) {
            let both = comparison.sides.each_ref().map(|side| Geometry::new(&side.net, page));
            self.geometry = Some((page, both));
        }
        if !self.playing {
            return;
        }
        ctx.request_repaint();
        let Some(next) = comparison.instant_after(self.clock) else {
            self.playing = false;
            return;
        };
        let gap = next - comparison.instant_before(next).unwrap_or_default();
        let seconds = f64::from(ctx.input(|input| input.stable_dt).min(LONGEST_FRAME_SECONDS));
        let had_diverged = comparison.has_diverged(self.clock);
        self.clock = next.min(self.clock + gap * seconds / INSTANT_SECONDS);
        // Playing stops at the divergence, which is what the audience is waiting for.
        self.playing = had_diverged == comparison.has_diverged(self.clock);
    }

    fn apply(&mut self, request: ClockAction, editor: &mut Editor) {
        let Some(comparison) = self.comparison() else { return };
        let clock = match request {
            ClockAction::PlayOrPause => {
                self.playing = !self.playing;
                return;
            }
            ClockAction::Start => Some(0.0),
            ClockAction::Back => comparison.instant_before(self.clock),
            ClockAction::Forwards => comparison.instant_after(self.clock),
            ClockAction::To(time) => Some(time.clamp(0.0, comparison.end())),
            ClockAction::Divergence => {
                let model = &comparison.sides[0].model;
                if let Some(t) = plot::diverging_transition(comparison) {
                    editor.open_trail(trail_to(model, model.transitions[t].instance));
                }
                comparison.divergence.as_ref().map(|divergence| divergence.time)
            }
        };
        self.clock = clock.unwrap_or(self.clock);
        self.playing = false;
    }
}

impl Play {
    pub fn is_comparing(&self) -> bool {
        self.comparing.is_some()
    }

    /// Lets the transport's keys drive the comparison while it is showing.
    pub fn compare_keys(&mut self, ctx: &Context, keyboard: Keyboard, editor: &mut Editor) {
        let (Some(compare), Keyboard::Free) = (&mut self.comparing, keyboard) else { return };
        let pressed = |key| ctx.input_mut(|input| input.consume_key(Modifiers::NONE, key));
        let keys: [(&[Key], ClockAction); 5] = [
            (&[Key::Home], ClockAction::Start),
            (&[Key::ArrowLeft, Key::PageUp], ClockAction::Back),
            (&[Key::Space], ClockAction::PlayOrPause),
            (&[Key::S, Key::ArrowRight, Key::PageDown], ClockAction::Forwards),
            (&[Key::Enter], ClockAction::Divergence),
        ];
        for (_, request) in keys.iter().filter(|(keys, _)| keys.iter().any(|&key| pressed(key))) {
            compare.apply(*request, editor);
        }
        if pressed(Key::Escape) {
            self.comparing = None;
        }
    }

    /// Fills `ui` with the comparison, and returns the hint.
    pub fn compare(&mut self, ui: &mut Ui, editor: &mut Editor, app: &mut AppContext) -> &str {
        let Some(compare) = &mut self.comparing else { return "" };
        compare.spec.seed = self.game.seed;
        compare.update(ui.ctx(), editor);
        let before = compare.spec;
        let requests = [
            controls::verdict(ui, compare, app),
            plot::show(ui, compare, app),
            controls::transport(ui, compare, editor.net(), &mut self.game.seed),
        ];
        crate::app::context::breadcrumbs::show(ui, editor, app);
        CentralPanel::no_frame().show(ui, |ui| sides::show(ui, compare, editor));
        if requests.iter().any(Option::is_some)
            || (before, before.seed) != (compare.spec, self.game.seed)
        {
            ui.ctx().request_repaint();
        }
        requests.into_iter().flatten().for_each(|request| compare.apply(request, editor));
        "The arrow keys step, Space plays and Enter goes to the parting. Your net is not changed."
    }
}
