//! Figures per colour and per binding, gathered from a run's events.

use crate::engine::{
    ActivityKind, Binding, CappedMap, Event, EventKind, Kind, Level, MAX_KEYS, Model, PlaceIx,
    Simulation, Subject, Tally, TransitionIx, Values,
};
use crate::lang::{Value, Variable};

#[derive(Clone, Debug)]
pub struct Breakdown {
    since: f64,
    places: Vec<CappedMap<Value, Level>>,
    transitions: Vec<CappedMap<Binding, Work>>,
    monitors: Vec<CappedMap<(TransitionIx, Binding), Tally>>,
}

#[derive(Clone, Debug, Default)]
struct Work {
    firings: u64,
    busy: Level,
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

/// The labelled parts, and the rest.
pub(super) type Listing = (Vec<(String, Values)>, Option<Values>);

/// A binding without what the action computed; `None` if nothing is left.
fn chosen(model: &Model, t: TransitionIx, binding: &[Value]) -> Option<Binding> {
    let mut key = Binding::from_elem(Value::Unit, binding.len());
    let variables = model.transitions[t].chosen_variables();
    (variables.map(|(i, _)| key[i] = binding[i].clone()).count() > 0).then_some(key)
}

impl Breakdown {
    /// The most colours or bindings of one element that are told apart.
    pub const LIMIT: usize = MAX_KEYS;

    /// Starts where the run's figures start: before its first move, or just after `restart_figures`.
    pub fn new(run: &Simulation) -> Self {
        let (model, since) = (run.model(), run.figures_since());
        let mut places = maps::<Value, Level>(model.places.len());
        for p in model.place_indices().filter(|&p| model.places[p].colour.is_some()) {
            for group in run.contents(p, usize::MAX) {
                places[p].entry(group.value).rise(since, group.count);
            }
        }
        let mut transitions = maps::<Binding, Work>(model.transitions.len());
        for t in model.transition_indices() {
            let running = run.activities(t, run.running(t)).into_iter();
            let running = running.filter(|a| matches!(a.kind, ActivityKind::Firing { .. }));
            for key in running.filter_map(|firing| chosen(model, t, &firing.binding)) {
                transitions[t].entry(key).busy.rise(since, 1);
            }
        }
        Self { since, places, transitions, monitors: maps(model.monitors.len()) }
    }

    /// Call after each move of a run that records its events.
    pub fn record(&mut self, run: &Simulation) {
        run.events().iter().for_each(|event| self.add(run.model(), event));
    }

    fn add(&mut self, model: &Model, event: &Event) {
        let (t, now) = (event.transition, event.time);
        let coloured = |p: PlaceIx| model.places[p].colour.is_some();
        for taken in event.taken.iter().filter(|moved| coloured(moved.place)) {
            self.places[taken.place].entry(taken.value.clone()).fall(now, taken.count);
        }
        for put in event.put.iter().filter(|moved| coloured(moved.place) && moved.count > 0) {
            self.places[put.place].entry(put.value.clone()).rise(now, put.count);
        }
        let Some(key) = chosen(model, t, &event.binding) else { return };
        for &(monitor, x) in &event.observed {
            self.monitors[monitor].entry((t, key.clone())).add(x);
        }
        let work = self.transitions[t].entry(key);
        match event.kind {
            EventKind::Fired => work.firings += 1,
            EventKind::Started { .. } => {
                work.firings += 1;
                work.busy.rise(now, 1);
            }
            EventKind::Ended { .. } | EventKind::Interrupted { .. } => work.busy.fall(now, 1),
        }
    }

    fn place_values(&self, level: &Level, end: f64) -> Values {
        level.of_place(self.since, end).values()
    }

    fn transition_values(&self, work: &Work, end: f64) -> Values {
        work.busy.of_transition(work.firings, self.since, end).values()
    }

    pub(super) fn list(&self, model: &Model, (kind, i): Subject, end: f64) -> Listing {
        match kind {
            Kind::Place if let Some(colour) = &model.places[i].colour => listing(
                &self.places[i],
                |value| colour.show(value),
                |level| self.place_values(level, end),
            ),
            Kind::Transition => listing(
                &self.transitions[i],
                |key| model.transitions[i].show(key),
                |work| self.transition_values(work, end),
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

    /// The figures of the colour or binding that a measure names.
    pub fn find(
        &self,
        model: &Model,
        (kind, i): Subject,
        part: &Value,
        end: f64,
    ) -> Result<Values, String> {
        let is_it = |t: usize, key: &Binding| {
            let variables = model.transitions[t].chosen_variables();
            Variable::bundle(variables.map(|(i, v)| (v, key[i].clone())).collect()) == *part
        };
        let values = match kind {
            Kind::Place => self.places[i].get(part).map(|level| self.place_values(&level, end)),
            Kind::Transition => {
                let CappedMap { known, rest } = &self.transitions[i];
                let work =
                    known.iter().find(|(key, _)| is_it(i, key)).map(|(_, work)| work.clone());
                work.or(rest.is_none().then(Work::default)).map(|w| self.transition_values(&w, end))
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
