//! The preferences that persist from one start to the next.

use std::path::{Path, PathBuf};

use egui::{Context, ThemePreference};
use serde::{Deserialize, Serialize};

use crate::app::context::stored::StoredFile;
use crate::app::widgets::Notices;

const MAX_RECENT_FILES: usize = 6;
const SCALES: std::ops::RangeInclusive<f32> = 0.75..=2.0;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
struct Settings {
    /// Whether the theme is dark, or `None` to follow the desktop.
    dark: Option<bool>,
    interface_scale: Option<f32>,
    /// The recently opened files, the latest first.
    recent_files: Vec<PathBuf>,
}

pub struct Preferences {
    file: StoredFile,
    settings: Settings,
}

impl Preferences {
    pub fn default_file() -> Option<PathBuf> {
        let folders = directories::ProjectDirs::from("", "", "Tokenplay")?;
        Some(folders.config_dir().join("preferences.ron"))
    }

    /// Loads and applies the preferences, or the defaults if the file is missing or unreadable.
    pub fn load(ctx: &Context, file: Option<PathBuf>) -> Self {
        let mut file = StoredFile::new(file, "Your preferences");
        let settings = file.read().unwrap_or_default();
        let preferences = Self { file, settings };
        preferences.apply(ctx);
        preferences
    }

    pub fn report_errors(&mut self, notices: &mut Notices) {
        if let Some(message) = self.file.take_message() {
            notices.error(message);
        }
    }

    pub fn recent_files(&self) -> &[PathBuf] {
        &self.settings.recent_files
    }

    pub fn add_recent_file(&mut self, path: &Path) {
        let Ok(path) = std::path::absolute(path) else { return };
        // A path that is not Unicode cannot be serialised.
        if path.to_str().is_some() && self.settings.recent_files.first() != Some(&path) {
            self.change(|settings| {
                settings.recent_files.retain(|other| *other != path);
                settings.recent_files.insert(0, path);
                settings.recent_files.truncate(MAX_RECENT_FILES);
            });
        }
    }

    pub fn set_dark(&mut self, ctx: &Context, dark: bool) {
        self.change(|settings| settings.dark = Some(dark));
        self.apply(ctx);
    }

    pub fn scale_interface(&mut self, ctx: &Context, by: f32) {
        let scale = (ctx.zoom_factor() + by).clamp(*SCALES.start(), *SCALES.end());
        self.change(|settings| settings.interface_scale = Some(scale));
        self.apply(ctx);
    }

    fn apply(&self, ctx: &Context) {
        if let Some(dark) = self.settings.dark {
            ctx.set_theme(if dark { ThemePreference::Dark } else { ThemePreference::Light });
        }
        if let Some(scale) = self.settings.interface_scale.filter(|scale| SCALES.contains(scale)) {
            ctx.set_zoom_factor(scale);
        }
    }

    /// Rereads the file, which another window may have changed, and writes it back with `change`.
    fn change(&mut self, change: impl FnOnce(&mut Settings)) {
        if let Some(settings) = self.file.read() {
            self.settings = settings;
        }
        change(&mut self.settings);
        self.file.write(&self.settings);
    }
}
