//! The coverability tree of Karp and Miller, breadth first, on the unfolding.
//!
//! An ω is written only where more tokens can do no harm. So with inhibitor arcs, reset arcs,
//! capacities or priorities the tree may never end, but every ω in it is true, and a tree that does
//! end gives exact bounds and dead transitions.

#[cfg(test)]
mod tests;
mod words;

use std::collections::{BTreeSet, VecDeque};
use std::fmt;
use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::properties::Bound;
use super::space::Counts;
use super::{Budget, Failure, Step, Subject};
use crate::engine::{Model, Obstacle, PlaceIx, TransitionIx, Unfolding, limits};
use crate::net::Field;
use crate::task::Progress;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Count {
    Finite(u64),
    /// As many as you like.
    Omega,
}

/// The slots that have tokens, in order.
type Tokens = Vec<(usize, Count)>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Its successors are its children.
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
    /// Markings are numbered as they turn up, and shown as M0, M1 and so on.
    pub marking: usize,
    pub kind: Kind,
    cover: Option<Cover>,
    /// The least [`weight`] from the root to here.
    lightest: (usize, u128),
}

/// A node's marking holds all that an ancestor's does, and more.
#[derive(Clone, Debug)]
enum Cover {
    /// These ancestors, and the slots that became ω.
    Pumped(Vec<usize>, Vec<usize>),
    /// An ancestor, and a slot that keeps the firings between from being repeated at will.
    Barred(usize, usize),
}

/// Why more tokens in a slot may change what happens.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Harm {
    Inhibits(TransitionIx),
    Outranks(TransitionIx),
    Capacity,
}

#[derive(Debug)]
pub struct Tree {
    model: Arc<Model>,
    rule: Counts,
    harms: Vec<Option<Harm>>,
    obstacles: Vec<Obstacle>,
    markings: IndexSet<Tokens, FxBuildHasher>,
    nodes: Vec<Node>,
    /// Firings that have no node yet: the parent, the occurrence and what it gives.
    waiting: VecDeque<(usize, usize, Tokens)>,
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
        matches!(self.cover, Some(Cover::Pumped(..)))
    }
}

fn count(tokens: &Tokens, slot: usize) -> Count {
    tokens.binary_search_by_key(&slot, |(slot, _)| *slot).map_or(Count::Finite(0), |i| tokens[i].1)
}

/// A marking is heavier than any other that it covers.
fn weight(tokens: &Tokens) -> (usize, u128) {
    tokens.iter().fold((0, 0), |(omegas, sum), (_, count)| match count {
        Count::Finite(count) => (omegas, sum + u128::from(*count)),
        Count::Omega => (omegas + 1, sum),
    })
}

/// For each slot its harm, and the transitions that do any or reset a place.
fn harms(model: &Model, unfolding: &Unfolding) -> (Vec<Option<Harm>>, Vec<Obstacle>) {
    let mut harms: Vec<_> =
        unfolding.slots.iter().map(|slot| slot.capacity.map(|_| Harm::Capacity)).collect();
    let lowest = model.transitions.iter().map(|transition| transition.priority).min();
    let mut obstacles = Vec::new();
    for o in &unfolding.occurrences {
        let outranks = Some(model.transitions[o.transition].priority) != lowest;
        for &(slot, _) in o.takes.iter().chain(&o.reads).filter(|_| outranks) {
            harms[slot].get_or_insert(Harm::Outranks(o.transition));
        }
        for &(slot, ..) in &o.inhibitors {
            harms[slot].get_or_insert(Harm::Inhibits(o.transition));
        }
        let reasons = [
            (o.inhibitors.iter().any(|(.., interrupts)| !interrupts), "has an inhibitor arc"),
            (!o.inhibitors.is_empty(), "has an interrupt arc"),
            (!o.resets.is_empty(), "has a reset arc"),
            (outranks, "has priority over others"),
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
    (harms, obstacles)
}

impl Tree {
    /// In nodes. Each is compared with its ancestors, so a deep tree takes the square of this.
    pub const USUAL_LIMIT: usize = 10_000;

    /// Holds only the root.
    fn new(subject: &Subject, progress: &Progress) -> Result<Self, Failure> {
        let (model, unfolding) = (subject.timeless.clone(), subject.unfold(progress)?);
        subject.require_fixed_start()?;
        let (harms, obstacles) = harms(&model, &unfolding);
        let marked = unfolding.slots.iter().enumerate().filter(|(_, slot)| slot.initial > 0);
        let initial = marked.map(|(i, slot)| (i, Count::Finite(slot.initial))).collect();
        let (markings, nodes, waiting, bytes) = Default::default();
        let rule = Counts::new(&model, unfolding);
        let mut tree = Self { model, rule, harms, obstacles, markings, nodes, waiting, bytes };
        tree.add(None, initial, None)?;
        Ok(tree)
    }

    /// As far as the budget allows, whose states are nodes here.
    pub fn whole(subject: &Subject, budget: Budget, progress: &Progress) -> Result<Self, Failure> {
        let mut tree = Self::new(subject, progress)?;
        while tree.nodes.len() < budget.states
            && tree.bytes <= budget.bytes
            && let Some((parent, occurrence, mut tokens)) = tree.waiting.pop_front()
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
        tokens: Tokens,
        cover: Option<Cover>,
    ) -> Result<(), Failure> {
        let own = weight(&tokens);
        let lightest = origin.map_or(own, |(parent, _)| own.min(self.nodes[parent].lightest));
        let mut kind = Kind::Duplicate;
        if !self.markings.contains(&tokens) {
            let successors = self.successors(&tokens)?;
            kind = if successors.is_empty() { Kind::Dead } else { Kind::Inner };
            for (occurrence, tokens) in successors {
                self.bytes += size_of::<Node>() + size_of_val(&tokens[..]);
                self.waiting.push_back((self.nodes.len(), occurrence, tokens));
            }
        }
        let marking = self.markings.insert_full(tokens).0;
        self.nodes.push(Node { origin, marking, kind, cover, lightest });
        Ok(())
    }

    /// The ordinary firing rule, with more tokens than any arc can ask for in the stead of ω.
    fn successors(&self, tokens: &Tokens) -> Result<Vec<(usize, Tokens)>, Failure> {
        const PLENTY: u64 = limits::TOKENS + 1;
        let mut before = vec![0; self.harms.len()];
        for &(slot, count) in tokens {
            before[slot] = if let Count::Finite(count) = count { count } else { PLENTY };
        }
        let (mut successors, mut overflows) = (Vec::new(), false);
        self.rule.successors(&before, |occurrence, after| {
            let resets = &self.rule.unfolding().occurrences[occurrence].resets;
            let tokens =
                after.iter().enumerate().filter(|(_, count)| **count > 0).map(|(slot, &count)| {
                    let stays_omega = before[slot] == PLENTY && !resets.contains(&slot);
                    overflows |= !stays_omega && count >= PLENTY;
                    (slot, if stays_omega { Count::Omega } else { Count::Finite(count) })
                });
            successors.push((occurrence, tokens.collect()));
        })?;
        successors.sort_unstable_by_key(|(occurrence, _)| *occurrence);
        if overflows { Err(Failure::too_many_tokens()) } else { Ok(successors) }
    }

    /// Writes ω wherever the firings since some ancestor can be repeated at will and add tokens.
    fn accelerate(&self, origin: (usize, usize), tokens: &mut Tokens) -> Option<Cover> {
        let (mut ancestors, mut pumped, mut barred) = (Vec::new(), BTreeSet::new(), None);
        let (own, mut reset) = (weight(tokens), BTreeSet::new());
        for (id, occurrence) in
            std::iter::successors(Some(origin), |&(id, _)| self.nodes[id].origin)
        {
            let (earlier, resets) =
                (self.tokens(id), &self.rule.unfolding().occurrences[occurrence].resets);
            // Firings that use up an ω and then wipe it out cannot simply be done again.
            if self.nodes[id].lightest >= own
                || resets.iter().any(|&slot| count(earlier, slot) == Count::Omega)
            {
                break;
            }
            reset.extend(resets.iter().copied());
            if earlier.iter().any(|&(slot, least)| count(tokens, slot) < least) {
                continue;
            }
            let grown = tokens.iter().filter(|&&(slot, now)| now > count(earlier, slot));
            let bar =
                grown.clone().find(|(slot, _)| self.harms[*slot].is_some() || reset.contains(slot));
            if let Some(&(slot, _)) = bar {
                barred.get_or_insert(Cover::Barred(id, slot));
                continue;
            }
            let known = pumped.len();
            pumped.extend(grown.filter(|(_, now)| *now != Count::Omega).map(|(slot, _)| *slot));
            ancestors.extend((pumped.len() > known).then_some(id));
        }
        for (_, count) in tokens.iter_mut().filter(|(slot, _)| pumped.contains(slot)) {
            *count = Count::Omega;
        }
        if pumped.is_empty() {
            barred
        } else {
            Some(Cover::Pumped(ancestors, pumped.into_iter().collect()))
        }
    }

    fn tokens(&self, node: usize) -> &Tokens {
        &self.markings[self.nodes[node].marking]
    }

    /// In the order they were added, so the first few are the tree as it stood then.
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    pub fn is_complete(&self) -> bool {
        self.waiting.is_empty()
    }

    /// The transitions because of which the tree might never end.
    pub fn obstacles(&self) -> &[Obstacle] {
        &self.obstacles
    }

    /// A node's parent, and the firing that leads from there.
    pub fn origin(&self, node: usize) -> Option<(usize, Step)> {
        let (parent, occurrence) = self.nodes[node].origin?;
        let occurrence = &self.rule.unfolding().occurrences[occurrence];
        Some((
            parent,
            Step { transition: occurrence.transition, binding: occurrence.binding.clone() },
        ))
    }

    pub fn parent(&self, node: usize) -> Option<usize> {
        self.nodes[node].origin.map(|(parent, _)| parent)
    }

    /// Whether the tree was cut short before the node had all its children.
    pub fn is_unfinished(&self, node: usize) -> bool {
        self.waiting.binary_search_by_key(&node, |(parent, ..)| *parent).is_ok()
    }

    /// The firings from the root, unless they pass an ω, whose tokens they might need.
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

    /// For each place.
    pub fn bounds(&self) -> Vec<Bound> {
        let slots = &self.rule.unfolding().slots;
        let mut most = vec![Count::Finite(0); self.model.places.len()];
        for tokens in &self.markings {
            for own in tokens.chunk_by(|(a, _), (b, _)| slots[*a].place == slots[*b].place) {
                let counts = own.iter().filter(|(slot, _)| !slots[*slot].is_total);
                let total =
                    counts.fold(Count::Finite(0), |total, (_, count)| match (total, count) {
                        (Count::Finite(a), Count::Finite(b)) => Count::Finite(a.saturating_add(*b)),
                        _ => Count::Omega,
                    });
                let most = &mut most[slots[own[0].0].place];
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

    /// Known only of a complete tree.
    pub fn dead_transitions(&self) -> Option<Vec<TransitionIx>> {
        let mut fires = vec![false; self.model.transitions.len()];
        for (_, occurrence) in self.nodes.iter().filter_map(|node| node.origin) {
            fires[self.rule.unfolding().occurrences[occurrence].transition] = true;
        }
        self.is_complete().then(|| self.model.transition_indices().filter(|&t| !fires[t]).collect())
    }
}
