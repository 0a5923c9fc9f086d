//! The dialog that exports a run as slides. A background task replays the run and writes them.

use std::sync::Arc;

use egui::{Context, Ui, vec2};

use super::ExportResult;
use crate::app::context::export::Export;
use crate::app::context::game::{Game, ReplaySpec};
use crate::app::context::{AppContext, Checker};
use crate::app::theme::size;
use crate::app::widgets::{self, dialog, dialog_buttons};
use crate::editor::Editor;
use crate::engine::{InstanceIx, Limits, Simulation};
use crate::formats::slides::Medium;
use crate::net::Severity;
use crate::playback::{
    DEFAULT_SLIDE_STEPS, MAX_SLIDE_STEPS, RunExcerpt, open_instance, storyboard,
};
use crate::task::{Progress, Task};
use crate::text::counted;

#[derive(Default)]
pub struct SlideExporter {
    medium: Medium,
    /// The first and last step to show, once the user has changed either.
    chosen: Option<[u64; 2]>,
    pending: Option<Task<ExportResult>>,
    error: Option<String>,
    /// Whether a field had the focus in the last frame. The Enter that leaves it must not export.
    was_typing: bool,
}

impl SlideExporter {
    /// Resets everything but the medium.
    pub fn reset(&mut self) {
        *self = Self { medium: self.medium, ..Self::default() };
    }

    /// Returns whether the dialog stays open.
    pub fn show(
        &mut self,
        ui: &Ui,
        editor: &Editor,
        checker: &Checker,
        game: &Game,
        app: &mut AppContext,
    ) -> bool {
        if self.poll(app) {
            return false;
        }
        let replay = if checker.is_current() { game.replay_spec(checker.checked()) } else { None };
        let modal = dialog(ui, "Export the run as slides", 460.0, |ui| {
            let excerpt = ui.add_enabled_ui(self.pending.is_none(), |ui| {
                self.choose_medium(ui);
                replay.as_ref().map(|replay| self.choose_excerpt(ui, replay, editor))
            });
            let ready = excerpt.inner.zip(replay.as_ref()).filter(|_| self.pending.is_none());
            if replay.is_none() && checker.is_current() {
                let message = "The net has errors, so it cannot run";
                let help = Some("The Problems tab lists them");
                widgets::problem_message(ui, Severity::Error, message, help);
            } else if self.pending.is_some() {
                widgets::help(ui, "Making the slides…");
            } else if let Some(error) = &self.error {
                widgets::problem_message(ui, Severity::Error, error, None);
            }
            dialog_buttons(ui, |ui| {
                let enter = widgets::default_button_pressed(ui) && !self.was_typing;
                self.was_typing = ui.memory(|memory| memory.focused().is_some());
                let export =
                    ui.add_enabled_ui(ready.is_some(), |ui| widgets::primary_button(ui, "Export"));
                if let Some((excerpt, replay)) = ready
                    && (export.inner.clicked() || enter)
                {
                    self.pending = Some(start(ui.ctx(), editor, replay, excerpt, self.medium));
                    ui.ctx().request_repaint();
                }
                ui.button("Cancel").clicked()
            })
        });
        if modal.should_close() || modal.inner {
            self.pending = None;
            return false;
        }
        true
    }

    fn choose_medium(&mut self, ui: &mut Ui) {
        let (_, rect) = ui.allocate_space(vec2(ui.available_width(), size::CONTROL));
        let chosen = Medium::ALL.iter().position(|medium| *medium == self.medium).unwrap_or(0);
        if let Some(index) = widgets::segmented(ui, rect, &Medium::ALL.map(Medium::name), chosen) {
            (self.medium, self.error) = (Medium::ALL[index], None);
        }
        widgets::help(ui, self.medium.purpose());
        ui.add_space(8.0);
    }

    fn choose_excerpt(&mut self, ui: &mut Ui, replay: &ReplaySpec, editor: &Editor) -> RunExcerpt {
        let field = |ui: &mut Ui, name: &str, value: &mut u64, max: u64| {
            widgets::label(ui, name);
            widgets::stepper(ui, name, value, 1..=max);
        };
        let excerpt = if let Some((branch, present)) = &replay.played {
            let length = branch.end.steps;
            let steps = counted(length, "step");
            ui.label(format!("The run has {steps}. The slides show them as they were played."));
            let end = if *present == 0 { length } else { *present };
            let shown = self.chosen.unwrap_or([end.saturating_sub(MAX_SLIDE_STEPS) + 1, end]);
            let [mut first, mut last] = shown;
            ui.columns_const(|[left, right]| {
                field(left, "First step", &mut first, length);
                field(right, "Last step", &mut last, length);
            });
            // The other end moves as far as needed to keep the range valid.
            if first != shown[0] {
                self.chosen = Some([first, last.clamp(first, first + MAX_SLIDE_STEPS - 1)]);
            } else if last != shown[1] {
                self.chosen =
                    Some([first.clamp(last.saturating_sub(MAX_SLIDE_STEPS) + 1, last), last]);
            }
            if length > MAX_SLIDE_STEPS {
                widgets::help(ui, &format!("Slides show at most {MAX_SLIDE_STEPS} steps."));
            }
            let [first, last] = self.chosen.unwrap_or(shown);
            RunExcerpt::Played(branch.clone(), first - 1..=last)
        } else {
            ui.label("Nothing has been played yet, so the net will play by itself.");
            let [_, mut steps] = self.chosen.unwrap_or([1, DEFAULT_SLIDE_STEPS]);
            ui.columns_const(|[left, _]| field(left, "Steps to play", &mut steps, MAX_SLIDE_STEPS));
            self.chosen = Some([1, steps]);
            widgets::help(ui, "To choose the firings yourself, click them in Play mode first.");
            RunExcerpt::Simulated(Limits { steps: Some(steps), until: None })
        };
        if replay.model.instances.len() > 1 {
            let prefix = &replay.model.instances[shown_instance(replay, editor)].prefix;
            let page = match prefix.strip_suffix('.') {
                Some(path) => format!("The slides show the open instance, {path}."),
                None => "The slides show the top page. Open an instance to show its page.".into(),
            };
            widgets::help(ui, &page);
        }
        excerpt
    }

    /// Requests a save dialog if the slides are ready, and returns whether it did.
    fn poll(&mut self, app: &mut AppContext) -> bool {
        let Some(result) = Task::poll_slot(&mut self.pending) else { return false };
        match result.unwrap_or(Err("The slides could not be made".into())) {
            Err(error) => self.error = Some(error),
            Ok((bytes, omissions)) => {
                omissions.iter().for_each(|omission| app.notices.inform(omission.to_string()));
                let extension = self.medium.extension();
                app.export(Export::new("slides".into(), extension, move || Ok(bytes.clone())));
                return true;
            }
        }
        false
    }
}

fn shown_instance(replay: &ReplaySpec, editor: &Editor) -> InstanceIx {
    open_instance(&replay.model, editor).unwrap_or(InstanceIx::TOP)
}

fn start(
    ctx: &Context,
    editor: &Editor,
    replay: &ReplaySpec,
    excerpt: RunExcerpt,
    medium: Medium,
) -> Task<ExportResult> {
    let (net, instance) = (editor.net().clone(), shown_instance(replay, editor));
    let (model, seed) = (Arc::clone(&replay.model), replay.seed);
    let write = move |progress: &Progress| -> Result<_, Box<dyn std::error::Error>> {
        let slides = storyboard(&net, Simulation::new(model, seed)?, instance, &excerpt)?;
        Ok(medium.write(&slides, progress)?)
    };
    Task::spawn(widgets::waker(ctx), move |progress| write(progress).map_err(|e| e.to_string()))
}
