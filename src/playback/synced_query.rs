//! A query about the run whose answer changes when the canvas does, and never blinks.

use std::sync::Arc;

use crate::engine::{Model, Simulation};
use crate::playback::{Player, RunQuery};

/// A query that holds a new answer back until travelling tokens have arrived, since the run is
/// ahead of the screen until then.
pub struct SyncedQuery<Key, Answer> {
    query: RunQuery<Key, Arc<(Key, Arc<Answer>)>>,
    shown: Option<Arc<(Key, Arc<Answer>)>>,
    /// The model to which the indices in the answer refer.
    model: Option<Arc<Model>>,
}

impl<Key, Answer> Default for SyncedQuery<Key, Answer> {
    fn default() -> Self {
        Self { query: RunQuery::default(), shown: None, model: None }
    }
}

impl<Key, Answer> SyncedQuery<Key, Answer>
where
    Key: Clone + PartialEq + Send + Sync + 'static,
    Answer: Send + Sync + 'static,
{
    /// Returns the answer for `key`, or the previous answer until that has arrived.
    pub fn ask(
        &mut self,
        player: &mut Player,
        key: Key,
        compute: fn(&mut Simulation, &Key) -> Answer,
    ) -> Option<Arc<Answer>> {
        if !self.model.as_ref().is_some_and(|model| Arc::ptr_eq(model, player.model())) {
            *self = Self { model: Some(Arc::clone(player.model())), ..Self::default() };
        }
        let latest = self.query.ask(player, key.clone(), move |run| {
            let answer = Arc::new(compute(run.simulation(), &key));
            Arc::new((key, answer))
        });
        let is_new_key = |latest: &&Arc<(Key, Arc<Answer>)>| {
            self.shown.as_ref().is_none_or(|shown| shown.0 != latest.0)
        };
        let to_new_key = latest.filter(is_new_key).cloned();
        if let Some(answer) = self.query.not_ahead(player).cloned().or(to_new_key) {
            self.shown = Some(answer);
        }
        self.shown.as_ref().map(|shown| Arc::clone(&shown.1))
    }

    pub fn forget(&mut self) {
        *self = Self::default();
    }

    #[cfg(test)]
    pub fn is_awaited(&self) -> bool {
        self.query.is_awaited()
    }
}
