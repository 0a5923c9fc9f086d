//! Caches the evaluated arcs of a persistent binding whose firings are all alike. Its later firings
//! evaluate and look up nothing, and are otherwise the same as those of `firing`.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::firing::ArcTokens;
use super::marking::{Insertion, TokenBatch};
use super::preconditions::Test;
use super::quantity::{Quantity, check_member, later, ready_time};
use super::running::{HeldTokens, Running};
use super::{At, State};
use crate::engine::index::{ArcIx, CellId, Slot};
use crate::engine::model::{Model, TransitionModel};
use crate::engine::{RunError, TransitionIx};
use crate::lang::{Expr, Stamp, Uses, sample};
use crate::net::{ArcKind, Field, Timing};

#[derive(Clone, Debug)]
pub struct CachedFiring {
    delay: Delay,
    /// The lists are inline, since in a large net each pointer followed is a cache miss.
    takes: SmallVec<[Take; 3]>,
    puts: SmallVec<[Put; 3]>,
}

#[derive(Clone, Debug)]
enum Delay {
    Fixed(f64),
    /// An exponential delay with this rate.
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

fn is_repeatable(transition: &TransitionModel, uses: &Uses) -> bool {
    !uses.random && !uses.reads_state() && transition.action.is_none()
}

impl State {
    /// Fills the cache, at a binding's first firing.
    #[cold]
    pub(super) fn cache_firing(&mut self, model: &Model, t: TransitionIx, slot: Slot) {
        let cached_firing = self.cached_firing(model, t, slot);
        self.transitions[t].candidates[slot].cached_firing = cached_firing.map(Box::new);
    }

    /// Returns `None` if the firings may differ, or on a fault, which the firing itself then
    /// reports.
    fn cached_firing(
        &mut self,
        model: &Model,
        t: TransitionIx,
        slot: Slot,
    ) -> Option<CachedFiring> {
        let transition = &model.transitions[t];
        let is_alike = transition.arcs.iter().all(|arc| {
            let place = &model.places[arc.place];
            arc.kind != ArcKind::Reset
                && arc
                    .inscription
                    .tokens()
                    .is_none_or(|tokens| is_repeatable(transition, tokens.uses()))
                && (arc.kind != ArcKind::Output
                    || place.interrupts.is_empty()
                        && self.owns(place)
                        && !(transition.holds() && place.capacity.is_some()))
        });
        if !is_alike || transition.action.is_some() || transition.conditions.reads_state {
            return None;
        }
        let state = &self.transitions[t];
        let preconditions = state.preconditions_of(slot);
        let takes = preconditions.filter_map(|pre| match pre.test {
            Test::Tokens { take: count @ 1.., .. } => {
                Some(Take { cell: pre.cell, arc: pre.arc, count })
            }
            _ => None,
        });
        let (takes, values) = (takes.collect(), state.candidates[slot].values.clone());
        let evaluated = self.evaluate(model, t, &values, |e| {
            let mut puts = SmallVec::new();
            for (arc, output) in
                transition.indexed_arcs().filter(|(_, a)| a.kind == ArcKind::Output)
            {
                e.evaluate_arc(arc)?;
                let place = &model.places[output.place];
                for batch in e.batches.drain(..) {
                    check_member(place, &batch.value)
                        .and_then(|()| ready_time(place, batch.stamp, 0.0))
                        .at(transition, Field::Whole)?;
                    let cell = e.world.marking.cell_of(place, output.place, &batch.value);
                    e.world.marking.cells[cell].is_pinned = true;
                    puts.push(Put { cell, arc, count: batch.count, stamp: batch.stamp });
                }
            }
            let mut steady = |expr: &Expr| {
                is_repeatable(transition, expr.uses()).then(|| expr.number(&mut e.env()).ok())?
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
            Ok(CachedFiring { delay, takes, puts })
        });
        evaluated.ok()
    }

    /// Fires a binding whose firing is cached.
    #[inline]
    pub(super) fn fire_cached(
        &mut self,
        model: &Model,
        t: TransitionIx,
        slot: Slot,
        timer: Option<u64>,
    ) -> Result<(), RunError> {
        let (transition, now) = (&model.transitions[t], self.world.now);
        let state = &mut self.transitions[t];
        let candidate = &state.candidates[slot];
        let due = match candidate.cached_firing.as_ref().map(|cached_firing| &cached_firing.delay) {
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
        if let Some(cached_firing) = &self.transitions[t].candidates[slot].cached_firing {
            for take in &cached_firing.takes {
                self.world.marking.take(model, take.cell, take.count, now);
            }
        }
        self.count_firing(model, t, slot, timer);
        if transition.holds() {
            self.hold(model, t, slot, due, None);
        } else {
            if model.has_races {
                self.drop_lost_timers(model)?;
            }
            self.put_cached(model, t, slot, due)?;
        }
        self.propagate(model)
    }

    /// Puts the cached outputs. Those without a stamp of their own are ready at `base`.
    #[inline]
    pub(super) fn put_cached(
        &mut self,
        model: &Model,
        t: TransitionIx,
        slot: Slot,
        base: f64,
    ) -> Result<(), RunError> {
        let (now, candidate) = (self.world.now, &self.transitions[t].candidates[slot]);
        let Some(cached_firing) = &candidate.cached_firing else { return Ok(()) };
        let marking = &mut self.world.marking;
        for &Put { cell, arc, count, stamp } in &cached_firing.puts {
            if matches!(stamp, Stamp::Now) && base <= now && marking.put_fast(cell, count, now) {
                continue;
            }
            let place = &model.places[marking.cells[cell].place];
            let put = ready_time(place, stamp, base).and_then(|ready_at| {
                let batch = TokenBatch { cell, count, ready_at };
                marking.put(place, batch, Insertion::Arrival, now, &mut self.event_queue)
            });
            if let Err(fault) = put {
                let failure = (model.transitions[t].arc_site(arc), fault);
                return Err(self.error(model, t, &candidate.values, failure));
            }
        }
        Ok(())
    }

    /// The tokens of a running firing, rebuilt from the cache if it does not carry them.
    pub(in crate::engine) fn held_tokens<'a>(
        &self,
        model: &Model,
        t: TransitionIx,
        firing: &'a Running,
    ) -> Cow<'a, HeldTokens> {
        if let Some(held_tokens) = &firing.held_tokens {
            return Cow::Borrowed(held_tokens);
        }
        let candidate = &self.transitions[t].candidates[firing.slot];
        let cells = &self.world.marking.cells;
        let held = |&Take { cell, arc, count }| ArcTokens {
            arc,
            value: cells[cell].value.clone(),
            count,
            ready_at: firing.started,
        };
        let output = |&Put { cell, arc, count, stamp }| {
            let place = &model.places[cells[cell].place];
            let ready_at = ready_time(place, stamp, firing.ends).unwrap_or(firing.ends);
            ArcTokens { arc, value: cells[cell].value.clone(), count, ready_at }
        };
        let (held, outputs) = (candidate.cached_firing.as_ref())
            .map(|it| (it.takes.iter().map(held).collect(), it.puts.iter().map(output).collect()))
            .unwrap_or_default();
        Cow::Owned(HeldTokens { values: candidate.values.clone(), held, outputs })
    }
}
