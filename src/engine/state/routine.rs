//! A binding that lasts, and whose firings are all alike, keeps what its arcs came to. Its later
//! firings evaluate and look up nothing, and are otherwise those of `firing`.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::firing::Parcel;
use super::marking::{Entry, Lot};
use super::needs::Test;
use super::quantity::{Quantity, check_member, later, ready_time};
use super::running::{Cargo, Running};
use super::{At, State};
use crate::engine::index::{ArcIx, CellId, Slot};
use crate::engine::model::{Model, TransitionModel};
use crate::engine::{RunError, TransitionIx};
use crate::lang::{Expr, Stamp, Uses, sample};
use crate::net::{ArcKind, Field, Timing};

#[derive(Clone, Debug)]
pub struct Routine {
    delay: Delay,
    /// Inline, since in a large net each pointer followed is a miss of the cache.
    takes: SmallVec<[Take; 3]>,
    puts: SmallVec<[Put; 3]>,
}

#[derive(Clone, Debug)]
enum Delay {
    Fixed(f64),
    /// With this rate.
    Exponential(f64),
    Evaluated(Expr),
}

#[derive(Clone, Copy, Debug)]
struct Take {
    cell: CellId,
    arc: ArcIx,
    count: u64,
}

#[derive(Clone, Copy, Debug)]
struct Put {
    cell: CellId,
    arc: ArcIx,
    count: u64,
    stamp: Stamp,
}

fn is_steady(transition: &TransitionModel, uses: &Uses) -> bool {
    !uses.random && !uses.reads_state() && transition.action.is_none()
}

impl State {
    /// Call at a binding's first firing.
    #[cold]
    pub(super) fn learn(&mut self, model: &Model, t: TransitionIx, slot: Slot) {
        let routine = self.routine(model, t, slot);
        self.transitions[t].candidates[slot].routine = routine.map(Box::new);
    }

    /// A fault gives none, and is left for the firing to report.
    fn routine(&mut self, model: &Model, t: TransitionIx, slot: Slot) -> Option<Routine> {
        let transition = &model.transitions[t];
        let is_alike = transition.arcs.iter().all(|arc| {
            let place = &model.places[arc.place];
            arc.kind != ArcKind::Reset
                && arc.load.tokens().is_none_or(|tokens| is_steady(transition, tokens.uses()))
                && (arc.kind != ArcKind::Output
                    || place.interrupts.is_empty()
                        && self.owns(place)
                        && !(transition.holds() && place.capacity.is_some()))
        });
        if !is_alike || transition.action.is_some() || transition.conditions.reads_state {
            return None;
        }
        let state = &self.transitions[t];
        let needs = state.gate.iter().chain(&state.candidates[slot].needs);
        let takes = needs.filter_map(|need| match need.test {
            Test::Tokens { take: count @ 1.., .. } => {
                Some(Take { cell: need.cell, arc: need.arc, count })
            }
            _ => None,
        });
        let (takes, values) = (takes.collect(), state.candidates[slot].values.clone());
        let learnt = self.evaluate(model, t, &values, |e| {
            let mut puts = SmallVec::new();
            for (arc, output) in
                transition.indexed_arcs().filter(|(_, a)| a.kind == ArcKind::Output)
            {
                e.load(arc)?;
                let place = &model.places[output.place];
                for batch in e.batches.drain(..) {
                    check_member(place, &batch.value)
                        .and_then(|()| ready_time(place, batch.stamp, 0.0))
                        .at(transition, Field::Whole)?;
                    let cell = e.facts.marking.cell_of(place, output.place, &batch.value);
                    e.facts.marking.cells[cell].is_pinned = true;
                    puts.push(Put { cell, arc, count: batch.count, stamp: batch.stamp });
                }
            }
            let mut steady = |expr: &Expr| {
                is_steady(transition, expr.uses()).then(|| expr.number(&mut e.env()).ok())?
            };
            let delay = match &transition.timing {
                Timing::Hold(delay) | Timing::Stamp(delay) => {
                    let fixed = steady(delay).filter(|delay| *delay >= 0.0).map(Delay::Fixed);
                    let rate = delay.exponential_rate().and_then(|rate| steady(&rate));
                    let drawn = rate.filter(|rate| (1e-200..1e200).contains(rate));
                    let known = fixed.or(drawn.map(Delay::Exponential));
                    known.unwrap_or_else(|| Delay::Evaluated(delay.clone()))
                }
                _ => Delay::Fixed(0.0),
            };
            Ok(Routine { delay, takes, puts })
        });
        learnt.ok()
    }

    /// The binding must have a routine.
    #[inline]
    pub(super) fn fire_routine(
        &mut self,
        model: &Model,
        t: TransitionIx,
        slot: Slot,
        timer: Option<u64>,
    ) -> Result<(), RunError> {
        let (transition, now) = (&model.transitions[t], self.facts.now);
        let state = &mut self.transitions[t];
        let candidate = &state.candidates[slot];
        let due = match candidate.routine.as_ref().map(|routine| &routine.delay) {
            Some(&Delay::Exponential(rate)) => {
                later(now, sample::exponential(&mut state.random) / rate)
            }
            Some(&Delay::Fixed(delay)) if delay > 0.0 => later(now, delay),
            Some(Delay::Evaluated(delay)) => {
                let (delay, values) = (delay.clone(), candidate.values.clone());
                self.evaluate(model, t, &values, |e| {
                    Quantity::Delay.of(&delay, &mut e.env()).at(transition, Field::Timing)
                })
                .map(|delay| later(now, delay))?
            }
            _ => now,
        };
        if !transition.monitors.is_empty() {
            let values = self.transitions[t].candidates[slot].values.clone();
            self.observe(model, t, &values);
        }
        if let Some(routine) = &self.transitions[t].candidates[slot].routine {
            for take in &routine.takes {
                self.facts.marking.take(model, take.cell, take.count, now);
            }
        }
        self.count_firing(model, t, slot, timer);
        if transition.holds() {
            self.hold(model, t, slot, due, None);
        } else {
            if model.has_races {
                self.drop_lost_timers(model)?;
            }
            self.put_routine(model, t, slot, due)?;
        }
        self.settle(model)
    }

    /// Puts the routine's outputs, which without a stamp of their own are ready at `base`.
    #[inline]
    pub(super) fn put_routine(
        &mut self,
        model: &Model,
        t: TransitionIx,
        slot: Slot,
        base: f64,
    ) -> Result<(), RunError> {
        let (now, candidate) = (self.facts.now, &self.transitions[t].candidates[slot]);
        let Some(routine) = &candidate.routine else { return Ok(()) };
        let marking = &mut self.facts.marking;
        for &Put { cell, arc, count, stamp } in &routine.puts {
            if matches!(stamp, Stamp::Now) && base <= now && marking.put_calmly(cell, count, now) {
                continue;
            }
            let place = &model.places[marking.cells[cell].place];
            let put = ready_time(place, stamp, base).and_then(|ready_at| {
                let lot = Lot { cell, count, ready_at };
                marking.put(place, lot, Entry::Arrive, now, &mut self.agenda)
            });
            if let Err(fault) = put {
                let failure = (model.transitions[t].arc_site(arc), fault);
                return Err(self.error(model, t, &candidate.values, failure));
            }
        }
        Ok(())
    }

    pub(in crate::engine) fn cargo<'a>(
        &self,
        model: &Model,
        t: TransitionIx,
        firing: &'a Running,
    ) -> Cow<'a, Cargo> {
        if let Some(cargo) = &firing.cargo {
            return Cow::Borrowed(cargo);
        }
        let candidate = &self.transitions[t].candidates[firing.slot];
        let cells = &self.facts.marking.cells;
        let held = |&Take { cell, arc, count }| Parcel {
            arc,
            value: cells[cell].value.clone(),
            count,
            ready_at: firing.started,
        };
        let output = |&Put { cell, arc, count, stamp }| {
            let place = &model.places[cells[cell].place];
            let ready_at = ready_time(place, stamp, firing.ends).unwrap_or(firing.ends);
            Parcel { arc, value: cells[cell].value.clone(), count, ready_at }
        };
        let (held, outputs) = (candidate.routine.as_ref())
            .map(|it| (it.takes.iter().map(held).collect(), it.puts.iter().map(output).collect()))
            .unwrap_or_default();
        Cow::Owned(Cargo { values: candidate.values.clone(), held, outputs })
    }
}
