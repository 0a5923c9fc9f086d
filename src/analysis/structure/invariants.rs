//! Minimal place and transition invariants, and what they mean.

use std::fmt::Display;

use super::farkas::{self, Weights};
use super::results::StructuralResult;
use super::{Minimal, PtNet, Truncation, WorkBudget};
use crate::analysis::Failure;
use crate::text::{counted, listed};

#[derive(Debug)]
pub struct Invariants {
    /// The place invariants. None includes a place that is reset.
    pub of_places: Minimal<PlaceInvariant>,
    /// The transition invariants. None includes a transition with a reset arc.
    pub of_transitions: Minimal<Weights>,
    /// For each place, the smallest bound that a single invariant proves.
    pub bounds: Vec<Option<u128>>,
}

/// The weighted tokens of these places always add up to `total`.
#[derive(Debug)]
pub struct PlaceInvariant {
    pub weights: Weights,
    pub total: u128,
}

impl Invariants {
    pub(super) fn new<'a>(net: &PtNet, work: impl Fn() -> WorkBudget<'a>) -> Result<Self, Failure> {
        let (places, transitions) = (net.places.len(), net.transitions.len());
        let mut rows = vec![Vec::new(); places];
        for (t, transition) in net.transitions.iter().enumerate() {
            transition.effect.iter().for_each(|&(p, n)| rows[p].push((t, n)));
        }
        let rows = rows.into_iter().enumerate().filter(|(p, _)| !net.places[*p].is_reset);
        let Minimal { found, truncation: cut } =
            farkas::solve(rows, (places, transitions), work())?;
        let (mut of_places, mut bounds) =
            (Minimal { found: vec![], truncation: cut }, vec![None; places]);
        for weights in found {
            let mut terms =
                weights.iter().map(|&(p, w)| u128::from(w) * u128::from(net.places[p].initial));
            let Some(total) = terms.try_fold(0, u128::checked_add) else {
                of_places.truncation = Some(Truncation::Overflow);
                continue;
            };
            for &(p, weight) in &weights {
                bounds[p] = Some(bounds[p].unwrap_or(u128::MAX).min(total / u128::from(weight)));
            }
            of_places.found.push(PlaceInvariant { weights, total });
        }
        let columns = net.transitions.iter().enumerate().filter(|(_, t)| t.resets.is_empty());
        let columns = columns.map(|(t, transition)| (t, transition.effect.clone()));
        let of_transitions = farkas::solve(columns, (transitions, places), work())?;
        Ok(Self { of_places, of_transitions, bounds })
    }

    pub(super) fn place_cover(&self, net: &PtNet) -> StructuralResult {
        let uncovered: Vec<_> =
            (0..net.places.len()).filter(|&p| self.bounds[p].is_none()).collect();
        let (answer, meaning) = match (uncovered.is_empty(), self.bounds.iter().flatten().max()) {
            // Other initial colours would give another unfolding.
            (true, most) if net.extensions.colours => {
                let most = counted(most.unwrap_or(&0), "token");
                (
                    Some(true),
                    format!("So the net is bounded: no place exceeds {most} of one colour."),
                )
            }
            (true, None | Some(0 | 1)) => (
                Some(true),
                "So the net is bounded from any initial marking, and safe from this one.".into(),
            ),
            (true, Some(&most)) => (
                Some(true),
                format!(
                    "So the net is bounded from any initial marking. From this one no place exceeds {}.",
                    counted(most, "token")
                ),
            ),
            (false, _) => (
                self.of_places.truncation.is_none().then_some(false),
                format!(
                    "No invariant listed has {}. The net may still be bounded.",
                    net.place_names(&uncovered)
                ),
            ),
        };
        StructuralResult::new("Covered by place invariants", meaning).answer(answer).at(
            net,
            &uncovered,
            &[],
        )
    }

    pub(super) fn transition_cover(&self, net: &PtNet) -> StructuralResult {
        let mut covered = vec![false; net.transitions.len()];
        self.of_transitions.found.iter().flatten().for_each(|&(t, _)| covered[t] = true);
        let uncovered: Vec<_> = (0..covered.len()).filter(|&t| !covered[t]).collect();
        let (names, is_complete) =
            (net.transition_names(&uncovered), self.of_transitions.truncation.is_none());
        let meaning = if uncovered.is_empty() {
            "Every live and bounded net is covered, but that proves neither property.".into()
        } else if is_complete && !net.extensions.resets {
            format!("No invariant has {names}: if the net is bounded, no run fires that for ever.")
        } else {
            format!("No invariant listed has {names}.")
        };
        StructuralResult::new("Covered by transition invariants", meaning)
            .answer((is_complete || uncovered.is_empty()).then_some(uncovered.is_empty()))
            .at(net, &[], &uncovered)
    }
}

pub(super) fn sum<T: Display>(weights: &Weights, name: impl Fn(usize) -> T) -> String {
    let term = |&(i, weight): &(usize, u64)| match weight {
        1 => name(i).to_string(),
        _ => format!("{weight}·{}", name(i)),
    };
    weights.iter().map(term).collect::<Vec<_>>().join(" + ")
}

impl PlaceInvariant {
    pub fn result(&self, net: &PtNet) -> StructuralResult {
        let name = |p: usize| net.places[p].name.as_str();
        let places: Vec<_> = self.weights.iter().map(|(p, _)| *p).collect();
        let (total, names) = (self.total, net.place_names(&places));
        let meaning = match &self.weights[..] {
            _ if total == 0 => format!("No token ever reaches {names}."),
            [_] => format!("{names} always holds {}.", counted(total, "token")),
            weights if weights.iter().any(|(_, weight)| *weight > 1) => self.weighted_meaning(net),
            _ if total == 1 => {
                format!("Mutual exclusion: {names} share one token, so no two are marked together.")
            }
            _ => format!(
                "These places always hold {total} tokens between them, so none ever holds more."
            ),
        };
        let equation = format!("{} = {total}", sum(&self.weights, name));
        StructuralResult::new(equation, meaning).at(net, &places, &[])
    }

    fn weighted_meaning(&self, net: &PtNet) -> String {
        let bound = |&(p, weight): &(usize, u64)| {
            format!("{} ≤ {}", net.places[p].name, self.total / u128::from(weight))
        };
        let mut meaning = format!(
            "No firing changes this weighted sum, so {}.",
            listed(self.weights.iter().map(bound))
        );
        let exclusive = self.weights.iter().filter(|(_, weight)| u128::from(*weight) == self.total);
        let exclusive: Vec<_> = exclusive.map(|(p, _)| *p).collect();
        if !exclusive.is_empty() {
            let any = if exclusive.len() > 1 { "any of " } else { "" };
            let names = net.place_names(&exclusive);
            meaning +=
                &format!(" Mutual exclusion: while {any}{names} is marked, the others are empty.");
        }
        meaning
    }
}

pub(super) fn t_invariant_result(net: &PtNet, weights: &Weights) -> StructuralResult {
    let transitions: Vec<_> = weights.iter().map(|(t, _)| *t).collect();
    let firing = match &weights[..] {
        [_] => "Firing it",
        _ if weights.iter().all(|(_, weight)| *weight == 1) => "Firing each once",
        _ => "Firing each as often as its weight",
    };
    let meaning = format!("{firing}, where that is possible, leaves the marking as it was.");
    let vector = sum(weights, |t| &net.transitions[t].name);
    StructuralResult::new(format!("C·({vector}) = 0"), meaning).at(net, &[], &transitions)
}
