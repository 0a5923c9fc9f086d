//! A query that a panel makes about the run, answered on the run's thread.

use std::sync::mpsc::{self, Receiver, TryRecvError};

use super::Player;
use super::run::Run;

/// A standing query and its latest answer. At most one request is under way, so a panel can ask on
/// every frame of a run that goes flat out.
pub struct RunQuery<Key, Answer> {
    /// The key, the run's number and the run's version at the last request.
    asked: Option<(Key, u64, u64)>,
    awaited: Option<Receiver<Dated<Answer>>>,
    answer: Option<Dated<Answer>>,
    /// The previous answer, if it was for the same key.
    earlier: Option<Dated<Answer>>,
    /// Whether the awaited answer is for the same key as the latest one.
    same_key: bool,
}

struct Dated<Answer> {
    /// The version of the run from which the answer was computed.
    version: u64,
    answer: Answer,
}

impl<Key, Answer> Default for RunQuery<Key, Answer> {
    fn default() -> Self {
        Self { asked: None, awaited: None, answer: None, earlier: None, same_key: false }
    }
}

impl<Key: PartialEq, Answer: Send + 'static> RunQuery<Key, Answer> {
    /// Sends the query if `key` or the run has changed. Returns the latest answer about this run,
    /// which may be for an earlier key or moment. `compute` must not change the run.
    pub fn ask(
        &mut self,
        player: &mut Player,
        key: Key,
        compute: impl FnOnce(&mut Run) -> Answer + Send + 'static,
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
                drop(sender.send(Dated { version: run.version(), answer: compute(run) }))
            }));
            self.asked = now;
            self.awaited = Some(receiver);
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

    /// The answer about the moment on the screen if there is one, and otherwise the latest. They
    /// differ while tokens travel, since the run is then ahead. Call this after [`Self::ask`].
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
