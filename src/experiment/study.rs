//! Merges replications so that rounding does not depend on which thread ran which, or when.
//!
//! Summaries are merged along a fixed binary tree over the replications' numbers. Only complete
//! subtrees are joined, so a range of n replications is held as about log n summaries.

use std::collections::BTreeMap;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::summary::Summary;
use super::{Failure, Plan, Report};
use crate::engine::Limits;

/// Some replications of one plan.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Study {
    seed: u64,
    until: Option<f64>,
    steps: Option<u64>,
    warm_up: f64,
    sample: Option<f64>,
    breakdown: bool,
    /// The summaries by their first replication. Each count is a power of two that divides that
    /// number.
    blocks: BTreeMap<u64, Summary>,
}

impl Study {
    pub(super) fn new(plan: &Plan) -> Self {
        let &Plan { limits: Limits { until, steps }, seed, warm_up, sample, breakdown, .. } = plan;
        Self { seed, until, steps, warm_up, sample, breakdown, blocks: BTreeMap::new() }
    }

    /// The plan, whose replications run from the first that the study holds to the last, over any
    /// gaps.
    pub fn plan(&self) -> Plan {
        let &Self { seed, until, steps, warm_up, sample, breakdown, .. } = self;
        let ranges = self.ranges();
        let replications = ranges.first().zip(ranges.last()).map_or(0..0, |(a, b)| a.start..b.end);
        Plan {
            limits: Limits { until, steps },
            seed,
            replications,
            warm_up,
            sample,
            breakdown,
            jobs: 0,
        }
    }

    pub(super) fn insert(&mut self, mut first: u64, mut block: Summary) {
        loop {
            let sibling = first ^ block.count;
            let fits = self.blocks.get(&sibling).is_some_and(|other| other.count == block.count);
            if !fits {
                break;
            }
            let Some(mut other) = self.blocks.remove(&sibling) else { break };
            if sibling < first {
                std::mem::swap(&mut block, &mut other);
                first = sibling;
            }
            block.merge(&other);
        }
        self.blocks.insert(first, block);
    }

    /// The replications that it holds, in order.
    pub fn ranges(&self) -> Vec<Range<u64>> {
        let mut ranges: Vec<Range<u64>> = Vec::new();
        for (&first, block) in &self.blocks {
            let end = first.saturating_add(block.count);
            match ranges.last_mut() {
                Some(last) if last.end == first => last.end = end,
                _ => ranges.push(first..end),
            }
        }
        ranges
    }

    /// Adds other replications of the same net and plan. A refusal changes nothing.
    pub fn merge(&mut self, other: Self) -> Result<(), Failure> {
        let differences = [
            (self.seed != other.seed, "seeds"),
            (self.until != other.until, "time limits"),
            (self.steps != other.steps, "step limits"),
            (self.warm_up != other.warm_up, "warm-ups"),
            (self.sample != other.sample, "samples"),
            (self.breakdown != other.breakdown, "breakdowns"),
            (!self.elements().eq(other.elements()), "nets"),
        ];
        if let Some((_, what)) = differences.iter().find(|(differs, _)| *differs) {
            let message = format!("their {what} differ; run every part with the same net and plan");
            return Err(Failure::Refused(message));
        }
        let own = self.ranges();
        for theirs in other.ranges() {
            if let Some(both) = own.iter().find(|r| r.start < theirs.end && theirs.start < r.end) {
                let number = both.start.max(theirs.start);
                let message =
                    format!("both hold replication {number}; give each part a range of its own");
                return Err(Failure::Refused(message));
            }
        }
        other.blocks.into_iter().for_each(|(first, block)| self.insert(first, block));
        Ok(())
    }

    fn elements(&self) -> impl Iterator<Item = &str> {
        self.blocks.values().take(1).flat_map(|block| &block.entries).map(|entry| &*entry.name)
    }

    pub fn report(&self) -> Report {
        self.clone().into_report()
    }

    pub fn into_report(self) -> Report {
        let times = self.plan().sample_times();
        let mut blocks = self.blocks.into_values();
        let mut whole = blocks.next().unwrap_or_default();
        blocks.for_each(|block| whole.merge(&block));
        Report::from_summary(whole, times)
    }
}
