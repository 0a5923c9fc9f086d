//! Compiles a net, with overridden `val`s and with plug-ins.

use std::fmt::Display;
use std::sync::Arc;

use super::{Error, ErrorKind, Net, Proposal, Run, Value};
use crate::engine::{self, Decider, Options, PlaceIx, TransitionIx};
use crate::lang::{Fault, Plugin, PluginBody, Random, sample};
use crate::net::{self, Diagnostic, Severity, Site};

/// The result of a plug-in. `?` converts any error to its error type, and `.into()` any string.
pub type Outcome<T> = Result<T, Box<dyn std::error::Error + Send + Sync>>;

/// The settings for compiling a net: overrides for its `val`s, and plug-ins written in Rust.
///
/// A plug-in's error, or a result that is not of its type, stops the run with an error that names
/// it. A panic is not caught. If a name is given twice, the later definition is used.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Setup(Options);

impl Setup {
    /// A setup that changes nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Gives a `val` another value: a number, or the text of any expression.
    pub fn set(mut self, name: impl Into<String>, expression: impl Display) -> Self {
        self.0.overrides.push((name.into(), expression.to_string()));
        self
    }

    /// Adds a function that inscriptions and declarations can call.
    ///
    /// `signature` is its type, such as `real * real -> bool`, and may name the net's colour sets.
    /// `body` gets one value for each part between the `*`s, or for each curried argument.
    ///
    /// It must be pure: Tokenplay calls it when and as often as it likes, even while compiling, and
    /// keeps the results. To let it see the state, pass `time()` or `tokens(P)` as arguments.
    ///
    /// It replaces a `fun` of the same name in everything after that declaration, so a net can
    /// declare a fallback for the desktop application, which has no plug-ins.
    ///
    /// # A fuzzy firing condition
    ///
    /// The fan starts for a reading that is hot *and* humid to a degree above one half.
    ///
    /// ```
    /// use tokenplay::{Arc, Limit, Net, Place, Setup, Transition};
    ///
    /// let net = Net::from_lists(
    ///     [Place::new("Readings").colour("AIR").initial("[(22, 90), (29, 75), (35, 45)]"), Place::new("Cooled")],
    ///     [Transition::new("fan").guard("muggy(heat, humidity)")],
    ///     [Arc::new("Readings", "fan").inscription("(heat, humidity)"), Arc::new("fan", "Cooled")],
    /// )?
    /// .with_declarations("colset AIR = product real * real; var heat, humidity : real;");
    ///
    /// let ramp = |x: f64, low: f64, high: f64| ((x - low) / (high - low)).clamp(0.0, 1.0);
    /// let setup = Setup::new().function("muggy", "real * real -> bool", move |air| {
    ///     let (hot, humid) = (ramp(air[0].real()?, 20.0, 32.0), ramp(air[1].real()?, 40.0, 80.0));
    ///     Ok(hot.min(humid) > 0.5)
    /// });
    ///
    /// let mut run = setup.compile(&net)?.start(1)?;
    /// assert_eq!(run.choices()[0].binding.get("heat")?.real()?, 29.0);
    /// run.run(Limit::Steps(10))?;
    /// assert_eq!(run.tokens("Cooled")?, 1);
    /// # Ok::<(), tokenplay::Error>(())
    /// ```
    pub fn function<T: Into<Value>>(
        self,
        name: impl Into<String>,
        signature: impl Into<String>,
        body: impl Fn(&[Value]) -> Outcome<T> + Send + Sync + 'static,
    ) -> Self {
        let body = PluginBody::Pure(Arc::new(move |arguments| body(arguments).map(Into::into)));
        self.add_plugin(Plugin { name: name.into(), signature: signature.into(), body })
    }

    /// Adds a random distribution, as [`function`](Self::function) adds a function.
    ///
    /// It is allowed wherever `exponential` is, so not in a guard. If `body` takes all its
    /// randomness from the [`Stream`], the same seed gives the same run.
    ///
    /// ```
    /// use tokenplay::{Limit, Net, Setup};
    ///
    /// let net = Net::parse(r#"Net(format: 1, transitions: [(name: "call", timing: Race("pareto(2, 3)"))])"#)?;
    /// let setup = Setup::new().distribution("pareto", "real * real -> real", |a, stream| {
    ///     Ok(a[0].real()? / (1.0 - stream.uniform()).powf(1.0 / a[1].real()?))
    /// });
    /// let mut run = setup.compile(&net)?.start(7)?;
    /// run.run(Limit::Steps(10_000))?;
    /// assert!((run.time() / 10_000.0 - 3.0).abs() < 0.1);
    /// # Ok::<(), tokenplay::Error>(())
    /// ```
    pub fn distribution<T: Into<Value>>(
        self,
        name: impl Into<String>,
        signature: impl Into<String>,
        body: impl Fn(&[Value], &mut Stream<'_>) -> Outcome<T> + Send + Sync + 'static,
    ) -> Self {
        let body = PluginBody::Random(Arc::new(move |arguments, random| {
            body(arguments, &mut Stream(random)).map(Into::into)
        }));
        self.add_plugin(Plugin { name: name.into(), signature: signature.into(), body })
    }

    /// Resolves conflicts with a scoring function, called the decisive predicate. Of the maximal
    /// conflict-free sets of bindings, the one with the highest `score` fires. Ties are broken at
    /// random.
    ///
    /// This replaces the net's policy, but keeps the time margin of a
    /// [`Policy::Supervisor`](crate::Policy::Supervisor). `score` must be pure.
    ///
    /// ```
    /// use tokenplay::{Arc, Net, Place, Setup, Transition};
    ///
    /// let net = Net::from_lists(
    ///     [Place::new("Jobs").colour("int").initial("[5, 2, 9]"), Place::new("Idle").initial("1")],
    ///     [Transition::new("serve").hold("size")],
    ///     [Arc::new("Jobs", "serve").inscription("size"), Arc::new("Idle", "serve"), Arc::new("serve", "Idle")],
    /// )?
    /// .with_declarations("var size : int;");
    ///
    /// let shortest_first = Setup::new().decisive_predicate(|set| {
    ///     set.members().iter().map(|member| Ok(-member.binding.get("size")?.real()?)).sum()
    /// });
    /// let events = shortest_first.compile(&net)?.start(1)?.step()?;
    /// assert_eq!(events[0].binding.get("size")?.int()?, 2);
    /// # Ok::<(), tokenplay::Error>(())
    /// ```
    pub fn decisive_predicate(
        mut self,
        score: impl Fn(&Proposal<'_>) -> Outcome<f64> + Send + Sync + 'static,
    ) -> Self {
        self.0.decider = Some(Decider(Arc::new(move |model, members, world| {
            score(&Proposal::new(model, members, world))
                .map_err(|error| Fault::new(format!("the decisive predicate failed: {error}")))
        })));
        self
    }

    /// Checks the net and readies it to run. The error lists every mistake.
    pub fn compile(&self, net: &Net) -> Result<Model, Error> {
        let compiled = engine::compile(&net.document, &self.0);
        let messages = |severity| {
            let chosen = compiled.diagnostics.iter().filter(move |d| d.severity == severity);
            chosen.map(|diagnostic| format_diagnostic(diagnostic, &net.document))
        };
        let Some(inner) = compiled.model.clone() else {
            let errors: Vec<_> = messages(Severity::Error).collect();
            return Err(Error::new(ErrorKind::Net, errors.join("\n")));
        };
        let warnings = net.omissions.iter().cloned().chain(messages(Severity::Warning)).collect();
        Ok(Model { inner, warnings })
    }

    fn add_plugin(mut self, plugin: Plugin) -> Self {
        self.0.plugins.retain(|other| other.name != plugin.name);
        self.0.plugins.push(plugin);
        self
    }
}

fn format_diagnostic(diagnostic: &Diagnostic, net: &net::Net) -> String {
    let Diagnostic { site, message, help, span, .. } = diagnostic;
    let help = help.as_ref().map(|help| format!("; {help}")).unwrap_or_default();
    let before = span.as_ref().and_then(|span| net.declarations.get(..span.end));
    match (site, before) {
        (Site::Net, _) | (Site::Declarations, Some("")) => format!("{message}{help}"),
        (Site::Declarations, Some(before)) => {
            format!("in line {} of the declarations: {message}{help}", before.lines().count())
        }
        _ => format!("in {}: {message}{help}", site.describe(net)),
    }
}

/// The random numbers of the transition, or the initial marking, that calls a distribution.
#[derive(Debug)]
pub struct Stream<'a>(&'a mut Random);

impl Stream<'_> {
    /// Draws uniformly from 0 up to, but not including, 1.
    pub fn uniform(&mut self) -> f64 {
        sample::unit(self.0)
    }

    /// Draws 64 random bits, with which to drive or seed another crate's sampler.
    pub fn bits(&mut self) -> u64 {
        rand::Rng::next_u64(self.0)
    }
}

/// A net that is checked and ready to run. Clones share it, also between threads.
#[derive(Clone, Debug)]
pub struct Model {
    inner: Arc<engine::Model>,
    warnings: Arc<[String]>,
}

impl Model {
    /// Starts a run in the initial marking. The same seed gives the same run as in the window.
    pub fn start(&self, seed: u64) -> Result<Run, Error> {
        engine::Simulation::new(self.inner.clone(), seed).map(Run::new).map_err(Error::run)
    }

    /// What an import left out, and what looks like a mistake but does not prevent a run.
    pub fn warnings(&self) -> impl Iterator<Item = &str> {
        self.warnings.iter().map(String::as_str)
    }

    /// The names of the places. One in a module is prefixed with its instance path: `left.Busy`.
    pub fn places(&self) -> impl Iterator<Item = &str> {
        self.inner.places.iter().map(|place| place.name.as_str())
    }

    /// The names of the transitions, qualified as those of the [`places`](Self::places) are.
    pub fn transitions(&self) -> impl Iterator<Item = &str> {
        self.inner.transitions.iter().map(|transition| transition.name.as_str())
    }
}

pub(super) fn find_place(model: &engine::Model, name: &str) -> Result<PlaceIx, Error> {
    let known = model.places.iter().map(|place| place.name.as_str());
    model.place_named(name).ok_or_else(|| Error::missing("place", name, known))
}

pub(super) fn find_transition(model: &engine::Model, name: &str) -> Result<TransitionIx, Error> {
    let known = model.transitions.iter().map(|transition| transition.name.as_str());
    model.transition_named(name).ok_or_else(|| Error::missing("transition", name, known))
}
