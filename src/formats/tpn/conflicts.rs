//! Finds structural conflicts between occurrences.
//!
//! TPN-tools fires conflict-free and free-choice immediates before it settles other conflicts, so
//! that all contenders are there. Where that order can matter it becomes a priority.

use rustc_hash::{FxHashMap, FxHashSet};

use super::build::OccurrenceGroup;
use super::syntax::{ArcRole, Occurrence, Slot, Tokens, Weight};

/// Returns the arcs that decide whether an occurrence is enabled.
fn conditions(occurrence: &Occurrence) -> Vec<&(ArcRole, Tokens)> {
    let mut arcs: Vec<_> = occurrence.arcs.iter().filter(|arc| arc.0 != ArcRole::Output).collect();
    arcs.sort();
    arcs
}

pub fn inputs(occurrence: &Occurrence) -> impl Iterator<Item = &Slot> {
    occurrence.arcs.iter().filter(|arc| arc.0 == ArcRole::Input).map(|(_, tokens)| &tokens.slot)
}

/// Returns the slots from which several occurrences take tokens.
pub fn shared<'d>(groups: &[OccurrenceGroup<'d>]) -> FxHashSet<&'d Slot> {
    let mut taken = FxHashSet::default();
    let mut shared = FxHashSet::default();
    for occurrence in groups.iter().flat_map(|group| &group.occurrences) {
        let own: FxHashSet<_> = inputs(occurrence).collect();
        shared.extend(own.into_iter().filter(|&slot| !taken.insert(slot)));
    }
    shared
}

/// Returns, for each group, whether it must fire before other immediate ones.
pub fn needs_priority(groups: &[OccurrenceGroup]) -> Vec<bool> {
    let immediates = || {
        let groups = groups.iter().enumerate().filter(|(_, group)| group.distribution.is_none());
        groups.flat_map(|(i, group)| group.occurrences.iter().map(move |&o| (i, o)))
    };
    // Occurrences with equal conditions and fixed weights are a free choice, and get one number.
    let mut choices = FxHashMap::default();
    let mut consumers = FxHashMap::<&Slot, Vec<(usize, usize)>>::default();
    for (serial, (i, occurrence)) in immediates().enumerate() {
        let choice = match occurrence.weight {
            Weight::Fixed(_) => *choices.entry(conditions(occurrence)).or_insert(serial),
            Weight::Marking(_) => serial,
        };
        inputs(occurrence).for_each(|slot| consumers.entry(slot).or_default().push((i, choice)));
    }
    let unequal =
        consumers.values().filter(|all| all.iter().any(|consumer| consumer.1 != all[0].1));
    let mut pending: Vec<_> = unequal.flatten().map(|&(i, _)| i).collect();

    // A priority belongs to a whole transition, and rivals must keep the same one.
    let mut contested = vec![false; groups.len()];
    let mut read_places = FxHashSet::default();
    while let Some(i) = pending.pop() {
        if std::mem::replace(&mut contested[i], true) {
            continue;
        }
        for occurrence in &groups[i].occurrences {
            read_places.extend(conditions(occurrence).into_iter().map(|arc| &arc.1.slot.place));
            if let Weight::Marking(slot) = &occurrence.weight {
                read_places.insert(&slot.place);
            }
            let rivals = inputs(occurrence).filter_map(|slot| consumers.remove(slot));
            pending.extend(rivals.flatten().map(|(rival, _)| rival));
        }
    }
    let matters = immediates().any(|(i, occurrence)| {
        let mut moved =
            occurrence.arcs.iter().filter(|a| matches!(a.0, ArcRole::Input | ArcRole::Output));
        !contested[i] && moved.any(|(_, tokens)| read_places.contains(&tokens.slot.place))
    });
    groups
        .iter()
        .zip(contested)
        .map(|(group, is_contested)| matters && group.distribution.is_none() && !is_contested)
        .collect()
}
