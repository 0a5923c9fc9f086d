//! What the window remembers from one start to the next.

use std::path::{Path, PathBuf};

use egui::{Context, ThemePreference};
use serde::{Deserialize, Serialize};

use crate::app::context::stored::StoredFile;
use crate::app::widgets::Notices;

const MOST_RECENT: usize = 6;
const SCALES: std::ops::RangeInclusive<f32> = 0.75..=2.0;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
struct Stored {
    /// `None` follows the desktop.
    dark: Option<bool>,
    interface_scale: Option<f32>,
    /// The latest first.
    recent_files: Vec<PathBuf>,
}

pub struct Preferences {
    file: StoredFile,
    stored: Stored,
}

impl Preferences {
    pub fn usual_file() -> Option<PathBuf> {
        let folders = directories::ProjectDirs::from("", "", "Tokenplay")?;
        Some(folders.config_dir().join("preferences.ron"))
    }

    /// A missing or unreadable file gives the defaults.
    pub fn load(ctx: &Context, file: Option<PathBuf>) -> Self {
        let mut file = StoredFile::new(file, "Your preferences");
        let stored = file.read().unwrap_or_default();
        let preferences = Self { file, stored };
        preferences.apply(ctx);
        preferences
    }

    pub fn report(&mut self, notices: &mut Notices) {
        if let Some(message) = self.file.take_message() {
            notices.error(message);
        }
    }

    pub fn recent_files(&self) -> &[PathBuf] {
        &self.stored.recent_files
    }

    pub fn note_file(&mut self, path: &Path) {
        let Ok(path) = std::path::absolute(path) else { return };
        // A name that is not Unicode cannot be written down.
        if path.to_str().is_some() && self.stored.recent_files.first() != Some(&path) {
            self.change(|stored| {
                stored.recent_files.retain(|other| *other != path);
                stored.recent_files.insert(0, path);
                stored.recent_files.truncate(MOST_RECENT);
            });
        }
    }

    pub fn set_dark(&mut self, ctx: &Context, dark: bool) {
        self.change(|stored| stored.dark = Some(dark));
        self.apply(ctx);
    }

    pub fn scale_interface(&mut self, ctx: &Context, by: f32) {
        let scale = (ctx.zoom_factor() + by).clamp(*SCALES.start(), *SCALES.end());
        self.change(|stored| stored.interface_scale = Some(scale));
        self.apply(ctx);
    }

    fn apply(&self, ctx: &Context) {
        if let Some(dark) = self.stored.dark {
            ctx.set_theme(if dark { ThemePreference::Dark } else { ThemePreference::Light });
        }
        if let Some(scale) = self.stored.interface_scale.filter(|scale| SCALES.contains(scale)) {
            ctx.set_zoom_factor(scale);
        }
    }

    /// Starts from the file, which another window may have changed.
    fn change(&mut self, change: impl FnOnce(&mut Stored)) {
        if let Some(stored) = self.file.read() {
            self.stored = stored;
        }
        change(&mut self.stored);
        self.file.write(&self.stored);
    }
}
