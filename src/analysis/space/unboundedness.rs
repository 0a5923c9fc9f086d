//! Detects unboundedness: a firing sequence that adds tokens and can be repeated for ever.

use super::{Contents, Marking, StateId, StateSpace};
use crate::engine::{Model, PlaceIx};

/// Two states such that `from` leads to `to`, and `to` strictly covers `from`.
#[derive(Clone, Debug, PartialEq)]
pub struct CoveringPair {
    pub from: StateId,
    pub to: StateId,
    /// The places that have more tokens in `to`.
    pub growing: Vec<PlaceIx>,
}

#[derive(Debug)]
pub(super) struct Detector {
    /// For each place, whether more tokens in it can never disable or alter a firing.
    monotone: Vec<bool>,
    found: Option<CoveringPair>,
    /// The number of places compared so far. It is limited, so that a bounded net whose token count
    /// reaches many new maxima cannot cost quadratic time.
    work: usize,
}

impl Detector {
    pub fn new(model: &Model) -> Self {
        Self { monotone: model.monotone_places(), found: None, work: 0 }
    }
}

/// Whether `larger` includes `smaller`. Both must be sorted by value.
fn covers(larger: &Contents, smaller: &Contents) -> bool {
    smaller.iter().all(|(value, count)| {
        larger.binary_search_by(|(other, _)| other.cmp(value)).is_ok_and(|i| larger[i].1 >= *count)
    })
}

impl StateSpace {
    pub fn covering_pair(&self) -> Option<&CoveringPair> {
        self.detector.found.as_ref()
    }

    /// Returns the places in which two markings differ, if each is monotone and has more tokens in
    /// `larger`.
    pub fn growth(&self, smaller: &Marking, larger: &Marking) -> Option<Vec<PlaceIx>> {
        let differing = self.model.place_indices().filter(|&p| larger[p] != smaller[p]);
        differing
            .map(|p| (self.detector.monotone[p] && covers(&larger[p], &smaller[p])).then_some(p))
            .collect()
    }

    /// Checks whether `to` covers one of its ancestors. It is called for each state with a new
    /// maximum of tokens, because an unbounded net keeps producing those.
    pub(super) fn check_for_covering_pair(&mut self, to: StateId) {
        let Detector { monotone, found, work } = &self.detector;
        if found.is_some() || *work > 1_000_000 + 4 * self.states() || !monotone.contains(&true) {
            return;
        }
        let (larger, mut work) = (self.marking(to), *work);
        let mut ancestors = std::iter::successors(self.parent(to), |&id| self.parent(id));
        self.detector.found = ancestors.find_map(|from| {
            work += larger.len();
            Some(CoveringPair { from, to, growing: self.growth(&self.marking(from), &larger)? })
        });
        self.detector.work = work;
    }
}
