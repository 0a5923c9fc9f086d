//! Adds monitors and measures from templates, and renames and removes them.

use std::collections::VecDeque;

use super::PageEdit;
use super::naming::NameError;
use super::references::arguments;
use crate::lang::{DeclaredNames, TokenKind, builtins, is_keyword, token_spans};
use crate::net::{ArcKind, Measure, Monitor, Net, PageId, Site, Timing, is_identifier};

/// The limit on pages visited, since modules may be nested deeply or contain themselves.
const MAX_PAGES: usize = 500;

/// A monitor or a measure, by its position in the net.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Observer {
    Monitor(usize),
    Measure(usize),
}

impl Observer {
    pub fn name(self, net: &Net) -> Option<&str> {
        match self {
            Self::Monitor(index) => Some(&net.monitors.get(index)?.name),
            Self::Measure(index) => Some(&net.measures.get(index)?.name),
        }
    }

    /// The site of the observer's formula, for diagnostics.
    pub fn site(self) -> Site {
        match self {
            Self::Monitor(index) => Site::Monitor(index),
            Self::Measure(index) => Site::Measure(index),
        }
    }

    /// Checks that the observer may be called `name`. Measures use these names alongside declared
    /// ones, so they must not collide.
    pub fn check_name(self, net: &Net, name: &str) -> Result<(), NameError> {
        if name.is_empty() {
            Err(NameError::Empty)
        } else if !is_identifier(name) || is_keyword(name) {
            Err(NameError::KeywordOrNotIdentifier)
        } else if self.name(net) != Some(name) && is_taken(net, name) {
            Err(NameError::Taken(name.into()))
        } else {
            Ok(())
        }
    }
}

fn is_taken(net: &Net, name: &str) -> bool {
    net.monitors.iter().any(|each| each.name == name)
        || net.measures.iter().any(|each| each.name == name)
        || net.top.names().any(|(_, each)| each == name)
        || DeclaredNames::new(&net.declarations).declares(name)
}

/// The kind of thing that a template or a statistic applies to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SubjectKind {
    Place,
    Transition,
    Hold,
    /// A transition that takes tokens.
    Consumer,
    Monitor,
}

/// A place, transition or monitor as a formula names it.
#[derive(Clone, Debug, PartialEq)]
pub struct Candidate {
    pub path: String,
    /// A consumer's first input place.
    input: String,
}

impl SubjectKind {
    pub fn candidates(self, net: &Net) -> Vec<Candidate> {
        let plain = |path| Candidate { path, input: String::new() };
        if self == Self::Monitor {
            return net.monitors.iter().map(|each| plain(each.name.clone())).collect();
        }
        let (mut found, mut queue) = (Vec::new(), VecDeque::from([(String::new(), PageId::Top)]));
        for _ in 0..MAX_PAGES {
            let Some((prefix, id)) = queue.pop_front() else { break };
            let Some(page) = net.page(id) else { continue };
            let path = |name: &str| format!("{prefix}{name}");
            let inner = page.instances.values();
            queue.extend(inner.map(|each| (path(&each.name) + ".", PageId::Module(each.module))));
            match self {
                Self::Place => {
                    let own = page.places.values().filter(|place| place.port.is_none());
                    found.extend(own.map(|place| plain(path(&place.name))));
                }
                Self::Consumer => {
                    let mut inputs = std::collections::BTreeMap::new();
                    for arc in page.arcs.values().filter(|arc| arc.kind == ArcKind::Input) {
                        inputs.entry(arc.transition).or_insert_with(|| page.arc_ends(arc));
                    }
                    let ends = inputs.into_values().flatten();
                    found.extend(ends.map(|(p, t)| Candidate { path: path(t), input: path(p) }));
                }
                _ => {
                    let fitting = (page.transitions.values()).filter(|each| {
                        self != Self::Hold || matches!(each.timing, Timing::Hold(_))
                    });
                    found.extend(fitting.map(|each| plain(path(&each.name))));
                }
            }
        }
        found
    }
}

/// A template for a monitor or a measure. In its texts, `$` stands for the subject and `%` for the
/// subject's input place.
pub struct ObserverTemplate {
    pub title: &'static str,
    pub subject: SubjectKind,
    name: &'static str,
    formula: &'static str,
}

const fn template(
    title: &'static str,
    subject: SubjectKind,
    name: &'static str,
    formula: &'static str,
) -> ObserverTemplate {
    ObserverTemplate { title, subject, name, formula }
}

pub const MONITOR_TEMPLATES: &[ObserverTemplate] = &[
    template("Time between firings of", SubjectKind::Transition, "$_gap", "time() - last($)"),
    template("Queue found by", SubjectKind::Consumer, "$_queue", "tokens(%)"),
    template("Times of the firings of", SubjectKind::Transition, "$_time", "time()"),
];

pub const MEASURE_TEMPLATES: &[ObserverTemplate] = &[
    template("Mean tokens in", SubjectKind::Place, "tokens_in_$", "mean($)"),
    template("Mean wait in", SubjectKind::Place, "wait_in_$", "mean_wait($)"),
    template("Throughput of", SubjectKind::Transition, "$_rate", "throughput($)"),
    template("Utilisation of", SubjectKind::Hold, "$_utilisation", "busy_time($) / time()"),
    template("Mean of monitor", SubjectKind::Monitor, "mean_$", "mean($)"),
];

impl ObserverTemplate {
    /// Fills in the template for a subject, and returns the name and the formula.
    pub fn instantiate(&self, subject: &Candidate) -> (String, String) {
        let formula = self.formula.replace('$', &subject.path).replace('%', &subject.input);
        (self.name.replace('$', &subject.path.replace('.', "_")), formula)
    }

    pub fn monitor_of(&self, transition: &Candidate) -> Monitor {
        let (name, value) = self.instantiate(transition);
        Monitor { name, on: vec![transition.path.clone()], value, ..Monitor::default() }
    }
}

impl PageEdit<'_> {
    /// Adds a monitor. Its name gets a number if it is taken.
    pub fn add_monitor(&mut self, monitor: Monitor) -> Observer {
        let name = self.free_name(&monitor.name);
        self.net.monitors.push(Monitor { name, ..monitor });
        Observer::Monitor(self.net.monitors.len() - 1)
    }

    pub fn add_measure(&mut self, name: &str, value: String) -> Observer {
        let name = self.free_name(name);
        self.net.measures.push(Measure { name, value });
        Observer::Measure(self.net.measures.len() - 1)
    }

    fn free_name(&self, stem: &str) -> String {
        let mut names = std::iter::once(stem.into()).chain((2..).map(|n| format!("{stem}{n}")));
        names.find(|name| !is_taken(self.net, name)).unwrap_or_default()
    }

    /// Removes a monitor or measure. Measures that name it are left for the checker to flag.
    pub fn remove_observer(&mut self, observer: Observer) {
        match observer {
            _ if observer.name(self.net).is_none() => {}
            Observer::Monitor(index) => drop(self.net.monitors.remove(index)),
            Observer::Measure(index) => drop(self.net.measures.remove(index)),
        }
    }

    /// Renames a monitor or measure, also in the measures and studies that name it.
    pub fn rename_observer(&mut self, observer: Observer, name: &str) -> Result<(), NameError> {
        observer.check_name(self.net, name)?;
        let Some(old) = observer.name(self.net).map(str::to_owned) else { return Ok(()) };
        let is_element = self.net.top.names().any(|(_, each)| each == old);
        let is_function = builtins().any(|each| each.name == old)
            || super::completion::STATISTICS.iter().any(|(figure, ..)| *figure == old);
        let readers = match observer {
            Observer::Monitor(index) => {
                self.net.monitors[index].name = name.into();
                &mut self.net.measures[..]
            }
            Observer::Measure(index) => {
                self.net.measures[index].name = name.into();
                &mut self.net.measures[index + 1..]
            }
        };
        let sweeps = self.net.studies.iter_mut().flat_map(|study| &mut study.sweep);
        let formulas = readers.iter_mut().map(|measure| &mut measure.value);
        for value in formulas.chain(sweeps.map(|sweep| &mut sweep.statistic)) {
            let subjects = arguments(value, true);
            for (span, kind) in token_spans(value).into_iter().rev() {
                let is_subject = subjects.contains(&span);
                let is_called = is_function && value[span.end..].trim_start().starts_with('(');
                let is_meant = match observer {
                    Observer::Monitor(_) => is_subject && !is_element,
                    Observer::Measure(_) => !(is_subject && is_element || is_called),
                };
                if kind == TokenKind::Name && is_meant && value[span.clone()] == old {
                    value.replace_range(span, name);
                }
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn later_measures_follow_a_rename() {
        let mut net = Net::default();
        let mut edit = PageEdit::new(&mut net, PageId::Top);
        let monitor = edit.add_monitor(Monitor { name: "wait".into(), ..Monitor::default() });
        let measure = edit.add_measure("mean", "mean(wait)".into());
        edit.add_measure("mean", "mean * mean(wait) (* mean *)".into());
        assert_eq!(edit.rename_observer(monitor, "mean2"), Err(NameError::Taken("mean2".into())));
        edit.rename_observer(monitor, "delay").unwrap();
        edit.rename_observer(measure, "usual").unwrap();
        assert_eq!(net.measures[0].value, "mean(delay)");
        assert_eq!(net.measures[1].value, "usual * mean(delay) (* mean *)");
    }
}
