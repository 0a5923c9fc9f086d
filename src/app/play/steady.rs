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

/// Whether the screen shows the state that the run is in.
pub fn has_arrived(player: &Player) -> bool {
    let screen_and_run = player.state().zip(player.snapshot());
    screen_and_run.is_some_and(|(shown, run)| std::ptr::eq(shown, &*run.state))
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
        let arrived = has_arrived(player);
        let latest = self.inquiry.ask(player, key.clone(), move |run| {
            let answer = Arc::new(question(run.simulation(), &key));
            Arc::new((key, answer))
        });
        if let Some(latest) = latest
            && (arrived || self.shown.as_ref().is_none_or(|shown| shown.0 != latest.0))
        {
            self.shown = Some(Arc::clone(latest));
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
