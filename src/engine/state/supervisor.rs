//! Ochmańska's supervisor: list the maximal conflict-free sets, score them, and fire the best.

use std::fmt;
use std::sync::Arc;

use super::claim::Claim;
use super::policy::Turn;
use super::{State, WorldState};
use crate::engine::concurrency::{classes, maximal_sets};
use crate::engine::model::{Binding, ConflictPolicy, Model, Score};
use crate::engine::{RunError, TransitionIx, limits};
use crate::lang::{Env, Fault, Value, Variable, World, sample};
use crate::net::Site;

/// The bindings and sets that the supervisor compares at one moment.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Deliberation {
    pub contenders: Vec<Contender>,
    /// Each maximal conflict-free set, by positions among the contenders, with its score. The best
    /// come first.
    pub sets: Vec<(Vec<usize>, f64)>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Contender {
    pub transition: TransitionIx,
    pub binding: Binding,
    pub weight: f64,
    /// The time at which it can fire: now, or within the time margin.
    pub ready_at: f64,
}

/// A decisive predicate written in Rust.
#[derive(Clone)]
pub struct Decider(pub Arc<Decide>);

type Decide = dyn Fn(&Model, &[&Contender], &dyn World) -> Result<f64, Fault> + Send + Sync;

impl fmt::Debug for Decider {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("Decider")
    }
}

impl State {
    /// If the best set of a rank holds only bindings that are still to come, that rank waits for
    /// them and the next has its turn.
    pub(super) fn supervise(&mut self, model: &Model) -> Result<Option<Turn>, RunError> {
        let now = self.world.now;
        let mut waiting = Vec::new();
        for rank in 0..model.ranks.len() {
            if self.has_pool_due(model, rank) {
                return Ok(Some(self.draw(model, rank)));
            }
            let Deliberation { contenders, sets } = self.deliberate(model, rank)?;
            let Some((_, best)) = sets.first() else { continue };
            let tied = sets.iter().take_while(|(_, score)| score == best).count();
            let (set, _) = &sets[(sample::unit(&mut self.conflict_rngs[0]) * tied as f64) as usize];
            let present =
                set.iter().map(|&i| &contenders[i]).filter(|member| member.ready_at == now);
            for Contender { transition, binding, .. } in present {
                self.kept_waiting.retain(|(t, other, _)| (t, other) != (transition, binding));
                self.commitments.push_back((*transition, binding.clone(), None));
            }
            if let Some(turn) = self.next_commitment(model)? {
                return Ok(Some(turn));
            }
            let passed_over = contenders.into_iter().filter(|contender| contender.ready_at == now);
            waiting.extend(passed_over.map(|contender| {
                let since = self.waiting_since(&contender);
                (contender.transition, contender.binding, since)
            }));
        }
        self.kept_waiting = waiting;
        Ok(None)
    }

    fn waiting_since(&self, contender: &Contender) -> f64 {
        let found = self
            .kept_waiting
            .iter()
            .find(|(t, binding, _)| (*t, binding) == (contender.transition, &contender.binding));
        found.map_or(self.world.now, |(.., since)| *since)
    }

    /// Lists and scores the maximal sets of a rank. The run is not changed.
    pub(in crate::engine) fn deliberate(
        &mut self,
        model: &Model,
        rank: usize,
    ) -> Result<Deliberation, RunError> {
        let ConflictPolicy::Supervisor { score, margin } = &model.policy else {
            return Ok(Deliberation::default());
        };
        let now = self.world.now;
        let (mut contenders, mut claims) = (Vec::new(), Vec::new());
        for (t, slot, weight) in
            self.contenders(model, rank).take(limits::CONTENDERS + 1).collect::<Vec<_>>()
        {
            let binding = self.transitions[t].candidates[slot].values.clone();
            contenders.push(Contender { transition: t, binding, weight, ready_at: now });
            claims.push(self.claim(model, t, slot)?);
        }
        self.world.marking.sweep();
        if contenders.is_empty() {
            return Ok(Deliberation::default());
        }
        // No binding is kept waiting for longer than the margin, however many better ones follow.
        let since =
            contenders.iter().map(|contender| self.waiting_since(contender)).fold(now, f64::min);
        let horizon = super::quantity::later(since, *margin);
        if horizon > now && !model.is_timer_rank(rank) {
            self.look_ahead(model, rank, horizon, &mut contenders, &mut claims)?;
        }

        let sets = if contenders.len() <= limits::CONTENDERS {
            maximal_sets(&claims, limits::SETS)
        } else {
            None
        };
        let sets = sets.ok_or_else(|| {
            let message = format!(
                "the supervisor has too much to weigh: it lists at most {} sets of at most {} bindings; \
                 narrow the choice with guards, priorities, a queue or a smaller time margin",
                limits::SETS,
                limits::CONTENDERS
            );
            RunError::new(Site::Score, now, message)
        })?;
        let scored = |set: Vec<usize>| {
            let members: Vec<_> = set.iter().map(|&i| &contenders[i]).collect();
            let score = self.score(model, score, &members).map_err(|fault| {
                let named = |c: &&Contender| {
                    let transition = &model.transitions[c.transition];
                    format!("{} {}", transition.name, transition.show(&c.binding))
                        .trim_end()
                        .to_owned()
                };
                let set = members.iter().map(named).collect::<Vec<_>>().join("; ");
                RunError::new(
                    Site::Score,
                    now,
                    format!("the supervisor's score fails for the set {{{set}}}: {fault}"),
                )
            })?;
            Ok((set, score))
        };
        let mut sets = sets.into_iter().map(scored).collect::<Result<Vec<_>, RunError>>()?;
        sets.sort_by(|(_, a), (_, b)| b.total_cmp(a));
        Ok(Deliberation { contenders, sets })
    }

    /// Adds the rivals that would appear by `horizon` if nothing fired until then.
    fn look_ahead(
        &self,
        model: &Model,
        rank: usize,
        horizon: f64,
        contenders: &mut Vec<Contender>,
        claims: &mut Vec<Claim>,
    ) -> Result<(), RunError> {
        let within = |state: &State| state.event_queue.next_time().filter(|time| *time <= horizon);
        if within(self).is_none() {
            return Ok(());
        }
        let (mut ahead, present) = (self.clone(), contenders.len());
        ahead.journal = None;
        while let Some(time) = within(&ahead) {
            // What ends without time passing is still to come, and must not count as present.
            let ready_at = time.max(self.world.now.next_up());
            ahead.wait_until(model, time)?;
            for (t, slot, weight) in (0..=rank).flat_map(|rank| ahead.contenders(model, rank)) {
                let binding = &ahead.transitions[t].candidates[slot].values;
                let known = |c: &Contender| (c.transition, &c.binding) == (t, binding);
                if contenders.len() <= limits::CONTENDERS && !contenders.iter().any(known) {
                    contenders.push(Contender {
                        transition: t,
                        binding: binding.clone(),
                        weight,
                        ready_at,
                    });
                }
            }
        }
        claims.resize(contenders.len(), Claim::default());
        for (Contender { transition: t, binding, .. }, claim) in
            contenders.iter().zip(claims.iter_mut())
        {
            if let Some(slot) = ahead.transitions[*t].slot_of(binding) {
                claim.add_later(ahead.claim(model, *t, slot)?);
            }
        }
        // Bindings that compete with none that is present can wait for their own time.
        let mut kept: Vec<_> =
            classes(claims).into_iter().filter(|class| class[0] < present).flatten().collect();
        kept.sort_unstable();
        *contenders = kept.iter().map(|&i| contenders[i].clone()).collect();
        *claims = kept.iter().map(|&i| claims[i].clone()).collect();
        Ok(())
    }

    fn score(&self, model: &Model, score: &Score, members: &[&Contender]) -> Result<f64, Fault> {
        let world = Proposal { model, world: &self.world, members };
        let score = match score {
            Score::Weights => members.iter().map(|member| member.weight).sum(),
            Score::Custom(Decider(score)) => score(model, members, &world)?,
            Score::Formula(formula) => formula.number(&mut Env {
                vars: &[],
                world: &world,
                random: &mut self.conflict_rngs[0].clone(),
            })?,
        };
        // Adding zero turns -0 into 0, which must tie.
        if score.is_nan() { Err(Fault::new("it is not a number (NaN)")) } else { Ok(score + 0.0) }
    }
}

/// The state as a score sees it.
struct Proposal<'a> {
    model: &'a Model,
    world: &'a WorldState,
    members: &'a [&'a Contender],
}

impl World for Proposal<'_> {
    /// The time at which the last of the set can fire, so that a score can count waiting against
    /// it.
    fn time(&self) -> f64 {
        self.members.iter().map(|member| member.ready_at).fold(self.world.now, f64::max)
    }

    fn tokens(&self, place: usize) -> u64 {
        self.world.tokens(place)
    }

    fn marking(&self, place: usize) -> Vec<Value> {
        self.world.marking(place)
    }

    fn last(&self, transition: usize) -> f64 {
        self.world.last(transition)
    }

    fn chosen(&self, transition: usize) -> Vec<Value> {
        let model = &self.model.transitions[transition];
        let members = self.members.iter().filter(|member| member.transition.get() == transition);
        let bundle = |member: &&Contender| {
            Variable::pack_binding(
                model.chosen_variables().map(|(i, var)| (var, member.binding[i].clone())).collect(),
            )
        };
        members.map(bundle).collect()
    }
}
