//! Partitions a net into the smallest pieces that affect each other only through delayed tokens.
//!
//! Each partition resolves its conflicts with random numbers of its own, so what it does depends
//! only on the tokens that it receives. That lets `parallel` run partitions on separate threads.

use super::index::PartitionIx;
use super::model::{ArcModel, ConflictPolicy, Model, TransitionModel};
use super::{PlaceIx, TransitionIx, UnionFind};
use crate::lang::{Tokens, Uses};
use crate::net::{ArcKind, Queue, Timing};

#[derive(Clone, Debug, Default)]
pub struct Partitions {
    /// The number of partitions, at least 1. They are numbered in the order of their first
    /// transitions.
    pub count: usize,
    pub links: Vec<Link>,
}

/// An output arc from one partition to another.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Link {
    pub transition: TransitionIx,
    pub place: PlaceIx,
    /// The least time from a firing until its tokens can make a difference. It is above 0.
    pub lookahead: f64,
}

/// Why a net cannot be partitioned.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Indivisible {
    #[error("it has no delays to keep parts apart")]
    Untimed,
    #[error(
        "its conflict policy compares bindings from all over the net; only Random can be split"
    )]
    Policy,
    #[error("{0} reads the clock to decide whether it can fire, so it notices events everywhere")]
    ReadsClock(String),
    #[error(
        "its transitions are all tied together by shared places, by expressions that read across, \
         or by arcs with no least delay; parts may only be joined by a Hold, a Stamp or an @+ whose \
         delay is never 0"
    )]
    Entangled,
}

impl Model {
    /// Why the net cannot be partitioned, or `None` if it has several partitions.
    pub fn indivisible(&self) -> Option<Indivisible> {
        (self.partitions.count == 1)
            .then(|| self.forbids_partitioning().unwrap_or(Indivisible::Entangled))
    }

    fn forbids_partitioning(&self) -> Option<Indivisible> {
        match self.clock_readers.first() {
            _ if !self.is_timed() => Some(Indivisible::Untimed),
            _ if !matches!(self.policy, ConflictPolicy::Random) => Some(Indivisible::Policy),
            Some(&t) => Some(Indivisible::ReadsClock(self.transitions[t].name.clone())),
            None => None,
        }
    }

    /// Assigns each place and transition to its partition.
    pub(super) fn assign_partitions(&mut self) {
        self.partitions = Partitions { count: 1, links: Vec::new() };
        if self.forbids_partitioning().is_some() {
            return;
        }
        let (mut sets, mut links) = self.coupled_sets();
        let (mut numbers, mut count) = (vec![None; self.transitions.len() + self.places.len()], 0);
        for (t, transition) in self.transitions.iter_mut().enumerate() {
            transition.part = *numbers[sets.find(t)].get_or_insert_with(|| {
                count += 1;
                PartitionIx::new(count - 1)
            });
        }
        for (p, place) in self.places.iter_mut().enumerate() {
            let root = sets.find(self.transitions.len() + p);
            place.part = numbers[root].unwrap_or(PartitionIx::FIRST);
        }
        links.retain(|link| self.transitions[link.transition].part != self.places[link.place].part);
        self.partitions = Partitions { count: count.max(1), links };
    }

    /// Returns the sets of nodes that must share a partition, and the arcs that may be cut. The
    /// transitions are numbered first, and then the places.
    fn coupled_sets(&self) -> (UnionFind, Vec<Link>) {
        let node = |p: usize| self.transitions.len() + p;
        let mut sets = UnionFind::new(node(self.places.len()));
        let mut usages = vec![PlaceUsage::default(); self.places.len()];
        let mut monitored = vec![None; self.monitors.len()];
        let mut outputs = Vec::new();
        for (t, transition) in self.transitions.iter().enumerate() {
            for uses in transition.all_uses() {
                for &p in &uses.places {
                    sets.union(t, node(p));
                    usages[p].sees_unready = true;
                }
                uses.transitions.iter().for_each(|&other| sets.union(t, other));
            }
            for (monitor, _) in &transition.monitors {
                sets.union(t, *monitored[*monitor].get_or_insert(t));
            }
            // An interrupted firing returns tokens, and a random weight is drawn at every review.
            let interruptible = transition.has_interrupt_arc();
            let has_random_weight =
                transition.weight.as_ref().is_some_and(|weight| weight.uses().random);
            for arc in &transition.arcs {
                let usage = &mut usages[arc.place];
                if arc.kind == ArcKind::Output {
                    let lookahead = if interruptible { 0.0 } else { lookahead(transition, arc) };
                    usage.is_held |= transition.holds();
                    usage.is_stamped |= !transition.holds();
                    outputs.push(Link {
                        transition: TransitionIx::new(t),
                        place: arc.place,
                        lookahead,
                    });
                } else {
                    sets.union(t, node(arc.place.get()));
                    usage.is_used = true;
                    usage.sees_unready |= !matches!(arc.kind, ArcKind::Input | ArcKind::Read)
                        || interruptible
                        || has_random_weight;
                }
            }
        }
        outputs.retain(|link| {
            let (t, place) = (link.transition.get(), &self.places[link.place]);
            let usage = &mut usages[link.place];
            let first = *usage.first_producer.get_or_insert(t);
            // The order of arrival is known only among the tokens of one part.
            if usage.is_stamped || place.queue != Queue::Any {
                sets.union(t, first);
            }
            // A stamped token is in its place before it is ready, so no transition there may notice
            // it.
            let hides_unready = place.is_timed()
                && place.readers.is_empty()
                && place.queue != Queue::Lifo
                && !usage.is_held
                && !usage.sees_unready;
            let can_cut = link.lookahead > 0.0
                && place.capacity.is_none()
                && place.interrupts.is_empty()
                && (usage.is_used || t != first)
                && (!usage.is_stamped || hides_unready);
            if !can_cut {
                sets.union(t, node(link.place.get()));
            }
            can_cut
        });
        (sets, outputs)
    }
}

/// What the transitions do with one place.
#[derive(Clone, Copy, Default)]
struct PlaceUsage {
    is_used: bool,
    sees_unready: bool,
    /// Whether tokens arrive at the end of a `Hold` firing.
    is_held: bool,
    /// Whether tokens arrive at the moment of a firing.
    is_stamped: bool,
    first_producer: Option<usize>,
}

fn lookahead(transition: &TransitionModel, arc: &ArcModel) -> f64 {
    let on_arc = arc.inscription.tokens().map_or(0.0, Tokens::delay_lower_bound);
    match &transition.timing {
        Timing::Hold(delay) => delay.lower_bound(),
        Timing::Stamp(delay) => delay.lower_bound().max(0.0) + on_arc,
        _ => on_arc,
    }
}

impl TransitionModel {
    fn all_uses(&self) -> impl Iterator<Item = &Uses> {
        let timing = match &self.timing {
            Timing::Immediate => [None, None],
            Timing::Interval(from, to) => [Some(from), Some(to)],
            Timing::Stamp(x)
            | Timing::Hold(x)
            | Timing::Race(x)
            | Timing::Rate(x)
            | Timing::MassAction(x) => [Some(x), None],
        };
        let monitors = self.monitors.iter().flat_map(|(_, code)| code.expressions());
        let numbers = timing.into_iter().flatten().chain(&self.weight).chain(monitors);
        let arcs = self.arcs.iter().filter_map(|arc| arc.inscription.tokens());
        numbers.map(|expr| expr.uses()).chain(arcs.map(Tokens::uses)).chain(self.structural_uses())
    }
}
