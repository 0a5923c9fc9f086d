//! Compare semantics: two canvases and one clock, in place of the usual panels.

mod controls;
mod plot;
mod sides;

use egui::{CentralPanel, Context, Key, Modifiers, Ui};

use super::Play;
use crate::app::context::{AppContext, Keyboard};
use crate::drawing::Geometry;
use crate::editor::Editor;
use crate::net::PageId;
use crate::playback::{Comparison, Question, Reading, trail_to};
use crate::task::Task;

/// Wall seconds from one instant to the next while playing.
const INSTANT_SECONDS: f64 = 0.9;
const LONGEST_FRAME_SECONDS: f32 = 0.25;

pub struct Compare {
    question: Question,
    /// The question last put, and the revision of the document that it was about.
    asked: Option<(Question, u64)>,
    pending: Option<Task<Result<Comparison, String>>>,
    outcome: Option<Result<Comparison, String>>,
    /// Of each side, since their labels differ.
    geometry: Option<(PageId, [Geometry; 2])>,
    clock: f64,
    playing: bool,
}

/// What the user asks of the shared clock.
#[derive(Clone, Copy)]
enum Move {
    Start,
    Back,
    PlayOrPause,
    Forwards,
    To(f64),
    Parting,
}

impl Compare {
    pub fn new(seed: u64) -> Self {
        Self {
            question: Question { readings: [Reading::Hold, Reading::Race], scope: None, seed },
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
        let wanted = Some((self.question, editor.document().revision()));
        if std::mem::replace(&mut self.asked, wanted) != wanted {
            let (net, question) = (editor.net().clone(), self.question);
            self.pending = Some(Task::spawn(crate::app::widgets::waker(ctx), move |progress| {
                Comparison::new(&net, question, progress)
            }));
            (self.outcome, self.geometry, self.clock, self.playing) = (None, None, 0.0, false);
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
        let Some(next) = comparison.instant_after(self.clock) else { return self.playing = false };
        let gap = next - comparison.instant_before(next).unwrap_or_default();
        let seconds = f64::from(ctx.input(|input| input.stable_dt).min(LONGEST_FRAME_SECONDS));
        let had_parted = comparison.has_parted(self.clock);
        self.clock = next.min(self.clock + gap * seconds / INSTANT_SECONDS);
        // The parting is what the audience is waiting for.
        self.playing = had_parted == comparison.has_parted(self.clock);
    }

    fn make(&mut self, wish: Move, editor: &mut Editor) {
        let Some(comparison) = self.comparison() else { return };
        let clock = match wish {
            Move::PlayOrPause => return self.playing ^= true,
            Move::Start => Some(0.0),
            Move::Back => comparison.instant_before(self.clock),
            Move::Forwards => comparison.instant_after(self.clock),
            Move::To(time) => Some(time.clamp(0.0, comparison.end())),
            Move::Parting => {
                let model = &comparison.sides[0].model;
                if let Some(t) = plot::culprit(comparison) {
                    editor.open_trail(trail_to(model, model.transitions[t].instance));
                }
                comparison.parting.as_ref().map(|parting| parting.time)
            }
        };
        (self.clock, self.playing) = (clock.unwrap_or(self.clock), false);
    }
}

impl Play {
    pub fn is_comparing(&self) -> bool {
        self.comparing.is_some()
    }

    /// The transport's keys drive the comparison while it is showing.
    pub fn compare_keys(&mut self, ctx: &Context, keyboard: Keyboard, editor: &mut Editor) {
        let Some(compare) = self.comparing.as_mut().filter(|_| keyboard == Keyboard::Free) else {
            return;
        };
        let pressed = |key| ctx.input_mut(|input| input.consume_key(Modifiers::NONE, key));
        let keys: [(&[Key], Move); 5] = [
            (&[Key::Home], Move::Start),
            (&[Key::ArrowLeft, Key::PageUp], Move::Back),
            (&[Key::Space], Move::PlayOrPause),
            (&[Key::S, Key::ArrowRight, Key::PageDown], Move::Forwards),
            (&[Key::Enter], Move::Parting),
        ];
        for (_, wish) in keys.iter().filter(|(keys, _)| keys.iter().any(|&key| pressed(key))) {
            compare.make(*wish, editor);
        }
        if pressed(Key::Escape) {
            self.comparing = None;
        }
    }

    /// Fills `ui`, and gives the hint.
    pub fn compare(&mut self, ui: &mut Ui, editor: &mut Editor, app: &mut AppContext) -> &str {
        let Some(compare) = &mut self.comparing else { return "" };
        compare.question.seed = self.game.seed;
        compare.update(ui.ctx(), editor);
        let before = compare.question;
        let wishes = [
            controls::verdict(ui, compare, app),
            plot::show(ui, compare, app),
            controls::transport(ui, compare, editor.net(), &mut self.game.seed),
        ];
        crate::app::context::breadcrumbs::show(ui, editor, app);
        CentralPanel::no_frame().show(ui, |ui| sides::show(ui, compare, editor));
        if wishes.iter().any(Option::is_some)
            || (before, before.seed) != (compare.question, self.game.seed)
        {
            ui.ctx().request_repaint();
        }
        wishes.into_iter().flatten().for_each(|wish| compare.make(wish, editor));
        "The arrow keys step, Space plays and Enter goes to the parting. Your net is not changed."
    }
}
