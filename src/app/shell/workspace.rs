//! One open net and the layout of the panels around it.

use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};

use egui::{CentralPanel, Context, Panel, Rect, Ui};

use super::dock::{Dock, Tab};
use super::{bars, problems};
use crate::app::analyse::Analyse;
use crate::app::canvas::{Canvas, CanvasOptions};
use crate::app::classroom::{Classroom, Showing, back_to_exercises};
use crate::app::context::{
    AppContext, Checker, FileFingerprint, InitialMarking, Mode, Sliders, breadcrumbs, show_canvas,
};
use crate::app::draw::{Declarations, Inspector, PartitionView};
use crate::app::experiment::{ExperimentMode, Observers, Replay};
use crate::app::files::{FileWatcher, Origin, hyphenated};
use crate::app::play::{Play, PlotKind};
use crate::app::present::{Definitions, Scenes};
use crate::app::theme::size;
use crate::app::{theme, widgets};
use crate::editor::{Editor, Tool};
use crate::formats::{self, Omission};
use crate::net::{Diagnostic, Net, Site};

/// In a narrower window the open dock also runs beneath the side panel.
const NARROW_WIDTH: f32 = 1000.0;

fn dock_tabs(mode: Mode) -> &'static [Tab] {
    match mode {
        Mode::Draw => {
            &[Tab::Declarations, Tab::Observers, Tab::Definitions, Tab::Scenes, Tab::Problems]
        }
        Mode::Experiment => &[Tab::Declarations, Tab::Observers, Tab::Problems],
        Mode::Analyse => &[Tab::Declarations, Tab::Problems],
        Mode::Play => &[
            Tab::Plots,
            Tab::Markings,
            Tab::Throughput,
            Tab::Phase,
            Tab::Trace,
            Tab::Results,
            Tab::Declarations,
            Tab::Observers,
            Tab::Definitions,
            Tab::Scenes,
            Tab::Problems,
        ],
    }
}

#[derive(Default)]
pub struct Workspace {
    pub editor: Editor,
    /// Where the net came from, or `None` until a net has been made or opened.
    pub origin: Option<Origin>,
    /// Notices when another program changes the net's file.
    pub watcher: FileWatcher,
    /// Whether the file is a handout with nothing done in it, which other students may still need.
    pub is_blank_handout: bool,
    pub checker: Checker,
    pub mode: Mode,
    pub canvas: Canvas,
    pub parts: PartitionView,
    pub play: Play,
    pub study: ExperimentMode,
    pub analyse: Analyse,
    pub classroom: Classroom,
    pub dock: Dock,
    pub declarations: Declarations,
    pub side_panel_open: bool,
    pub scenes: Scenes,
    definitions: Definitions,
    initial_marking: InitialMarking,
    inspector: Inspector,
    observers: Observers,
    sliders: Sliders,
    /// A replay that waits for its net to be checked.
    replay: Option<Replay>,
    /// Where the experiments were last shown, in place of the canvas.
    experiment_area: Option<Rect>,
    omissions: Vec<Omission>,
    /// Identifies the tab, its recovery copy, and what egui remembers of its text fields. It grows
    /// with each net that is opened, which gives the tabs their order.
    pub serial: u64,
}

impl Workspace {
    pub fn new(mut net: Net, origin: Origin, omissions: Vec<Omission>) -> Self {
        static OPENED: AtomicU64 = AtomicU64::new(1);
        crate::drawing::layout::complete(&mut net);
        let mut workspace = Self {
            editor: Editor::new(net),
            origin: Some(origin),
            side_panel_open: true,
            omissions,
            serial: OPENED.fetch_add(1, Ordering::Relaxed),
            ..Self::default()
        };
        if !workspace.omissions.is_empty() {
            workspace.dock.open(Tab::Problems);
        }
        if workspace.editor.page().names().next().is_none() {
            workspace.editor.set_tool(Tool::Place);
        }
        let worksheet = &workspace.editor.net().worksheet;
        if !worksheet.exercises.is_empty() {
            let view =
                if worksheet.handout.is_some() { Showing::Exercises } else { Showing::Editor };
            workspace.show_classroom(view);
        }
        workspace
    }

    pub fn path(&self) -> Option<&Path> {
        self.origin.as_ref().and_then(Origin::path)
    }

    /// The file's name, or else the net's.
    pub fn title(&self) -> String {
        match (self.path().and_then(Path::file_name), self.editor.net().name.trim()) {
            (Some(file), _) => file.to_string_lossy().into_owned(),
            (None, _) if let Some(trial) = &self.classroom.trial => {
                format!("Trial of {}", trial.sheet_title)
            }
            (None, "") => "Untitled net".into(),
            (None, name) => name.into(),
        }
    }

    /// The base name for the net's files, without an extension.
    pub fn file_stem(&self) -> String {
        match (self.path().and_then(Path::file_stem), &self.classroom.trial) {
            (Some(stem), _) => stem.to_string_lossy().into_owned(),
            (None, Some(trial)) => format!("{}-trial", trial.sheet_stem),
            (None, None) => hyphenated(&self.title()),
        }
    }

    /// Whether closing the tab would lose anything.
    pub fn has_unsaved_work(&self) -> bool {
        let is_modified = self.editor.document().is_modified();
        match (&self.classroom.trial, &self.origin) {
            (Some(trial), Some(Origin::Nowhere)) => {
                is_modified && trial.has_drawing(self.editor.net())
            }
            _ => is_modified,
        }
    }

    /// Whether this is an empty net in which nothing has been done.
    pub fn is_untouched(&self) -> bool {
        let document = self.editor.document();
        let has_history = document.can_undo() || document.can_redo() || document.is_modified();
        !has_history && self.path().is_none() && *document.net() == Net::default()
    }

    /// Whether the net was opened from this file, or saved to it.
    pub fn has_file(&self, file: &Path) -> bool {
        self.path().is_some_and(|own| formats::is_same_file(own, file))
    }

    /// Finds out whether another program has changed or deleted the net's file.
    pub fn check_file(&mut self) {
        if let Some(Origin::File(path)) = &self.origin
            && self.watcher.check(path) == Some(FileFingerprint::Missing)
        {
            // This window now has the only copy.
            self.editor.mark_unsaved();
        }
    }

    pub fn set_mode(&mut self, mode: Mode) {
        if mode != self.mode {
            self.editor.set_tool(Tool::Select);
            self.mode = mode;
            if mode == Mode::Play {
                self.editor.select([]);
                self.dock.suggest(Tab::Plots);
            } else if mode == Mode::Analyse {
                self.editor.select([]);
                self.side_panel_open = true;
                if self.dock.is_open() {
                    self.dock.toggle();
                }
            }
        }
    }

    /// The middle of the window, between the panels.
    pub fn central_rect(&self) -> Rect {
        match self.experiment_area {
            Some(area) if self.mode == Mode::Experiment => area,
            _ => self.canvas.camera().viewport,
        }
    }

    /// Whether the canvas shows Play mode's own run, and not an exercise's.
    pub fn shows_run(&self) -> bool {
        self.mode == Mode::Play && !self.shows_exercise()
    }

    pub fn is_comparing(&self) -> bool {
        self.mode == Mode::Play && self.play.is_comparing()
    }

    /// Shows the user the text that a diagnostic is about.
    pub fn go_to(&mut self, diagnostic: &Diagnostic) {
        let span = diagnostic.span.clone().unwrap_or_default();
        match diagnostic.site {
            Site::Declarations => {
                self.dock.open(Tab::Declarations);
                return self.declarations.focus(span);
            }
            Site::Monitor(_)
            | Site::MonitorCondition(_)
            | Site::MonitorGroup(_)
            | Site::Measure(_) => {
                self.dock.open(Tab::Observers);
                return self.observers.focus(diagnostic.site, span);
            }
            Site::Element(page, element, field) => {
                self.editor.open_page(page);
                self.editor.select([element]);
                self.canvas.reveal(element);
                self.inspector.focus(field, span);
            }
            Site::Score | Site::Margin => {
                self.editor.open_page(crate::net::PageId::Top);
                self.editor.select([]);
                self.inspector.focus_policy(diagnostic.site, span);
            }
            Site::Net => self.editor.select([]),
        }
        self.set_mode(Mode::Draw);
        self.side_panel_open = true;
    }

    /// Polls the workers. It also runs while the window is hidden, so it draws nothing.
    pub fn update(&mut self, ctx: &Context) {
        widgets::offer_names(ctx, &self.editor);
        self.checker.update(ctx, self.editor.document());
        self.editor.show_totals(&self.checker.checked().total_captions);
        self.study.update(ctx, &self.editor, &self.checker, self.mode == Mode::Experiment);
        if let Some(Replay { seed, limits, .. }) =
            self.replay.take_if(|_| self.checker.is_current())
        {
            self.set_mode(Mode::Play);
            self.play.replay_failure(seed, limits);
            ctx.request_repaint();
        }
        let playing = self.shows_run();
        self.play.update(ctx, &self.editor, self.checker.checked(), playing);
        self.analyse.update(ctx, self.checker.checked(), self.mode == Mode::Analyse);
    }

    pub fn show(&mut self, ui: &mut Ui, app: &mut AppContext) {
        let before = (self.editor.document().revision(), self.editor.selection().clone());
        self.editor.follow_focus(widgets::field_key(ui.ctx()));
        self.classroom.change_warning.show(ui, &mut self.editor, &mut app.notices);
        let hint_line = bars::hint_line(ui);
        if self.is_comparing() {
            return bars::write_hint(hint_line, self.play.compare(ui, &mut self.editor, app));
        }
        let wide_dock =
            self.dock.is_open() && ui.available_width() < NARROW_WIDTH && !self.shows_exercise();
        if wide_dock {
            self.dock(ui, app);
        }
        if self.side_panel_open && self.mode == Mode::Analyse {
            self.analyse.panel(ui, self.editor.net(), app);
        } else if self.side_panel_open && self.classroom.is_open(self.mode) {
            self.classroom_panel(ui, app);
        } else if self.side_panel_open {
            self.side_panel(ui, app);
        }
        if self.shows_exercise() {
            let (editor, canvas) = (&mut self.editor, &mut self.canvas);
            let hint = self.classroom.show_canvas(ui, editor, canvas, app);
            return bars::write_hint(hint_line, &hint);
        }
        if !wide_dock {
            self.dock(ui, app);
        }
        if self.mode == Mode::Analyse {
            self.analyse.trail(ui, self.editor.net(), app);
        }
        if self.mode == Mode::Play {
            self.play.transport(ui, app);
            self.play.slow_motion_panels(ui, &self.editor, app);
            self.play.run_pending(ui, &mut self.editor, &mut app.notices);
        }
        let hint = if self.mode == Mode::Experiment {
            self.experiments(ui, app)
        } else {
            breadcrumbs::show(ui, &mut self.editor, app);
            self.parts.show(ui, &self.editor, self.checker.checked());
            CentralPanel::no_frame().show(ui, |ui| self.canvas(ui, app)).inner
        };
        bars::write_hint(hint_line, &hint);
        // Panels shown before the change are a frame behind.
        if (before.0, &before.1) != (self.editor.document().revision(), self.editor.selection()) {
            ui.ctx().request_repaint();
        }
    }

    fn side_panel(&mut self, ui: &mut Ui, app: &mut AppContext) {
        let max_width = (ui.available_width() * 0.41).max(240.0);
        let panel = Panel::right("side panel").default_size(size::SIDE_PANEL);
        panel.size_range(240.0..=max_width).frame(theme::panel(ui, 0)).show(ui, |ui| {
            back_to_exercises(ui, self.editor.net(), app);
            self.side_panel_contents(ui, app);
            ui.take_available_space();
        });
    }

    pub fn side_panel_contents(&mut self, ui: &mut Ui, app: &mut AppContext) {
        ui.push_id(self.serial, |ui| match self.mode {
            Mode::Draw => self.inspector.show(ui, &mut self.editor, app),
            Mode::Play => self.play.side_panel(ui, &mut self.editor, &mut self.sliders, app),
            Mode::Experiment => self.study.side_panel(ui, &mut self.editor, &mut self.sliders),
            Mode::Analyse => {}
        });
    }

    fn dock(&mut self, ui: &mut Ui, app: &mut AppContext) {
        let checked = self.checker.checked();
        let badges = [problems::badge(ui, &checked.diagnostics, &self.omissions)];
        let mut clicked = None;
        self.dock.show(ui, dock_tabs(self.mode), &badges, |ui, tab| {
            ui.push_id(self.serial, |ui| match tab {
                Tab::Declarations => self.declarations.show(ui, &mut self.editor, checked),
                Tab::Observers => self.observers.show(ui, &mut self.editor, checked),
                Tab::Plots => self.play.charts(
                    ui,
                    &[PlotKind::Markings, PlotKind::Throughput],
                    &mut self.editor,
                    app,
                ),
                Tab::Markings => self.play.charts(ui, &[PlotKind::Markings], &mut self.editor, app),
                Tab::Throughput => {
                    self.play.charts(ui, &[PlotKind::Throughput], &mut self.editor, app)
                }
                Tab::Phase => self.play.phase_plot(ui, &mut self.editor, app),
                Tab::Results => self.play.results(ui, app),
                Tab::Trace => self.play.trace(ui, self.editor.net(), app),
                Tab::Definitions => {
                    let player = self.play.player_mut().filter(|_| self.mode == Mode::Play);
                    self.definitions.show(ui, &self.editor, checked, player)
                }
                Tab::Scenes => {
                    let player = self.play.player_mut().filter(|_| self.mode == Mode::Play);
                    self.scenes.show(ui, &mut self.editor, &mut self.canvas, player, app)
                }
                Tab::Problems => {
                    let net = self.editor.net();
                    clicked = problems::show(ui, net, &checked.diagnostics, &self.omissions);
                }
            });
        });
        match clicked {
            Some(problems::Click::GoTo(diagnostic)) => self.go_to(&diagnostic.clone()),
            Some(problems::Click::Fix(fix)) => self.editor.edit(|page| page.apply_fix(fix)),
            None => return,
        }
        ui.ctx().request_repaint();
    }

    /// Shows Experiment mode in place of the canvas, and returns the hint.
    fn experiments(&mut self, ui: &mut Ui, app: &mut AppContext) -> String {
        self.experiment_area = Some(ui.available_rect_before_wrap());
        if let Some(replay) = self.study.show(ui, &mut self.editor, &mut self.sliders, app) {
            if let Some((name, value)) = &replay.constant {
                self.editor.edit(|page| page.set_constant(name, *value));
            }
            self.replay = Some(replay);
        }
        self.study.hint().into()
    }

    /// Shows the canvas, and returns the hint.
    fn canvas(&mut self, ui: &mut Ui, app: &mut AppContext) -> String {
        let checked = self.checker.checked();
        let options = match self.mode {
            Mode::Draw | Mode::Experiment => CanvasOptions {
                overlay: self.initial_marking.of(&self.editor, checked),
                ..CanvasOptions::editing(&checked.diagnostics)
            },
            Mode::Play => self.play.scene(&self.editor, checked),
            Mode::Analyse => self.analyse.scene(&self.editor, checked),
        };
        let options = CanvasOptions { parts: self.parts.overlay(), ..options };
        let shown = show_canvas(ui, &mut self.canvas, &mut self.editor, options, app);
        if self.mode == Mode::Analyse {
            return self.analyse.handle_pointer(ui, &self.canvas, &mut self.editor, &shown);
        }
        if self.mode != Mode::Play {
            return shown.hint.into();
        }
        let hint =
            self.play.handle_slow_motion(ui, &self.canvas, &self.editor, &shown).unwrap_or_else(
                || self.play.game.handle_pointer(ui, &self.canvas, &mut self.editor, &shown),
            );
        if let Some(diagnostic) = self.play.status(ui, &self.canvas, self.editor.net(), app) {
            self.go_to(&diagnostic);
        }
        hint
    }
}
