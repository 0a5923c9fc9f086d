//! The dialog that exports a run as slides. A thread of its own plays the run again and writes them.

use std::sync::Arc;

use egui::{Context, Key, Ui, vec2};

use crate::app::context::export::Export;
use crate::app::context::{AppContext, Checker};

use crate::app::context::game::{Game, ReplaySpec};
use crate::app::theme::size;
use crate::app::widgets;
use crate::app::widgets::{dialog, dialog_buttons};
use crate::editor::Editor;
use crate::engine::{InstanceIx, Limits, Simulation};
use crate::formats::Omission;
use crate::formats::slides::Medium;
use crate::net::Severity;
use crate::playback::{
    DEFAULT_SLIDE_STEPS, MAX_SLIDE_STEPS, RunExcerpt, open_instance, storyboard,
};
use crate::task::{Progress, Task};
use crate::text::counted;

type Outcome = Result<(Vec<u8>, Vec<Omission>), String>;

#[derive(Default)]
pub struct SlideExporter {
    medium: Medium,
    /// The first and last step to show, once the user has changed either.
    chosen: Option<[u64; 2]>,
    pending: Option<Task<Outcome>>,
    error: Option<String>,
    /// The Enter that ends the typing of a number must not export too.
    was_typing: bool,
}

impl SlideExporter {
    /// Forgets everything but the medium.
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
        if self.collect(app) {
            return false;
        }
        let reel = if checker.is_current() { game.replay_spec(checker.checked()) } else { None };
        let modal = dialog(ui, "Export the run as slides", 460.0, |ui| {
            let passage = ui.add_enabled_ui(self.pending.is_none(), |ui| {
                self.choose_medium(ui);
                reel.as_ref().map(|reel| self.choose_passage(ui, reel, editor))
            });
            let ready = passage.inner.zip(reel.as_ref()).filter(|_| self.pending.is_none());
            if reel.is_none() && checker.is_current() {
                let cure = Some("The Problems tab lists them");
                widgets::problem_message(
                    ui,
                    Severity::Error,
                    "The net has errors, so it cannot run",
                    cure,
                );
            } else if self.pending.is_some() {
                widgets::help(ui, "Making the slides…");
            } else if let Some(error) = &self.error {
                widgets::problem_message(ui, Severity::Error, error, None);
            }
            dialog_buttons(ui, |ui| {
                let enter = ui.memory(|memory| memory.focused().is_none())
                    && ui.input(|input| input.key_pressed(Key::Enter) && !self.was_typing);
                self.was_typing = ui.memory(|memory| memory.focused().is_some());
                let export =
                    ui.add_enabled_ui(ready.is_some(), |ui| widgets::primary_button(ui, "Export"));
                if let Some((passage, reel)) = ready.filter(|_| export.inner.clicked() || enter) {
                    self.pending = Some(start(ui.ctx(), editor, reel, passage, self.medium));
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

    fn choose_passage(&mut self, ui: &mut Ui, reel: &ReplaySpec, editor: &Editor) -> RunExcerpt {
        let field = |ui: &mut Ui, name: &str, value: &mut u64, most: u64| {
            widgets::label(ui, name);
            widgets::stepper(ui, name, value, 1..=most);
        };
        let passage = if let Some((branch, present)) = &reel.played {
            let length = branch.end.steps;
            ui.label(format!(
                "The run has {}. The slides show them as they were played.",
                counted(length, "step")
            ));
            let end = if *present == 0 { length } else { *present };
            let shown = self.chosen.unwrap_or([end.saturating_sub(MAX_SLIDE_STEPS) + 1, end]);
            let [mut first, mut last] = shown;
            ui.columns_const(|[left, right]| {
                field(left, "First step", &mut first, length);
                field(right, "Last step", &mut last, length);
            });
            // The end that was not touched gives way.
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
        if reel.model.instances.len() > 1 {
            let page = match reel.model.instances[shown_instance(reel, editor)]
                .prefix
                .strip_suffix('.')
            {
                Some(path) => format!("The slides show the open instance, {path}."),
                None => "The slides show the top page. Open an instance to show its page.".into(),
            };
            widgets::help(ui, &page);
        }
        passage
    }

    /// Passes the finished file on, to be given a place. Returns whether it has done so.
    fn collect(&mut self, app: &mut AppContext) -> bool {
        let Some(result) = Task::poll_slot(&mut self.pending) else { return false };
        match result.unwrap_or(Err("The slides could not be made".into())) {
            Err(error) => self.error = Some(error),
            Ok((bytes, losses)) => {
                losses.iter().for_each(|loss| app.notices.inform(loss.to_string()));
                let extension = self.medium.extension();
                app.export(Export::new("slides".into(), extension, move || Ok(bytes.clone())));
                return true;
            }
        }
        false
    }
}

fn shown_instance(reel: &ReplaySpec, editor: &Editor) -> InstanceIx {
    open_instance(&reel.model, editor).unwrap_or(InstanceIx::TOP)
}

fn start(
    ctx: &Context,
    editor: &Editor,
    reel: &ReplaySpec,
    passage: RunExcerpt,
    medium: Medium,
) -> Task<Outcome> {
    let (net, instance) = (editor.net().clone(), shown_instance(reel, editor));
    let (model, seed) = (Arc::clone(&reel.model), reel.seed);
    let write = move |progress: &Progress| -> Result<_, Box<dyn std::error::Error>> {
        Ok(medium.write(
            &storyboard(&net, Simulation::new(model, seed)?, instance, &passage)?,
            progress,
        )?)
    };
    Task::spawn(widgets::waker(ctx), move |progress| {
        write(progress).map_err(|error| error.to_string())
    })
}
