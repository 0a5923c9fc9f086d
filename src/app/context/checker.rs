//! Compiles the net in the background whenever its meaning changes.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::app::widgets::waker;
use crate::drawing::{Totals, overlap_warnings};
use crate::editor::Document;
use crate::engine::{self, InitialPlaces, Model, Options, Total};
use crate::net::{Diagnostic, Net, Site, TransitionId};
use crate::task::Task;

/// The result of compiling one revision of the net.
#[derive(Clone, Default)]
pub struct Checked {
    /// A counter of the changes to the net's meaning. It is 0 until the first result.
    pub revision: u64,
    /// The compiled net, or `None` if it has an error.
    pub model: Option<Arc<Model>>,
    untimed: Option<Arc<Model>>,
    /// The diagnostics, errors first. The last are about the drawing, and change within a revision.
    pub diagnostics: Vec<Diagnostic>,
    /// The rates and servers summed over all bindings. A module is represented by its first
    /// instance.
    pub totals: FxHashMap<TransitionId, Total>,
    pub total_captions: Totals,
    /// How many of the diagnostics are about the drawing.
    drawing_warnings: usize,
    /// The initial marking of places that have no model, because of an error or an unused module.
    pub initial_places: Option<Arc<InitialPlaces>>,
}

impl Checked {
    /// Compiles the timed and untimed models in parallel, so that the second delays no diagnostics.
    fn new(revision: u64, net: &Net) -> Self {
        let without_time = Options { ignore_time: true, ..Options::default() };
        let (engine::Compiled { model, diagnostics }, untimed) = std::thread::scope(|scope| {
            let second = scope.spawn(|| engine::compile(net, &without_time).model);
            let first = engine::compile(net, &Options::default());
            (first, second.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        });
        let lacks_places = model.is_none() || !net.unused_modules().is_empty();
        let totals = model.as_deref().map(totals).unwrap_or_default();
        let total_captions =
            totals.iter().filter_map(|(id, total)| Some((*id, total.caption()?))).collect();
        Self {
            revision,
            untimed: model.as_ref().and(untimed),
            model,
            diagnostics,
            totals,
            total_captions,
            drawing_warnings: 0,
            initial_places: lacks_places.then(|| Arc::new(InitialPlaces::new(net))),
        }
    }

    fn crashed(revision: u64) -> Self {
        let fault = Diagnostic::error(Site::Net, "Tokenplay failed while checking this net")
            .help("Your drawing is safe. Undo the last change, and please report the net.");
        Self { revision, diagnostics: vec![fault], ..Self::default() }
    }

    /// Returns the model without its delays, for the plain token game.
    pub fn untimed(&self) -> Option<Arc<Model>> {
        self.untimed.clone()
    }

    pub fn at(&self, site: Site) -> impl Iterator<Item = &Diagnostic> {
        self.diagnostics.iter().filter(move |diagnostic| diagnostic.site == site)
    }

    fn check_drawing(&mut self, net: &Net) {
        self.diagnostics.truncate(self.diagnostics.len() - self.drawing_warnings);
        let warnings = overlap_warnings(net);
        self.drawing_warnings = warnings.len();
        self.diagnostics.extend(warnings);
    }

    fn copy_drawing_warnings(&mut self, older: &Checked) {
        self.drawing_warnings = older.drawing_warnings;
        let first = older.diagnostics.len() - older.drawing_warnings;
        self.diagnostics.extend_from_slice(&older.diagnostics[first..]);
    }
}

#[derive(Default)]
pub struct Checker {
    /// The running compilation. There is at most one, so that quick edits do not pile up threads.
    task: Option<Task<Checked>>,
    task_revision: u64,
    /// The net as of the latest change to its meaning.
    latest: Option<Arc<Net>>,
    revision: u64,
    seen_document_revision: Option<u64>,
    checked: Arc<Checked>,
}

impl Checker {
    /// Returns the latest result, which may be a moment older than the document.
    pub fn checked(&self) -> &Checked {
        &self.checked
    }

    pub(super) fn shared(&self) -> Arc<Checked> {
        Arc::clone(&self.checked)
    }

    pub fn is_current(&self) -> bool {
        self.checked.revision == self.revision
    }

    /// Collects a finished compilation, and starts another if the net's meaning has changed.
    pub fn update(&mut self, ctx: &egui::Context, document: &Document) {
        let net = document.committed();
        // Ending a gesture changes the committed net without changing the revision.
        let seen = (!document.is_previewing()).then(|| document.revision());
        let changed = std::mem::replace(&mut self.seen_document_revision, seen) != seen;
        if changed && seen.is_some() {
            Arc::make_mut(&mut self.checked).check_drawing(net);
        }
        if changed && !self.latest.as_ref().is_some_and(|latest| latest.same_meaning(net)) {
            self.revision += 1;
            self.latest = Some(Arc::new(net.clone()));
        }
        if let Some(result) = Task::poll_slot(&mut self.task) {
            let mut checked = result.unwrap_or_else(|_| Checked::crashed(self.task_revision));
            checked.copy_drawing_warnings(&self.checked);
            let mut checked = Arc::new(checked);
            if checked.revision == self.revision {
                std::mem::swap(&mut self.checked, &mut checked);
            }
            // Freeing a large model would cost the window a frame.
            Task::spawn(|| {}, move |_| drop(checked));
        }
        if self.task.is_none()
            && !self.is_current()
            && let Some(net) = self.latest.clone()
        {
            let revision = self.revision;
            self.task_revision = revision;
            self.task = Some(Task::spawn(waker(ctx), move |_| Checked::new(revision, &net)));
        }
    }
}

fn totals(model: &Model) -> FxHashMap<TransitionId, Total> {
    let mut totals = FxHashMap::default();
    for t in model.transition_indices() {
        if let Some(total) = model.total(t) {
            totals.entry(model.transitions[t].id).or_insert(total);
        }
    }
    totals
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::editor::Editor;

    #[test]
    fn updating_never_waits_and_both_models_arrive_together() {
        let ctx = egui::Context::default();
        let editor = Editor::new(crate::examples::ALL[0].net());
        // This stands for a long compilation of an older revision.
        let (release, held) = std::sync::mpsc::channel::<()>();
        let slow = Task::spawn(
            || {},
            move |_| {
                held.recv().ok();
                Checked::default()
            },
        );
        let mut checker = Checker { task: Some(slow), ..Checker::default() };
        checker.update(&ctx, editor.document());
        assert!(!checker.is_current() && checker.checked().untimed().is_none());
        drop(release);
        while !checker.is_current() {
            std::thread::yield_now();
            checker.update(&ctx, editor.document());
        }
        assert!(checker.checked().model.is_some());
        assert!(checker.checked().untimed().unwrap().ignores_time);
    }
}
