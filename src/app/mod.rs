//! The window. Only this module knows egui.
//!
//! Panels are given just what they show and change. Commands alone see the whole [`Window`].

mod analyse;
mod bars;
#[cfg(feature = "bench")]
pub mod bench;
mod breadcrumbs;
mod canvas;
mod checker;
mod classroom;
mod commands;
mod constants;
mod context;
mod declarations;
mod dock;
mod dropping;
mod export;
mod files;
mod icons;
mod inspector;
mod launch;
mod lookup;
mod notices;
mod parts;
mod play;
mod preferences;
mod present;
mod problems;
mod renaming;
mod results;
mod stored;
mod study;
#[cfg(test)]
mod tests;
mod theme;
mod thumbnail;
mod welcome;
mod widgets;
mod workspace;

use std::path::PathBuf;

use egui::{Context, Ui, ViewportCommand};

use classroom::Course;
use commands::{Commands, Keyboard};
use files::{Files, Origin, Request};
pub use launch::{Renderer, run};
use notices::Notices;
use preferences::Preferences;
use welcome::Welcome;
use workspace::Workspace;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Screen {
    Welcome,
    Workspace,
}

struct Window {
    screen: Screen,
    welcome: Welcome,
    /// An empty net until the first is made or opened.
    workspace: Workspace,
    /// The teacher's workspace, while `workspace` is a trial of it.
    suspended: Option<Workspace>,
    files: Files,
    preferences: Preferences,
    course: Course,
    marker: Option<classroom::Marker>,
    /// The file last put among the recent ones.
    noted_file: Option<PathBuf>,
    notices: Notices,
    keyboard: Keyboard,
    context_menu: commands::context::ContextMenu,
    /// Where a paste that the context menu asked for is to land.
    paste_at: Option<crate::net::Point>,
    lookup: Option<lookup::Lookup>,
    shortcuts_open: bool,
    exporter: export::Exporter,
    slides: export::SlideExporter,
    presentation: Option<present::Presentation>,
    title: String,
}

impl Window {
    fn new(
        ctx: &Context,
        mut files: Files,
        preferences: Preferences,
        course: Course,
        file: Option<PathBuf>,
    ) -> Self {
        theme::install(ctx);
        if let Some(path) = file {
            files.request(Request::Load(path));
        }
        Self {
            screen: Screen::Welcome,
            welcome: Welcome::default(),
            workspace: Workspace::default(),
            suspended: None,
            files,
            preferences,
            course,
            marker: None,
            noted_file: None,
            notices: Notices::default(),
            keyboard: Keyboard::default(),
            context_menu: Default::default(),
            paste_at: None,
            lookup: None,
            shortcuts_open: false,
            exporter: Default::default(),
            slides: Default::default(),
            presentation: None,
            title: String::new(),
        }
    }

    fn note_file(&mut self) {
        let file = self.workspace.origin.as_ref().and_then(Origin::path);
        if let Some(file) = file.filter(|_| file != self.noted_file.as_deref()) {
            self.preferences.note_file(file);
            self.noted_file = Some(file.to_owned());
        }
    }

    /// Whether closing the window would lose anything.
    fn has_unsaved_work(&self) -> bool {
        self.suspended.iter().chain([&self.workspace]).any(Workspace::has_unsaved_work)
    }

    fn safeguard(&mut self, ui: &Ui) {
        self.files.safeguard(ui, &mut self.workspace, self.suspended.as_mut(), &mut self.notices);
        self.preferences.report(&mut self.notices);
        self.course.report(&mut self.notices);
    }

    fn update_title(&mut self, ctx: &Context) {
        let mark = if self.has_unsaved_work() { "• " } else { "" };
        let title = match self.screen {
            Screen::Welcome => format!("{mark}Tokenplay"),
            Screen::Workspace => format!("{mark}{} – Tokenplay", self.workspace.title()),
        };
        if title != self.title {
            ctx.send_viewport_cmd(ViewportCommand::Title(title.clone()));
            self.title = title;
        }
    }
}

impl eframe::App for Window {
    fn logic(&mut self, ctx: &Context, _: &mut eframe::Frame) {
        self.settle_classroom(ctx);
        self.files.guard_closing(ctx, self.has_unsaved_work());
        self.workspace.update(ctx);
    }

    fn ui(&mut self, ui: &mut Ui, frame: &mut eframe::Frame) {
        let ctx = &ui.ctx().clone();
        dropping::follow(ui, &mut self.files, &mut self.notices);
        if present::show(self, ui) {
            self.safeguard(ui);
            return self.update_title(ctx);
        }
        let asking = self.files.is_busy()
            || self.exporter.is_open()
            || self.slides.is_open()
            || self.has_classroom_dialog()
            || self.workspace.play.is_asking();
        if !asking && self.lookup.is_none() && !self.shortcuts_open {
            let drawing =
                self.screen == Screen::Workspace && self.workspace.mode == workspace::Mode::Draw;
            if drawing && self.keyboard == Keyboard::Free {
                self.workspace.canvas.take_typing(ctx, &mut self.workspace.editor);
            }
            if self.screen == Screen::Workspace && self.workspace.is_comparing() {
                self.workspace.play.compare_keys(ctx, self.keyboard, &mut self.workspace.editor);
            }
            self.keyboard.commands(ctx, self.screen).iter().for_each(|c| c.run(self, ctx));
            commands::clipboard::follow_events(self, ctx);
            commands::context::follow_pointer(self, ctx);
        }
        self.settle_classroom(ctx);
        let (workspace, suspended) = (&mut self.workspace, &mut self.suspended);
        if self.files.advance(ui, frame, workspace, suspended, &mut self.notices) {
            self.screen = Screen::Workspace;
        }

        let mut commands = Commands::new(self, ctx);
        match self.screen {
            Screen::Welcome => {
                bars::top(ui, &mut commands, None);
                let recent = self.preferences.recent_files();
                if let Some(request) =
                    self.welcome.show(ui, &mut commands, recent, &mut self.course)
                {
                    self.files.request(request);
                    ctx.request_repaint();
                }
            }
            Screen::Workspace => {
                self.workspace.show(ui, self.suspended.as_ref(), &mut commands, &mut self.notices);
            }
        }
        self.context_menu.show(ui, &mut commands);
        if let Some(command) = commands.into_chosen() {
            command.run(self, ctx);
            ctx.request_repaint();
        }
        lookup::show(self, ctx);
        self.show_classroom_dialogs(ui);
        self.exporter.show(ui, &self.workspace, &mut self.notices);
        self.slides.show(ui, &self.workspace, &mut self.notices);
        self.shortcuts_open = self.shortcuts_open && commands::shortcuts::show(ui);
        let over = match self.screen {
            Screen::Welcome => ctx.content_rect(),
            Screen::Workspace => self.workspace.stage(),
        };
        self.safeguard(ui);
        self.notices.show(ui, over);
        self.keyboard.remember_owner(ctx);
        self.workspace.update(ctx);
        self.note_file();
        self.update_title(ctx);
    }
}
