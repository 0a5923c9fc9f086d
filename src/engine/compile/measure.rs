//! Compiles measures. A faulty one is disabled with a warning, and the others are still computed.

use std::cell::RefCell;

use rustc_hash::FxHashSet;

use super::Report;
use super::monitor::deterministic_number;
use crate::engine::measure::{Kind, MeasureModel, Operand, Selection};
use crate::engine::model::TransitionModel;
use crate::engine::{Model, PlaceIx, TransitionIx};
use crate::lang::{Elements, Error, Scope, Variable, is_identifier, nearest};
use crate::net::{Diagnostic, Measure, Site};

pub fn compile(measures: &[Measure], model: &Model, report: &mut Report) -> Vec<MeasureModel> {
    let mut taken = FxHashSet::default();
    let compile = |(own_index, Measure { name, value }): (usize, &Measure)| {
        let names = MeasureNames { model, measures, own_index, operands: RefCell::default() };
        let has_valid_name = is_identifier(name) && taken.insert(name.clone());
        let formula = if has_valid_name {
            deterministic_number(Scope::new(&model.declarations, &names), value, "a measure")
        } else {
            let help = "give it a name of its own, in letters, digits and _";
            Err(error(format!("\"{name}\" cannot be this measure's name"), help))
        };
        let formula = formula.map_err(|Error { span, message, help }| {
            let warning = Diagnostic::warning(Site::Measure(own_index), message.clone());
            let span = has_valid_name.then_some(span);
            report.add(Diagnostic { span, help, ..warning });
            message
        });
        MeasureModel { name: name.clone(), formula, operands: names.operands.take() }
    };
    measures.iter().enumerate().map(compile).collect()
}

/// An error without a span, which the type checker fills in.
fn error(message: String, help: impl Into<String>) -> Error {
    Error { span: 0..0, message, help: Some(help.into()) }
}

struct MeasureNames<'a> {
    model: &'a Model,
    measures: &'a [Measure],
    own_index: usize,
    operands: RefCell<Vec<Operand>>,
}

const KINDS: [Kind; 3] = [Kind::Transition, Kind::Place, Kind::Monitor];

fn statistic_index(kind: Kind, word: &str) -> Option<usize> {
    kind.statistics().iter().position(|statistic| statistic.name() == word)
}

impl MeasureNames<'_> {
    fn add_operand(&self, operand: Operand) -> usize {
        let mut operands = self.operands.borrow_mut();
        operands.push(operand);
        operands.len() - 1
    }

    fn find(&self, kind: Kind, name: &str) -> Option<usize> {
        match kind {
            Kind::Transition => self.transition(name),
            Kind::Place => self.model.place_named(name).map(PlaceIx::get),
            _ => self.model.monitors.iter().position(|monitor| monitor.name == name),
        }
    }

    fn not_found(&self, word: &str, name: &str) -> Error {
        if let Some(kind) = KINDS.into_iter().find(|&kind| self.find(kind, name).is_some()) {
            let statistics: Vec<_> =
                kind.statistics().iter().map(|statistic| statistic.name()).collect();
            let message = format!("`{name}` is a {}, which has no `{word}`", kind.name());
            return error(message, format!("its figures are {}", statistics.join(", ")));
        }
        let kinds = KINDS.into_iter().filter(|&kind| statistic_index(kind, word).is_some());
        let names = kinds.clone().flat_map(|kind| match kind {
            Kind::Transition => self.transition_names(),
            Kind::Place => self.place_names(),
            _ => self.model.monitors.iter().map(|monitor| &*monitor.name).collect(),
        });
        let wanted = kinds.map(Kind::name).collect::<Vec<_>>().join(" or ");
        let help = nearest(name, names)
            .map_or("use its name, not its label".into(), |near| format!("did you mean `{near}`?"));
        error(format!("there is no {wanted} named `{name}`"), help)
    }

    /// The variables that select one colour or binding of an element.
    fn selectors(&self, kind: Kind, index: usize, name: &str) -> Result<Vec<Variable>, Error> {
        let chosen = |t: &TransitionModel| {
            let mut variables: Vec<_> = t.chosen_variables().map(|(_, v)| v.clone()).collect();
            variables.sort_by(|a, b| a.name.cmp(&b.name));
            variables
        };
        let (variables, reason) = match kind {
            Kind::Transition => (chosen(&self.model.transitions[index]), "has no variables"),
            Kind::Place => {
                let colour = self.model.places[index].colour.clone();
                let variable = colour.map(|colour| Variable { name: name.into(), colour });
                (variable.into_iter().collect(), "is a plain place")
            }
            _ => {
                let monitored = self.model.transitions.iter();
                let monitored = monitored.filter(|t| t.monitors.iter().any(|(m, _)| *m == index));
                let mut sets: Vec<_> = monitored.map(chosen).collect();
                sets.dedup_by(|a, b| a.iter().map(|v| &v.name).eq(b.iter().map(|v| &v.name)));
                let only = if sets.len() == 1 { sets.remove(0) } else { Vec::new() };
                (only, "does not watch one set of variables")
            }
        };
        if variables.is_empty() {
            return Err(error(format!("`{name}` {reason}"), "leave out the second argument"));
        }
        Ok(variables)
    }
}

impl Elements for MeasureNames<'_> {
    fn place(&self, name: &str) -> Option<(usize, Option<&str>)> {
        let p = self.model.place_named(name)?;
        Some((p.get(), self.model.places[p].colour.as_ref().map(|colour| colour.name())))
    }

    fn transition(&self, name: &str) -> Option<usize> {
        self.model.transition_named(name).map(TransitionIx::get)
    }

    fn place_names(&self) -> Vec<&str> {
        self.model.directory.places.keys().map(String::as_str).collect()
    }

    fn transition_names(&self) -> Vec<&str> {
        self.model.directory.transitions.keys().map(String::as_str).collect()
    }

    fn is_statistic(&self, word: &str) -> bool {
        KINDS.into_iter().any(|kind| statistic_index(kind, word).is_some())
    }

    fn statistic(
        &self,
        word: &str,
        name: &str,
        is_part: bool,
    ) -> Result<(usize, Vec<Variable>), Error> {
        let mut found = (KINDS.into_iter())
            .filter_map(|kind| Some((kind, self.find(kind, name)?, statistic_index(kind, word)?)));
        let (kind, index, figure) = found.next().ok_or_else(|| self.not_found(word, name))?;
        if found.next().is_some() {
            let message = format!("`{name}` names both a place and a monitor");
            return Err(error(message, "rename the monitor"));
        }
        let group = match kind {
            Kind::Monitor => self.model.monitors[index].group.clone(),
            _ => None,
        };
        let (selection, variables) = match group {
            _ if !is_part => (Selection::Whole, Vec::new()),
            Some(colour) => (Selection::Group, vec![Variable { name: name.into(), colour }]),
            None => (Selection::Part, self.selectors(kind, index, name)?),
        };
        let text = format!("{word}({name}{})", if is_part { ", …" } else { "" });
        let operand = Operand { subject: (kind, index), figure, selection, text };
        Ok((self.add_operand(operand), variables))
    }

    fn measure(&self, name: &str) -> Option<Result<usize, Error>> {
        let index = self.measures.iter().position(|measure| measure.name == name)?;
        Some(if index < self.own_index {
            let subject = (Kind::Measure, index);
            let operand =
                Operand { subject, figure: 0, selection: Selection::Whole, text: name.into() };
            Ok(self.add_operand(operand))
        } else {
            let message = format!("the measure `{name}` is not known yet");
            Err(error(message, "a measure can use only those listed before it"))
        })
    }
}
