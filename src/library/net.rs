//! Building, loading and saving a net.

use std::collections::BTreeMap;
use std::path::Path;

use super::{Arc, Error, ErrorKind, Model, Place, Setup, Transition};
use crate::formats::{self, COORDINATE_LIMIT, Opened};
use crate::net::{self, ArcKind, Element, Point, is_identifier};

/// A net as a file holds it. Its inscriptions stay text until it is compiled.
#[derive(Clone, Debug)]
pub struct Net {
    pub(super) document: net::Net,
    /// What an import left out.
    pub(super) omissions: Vec<String>,
}

/// How a conflict between bindings of the same priority is resolved.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Policy {
    /// A binding is drawn at random, in proportion to the weights.
    #[default]
    Random,
    /// The binding whose tokens have been ready longest fires.
    OldestFirst,
    /// The window asks its user. Elsewhere this acts as `Random`.
    Ask,
    /// The maximal conflict-free set with the best score fires.
    Supervisor {
        /// An expression; if it is empty, the sum of the weights.
        /// [`Setup::decisive_predicate`] takes its place.
        score: String,
        /// How long a better binding may be waited for: a constant expression, or empty for 0.
        margin: String,
    },
}

impl Net {
    /// Builds a net. Names are checked here, and inscriptions when it is compiled.
    pub fn from_lists(
        places: impl IntoIterator<Item = Place>,
        transitions: impl IntoIterator<Item = Transition>,
        arcs: impl IntoIterator<Item = Arc>,
    ) -> Result<Self, Error> {
        let (mut document, mut nodes) = (net::Net::default(), NodeIndex::default());
        for Place(place) in places {
            let (name, at) = (place.name.clone(), place.at);
            nodes.declare(name, at, Element::Place(document.add_place(place)))?;
        }
        for Transition(transition) in transitions {
            let (name, at) = (transition.name.clone(), transition.at);
            nodes.declare(name, at, Element::Transition(document.add_transition(transition)))?;
        }
        for arc in arcs {
            document.add_arc(nodes.resolve_arc(arc)?);
        }
        Ok(Self { document, omissions: Vec::new() })
    }

    /// Reads a file in any supported format, which is detected from its content.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        formats::open(path.as_ref()).map(Self::from_opened).map_err(Error::file)
    }

    /// Parses the text of a file in any supported format.
    pub fn parse(text: &str) -> Result<Self, Error> {
        formats::read(text.as_bytes()).map(Self::from_opened).map_err(Error::file)
    }

    /// Saves in Tokenplay's own format. A failure leaves any old file as it was.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        formats::save(&self.document, path.as_ref()).map_err(Error::file)
    }

    /// The text that [`save`](Self::save) writes.
    pub fn to_ron(&self) -> String {
        formats::to_ron(&self.document)
    }

    /// Sets the net's title.
    #[must_use]
    pub fn with_name(mut self, name: impl Into<String>) -> Self {
        self.document.name = name.into();
        self
    }

    /// Sets the `colset`, `var`, `val` and `fun` declarations, replacing any earlier ones.
    #[must_use]
    pub fn with_declarations(mut self, text: impl Into<String>) -> Self {
        self.document.declarations = text.into();
        self
    }

    /// Sets the conflict policy.
    #[must_use]
    pub fn with_policy(mut self, policy: Policy) -> Self {
        self.document.policy = match policy {
            Policy::Random => net::Policy::Random,
            Policy::OldestFirst => net::Policy::OldestFirst,
            Policy::Ask => net::Policy::Ask,
            Policy::Supervisor { score, margin } => net::Policy::Supervisor { score, margin },
        };
        self
    }

    /// Adds a monitor: `value` is evaluated just before each firing of the transitions `on`.
    #[must_use]
    pub fn with_monitor(
        mut self,
        name: impl Into<String>,
        on: impl IntoIterator<Item = impl Into<String>>,
        value: impl Into<String>,
    ) -> Self {
        let on = on.into_iter().map(Into::into).collect();
        let (name, value) = (name.into(), value.into());
        self.document.monitors.push(net::Monitor { name, on, value, ..net::Monitor::default() });
        self
    }

    /// Adds a measure: a formula over the figures, such as `busy_time(serve) / time()`.
    #[must_use]
    pub fn with_measure(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.document.measures.push(net::Measure { name: name.into(), value: value.into() });
        self
    }

    /// Checks the net and readies it to run. [`Setup::compile`] does so with plug-ins.
    pub fn compile(&self) -> Result<Model, Error> {
        Setup::new().compile(self)
    }

    fn from_opened(opened: Opened) -> Self {
        let omissions = opened.omissions.iter().map(ToString::to_string).collect();
        Self { document: opened.net, omissions }
    }
}

/// The nodes by name. It rejects what a file could not hold, so that every saved net opens again.
#[derive(Default)]
struct NodeIndex(BTreeMap<String, Element>);

impl NodeIndex {
    fn declare(&mut self, name: String, at: Option<Point>, node: Element) -> Result<(), Error> {
        let in_range = |at: Point| at.x.abs() <= COORDINATE_LIMIT && at.y.abs() <= COORDINATE_LIMIT;
        let fault = if !is_identifier(&name) {
            "is not a name: use a letter followed by letters, digits and _, and a label for any text"
        } else if !at.is_none_or(in_range) {
            "is off the page: give it a position nearer to 0"
        } else if self.0.insert(name.clone(), node).is_some() {
            "is used as a name twice: give each place and transition its own"
        } else {
            return Ok(());
        };
        Err(Error::new(ErrorKind::Net, format!("`{name}` {fault}")))
    }

    fn resolve_arc(&self, Arc { from, to, kind, inscription }: Arc) -> Result<net::Arc, Error> {
        let arc_error = |fault: &dyn std::fmt::Display| {
            Error::new(ErrorKind::Net, format!("in the arc from `{from}` to `{to}`: {fault}"))
        };
        let end = |name: &str| {
            let known = self.0.keys().map(String::as_str);
            let missing = || arc_error(&Error::missing("place or transition", name, known));
            self.0.get(name).copied().ok_or_else(missing)
        };
        let arc = match (end(&from)?, end(&to)?, kind) {
            (Element::Place(p), Element::Transition(t), _) => {
                net::Arc::new(p, t, kind.unwrap_or(ArcKind::Input))
            }
            (Element::Transition(t), Element::Place(p), None) => {
                net::Arc::new(p, t, ArcKind::Output)
            }
            (.., Some(_)) => return Err(arc_error(&"its kind runs from a place to a transition")),
            _ => return Err(arc_error(&"one end must be a place and the other a transition")),
        };
        Ok(net::Arc { inscription, ..arc })
    }
}
