//! Statistics per colour and per binding, gathered from a run's events.

use crate::engine::{
    ActivityKind, Binding, CappedMap, ElementRef, Event, EventKind, Kind, MAX_KEYS, Model, PlaceIx,
    Simulation, Tally, TimeWeightedCount, TransitionIx, Values,
};
use crate::lang::{Value, Variable};

#[derive(Clone, Debug)]
pub struct Breakdown {
    since: f64,
    places: Vec<CappedMap<Value, TimeWeightedCount>>,
    transitions: Vec<CappedMap<Binding, BindingStats>>,
    monitors: Vec<CappedMap<(TransitionIx, Binding), Tally>>,
}

#[derive(Clone, Debug, Default)]
struct BindingStats {
    firings: u64,
    busy: TimeWeightedCount,
}

fn maps<K, T>(count: usize) -> Vec<CappedMap<K, T>> {
    (0..count).map(|_| CappedMap::default()).collect()
}

pub(super) fn listing<K, T>(
    parts: &CappedMap<K, T>,
    label: impl Fn(&K) -> String,
    values: impl Fn(&T) -> Values,
) -> Listing {
    let known = parts.known.iter().map(|(key, part)| (label(key), values(part))).collect();
    (known, parts.rest.as_ref().map(values))
}

/// The statistics of each colour or binding with its label, and those of the rest.
pub(super) type Listing = (Vec<(String, Values)>, Option<Values>);

/// A binding without the values that the action computed, or `None` if nothing is left.
fn chosen(model: &Model, t: TransitionIx, binding: &[Value]) -> Option<Binding> {
    let mut key = None;
    for (i, _) in model.transitions[t].chosen_variables() {
        key.get_or_insert_with(|| Binding::from_elem(Value::Unit, binding.len()))[i] =
            binding[i].clone();
    }
    key
}

impl Breakdown {
    /// The most colours or bindings of one element that are told apart.
    pub const LIMIT: usize = MAX_KEYS;

    /// Starts where the run's statistics start: before its first move, or just after
    /// `restart_stats`.
    pub fn new(run: &Simulation) -> Self {
        let (model, since) = (run.model(), run.stats_since());
        let mut places = maps::<Value, TimeWeightedCount>(model.places.len());
        for p in model.place_indices().filter(|&p| model.places[p].colour.is_some()) {
            for group in run.contents(p, usize::MAX) {
                places[p].entry(group.value).increase(since, group.count);
            }
        }
        let mut transitions = maps::<Binding, BindingStats>(model.transitions.len());
        for t in model.transition_indices() {
            let running = run.activities(t, run.running(t)).into_iter();
            let running = running.filter(|a| matches!(a.kind, ActivityKind::Firing { .. }));
            for key in running.filter_map(|firing| chosen(model, t, &firing.binding)) {
                transitions[t].entry(key).busy.increase(since, 1);
            }
        }
        Self { since, places, transitions, monitors: maps(model.monitors.len()) }
    }

    /// Must be called after each move of a run that records its events.
    pub fn record(&mut self, run: &Simulation) {
        run.events().iter().for_each(|event| self.add(run.model(), event));
    }

    fn add(&mut self, model: &Model, event: &Event) {
        let (t, now) = (event.transition, event.time);
        let coloured = |p: PlaceIx| model.places[p].colour.is_some();
        for taken in event.taken.iter().filter(|moved| coloured(moved.place)) {
            self.places[taken.place].entry(taken.value.clone()).decrease(now, taken.count);
        }
        for put in event.put.iter().filter(|moved| coloured(moved.place) && moved.count > 0) {
            self.places[put.place].entry(put.value.clone()).increase(now, put.count);
        }
        let Some(key) = chosen(model, t, &event.binding) else { return };
        for &(monitor, x) in &event.observed {
            self.monitors[monitor].entry((t, key.clone())).add(x);
        }
        let stats = self.transitions[t].entry(key);
        match event.kind {
            EventKind::Fired => stats.firings += 1,
            EventKind::Started { .. } => {
                stats.firings += 1;
                stats.busy.increase(now, 1);
            }
            EventKind::Ended { .. } | EventKind::Interrupted { .. } => stats.busy.decrease(now, 1),
        }
    }

    fn place_values(&self, occupancy: &TimeWeightedCount, end: f64) -> Values {
        occupancy.of_place(self.since, end).values()
    }

    fn transition_values(&self, stats: &BindingStats, end: f64) -> Values {
        stats.busy.of_transition(stats.firings, self.since, end).values()
    }

    pub(super) fn list(&self, model: &Model, (kind, i): ElementRef, end: f64) -> Listing {
        match kind {
            Kind::Place if let Some(colour) = &model.places[i].colour => listing(
                &self.places[i],
                |value| colour.show(value),
                |occupancy| self.place_values(occupancy, end),
            ),
            Kind::Transition => listing(
                &self.transitions[i],
                |key| model.transitions[i].show(key),
                |stats| self.transition_values(stats, end),
            ),
            Kind::Monitor => {
                let label = |(t, key): &(TransitionIx, Binding)| {
                    format!("{}: {}", model.transitions[*t].name, model.transitions[*t].show(key))
                };
                listing(&self.monitors[i], label, Tally::values)
            }
            _ => Listing::default(),
        }
    }

    /// The statistics of the colour or binding that a measure names.
    pub fn find(
        &self,
        model: &Model,
        (kind, i): ElementRef,
        part: &Value,
        end: f64,
    ) -> Result<Values, String> {
        let is_it = |t: usize, key: &Binding| {
            let variables = model.transitions[t].chosen_variables();
            Variable::pack_binding(variables.map(|(i, v)| (v, key[i].clone())).collect()) == *part
        };
        let values = match kind {
            Kind::Place => {
                self.places[i].get(part).map(|occupancy| self.place_values(&occupancy, end))
            }
            Kind::Transition => {
                let CappedMap { known, rest } = &self.transitions[i];
                let stats =
                    known.iter().find(|(key, _)| is_it(i, key)).map(|(_, stats)| stats.clone());
                stats
                    .or(rest.is_none().then(BindingStats::default))
                    .map(|w| self.transition_values(&w, end))
            }
            _ => {
                let (CappedMap { known, rest }, mut all) = (&self.monitors[i], Tally::default());
                let tallies = known.iter().filter(|((t, key), _)| is_it(t.get(), key));
                tallies.for_each(|(_, tally)| all.merge(tally));
                rest.is_none().then(|| all.values())
            }
        };
        values.ok_or_else(|| {
            format!("only the first {} colours or bindings are told apart", Self::LIMIT)
        })
    }
}
