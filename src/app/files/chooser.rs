//! The built-in file chooser, for desktops that have none.

use std::path::{Path, PathBuf};

use egui::{Frame, Key, Label, RichText, ScrollArea, Stroke, Ui, vec2};

use super::{Outcome, Purpose, with_extension};
use crate::app::theme::{colours, size};
use crate::app::widgets::{dialog, dialog_buttons};
use crate::app::{icons, widgets};
use crate::net::Severity;

#[derive(Default)]
pub struct Chooser {
    title: &'static str,
    verb: &'static str,
    /// The extension of the file to be written, or `None` when opening.
    saving: Option<&'static str>,
    wants_folder: bool,
    /// The extensions of the files to show.
    listed: Vec<&'static str>,
    folder: PathBuf,
    /// The contents of the folder, with subfolders first.
    entries: Vec<Entry>,
    /// A name in the folder, or any path.
    name: String,
    all_files: bool,
    error: Option<String>,
    /// The existing file whose replacement awaits confirmation.
    replacing: Option<PathBuf>,
    wants_focus: bool,
}

#[derive(Clone)]
struct Entry {
    path: PathBuf,
    name: String,
    is_folder: bool,
}

impl Chooser {
    pub fn new(folder: &Path, purpose: &Purpose) -> Self {
        let (title, verb) = match purpose {
            Purpose::Open => ("Open a net", "Open"),
            Purpose::Folder => ("Choose the folder of submissions", "Grade this folder"),
            Purpose::Save { .. } => ("Save the net", "Save"),
            Purpose::SaveRun { .. } => ("Save the run", "Save"),
            Purpose::HandOut { .. } => ("Save the students’ copy", "Save"),
            Purpose::Export { .. } => ("Export to a file", "Save"),
        };
        let mut chooser = Self {
            title,
            verb,
            saving: purpose.name().map(|_| purpose.extension()),
            wants_folder: matches!(purpose, Purpose::Folder),
            listed: purpose.extensions(),
            name: purpose.name().unwrap_or_default().into(),
            ..Self::default()
        };
        chooser.enter(folder.to_owned());
        chooser
    }

    /// Creates a chooser that first asks whether to replace `file`.
    pub fn confirm(file: &Path, purpose: &Purpose) -> Self {
        let chooser = Self::new(file.parent().unwrap_or(file), purpose);
        Self { replacing: Some(file.to_owned()), name: file_name(file), ..chooser }
    }

    fn enter(&mut self, folder: PathBuf) {
        self.wants_focus = true;
        match list(&folder, &self.listed, self.all_files) {
            Ok(entries) => (self.folder, self.entries, self.error) = (folder, entries, None),
            Err(error) => {
                self.error = Some(format!("{} cannot be listed: {error}", folder.display()));
            }
        }
    }

    pub fn show(&mut self, ui: &Ui) -> Option<Outcome> {
        if let Some(file) = self.replacing.clone() {
            return self.ask_to_replace(ui, file);
        }
        let (title, verb) = (self.title, self.verb);
        let modal = dialog(ui, title, 560.0, |ui| {
            self.location(ui);
            let mut accepted = self.listing(ui);
            accepted |= self.name_field(ui);
            if let Some(error) = &self.error {
                widgets::problem_message(ui, Severity::Error, error, None);
            }
            let cancelled = dialog_buttons(ui, |ui| {
                accepted |= widgets::primary_button(ui, verb).clicked();
                let cancelled = ui.button("Cancel").clicked();
                ui.with_layout(egui::Layout::left_to_right(egui::Align::Center), |ui| {
                    if widgets::checkbox(ui, &mut self.all_files, "Show all files").changed() {
                        self.enter(self.folder.clone());
                    }
                });
                cancelled
            });
            if accepted {
                return self.accept().map(Outcome::Chosen);
            }
            cancelled.then_some(Outcome::Cancelled)
        });
        if modal.should_close() { Some(Outcome::Cancelled) } else { modal.inner }
    }

    fn location(&mut self, ui: &mut Ui) {
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 2.0;
            let parent = self.folder.parent().map(Path::to_owned);
            for (icon, name, folder) in [
                (icons::UP, "Parent folder", parent),
                (icons::HOME, "Home folder", std::env::home_dir()),
            ] {
                let button =
                    |ui: &mut Ui| widgets::icon_button(ui, icon, name, size::CONTROL, false);
                let clicked =
                    ui.add_enabled(folder.is_some(), button).on_hover_text(name).clicked();
                if clicked && let Some(folder) = folder {
                    self.enter(folder);
                }
            }
            ui.add_space(8.0);
            ui.add(Label::new(RichText::new(self.folder.to_string_lossy()).weak()).truncate());
        });
    }

    /// Shows the folder's entries, and returns whether a file was double-clicked.
    fn listing(&mut self, ui: &mut Ui) -> bool {
        let height = (ui.ctx().content_rect().height() - 300.0).clamp(70.0, 290.0);
        let border = Stroke::new(1.0, colours(ui).border);
        let mut clicked = None;
        Frame::new().stroke(border).corner_radius(size::RADIUS).inner_margin(4).show(ui, |ui| {
            ui.set_min_size(vec2(ui.available_width(), height));
            ui.set_max_height(height);
            ui.spacing_mut().item_spacing.y = 0.0;
            if self.entries.is_empty() {
                ui.centered_and_justified(|ui| ui.weak("No such files or folders here"));
                return;
            }
            let scroll = ScrollArea::vertical().id_salt(&self.folder).auto_shrink(false);
            scroll.show_rows(ui, size::CONTROL, self.entries.len(), |ui, rows| {
                for entry in &self.entries[rows] {
                    let icon = if entry.is_folder { icons::FOLDER } else { icons::FILE };
                    let chosen = entry.name == self.name;
                    let row = widgets::row_button(ui, Some(icon), &entry.name, "", chosen);
                    if row.clicked() {
                        clicked = Some((entry.clone(), row.double_clicked(), chosen));
                    }
                }
            });
        });
        match clicked {
            // The second half of a double click lands in the folder that the first half opened.
            Some((entry, double, _)) if entry.is_folder && !double => self.enter(entry.path),
            Some((_, true, already_chosen)) => return already_chosen,
            Some((entry, ..)) => (self.name, self.wants_focus) = (entry.name, true),
            None => {}
        }
        false
    }

    /// Shows the name field, and returns whether Enter was pressed in it.
    fn name_field(&mut self, ui: &mut Ui) -> bool {
        let field = widgets::text_field(ui, "File name", &mut self.name, "File name or path");
        if field.changed() {
            self.error = None;
        }
        if !ui.is_sizing_pass() && std::mem::take(&mut self.wants_focus) {
            let stem = self.name.rsplit_once('.').map_or(&*self.name, |(stem, _)| stem);
            widgets::focus_and_select(&field, 0..stem.chars().count());
        }
        field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter))
    }

    /// Returns the chosen path, unless it is a folder to enter, is invalid or needs confirmation.
    fn accept(&mut self) -> Option<PathBuf> {
        self.wants_focus = true;
        let name = self.name.trim();
        let path = match (name.strip_prefix("~/"), std::env::home_dir()) {
            (Some(rest), Some(home)) => home.join(rest),
            _ => self.folder.join(name),
        };
        if self.wants_folder {
            // A file stands for the folder that it is in.
            if path.exists() {
                return path.ancestors().find(|each| each.is_dir()).map(Path::to_owned);
            }
            self.error = Some(format!("There is no folder {}", path.display()));
        } else if name.is_empty() {
            self.error = Some("Choose a file or type its name".into());
        } else if path.is_dir() {
            self.name.clear();
            self.enter(path.canonicalize().unwrap_or(path));
        } else if self.saving.is_none() {
            if path.exists() {
                return Some(path);
            }
            self.error = Some(format!("There is no file {}", path.display()));
        } else if let Some(folder) = path.parent().filter(|folder| !folder.is_dir()) {
            self.error = Some(format!("There is no folder {}", folder.display()));
        } else {
            let path = with_extension(&path, self.saving?);
            if !path.exists() {
                return Some(path);
            }
            self.replacing = Some(path);
        }
        None
    }

    fn ask_to_replace(&mut self, ui: &Ui, file: PathBuf) -> Option<Outcome> {
        let modal = dialog(ui, "Replace the file?", 380.0, |ui| {
            let warning =
                format!("“{}” already exists. What it holds will be lost.", file_name(&file));
            ui.add(Label::new(warning).wrap());
            dialog_buttons(ui, |ui| {
                (widgets::primary_button(ui, "Replace").clicked(), ui.button("Keep it").clicked())
            })
        });
        let (replace, keep) = modal.inner;
        if keep || modal.should_close() {
            (self.replacing, self.wants_focus) = (None, true);
        }
        replace.then_some(Outcome::Chosen(file))
    }
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

fn list(folder: &Path, listed: &[&str], all_files: bool) -> std::io::Result<Vec<Entry>> {
    let is_listed = |path: &Path| {
        path.extension().is_some_and(|found| listed.iter().any(|e| found.eq_ignore_ascii_case(e)))
    };
    let mut entries: Vec<_> = std::fs::read_dir(folder)?
        .filter_map(|entry| Some(entry.ok()?.path()))
        .map(|path| Entry { name: file_name(&path), is_folder: path.is_dir(), path })
        .filter(|e| all_files || !e.name.starts_with('.') && (e.is_folder || is_listed(&e.path)))
        .collect();
    entries.sort_by_cached_key(|entry| (!entry.is_folder, entry.name.to_lowercase()));
    Ok(entries)
}
