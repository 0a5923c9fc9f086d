//! Formats properties and their witnesses, as text and as JSON, for `states` and `cover`.

use serde_json::{Map, Value, json};

use super::table::table;
use crate::analysis::properties::{Bound, Liveness, Property, PropertyResult, Report, Witness};
use crate::analysis::{ModelPair, Step};
use crate::engine::{Describer, Model};
use crate::experiment::{Cell, Table};

/// The text lists at most this many firings of a witness.
const MAX_LISTED_STEPS: usize = 200;

pub struct Printer<'a> {
    pub model: &'a Model,
    pub describer: &'a Describer<'a>,
    pub time_ignored: bool,
}

impl<'a> Printer<'a> {
    pub fn new(subject: &'a ModelPair, describer: &'a Describer<'a>) -> Self {
        Self { model: &subject.untimed, describer, time_ignored: subject.ignores_time() }
    }

    pub fn finding(&self, finding: &PropertyResult) -> String {
        let headline = finding.headline(self.time_ignored);
        let mut lines = vec![format!("{headline}. {}", finding.sentence)];
        for witness in finding.witnesses.iter().filter(|witness| witness.firings() > 0) {
            for (label, steps) in [("fire:", &witness.stem), ("repeat:", &witness.cycle)] {
                let mut shown: Vec<_> = steps
                    .iter()
                    .take(MAX_LISTED_STEPS)
                    .map(|step| self.describer.step(step))
                    .collect();
                if steps.len() > MAX_LISTED_STEPS {
                    shown.push("… (--json lists all)".into());
                }
                if !steps.is_empty() {
                    lines.push(format!("    {label:8}{}", shown.join(", ")));
                }
            }
            let marking = self.describer.marking(&witness.marking);
            let marking = if marking.is_empty() { "no tokens".into() } else { marking.join(", ") };
            lines.push(format!("    {:8}{marking}", "gives:"));
        }
        lines.join("\n")
    }

    pub fn report(&self, report: &Report) -> String {
        let findings: Vec<_> = report.results.iter().map(|finding| self.finding(finding)).collect();
        let fates = self
            .model
            .transition_indices()
            .map(|t| (self.describer.transition(t), report.liveness[t].description().into()));
        let bounds: Vec<_> = report.bounds.iter().map(|(bound, _)| *bound).collect();
        [findings.join("\n"), self.bounds(&bounds), pairs(["transition", "liveness"], fates)]
            .join("\n\n")
    }

    pub fn bounds(&self, bounds: &[Bound]) -> String {
        let rows = self
            .model
            .place_indices()
            .map(|p| (self.describer.place(p), bounds[p.get()].to_string()));
        pairs(["place", "bound"], rows)
    }

    pub fn step_json(&self, step: &Step) -> Value {
        let transition = &self.model.transitions[step.transition];
        json!({ "transition": transition.name, "binding": transition.show(&step.binding) })
    }

    fn witness_json(&self, witness: &Witness) -> Value {
        let steps =
            |steps: &[Step]| steps.iter().map(|step| self.step_json(step)).collect::<Value>();
        json!({ "stem": steps(&witness.stem), "loop": steps(&witness.cycle) })
    }

    pub fn finding_json(&self, finding: &PropertyResult) -> Value {
        json!({
            "holds": finding.holds,
            "why": finding.sentence,
            "witnesses": finding.witnesses.iter().map(|w| self.witness_json(w)).collect::<Value>(),
        })
    }

    pub fn bounds_json(&self, bounds: impl Iterator<Item = Bound>) -> Value {
        let place = |bound| match bound {
            Bound::Exactly(most) => json!({ "bounded": true, "bound": most }),
            Bound::AtLeast(seen) => json!({ "bounded": null, "bound": null, "at_least": seen }),
            Bound::Unbounded => json!({ "bounded": false, "bound": null }),
        };
        self.model.places.iter().map(|place| &place.name).zip(bounds.map(place)).collect()
    }

    pub fn report_json(&self, report: &Report) -> Map<String, Value> {
        let key = |property| match property {
            Property::Bounded => "bounded",
            Property::Safe => "safe",
            Property::DeadlockFree => "deadlock_free",
            Property::QuasiLive => "quasi_live",
            Property::Live => "live",
            Property::Reversible => "reversible",
            Property::HomeState => "home_state",
            Property::Condition(_) => "condition",
        };
        let fate = |fate: &Liveness| match fate {
            Liveness::Live => json!({ "dead": false, "live": true }),
            Liveness::DeadFrom(_) => json!({ "dead": false, "live": false }),
            Liveness::Dead => json!({ "dead": true, "live": false }),
            Liveness::QuasiLive => json!({ "dead": false, "live": null }),
            Liveness::Unknown => json!({ "dead": null, "live": null }),
        };
        let findings = report.results.iter().map(|f| (key(f.property), self.finding_json(f)));
        let transitions =
            self.model.transitions.iter().map(|t| &t.name).zip(report.liveness.iter().map(fate));
        Map::from_iter([
            ("properties".into(), findings.collect()),
            ("places".into(), self.bounds_json(report.bounds.iter().map(|(bound, _)| *bound))),
            ("transitions".into(), transitions.collect()),
        ])
    }
}

fn pairs(columns: [&str; 2], rows: impl Iterator<Item = (String, String)>) -> String {
    let rows = rows.map(|(name, text)| vec![Cell::Text(name), Cell::Text(text)]).collect();
    table(&Table { title: String::new(), columns: columns.map(String::from).into(), rows })
}
