//! The total rate or number of servers of a transition whose bindings each have their own.

use rand::SeedableRng;

use super::model::{Binding, Model, Step, TransitionModel};
use super::{PlaceIx, TransitionIx};
use crate::lang::{EmptyWorld, Env, Expr, Random, Value};
use crate::net::{ArcKind, Queue, Timing};
use crate::text::short_time;

/// Bindings are listed to add up their rates only if there are at most this many.
const MAX_LISTED: u64 = 1024;

/// The total over the bindings of a transition that can have several at once.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Total {
    /// The transition takes no coloured tokens, so its bindings are enabled together.
    Rate {
        bindings: u64,
        rate: f64,
    },
    Servers {
        bindings: u64,
        servers: u64,
    },
    /// The total depends on the marking.
    /// `servers` is `None` if every token counts.
    RatePerBinding {
        servers: Option<u64>,
    },
    ServersPerBinding {
        servers: u64,
    },
    /// Each binding of a race has one timer, which is what a race is expected to do.
    TimerPerBinding,
}

impl Total {
    /// A line for the transition's label on the canvas.
    pub fn caption(self) -> Option<String> {
        Some(match self {
            Total::Rate { bindings, rate } => {
                format!("{bindings} bindings: rate {} in all", short_time(rate))
            }
            Total::Servers { bindings, servers } => {
                format!("{bindings} bindings: {servers} servers in all")
            }
            Total::RatePerBinding { servers: Some(1) } => "1 server for each binding".into(),
            Total::RatePerBinding { .. } | Total::ServersPerBinding { .. } => {
                "for each binding".into()
            }
            Total::TimerPerBinding => return None,
        })
    }

    pub fn sentence(self) -> String {
        match self {
            Total::Rate { bindings, rate } => format!(
                "Each of its {bindings} bindings has its own rate, so the total is {}.",
                short_time(rate)
            ),
            Total::Servers { bindings, servers } => format!(
                "Each of its {bindings} bindings has its own servers, so there are {servers} in all."
            ),
            Total::RatePerBinding { servers: None } => {
                "Each binding has this rate, so the total grows with the tokens that wait.".into()
            }
            Total::RatePerBinding { servers: Some(servers) }
            | Total::ServersPerBinding { servers } => format!(
                "Each binding has {servers} of its own: tokens that differ are all served at once, \
                 and equal tokens {servers} at a time. For {servers} in all, share the servers."
            ),
            Total::TimerPerBinding => "Each binding runs a timer of its own.".into(),
        }
    }
}

impl Model {
    /// Returns `None` if the transition has one binding at a time, shares its servers, or has no
    /// rate and no limit on its servers.
    pub fn total(&self, t: TransitionIx) -> Option<Total> {
        let transition = &self.transitions[t];
        let is_limited = transition.timing.has_servers() && transition.servers < u64::MAX;
        if transition.shared || !(is_limited || transition.is_pooled()) {
            return None;
        }
        if !self.has_several_bindings(transition) {
            return None;
        }
        let servers = transition.servers;
        let listed = list_bindings(transition);
        if listed.as_ref().is_some_and(|bindings| bindings.len() < 2) {
            return None;
        }
        Some(match (&transition.timing, listed) {
            (Timing::Rate(rate) | Timing::MassAction(rate), listed) => listed
                .and_then(|bindings| total_rate(transition, rate, &bindings))
                .unwrap_or(Total::RatePerBinding { servers: is_limited.then_some(servers) }),
            (_, Some(bindings)) => {
                let bindings = bindings.len() as u64;
                Total::Servers { bindings, servers: servers.saturating_mul(bindings) }
            }
            _ if transition.is_race() && servers == 1 => Total::TimerPerBinding,
            _ => Total::ServersPerBinding { servers },
        })
    }

    fn has_several_bindings(&self, transition: &TransitionModel) -> bool {
        let search = &transition.search;
        let mut steps = search.from_nothing.iter().chain(&search.from_binder).flatten();
        // A queue offers only its head. A `Hold` takes that away, and then meets the next.
        let offers_several =
            |place: PlaceIx| self.places[place].queue == Queue::Any || transition.holds();
        steps.any(|step| matches!(step, Step::Range(_)))
            || search.binders.iter().any(|binder| offers_several(binder.place))
    }
}

fn evaluate(expr: &Expr, vars: &[Value]) -> Option<Value> {
    if expr.uses().reads_state() || expr.uses().random {
        return None;
    }
    expr.eval(&mut Env { vars, world: &EmptyWorld, random: &mut Random::seed_from_u64(0) }).ok()
}

/// The bindings that pass the guard, if they are few and the same in every marking.
fn list_bindings(transition: &TransitionModel) -> Option<Vec<Binding>> {
    if !transition.search.binders.is_empty() {
        return None;
    }
    let mut bindings = vec![Binding::from_elem(Value::Unit, transition.variables.len())];
    for (index, variable) in transition.chosen_variables() {
        if variable.colour.size()?.saturating_mul(bindings.len() as u64) > MAX_LISTED {
            return None;
        }
        let values = variable.colour.values().ok()?;
        let mut extended = Vec::new();
        for mut binding in bindings {
            for value in values.iter() {
                binding[index] = value.clone();
                extended.push(binding.clone());
            }
        }
        bindings = extended;
    }
    for conjunct in &transition.guard {
        let mut passed = Vec::new();
        for binding in bindings {
            if evaluate(&conjunct.test, &binding)?.as_bool()? {
                passed.push(binding);
            }
        }
        bindings = passed;
    }
    Some(bindings)
}

/// Returns `None` if the marking decides a rate, or how many times it counts.
fn total_rate(transition: &TransitionModel, rate: &Expr, bindings: &[Binding]) -> Option<Total> {
    let has_inputs =
        transition.arcs.iter().any(|arc| matches!(arc.kind, ArcKind::Input | ArcKind::Read));
    let timers = match transition.timing {
        Timing::Rate(_) if !has_inputs || transition.servers == 1 => transition.servers as f64,
        Timing::MassAction(_) if !has_inputs => 1.0,
        _ => return None,
    };
    let rates = bindings.iter().map(|binding| evaluate(rate, binding)?.as_f64());
    Some(Total::Rate {
        bindings: bindings.len() as u64,
        rate: timers * rates.sum::<Option<f64>>()?,
    })
}
