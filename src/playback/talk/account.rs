//! The caption under the net: what has just happened, or why nothing can.

use crate::engine::Describer;
use crate::engine::{Event, Explanation, PlaceIx, Refusal, Simulation, Verdict};
use crate::net::Move;
use crate::playback::{Halt, Run, State};
use crate::text::{brief, counted, listed, sentence, short_time};

/// How many transitions the caption of a dead net explains.
const MOST_TOLD: usize = 3;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Account {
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

impl Account {
    fn plain(headline: String, detail: String) -> Self {
        Self { headline, detail, tone: Tone::Plain }
    }

    fn stopped(headline: impl Into<String>, detail: String) -> Self {
        Self { headline: headline.into(), detail, tone: Tone::Stopped }
    }

    pub(super) fn of_troubles(troubles: &[String]) -> Option<Self> {
        let detail = sentence(format_args!("What differs: {}", listed(troubles.iter().cloned())));
        (!troubles.is_empty()).then(|| Self::stopped("This scene no longer fits the net", detail))
    }

    pub(super) fn of_lost_step(step: &Move, refusal: &Refusal) -> Self {
        let reason = match refusal {
            Refusal::CannotFire(sentence) => sentence.clone(),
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
    /// What can happen next.
    pub(super) fn prospect(&self, run: &mut Run) -> Account {
        let (question, dead) = (self.put_to_the_hall(run), run.halt().is_some());
        let times = run.state().times;
        let simulation = run.simulation();
        let enabled: Vec<_> = simulation.choices(1).into_iter().map(|c| c.transition).collect();
        let told: Vec<_> = match enabled.is_empty() {
            true => self.model.transition_indices().take(MOST_TOLD).collect(),
            false => enabled.iter().copied().filter(|_| enabled.len() == 1).collect(),
        };
        let explained: Vec<_> =
            told.into_iter().filter_map(|t| simulation.explain(t).ok()).collect();
        match enabled.len() {
            0 if dead => {
                let reason =
                    |why: &Explanation| why.cases[0].sentence(self.model, self.net, why.transition);
                let reasons: Vec<_> = explained.iter().map(reason).collect();
                Account::stopped("The net is dead: nothing can fire", reasons.join(" "))
            }
            0 => {
                let next = simulation.upcoming(1).into_iter().map(|(time, entry)| {
                    format!("At t = {}, {}.", times.write(time), self.upcoming(&entry))
                });
                Account::plain("Nothing can fire until time passes".into(), next.collect())
            }
            _ => {
                let names = listed(enabled.iter().map(|t| self.transition(*t)));
                let reasons = explained.first().map(|why| self.reasons(why));
                let reasons = reasons.or_else(|| self.marking_sentence(simulation));
                Account::plain(
                    format!("{names} can fire"),
                    question.or(reasons).unwrap_or_default(),
                )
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

    pub(super) fn refusal(&self, why: &Explanation) -> Account {
        let (name, verdict) = (self.transition(why.transition), why.verdict());
        let tone = if verdict == Verdict::CanFire { Tone::Plain } else { Tone::Stopped };
        Account { headline: format!("{name} {}", verdict.words()), detail: self.reasons(why), tone }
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
            shown => format!("With {}: {}.", brief(shown), facts.join("; ")),
        }
    }

    /// What the events did. The run stands just after them.
    pub(super) fn story(&self, events: &[Event], run: &mut Run) -> Account {
        let State { time: now, times, .. } = run.state();
        let (headline, deeds) = match events {
            [] => (format!("The clock moves to t = {}", times.write(now)), String::new()),
            _ => self.happening(events),
        };
        let stamps = events.iter().flat_map(|event| &event.put).map(|put| put.ready_at);
        let late = stamps.filter(|&at| at > now).reduce(f64::min);
        let late =
            late.map(|at| format!("A stamped token is not ready before t = {}.", times.write(at)));
        let sentences =
            [Some(deeds).filter(|deeds| !deeds.is_empty()), late, self.put_to_the_hall(run)];
        Account::plain(headline, sentences.into_iter().flatten().collect::<Vec<_>>().join(" "))
    }

    fn put_to_the_hall(&self, run: &mut Run) -> Option<String> {
        let rivals = Some(run.question()).filter(|rivals| !rivals.is_empty())?;
        Some(format!("{}.", self.question(&rivals)))
    }
}
