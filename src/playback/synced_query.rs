//! An answer about the run that changes when the canvas does, and never blinks.

use std::sync::Arc;

use crate::engine::{Model, Simulation};
use crate::playback::{Inquiry, Player};

/// The run is ahead of the screen while tokens travel, so a new answer waits for them to arrive.
pub struct Steady<Key, Answer> {
    inquiry: Inquiry<Key, Arc<(Key, Arc<Answer>)>>,
    shown: Option<Arc<(Key, Arc<Answer>)>>,
    /// What the indices in the answer refer to.
    model: Option<Arc<Model>>,
}

impl<Key, Answer> Default for Steady<Key, Answer> {
    fn default() -> Self {
        Self { inquiry: Inquiry::default(), shown: None, model: None }
    }
}

impl<Key, Answer> Steady<Key, Answer>
where
    Key: Clone + PartialEq + Send + Sync + 'static,
    Answer: Send + Sync + 'static,
{
    /// Until the answer to `key` has come, gives the one before it.
    pub fn ask(
        &mut self,
        player: &mut Player,
        key: Key,
        question: fn(&mut Simulation, &Key) -> Answer,
    ) -> Option<Arc<Answer>> {
        if !self.model.as_ref().is_some_and(|model| Arc::ptr_eq(model, player.model())) {
            *self = Self { model: Some(Arc::clone(player.model())), ..Self::default() };
        }
        let latest = self.inquiry.ask(player, key.clone(), move |run| {
            let answer = Arc::new(question(run.simulation(), &key));
            Arc::new((key, answer))
        });
        let is_new_key = |latest: &&Arc<(Key, Arc<Answer>)>| {
            self.shown.as_ref().is_none_or(|shown| shown.0 != latest.0)
        };
        let to_new_key = latest.filter(is_new_key).cloned();
        if let Some(answer) = self.inquiry.not_ahead(player).cloned().or(to_new_key) {
            self.shown = Some(answer);
        }
        self.shown.as_ref().map(|shown| Arc::clone(&shown.1))
    }

    pub fn forget(&mut self) {
        *self = Self::default();
    }

    #[cfg(test)]
    pub fn is_awaited(&self) -> bool {
        self.inquiry.is_awaited()
    }
}
