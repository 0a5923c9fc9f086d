//! Compiles the net on a worker whenever its meaning changes.

use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, TryRecvError, channel};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use rustc_hash::FxHashMap;

use crate::drawing::{Totals, overlap_warnings};
use crate::editor::Document;
use crate::engine::{self, InitialPlaces, Model, Options, Total};
use crate::net::{Diagnostic, Net, Site, TransitionId};

/// The pause in the editing after which the token game is got ready.
const LULL: Duration = Duration::from_millis(400);

/// The verdict on one meaning of the net.
#[derive(Default)]
pub struct Checked {
    /// Grows whenever the meaning changes; 0 until the first verdict.
    pub revision: u64,
    /// `None` if there is an error.
    pub model: Option<Arc<Model>>,
    timeless: Option<Arc<Timeless>>,
    /// Errors first. The last ones are about the drawing, and change without a new revision.
    pub diagnostics: Vec<Diagnostic>,
    /// What rates and servers come to over all bindings. In a module, the first instance counts.
    pub totals: FxHashMap<TransitionId, Total>,
    pub total_captions: Totals,
    /// How many of the diagnostics are about the drawing.
    drawing_warnings: usize,
    /// For the places that have no model, because of an error or because their module is not used.
    pub initial_places: Option<InitialPlaces>,
}

/// A second compilation, which diagnostics need not wait for.
struct Timeless {
    net: Net,
    model: OnceLock<Option<Arc<Model>>>,
}

impl Timeless {
    fn model(&self) -> Option<Arc<Model>> {
        let options = Options { ignore_time: true, ..Options::default() };
        self.model.get_or_init(|| engine::compile(&self.net, &options).model).clone()
    }
}

impl Checked {
    /// The same net for the plain token game. Straight after drawing it may have to be waited for.
    pub fn timeless(&self) -> Option<Arc<Model>> {
        self.timeless.as_ref()?.model()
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

    fn take_drawing_warnings(&mut self, older: &mut Checked) {
        self.drawing_warnings = std::mem::take(&mut older.drawing_warnings);
        let first = older.diagnostics.len() - self.drawing_warnings;
        self.diagnostics.extend(older.diagnostics.drain(first..));
    }
}

enum Order {
    /// Unless the user is `drawing`, both models may be needed at once.
    Check { revision: u64, net: Box<Net>, drawing: bool },
    /// Freeing a large model would cost the window a frame.
    Discard(Box<Checked>),
}

type Worker = (Sender<Order>, Receiver<Checked>);

#[derive(Default)]
pub struct Checker {
    worker: Option<Worker>,
    /// The net last sent to the worker.
    asked: Option<Net>,
    revision: u64,
    seen_document_revision: Option<u64>,
    checked: Checked,
}

impl Checker {
    /// The latest verdict, which may be a moment older than the document.
    pub fn checked(&self) -> &Checked {
        &self.checked
    }

    pub fn is_current(&self) -> bool {
        self.checked.revision == self.revision
    }

    /// Sends the document off if its meaning has changed, and takes in a verdict that has come.
    pub fn update(&mut self, ctx: &egui::Context, document: &Document, drawing: bool) {
        let net = document.settled();
        // Ending a gesture changes the settled net without changing the revision.
        let seen = (!document.is_previewing()).then(|| document.revision());
        let changed = std::mem::replace(&mut self.seen_document_revision, seen) != seen;
        if changed && seen.is_some() {
            self.checked.check_drawing(net);
        }
        let (orders, verdicts) = self.worker.get_or_insert_with(|| spawn(ctx.clone()));
        if changed && !self.asked.as_ref().is_some_and(|asked| asked.same_meaning(net)) {
            self.revision += 1;
            self.asked = Some(net.clone());
            // A dead worker is noticed below.
            orders
                .send(Order::Check { revision: self.revision, net: net.clone().into(), drawing })
                .ok();
        }
        loop {
            match verdicts.try_recv() {
                Ok(mut checked) => {
                    if checked.revision == self.revision {
                        checked.take_drawing_warnings(&mut self.checked);
                        std::mem::swap(&mut self.checked, &mut checked);
                    }
                    orders.send(Order::Discard(checked.into())).ok();
                }
                Err(TryRecvError::Empty) => return,
                Err(TryRecvError::Disconnected) => break,
            }
        }
        self.worker = None;
        let fault = Diagnostic::error(Site::Net, "Tokenplay failed while checking this net")
            .help("Your drawing is safe. Undo the last change, and please report the net.");
        self.checked =
            Checked { revision: self.revision, diagnostics: vec![fault], ..Checked::default() };
    }
}

fn spawn(ctx: egui::Context) -> Worker {
    let (orders, inbox) = channel();
    let (outbox, verdicts) = channel();
    // A thread that cannot start drops its channels, which `update` reports.
    let thread = std::thread::Builder::new().name("checker".into());
    thread.spawn(move || serve(&inbox, &outbox, &ctx)).ok();
    (orders, verdicts)
}

fn serve(inbox: &Receiver<Order>, outbox: &Sender<Checked>, ctx: &egui::Context) {
    let mut put_off: Option<Arc<Timeless>> = None;
    loop {
        let order = match put_off {
            Some(_) => inbox.recv_timeout(LULL),
            None => inbox.recv().map_err(RecvTimeoutError::from),
        };
        let first = match order {
            Ok(order) => order,
            Err(RecvTimeoutError::Disconnected) => return,
            Err(RecvTimeoutError::Timeout) => {
                put_off.take().and_then(|timeless| timeless.model());
                continue;
            }
        };
        let mut latest = None;
        for order in std::iter::once(first).chain(inbox.try_iter()) {
            match order {
                Order::Check { revision, net, drawing } => latest = Some((revision, *net, drawing)),
                Order::Discard(checked) => drop(checked),
            }
        }
        let Some((revision, net, drawing)) = latest else { continue };
        let engine::Compiled { model, diagnostics } = engine::compile(&net, &Options::default());
        let lacks_places = model.is_none() || !net.unused_modules().is_empty();
        let initial_places = lacks_places.then(|| InitialPlaces::new(&net));
        let timeless = model.is_some().then(|| Arc::new(Timeless { net, model: OnceLock::new() }));
        put_off = timeless.clone().filter(|_| drawing);
        let totals = model.as_deref().map(totals).unwrap_or_default();
        let total_captions =
            totals.iter().filter_map(|(id, total)| Some((*id, total.caption()?))).collect();
        let checked = Checked {
            revision,
            model,
            timeless,
            diagnostics,
            totals,
            total_captions,
            drawing_warnings: 0,
            initial_places,
        };
        if !drawing {
            checked.timeless();
        }
        if outbox.send(checked).is_ok() {
            ctx.request_repaint();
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
