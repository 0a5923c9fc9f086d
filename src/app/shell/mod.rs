//! The window with its open nets, menus, commands and dialogs.

mod bars;
mod classroom;
pub mod commands;
mod dock;
mod file_drop;
mod file_flow;
mod launch;
mod log_file;
mod picker;
mod preferences;
mod problems;
mod tabs;
mod welcome;
mod workspace;

pub use file_flow::FileFlow;
pub use launch::{Renderer, run};
pub use preferences::Preferences;

use std::path::PathBuf;

use egui::{CentralPanel, Context, ScrollArea, Ui, ViewportCommand};

use crate::app::classroom::{Course, Grader};
use crate::app::context::{AppContext, Commands, Keyboard, Mode};
use crate::app::export::{Exporter, SlideExporter, Source};
use crate::app::present::Presentation;
use crate::app::theme;
use crate::app::widgets::Notices;
use crate::net::Point;
use bars::NetTitle;
use commands::context::ContextMenu;
use file_flow::Request;
use picker::Picker;
use welcome::Welcome;
use workspace::Workspace;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Screen {
    Welcome,
    Workspace,
}

/// The modal dialogs of the window itself. Those about files belong to [`FileFlow`].
pub enum Dialog {
    Picker(Picker),
    Shortcuts,
    ExportNet,
    ExportSlides,
    Grades(Box<Grader>),
}

pub struct Window {
    screen: Screen,
    welcome: Welcome,
    /// The tab on the screen. It is an empty net until the first is made or opened.
    pub workspace: Workspace,
    /// The other tabs, in no particular order.
    hidden: Vec<Workspace>,
    pub files: FileFlow,
    preferences: Preferences,
    pub course: Course,
    /// The file that was last added to the recent files.
    last_recent_file: Option<PathBuf>,
    pub notices: Notices,
    keyboard: Keyboard,
    context_menu: ContextMenu,
    /// Where to put a paste that was requested from the context menu.
    paste_at: Option<Point>,
    pub dialog: Option<Dialog>,
    /// The exporters outlive their dialogs, so that they keep the user's choices.
    exporter: Exporter,
    slides: SlideExporter,
    pub presentation: Option<Presentation>,
    pub title: String,
}

impl Window {
    pub fn new(
        ctx: &Context,
        files: FileFlow,
        preferences: Preferences,
        course: Course,
        file: Option<PathBuf>,
    ) -> Self {
        theme::install(ctx);
        let mut window = Self {
            screen: Screen::Welcome,
            welcome: Welcome::default(),
            workspace: Workspace::default(),
            hidden: Vec::new(),
            files,
            preferences,
            course,
            last_recent_file: None,
            notices: Notices::default(),
            keyboard: Keyboard::default(),
            context_menu: ContextMenu::default(),
            paste_at: None,
            dialog: None,
            exporter: Exporter::default(),
            slides: SlideExporter::default(),
            presentation: None,
            title: String::new(),
        };
        if let Some(path) = file {
            window.request(Request::Load(path));
        }
        window
    }

    fn has_dialog(&self) -> bool {
        self.dialog.is_some()
            || self.files.is_busy()
            || self.course.is_listing()
            || self.workspace.play.has_open_dialog()
    }

    /// Handles the keys and clicks that no widget owns.
    fn handle_input(&mut self, ctx: &Context) {
        let workspace = &mut self.workspace;
        if self.screen == Screen::Workspace {
            if workspace.mode == Mode::Draw && self.keyboard == Keyboard::Free {
                workspace.canvas.take_typing(ctx, &mut workspace.editor);
            }
            if workspace.is_comparing() {
                workspace.play.compare_keys(ctx, self.keyboard, &mut workspace.editor);
            }
        }
        for command in commands::take_shortcuts(ctx, self.keyboard, self.screen) {
            command.run(self, ctx);
        }
        commands::clipboard::handle_events(self, ctx);
        commands::context::handle_right_click(self, ctx);
    }

    fn show_welcome(&mut self, ui: &mut Ui, commands: &mut Commands) {
        bars::top(ui, commands, None);
        // The examples must not flash by while the file from the command line is being read.
        if self.files.is_starting() {
            CentralPanel::default().show(ui, |_| {});
            return;
        }
        if let Some(click) = self.show_tab_strip(ui) {
            self.click_tab(ui.ctx(), click);
        }
        let recent = self.preferences.recent_files();
        if let Some(request) = self.welcome.show(ui, commands, recent, &mut self.course) {
            self.request(request);
        }
    }

    fn show_workspace(&mut self, ui: &mut Ui, app: &mut AppContext) {
        let modified = self.workspace.has_unsaved_work();
        bars::top(
            ui,
            &mut app.commands,
            Some(NetTitle { title: &self.workspace.title(), modified }),
        );
        let clicked_tab = self.show_tab_strip(ui);
        self.show_trial_banner(ui, app);
        self.workspace.show(ui, app);
        if let Some(click) = clicked_tab {
            self.click_tab(ui.ctx(), click);
        }
    }

    fn show_dialog(&mut self, ui: &Ui, app: &mut AppContext) {
        let stays_open = match &mut self.dialog {
            None => return,
            Some(Dialog::Picker(_)) => return picker::show(self, ui.ctx()),
            Some(Dialog::Shortcuts) => commands::shortcuts::show(ui),
            Some(Dialog::ExportNet) => self.exporter.show(ui, &export_source(&self.workspace), app),
            Some(Dialog::ExportSlides) => {
                let Workspace { editor, checker, play, .. } = &self.workspace;
                self.slides.show(ui, editor, checker, &play.game, app)
            }
            // The grades are hidden while the dialog that saves them is open.
            Some(Dialog::Grades(grader)) => self.files.is_busy() || grader.show(ui, app),
        };
        if !stays_open {
            self.dialog = None;
            ui.ctx().request_repaint();
        }
    }

    /// Carries out what the views have requested in this frame.
    fn handle_requests(&mut self, ctx: &Context, app: AppContext) {
        self.notices.append(app.notices);
        if let Some(export) = app.requested_export {
            self.request(Request::Export(export));
        }
        if let Some(id) = app.commands.into_requested() {
            commands::run(id, self, ctx);
            ctx.request_repaint();
        }
    }

    fn record_recent_file(&mut self) {
        if let Some(file) = self.workspace.path()
            && self.last_recent_file.as_deref() != Some(file)
        {
            self.preferences.add_recent_file(file);
            self.last_recent_file = Some(file.to_owned());
        }
    }

    /// Whether closing the window would lose anything.
    fn has_unsaved_work(&self) -> bool {
        self.tabs().into_iter().any(Workspace::has_unsaved_work)
    }

    fn watch_storage(&mut self, ui: &Ui) {
        self.watch_files(ui);
        self.preferences.report_errors(&mut self.notices);
        self.course.report_errors(&mut self.notices);
    }

    fn update_title(&mut self, ctx: &Context) {
        // The dot is about the net that the title names, or about any net if it names none.
        let (is_unsaved, name) = match self.screen {
            Screen::Welcome => (self.has_unsaved_work(), "Tokenplay".into()),
            Screen::Workspace => {
                let name = format!("{} – Tokenplay", self.workspace.title());
                (self.workspace.has_unsaved_work(), name)
            }
        };
        let title = if is_unsaved { format!("• {name}") } else { name };
        if title != self.title {
            ctx.send_viewport_cmd(ViewportCommand::Title(title.clone()));
            self.title = title;
        }
    }
}

/// A vertical scroll area that grows with its contents up to `height`, even in a popup.
fn scroll_area(height: f32) -> ScrollArea {
    ScrollArea::vertical().max_height(height).min_scrolled_height(height)
}

fn export_source(workspace: &Workspace) -> Source<'_> {
    let editor = &workspace.editor;
    let marking = if workspace.shows_run() { workspace.play.game.overlay(editor) } else { None };
    Source { editor, checked: workspace.checker.checked(), marking }
}

impl eframe::App for Window {
    fn logic(&mut self, ctx: &Context, _: &mut eframe::Frame) {
        self.update_course(ctx);
        self.intercept_close(ctx);
        self.workspace.update(ctx);
    }

    fn ui(&mut self, ui: &mut Ui, frame: &mut eframe::Frame) {
        let ctx = &ui.ctx().clone();
        file_drop::handle(ui, self);
        if let Some(presentation) = &mut self.presentation {
            // A question about the file, as on closing the window, needs the usual view.
            if self.files.is_busy() || !presentation.show(ui) {
                presentation.leave(ctx);
                self.presentation = None;
            }
            self.watch_storage(ui);
            return self.update_title(ctx);
        }
        if !self.has_dialog() {
            self.handle_input(ctx);
        }
        self.update_course(ctx);
        self.advance_files(ui, frame);

        let mut app = AppContext::new(&self.workspace.checker, commands::states(self, ctx));
        match self.screen {
            Screen::Welcome => self.show_welcome(ui, &mut app.commands),
            Screen::Workspace => self.show_workspace(ui, &mut app),
        }
        self.context_menu.show(ui, &mut app.commands);
        self.show_dialog(ui, &mut app);
        self.handle_requests(ctx, app);
        self.show_lesson_list(ui);
        self.watch_storage(ui);
        let notice_area = match self.screen {
            Screen::Welcome => ctx.content_rect(),
            Screen::Workspace => self.workspace.central_rect(),
        };
        self.notices.show(ui, notice_area);
        self.keyboard = Keyboard::owner(ctx);
        self.workspace.update(ctx);
        self.record_recent_file();
        self.update_title(ctx);
        if self.files.has_request() || self.course.has_request() {
            ctx.request_repaint();
        }
    }
}
