//! One search box for three lists: the commands, the net's elements and the recent files.

mod fuzzy;

use std::path::PathBuf;

use egui::{Align2, Color32, Context, Id, Key, Modal, Modifiers, Ui, vec2};

use super::commands::{self, Command};
use super::file_flow::Request;
use super::{Dialog, Window, scroll_area};
use crate::app::theme::size;
use crate::app::{icons, theme, widgets};
use crate::editor::{caption, elements};
use crate::net::{Element, Net, PageId};
use crate::text::on_one_line;

/// The most matches listed. The user reaches the rest by typing more.
const MAX_ROWS: usize = 200;
const MAX_NAME_CHARS: usize = 80;

#[derive(Clone)]
enum Action {
    Run(&'static Command),
    Show(PageId, Element),
    Open(PathBuf),
}

struct Entry {
    name: String,
    /// The text at the right of the row.
    note: String,
    /// Further text that is searched, but ranks below the name.
    context: String,
    icon: Option<icons::Icon>,
    action: Action,
}

pub struct Picker {
    prompt: &'static str,
    entries: Vec<Entry>,
    query: String,
    /// The indices of the matching `entries`, best first.
    matches: Vec<usize>,
    /// The highlighted row, as an index into `matches`.
    current: usize,
}

impl Picker {
    fn new(prompt: &'static str, entries: Vec<Entry>) -> Self {
        let mut picker =
            Self { prompt, entries, query: String::new(), matches: Vec::new(), current: 0 };
        picker.search();
        picker
    }

    pub(super) fn commands(window: &Window, ctx: &Context) -> Self {
        let entry = |(menu, command): (&str, &'static Command)| Entry {
            name: command.label.into(),
            note: command.shortcut(ctx),
            context: menu.into(),
            icon: command.is_ticked(window, ctx).then_some(icons::TICK),
            action: Action::Run(command),
        };
        Self::new("Type a command", commands::palette_commands(window).map(entry).collect())
    }

    pub fn elements(net: &Net) -> Self {
        let mut entries = Vec::new();
        for (id, page) in net.pages() {
            let module = match id {
                PageId::Top => String::new(),
                PageId::Module(module) => format!(" in {}", net.modules[&module].name),
            };
            let names: std::collections::BTreeMap<_, _> = page.names().collect();
            for element in elements(page) {
                let (kind, icon) = match element {
                    Element::Place(_) => ("place", Some(icons::PLACE)),
                    Element::Transition(_) => ("transition", Some(icons::TRANSITION)),
                    Element::Instance(_) => ("instance", None),
                    Element::Note(_) => ("note", None),
                    Element::Frame(_) => ("frame", None),
                    Element::Arc(_) => continue,
                };
                let text = caption(page, element).unwrap_or_default();
                let text = on_one_line(text);
                let name = match names.get(&element) {
                    Some(name) if *name != text => format!("{text} ({name})"),
                    _ => text,
                };
                let (note, action) = (format!("{kind}{module}"), Action::Show(id, element));
                entries.push(Entry { name, context: note.clone(), note, icon, action });
            }
        }
        Self::new("Type a name or label", entries)
    }

    pub fn files(paths: &[PathBuf]) -> Self {
        let base_name = |path: &std::path::Path| {
            path.file_name().unwrap_or_default().to_string_lossy().into_owned()
        };
        let entry = |path: &PathBuf| {
            let folder = path.parent().map(base_name).unwrap_or_default();
            let (name, action) = (base_name(path), Action::Open(path.clone()));
            Entry { name, context: folder.clone(), note: folder, icon: None, action }
        };
        Self::new("Type a recent file’s name", paths.iter().map(entry).collect())
    }

    fn search(&mut self) {
        let rank = |(index, entry): (usize, &Entry)| {
            let by_name = fuzzy::cost(&self.query, &entry.name).map(|cost| (false, cost));
            let with_context =
                || fuzzy::cost(&self.query, &format!("{} {}", entry.context, entry.name));
            Some((by_name.or_else(|| Some((true, with_context()?)))?, index))
        };
        let mut ranked: Vec<_> = self.entries.iter().enumerate().filter_map(rank).collect();
        ranked.sort_unstable();
        self.matches = ranked.into_iter().map(|(_, index)| index).collect();
        self.current = 0;
    }

    /// Shows the search field and the matches, and returns the chosen action.
    fn contents(&mut self, ui: &mut Ui) -> Option<Action> {
        let pressed = |key| ui.input_mut(|input| input.count_and_consume_key(Modifiers::NONE, key));
        let (down, up, enter) =
            (pressed(Key::ArrowDown), pressed(Key::ArrowUp), pressed(Key::Enter));
        let field = widgets::text_field(ui, "Search", &mut self.query, self.prompt);
        if !field.has_focus() {
            field.request_focus();
        }
        if field.changed() {
            self.search();
        }
        let listed = self.matches.len().min(MAX_ROWS);
        if listed == 0 {
            widgets::help(ui, "Nothing matches. Try fewer letters.");
            return None;
        }
        self.current = (self.current + down + up * (listed - 1)) % listed;
        let mut chosen = (enter > 0).then_some(self.current);
        let free_height = ui.ctx().content_rect().height() - size::TOP_BAR - 90.0;
        let height = free_height.min(12.5 * size::CONTROL);
        scroll_area(height).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            for (row, index) in self.matches[..listed].iter().enumerate() {
                let (entry, current) = (&self.entries[*index], row == self.current);
                let name: String = entry.name.chars().take(MAX_NAME_CHARS).collect();
                let button = widgets::row_button(ui, entry.icon, &name, &entry.note, current);
                if current && (down + up > 0 || field.changed()) {
                    button.scroll_to_me(None);
                }
                if button.clicked() {
                    chosen = Some(row);
                }
            }
            if self.matches.len() > listed {
                widgets::help(ui, &format!("{} more. Keep typing.", self.matches.len() - listed));
            }
        });
        chosen.map(|row| self.entries[self.matches[row]].action.clone())
    }
}

/// Shows the window's search box, if it is open, and does what is chosen in it.
pub(super) fn show(window: &mut Window, ctx: &Context) {
    let Some(Dialog::Picker(picker)) = &mut window.dialog else { return };
    let id = Id::unique("picker");
    let area = Modal::default_area(id).anchor(Align2::CENTER_TOP, vec2(0.0, size::TOP_BAR + 12.0));
    let modal = Modal::new(id).area(area).frame(egui::Frame::NONE);
    let modal = modal.backdrop_color(Color32::from_black_alpha(40)).show(ctx, |ui| {
        let card = theme::card(ui, 8).show(ui, |ui| {
            ui.set_width((ctx.content_rect().width() - 60.0).min(480.0));
            picker.contents(ui)
        });
        card.inner
    });
    if modal.inner.is_none() && !modal.should_close() {
        return;
    }
    window.dialog = None;
    ctx.memory_mut(|memory| memory.stop_text_input());
    ctx.request_repaint();
    match modal.inner {
        None => {}
        Some(Action::Run(command)) => command.run(window, ctx),
        Some(Action::Open(path)) => window.request(Request::Load(path)),
        Some(Action::Show(page, element)) => {
            let workspace = &mut window.workspace;
            workspace.editor.open_page(page);
            workspace.editor.select([element]);
            workspace.canvas.reveal(element);
        }
    }
}
