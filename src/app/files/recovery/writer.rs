//! The thread that keeps one workspace's recovery file up to date. It sleeps until there is an edit.

use std::error::Error;
use std::io;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use super::store::{Slot, Work};
use crate::task::catch_panic;

/// Counted from the first edit that is not on disk, so steady editing cannot put the writing off.
const DELAY: Duration = Duration::from_secs(1);

pub enum Order {
    Keep(Box<Work>),
    /// The work has been saved or discarded.
    Forget,
    /// Carry on in the file of work that has been restored.
    Adopt(Arc<Slot>),
}

pub struct Writer(Option<(Sender<Order>, JoinHandle<()>)>);

impl Writer {
    /// `complain` hears of the first failure in a row.
    pub fn start(folder: PathBuf, complain: impl Fn(String) + Send + 'static) -> io::Result<Self> {
        let (sender, orders) = channel();
        let state = WriterState { folder, slot: None, waiting: None, failing: false };
        let thread = thread::Builder::new().name("recovery".into());
        Ok(Self(Some((sender, thread.spawn(move || state.serve(&orders, complain))?))))
    }

    pub fn send(&self, order: Order) {
        if let Some((sender, _)) = &self.0 {
            sender.send(order).ok();
        }
    }
}

/// Waits for the last order, so that a panic loses nothing and a clean exit leaves nothing.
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
    slot: Option<Arc<Slot>>,
    /// With the time at which it is due.
    waiting: Option<(Box<Work>, Instant)>,
    failing: bool,
}

impl WriterState {
    fn serve(mut self, orders: &Receiver<Order>, complain: impl Fn(String)) {
        loop {
            let order = match &self.waiting {
                Some((_, due)) => due
                    .checked_duration_since(Instant::now())
                    .and_then(|left| orders.recv_timeout(left).ok()),
                None => orders.recv().ok(),
            };
            match (order, self.waiting.take()) {
                (Some(Order::Keep(work)), waiting) => {
                    let due = waiting.map_or_else(|| Instant::now() + DELAY, |(_, due)| due);
                    self.waiting = Some((work, due));
                }
                (Some(Order::Forget), _) => self.change_slot(None),
                (Some(Order::Adopt(slot)), _) => self.change_slot(Some(slot)),
                (None, Some((work, _))) => {
                    let written = catch_panic(|| self.write(&work));
                    let failure = written.unwrap_or_else(|crash| Err(crash.into())).err();
                    let told = std::mem::replace(&mut self.failing, failure.is_some());
                    if let Some(error) = failure.filter(|_| !told) {
                        complain(error.to_string());
                    }
                }
                (None, None) => return,
            }
        }
    }

    fn change_slot(&mut self, slot: Option<Arc<Slot>>) {
        if let Some(old) = std::mem::replace(&mut self.slot, slot) {
            // At worst the work is offered once more.
            old.discard().ok();
        }
    }

    fn write(&mut self, work: &Work) -> Result<(), Box<dyn Error>> {
        // The folder may have been cleaned away, and the lock with it.
        let slot = match self.slot.take().filter(|_| self.folder.is_dir()) {
            Some(slot) => slot,
            None => Arc::new(Slot::create(&self.folder)?),
        };
        Ok(self.slot.insert(slot).write(work)?)
    }
}
