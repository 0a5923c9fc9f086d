//! Compiles the conflict policy.

use super::Report;
use super::monitor::deterministic_number;
use crate::engine::Decider;
use crate::engine::condition::WithBindings;
use crate::engine::model::{ConflictPolicy, Model, Score};
use crate::engine::state::Quantity;
use crate::lang::Scope;
use crate::net::{Policy, Site};

pub fn compile(
    policy: &Policy,
    decider: Option<&Decider>,
    model: &Model,
    report: &mut Report,
) -> Option<ConflictPolicy> {
    let (score, margin) = match policy {
        Policy::Supervisor { margin, .. } if decider.is_some() => ("", margin.as_str()),
        Policy::Supervisor { score, margin } => (score.as_str(), margin.as_str()),
        _ if decider.is_some() => ("", ""),
        Policy::Random => return Some(ConflictPolicy::Random),
        Policy::OldestFirst => return Some(ConflictPolicy::OldestFirst),
        Policy::Ask => return Some(ConflictPolicy::Ask),
    };
    let mut number = |site, text: &str| match text.trim() {
        "" => Some(None),
        _ => {
            let names = WithBindings(model);
            let scope = Scope::new(&model.declarations, &names);
            report.accept(site, deterministic_number(scope, text, "the supervisor")).map(Some)
        }
    };
    let (score, margin) = (number(Site::Score, score), number(Site::Margin, margin)?);
    let margin = margin.map_or(Some(0.0), |margin| margin.constant()?.as_f64());
    let Some(margin) = margin.filter(|&margin| Quantity::Rate.check(margin).is_ok()) else {
        let message = "the time margin must be a constant, 0 or more";
        report.error(Site::Margin, message, "write a number or a val");
        return None;
    };
    let written = score?.map_or(Score::Weights, Score::Formula);
    Some(ConflictPolicy::Supervisor {
        score: decider.cloned().map_or(written, Score::Custom),
        margin,
    })
}
