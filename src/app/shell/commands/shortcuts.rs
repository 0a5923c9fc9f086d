//! The dialog that lists every shortcut and pointer gesture.

use egui::{Align, Key, Label, Layout, RichText, Ui, vec2};

use super::search::by_menu;
use crate::app::context::format_shortcut;
use crate::app::shell::scroll_area;
use crate::app::theme::size;
use crate::app::widgets;
use crate::app::widgets::dialog;

const COLUMN_WIDTH: f32 = 280.0;
const ROW_HEIGHT: f32 = 20.0;

const GESTURES: &[(&str, &str)] = &[
    ("Draw an arc", "Drag from a node’s rim"),
    ("Add the next node", "Drag from a rim to paper"),
    ("Select several", "Drag on paper, Shift+click"),
    ("Move off the grid", "Alt+drag"),
    ("Rename or inscribe", "Double-click"),
    ("Bend an arc", "Drag the arc"),
    ("Remove a bend", "Double-click it"),
    ("Reconnect an arc", "Click it, drag an end"),
    ("Resize a note or frame", "Click it, drag a handle"),
    ("Open an instance", "Double-click it"),
    ("Move a label", "Drag it"),
    ("Context menu", "Right-click"),
    ("Pan", "Scroll, right or middle drag"),
    ("Zoom", "Ctrl+scroll, pinch"),
    ("Fire, in Play", "Click a transition"),
    ("Open a file", "Drop it on the window"),
];

struct Section {
    title: &'static str,
    /// Each action with its keys or gesture.
    rows: Vec<(&'static str, String)>,
}

fn sections(ui: &Ui) -> Vec<Section> {
    let rows = GESTURES.iter().map(|(action, gesture)| (*action, (*gesture).into())).collect();
    let mut sections = vec![Section { title: "Pointer", rows }];
    for (menu, command) in by_menu().filter(|(_, command)| !command.keys.is_empty()) {
        let title = if menu.is_empty() { "Canvas" } else { menu };
        let keys: Vec<_> =
            command.keys.iter().map(|keys| format_shortcut(ui.ctx(), keys)).collect();
        let row = (command.label.trim_end_matches('…'), keys.join("  or  "));
        match sections.iter_mut().find(|section| section.title == title) {
            Some(section) => section.rows.push(row),
            None => sections.push(Section { title, rows: vec![row] }),
        }
    }
    sections
}

/// Shows the dialog, and returns whether it stays open.
pub fn show(ui: &Ui) -> bool {
    let window = ui.ctx().content_rect().size();
    let count = (((window.x - 60.0) / COLUMN_WIDTH) as usize).clamp(1, 4);
    let modal = dialog(ui, "Keys and gestures", count as f32 * (COLUMN_WIDTH + 10.0), |ui| {
        let height = window.y - 160.0;
        scroll_area(height).show(ui, |ui| {
            scroll_by_keys(ui, height);
            // This keeps the text clear of the scroll bar.
            ui.set_max_width(ui.available_width() - 12.0);
            ui.spacing_mut().item_spacing = vec2(28.0, 0.0);
            ui.spacing_mut().interact_size.y = ROW_HEIGHT;
            let sections = sections(ui);
            ui.columns(count, |columns| {
                for section in &sections {
                    let bottom = |ui: &Ui| ui.cursor().top();
                    let shortest =
                        columns.iter_mut().min_by(|a, b| bottom(a).total_cmp(&bottom(b)));
                    shortest.into_iter().for_each(|ui| section.show(ui));
                }
            });
        });
        ui.horizontal(|ui| {
            let close = |ui: &mut Ui| widgets::primary_button(ui, "Close").clicked();
            ui.with_layout(Layout::right_to_left(Align::Center), close).inner
        })
        .inner
    });
    !(modal.inner || modal.should_close() || ui.input(|input| input.key_pressed(Key::F1)))
}

fn scroll_by_keys(ui: &Ui, page: f32) {
    let line = 3.0 * ROW_HEIGHT;
    for (key, by) in
        [(Key::ArrowUp, line), (Key::ArrowDown, -line), (Key::PageUp, page), (Key::PageDown, -page)]
    {
        if ui.input(|input| input.key_pressed(key)) {
            ui.scroll_with_delta(vec2(0.0, by));
        }
    }
}

impl Section {
    fn show(&self, ui: &mut Ui) {
        ui.horizontal(|ui| widgets::heading(ui, self.title));
        for (action, gesture) in &self.rows {
            ui.horizontal(|ui| {
                ui.spacing_mut().item_spacing.x = 6.0;
                ui.label(RichText::new(*action).size(size::SMALL_TEXT));
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                    ui.add(Label::new(RichText::new(gesture).small().weak()).truncate());
                });
            });
        }
        ui.add_space(12.0);
    }
}
