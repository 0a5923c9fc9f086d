//! Compiles monitors. A monitor only observes, so a faulty one is disabled with a warning and the
//! net still runs.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Report;
use super::flatten::FlatNet;
use crate::engine::TransitionIx;
use crate::engine::model::MonitorModel;
use crate::engine::monitor::MonitorCode;
use crate::lang::{Error, Expr, Scope, is_identifier, nearest};
use crate::net::{Diagnostic, Monitor, Net, NodeKind, PageId, Site};

pub struct Monitors<'a> {
    net: &'a Net,
    pub models: Vec<MonitorModel>,
    by_transition: FxHashMap<TransitionIx, Vec<usize>>,
}

impl<'a> Monitors<'a> {
    pub fn new(net: &'a Net, flat: &FlatNet, report: &mut Report) -> Self {
        let models = net
            .monitors
            .iter()
            .map(|m| MonitorModel { name: m.name.clone(), group: None, fault: None })
            .collect();
        let mut monitors = Self { net, models, by_transition: FxHashMap::default() };
        let mut names = FxHashSet::default();
        for (i, monitor) in net.monitors.iter().enumerate() {
            let warning = |message: String, help: &str| {
                Diagnostic::warning(Site::Monitor(i), message).help(help)
            };
            if !is_identifier(&monitor.name) || !names.insert(&monitor.name) {
                let message = format!("\"{}\" cannot be this monitor's name", monitor.name);
                let help = "give it a name of its own, in letters, digits and _";
                monitors.disable(i, warning(message, help), report);
            }
            if monitor.on.is_empty() {
                let message = "it watches no transition".into();
                monitors.disable(i, warning(message, "choose at least one"), report);
            }
            for name in &monitor.on {
                let Some(&t) = flat.directory.transitions.get(name) else {
                    let near = nearest(name, flat.directory.transitions.keys().map(String::as_str));
                    let help = (net.label_hint(PageId::Top, name, NodeKind::Transition))
                        .or(near.map(|near| format!("did you mean {near}?")))
                        .unwrap_or("choose another".into());
                    let message = format!("there is no transition named {name}");
                    monitors.disable(i, warning(message, &help), report);
                    continue;
                };
                let indices = monitors.by_transition.entry(t).or_default();
                if indices.last() != Some(&i) {
                    indices.push(i);
                }
            }
        }
        monitors
    }

    /// Compiles the monitors of `t`, whose inscriptions `scope` has compiled.
    pub fn compile(
        &mut self,
        t: TransitionIx,
        name: &str,
        scope: &Scope,
        report: &mut Report,
    ) -> Vec<(usize, MonitorCode)> {
        let indices = self.by_transition.remove(&t).unwrap_or_default().into_iter();
        indices.filter_map(|i| Some((i, self.compile_monitor(i, name, scope, report)?))).collect()
    }

    /// Compiles a monitor's value, condition and group. Each is checked even if another fails.
    fn compile_monitor(
        &mut self,
        i: usize,
        owner: &str,
        scope: &Scope,
        report: &mut Report,
    ) -> Option<MonitorCode> {
        let Monitor { value, condition, group, .. } = &self.net.monitors[i];
        let is_given = |text: &str| !text.trim().is_empty();
        let value = deterministic_number(scope.clone(), value, owner);
        let condition = is_given(condition)
            .then(|| compile_deterministic(scope.clone(), condition, owner, Scope::condition));
        // The first transition decides the type, so that the groups of all of them compare.
        let known_colour = &mut self.models[i].group;
        let key = |scope: &mut Scope, text: &str| {
            if let Some(colour) = known_colour {
                return scope.value(text, colour);
            }
            let (expr, colour) = scope.key(text)?;
            *known_colour = Some(colour);
            Ok(expr)
        };
        let group =
            is_given(group).then(|| compile_deterministic(scope.clone(), group, owner, key));

        let value = self.accept(i, Site::Monitor(i), value, report);
        let condition = self.accept(i, Site::MonitorCondition(i), condition.transpose(), report);
        let group = self.accept(i, Site::MonitorGroup(i), group.transpose(), report);
        Some(MonitorCode { value: value?, condition: condition?, group: group? })
    }

    fn accept<T>(
        &mut self,
        monitor: usize,
        site: Site,
        compiled: Result<T, Error>,
        report: &mut Report,
    ) -> Option<T> {
        let disable = |Error { span, message, help }| {
            let warning =
                Diagnostic { span: Some(span), help, ..Diagnostic::warning(site, message) };
            self.disable(monitor, warning, report);
        };
        compiled.map_err(disable).ok()
    }

    fn disable(&mut self, monitor: usize, diagnostic: Diagnostic, report: &mut Report) {
        self.models[monitor].fault.get_or_insert_with(|| diagnostic.message.clone());
        report.add(diagnostic);
    }
}

/// Compiles a number that draws nothing at random and uses only the variables already in `scope`.
pub fn deterministic_number(scope: Scope, text: &str, owner: &str) -> Result<Expr, Error> {
    compile_deterministic(scope, text, owner, Scope::number)
}

fn compile_deterministic<'a>(
    mut scope: Scope<'a>,
    text: &str,
    owner: &str,
    compile: impl FnOnce(&mut Scope<'a>, &str) -> Result<Expr, Error>,
) -> Result<Expr, Error> {
    let known = scope.variables().len();
    let expr = compile(&mut scope, text)?;
    let (message, help) = match scope.variables().get(known) {
        Some(unknown) => (
            format!("`{}` is not a variable of {owner}", unknown.name),
            "use only values that are known here",
        ),
        None if expr.uses().random => {
            ("a random number cannot be drawn here".into(), "draw it in a transition's action")
        }
        None => return Ok(expr),
    };
    Err(Error { span: 0..text.len(), message, help: Some(help.into()) })
}
