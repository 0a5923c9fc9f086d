//! The open nets: adding, switching and closing them, and the strip that shows a tab for each.

use std::collections::HashMap;
use std::path::Path;

use egui::{
    Align, Align2, Context, Layout, Margin, Panel, Rect, Role, ScrollArea, Sense, Ui, UiBuilder,
    Vec2, WidgetInfo, vec2,
};

use super::file_flow::Request;
use super::workspace::Workspace;
use super::{Screen, Window};
use crate::app::theme::{self, colours, size};
use crate::app::{icons, widgets};

const HEIGHT: f32 = 26.0;
const MAX_TITLE_WIDTH: f32 = 190.0;
const CLOSE_SIZE: f32 = 20.0;
const PADDING: f32 = 10.0;

/// What the user did to the tab with this serial number.
#[derive(Clone, Copy)]
pub enum TabClick {
    Show(u64),
    Close(u64),
}

impl Window {
    /// Returns the open nets in the order in which they were opened.
    pub fn tabs(&self) -> Vec<&Workspace> {
        let mut tabs: Vec<_> = self.hidden.iter().chain([&self.workspace]).collect();
        tabs.sort_by_key(|tab| tab.serial);
        tabs
    }

    pub(super) fn tabs_mut(&mut self) -> impl Iterator<Item = &mut Workspace> {
        self.hidden.iter_mut().chain([&mut self.workspace])
    }

    pub(super) fn tab_mut(&mut self, serial: u64) -> Option<&mut Workspace> {
        self.tabs_mut().find(|tab| tab.serial == serial)
    }

    /// Returns the serial number of the first tab that passes the test.
    pub(super) fn find_tab(&self, predicate: impl Fn(&Workspace) -> bool) -> Option<u64> {
        self.tabs().into_iter().find(|tab| predicate(tab)).map(|tab| tab.serial)
    }

    pub(super) fn tab_of_file(&self, path: &Path) -> Option<u64> {
        self.find_tab(|tab| tab.has_file(path))
    }

    /// Shows a net in a new tab, which replaces an empty net that has not been touched.
    pub(super) fn open_tab(&mut self, workspace: Workspace) {
        self.leave_tab();
        let previous = std::mem::replace(&mut self.workspace, workspace);
        if !previous.is_untouched() {
            self.hidden.push(previous);
        }
        self.screen = Screen::Workspace;
    }

    pub(super) fn show_tab(&mut self, serial: u64) {
        if let Some(index) = self.hidden.iter().position(|tab| tab.serial == serial) {
            self.leave_tab();
            std::mem::swap(&mut self.workspace, &mut self.hidden[index]);
        }
        self.screen = Screen::Workspace;
    }

    /// Shows the tab that is `step` places to the right, and wraps round at the ends.
    pub(super) fn cycle_tabs(&mut self, step: isize) {
        let tabs = self.tabs();
        let current = tabs.partition_point(|tab| tab.serial < self.workspace.serial);
        let next = (current as isize + step).rem_euclid(tabs.len() as isize);
        self.show_tab(tabs[next as usize].serial);
    }

    /// Closes a tab, even with unsaved work. After the last one the welcome screen returns.
    pub(super) fn close_tab(&mut self, serial: u64) {
        if self.workspace.serial == serial {
            self.leave_tab();
            let is_last = self.hidden.iter().all(|tab| tab.serial < serial);
            if self.hidden.is_empty() {
                self.workspace = Workspace::default();
                self.screen = Screen::Welcome;
            } else if !self.return_to_teacher() {
                self.cycle_tabs(if is_last { -1 } else { 1 });
            }
        }
        self.hidden.retain(|tab| tab.serial != serial);
        // Without the teacher's copy to go back to, a trial is an ordinary net.
        for tab in self.tabs_mut() {
            tab.classroom.trial.take_if(|trial| trial.teacher == serial);
        }
    }

    /// Finishes the current tab's edits and pauses its run, since a hidden tab is not updated.
    fn leave_tab(&mut self) {
        let workspace = &mut self.workspace;
        workspace.canvas.commit_label(&mut workspace.editor, &mut self.notices);
        workspace.editor.cancel_gesture();
        workspace.play.pause();
        self.autosave_lesson(false);
    }

    pub(super) fn tab_strip_height(&self) -> f32 {
        if self.hidden.is_empty() { 0.0 } else { HEIGHT + 7.0 }
    }

    /// Shows the strip if several nets are open. Tabs with the same title are numbered.
    pub(super) fn show_tab_strip(&self, ui: &mut Ui) -> Option<TabClick> {
        if self.hidden.is_empty() {
            return None;
        }
        let mut click = None;
        let row = |ui: &mut Ui| {
            ui.spacing_mut().item_spacing.x = 2.0;
            let mut title_counts = HashMap::<String, usize>::new();
            for workspace in self.tabs() {
                let mut title = workspace.title();
                let count = title_counts.entry(title.clone()).or_default();
                *count += 1;
                if *count > 1 {
                    title = format!("{title} ({count})");
                }
                let is_current =
                    self.screen == Screen::Workspace && workspace.serial == self.workspace.serial;
                click = tab(ui, workspace, &title, is_current).or(click);
            }
        };
        let panel = Panel::top("open nets").exact_size(self.tab_strip_height()).resizable(false);
        panel.frame(theme::panel(ui, Margin::symmetric(10, 3))).show(ui, |ui| {
            ui.style_mut().always_scroll_the_only_direction = true;
            let layout = Layout::left_to_right(Align::Center);
            ScrollArea::horizontal().show(ui, |ui| ui.with_layout(layout, row));
        });
        click
    }

    pub(super) fn click_tab(&mut self, ctx: &Context, click: TabClick) {
        match click {
            // A native file dialog refers to the current tab, and may not be modal.
            _ if self.files.is_busy() => {}
            TabClick::Show(serial) => self.show_tab(serial),
            TabClick::Close(serial) => self.request(Request::Close(serial)),
        }
        ctx.request_repaint();
    }
}

fn tab(ui: &mut Ui, workspace: &Workspace, title: &str, is_current: bool) -> Option<TabClick> {
    let colours = colours(ui);
    let dot = if workspace.has_unsaved_work() { "• " } else { "" };
    let colour = if is_current { colours.text } else { colours.muted };
    let font = theme::regular(size::TEXT);
    let mut text = egui::text::LayoutJob::simple_singleline(format!("{dot}{title}"), font, colour);
    text.wrap = egui::text::TextWrapping::truncate_at_width(MAX_TITLE_WIDTH);
    let text = ui.painter().layout_job(text);

    let (_, rect) = ui.allocate_space(vec2(text.size().x + CLOSE_SIZE + 2.0 * PADDING, HEIGHT));
    let id = ui.make_persistent_id(workspace.serial);
    let response = ui.interact(rect, id, Sense::click());
    let name = format!("Tab {title}");
    response.widget_info(|| WidgetInfo::selected(Role::Tab, true, is_current, &name));
    if is_current {
        ui.painter().rect_filled(rect, size::RADIUS, colours.accent_wash);
    } else if response.contains_pointer() {
        ui.painter().rect_filled(rect, size::RADIUS, colours.hover);
    }
    // While the pointer is on the strip, the user may be scrolling it to another tab.
    if is_current && !ui.rect_contains_pointer(ui.clip_rect()) {
        ui.scroll_to_rect(rect, None);
    }
    let at = Align2::LEFT_CENTER.anchor_size(rect.left_center() + vec2(PADDING, 0.0), text.size());
    ui.painter().galley(at.min, text, colour);
    widgets::focus_ring(ui, &response);

    let centre = rect.right_center() - vec2(CLOSE_SIZE / 2.0 + 3.0, 0.0);
    let corner = Rect::from_center_size(centre, Vec2::splat(CLOSE_SIZE));
    let mut corner = ui.new_child(UiBuilder::new().id_salt(id).max_rect(corner));
    let name = format!("Close {title}");
    let close = widgets::icon_button(&mut corner, icons::CLOSE, &name, CLOSE_SIZE, false);
    if close.clicked() || close.middle_clicked() || response.middle_clicked() {
        return Some(TabClick::Close(workspace.serial));
    }
    response.clicked().then_some(TabClick::Show(workspace.serial))
}
