//! Describes the outcome of a comparison in sentences.

use super::{Comparison, Divergence, Semantics, Side};
use crate::engine::{Describer, TransitionIx};
use crate::net::Timing;
use crate::text::{listed, short_time};

impl Comparison {
    /// A headline, and the sentences that explain it.
    pub fn verdict(&self) -> (String, String) {
        let (headline, mut details) = match &self.divergence {
            Some(divergence) => self.with_divergence(divergence),
            None => self.without_divergence(),
        };
        for (side, other) in [(&self.sides[0], &self.sides[1]), (&self.sides[1], &self.sides[0])] {
            let name = side.semantics.name();
            details.extend(side.fault.iter().map(|fault| format!("“{name}” stops: {fault}.")));
            let own = side.warnings.iter().find(|warning| !other.warnings.contains(warning));
            details.extend(own.map(|warning| {
                format!(
                    "Under “{name}”, in {}: {}.",
                    warning.site.describe(&side.net),
                    warning.message
                )
            }));
        }
        (headline, details.join(" "))
    }

    fn with_divergence(&self, divergence: &Divergence) -> (String, Vec<String>) {
        let [left, right] = self.sides.each_ref().map(|side| side.state(divergence.time).steps);
        let steps = if left == right {
            format!("step {left}")
        } else {
            format!("step {left} on the left, {right} on the right")
        };
        let sentences = (0..2).filter(|&side| !divergence.surplus[side].is_empty()).map(|side| {
            format!(
                "Only under “{}”: {}.",
                self.sides[side].semantics.name(),
                self.surplus(divergence, side)
            )
        });
        let mut details: Vec<_> = sentences.collect();
        let is_random = |t: TransitionIx| match &self.sides[0].model.transitions[t].timing {
            Timing::Immediate => false,
            Timing::Stamp(delay) | Timing::Hold(delay) | Timing::Race(delay) => delay.uses().random,
            Timing::Interval(..) | Timing::Rate(_) | Timing::MassAction(_) => true,
        };
        if divergence.transitions(0).chain(divergence.transitions(1)).any(is_random) {
            details.push(
                "The delay is random and drawn apart on each side, so this may be luck.".into(),
            );
        }
        details.extend(self.first_marking_difference(divergence.time));
        (
            format!(
                "The runs part at t = {} ({steps})",
                self.times_around(divergence.time).write(divergence.time)
            ),
            details,
        )
    }

    /// What only this side does at the divergence, such as "t finishes once more".
    fn surplus(&self, divergence: &Divergence, side: usize) -> String {
        let Side { model, net, .. } = &self.sides[side];
        let describer = Describer { model, net };
        let clause = |(t, outputs, count): &(TransitionIx, super::divergence::Outputs, usize)| {
            let rival = divergence.surplus[1 - side].iter().find(|(other, ..)| other == t);
            let odd = rival.and_then(|(_, theirs, _)| outputs.iter().find(|o| !theirs.contains(o)));
            let shared = self.sides[1 - side].finishes_at(*t, divergence.time);
            let what = match (odd, count, shared && rival.is_none()) {
                (Some((p, value, count)), ..) => {
                    format!(
                        "puts {} into {}",
                        describer.tokens(*p, [(value, *count)]),
                        describer.place(*p)
                    )
                }
                (None, 1, false) => "finishes".into(),
                (None, 1, true) => "finishes once more".into(),
                (None, count, false) => format!("finishes {count} times"),
                (None, count, true) => format!("finishes {count} more times"),
            };
            format!("{} {what}", describer.transition(*t))
        };
        listed(divergence.surplus[side].iter().map(clause))
    }

    fn without_divergence(&self) -> (String, Vec<String>) {
        let [left, right] = &self.sides;
        if left.net == right.net {
            let concern = if left.semantics == Semantics::AsDrawn { right } else { left };
            let subject =
                if self.scope.is_some() { "The chosen transition" } else { "Every transition" };
            let why = if left.semantics == right.semantics {
                "Both sides have the same reading. Choose another for one of them.".into()
            } else {
                format!(
                    "{subject} means the same under both. They could only differ for one with {}.",
                    concern.semantics.concerns()
                )
            };
            return ("These readings cannot differ for this net".into(), vec![why]);
        }
        let end = self.end();
        let horizon = left.horizon.min(right.horizon);
        let steps = left.state(end).steps.max(right.state(end).steps);
        let headline = match horizon {
            f64::INFINITY => {
                format!("The runs never part: both are dead by t = {}", short_time(end))
            }
            0.0 => format!("Nothing to compare: the clock has not moved after {steps} steps"),
            _ => format!("The runs do not part before t = {} ({steps} steps)", short_time(horizon)),
        };
        let same = "The same transitions deliver the same tokens at the same times.".to_owned();
        let same = (horizon > 0.0).then_some(same);
        (headline, same.into_iter().chain(self.first_marking_difference(horizon)).collect())
    }

    /// Describes the first difference between the markings, which users notice although it is no
    /// divergence.
    fn first_marking_difference(&self, before: f64) -> Option<String> {
        let [left, right] = &self.sides;
        let (time, place) =
            self.instants.iter().take_while(|&&time| time < before).find_map(|&time| {
                let ours = &left.state(time).places;
                let theirs = &right.state(time).places;
                Some((
                    time,
                    left.model.place_indices().find(|&p| ours[p].count != theirs[p].count)?,
                ))
            })?;
        Some(format!(
            "{} already looks different at t = {}, only because tokens wait elsewhere.",
            left.model.place_title(&left.net, place),
            self.times_around(time).write(time)
        ))
    }
}
