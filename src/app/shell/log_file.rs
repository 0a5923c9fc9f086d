//! The log that a user can attach to a bug report.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::SystemTime;

use log::{Level, LevelFilter, Log, Metadata, Record};

/// The size at which the log is rotated: it replaces the previous log, and a new one begins.
const MAX_BYTES: u64 = 256 * 1024;
const MAX_MESSAGE_CHARS: usize = 4000;

/// A logger that opens its file for each record, since several windows may share the file.
struct LogFile(Mutex<PathBuf>);

/// Sends the log to the user's data folder, and records the start.
pub fn install() {
    let Some(folders) = directories::ProjectDirs::from("", "", "Tokenplay") else { return };
    let file = LogFile(Mutex::new(folders.data_local_dir().join("tokenplay.log")));
    if log::set_logger(Box::leak(Box::new(file))).is_ok() {
        log::set_max_level(LevelFilter::Info);
    }
    let version = env!("CARGO_PKG_VERSION");
    let (system, processor) = (std::env::consts::OS, std::env::consts::ARCH);
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    log::info!("Tokenplay {version} starts on {system} {processor} with {cores} cores");
}

impl Log for LogFile {
    /// Accepts only warnings and errors from other crates.
    fn enabled(&self, metadata: &Metadata) -> bool {
        metadata.level() <= Level::Warn || metadata.target().starts_with("tokenplay")
    }

    fn log(&self, record: &Record) {
        if !self.enabled(record.metadata()) {
            return;
        }
        let seconds = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs();
        let message: String = record.args().to_string().chars().take(MAX_MESSAGE_CHARS).collect();
        let line = format!("{seconds} {} {}: {message}\n", record.level(), record.target());
        // There is nowhere to report a log that cannot be written.
        append(&self.0.lock().unwrap_or_else(PoisonError::into_inner), &line).ok();
    }

    fn flush(&self) {}
}

fn append(path: &Path, line: &str) -> io::Result<()> {
    if let Some(folder) = path.parent() {
        fs::create_dir_all(folder)?;
    }
    let size = fs::metadata(path).map_or(0, |metadata| metadata.len());
    if size + line.len() as u64 > MAX_BYTES {
        fs::rename(path, path.with_extension("old.log"))?;
    }
    File::options().create(true).append(true).open(path)?.write_all(line.as_bytes())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_log_keeps_the_latest_records_within_its_bound() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("data/tokenplay.log");
        let file = LogFile(Mutex::new(path.clone()));
        let write = |level, target: &str, text: &str| {
            file.log(
                &Record::builder().level(level).target(target).args(format_args!("{text}")).build(),
            );
        };
        for _ in 0..300 {
            write(Level::Warn, "wgpu", &"x".repeat(10_000));
        }
        write(Level::Info, "tokenplay::app", "the last word");
        write(Level::Info, "wgpu", "chatter");
        let text = fs::read_to_string(&path).unwrap();
        assert!(text.ends_with(" INFO tokenplay::app: the last word\n"));
        let files = fs::read_dir(path.parent().unwrap()).unwrap();
        let sizes: Vec<_> = files.map(|file| file.unwrap().metadata().unwrap().len()).collect();
        assert!(sizes.len() == 2 && sizes.iter().all(|size| *size <= MAX_BYTES), "{sizes:?}");
    }
}
