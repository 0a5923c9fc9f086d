//! The coverability tree (Karp and Miller, "Parallel Program Schemata", 1969), built breadth first
//! on the unfolding.
//!
//! An ω is written only where the firing rule is monotone, so that more tokens cannot disable a
//! firing. With inhibitor arcs, reset arcs, capacities or priorities the tree may therefore be
//! infinite. Every ω is still correct, and a finite tree still yields exact bounds and dead
//! transitions.

#[cfg(test)]
mod tests;
mod text;

use std::collections::{BTreeSet, VecDeque};
use std::fmt;
use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::properties::Bound;
use super::space::CountRule;
use super::{Budget, Failure, ModelPair, Step};
use crate::engine::{Model, Obstacle, PlaceIx, TransitionIx, Unfolding, limits};
use crate::net::Field;
use crate::task::Progress;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Count {
    Finite(u64),
    /// An unbounded number of tokens.
    Omega,
}

/// A marking that may contain ω: the marked slots in ascending order, with their counts.
type OmegaMarking = Vec<(usize, Count)>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A node whose successors are its children.
    Inner,
    /// An earlier node has this marking.
    Duplicate,
    /// Nothing is enabled.
    Dead,
}

#[derive(Clone, Debug)]
pub struct Node {
    /// The parent, and the occurrence that leads here from it.
    origin: Option<(usize, usize)>,
    /// The marking's number in order of discovery, shown as M0, M1 and so on.
    pub marking: usize,
    pub kind: Kind,
    cover: Option<Cover>,
    /// The smallest [`weight`] on the path from the root to this node.
    min_weight: (usize, u128),
}

/// What followed when a node's marking strictly covered an ancestor's.
#[derive(Clone, Debug)]
enum Cover {
    /// The covered ancestors, and the slots that became ω.
    Accelerated(Vec<usize>, Vec<usize>),
    /// A covered ancestor, and a slot that may keep the firings since then from being repeated.
    Blocked(usize, usize),
}

/// Why more tokens in a slot may disable a firing.
#[derive(Clone, Copy, Debug, PartialEq)]
enum NonMonotone {
    Inhibits(TransitionIx),
    EnablesHigherPriority(TransitionIx),
    Capacity,
}

#[derive(Debug)]
pub struct Tree {
    model: Arc<Model>,
    rule: CountRule,
    non_monotone: Vec<Option<NonMonotone>>,
    obstacles: Vec<Obstacle>,
    markings: IndexSet<OmegaMarking, FxBuildHasher>,
    nodes: Vec<Node>,
    /// The firings that have no node yet: the parent, the occurrence and the resulting marking.
    frontier: VecDeque<(usize, usize, OmegaMarking)>,
    bytes: usize,
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Count::Finite(count) => count.fmt(f),
            Count::Omega => f.write_str("ω"),
        }
    }
}

impl Node {
    pub fn gains_omega(&self) -> bool {
        matches!(self.cover, Some(Cover::Accelerated(..)))
    }
}

fn count(tokens: &OmegaMarking, slot: usize) -> Count {
    tokens.binary_search_by_key(&slot, |(slot, _)| *slot).map_or(Count::Finite(0), |i| tokens[i].1)
}

/// Returns the number of ωs and the sum of the other counts. A marking weighs more than any that it
/// strictly covers.
fn weight(tokens: &OmegaMarking) -> (usize, u128) {
    tokens.iter().fold((0, 0), |(omegas, sum), (_, count)| match count {
        Count::Finite(count) => (omegas, sum + u128::from(*count)),
        Count::Omega => (omegas + 1, sum),
    })
}

/// Returns why each slot is not monotone, and the transitions that cause this or reset a place.
fn find_non_monotone(
    model: &Model,
    unfolding: &Unfolding,
) -> (Vec<Option<NonMonotone>>, Vec<Obstacle>) {
    let mut non_monotone: Vec<_> =
        unfolding.slots.iter().map(|slot| slot.capacity.map(|_| NonMonotone::Capacity)).collect();
    let lowest = model.transitions.iter().map(|transition| transition.priority).min();
    let mut obstacles = Vec::new();
    for o in &unfolding.occurrences {
        let has_priority = Some(model.transitions[o.transition].priority) != lowest;
        if has_priority {
            for &(slot, _) in o.takes.iter().chain(&o.reads) {
                non_monotone[slot].get_or_insert(NonMonotone::EnablesHigherPriority(o.transition));
            }
        }
        for &(slot, ..) in &o.inhibitors {
            non_monotone[slot].get_or_insert(NonMonotone::Inhibits(o.transition));
        }
        let reasons = [
            (o.inhibitors.iter().any(|(.., interrupts)| !interrupts), "has an inhibitor arc"),
            (!o.inhibitors.is_empty(), "has an interrupt arc"),
            (!o.resets.is_empty(), "has a reset arc"),
            (has_priority, "has priority over others"),
            (
                o.puts.iter().any(|&(slot, _)| unfolding.slots[slot].capacity.is_some()),
                "fills a place with a capacity",
            ),
        ];
        let reason = reasons.into_iter().find(|(applies, _)| *applies);
        obstacles.extend(reason.map(|(_, reason)| Obstacle {
            transition: o.transition,
            field: Field::Whole,
            reason,
        }));
    }
    obstacles.dedup_by_key(|obstacle| obstacle.transition);
    (non_monotone, obstacles)
}

impl Tree {
    /// The default number of nodes. Each is compared with its ancestors, so a deep tree takes
    /// quadratic time.
    pub const DEFAULT_LIMIT: usize = 10_000;

    /// Creates a tree that holds only the root.
    fn new(models: &ModelPair, progress: &Progress) -> Result<Self, Failure> {
        let (model, unfolding) = (models.untimed.clone(), models.unfold(progress)?);
        models.require_fixed_start()?;
        let (non_monotone, obstacles) = find_non_monotone(&model, &unfolding);
        let marked = unfolding.slots.iter().enumerate().filter(|(_, slot)| slot.initial > 0);
        let initial = marked.map(|(i, slot)| (i, Count::Finite(slot.initial))).collect();
        let mut tree = Self {
            rule: CountRule::new(&model, unfolding),
            model,
            non_monotone,
            obstacles,
            markings: IndexSet::default(),
            nodes: Vec::new(),
            frontier: VecDeque::new(),
            bytes: 0,
        };
        tree.add(None, initial, None)?;
        Ok(tree)
    }

    /// Builds the tree as far as the budget allows. Its state limit counts nodes.
    pub fn build(models: &ModelPair, budget: Budget, progress: &Progress) -> Result<Self, Failure> {
        let mut tree = Self::new(models, progress)?;
        while tree.nodes.len() < budget.states
            && tree.bytes <= budget.bytes
            && let Some((parent, occurrence, mut tokens)) = tree.frontier.pop_front()
        {
            progress.report(tree.nodes.len())?;
            let cover = tree.accelerate((parent, occurrence), &mut tokens);
            tree.add(Some((parent, occurrence)), tokens, cover)?;
        }
        Ok(tree)
    }

    fn add(
        &mut self,
        origin: Option<(usize, usize)>,
        tokens: OmegaMarking,
        cover: Option<Cover>,
    ) -> Result<(), Failure> {
        let node_weight = weight(&tokens);
        let min_weight = origin
            .map_or(node_weight, |(parent, _)| node_weight.min(self.nodes[parent].min_weight));
        let mut kind = Kind::Duplicate;
        if !self.markings.contains(&tokens) {
            let successors = self.successors(&tokens)?;
            kind = if successors.is_empty() { Kind::Dead } else { Kind::Inner };
            for (occurrence, tokens) in successors {
                self.bytes += size_of::<Node>() + size_of_val(&tokens[..]);
                self.frontier.push_back((self.nodes.len(), occurrence, tokens));
            }
        }
        let marking = self.markings.insert_full(tokens).0;
        self.nodes.push(Node { origin, marking, kind, cover, min_weight });
        Ok(())
    }

    /// Applies the ordinary firing rule, with ω replaced by more tokens than any arc can require.
    fn successors(&self, tokens: &OmegaMarking) -> Result<Vec<(usize, OmegaMarking)>, Failure> {
        const OMEGA_COUNT: u64 = limits::TOKENS + 1;
        let mut before = vec![0; self.non_monotone.len()];
        for &(slot, count) in tokens {
            before[slot] = if let Count::Finite(count) = count { count } else { OMEGA_COUNT };
        }
        let (mut successors, mut overflows) = (Vec::new(), false);
        self.rule.successors(&before, |occurrence, after| {
            let resets = &self.rule.unfolding().occurrences[occurrence].resets;
            let tokens =
                after.iter().enumerate().filter(|(_, count)| **count > 0).map(|(slot, &count)| {
                    let stays_omega = before[slot] == OMEGA_COUNT && !resets.contains(&slot);
                    overflows |= !stays_omega && count >= OMEGA_COUNT;
                    (slot, if stays_omega { Count::Omega } else { Count::Finite(count) })
                });
            successors.push((occurrence, tokens.collect()));
        })?;
        successors.sort_unstable_by_key(|(occurrence, _)| *occurrence);
        if overflows { Err(Failure::too_many_tokens()) } else { Ok(successors) }
    }

    /// Writes ω wherever the firings since some ancestor add tokens and can be repeated
    /// indefinitely.
    fn accelerate(&self, origin: (usize, usize), tokens: &mut OmegaMarking) -> Option<Cover> {
        let mut ancestors = Vec::new();
        let mut accelerated = BTreeSet::new();
        let mut blocked = None;
        let mut reset = BTreeSet::new();
        let node_weight = weight(tokens);
        for (id, occurrence) in
            std::iter::successors(Some(origin), |&(id, _)| self.nodes[id].origin)
        {
            let earlier = self.tokens(id);
            let resets = &self.rule.unfolding().occurrences[occurrence].resets;
            // Firings that depend on an ω and then reset it may not be repeatable.
            if self.nodes[id].min_weight >= node_weight
                || resets.iter().any(|&slot| count(earlier, slot) == Count::Omega)
            {
                break;
            }
            reset.extend(resets.iter().copied());
            if earlier.iter().any(|&(slot, least)| count(tokens, slot) < least) {
                continue;
            }
            let grown = tokens.iter().filter(|&&(slot, now)| now > count(earlier, slot));
            let blocking = grown
                .clone()
                .find(|(slot, _)| self.non_monotone[*slot].is_some() || reset.contains(slot));
            if let Some(&(slot, _)) = blocking {
                blocked.get_or_insert(Cover::Blocked(id, slot));
                continue;
            }
            let known = accelerated.len();
            accelerated
                .extend(grown.filter(|(_, now)| *now != Count::Omega).map(|(slot, _)| *slot));
            if accelerated.len() > known {
                ancestors.push(id);
            }
        }
        for (_, count) in tokens.iter_mut().filter(|(slot, _)| accelerated.contains(slot)) {
            *count = Count::Omega;
        }
        if accelerated.is_empty() {
            blocked
        } else {
            Some(Cover::Accelerated(ancestors, accelerated.into_iter().collect()))
        }
    }

    fn tokens(&self, node: usize) -> &OmegaMarking {
        &self.markings[self.nodes[node].marking]
    }

    /// The nodes in order of creation, so that each prefix is an earlier stage of the tree.
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    pub fn is_complete(&self) -> bool {
        self.frontier.is_empty()
    }

    /// The transitions that may make the tree infinite.
    pub fn obstacles(&self) -> &[Obstacle] {
        &self.obstacles
    }

    /// A node's parent, and the firing that leads from there.
    pub fn origin(&self, node: usize) -> Option<(usize, Step)> {
        let (parent, occurrence) = self.nodes[node].origin?;
        Some((parent, Step::from(&self.rule.unfolding().occurrences[occurrence])))
    }

    pub fn parent(&self, node: usize) -> Option<usize> {
        self.nodes[node].origin.map(|(parent, _)| parent)
    }

    /// Whether the tree was cut short before the node had all its children.
    pub fn is_unfinished(&self, node: usize) -> bool {
        self.frontier.binary_search_by_key(&node, |(parent, ..)| *parent).is_ok()
    }

    /// Returns the firings from the root, or `None` if they pass an ω whose tokens they might need.
    pub fn path(&self, node: usize) -> Option<Vec<Step>> {
        let back = std::iter::successors(self.origin(node), |(parent, _)| self.origin(*parent));
        let steps = back.map(|(parent, step)| (!self.nodes[parent].gains_omega()).then_some(step));
        let mut path = steps.collect::<Option<Vec<_>>>()?;
        path.reverse();
        Some(path)
    }

    /// The places with an ω in this node.
    pub fn omegas(&self, node: usize) -> Vec<PlaceIx> {
        self.places(
            self.tokens(node).iter().filter(|(_, n)| *n == Count::Omega).map(|(slot, _)| *slot),
        )
    }

    fn places(&self, slots: impl Iterator<Item = usize>) -> Vec<PlaceIx> {
        let mut places: Vec<_> =
            slots.map(|slot| self.rule.unfolding().slots[slot].place).collect();
        places.dedup();
        places
    }

    /// Returns the bound of each place.
    pub fn bounds(&self) -> Vec<Bound> {
        let slots = &self.rule.unfolding().slots;
        let mut most = vec![Count::Finite(0); self.model.places.len()];
        for tokens in &self.markings {
            for of_place in tokens.chunk_by(|(a, _), (b, _)| slots[*a].place == slots[*b].place) {
                let counts = of_place.iter().filter(|(slot, _)| !slots[*slot].is_total);
                let total =
                    counts.fold(Count::Finite(0), |total, (_, count)| match (total, count) {
                        (Count::Finite(a), Count::Finite(b)) => Count::Finite(a.saturating_add(*b)),
                        _ => Count::Omega,
                    });
                let most = &mut most[slots[of_place[0].0].place];
                *most = total.max(*most);
            }
        }
        let bound = |most| match most {
            Count::Omega => Bound::Unbounded,
            Count::Finite(most) if self.is_complete() => Bound::Exactly(most),
            Count::Finite(seen) => Bound::AtLeast(seen),
        };
        most.into_iter().map(bound).collect()
    }

    pub fn is_bounded(&self) -> Option<bool> {
        if self.bounds().contains(&Bound::Unbounded) {
            Some(false)
        } else {
            self.is_complete().then_some(true)
        }
    }

    /// Returns the transitions that never fire, or `None` if the tree is incomplete.
    pub fn dead_transitions(&self) -> Option<Vec<TransitionIx>> {
        let mut fires = vec![false; self.model.transitions.len()];
        for (_, occurrence) in self.nodes.iter().filter_map(|node| node.origin) {
            fires[self.rule.unfolding().occurrences[occurrence].transition] = true;
        }
        self.is_complete().then(|| self.model.transition_indices().filter(|&t| !fires[t]).collect())
    }
}
