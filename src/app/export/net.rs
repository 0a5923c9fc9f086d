//! The dialog that exports the net. What a format would lose is shown before a file is chosen.

use egui::{Button, Context, Key, Modifiers, ScrollArea, Sense, Stroke, StrokeKind, Ui, vec2};

use super::ExportResult;
use crate::app::context::export::Export;
use crate::app::context::{AppContext, Checked, initial_marking};
use crate::app::theme::{colours, size};
use crate::app::widgets::{self, Camera, dialog, dialog_buttons, paint};
use crate::drawing::{Geometry, Overlay, Picture, Role};
use crate::editor::Editor;
use crate::formats::export::{WRITERS, Writer};
use crate::net::{Net, PageId, Severity};
use crate::task::Task;

const LIST_WIDTH: f32 = 200.0;
const MAX_HEIGHT: f32 = 400.0;
/// The height of the dialog's title, buttons and margins.
const CHROME_HEIGHT: f32 = 150.0;

pub struct Source<'a> {
    pub editor: &'a Editor,
    pub checked: &'a Checked,
    /// The state of the run, if the net is being played.
    pub marking: Option<Overlay>,
}

/// The export dialog, which keeps its choices from one export to the next.
#[derive(Default)]
pub struct Exporter {
    /// An index into [`WRITERS`].
    chosen: usize,
    /// Whether to export the initial marking even though the net is being played.
    uses_initial_marking: bool,
    hides_enabling: bool,
    prepared: Option<PreparedFile>,
}

/// The file for the current choices. It is made in the background, since a large net takes time.
struct PreparedFile {
    writer: usize,
    overlay: Overlay,
    geometry: Geometry,
    pending: Task<ExportResult>,
    /// Whether `pending` has been cancelled, because another format has been chosen.
    is_cancelled: bool,
    result: Option<ExportResult>,
}

#[derive(Clone, Copy)]
enum Answer {
    Export,
    Copy,
    Cancel,
}

impl Exporter {
    /// Returns whether the dialog stays open.
    pub fn show(&mut self, ui: &Ui, source: &Source, app: &mut AppContext) -> bool {
        let height = (ui.ctx().content_rect().height() - CHROME_HEIGHT).min(MAX_HEIGHT);
        let modal = dialog(ui, "Export the net", 720.0, |ui| {
            ui.horizontal_top(|ui| {
                ui.vertical(|ui| self.list(ui, height));
                ui.add_space(8.0);
                self.prepare(ui.ctx(), source);
                ui.vertical(|ui| self.details(ui, source, height));
            });
            dialog_buttons(ui, |ui| self.answer(ui))
        });
        let answer = if modal.should_close() { Some(Answer::Cancel) } else { modal.inner };
        let Some(answer) = answer else { return true };
        let Some(Ok((bytes, _))) = self.prepared.take().and_then(|prepared| prepared.result) else {
            return false;
        };
        let writer = &WRITERS[self.chosen];
        match answer {
            Answer::Export => {
                let title = match module_name(source) {
                    Some(module) if writer.is_figure() => module.into(),
                    _ if writer.unfolds() => "unfolded".into(),
                    _ => String::new(),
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
                let writers = WRITERS.iter().enumerate().filter(|(_, w)| w.is_figure() == figures);
                for (index, writer) in writers {
                    let note = format!(".{}", writer.extensions[0]);
                    let chosen = index == self.chosen;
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

    /// Prepares the file again when the choices change, or the marking of a run that is pausing.
    fn prepare(&mut self, ctx: &Context, source: &Source) {
        let overlay = self.overlay(source);
        let (net, page) = (source.editor.net(), source.editor.page_id());
        let writer = self.chosen;
        let prepared = self.prepared.get_or_insert_with(|| PreparedFile {
            writer,
            pending: start(ctx, &WRITERS[writer], net, page, &overlay),
            overlay: overlay.clone(),
            geometry: Geometry::new(net, page),
            is_cancelled: false,
            result: None,
        });
        if prepared.writer != writer {
            prepared.pending.cancel();
            prepared.writer = writer;
            prepared.is_cancelled = true;
            prepared.result = None;
        }
        if let Some(result) = prepared.pending.poll() {
            prepared.result = Some(result.unwrap_or(Err("The file could not be made.".into())));
        }
        // The next task waits for the last one to end, so that threads do not pile up.
        if prepared.pending.is_finished() && (prepared.is_cancelled || prepared.overlay != overlay)
        {
            prepared.pending = start(ctx, &WRITERS[writer], net, page, &overlay);
            prepared.overlay = overlay;
            prepared.is_cancelled = false;
            prepared.result = None;
        }
    }

    fn overlay(&self, source: &Source) -> Overlay {
        let editor = source.editor;
        let current = if self.uses_initial_marking { None } else { source.marking.clone() };
        let mut overlay = current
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
                self.prepared.iter().for_each(|prepared| prepared.preview(ui, height * 0.58));
                if source.marking.is_some() {
                    self.marking_choices(ui);
                }
            }
            widgets::help(ui, &describe_scope(writer, source));
            match self.prepared.as_ref().and_then(|prepared| prepared.result.as_ref()) {
                None => widgets::help(ui, "Preparing the file…"),
                Some(Err(error)) => widgets::problem_message(ui, Severity::Error, error, None),
                Some(Ok((_, omissions))) => {
                    if omissions.is_empty() && !writer.is_figure() {
                        ui.label("Nothing is lost.");
                    }
                    for omission in omissions {
                        let message = omission.to_string();
                        widgets::problem_message(ui, Severity::Warning, &message, None);
                    }
                }
            }
        });
    }

    fn marking_choices(&mut self, ui: &mut Ui) {
        ui.horizontal_wrapped(|ui| {
            let (_, rect) = ui.allocate_space(vec2(260.0, size::CONTROL));
            let names = ["Current marking", "Initial marking"];
            let current = usize::from(self.uses_initial_marking);
            if let Some(index) = widgets::segmented(ui, rect, &names, current) {
                self.uses_initial_marking = index == 1;
            }
            if !self.uses_initial_marking {
                let mut shows = !self.hides_enabling;
                widgets::checkbox(ui, &mut shows, "Show what is enabled");
                self.hides_enabling = !shows;
            }
        });
    }

    fn answer(&self, ui: &mut Ui) -> Option<Answer> {
        let ready = self.prepared.as_ref().and_then(|file| file.result.as_ref()?.as_ref().ok());
        let enter = widgets::default_button_pressed(ui);
        let export = ui.add_enabled_ui(ready.is_some(), |ui| widgets::primary_button(ui, "Export"));
        let export = export.inner.clicked() || (enter && ready.is_some());
        let cancel = ui.button("Cancel").clicked().then_some(Answer::Cancel);
        // This is quick for PNG and PDF files, which fail within their first bytes.
        let is_text = ready.is_some_and(|(bytes, _)| str::from_utf8(bytes).is_ok());
        let copy = ui.add_enabled(is_text, Button::new("Copy as text")).clicked();
        export.then_some(Answer::Export).or(cancel).or(copy.then_some(Answer::Copy))
    }
}

impl PreparedFile {
    fn preview(&self, ui: &mut Ui, height: f32) {
        let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), height), Sense::hover());
        let (paper, edge) = (paint::colour(ui, Role::Paper), Stroke::new(1.0, colours(ui).border));
        ui.painter().rect(rect, size::RADIUS, paper, edge, StrokeKind::Inside);
        if let Some(bounds) = self.geometry.bounds() {
            let camera = Camera::showing(bounds.grown(12.0), rect.shrink(4.0), 1.0);
            let picture = Picture::new(&self.geometry, &self.overlay, camera.view());
            paint::picture(ui, &camera, &picture);
        }
    }
}

fn start(
    ctx: &Context,
    writer: &'static Writer,
    net: &Net,
    page: PageId,
    overlay: &Overlay,
) -> Task<ExportResult> {
    let (net, overlay) = (net.clone(), overlay.clone());
    Task::spawn(widgets::waker(ctx), move |progress| {
        writer.write(&net, page, Some(overlay), progress).map_err(|error| error.to_string())
    })
}

fn module_name<'a>(source: &Source<'a>) -> Option<&'a str> {
    let PageId::Module(id) = source.editor.page_id() else { return None };
    source.editor.net().modules.get(&id).map(|module| module.name.as_str())
}

/// Describes how much of the net goes into the file.
fn describe_scope(writer: &Writer, source: &Source) -> String {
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
    fn choosing_other_formats_cancels_the_task_and_starts_only_the_last() {
        let ctx = Context::default();
        let editor = Editor::new(crate::examples::ALL[0].net());
        let source = Source { editor: &editor, checked: &Checked::default(), marking: None };
        let mut exporter = Exporter::default();
        exporter.prepare(&ctx, &source);
        let (release, held) = channel::<()>();
        let (report, was_cancelled) = channel();
        exporter.prepared.as_mut().unwrap().pending = Task::spawn(
            || {},
            move |progress| {
                held.recv().ok();
                report.send(progress.is_cancelled()).unwrap();
                Ok((b"stale".to_vec(), Vec::new()))
            },
        );
        for chosen in 1..WRITERS.len() {
            exporter.chosen = chosen;
            exporter.prepare(&ctx, &source);
            assert!(exporter.prepared.as_ref().unwrap().is_cancelled, "another thread was started");
        }
        drop(release);
        assert!(was_cancelled.recv().unwrap());
        while exporter.prepared.as_ref().unwrap().result.is_none() {
            std::thread::yield_now();
            exporter.prepare(&ctx, &source);
        }
        let (bytes, _) = exporter.prepared.unwrap().result.unwrap().unwrap();
        assert_eq!(bytes, crate::formats::to_ron(editor.net()).into_bytes());
    }
}
