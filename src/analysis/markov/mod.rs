//! The exact long-run statistics of a net whose delays are all exponential, from its Markov chain.
//!
//! `states` numbers the states, `chain` collects the rates and finds the closed classes, and
//! `balance` solves each class.

mod balance;
mod chain;
mod extended_float;
mod iteration;
mod states;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

pub use self::balance::Method;
use self::chain::Chain;
use self::states::StateTable;
use super::{Budget, Failure, ModelPair};
use crate::engine::{Model, PlaceIx};
use crate::experiment::{Cell, Table};
use crate::lang::Value;
use crate::net::Timing;
use crate::task::Progress;
use crate::text::round_to_digits;

/// The long-run statistics. Where runs can end up in different closed classes, each is the average
/// over runs.
#[derive(Clone, Debug)]
pub struct Solution {
    /// The number of states in which time passes.
    pub tangible: usize,
    pub vanishing: usize,
    pub closed_classes: usize,
    /// The probability that the net dies.
    pub death: f64,
    pub method: Method,
    pub places: Vec<PlaceSolution>,
    pub transitions: Vec<TransitionSolution>,
}

#[derive(Clone, Debug, Default)]
pub struct PlaceSolution {
    pub mean: f64,
    /// The share of the time for which it holds each number of tokens.
    pub distribution: BTreeMap<u64, f64>,
    /// The mean number of tokens of each value.
    pub colours: BTreeMap<Value, f64>,
}

#[derive(Clone, Debug, Default)]
pub struct TransitionSolution {
    pub throughput: f64,
    /// The mean number of its `Hold` firings in progress.
    pub running: f64,
}

pub fn solve(
    subject: &ModelPair,
    budget: Budget,
    progress: &Progress,
) -> Result<Solution, Failure> {
    let model = &subject.timed;
    let mut table = StateTable::new(model)?;
    let chain = Chain::explore(&mut table, budget, progress)?;
    let long_run = chain.long_run(progress)?;

    let mut transitions = vec![TransitionSolution::default(); model.transitions.len()];
    let mut shares: Vec<_> =
        model.place_indices().map(|p| vec![0.0; table.contents(p).len()]).collect();
    let mut death = 0.0;
    for (i, (state, &weight)) in chain.states.iter().zip(&long_run.weights).enumerate() {
        for edge in chain.edges(i) {
            if let Some(t) = edge.step {
                transitions[t].throughput += weight * edge.rate;
            }
        }
        if chain.is_tangible[i] {
            death += if chain.edges(i).is_empty() { weight } else { 0.0 };
            shares
                .iter_mut()
                .zip(state)
                .for_each(|(shares, &held)| shares[held as usize] += weight);
            table.running(state).for_each(|(t, n)| transitions[t].running += weight * n as f64);
        }
    }
    let tangible = chain.is_tangible.iter().filter(|is_tangible| **is_tangible).count();
    Ok(Solution {
        tangible,
        vanishing: chain.states.len() - tangible,
        closed_classes: long_run.closed_classes,
        death,
        method: long_run.method,
        places: model.place_indices().map(|p| PlaceSolution::of(&table, p, &shares[p])).collect(),
        transitions,
    })
}

impl PlaceSolution {
    /// Summarises a place from the share of the time for which it has each of its contents.
    fn of(table: &StateTable, p: PlaceIx, shares: &[f64]) -> Self {
        let mut place = Self::default();
        for (contents, &share) in table.contents(p).zip(shares).filter(|(_, share)| **share > 0.0) {
            let tokens = states::tokens(contents);
            place.mean += share * tokens as f64;
            *place.distribution.entry(tokens).or_default() += share;
            for (value, count) in contents {
                *place.colours.entry(value.clone()).or_default() += share * *count as f64;
            }
        }
        place
    }

    /// The share of the time for which it has no token.
    pub fn empty(&self) -> f64 {
        self.distribution.get(&0).copied().unwrap_or(0.0)
    }
}

impl Solution {
    /// What was solved and what a reader must know about the statistics, in sentences.
    pub fn summary(&self) -> Vec<String> {
        let Self { tangible, vanishing, death, .. } = *self;
        let states = if tangible == 1 { "state" } else { "states" };
        let method = match self.method {
            Method::Elimination => "elimination",
            Method::Iteration => "iteration",
        };
        let mut lines = vec![format!(
            "{tangible} tangible {states} and {vanishing} vanishing, solved by {method}."
        )];
        lines.extend(self.caveat());
        if death > 0.0 {
            let death = round_to_digits(death, 6);
            lines.push(format!("The net dies with probability {death}."));
        }
        lines
    }

    /// A warning for anyone who compares the solution with a run.
    pub fn caveat(&self) -> Option<String> {
        (self.closed_classes > 1).then(|| format!(
            "A run ends up in one of {} closed classes. The exact figures are averages over runs, so a single run need not approach them.",
            self.closed_classes
        ))
    }

    /// The table of the transitions and that of the places, with a row for each in the model's
    /// order.
    pub fn tables(&self, model: &Model) -> [Table; 2] {
        let is_hold = |timing: &Timing<_>| matches!(timing, Timing::Hold(_));
        let width = 2 + usize::from(model.transitions.iter().any(|t| is_hold(&t.timing)));
        let transitions = model.transitions.iter().zip(&self.transitions).map(|(t, solved)| {
            let running = is_hold(&t.timing).then_some(solved.running).into();
            [Cell::Text(t.name.clone()), Cell::Number(solved.throughput), running][..width].to_vec()
        });
        let places = model.places.iter().zip(&self.places).map(|(p, solved)| {
            vec![
                Cell::Text(p.name.clone()),
                Cell::Number(solved.mean),
                Cell::Number(solved.empty()),
            ]
        });
        let table = |title: &str, columns: &[&str], rows| Table {
            title: title.into(),
            columns: columns.iter().map(|&column| column.into()).collect(),
            rows,
        };
        [
            table(
                "Transitions",
                &["transition", "throughput", "running"][..width],
                transitions.collect(),
            ),
            table("Places", &["place", "mean", "empty"], places.collect()),
        ]
    }
}
