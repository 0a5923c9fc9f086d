//! Errors and warnings about a net, each tied to the text that causes it.

use std::ops::Range;

use super::{Element, Net, PageId, Policy, Servers, Timing};
use crate::lang;
use crate::text::capitalised_sentence;

#[derive(Clone, Debug, PartialEq)]
pub struct Diagnostic {
    pub severity: Severity,
    pub site: Site,
    /// The byte range in the site's text, or `None` for the site as a whole.
    pub span: Option<Range<usize>>,
    /// What is wrong. The message and the help never begin with a user's name or value unless that
    /// is in backquotes, so their first letter can be made a capital.
    pub message: String,
    /// What to do about it.
    pub help: Option<String>,
    pub fix: Option<Box<Fix>>,
}

/// An edit that removes a diagnostic, which the window offers as a button.
#[derive(Clone, Debug, PartialEq)]
pub enum Fix {
    /// Declares a variable, in place of its earlier declaration if it has one.
    DeclareVariable { name: String, colour: String },
}

impl Fix {
    pub fn label(&self) -> String {
        match self {
            Fix::DeclareVariable { name, colour } => format!("Declare {name} as {colour}"),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    /// The net cannot run.
    Error,
    Warning,
}

/// Where in a net a diagnostic points.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Site {
    Net,
    Declarations,
    Element(PageId, Element, Field),
    /// The supervisor's score.
    Score,
    /// The supervisor's time margin.
    Margin,
    /// A monitor's value, by its index in `Net::monitors`.
    Monitor(usize),
    MonitorCondition(usize),
    MonitorGroup(usize),
    /// A measure, by its index in `Net::measures`.
    Measure(usize),
}

/// The property of an element that a diagnostic is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Field {
    Whole,
    Name,
    Colour,
    Initial,
    Capacity,
    Fusion,
    Guard,
    Action,
    /// The delay, the rate, or an interval's lower bound.
    Timing,
    UpperBound,
    Weight,
    Servers,
    Inscription,
}

impl Diagnostic {
    pub fn error(site: Site, message: impl Into<String>) -> Self {
        let message = message.into();
        Self { severity: Severity::Error, site, span: None, message, help: None, fix: None }
    }

    /// Converts the language's error about the text at `site`.
    pub fn from_language(severity: Severity, site: Site, error: lang::Error) -> Self {
        let lang::Error { span, message, help } = error;
        Self { severity, site, span: Some(span), message, help, fix: None }
    }

    pub fn warning(site: Site, message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(site, message) }
    }

    pub fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    pub fn sentence(&self) -> String {
        capitalised_sentence(&self.message)
    }

    pub fn help_sentence(&self) -> Option<String> {
        self.help.as_deref().map(capitalised_sentence)
    }

    pub fn with_fix(self, fix: Fix) -> Self {
        Self { fix: Some(Box::new(fix)), ..self }
    }
}

impl Site {
    /// Returns the site in words, such as "the guard of transition serve".
    pub fn describe(self, net: &Net) -> String {
        match self {
            Site::Net => "the net".into(),
            Site::Declarations => "the declarations".into(),
            Site::Score => "the supervisor's score".into(),
            Site::Margin => "the supervisor's time margin".into(),
            Site::Monitor(i) => format!("monitor {}", net.monitors.get(i).map_or("", |m| &m.name)),
            Site::MonitorCondition(i) => {
                format!("the condition of {}", Site::Monitor(i).describe(net))
            }
            Site::MonitorGroup(i) => format!("the group of {}", Site::Monitor(i).describe(net)),
            Site::Measure(i) => format!("measure {}", net.measures.get(i).map_or("", |m| &m.name)),
            Site::Element(page, element, field) => {
                let mut words = describe_element(net, page, element)
                    .unwrap_or_else(|| "a deleted element".into());
                if let Some(property) = field.words() {
                    words = format!("the {property} of {words}");
                }
                match page {
                    PageId::Module(id) if let Some(module) = net.modules.get(&id) => {
                        format!("{words} in module {}", module.name)
                    }
                    _ => words,
                }
            }
        }
    }

    /// Returns the text that a diagnostic's span points into.
    pub fn text(self, net: &Net) -> Option<&str> {
        let (page, element, field) = match self {
            Site::Net => return None,
            Site::Declarations => return Some(&net.declarations),
            Site::Score | Site::Margin => {
                let Policy::Supervisor { score, margin } = &net.policy else { return None };
                return Some(if self == Site::Score { score } else { margin });
            }
            Site::Monitor(i) => return Some(&net.monitors.get(i)?.value),
            Site::MonitorCondition(i) => return Some(&net.monitors.get(i)?.condition),
            Site::MonitorGroup(i) => return Some(&net.monitors.get(i)?.group),
            Site::Measure(i) => return Some(&net.measures.get(i)?.value),
            Site::Element(page, element, field) => (net.page(page)?, element, field),
        };
        Some(match (element, field) {
            (Element::Place(id), Field::Colour) => &page.places.get(&id)?.colour,
            (Element::Place(id), Field::Initial) => &page.places.get(&id)?.initial,
            (Element::Place(id), Field::Capacity) => page.places.get(&id)?.capacity.as_ref()?,
            (Element::Arc(id), Field::Inscription) => &page.arcs.get(&id)?.inscription,
            (Element::Transition(id), _) => {
                let transition = page.transitions.get(&id)?;
                match (field, &transition.timing) {
                    (Field::Guard, _) => &transition.guard,
                    (Field::Action, _) => &transition.action,
                    (Field::Weight, _) => &transition.weight,
                    (Field::Servers, _) => match transition.servers.as_ref()? {
                        Servers::Count(text) => text,
                        Servers::Infinite => return None,
                    },
                    (Field::UpperBound, Timing::Interval(_, text))
                    | (
                        Field::Timing,
                        Timing::Stamp(text)
                        | Timing::Hold(text)
                        | Timing::Race(text)
                        | Timing::Interval(text, _)
                        | Timing::Rate(text)
                        | Timing::MassAction(text),
                    ) => text,
                    _ => return None,
                }
            }
            _ => return None,
        })
    }
}

impl Field {
    pub fn words(self) -> Option<&'static str> {
        Some(match self {
            Field::Whole | Field::Inscription => return None,
            Field::Name => "name",
            Field::Colour => "colour set",
            Field::Initial => "initial marking",
            Field::Capacity => "capacity",
            Field::Fusion => "fusion set",
            Field::Guard => "guard",
            Field::Action => "action",
            Field::Timing => "timing",
            Field::UpperBound => "upper bound",
            Field::Weight => "weight",
            Field::Servers => "servers",
        })
    }
}

fn describe_element(net: &Net, page: PageId, element: Element) -> Option<String> {
    let page = net.page(page)?;
    Some(match element {
        Element::Place(id) => format!("place {}", page.places.get(&id)?.name),
        Element::Transition(id) => format!("transition {}", page.transitions.get(&id)?.name),
        Element::Instance(id) => format!("instance {}", page.instances.get(&id)?.name),
        Element::Arc(id) => {
            let (from, to) = page.arc_ends(page.arcs.get(&id)?)?;
            format!("the arc from {from} to {to}")
        }
        Element::Note(_) => "a note".into(),
        Element::Frame(_) => "a frame".into(),
    })
}
