//! Tina's priorities are a partial order and ours are numbers. A transition's number is the length
//! of the longest chain below it, which keeps every pair that the file orders but may order more.

use fixedbitset::FixedBitSet;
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

/// A rule whose transitions are numbered among the ranked ones, which are those that a rule names.
struct RankedRule {
    offset: usize,
    higher: Vec<usize>,
    lower: Vec<usize>,
}

/// A ranked transition that is above itself, and the offset of a rule on that cycle.
#[derive(Clone, Copy)]
struct Cycle {
    offset: usize,
    transition: usize,
}

/// The position in the partial order of one transition that the rules name.
#[derive(Clone, Default)]
struct Rank {
    /// The length of the longest chain below it, which becomes its priority.
    level: i32,
    /// The ranked transitions that the file puts below it.
    below: FixedBitSet,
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
        .map(|rule| RankedRule {
            offset: rule.offset,
            higher: indices(&rule.higher),
            lower: indices(&rule.lower),
        })
        .collect();
    let ranks = transitive_closure(&rules, ranked.len()).map_err(|cycle| {
        let name = &flat.transitions[ranked[cycle.transition]].name;
        scanner
            .error_at(cycle.offset, format!("the priorities put `{name}` above itself"))
            .help("Remove one `pr` declaration of the cycle")
    })?;
    for (&t, rank) in ranked.iter().zip(&ranks) {
        flat.transitions[t].priority = rank.level;
        let timing = &flat.transitions[t].timing;
        if rank.level > 0 && matches!(timing, Timing::Interval(from, to) if from != to) {
            omissions.add(PRIORITY_WARNING, &flat.transitions[t].name);
        }
    }
    report_extra_pairs(flat, &ranked, &ranks, omissions);
    Ok(())
}

/// Notes the pairs of transitions that the numbers order but the file does not.
fn report_extra_pairs(
    flat: &FlatNet,
    ranked: &IndexSet<usize>,
    ranks: &[Rank],
    omissions: &mut Omissions,
) {
    let priority = |t: usize| flat.transitions[t].priority;
    let name = |t: usize| flat.transitions[t].name.clone();
    let mut ascending: Vec<usize> = (0..flat.transitions.len()).collect();
    ascending.sort_by_key(|&t| priority(t));
    for &higher in ascending.iter().rev().take_while(|&&t| priority(t) > 0) {
        let Some(index) = ranked.get_index_of(&higher) else { continue };
        let below = &ranks[index].below;
        let lower = &ascending[..ascending.partition_point(|&t| priority(t) < priority(higher))];
        let extra_count = lower.len() - below.count_ones(..);
        if extra_count == 0 {
            continue;
        }
        let is_ordered = |t: usize| ranked.get_index_of(&t).is_some_and(|i| below.contains(i));
        let extra = lower.iter().copied().filter(|&t| !is_ordered(t));
        let mut names: Vec<_> = extra.take(MAX_NAMED).map(name).collect();
        if extra_count > MAX_NAMED {
            names.push(format!("and {} more", extra_count - MAX_NAMED));
        }
        let what = "Priorities became numbers, which also order these pairs that the file leaves \
                    unordered";
        omissions.add(what, format!("{} > {}", name(higher), names.join(" ")));
    }
}

/// Computes the transitive closure in topological order, applying each rule once all its lower
/// transitions are settled.
fn transitive_closure(rules: &[RankedRule], count: usize) -> Result<Vec<Rank>, Cycle> {
    let mut ranks =
        vec![Rank { below: FixedBitSet::with_capacity(count), ..Rank::default() }; count];
    for (r, rule) in rules.iter().enumerate() {
        rule.lower.iter().for_each(|&t| ranks[t].lower_in.push(r));
        rule.higher.iter().for_each(|&t| ranks[t].pending_rules += 1);
    }
    let mut pending_lower: Vec<_> = rules.iter().map(|rule| rule.lower.len()).collect();
    let mut settled: Vec<_> = (0..count).filter(|&t| ranks[t].pending_rules == 0).collect();
    while let Some(t) = settled.pop() {
        for r in std::mem::take(&mut ranks[t].lower_in) {
            pending_lower[r] -= 1;
            if pending_lower[r] > 0 {
                continue;
            }
            let mut level = 0;
            let mut below = FixedBitSet::with_capacity(count);
            for &lower in &rules[r].lower {
                level = level.max(ranks[lower].level + 1);
                below.union_with(&ranks[lower].below);
                below.insert(lower);
            }
            for &higher in &rules[r].higher {
                let rank = &mut ranks[higher];
                rank.level = rank.level.max(level);
                rank.below.union_with(&below);
                rank.pending_rules -= 1;
                if rank.pending_rules == 0 {
                    settled.push(higher);
                }
            }
        }
    }
    match find_cycle(rules, &ranks) {
        Some(cycle) => Err(cycle),
        None => Ok(ranks),
    }
}

/// A transition with pending rules has another such transition below it, so following those links
/// once for each transition ends on a cycle. If there is no link, the order is acyclic.
fn find_cycle(rules: &[RankedRule], ranks: &[Rank]) -> Option<Cycle> {
    let mut links = vec![None; ranks.len()];
    for rule in rules {
        if let Some(&transition) = rule.lower.iter().find(|&&t| ranks[t].pending_rules > 0) {
            for &higher in &rule.higher {
                links[higher] = Some(Cycle { offset: rule.offset, transition });
            }
        }
    }
    let first = links.iter().find_map(|link| *link);
    std::iter::successors(first, |link| links[link.transition]).take(ranks.len() + 1).last()
}
