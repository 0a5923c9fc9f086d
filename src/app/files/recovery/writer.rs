//! The thread that keeps one workspace's recovery file up to date. It sleeps until there is an edit.

use std::error::Error;
use std::io;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use super::store::{RecoveryFile, UnsavedNet};
use crate::task::catch_panic;

/// The time from the first unwritten edit to the write. Further edits do not postpone it.
const DELAY: Duration = Duration::from_secs(1);

pub enum WriterCommand {
    Write(Box<UnsavedNet>),
    /// Deletes the recovery file, because the work has been saved or discarded.
    Delete,
    /// Continues in the file of work that has been restored.
    Adopt(Arc<RecoveryFile>),
}

pub struct Writer(Option<(Sender<WriterCommand>, JoinHandle<()>)>);

impl Writer {
    /// Starts the thread. `on_error` is called for the first of each series of failed writes.
    pub fn start(folder: PathBuf, on_error: impl Fn(String) + Send + 'static) -> io::Result<Self> {
        let (sender, commands) = channel();
        let state = WriterState { folder, slot: None, pending: None, failing: false };
        let thread = thread::Builder::new().name("recovery".into());
        Ok(Self(Some((sender, thread.spawn(move || state.run(&commands, on_error))?))))
    }

    pub fn send(&self, command: WriterCommand) {
        if let Some((sender, _)) = &self.0 {
            sender.send(command).ok();
        }
    }
}

/// Waits for the last command, so that a panic loses nothing and a clean exit leaves nothing.
impl Drop for Writer {
    fn drop(&mut self) {
        if let Some((sender, thread)) = self.0.take() {
            drop(sender);
            thread.join().ok();
        }
    }
}

struct WriterState {
    folder: PathBuf,
    slot: Option<Arc<RecoveryFile>>,
    /// The work that has yet to be written, and the time at which it is due.
    pending: Option<(Box<UnsavedNet>, Instant)>,
    failing: bool,
}

impl WriterState {
    fn run(mut self, commands: &Receiver<WriterCommand>, on_error: impl Fn(String)) {
        loop {
            let command = match &self.pending {
                Some((_, due)) => due
                    .checked_duration_since(Instant::now())
                    .and_then(|left| commands.recv_timeout(left).ok()),
                None => commands.recv().ok(),
            };
            match (command, self.pending.take()) {
                (Some(WriterCommand::Write(work)), pending) => {
                    let due = pending.map_or_else(|| Instant::now() + DELAY, |(_, due)| due);
                    self.pending = Some((work, due));
                }
                (Some(WriterCommand::Delete), _) => self.change_slot(None),
                (Some(WriterCommand::Adopt(slot)), _) => self.change_slot(Some(slot)),
                (None, Some((work, _))) => {
                    let written = catch_panic(|| self.write(&work));
                    let failure = written.unwrap_or_else(|crash| Err(crash.into())).err();
                    let was_failing = std::mem::replace(&mut self.failing, failure.is_some());
                    if !was_failing && let Some(error) = failure {
                        on_error(error.to_string());
                    }
                }
                (None, None) => return,
            }
        }
    }

    fn change_slot(&mut self, slot: Option<Arc<RecoveryFile>>) {
        if let Some(old) = std::mem::replace(&mut self.slot, slot) {
            // At worst the work is offered once more.
            old.discard().ok();
        }
    }

    fn write(&mut self, work: &UnsavedNet) -> Result<(), Box<dyn Error>> {
        // The folder may have been deleted, and the lock with it.
        let slot = match self.slot.take().filter(|_| self.folder.is_dir()) {
            Some(slot) => slot,
            None => Arc::new(RecoveryFile::create(&self.folder)?),
        };
        Ok(self.slot.insert(slot).write(work)?)
    }
}
