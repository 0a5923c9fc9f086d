//! New, Open, Save, Close and Quit, as one small state machine. Files are read and written in the
//! background, and no step loses unsaved work without asking.

mod open;
mod save;
mod watch;

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use egui::{Context, Ui, ViewportCommand};

use super::workspace::Workspace;
use super::{Dialog, Window};
use crate::app::classroom::{Grader, OpenLesson};
use crate::app::context::export::Export;
use crate::app::files::recovery::{
    Recovery, RecoveryFile, RestoreChoice, RestoreDialog, UnsavedNet,
};
use crate::app::files::{self, Answer, Dialogs, FileDialog, Origin, Outcome, Purpose};
use crate::app::widgets;
use crate::net::Net;
use crate::task::Task;

/// Reading shows its dialog only after this delay, so that the dialog does not flicker.
const DIALOG_DELAY_SECONDS: f64 = 0.3;

#[derive(Clone)]
pub enum Request {
    New,
    /// Ask which file to open.
    Open,
    Load(PathBuf),
    /// Read the tab's file again.
    Reload,
    /// Open a net that has no file, such as an example.
    Show(Box<Net>),
    Lesson(Box<Net>, OpenLesson),
    /// Ask which folder of submissions to grade.
    Grade,
    /// Offer the work that earlier windows left unsaved.
    Recover,
    Restore(Box<UnsavedNet>, Arc<RecoveryFile>),
    Save,
    SaveAs,
    SaveRun,
    /// Ask where to put a student's copy of the sheet.
    HandOut,
    Export(Export),
    /// Close the tab with this serial number.
    Close(u64),
    Quit,
}

/// A callback that runs on the window once a file has been read or written.
type Completion = Box<dyn FnOnce(&mut Window) + Send>;

fn completion(callback: impl FnOnce(&mut Window) + Send + 'static) -> Completion {
    Box::new(callback)
}

fn failure(message: String) -> Completion {
    completion(move |window| window.notices.error(message))
}

#[derive(Default)]
enum Step {
    #[default]
    Idle,
    Requested(Request),
    /// Asking whether to save the tab on the screen before closing it or quitting.
    Asking(Request),
    Offering(RestoreDialog),
    Choose(Purpose),
    Choosing(FileDialog, Purpose),
    Chosen(PathBuf, Purpose),
    /// Reading a file, with the time at which the reading began.
    Reading(Task<Completion>, f64),
    Writing(Task<Completion>),
    Quitting,
}

pub struct FileFlow {
    dialogs: Dialogs,
    /// Where the next dialog starts.
    folder: PathBuf,
    step: Step,
    /// The waiting requests, each with the serial number of the tab that was on the screen.
    queue: VecDeque<(u64, Request)>,
    /// The request to resume if the current save succeeds.
    after_saving: Option<Request>,
    /// The tabs that the user has chosen not to save, on the way to quitting.
    discarded: Vec<u64>,
    /// The tab to go back to once the hidden tab that the user is asked about has closed.
    return_to: Option<u64>,
    recovery: Recovery,
    /// Whether the offer of abandoned work at the start is still to come.
    is_starting: bool,
}

impl FileFlow {
    pub fn new(dialogs: Dialogs, folder: PathBuf, recovery: Recovery) -> Self {
        Self {
            dialogs,
            folder,
            step: Step::Idle,
            queue: VecDeque::new(),
            after_saving: None,
            discarded: Vec::new(),
            return_to: None,
            recovery,
            is_starting: true,
        }
    }

    /// Whether a dialog is open or about to be. The user can work on while a file is written.
    pub fn is_busy(&self) -> bool {
        !matches!(self.step, Step::Idle | Step::Writing(_)) || !self.queue.is_empty()
    }

    /// Whether something is under way that goes on without the user, such as reading a file.
    pub fn is_working(&self) -> bool {
        use Step::{Chosen, Reading, Requested, Writing};
        self.has_request()
            || matches!(self.step, Requested(_) | Chosen(..) | Reading(..) | Writing(_))
    }

    /// Whether a queued request will begin in the next frame.
    pub fn has_request(&self) -> bool {
        matches!(self.step, Step::Idle) && !self.queue.is_empty()
    }

    pub fn is_starting(&self) -> bool {
        self.is_starting
    }

    fn remember_folder(&mut self, file: &Path) {
        if let Some(folder) = std::path::absolute(file).ok().as_deref().and_then(Path::parent) {
            self.folder = folder.to_owned();
        }
    }
}

impl Window {
    /// Queues a request, unless a dialog is waiting for an answer.
    pub(super) fn request(&mut self, request: Request) {
        if matches!(self.files.step, Step::Idle) || self.files.is_working() {
            self.files.queue.push_back((self.workspace.serial, request));
        }
    }

    /// Turns the window's close button into Quit while there is something to lose.
    pub(super) fn intercept_close(&mut self, ctx: &Context) {
        let is_writing = matches!(self.files.step, Step::Writing(_));
        if ctx.input(|input| input.viewport().close_requested())
            && (is_writing || self.has_unsaved_work())
            && !matches!(self.files.step, Step::Quitting)
        {
            ctx.send_viewport_cmd(ViewportCommand::CancelClose);
            ctx.send_viewport_cmd(ViewportCommand::Minimized(false));
            if !is_writing {
                self.files.step = Step::Idle;
            }
            self.files.queue.clear();
            self.request(Request::Quit);
        }
    }

    /// Advances the state machine until it has to wait, and shows any dialog.
    pub(super) fn advance_files(&mut self, ui: &Ui, frame: &eframe::Frame) {
        let ctx = ui.ctx();
        loop {
            self.files.step = match std::mem::take(&mut self.files.step) {
                Step::Idle => match self.next_step() {
                    Some(step) => step,
                    None => return,
                },
                Step::Requested(request) => self.begin(ctx, request),
                Step::Choose(purpose) => {
                    let FileFlow { dialogs, folder, .. } = &self.files;
                    let dialog = FileDialog::open(ctx, frame, *dialogs, folder, &purpose);
                    Step::Choosing(dialog, purpose)
                }
                Step::Chosen(path, Purpose::Open) => self.load(ctx, path),
                Step::Chosen(folder, Purpose::Folder) => {
                    let own_file = self.workspace.path();
                    let grader = Grader::new(ctx, self.workspace.editor.net(), own_file, folder);
                    self.dialog = Some(Dialog::Grades(Box::new(grader)));
                    Step::Idle
                }
                Step::Chosen(path, purpose) => self.write(ctx, path, purpose),
                waiting => {
                    let before = std::mem::discriminant(&waiting);
                    self.files.step = self.poll(ui, waiting);
                    if std::mem::discriminant(&self.files.step) != before {
                        ctx.request_repaint();
                    }
                    return;
                }
            };
        }
    }

    fn next_step(&mut self) -> Option<Step> {
        self.files.after_saving = None;
        self.files.discarded.clear();
        self.files.return_to = None;
        if let Some((tab, request)) = self.files.queue.pop_front() {
            let is_about_tab = matches!(
                request,
                Request::Save
                    | Request::SaveAs
                    | Request::SaveRun
                    | Request::HandOut
                    | Request::Reload
            );
            if is_about_tab {
                if self.tab_mut(tab).is_none() {
                    return Some(Step::Idle);
                }
                self.show_tab(tab);
            }
            return Some(Step::Requested(request));
        }
        if std::mem::take(&mut self.files.is_starting) {
            return self.files.recovery.offer(&mut self.notices).map(Step::Offering);
        }
        None
    }

    fn begin(&mut self, ctx: &Context, request: Request) -> Step {
        self.workspace.canvas.commit_label(&mut self.workspace.editor, &mut self.notices);
        self.workspace.editor.cancel_gesture();
        let stem = self.workspace.file_stem();
        let name = |kind| format!("{stem}-{kind}.{}", files::native_extension());
        match request {
            Request::Open => return Step::Choose(Purpose::Open),
            Request::Grade => return Step::Choose(Purpose::Folder),
            Request::SaveRun => return Step::Choose(Purpose::SaveRun { name: name("run") }),
            Request::HandOut => return Step::Choose(Purpose::HandOut { name: name("handout") }),
            Request::Export(export) => return Step::Choose(Purpose::export(&stem, export)),
            Request::Load(path) => return self.load(ctx, path),
            Request::Reload => return self.reload(ctx),
            Request::Save => return self.save(ctx),
            Request::SaveAs => return self.save_as(),
            Request::New => return Step::Requested(Request::Show(Box::default())),
            Request::Show(net) => {
                self.notices.clear();
                self.open_tab(Workspace::new(*net, Origin::Nowhere, Vec::new()));
            }
            Request::Lesson(net, lesson) => {
                let mut workspace = Workspace::new(*net, Origin::Nowhere, Vec::new());
                workspace.classroom.lesson = Some(lesson);
                self.open_tab(workspace);
            }
            Request::Recover => match self.files.recovery.offer(&mut self.notices) {
                Some(offer) => return Step::Offering(offer),
                None => self.notices.inform("There is no unsaved work to recover."),
            },
            Request::Restore(work, slot) => self.restore(ctx, *work, slot),
            Request::Close(serial) => {
                if self.tab_mut(serial).is_some_and(|tab| tab.has_unsaved_work()) {
                    self.files.return_to.get_or_insert(self.workspace.serial);
                    self.show_tab(serial);
                    return Step::Asking(request);
                }
                self.close_and_return(serial);
            }
            Request::Quit => return self.quit(ctx),
        }
        Step::Idle
    }

    fn close_and_return(&mut self, serial: u64) {
        self.close_tab(serial);
        if let Some(previous) = self.files.return_to.take().filter(|&tab| tab != serial) {
            self.show_tab(previous);
        }
    }

    /// Returns the tabs that quitting has yet to ask about.
    fn tabs_to_ask_about(&self) -> Vec<u64> {
        let unsaved = self.tabs().into_iter().filter(|tab| tab.has_unsaved_work());
        unsaved.map(|tab| tab.serial).filter(|tab| !self.files.discarded.contains(tab)).collect()
    }

    /// Shows the question whether to save the tab on the screen before `request` goes on.
    fn confirm_save(&self, ui: &Ui, request: &Request) -> Option<Answer> {
        let still_to_come = match request {
            Request::Quit => self.tabs_to_ask_about().len().saturating_sub(1),
            _ => 0,
        };
        files::confirm_save(ui, &self.workspace.title(), still_to_come)
    }

    /// Asks about the next tab that has unsaved work, or else closes the window. No tab is closed
    /// before that, so that Cancel loses nothing.
    fn quit(&mut self, ctx: &Context) -> Step {
        let unsaved = self.tabs_to_ask_about();
        let current = unsaved.iter().find(|&&tab| tab == self.workspace.serial);
        if let Some(&serial) = current.or(unsaved.first()) {
            self.show_tab(serial);
            return Step::Asking(Request::Quit);
        }
        ctx.send_viewport_cmd(ViewportCommand::Close);
        Step::Quitting
    }

    /// Runs one frame of a step that waits for the user or for the disk.
    fn poll(&mut self, ui: &Ui, step: Step) -> Step {
        match step {
            Step::Offering(mut offer) => match offer.show(ui, &mut self.notices) {
                None => Step::Offering(offer),
                Some(RestoreChoice::Restore(work, slot)) => {
                    Step::Requested(Request::Restore(work, slot))
                }
                Some(RestoreChoice::Close) => Step::Idle,
            },
            Step::Asking(request) => match (self.confirm_save(ui, &request), request) {
                (None, request) => Step::Asking(request),
                (Some(Answer::Cancel), _) => Step::Idle,
                (Some(Answer::Save), request) => {
                    self.files.after_saving = Some(request);
                    self.save(ui.ctx())
                }
                (Some(Answer::Discard), Request::Close(serial)) => {
                    self.close_and_return(serial);
                    Step::Idle
                }
                (Some(Answer::Discard), request) => {
                    self.files.discarded.push(self.workspace.serial);
                    Step::Requested(request)
                }
            },
            Step::Choosing(mut dialog, purpose) => {
                match dialog.show(ui, &mut self.files.dialogs, &self.files.folder, &purpose) {
                    None => Step::Choosing(dialog, purpose),
                    Some(Outcome::Chosen(path)) => Step::Chosen(path, purpose),
                    Some(Outcome::Cancelled) => Step::Idle,
                }
            }
            Step::Reading(mut task, started_at) => match task.poll() {
                Some(result) => self.complete(result),
                None if is_reading_cancelled(ui, started_at) => Step::Idle,
                None => Step::Reading(task, started_at),
            },
            Step::Writing(mut task) => match task.poll() {
                Some(result) => self.complete(result),
                None => Step::Writing(task),
            },
            step => step,
        }
    }

    /// Returns the next step, which is `Idle` unless the completion has set another.
    fn complete(&mut self, result: Result<Completion, crate::task::Crash>) -> Step {
        match result {
            Ok(completion) => completion(self),
            Err(crash) => self.notices.error(format!(
                "Tokenplay failed on that file ({crash}). Your work is safe; please report it."
            )),
        }
        std::mem::take(&mut self.files.step)
    }
}

/// Shows a dialog if the reading takes long, and returns whether the user cancels it.
fn is_reading_cancelled(ui: &Ui, started_at: f64) -> bool {
    let delay_left = started_at + DIALOG_DELAY_SECONDS - ui.ctx().time();
    if delay_left > 0.0 {
        ui.ctx().request_repaint_after_secs(delay_left as f32);
        return false;
    }
    let modal = widgets::dialog(ui, "Opening the net", 340.0, |ui| {
        ui.label("A large net takes a while to read and lay out.");
        widgets::dialog_buttons(ui, |ui| ui.button("Cancel").clicked())
    });
    modal.inner || modal.should_close()
}
