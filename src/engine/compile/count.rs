//! Evaluates a capacity or a number of servers, which stay the same throughout a run.

use rand::SeedableRng;

use super::Report;
use crate::lang::{EmptyWorld, Env, Random, Scope};
use crate::net::{Diagnostic, Site};

const HELP: &str = "write a whole number, or the name of a `val` that holds one";

/// Returns `None` if the text has an error, which is then reported.
pub fn evaluate(text: &str, mut scope: Scope, site: Site, report: &mut Report) -> Option<u64> {
    // Files of format 1 may hold numbers that are too large for the language's `int`.
    if let Ok(number) = text.trim().parse() {
        return Some(number);
    }
    if text.trim().is_empty() {
        report.error(site, "the number is missing", HELP);
        return None;
    }
    let expr = report.accept(site, scope.number(text))?;
    if !expr.uses().is_constant() {
        let message = "this number cannot depend on a variable, on the run or on chance";
        report.error(site, message, HELP);
        return None;
    }
    let mut env = Env { vars: &[], world: &EmptyWorld, random: &mut Random::seed_from_u64(0) };
    let value = match expr.eval(&mut env) {
        Ok(value) => value,
        Err(fault) => {
            report.add(Diagnostic::error(site, fault.to_string()));
            return None;
        }
    };
    let count = value.as_int().and_then(|count| u64::try_from(count).ok());
    if count.is_none() {
        let message = format!("this comes to {value}, but a whole number from 0 up is needed");
        report.error(site, message, HELP);
    }
    count
}
