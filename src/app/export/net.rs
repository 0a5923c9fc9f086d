//! The dialog that exports the net. What a format would lose is shown before a file is chosen.

use egui::{Button, Context, Key, Modifiers, ScrollArea, Sense, Stroke, StrokeKind, Ui, vec2};

use crate::app::context::export::Export;
use crate::app::context::{AppContext, Checked, initial_marking};
use crate::app::theme::{colours, size};
use crate::app::widgets::{self, Camera, paint};
use crate::app::widgets::{dialog, dialog_buttons};
use crate::drawing::{Geometry, Overlay, Picture, Role};
use crate::editor::Editor;
use crate::formats::Omission;
use crate::formats::export::{WRITERS, Writer};
use crate::net::{Net, PageId, Severity};
use crate::task::Task;

const LIST_WIDTH: f32 = 200.0;
const TALLEST: f32 = 400.0;
/// Of the dialog's title, buttons and margins.
const TRIM: f32 = 150.0;

/// What is being exported.
pub struct Source<'a> {
    pub editor: &'a Editor,
    pub checked: &'a Checked,
    /// The state of the run, if the net is being played.
    pub marking: Option<Overlay>,
}

/// It keeps its choices from one export to the next.
#[derive(Default)]
pub struct Exporter {
    /// Into [`WRITERS`].
    chosen: usize,
    /// These two matter only while the net is played.
    initial: bool,
    hides_enabling: bool,
    draft: Option<Draft>,
}

/// The file as it would be. It is written on a thread, since a large net takes time.
struct Draft {
    writer: usize,
    overlay: Overlay,
    geometry: Geometry,
    pending: Task<Outcome>,
    /// Whether `pending` has been cancelled, because another format has been chosen.
    is_cancelled: bool,
    outcome: Option<Outcome>,
}

type Outcome = Result<(Vec<u8>, Vec<Omission>), String>;

#[derive(Clone, Copy)]
enum Answer {
    Export,
    Copy,
    Cancel,
}

impl Exporter {
    /// Returns whether the dialog stays open.
    pub fn show(&mut self, ui: &Ui, source: &Source, app: &mut AppContext) -> bool {
        let height = (ui.ctx().content_rect().height() - TRIM).min(TALLEST);
        let modal = dialog(ui, "Export the net", 720.0, |ui| {
            ui.horizontal_top(|ui| {
                ui.vertical(|ui| self.list(ui, height));
                ui.add_space(8.0);
                self.follow(ui.ctx(), source);
                ui.vertical(|ui| self.details(ui, source, height));
            });
            dialog_buttons(ui, |ui| self.answer(ui))
        });
        let Some(answer) = modal.should_close().then_some(Answer::Cancel).or(modal.inner) else {
            return true;
        };
        let Some(Ok((bytes, _))) = self.draft.take().and_then(|draft| draft.outcome) else {
            return false;
        };
        let writer = &WRITERS[self.chosen];
        match answer {
            Answer::Export => {
                let title = match module_name(source).filter(|_| writer.is_figure()) {
                    Some(module) => module.into(),
                    None if writer.unfolds() => "unfolded".into(),
                    None => String::new(),
                };
                let extension = writer.extensions[0];
                app.export(Export::new(title, extension, move || Ok(bytes.clone())));
            }
            Answer::Copy => {
                ui.ctx().copy_text(String::from_utf8_lossy(&bytes).into_owned());
                app.notices.inform(format!("Copied as {}", writer.name));
            }
            Answer::Cancel => {}
        }
        false
    }

    fn list(&mut self, ui: &mut Ui, height: f32) {
        ui.set_width(LIST_WIDTH);
        ui.spacing_mut().item_spacing.y = 0.0;
        let pressed = |key| ui.input_mut(|input| input.count_and_consume_key(Modifiers::NONE, key));
        let (up, down) = (pressed(Key::ArrowUp), pressed(Key::ArrowDown));
        self.chosen = (self.chosen + down).saturating_sub(up).min(WRITERS.len() - 1);
        ScrollArea::vertical().id_salt("formats").max_height(height).show(ui, |ui| {
            for (title, figures) in [("As a figure", true), ("For another program", false)] {
                widgets::label(ui, title);
                ui.add_space(4.0);
                for (index, writer) in
                    WRITERS.iter().enumerate().filter(|(_, w)| w.is_figure() == figures)
                {
                    let (note, chosen) =
                        (format!(".{}", writer.extensions[0]), index == self.chosen);
                    let row = widgets::row_button(ui, None, writer.name, &note, chosen);
                    if chosen && up + down > 0 {
                        row.scroll_to_me(None);
                    }
                    if row.clicked() {
                        self.chosen = index;
                        ui.ctx().request_repaint();
                    }
                }
                ui.add_space(6.0);
            }
        });
    }

    /// Keeps the draft in step with the choices, and with a run that is still coming to rest.
    fn follow(&mut self, ctx: &Context, source: &Source) {
        let overlay = self.overlay(source);
        let (net, page) = (source.editor.net(), source.editor.page_id());
        let writer = self.chosen;
        let draft = self.draft.get_or_insert_with(|| Draft {
            writer,
            pending: start(ctx, &WRITERS[writer], net, page, &overlay),
            overlay: overlay.clone(),
            geometry: Geometry::new(net, page),
            is_cancelled: false,
            outcome: None,
        });
        if draft.writer != writer {
            draft.pending.cancel();
            draft.writer = writer;
            draft.is_cancelled = true;
            draft.outcome = None;
        }
        if let Some(result) = draft.pending.poll() {
            draft.outcome = Some(result.unwrap_or(Err("The file could not be made.".into())));
        }
        // The next draft waits for the last one to end, so that threads do not pile up.
        if draft.pending.is_finished() && (draft.is_cancelled || draft.overlay != overlay) {
            draft.pending = start(ctx, &WRITERS[writer], net, page, &overlay);
            draft.overlay = overlay;
            draft.is_cancelled = false;
            draft.outcome = None;
        }
    }

    fn overlay(&self, source: &Source) -> Overlay {
        let editor = source.editor;
        let mut overlay = (source.marking.clone().filter(|_| !self.initial))
            .or_else(|| initial_marking(editor, source.checked))
            .unwrap_or_else(|| Overlay::initial(editor.page()));
        if self.hides_enabling {
            overlay.enabled_instances.clear();
            overlay.transitions.values_mut().for_each(|activity| activity.enabled = false);
        }
        overlay
    }

    fn details(&mut self, ui: &mut Ui, source: &Source, height: f32) {
        ui.set_height(height);
        let writer = &WRITERS[self.chosen];
        let area = ScrollArea::vertical().id_salt("details").max_height(height);
        area.auto_shrink(false).show(ui, |ui| {
            ui.add_space(4.0);
            ui.label(writer.purpose);
            if writer.is_figure() {
                self.draft.iter().for_each(|draft| draft.preview(ui, height * 0.58));
                if source.marking.is_some() {
                    self.marking_choices(ui);
                }
            }
            widgets::help(ui, &scope(writer, source));
            match self.draft.as_ref().and_then(|draft| draft.outcome.as_ref()) {
                None => widgets::help(ui, "Preparing the file…"),
                Some(Err(error)) => widgets::problem_message(ui, Severity::Error, error, None),
                Some(Ok((_, losses))) => {
                    if losses.is_empty() && !writer.is_figure() {
                        ui.label("Nothing is lost.");
                    }
                    for loss in losses {
                        widgets::problem_message(ui, Severity::Warning, &loss.to_string(), None);
                    }
                }
            }
        });
    }

    fn marking_choices(&mut self, ui: &mut Ui) {
        ui.horizontal_wrapped(|ui| {
            let (_, rect) = ui.allocate_space(vec2(260.0, size::CONTROL));
            let names = ["Current marking", "Initial marking"];
            if let Some(index) = widgets::segmented(ui, rect, &names, self.initial.into()) {
                self.initial = index == 1;
            }
            if !self.initial {
                let mut shows = !self.hides_enabling;
                widgets::checkbox(ui, &mut shows, "Show what is enabled");
                self.hides_enabling = !shows;
            }
        });
    }

    fn answer(&self, ui: &mut Ui) -> Option<Answer> {
        let ready = self.draft.as_ref().and_then(|draft| draft.outcome.as_ref()?.as_ref().ok());
        let enter = ui.memory(|memory| memory.focused().is_none())
            && ui.input(|input| input.key_pressed(Key::Enter));
        let export = ui.add_enabled_ui(ready.is_some(), |ui| widgets::primary_button(ui, "Export"));
        let export =
            (export.inner.clicked() || (enter && ready.is_some())).then_some(Answer::Export);
        let cancel = ui.button("Cancel").clicked().then_some(Answer::Cancel);
        // This is quick for PNG and PDF files, which fail within their first bytes.
        let is_text = ready.is_some_and(|(bytes, _)| str::from_utf8(bytes).is_ok());
        let copy = ui.add_enabled(is_text, Button::new("Copy as text")).clicked();
        export.or(cancel).or(copy.then_some(Answer::Copy))
    }
}

impl Draft {
    fn preview(&self, ui: &mut Ui, height: f32) {
        let (room, _) = ui.allocate_exact_size(vec2(ui.available_width(), height), Sense::hover());
        let (paper, edge) = (paint::colour(ui, Role::Paper), Stroke::new(1.0, colours(ui).border));
        ui.painter().rect(room, size::RADIUS, paper, edge, StrokeKind::Inside);
        if let Some(bounds) = self.geometry.bounds() {
            let camera = Camera::showing(bounds.grown(12.0), room.shrink(4.0), 1.0);
            paint::picture(
                ui,
                &camera,
                &Picture::new(&self.geometry, &self.overlay, camera.view()),
            );
        }
    }
}

fn start(
    ctx: &Context,
    writer: &'static Writer,
    net: &Net,
    page: PageId,
    overlay: &Overlay,
) -> Task<Outcome> {
    let (net, overlay) = (net.clone(), overlay.clone());
    Task::spawn(widgets::waker(ctx), move |progress| {
        writer.write(&net, page, Some(overlay), progress).map_err(|error| error.to_string())
    })
}

fn module_name<'a>(source: &Source<'a>) -> Option<&'a str> {
    let PageId::Module(id) = source.editor.page_id() else { return None };
    source.editor.net().modules.get(&id).map(|module| module.name.as_str())
}

/// How much of the net goes into the file.
fn scope(writer: &Writer, source: &Source) -> String {
    match (writer.is_figure(), module_name(source)) {
        (false, _) => "The whole net, with its initial marking.".into(),
        (true, Some(module)) => format!("The open page: the module {module}."),
        (true, None) if source.editor.net().modules.is_empty() => {
            "The drawing, on white paper.".into()
        }
        (true, None) => "The top page. Open a module to export its page.".into(),
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc::channel;

    use super::*;

    #[test]
    fn choosing_other_formats_cancels_the_draft_and_starts_only_the_last() {
        let ctx = Context::default();
        let editor = Editor::new(crate::examples::ALL[0].net());
        let source = Source { editor: &editor, checked: &Checked::default(), marking: None };
        let mut exporter = Exporter::default();
        exporter.follow(&ctx, &source);
        let (release, held) = channel::<()>();
        let (report, was_cancelled) = channel();
        exporter.draft.as_mut().unwrap().pending = Task::spawn(
            || {},
            move |progress| {
                held.recv().ok();
                report.send(progress.is_cancelled()).unwrap();
                Ok((b"stale".to_vec(), Vec::new()))
            },
        );
        for chosen in 1..WRITERS.len() {
            exporter.chosen = chosen;
            exporter.follow(&ctx, &source);
            assert!(exporter.draft.as_ref().unwrap().is_cancelled, "another thread was started");
        }
        drop(release);
        assert!(was_cancelled.recv().unwrap());
        while exporter.draft.as_ref().unwrap().outcome.is_none() {
            std::thread::yield_now();
            exporter.follow(&ctx, &source);
        }
        let (bytes, _) = exporter.draft.unwrap().outcome.unwrap().unwrap();
        assert_eq!(bytes, crate::formats::to_ron(editor.net()).into_bytes());
    }
}
