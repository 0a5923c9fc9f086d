//! Warns of a variable that cannot take all the values that it is matched against. Such a net
//! passes the type check, and then a transition silently ignores some tokens.

use std::ops::Range;

use super::Report;
use super::flatten::FlatTransition;
use crate::engine::model::{PlaceModel, Step, TransitionModel};
use crate::lang::{TypedName, Variable, typed_names};
use crate::net::{Diagnostic, Field, Fix, Site};

pub fn check(
    transition: &TransitionModel,
    drawn: &FlatTransition,
    places: &[Option<PlaceModel>],
    report: &mut Report,
) {
    check_arcs(transition, drawn, places, report);
    check_equations(transition, report);
}

/// The fix that declares the name at a position with that position's colour set.
pub fn declaration_fix(position: &TypedName) -> Fix {
    Fix::DeclareVariable { name: position.name.into(), colour: position.colour.name().into() }
}

fn check_arcs(
    transition: &TransitionModel,
    drawn: &FlatTransition,
    places: &[Option<PlaceModel>],
    report: &mut Report,
) {
    let mut binding_arcs: Vec<_> =
        transition.search.binders.iter().map(|binder| binder.arc).collect();
    binding_arcs.dedup();
    let mut found = Vec::new();
    for arc in binding_arcs {
        let (_, drawn_arc, place) = drawn.arcs[arc.get()];
        if let Some(colour) = places[place.get()].as_ref().and_then(|place| place.colour.as_ref()) {
            let site = transition.arc_site(arc);
            found.extend(
                typed_names(&drawn_arc.inscription, colour).into_iter().map(|at| (site, at)),
            );
        }
    }
    // A variable of a `subset` is the usual way to pick out some tokens on purpose.
    for variable in transition.variables.iter().filter(|variable| !variable.colour.is_subset()) {
        let mut occurrences = found.iter().filter(|(_, position)| position.name == variable.name);
        // Where one place gives it all its values, the other arcs only compare with that value.
        if occurrences.clone().any(|(_, position)| variable.colour.includes(&position.colour)) {
            continue;
        }
        if let Some((site, position)) = occurrences.next() {
            let consequence = "tokens with any other value never enable the transition";
            let span = position.span.clone();
            report.add(warning(*site, span, variable, position.colour.name(), consequence));
        }
    }
}

fn check_equations(transition: &TransitionModel, report: &mut Report) {
    let search = &transition.search;
    let is_on_arc = |var| search.binders.iter().any(|arc| arc.binder.pattern.vars().contains(&var));
    for step in search.from_nothing.iter().chain(search.from_binder.first()).flatten() {
        let Step::Equate { conjunct, equation } = *step else { continue };
        let conjunct = &transition.guard[conjunct];
        let pattern = &conjunct.equations[equation].pattern;
        for &var in pattern.vars() {
            if pattern.is_int_for_real(var) && !is_on_arc(var) {
                let (site, span) = (transition.site(Field::Guard), conjunct.span.clone());
                let consequence = "the guard fails for any other value";
                report.add(warning(site, span, &transition.variables[var], "real", consequence));
            }
        }
    }
}

fn warning(
    site: Site,
    span: Range<usize>,
    variable: &Variable,
    needed: &str,
    consequence: &str,
) -> Diagnostic {
    let (name, declared) = (&variable.name, variable.colour.name());
    let message = format!(
        "`{name}` stands for a value of `{needed}` here, but can only take those of `{declared}`: \
         {consequence}"
    );
    let fix = Fix::DeclareVariable { name: name.clone(), colour: needed.into() };
    let warning = Diagnostic { span: Some(span), ..Diagnostic::warning(site, message) };
    warning.help(format!("declare it as `var {name} : {needed};`")).with_fix(fix)
}
