//! Converts the studies saved in a net to plans, and checks them. The window and the command line
//! both go through here, so they show the same numbers.

use rand::SeedableRng;

use super::report::KeyError;
use super::{Constant, Plan, StatisticKey, constants};
use crate::engine::{Limits, Model};
use crate::lang::{Declarations, Elements, EmptyWorld, Env, Error, Expr, Random, Scope, nearest};
use crate::net::{self, Diagnostic, Length, Net, RunSettings, Site, Sweep};

/// The number of intervals in a mean trajectory.
const SAMPLES: f64 = 200.0;
const MAX_SAMPLED_VALUES: f64 = 500_000.0;

impl From<RunSettings> for Plan {
    fn from(RunSettings { length, warm_up, replications, seed }: RunSettings) -> Self {
        let limits = match length {
            Length::Time(until) => Limits { until: Some(until), steps: None },
            Length::Steps(steps) => Limits { until: None, steps: Some(steps) },
        };
        Self { limits, seed, replications: 0..replications, warm_up, ..Self::default() }
    }
}

/// The time between the samples of a trajectory. A large net gets fewer, so that they fit in
/// memory.
pub fn sample_step(limits: Limits, model: &Model) -> Option<f64> {
    let samples = (MAX_SAMPLED_VALUES / model.places.len() as f64).floor().clamp(1.0, SAMPLES);
    limits.until.map(|until| until / samples).filter(|step| *step > 0.0)
}

/// Why a saved sweep does not fit its net.
#[derive(Debug, thiserror::Error)]
pub enum SweepError {
    #[error("The sweep varies `{0}`, but no `val {0}` is given by a number")]
    NoConstant(String),
    #[error("The sweep plots `{text}`, but {cause}")]
    NoStatistic { text: String, cause: KeyError },
}

impl Sweep {
    /// Finds the swept constant among those declared, or says why it is not there.
    pub fn constant_in<'a>(&self, declared: &'a [Constant]) -> Result<&'a Constant, SweepError> {
        let name = &self.constant;
        declared
            .iter()
            .find(|each| each.name == *name)
            .ok_or_else(|| SweepError::NoConstant(name.clone()))
    }

    pub fn values(&self, constant: &Constant) -> Vec<f64> {
        constant.spread(self.from, self.to, self.points)
    }

    /// The statistic to plot, if one was chosen, or why the net has no such statistic.
    pub fn key(&self, model: &Model) -> Result<Option<StatisticKey>, SweepError> {
        if self.statistic.is_empty() {
            return Ok(None);
        }
        let part = (!self.component.is_empty()).then_some(self.component.as_str());
        let key = StatisticKey::parse(&self.statistic, part, model);
        key.map(Some)
            .map_err(|cause| SweepError::NoStatistic { text: self.statistic.clone(), cause })
    }
}

/// The value of a formula that may use only the declarations, such as the one a sweep is compared
/// with.
pub fn evaluate_formula(formula: &str, declarations: &Declarations) -> Result<f64, Error> {
    let expr = compile_formula(formula, declarations)?;
    let mut env = Env { vars: &[], world: &EmptyWorld, random: &mut Random::seed_from_u64(0) };
    expr.number(&mut env).map_err(|fault| formula_error(formula, fault.to_string()))
}

fn compile_formula(formula: &str, declarations: &Declarations) -> Result<Expr, Error> {
    let expr = Scope::new(declarations, &NoNet).number(formula)?;
    if !expr.uses().is_constant() {
        let message = "this formula can use only numbers, constants and functions";
        return Err(formula_error(formula, message.into()));
    }
    Ok(expr)
}

fn formula_error(formula: &str, message: String) -> Error {
    Error { span: 0..formula.len(), message, help: None }
}

/// Stands in for the net where a formula must not read it.
pub struct NoNet;

impl Elements for NoNet {
    fn place(&self, _: &str) -> Option<(usize, Option<&str>)> {
        // Any name will do, so that the formula is refused for reading the state.
        Some((0, None))
    }

    fn transition(&self, _: &str) -> Option<usize> {
        Some(0)
    }

    fn place_names(&self) -> Vec<&str> {
        Vec::new()
    }

    fn transition_names(&self) -> Vec<&str> {
        Vec::new()
    }
}

/// A warning for everything that would keep one of the net's studies from running as it was saved.
pub fn check_studies(net: &Net, model: &Model) -> Vec<Diagnostic> {
    let declared = constants(&net.declarations);
    let mut warnings = Vec::new();
    for (index, study) in net.studies.iter().enumerate() {
        let mut found = problems(study, &declared, model);
        if net.studies[..index].iter().any(|earlier| earlier.name == study.name) {
            found.push(("An earlier study has the same name".into(), Some("rename one".into())));
        }
        warnings.extend(found.into_iter().map(|(problem, help)| {
            let message = format!("in study {}: {problem}", study.name);
            Diagnostic { help, ..Diagnostic::warning(Site::Net, message) }
        }));
    }
    warnings
}

/// Lists each problem with its fix, unless the message includes that.
fn problems(
    study: &net::Study,
    declared: &[Constant],
    model: &Model,
) -> Vec<(String, Option<String>)> {
    let fix = |near: Option<&str>| {
        Some(near.map_or("choose another".into(), |near| format!("did you mean `{near}`?")))
    };
    let mut found = Vec::new();
    if let Err(refusal) = Plan::from(study.settings).check() {
        found.push((refusal.to_string(), None));
    }
    for name in study.places.iter().flatten().filter(|name| model.place_named(name).is_none()) {
        let near = nearest(name, model.places.iter().map(|place| place.name.as_str()));
        found.push((format!("There is no place named `{name}` to sample"), fix(near)));
    }
    let Some(sweep) = &study.sweep else { return found };
    if let Err(problem) = sweep.constant_in(declared) {
        let near = nearest(&sweep.constant, declared.iter().map(|each| each.name.as_str()));
        found.push((problem.to_string(), fix(near)));
    }
    if let Err(problem) = sweep.key(model) {
        found.push((problem.to_string(), fix(None)));
    }
    if !sweep.formula.trim().is_empty()
        && let Err(Error { message, help, .. }) =
            compile_formula(&sweep.formula, &model.declarations)
    {
        found.push((format!("in the formula `{}`: {message}", sweep.formula), help));
    }
    found
}
