//! Writes the caption of a slide: what has just happened, or why nothing can.

use crate::engine::Describer;
use crate::engine::{Event, Explanation, MoveError, PlaceIx, Simulation, Verdict};
use crate::net::Move;
use crate::playback::{Halt, Run, State};
use crate::text::{counted, listed, sentence, short_time, shorten_reals};

/// How many transitions the caption of a dead net explains.
const MAX_EXPLAINED: usize = 3;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Caption {
    pub headline: String,
    pub detail: String,
    pub tone: Tone,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Tone {
    #[default]
    Plain,
    /// Something cannot fire, or has gone wrong.
    Stopped,
}

impl Caption {
    fn plain(headline: String, detail: String) -> Self {
        Self { headline, detail, tone: Tone::Plain }
    }

    fn stopped(headline: impl Into<String>, detail: String) -> Self {
        Self { headline: headline.into(), detail, tone: Tone::Stopped }
    }

    pub(super) fn of_mismatches(mismatches: &[String]) -> Option<Self> {
        let detail = sentence(format_args!("What differs: {}", listed(mismatches.iter().cloned())));
        (!mismatches.is_empty()).then(|| Self::stopped("This scene no longer fits the net", detail))
    }

    pub(super) fn of_refused_step(step: &Move, refusal: &MoveError) -> Self {
        let reason = match refusal {
            MoveError::CannotFire(sentence) => sentence.clone(),
            other => sentence(format_args!("The reason: {other}")),
        };
        Self::stopped(format!("The scene cannot go on with {step}"), reason)
    }

    pub(super) fn of_fault(halt: &Halt) -> Self {
        let cause = match halt {
            Halt::Dead => String::new(),
            Halt::Fault(fault) => {
                sentence(format_args!("At t = {}, {}", short_time(fault.time()), fault.message()))
            }
            Halt::Crash(cause) => format!("Tokenplay failed. Please report this: {cause}"),
        };
        Self::stopped("The run has stopped", cause)
    }
}

impl Describer<'_> {
    /// Describes what can happen next.
    pub(super) fn next_caption(&self, run: &mut Run) -> Caption {
        let prompt = self.conflict_prompt(run);
        let dead = run.halt().is_some();
        let times = run.state().times;
        let simulation = run.simulation();
        let enabled: Vec<_> = simulation.choices(1).into_iter().map(|c| c.transition).collect();
        let to_explain = match enabled[..] {
            [] => self.model.transition_indices().take(MAX_EXPLAINED).collect(),
            [only] => vec![only],
            _ => Vec::new(),
        };
        let explained: Vec<_> =
            to_explain.into_iter().filter_map(|t| simulation.explain(t).ok()).collect();
        match enabled.len() {
            0 if dead => {
                let reason =
                    |why: &Explanation| why.cases[0].sentence(self.model, self.net, why.transition);
                let reasons: Vec<_> = explained.iter().map(reason).collect();
                Caption::stopped("The net is dead: nothing can fire", reasons.join(" "))
            }
            0 => {
                let next = simulation.upcoming(1).into_iter().map(|(time, entry)| {
                    format!("At t = {}, {}.", times.write(time), self.upcoming(&entry))
                });
                Caption::plain("Nothing can fire until time passes".into(), next.collect())
            }
            _ => {
                let names = listed(enabled.iter().map(|t| self.transition(*t)));
                let reasons = explained.first().map(|why| self.reasons(why));
                let reasons = reasons.or_else(|| self.marking_sentence(simulation));
                Caption::plain(format!("{names} can fire"), prompt.or(reasons).unwrap_or_default())
            }
        }
    }

    fn marking_sentence(&self, simulation: &Simulation) -> Option<String> {
        let marked: Vec<_> =
            self.model.place_indices().filter(|p| simulation.tokens(*p) > 0).collect();
        let held = |p: &PlaceIx| {
            format!("{} in {}", counted(simulation.tokens(*p), "token"), self.place(*p))
        };
        (!marked.is_empty())
            .then(|| format!("The marking has {}.", listed(marked.iter().map(held))))
    }

    pub(super) fn refusal(&self, why: &Explanation) -> Caption {
        let name = self.transition(why.transition);
        let verdict = why.verdict();
        let tone = if verdict == Verdict::CanFire { Tone::Plain } else { Tone::Stopped };
        Caption { headline: format!("{name} {}", verdict.words()), detail: self.reasons(why), tone }
    }

    fn reasons(&self, why: &Explanation) -> String {
        let case = &why.cases[0];
        let facts: Vec<_> = case
            .reasons()
            .map(|fact| case.words(fact, self.model, self.net, why.transition))
            .collect();
        match case.shown.as_str() {
            _ if facts.is_empty() => String::new(),
            "" => sentence(format_args!("The reason: {}", facts.join("; "))),
            shown => format!("With {}: {}.", shorten_reals(shown), facts.join("; ")),
        }
    }

    /// Describes what the events did. The run must stand just after them.
    pub(super) fn events_caption(&self, events: &[Event], run: &mut Run) -> Caption {
        let State { time: now, times, .. } = run.state();
        let (headline, effects) = match events {
            [] => (format!("The clock moves to t = {}", times.write(now)), String::new()),
            _ => self.events_text(events),
        };
        let stamps = events.iter().flat_map(|event| &event.put).map(|put| put.ready_at);
        let late = stamps.filter(|&at| at > now).reduce(f64::min);
        let late =
            late.map(|at| format!("A stamped token is not ready before t = {}.", times.write(at)));
        let sentences =
            [Some(effects).filter(|effects| !effects.is_empty()), late, self.conflict_prompt(run)];
        Caption::plain(headline, sentences.into_iter().flatten().collect::<Vec<_>>().join(" "))
    }

    fn conflict_prompt(&self, run: &mut Run) -> Option<String> {
        let conflict = run.conflict();
        if conflict.is_empty() {
            return None;
        }
        Some(format!("{}.", self.question(&conflict)))
    }
}
