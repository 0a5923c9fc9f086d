//! Which bindings can fire together, and which compete.
//!
//! Bindings are concurrent if each stays enabled when all the others have fired, without counting
//! on their outputs. The effect on a guard or weight that reads the marking is not predicted, so a
//! set is checked again as it fires.

use rustc_hash::{FxHashMap, FxHashSet};

use super::model::ConflictPolicy;
use super::state::{Claim, ConcurrentSet, Deliberation, TotalDraws};
use super::{Binding, Choice, RunError, Simulation, TransitionIx, UnionFind, limits};

/// Choices that compete for tokens or room, directly or through others. A choice that competes
/// with none is a class by itself.
#[derive(Clone, Debug, PartialEq)]
pub struct ConflictClass {
    /// Positions among the choices, each with its chance of going first if the policy is
    /// random and weights or rates decide.
    pub members: Vec<(usize, Option<f64>)>,
}

/// The conflicts within a list of choices. Sets of choices are given as positions in that list.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ConflictAnalysis {
    pub(super) claims: Vec<Claim>,
    pub classes: Vec<ConflictClass>,
}

impl ConflictAnalysis {
    /// Whether the choices in `set` can all fire together.
    pub fn is_concurrent(&self, set: &[usize]) -> bool {
        are_concurrent(&self.claims, set.iter().copied())
    }

    /// Adds each of `others` in turn to the concurrent `set`, if the set stays concurrent.
    pub fn extend(
        &self,
        mut set: Vec<usize>,
        others: impl IntoIterator<Item = usize>,
    ) -> Vec<usize> {
        let (mut budget, mut members) = self.budget(&set);
        for other in others {
            if budget.admits(&self.claims[other]) && members.insert(other) {
                budget.add(&self.claims[other]);
                set.push(other);
            }
        }
        set
    }

    /// Returns those of `others` that are in the concurrent `set`, or could each join it.
    pub fn fitting(&self, set: &[usize], others: impl IntoIterator<Item = usize>) -> Vec<usize> {
        let (budget, members) = self.budget(set);
        let fits = |other: &usize| members.contains(other) || budget.admits(&self.claims[*other]);
        others.into_iter().filter(fits).collect()
    }

    fn budget(&self, set: &[usize]) -> (ConcurrentSet<'_>, FxHashSet<usize>) {
        let mut budget = ConcurrentSet::default();
        set.iter().for_each(|&i| budget.add(&self.claims[i]));
        (budget, set.iter().copied().collect())
    }
}

impl Simulation {
    /// Finds the conflicts among these choices, which must be current. The run is not changed.
    pub fn analyse_conflicts(&mut self, choices: &[Choice]) -> Result<ConflictAnalysis, RunError> {
        let claims = choices
            .iter()
            .map(|choice| self.state.claim(&self.model, choice.transition, choice.slot));
        let claims: Result<Vec<_>, _> = claims.collect();
        self.state.world.marking.sweep();
        let claims = claims?;
        let weights = self.weights(choices)?;
        let classes = classes(&claims)
            .into_iter()
            .map(|members| self.with_chances(&members, choices, &weights))
            .collect();
        Ok(ConflictAnalysis { claims, classes })
    }

    /// Makes these bindings the next steps, ahead of anything that their outputs enable. Returns
    /// false if they are not concurrent or cannot all fire at this instant.
    pub fn commit(&mut self, set: &[(TransitionIx, Binding)]) -> Result<bool, RunError> {
        let transitions: FxHashSet<_> = set.iter().map(|(t, _)| *t).collect();
        let offered = self.choices_among(transitions, usize::MAX);
        let now = offered.iter().filter(|choice| choice.allows(self.time()));
        let now: FxHashMap<_, _> = now.map(|c| ((c.transition, &c.binding), c)).collect();
        let current = set.iter().map(|(t, binding)| now.get(&(*t, binding)).copied().cloned());
        let Some(current) = current.collect::<Option<Vec<_>>>() else { return Ok(false) };
        if current.is_empty()
            || !self.analyse_conflicts(&current)?.is_concurrent(&Vec::from_iter(0..current.len()))
        {
            return Ok(false);
        }
        self.state.commitments =
            current.into_iter().map(|c| (c.transition, c.binding, c.timer)).collect();
        Ok(true)
    }

    /// Under the policy `Ask`, returns the bindings between which the user must choose before the
    /// run goes on, if any. `advance` would choose by weight. The run is not changed.
    pub fn pending_conflict(&mut self) -> Result<Vec<Choice>, RunError> {
        if !matches!(self.model.policy, ConflictPolicy::Ask)
            || self.commitments() > 0
            || self.state.ranks.first().is_none()
        {
            return Ok(Vec::new());
        }
        let mut choices = self.choices(limits::CONTENDERS);
        // Timers that have not run out are no part of this instant's conflict.
        choices.retain(|choice| {
            choice.weight > 0.0 && !self.model.transitions[choice.transition].is_pooled()
        });
        let contest = self.analyse_conflicts(&choices)?;
        let class = contest.classes.iter().find(|class| class.members.len() > 1);
        Ok(class
            .into_iter()
            .flat_map(|class| &class.members)
            .map(|(i, _)| choices[*i].clone())
            .collect())
    }

    /// The sets that the supervisor compares now. There are none under another policy, or while a
    /// set is firing. The run is not changed.
    pub fn deliberation(&mut self) -> Result<Deliberation, RunError> {
        if self.has_failed() || self.commitments() > 0 {
            return Ok(Deliberation::default());
        }
        match self.state.ranks.first() {
            Some(rank) if !self.state.has_pool_due(&self.model, rank) => {
                self.state.deliberate(&self.model, rank)
            }
            _ => Ok(Deliberation::default()),
        }
    }

    /// The weight of each choice. A timer has none until it is due, so a copy of the run is
    /// advanced to the deadline.
    fn weights(&self, choices: &[Choice]) -> Result<Vec<f64>, RunError> {
        let awaited =
            |choice: &&Choice| choice.earliest == choice.latest && choice.latest > self.time();
        let mut due = FxHashMap::default();
        if let Some(second) = choices.iter().filter(awaited).nth(1) {
            let mut later = self.clone();
            later.try_change(|state, model| state.skip_to(model, second.latest))?;
            due.extend(
                later.choices(usize::MAX).into_iter().map(|c| ((c.transition, c.slot), c.weight)),
            );
        }
        let weight = |c: &Choice| match due.get(&(c.transition, c.slot)) {
            Some(&weight) if awaited(&c) => weight,
            _ => c.weight,
        };
        Ok(choices.iter().map(weight).collect())
    }

    fn with_chances(
        &self,
        members: &[usize],
        choices: &[Choice],
        weights: &[f64],
    ) -> ConflictClass {
        let pooled = |&i: &usize| self.model.transitions[choices[i].transition].is_pooled();
        // All choices share one deadline, so those with no leeway are due together.
        let forced = |&i: &usize| weights[i] > 0.0 && choices[i].earliest == choices[i].latest;
        let drawn = matches!(self.model.policy, ConflictPolicy::Random)
            && (members.iter().all(pooled) || members.iter().all(forced));
        let total: f64 = members.iter().map(|&i| weights[i]).sum();
        ConflictClass {
            members: members.iter().map(|&i| (i, drawn.then(|| weights[i] / total))).collect(),
        }
    }
}

/// Groups the claims that draw on a resource which would run short if every claim were met.
pub(super) fn classes(claims: &[Claim]) -> Vec<Vec<usize>> {
    let totals = TotalDraws::of(claims);
    let mut sets = UnionFind::new(claims.len());
    let mut contested = FxHashMap::default();
    for (i, claim) in claims.iter().enumerate() {
        for resource in totals.shortages(claim) {
            sets.union(i, *contested.entry(resource).or_insert(i));
        }
    }
    for (i, claim) in claims.iter().enumerate() {
        for first in claim.draws.iter().filter_map(|(resource, _)| contested.get(resource)) {
            sets.union(i, *first);
        }
    }
    let mut classes = vec![Vec::new(); claims.len()];
    for i in 0..claims.len() {
        classes[sets.find(i)].push(i);
    }
    classes.retain(|class| !class.is_empty());
    classes
}

/// Lists the maximal concurrent sets. Returns `None` if there are more than `limit`, or if the
/// search takes too long.
pub(super) fn maximal_sets(claims: &[Claim], limit: usize) -> Option<Vec<Vec<usize>>> {
    let mut sets = vec![Vec::new()];
    let mut budget = limits::SET_SEARCH;
    for class in classes(claims) {
        let mut search =
            SetSearch { claims, found: Vec::new(), limit: limit / sets.len(), budget: &mut budget };
        search.branch(&mut Vec::new(), &class, &[])?;
        let joined = |set: &Vec<usize>| {
            search.found.iter().map(|part| [&set[..], part].concat()).collect::<Vec<_>>()
        };
        sets = sets.iter().flat_map(joined).collect();
    }
    Some(sets)
}

struct SetSearch<'a> {
    claims: &'a [Claim],
    found: Vec<Vec<usize>>,
    limit: usize,
    /// The number of claims that the search may still examine.
    budget: &'a mut usize,
}

impl SetSearch<'_> {
    /// The search of Bron and Kerbosch, "Finding all cliques of an undirected graph" (1973). Each
    /// of `open` and `passed` fits with `set`, and the sets with one of `passed` have been found
    /// already.
    fn branch(&mut self, set: &mut Vec<usize>, open: &[usize], passed: &[usize]) -> Option<()> {
        if open.is_empty() && passed.is_empty() {
            self.found.push(set.clone());
            return (self.found.len() <= self.limit).then_some(());
        }
        let mut passed = passed.to_vec();
        for (i, &next) in open.iter().enumerate() {
            // If one that was passed over can never be shut out, no set from here on is maximal.
            let rest = [&set[..], &open[i..]].concat();
            if let Some(&last) = passed.last()
                && !self.fitting(&rest, &[last])?.is_empty()
            {
                break;
            }
            set.push(next);
            let (open, shut) = (self.fitting(set, &open[i + 1..])?, self.fitting(set, &passed)?);
            self.branch(set, &open, &shut)?;
            set.pop();
            passed.push(next);
        }
        Some(())
    }

    /// Returns those of `others` that are concurrent with the whole of `set`.
    fn fitting(&mut self, set: &[usize], others: &[usize]) -> Option<Vec<usize>> {
        *self.budget = self.budget.checked_sub((set.len() + 1) * others.len())?;
        let fits = |&other: &usize| are_concurrent(self.claims, set.iter().copied().chain([other]));
        Some(others.iter().copied().filter(fits).collect())
    }
}

fn are_concurrent(claims: &[Claim], set: impl Iterator<Item = usize> + Clone) -> bool {
    let mut members = set.map(|i| &claims[i]);
    let totals = TotalDraws::of(members.clone());
    members.all(|claim| totals.shortages(claim).next().is_none())
}
