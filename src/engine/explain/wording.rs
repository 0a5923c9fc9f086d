//! Puts the facts of an explanation into words for a student.

use super::{ArcSubject, Case, Fact, Verdict};
use crate::engine::model::Group;
use crate::engine::{Describer, Model, PlaceIx, TransitionIx};
use crate::lang::Value;
use crate::net::{Element, Field, Net, Site, Timing};
use crate::text::{TimeFormat, counted, on_one_line, shorten_reals};

/// Returns an inscription on one line, for quoting in a clause.
fn quoted(text: Option<&str>) -> String {
    on_one_line(text.unwrap_or_default())
}

impl Describer<'_> {
    /// Returns a token's shortened value, or "a token" in a plain place.
    fn token(&self, p: PlaceIx, value: &Value) -> String {
        self.value(p, value).map_or("a token".into(), |value| shorten_reals(&value))
    }

    /// Returns a text such as "2 tokens", "fork(3)" or "2 of fork(3)".
    fn amount(&self, subject: &ArcSubject, count: u64) -> String {
        match (&subject.value, count) {
            (None, _) => counted(count, "token"),
            (Some(value), 1) => self.token(subject.place, value),
            (Some(value), _) => format!("{count} of {}", self.token(subject.place, value)),
        }
    }

    fn lacks(&self, subject: &ArcSubject) -> String {
        match &subject.value {
            None => format!("{} is empty", self.place(subject.place)),
            Some(value) => {
                format!("{} has no {}", self.place(subject.place), self.token(subject.place, value))
            }
        }
    }

    fn input_clause(&self, subject: &ArcSubject, needed: u64) -> String {
        let (place, present) = (self.place(subject.place), subject.present);
        match (present, needed) {
            (0, 1) => self.lacks(subject),
            (0, _) => format!("{}, but {needed} are needed", self.lacks(subject)),
            _ if present < needed => format!(
                "{place} has only {}, but {needed} are needed",
                self.amount(subject, present)
            ),
            (_, 1) if subject.value.is_some() => format!("{place} has {}", self.amount(subject, 1)),
            (_, 1) => format!("{place} has {}", counted(present, "token")),
            _ => format!("{place} has {}, and {needed} are needed", self.amount(subject, present)),
        }
    }

    fn inhibitor_clause(&self, subject: &ArcSubject, limit: u64, interrupts: bool) -> String {
        let (place, present) = (self.place(subject.place), subject.present);
        let inhibiting = match (&subject.value, present) {
            (None, 1) => "the token".into(),
            (None, _) => format!("the {present} tokens"),
            (Some(_), _) => self.amount(subject, present),
        };
        match (present, limit) {
            (_, 0) => format!(
                "the inhibitor arc from {place} has weight 0, and no place has fewer tokens"
            ),
            _ if present >= limit && interrupts => {
                format!("kept from starting by {inhibiting} in {place}")
            }
            (1.., 1) => format!("inhibited by {inhibiting} in {place}"),
            _ if present >= limit => {
                format!("inhibited by {inhibiting} in {place}: there must be fewer than {limit}")
            }
            (0, _) => format!(
                "{}, so it does not {}",
                self.lacks(subject),
                if interrupts { "interrupt" } else { "inhibit" }
            ),
            _ => format!(
                "{place} has {}, fewer than the {limit} that would inhibit",
                self.amount(subject, present)
            ),
        }
    }

    fn priority_clause(&self, t: TransitionIx, rival: TransitionIx) -> String {
        let (own, other) =
            (self.model.transitions[t].group(), self.model.transitions[rival].group());
        let name = self.transition(rival);
        match other {
            _ if own == other => format!("enabled, but {name} has priority"),
            Group::Instant => format!("enabled, but {name} takes no time and goes first"),
            _ => format!("enabled, but {name} starts before any timer fires"),
        }
    }
}

impl Fact {
    /// Returns a clause about transition `t`, without a capital or a full stop. `net` is the net
    /// that was compiled.
    pub fn words(&self, model: &Model, net: &Net, t: TransitionIx) -> String {
        self.words_among(&TimeFormat::among(self.times()), model, net, t)
    }

    fn times(&self) -> Vec<f64> {
        match *self {
            Fact::NotReady { at, .. } | Fact::ServersBusy { free_at: at, .. } => vec![at],
            Fact::InTime { earliest, latest } => vec![earliest, latest],
            Fact::TimerRunning { earliest, deadline } => vec![earliest, deadline],
            _ => Vec::new(),
        }
    }

    fn words_among(&self, times: &TimeFormat, model: &Model, net: &Net, t: TransitionIx) -> String {
        let describer = Describer { model, net };
        let transition = &model.transitions[t];
        let guard = transition.site(Field::Guard).text(net);
        match self {
            Fact::Unconditional => "it needs no tokens, so it is always enabled".into(),
            Fact::Tokens { subject, needed } => describer.input_clause(subject, *needed),
            Fact::NotReady { subject, at } => {
                let what = subject
                    .value
                    .as_ref()
                    .map_or("what it needs".into(), |v| describer.token(subject.place, v));
                format!(
                    "{what} in {} is ready at t = {}",
                    describer.place(subject.place),
                    times.write(*at)
                )
            }
            Fact::NotAtHead { subject, head } => format!(
                "{} must wait its turn in the queue {}, whose head is {}",
                describer.amount(subject, 1),
                describer.place(subject.place),
                describer.token(subject.place, head)
            ),
            Fact::NoMatch { place, empty: true, .. } => {
                format!("{} is empty", describer.place(*place))
            }
            Fact::NoMatch { arc, place, .. } => {
                let site = Site::Element(transition.page, Element::Arc(*arc), Field::Inscription);
                format!(
                    "no token in {} matches {}",
                    describer.place(*place),
                    quoted(site.text(net))
                )
            }
            Fact::OutsideColourSet { source, variable, value } => {
                let variable = &transition.variables[*variable];
                let from = source.map(|(_, place)| format!(" from {}", describer.place(place)));
                format!(
                    "the variable {} is declared as {}, so it cannot take the value {}{}",
                    variable.name,
                    variable.colour.name(),
                    value.to_short_string(),
                    from.unwrap_or_default()
                )
            }
            Fact::Absence { subject, limit, interrupts } => {
                describer.inhibitor_clause(subject, *limit, *interrupts)
            }
            Fact::Room { subject, fits: true, .. } => {
                format!("{} has room", describer.place(subject.place))
            }
            Fact::Room { subject, capacity, promised, .. } => {
                let coming = if *promised > 0 {
                    format!(" and awaits {promised} more")
                } else {
                    String::new()
                };
                let place = describer.place(subject.place);
                format!(
                    "{place} would overflow: it has {}{coming}, and its capacity is {capacity}",
                    counted(subject.present, "token")
                )
            }
            Fact::GuardHolds => format!("the guard {} holds", quoted(guard)),
            Fact::GuardFails { span, with, counts } => {
                let counts = counts.iter().map(|(p, count)| {
                    format!("{} in {}", counted(*count, "token"), describer.place(*p))
                });
                let state: Vec<_> = std::iter::once(shorten_reals(with))
                    .filter(|with| !with.is_empty())
                    .chain(counts)
                    .collect();
                let with = if state.is_empty() {
                    String::new()
                } else {
                    format!(" with {}", state.join(", "))
                };
                format!(
                    "the guard {} fails{with}",
                    quoted(guard.and_then(|text| text.get(span.clone())))
                )
            }
            Fact::Undefined(fault) => format!("it cannot be worked out: {fault}"),
            Fact::ServersBusy { servers: 1, free_at } => {
                format!("its server is busy until t = {}", times.write(*free_at))
            }
            Fact::ServersBusy { servers, free_at } => {
                format!(
                    "all {servers} servers are busy; one is free at t = {}",
                    times.write(*free_at)
                )
            }
            Fact::TimersTaken => {
                "enabled, but the servers are shared, and other bindings' timers have them".into()
            }
            Fact::RateIsZero => "enabled, but its rate is 0".into(),
            Fact::Outranked { rival } => describer.priority_clause(t, *rival),
            Fact::InTime { earliest, latest } => {
                match (times.write(*earliest), times.write(*latest)) {
                    (from, _) if earliest == latest => format!("its timer runs out at t = {from}"),
                    (from, _) if latest.is_infinite() => {
                        format!("it may fire at any time from t = {from}")
                    }
                    (from, to) => format!("it may fire between t = {from} and t = {to}"),
                }
            }
            Fact::TimerRunning { earliest, .. } if earliest.is_infinite() => {
                "enabled, but its timer never runs out".into()
            }
            Fact::TimerRunning { earliest, deadline } => {
                let (earliest, deadline) = (times.write(*earliest), times.write(*deadline));
                let own = match transition.timing {
                    Timing::Race(_) => format!("its timer runs until t = {earliest}, and "),
                    Timing::Interval(..) => format!("it may not fire before t = {earliest}, and "),
                    _ => String::new(),
                };
                format!("enabled, but {own}something else happens first, by t = {deadline}")
            }
            Fact::Stopped => "the run has stopped on a fault".into(),
        }
    }
}

impl Verdict {
    /// Returns the words that follow the transition's name.
    pub fn words(self) -> &'static str {
        match self {
            Verdict::CanFire => "can fire",
            Verdict::NotYet => "cannot fire yet",
            Verdict::Cannot => "cannot fire",
        }
    }
}

impl Case {
    /// Returns the facts that decide the verdict: the obstacles, or all facts if there is none.
    pub fn reasons(&self) -> impl Iterator<Item = &Fact> {
        let verdict = self.verdict();
        self.facts.iter().filter(move |fact| fact.verdict() == verdict)
    }

    /// Words a fact as [`Fact::words`] does, with enough digits to distinguish its times from the
    /// clock and from those of the other facts.
    pub fn words(&self, fact: &Fact, model: &Model, net: &Net, t: TransitionIx) -> String {
        let times = TimeFormat::among(self.facts.iter().flat_map(Fact::times).chain([self.now]));
        fact.words_among(&times, model, net, t)
    }

    /// Returns one sentence, such as "eat cannot fire with p = 2: Forks has no 3."
    pub fn sentence(&self, model: &Model, net: &Net, t: TransitionIx) -> String {
        let verdict = self.verdict().words();
        let repeats =
            |fact: &Fact| matches!(fact, Fact::GuardFails { with, .. } if *with == self.shown);
        let with = if self.shown.is_empty() || self.reasons().any(repeats) {
            String::new()
        } else {
            format!(" with {}", shorten_reals(&self.shown))
        };
        let reasons: Vec<_> = self.reasons().map(|fact| self.words(fact, model, net, t)).collect();
        format!("{} {verdict}{with}: {}.", model.transition_title(net, t), reasons.join("; "))
    }
}
