//! Reads the `StochasticPetriNet` annotations that ProM and pm4py write.

use roxmltree::Node;

use super::labels::{integer, literal, real};
use crate::formats::Omissions;
use crate::formats::xml::Element;
use crate::net::{Memory, Net, Timing, TransitionId};

pub const TOOL: &str = "StochasticPetriNet";

pub fn time(
    source: Node,
    transitions: &[(Node, TransitionId)],
    net: &mut Net,
    omissions: &mut Omissions,
) {
    let memory = memory(source, omissions);
    if let Some(unit) = property(source, "timeUnit") {
        net.description = format!("Time is in {unit}.");
    }
    // pm4py borrowed the annotation, but gives an exponential its rate where ProM gives its mean.
    let core_model = source.attribute("type").is_some_and(|kind| kind.ends_with("pnmlcoremodel"));
    let mut immediates = Vec::new();
    for &(node, id) in transitions {
        let Some(kind) = property(node, "distributionType") else { continue };
        let transition = &mut net.top.transitions[&id];
        let parameters = property(node, "distributionParameters").unwrap_or_default();
        let parameters: Option<Vec<_>> = parameters.split_terminator(';').map(real).collect();
        let by_rate = core_model && property(node, "invisible").is_some();
        match timing(&kind, &parameters.unwrap_or_default(), by_rate) {
            Some(timing) => transition.timing = timing,
            None => {
                let what =
                    format!("Delays of the kind {kind} were left out, so these are immediate");
                omissions.add(what, &transition.name);
            }
        }
        match (&*kind, &transition.timing) {
            ("NORMAL", Timing::Race(_)) => {
                omissions.add("Normal delays are cut off at 0", &transition.name);
            }
            (_, Timing::Rate(_)) if by_rate => {
                let what = "Exponential parameters were read as rates, as pm4py writes them";
                omissions.add(what, &transition.name);
            }
            ("IMMEDIATE", _) => immediates.push(id),
            _ => {}
        }
        if transition.timing.has_memory() {
            transition.memory = memory;
        }
        let weight = property(node, "weight").map(|text| real(&text));
        let priority = property(node, "priority").map(|text| integer(&text));
        if weight == Some(None) || priority == Some(None) {
            let what = "Weights and priorities that are not plain numbers were left out";
            omissions.add(what, &transition.name);
        }
        let weight = weight.flatten();
        transition.weight = weight.filter(|weight| *weight != 1.0).map(literal).unwrap_or_default();
        transition.priority = priority.flatten().unwrap_or(0);
    }
    // These tools raise the priority of immediate transitions to put them first, which Tokenplay
    // does anyway.
    let lowest = immediates.iter().map(|id| net.top.transitions[id].priority).min().unwrap_or(0);
    for id in &immediates {
        let priority = &mut net.top.transitions[id].priority;
        *priority = priority.saturating_sub(lowest);
    }
}

pub fn property(owner: Node, key: &str) -> Option<String> {
    let tool = owner.all("toolspecific").find(|data| data.attribute("tool") == Some(TOOL))?;
    tool.all("property")
        .find(|property| property.attribute("key") == Some(key))
        .map(Element::content)
}

fn memory(net: Node, omissions: &mut Omissions) -> Memory {
    let Some(policy) = property(net, "executionPolicy") else { return Memory::Restart };
    let words = policy.to_lowercase().replace('_', " ");
    if words.contains("age memory") {
        return Memory::Age;
    }
    if !words.contains("enabling memory") {
        omissions
            .note(format!("The execution policy `{policy}` became a race with enabling memory"));
    }
    Memory::Restart
}

fn timing(kind: &str, parameters: &[f64], by_rate: bool) -> Option<Timing> {
    let call = |name: &str, a: f64, b: f64| format!("{name}({}, {})", literal(a), literal(b));
    // pm4py's three parameters are a shape, a shift and a scale.
    let shifted = |shift: f64, delay: String| format!("max(0.0, {} + {delay})", literal(shift));
    Some(Timing::Race(match (kind, parameters) {
        ("IMMEDIATE", _) => return Some(Timing::Immediate),
        ("EXPONENTIAL", &[rate]) if by_rate || rate == 1.0 => {
            return Some(Timing::Rate(literal(rate)));
        }
        ("EXPONENTIAL", &[mean]) => return Some(Timing::Rate(format!("1.0 / {}", literal(mean)))),
        ("DETERMINISTIC", &[delay]) => literal(delay),
        ("UNIFORM", &[from, to]) => call("uniform", from, to),
        ("NORMAL", &[mean, sd]) => format!("max(0.0, {})", call("normal", mean, sd * sd)),
        ("LOGNORMAL", &[mu, sigma]) => format!("exp({})", call("normal", mu, sigma * sigma)),
        ("LOGNORMAL", &[sigma, shift, scale]) => shifted(
            shift,
            format!("{} * exp({})", literal(scale), call("normal", 0.0, sigma * sigma)),
        ),
        ("GAMMA", &[shape, scale]) => call("gamma", scale, shape),
        ("GAMMA", &[shape, shift, scale]) => shifted(shift, call("gamma", scale, shape)),
        ("WEIBULL", &[shape, scale]) => call("weibull", scale, shape),
        _ => return None,
    }))
}
