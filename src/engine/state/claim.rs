//! What an enabled binding would use up, and how much others may use before it is disabled.

use rustc_hash::FxHashMap;

use super::State;
use super::preconditions::{Evaluation, Test};
use crate::engine::index::{CellId, Slot};
use crate::engine::model::{Inscription, Model};
use crate::engine::{PlaceIx, RunError, TransitionIx};
use crate::lang::Value;
use crate::net::{ArcKind, Queue, Timing};

/// A resource that firings use up. A value of `None` stands for the whole place.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Resource {
    Tokens(PlaceIx, Option<Value>),
    /// The absence of tokens, used up by putting some at once.
    Absence(PlaceIx, Option<Value>),
    /// Absence of tokens whose values are only known after firing.
    AnyAbsence(PlaceIx),
    Room(PlaceIx),
    /// The servers that all bindings of a `Hold` share.
    Servers(TransitionIx),
    /// A place's contents as they stand: a reset disturbs them, and so does taking from a queue.
    Order(PlaceIx),
    /// The resource as it will be at the end of the supervisor's time margin.
    Later(Box<Resource>),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Claim {
    pub draws: Vec<(Resource, u64)>,
    /// The most that others may draw.
    spare: Vec<(Resource, u64)>,
}

impl Claim {
    /// Adds the same binding's claim on a later marking.
    pub(super) fn add_later(&mut self, later: Claim) {
        let shifted = |(resource, amount)| (Resource::Later(Box::new(resource)), amount);
        self.draws.extend(later.draws.into_iter().map(shifted));
        self.spare.extend(later.spare.into_iter().map(shifted));
    }
}

/// The draws of several claims, added up.
pub struct TotalDraws<'a>(FxHashMap<&'a Resource, u128>);

impl<'a> TotalDraws<'a> {
    pub fn of(claims: impl IntoIterator<Item = &'a Claim>) -> Self {
        let mut sums = FxHashMap::default();
        for (resource, amount) in claims.into_iter().flat_map(|claim| &claim.draws) {
            *sums.entry(resource).or_default() += u128::from(*amount);
        }
        Self(sums)
    }

    /// The resources of which the other claims leave too little for this one, which is among those
    /// summed.
    pub fn shortages<'c>(&self, claim: &'c Claim) -> impl Iterator<Item = &'c Resource> {
        let short = |(resource, spare): &&(Resource, u64)| {
            self.0
                .get(resource)
                .is_some_and(|all| all - claim.draw_on(resource) > u128::from(*spare))
        };
        claim.spare.iter().filter(short).map(|(resource, _)| resource)
    }
}

/// A growing set of concurrent claims: for each resource, the amount drawn and the most that may
/// be.
#[derive(Default)]
pub struct ConcurrentSet<'a> {
    drawn: FxHashMap<&'a Resource, u128>,
    most: FxHashMap<&'a Resource, u128>,
}

impl<'a> ConcurrentSet<'a> {
    /// Whether the set stays concurrent with this claim, which is not yet in it.
    pub fn admits(&self, claim: &Claim) -> bool {
        let drawn = |resource| self.drawn.get(resource).copied().unwrap_or(0);
        let harmless = |(resource, _): &'_ (Resource, u64)| {
            let before = self.drawn.get(resource).copied().unwrap_or(0);
            self.most.get(resource).is_none_or(|&most| before + claim.draw_on(resource) <= most)
        };
        claim.spare.iter().all(|(resource, spare)| drawn(resource) <= u128::from(*spare))
            && claim.draws.iter().all(harmless)
    }

    pub fn add(&mut self, claim: &'a Claim) {
        for (resource, amount) in &claim.draws {
            *self.drawn.entry(resource).or_default() += u128::from(*amount);
        }
        for (resource, spare) in &claim.spare {
            let most = self.most.entry(resource).or_insert(u128::MAX);
            *most = (*most).min(u128::from(*spare) + claim.draw_on(resource));
        }
    }
}

impl Claim {
    fn draw_on(&self, resource: &Resource) -> u128 {
        let own = self.draws.iter().filter(|(other, _)| other == resource);
        own.map(|(_, amount)| u128::from(*amount)).sum()
    }
}

impl State {
    pub(in crate::engine) fn claim(
        &mut self,
        model: &Model,
        t: TransitionIx,
        slot: Slot,
    ) -> Result<Claim, RunError> {
        let (_, state_dependent) = self.binding_degree(model, t, slot, 1)?;
        let state = &self.transitions[t];
        let marking = &self.world.marking;
        let mut claim = Claim::default();
        for pre in state.preconditions_of(slot).chain(&state_dependent) {
            let cell = &marking.cells[pre.cell];
            let (p, value) =
                (cell.place, (pre.cell != CellId::whole(cell.place)).then(|| cell.value.clone()));
            match pre.test {
                Test::Tokens { take, read } if take.max(read) > 0 => {
                    let tokens = Resource::Tokens(p, value);
                    claim.spare.push((tokens.clone(), cell.ready.saturating_sub(take.max(read))));
                    claim.spare.push((Resource::Order(p), 0));
                    if take > 0 {
                        claim.draws.push((tokens, take));
                        if model.places[p].queue != Queue::Any {
                            claim.draws.push((Resource::Order(p), 1));
                        }
                    }
                }
                Test::Fewer(limit) => {
                    let spare = limit.saturating_sub(cell.total + 1);
                    claim.spare.extend(value.is_some().then_some((Resource::AnyAbsence(p), 0)));
                    claim.spare.push((Resource::Absence(p, value), spare));
                }
                Test::Room { capacity, take, put } => {
                    let kept = take.map_or(0, |take| cell.total.saturating_sub(take));
                    let used = kept.saturating_add(put).saturating_add(marking.places[p].promised);
                    claim.spare.push((Resource::Room(p), capacity.saturating_sub(used)));
                    let added = put.saturating_sub(take.unwrap_or(0));
                    if added > 0 {
                        claim.draws.push((Resource::Room(p), added));
                    }
                }
                Test::Tokens { .. } | Test::Foremost { .. } => {}
            }
        }
        let transition = &model.transitions[t];
        if transition.shared && transition.holds() {
            let busy = state.running.len() as u64;
            claim.draws.push((Resource::Servers(t), 1));
            claim.spare.push((Resource::Servers(t), transition.servers.saturating_sub(busy + 1)));
        }
        let values = state.candidates[slot].values.clone();
        self.evaluate(model, t, &values, |e| {
            e.disturbances(&mut claim.draws);
            Ok(())
        })?;
        Ok(claim)
    }
}

impl Evaluation<'_> {
    /// Adds the draws by which resets and outputs affect other bindings. An output that is random,
    /// comes from the action or fails is assumed to be the worst case.
    fn disturbances(&mut self, draws: &mut Vec<(Resource, u64)>) {
        let transition = self.transition;
        for (i, arc) in transition.indexed_arcs() {
            let p = arc.place;
            if arc.kind == ArcKind::Reset {
                draws.push((Resource::Order(p), 1));
            }
            if arc.kind != ArcKind::Output || matches!(transition.timing, Timing::Hold(_)) {
                continue;
            }
            if self.model.places[p].queue == Queue::Lifo {
                draws.push((Resource::Order(p), 1));
            }
            if transition.is_known_before_firing(&arc.inscription) && self.evaluate_arc(i).is_ok() {
                for batch in self.batches.iter() {
                    draws.push((Resource::Absence(p, None), batch.count));
                    if matches!(arc.inscription, Inscription::Values(_)) {
                        draws.push((Resource::Absence(p, Some(batch.value.clone())), batch.count));
                    }
                }
            } else {
                draws.push((
                    Resource::Absence(p, None),
                    arc.inscription.fixed_size().unwrap_or(u64::MAX),
                ));
                draws.push((Resource::AnyAbsence(p), 1));
            }
        }
    }
}
