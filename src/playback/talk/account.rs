//! The caption under the net: what has just happened, or why nothing can.

use super::deeds::begins;
use crate::engine::{Event, EventKind, Explanation, Refusal, Verdict};
use crate::net::{Move, short_time};
use crate::playback::words::listed;
use crate::playback::{Halt, Run, Speaker};

/// How many transitions or events one caption speaks of.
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
        let detail = sentence(&listed(troubles.iter().cloned()));
        (!troubles.is_empty()).then(|| Self::stopped("This scene no longer fits the net", detail))
    }

    pub(super) fn of_lost_step(step: &Move, refusal: &Refusal) -> Self {
        let reason = match refusal {
            Refusal::CannotFire(sentence) => sentence.clone(),
            other => sentence(&other.to_string()),
        };
        Self::stopped(format!("The scene cannot go on with {step}"), reason)
    }

    pub(super) fn of_fault(halt: &Halt) -> Self {
        let cause = match halt {
            Halt::Dead => String::new(),
            Halt::Fault(fault) => sentence(&fault.to_string()),
            Halt::Crash(cause) => format!("Tokenplay failed. Please report this: {cause}"),
        };
        Self::stopped("The run has stopped", cause)
    }
}

/// For a clause that begins with a word and not a name.
fn sentence(clause: &str) -> String {
    let mut letters = clause.chars();
    let stop = (!clause.ends_with(['.', '?'])).then_some('.');
    letters.next().map(|c| c.to_ascii_uppercase()).into_iter().chain(letters).chain(stop).collect()
}

impl Speaker<'_> {
    /// What can happen next.
    pub(super) fn outlook(&self, run: &mut Run) -> Account {
        let (question, dead) = (self.put_to_the_hall(run), run.halt().is_some());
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
                    format!("At t = {}, {}.", short_time(time), self.upcoming(&entry))
                });
                Account::plain("Nothing can fire until time passes".into(), next.collect())
            }
            _ => {
                let names = listed(enabled.iter().map(|t| self.transition(*t)));
                let reasons = explained.first().map(|why| self.reasons(why));
                Account::plain(
                    format!("{names} can fire"),
                    question.or(reasons).unwrap_or_default(),
                )
            }
        }
    }

    pub(super) fn refusal(&self, why: &Explanation) -> Account {
        let (name, verdict) = (self.transition(why.transition), why.verdict());
        let tone = if verdict == Verdict::CanFire { Tone::Plain } else { Tone::Stopped };
        Account { headline: format!("{name} {}", verdict.words()), detail: self.reasons(why), tone }
    }

    fn reasons(&self, why: &Explanation) -> String {
        let case = &why.cases[0];
        let facts: Vec<_> =
            case.reasons().map(|fact| fact.words(self.model, self.net, why.transition)).collect();
        match case.shown.as_str() {
            _ if facts.is_empty() => String::new(),
            // A clause may begin with a place's name, whose case must stay.
            "" if self
                .model
                .place_indices()
                .any(|p| facts[0].starts_with(&(self.place(p) + " "))) =>
            {
                format!("{}.", facts.join("; "))
            }
            "" => sentence(&facts.join("; ")),
            shown => format!("With {}: {}.", crate::playback::brief(shown), facts.join("; ")),
        }
    }

    /// What the events did. The run stands just after them.
    pub(super) fn story(&self, events: &[Event], run: &mut Run) -> Account {
        let (now, question) = (short_time(run.simulation().time()), self.put_to_the_hall(run));
        let Some(main) = events.iter().find(|event| begins(event)).or(events.first()) else {
            return Account::plain(
                format!("The clock moves to t = {now}"),
                question.unwrap_or_default(),
            );
        };
        let name = |event: &Event| self.firing_name(event.transition, &event.binding);
        let verb = match main.kind {
            EventKind::Fired => "fires",
            EventKind::Started { .. } => "starts",
            EventKind::Ended { .. } => "ends",
            EventKind::Interrupted { .. } => "is interrupted",
        };
        let when = if self.model.is_timed() { format!(" at t = {now}") } else { String::new() };
        let mut sentences = vec![format!("It {}.", self.doings(main))];
        let others = events.iter().filter(|event| !std::ptr::eq(*event, main));
        sentences.extend(others.take(MOST_TOLD - 1).map(|event| match event.kind {
            EventKind::Interrupted { .. } => {
                format!("{} is interrupted and {}.", name(event), self.doings(event))
            }
            _ => format!("{} {}.", name(event), self.doings(event)),
        }));
        sentences.extend(
            (events.len() > MOST_TOLD).then(|| format!("And {} more.", events.len() - MOST_TOLD)),
        );
        sentences.extend(question);
        Account::plain(format!("{} {verb}{when}", name(main)), sentences.join(" "))
    }

    /// Such as "takes 1 token from A, and puts 1 token into B".
    fn doings(&self, event: &Event) -> String {
        let (verb, way) = match event.kind {
            EventKind::Interrupted { .. } => ("gives back", "to"),
            _ => ("puts", "into"),
        };
        let sides = [
            ("takes", &event.taken, "from"),
            ("reads", &event.read, "in"),
            (verb, &event.put, way),
        ];
        let sides = sides.into_iter().filter(|(_, transfers, _)| !transfers.is_empty());
        let mut clauses: Vec<_> = sides
            .map(|(verb, transfers, way)| format!("{verb} {}", self.transfers(transfers, way)))
            .collect();
        if let EventKind::Started { ends } = event.kind {
            clauses.push(format!("is busy until t = {}", short_time(ends)));
        }
        let stamps = event.put.iter().map(|put| put.ready_at).filter(|&at| at > event.time);
        let late =
            stamps.reduce(f64::min).map(|at| format!(", with a stamp for t = {}", short_time(at)));
        match clauses.is_empty() {
            true => "moves no tokens".into(),
            false => clauses.join(", and ") + &late.unwrap_or_default(),
        }
    }

    fn put_to_the_hall(&self, run: &mut Run) -> Option<String> {
        let rivals = Some(run.question()).filter(|rivals| !rivals.is_empty())?;
        Some(format!("{}.", self.question(&rivals)))
    }
}
