//! Opens the window with whichever renderer works, or says what the system lacks.

use std::panic;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};
use std::thread;
use std::time::Duration;

use egui::{Context, ViewportBuilder};

use super::{FileFlow, Preferences, Window};
use crate::app::classroom::Course;
use crate::app::files::{Dialogs, Recovery};
use crate::app::icons;
use crate::task::catch_panic;

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum Renderer {
    /// OpenGL
    Glow,
    /// Vulkan, Metal or Direct3D 12
    Wgpu,
}

/// Libraries that the toolkit loads at run time, each with its package on Debian and on Fedora.
const LIBRARIES: [(&str, &str, &str); 7] = [
    ("libxkbcommon-x11.so", "libxkbcommon-x11-0", "libxkbcommon-x11"),
    ("libxkbcommon.so", "libxkbcommon0", "libxkbcommon"),
    ("libX11-xcb.so", "libx11-xcb1", "libX11-xcb"),
    ("libX11.so", "libx11-6", "libX11"),
    ("libXcursor.so", "libxcursor1", "libXcursor"),
    ("libXi.so", "libxi6", "libXi"),
    ("wayland library", "libwayland-client0", "libwayland-client"),
];

#[derive(Debug, thiserror::Error)]
pub enum LaunchError {
    #[error(
        "the window cannot open, because there is no display ({0})\n\
         help: start it from a desktop, or log in with `ssh -X`. The commands need no display; \
         see `tokenplay --help`"
    )]
    Display(String),
    #[error(
        "the window cannot open, because the system's {0} cannot be loaded\n\
         help: `sudo apt-get install {1}` on Debian or Ubuntu, `sudo dnf install {2}` on Fedora"
    )]
    Library(&'static str, &'static str, &'static str),
    #[error("the window cannot open, because no graphics driver works\n{0}\nhelp: {DRIVER_HELP}")]
    Graphics(String),
    #[error(
        "Tokenplay failed ({0})\n\
         help: start it again, and it will offer your unsaved work. Please report what you did"
    )]
    Crash(String),
}

const DRIVER_HELP: &str = if cfg!(target_os = "linux") {
    "`sudo apt-get install libgl1 libegl1 libgl1-mesa-dri mesa-vulkan-drivers` on Debian or Ubuntu, \
     `sudo dnf install mesa-libGL mesa-libEGL mesa-dri-drivers mesa-vulkan-drivers` on Fedora"
} else {
    "update the graphics driver; in a virtual machine, switch 3D acceleration on"
};

/// Opens the window, on `file` if there is one, and returns when it is closed. Without a `choice`
/// the second renderer is tried if the first cannot start.
pub fn run(file: Option<PathBuf>, choice: Option<Renderer>) -> Result<(), LaunchError> {
    super::log_file::install();
    let opened = Arc::new(OnceLock::new());
    install_panic_hook(Arc::clone(&opened));
    let renderers = choice.map_or(vec![Renderer::Glow, Renderer::Wgpu], |only| vec![only]);
    let mut causes = Vec::new();
    for renderer in renderers {
        log::info!("opening the window with the renderer {renderer:?}");
        let mut no_display = None;
        let attempt = || {
            open(renderer, file.clone(), &opened).map_err(|error| {
                if let eframe::Error::WinitEventLoop(detail) = &error {
                    // Only this form names a library that could not be loaded.
                    no_display = Some(format!("{detail:?}"));
                }
                error.to_string()
            })
        };
        let Err(cause) = catch_panic(attempt).unwrap_or_else(|crash| Err(crash.0)) else {
            return Ok(());
        };
        log::error!("the window failed: {cause}");
        if opened.get().is_some() {
            return Err(LaunchError::Crash(cause));
        }
        let mentions = |name| cause.contains(name) || no_display.iter().any(|it| it.contains(name));
        if let Some(&(name, debian, fedora)) = LIBRARIES.iter().find(|it| mentions(it.0)) {
            return Err(LaunchError::Library(name, debian, fedora));
        }
        if no_display.is_some() {
            return Err(LaunchError::Display(root_cause(&cause).into()));
        }
        let name = format!("{renderer:?}").to_lowercase();
        causes.push(format!("  {name}: {}", root_cause(&cause)));
    }
    causes.extend(choice.map(|_| "  without --renderer, the other is tried too".into()));
    Err(LaunchError::Graphics(causes.join("\n")))
}

/// Strips the toolkit's source positions and debug output from the front of an error message.
fn root_cause(cause: &str) -> &str {
    let cause = cause.trim_start_matches("WGPU error: ").trim_end_matches(": {}");
    let cause = cause.rsplit_once(". Error: ").map_or(cause, |(_, last)| last);
    let after_position = cause.split_once(".rs:").and_then(|(_, rest)| rest.split_once(": "));
    after_position.map_or(cause, |(_, rest)| rest).trim_end_matches('.')
}

/// Logs every panic, also those that are caught.
///
/// The toolkit panics when some libraries are missing, which `run` explains better. A worker that
/// panics cannot wake the window to show the failure, so the hook does.
fn install_panic_hook(opened: Arc<OnceLock<Context>>) {
    let (default_hook, window_thread) = (panic::take_hook(), thread::current().id());
    panic::set_hook(Box::new(move |panic| {
        log::error!("thread {} {panic}", thread::current().name().unwrap_or("without a name"));
        let Some(ctx) = opened.get().cloned() else { return };
        default_hook(panic);
        if thread::current().id() != window_thread {
            // By then the worker has unwound, and dropped its channel and any lock.
            let _ = thread::Builder::new().spawn(move || {
                thread::sleep(Duration::from_millis(250));
                ctx.request_repaint();
            });
        }
    }));
}

fn open(renderer: Renderer, file: Option<PathBuf>, opened: &OnceLock<Context>) -> eframe::Result {
    let viewport = ViewportBuilder::default()
        .with_title("Tokenplay")
        .with_app_id("tokenplay")
        .with_icon(icons::application())
        .with_inner_size([1280.0, 800.0])
        .with_min_inner_size([600.0, 320.0]);
    let renderer = match renderer {
        Renderer::Glow => eframe::Renderer::Glow,
        Renderer::Wgpu => eframe::Renderer::Wgpu,
    };
    eframe::run_native(
        "Tokenplay",
        eframe::NativeOptions { viewport, renderer, ..Default::default() },
        Box::new(|creation| {
            let ctx = opened.get_or_init(|| creation.egui_ctx.clone());
            let recovery = Recovery::new(Recovery::default_folder());
            let folder = std::env::current_dir().unwrap_or_default();
            let files = FileFlow::new(Dialogs::System, folder, recovery);
            let preferences = Preferences::load(ctx, Preferences::default_file());
            let course = Course::new(Course::default_folder());
            Ok(Box::new(Window::new(ctx, files, preferences, course, file)))
        }),
    )
}
