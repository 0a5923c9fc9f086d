//! Questions that a panel asks about the run, worked out on the run's thread.

use std::sync::mpsc::{self, Receiver, TryRecvError};

use super::Player;
use super::run::Run;

/// A panel's standing question and its latest answer. At most one is under way, so a panel can
/// ask on every frame of a run that goes flat out.
pub struct Inquiry<Key, Answer> {
    /// The key, the run's number and its version when last asked.
    asked: Option<(Key, u64, u64)>,
    awaited: Option<Receiver<Dated<Answer>>>,
    answer: Option<Dated<Answer>>,
    /// The answer before, if it was to the same key.
    earlier: Option<Dated<Answer>>,
    /// Whether the awaited answer is to the same key as the present one.
    same_key: bool,
}

struct Dated<Answer> {
    /// Of the run that gave it.
    version: u64,
    answer: Answer,
}

impl<Key, Answer> Default for Inquiry<Key, Answer> {
    fn default() -> Self {
        Self { asked: None, awaited: None, answer: None, earlier: None, same_key: false }
    }
}

impl<Key: PartialEq, Answer: Send + 'static> Inquiry<Key, Answer> {
    /// Asks if `key` or the run has changed, and gives the latest answer about this run, which may
    /// be to an earlier key or moment. `question` must leave the run as it is.
    pub fn ask(
        &mut self,
        player: &mut Player,
        key: Key,
        question: impl FnOnce(&mut Run) -> Answer + Send + 'static,
    ) -> Option<&Answer> {
        let (run, version) = player.version();
        if self.asked.as_ref().is_some_and(|(_, asked_of, _)| *asked_of != run) {
            *self = Self::default();
        }
        match self.awaited.as_ref().map(Receiver::try_recv) {
            Some(Err(TryRecvError::Empty)) => return self.latest(),
            Some(received) => self.receive(received.ok()),
            None => {}
        }
        self.same_key = self.asked.as_ref().is_some_and(|(asked, ..)| *asked == key);
        let now = Some((key, run, version));
        if self.asked != now {
            let (sender, receiver) = mpsc::channel();
            player.ask(Box::new(move |run| {
                drop(sender.send(Dated { version: run.version(), answer: question(run) }))
            }));
            (self.asked, self.awaited) = (now, Some(receiver));
        }
        self.latest()
    }

    fn receive(&mut self, answer: Option<Dated<Answer>>) {
        self.awaited = None;
        let version = answer.as_ref().map(|dated| dated.version);
        let replaced = std::mem::replace(&mut self.answer, answer);
        if !self.same_key {
            self.earlier = None;
        } else if replaced.as_ref().map(|dated| dated.version) != version {
            self.earlier = replaced;
        }
    }

    pub fn latest(&self) -> Option<&Answer> {
        self.answer.as_ref().map(|dated| &dated.answer)
    }

    /// The run is ahead of the screen while tokens travel. This is the answer about the moment on
    /// the screen if there is one, and else the latest. Call it after [`Self::ask`].
    pub fn on_screen(&self, player: &Player) -> Option<&Answer> {
        self.not_ahead(player).or(self.latest())
    }

    /// As [`Self::on_screen`], but never about a moment that has yet to be shown.
    pub fn not_ahead(&self, player: &Player) -> Option<&Answer> {
        let Some(shown) = player.lagging_snapshot() else { return self.latest() };
        let mut answers = self.answer.iter().chain(&self.earlier);
        answers.find(|dated| dated.version == shown.version).map(|dated| &dated.answer)
    }

    #[cfg(test)]
    pub fn is_awaited(&self) -> bool {
        self.awaited.is_some()
    }
}
