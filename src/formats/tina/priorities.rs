//! Tina's priorities are a partial order and ours are numbers. A transition's number is the length
//! of the longest chain below it, which keeps every pair that the file orders but may order more.

use indexmap::IndexSet;

use super::scanner::Scanner;
use crate::formats::flat::FlatNet;
use crate::formats::{FileError, Omissions};
use crate::net::Timing;

/// The most transitions that may have priorities. The transitive closure takes quadratic memory.
const RANKED_LIMIT: usize = 10_000;
/// The most transitions that a warning names as newly ordered below one transition.
const MAX_NAMED: usize = 8;

/// The warning for a transition that has priority over another and a firing interval longer than an
/// instant, since Tina applies the priority throughout that interval.
pub const PRIORITY_WARNING: &str = "In Tina these hold back lower priorities throughout their intervals, \
                            and in a Tokenplay run only at the moment they fire";

/// One `pr` declaration, with the indices of its transitions.
pub struct Rule {
    pub offset: usize,
    pub higher: Vec<usize>,
    pub lower: Vec<usize>,
}

/// The position in the partial order of one transition that the rules name.
#[derive(Clone, Default)]
struct Rank {
    /// The length of the longest chain below it, which becomes its priority.
    level: i32,
    /// A bit for each ranked transition that the file puts below it.
    below: Vec<u64>,
    /// The rules in which it is lower.
    lower_in: Vec<usize>,
    /// How many rules in which it is higher are still to be applied.
    pending_rules: usize,
}

/// Sets each transition's priority from `rules`, and notes in `omissions` where the meaning
/// changes.
pub fn assign_numbers(
    rules: &[Rule],
    flat: &mut FlatNet,
    scanner: &Scanner,
    omissions: &mut Omissions,
) -> Result<(), FileError> {
    let Some(first) = rules.first() else { return Ok(()) };
    let ranked: IndexSet<_> =
        rules.iter().flat_map(|rule| rule.higher.iter().chain(&rule.lower)).copied().collect();
    if ranked.len() > RANKED_LIMIT {
        let help = format!("Give priorities to at most {RANKED_LIMIT} transitions");
        return Err(scanner.error_at(first.offset, "there are too many priorities").help(help));
    }
    let indices = |side: &[usize]| side.iter().filter_map(|t| ranked.get_index_of(t)).collect();
    let rules: Vec<_> = (rules.iter())
        .map(|rule| Rule { higher: indices(&rule.higher), lower: indices(&rule.lower), ..*rule })
        .collect();
    let ranks = transitive_closure(&rules, ranked.len()).map_err(|(offset, index)| {
        let name = &flat.transitions[ranked[index]].name;
        scanner
            .error_at(offset, format!("the priorities put `{name}` above itself"))
            .help("Remove one `pr` declaration of the cycle")
    })?;
    for (&t, rank) in ranked.iter().zip(&ranks) {
        flat.transitions[t].priority = rank.level;
        let timing = &flat.transitions[t].timing;
        if rank.level > 0 && matches!(timing, Timing::Interval(from, to) if from != to) {
            omissions.add(PRIORITY_WARNING, &flat.transitions[t].name);
        }
    }
    // The rest reports the pairs that the numbers order but the file does not.
    let mut ascending: Vec<_> = flat
        .transitions
        .iter()
        .enumerate()
        .map(|(t, transition)| (transition.priority, t, &transition.name))
        .collect();
    ascending.sort_unstable();
    for &(level, t, name) in ascending.iter().rev().take_while(|entry| entry.0 > 0) {
        let Some(rank) = ranked.get_index_of(&t).map(|index| &ranks[index]) else { continue };
        let lower = &ascending[..ascending.partition_point(|entry| entry.0 < level)];
        let ordered: u32 = rank.below.iter().map(|bits| bits.count_ones()).sum();
        let gained = lower.len() - ordered as usize;
        if gained == 0 {
            continue;
        }
        let is_below = |index: usize| rank.below[index / 64] >> (index % 64) & 1 == 1;
        let new = lower.iter().filter(|entry| !ranked.get_index_of(&entry.1).is_some_and(is_below));
        let mut names: Vec<_> = new.take(MAX_NAMED).map(|entry| entry.2.clone()).collect();
        if gained > MAX_NAMED {
            names.push(format!("and {} more", gained - MAX_NAMED));
        }
        let what = "Priorities became numbers, which also order these pairs that the file leaves \
                    unordered";
        omissions.add(what, format!("{name} > {}", names.join(" ")));
    }
    Ok(())
}

/// Computes the transitive closure in topological order, applying each rule once all its lower
/// transitions are settled. Fails with the offset of a rule and a transition on a cycle.
fn transitive_closure(rules: &[Rule], count: usize) -> Result<Vec<Rank>, (usize, usize)> {
    let words = count.div_ceil(64);
    let mut ranks = vec![Rank { below: vec![0; words], ..Rank::default() }; count];
    for (r, rule) in rules.iter().enumerate() {
        rule.lower.iter().for_each(|&t| ranks[t].lower_in.push(r));
        rule.higher.iter().for_each(|&t| ranks[t].pending_rules += 1);
    }
    let mut unsettled: Vec<_> = rules.iter().map(|rule| rule.lower.len()).collect();
    let mut settled: Vec<_> = (0..count).filter(|&t| ranks[t].pending_rules == 0).collect();
    while let Some(t) = settled.pop() {
        for r in std::mem::take(&mut ranks[t].lower_in) {
            unsettled[r] -= 1;
            if unsettled[r] > 0 {
                continue;
            }
            let mut level = 0;
            let mut below = vec![0; words];
            for &lower in &rules[r].lower {
                level = level.max(ranks[lower].level + 1);
                union_with(&mut below, &ranks[lower].below);
                below[lower / 64] |= 1 << (lower % 64);
            }
            for &higher in &rules[r].higher {
                let rank = &mut ranks[higher];
                rank.level = rank.level.max(level);
                union_with(&mut rank.below, &below);
                rank.pending_rules -= 1;
                if rank.pending_rules == 0 {
                    settled.push(higher);
                }
            }
        }
    }
    // A transition with pending rules has another such transition below it, so following those
    // links for `count` steps ends on a cycle. If there is no link, the order is acyclic.
    let mut down = vec![None; count];
    for rule in rules {
        if let Some(&lower) = rule.lower.iter().find(|&&t| ranks[t].pending_rules > 0) {
            rule.higher.iter().for_each(|&t| down[t] = Some((rule.offset, lower)));
        }
    }
    let descent = std::iter::successors(down.iter().find_map(|step| *step), |step| down[step.1]);
    descent.take(count + 1).last().map_or(Ok(ranks), Err)
}

fn union_with(into: &mut [u64], bits: &[u64]) {
    into.iter_mut().zip(bits).for_each(|(into, bits)| *into |= bits);
}
