//! New, Open, Save and Quit, as one small state machine: no step blocks a frame, and none loses
//! unsaved work without asking.

mod chooser;
mod exports;
mod outside;
mod question;
mod recovery;
mod runs;
mod system;
mod watch;

pub use recovery::Recovery;
pub use watch::{OnDisk, Watch};

use std::path::{Path, PathBuf};
use std::sync::Arc;

use egui::{Context, Ui, ViewportCommand};
use serde::{Deserialize, Serialize};

use super::classroom::Enrolment;
use super::export::{self, Export};
use super::notices::Notices;
use super::workspace::Workspace;
use crate::formats::{self, Format};
use crate::lesson;
use crate::net::Net;
use chooser::Chooser;
use question::Answer;
pub use question::{buttons, dialog};
use recovery::{Choice, Offer, Slot, Work};
use system::SystemDialog;

/// Where the open net came from.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Origin {
    /// New, or an example.
    Nowhere,
    File(PathBuf),
    /// Another tool's file, which Save never overwrites.
    Import(PathBuf),
}

impl Origin {
    pub fn path(&self) -> Option<&Path> {
        match self {
            Origin::Nowhere => None,
            Origin::File(path) | Origin::Import(path) => Some(path),
        }
    }

    /// For a later start, which may be in another folder.
    fn absolute(&self) -> Self {
        let mut origin = self.clone();
        if let Origin::File(path) | Origin::Import(path) = &mut origin
            && let Ok(absolute) = std::path::absolute(&path)
        {
            *path = absolute;
        }
        origin
    }

    fn is_import_of(&self, file: &Path) -> bool {
        matches!(self, Origin::Import(_)) && self.is_file(file)
    }

    fn is_file(&self, file: &Path) -> bool {
        self.path().is_some_and(|source| crate::formats::is_same_file(source, file))
    }
}

#[derive(Clone, Debug)]
pub enum Request {
    New,
    /// Ask which file.
    Open,
    Load(PathBuf),
    /// A net that has no file, such as an example.
    Show(Box<Net>),
    Lesson(Box<Net>, Enrolment),
    /// Ask which folder is to be marked.
    Submissions,
    /// Offer the work that earlier windows left unsaved.
    Recover,
    Restore(Box<Work>, Arc<Slot>),
    Save,
    SaveAs,
    SaveRun,
    /// Ask where to put a student's copy of the sheet.
    HandOut,
    /// Close the student's copy that is being tried, and go back to the teacher's.
    EndTrial,
    Quit,
}

impl Request {
    /// Whether it closes the workspace on the screen.
    fn closes_workspace(&self) -> bool {
        use Request::*;
        match self {
            New | Open | Load(_) | Show(_) | Lesson(..) | Restore(..) | EndTrial | Quit => true,
            Submissions | Recover | Save | SaveAs | SaveRun | HandOut => false,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialogs {
    System,
    BuiltIn,
}

/// What a file is being chosen for.
#[derive(Clone)]
enum Purpose {
    Open,
    Folder,
    Save { name: String, then: Option<Request> },
    SaveRun { name: String },
    Export { name: String, export: Export },
    HandOut { name: String },
}

impl Purpose {
    /// The name to suggest, if a file is to be written.
    fn name(&self) -> Option<&str> {
        match self {
            Self::Open | Self::Folder => None,
            Self::Save { name, .. }
            | Self::SaveRun { name }
            | Self::HandOut { name }
            | Self::Export { name, .. } => Some(name),
        }
    }

    /// Of the file to be written.
    fn extension(&self) -> &'static str {
        match self {
            Self::Export { export, .. } => export.extension,
            _ => native_extension(),
        }
    }

    /// Of the files to list.
    fn extensions(&self) -> Vec<&'static str> {
        match self {
            Self::Export { export, .. } => vec![export.extension],
            Self::HandOut { .. } => vec![native_extension()],
            _ => readable_extensions(),
        }
    }
}

/// How choosing a file ended.
enum Outcome {
    Chosen(PathBuf),
    Cancelled,
}

#[derive(Default)]
enum Step {
    #[default]
    Idle,
    Requested(Request),
    /// Whether to save before going on.
    Asking(Request),
    /// The workspace on the screen has been saved or given up, but a suspended one may not be.
    Answered(Request),
    /// Unsaved work is no longer in the way.
    Cleared(Request),
    Offering(Offer),
    /// To the net's own file, unless that has changed.
    Saving(PathBuf, Option<Request>),
    Choose(Purpose),
    System(SystemDialog, Purpose),
    BuiltIn(Chooser, Purpose),
    Chosen(PathBuf, Purpose),
    Quitting,
}

pub struct Files {
    dialogs: Dialogs,
    /// Where the next dialog starts.
    folder: PathBuf,
    step: Step,
    recovery: Recovery,
    /// Whether the start's offer of abandoned work is still to come.
    starting: bool,
    /// Chosen, and waiting to be marked.
    submissions: Option<PathBuf>,
}

impl Files {
    pub fn new(dialogs: Dialogs, folder: PathBuf, recovery: Recovery) -> Self {
        Self { dialogs, folder, step: Step::Idle, recovery, starting: true, submissions: None }
    }

    pub fn take_folder(&mut self) -> Option<PathBuf> {
        self.submissions.take()
    }

    /// Ignored while an earlier request is under way.
    pub fn request(&mut self, request: Request) {
        if !self.is_busy() {
            self.step = Step::Requested(request);
        }
    }

    pub fn is_busy(&self) -> bool {
        !matches!(self.step, Step::Idle)
    }

    /// Turns the window's close button into Quit while there is something to lose.
    pub fn guard_closing(&mut self, ctx: &Context, has_unsaved_work: bool) {
        if ctx.input(|input| input.viewport().close_requested())
            && has_unsaved_work
            && !matches!(self.step, Step::Quitting)
        {
            ctx.send_viewport_cmd(ViewportCommand::CancelClose);
            ctx.send_viewport_cmd(ViewportCommand::Minimized(false));
            self.step = Step::Requested(Request::Quit);
        }
    }

    /// Goes as far as it can without the user, showing any dialog; says whether `workspace` has
    /// been replaced. `suspended` is the teacher's workspace, if `workspace` is a trial.
    pub fn advance(
        &mut self,
        ui: &Ui,
        frame: &eframe::Frame,
        workspace: &mut Workspace,
        suspended: &mut Option<Workspace>,
        notices: &mut Notices,
    ) -> bool {
        let Some(opened) = self.take_steps(ui, frame, workspace, suspended, notices) else {
            return false;
        };
        *workspace = opened;
        *suspended = None;
        true
    }

    /// Gives the workspace that has been opened, if any.
    fn take_steps(
        &mut self,
        ui: &Ui,
        frame: &eframe::Frame,
        workspace: &mut Workspace,
        suspended: &mut Option<Workspace>,
        notices: &mut Notices,
    ) -> Option<Workspace> {
        if let Some(export) = export::take_request(ui.ctx()).filter(|_| !self.is_busy()) {
            self.step = Step::Choose(exports::purpose(export, workspace));
        }
        loop {
            self.step = match std::mem::take(&mut self.step) {
                Step::Idle if std::mem::take(&mut self.starting) => {
                    self.recovery.offer(notices).map_or(Step::Idle, Step::Offering)
                }
                Step::Requested(request) => {
                    workspace.editor.cancel_gesture();
                    if !request.closes_workspace() {
                        Step::Cleared(request)
                    } else if workspace.has_unsaved_work() {
                        Step::Asking(request)
                    } else {
                        Step::Answered(request)
                    }
                }
                Step::Answered(Request::EndTrial) | Step::Cleared(Request::EndTrial) => {
                    if let Some(teacher) = suspended.take() {
                        workspace.end_trial(teacher);
                    }
                    Step::Idle
                }
                // The user is asked about the teacher's workspace while it is on the screen.
                Step::Answered(request) => {
                    match suspended.take_if(|teacher| teacher.has_unsaved_work()) {
                        Some(teacher) => {
                            workspace.end_trial(teacher);
                            Step::Asking(request)
                        }
                        None => Step::Cleared(request),
                    }
                }
                Step::Cleared(Request::Save) => save(workspace, None),
                Step::Cleared(Request::SaveAs) => save_as(workspace, None),
                Step::Cleared(Request::SaveRun) => {
                    let name = format!("{}-run.{}", workspace.file_stem(), native_extension());
                    Step::Choose(Purpose::SaveRun { name })
                }
                Step::Cleared(Request::HandOut) => {
                    let name = format!("{}-handout.{}", workspace.file_stem(), native_extension());
                    Step::Choose(Purpose::HandOut { name })
                }
                Step::Chosen(path, purpose)
                    if purpose.name().is_some()
                        && suspended.as_ref().is_some_and(|other| is_file_of(other, &path)) =>
                {
                    notices.error(
                        "Not saved. That is the file of the sheet that you are trying: choose \
                         another name.",
                    );
                    Step::Idle
                }
                Step::Chosen(path, Purpose::HandOut { .. }) => {
                    self.write_handout(&path, workspace, notices);
                    Step::Idle
                }
                Step::Chosen(path, Purpose::SaveRun { .. }) => {
                    self.write_run(&path, workspace, notices);
                    Step::Idle
                }
                Step::Chosen(path, Purpose::Export { export, .. }) => {
                    self.write_export(&path, &export, workspace, notices);
                    Step::Idle
                }
                Step::Cleared(Request::Submissions) => Step::Choose(Purpose::Folder),
                Step::Chosen(folder, Purpose::Folder) => {
                    self.submissions = Some(folder);
                    Step::Idle
                }
                Step::Cleared(Request::Lesson(net, lesson)) => {
                    let mut opened = Workspace::new(*net, Origin::Nowhere, Vec::new());
                    opened.classroom.lesson = Some(lesson);
                    return Some(opened);
                }
                Step::Cleared(Request::Open) => Step::Choose(Purpose::Open),
                Step::Cleared(Request::New) => Step::Cleared(Request::Show(Box::default())),
                Step::Cleared(Request::Show(net)) => {
                    notices.clear();
                    return Some(Workspace::new(*net, Origin::Nowhere, Vec::new()));
                }
                Step::Cleared(Request::Load(path)) | Step::Chosen(path, Purpose::Open) => {
                    // An offer of abandoned work may be next.
                    ui.ctx().request_repaint();
                    return self.load(path, notices);
                }
                Step::Cleared(Request::Recover) => match self.recovery.offer(notices) {
                    Some(offer) => Step::Offering(offer),
                    None => {
                        notices.inform("There is no unsaved work to recover.");
                        Step::Idle
                    }
                },
                Step::Cleared(Request::Restore(work, slot)) => {
                    notices.clear();
                    notices.inform("Restored. These changes have not been saved yet.");
                    return Some(self.restore(ui.ctx(), *work, slot));
                }
                Step::Saving(path, then) => match workspace.watch.allows_saving(&path) {
                    true => Step::Chosen(path, Purpose::Save { name: String::new(), then }),
                    false => Step::Idle,
                },
                Step::Cleared(Request::Quit) => {
                    ui.ctx().send_viewport_cmd(ViewportCommand::Close);
                    Step::Quitting
                }
                Step::Choose(purpose) => match self.dialogs {
                    Dialogs::System => {
                        let dialog = SystemDialog::open(ui.ctx(), frame, &self.folder, &purpose);
                        Step::System(dialog, purpose)
                    }
                    Dialogs::BuiltIn => {
                        Step::BuiltIn(Chooser::new(&self.folder, &purpose), purpose)
                    }
                },
                Step::Chosen(path, Purpose::Save { then, .. }) => {
                    match self.write(path, workspace, notices) {
                        true => then.map_or(Step::Idle, Step::Answered),
                        false => Step::Idle,
                    }
                }
                waiting => {
                    let before = std::mem::discriminant(&waiting);
                    self.step = self.converse(ui, waiting, workspace, notices);
                    if std::mem::discriminant(&self.step) != before {
                        ui.ctx().request_repaint();
                    }
                    return None;
                }
            };
        }
    }

    /// One frame of a step that waits for the user.
    fn converse(
        &mut self,
        ui: &Ui,
        step: Step,
        workspace: &Workspace,
        notices: &mut Notices,
    ) -> Step {
        match step {
            Step::Offering(mut offer) => match offer.show(ui, notices) {
                None => Step::Offering(offer),
                Some(Choice::Restore(work, slot)) => Step::Requested(Request::Restore(work, slot)),
                Some(Choice::Close) => Step::Idle,
            },
            Step::Asking(request) => match question::ask(ui, &workspace.title()) {
                None => Step::Asking(request),
                Some(Answer::Save) => save(workspace, Some(request)),
                Some(Answer::Discard) => Step::Answered(request),
                Some(Answer::Cancel) => Step::Idle,
            },
            Step::System(mut dialog, purpose) => match dialog.poll(ui) {
                system::Poll::Waiting => Step::System(dialog, purpose),
                system::Poll::Missing => {
                    self.dialogs = Dialogs::BuiltIn;
                    Step::Choose(purpose)
                }
                system::Poll::Done(Outcome::Cancelled) => Step::Idle,
                system::Poll::Done(Outcome::Chosen(path)) => after_system_dialog(path, purpose),
            },
            Step::BuiltIn(mut chooser, purpose) => match chooser.show(ui) {
                None => Step::BuiltIn(chooser, purpose),
                Some(Outcome::Chosen(path)) => Step::Chosen(path, purpose),
                Some(Outcome::Cancelled) => Step::Idle,
            },
            step => step,
        }
    }

    fn load(&mut self, path: PathBuf, notices: &mut Notices) -> Option<Workspace> {
        if let Some(opened) = formats::run::open(&path) {
            return self.load_run(&path, opened, notices);
        }
        // Taken first, so that a change during the reading is not mistaken for what was read.
        let on_disk = OnDisk::of(&path);
        let opened = formats::open(&path).map_err(|error| notices.error(error.to_string())).ok()?;
        notices.clear();
        self.remember_folder(&path);
        let origin = if opened.format == Format::Native {
            Origin::File(path)
        } else {
            let format = opened.format.name();
            notices.inform(format!("Imported from {format}. Saving makes a new file."));
            Origin::Import(path)
        };
        let is_blank_handout = lesson::is_blank_handout(&opened.net);
        let mut workspace = Workspace::new(opened.net, origin, opened.omissions);
        workspace.is_blank_handout = is_blank_handout;
        workspace.watch = Watch::new(Some(on_disk));
        Some(workspace)
    }

    fn write(&mut self, path: PathBuf, workspace: &mut Workspace, notices: &mut Notices) -> bool {
        if workspace.origin.as_ref().is_some_and(|origin| origin.is_import_of(&path)) {
            notices.error("Not saved. An imported file is never overwritten: choose another name.");
            return false;
        }
        if let Err(error) = formats::save(workspace.editor.document().settled(), &path) {
            notices.error(format!("Not saved. {error}"));
            return false;
        }
        self.remember_folder(&path);
        workspace.watch = Watch::new(Some(OnDisk::of(&path)));
        workspace.editor.mark_saved();
        workspace.is_blank_handout &=
            is_file_of(workspace, &path) && !would_fill_handout(workspace);
        workspace.origin = Some(Origin::File(path));
        notices.clear();
        notices.inform(format!("Saved {}", workspace.title()));
        true
    }

    fn remember_folder(&mut self, file: &Path) {
        if let Some(folder) = std::path::absolute(file).ok().as_deref().and_then(Path::parent) {
            self.folder = folder.to_owned();
        }
    }
}

fn save(workspace: &Workspace, then: Option<Request>) -> Step {
    match &workspace.origin {
        Some(Origin::File(path)) if !would_fill_handout(workspace) => {
            Step::Saving(path.clone(), then)
        }
        _ => save_as(workspace, then),
    }
}

/// Whether saving in place would put a student's work into a blank handout.
fn would_fill_handout(workspace: &Workspace) -> bool {
    workspace.is_blank_handout && !lesson::is_blank_handout(workspace.editor.net())
}

fn is_file_of(workspace: &Workspace, path: &Path) -> bool {
    workspace.origin.as_ref().is_some_and(|origin| origin.is_file(path))
}

/// A title as a part of a file's name.
pub fn hyphenated(title: &str) -> String {
    let title = title.to_lowercase();
    let words = title.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join("-")
}

fn save_as(workspace: &Workspace, then: Option<Request>) -> Step {
    let stem = workspace.file_stem();
    let taken = matches!(&workspace.origin, Some(Origin::Import(path)) if with_extension(path, native_extension()) == *path);
    let suffix = if would_fill_handout(workspace) {
        "-your-name"
    } else if taken {
        "-imported"
    } else {
        ""
    };
    Step::Choose(Purpose::Save { name: format!("{stem}{suffix}.{}", native_extension()), then })
}

/// The system asked about overwriting the name as typed, not the name with our extension added.
fn after_system_dialog(path: PathBuf, purpose: Purpose) -> Step {
    let full = with_extension(&path, purpose.extension());
    match purpose {
        Purpose::Open | Purpose::Folder => Step::Chosen(path, purpose),
        _ if full != path && full.exists() => {
            Step::BuiltIn(Chooser::confirm(&full, &purpose), purpose)
        }
        _ => Step::Chosen(full, purpose),
    }
}

fn native_extension() -> &'static str {
    Format::Native.extensions()[0]
}

/// Adds the extension rather than replacing one, so that `net.pnml` is never written to.
fn with_extension(path: &Path, wanted: &str) -> PathBuf {
    match path.extension() {
        Some(extension) if extension.eq_ignore_ascii_case(wanted) => path.to_owned(),
        _ => path.with_added_extension(wanted),
    }
}

fn readable_extensions() -> Vec<&'static str> {
    Format::all().flat_map(Format::extensions).copied().collect()
}
