//! The unfolding as a place/transition net, with named nodes and an incidence matrix.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::analysis::{Marking, ModelPair, Step};
use crate::engine::{Model, PlaceIx, TransitionIx, Unfolding};
use crate::experiment::{Cell, Table};
use crate::lang::Value;
use crate::net::Timing;

#[derive(Debug)]
pub struct PtNet {
    pub model: Arc<Model>,
    pub places: Vec<Place>,
    /// Sorted by drawn transition, and then by binding.
    pub transitions: Vec<Transition>,
    pub(super) extensions: Extensions,
    /// Drawn transitions that have no binding here, and so never fire.
    pub(super) without_bindings: Vec<TransitionIx>,
}

#[derive(Debug)]
pub struct Place {
    pub name: String,
    pub drawn: PlaceIx,
    value: Option<Value>,
    pub initial: u64,
    /// Whether the place has a reset arc, whose effect no entry of the matrix can express.
    pub is_reset: bool,
}

#[derive(Debug)]
pub struct Transition {
    pub name: String,
    pub step: Step,
    /// The transition's column of the incidence matrix, sorted by place and without zeros.
    pub effect: Vec<(usize, i128)>,
    /// The input weights. A read arc counts as a self-loop.
    pub(super) pre: BTreeMap<usize, u64>,
    /// The output weights. A read arc counts as a self-loop unless the place is reset.
    pub(super) post: BTreeMap<usize, u64>,
    pub(super) resets: Vec<usize>,
    pub(super) inhibitors: Vec<PlaceIx>,
}

/// What the net has beyond places, transitions and weights.
#[derive(Clone, Copy, Debug)]
pub(super) struct Extensions {
    pub resets: bool,
    pub inhibitors: bool,
    pub reads: bool,
    pub capacities: bool,
    pub priorities: bool,
    pub holds: bool,
    pub time: bool,
    pub colours: bool,
    /// Whether any binding would stop a run with an error. Such bindings are left out.
    pub faults: bool,
}

impl Extensions {
    /// Whether a transition can be disabled although its input tokens are there and nothing else
    /// can fire.
    pub fn can_block(self) -> bool {
        self.inhibitors || self.capacities || self.faults
    }

    /// Whether the firing rule is that of a place/transition net, which the theorems assume.
    pub fn is_plain(self) -> bool {
        !(self.can_block() || self.resets || self.priorities)
    }
}

impl PtNet {
    pub(super) fn new(models: &ModelPair, unfolding: &Unfolding) -> Self {
        let model = &models.untimed;
        let (mut places, mut rows) = (Vec::new(), Vec::new());
        for slot in &unfolding.slots {
            if slot.is_total {
                rows.push(None);
                continue;
            }
            rows.push(Some(places.len()));
            let drawn = &model.places[slot.place];
            let name = match drawn.colour.as_ref().zip(slot.value.as_ref()) {
                Some((colour, value)) => format!("{}[{}]", drawn.name, colour.show(value)),
                None => drawn.name.clone(),
            };
            places.push(Place {
                name,
                drawn: slot.place,
                value: slot.value.clone(),
                initial: slot.initial,
                is_reset: false,
            });
        }
        let arcs = |list: &[(usize, u64)]| -> BTreeMap<usize, u64> {
            list.iter().filter_map(|&(slot, weight)| Some((rows[slot]?, weight))).collect()
        };
        let mut transitions = Vec::new();
        for occurrence in unfolding.occurrences.iter().filter(|o| o.fault.is_none()) {
            let (mut pre, mut post) = (arcs(&occurrence.takes), arcs(&occurrence.puts));
            let mut change = BTreeMap::<usize, i128>::new();
            pre.iter().for_each(|(&p, &n)| *change.entry(p).or_default() -= i128::from(n));
            post.iter().for_each(|(&p, &n)| *change.entry(p).or_default() += i128::from(n));
            let resets: Vec<_> = occurrence.resets.iter().filter_map(|&slot| rows[slot]).collect();
            resets.iter().for_each(|&p| places[p].is_reset = true);
            for (p, needed) in arcs(&occurrence.reads) {
                let left = needed.saturating_sub(pre.insert(p, needed).unwrap_or(0));
                if !resets.contains(&p) {
                    let weight = post.entry(p).or_default();
                    *weight = weight.saturating_add(left);
                }
            }
            let drawn = &model.transitions[occurrence.transition];
            let inhibitors = occurrence.inhibitors.iter();
            transitions.push(Transition {
                name: match drawn.show(&occurrence.binding) {
                    binding if binding.is_empty() => drawn.name.clone(),
                    binding => format!("{}[{binding}]", drawn.name),
                },
                step: Step::from(occurrence),
                effect: change.into_iter().filter(|(_, n)| *n != 0).collect(),
                pre,
                post,
                resets,
                inhibitors: inhibitors.map(|&(slot, ..)| unfolding.slots[slot].place).collect(),
            });
        }
        let extensions = Extensions {
            resets: transitions.iter().any(|t| !t.resets.is_empty()),
            inhibitors: transitions.iter().any(|t| !t.inhibitors.is_empty()),
            reads: unfolding.occurrences.iter().any(|o| !o.reads.is_empty()),
            capacities: model.places.iter().any(|place| place.capacity.is_some()),
            priorities: model.transitions.windows(2).any(|two| two[0].priority != two[1].priority),
            holds: models.timed.transitions.iter().any(|t| matches!(t.timing, Timing::Hold(_))),
            time: models.timed.is_timed(),
            colours: model.places.iter().any(|place| place.colour.is_some())
                || model.transitions.iter().any(|t| !t.variables.is_empty()),
            faults: transitions.len() < unfolding.occurrences.len(),
        };
        let has_no_binding = |t: &TransitionIx| {
            transitions.binary_search_by_key(t, |other| other.step.transition).is_err()
        };
        let without_bindings = model.transition_indices().filter(has_no_binding).collect();
        Self { model: model.clone(), places, transitions, extensions, without_bindings }
    }

    pub fn incidence(&self, place: usize, transition: usize) -> i128 {
        let column = &self.transitions[transition].effect;
        column.binary_search_by_key(&place, |(p, _)| *p).map_or(0, |i| column[i].1)
    }

    pub fn is_reset_by(&self, place: usize, transition: usize) -> bool {
        self.transitions[transition].resets.contains(&place)
    }

    pub fn tokens(&self, place: usize, marking: &Marking) -> u64 {
        let Place { drawn, value, .. } = &self.places[place];
        let contents = marking.get(drawn.get()).into_iter().flatten();
        let matching = contents.filter(|(other, _)| value.as_ref().is_none_or(|v| v == other));
        matching.fold(0, |sum, (_, count)| sum.saturating_add(*count))
    }

    /// Returns the Parikh vector σ of the steps: how often each transition fires, without zeros.
    pub fn firing_counts<'a>(
        &self,
        steps: impl IntoIterator<Item = &'a Step>,
    ) -> BTreeMap<usize, u64> {
        let mut counts = BTreeMap::new();
        for step in steps {
            let column = self.transitions.binary_search_by(|Transition { step: other, .. }| {
                (other.transition, &other.binding).cmp(&(step.transition, &step.binding))
            });
            if let Ok(t) = column {
                *counts.entry(t).or_default() += 1;
            }
        }
        counts
    }

    /// Returns one row of C·σ.
    pub fn token_change(&self, place: usize, counts: &BTreeMap<usize, u64>) -> i128 {
        let terms = counts.iter().map(|(&t, &n)| self.incidence(place, t).saturating_mul(n.into()));
        terms.fold(0, i128::saturating_add)
    }

    /// For each place, returns the transitions whose `arcs` include it.
    pub(super) fn neighbours(
        &self,
        arcs: impl Fn(&Transition) -> &BTreeMap<usize, u64>,
    ) -> Vec<Vec<usize>> {
        let mut lists = vec![Vec::new(); self.places.len()];
        for (t, transition) in self.transitions.iter().enumerate() {
            arcs(transition).keys().for_each(|&p| lists[p].push(t));
        }
        lists
    }

    pub fn entries(&self) -> usize {
        self.places.len().saturating_mul(self.transitions.len())
    }

    /// Returns a table of the initial marking and the incidence matrix.
    pub fn table(&self) -> Table {
        let names = self.transitions.iter().map(|t| t.name.clone());
        let row = |(p, place): (usize, &Place)| {
            let entries = (0..self.transitions.len()).map(|t| {
                if self.is_reset_by(p, t) {
                    Cell::Text("reset".into())
                } else {
                    Cell::Number(self.incidence(p, t) as f64)
                }
            });
            let front = [Cell::Text(place.name.clone()), Cell::Count(place.initial)];
            front.into_iter().chain(entries).collect()
        };
        Table {
            title: "Incidence matrix".into(),
            columns: ["place".into(), "M0".into()].into_iter().chain(names).collect(),
            rows: self.places.iter().enumerate().map(row).collect(),
        }
    }
}
